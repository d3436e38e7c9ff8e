"""Any kind of filtration by its name, for the command and the transformer."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..algebra.domains import ring_of
from ..arguments import as_points, as_real
from ..phrases import Phrase
from ..weights.labels import Names
from ..weights.point_weights import PointWeights
from .alpha import AlphaFiltration
from .cech import CechFiltration
from .cubical.pixels import Image
from .metric import Metric
from .rips import RipsFiltration
from .weighted import WeightedFiltration

COMPLEXES = ("alpha", "rips", "cech")
LABELS_WITHOUT_WEIGHTING = Phrase(
    "the labels get the product weighting, which gives far more bars than the lcm that CechComplex and the other "
    "builders take for labels; give {weighting:lcm}, or {weighting:product} to keep it"
)


class ComplexOptions(NamedTuple):
    complex: str
    weighting: str
    threshold: float
    merge_duplicates: str | None

    def build(
        self, points: Any, distances: Any, weights: Any, primes: dict[Any, int] | None
    ) -> WeightedFiltration[Any]:
        """From points, an `Image` or distances. `primes` names the weights, or gives them if those are `Names`."""
        threshold = as_real(self.threshold, "threshold")
        if isinstance(points, Image):
            if isinstance(weights, Names):
                given = points.with_labels(weights, primes or {}, self.weighting)
            else:
                given = points.with_weights(weights, self.weighting, ring_of(None))
            return WeightedFiltration(replace(points.filtration, threshold=threshold), given, primes)
        metric = Metric(as_points(points), False) if self.complex == "alpha" else Metric.of(points, distances)
        if isinstance(weights, Names):
            weights.check_count(metric.count)
            given = PointWeights.of_labels(weights, primes or {}, self.weighting)
        else:
            given = PointWeights.of(metric.count, weights, self.weighting, ring_of(None))
        if self.complex == "alpha":
            alpha = AlphaFiltration(threshold, metric.data)
            return WeightedFiltration(alpha, alpha.merged(given, self.merge_duplicates), primes)
        if self.complex == "rips":
            return WeightedFiltration(RipsFiltration(threshold, metric), given, primes)
        metric.require_euclidean()
        return WeightedFiltration(CechFiltration(threshold, metric), given, primes)


def check_complex(kind: str) -> None:
    if kind not in COMPLEXES:
        raise ValueError(f"complex must be 'alpha', 'rips' or 'cech', not {kind!r}")
