"""The bars of many small complexes, in few passes of the engine. See "Batches" in docs/algorithm.md."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..algebra.ring import Element
from ..diagrams.table import FREE, BarTable
from ..engine.arithmetic import Arithmetic, PrimeMattered
from ..engine.cells import by_level
from ..homology.persistent import OF_ALL, OF_LABELS
from ..homology.side_by_side import SideBySide
from ..remnants.finding import marks_side_by_side
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .interface import Copy, Filtration

_PASS = 100_000  # cells: enough to hide the fixed costs, and few enough for the processor's cache

_Work = Callable[[SideBySide], tuple[BarTable, Int32]]


class Sample(NamedTuple):
    """A complex that has lost its points of weight 0 if it can, and the primes whose bars are wanted."""

    filtration: Filtration
    weights: PointWeights
    primes: Sequence[Element]


class _Entry(NamedTuple):
    """A copy that waits for its pass."""

    sample: int
    place: int  # among the sample's primes; FREE if the copy is there only for the free bars
    is_first: bool  # and so gives those
    size: int


def bars_of_many(
    samples: Sequence[Sample],
    dimensions: range,
    least: float,
    workers: Workers,
    only_labels: bool,
    needs_free: bool = True,
) -> list[BarTable | None]:
    """For each sample its free bars, and the torsion at its primes by their places; or None if it must go alone.

    With `only_labels` those are the bars of labels. Otherwise they are those of the primes too, and the data has no
    torsion of its own. Unless it `needs_free`, a sample that can have no others has none. `least` is not negative.
    """
    arithmetic: Arithmetic | None = OF_LABELS if only_labels else OF_ALL
    if only_labels and not any(sample.primes for sample in samples):
        arithmetic = None

    def places_in(sample: Sample) -> list[int]:
        places = [place for place, prime in enumerate(sample.primes) if sample.weights.has_levels(prime)]
        return places if places or (only_labels and not needs_free) else [FREE]

    def work(copies: SideBySide) -> tuple[BarTable, Int32]:
        return copies.bars(dimensions, least, arithmetic, workers)

    found = _in_passes(samples, places_in, dimensions.stop, work, workers)
    return [
        None if table is None else sample.filtration.beyond_rounding(table)
        for sample, table in zip(samples, found, strict=True)
    ]


def marks_of_many(samples: Sequence[Sample], k: int, workers: Workers) -> list[BarTable | None]:
    """As `bars_of_many` for the marks of labels, from birth to filling."""
    for_marks = [sample._replace(filtration=sample.filtration.for_marks(k)) for sample in samples]

    def places_in(sample: Sample) -> list[int]:
        return [place for place, prime in enumerate(sample.primes) if sample.weights.exponents(prime).any()]

    return _in_passes(for_marks, places_in, k + 1, lambda copies: marks_side_by_side(copies, k, workers), workers)


def _in_passes(
    samples: Sequence[Sample], places_in: Callable[[Sample], list[int]], top: int, work: _Work, workers: Workers
) -> list[BarTable | None]:
    """A sample has a copy for each of some places among its primes."""
    groups: dict[Hashable, list[_Entry]] = {}
    alone = set()
    for index, sample in enumerate(samples):
        filtration, weights, _ = sample
        places = places_in(sample)
        if not places:
            continue
        batch = filtration.batch(weights, top) if filtration.count and not weights.ring.characteristic else None
        if batch is None:
            alone.add(index)
            continue
        key = type(filtration), filtration.threshold, weights.kind, batch.key
        groups.setdefault(key, []).extend(_Entry(index, place, place == places[0], batch.size) for place in places)

    tables, owners = [], [np.empty(0, np.int32)]
    waiting = [part for group in groups.values() for part in _passes(group)]
    while waiting:
        copies = waiting.pop()
        try:
            table, own = _one_pass(samples, copies, top, work, workers)
            tables.append(table)
            owners.append(own)
        except PrimeMattered:  # in some copy, which halving finds
            if copies[0].sample == copies[-1].sample:
                alone.add(copies[0].sample)
            else:
                waiting += [copies[: len(copies) // 2], copies[len(copies) // 2 :]]
        workers.pause()
    by_sample = _by_owner(BarTable.join(tables), np.concatenate(owners), len(samples))
    return [None if index in alone else table for index, table in enumerate(by_sample)]


def _passes(copies: list[_Entry]) -> Iterator[list[_Entry]]:
    start = size = 0
    for place, copy in enumerate(copies):
        if size >= _PASS:
            yield copies[start:place]
            start, size = place, 0
        size += copy.size
    yield copies[start:]


def _one_pass(
    samples: Sequence[Sample], copies: list[_Entry], top: int, work: _Work, workers: Workers
) -> tuple[BarTable, Int32]:
    """The bars, and the sample of each."""
    complexes = []
    for copy in copies:
        filtration, weights, primes = samples[copy.sample]
        complexes.append(Copy(filtration, weights, None if copy.place == FREE else primes[copy.place]))
    table, owners = work(complexes[0].filtration.side_by_side(complexes, top, workers))
    sample, place, is_first, _ = np.array(copies, np.int32).T[:, owners]
    is_free = table.prime == FREE
    is_kept = np.where(is_free, is_first, place != FREE).astype(bool)
    return table._replace(prime=np.where(is_free, table.prime, place)).take(is_kept), sample[is_kept]


def _by_owner(table: BarTable, owners: Int32, count: int) -> list[BarTable]:
    order = by_level(owners)
    table = table.take(order)
    bounds = owners[order].searchsorted(np.arange(count + 1)).tolist()
    return [table.take(slice(start, stop)) for start, stop in pairwise(bounds)]
