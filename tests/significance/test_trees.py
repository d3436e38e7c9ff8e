"""The permutation test on a tree."""

import pickle
import warnings
from itertools import permutations

import gudhi
import joblib
import numpy as np
import pytest
import sympy
from helpers.samples import PROJECTIVE_PLANE, cloud, crowded_plane, plain_tree, renumbered, tree_on, x

import gudhi_weighted as gw
from gudhi_weighted.engine import free, torsion

POINTS = np.indices((6, 4)).reshape(2, -1).T / 5 + cloud(24, 2) / 20  # near a grid
LABELS = np.full(24, "left", object)
LABELS[16:] = "right"
LABELS[[5, 6, 18]] = "core"
STRATA = POINTS[:, 1] < 0.3


def plain(threshold=np.inf):
    return gudhi.RipsComplex(points=POINTS, max_edge_length=threshold).create_simplex_tree(2)


def shuffled(source, dimension=1, **options):
    return gw.permutation_test(source, dimension, n_permutations=5, seed=0, **options)


@pytest.mark.parametrize("dimension", [0, 1])
@pytest.mark.parametrize(
    "options", [{}, {"pairs": True}, {"strata": STRATA}, {"only": "core"}, {"pairs": True, "strata": STRATA}]
)
def test_it_is_the_test_of_the_builder(dimension, options):
    test = shuffled(gw.WeightedSimplexTree(plain(), labels=LABELS), dimension, **options)
    expected = shuffled(gw.RipsComplex(points=POINTS, labels=LABELS), dimension, **options)
    assert test == expected
    assert repr(test) == repr(expected)
    assert test.to_pandas()["death"].notna().any()


@pytest.mark.parametrize(
    "options",
    [
        {"vertex_weights": [1, 2, 4, 3] * 6, "weighting": "product"},
        {"vertex_weights": [0, 1, 1, 1, 1, 12, 1, 2] * 3, "weighting": "lcm", "max_edge_length": 0.4},
        {"vertex_weights": [1, 1, x] * 8, "weighting": "lcm", "ring": sympy.GF(3)[x]},
    ],
)
def test_vertex_weights_are_shuffled(options):
    rips = gw.RipsComplex(points=POINTS, **options)
    test = shuffled(rips.create_simplex_tree(2))
    assert test == shuffled(rips)
    assert test.to_pandas()["death"].notna().any()


def test_each_shuffle_is_some_labelling_of_a_tree_with_torsion_of_its_own():
    tree = plain_tree(crowded_plane(3))
    labels = list("aaaabbb")

    def longest(order):
        diagram = gw.WeightedSimplexTree(tree, labels=order).diagram()
        return tuple(np.diff(diagram.torsion(1, label=label)).max(initial=0) for label in "ab")

    possible = set(map(longest, set(permutations(labels))))
    test = gw.permutation_test(gw.WeightedSimplexTree(tree, labels=labels), n_permutations=150, seed=1)
    assert set(zip(test.null("a"), test.null("b"), strict=True)) == possible
    assert len(possible) > 1


@pytest.mark.parametrize("pairs", [False, True])
def test_vertices_need_not_be_numbered_from_0(pairs):
    numbers = 7 * np.arange(24) - 30
    tree = gw.WeightedSimplexTree(renumbered(plain(), numbers), labels=dict(zip(numbers, LABELS, strict=True)))
    test = shuffled(tree, 0, pairs=pairs, strata=dict(zip(numbers[::-1], STRATA[::-1], strict=True)))
    from_0 = shuffled(gw.WeightedSimplexTree(plain(), labels=LABELS), 0, pairs=pairs, strata=STRATA)
    assert test == from_0
    around = "left" if pairs else None
    bar = test.bars("core", 1, around=around)[0]
    (cycle,) = test.representative_cycles(bar, "core", around=around)
    (expected,) = from_0.representative_cycles(bar, "core", around=around)
    assert cycle == {(numbers[vertex],): coefficient for (vertex,), coefficient in expected.items()}
    with pytest.raises(ValueError, match="strata has 24 entries, but the tree has 24 vertices, from -30 to 131"):
        shuffled(tree, strata=STRATA)
    with pytest.raises(ValueError, match="strata says nothing of vertex -23"):
        shuffled(tree, strata={-30: "a"})


