"""Rips and Čech complexes."""

from abc import ABC, abstractmethod
from math import inf
from typing import Any

import gudhi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arguments import as_integer, as_real
from ..complexes.snapshot import Snapshot
from ..complexes.state import State
from ..complexes.tree import WeightedSimplexTree, tree_of
from ..engine.cells import Cells
from ..engine.workers import Workers
from .balls import enclosing_diameters
from .duplicates import first_copies, merged
from .limits import MAX_SIMPLICES, check_size
from .metric import Metric
from .vertex_weights import rule_for_points


class _FlagBuilder(ABC):
    def __init__(
        self,
        *,
        points: ArrayLike | None = None,
        distance_matrix: ArrayLike | None = None,
        max_edge_length: float = inf,
        sparse: float | None = None,
        vertex_weights: Any = None,
        weighting: str = "product",
        ring: Any = None,
    ) -> None:
        self._metric = Metric.of(points, distance_matrix)
        self._threshold = as_real(max_edge_length, "max_edge_length")
        self._sparse = None if sparse is None else as_real(sparse, "sparse")
        if self._sparse is not None and not 0 < self._sparse < inf:
            raise ValueError(f"sparse must be a positive number or None, not {sparse}")
        self._rule = rule_for_points(len(self._metric.data), vertex_weights, weighting, ring)
        self._check()

    @abstractmethod
    def _check(self) -> None:
        """Refuse what this kind of complex cannot be built from."""

    def _rips(self, max_dimension: int, max_simplices: int) -> Snapshot:
        count, threshold = len(self._metric.data), self._threshold
        top = min(as_integer(max_dimension, "max_dimension", 0), count)
        limit = min(as_integer(max_simplices, "max_simplices", 0), 2**62)
        if not count:
            return Snapshot(gudhi.SimplexTree())
        if self._sparse is None:
            check_size(count, None if threshold == inf else lambda: self._metric.neighbours(threshold), top, limit)
        # GUDHI keeps the edges even in dimension 0.
        rips = gudhi.RipsComplex(
            **self._metric.for_gudhi(), max_edge_length=threshold if top else -1, sparse=self._sparse
        )
        if self._sparse is not None:
            _check_graph(Snapshot(rips.create_simplex_tree(1)), top, limit)
        return Snapshot(rips.create_simplex_tree(top))


def _check_graph(graph: Snapshot, top: int, limit: int) -> None:
    trie, vertices = graph.trie, graph.trie.vertices
    if len(trie.last) > 1:
        later: list[NDArray[Any]] = np.split(vertices.searchsorted(trie.last[1]), trie.starts[1][1:-1])
        check_size(len(vertices), lambda: later, top, limit)


class RipsComplex(_FlagBuilder):
    """GUDHI's Rips complex, with a weight for each point. Filtration values are edge lengths.

    `points`, `distance_matrix`, `max_edge_length` and `sparse` are GUDHI's. A simplex gets the product or the lcm
    (`weighting`) of its `vertex_weights`, which lie in `ring` and are all 1 when left out.

    >>> rips = RipsComplex(points=[[0], [1], [2]], vertex_weights=[1, 2, 1], weighting="lcm")
    >>> rips.create_simplex_tree(max_dimension=1).diagram().torsion(0)
    array([[1., 2.]])
    """

    def _check(self) -> None:
        if self._sparse is not None:
            merged(self._rule, first_copies(self._metric.data), None, "drop one, or leave sparse out")

    def create_simplex_tree(self, max_dimension: int = 1, *, max_simplices: int = MAX_SIMPLICES) -> WeightedSimplexTree:
        """Build the complex, unless it would have more than `max_simplices`.

        >>> RipsComplex(points=np.eye(4)).create_simplex_tree(max_dimension=2).num_simplices()
        14
        """
        return tree_of(State(self._rips(max_dimension, max_simplices), self._rule))


class CechComplex(_FlagBuilder):
    """The full Čech complex, filtered by the diameter of the smallest enclosing ball. It agrees with Rips on edges.

    The arguments are those of `RipsComplex`. `max_edge_length` bounds the diameter, a `distance_matrix` must be
    Euclidean, and there is no `sparse` version.

    >>> cech = CechComplex(points=[[0, 0], [8, 0], [4, 8]], vertex_weights=[1, 1, 2])
    >>> cech.create_simplex_tree(max_dimension=2).filtration([0, 1, 2])
    10.0
    """

    def _check(self) -> None:
        if self._sparse is not None:
            raise ValueError("there is no sparse Čech complex; leave sparse out, and set max_edge_length")
        self._metric.require_euclidean()

    def create_simplex_tree(self, max_dimension: int = 1, *, max_simplices: int = MAX_SIMPLICES) -> WeightedSimplexTree:
        """Build the complex, unless the Rips complex that holds it would have more than `max_simplices`.

        >>> CechComplex(points=np.eye(3), max_edge_length=1.5).create_simplex_tree(max_dimension=2).dimension()
        1
        """
        rips, _ = self._rips(max_dimension, max_simplices).cells(Workers())
        values = enclosing_diameters(rips, self._metric)
        kept = [(value <= self._threshold) | (k == 0) for k, value in enumerate(values)]
        return tree_of(State(Snapshot.of_cells(Cells(values, rips.faces, rips.last, rips.labels), kept), self._rule))
