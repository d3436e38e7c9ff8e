"""The Čech values of a mesh's simplices and facets. Each is the very float that the full complex has."""

import math
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Int32, Matrix, Table, helper
from .balls import Ball, smallest_diameter

_SMALLEST = 1e-150  # below it a squared distance underflows
_MAGNIFIER = 2.0**600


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
