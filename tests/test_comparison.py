"""Comparisons, and their distances against every matching of the bars."""

import pickle
import random
from itertools import permutations
from math import inf

import gudhi
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sympy
from helpers.pictures import render
from helpers.samples import alpha_tree, tree_on

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_k, filtration_l

P, Q = 2**89 - 1, 2**107 - 1


def least_costs(first, second):
    """The least largest cost, and the least total cost, of a matching. None stands for the diagonal."""

    def cost(a, b):
        if a and b:
            return max(abs(a[0] - b[0]), abs(a[1] - b[1]))
        birth, death = a or b or (0, 0)
        return (death - birth) / 2

    left, right = first + [None] * len(second), second + [None] * len(first)
    matchings = [list(map(cost, left, partners)) for partners in set(permutations(right))]
    return min(map(max, matchings)), min(map(sum, matchings))


def separate_edges(weights):
    """For each weight, a torsion bar [0, ∞) of that order in dimension 0."""
    edges = [(2 * i, 2 * i + 1) for i in range(len(weights))]
    return tree_on(edges, dict(zip(edges, weights, strict=True))).diagram()


@pytest.mark.parametrize("scale", [2.0**-1000, 1, 2.0**1000], ids=["tiny", "plain", "huge"])
def test_distances_are_those_of_the_best_matching(scale):
    rng = random.Random(0)
    for _ in range(40):
        bars = [(scale * rng.uniform(-4, 0), scale * rng.uniform(0, 4)) for _ in range(5)]
        first, second = rng.choices(bars, k=rng.randint(1, 3)), rng.choices(bars, k=rng.randint(0, 3))
        (row,) = gw.compare([(0, bar) for bar in first], [(0, bar) for bar in second]).rows
        bottleneck, wasserstein = least_costs(first, second)
        assert row.bottleneck == pytest.approx(bottleneck, rel=1e-12, abs=0)
        assert row.wasserstein == pytest.approx(wasserstein, rel=0.01, abs=0)


def test_the_bottleneck_matching_may_part_bars_that_both_sides_have():
    (row,) = gw.compare([(0, (0, 10)), (0, (1, 11))], [(0, (1, 11)), (0, (2, 12))]).rows
    assert row.bottleneck == 1
    assert row.wasserstein == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("first", "second", "counts"),
    [
        ([12], [45], {2: (2, 0), 3: (1, 2), 5: (0, 1)}),
        ([6], [1], {2: (1, 0), 3: (1, 0)}),
        ([P * Q], [P], {P: (1, 1), Q: (1, 0)}),
        ([P**2 * Q], [P * Q, 2], {2: (0, 1), P: (2, 1), Q: (1, 1)}),
    ],
    ids=["overlapping", "one-sided", "composite", "two composites"],
)
def test_each_prime_of_either_side_has_one_row(first, second, counts):
    rows, swapped = (
        gw.compare(separate_edges(first), separate_edges(second)).rows,
        gw.compare(separate_edges(second), separate_edges(first)).rows,
    )
    assert [(row.prime, row.bars) for row in rows[1:]] == list(counts.items())
    assert [(row.prime, row.bars[::-1]) for row in swapped[1:]] == list(counts.items())


def test_compare_with_the_unweighted_self():
    tree = alpha_tree(40)
    comparison = gw.compare(tree)
    for row in comparison.rows:
        if row.prime is None:
            assert row.bars[0] == row.bars[1]
            assert row.bottleneck == 0
            assert row.wasserstein == 0
            assert row.only_first == ()
            continue
        bars = tree.diagram().torsion(row.dimension, row.prime)
        lengths = np.diff(bars[np.isfinite(bars[:, 1])]).ravel()
        assert row.bars == (len(bars), 0)
        assert row.infinite_bars == (len(bars) - len(lengths), 0)
        assert (row.bottleneck, row.wasserstein) == pytest.approx((lengths.max(initial=0) / 2, lengths.sum() / 2))
        assert row.only_first[0] == tuple(bars[0])
        assert row.only_second == ()
    left, right = comparison.plot()
    assert left.get_xlim() == right.get_xlim()
    assert len(comparison.to_pandas()) == len(comparison.rows) > 3


def test_compare_is_right_where_gudhis_bottleneck_is_not():
    first = [(0, bar) for bar in [(5, 6), (3, 4), (3, 5), (1, 1), (0, inf)]]
    second = [(0, bar) for bar in [(4.85, 5.31), (3.09, 3.13), (3.09, 3.13), (2.45, 3.92), (2.45, 4.44)]]
    (row,) = gw.compare(first, second).rows
    assert row.bottleneck == pytest.approx(0.56)
    assert row.infinite_bars == (1, 0)
    assert row.only_first[0] == (0, inf)
    assert row.wasserstein == pytest.approx(0.56 + 0.55 + 0.69 + 0.04, rel=0.01)


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1, 1e12, 1e307])
def test_distances_hold_at_every_scale(scale):
    (row,) = gw.compare([(0, (0, 8 * scale)), (0, (scale, 2 * scale))], [(0, (scale, 8 * scale))]).rows
    assert row.bottleneck / scale == pytest.approx(1)
    assert row.wasserstein / scale == pytest.approx(1.5, rel=0.01)


