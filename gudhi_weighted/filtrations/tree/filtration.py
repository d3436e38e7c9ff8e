"""A given tree as a filtration on its vertices, so that their weights can be shuffled."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from ...algebra.ring import Ring
from ...engine.cells import positions
from ...engine.free import FreeReduction
from ...engine.simplices import Simplices
from ...errors import WeightError
from ...homology.persistent import SharedReduction
from ...pickling import recorded
from ...runtime.compiler import Floats, Int32, Table
from ...runtime.workers import Workers
from ...weights.cell_weights import CellWeights
from ...weights.labels import as_names
from ...weights.point_weights import PointWeights
from ...weights.rules import ByVertex
from ..interface import Batch, Filtration, Plan
from ..weighted import WeightedFiltration
from .state import State
from .vertices import from_column, from_mapping

_SMALL = 5_000  # simplices, up to which a complex shares its pass with others
_NEEDS = "a test shuffles the weights of the vertices, so each simplex must have the lcm or the product of its own"


@recorded("TreeFiltration", "threshold values faces vertices")
@dataclass(frozen=True, eq=False)
class TreeFiltration(Filtration):
    """The points are the tree's vertices, in increasing order. It stands for itself under any weights."""

    values: list[Floats]
    faces: list[Table]
    vertices: Int32  # as the tree numbers them, in the order of the filtration

    owner = "the tree"

    @property
    def count(self) -> int:
        return len(self.vertices)

    @cached_property
    def _simplices(self) -> Simplices:
        return Simplices.of(self.values, self.faces, positions(np.argsort(self.vertices), self.count))

    def take(self, places: Int32) -> Filtration:
        cells = self._simplices
        is_dropped = np.isin(cells.points, places, invert=True)
        levels = cells.spread(is_dropped.astype(np.int32), cells.dimension, add=False)
        kept = cells.subcomplex([level == 0 for level in levels])
        return replace(self, values=kept.values, faces=kept.faces, vertices=self.vertices[~is_dropped])

    def plan(self, weights: PointWeights, levels: list[Int32], top: int, workers: Workers) -> Plan:
        return Plan.always(self._simplices, self._reduction(weights.ring))

    def batch(self, weights: PointWeights, top: int) -> Batch | None:
        size = sum(map(len, self.values))
        return Batch(None, size) if size <= _SMALL else None

    def _reduction(self, ring: Ring) -> SharedReduction:
        modulus = ring.characteristic
        if modulus not in self._reductions:
            self._reductions[modulus] = SharedReduction(FreeReduction(self._simplices, modulus))
        return self._reductions[modulus]

    @cached_property
    def _reductions(self) -> dict[int, SharedReduction]:
        return {}

    def strata(self, given: Any) -> Int32:
        vertices = np.sort(self.vertices)
        if isinstance(given, Mapping):
            return as_names(from_mapping(given, vertices, "strata"), "strata", "stratum").codes
        return from_column(as_names(given, "strata", "stratum").codes, vertices, "strata")

    def futility(self, dimension: int, ring: Ring) -> str:
        """Torsion is born where a cycle is filled, and dies where a cycle is born one dimension up."""
        free = self._reduction(ring).free
        cofaces = free.cells.count(dimension + 1)
        workers = Workers()
        if cofaces and (self.threshold < inf or cofaces > len(workers.call(lambda: free.deaths(dimension, workers)))):
            return ""
        return (
            f"in dimension {dimension} this tree can have no torsion bar that ends, also in each shuffle, so the test "
            f"can tell nothing: it has no cycle of dimension {dimension + 1}. Expand a graph first, and for points in "
            "the plane or in space use CechComplex"
        )

    def remedy_for_infinite_bars(self) -> str:
        return "Cut the tree off with prune_above_filtration(), below its last value, and they count up to there."


def weighted_by_vertices(state: State) -> WeightedFiltration[TreeFiltration]:
    """Later edits of the tree leave it alone. Its weights' rows are the numbers of the vertices."""
    if not isinstance(state.rule, ByVertex):
        raise WeightError(
            f"{_NEEDS}; this tree's weighting is: {state.rule}. Give it labels=, lcm_weighting or product_weighting"
        )
    state.ring.require_principal()
    given = state.weights(Workers())
    _require_made_from_vertices(given, state.rule.kind)
    cells = given.cells
    codes = given.codes[0] if given.codes else np.empty(0, np.int32)
    as_they_enter = PointWeights(state.ring, state.rule.kind, given.table, cells.points, codes)
    faces = list(map(cells.table, range(cells.dimension + 1)))
    filtration = TreeFiltration(state.threshold, cells.values, faces, cells.points)
    return WeightedFiltration(filtration, as_they_enter.take(np.argsort(cells.points)), state.labels)


def _require_made_from_vertices(weights: CellWeights, kind: str) -> None:
    """Weights that were assigned over the rule may still follow it, as those of a vertex that came later do."""
    if weights.kind or not weights.cells.size:
        return
    derived = replace(weights, codes=weights.codes[:1], kind=kind).multiplied_out()
    for k, (own, expected) in enumerate(zip(weights.codes, derived.codes, strict=True)):
        differing = np.flatnonzero(own != expected)
        if len(differing):
            raise WeightError(
                f"{_NEEDS}; but after assign_weight or insert, the weight {weights.describe(k, differing[:1])} is not "
                f"their {kind}. Give the tree its weights or labels anew"
            )
