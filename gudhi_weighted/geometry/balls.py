"""The diameter of the smallest ball round each simplex. See "Enclosing balls" in docs/algorithm.md."""

import math
from typing import NamedTuple

import numpy as np

from ..engine.trie import Trie
from ..runtime.compiler import Floats, Int32, Kernel, Matrix, Table, helper, outlined_helper, slices
from ..runtime.workers import Workers

ROUNDING = 1e-12  # of a value
MOST_NOISE = 1e-8  # of a birth
_NOISY_PLACES = 8  # units in the last place of the largest coordinate
_FLAT = 1e-14  # a lower pivot, on a simplex of about the size 1, means that its ball is a face's to within rounding
_SPLITTER = 2.0**27 + 1  # splits a float into two halves whose products are exact
_LEAST_EXPONENT = -1000  # whose opposite is still a float's
_SMALLEST = 1e-150  # below it a squared distance underflows
_MAGNIFIER = 2.0**600


class Ball(NamedTuple):
    """Room for the work on one simplex."""

    squares: Matrix  # of the distances between its vertices, above the diagonal
    system: Matrix  # the symmetric equations for its centre, from the diagonal on, with their right side last
    centre: Floats  # barycentric coordinates

    @staticmethod
    def of(size: int) -> "Ball":
        """For at most so many vertices."""
        return Ball(np.zeros((size, size)), np.zeros((size, size)), np.zeros(size))


def noise_of(points: Matrix) -> float:
    """Far from the origin the coordinates themselves are rounded, and a grid of them is not quite one."""
    return float(_NOISY_PLACES * np.spacing(np.abs(points).max(initial=0)))


def enclosing_diameters(
    trie: Trie, faces: list[Table], data: Matrix, is_matrix: bool, workers: Workers
) -> list[Floats]:
    """The values of a trie on the rows of `data`, which are points or distances. Its edges have theirs already."""
    values = trie.values[:2]
    steps_per_distance = 1 if is_matrix else data.shape[1]
    vertices = trie.vertices[:, None]  # a row for each simplex of the dimension at hand
    for k in range(1, len(trie.last)):
        may_have_own_ball = k <= data.shape[1]  # or else the vertices are affinely dependent
        if may_have_own_ball:
            parents = faces[k][:, k]
            vertices = np.column_stack([vertices[parents], trie.last[k]])
        if k == 1:
            continue
        values.append(np.empty(len(faces[k])))
        ball = Ball.of(k + 1)
        for start, stop in slices(len(faces[k]), cost=k * k * (k + steps_per_distance)):
            part = values[k][start:stop]
            _latest_faces(faces[k][start:stop], values[k - 1], part)
            if may_have_own_ball:
                _own_balls(vertices[start:stop], data, is_matrix, ball, part)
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
def _find_centre(ball: Ball, size: int) -> bool:
    """Whether the circumcentre lies inside. If so, `centre` has barycentric coordinates that add up to exactly 1."""
    squares, system, centre = ball
    k = size - 1
    for i in range(k):
        for j in range(i, k):
            system[i, j] = squares[0, i + 1] + squares[0, j + 1] - squares[i + 1, j + 1]
        system[i, k] = squares[0, i + 1]

    for p in range(k):  # Gaussian elimination
        if system[p, p] <= _FLAT:
            return False
        for i in range(p + 1, k):
            factor = system[p, i] / system[p, p]
            for j in range(i, k + 1):
                system[i, j] -= factor * system[p, j]

    centre[0] = 1.0
    for i in range(k - 1, -1, -1):  # back-substitution
        total = system[i, k]
        for j in range(i + 1, k):
            total -= system[i, j] * centre[j + 1]
        centre[i + 1] = (total / system[i, i] + 1.0) - 1.0  # rounded so that the next line is exact
        centre[0] -= centre[i + 1]
        if centre[i + 1] < 0 or centre[0] < 0:
            return False
    return True


@helper
def _halves(a: float) -> tuple[float, float]:
    """Dekker's splitting: the high and the low bits of a."""
    wide = _SPLITTER * a
    high = wide - (wide - a)
    return high, a - high


@helper
def _product_error(a: float, b: float) -> float:
    """What rounding takes from a · b."""
    high_a, low_a = _halves(a)
    high_b, low_b = _halves(b)
    return ((high_a * high_b - a * b) + high_a * low_b + low_a * high_b) + low_a * low_b


@helper
def _sum_error(a: float, b: float) -> float:
    """What rounding takes from a + b."""
    total = a + b
    added = total - a
    return (a - (total - added)) + (b - added)


@helper
def _squared_diameter(squares: Matrix, centre: Floats, size: int) -> float:
    """4 Σ λᵢλⱼ dᵢⱼ², in twice the precision. An error in λ counts only squared, so equal balls get equal floats."""
    total = 0.0
    error = 0.0
    for i in range(size):
        for j in range(i + 1, size):
            share = centre[i] * centre[j]
            term = share * squares[i, j]
            error += _sum_error(total, term)
            error += _product_error(share, squares[i, j]) + _product_error(centre[i], centre[j]) * squares[i, j]
            total += term
    return 4 * (total + error)


