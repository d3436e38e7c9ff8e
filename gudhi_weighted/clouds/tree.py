"""The vertices of a tree as a cloud, so that their weights can be shuffled."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from ..complexes.state import State
from ..complexes.tree import WeightedSimplexTree, state_of, tree_of
from ..engine.free import FreeReduction
from ..errors import WeightError
from ..homology.persistent import SharedReduction
from ..homology.primewise import Primewise
from ..runtime.workers import Workers
from ..standins.fixed import Fixed
from ..weights.cell_weights import CellWeights
from ..weights.point_weights import PointWeights
from ..weights.rules import ByVertex
from .cloud import Cloud

_NEEDS = "a test shuffles the weights of the vertices, so each simplex must have the lcm or the product of its own"


@dataclass(frozen=True, eq=False)
class TreeCloud(Cloud):
    """Its points' rows are the numbers of the vertices, whatever those are."""

    rule: ByVertex
    tree: WeightedSimplexTree  # which nobody else holds

    @staticmethod
    def of(tree: WeightedSimplexTree, workers: Workers) -> "TreeCloud":
        state = state_of(tree)
        if not isinstance(state.rule, ByVertex):
            raise WeightError(
                f"{_NEEDS}; this tree's weighting is: {state.rule}. Give it labels=, lcm_weighting or product_weighting"
            )
        state.ring.require_principal()
        _require_made_from_vertices(state.weights(workers), state.rule.kind)
        return TreeCloud(state.rule, state.labels, state.threshold, tree_of(state.for_reading()))

    @property
    def count(self) -> int:
        return len(self._state.snapshot.trie.vertices)

    @cached_property
    def weights(self) -> PointWeights:
        given = self._state.weights(Workers())
        codes = given.codes[0] if given.codes else np.empty(0, np.int32)
        as_they_enter = PointWeights(self.rule.ring, self.rule.kind, given.table, given.cells.points, codes)
        return as_they_enter.take(np.argsort(as_they_enter.rows))

    def homology_with(self, weights: PointWeights, in_full: bool = False) -> Primewise:
        weights = weights.without_zeros()
        cells = self._state.weights(Workers()).cells
        if len(weights.rows) < self.count:
            is_dropped = np.isin(cells.points, weights.rows, invert=True).astype(np.int32)
            cells = cells.subcomplex([marks == 0 for marks in cells.spread(is_dropped, cells.dimension, add=False)])
        places = weights.rows.searchsorted(cells.points).astype(np.int32)
        cells = replace(cells, points=places)
        free = FreeReduction(cells, weights.ring.characteristic)
        return Primewise(weights, Fixed(cells, SharedReduction(free)))

    def has_finite_torsion(self, dimension: int) -> bool:
        """Torsion is born where a cycle is filled, and dies where a cycle is born one dimension up."""
        shared = self.homology.stand_ins.shared_reduction()
        assert shared is not None
        cofaces = shared.free.cells.count(dimension + 1)
        if not cofaces or self.threshold < inf:
            return cofaces > 0
        workers = Workers()
        deaths = workers.call(lambda: shared.free.deaths(dimension, workers))
        return cofaces > len(deaths)

    @property
    def _state(self) -> State:
        return state_of(self.tree)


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
