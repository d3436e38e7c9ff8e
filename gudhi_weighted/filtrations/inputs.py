"""From any of a user's complexes to a weighted complex."""

from typing import Any

import gudhi

from .builder import Builder, weighted_filtration_of
from .tree.given import GivenTree
from .tree.simplex_tree import WeightedSimplexTree, state_of
from .weighted_complex import WeightedComplex


def as_weighted_complex(given: Any) -> WeightedComplex | None:
    """None if it is no builder, image or tree. A plain GUDHI tree gets the weight 1."""
    if isinstance(given, WeightedComplex):
        return given
    if isinstance(given, gudhi.SimplexTree):
        given = WeightedSimplexTree(given)
    if isinstance(given, WeightedSimplexTree):
        return GivenTree(state_of(given))
    return weighted_filtration_of(given) if isinstance(given, Builder) else None
