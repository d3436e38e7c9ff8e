"""Enclosing balls, against a search through all faces in exact fractions."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import dist, sqrt

import numpy as np
import pytest

from gudhi_weighted.engine.trie import Trie
from gudhi_weighted.geometry.balls import enclosing_diameters
from gudhi_weighted.runtime.workers import Workers


def dot(u, v):
    return sum(a * b for a, b in zip(u, v, strict=True))


def minus(u, v):
    return [a - b for a, b in zip(u, v, strict=True)]


@cache
def circumcentre(points):
    """Within the points' own affine span, or None if they are dependent. By Gram and Schmidt."""
    origin, *others = points
    offset, basis = [Fraction(0)] * len(origin), []
    for point in others:
        side = normal = minus(point, origin)
        for axis in basis:
            normal = minus(normal, [dot(normal, axis) / dot(axis, axis) * a for a in axis])
        if not any(normal):
            return None
        step = (dot(side, side) / 2 - dot(offset, side)) / dot(normal, side)
        offset = [a + step * b for a, b in zip(offset, normal, strict=True)]
        basis.append(normal)
    return [a + b for a, b in zip(origin, offset, strict=True)]


def squared_diameter(points):
    """The smallest ball is centred at the circumcentre of some face."""
    points = [tuple(map(Fraction, point)) for point in points]
    faces = (face for size in range(1, len(points) + 1) for face in combinations(points, size))
    centres = filter(None, map(circumcentre, faces))
    return 4 * min(max(dot(minus(point, centre), minus(point, centre)) for point in points) for centre in centres)


def diameters(points, top, is_matrix=False):
    """Of all simplices on the points up to a dimension."""
    layers = [list(combinations(range(len(points)), k + 1)) for k in range(top + 1)]
    values = [np.zeros(len(layer)) for layer in layers]
    values[1] = np.array([dist(points[a], points[b]) for a, b in layers[1]])
    trie = Trie.of([np.array(layer, np.int32) for layer in layers], values)
    data = [[dist(a, b) for b in points] for a in points] if is_matrix else points
    found = enclosing_diameters(trie, trie.faces(), np.array(data, float), is_matrix, Workers())
    return dict(zip(trie, np.concatenate(found).tolist(), strict=True))


def random_points(dimension):
    rng = random.Random(dimension)
    return [[rng.gauss(0, 1) for _ in range(dimension)] for _ in range(7)]


CLOUDS = {
    **{f"random in {dimension}": random_points(dimension) for dimension in (1, 2, 3, 6)},
    "cube": list(product([0, 1], repeat=3)),
    "repeated and on a line": [[0, 0], [0, 0], [1, 1], [2, 2], [5, 5], [3, 0]],
    "regular simplex": np.eye(5).tolist(),
}


@pytest.mark.parametrize("is_matrix", [False, True])
@pytest.mark.parametrize("points", CLOUDS.values(), ids=CLOUDS)
def test_each_value_is_the_smallest_ball_and_not_below_a_face(points, is_matrix, either_way):
    found = diameters(points, 4, is_matrix)
    for simplex, value in found.items():
        assert value == pytest.approx(sqrt(squared_diameter([points[vertex] for vertex in simplex])), rel=2e-12)
        assert all(value >= found[face] for face in combinations(simplex, len(simplex) - 1) if face)


def test_equal_balls_on_a_lattice_get_equal_floats(either_way):
    points = random.Random(0).sample(list(product(range(4), repeat=3)), 10)
    floats = {}
    for simplex, value in diameters(points, 3).items():
        floats.setdefault(squared_diameter([points[vertex] for vertex in simplex]), set()).add(value)
    assert all(len(values) == 1 for values in floats.values())


def test_a_right_angled_triangle_enters_with_its_hypotenuse(either_way):
    for angle in np.linspace(0.1, 3, 30):
        found = diameters([[-1, 0], [1, 0], [np.cos(angle), np.sin(angle)]], 2)
        assert found[0, 1, 2] == found[0, 1] == 2


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**490])
def test_tiny_and_huge_clouds_scale_exactly(scale, either_way):
    points = np.array(random_points(3))
    expected = {simplex: scale * value for simplex, value in diameters(points, 3).items()}
    assert diameters(scale * points, 3) == expected