def test_compare_computes_both_sides_to_one_dimension():
    hollow = tree_on([(0, 1), (1, 2), (0, 2)])
    filled = hollow.copy()
    filled.insert([0, 1, 2], 3)
    for second in (filled, filled.persistence()):
        row = gw.compare(hollow, second).rows[-1]
        assert row.dimension == 1
        assert row.only_first == ((0, inf),)
        assert row.only_second == ((0, 3),)


def test_compare_can_leave_out_short_bars():
    (row,) = gw.compare([(0, (0, 1)), (0, (0, 5))], [(0, (0, 4))], min_persistence=1).rows
    assert row.bars == (1, 1)
    assert row.only_first == ((0, 5),)


def test_compare_takes_every_kind_of_side():
    plain = filtration_k().to_simplex_tree()
    sides = [filtration_k(), filtration_k().diagram(), plain, plain.copy().persistence()]
    assert {gw.compare(filtration_l(), side).rows for side in sides} == {gw.compare(filtration_l()).rows}
    with pytest.raises(TypeError, match="second diagram"):
        gw.compare(filtration_l().diagram())
    with pytest.raises(TypeError, match="lists of"):
        gw.compare(filtration_l(), np.ones((2, 2)))
    with pytest.raises(ValueError, match="cannot be compared"):
        gw.compare(separate_edges([2]), tree_on([(0, 1), (1, 2)], [1, 2, 1], sympy.ZZ_I))


@pytest.mark.parametrize("far", [1e9, 1e16, 1e200])
def test_a_long_bar_does_not_blur_the_short_ones(far):
    (row,) = gw.compare([(0, (0, far)), (0, (0, 1))], [(0, (0, far))]).rows
    assert row.bottleneck == 0.5
    assert row.wasserstein == 0.5
    (row,) = gw.compare([(0, (0, far)), (0, (0, 4))], [(0, (0.25, far)), (0, (0, 3))]).rows
    assert row.bottleneck == 1
    assert row.wasserstein == pytest.approx(1.25, rel=0.01)


def test_a_comparison_splits_a_composite_by_the_other_sides_primes():
    p, q = sympy.nextprime(10**30), sympy.nextprime(2 * 10**30)
    comparison = gw.compare(
        tree_on([(0, 1), (1, 2)], [1, p * q, 1]), tree_on([(0, 1), (1, 2), (2, 3), (3, 4)], [1, p, 1, q, 1]).diagram()
    )
    assert [(row.prime, row.bars) for row in comparison.rows] == [(None, (1, 1)), (p, (1, 1)), (q, (1, 1))]
    left, right = map(render, comparison.plot())
    assert left == right == ["dimension 0", "free", f"torsion at {p}", f"torsion at {q}"]


def test_infinite_bars_against_none_are_no_distance_of_zero():
    assert repr(gw.compare(filtration_l())).splitlines()[4].split()[-4:-2] == ["inf", "inf"]
    row = gw.compare(filtration_l()).to_pandas().iloc[-1]
    assert row[["bottleneck", "wasserstein", "finite_bottleneck", "finite_wasserstein"]].tolist() == [inf, inf, 0, 0]


def test_infinite_bars_are_matched_by_their_births_as_in_gudhi():
    first, second = [(0, inf), (5, inf), (1, 2)], [(7, inf), (1, inf)]
    comparison = gw.compare([(0, bar) for bar in first], [(0, bar) for bar in second])
    (row,) = comparison.to_pandas().itertuples()
    assert row.bottleneck == gudhi.bottleneck_distance(first, second, 0) == 2
    assert (row.wasserstein, row.finite_bottleneck, row.finite_wasserstein) == (3.5, 0.5, 0.5)
    assert "2 (finite bars: 0.5)" in repr(comparison)


@pytest.mark.parametrize("kind", [gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize(
    "side", [lambda builder: builder, lambda builder: pickle.loads(pickle.dumps(builder.diagram()))]
)
def test_squared_radii_are_not_compared_with_lengths(kind, side):
    points = [[0, 0], [4, 0], [2, 3]]
    alpha, other = side(gw.AlphaComplex(points)), side(kind(points=points))
    for sides in [(alpha, other), (other, alpha)]:
        with pytest.raises(ValueError, match="an alpha complex has squared radii"):
            gw.compare(*sides)
    assert gw.compare(alpha, alpha).rows and gw.compare(other, gw.RipsComplex(points=points)).rows


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table, lambda bars: pd.DataFrame(bars).to_numpy()])
def test_gudhis_list_may_be_any_table(table):
    bars = {"dimension": [1, 0], "interval": [(1.0, 3.0), (0.0, inf)]}
    assert gw.compare(table(bars), []) == gw.compare([(1, (1, 3)), (0, (0, inf))], [])


@pytest.mark.parametrize("column", [list, np.array, pl.Series, pa.array, lambda names: pd.Series(names, index=[7, 0])])
def test_names_may_be_any_column(column):
    assert gw.compare([], [], names=column(["before", "after"])).names == ("before", "after")


def test_a_bar_that_dies_before_it_is_born_is_refused():
    with pytest.raises(ValueError, match=r"the bar \(3.0, 1.0\) dies before"):
        gw.compare([(0, (0, 1)), (0, (3, 1))], [])


def test_remnants_are_refused_with_the_way_to_compare_them():
    found = filtration_l().remnants(1)
    for sides in [(found,), (found, found), (filtration_l(), found)]:
        with pytest.raises(TypeError, match=r"marked\(label"):
            gw.compare(*sides)
