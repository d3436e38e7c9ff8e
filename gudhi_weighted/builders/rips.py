"""Rips complexes."""

from typing import Any

from ..clouds.cloud import Weighing
from ..clouds.rips import RipsCloud
from ..complexes.sizes import MAX_SIMPLICES
from ..complexes.tree import WeightedSimplexTree
from ..standins.metric import Metric
from .builder import with_own_methods
from .metric_builder import MetricBuilder


@with_own_methods
class RipsComplex(MetricBuilder):
    """GUDHI's Rips complex, with a weight or a label for each point. Filtration values are edge lengths.

    `points`, `distance_matrix`, `max_edge_length` and `sparse` are GUDHI's. The matrix may also be one triangle of a
    square, SciPy's condensed vector, or a SciPy sparse matrix in which an absent entry is no edge.

    A simplex gets the product or the lcm (`weighting`) of its `vertex_weights`, which lie in `ring` and are all 1 when
    left out. With `labels` in their place each label gets a prime, and the default weighting is the lcm.

    >>> rips = RipsComplex(points=[[0], [1], [2]], vertex_weights=[1, 2, 1], weighting="lcm")
    >>> rips.diagram().torsion(0)
    array([[1., 2.]])
    """

    def create_simplex_tree(self, max_dimension: int = 1, *, max_simplices: int = MAX_SIMPLICES) -> WeightedSimplexTree:
        """Build the complex, unless it would have more than `max_simplices` or would not fit the memory.

        >>> RipsComplex(points=[[0], [1], [2], [3]]).create_simplex_tree(max_dimension=2).num_simplices()
        14
        """
        return self._full_tree(max_dimension, max_simplices)

    def _checked_cloud(self, weighing: Weighing, threshold: float, metric: Metric, sparse: float | None) -> RipsCloud:
        if sparse is None:
            return RipsCloud(weighing.rule, weighing.labels, threshold, metric)
        cloud = RipsCloud(weighing.rule, weighing.labels, threshold, metric, float(sparse))
        cloud.check_sparse(stacklevel=3)
        return cloud

    def _former_cloud(self, fields: dict[str, Any]) -> RipsCloud:
        return RipsCloud(
            rule=fields.pop("_rule"),
            labels=fields.pop("_labels", None),
            threshold=fields.pop("_threshold"),
            metric=fields.pop("_metric"),
            sparse=fields.pop("_sparse"),
        )
