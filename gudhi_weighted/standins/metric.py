"""A finite metric space, given by points or by distances, and its edges. SciPy is imported only once it is needed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_points
from ..engine.cells import positions
from ..geometry.edges import Edges
from ..runtime import memory
from ..runtime.compiler import COMPILER, Floats, Int32, Table
from ..runtime.workers import Workers
from .distances import as_distances

_FEW_DIMENSIONS = 10  # beyond them a k-d tree visits most pairs anyway
_SMALLEST = 1e-150  # below it a squared distance underflows
_BLOCK = 2**20  # distances
_EDGE_BYTES = 48  # while they are sorted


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
        return Metric(renamed.take(renamed.ends.min(axis=1) >= 0), True)

    def local_order(self) -> Int32:
        """An order in which near points are mostly near, which spares the cache."""
        if self.is_matrix or self.count < 1_000 or self.data.shape[1] > _FEW_DIMENSIONS:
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
        if not self.is_matrix and len(tiny := np.flatnonzero(lengths < _SMALLEST)):
            steps = np.ldexp(self.data[ends[tiny, 0]] - self.data[ends[tiny, 1]], 600)
            lengths[tiny] = np.ldexp(np.sqrt(np.square(steps).sum(axis=1)), -600)
        return lengths

    def _block(self, rows: Any, columns: slice = slice(None)) -> NDArray[np.float64]:
        if self.is_matrix:
            return np.asarray(self.data[rows, columns])
        from scipy.spatial.distance import cdist

        return np.asarray(cdist(self.data[rows], self.data[columns]))

    def cone_radius(self, apexes: Int32) -> float:
        """A value from which one of these points is joined to all others. It need not be the least."""
        if self.is_sparse or not len(apexes):
            return np.inf
        if not self.is_matrix:
            central = np.square(self.data[apexes] - self.data.mean(axis=0)).sum(axis=1).argsort()
            apexes = apexes[central[:16]]
        parts = np.array_split(apexes, min(len(apexes) * self.count // _BLOCK + 1, len(apexes)))
        return max(min(self._block(part).max(axis=1).min() for part in parts) * (1 + 1e-9), 2 * _SMALLEST)

    def expected_edges(self, threshold: float) -> int:
        """Exact for a sparse matrix and without a threshold, and otherwise from the neighbours of some points."""
        if self.is_sparse:
            return int(self.data.values.searchsorted(threshold, "right"))
        rows = np.random.default_rng(0).integers(self.count, size=min(self.count, 32))
        degrees = [np.count_nonzero(self._block([row]) <= threshold) - 1 for row in rows]
        return max(int(sum(degrees)) * self.count // max(2 * len(rows), 1), 0)

    def edges(self, threshold: float, workers: Workers) -> Edges:
        """The pairs within the threshold."""
        count, expected = self.count, self.expected_edges(threshold)
        COMPILER.expect(expected, passes=20)
        if self.is_sparse:
            return Edges(count, self.data.ends[:expected], self.data.values[:expected])
        _require_room(expected)
        reach = threshold if self.is_matrix or threshold < 0 else max(threshold * (1 + 1e-9), 2 * _SMALLEST)
        if not self.is_matrix and self.data.shape[1] <= _FEW_DIMENSIONS and reach > 0 and 40 * expected < count**2:
            from scipy.spatial import KDTree

            ends = KDTree(self.data).query_pairs(reach, output_type="ndarray").astype(np.int32)
            values = self.lengths(ends)
        else:
            ends, values = self._pairs_by_blocks(reach, workers)
        edges = Edges.of(count, ends, values)
        within = edges.values.searchsorted(threshold, "right")
        return Edges(count, edges.ends[:within], edges.values[:within])

    def _pairs_by_blocks(self, reach: float, workers: Workers) -> tuple[Table, Floats]:
        ends, values, found = [np.empty((0, 2), np.int32)], [np.empty(0)], 0
        step = max(_BLOCK // max(self.count, 1), 1)
        for start in range(0, self.count, step):
            block = self._block(slice(start, start + step), slice(start, None))
            within = np.flatnonzero((block <= reach) & ~np.tri(len(block), block.shape[1], 0, bool))
            ends.append(np.column_stack(np.divmod(within.astype(np.int32), np.int32(block.shape[1]))) + np.int32(start))
            values.append(self._without_underflow(ends[-1], block.ravel()[within] + 0.0))
            _require_room(found := found + len(within), held=16 * found)
            workers.pause()
        return np.concatenate(ends), np.concatenate(values)

    def require_euclidean(self) -> None:
        if not self.is_matrix:
            return
        if self.is_sparse:
            raise ValueError(
                "a Čech complex needs every distance; give the points or a full matrix, or use RipsComplex"
            )
        if np.isfinite(self.data).all():
            squares = np.square(self.data / (self.data.max() or 1))
            eigenvalues = Workers().call(lambda: np.linalg.eigvalsh(squares[0] + squares[:, :1] - squares))
            if eigenvalues[0] >= -1e-6 * eigenvalues[-1]:
                return
        raise ValueError("no Euclidean points have these distances, so they have no Čech complex; use RipsComplex")


def require_scale(points: NDArray[np.float64], what: str) -> None:
    """Refuse a cloud that is too small for GUDHI to square its distances."""
    if len(points) and 0 < (extent := np.ptp(points, axis=0).max()) < _SMALLEST:
        raise ValueError(
            f"the points lie at the scale {extent:.0e}, where the squares in {what} underflow; scale them up"
        )


def _require_room(edges: int, held: int = 0) -> None:
    memory.require(
        edges * _EDGE_BYTES - held,
        f"{memory.count_text(edges, estimated=True)} edges",
        "lower max_edge_length, or take fewer points",
    )


def _is_given(array: Any) -> bool:
    return array is not None and not (isinstance(array, list | tuple | np.ndarray) and np.shape(array[:1])[:1] == (0,))
