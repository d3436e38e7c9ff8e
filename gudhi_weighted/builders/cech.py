"""Čech complexes."""

from math import inf

from ..complexes.sizes import MAX_SIMPLICES
from ..complexes.snapshot import Snapshot
from ..complexes.tree import WeightedSimplexTree
from ..homology.primewise import Primewise
from ..runtime.workers import Workers
from ..standins.mosaics import CechStandIns, full_cech
from ..weights.point_weights import PointWeights
from .rips import FlagBuilder


class CechComplex(FlagBuilder):
    """The Čech complex, filtered by the diameter of the smallest enclosing ball. It agrees with Rips on edges.

    The arguments are those of `RipsComplex`. `max_edge_length` bounds the diameter, a `distance_matrix` must be
    Euclidean, and there is no `sparse` version. On points with labels or the lcm weighting, `diagram` and the other
    direct methods take about as long as a Delaunay triangulation for each prime.

    >>> cech = CechComplex(points=[[0, 0], [8, 0], [4, 8], [4, 3]], labels=["rim", "rim", "rim", "core"])
    >>> cech.diagram().torsion(1, label="core").round(2)
    array([[ 8.94, 10.  ]])
    """

    def _check(self) -> None:
        if self._sparse is not None:
            raise ValueError("there is no sparse Čech complex; leave sparse out, and set max_edge_length")
        self._metric.require_euclidean()

    def create_simplex_tree(self, max_dimension: int = 1, *, max_simplices: int = MAX_SIMPLICES) -> WeightedSimplexTree:
        """Build the full complex, unless the Rips complex that holds it is above `max_simplices` or the memory.

        >>> CechComplex(points=[[0, 0], [8, 0], [4, 8]]).create_simplex_tree(max_dimension=2).filtration([0, 1, 2])
        10.0
        """
        (top, limit), workers = self._shape(max_dimension, max_simplices), Workers()
        trie = workers.call(lambda: full_cech(self._metric, self._threshold, top, limit, workers))
        return self._tree_of(Snapshot(trie=trie), self._threshold)

    @property
    def _highest(self) -> float:
        weights = self._homology.weights
        is_of_balls = not self._metric.is_matrix and (weights.kind == "lcm" or not weights.primes)
        return self._metric.data.shape[1] - 1 if is_of_balls else inf

    def _primewise(self, weights: PointWeights, full_only: bool) -> Primewise:
        weights = weights.without_zeros()
        metric = self._metric.take(weights.rows)
        return Primewise(weights, CechStandIns(metric, self._threshold, weights.kind, full_only))
