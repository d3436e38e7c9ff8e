"""A finite metric space, given by points or by distances, and checked for what GUDHI would let pass."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_floats, as_points, first_true
from ..errors import FiltrationError


@dataclass(frozen=True, eq=False)
class Metric:
    data: NDArray[np.float64]  # a row for each point
    is_matrix: bool

    @staticmethod
    def of(points: Any, distance_matrix: Any) -> "Metric":
        if _is_given(points) and _is_given(distance_matrix):
            raise ValueError("give points or distance_matrix, not both")
        if _is_given(distance_matrix):
            return Metric(_as_distances(distance_matrix), True)
        return Metric(as_points([] if points is None else points), False)

    def for_gudhi(self) -> dict[str, NDArray[np.float64]]:
        return {"distance_matrix" if self.is_matrix else "points": self.data}

    def neighbours(self, threshold: float) -> Iterator[NDArray[np.int32]]:
        """For each point in some order, the later ones within the threshold, by their places in that order."""
        if self.is_matrix:
            for i, row in enumerate(self.data):
                yield np.flatnonzero(row[i + 1 :] <= threshold).astype(np.int32) + np.int32(i + 1)
            return
        widest = int(np.ptp(self.data, axis=0).argmax())
        axes = np.ascontiguousarray(self.data[self.data[:, widest].argsort()].T)
        ends = axes[widest].searchsorted(np.nextafter(axes[widest] + threshold * (1 + 1e-9), np.inf), "right")
        for i, end in enumerate(ends.tolist()):
            squares = np.square(axes[:, i + 1 : end] - axes[:, i, None]).sum(axis=0)
            yield np.flatnonzero(np.sqrt(squares) <= threshold).astype(np.int32) + np.int32(i + 1)

    def squared_distances(self, simplices: NDArray[Any]) -> NDArray[np.float64]:
        """A matrix for each row of point numbers."""
        if self.is_matrix:
            return np.square(self.data[simplices[:, :, None], simplices[:, None, :]])
        points = self.data[simplices]
        return np.asarray(np.square(points[:, :, None] - points[:, None]).sum(axis=3))

    def require_euclidean(self) -> None:
        if not self.is_matrix:
            return
        if np.isfinite(self.data).all():
            squares = np.square(self.data / (self.data.max() or 1))
            eigenvalues = np.linalg.eigvalsh(squares[0] + squares[:, :1] - squares)
            if eigenvalues[0] >= -1e-6 * eigenvalues[-1]:
                return
        raise ValueError("no Euclidean points have these distances, so they have no Čech complex; use RipsComplex")


def _is_given(array: Any) -> bool:
    return array is not None and not (isinstance(array, list | tuple | np.ndarray) and np.shape(array[:1])[:1] == (0,))


def _as_distances(matrix: Any) -> NDArray[np.float64]:
    """A symmetric matrix, from a square one or from the rows of its lower triangle. The diagonal is ignored."""
    if isinstance(matrix, list | tuple) and all(hasattr(row, "__len__") for row in matrix):
        extra = {len(row) - i for i, row in enumerate(matrix)}
        if extra in ({0}, {1}):
            lower = np.zeros((len(matrix), len(matrix)))
            for i, row in enumerate(matrix):
                lower[i, :i] = as_floats(row, "the distances")[:i]
            matrix = lower + lower.T
    square = as_floats(matrix, "the distances")
    if square.ndim != 2 or square.shape[0] != square.shape[1]:
        raise ValueError(
            f"the distance matrix has shape {square.shape}, and is not square; give a square matrix, or the rows of "
            "its lower triangle"
        )
    np.fill_diagonal(square, 0)
    if bad := first_true(~(square >= 0)):
        i, j = bad
        raise FiltrationError(f"the distance from {i} to {j} is {square[i, j]}; it must not be negative or NaN")
    if bad := first_true(~np.isclose(square, square.T, rtol=1e-6, atol=0)):
        i, j = bad
        raise ValueError(
            f"the distance matrix is not symmetric: from {i} to {j} it has {square[i, j]}, and back {square[j, i]}"
        )
    lower = np.tril(square)  # the half that GUDHI reads
    return lower + lower.T
