"""One way to make any of the three builders, for the command and the transformer."""

from typing import Any

from ..arguments import as_real
from ..complexes.sizes import Limit
from ..runtime.workers import Workers
from ..standins.flags import checked_graph
from .alpha import AlphaComplex
from .builder import Builder
from .cech import CechComplex
from .rips import FlagBuilder, RipsComplex

COMPLEXES = ("alpha", "rips", "cech")


def check_complex(kind: str) -> None:
    if kind not in COMPLEXES:
        raise ValueError(f"complex must be 'alpha', 'rips' or 'cech', not {kind!r}")


def builder_for(
    kind: str,
    *,
    points: Any = None,
    distances: Any = None,
    weights: Any,
    primes: dict[Any, int] | None,
    weighting: str,
    threshold: float,
    merge_duplicates: str | None,
) -> Builder:
    """A builder whose direct methods stop at the filtration value `threshold`. `primes` names the weights."""
    common = {"points": points, "vertex_weights": weights, "weighting": weighting}
    builder: Builder
    if kind == "alpha":
        builder = AlphaComplex(**common, merge_duplicates=merge_duplicates)
        builder._threshold = as_real(threshold, "threshold")
    else:
        flag_builder = RipsComplex if kind == "rips" else CechComplex
        builder = flag_builder(**common, distance_matrix=distances, max_edge_length=threshold)
    builder._labels = primes
    return builder


def check_full_size(builder: Builder, top: int, max_simplices: int) -> None:
    """Refuse a Rips or Čech complex that would have more simplices up to dimension `top`, if it were listed."""
    if isinstance(builder, FlagBuilder):
        checked_graph(builder._metric, builder._threshold, top, Limit(0, "", max_simplices), Workers())
