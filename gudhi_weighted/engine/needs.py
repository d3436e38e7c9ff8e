"""What each bar needs, for all sets of cells in one pass. See "What a bar needs" in docs/algorithm.md."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from itertools import pairwise
from typing import ClassVar, NamedTuple

import numpy as np

from ..runtime.compiler import Int32, Int64
from .bases import Basis, values_of
from .cells import Mask, by_level, indices, positions
from .chains import Chains, ends_of, inserted, over_fractions
from .echelon import reduce
from .least_levels import ALWAYS_THERE, NOT_ASKED, least_levels
from .lists import Lists

_LARGE_SHARE = 0.2  # of the cells; beyond it those of a set hang together, and their rows fill in
_BLOCK = 100_000  # entries
_LARGE_SET = 2_000  # cells

Needed = tuple[Int32, Int64]  # pairs of a bar and a set
Job = Callable[[], Needed]


class _Candidates(NamedTuple):
    """Chains in order, each with its latest cell first. Some are asked about: may earlier ones make up for them?"""

    chains: Chains
    levels: Int64  # minus the birth of each
    floors: Int64  # the least level of the chains that may help
    asked: Int32  # the place of each bar's


class Needs(ABC):
    """Of some bars in increasing order."""

    above: ClassVar[int]  # how far the dimension of the cells that have the sets is above that of the bars

    def __init__(self, basis: Basis, bars: Int32) -> None:
        self.dimension = basis.k + self.above
        self.basis = basis
        self.bars = bars
        self._limits = basis.limits[bars]

    def jobs(self, sets: Lists) -> list[Job]:
        """From the sets that each cell has. Between them they find what each bar needs, on any threads."""
        sizes = np.bincount(sets.items)
        is_large = (sizes > max(_LARGE_SHARE * sets.total, _LARGE_SET)) & self._has_pass_for_large_sets
        jobs: list[Job] = [partial(self._of_large_set, sets, member) for member in indices(is_large).tolist()]
        if sizes[~is_large].any():
            jobs.insert(0, partial(self._of_small_sets, sets.where(~is_large[sets.items]) if jobs else sets))
        return jobs

    def least_levels(self, cell_levels: Int32) -> Int32:
        """For each bar, how low the greatest level of the cells that it takes can be made."""
        basis = self.basis
        chains, _, floors, asked = self._candidates
        dated = basis.cells.count(basis.k)
        rows, levels = chains.mirrored(len(cell_levels)), cell_levels[::-1]
        if self.above:  # a filling is born with its boundary, which comes before it
            ends = basis.boundary_of(chains).mirrored(dated)
            parts = zip(
                (ends.owners, ends.cells, ends.coefficients),
                (rows.owners, dated + rows.cells, rows.coefficients),
                strict=True,
            )
            owners, columns, coefficients = map(np.concatenate, parts)
            rows = Chains.of_entries(owners, columns, coefficients, rows.total)
            levels = np.concatenate([np.full(dated, -1, np.int32), levels])
        return least_levels(rows, levels, dated, floors, basis.free.modulus, basis.workers)[asked]

    def _of_small_sets(self, sets: Lists) -> Needed:
        """In blocks of sets, each small enough for the processor's cache."""
        chains, _, _, asked = self._candidates
        bar_of = self.bars[positions(asked, chains.total)]
        # A set needs no row from the chains after the last that has it and is asked about.
        last_by_cell = np.full(sets.total, -1, np.int32)
        own = chains.take(asked)
        np.maximum.at(last_by_cell, own.cells, asked[own.owners])
        cells_by_set = sets.transposed()
        last = cells_by_set.greatest(last_by_cell)
        by_cell = chains.where(chains.owners <= sets.greatest(last)[chains.cells]).transposed(sets.total)

        entries_before = ends_of(by_cell.sizes[cells_by_set.items])[cells_by_set.starts[:-1]]
        firsts = indices(np.diff(entries_before // _BLOCK, prepend=-1) > 0).tolist()
        found = []
        for first, stop in pairwise([*firsts, cells_by_set.total]):
            sources, members = self._of_block(by_cell, cells_by_set.between(first, stop), last[first:stop])
            found.append((bar_of[sources], members + first))
            self.basis.workers.pause()
        bars, members = map(np.concatenate, zip(*found, strict=True))
        return bars, members

    def _of_block(self, by_cell: Chains, cells_by_set: Lists, last: Int32) -> tuple[Int64, Int64]:
        """The chains that cannot avoid a set, with that set. A row begins at the latest of a chain's cells there."""
        _, levels, floors, _ = self._candidates
        columns = by_cell.take(cells_by_set.items[::-1])
        column_of = columns.owners
        members = cells_by_set.owners[::-1][column_of]
        entries = np.flatnonzero(columns.cells <= last[members])
        keys = columns.cells[entries] - (members[entries].astype(np.int64) << 32)  # which fall with the set
        order = np.argsort(keys, kind="stable")
        keys, entries = keys[order], entries[order]
        starts = np.flatnonzero(np.diff(keys, prepend=keys[:1] - 1))
        rows = Chains(np.append(starts, len(keys)), column_of[entries], columns.coefficients[entries])
        sources = keys[starts] & 0xFFFFFFFF
        own_floors = floors[sources]
        is_needed = (self._gained(rows, columns.total, levels[sources], own_floors) >= 0) & (own_floors != NOT_ASKED)
        return sources[is_needed], -(keys[starts[is_needed]] >> 32)

    def _of_large_set(self, sets: Lists, member: int) -> Needed:
        bars = self.bars[self._cannot_do_with(indices(~sets.having(member)))]
        return bars, np.full(len(bars), member)

    def _gained(self, rows: Chains, width: int, *levels_and_floors: Int64) -> Int32:
        _, gained = inserted(rows, width, self.basis.free.modulus, self.basis.workers, *levels_and_floors)
        return gained

    def _up_to_last_bar(self, chains: Chains) -> _Candidates:
        """From a chain for each bar of the basis."""
        count = self.bars[-1] + 1
        floors = np.full(count, NOT_ASKED)
        floors[self.bars] = 1 - self._limits
        return _Candidates(chains.first(count), -self.basis.births[:count].astype(np.int64), floors, self.bars)

    @property
    def _has_pass_for_large_sets(self) -> bool:
        return True

    @property
    @abstractmethod
    def _candidates(self) -> _Candidates: ...

    @abstractmethod
    def _cannot_do_with(self, others: Int32) -> Mask:
        """For each bar, whether it needs more than the cells that lack a set."""


class NeedsToForm(Needs):
    above = 0

    @cached_property
    def _candidates(self) -> _Candidates:
        return self._up_to_last_bar(self.basis.cycles)

    @cached_property
    def _is_plain(self) -> Mask:
        """For each bar up to our last, whether its death's boundary will do: it mixes in no later bar."""
        basis, count = self.basis, self.bars[-1] + 1
        before = values_of(basis.cells, basis.k + 1, np.maximum(basis.deaths[:count] - 1, -1))
        return ~basis.has_length[:count] | ((before < basis.death_values[:count]) & (basis.deaths[:count] >= 0))

    @property
    def _has_pass_for_large_sets(self) -> bool:
        """In a graph's matrix it needs union-find, or its rows would follow long paths."""
        return not self.basis.free.is_graph(self.basis.k) or bool(self._is_plain.all())

    @cached_property
    def _cycles_by_cell(self) -> Chains:
        basis, plain = self.basis, indices(self._is_plain)
        boundaries = basis.boundaries(basis.k + 1).take(basis.deaths[plain])
        return self._candidates.chains.replaced(plain, boundaries).transposed(basis.cells.count(basis.k))

    def _cannot_do_with(self, others: Int32) -> Mask:
        """With the set's rows first, the row that gains a bar's column is the earliest end of a cycle without it."""
        basis, width = self.basis, len(self._is_plain)
        k, count = basis.k, basis.cells.count(basis.k)
        is_other = positions(others, count) >= 0
        orders = [by_level(~mask) for mask in [*basis.cells.below(k, others), is_other]]
        rows = basis.free.rows_to_reduce(orders, basis.workers)
        if self._is_plain.all():
            rows, deaths, *_ = basis.free.pair(k, rows, basis.deaths[:width], basis.workers)
            gained = positions(basis.deaths[:width], basis.cells.count(k + 1))[deaths]
        else:
            gained = self._gained(self._cycles_by_cell.take(rows), width)
        ends = np.empty(width + 1, np.int32)  # the extra entry answers for the rows that gain nothing
        ends[gained] = np.where(is_other[rows], rows, count)
        return ends[self.bars] >= self._limits


class NeedsToFill(Needs):
    """The bars must die."""

    above = 1

    @cached_property
    def _candidates(self) -> _Candidates:
        """Each (k + 1)-cycle may help from its value on, whatever the limit."""
        basis = self.basis
        fillings, levels, floors, asked = self._up_to_last_bar(basis.fillings)
        deaths = basis.death_values[: fillings.total]
        cycles = basis.cycles_above(deaths[-1])
        order = np.argsort(np.concatenate([basis.cells.values[basis.k + 1][cycles.latest], deaths]), kind="stable")
        return _Candidates(
            chains=Chains.join([cycles, fillings]).take(order),
            levels=np.concatenate([np.full(cycles.total, ALWAYS_THERE), levels])[order],
            floors=np.concatenate([np.full(cycles.total, NOT_ASKED), floors])[order],
            asked=positions(order, len(order))[cycles.total + asked],
        )

    @cached_property
    def _at_deaths(self) -> tuple[Int32, Chains]:
        """The bars that die when one of ours does, the last first; and their cocycles on what enters then."""
        basis = self.basis
        values = basis.cells.values[basis.k + 1]
        deaths = basis.death_values[self.bars]
        columns = indices(np.isin(values, deaths))
        paired = basis.under_cocycles(basis.boundaries(basis.k + 1).take(columns))
        paired = paired.where(basis.death_values[paired.cells] == values[columns][paired.owners])
        rows = paired.transposed(len(basis.births))
        bars = indices(rows.sizes > 0)[::-1]
        return bars, rows._replace(cells=columns[rows.cells]).take(bars)

    def _cannot_do_with(self, others: Int32) -> Mask:
        """Reduce the others alone. Then only the columns with the value of a bar's death decide."""
        basis = self.basis
        cells, k = basis.cells, basis.k
        others = others[others < cells.count(k + 1, basis.death_values[self.bars[-1]])]
        births = basis.free.may_end_a_cycle(cells.below(k + 1, others), basis.workers)
        births = births[positions(basis.births[basis.deaths >= 0], cells.count(k))[births] >= 0]
        arithmetic = over_fractions(basis.free.modulus)
        echelon, gained = reduce(cells, k, births, others, arithmetic, basis.workers, np.arange(cells.count(k)))

        bars, asked = self._at_deaths
        columns = positions(others, cells.count(k + 1))[asked.cells]
        asked = asked._replace(cells=columns).where(columns >= 0)
        births, gained = births[gained >= 0], gained[gained >= 0]
        owners = Chains.in_rows(echelon.rows).take(echelon.owner[gained])
        values = cells.values[k + 1][others]
        owners = owners.where(values[owners.cells] == values[gained][owners.owners])

        # A bar's row comes after those of the cells beyond its limit, and after those of the later bars.
        order = np.argsort(-np.concatenate([births, basis.limits[bars]]), kind="stable")
        is_needed = np.zeros(len(order), bool)
        is_needed[order] = self._gained(Chains.join([owners, asked]).take(order), len(others)) < 0
        return is_needed[len(births) + positions(bars, len(basis.births))[self.bars]]
