"""Torsion bars in one dimension: what the primes share, and then births and deaths at each prime.

See "Births" in docs/algorithm.md.
"""

import numpy as np

from ..runtime.compiler import Int32, Int64
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, checked, exactly, valuation, watch
from .cells import all_but, by_level, positions
from .deaths import CellPairs, GraphColumns, graph_deaths, reduced_deaths
from .echelon import Echelon
from .free import FreeReduction
from .graphs import Forest, Graph
from .ties import in_any_order


class Torsion:
    """The torsion of dimension k. Once made it is only read, so that threads can share it."""

    def __init__(self, free: FreeReduction, k: int, workers: Workers) -> None:
        self._free = free
        self._k = k
        self._free_deaths = free.deaths(k, workers)  # where torsion can be born
        for lower in range(k + 1):
            free.is_graph(lower)  # fills the cache that the threads will read
        self._columns = self._columns_for_deaths(workers)

    def _columns_for_deaths(self, workers: Workers) -> GraphColumns | Echelon | None:
        """The matrix in the quickest form that gives the deaths, or None if no bar can die."""
        free, k = self._free, self._k
        cells = free.cells
        cycles = cells.count(k + 1) - len(self._free_deaths)
        if not cycles:  # torsion dies only where a (k + 1)-cycle is born
            return None
        if k == 0:
            forest = Forest(self._free_deaths, all_but(cells.count(1), self._free_deaths))
            return GraphColumns(Graph(cells.table(1), cells.count(0)), forest, is_dual=False)
        dual = free.dual(k + 1)
        if dual is not None:
            bounding = free.pairs(k + 1, workers).rows
            if len(bounding) == cycles:  # every (k + 1)-cycle bounds, so the cycles are the cuts of the dual graph
                return GraphColumns(dual, Forest(bounding, self._free_deaths[::-1].copy()), is_dual=True)
        return free.full_echelon(k, workers)

    def bars_in_any_order(self, levels: list[Int32], arithmetic: Arithmetic, workers: Workers) -> CellPairs:
        """As `bars`, but for the order within ties. The bars that begin and end in one can take longest."""
        if not isinstance(self._columns, Echelon):
            return self.bars(levels, arithmetic, workers)

        def work(free: FreeReduction, own: list[Int32], workers: Workers) -> CellPairs:
            torsion = self if free is self._free else Torsion(free, self._k, workers)
            return torsion.bars(own, arithmetic, workers)

        pairs, former = in_any_order(work, self._free, self._k, levels, workers)
        if former is None:
            return pairs
        return CellPairs(former[pairs.births], np.append(former, np.int32(-1))[pairs.deaths], pairs.copies)

    def bars(self, levels: list[Int32], arithmetic: Arithmetic, workers: Workers) -> CellPairs:
        """The bars at the prime that has these levels, in the dimensions up to k + 1."""
        if not len(self._free_deaths):
            return CellPairs.blank(0)
        counts = count_births(self._free, self._k, levels, arithmetic, workers)
        births = self._free_deaths[counts > 0]
        copies = counts[counts > 0]
        column_levels = levels[self._k + 1]
        if not len(births) or self._columns is None:
            finite = CellPairs.blank(0)
        elif isinstance(self._columns, GraphColumns):
            finite = graph_deaths(self._columns, column_levels, workers)
        else:
            finite = reduced_deaths(self._columns, births, copies, column_levels, arithmetic, workers)

        alive = np.zeros(len(column_levels), np.int64)  # in the end, by birth
        alive[births] = copies
        np.subtract.at(alive, finite.births, finite.copies)
        lasting = births[alive[births] > 0]
        never = np.full(len(lasting), -1, np.int32)
        return CellPairs.join([finite, CellPairs(lasting, never, alive[lasting])])


def count_births(free: FreeReduction, k: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers) -> Int64:
    """The number of bars born at each free death of dimension k, in the order of the filtration.

    That is the valuation of the true lead in its column: that of the plain lead, plus the level of the column, less
    the level of the row.
    """
    pairs = free.pairs(k, workers)
    columns = free.deaths(k, workers)
    lowest = int(levels[k].min())
    rows = _rows_above(lowest, free, k, levels, workers)

    # In a column that none of these rows takes, the free row leads, on the lowest level.
    free_valuations = {
        int(columns.searchsorted(cell)): valuation(watch(lead, arithmetic), arithmetic)
        for cell, lead in pairs.large_leads.items()
    }
    births = levels[k + 1][columns].astype(np.int64) - lowest
    for column, exponent in free_valuations.items():
        births[column] += exponent

    by_graph = free.graph_pairs(k, rows, columns)
    if by_graph is not None:
        owned = positions(columns, free.cells.count(k + 1))[by_graph.columns]
        births[owned] -= levels[k][by_graph.rows] - lowest
        return births

    def attempt(narrow: Arithmetic) -> Echelon:
        echelon = Echelon.start(free.cells, k, rows, columns, narrow)
        echelon.rows.levels[: len(rows)] = levels[k][rows]
        echelon.insert(np.arange(len(rows)), workers)
        assert pairs.echelon is not None  # the matrix is no graph's
        _admit_free_rows(echelon, pairs.echelon, free_valuations, lowest, workers)
        return echelon

    echelon = exactly(attempt, arithmetic)
    owned = echelon.owned()
    births[owned] = levels[k + 1][columns[owned]] - echelon.rows.levels[echelon.owner[owned]]
    for column, lead in echelon.large_leads().items():
        births[column] += valuation(watch(lead, arithmetic), arithmetic)
    return births


def _rows_above(lowest: int, free: FreeReduction, k: int, levels: list[Int32], workers: Workers) -> Int32:
    """The k-cells above the lowest level whose rows must be reduced, the highest first."""
    if levels[k].max() == lowest:
        return np.empty(0, np.int32)
    orders = [by_level(level) for level in levels[: k + 1]]
    rows = free.rows_to_reduce(orders, workers)
    return rows[levels[k][rows] > lowest]


def _admit_free_rows(
    echelon: Echelon, free: Echelon, free_valuations: dict[int, int], level: int, workers: Workers
) -> None:
    """Insert the free rows that the owners do not span: those whose leading entry has fewer factors p."""
    arithmetic = echelon.arithmetic
    admitted: set[int] = set()
    while True:  # an inserted row can change other leads
        needed = [
            column
            for column, lead in echelon.large_leads().items()
            if column not in admitted and valuation(lead, arithmetic) > free_valuations.get(column, 0)
        ]
        if not needed:
            return
        admitted.update(needed)
        rows = []
        for column in needed:
            entries = _free_row(free, column, echelon)
            echelon.rows = echelon.rows.with_room(len(echelon.columns), arithmetic)
            rows.append(echelon.rows.append(entries, level))
        echelon.insert(np.array(rows), workers)


def _free_row(free: Echelon, column: int, echelon: Echelon) -> dict[int, int]:
    """The free row that begins in a column of `echelon`, on the columns that `echelon` has."""
    free_column = free.columns.searchsorted(echelon.columns[column])
    entries = free.rows.entries(free.owner[free_column])
    cofaces = free.columns[list(entries)]
    places = echelon.columns.searchsorted(cofaces).tolist()
    return {
        place: checked(coefficient, echelon.arithmetic)
        for place, cell, coefficient in zip(places, cofaces, entries.values(), strict=True)
        if place < len(echelon.columns) and echelon.columns[place] == cell
    }
