"""A user's tree as a weighted complex. Its weights need not come from its vertices, and it stands for itself."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ...algebra.ring import Element, Ring
from ...arguments import as_floats
from ...diagrams.contents import Contents
from ...diagrams.diagram import contents_of
from ...engine.cells import Mask, NamedCells
from ...homology.persistent import PersistentHomology
from ...remnants.result import InputFacts
from ...runtime.workers import Workers
from ...sixpack.subsets import ByLabel
from ...weights.point_weights import PointWeights
from ..weighted_complex import InDetail, Wanted, WeightedComplex
from .state import BarRequest, State
from .vertices import from_column, from_mapping, subset_of

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class GivenTree(WeightedComplex):
    """The points are its vertices in increasing order."""

    state: State

    @property
    def ring(self) -> Ring:
        return self.state.ring

    @property
    def label_primes(self) -> dict[Any, int] | None:
        return self.state.labels

    @property
    def threshold(self) -> float:
        return self.state.threshold

    @property
    def dimension(self) -> int:
        return len(self.state.snapshot.trie.last) - 1

    def point_weights(self, workers: Workers) -> PointWeights:
        weights = self.state.weights(workers)
        vertices = weights.cells.points
        codes = weights.codes[0] if weights.codes else vertices
        order = np.argsort(vertices)  # the table keeps the weights that only larger simplices have
        return PointWeights(self.ring, weights.kind or "", weights.table, vertices[order], codes[order])

    def by_point(self, given: Any, argument: str) -> NDArray[np.float64]:
        vertices = self.state.snapshot.trie.vertices
        if isinstance(given, Mapping):
            return as_floats(from_mapping(given, vertices, argument), argument)
        return from_column(np.atleast_1d(as_floats(given, argument)), vertices, argument)

    def on_stand_ins(
        self, work: Callable[[PersistentHomology], _Result], k: int, through: bool, workers: Workers
    ) -> list[_Result]:
        return [work(self.state.homology(workers))]

    def behind(self, order: Element, k: int, through: bool, workers: Workers) -> Iterable[PersistentHomology]:
        return [self.state.homology(workers)]

    def in_detail(self, wanted: Wanted, workers: Workers) -> InDetail:
        return InDetail(self.state.homology(workers))

    def subset(self, subset: Any) -> tuple[ByLabel | Mask, Mask]:
        return subset_of(subset, self.state)

    def cells_with_subset(self, chosen: Mask, top: int, workers: Workers) -> tuple[NamedCells, Mask]:
        cells = self.state.cells(workers)
        return cells, chosen[self.state.snapshot.trie.vertices.searchsorted(cells.points)]

    def highest_dimension(self) -> float:
        return self.dimension

    def facts(self, k: int, has_remnants: bool, workers: Workers) -> InputFacts:
        weights = self.state.homology(workers).weights
        is_reached = weights.cells.count(k + 1) > 0
        return InputFacts(
            owner="the tree",
            is_reached=is_reached,
            has_weights=not all(map(self.ring.is_unit, filter(None, weights.table))),
            weighs_cycles=is_reached and not weights.are_units(k),
            has_zeros=weights.cells.size < self.state.snapshot.trie.size,
        )

    def last_compared(self, max_homology_dimension: int | None, persistence_dim_max: bool) -> int:
        return self.state.dimension - (not persistence_dim_max)

    def compared(self, top: int, workers: Workers) -> Contents:
        return contents_of(self.state.barcode(BarRequest(None, 0, self.state.dimension <= top), workers).diagram)

    def compared_without_weights(self, own: Contents, top: int, workers: Workers) -> Contents:
        return GivenTree(self.state.unweighted()).compared(top, workers)

    def has_only_units(self, workers: Workers) -> bool:
        return all(map(self.ring.is_unit, self.state.weights(workers).table))
