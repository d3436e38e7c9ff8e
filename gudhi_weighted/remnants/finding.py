"""The remnants of one weighted complex, and their cycles. See "Remnants" in docs/algorithm.md."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Prime, Ring
from ..diagrams.contents import Contents
from ..diagrams.table import NO_BARS, BarTable, run_starts
from ..engine.arithmetic import Arithmetic
from ..engine.cycles import remnant_cycle
from ..engine.deaths import CellPairs
from ..engine.free import FreeReduction
from ..engine.remnants import excess_changes
from ..homology.chains import Chain
from ..homology.persistent import OF_LABELS, PersistentHomology
from ..homology.representatives import as_chain, weighted_chain
from ..homology.side_by_side import TORSION, SideBySide
from ..runtime.compiler import Floats, Int32
from ..runtime.workers import Workers
from .table import Remnant, RemnantTable

_NEVER = 2**31 - 1  # as a (k + 1)-cell
_SHIFT = 32  # a birth and a time share one integer


class FoundRemnants(NamedTuple):
    """The tables' primes are places among those of `free`."""

    free: Contents  # the unweighted bars
    table: RemnantTable
    own_torsion: RemnantTable  # at the primes of labels, the remnants less those of the label
    marks: RemnantTable  # those that are bars, by label, and with one copy for each of some equal bars

    @staticmethod
    def join(parts: list["FoundRemnants"]) -> "FoundRemnants":
        """Every part has the free bars, and the first gives them."""
        first = parts[0].free
        primes = sorted({prime for part in parts for prime in part.free.primes}, key=first.ring.prime_order)
        places = [[primes.index(prime) for prime in part.free.primes] for part in parts]

        def joined(tables: Sequence[Any]) -> RemnantTable:
            return RemnantTable.join([table.renumbered(own) for table, own in zip(tables, places, strict=True)])

        _, tables, own_torsion, marks = zip(*parts, strict=True)
        return FoundRemnants(replace(first, primes=primes), joined(tables), joined(own_torsion), joined(marks))


def find_remnants(homology: PersistentHomology, k: int, through: bool, workers: Workers) -> FoundRemnants:
    if through:
        homology = homology.for_marks(k)
    return homology.splitting(partial(_find, homology, k, workers))


def _find(homology: PersistentHomology, k: int, workers: Workers) -> FoundRemnants:
    cells = homology.cells
    free = replace(homology.barcode(0, range(k, k + 1), workers), min_persistence=0).contents
    primes = homology.primes_in([k], workers) if cells.count(k + 1) else []
    values = cells.values[k : k + 2] if primes else []
    firsts = list(map(_first_with_same_value, values))
    has_equal_bars = free.table.copies.max(initial=1) > 1

    def table_of(levels: list[Int32], place: int, arithmetic: Arithmetic) -> RemnantTable:
        changes = excess_changes(homology.free, k, levels, arithmetic, workers, by_value=True)
        paired = _paired(firsts[0][changes.births], firsts[1][changes.deaths], changes.copies)
        return paired.table(values[0], values[1], place)

    def tables_at(place: int, arithmetic: Arithmetic) -> tuple[RemnantTable, RemnantTable]:
        levels = homology.weights.levels(primes[place].element, k + 1)
        table = marks = table_of(levels, place, arithmetic)
        # Among equal bars, the levels of one would count as several bars.
        if has_equal_bars and levels[k + 1].max() > 1 and not levels[k].any():
            marks = table_of([np.minimum(own, 1) for own in levels], place, arithmetic)
        return table, marks.as_bars()

    echelon = homology.free.pairs(k, workers).echelon if primes else None
    found = homology.at_primes(tables_at, primes, workers, sorted(echelon.first_leads) if echelon else [])
    tables = [of_prime[0] for of_prime, _ in found]
    own_torsion = [of_prime[0].less(of_label[0]) for of_prime, of_label in found if of_label is not None]
    marks = [(of_label or of_prime)[1] for of_prime, of_label in found]
    free = replace(free, primes=[prime.element for prime in primes], over_fractions=False)
    return FoundRemnants(free, *map(RemnantTable.join, (tables, own_torsion, marks)))


