"""From a diagram to the plain bars that `plots` draws."""

from collections.abc import Sequence
from typing import Any

from ..plots.bars import Bars, Part
from .contents import Contents
from .display import Labels, check_labels, part_name, primes_of
from .table import FREE, BarTable, lengths


def bars_to_draw(
    contents: Contents,
    dimension: int | None = None,
    kind: str = "all",
    labels: Labels = None,
    label: Any = None,
    primes: Sequence[Any] | None = None,
) -> Bars:
    """The arguments are those of `WeightedDiagram.plot`. `primes` may be finer than the diagram's own."""
    if labels is None:
        labels = contents.labels
    check_labels(labels)
    if primes is None or not contents.primes:
        primes = contents.exported_primes

    dimensions = contents.dimensions if dimension is None else [dimension]
    parts = []
    for k in dimensions:
        parts += _parts(contents, k, kind, primes, labels)
    if label is not None:
        chosen = primes_of(label, labels)
        parts = [part for part in parts if part.is_free or part.prime in chosen]
    return Bars(
        parts,
        contents.threshold,
        labels or {},
        has_own_labels=bool(contents.labels),
        dimension=dimension,
        picks_labels=label is not None,
    )


def _parts(contents: Contents, k: int, kind: str, primes: Sequence[Any], labels: Labels) -> list[Part]:
    """The free bars of a dimension, and its torsion at each prime. Parts without bars are left out."""

    def part(prime: Any, place: int, table: BarTable) -> Part:
        intervals = contents.longest_first(table).intervals()
        return Part(k, prime, place, part_name(prime, labels), intervals, lengths(*intervals.T))

    of_this_kind = contents.select(k, kind)
    parts = [part(None, FREE, of_this_kind.take(of_this_kind.prime == FREE))]
    for place, prime in enumerate(primes):
        parts.append(part(prime, place, contents.select(k, kind, prime)))
    return [part for part in parts if part.size]