@helper
def _squared_distance(points: Matrix, a: int, b: int, scale: float) -> float:
    total = 0.0
    for axis in range(points.shape[1]):
        step = scale * (points[a, axis] - points[b, axis])
        total += step * step
    return total


@helper
def _scale_for(value: float) -> float:
    """A power of two, so that it rounds nothing, which keeps the squares of such distances in range."""
    _, exponent = math.frexp(value)
    return math.ldexp(1.0, -max(exponent, _LEAST_EXPONENT))


@outlined_helper
def _raised(latest: float, scale: float, size: int, ball: Ball) -> float:
    """The value of the latest face, or the diameter of the circumscribed ball where that is the smallest."""
    if not _find_centre(ball, size):
        return latest
    own = math.sqrt(_squared_diameter(ball.squares, ball.centre, size)) / scale
    return own if own > latest * (1 + ROUNDING) else latest  # a right-angled triangle must enter with its hypotenuse


@outlined_helper
def smallest_diameter(points: Matrix, vertices: Int32, size: int, latest: float, ball: Ball) -> float:
    """For the first `size` vertices, given the value of their latest face."""
    scale = _scale_for(latest)
    for i in range(size):
        for j in range(i + 1, size):
            ball.squares[i, j] = _squared_distance(points, vertices[i] + 0, vertices[j] + 0, scale)
    return _raised(latest, scale, size, ball)


@Kernel
def _own_balls(vertices: Table, data: Matrix, is_matrix: bool, ball: Ball, values: Floats) -> None:
    """Raise each value from that of the latest face to the simplex's own."""
    size = vertices.shape[1]
    scale = 1.0
    for simplex in range(len(values)):
        if not 0.5 <= scale * values[simplex] < 1:  # or else it is the same again
            scale = _scale_for(values[simplex])
        for i in range(size):
            for j in range(i + 1, size):
                a = vertices[simplex, i] + 0
                b = vertices[simplex, j] + 0
                if is_matrix:
                    distance = scale * data[a, b]
                    ball.squares[i, j] = distance * distance
                else:
                    ball.squares[i, j] = _squared_distance(data, a, b, scale)
        values[simplex] = _raised(values[simplex], scale, size, ball)


class Ruler(NamedTuple):
    """Room to measure one simplex."""

    corners: Int32
    ball: Ball

    @staticmethod
    def of(dimension: int) -> "Ruler":
        return Ruler(np.zeros(dimension + 1, np.int32), Ball.of(dimension + 1))


@helper
def distance(points: Matrix, a: int, b: int) -> float:
    square = 0.0
    for axis in range(points.shape[1]):
        step = points[a, axis] - points[b, axis]
        square += step * step
    length = math.sqrt(square)
    if length >= _SMALLEST:
        return length
    square = 0.0
    for axis in range(points.shape[1]):
        step = (points[a, axis] - points[b, axis]) * _MAGNIFIER
        square += step * step
    return math.sqrt(square) / _MAGNIFIER


@helper
def _take_corners(vertices: Table, simplex: int, left_out: int, corners: Int32) -> None:
    """Those of a simplex, with one of them last, so that the others are its opposite facet."""
    last = vertices.shape[1] - 1
    for i in range(last + 1):
        corners[i] = vertices[simplex, i]
    corners[left_out] = vertices[simplex, last]
    corners[last] = vertices[simplex, left_out]


@helper
def _is_acute(a: float, b: float, c: float) -> bool:
    """From a triangle's sides. Near a right angle either answer leads to the same value."""
    longest = max(a, b, c)
    a, b, c = a / longest, b / longest, c / longest
    return a * a + b * b + c * c > 2


@helper
def facet_value(points: Matrix, vertices: Table, simplex: int, facet: int, ruler: Ruler) -> float:
    """The facet's vertices are then the first of `ruler.corners`."""
    _take_corners(vertices, simplex, facet, ruler.corners)
    a = ruler.corners[0] + 0
    b = ruler.corners[1] + 0
    ab = distance(points, a, b)
    if points.shape[1] == 2:
        return ab
    c = ruler.corners[2] + 0
    ac = distance(points, a, c)
    bc = distance(points, b, c)
    if not _is_acute(ab, ac, bc):
        return max(ab, ac, bc)
    return smallest_diameter(points, ruler.corners, points.shape[1], max(ab, ac, bc), ruler.ball)


@helper
def simplex_value(points: Matrix, vertices: Table, simplex: int, facet_values: Matrix, ruler: Ruler) -> float:
    """`facet_values` has those of the simplex already."""
    corners = vertices.shape[1]
    latest = 0.0
    for facet in range(corners):
        latest = max(latest, facet_values[simplex, facet])
    if corners == 3 and not _is_acute(facet_values[simplex, 0], facet_values[simplex, 1], facet_values[simplex, 2]):
        return latest
    _take_corners(vertices, simplex, corners - 1, ruler.corners)
    return smallest_diameter(points, ruler.corners, corners, latest, ruler.ball)
