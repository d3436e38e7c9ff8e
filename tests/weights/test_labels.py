import gudhi
import numpy as np
import pandas as pd
import pytest
import sympy

import gudhi_weighted as gw


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pd.Categorical])
def test_each_label_has_its_own_prime(column):
    weights, primes = gw.label_weights(column(["b", "a", "b", "c"]))
    assert weights.tolist() == [3, 2, 3, 5]
    assert primes == {"a": 2, "b": 3, "c": 5}
    assert {type(label) for label in primes} == {str}


def test_labels_that_cannot_be_sorted_keep_their_order():
    assert gw.label_weights(["x", 1, (2, 3)])[1] == {"x": 2, 1: 3, (2, 3): 5}


@pytest.mark.parametrize("missing", [None, float("nan"), pd.NA, pd.NaT, np.ma.masked])
def test_a_missing_label_is_named(missing):
    with pytest.raises(gw.WeightError, match="row 1"):
        gw.label_weights(["a", missing])


@pytest.mark.parametrize("column", [list, np.array, pd.Series])
def test_quantiles(column):
    assert gw.quantize_weights(column([6.0, 1, 5, 2, 4, 3]), 3, prime=3).tolist() == [9, 1, 9, 1, 3, 3]


def test_ties_share_a_weight_and_large_powers_are_exact():
    assert gw.quantize_weights([7, 7, 7], 1).tolist() == [1, 1, 1]
    assert gw.quantize_weights([0] + [1] * 9, 2).tolist() == [1] + [2] * 9
    assert gw.quantize_weights([0] * 9 + [1], 2).tolist() == [1] * 9 + [2]
    assert gw.quantize_weights(range(100), 100).tolist() == [2**k for k in range(100)]
    assert gw.quantize_weights([], 2).tolist() == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, np.nan], 2), "row 1"),
        (([1], 0), "at least 1"),
        (([1], 2, 4), "prime"),
        (([[1]], 2), "shape"),
        ((["a"], 2), "real"),
    ],
)
def test_bad_quantiles(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        gw.quantize_weights(*arguments)


@pytest.mark.parametrize(("values", "filled"), [([0] * 7 + [1, 2, 3], 2), ([7, 7, 7], 1), ([0, 1], 2)])
def test_levels_that_cannot_be_kept_apart_are_refused(values, filled):
    with pytest.raises(gw.WeightError, match=f"fill only {filled} of 3 levels"):
        gw.quantize_weights(values, 3)


LINE = [[0], [1], [2], [3]]
PATH = gudhi.RipsComplex(points=LINE).create_simplex_tree(1)


@pytest.mark.parametrize("mask", [[0, 1, 1, 0], np.array([0, 255, 0, 0], np.uint8), [0.0, 1.0, 1.0, 1.0]])
@pytest.mark.parametrize(
    "call",
    [
        lambda mask: gw.AlphaComplex(LINE, vertex_weights=mask),
        lambda mask: gw.RipsComplex(points=LINE, vertex_weights=dict(enumerate(mask)), weighting="lcm"),
        lambda mask: gw.WeightedSimplexTree(PATH, mask),
        lambda mask: gw.WeightedSimplexTree(PATH, gw.lcm_weighting(mask)),
    ],
)
def test_a_mask_is_no_weights(call, mask):
    with pytest.raises(gw.WeightError, match="as in a mask"):
        call(mask)


def test_over_a_field_0_and_1_are_all_the_weights_that_there_are():
    assert gw.WeightedSimplexTree(PATH, [0, 1, 1, 0], ring=sympy.GF(2)).homology(0).rank == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda labels: gw.CechComplex(points=LINE, labels=labels).labels,
        lambda labels: gw.WeightedSimplexTree(PATH, labels=labels).labels,
        lambda labels: gw.CubicalComplex(vertices=[0, 1, 2, 3], labels=labels).labels,
        lambda labels: gw.label_weights(labels)[1],
    ],
)
def test_a_measurement_is_no_labels(call):
    with pytest.raises(gw.WeightError, match="4 different numbers for 4 points"):
        call([0.31, 1.7, 2.0, 0.4])
    assert list(call([0.5, 1.5, 0.5, 1.5])) == [0.5, 1.5]
    assert list(call([1.0, 2.0, 3.0, 4.0])) == [1, 2, 3, 4]
