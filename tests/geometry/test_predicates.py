"""The predicates against Python's fractions, at ties and one unit in the last place from them."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from helpers.awkward import KINDS, awkward_points
from helpers.spheres import power, volume

from gudhi_weighted.geometry import long_integers, predicates
from gudhi_weighted.geometry.predicates import Probe
from gudhi_weighted.runtime.compiler import Int32, Kernel, Matrix, Table


@Kernel
def ask(probe: Probe, simplices: Table, queries: Int32, offsets: Matrix, answers: Table) -> None:
    corners = simplices.shape[1]
    for simplex in range(len(simplices)):
        predicates.aim(probe.query, probe.points, queries[simplex] + 0)
        answers[simplex, corners] = predicates.conflicts(probe, simplices, simplex)
        predicates.shift(probe.query, offsets, simplex)
        for facet in range(corners):
            answers[simplex, facet] = predicates.is_beyond(probe, simplices, simplex, facet)


ask._from_cache = None  # the cache watches this folder, and would miss a change to the predicates


def compare(points, scale, count, seed=0):
    """Returns how often each sign of the power came up."""
    numbers = np.random.default_rng(seed)
    dimension = points.shape[1]
    chosen = np.array([numbers.permutation(len(points))[: dimension + 2] for _ in range(count)], np.int32)
    simplices, queries = chosen[:, 1:].copy(), chosen[:, 0].copy()
    # Half the queries are shifted to about the middle of an edge.
    middles = points[simplices[:, 0]] / 2 + points[simplices[:, 1]] / 2
    offsets = (middles - points[queries]) * (np.arange(count) % 2)[:, None]
    answers = np.zeros((count, dimension + 2), np.int32)
    ask(Probe.of(points, float(scale)), simplices, queries, offsets, answers)
    signs = Counter()
    for simplex, query, offset, (*beyond, conflicts) in zip(simplices, queries, offsets, answers, strict=True):
        inside = power(points[simplex], points[query])
        signs[np.sign(inside)] += 1
        assert conflicts == (inside > 0)
        assert beyond == [volume(points[simplex], i, points[query], offset) < 0 for i in range(dimension + 1)]
    return signs


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_awkward_points(kind, dimension, either_way):
    points = awkward_points(kind, 14, dimension, 0)
    assert compare(points, 2.0 ** -np.frexp(np.ptp(points))[1], 24).total() == 24


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("kind", ["on a sphere", "flat"])
@pytest.mark.parametrize("size", [1.0, 2.0**-1040, 2.0**-262, 2.0**-210, 2.0**480])
def test_one_unit_in_the_last_place_from_a_tie(kind, dimension, size, compiled):
    points = (awkward_points(kind, 40, dimension, 1) * (2**26 + 1) + 0.5) * size
    assert compare(points, 1.0, 30)[0] > 10
    nudges = np.random.default_rng(0).choice([-1, 0, 0, 0, 1], points.shape)
    signs = compare(points + nudges * np.spacing(points), 1.0, 60)
    assert min(signs[-1], signs[1]) > 3


def test_the_longest_integers_fit(either_way):
    values = [5e-324, -5e-324, 0, 1e152, -1e152, np.nextafter(1e152, 0)]
    points = np.random.default_rng(0).choice(values, (12, 3))
    assert compare(points, 2.0**-500, 6).total() == 6


def test_long_integers_are_pythons():
    numbers = np.zeros((3, long_integers.WIDTH), np.int64).data
    values = [-(2.0**53) + 1, 2.0**25, -(2.0**25), 2.0**51 + 2.0**25, 3.0**33 * 2.0**77, 0.0, -1.0]
    for a, b in pairwise(values):
        for row in range(3):
            numbers[row, 0] = 0
        for row, value in enumerate((a, b)):
            long_integers.add_float(numbers, row, value, -60)
            long_integers.carry(numbers, row)
        long_integers.add_product(numbers, 2, 0, 1, -1)
        long_integers.carry(numbers, 2)
        product = sum(numbers[2, 1 + place] << 26 * place for place in range(numbers[2, 0]))
        assert product == -int(a) * int(b) << 120
        assert long_integers.sign_of(numbers, 2) == -np.sign(a * b)


@pytest.mark.parametrize(("dimension", "exponent"), [(2, -275), (2, -272), (2, -541), (3, -220), (3, -363)])
def test_products_that_underflow_decide_nothing(dimension, exponent, compiled):
    signs = compare(np.ldexp(awkward_points("on a sphere", 40, dimension, 2) * 3, exponent), 1.0, 80)
    assert signs[0] > 20


def test_a_long_offset_is_not_rounded(compiled):
    """From a far point, the offset leads back among near ones, whose steps from there are rounded."""
    points = 8 * np.random.default_rng(0).random((16, 2))
    points[:4] += 2.0**52
    assert compare(points, 1.0, 400).total() == 400
