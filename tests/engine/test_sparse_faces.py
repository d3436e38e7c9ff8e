"""Cells whose faces have any coefficients."""

import numpy as np
import pytest

from gudhi_weighted.engine.cells import Cells, SparseFaces
from gudhi_weighted.engine.free import FreeReduction
from gudhi_weighted.runtime.workers import Workers


def discs_on_a_circle(degrees):
    """One vertex and one loop, round which each disc winds so often."""
    count = len(degrees)
    discs = SparseFaces(np.arange(count, dtype=np.int32), np.zeros(count, np.int32), np.array(degrees))
    values = [np.zeros(1), np.zeros(1), np.arange(count, dtype=float)]
    return Cells(values, [np.zeros((1, 1), np.int32), np.full((1, 2), -1, np.int32), discs])


@pytest.mark.parametrize("degree", [2, -6, 2**40, 2**70])
def test_a_disc_leaves_torsion_of_its_degree(degree, either_way):
    pairs = FreeReduction(discs_on_a_circle([degree, 1])).pairs(1, Workers())
    assert pairs.columns.tolist() == [0]
    assert pairs.large_leads == {0: abs(degree)}


@pytest.mark.parametrize(("degree", "prime"), [(2, 2), (-6, 3), (2**70, 2), (2**61 - 1, 2**61 - 1), (2**89 - 1,) * 2])
def test_a_disc_fills_nothing_modulo_a_prime_of_its_degree(degree, prime, either_way):
    assert FreeReduction(discs_on_a_circle([degree, 5]), prime).pairs(1, Workers()).columns.tolist() == [1]


@pytest.mark.parametrize(("degrees", "is_graph"), [([1, -1], True), ([-1], True), ([1, 1], False), ([2, -1], False)])
def test_a_dual_graph_needs_opposite_signs(degrees, is_graph):
    assert FreeReduction(discs_on_a_circle(degrees)).is_graph(1) == is_graph
