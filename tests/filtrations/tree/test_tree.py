"""Weightings, edits, mistakes, and unusual trees."""

import copy
import random
from math import inf, lcm, nan, prod

import gudhi
import numpy as np
import pandas as pd
import pytest
from helpers.samples import alpha_tree, closure, cloud, described, plain_tree, tree_on, weighted_tree

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_l

WEIGHTS = [4, -6, 1, 0, 9, 2**70, 2, 3]
FORMS = {
    "constant": (-5, lambda s: -5),
    "sequence": (WEIGHTS, lambda s: prod(WEIGHTS[v] for v in s)),
    "product": (gw.product_weighting(dict(enumerate(WEIGHTS))), lambda s: prod(WEIGHTS[v] for v in s)),
    "lcm": (gw.lcm_weighting(WEIGHTS), lambda s: lcm(*(WEIGHTS[v] for v in s)) if len(s) > 1 else WEIGHTS[s[0]]),
    "special": (gw.special_point_weighting([1, 4], 1, 7), lambda s: 7 if len(s) > 2 and {1, 4} & set(s) else 1),
    "mapping": ({(1,): 2, (2, 0): 3}, lambda s: (2 if 1 in s else 1) * (3 if {0, 2} <= set(s) else 1)),
    "function": (lambda s: 2 ** len(s), lambda s: 2 ** len(s)),
}


def rips(top=2):
    return gudhi.RipsComplex(points=cloud(8)).create_simplex_tree(top)


def assert_weighted(tree, formula):
    simplices = {tuple(simplex): (value, formula(simplex)) for simplex, value in tree.get_simplices()}
    assert described(tree) == simplices
    assert tree == weighted_tree(simplices)
    assert tree.diagram(persistence_dim_max=True) == weighted_tree(simplices).diagram(persistence_dim_max=True)
    assert tree.boundary_matrix(2) == weighted_tree(simplices).boundary_matrix(2)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_weights_is_kept_in_step(form):
    weights, formula = FORMS[form]
    tree = gw.WeightedSimplexTree(rips(), weights)
    edits = [
        lambda: tree.remove_maximal_simplex([0, 1, 2]),
        lambda: tree.insert([0, 1, 2, 4], 2.0),
        lambda: tree.prune_above_dimension(1),
        lambda: tree.expansion(3),
        lambda: tree.prune_above_filtration(0.7),
        lambda: tree.insert_batch([[0, 5], [1, 6], [7, 7]], [3, 4]),
        lambda: tree.expansion_with_blocker(3, lambda simplex: 6 in simplex),
        lambda: tree.reset_filtration(5, 2),
        tree.clear,
        lambda: tree.insert([0, 1, 2]),
    ]
    assert_weighted(tree, formula)
    for edit in edits:
        edit()
        assert_weighted(tree, formula)


def test_assigned_weights_reach_new_simplices_and_leave_with_their_own():
    tree = tree_on([(0,), (1,)], [2, 3])
    tree.assign_weight([0], 5)
    tree.insert([2], weight=7)
    tree.insert_batch([[0, 0, 1], [1, 2, 2]], [1, 1, 1]).expansion(2)
    assert_weighted(tree, lambda simplex: prod([5, 3, 7][vertex] for vertex in simplex))
    tree.assign_weight([0, 1, 2], 210)
    assert tree.homology(1).torsion == (2,)
    tree.remove_maximal_simplex([0, 1, 2])
    tree.insert([0, 1, 2], 1)
    assert tree.weight([0, 1, 2]) == 105


def test_the_blocker_can_assign_values_as_in_gudhi():
    def blocker(tree):
        return lambda simplex: 0 in simplex or bool(tree.assign_filtration(simplex, tree.filtration(simplex) + 1))

    plain, ours = rips(1), gw.WeightedSimplexTree(rips(1))
    plain.expansion_with_blocker(3, blocker(plain))
    ours.expansion_with_blocker(3, blocker(ours))
    assert ours.to_simplex_tree() == plain


