"""Overflow, leading entries that p divides and factors that split, forced inside complexes that run compiled."""

import random
from collections import Counter
from itertools import combinations
from math import inf, prod

import numba
import numpy as np
import pytest
import sympy
from helpers.definitions import Definitions
from helpers.samples import (
    RINGS,
    alpha_tree,
    assert_cycles_represent,
    assert_follows_definitions,
    crowded_plane,
    described,
    moore_space,
    plain_tree,
    random_complex,
    sum_complex,
    tree_on,
    weighted_tree,
)

import gudhi_weighted as gw
from gudhi_weighted.algebra import factoring
from gudhi_weighted.algebra.domains import ring_of
from gudhi_weighted.algebra.smith import Smith
from gudhi_weighted.engine import arithmetic, deaths, echelon, groups, torsion
from gudhi_weighted.engine.rows import Rows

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
    eliminated, admitted = spy(monkeypatch, groups, "_in_diagonal_basis"), spy(monkeypatch, torsion, "checked")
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
def test_every_step_works_in_pythons_integers(seed, compiled, monkeypatch):
    monkeypatch.setattr(arithmetic, "LIMIT", -1)
    simplices = crowded_plane(seed)
    assert_follows_definitions(simplices)
    assert_cycles_represent(simplices)


def test_large_coefficients_in_the_search_for_deaths(either_way, monkeypatch):
    rng, plain = random.Random(0), plain_tree(dict.fromkeys(combinations(range(20), 2), (0, 1)))
    for triangle in combinations(range(20), 3):
        if rng.random() < 0.3:
            plain.insert(triangle, rng.random())
    tree = gw.WeightedSimplexTree(plain, [2 ** rng.randrange(8) * rng.choice([1, 1, 3]) for _ in range(20)])
    searches = spy(monkeypatch, deaths, "_follow")
    bars = [bar for bar in tree.diagram().bars if bar.order and bar.dimension == 1]
    killers = [call[2] for call in searches]
    assert (
        max(np.abs(rows.coefficients[: rows.starts[rows.filled[0]]]).max(initial=0) for rows in killers) > deaths._SMALL
    )
    for start, end in [(0.4, 0.5), (0.45, 0.7), (0.3, 1)]:
        eta = tree.persistence_map(1, start, end)  # by Smith forms, without the engine
        on_torsion = eta.matrix[eta.target.rank :, eta.source.rank :].row_join(sympy.diag(*eta.target.torsion))
        columns = [{i: int(a) for i, a in enumerate(column) if a} for column in on_torsion.T.tolist()]
        image = prod(eta.target.torsion) // prod(Smith(ring_of(None), columns).diagonal)
        assert prod(bar.order for bar in bars if bar.birth <= start and end < bar.death) == image


def test_a_store_of_wide_coefficients_grows_in_machine_integers():
    narrow = arithmetic.Arithmetic(limit=arithmetic.LIMIT)
    rows = Rows.empty(1, 1, narrow)
    rows.append({0: 2**60}, 0)
    grown = rows.with_room(10, narrow)
    assert grown.entries(0) == {0: 2**60}
    assert grown.coefficients.dtype == np.int64


def test_multiply_add_is_exact_within_64_bits():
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


def test_trial_division_reaches_as_far_as_the_engine_trusts():
    assert factoring.TRIAL_BOUND >= arithmetic.SMALLEST_FACTOR
    assert factoring.integer_primes([(largest := sympy.prevprime(arithmetic.SMALLEST_FACTOR)) * P]) == [largest, P]


def test_persistence_counts_an_unfactored_order_once():
    assert len(tree_on([(0, 1), (1, 2)], [1, P * Q, 1]).diagram().torsion(0)) == 1
    assert len(tree_on([(0, 1), (1, 2), (3,)], [1, P * Q, 1, P]).diagram().torsion(0)) == 2
    assert len(tree_on([(0, 1), (1, 2)], [1, 2**5000, 1]).persistence()) == 5001


@pytest.mark.parametrize("ring", ["ZZ", "ZZ_I"])
def test_a_composite_is_split_when_a_coefficient_shares_a_factor(ring, compiled, monkeypatch):
    # A few more triangles hide the sum complex's torsion from the unweighted reduction, but not from the weighted one.
    tops = sum_complex(29, [0, 1, 4])
    hidden = max(sympy.primefactors(tree_on(tops).homology(1).torsion[-1]))
    assert hidden > factoring.TRIAL_BOUND
    extra = [top for top in combinations(range(29), 3) if top not in tops][:6]
    tree = tree_on(tops + extra, dict.fromkeys(extra, hidden * P), RINGS[ring][0])
    assert tree.homology(1) == tree.persistent_homology(1, 0, 0, method="smith")
    assert tree._state._homology._shared_factors


def test_torsion_of_the_data_meets_the_weights():
    for order in (2, 3, 4, 9):
        assert tree_on(moore_space(order)).homology(1) == gw.Module(0, [order])
    assert_follows_definitions(random_complex(0, tops=moore_space(4), factors=[2]), fields=[2])


@pytest.mark.parametrize("ring", ["ZZ", "ZZ_I"])
def test_a_composite_does_not_hide_a_prime_that_another_weight_shows(ring):
    p, q = 1000000000039, 2000000000003
    for weights in ([1, p**3, 1, p * q], [1, p**3 * q, 1, p * q], [1, p * q, 1, p**3], [1, P**2 * Q, 1, P * Q]):
        tree = tree_on([(0, 1), (1, 2), (3,)], gw.lcm_weighting(weights), RINGS[ring][0])
        assert tree.homology(0) == gw.Module(2, [weights[1]], RINGS[ring][0])


def test_every_number_is_a_product_of_powers_of_the_factors():
    rng, primes = random.Random(0), [2, 65537, 1000000000039, 2000000000003, P, Q]
    for _ in range(300):
        numbers = [
            prod(p ** rng.choice([0, 0, 1, 2, 3]) for p in rng.sample(primes[rng.randrange(3) :], 2)) for _ in range(3)
        ]
        factors = factoring.integer_primes(numbers)
        assert all(sympy.gcd(a, b) == 1 for a, b in combinations(factors, 2))
        assert numbers == [prod(f ** sympy.multiplicity(f, number) for f in factors) for number in numbers]
