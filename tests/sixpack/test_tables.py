"""A tree's six-pack against ranks from the definitions."""

import random
from math import inf

import gudhi
import numpy as np
import pytest
import sympy
from helpers.ranks import NAMES, assert_has_the_ranks_of_the_definitions, assert_sequences_are_exact, counted_bars
from helpers.samples import (
    PROJECTIVE_PLANE,
    alpha_tree,
    at_extreme_values,
    buried_plane,
    crowded_plane,
    moore_space,
    random_complex,
    tree_on,
    weighted_tree,
    x,
)

import gudhi_weighted as gw


def random_subset(tree, seed):
    rng = random.Random(seed)
    share = rng.choice([0.3, 0.6, 0.8, 0.9])
    return {vertex: rng.random() < share for (vertex,), _ in tree.get_skeleton(0)}


def assert_follows_definitions(tree, subset, top, primes=(2, 3, 11)):
    chosen = [vertex for vertex in subset if subset[vertex]]
    for prime in primes:
        sixpack = tree.sixpack(subset, top, homology_coeff_field=prime)
        assert_has_the_ranks_of_the_definitions(sixpack, tree, chosen, top, prime)
        assert_sequences_are_exact(sixpack, top)


@pytest.mark.parametrize("seed", range(40))
def test_random_complexes_with_ties(seed):
    tree = weighted_tree(random_complex(seed))
    assert_follows_definitions(tree, random_subset(tree, seed), top=seed % 4)


@pytest.mark.parametrize("make", [crowded_plane, buried_plane])
@pytest.mark.parametrize("seed", range(4))
def test_projective_planes(make, seed, either_way):
    tree = weighted_tree(make(seed))
    assert_follows_definitions(tree, {vertex: vertex != 6 - seed for vertex in range(7)}, top=2)


@pytest.mark.parametrize("make", [random_complex, crowded_plane, buried_plane])
@pytest.mark.parametrize("seed", range(4))
def test_the_rationals_are_like_a_large_prime(make, seed):
    tree = weighted_tree(make(seed))
    subset = random_subset(tree, seed)
    rational = tree.sixpack(subset, 2, homology_coeff_field=0)
    assert_has_the_ranks_of_the_definitions(rational, tree, filter(subset.get, subset), 2, 32749)


@pytest.mark.parametrize("seed", range(8))
def test_huge_and_infinite_values(seed):
    tree = weighted_tree(at_extreme_values(random_complex(seed), seed))
    assert_follows_definitions(tree, random_subset(tree, seed), top=2, primes=[3])


@pytest.mark.parametrize(("dimension", "top"), [(2, 1), (2, 2), (3, 1), (3, 2)])
def test_triangulations(dimension, top):
    tree = alpha_tree(7, dimension=dimension, seed=top)
    assert_follows_definitions(tree, {vertex: vertex % 4 > 0 for vertex in range(7)}, top, primes=[11])


@pytest.mark.parametrize(("tops", "prime"), [(PROJECTIVE_PLANE, 2), (moore_space(3), 3)])
def test_the_field_matters(tops, prime):
    """Without the centre of its disc, such a space is a circle, which the disc fills only `prime` times."""
    tree = tree_on(tops)
    centre = 0 if prime == 2 else tree.num_vertices() - 1
    mask = np.arange(tree.num_vertices()) != centre
    for field in (2, 3, 11, 0, 2**31 + 11, 2**89 - 1):
        sixpack = tree.sixpack(mask, 2, homology_coeff_field=field)
        found = {(name, k) for name in NAMES for k in (1, 2) if len(getattr(sixpack, name).free(k))}
        if field == prime:
            assert found - {("domain", 1), ("relative", 2)} == {
                ("image", 1),
                ("codomain", 1),
                ("codomain", 2),
                ("cokernel", 2),
            }
        else:
            assert found == {("domain", 1), ("relative", 2), ("kernel", 1)}
        assert sixpack.kernel.ring == (sympy.GF(field) if field else sympy.QQ)


def test_domain_and_codomain_are_gudhis_and_the_kernel_is_the_torsion():
    mask = np.random.default_rng(0).random(400) < 0.9
    tree = alpha_tree(400)
    sixpack = tree.sixpack(mask, 2)
    part = gudhi.SimplexTree()
    for simplex, value in tree.get_simplices():
        if mask[simplex].all():
            part.insert(simplex, value)
    assert sorted(sixpack.domain.to_gudhi()) == sorted(part.persistence())
    assert sorted(sixpack.codomain.to_gudhi()) == sorted(tree.to_simplex_tree().persistence())
    weighted = gw.WeightedSimplexTree(tree, gw.lcm_weighting(2 - mask)).diagram()
    for k in range(3):
        assert len(weighted.torsion(k)) > 0
        assert np.array_equal(sixpack.kernel.free(k), weighted.torsion(k))
    assert_sequences_are_exact(sixpack, 2)


def test_empty_and_full_subsets():
    tree = weighted_tree(crowded_plane(0))
    count = tree.num_vertices()
    whole = counted_bars(gw.WeightedSimplexTree(tree, 1).diagram(homology_coeff_field=11, persistence_dim_max=True))
    for subset, names in [
        ([], {"codomain", "cokernel", "relative"}),
        ([False] * count, {"codomain", "cokernel", "relative"}),
        ([True] * count, {"codomain", "domain", "image"}),
    ]:
        sixpack = tree.sixpack(subset, 10**12)
        for name in NAMES:
            assert counted_bars(getattr(sixpack, name)) == (whole if name in names else {}), name


def test_trees_without_edges():
    assert [getattr(gw.WeightedSimplexTree().sixpack([]), name).bars for name in NAMES] == [()] * 6
    dots = tree_on([(0,), (1,)]).sixpack([True, False])
    assert [len(getattr(dots, name).bars) for name in NAMES] == [1, 2, 0, 1, 1, 1]
    assert dots.relative.bars == (gw.Bar(0, 0, inf),)


def test_the_weights_play_no_part():
    plain = weighted_tree(crowded_plane(1)).to_simplex_tree()
    mask = np.arange(7) % 3 > 0
    expected = gw.WeightedSimplexTree(plain).sixpack(mask, 2)
    not_dividing = gw.WeightedSimplexTree(plain, labels=mask)
    not_dividing.assign_weight([1], 7)
    assert not_dividing.sixpack(True, 2) == expected
    for weights, ring in [(0, None), ([0, 2, 3, 0, 4, 1, 1], None), ([x] * 7, sympy.ZZ[x]), (2, sympy.GF(6))]:
        assert gw.WeightedSimplexTree(plain, weights, ring=ring).sixpack(mask, 2) == expected
    computed = gw.WeightedSimplexTree(plain, [0, 2, 3, 0, 4, 1, 1]).compute_persistence()
    assert computed.sixpack(mask, 2) == expected


def test_a_broken_filtration_is_refused():
    tree = tree_on([(0, 1)])
    tree.assign_filtration([0], 5)
    with pytest.raises(gw.FiltrationError, match="later than its simplex"):
        tree.sixpack([True, False])
