"""Distance matrices in the forms that users have, checked for what GUDHI would let pass."""

from math import comb, isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_floats, first_true
from ..errors import FiltrationError
from ..geometry.edges import Edges

_FIVE_DIGITS = 1.01e-4
_FIVE_DECIMALS = 1.01e-5
_BLOCK = 256  # rows, so that no second matrix is made


def as_distances(matrix: Any) -> NDArray[np.float64] | Edges:
    """A symmetric matrix, or the entries of a sparse one. The diagonal is ignored, and the lower half counts."""
    if hasattr(matrix, "tocoo"):
        return _entries(matrix.tocoo())
    square = _as_square(matrix)
    np.fill_diagonal(square, 0)
    lower, upper = _is_filled(square), _is_filled(square.T)
    if upper and not lower:
        square = np.ascontiguousarray(square.T)
    largest = square.max(initial=0, where=np.isfinite(square))
    for start in range(0, len(square), _BLOCK):
        stop = start + _BLOCK
        rows, columns = square[start:stop, :stop], square[:stop, start:stop].T
        mirrored = np.where(np.tri(len(rows), rows.shape[1], start, bool), rows, 0)
        mirrored[:, start:] += mirrored[:, start:].T.copy()
        if bad := first_true(~(mirrored >= 0)):
            raise _not_a_distance(start + bad[0], bad[1], mirrored[bad])
        if lower and upper and (bad := first_true(~_agree(rows, columns, largest))):
            raise _not_symmetric(start + bad[0], bad[1], rows[bad], columns[bad])
        rows[:], columns[:] = mirrored, mirrored
    return square


def _as_square(matrix: Any) -> NDArray[np.float64]:
    is_ragged = isinstance(matrix, list | tuple) or (getattr(matrix, "dtype", None) == np.dtype(object))
    if is_ragged and all(hasattr(row, "__len__") for row in matrix):
        extra = {len(row) - i for i, row in enumerate(matrix)}
        if extra in ({0}, {1}):
            lower = np.zeros((len(matrix), len(matrix)))
            for i, row in enumerate(matrix):
                lower[i, :i] = as_floats(row, "the distances")[:i]
            return lower
    square = as_floats(matrix, "the distances")
    if square.ndim == 1 and comb(isqrt(2 * len(square)) + 1, 2) == len(square):
        from scipy.spatial.distance import squareform

        return np.asarray(squareform(square))
    _require_square(square.shape)
    return square


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"the distance matrix has shape {shape}, and is not square; give a square matrix, the rows of its lower "
            "triangle, or SciPy's condensed vector of n(n - 1)/2 distances"
        )


def _is_filled(square: NDArray[np.float64]) -> bool:
    """Whether the lower triangle holds anything but zeros alone or NaNs alone."""
    rows = [row[:i] for i, row in enumerate(square)]
    return any(row.any() for row in rows) and not all(np.isnan(row).all() for row in rows)


def _agree(there: NDArray[Any], back: NDArray[Any], largest: float) -> NDArray[np.bool_]:
    return np.isclose(there, back, rtol=_FIVE_DIGITS, atol=min(_FIVE_DECIMALS, largest / 1_000))


def _entries(coo: Any) -> Edges:
    """An entry on either side of the diagonal is an edge, also a stored 0."""
    _require_square(coo.shape)
    off = coo.row != coo.col
    rows, columns, values = coo.row[off], coo.col[off], as_floats(coo.data[off], "the distances")
    if bad := first_true(~(values >= 0)):
        raise _not_a_distance(rows[bad], columns[bad], values[bad])
    ends = np.column_stack([np.minimum(rows, columns), np.maximum(rows, columns)]).astype(np.int32)
    order = np.lexsort((rows < columns, ends[:, 1], ends[:, 0]))
    ends, values = ends[order], values[order]
    again = np.flatnonzero((ends[1:] == ends[:-1]).all(axis=1)) + 1
    if bad := first_true(~_agree(values[again - 1], values[again], values.max(initial=0, where=np.isfinite(values)))):
        i, j = ends[again[bad]]
        raise _not_symmetric(i, j, values[again[bad]], values[again[bad] - 1])
    return Edges.of(coo.shape[0], np.delete(ends, again, axis=0), np.delete(values, again) + 0.0)


def _not_a_distance(i: int, j: int, value: float) -> FiltrationError:
    return FiltrationError(f"the distance from {min(i, j)} to {max(i, j)} is {value}; it must not be negative or NaN")


def _not_symmetric(i: int, j: int, there: float, back: float) -> ValueError:
    if not there >= 0 or not back >= 0:
        return _not_a_distance(i, j, back if there >= 0 else there)
    return ValueError(f"the distance matrix is not symmetric: from {i} to {j} it has {there}, and back {back}")
