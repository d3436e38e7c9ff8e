"""The reduction and its Smith form on integer matrices, whose entries are far wilder than a small complex's."""

import random

import numpy as np
import pytest
import sympy
from helpers.definitions import Definitions

from gudhi_weighted.engine.arithmetic import LIMIT, SMALLEST_FACTOR, Arithmetic, checked, exactly, multiply_add
from gudhi_weighted.engine.echelon import Echelon
from gudhi_weighted.engine.groups import smith_pivots
from gudhi_weighted.engine.rows import Rows
from gudhi_weighted.runtime.workers import Workers


def echelon_of(matrix, levels, arithmetic):
    width = len(matrix[0])
    rows = Rows.empty(len(matrix), len(matrix) * width, arithmetic)
    for row, level in zip(matrix, levels, strict=True):
        rows.append({column: entry for column, entry in enumerate(row) if entry}, level)
    echelon = Echelon(rows, np.arange(width, dtype=np.int32), np.full(width, -1, np.int32), arithmetic)
    echelon.insert(np.arange(len(matrix)), Workers())
    return echelon


def assert_smith_form(rng, prime):
    height, width = rng.randint(2, 6), rng.randint(2, 6)
    entries = [0, 0, 0, 1, -1, 5, prime, -prime, 7 * prime, prime**2, -(prime**3)]
    matrix = [rng.choices(entries, k=width) for _ in range(height)]
    row_levels, column_levels = rng.choices(range(4), k=height), sorted(rng.choices(range(3, 6), k=width))
    weighted = [
        [entry * prime ** (top - level) for entry, top in zip(row, column_levels, strict=True)]
        for row, level in zip(matrix, row_levels, strict=True)
    ]
    rank, factors = Definitions({}).quotient(np.eye(width, dtype=int).tolist(), weighted)
    expected = [0] * (width - rank - len(factors)) + [sympy.multiplicity(prime, factor) for factor in factors]

    arithmetic = Arithmetic(local=True, prime=prime)
    echelon = exactly(lambda narrow: echelon_of(matrix, row_levels, narrow), arithmetic)
    _, exponents = smith_pivots(echelon, np.array(column_levels), arithmetic, Workers())
    assert sorted(exponents.tolist()) == expected, (matrix, row_levels, column_levels)


@pytest.mark.parametrize("prime", [2, 3])
def test_the_smith_form_at_a_prime(prime, either_way):
    rng = random.Random(prime)
    for _ in range(400):
        assert_smith_form(rng, prime)


@pytest.mark.parametrize("size", [2**20, 2**40, 2**70])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_null_vector_may_outgrow_machine_integers(size, sign, either_way):
    matrix = [[1, 0, sign * size, 0], [0, 1, 0, 0], [0, 0, 1, -(2**30)]]
    assert echelon_of(matrix, [0, 0, 0], Arithmetic()).null_vector(3) == {0: -sign * size * 2**30, 2: 2**30, 3: 1}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("limit", [LIMIT, SMALLEST_FACTOR - 1])
def test_the_limit_holds_for_both_signs(limit, sign):
    assert checked(sign * limit, Arithmetic(limit=limit)) == sign * limit
    with pytest.raises(OverflowError):
        checked(sign * (limit + 1), Arithmetic(limit=limit))


@pytest.mark.parametrize("sign", [1, -1])
def test_beside_a_composite_no_sum_grows_large_enough_to_share_a_factor(sign):
    limit = SMALLEST_FACTOR - 1
    assert multiply_add(0, sign, limit, 0, limit) == sign * limit
    with pytest.raises(OverflowError):
        multiply_add(sign, sign, limit, 0, limit)


@pytest.mark.parametrize("sign", [1, -1])
def test_rows_beyond_the_limit_are_not_read_as_machine_integers(sign):
    narrow = Arithmetic(limit=LIMIT)
    assert echelon_of([[1, sign * LIMIT]], [0], Arithmetic()).rows_in(narrow).entries(0) == {0: 1, 1: sign * LIMIT}
    with pytest.raises(OverflowError):
        echelon_of([[1, sign * (LIMIT + 1)]], [0], Arithmetic()).rows_in(narrow)


@pytest.mark.parametrize("modulus", [7, 2**31 - 1, 2**61 - 1])
def test_a_null_vector_modulo_a_prime_divides_by_the_leading_entry(modulus, either_way):
    echelon = exactly(lambda narrow: echelon_of([[3, 1]], [0], narrow), Arithmetic(modulus))
    assert echelon.null_vector(1) == {0: pow(-3, -1, modulus), 1: 1}
