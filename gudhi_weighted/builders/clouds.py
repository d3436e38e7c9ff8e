"""One way to build any of the three complexes on a cloud, for the command and the transformer."""

from typing import Any

from ..complexes.tree import WeightedSimplexTree
from .alpha import AlphaComplex
from .limits import MAX_SIMPLICES
from .rips import CechComplex, RipsComplex

COMPLEXES = ("alpha", "rips", "cech")


def check_complex(kind: str) -> None:
    if kind not in COMPLEXES:
        raise ValueError(f"complex must be 'alpha', 'rips' or 'cech', not {kind!r}")


def build(
    kind: str,
    points: Any,
    weights: Any,
    weighting: str,
    threshold: float,
    top: int,
    merge_duplicates: str | None = None,
    max_simplices: int = MAX_SIMPLICES,
) -> WeightedSimplexTree:
    """The complex up to the filtration value `threshold`, with the simplices that homology up to `top` needs."""
    common = {"points": points, "vertex_weights": weights, "weighting": weighting}
    if kind == "alpha":
        tree = AlphaComplex(**common, merge_duplicates=merge_duplicates).create_simplex_tree(threshold)
        tree.prune_above_dimension(top + 1)
        return tree
    builder = (RipsComplex if kind == "rips" else CechComplex)(**common, max_edge_length=threshold)
    return builder.create_simplex_tree(top + 1, max_simplices=max_simplices)


def needs_top_dimension(tree: WeightedSimplexTree, top: int) -> bool:
    """A complex that ends early, under a threshold, has true homology in its own top dimension."""
    return tree.dimension() <= top
