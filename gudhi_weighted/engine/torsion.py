"""Torsion bars in one dimension: what the primes share, and then births and deaths at each prime."""

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic
from .births import count_births
from .cells import all_but
from .deaths import CellPairs, GraphColumns, graph_deaths, reduced_deaths
from .echelon import Echelon
from .free import FreeReduction
from .graphs import Forest, Graph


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
            return GraphColumns(Graph(cells.faces[1], cells.count(0)), forest, is_dual=False)
        dual = free.dual(k + 1)
        if dual is not None:
            bounding = free.pairs(k + 1, workers).rows
            if len(bounding) == cycles:  # every (k + 1)-cycle bounds, so the cycles are the cuts of the dual graph
                return GraphColumns(dual, Forest(bounding, self._free_deaths[::-1].copy()), is_dual=True)
        return free.full_echelon(k, workers)

    def bars(self, levels: list[Int32], arithmetic: Arithmetic, workers: Workers) -> CellPairs:
        """The bars at the prime that has these levels, in the dimensions up to k + 1."""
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
