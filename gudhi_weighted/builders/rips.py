"""Rips complexes, and what Čech complexes share with them."""

import warnings
from abc import abstractmethod
from functools import cache
from math import inf
from typing import Any

import gudhi
from numpy.typing import ArrayLike

from ..arguments import as_integer, as_real
from ..complexes.sizes import MAX_SIMPLICES, TREE_BYTES, Limit
from ..complexes.snapshot import Snapshot
from ..complexes.tree import WeightedSimplexTree
from ..engine.cells import Cells
from ..geometry.cliques import flag_complex
from ..homology.persistent import CELL_BYTES
from ..homology.primewise import Primewise
from ..runtime.workers import Workers
from ..standins.flags import FINITE, ReducedRips, Whole, checked_graph
from ..standins.metric import Metric, require_scale
from ..weights.point_weights import PointWeights
from .builder import PRODUCT, Builder
from .duplicates import first_copies, merged


class FlagBuilder(Builder):
    def __init__(
        self,
        *,
        points: ArrayLike | None = None,
        distance_matrix: ArrayLike | None = None,
        max_edge_length: float = inf,
        sparse: float | None = None,
        vertex_weights: Any = None,
        labels: Any = None,
        weighting: str = PRODUCT,
        ring: Any = None,
    ) -> None:
        self._metric = Metric.of(points, distance_matrix)
        self._threshold = as_real(max_edge_length, "max_edge_length")
        self._sparse = None if sparse is None else as_real(sparse, "sparse")
        if self._sparse is not None and not 0 < self._sparse < inf:
            raise ValueError(f"sparse must be a positive number or None, not {sparse}")
        self._weigh(points, vertex_weights, labels, weighting, ring)
        self._check()

    @abstractmethod
    def _check(self) -> None:
        """Refuse what this kind of complex cannot be built from."""

    @property
    def _count(self) -> int:
        return self._metric.count

    def _shape(self, max_dimension: int, max_simplices: int) -> tuple[int, Limit]:
        remedy = "call diagram() on the builder, which needs no tree, or lower max_edge_length or max_dimension"
        limit = Limit(TREE_BYTES, remedy, as_integer(max_simplices, "max_simplices", 0))
        return min(as_integer(max_dimension, "max_dimension", 0), self._count), limit


class RipsComplex(FlagBuilder):
    """GUDHI's Rips complex, with a weight or a label for each point. Filtration values are edge lengths.

    `points`, `distance_matrix`, `max_edge_length` and `sparse` are GUDHI's. The matrix may also be one triangle of a
    square, SciPy's condensed vector, or a SciPy sparse matrix in which an absent entry is no edge.

    A simplex gets the product or the lcm (`weighting`) of its `vertex_weights`, which lie in `ring` and are all 1 when
    left out. With `labels` in their place each label gets a prime, and the default weighting is the lcm.

    >>> rips = RipsComplex(points=[[0], [1], [2]], vertex_weights=[1, 2, 1], weighting="lcm")
    >>> rips.diagram().torsion(0)
    array([[1., 2.]])
    """

    def _check(self) -> None:
        if self._sparse is None:
            return
        if self._metric.is_sparse:
            raise ValueError("sparse= thins out a full set of distances; with a sparse matrix leave it out")
        if not self._metric.is_matrix:
            require_scale(self._metric.data, "a sparse Rips complex")
        merged(self._rule, first_copies(self._metric.data), None, "drop one, or leave sparse out")
        if len(PointWeights.of(self._rule, self._count).table) > 1:
            warnings.warn(
                "sparse= approximates the free bars only: it keeps no promise about torsion, which also differs from "
                "run to run. Leave it out and call diagram(), which is exact and lists no full complex",
                stacklevel=3,
            )

    def create_simplex_tree(self, max_dimension: int = 1, *, max_simplices: int = MAX_SIMPLICES) -> WeightedSimplexTree:
        """Build the complex, unless it would have more than `max_simplices` or would not fit the memory.

        >>> RipsComplex(points=[[0], [1], [2], [3]]).create_simplex_tree(max_dimension=2).num_simplices()
        14
        """
        (top, limit), workers = self._shape(max_dimension, max_simplices), Workers()

        def tree() -> Snapshot:
            if self._sparse is not None and top:
                return _sparse_tree(self._thinned(self._metric), top, limit, workers)
            graph = Snapshot(trie=checked_graph(self._metric, self._threshold, top, limit, workers))
            if top > 1:
                graph.tree.expansion(top)
                graph.changed()
            return graph

        return self._tree_of(workers.call(tree), self._threshold)

    def _thinned(self, metric: Metric) -> Any:
        source = {"distance_matrix" if metric.is_matrix else "points": metric.data}
        return gudhi.RipsComplex(**source, max_edge_length=self._threshold, sparse=self._sparse)

    def _primewise(self, weights: PointWeights, full_only: bool) -> Primewise:
        weights = weights.without_zeros()
        metric = self._metric.take(weights.rows)
        if self._sparse is None and not full_only:
            return Primewise(weights, ReducedRips(metric, self._threshold, weights.kind))
        change = "give min_persistence >= 0" if self._sparse is None else "leave sparse out"
        limit = Limit(CELL_BYTES, f"{change}, so that it need not be listed; or lower max_edge_length")
        thinned = cache(lambda: self._thinned(metric))  # it is random, and all answers must be about one complex

        def cells(top: int, workers: Workers) -> Cells:
            if self._sparse is not None:
                return _sparse_tree(thinned(), top, limit, workers).cells(workers)[0]
            graph = checked_graph(
                metric, min(self._threshold, FINITE) if metric.is_matrix else self._threshold, top, limit, workers
            )
            return flag_complex(graph, top, workers).cells(workers)[0]

        return Primewise(weights, Whole(cells))


def _sparse_tree(rips: Any, top: int, limit: Limit, workers: Workers) -> Snapshot:
    limit.check_flags(Snapshot(rips.create_simplex_tree(1)).trie, top, workers)
    return Snapshot(rips.create_simplex_tree(top))
