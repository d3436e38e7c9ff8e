"""The builders by name, and which of them suits a job: for the command and the transformer."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ..arguments import as_real
from ..columns import to_table, with_masks
from ..errors import WeightError
from ..phrases import Phrase
from .alpha import AlphaComplex
from .builder import Builder, weighted_filtration_of
from .cech import CechComplex
from .cubical.complexes import CubicalComplex
from .rips import RipsComplex
from .weighted import WeightedFiltration


class Kind(NamedTuple):
    """A builder, and the names of its arguments."""

    builder: Callable[..., Builder]
    inputs: tuple[str, ...]
    weights: str = "vertex_weights"
    options: tuple[str, ...] = ("weighting",)
    most_dimensions: float = 2  # up to which the command computes all that the complex has


KINDS = {
    "alpha": Kind(AlphaComplex, ("points",), options=("weighting", "merge_duplicates"), most_dimensions=inf),
    "cech": Kind(CechComplex, ("points", "distance_matrix")),
    "rips": Kind(RipsComplex, ("points", "distance_matrix")),
    "cubical": Kind(CubicalComplex, ("top_dimensional_cells", "vertices"), "weights"),
}


def kinds_for(form: str) -> list[str]:
    """Those whose builder has this argument for its input."""
    return [name for name, kind in KINDS.items() if form in kind.inputs]


def default_kind(form: str, coordinates: int = 0, weighting: str | None = None) -> str:
    """`weighting` is None unless torsion bars are wanted. See "How to choose the complex" in docs/theory.md."""
    if form != "points":
        return kinds_for(form)[-1]
    if weighting is None:
        return "alpha"
    return "cech" if weighting == "lcm" and coordinates <= 3 else "rips"


def kind_for_all(defaults: set[str | None]) -> str | None:
    """Of several samples' defaults, the one that suits them all. That is the last in the table."""
    return next((name for name in reversed(KINDS) if name in defaults), None)


def check_kind_for(form: str, name: str | None, threshold: float) -> None:
    """What a user may name, or leave out."""
    if name is None and form == "points" and threshold < inf:
        raise ValueError(
            Phrase(
                "{threshold} is a squared radius for alpha, a diameter for cech and an edge's length for rips, so it "
                "needs {complex}"
            )
        )
    if name is not None and name not in kinds_for(form):
        *others, last = map(repr, kinds_for(form))
        choices = f"{', '.join(others)} or {last}" if others else last
        raise ValueError(Phrase("{complex} must be left out, or be {} for this input; not {}", choices, repr(name)))


def build(
    name: str, form: str, data: Any, weights: Any, labels: Any, threshold: float, **options: Any
) -> WeightedFiltration[Any]:
    """An option that is None has the builder's default, and one that the builder lacks is left out.

    A column of a table does not say what its numbers are, so a 0 among them needs a `weighting`.
    """
    kind = KINDS[name]
    given = {option: options[option] for option in kind.options if options.get(option) is not None}
    weighted = weighted_filtration_of(kind.builder(**{form: data, kind.weights: weights}, labels=labels, **given))
    if weights is not None and "weighting" not in given and _has_zero(weights, weighted):
        template = (
            "a weight is 0, which leaves its point out. If the numbers are clusters, give them as {as_labels}; if they "
            "are weights, give {weighting}"
        )
        raise WeightError(Phrase(template))
    if as_real(threshold, "threshold") == inf:
        return weighted
    return replace(weighted, filtration=replace(weighted.filtration, threshold=float(threshold)))


def _has_zero(given: Any, weighted: WeightedFiltration[Any]) -> bool:
    """A masked pixel has the weight 0 too, which the user did not give."""
    return not all(weighted.weights.table) and bool(np.any(to_table(with_masks(given), "weights") == 0))
