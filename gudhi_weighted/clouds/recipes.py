"""One way to make any kind of cloud by its name, for the command and the transformer."""

from typing import Any, NamedTuple

from ..arguments import as_points, as_real
from ..complexes.sizes import Limit
from ..runtime.workers import Workers
from ..standins.flags import checked_graph
from ..standins.metric import Metric
from ..weights.point_weights import rule_for_points
from .alpha import AlphaCloud
from .cech import CechCloud
from .cloud import Cloud, Weighing
from .rips import RipsCloud

COMPLEXES = ("alpha", "rips", "cech")


class Recipe(NamedTuple):
    complex: str
    weighting: str
    threshold: float
    merge_duplicates: str | None

    def cloud(self, points: Any, distances: Any, weights: Any, primes: dict[Any, int] | None) -> Cloud:
        """From points or from distances. `primes` names the weights."""
        threshold = as_real(self.threshold, "threshold")
        if self.complex == "alpha":
            points = as_points(points)
            weighing = Weighing(rule_for_points(len(points), weights, self.weighting, None), primes)
            return AlphaCloud.of(weighing, points, self.merge_duplicates, threshold=threshold)
        metric = Metric.of(points, distances)
        rule = rule_for_points(metric.count, weights, self.weighting, None)
        if self.complex == "rips":
            return RipsCloud(rule, primes, threshold, metric)
        metric.require_euclidean()
        return CechCloud(rule, primes, threshold, metric)


def check_complex(kind: str) -> None:
    if kind not in COMPLEXES:
        raise ValueError(f"complex must be 'alpha', 'rips' or 'cech', not {kind!r}")


def check_full_size(cloud: Cloud, top: int, max_simplices: int) -> None:
    """Refuse a Rips or Čech complex that would have more simplices up to dimension `top`, if it were listed."""
    if isinstance(cloud, RipsCloud | CechCloud):
        limit = Limit(bytes_each=0, remedy="", max_simplices=max_simplices)
        checked_graph(cloud.metric, cloud.threshold, top, limit, Workers())