def test_the_shuffles_of_a_large_tree_share_one_free_reduction(monkeypatch, large):
    made = []

    def counted(kind):
        original = kind.__init__
        monkeypatch.setattr(kind, "__init__", lambda *arguments: made.append(kind) or original(*arguments))

    counted(free.FreeReduction)
    counted(torsion.Torsion)
    shuffled(gw.WeightedSimplexTree(plain(), labels=LABELS), n_jobs=2)
    assert made == [free.FreeReduction, torsion.Torsion]


def test_the_result_outlasts_edits_pickles_and_processes():
    tree = gw.WeightedSimplexTree(plain(), labels=LABELS)
    test = shuffled(tree)
    bar = test.bars("core", 1)[0]
    cycles = tree.representative_cycles(bar)
    with joblib.parallel_config(backend="loky"):
        assert shuffled(tree, n_jobs=2) == test
    tree.clear()
    stored = pickle.loads(pickle.dumps(test))
    assert stored == test
    assert repr(stored) == repr(test)
    assert stored.representative_cycles(bar, "core") == test.representative_cycles(bar, "core") == cycles
    assert stored.plot().get_xlabel() == "Length of a bar in dimension 1"


def test_vertices_that_came_later_take_part():
    tree = gw.WeightedSimplexTree(plain(), labels=LABELS)
    tree.insert([24], weight=tree.labels["core"])
    tree.insert([0, 24, 25], 0.1)
    weights = [tree.weight([vertex]) for vertex in range(26)]
    anew = gw.WeightedSimplexTree(tree, gw.lcm_weighting(weights))
    assert weights[24:] == [2, 1]
    assert shuffled(tree, 0).null("core").tolist() == shuffled(anew, 0).null(2).tolist()


def test_a_label_that_no_vertex_has():
    tree = gw.WeightedSimplexTree(plain(), labels=dict(enumerate([*LABELS, "far", "gone"])))
    assert shuffled(tree).null("far").tolist() == [0] * 5
    assert shuffled(tree, pairs=True).null("far", around="gone").tolist() == [0] * 5
    with pytest.raises(ValueError, match="no label has a torsion bar"):
        shuffled(tree, pairs=True, only="far")


@pytest.mark.parametrize(
    ("weights", "name"),
    [
        (1, "constant 1"),
        (gw.special_point_weighting([0], 1), "special points"),
        ({(0, 1): 2}, "mapping"),
        (lambda simplex: 2 ** len(simplex), "function"),
    ],
)
def test_other_weightings_are_refused(weights, name):
    with pytest.raises(gw.WeightError, match=f"shuffles the weights of the vertices.*weighting is: {name}"):
        shuffled(tree_on(PROJECTIVE_PLANE, weights))


def test_other_refusals():
    tree = gw.WeightedSimplexTree(plain(), labels=LABELS)
    tree.assign_weight([0, 1, 2], 210)
    with pytest.raises(gw.WeightError, match=r"the weight 210 of \[0, 1, 2\] is not their lcm"):
        shuffled(tree)
    with pytest.raises(ValueError, match="nothing to test: give the tree labels="):
        shuffled(gw.WeightedSimplexTree(plain(), [1] * 24))
    with pytest.raises(TypeError, match=r"not SimplexTree; give it labels with WeightedSimplexTree\(tree, labels="):
        shuffled(plain())
    with pytest.raises(ValueError, match="principal"):
        shuffled(gw.WeightedSimplexTree(plain(), [1, x] * 12, ring=sympy.ZZ[x]))


def test_a_tree_in_which_no_bar_can_end_is_refused():
    triangulation = gw.WeightedSimplexTree(gudhi.AlphaComplex(points=POINTS).create_simplex_tree(), labels=LABELS)
    for dimension in (1, 2):
        with pytest.raises(ValueError, match=f"it has no cycle of dimension {dimension + 1}"):
            shuffled(triangulation, dimension)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert shuffled(triangulation, 0).n_permutations == 5
        triangulation.prune_above_filtration(0.04)
        assert 0 < max(gw.permutation_test(triangulation, seed=0).null("core")) <= 0.04