def test_edits_may_pass_through_an_invalid_state_and_drop_results():
    tree = filtration_l()
    tree.compute_persistence()
    tree.assign_weight([0, 2], 4)
    with pytest.raises(RuntimeError, match="compute_persistence"):
        tree.betti_numbers()
    with pytest.raises(gw.WeightError, match=r"4 of \[0, 2\] does not divide the weight 2 of \[0, 2, 3\]"):
        tree.persistence()
    tree.assign_weight([0, 2, 3], 12)
    tree.assign_filtration([0, 2], 9)
    with pytest.raises(gw.FiltrationError, match=r"\[0, 2\] enters at 9.0, later than its simplex \[0, 2, 3\] at 3.0"):
        tree.homology(1)
    assert tree.make_filtration_non_decreasing()
    assert tree.diagram().longest(1) == (1, 9, inf, 3)


def fail(_):
    raise ZeroDivisionError


@pytest.mark.parametrize(
    ("edit", "error", "cause"),
    [
        (lambda t: t.insert([-1]), ValueError, "reserves the vertex -1"),
        (lambda t: t.insert([2**31]), ValueError, "32 bits"),
        (lambda t: t.insert([0.5]), TypeError, "must be an integer"),
        (lambda t: t.insert([]), ValueError, "at least one vertex"),
        (lambda t: t.insert(3), TypeError, "sequence of vertices"),
        (lambda t: t.insert(range(40)), ValueError, "too many"),
        (lambda t: t.insert([0, 3], nan), gw.FiltrationError, r"\[0, 3\] is NaN"),
        (lambda t: t.insert([0, 3], weight="2"), gw.WeightError, r"\[0, 3\]"),
        (lambda t: t.insert([0, 3, 9]), gw.WeightError, "vertex 9 has no weight"),
        (lambda t: t.insert_batch([[0, 3], [3, 9]], [1, 1]), gw.WeightError, "vertex 9 has no weight"),
        (lambda t: t.insert_batch([[0], [-1]], [1]), ValueError, "reserves"),
        (lambda t: t.insert_batch([[0], [3]], [1, 2]), ValueError, "shapes"),
        (lambda t: t.insert_batch([[0], [3]], [nan]), gw.FiltrationError, "NaN"),
        (lambda t: t.remove_maximal_simplex([0, 3]), ValueError, "not in the tree"),
        (lambda t: t.remove_maximal_simplex([0, 1]), gw.FiltrationError, r"face of \[0, 1, 2\]"),
        (lambda t: t.assign_weight([0, 3], 2), ValueError, "not in the tree"),
        (lambda t: t.assign_weight([0], None), gw.WeightError, "None"),
        (lambda t: t.assign_filtration([7], 1), ValueError, "not in the tree"),
        (lambda t: t.assign_filtration([0], "1"), TypeError, "real number"),
        (lambda t: t.prune_above_filtration(nan), gw.FiltrationError, "NaN"),
        (lambda t: t.expansion(3), ValueError, "needs a graph"),
        (lambda t: t.expansion_with_blocker(3, fail), ZeroDivisionError, None),
        (lambda t: t.set_dimension(-2), ValueError, "at least -1"),
        (lambda t: t.extended_persistence(), AttributeError, "to_simplex_tree"),
        (lambda t: t.homology(1, 10**400), ValueError, "too large"),
        (lambda t: t.collapse_edges(-1), ValueError, "at least 0"),
        (lambda t: t.get_boundaries([0, 3]), ValueError, "not in the tree"),
        (lambda t: t.persistence(4), ValueError, "must be a prime"),
        (lambda t: t.persistence(2.5), TypeError, "integer"),
        (lambda t: t.persistence(min_persistence=nan), ValueError, "NaN"),
        (lambda t: t.persistence(n_jobs=0), ValueError, "n_jobs"),
        (lambda t: t.persistent_homology(1, 2, 1), ValueError, "above to_value"),
        (lambda t: t.persistence_map(1, 2, 1), ValueError, "above to_value"),
        (lambda t: t.persistent_homology(1, 0, 1, method="fast"), ValueError, "'auto' or 'smith'"),
        (lambda t: t.homology(-1), ValueError, "at least 0"),
        (lambda t: t.representative_cycles(gw.Bar(1, 0, 5, 2)), ValueError, "not a bar"),
        (lambda t: t.representative_cycles((1, (0, 5))), TypeError, "must be a Bar"),
    ],
)
def test_a_mistake_is_named_and_leaves_the_tree_as_it_was(edit, error, cause):
    tree = tree_on([(0, 1, 2), (1, 3), (2, 3)], [1, 2, 3, 4])
    before = described(tree), tree.persistence()
    with pytest.raises(error, match=cause):
        edit(tree)
    assert tree.betti_numbers() == [1, 1]
    assert (described(tree), tree.persistence()) == before


