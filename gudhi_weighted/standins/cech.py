"""Which complex stands for the Čech complex. See "Čech" in docs/algorithm.md."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..complexes.sizes import Limit
from ..diagrams.table import BarTable
from ..engine.cells import Mask
from ..engine.simplices import Simplices
from ..engine.trie import Trie
from ..geometry.balls import ROUNDING, enclosing_diameters
from ..geometry.cliques import clique_bounds, flag_complex
from ..geometry.incremental import incremental_cells
from ..geometry.merging import MOST_NOISE
from ..homology.persistent import CELL_BYTES
from ..homology.primewise import Plan, StandIns
from ..phrases import Phrase, joined
from ..runtime.compiler import COMPILER, Int32, Matrix
from ..runtime.workers import Workers
from .flags import checked_graph, complete_size
from .gudhi_delaunay import expected_size, size_limit
from .landscape import Landscape
from .metric import Metric
from .mosaics import lifted, mosaic_cells

_SMALLER = Phrase("set a lower {max_edge_length}, or take fewer points")
_FEWER = "take fewer points or levels"
_SIMPLICES_EACH = {2: 12, 3: 60}  # of an incremental complex, for each evenly spread point
_FACES_EACH = 4  # in the complex, for each row that its triangulation has room for
_INCREMENTAL_PASSES = 10  # about what it costs to make such a complex, for each simplex
_MOSAIC_PASSES = 5
_NOISY_PLACES = 8  # units in the last place of the largest coordinate


def full_cech(metric: Metric, threshold: float, top: int, limit: Limit, workers: Workers) -> Trie:
    rips = flag_complex(checked_graph(metric, threshold, top, limit, workers), top, workers)
    if not rips.size:
        return rips
    values = enclosing_diameters(rips, rips.faces(), metric.data, metric.is_matrix, workers)
    return replace(rips, values=values).up_to(threshold)


def varying_coordinates(points: Matrix) -> Matrix:
    """Without those that never vary. A line is laid in the plane."""
    varying = points[:, np.ptp(points, axis=0) > 0]
    missing = max(2 - varying.shape[1], 0)
    return np.ascontiguousarray(np.pad(varying, [(0, 0), (0, missing)]))


def noise_of(points: Matrix) -> float:
    """Far from the origin the coordinates themselves are rounded, and a grid of them is not quite one."""
    return float(_NOISY_PLACES * np.spacing(np.abs(points).max(initial=0)))


@dataclass(eq=False)
class CechStandIns(StandIns):
    metric: Metric
    threshold: float
    kind: str
    in_full: bool

    @cached_property
    def points(self) -> Matrix:
        return varying_coordinates(self.metric.data)

    @cached_property
    def noise(self) -> float:
        return 0.0 if self.metric.is_matrix else noise_of(self.metric.data)

    @cached_property
    def landscape(self) -> Landscape:
        return Landscape(self.points, self.threshold, self.noise)

    def obstacle(self, has_levels: bool) -> str:
        """The change that would let a smaller complex stand for the full one, if one is needed."""
        changes: list[str] = []
        if self.in_full:
            changes.append(Phrase("give {min_persistence} >= 0"))
        if self.metric.is_matrix:
            changes.append("give the points in place of their distances")
        if self.kind == "product" and has_levels:
            changes.append(Phrase("use {weighting:lcm}"))
        return joined(" and ", changes)

    def key(self, levels: Int32) -> Hashable:
        """Only the order of the levels counts."""
        if self.obstacle(bool(levels.any())):
            return None
        distinct, ranks = np.unique(levels, return_inverse=True)
        if len(distinct) <= 2:
            return np.packbits(ranks).tobytes()  # there is a key for each label, so it should be small
        return ranks.tobytes()

    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        if obstacle := self.obstacle(bool(levels[0].any())):
            return self._full(top, Phrase("{}, so that it need not be listed; or {}", obstacle, _SMALLER), workers)
        if self.threshold < 0:  # not even equal points are joined
            return self._full(top, _SMALLER, workers)
        if self.points.shape[1] <= 3:
            return self._incremental(len(levels), top, workers)
        return self._mosaics(levels, top, workers)

    def is_rounding(self, table: BarTable) -> Mask:
        lengths = table.death - table.birth
        rounding = np.clip(self.noise, ROUNDING * table.birth, MOST_NOISE * table.birth)
        return np.asarray((lengths > 0) & (lengths <= rounding))

    def _full(self, top: int, remedy: str, workers: Workers) -> Plan:
        cells, _ = full_cech(self.metric, self.threshold, top, Limit(CELL_BYTES, remedy), workers).cells(workers)
        return Plan(lambda _: cells, cells.size)

    def _incremental(self, complexes: int, top: int, workers: Workers) -> Plan:
        count, dimension = self.points.shape
        size = _SIMPLICES_EACH[dimension] * count
        COMPILER.expect(size, passes=_INCREMENTAL_PASSES * complexes)
        framed = self.landscape.framed
        limit = Limit(CELL_BYTES, _FEWER)
        if top == dimension:
            top += 1  # for a dual graph

        def guard(rows: int) -> None:
            limit.check(_FACES_EACH * rows, estimated=True)

        def cells(levels: Int32) -> Simplices:
            return incremental_cells(framed, levels, top, guard, workers).up_to(self.threshold)

        return Plan(cells, size)

    def _mosaics(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        """There is a mosaic for each step from one level to the next."""
        steps = max(len(np.unique(at_prime)) for at_prime in levels) - 1
        one_mosaic = expected_size(lifted(self.points, [levels[0] > 0]), workers)
        size = one_mosaic * max(steps, 1)
        limit = size_limit(self.points.shape[1])
        if self._full_is_below(min(size, limit.simplices), top, workers):
            return self._full(top, _SMALLER, workers)
        limit.check(max(one_mosaic, size // 2), estimated=True)  # the mosaics of the steps grow from nothing
        COMPILER.expect(size, passes=_MOSAIC_PASSES * len(levels))
        return Plan(lambda given: mosaic_cells(self.points, given, top, workers).up_to(self.threshold), size)

    def _full_is_below(self, size: int, top: int, workers: Workers) -> bool:
        if complete_size(self.metric.count, top) <= size:
            return True
        if self.threshold == np.inf or self.metric.expected_edges(self.threshold) > size:
            return False
        _, most = clique_bounds(self.metric.edges(self.threshold, workers).trie(), top, size, workers)
        return most <= size
