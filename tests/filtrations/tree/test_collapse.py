from collections import Counter

import gudhi
import pytest
import sympy
from helpers.clouds import assert_collapse_keeps_the_homology, random_rips
from helpers.samples import cloud, described, tree_on, x

import gudhi_weighted as gw


@pytest.mark.parametrize("seed", range(40))
def test_the_flag_complex_keeps_its_weighted_homology(seed, either_way):
    assert_collapse_keeps_the_homology(*random_rips(seed)[:2], seed)


def test_unweighted_it_is_gudhis_with_any_vertices_and_their_values(compiled):
    plain, values = gudhi.SimplexTree(), cloud(60, 1)[:, 0] / 10
    for simplex, value in (rips := gudhi.RipsComplex(points=cloud(60)).create_simplex_tree(1)).get_simplices():
        plain.insert([7 * v - 100 for v in simplex], value + values[simplex].max())
    ours = gw.WeightedSimplexTree(plain, 6)
    assert ours.collapse_edges(nb_iterations=3) is ours
    assert ours.num_simplices() < rips.num_simplices() / 3
    for tree in (ours, plain):
        tree.expansion(3)
    assert Counter(ours.persistence(persistence_dim_max=ours.dimension() < 3)) == Counter(plain.persistence())


@pytest.mark.parametrize(
    ("middle", "ring", "kept"),
    [(6, None, False), (4, None, True), (0, None, True), (x, sympy.ZZ[x], True), (2, sympy.ZZ[x], False)],
)
def test_only_a_divisor_of_the_lcm_dominates(middle, ring, kept):
    tree = tree_on([(0, 1), (1, 2)], gw.lcm_weighting([2, middle, 3]), ring)
    tree.insert([0, 2], 1)
    assert tree.collapse_edges().find([0, 2]) == kept


@pytest.mark.parametrize("weights", [gw.special_point_weighting([0], 1), {(0,): 2}, len, [1, 2, 3], 1])
def test_other_weightings_are_refused(weights):
    tree = tree_on([(0, 1), (1, 2), (0, 2)], weights)
    tree.assign_weight([0, 1], 12)
    before = described(tree)
    with pytest.raises(ValueError, match=r"not a homotopy invariant.*constant, lcm or product"):
        tree.collapse_edges()
    assert described(tree) == before


def test_higher_simplices_are_dropped_with_gudhis_warning():
    with pytest.warns(RuntimeWarning, match="dimension 2"):
        assert tree_on([(0, 1, 2)]).collapse_edges().dimension() == 1
    assert gw.WeightedSimplexTree().collapse_edges().is_empty()
