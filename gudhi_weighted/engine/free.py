"""Free bars: the reduction without levels, on which the work at every prime builds.

See "The free reduction" in docs/algorithm.md.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic
from .cells import Cells, Mask, all_but, indices
from .echelon import Echelon, reduce
from .graphs import Graph, dual_graph, elder_pairs


class Pairs(NamedTuple):
    """k-cells, and the (k + 1)-cells with which a reduction pairs them."""

    rows: Int32
    columns: Int32
    large_leads: dict[int, int]  # by (k + 1)-cell: the order of the torsion that the unweighted complex gains there
    echelon: Echelon | None = None  # union-find makes none

    def cleared(self) -> Int32:
        """The columns whose own coboundary is an integral combination of those of later columns."""
        if not self.large_leads:
            return self.columns
        return self.columns[~np.isin(self.columns, list(self.large_leads))]


@dataclass(eq=False)
class FreeReduction:
    """The unweighted reduction of some cells, over the integers or modulo a prime. A dimension is done on demand."""

    cells: Cells
    modulus: int = 0
    _duals: dict[int, Graph | None] = field(default_factory=dict)
    _pairs: dict[int, Pairs] = field(default_factory=dict)

    def dual(self, k: int) -> Graph | None:
        """The dual graph of the matrix in dimension k, if it has one."""
        if k not in self._duals:
            self._duals[k] = dual_graph(self.cells, k)
        return self._duals[k]

    def graph_pairs(self, k: int, rows: Int32, columns: Int32) -> Pairs | None:
        """The pairs of `rows`, taken in turn, if union-find can give them."""
        if not len(rows) or not len(columns):
            return Pairs(rows[:0], columns[:0], large_leads={})
        if k == 0:  # the rows are the nodes
            graph = Graph(self.cells.table(1), self.cells.count(0))
            edges, nodes = elder_pairs(graph, edges=columns, nodes=rows)
            return Pairs(rows=nodes, columns=edges, large_leads={})
        dual = self.dual(k)
        if dual is not None:  # the rows are the edges
            edges, nodes = elder_pairs(dual, edges=rows, nodes=columns)
            return Pairs(rows=edges, columns=nodes, large_leads={})
        return None

    def is_graph(self, k: int) -> bool:
        return k == 0 or self.dual(k) is not None

    def pairs(self, k: int, workers: Workers) -> Pairs:
        if k not in self._pairs:
            rows = self._all_cells(k)
            columns = self._all_cells(k + 1)
            if not self.is_graph(k):
                rows = all_but(len(rows), self.pairs(k - 1, workers).cleared())
                if self.is_graph(k + 1):  # a column that gives birth one dimension up leads no row
                    columns = all_but(len(columns), self.pairs(k + 1, workers).rows)
            self._pairs[k] = self.pair(k, rows[::-1].copy(), columns, workers)
        return self._pairs[k]

    def deaths(self, k: int, workers: Workers) -> Int32:
        """The (k + 1)-cells at which free bars die, in the order of the filtration."""
        return np.sort(self.pairs(k, workers).columns)

    def full_echelon(self, k: int, workers: Workers) -> Echelon:
        """The echelon with every column, in the order of the filtration."""
        pairs = self.pairs(k, workers)
        if pairs.echelon and len(pairs.echelon.columns) == self.cells.count(k + 1):
            return pairs.echelon
        rows = np.sort(pairs.rows)[::-1].copy()
        echelon, _ = reduce(self.cells, k, rows, self._all_cells(k + 1), Arithmetic(self.modulus), workers)
        return echelon

    def bars(self, k: int, workers: Workers) -> tuple[Int32, Int32]:
        """The cells at which the free bars of dimension k are born and die; −1 for no death."""
        pairs = self.pairs(k, workers)
        paired = pairs.rows
        if k > 0:
            paired = np.concatenate([paired, self.pairs(k - 1, workers).columns])
        essential = all_but(self.cells.count(k), paired)
        never = np.full(len(essential), -1, np.int32)
        return np.concatenate([pairs.rows, essential]), np.concatenate([pairs.columns, never])

    def rows_to_reduce(self, orders: list[Int32], workers: Workers) -> Int32:
        """The last of `orders`, backwards, less the cells whose coboundary is a combination of those before them.

        `orders` has an order of the cells for each dimension from 0. Any orders give a right answer; those that
        follow one filtration give it fast.
        """
        k = len(orders) - 1
        order = orders[k]
        if not self.is_graph(k):
            lower_rows = self.rows_to_reduce(orders[:k], workers)
            lower = self.pair(k - 1, lower_rows, order, workers)
            kept = np.ones(self.cells.count(k), bool)
            kept[lower.cleared()] = False
            order = order[kept[order]]
        return order[::-1].copy()

    def may_end_a_cycle(self, subcomplex: list[Mask], workers: Workers) -> Int32:
        """The cells of a subcomplex's last dimension that clearing leaves, the latest first."""
        return self.rows_to_reduce(list(map(indices, subcomplex)), workers)

    def _all_cells(self, k: int) -> Int32:
        return np.arange(self.cells.count(k), dtype=np.int32)

    def pair(self, k: int, rows: Int32, columns: Int32, workers: Workers) -> Pairs:
        """The pairs of `rows`, taken in turn, on some columns."""
        pairs = self.graph_pairs(k, rows, columns)
        if pairs is not None:
            return pairs
        echelon, gained = reduce(self.cells, k, rows, columns, Arithmetic(self.modulus), workers)
        large_leads = {int(columns[column]): lead for column, lead in echelon.large_leads().items()}
        is_paired = gained >= 0
        return Pairs(rows[is_paired], columns[gained[is_paired]], large_leads, echelon)
