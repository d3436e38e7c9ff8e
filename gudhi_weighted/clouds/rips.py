"""Clouds that span a Rips complex."""

import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any

import gudhi

from ..complexes.sizes import Limit
from ..complexes.snapshot import Snapshot
from ..engine.simplices import Simplices
from ..geometry.cliques import flag_complex
from ..homology.persistent import CELL_BYTES
from ..homology.primewise import Primewise
from ..phrases import Phrase
from ..runtime.workers import Workers
from ..standins.flags import FINITE, ReducedRips, Whole, checked_graph
from ..standins.metric import Metric, require_scale
from ..weights.point_weights import PointWeights
from .cloud import Cloud
from .duplicates import first_copies, merged


@dataclass(frozen=True, eq=False)
class RipsCloud(Cloud):
    metric: Metric
    sparse: float | None = None  # GUDHI's approximation

    @property
    def count(self) -> int:
        return self.metric.count

    def check_sparse(self, stacklevel: int) -> None:
        """Refuse what GUDHI cannot thin out, and warn of what that does to torsion."""
        if self.metric.is_sparse:
            raise ValueError("sparse= thins out a full set of distances; with a sparse matrix leave it out")
        if not self.metric.is_matrix:
            require_scale(self.metric.data, "a sparse Rips complex")
        merged(self.rule, first_copies(self.metric.data), None, "drop one, or leave sparse out")
        if len(self.weights.table) > 1:
            warnings.warn(
                "sparse= approximates the free bars only: it keeps no promise about torsion, which also differs from "
                "run to run. Leave it out and call diagram(), which is exact and lists no full complex",
                stacklevel=stacklevel + 1,
            )

    def full_complex(self, top: int, limit: Limit, workers: Workers) -> Snapshot:
        if self.sparse is not None and top:
            return _sparse_tree(self._thinned(self.metric), top, limit, workers)
        graph = Snapshot(trie=checked_graph(self.metric, self.threshold, top, limit, workers))
        if top > 1:
            graph.tree.expansion(top)
            graph.changed()
        return graph

    def homology_with(self, weights: PointWeights, in_full: bool = False) -> Primewise:
        weights = weights.without_zeros()
        metric = self.metric.take(weights.rows)
        if self.sparse is not None:
            return Primewise(weights, self._sparse_complex(metric))
        if in_full:
            return Primewise(weights, self._listed_complex(metric))
        return Primewise(weights, ReducedRips(metric, self.threshold, weights.kind))

    def _sparse_complex(self, metric: Metric) -> Whole:
        limit = _limit_unless("leave sparse out")
        thinned = cache(lambda: self._thinned(metric))  # it is random, and all answers must be about one complex

        def cells(top: int, workers: Workers) -> Simplices:
            return _sparse_tree(thinned(), top, limit, workers).cells(workers)[0]

        return Whole(cells)

    def _listed_complex(self, metric: Metric) -> Whole:
        limit = _limit_unless(Phrase("give {min_persistence} >= 0"))
        threshold = min(self.threshold, FINITE) if metric.is_matrix else self.threshold

        def cells(top: int, workers: Workers) -> Simplices:
            graph = checked_graph(metric, threshold, top, limit, workers)
            return flag_complex(graph, top, workers).cells(workers)[0]

        return Whole(cells)

    def _thinned(self, metric: Metric) -> Any:
        if metric.is_matrix:
            return gudhi.RipsComplex(distance_matrix=metric.data, max_edge_length=self.threshold, sparse=self.sparse)
        return gudhi.RipsComplex(points=metric.data, max_edge_length=self.threshold, sparse=self.sparse)


def _limit_unless(change: str) -> Limit:
    return Limit(CELL_BYTES, Phrase("{}, so that it need not be listed; or lower {max_edge_length}", change))


def _sparse_tree(rips: Any, top: int, limit: Limit, workers: Workers) -> Snapshot:
    graph = Snapshot(rips.create_simplex_tree(1)).trie
    limit.check_flags(graph, top, workers)
    return Snapshot(rips.create_simplex_tree(top))
