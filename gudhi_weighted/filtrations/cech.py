"""Čech complexes. See "Čech" in docs/algorithm.md."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from ..diagrams.table import BarTable
from ..engine.cells import Mask
from ..engine.simplices import Simplices
from ..geometry.balls import MOST_NOISE, ROUNDING, enclosing_diameters, noise_of
from ..geometry.cliques import clique_bounds, flag_complex
from ..geometry.delaunay import Framed
from ..geometry.incremental import incremental_cells
from ..geometry.sizes import MAX_SIMPLICES, Limit
from ..holes.bars import HoleBars
from ..holes.cached_triangulation import CachedTriangulation
from ..homology.persistent import CELL_BYTES
from ..homology.side_by_side import SideBySide
from ..phrases import Phrase, joined
from ..pickling import recorded
from ..runtime.compiler import COMPILER, Int32, Matrix
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .builder import MetricBuilder, with_own_methods
from .cech_mosaics import lifted, mosaic_cells
from .gudhi_delaunay import expected_size, size_limit
from .interface import Batch, Copy, Detail, Detailed, DirectBars, Filtration, Plan
from .metric import Metric, MetricFiltration, complete_size
from .tree.simplex_tree import WeightedSimplexTree
from .tree.snapshot import Snapshot

_SMALLER = Phrase("set a lower {max_edge_length}, or take fewer points")
_ALPHA = Phrase("use {complex:alpha}, which has the same unweighted bars in squared radii")
_FEWER = "take fewer points or levels"
_SIMPLICES_EACH = {2: 12, 3: 60}  # of an incremental complex, for each evenly spread point
_SMALL = 100  # points, up to which a complex shares its pass with others
_FACES_EACH = 4  # in the complex, for each row that its triangulation has room for
_INCREMENTAL_PASSES = 10  # about what it costs to make such a complex, for each simplex
_MOSAIC_PASSES = 5


@with_own_methods
class CechComplex(MetricBuilder):
    """The Čech complex, filtered by the diameter of the smallest enclosing ball. It agrees with Rips on edges.

    The arguments are those of `RipsComplex`. `max_edge_length` bounds the diameter, a `distance_matrix` must be
    Euclidean, and there is no `sparse` version. On points with labels or the lcm weighting, `diagram` and the other
    direct methods list no full complex. In the plane, all labels together cost a few triangulations.

    >>> cech = CechComplex(points=[[0, 0], [8, 0], [4, 8], [4, 3]], labels=["rim", "rim", "rim", "core"])
    >>> cech.diagram().torsion(1, label="core").round(2)
    array([[ 8.94, 10.  ]])
    """

    def create_simplex_tree(self, max_dimension: int = 1, *, max_simplices: int = MAX_SIMPLICES) -> WeightedSimplexTree:
        """Build the full complex, unless the Rips complex that holds it is above `max_simplices` or the memory.

        >>> CechComplex(points=[[0, 0], [8, 0], [4, 8]]).create_simplex_tree(max_dimension=2).filtration([0, 1, 2])
        10.0
        """
        return self._full_tree(max_dimension, max_simplices)

    def _checked(
        self, threshold: float, metric: Metric, sparse: float | None, weights: PointWeights
    ) -> MetricFiltration:
        if sparse is not None:
            raise ValueError("there is no sparse Čech complex; leave sparse out, and set max_edge_length")
        metric.require_euclidean()
        return CechFiltration(threshold, metric)


@recorded("CechFiltration", "threshold metric")
@dataclass(frozen=True, eq=False)
class CechFiltration(MetricFiltration):
    @property
    def unit(self) -> str:
        return "diameters"

    @cached_property
    def points(self) -> Matrix:
        """Without the coordinates that never vary. A line is laid in the plane."""
        varying = self.metric.data[:, np.ptp(self.metric.data, axis=0) > 0]
        missing = max(2 - varying.shape[1], 0)
        return np.ascontiguousarray(np.pad(varying, [(0, 0), (0, missing)]) if missing else varying)

    @cached_property
    def noise(self) -> float:
        return 0.0 if self.metric.is_matrix else noise_of(self.metric.data)

    @cached_property
    def _cached(self) -> CachedTriangulation:
        return CachedTriangulation(self.points, self.threshold, self.noise)

    def _obstacle(self, weights: PointWeights, has_levels: bool) -> str:
        """The change that would let a smaller complex stand for the full one, if one is needed."""
        changes: list[str] = []
        if self.in_full:
            changes.append(self.in_full)
        if self.metric.is_matrix:
            changes.append("give the points in place of their distances")
        if weights.kind == "product" and has_levels:
            changes.append(Phrase("use {weighting:lcm}"))
        return joined(" and ", changes)

    def key(self, weights: PointWeights, levels: Int32) -> Hashable:
        """Only the order of the levels counts."""
        if self._obstacle(weights, bool(levels.any())):
            return None
        distinct, ranks = np.unique(levels, return_inverse=True)
        if len(distinct) <= 2:
            return np.packbits(ranks).tobytes()  # there is a key for each label, so it should be small
        return ranks.tobytes()

    def plan(self, weights: PointWeights, levels: list[Int32], top: int, workers: Workers) -> Plan:
        if obstacle := self._obstacle(weights, bool(levels[0].any())):
            return self._full(top, Phrase("{}, so that it need not be listed; or {}", obstacle, _SMALLER), workers)
        if self.threshold < 0:  # not even equal points are joined
            return self._full(top, _SMALLER, workers)
        if self.points.shape[1] <= 3:
            return self._incremental(len(levels), top, workers)
        return self._mosaics(levels, top, workers)

    def direct_bars(self, weights: PointWeights) -> DirectBars | None:
        if not self.count or self.threshold < 0 or not weights.ring.is_principal:
            return None
        if self._obstacle(weights, has_levels=bool(weights.primes)) or self.points.shape[1] > 3:
            return None
        return HoleBars(self._cached, weights)

    def for_marks(self, k: int) -> Filtration:
        return replace(self, in_full=_ALPHA)

    def in_detail(self, detail: Detail) -> Detailed:
        """An incremental complex has the torsion, and one more dimension gives its cycles for nothing."""
        if not detail.of_torsion or self.direct_bars(detail.weights) is None:
            return self.listed_as_needed(detail, _ALPHA)
        return Detailed(self, detail.k + 2, are_holes=detail.k == self.points.shape[1] - 1)

    def highest_dimension(self, weights: PointWeights) -> float:
        """Unions of balls have no homology from the dimension of their space on."""
        return inf if self._obstacle(weights, has_levels=bool(weights.primes)) else self.metric.data.shape[1] - 1

    def is_rounding(self, table: BarTable) -> Mask:
        lengths = table.death - table.birth
        rounding = np.clip(self.noise, ROUNDING * table.birth, MOST_NOISE * table.birth)
        return np.asarray((lengths > 0) & (lengths <= rounding))

    def full_tree(self, top: int, limit: Limit, workers: Workers) -> Snapshot:
        trie = flag_complex(self.graph(top, limit, workers), top, workers)
        if trie.size:
            values = enclosing_diameters(trie, trie.faces(), self.metric.data, self.metric.is_matrix, workers)
            trie = replace(trie, values=values).up_to(self.threshold)
        return Snapshot(trie=trie)

    def _full(self, top: int, remedy: str, workers: Workers) -> Plan:
        cells, _ = self.full_tree(top, Limit(CELL_BYTES, remedy), workers).trie.cells(workers)
        return Plan.always(cells)

    def batch(self, weights: PointWeights, top: int) -> Batch | None:
        if self.count > _SMALL or self.threshold < 0 or self._obstacle(weights, has_levels=bool(weights.primes)):
            return None
        dimension = self.points.shape[1]
        return Batch(dimension, _SIMPLICES_EACH[dimension] * self.count) if dimension <= 3 else None

    def side_by_side(self, copies: Sequence[Copy], top: int, workers: Workers) -> SideBySide:
        levels = [copy.weights.exponents(copy.prime) for copy in copies]
        clouds = [(copy.filtration._cached.framed, own) for copy, own in zip(copies, levels, strict=True)]
        COMPILER.expect(_SIMPLICES_EACH[self.points.shape[1]] * sum(map(len, levels)), passes=_INCREMENTAL_PASSES)
        return SideBySide.of_union(self._incremental_cells(clouds, top, workers), levels, "lcm")

    def _incremental(self, complexes: int, top: int, workers: Workers) -> Plan:
        count, dimension = self.points.shape
        size = _SIMPLICES_EACH[dimension] * count
        COMPILER.expect(size, passes=_INCREMENTAL_PASSES * complexes)
        framed = self._cached.framed
        return Plan(lambda levels: self._incremental_cells([(framed, levels)], top, workers), size)

    def _incremental_cells(self, clouds: list[tuple[Framed, Int32]], top: int, workers: Workers) -> Simplices:
        limit = Limit(CELL_BYTES, _FEWER)
        if top == self.points.shape[1]:
            top += 1  # for a dual graph

        def guard(rows: int) -> None:
            limit.check(_FACES_EACH * rows, estimated=True)

        return incremental_cells(clouds, top, guard, workers).up_to(self.threshold)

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
