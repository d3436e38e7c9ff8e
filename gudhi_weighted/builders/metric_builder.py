"""What the Rips and Čech builders share: GUDHI's arguments for points or distances."""

from abc import abstractmethod
from math import inf
from typing import Any

from numpy.typing import ArrayLike

from ..arguments import as_integer, as_real
from ..clouds.cech import CechCloud
from ..clouds.cloud import Weighing
from ..clouds.rips import RipsCloud
from ..complexes.sizes import TREE_BYTES, Limit
from ..complexes.tree import WeightedSimplexTree, tree_of
from ..runtime.workers import Workers
from ..standins.metric import Metric
from .builder import PRODUCT, Builder, weighed

_NO_TREE = "call diagram() on the builder, which needs no tree, or lower max_edge_length or max_dimension"


class MetricBuilder(Builder):
    _cloud: RipsCloud | CechCloud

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
        metric = Metric.of(points, distance_matrix)
        threshold = as_real(max_edge_length, "max_edge_length")
        if sparse is not None and not 0 < as_real(sparse, "sparse") < inf:
            raise ValueError(f"sparse must be a positive number or None, not {sparse}")
        table = distance_matrix if metric.is_matrix else points
        weighing = weighed(table, metric.count, vertex_weights, labels, weighting, ring)
        self._cloud = self._checked_cloud(weighing, threshold, metric, sparse)

    @abstractmethod
    def _checked_cloud(
        self, weighing: Weighing, threshold: float, metric: Metric, sparse: float | None
    ) -> RipsCloud | CechCloud:
        """The cloud, unless this kind of complex cannot be built from it."""

    def _full_tree(self, max_dimension: int, max_simplices: int) -> WeightedSimplexTree:
        cloud = self._cloud
        limit = Limit(TREE_BYTES, _NO_TREE, as_integer(max_simplices, "max_simplices", 0))
        top = min(as_integer(max_dimension, "max_dimension", 0), cloud.count)
        workers = Workers()
        snapshot = workers.call(lambda: cloud.full_complex(top, limit, workers))
        return tree_of(cloud.state(snapshot, cloud.threshold))
