"""Which dimensions a cloud computes, and how it meets many coordinates."""

import pickle

import gudhi
import numpy as np
import pytest
from helpers.samples import cloud

import gudhi_weighted as gw

POINTS = [[0, 0], [8, 0], [4, 8], [4, 3]]
LABELS = ["rim", "rim", "rim", "core"]


def refused(dimension):
    call = rf"diagram\(max_homology_dimension={dimension}\)"
    return pytest.raises(RuntimeError, match=f"dimension {dimension} was not computed; .*call {call}")


def test_modulo_a_prime_torsion_shows_one_dimension_up():
    cech = gw.CechComplex(points=POINTS, vertex_weights=[3, 3, 3, 2], weighting="lcm")
    assert cech.diagram(2, homology_coeff_field=2).free(2).round(2).tolist() == [[8.94, 10]]
    with refused(2):
        cech.diagram(1, homology_coeff_field=2).free(2)


@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize("weighting", ["lcm", "product"])
@pytest.mark.parametrize("field", [None, 0, 2, 3, 7])
@pytest.mark.parametrize("least", [0, -1])
@pytest.mark.parametrize("points", [[[0], [3]], [[0], [1], [3]], POINTS, [*POINTS, [5, 2], [3, 1]]], ids=len)
@pytest.mark.parametrize("given", [{"labels": list("rccrrr")}, {"vertex_weights": [3, 2, 2, 3, 3, 3]}], ids=min)
def test_no_bar_is_left_out_in_silence(kind, weighting, field, least, points, given):
    builder = kind(points=points, weighting=weighting, **{name: own[: len(points)] for name, own in given.items()})
    options = {"homology_coeff_field": field, "min_persistence": least}
    highest = max(bar.dimension for bar in builder.diagram(len(points), **options).bars)
    for top in range(highest):
        with refused(highest):
            builder.diagram(top, **options).free(highest)


@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex])
@pytest.mark.parametrize("field", [None, 0, 7])
def test_where_no_bar_can_be_nothing_is_refused(kind, field):
    diagram = kind(points=POINTS, labels=LABELS).diagram(1, homology_coeff_field=field)
    assert diagram.free(2).tolist() == []


def ring_without_triangles():
    square = gudhi.RipsComplex(points=[[0, 0], [3, 0], [3, 4], [0, 4]], max_edge_length=4).create_simplex_tree(1)
    return gw.WeightedSimplexTree(square, labels=list("aaab"))


@pytest.mark.parametrize("method", ["free", "torsion", "longest"])
@pytest.mark.parametrize("again", [lambda same: same, lambda same: pickle.loads(pickle.dumps(same))])
def test_a_trees_top_dimension_does_not_pass_for_empty(method, again):
    diagram = again(ring_without_triangles().diagram())
    for dimension in (1, 2):
        with refused(dimension):
            getattr(diagram, method)(dimension)


def test_gudhis_methods_leave_the_top_dimension_out_as_gudhi_does():
    tree = ring_without_triangles().compute_persistence()
    assert tree.persistence_intervals_in_dimension(1).shape == (0, 2)
    assert tree.betti_numbers() == [1]


def test_a_comparison_does_not_take_the_top_dimension_for_empty():
    tree = ring_without_triangles()
    rows = gw.compare(tree.diagram(), tree.diagram(persistence_dim_max=True)).rows
    assert {row.dimension for row in rows} == {0}


@pytest.mark.parametrize("top", range(3))
def test_a_tree_takes_a_dimension_as_a_builder_does(top):
    rips = gw.RipsComplex(points=cloud(9, 3), labels=list("abc") * 3)
    tree = rips.create_simplex_tree(3)
    assert tree.diagram(max_homology_dimension=top) == rips.diagram(top)
    with refused(top + 1):
        tree.diagram(max_homology_dimension=top).free(top + 1)


@pytest.mark.parametrize("top", [1, 10**9])
def test_that_dimension_may_be_the_trees_own(top):
    diagram = ring_without_triangles().diagram(max_homology_dimension=top)
    assert (diagram.free(1).tolist(), diagram.free(2).tolist()) == ([[4, np.inf]], [])


def test_a_trees_diagram_takes_no_number_that_could_be_a_field_or_a_dimension():
    with pytest.raises(TypeError, match="positional argument"):
        ring_without_triangles().diagram(2)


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
