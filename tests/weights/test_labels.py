import numpy as np
import pandas as pd
import pytest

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
    assert gw.quantize_weights([7, 7, 7], 4).tolist() == [1, 1, 1]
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
