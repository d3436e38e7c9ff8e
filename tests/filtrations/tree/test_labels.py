"""Labels on a tree that GUDHI built."""

import copy
import pickle

import gudhi
import numpy as np
import pandas as pd
import polars as pl
import pytest
import sympy
from helpers.pictures import render
from helpers.samples import cloud, renumbered, tree_on

import gudhi_weighted as gw

POINTS = cloud(14, 2)
LABELS = ["rim", "core", "rim", "rim", "dust", "rim", "core"] * 2
PRIMES = {"core": 2, "dust": 3, "rim": 5}


def plain(top=2):
    return gudhi.RipsComplex(points=POINTS).create_simplex_tree(top)


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pd.Categorical, pl.Series, lambda x: dict(enumerate(x))])
def test_it_is_the_builders_tree(column):
    tree = gw.WeightedSimplexTree(plain(), labels=column(LABELS))
    assert tree == gw.RipsComplex(points=POINTS, labels=LABELS).create_simplex_tree(2)
    assert tree.labels == tree.diagram().labels == PRIMES


def test_vertices_need_not_be_numbered_from_0():
    numbers = 1_000 - 90 * np.arange(14)
    tree = gw.WeightedSimplexTree(renumbered(plain(), numbers), labels=dict(zip(numbers, LABELS, strict=True)))
    assert tree.weight(numbers[:3]) == 10
    assert tree.diagram() == gw.WeightedSimplexTree(plain(), labels=LABELS).diagram()


def test_they_name_the_bars():
    tree = gw.WeightedSimplexTree(plain(), labels=LABELS)
    diagram = tree.diagram()
    assert len(diagram.torsion(0, label="rim")) > 0
    assert np.array_equal(diagram.torsion(0, label="rim"), diagram.torsion(0, prime=5))
    assert "labels: core, dust, rim" in repr(tree)
    assert "Torsion by label" in repr(diagram)
    assert "rim" in set(diagram.to_pandas()["labels"])
    assert "rim" in render(diagram.plot(dimension=0))
    assert gw.compare(tree).labels == PRIMES


def stored(tree):
    tree.save("tree.gwt")
    return gw.load("tree.gwt")


@pytest.mark.parametrize(
    "again", [copy.copy, copy.deepcopy, gw.WeightedSimplexTree, stored, lambda tree: pickle.loads(pickle.dumps(tree))]
)
def test_they_are_kept_through_copies_and_a_new_vertex_is_ordinary(again):
    tree = gw.WeightedSimplexTree(plain(), labels=dict(enumerate([*LABELS, "core"])))
    tree.insert([0, 20], 3.0)
    other = again(tree)
    assert other == tree
    assert other.labels == PRIMES
    other.insert([1, 21], 3.0)
    other.insert_batch([[22, 14], [23, 23]], [4.0, 4.0])
    weights = [other.weight(simplex) for simplex in ([20], [0, 20], [21], [1, 21], [22, 23], [14, 23])]
    assert weights == [1, 5, 1, 2, 1, 2]
    assert other.sixpack(list(PRIMES)) == other.sixpack(np.arange(24) < 15)


@pytest.mark.parametrize(
    "edit",
    [
        lambda tree: tree.expansion(2),
        lambda tree: tree.expansion_with_blocker(2, lambda simplex: 0 in simplex),
        lambda tree: tree.collapse_edges(),
        lambda tree: tree.prune_above_filtration(0.4),
        lambda tree: tree.remove_maximal_simplex([0, 1]),
        lambda tree: tree.reset_filtration(2, 1),
        lambda tree: tree.extend_filtration(),
    ],
)
def test_they_are_kept_through_edits(edit):
    tree = gw.WeightedSimplexTree(plain(1), labels=LABELS)
    weighted = gw.WeightedSimplexTree(plain(1), gw.lcm_weighting(gw.label_weights(LABELS)[0]))
    edit(tree)
    edit(weighted)
    assert tree == weighted
    assert tree.labels == PRIMES
    assert tree.diagram().labels == PRIMES


def test_a_new_vertex_may_be_given_a_labels_prime():
    tree = gw.WeightedSimplexTree(labels={0: "rim", 1: "core"})
    tree.insert([2], weight=tree.labels["rim"])
    tree.insert([0, 1], 1.0)
    tree.insert([1, 2], 1.0)
    assert tree.sixpack("rim").kernel.free(0).tolist() == tree.diagram().torsion(0, label="core").tolist() != []


def test_other_labels_or_weights_replace_them():
    tree = gw.RipsComplex(points=POINTS, labels=LABELS, max_edge_length=0.5).create_simplex_tree(2)
    relabelled = gw.WeightedSimplexTree(tree, labels=np.arange(14) % 2)
    assert relabelled.labels == {0: 2, 1: 3}
    assert relabelled.diagram().threshold == 0.5
    assert tree.labels == PRIMES
    assert gw.WeightedSimplexTree(tree, 1).labels is None


def test_from_an_array():
    tree = gw.WeightedSimplexTree.create_from_array([[0, 1], [1, 0]], labels=["a", "b"])
    assert tree.labels == {"a": 2, "b": 3}
    assert tree.weight([0, 1]) == 6


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"labels": "abc"}, TypeError, "labels must be a list"),
        ({"labels": ["a", "b"]}, gw.WeightError, r"vertex 2 has no label: .* labels=\{vertex: label\}"),
        ({"labels": {0: "a", 2: "b"}}, gw.WeightError, "vertex 1 has no label"),
        ({"labels": list("abcd")}, gw.WeightError, "there are 4 labels, but the last vertex is 2"),
        ({"labels": ["a", None, "b"]}, gw.WeightError, "the label in row 1 is missing"),
        ({"labels": {7: "a", 0: "a", 1: None, 2: "b"}}, gw.WeightError, "the label of vertex 1 is missing"),
        ({"labels": {"a": 2}}, TypeError, "a vertex must be an integer, not 'a'"),
        ({"labels": list("abc"), "weights": 1}, ValueError, "give labels or weights, not both"),
        ({"labels": list("abc"), "ring": sympy.QQ}, ValueError, "labels get integer primes"),
    ],
)
def test_bad_labels(options, error, message):
    with pytest.raises(error, match=message):
        gw.WeightedSimplexTree(tree_on([(0, 1, 2)]), **options)


def test_a_sequence_for_a_tree_that_lacks_points_is_refused():
    with pytest.raises(gw.WeightError, match=r"1 of the labels are for points that are not in the tree.*enumerate"):
        gw.WeightedSimplexTree(tree_on([(0, 2)]), labels=list("abc"))
    assert gw.WeightedSimplexTree(tree_on([(0, 2)]), labels=dict(enumerate("abc"))).weight([2]) == 5


def test_a_mapping_that_lacks_vertices_is_not_told_to_be_a_mapping():
    tree = gudhi.SimplexTree()
    tree.insert([0, 1, 2])
    with pytest.raises(gw.WeightError, match=r"vertex 0 has no label.*such as 'other' for the rest"):
        gw.WeightedSimplexTree(tree, labels={2: "special"})
