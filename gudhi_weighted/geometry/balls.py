"""The diameter of the smallest ball round each simplex. See "Enclosing balls" in docs/algorithm.md."""

import math

import numpy as np

from ..engine.trie import Trie
from ..runtime.compiler import Floats, Kernel, Matrix, Table, helper, slices
from ..runtime.workers import Workers

ROUNDING = 1e-12  # of a value


def enclosing_diameters(
    trie: Trie, faces: list[Table], data: Matrix, is_matrix: bool, workers: Workers
) -> list[Floats]:
    """The values of a trie on the rows of `data`, which are points or distances. Its edges have theirs already."""
    values, rows = trie.values[:2], trie.vertices[:, None]
    for k in range(1, len(trie.last)):
        own_ball = k <= data.shape[1]  # or else the vertices are affinely dependent
        rows = np.column_stack([rows[faces[k][:, k]], trie.last[k]]) if own_ball else rows[:0]
        if k == 1:
            continue
        values.append(np.empty(len(faces[k])))
        squares, system, centre = np.zeros((k + 1, k + 1)), np.zeros((k, k + 1)), np.zeros(k + 1)
        for start, stop in slices(len(faces[k]), k * k * (k + (1 if is_matrix else data.shape[1]))):
            part, value = slice(start, stop), values[k][start:stop]
            _latest_faces(faces[k][part], values[k - 1], value)
            if own_ball:
                _own_balls(rows[part], data, is_matrix, squares, system, centre, value)
            workers.pause()
    return values


@Kernel
def _latest_faces(faces: Table, face_values: Floats, values: Floats) -> None:
    for simplex in range(len(values)):
        value = 0.0
        for i in range(faces.shape[1]):
            value = max(value, face_values[faces[simplex, i]])
        values[simplex] = value


@helper
def _find_centre(squares: Matrix, system: Matrix, centre: Floats) -> bool:
    """Whether the circumcentre lies inside. If so, `centre` has barycentric coordinates that add up to exactly 1."""
    k = len(centre) - 1
    for i in range(k):
        for j in range(i, k):
            system[i, j] = squares[0, i + 1] + squares[0, j + 1] - squares[i + 1, j + 1]
        system[i, k] = squares[0, i + 1]
    for p in range(k):
        if system[p, p] <= 1e-14:  # so flat that the ball is a face's, to within rounding
            return False
        for i in range(p + 1, k):
            factor = system[p, i] / system[p, p]
            for j in range(i, k + 1):
                system[i, j] -= factor * system[p, j]
    centre[0] = 1.0
    for i in range(k - 1, -1, -1):
        total = system[i, k]
        for j in range(i + 1, k):
            total -= system[i, j] * centre[j + 1]
        centre[i + 1] = (total / system[i, i] + 1.0) - 1.0
        centre[0] -= centre[i + 1]
        if centre[i + 1] < 0 or centre[0] < 0:
            return False
    return True


@helper
def _product_error(a: float, b: float) -> float:
    """What rounding takes from a · b, by Dekker's splitting."""
    wide_a, wide_b = 134217729.0 * a, 134217729.0 * b
    high_a, high_b = wide_a - (wide_a - a), wide_b - (wide_b - b)
    low_a, low_b = a - high_a, b - high_b
    return ((high_a * high_b - a * b) + high_a * low_b + low_a * high_b) + low_a * low_b


@helper
def _squared_diameter(squares: Matrix, centre: Floats) -> float:
    """4 Σ λᵢλⱼ dᵢⱼ², in twice the precision. An error in λ counts only squared, so equal balls get equal floats."""
    total = error = 0.0
    for i in range(len(centre)):
        for j in range(i + 1, len(centre)):
            share = centre[i] * centre[j]
            term, before = share * squares[i, j], total
            total += term
            added = total - before
            error += (before - (total - added)) + (term - added)
            error += _product_error(share, squares[i, j]) + _product_error(centre[i], centre[j]) * squares[i, j]
    return 4 * (total + error)


@Kernel
def _own_balls(
    rows: Table, data: Matrix, is_matrix: bool, squares: Matrix, system: Matrix, centre: Floats, values: Floats
) -> None:
    """Raise each value to the diameter of the circumscribed ball, where that is the smallest."""
    size = rows.shape[1]
    for simplex in range(len(values)):
        scale = math.ldexp(1.0, -max(math.frexp(values[simplex])[1], -1000))  # exact, and keeps the squares in range
        for i in range(size):
            for j in range(i + 1, size):
                a, b, total = rows[simplex, i], rows[simplex, j], 0.0
                for axis in range(1 if is_matrix else data.shape[1]):
                    step = scale * (data[a, b] if is_matrix else data[a, axis] - data[b, axis])
                    total += step * step
                squares[i, j] = total
        if _find_centre(squares, system, centre):
            own = math.sqrt(_squared_diameter(squares, centre)) / scale
            if own > values[simplex] * (1 + ROUNDING):  # a right-angled triangle must enter with its hypotenuse
                values[simplex] = own
