"""The forms of a six-pack's `subset`, and its other arguments."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from helpers.samples import cloud, tree_on

import gudhi_weighted as gw

LABELS = ["a", "b", "c", "a", "b", "a"]
MASK = [label != "b" for label in LABELS]


@pytest.fixture(params=["builder", "tree"])
def make(request):
    def made(labels=LABELS):
        rips = gw.RipsComplex(points=cloud(6, 2), labels=labels)
        return rips if request.param == "builder" else rips.create_simplex_tree(2)

    return made


@pytest.mark.parametrize("column", [list, tuple, iter, np.array, pd.Series, pd.Categorical, pl.Series, pa.array])
def test_labels_and_masks_in_any_column(make, column):
    expected = make(None).sixpack(MASK)
    assert expected.kernel.bars
    assert make().sixpack(column(["c", "a"])) == expected == make().sixpack(column(MASK))


def test_one_label_a_set_and_repeats(make):
    assert make().sixpack("b") == make().sixpack(np.logical_not(MASK)) != make().sixpack(MASK)
    assert make().sixpack({"a", "c"}) == make().sixpack(["a", "c", "a"]) == make().sixpack(MASK)


def test_labels_that_look_like_other_things(make):
    expected = make().sixpack(MASK)
    assert make([("a", "b") if chosen else "a" for chosen in MASK]).sixpack(("a", "b")) == expected
    assert make(np.array(MASK, int)).sixpack(1) == make(np.array(MASK, int)).sixpack([1]) == expected
    truths = make(MASK)
    assert truths.sixpack(True) == truths.sixpack([True]) == truths.sixpack(MASK) == expected
    assert truths.sixpack([True, False]) == truths.sixpack([True] * 6)
    days = np.array(MASK, int).astype("datetime64[D]")
    assert make(days).sixpack(days[:1]) == expected


@pytest.mark.parametrize(
    ("labels", "subset", "error", "message"),
    [
        (LABELS, "d", ValueError, "there is no label 'd'; the labels are 'a', 'b', 'c'"),
        (LABELS, ["a", "ab"], ValueError, "there is no label 'ab'"),
        (LABELS, None, ValueError, "there is no label None"),
        (None, "a", ValueError, "there is no label 'a', nor any other.*mask"),
        (None, [0, 2, 3], ValueError, "there is no label 0, nor any other.*mask"),
        (LABELS, MASK[:5], ValueError, "the mask has 5 entries.* 6 (points|vertices)"),
        (LABELS, [*MASK, True], ValueError, "the mask has 7 entries"),
        (LABELS, np.empty(0, bool), ValueError, "the mask has 0 entries"),
        (MASK, MASK[:5], ValueError, "the mask has 5 entries"),
        ([0, 1] * 3, [True, False], ValueError, "the mask has 2 entries"),
        ([0, 1] * 3, [1, 1, 0, 0, 1, 1], TypeError, "looks like a mask of 0 and 1"),
        (LABELS, pd.Series([*MASK[:5], None], dtype="boolean"), TypeError, "the mask holds None"),
        (LABELS, np.ones((6, 1), bool), TypeError, r"subset has the shape \(6, 1\)"),
    ],
)
def test_bad_subsets(make, labels, subset, error, message):
    with pytest.raises(error, match=message):
        make(labels).sixpack(subset)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"homology_coeff_field": 4}, ValueError, "must be a prime, or 0 for the rationals; not 4"),
        ({"homology_coeff_field": None}, TypeError, "homology_coeff_field must be an integer"),
        ({"max_homology_dimension": -1}, ValueError, "max_homology_dimension must be at least 0"),
    ],
)
def test_bad_options(make, options, error, message):
    with pytest.raises(error, match=message):
        make().sixpack("a", **options)


def test_vertices_with_other_numbers():
    expected = tree_on([(0, 1), (1, 2)]).sixpack([True, False, True])
    tree = tree_on([(-7, 3), (3, 50)])
    assert tree.sixpack({50: True, -7: True, 3: False, 8: True}) == expected
    assert gw.WeightedSimplexTree(tree, labels={3: "b", -7: "a", 50: "a"}).sixpack("a") == expected
    assert tree_on([(1, 2), (2, 4)]).sixpack([False, True, False, False, True]) == expected
    with pytest.raises(ValueError, match=r"3 vertices, from -7 to 50\. Entry i is for vertex i"):
        tree.sixpack([True, False, True])
    with pytest.raises(ValueError, match="says nothing of vertex 3"):
        tree.sixpack({50: True, -7: True})
    with pytest.raises(TypeError, match="the mask holds 'a'"):
        tree.sixpack({3: "a", -7: "a", 50: "a"})
    with pytest.raises(ValueError, match="the tree has no vertices"):
        gw.WeightedSimplexTree().sixpack([True])
    with pytest.raises(TypeError, match="only a tree takes a mapping"):
        gw.RipsComplex(points=[[0]]).sixpack({0: True})
