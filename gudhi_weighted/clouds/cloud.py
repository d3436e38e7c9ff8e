"""What all kinds of cloud share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from ..complexes.snapshot import Snapshot
from ..complexes.state import State
from ..diagrams.contents import Contents
from ..homology.primewise import Primewise, StandIns
from ..runtime.workers import Workers
from ..weights.labels import label_weights
from ..weights.point_weights import PointWeights, rule_for_points
from ..weights.rules import Rule


class Weighing(NamedTuple):
    """The weights of the points, and the prime of each label if they came from labels."""

    rule: Rule
    labels: dict[Any, int] | None

    @staticmethod
    def of(count: int, vertex_weights: Any, labels: Any, weighting: str, ring: Any) -> "Weighing":
        """Check what a user gave for so many points."""
        if labels is None:
            return Weighing(rule_for_points(count, vertex_weights, weighting, ring), None)
        if vertex_weights is not None:
            raise ValueError("give labels or vertex_weights, not both: each label gets a prime as its weight")
        weights, primes = label_weights(labels)
        if len(weights) != count:
            raise ValueError(f"there are {len(weights)} labels for {count} points; give one for each")
        rule = rule_for_points(count, weights, weighting, ring)
        if not rule.ring.domain.is_ZZ:
            raise ValueError(f"labels get integer primes, so leave ring out; over {ring} give vertex_weights")
        return Weighing(rule, primes)


@dataclass(frozen=True, eq=False)
class Cloud(ABC):
    """Weighted points that span a complex, up to the filtration value `threshold`."""

    rule: Rule
    labels: dict[Any, int] | None
    threshold: float

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of points."""

    @abstractmethod
    def homology_with(self, weights: PointWeights, in_full: bool = False) -> Primewise:
        """The homology of some of the points, with these weights. `in_full` allows no stand-in."""

    def highest_dimension(self, in_full: bool) -> float:
        """A bound on the dimension of a bar over the weights' ring, if the kind of complex sets one."""
        return inf

    def has_finite_torsion(self, dimension: int) -> bool:
        """Whether a torsion bar of this dimension can have a finite length, which a test needs."""
        return True

    @cached_property
    def weights(self) -> PointWeights:
        """Of all points, also those of weight 0."""
        return PointWeights.of(self.rule, self.count)

    @cached_property
    def homology(self) -> Primewise:
        return self.homology_with(self.weights)

    @cached_property
    def stand_ins(self) -> StandIns:
        """For any levels on all the points, under the lcm weighting, whatever their own weights are."""
        weights = self.weights
        if weights.kind == "lcm" and all(weights.table):  # a sparse Rips complex is random, so it is not made again
            return self.homology.stand_ins
        return self.homology_with(replace(weights.unweighted(), kind="lcm")).stand_ins

    @property
    def sites(self) -> PointWeights:
        """The weights of the points that the complex tells apart."""
        return self.homology.weights

    def bars(self, top: int, field: int | None, least: float, workers: Workers) -> Contents:
        """The diagram up to dimension `top`. `field` and `least` are checked already."""
        top = min(top, self.count)
        in_full = least < 0  # a stand-in has other bars of length zero
        homology = self.homology_with(self.weights, in_full) if in_full else self.homology
        contents = homology.bars(field, range(top + 1), least, workers).contents
        highest = min(self.highest_dimension(in_full), self.count - 2)
        if field and not self.rule.ring.characteristic and homology.weights.levels(field).any():
            highest += 1  # modulo a prime, torsion shows one dimension up as well
        return replace(self.named(contents), top=top if top < highest else None)

    def named(self, contents: Contents) -> Contents:
        """Bars of these points, with their labels and threshold."""
        return replace(contents, labels=self.labels, threshold=self.threshold)

    def state(self, snapshot: Snapshot, threshold: float) -> State:
        """What a weighted tree on these points is made of."""
        return State(snapshot, self.rule, labels=self.labels, threshold=threshold)

    def __getstate__(self) -> dict[str, Any]:
        """Without what was computed."""
        return {field.name: getattr(self, field.name) for field in fields(self)}
