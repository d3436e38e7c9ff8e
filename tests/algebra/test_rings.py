import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import permutations
from math import gcd, prod

import numpy as np
import pytest
import sympy
from helpers.samples import RINGS, described, random_complex, tree_on, weighted_tree, x, y
from sympy.matrices.normalforms import invariant_factors

import gudhi_weighted as gw
from gudhi_weighted.algebra.domains import ring_of
from gudhi_weighted.algebra.factoring import integer_primes
from gudhi_weighted.algebra.smith import Smith, multiply

EDGE = [(0, 1)]
P, Q, R = (sympy.nextprime(k * 10**30) for k in (1, 2, 3))


@pytest.mark.parametrize(
    "six", [6, 6.0, np.uint8(6), np.float32(6), Fraction(6), Decimal("6.0"), sympy.Integer(6), np.array(6)]
)
def test_every_kind_of_integer_is_a_weight(six):
    weight = tree_on(EDGE, six).weight([0, 1])
    assert weight == 6
    assert type(weight) is int


def test_large_numpy_weights_do_not_wrap():
    assert tree_on(EDGE, np.array([2**63 + 1, 3], np.uint64)).weight([0, 1]) == 3 * (2**63 + 1)
    assert tree_on(EDGE, [2**63 + 1, -1]).weight([0, 1]) == -(2**63 + 1)
    assert tree_on(EDGE, [2.0**80, 1e15]).weight([0, 1]) == 2**80 * 10**15


@pytest.mark.parametrize(
    ("weight", "cause"),
    [
        (0.5, "quantize_weights"),
        (Fraction(1, 2), "quantize_weights"),
        (float("nan"), "missing"),
        (float("inf"), "not a number"),
        (None, "None"),
        ("2", "label_weights"),
        (True, "truth value"),
        (1e30, "rounded"),
        (float(3**34), "rounded"),
        (np.float32(3**16), "rounded"),
        (x, "ring="),
        ([2], r"\[2\]"),
    ],
)
def test_bad_weights_name_the_vertex_and_the_cause(weight, cause):
    with pytest.raises(gw.WeightError, match=f"vertex 1.*{cause}"):
        tree_on(EDGE, [3, weight])


@pytest.mark.parametrize("ring", [sympy.RR, sympy.CC, sympy.QQ.frac_field(x), sympy.ZZ_I[x], sympy.QQ[sympy.sin(x)]])
def test_unsupported_domains_are_refused(ring):
    with pytest.raises(ValueError, match="weights cannot lie in"):
        tree_on(EDGE, ring=ring)


def test_elements_of_the_domain_are_weights():
    domain = sympy.QQ[x]
    assert tree_on(EDGE, domain(x + 1), domain).weight([0, 1]) == x + 1
    assert tree_on(EDGE, [sympy.Poly(x), domain(x)], domain).weight([0, 1]) == x**2
    assert tree_on(EDGE, [sympy.ZZ_I(1, 1), 1 - 1j], sympy.ZZ_I).weight([0, 1]) == 2
    assert tree_on(EDGE, [sympy.GF(7)(2), 8], sympy.GF(7)).weight([0, 1]) == 2
    with pytest.raises(gw.WeightError, match="vertex 0"):
        tree_on(EDGE, [1 / x, 1], domain)


@pytest.mark.parametrize("ring", [sympy.ZZ[x], sympy.QQ[x, y]])
def test_a_domain_that_is_not_principal_has_chains_but_no_homology(ring):
    tree = tree_on([(0, 1, 2)], gw.lcm_weighting([x, 2 * x + 2, x**2]), ring)
    assert (tree.boundary_matrix(1) @ tree.boundary_matrix(2)).to_dict() == {}
    assert tree.boundary({(0, 2): 1}) == {(0,): -x, (2,): 1}
    f = gw.WeightedSimplicialMap(tree, tree_on([(0, 1, 2)], 1, ring), range(3))
    assert f.chain_map(0).to_sympy() == sympy.diag(x, 2 * x + 2, x**2)
    for compute in (tree.persistence, lambda: tree.homology(0), lambda: f.induced_map(0), lambda: tree.cycle_basis(1)):
        with pytest.raises(ValueError, match="principal ideal domain"):
            compute()


def test_integers_modulo_six_have_weights_and_ideals_but_no_boundary():
    tree = tree_on([(0, 1), (1, 2)], [2, 3, 5], sympy.GF(6))
    assert tree.weight([0, 1]) == 0
    assert set(described(tree.outside_ideal(4))) == {(1,), (2,), (1, 2)}
    assert set(described(tree.outside_ideal(2, 3))) == set()
    assert tree_on(EDGE, {(0,): 4, (0, 1): 2}, sympy.GF(6)).outside_ideal(3).num_simplices() == 3
    for compute in (lambda: tree.boundary_matrix(1), lambda: tree.boundary({(1, 2): 1}), tree.persistence):
        with pytest.raises(ValueError, match="not prime"):
            compute()


