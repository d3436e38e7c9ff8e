"""Labels with `homology_coeff_field`: GUDHI's bars over that field, and each label's bars over it."""

import pickle

import gudhi
import numpy as np
import pytest
import sympy
from helpers.large import as_if_large
from helpers.samples import PROJECTIVE_PLANE, cloud

import gudhi_weighted as gw

x = sympy.Symbol("x")
FIELDS = [0, 2, 3, 11]


def over_polynomials(field, is_special):
    domain = sympy.GF(field) if field else sympy.QQ
    return np.where(is_special, x, 1), domain[x]


def assert_has_the_bars(diagram, label, expected, top):
    for k in range(top + 1):
        assert diagram.free(k).tolist() == expected.free(k).tolist()
        assert diagram.torsion(k, label=label).tolist() == expected.torsion(k).tolist()


def coned_plane():
    """Modulo 2 the plane has cycles in the dimensions 1 and 2, which only the apex fills."""
    tree = gudhi.SimplexTree()
    for triangle in PROJECTIVE_PLANE:
        tree.insert(triangle, 1)
    apex = max(map(max, PROJECTIVE_PLANE)) + 1
    for triangle in PROJECTIVE_PLANE:
        tree.insert([*triangle, apex], 2)
    return tree, {vertex: "plane" for (vertex,), _ in tree.get_skeleton(0)} | {apex: "tip"}


@pytest.mark.parametrize("field", FIELDS)
def test_a_labels_bars_depend_on_the_field_where_the_data_has_torsion(field):
    plain, labels = coned_plane()
    diagram = gw.WeightedSimplexTree(plain, labels=labels).diagram(homology_coeff_field=field)
    for k in (1, 2):
        assert diagram.free(k).tolist() == [[1, 2]] * (field == 2)
        assert diagram.torsion(k, label="tip").tolist() == [[2, np.inf]] * (field == 2)
    assert diagram.ring == (sympy.GF(field) if field else sympy.QQ)
    diagram.save("diagram.gwd")
    assert gw.load("diagram.gwd") == pickle.loads(pickle.dumps(diagram)) == diagram
    assert "Torsion by label" in repr(gw.load("diagram.gwd"))


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("seed", range(4))
def test_a_tree(field, seed):
    random = np.random.default_rng(seed)
    plain = gudhi.SimplexTree()
    for simplex in [*PROJECTIVE_PLANE, *(random.choice(9, 4, replace=False) for _ in range(6)), *np.c_[:9]]:
        plain.insert(simplex, random.integers(1, 6))
    labels = random.integers(3, size=9)
    tree = gw.WeightedSimplexTree(plain, labels=labels)
    diagram = tree.diagram(homology_coeff_field=field)
    for label in tree.labels:
        weights, ring = over_polynomials(field, labels == label)
        assert_has_the_bars(
            diagram, label, gw.WeightedSimplexTree(plain, gw.lcm_weighting(weights), ring=ring).diagram(), 2
        )
    assert sorted(tree.persistence(field)) == sorted(diagram.to_gudhi()) == sorted(plain.persistence(field or 101))
    assert tree.betti_numbers() == plain.betti_numbers()


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize("coordinates", [2, 3])
@pytest.mark.parametrize("is_large", [False, True])
def test_a_builder(field, kind, coordinates, is_large):
    points, labels = cloud(14, coordinates), np.arange(14) % 3
    builder = kind(points=points, labels=labels)
    with as_if_large(is_large):
        diagram = builder.diagram(2, homology_coeff_field=field)
        listed = builder.persistence(2, homology_coeff_field=field)
        for label in range(3):
            weights, ring = over_polynomials(field, labels == label)
            expected = kind(points=points, vertex_weights=weights, weighting="lcm", ring=ring).diagram(2)
            assert_has_the_bars(diagram, label, expected, 2)
        assert listed == diagram.to_gudhi() == kind(points=points).persistence(2, homology_coeff_field=field)
    assert len(diagram.torsion(0))


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("construction", ["top_dimensional_cells", "vertices"])
def test_an_image(field, construction):
    random = np.random.default_rng(0)
    pixels, labels = {construction: random.integers(9, size=(4, 5, 4))}, random.integers(3, size=(4, 5, 4))
    image = gw.CubicalComplex(**pixels, labels=labels)
    for label in range(3):
        weights, ring = over_polynomials(field, labels == label)
        expected = gw.CubicalComplex(**pixels, weights=weights, ring=ring).diagram()
        assert_has_the_bars(image.diagram(homology_coeff_field=field), label, expected, 2)
    assert sorted(image.persistence(field)) == sorted(gudhi.CubicalComplex(**pixels).persistence(field or 101))
