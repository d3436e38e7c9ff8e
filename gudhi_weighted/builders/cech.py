"""Čech complexes."""

from typing import Any

from ..clouds.cech import CechCloud
from ..clouds.cloud import Weighing
from ..complexes.sizes import MAX_SIMPLICES
from ..complexes.tree import WeightedSimplexTree
from ..standins.metric import Metric
from .builder import with_own_methods
from .metric_builder import MetricBuilder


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

    def _checked_cloud(self, weighing: Weighing, threshold: float, metric: Metric, sparse: float | None) -> CechCloud:
        if sparse is not None:
            raise ValueError("there is no sparse Čech complex; leave sparse out, and set max_edge_length")
        metric.require_euclidean()
        return CechCloud(weighing.rule, weighing.labels, threshold, metric)

    def _former_cloud(self, fields: dict[str, Any]) -> CechCloud:
        del fields["_sparse"]
        return CechCloud(
            rule=fields.pop("_rule"),
            labels=fields.pop("_labels", None),
            threshold=fields.pop("_threshold"),
            metric=fields.pop("_metric"),
        )
