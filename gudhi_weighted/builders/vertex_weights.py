"""The weights that a builder is given for its points."""

from typing import Any

from ..algebra.domains import ring_of
from ..errors import WeightError
from ..weights.rules import Constant, Rule, vertex_rule
from ..weights.weightings import check_kind, vertex_weighting


def rule_for_points(count: int, vertex_weights: Any, weighting: str, domain: Any) -> Rule:
    """The rule for a complex on the points 0 … count − 1, checked before anything is built."""
    ring = ring_of(domain)
    check_kind(weighting)
    if vertex_weights is None:
        return Constant(ring, ring.one)
    given = vertex_weighting(weighting, vertex_weights)
    if len(given.weights) != count:
        raise WeightError(f"there are {len(given.weights)} vertex weights for {count} points; give one for each point")
    if stray := [vertex for vertex in given.vertices or () if not 0 <= vertex < count]:
        raise WeightError(
            f"there is a weight for vertex {min(stray)}, but the points are numbered from 0 to {count - 1}"
        )
    return vertex_rule(given, ring)
