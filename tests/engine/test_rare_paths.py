"""Overflow, leading entries that p divides and factors that split, forced inside complexes that run compiled."""

import random
from collections import Counter
from itertools import combinations
from math import inf, prod

import numpy as np
import pytest
import sympy
from definitions import Definitions
from samples import (
    RINGS,
    alpha_tree,
    assert_cycles_represent,
    assert_follows_definitions,
    cloud,
    crowded_plane,
    described,
    moore_space,
    random_complex,
    sum_complex,
    torsion_alive,
    tree_on,
    weighted_tree,
)

import gudhi_weighted as gw
from gudhi_weighted.engine import arithmetic, births, deaths, echelon, pivots

P, Q = sympy.nextprime(10**59), sympy.nextprime(3 * 10**59)
AWKWARD_SEEDS = [264, 400, 595, 1027, 1326, 1537, 1688, 1720, 1938, 2513]


def spy(monkeypatch, module, name):
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: calls.append(arguments) or real(*arguments))
    return calls


def beside(large, small):
    return large | {tuple(vertex + 10**6 for vertex in simplex): entry for simplex, entry in small.items()}


@pytest.fixture(scope="module")
def large():
    simplices = described(alpha_tree(400, [1, 1, 2]))
    return simplices, weighted_tree(simplices)


def test_overflow_goes_on_in_pythons_integers(large, compiled, monkeypatch):
    calls = spy(monkeypatch, echelon, "coboundary")
    tree = weighted_tree(beside(large[0], described(tree_on(sum_complex(31, [0, 1, 4])))))
    torsion = [5, 5, 5, 5, 26951480558170926865]
    assert tree.homology(1) == gw.Module(0, [*large[1].homology(1).torsion, *torsion])
    assert (1, 0, inf, prod(torsion)) in tree.diagram().bars
    assert {call[-1].dtype for call in calls} == {np.int64, object}


def test_leading_entries_that_p_divides(large, compiled, monkeypatch):
    eliminated, admitted = spy(monkeypatch, pivots, "_in_diagonal_basis"), spy(monkeypatch, births, "checked")
    smalls = list(map(crowded_plane, AWKWARD_SEEDS))
    union, bars, orders = dict(large[0]), Counter(), list(large[1].homology(1).torsion)
    for index, small in enumerate(smalls):
        union = beside(union, {tuple(v + 10 * index for v in simplex): entry for simplex, entry in small.items()})
        orders += Definitions(small).group(1, inf, inf)[1]
        for _, birth, death, order in Definitions(small).bars(1):
            bars[birth, death] += sympy.multiplicity(2, order) if order else 0
    tree = weighted_tree(union)
    bars.update(map(tuple, large[1].diagram().torsion(1).tolist()))
    assert Counter(map(tuple, tree.diagram().torsion(1).tolist())) == +bars
    assert tree.homology(1).torsion == gw.Module(0, orders).torsion
    assert eliminated
    assert admitted


@pytest.mark.parametrize("seed", AWKWARD_SEEDS)
def test_groups_and_cycles_where_p_divides_a_leading_entry(seed, either_way):
    assert_follows_definitions(crowded_plane(seed), fields=())
    assert_cycles_represent(crowded_plane(seed))


@pytest.mark.parametrize("seed", AWKWARD_SEEDS)
def test_every_step_survives_an_overflow(seed, compiled, monkeypatch):
    monkeypatch.setattr(arithmetic, "LIMIT", 1)
    monkeypatch.setattr(arithmetic, "SMALLEST_FACTOR", 2)
    simplices = crowded_plane(seed)
    assert_follows_definitions(simplices)
    assert_cycles_represent(simplices)


def test_large_coefficients_in_the_search_for_deaths(compiled, monkeypatch):
    weights = 2 ** np.random.default_rng(0).integers(12, size=330)
    rips = gw.RipsComplex(points=cloud(330, 20), max_edge_length=1.5, vertex_weights=weights)
    searches = spy(monkeypatch, deaths, "_follow")
    tree = rips.create_simplex_tree(2)
    diagram = tree.diagram()
    assert max(np.abs(call[2].coefficients[: call[2].starts[call[2].filled[0]]]).max() for call in searches) > 2**10
    for t in (1.35, 1.42, 1.46, 1.5):
        assert torsion_alive(diagram, 1, t) == prod(tree.homology(1, t).torsion)


def test_multiply_add_is_exact_within_64_bits():
    import numba

    compiled = numba.njit(lambda *arguments: arithmetic.multiply_add(*arguments))
    rng = random.Random(0)
    for _ in range(2_000):
        c, a, b = (rng.choice([-1, 1]) * rng.randint(1, 2 ** rng.randint(1, 61)) for _ in range(3))
        modulus = rng.choice([2**61, 3**38, 7, 2**31 - 1])
        result = compiled(c, a, b, modulus, arithmetic.LIMIT)
        assert (result - c - a * b) % modulus == 0
        assert abs(result) <= modulus // 2
    with pytest.raises(OverflowError):
        compiled(0, 2**40, 2**40, 0, arithmetic.LIMIT)


def test_weights_that_cannot_be_factored(either_way):
    small, huge = alpha_tree(30, [1, 2, 3]), alpha_tree(30, np.array([1, 2**5000, P * Q], object))
    translate = lambda order: 2 ** (5000 * sympy.multiplicity(2, order)) * (P * Q) ** sympy.multiplicity(3, order)  # noqa: E731
    assert huge.diagram().primes == (2, P * Q)
    assert huge.diagram().bars == tuple(b._replace(order=b.order and translate(b.order)) for b in small.diagram().bars)
    assert huge.homology(1).torsion == tuple(map(translate, small.homology(1).torsion))
    assert np.array_equal(huge.diagram().torsion(1, P), small.diagram().torsion(1, 3))
    assert "bits" in repr(huge.homology(1)) + repr(huge.diagram())


def test_persistence_counts_an_unfactored_order_once():
    assert len(tree_on([(0, 1), (1, 2)], [1, P * Q, 1]).diagram().torsion(0)) == 1
    assert len(tree_on([(0, 1), (1, 2), (3,)], [1, P * Q, 1, P]).diagram().torsion(0)) == 2
    assert len(tree_on([(0, 1), (1, 2)], [1, 2**5000, 1]).persistence()) == 5001


@pytest.mark.parametrize("ring", ["ZZ", "ZZ_I"])
def test_a_composite_is_split_when_a_coefficient_shares_a_factor(ring, compiled, monkeypatch):
    # The torsion of this sum complex has the prime 2,399; one more triangle hides it from the unweighted complex.
    tops = sum_complex(19, [0, 1, 4])
    hidden = max(sympy.primefactors(tree_on(tops).homology(1).torsion[-1]))
    extra = [top for top in combinations(range(19), 3) if top not in tops][:6]
    weight = hidden * P
    tree = tree_on(tops + extra, dict.fromkeys(extra, weight), RINGS[ring][0])
    assert tree.homology(1) == tree.persistent_homology(1, 0, 0, method="smith")


def test_torsion_of_the_data_meets_the_weights():
    for order in (2, 3, 4, 9):
        assert tree_on(moore_space(order)).homology(1) == gw.Module(0, [order])
    assert_follows_definitions(random_complex(0, tops=moore_space(4), factors=[2]), fields=[2])
