"""The diameter of the smallest ball round each simplex. See "Enclosing balls" in docs/algorithm.md."""

import math

import numpy as np

from ..engine.compiler import Floats, Kernel, Matrix, Table, helper
from ..engine.trie import Trie
from ..engine.workers import Workers
from .edges import slices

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
        ordered, table = rows, data
        if k > 2 and own_ball and not is_matrix:  # rounding must not depend on how the points are numbered
            order = np.lexsort(data.T)
            ordered, table = np.sort(np.argsort(order).astype(np.int32)[rows], axis=1), data[order]
        squares, system, centre = np.zeros((k + 1, k + 1)), np.zeros((k + 1, k + 1)), np.zeros(k + 1)
        for start, stop in slices(len(faces[k]), k * k * (k + (1 if is_matrix else data.shape[1]))):
            part, value = slice(start, stop), values[k][start:stop]
            _latest_faces(faces[k][part], values[k - 1], value)
            if own_ball:
                _own_balls(ordered[part], table, is_matrix, squares, system, centre, value)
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
def _round_triangle(a: float, b: float, c: float) -> float:
    """The squared diameter from the squared sides, or 0 unless the triangle is acute."""
    a, b, c = max(a, b, c), max(min(a, b), min(max(a, b), c)), min(a, b, c)
    excess = c - (a - b)
    return 4 * a * b * c / (4 * b * c - excess * excess) if excess > 0 else 0.0


@helper
def _round_simplex(squares: Matrix, system: Matrix, centre: Floats) -> float:
    """The squared diameter from the squared edges, or 0 unless the circumcentre lies inside.

    Elimination without fractions is exact on a lattice, so that equal balls get equal values there.
    """
    k, previous = len(centre) - 1, 1.0
    for i in range(k):
        for j in range(i, k):
            system[i, j] = squares[0, i + 1] + squares[0, j + 1] - squares[i + 1, j + 1]
        system[i, k] = squares[0, i + 1]
    system[k, k] = 0.0
    for p in range(k):
        if system[p, p] <= 1e-14 * previous:
            return 0.0
        for i in range(p + 1, k + 1):
            for j in range(i, k + 1):
                system[i, j] = (system[p, p] * system[i, j] - system[p, i] * system[p, j]) / previous
        previous = system[p, p]
    centre[0] = 1.0
    for i in range(k - 1, -1, -1):
        total = system[i, k]
        for j in range(i + 1, k):
            total -= system[i, j] * centre[j + 1]
        centre[i + 1] = total / system[i, i]
        centre[0] -= centre[i + 1]
        if centre[i + 1] < 0 or centre[0] < 0:
            return 0.0
    bound = 0.0  # for any barycentric coordinates, so a poorly determined centre cannot make it too large
    for i in range(k):
        for j in range(i + 1, k + 1):
            bound += 4 * centre[i] * centre[j] * squares[i, j]
    ratio = -2 * system[k, k] / previous
    return ratio if abs(ratio - bound) <= 1e-14 * bound else bound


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
        if size == 3:
            own = _round_triangle(squares[0, 1], squares[0, 2], squares[1, 2])
        else:
            own = _round_simplex(squares, system, centre)
        own = math.sqrt(own) / scale
        if own > values[simplex] * (1 + ROUNDING):  # a right-angled triangle must enter exactly with its hypotenuse
            values[simplex] = own
