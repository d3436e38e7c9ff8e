"""Comparisons of unequal diagrams, against every matching of their bars."""

import random
from itertools import permutations

import pytest
from helpers.samples import tree_on

import gudhi_weighted as gw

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
    assert (row.bottleneck, row.wasserstein) == (1, pytest.approx(2, rel=0.01))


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
