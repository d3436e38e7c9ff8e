"""From a diagram to the plain bars that `plots` draws."""

from collections.abc import Sequence
from typing import Any

from ..plots.bars import BarGroup, DiagramBars
from .contents import Contents
from .display import Labels, check_labels, part_name, primes_of
from .table import FREE, BarTable, lengths

_NO_LABEL = 0  # in place of a prime


def bars_to_draw(
    contents: Contents,
    dimension: int | None = None,
    kind: str = "all",
    labels: Labels = None,
    label: Any = None,
    primes: Sequence[Any] | None = None,
) -> DiagramBars:
    """The arguments are those of `WeightedDiagram.plot`. `primes` may be finer than the diagram's own."""
    if labels is None:
        labels = contents.labels
    check_labels(labels)
    if primes is None or not contents.primes:
        primes = contents.exported_primes

    dimensions = sorted({*contents.dimensions, *contents.by_label.dimensions}) if dimension is None else [dimension]
    parts = []
    for k in dimensions:
        parts += _parts(contents, k, kind, primes, labels)
    if label is not None:
        chosen = primes_of(label, labels)
        parts = [part for part in parts if part.is_free or part.prime in chosen]
    return DiagramBars(
        parts,
        contents.threshold,
        contents.unit,
        labels or {},
        has_own_labels=bool(contents.labels),
        dimension=dimension,
        picks_labels=label is not None,
    )


def _parts(contents: Contents, k: int, kind: str, primes: Sequence[Any], labels: Labels) -> list[BarGroup]:
    """The free bars of a dimension, and its torsion at each prime. Parts without bars are left out."""

    def part(prime: Any, place: int, table: BarTable) -> BarGroup:
        intervals = contents.longest_first(table).intervals()
        return BarGroup(k, prime, place, part_name(prime, labels), intervals, lengths(*intervals.T))

    own_torsion = contents.own_torsion.take((contents.own_torsion.dimension == k) & (contents.own_torsion.copies > 0))
    contents = contents.by_label
    of_this_kind = contents.select(k, kind)
    parts = [part(None, FREE, of_this_kind.take(of_this_kind.prime == FREE))]
    for place, prime in enumerate(primes):
        parts.append(part(prime, place, contents.select(k, kind, prime)))
    if kind != "free":
        parts.append(part(_NO_LABEL, len(primes), own_torsion)._replace(name="torsion of the data's own"))
    return [part for part in parts if part.size]