@pytest.mark.parametrize(
    ("weights", "error", "cause"),
    [
        ([1, 2], gw.WeightError, "vertex 2 has no weight: there are 2 weights for 3 vertices"),
        ([1, 2, 3, 4], gw.WeightError, "4 weights, but the last vertex is 2"),
        (gw.lcm_weighting({0: 1, 2: 1}), gw.WeightError, "vertex 1 has no weight"),
        (np.ones((3, 1)), gw.WeightError, "shape"),
        (np.array([1, nan, 2]), gw.WeightError, "vertex 1 is nan"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), gw.WeightError, "vertex 1"),
        (pd.Series([1, None, 2], dtype="Int64"), gw.WeightError, "vertex 1"),
        (np.array([True, False, True]), gw.WeightError, "truth value"),
        ({(0, 2): 2}, gw.WeightError, r"\[0, 2\], which is not in the tree"),
        ({(0, 1, 2): 2}, gw.WeightError, r"\[0, 1, 2\], which is not in the tree"),
        ({(0, 1): 2, (1, 0): 3}, gw.WeightError, "listed twice"),
        ({0: 2}, TypeError, "product_weighting"),
        ({(0.5,): 2}, TypeError, "integer"),
        ({(0,): 2, (0, 1): 3}, gw.WeightError, "does not divide"),
        ({(0,): 0, (0, 1): 3}, gw.WeightError, "does not divide"),
        (lambda simplex: None, gw.WeightError, r"\[0\] is None"),
        (gw.special_point_weighting([7], 0), gw.WeightError, "special vertex 7"),
        (gw.label_weights(["a", "b", "a"]), TypeError, "unpack"),
        (pd.Series({(0, 1): 2, (1, 2): 3, (0, 2): 5}), TypeError, "to_dict"),
        ("123", gw.WeightError, "text"),
    ],
)
def test_bad_weightings(weights, error, cause):
    with pytest.raises(error, match=cause):
        tree_on([(0, 1), (1, 2)], weights).persistence()


def test_a_mask_is_not_taken_for_special_vertices():
    with pytest.raises(ValueError, match="flatnonzero"):
        gw.special_point_weighting([0, 0, 1, 0], 1)


def test_what_is_not_a_tree():
    with pytest.raises(TypeError, match="create_simplex_tree"):
        gw.WeightedSimplexTree(gudhi.RipsComplex(points=cloud(3)))
    with pytest.raises(TypeError, match="SymPy domain"):
        gw.WeightedSimplexTree(ring="ZZ")


def test_nan_values_are_named():
    tree = gw.AlphaComplex(cloud(5)).create_simplex_tree(default_filtration_value=True)
    for compute in (
        tree.persistence,
        tree.get_filtration,
        lambda: tree.save("tree"),
        lambda: tree.prune_above_filtration(1),
    ):
        with pytest.raises(gw.FiltrationError, match=r"\[0\] is NaN"):
            compute()
    tree.reset_filtration(0)
    assert tree.homology(0) == gw.Module(1)


@pytest.mark.parametrize("missing", [(1, 2), (0, 2), (2,)])
def test_a_missing_face_is_named_and_can_be_put_back(missing, either_way):
    plain = plain_tree(dict.fromkeys(closure([(0, 1, 2)]), (0, 1)))
    plain.remove_maximal_simplex(missing)
    tree = gw.WeightedSimplexTree(plain)
    for compute in (tree.persistence, tree.make_filtration_non_decreasing, lambda: tree.get_boundaries([0, 1, 2])):
        with pytest.raises(gw.FiltrationError, match=rf"\[{str(list(missing))[1:-1]}\] of .* is missing"):
            compute()
    tree.insert(missing)
    assert tree.homology(0) == gw.Module(1)


