"""Torsion bars in one dimension: what the primes share, and then births and deaths at each prime."""

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic
from .births import count_births
from .cells import all_but
from .deaths import SimplexPairs, graph_deaths, reduced_deaths
from .echelon import Echelon
from .free import FreeReduction
from .graphs import Forest, Graph


class Torsion:
    """The torsion of dimension k. Once made it is only read, so that threads can share it."""

    def __init__(self, free: FreeReduction, k: int, workers: Workers) -> None:
        self._free, self._k = free, k
        self._negative = free.deaths(k, workers)
        for lower in range(k + 1):
            free.is_graph(lower)  # fills the cache that the threads will read
        cells = free.cells
        positive = cells.count(k + 1) - len(self._negative)
        self._graph: tuple[Graph, Forest, bool] | None = None
        self._echelon: Echelon | None = None
        if not positive:  # torsion dies only where a (k + 1)-cycle is born
            return
        if k == 0:
            forest = Forest(self._negative, all_but(cells.count(1), self._negative))
            self._graph = Graph(cells.faces[1], cells.count(0)), forest, False
        elif (dual := free.dual(k + 1)) and len((above := free.pairs(k + 1, workers)).rows) == positive:
            # Every (k + 1)-cycle bounds, so the cycles are the cuts of the dual graph.
            self._graph = dual, Forest(above.rows, self._negative[::-1].copy()), True
        else:
            self._echelon = free.full_echelon(k, workers)

    def bars(self, levels: list[Int32], arithmetic: Arithmetic, workers: Workers) -> SimplexPairs:
        """The bars at the prime that has these levels, in the dimensions up to k + 1."""
        copies = count_births(self._free, self._k, levels, arithmetic, workers)
        births, copies = self._negative[copies > 0], copies[copies > 0]
        finite = SimplexPairs.join([])
        if len(births) and self._graph:
            finite = graph_deaths(*self._graph, levels[self._k + 1], workers)
        elif len(births) and self._echelon:
            finite = reduced_deaths(self._echelon, births, copies, levels[self._k + 1], arithmetic, workers)
        left = np.zeros(len(levels[self._k + 1]), np.int64)
        left[births] = copies
        np.subtract.at(left, finite.births, finite.copies)
        births = births[left[births] > 0]
        return SimplexPairs.join([finite, SimplexPairs(births, np.full(len(births), -1, np.int32), left[births])])
