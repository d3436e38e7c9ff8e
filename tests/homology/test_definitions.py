"""The engine against the definitions, and against the identities that they imply."""

import random
from collections import Counter
from itertools import combinations
from math import inf

import gudhi.hera
import numpy as np
import pytest
import sympy
from helpers.definitions import Definitions
from helpers.samples import (
    PROJECTIVE_PLANE,
    RINGS,
    alpha_tree,
    assert_cycles_represent,
    assert_follows_definitions,
    cloud,
    described,
    random_complex,
    sum_complex,
    torsion_alive,
    tree_on,
    weighted_tree,
)

import gudhi_weighted as gw
from gudhi_weighted.engine import free

OTHER_RINGS = [ring for ring in RINGS if ring != "ZZ"]


@pytest.mark.parametrize("seed", range(40))
def test_bars_and_groups(seed, either_way):
    assert_follows_definitions(random_complex(seed))


@pytest.mark.parametrize("seed", range(40, 70))
def test_representatives(seed, either_way):
    assert_cycles_represent(random_complex(seed))


@pytest.mark.parametrize("ring", OTHER_RINGS)
def test_other_rings(ring, either_way):
    for simplices in [random_complex(1, ring, PROJECTIVE_PLANE), *(random_complex(seed, ring) for seed in range(3))]:
        assert_follows_definitions(simplices, ring)
        assert_cycles_represent(simplices, ring)


@pytest.mark.parametrize("seed", range(4))
def test_many_levels_on_a_dense_complex(seed, compiled):
    rng = random.Random(seed)
    tops = [top for top in combinations(range(9), 3) if rng.random() < 0.55]
    simplices = random_complex(seed, tops=tops, factors=[2, 4, 8, 3], zeros=False)
    assert_follows_definitions(simplices, fields=())
    assert_cycles_represent(simplices)


@pytest.mark.parametrize(
    ("n", "sums", "k", "torsion"),
    [
        (11, [0, 1, 3], 1, (23,)),
        (10, [0, 1, 2, 3, 6], 3, (2728,)),
        (31, [0, 1, 4], 1, (5, 5, 5, 5, 26951480558170926865)),
    ],
)
def test_sum_complexes_have_the_groups_that_sagemath_documents(n, sums, k, torsion, either_way):
    assert tree_on(sum_complex(n, sums)).homology(k) == gw.Module(0, torsion)


@pytest.mark.parametrize("dimension", [2, 3, 4])
@pytest.mark.parametrize("weighting", ["product", "lcm"])
def test_union_find_agrees_with_the_reduction(dimension, weighting, compiled, monkeypatch):
    tree = alpha_tree(600 // dimension, [1, 1, 2, 3, 4, 12], dimension, weighting=weighting)
    expected = tree.diagram(), tree.diagram(homology_coeff_field=2), tree.persistent_homology(dimension - 1, 0.01, 0.05)
    real = free.dual_graph
    monkeypatch.setattr(free, "dual_graph", lambda cells, k: real(cells, k) if k >= cells.dimension else None)
    tree = tree.copy()
    assert (
        tree.diagram(),
        tree.diagram(homology_coeff_field=2),
        tree.persistent_homology(dimension - 1, 0.01, 0.05),
    ) == expected


def large_trees():
    weights = np.random.default_rng(0).choice([1, 1, 2, 3, 4, 8], 400)
    yield alpha_tree(400, weights)
    yield gw.RipsComplex(points=cloud(400), max_edge_length=0.25, vertex_weights=weights).create_simplex_tree(3)
    yield gw.AlphaComplex(cloud(400), vertex_weights=weights * (cloud(400)[:, 0] > 0.1)).create_simplex_tree(0.02)


@pytest.mark.parametrize("index", range(3))
def test_bars_groups_and_fields_agree_on_large_complexes(index, compiled):
    tree = list(large_trees())[index]
    diagram = tree.diagram(persistence_dim_max=True)
    for t in np.quantile([value for _, value in tree.get_simplices()], [0.2, 0.5, 0.8]):
        groups = [tree.homology(k, t) for k in range(4)]
        for k, group in enumerate(groups):
            assert torsion_alive(diagram, k, t) == sympy.prod(group.torsion)
        for p in (2, 3):
            divisible = [0] + [sum(factor % p == 0 for factor in group.torsion) for group in groups]
            ranks = tree.compute_persistence(p, persistence_dim_max=True).persistent_betti_numbers(t, t)
            assert ranks == [groups[k].rank + divisible[k + 1] + divisible[k] for k in range(4)]


@pytest.mark.parametrize("seed", range(15))
def test_relabelling_and_scaling_change_nothing(seed):
    simplices = random_complex(seed)
    labels = random.Random(seed).sample(range(-50, -1), 20)
    changed = {tuple(sorted(labels[v] for v in s)): (value, -10 * weight) for s, (value, weight) in simplices.items()}
    assert weighted_tree(changed).diagram(persistence_dim_max=True) == weighted_tree(simplices).diagram(
        persistence_dim_max=True
    )


@pytest.mark.parametrize("seed", range(5))
def test_torsion_bars_are_stable(seed):
    tree, rng, epsilon = alpha_tree(40, [1, 2, 3, 4], seed=seed), random.Random(seed), 0.004
    moved = tree.copy()
    for simplex, value in tree.get_simplices():
        moved.assign_filtration(simplex, value + rng.uniform(-epsilon, epsilon))
    moved.make_filtration_non_decreasing()
    for k, p in [(0, 2), (0, 3), (1, 2), (1, 3), (2, 2)]:
        assert gudhi.hera.bottleneck_distance(tree.diagram().torsion(k, p), moved.diagram().torsion(k, p), 0) <= epsilon


def test_ranks_cannot_see_the_weights():
    tree = alpha_tree(80)
    unweighted = Counter(tree.to_simplex_tree().persistence())
    assert Counter(tree.persistence(0)) == Counter(tree.persistence(11)) == unweighted != Counter(tree.persistence())


def test_polynomial_weights_give_the_bars_of_prime_weights(compiled):
    x = sympy.Symbol("x")
    integral, polynomial = alpha_tree(300, [1, 5, 49]), alpha_tree(300, [1, x, (x + 1) ** 2], ring=sympy.QQ[x])
    for k in range(3):
        assert np.array_equal(integral.diagram().torsion(k, 5), polynomial.diagram().torsion(k, x))
        assert np.array_equal(integral.diagram().torsion(k, 7), polynomial.diagram().torsion(k, x + 1))


def test_representatives_on_an_alpha_complex(compiled):
    simplices = described(alpha_tree(12, [1, 2, 3], seed=3))
    assert_cycles_represent({s: (min(round(value * 25), 6.0), weight) for s, (value, weight) in simplices.items()})


def test_a_class_filled_at_infinity_is_a_bar_but_no_rank():
    tree = tree_on([(0, 1), (1, 2), (0, 2)])
    tree.insert([0, 1, 2], inf, weight=3)
    assert tree.persistence()[:2] == [(1, (0, inf)), (1, (inf, inf))]
    assert tree.betti_numbers() == [1, 0]
    assert tree.homology(1, 5) == gw.Module(1)
    assert tree.homology(1) == gw.Module(0, [3])


def test_a_pair_of_length_zero_at_infinity_lends_no_cycle():
    tree = tree_on([(0, 1), (1, 2)])
    for simplex in ([0, 1, 2], [0, 3], [2, 3]):
        tree.insert(simplex, inf)
    (cycle,) = tree.representative_cycles(gw.Bar(1, inf, inf))
    assert Definitions(described(tree)).order(1, cycle, inf) == 0