def test_gudhis_own_traps_are_avoided():
    assert len(list(filtration_l().get_simplices())) == len(list(filtration_l().get_skeleton(9))) == 9
    tree = filtration_l()
    for simplex, _ in tree.get_filtration():
        tree.insert([*simplex, 9], 4)
    tree.insert_batch([[5], [6]], [0.5])
    values = [value for _, value in tree.get_filtration()]
    assert len(values) == tree.num_simplices()
    assert values == sorted(values)
    assert copy.deepcopy(tree) == copy.copy(tree) == tree != filtration_l()
    assert filtration_l().get_star([0, 2, 3]) == [([0, 2, 3], 3)]
    assert tree.find([-1]) is False
    assert tree.filtration([77]) == inf
    assert tree.get_star([77]) == []


def test_empty_and_tiny_trees():
    empty = gw.WeightedSimplexTree()
    assert empty.persistence() == []
    assert empty.persistence(2, 0, True) == []
    assert empty.betti_numbers() == []
    assert empty.dimension() == -1
    assert (
        empty.homology(0)
        == empty.persistent_homology(0, 0, 1, method="smith")
        == empty.persistence_map(0, 0, 1).image()
        == gw.Module()
    )
    assert empty.outside_ideal(2) == empty
    assert list(empty.get_skeleton(1)) == []
    assert empty.persistence_pairs() == []
    assert not empty.diagram().bars
    empty.insert([4], weight=3)
    assert empty.persistence() == []
    assert empty.persistence(persistence_dim_max=True) == [(0, (0, inf))]
    assert empty.homology(0) == gw.Module(1)
    assert empty.homology(7) == gw.Module()


def test_sparse_and_negative_vertex_ids():
    ids = [-(2**31), -2, 2**31 - 1]
    tree = tree_on([ids[:2], ids[1:]], gw.product_weighting(dict(zip(ids, [1, 6, 1], strict=True))))
    assert tree.homology(0) == gw.Module(1, [6])
    assert tree.representative_cycles(tree.diagram().longest(0, "torsion"))[0] == {(ids[0],): 1, (ids[2],): -1}


def test_a_simplex_of_dimension_15(compiled):
    tree = gw.WeightedSimplexTree(weights=gw.special_point_weighting(range(16), 14, 6))
    tree.insert(range(16))
    assert tree.diagram().bars == ((14, 0, inf, 6), (0, 0, inf, 0))
    assert tree.homology(14) == gw.Module(0, [6])


def test_columns_of_every_kind_are_weights():
    plain, weights = rips(), np.array(random.Random(0).choices([1, 2, 3], k=8))
    expected = gw.WeightedSimplexTree(plain, weights.tolist()).diagram()
    series = pd.Series(weights, index=range(8, 0, -1))
    for column in (
        weights.astype("f4"),
        weights.repeat(2)[::2],
        series,
        series.astype("category"),
        series.astype("Int64"),
    ):
        assert gw.WeightedSimplexTree(plain, column).diagram() == expected
    tree = gw.WeightedSimplexTree(plain, weights)
    weights[:] = 7
    assert tree.diagram() == expected


def test_a_large_prime_field():
    p = 2**89 - 1
    assert alpha_tree(25, np.array([1, p], object)).persistence(p) == alpha_tree(25, [1, 2**31 - 1]).persistence(
        2**31 - 1
    )
    assert alpha_tree(25, [1, 2**31 - 1]).persistence(2**31 - 1) == alpha_tree(25, [1, 5]).persistence(5)


def test_a_tree_of_zeros_has_no_bars_over_any_field():
    assert [tree_on([(0, 1, 2)], 0).persistence(field) for field in (None, 0, 2)] == [[]] * 3


@pytest.mark.parametrize(
    ("weighting", "name"),
    [
        (gw.lcm_weighting([1, 2]), "lcm_weighting(2 vertex weights)"),
        (gw.special_point_weighting([1], 0), "special_point_weighting(1 vertices, 0, 2)"),
    ],
)
@pytest.mark.parametrize(
    "misuse",
    [
        gw.WeightedSimplexTree,
        lambda value: filtration_l().insert_edges_from_coo_matrix(value),
        lambda value: gw.WeightedSimplicialMap(filtration_l(), filtration_l(), value),
    ],
)
def test_errors_name_a_weighting_as_users_know_it(misuse, weighting, name):
    with pytest.raises(TypeError) as caught:
        misuse(weighting)
    assert f"not {name}" in str(caught.value)
    assert "Weighting" not in str(caught.value)
