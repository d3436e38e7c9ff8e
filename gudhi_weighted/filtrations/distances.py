"""Distance matrices in the forms that users have, checked for what GUDHI would let pass."""

from math import comb, inf, isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_floats, first_true
from ..columns import is_frame, to_numpy
from ..errors import FiltrationError
from ..geometry.edges import Edges
from ..networks import stored_entries
from ..phrases import Phrase

_FIVE_DIGITS = 1.01e-4
_FIVE_DECIMALS = 1.01e-5
_ROUNDED = 1e-6  # of the largest distance: the error of 32-bit floats
ROUNDED_ROOT = 1e-3  # and in the root of such a square
_BLOCK = 256  # rows, so that no second matrix is made


def as_distances(matrix: Any) -> NDArray[np.float64] | Edges:
    """A symmetric matrix, or the entries of a sparse one. The lower half counts."""
    if hasattr(matrix, "tocoo"):
        return _entries(matrix)
    square = _as_square(matrix)
    largest = _largest(square)
    diagonal = square.diagonal().copy()
    np.fill_diagonal(square, 0)
    if inf in diagonal and inf in square:  # where it stands for no edge
        diagonal[diagonal == inf] = 0
    _check_diagonal(diagonal, largest)
    _raise_rounded_zeros(square, largest)
    has_lower = _is_filled(square)
    has_upper = _is_filled(square.T)
    if has_upper and not has_lower:
        square = np.ascontiguousarray(square.T)
    _mirror_lower_half(square, largest, check_upper=has_lower and has_upper)
    _refuse_adjacency(square)
    return square


def _check_diagonal(diagonal: NDArray[np.float64], largest: float) -> None:
    """NaN is no entry."""
    if bad := first_true(np.abs(diagonal) > ROUNDED_ROOT * largest):
        raise ValueError(
            f"the matrix has {diagonal[bad]:.4g} on its diagonal in row {bad[0]}, so it holds no distances. Turn "
            "similarities into distances, as 1 - r does with correlations; or, if the rest are distances, set the "
            "diagonal to 0"
        )


def _raise_rounded_zeros(distances: NDArray[np.float64], largest: float) -> None:
    for start in range(0, len(distances), _BLOCK):
        block = distances[start : start + _BLOCK]
        if (is_negative := block < 0).any():
            block[is_negative & (block >= -_ROUNDED * largest)] = 0


def _refuse_adjacency(square: NDArray[np.float64]) -> None:
    """There 0 is no edge. Points at the distance 0 are few, or else have about the same distances to the rest."""
    pairs = comb(len(square), 2)
    zeros = pairs - np.count_nonzero(square) // 2
    if not zeros or not square.any():
        return
    are_many = zeros > min(pairs / 10, len(square) / 4)
    if ((square == 0) | (square == 1)).all() or (are_many and _has_unlike_points_at_zero(square)):
        template = (
            "{} pairs of points are at the distance 0, as in an adjacency matrix, where 0 means no edge. For no edge "
            "give inf, or {as_network}. If they are edges of length 0, store them in a sparse matrix"
        )
        raise ValueError(Phrase(template, f"{zeros:,} of {pairs:,}"))


def _has_unlike_points_at_zero(square: NDArray[np.float64]) -> bool:
    is_positive = (square > 0) & (square < inf)
    typical = square.sum(where=is_positive) / max(np.count_nonzero(is_positive), 1)
    first_zeros = (square == 0).argmax(axis=1)  # on the diagonal at the latest
    return not all(np.allclose(square[row], square[twin], 0, typical / 2) for row, twin in enumerate(first_zeros))