def marks_side_by_side(copies: SideBySide, k: int, workers: Workers) -> tuple[BarTable, Int32]:
    """The marks of labels as bars from birth to filling, where those differ; and the copy of each."""
    cells = copies.cells
    if not cells.count(k + 1):
        return NO_BARS, np.empty(0, np.int32)
    levels = [*map(np.zeros_like, copies.levels[: k + 1]), copies.levels[k + 1]]
    changes = excess_changes(FreeReduction(cells), k, levels, OF_LABELS, workers)
    births = _first_with_same_value(cells.values[k])[changes.births]
    _, first, inverse = np.unique(  # equal births count as one only within a copy
        copies.owners[k][changes.births].astype(np.int64) << _SHIFT | births, return_index=True, return_inverse=True
    )
    times = _first_with_same_value(cells.values[k + 1])[changes.deaths]
    paired = _paired(changes.births[first][inverse], times, changes.copies)
    bars = BarTable.of(k, cells.values[k][paired.birth], cells.values[k + 1][paired.filled], TORSION)
    is_long = (bars.birth < bars.death) & (bars.death < np.inf)
    return bars._replace(copies=paired.copies).take(is_long), copies.owners[k][paired.birth[is_long]]


def _first_with_same_value(values: Floats) -> Int32:
    starts = run_starts(values)
    return np.repeat(starts.astype(np.int32), np.diff(starts, append=len(values)))


class _Triples(NamedTuple):
    """Remnants as a k-cell and two (k + 1)-cells."""

    birth: NDArray[np.int64]
    filled: NDArray[np.int64]
    death: NDArray[np.int64]
    copies: NDArray[np.int64]

    def table(self, values: Floats, values_above: Floats, prime: int) -> RemnantTable:
        deaths = np.where(self.death == _NEVER, np.inf, values_above.take(self.death, mode="clip"))
        primes = np.full(len(deaths), prime, np.int32)
        return RemnantTable(values[self.birth], values_above[self.filled], deaths, primes, self.copies)


def _paired(births: Int32, times: Int32, changes: NDArray[np.int64]) -> _Triples:
    """For each birth, the rises and falls of the sum of its changes, paired first in, first out."""
    keys = births.astype(np.int64) << _SHIFT | times
    keys, changes = _summed(keys, changes)
    # What is left of each birth falls in the end, so that all the rises and all the falls can be laid side by side.
    last_keys, totals = _summed(keys | _NEVER, changes)
    rises, rise_keys = changes[changes > 0], keys[changes > 0]
    fall_keys = np.concatenate([keys[changes < 0], last_keys])
    order = np.argsort(fall_keys, kind="stable")
    falls, fall_keys = np.concatenate([-changes[changes < 0], totals])[order], fall_keys[order]

    risen, fallen = np.cumsum(rises), np.cumsum(falls)
    ends = np.sort(np.concatenate([risen, fallen]), kind="stable")
    ends = ends[run_starts(ends)]
    rise_keys = rise_keys[risen.searchsorted(ends)]
    fall_keys = fall_keys[fallen.searchsorted(ends)]
    return _Triples(rise_keys >> _SHIFT, rise_keys & _NEVER, fall_keys & _NEVER, np.diff(ends, prepend=0))


