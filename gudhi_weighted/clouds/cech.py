"""Clouds that span a Čech complex."""

from dataclasses import dataclass
from math import inf

from ..complexes.sizes import Limit
from ..complexes.snapshot import Snapshot
from ..homology.primewise import Primewise
from ..runtime.workers import Workers
from ..standins.cech import CechStandIns, full_cech
from ..standins.low_cech import cech_homology
from ..standins.metric import Metric
from ..weights.point_weights import PointWeights
from .cloud import Cloud


@dataclass(frozen=True, eq=False)
class CechCloud(Cloud):
    metric: Metric

    @property
    def count(self) -> int:
        return self.metric.count

    def highest_dimension(self, in_full: bool) -> float:
        """Unions of balls have no homology from the dimension of their space on."""
        weights = self.sites
        is_of_balls = weights.kind == "lcm" or not weights.primes
        if in_full or self.metric.is_matrix or not is_of_balls:
            return inf
        return self.metric.data.shape[1] - 1

    def full_complex(self, top: int, limit: Limit, workers: Workers) -> Snapshot:
        return Snapshot(trie=full_cech(self.metric, self.threshold, top, limit, workers))

    def homology_with(self, weights: PointWeights, in_full: bool = False) -> Primewise:
        weights = weights.without_zeros()
        metric = self.metric.take(weights.rows)
        return cech_homology(weights, CechStandIns(metric, self.threshold, weights.kind, in_full))
