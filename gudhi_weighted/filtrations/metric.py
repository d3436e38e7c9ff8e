"""A finite metric space and its edges, which Rips and Čech share. SciPy is imported only once it is needed."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cache
from math import comb, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_points
from ..engine.cells import positions
from ..engine.trie import Trie
from ..geometry.edges import Edges, rows_of
from ..geometry.sizes import Limit
from ..phrases import Phrase
from ..pickling import recorded
from ..runtime import memory
from ..runtime.compiler import COMPILER, Floats, Int32, Table
from ..runtime.workers import Workers
from .distances import as_distances
from .interface import Detail, Detailed, Filtration, Space
from .tree.snapshot import Snapshot

_MARGIN = 1e-7  # a share of a value, which is more than it can be rounded by
_FEW_DIMENSIONS = 10  # beyond them a k-d tree visits most pairs anyway
_SMALLEST = 1e-150  # below it a squared distance underflows
_BLOCK = 2**20  # distances
_FEW_TERMS = 10_000  # in all distances together; SciPy takes longer to import than they to add
_EDGE_BYTES = 48  # while they are sorted
_FOUND_BYTES = 16  # of those, while they are found
_WORTH_ORDERING = 1_000  # points
_APEXES_TRIED = 16
_SAMPLED = 32  # points, whose neighbours tell the number of edges
_PAIRS_PER_EDGE = 40  # from here on a k-d tree is quicker than all distances
_SLACK = 1 + 1e-9  # for distances that another routine has rounded in another way


@recorded("Metric", "data is_matrix")
@dataclass(frozen=True, eq=False)
class Metric:
    data: Any  # an array with a row for each point, or the `Edges` of a sparse matrix
    is_matrix: bool

    @staticmethod
    def of(points: Any, distance_matrix: Any) -> "Metric":
        if _is_given(points) and _is_given(distance_matrix):
            raise ValueError("give points or distance_matrix, not both")
        if _is_given(distance_matrix):
            return Metric(as_distances(distance_matrix), True)
        return Metric(as_points([] if points is None else points), False)

    @property
    def is_sparse(self) -> bool:
        return isinstance(self.data, Edges)

    @property
    def count(self) -> int:
        return int(self.data.vertices if self.is_sparse else len(self.data))

    def take(self, rows: Int32) -> "Metric":
        """Some of the points. Those of a matrix must be in increasing order."""
        if not self.is_matrix:
            return Metric(self.data[rows], False)
        if len(rows) == self.count:
            return self
        if not self.is_sparse:
            return Metric(self.data[np.ix_(rows, rows)], True)
        renamed = Edges(len(rows), positions(rows, self.count)[self.data.ends], self.data.values)
        among_them = renamed.ends.min(axis=1) >= 0
        return Metric(renamed.take(among_them), True)

    def local_order(self) -> Int32:
        """An order in which near points are mostly near, which spares the cache."""
        if self.is_matrix or self.count < _WORTH_ORDERING or self.data.shape[1] > _FEW_DIMENSIONS:
            return np.arange(self.count, dtype=np.int32)
        from scipy.spatial import KDTree

        return np.asarray(KDTree(self.data, balanced_tree=False, compact_nodes=False).indices, np.int32)

    def lengths(self, ends: Table) -> Floats:
        """The distances between pairs of points, summed in the order in which GUDHI sums them."""
        squares = np.zeros(len(ends))
        first, second = np.ascontiguousarray(ends.T)
        for axis in self.data.T:
            squares += np.square(axis.take(first) - axis.take(second))
        return self._without_underflow(ends, np.sqrt(squares, out=squares))

    def _without_underflow(self, ends: Table, lengths: Floats) -> Floats:
        if self.is_matrix:
            return lengths
        tiny = np.flatnonzero(lengths < _SMALLEST)
        steps = self.data[ends[tiny, 0]] - self.data[ends[tiny, 1]]
        magnified = np.sqrt(np.square(np.ldexp(steps, 600)).sum(axis=1))
        lengths[tiny] = np.ldexp(magnified, -600)
        return lengths

    def _block(self, rows: Any, columns: slice = slice(None)) -> NDArray[np.float64]:
        if self.is_matrix:
            return np.asarray(self.data[rows, columns])
        first, second = self.data[rows], self.data[columns]
        if self.count * self.data.size <= _FEW_TERMS:
            squares = sum(np.square(a[:, None] - b) for a, b in zip(first.T, second.T, strict=True))
            return np.asarray(np.sqrt(squares))
        from scipy.spatial.distance import cdist

        return np.asarray(cdist(first, second))

    def cone_radius(self, apexes: Int32) -> float:
        """A value from which one of these points is joined to all others. It need not be the least."""
        if self.is_sparse or not len(apexes):
            return np.inf
        if not self.is_matrix:
            from_centre = np.square(self.data[apexes] - self.data.mean(axis=0)).sum(axis=1)
            apexes = apexes[from_centre.argsort()[:_APEXES_TRIED]]
        least = np.inf
        for start in range(0, len(apexes), self._block_rows):
            farthest = self._block(apexes[start : start + self._block_rows]).max(axis=1)
            least = min(least, farthest.min())
        return _with_slack(least)

    @property
    def _block_rows(self) -> int:
        return max(_BLOCK // max(self.count, 1), 1)

    def expected_edges(self, threshold: float) -> int:
        """Exact for a sparse matrix and without a threshold, and otherwise from the neighbours of some points."""
        if self.is_sparse:
            return int(self.data.values.searchsorted(threshold, "right"))
        if not self.count:
            return 0
        rows = np.random.default_rng(0).integers(self.count, size=min(self.count, _SAMPLED))
        neighbours = sum(int(np.count_nonzero(self._block([row]) <= threshold)) - 1 for row in rows)
        return max(neighbours * self.count // (2 * len(rows)), 0)

    def edges(self, threshold: float, workers: Workers) -> Edges:
        """The pairs within the threshold."""
        expected = self.expected_edges(threshold)
        COMPILER.expect(expected, passes=20)
        if self.is_sparse:
            return self.data.up_to(threshold)
        _require_room_for(expected)
        if self.is_matrix or threshold < 0:
            ends, values = self._pairs_by_blocks(threshold, workers)
        elif self.data.shape[1] <= _FEW_DIMENSIONS and _PAIRS_PER_EDGE * expected < self.count**2:
            ends, values = self._pairs_by_tree(_with_slack(threshold))
        else:
            ends, values = self._pairs_by_blocks(_with_slack(threshold), workers)
        return Edges.of(self.count, ends, values).up_to(threshold)

    def all_edges(self) -> tuple[Edges, Floats]:
        """For few points: the edges, and for each point the value from which it is joined to all others."""
        if self.is_sparse:
            return self.data, np.full(self.count, np.inf)
        block = self._block(slice(None))
        ends, places = _all_pairs(self.count)
        values = block.take(places) + 0.0  # so that there is no −0
        if values.min(initial=1) < _SMALLEST:
            values = self._without_underflow(ends, values)
        order = values.argsort()
        return Edges(self.count, rows_of(ends, order), values.take(order)), np.maximum(block.max(axis=1), 2 * _SMALLEST)

    def _pairs_by_tree(self, reach: float) -> tuple[Table, Floats]:
        from scipy.spatial import KDTree

        ends = KDTree(self.data).query_pairs(reach, output_type="ndarray").astype(np.int32)
        return ends, self.lengths(ends)

    def _pairs_by_blocks(self, reach: float, workers: Workers) -> tuple[Table, Floats]:
        all_ends = [np.empty((0, 2), np.int32)]
        all_values = [np.empty(0)]
        found = 0
        for start in range(0, self.count, self._block_rows):
            block = self._block(slice(start, start + self._block_rows), slice(start, None))
            above_diagonal = ~np.tri(len(block), block.shape[1], 0, bool)
            within = np.flatnonzero((block <= reach) & above_diagonal)
            rows, columns = np.divmod(within.astype(np.int32), np.int32(block.shape[1]))
            ends = np.column_stack([rows, columns]) + np.int32(start)
            values = block.ravel()[within] + 0.0  # so that there is no −0
            all_ends.append(ends)
            all_values.append(self._without_underflow(ends, values))
            found += len(within)
            _require_room_for(found, held=_FOUND_BYTES * found)
            workers.pause()
        return np.concatenate(all_ends), np.concatenate(all_values)

    def require_euclidean(self) -> None:
        if self.is_sparse:
            template = "a Čech complex needs every distance; give the points or a full matrix, or use {complex:rips}"
            raise ValueError(Phrase(template))
        if self.is_matrix and not _is_euclidean(self.data):
            template = "no Euclidean points have these distances, so they have no Čech complex; use {complex:rips}"
            raise ValueError(Phrase(template))


@dataclass(frozen=True, eq=False)
class MetricFiltration(Filtration):
    """A subcomplex of the flag complex of the edges within the threshold."""

    metric: Metric

    @property
    def count(self) -> int:
        return self.metric.count

    @property
    def places(self) -> NDArray[Any] | None:
        if self.metric.is_sparse:
            return None
        data: NDArray[Any] = self.metric.data
        return (data == 0).argmax(axis=1, keepdims=True) if self.metric.is_matrix else data

    @property
    def space(self) -> Space | None:
        return None if self.metric.is_matrix else Space(self.metric.data)

    def take(self, places: Int32) -> Filtration:
        return replace(self, metric=self.metric.take(places))

    def listed_as_needed(self, detail: Detail, remedy: str) -> Detailed:
        """In full, up to a little beyond the last value that is needed: another complex may have rounded that."""
        last = detail.last()
        threshold = min(self.threshold, last * (1 + 2 * _MARGIN))
        return Detailed(replace(self, threshold=threshold, in_full=remedy), detail.k + 1, last * (1 + _MARGIN))

    @abstractmethod
    def full_tree(self, top: int, limit: Limit, workers: Workers) -> Snapshot:
        """All simplices up to the dimension `top`."""

    def check_full_size(self, top: int, max_simplices: int) -> None:
        self.graph(top, Limit(bytes_each=0, remedy="", max_simplices=max_simplices), Workers())

    def graph(self, top: int, limit: Limit, workers: Workers) -> Trie:
        """The edges, if their flag complex up to the dimension `top` is within the limit."""
        if not top:
            limit.check(self.count)
            return Edges(self.count, np.empty((0, 2), np.int32), np.empty(0)).trie()
        if self.threshold == inf and not self.metric.is_sparse:
            limit.check(complete_size(self.count, top))
        graph = self.metric.edges(self.threshold, workers).trie()
        most = limit.check_flags(graph, top, workers)
        COMPILER.expect(most)
        return graph

    def remedy_for_infinite_bars(self) -> str:
        remedy = super().remedy_for_infinite_bars()
        if self.metric.is_matrix:  # which may have no Čech complex
            return remedy
        return Phrase("{} Čech with the lcm weighting has none.", remedy)


def complete_size(count: int, top: int) -> int:
    """The number of all simplices on so many points, up to the dimension `top`."""
    most_vertices = min(top + 1, count)
    return sum(comb(count, vertices) for vertices in range(1, most_vertices + 1))


def _is_euclidean(distances: NDArray[np.float64]) -> bool:
    """Whether the Gram matrix, seen from the first point, has no negative eigenvalue beyond rounding."""
    if not np.isfinite(distances).all():
        return False
    squares = np.square(distances / (distances.max() or 1))
    gram = squares[0] + squares[:, :1] - squares
    eigenvalues = Workers().call(lambda: np.linalg.eigvalsh(gram))
    return bool(eigenvalues[0] >= -1e-6 * eigenvalues[-1])


def require_scale(points: NDArray[np.float64], what: str) -> None:
    """Refuse a cloud that is too small for GUDHI to square its distances."""
    extent = np.ptp(points, axis=0).max() if len(points) else 0
    if 0 < extent < _SMALLEST:
        raise ValueError(
            f"the points lie at the scale {extent:.0e}, where the squares in {what} underflow; scale them up"
        )


def _with_slack(distance: float) -> float:
    return max(distance * _SLACK, 2 * _SMALLEST)


@cache
def _all_pairs(count: int) -> tuple[Table, NDArray[np.intp]]:
    """With the flat index of each in a square."""
    rows, columns = np.triu_indices(count, 1)
    return np.column_stack([rows, columns]).astype(np.int32), rows * count + columns


def _require_room_for(edges: int, held: int = 0) -> None:
    what = f"{memory.count_text(edges, estimated=True)} edges"
    memory.require(edges * _EDGE_BYTES - held, what, Phrase("lower {max_edge_length}, or take fewer points"))


def _is_given(array: Any) -> bool:
    """GUDHI's default for the points is an empty list."""
    if isinstance(array, list | tuple):
        return len(array) > 0
    if isinstance(array, np.ndarray):
        return array.shape[:1] != (0,)
    return array is not None