def _summed(keys: NDArray[np.int64], changes: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The distinct keys in order, each with the sum of its changes, unless that is 0."""
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = run_starts(keys)
    sums = np.add.reduceat(changes[order], starts)
    return keys[starts][sums != 0], sums[sums != 0]


def remnant_cycles(
    complexes: Iterable[PersistentHomology], ring: Ring, remnant: Remnant, through: bool, workers: Workers
) -> list[Chain]:
    """From complexes that between them answer for the remnant's primes."""
    order = order_of_remnant(remnant, ring)
    chains: list[Chain] = []
    found_order = ring.one
    for homology in complexes:
        if order and remnant.dimension >= 0 and homology.cells.count(remnant.dimension + 1):
            if through:
                homology = homology.for_marks(remnant.dimension)
            own, own_order = homology.splitting(partial(_cycles_in, homology, remnant, order, workers))
            chains += own
            found_order = found_order * own_order
    if not chains or ring.normal(found_order) != order:
        advice = "if it came from remnants() without through=True, leave that out here too"
        if not through:
            advice = "if it came from remnants(through=True), give through=True here too"
        raise ValueError(f"{remnant} is not a remnant of this complex over {ring.domain} as it is now; {advice}")
    return list({frozenset(chain.items()): chain for chain in chains}.values())  # primes often share a cycle


def order_of_remnant(remnant: Remnant, ring: Ring) -> Element:
    return ring.normal(ring.convert(remnant.order, "the remnant's order"))


def _cycles_in(
    homology: PersistentHomology, remnant: Remnant, order: Element, workers: Workers
) -> tuple[list[Chain], Element]:
    """Some cycles, and the part of the order that they account for."""
    ring = homology.ring
    k = remnant.dimension

    def cycles_at(prime: Prime) -> list[Chain]:
        exponent, _ = ring.split(order, prime.element)
        levels = homology.weights.levels(prime.element, k + 1)
        # A label's remnant need not be one of its prime.
        for arithmetic in [homology.arithmetic(prime), *[OF_LABELS] * homology.is_label(prime)]:
            changes = excess_changes(homology.free, k, levels, arithmetic, workers)
            pairs = _cells_behind(remnant, exponent, changes, *homology.cells.values[k : k + 2])
            cycle_of = partial(remnant_cycle, homology.free, k, levels=levels, arithmetic=arithmetic, workers=workers)
            cycles = workers.map(lambda pair: cycle_of(*pair), pairs, homology.cells.size)  # noqa: B023
            if cycles:
                return [as_chain(homology, k, weighted_chain(homology, k, cycle)) for cycle in cycles]
        return []

    primes = [prime for prime in homology.primes_in([k], workers) if ring.divides(prime.element, order)]
    found = workers.map(cycles_at, primes, homology.cells.size)
    powers = [
        prime.element ** ring.split(order, prime.element)[0] for prime, own in zip(primes, found, strict=True) if own
    ]
    return [chain for own in found for chain in own], ring.product(powers)


def _cells_behind(
    remnant: Remnant, exponent: int, changes: CellPairs, values: Floats, values_above: Floats
) -> list[tuple[int, int]]:
    """Some k-cells whose excess rises when the remnant is filled, each with the last (k + 1)-cell at which it does.

    There are none unless the remnant has this exponent.
    """
    changes = changes.take(values[changes.births] == remnant.birth)
    times = _first_with_same_value(values_above)[changes.deaths]
    together = _paired(np.zeros_like(changes.births), times, changes.copies).table(values, values_above, 0)
    if together.copies[(together.filled == remnant.filled) & (together.death == remnant.death)].sum() != exponent:
        return []

    # Those cells come first whose own torsion ends with the remnant, and then those whose torsion lasts longest.
    triples = _paired(changes.births, times, changes.copies)
    table = triples.table(values, values_above, 0)
    rising = np.flatnonzero(table.filled == remnant.filled)
    rising = rising[np.lexsort((-table.death[rising], table.death[rising] != remnant.death))]
    needed = np.cumsum(table.copies[rising]).searchsorted(exponent) + 1
    changes = changes.take(values_above[changes.deaths] == remnant.filled)
    pairs = []
    for birth in dict.fromkeys(triples.birth[rising[:needed]].tolist()):
        own = changes.take(changes.births == birth)
        pairs.append((birth, int(own.deaths[own.copies > 0].max())))
    return pairs
