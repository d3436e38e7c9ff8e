"""The examples and propositions of Ren, Wu and Wu, with the paper's values."""

from math import inf

import pytest
import sympy
from helpers.samples import tree_on

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_k, filtration_l

Z, ZERO = gw.Module(1), gw.Module(0)


@pytest.mark.parametrize("n", [2, 6, 2**70])
def test_path_with_a_heavy_middle(n):
    path = tree_on([(0, 1), (1, 2)], [1, n, 1])
    assert path.boundary({(0, 1): 1}) == {(1,): 1, (0,): -n}
    assert path.boundary({(1, 2): 1}) == {(2,): n, (1,): -1}
    assert path.homology(0) == gw.Module(1, [n])


@pytest.mark.parametrize("method", ["auto", "smith"])
def test_weights_tell_k_from_l(method):
    k, ell = filtration_k(), filtration_l()
    assert k.to_simplex_tree().persistence() == ell.to_simplex_tree().persistence()
    assert [k.persistent_homology(1, 1, 1 + p, method=method) for p in range(3)] == [Z, Z, ZERO]
    assert [ell.persistent_homology(1, 1, 1 + p, method=method) for p in range(3)] == [Z, Z, gw.Module(0, [2])]


def test_cycles_and_boundaries_of_k_and_l():
    k, ell = filtration_k(), filtration_l()
    assert k.cycle_basis(1, at=1) == [{(0, 1): 1, (0, 3): -1, (1, 3): 1}]
    assert k.boundary({(0, 1, 3): 1}) == {(1, 3): 1, (0, 3): -1, (0, 1): 1}
    assert ell.cycle_basis(1, at=1) == [{(2, 3): 1, (0, 3): -1, (0, 2): 1}]
    assert ell.boundary({(0, 2, 3): 1}) == {(2, 3): 2, (0, 3): -2, (0, 2): 2}
    assert k.boundary_basis(1, at=2) == ell.boundary_basis(1, at=2) == []


def test_diagrams_of_k_and_l():
    assert [bar for bar in filtration_k().diagram().bars if bar.dimension] == [(1, 1, 3, 0)]
    assert [bar for bar in filtration_l().diagram().bars if bar.dimension] == [(1, 3, inf, 2), (1, 1, 3, 0)]


def test_remnants_of_k_and_l():
    assert filtration_l().remnants(1).bars == (gw.Remnant(1, 1.0, 3.0, inf, 2),)
    assert filtration_k().remnants(1).bars == ()


def test_worked_reduction():
    steps = filtration_l().smith_steps(1, 1, 3)
    assert steps.step1.matrix.columns == ((0, 2), (0, 3), (2, 3))
    in_papers_order = steps.step1.matrix.to_sympy()[:, [1, 0, 2]]
    assert in_papers_order.tolist() == [[-1, -1, 0], [0, 0, 0], [0, 1, -1], [1, 0, 1]]
    assert steps.step1.normal_form.to_sympy().tolist() == [[1, 0, 0], [0, 1, 0], [0, 0, 0], [0, 0, 0]]
    assert steps.step2.matrix.rows == ((0, 1), (0, 2), (0, 3), (2, 3))
    assert steps.step2.matrix.to_sympy().tolist() == [[0], [2], [-2], [2]]
    assert steps.step2.normal_form.to_sympy().tolist() == [[2], [0], [0], [0]]
    assert steps.step3.matrix.to_sympy().tolist() == [[0, 0], [2, 1], [-2, -1], [2, 1]]
    assert steps.step3.normal_form.to_sympy().tolist() == [[1, 0], [0, 0], [0, 0], [0, 0]]
    assert steps.nullspace.to_sympy().tolist() in ([[1], [-2]], [[-1], [2]])
    assert steps.step4.to_sympy().T.tolist() in ([[0, 2, -2, 2]], [[0, -2, 2, -2]])
    assert steps.step5.normal_form.to_sympy().tolist() == [[2], [0], [0], [0]]
    assert steps.module == gw.Module(0, [2])
    assert "6. the group\nZ/2" in repr(steps)
    for form in (steps.step1, steps.step2, steps.step3, steps.step5):
        assert form.matrix @ form.column_basis == form.row_basis @ form.normal_form
        assert abs(form.row_basis.to_sympy().det()) == abs(form.column_basis.to_sympy().det()) == 1


@pytest.mark.parametrize("k", [0, 1, 2])
def test_special_point_remark(k):
    simplex = [tuple(range(k + 2))]
    assert tree_on(simplex, gw.special_point_weighting([0], k, weight=5)).homology(k).torsion == (5,)
    assert tree_on([*simplex, (9,)], gw.special_point_weighting([9], k, weight=5)).homology(k).torsion == ()


@pytest.mark.parametrize("constant", [1, -3, 2**80])
def test_constant_weighting_is_ordinary_homology(constant):
    circle = tree_on([(0, 1), (1, 2), (0, 2)], constant)
    assert circle.homology(0) == Z
    assert circle.homology(1) == Z
    assert circle.weight([0, 1]) == constant


def test_constant_zero_has_no_chains():
    triangle = tree_on([(0, 1, 2)], 0)
    assert triangle.homology(0) == ZERO
    assert triangle.persistence() == []
    assert triangle.boundary_matrix(1).shape == (0, 0)


def test_product_weighting_extends_the_vertex_weights():
    x = sympy.Symbol("x")
    triangle = tree_on([(0, 1, 2)], [2, x, x + 1], sympy.ZZ[x])
    assert [triangle.weight(simplex) for simplex in ([1], [0, 1], [0, 1, 2])] == [x, 2 * x, 2 * x**2 + 2 * x]