@pytest.mark.parametrize(
    ("ring", "generators", "inside", "outside"),
    [
        (sympy.ZZ, [4, 6], [0, 2, -10], [1, 3]),
        (sympy.ZZ, [], [0], [1, 2]),
        (sympy.QQ, [3], [0, 1], []),
        (sympy.ZZ_I, [2, 3 + sympy.I], [1 + sympy.I, 2], [1, 2 + sympy.I]),
        (sympy.GF(2)[x], [x**2 + 1, x**2 + x], [x + 1], [x, 1]),
        (sympy.ZZ[x], [2, x], [x + 2, 4, x**2], [1, x + 1]),
        (sympy.ZZ[x], [2 * x + 1, 3 * x], [3, x + 2, x - 1], [1, x, 2]),
        (sympy.ZZ[x], [x**2 + 1, x - 2], [5, x + 3], [1, x + 1]),
        (sympy.QQ[x, y], [x * y - 1, x**2 - y], [y**2 - x, x**3 - 1], [x - 1, 1]),
        (sympy.ZZ[x, y], [2 * x, 3 * y], [x * y], [x, y, 6]),
    ],
)
def test_membership_in_ideals(ring, generators, inside, outside):
    points = tree_on([(v,) for v in range(len(inside + outside))], inside + outside, ring)
    assert [weight for _, weight in described(points.outside_ideal(*generators)).values()] == outside


def test_combinations_of_generators_lie_in_their_ideal():
    ring, rng = ring_of(sympy.ZZ[x]), random.Random(0)

    def draw():
        return ring.convert(sum(rng.randint(-4, 4) * x**e for e in range(3)))

    for _ in range(30):
        a, b = draw() * ring.convert(x - 1) + 7, draw() * ring.convert(x - 1)
        member = ring.ideal([a, b])
        combination = a * draw() + b * draw()
        assert member(combination)
        assert not member(combination + 3)  # at x = 1 the whole ideal is 0 modulo 7


@pytest.mark.parametrize("ring", RINGS)
@pytest.mark.parametrize("seed", range(3))
def test_outside_an_intersection_is_the_union(ring, seed):
    (domain, factors), tree = RINGS[ring], weighted_tree(random_complex(seed, ring), ring)
    a, b = factors[0], factors[-1]
    both = domain.to_sympy(domain.lcm(domain.convert(a), domain.convert(b)))
    assert described(tree.outside_ideal(both)) == described(tree.outside_ideal(a)) | described(tree.outside_ideal(b))


def test_factoring_splits_what_gcds_can_reach():
    assert integer_primes([12, -45, 1]) == [2, 3, 5]
    assert integer_primes([6 * P * Q]) == [2, 3, P * Q]
    assert integer_primes([P * Q, Q * R, P**3]) == [P, Q, R]
    assert integer_primes([(P * Q) ** 2, 40_009 * R, 40_009]) == [40_009, R, P * Q]


def test_gaussian_primes_multiply_back():
    ring = ring_of(sympy.ZZ_I)
    for number in (2, 15, 3 + 4 * sympy.I, P * Q, (P + 2 * sympy.I) ** 2 * (P - 2 * sympy.I)):
        element = ring.convert(number)
        powers = [prime.element ** ring.split(element, prime.element)[0] for prime in ring.primes([element])]
        assert ring.normal(ring.product(powers)) == ring.normal(element)


@pytest.mark.parametrize("seed", range(30))
def test_smith_form_against_sympy(seed):
    rng = random.Random(seed)
    matrix = sympy.Matrix(rng.randint(1, 5), rng.randint(1, 5), lambda *_: rng.choice([0, 0, 2, -3, 4, 6, 9]))
    columns = [{i: int(a) for i, a in enumerate(matrix.col(j)) if a} for j in range(matrix.cols)]
    smith = Smith(ring_of(None), columns)
    assert smith.diagonal == [abs(d) for d in invariant_factors(matrix, sympy.ZZ) if d]
    assert [multiply(columns, vector) for vector in smith.kernel()] == [{}] * (matrix.cols - matrix.rank())
    assert smith.image() == [multiply(columns, v) for v in smith.column_basis(pivot.column for pivot in smith.pivots)]
    assert all(gcd(*vector.values()) == 1 for vector in smith.kernel())


def test_smith_form_chains_pivots_that_do_not_divide():
    for orders in permutations([4, 6, 9, 10, 15], 3):
        expected = invariant_factors(sympy.diag(*orders), sympy.ZZ)
        assert Smith(ring_of(None), [{i: order} for i, order in enumerate(orders)]).diagonal == list(expected)


def test_modules_are_values():
    module = gw.Module(2, [3, 4, 1, -2, 0])
    assert module.rank == 3
    assert module.torsion == (2, 12)
    assert str(module) == "Z^3 ⊕ Z/2 ⊕ Z/12"
    assert module._repr_latex_() == r"$\mathbb{Z}^{3} \oplus \mathbb{Z}/2 \oplus \mathbb{Z}/12$"
    assert str(gw.Module()) == "0"
    assert str(gw.Module(0, [5] * 4)) == "(Z/5)^4"
    assert str(gw.Module(0, [2**20_000])) == "Z/2^20000"
    assert prod(gw.Module(0, [4, 6, 10]).torsion) == 240
    with pytest.raises(AttributeError):
        module.rank = 1
    polynomial = gw.Module(1, [2 * x, x + 1], sympy.QQ[x])
    assert polynomial.torsion == (x**2 + x,)
    assert str(polynomial) == "Q[x] ⊕ Q[x]/(x^2 + x)"
    assert len({module, polynomial, pickle.loads(pickle.dumps(polynomial)), gw.Module(3, [2, 12])}) == 2
