"""Which dimensions a cloud computes, and how it meets many coordinates."""

import warnings

import gudhi
import numpy as np
import pytest
from helpers.samples import cloud

import gudhi_weighted as gw

POINTS = [[0, 0], [8, 0], [4, 8], [4, 3]]
LABELS = ["rim", "rim", "rim", "core"]


def read_with_warnings(diagram, dimension):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        bars = diagram.free(dimension)
    return bars.tolist(), [str(warning.message) for warning in caught]


def test_modulo_a_prime_torsion_shows_one_dimension_up():
    cech = gw.CechComplex(points=POINTS, labels=LABELS)
    assert cech.diagram(2, homology_coeff_field=2).free(2).round(2).tolist() == [[8.94, 10]]
    unread = read_with_warnings(cech.diagram(1, homology_coeff_field=2), 2)
    assert unread == ([], ["dimension 2 was not computed; call diagram(2)"])


@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize("weighting", ["lcm", "product"])
@pytest.mark.parametrize("field", [None, 0, 2, 3, 7])
@pytest.mark.parametrize("least", [0, -1])
@pytest.mark.parametrize("points", [[[0], [3]], [[0], [1], [3]], POINTS, [*POINTS, [5, 2], [3, 1]]], ids=len)
def test_no_bar_is_left_out_in_silence(kind, weighting, field, least, points):
    builder = kind(points=points, labels=[*LABELS, "core", "rim"][::-1][: len(points)], weighting=weighting)
    options = {"homology_coeff_field": field, "min_persistence": least}
    highest = max(bar.dimension for bar in builder.diagram(len(points), **options).bars)
    for top in range(highest):
        _, said = read_with_warnings(builder.diagram(top, **options), highest)
        assert said == [f"dimension {highest} was not computed; call diagram({highest})"]


@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex])
@pytest.mark.parametrize("field", [None, 0, 7])
def test_where_no_bar_can_be_there_is_no_warning(kind, field):
    diagram = kind(points=POINTS, labels=LABELS).diagram(1, homology_coeff_field=field)
    assert read_with_warnings(diagram, 2) == ([], [])


@pytest.fixture
def no_triangulation(monkeypatch):
    def refuse(*arguments, **options):
        pytest.fail("GUDHI was asked for a triangulation, which would take minutes")

    monkeypatch.setattr(gudhi, "AlphaComplex", refuse)


@pytest.mark.parametrize(("count", "dimension"), [(30, 200), (12, 200), (25, 24), (40, 200)])
@pytest.mark.parametrize("labelled", [False, True])
def test_few_points_in_many_dimensions_take_the_full_cech_complex(count, dimension, labelled, no_triangulation):
    labels = np.arange(count) % 3 if labelled else None
    cech = gw.CechComplex(points=cloud(count, dimension), labels=labels)
    assert cech.diagram() == cech.create_simplex_tree(2).diagram()


@pytest.mark.parametrize("method", ["diagram", "create_simplex_tree"])
def test_their_alpha_complex_is_refused_at_once(method, no_triangulation):
    with pytest.raises(MemoryError, match="use RipsComplex, or project the points"):
        getattr(gw.AlphaComplex(cloud(30, 200)), method)()