def _mirror_lower_half(square: NDArray[np.float64], largest: float, check_upper: bool) -> None:
    for start in range(0, len(square), _BLOCK):
        stop = start + _BLOCK
        rows = square[start:stop, :stop]
        columns = square[:stop, start:stop].T
        below_diagonal = np.tri(len(rows), rows.shape[1], start, bool)
        mirrored = np.where(below_diagonal, rows, 0)
        mirrored[:, start:] += mirrored[:, start:].T.copy()
        if bad := first_true(~(mirrored >= 0)):
            raise _not_a_distance(start + bad[0], bad[1], mirrored[bad])
        if check_upper:
            bad = first_true(~_agree(rows, columns, largest))
            if bad:
                raise _not_symmetric(start + bad[0], bad[1], rows[bad], columns[bad])
        rows[:] = mirrored
        columns[:] = mirrored


def _as_square(matrix: Any) -> NDArray[np.float64]:
    if is_frame(matrix):
        square = as_floats(matrix, "the distances")
        _require_square(square.shape)
        return square
    rows = to_numpy(matrix, "the distances")
    if _is_lower_triangle(rows):
        lower = np.zeros((len(rows), len(rows)))
        for i, row in enumerate(rows):
            lower[i, : len(row)] = as_floats(row, "the distances")
        return lower
    square = as_floats(rows, "the distances")
    if square.ndim == 1 and _is_number_of_pairs(len(square)):
        from scipy.spatial.distance import squareform

        return np.asarray(squareform(square))
    _require_square(square.shape)
    return square


def _is_lower_triangle(rows: NDArray[Any]) -> bool:
    """With or without its diagonal."""
    if not rows.dtype.hasobject or not rows.ndim or not all(hasattr(row, "__len__") for row in rows):
        return False
    surplus = {len(row) - i for i, row in enumerate(rows)}
    return surplus in ({0}, {1})


def _is_number_of_pairs(count: int) -> bool:
    points = isqrt(2 * count) + 1
    return comb(points, 2) == count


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


def _largest(distances: NDArray[np.float64]) -> float:
    return float(distances.max(initial=0, where=np.isfinite(distances)))


def _agree(there: NDArray[Any], back: NDArray[Any], largest: float) -> NDArray[np.bool_]:
    return np.isclose(there, back, rtol=_FIVE_DIGITS, atol=min(_FIVE_DECIMALS, largest / 1_000))


def _entries(matrix: Any) -> Edges:
    """An entry on either side of the diagonal is an edge, also a stored 0."""
    _require_square(matrix.shape)
    coo = stored_entries(matrix)
    values = as_floats(coo.data, "the distances")
    largest = _largest(values)
    _check_diagonal(coo.diagonal().astype(np.float64), largest)
    _raise_rounded_zeros(values[None], largest)
    off_diagonal = coo.row != coo.col
    rows = coo.row[off_diagonal]
    columns = coo.col[off_diagonal]
    values = values[off_diagonal]
    if bad := first_true(~(values >= 0)):
        raise _not_a_distance(rows[bad], columns[bad], values[bad])

    ends = np.column_stack([np.minimum(rows, columns), np.maximum(rows, columns)]).astype(np.int32)
    order = np.lexsort((rows < columns, ends[:, 1], ends[:, 0]))  # of two halves, the lower comes first
    ends = ends[order]
    values = values[order] + 0.0  # so that there is no −0
    upper = np.flatnonzero((ends[1:] == ends[:-1]).all(axis=1)) + 1
    if bad := first_true(~_agree(values[upper - 1], values[upper], largest)):
        entry = upper[bad]
        raise _not_symmetric(ends[entry, 0], ends[entry, 1], values[entry], values[entry - 1])
    return Edges.of(coo.shape[0], np.delete(ends, upper, axis=0), np.delete(values, upper))


def _not_a_distance(i: int, j: int, value: float) -> FiltrationError:
    return FiltrationError(f"the distance from {min(i, j)} to {max(i, j)} is {value}; it must not be negative or NaN")


def _not_symmetric(i: int, j: int, there: float, back: float) -> ValueError:
    for value in (there, back):
        if not value >= 0:
            return _not_a_distance(i, j, value)
    return ValueError(f"the distance matrix is not symmetric: from {i} to {j} it has {there}, and back {back}")
