import numpy as np
import pytest
import scipy.sparse.linalg
import sympy
from helpers.samples import alpha_tree, tree_on, x


def edge(weight, ring=None):
    return tree_on([(0, 1)], {(0, 1): weight}, ring).boundary_matrix(1)


def test_to_scipy_has_the_same_entries():
    tree = alpha_tree(12)
    for k in range(5):
        matrix = tree.boundary_matrix(k)
        array = matrix.to_scipy()
        assert array.shape == matrix.shape
        assert array.dtype == np.int64
        assert array.format == "csr"
        assert dict(array.todok().items()) == matrix.to_dict()


def test_a_weighted_boundary_reaches_scipys_solvers():
    boundary = edge(6).to_scipy()
    assert scipy.sparse.linalg.lsqr(boundary, [-12, 12])[0] == pytest.approx([2])


@pytest.mark.parametrize(("weight", "ring"), [(2**63 - 1, None), (5, sympy.QQ), (5, sympy.ZZ_I), (5, sympy.QQ[x])])
def test_integers_that_fit_are_exact(weight, ring):
    assert edge(weight, ring).to_scipy().toarray().tolist() == [[-weight], [weight]]


@pytest.mark.parametrize(
    ("weight", "ring", "message"),
    [
        (2**63, None, r"9223372036854775808 in row \(1,\) and column \(0, 1\) does not fit 64 bits"),
        pytest.param(3**20_000, sympy.QQ, "does not fit 64 bits", id="huge"),
        (sympy.Rational(1, 2), sympy.QQ, "-1/2 .* is not an integer"),
        (sympy.I, sympy.ZZ_I, "is not an integer"),
        (x, sympy.QQ[x], "is not an integer"),
        (1, sympy.GF(5), r"residues of GF\(5\)"),
    ],
)
def test_other_entries_are_refused(weight, ring, message):
    with pytest.raises(ValueError, match=message):
        edge(weight, ring).to_scipy()
