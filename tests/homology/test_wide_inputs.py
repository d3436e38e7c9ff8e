"""The definitions again, on the inputs that plain random complexes seldom or never hold."""

import random
from functools import reduce
from math import lcm
from operator import mul

import pytest
from helpers.definitions import Definitions
from helpers.samples import (
    LARGE_PRIMES,
    assert_cycles_represent,
    assert_follows_definitions,
    at_extreme_values,
    buried_plane,
    closure,
    crowded_plane,
    huge_weights,
    random_complex,
    tree_on,
    weighted_tree,
    wound_discs,
)

import gudhi_weighted as gw


@pytest.mark.parametrize("seed", [1, 7, 23])
def test_leading_entries_that_the_prime_divides(seed, compiled):
    assert_follows_definitions(wound_discs(seed), fields=[5])
    assert_cycles_represent(wound_discs(seed))


@pytest.mark.parametrize("seed", range(4))
def test_torsion_of_the_data_below_tetrahedra(seed, either_way):
    assert_follows_definitions(buried_plane(seed), fields=[2])
    assert_cycles_represent(buried_plane(seed))


@pytest.mark.parametrize(("ring", "seed"), [*(("ZZ", seed) for seed in range(10)), ("ZZ_I", 1), ("ZZ_I", 3)])
def test_huge_weights_that_share_factors(ring, seed, either_way):
    simplices = huge_weights(seed, ring)
    assert_follows_definitions(simplices, ring, fields=(2, 2**31 - 1, 2**61 - 1))
    assert_cycles_represent(simplices, ring)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("weighting", "combine"), [(gw.lcm_weighting, lcm), (gw.product_weighting, mul)])
def test_composite_weights_on_vertices(weighting, combine, seed):
    rng = random.Random(seed)
    primes = rng.sample(LARGE_PRIMES[3:], 3)
    weights = [rng.choice(primes) ** rng.randint(0, 3) * rng.choice([1, *primes]) for _ in range(6)]
    tops = [*(rng.sample(range(6), rng.randint(2, 3)) for _ in range(5)), *((vertex,) for vertex in range(6))]
    definitions = Definitions({s: (0, reduce(combine, (weights[vertex] for vertex in s))) for s in closure(tops)})
    tree = tree_on(tops, weighting(weights))
    for k in range(2):
        assert (tree.homology(k).rank, tree.homology(k).torsion) == definitions.group(k, 0, 0)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(24))
def test_infinite_values_and_extreme_scales(seed, either_way):
    simplices = at_extreme_values([random_complex, huge_weights, crowded_plane][seed % 3](seed), seed)
    assert_follows_definitions(simplices, fields=[2])
    assert_cycles_represent(simplices)


@pytest.mark.parametrize("seed", range(10))
def test_betti_numbers_at_infinite_values_and_extreme_scales(seed):
    simplices = at_extreme_values(random_complex(seed, zeros=False), seed)
    tree, definitions = weighted_tree(simplices), Definitions(simplices)
    tree.compute_persistence(persistence_dim_max=True)
    for index, start in enumerate(definitions.times):
        for end in definitions.times[index:]:
            ranks = [definitions.group(k, start, end)[0] for k in range(tree.dimension() + 1)]
            assert tree.persistent_betti_numbers(start, end) == ranks


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_bar_longer_than_the_largest_float():
    simplices = {(0,): (-1e308, 1), (1,): (-1e308, 1), (0, 1): (1e308, 2)}
    assert_follows_definitions(simplices)
    assert_cycles_represent(simplices)
