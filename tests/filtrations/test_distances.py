"""The forms of distances, their values, and their scales."""

import warnings
from math import inf, nan

import gudhi
import networkx
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from helpers.samples import cloud, described
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import gudhi_weighted as gw
from gudhi_weighted.sklearn import WeightedPersistence

COUNT = 270  # more than one block of rows
SQUARE = squareform(pdist(cloud(COUNT)))
FORMS = {
    "lower half": np.tril(SQUARE),
    "upper half": np.triu(SQUARE),
    "half of NaN": np.where(np.tri(COUNT, dtype=bool), SQUARE, nan),
    "halves that differ by rounding": np.tril(SQUARE) + np.triu(SQUARE.round(5)),
    "ragged": [row[:i] for i, row in enumerate(SQUARE)],
    "condensed": pdist(cloud(COUNT)),
    "sparse": sparse.csr_array(np.where(SQUARE < 0.25, SQUARE, 0)),
    "sparse half": sparse.coo_matrix(np.triu(SQUARE)),
    "infinite": np.where(SQUARE < 0.25, SQUARE, inf),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same(form, compiled):
    options = {"max_edge_length": 0.2, "vertex_weights": np.arange(COUNT) % 4, "weighting": "lcm"}
    ours, expected = (
        gw.RipsComplex(distance_matrix=FORMS[form], **options),
        gw.RipsComplex(points=cloud(COUNT), **options),
    )
    assert ours.diagram() == expected.diagram()
    assert ours.create_simplex_tree(2) == expected.create_simplex_tree(2)


def test_what_is_no_edge():
    stored_zero = sparse.coo_matrix(([0.0, 2.0], ([0, 2], [1, 1])), shape=(4, 4))
    assert gw.RipsComplex(distance_matrix=stored_zero).persistence() == [(0, (0, inf)), (0, (0, inf)), (0, (0, 2))]
    apart = gw.RipsComplex(distance_matrix=[[], [inf]])
    assert apart.homology(0) == gw.Module(2)
    assert apart.create_simplex_tree().filtration([0, 1]) == inf
    assert apart.create_simplex_tree().find([0, 1])


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (SQUARE + np.eye(COUNT, k=-260) / 100, "not symmetric: from 260 to 0"),
        (1e-9 * np.array([[0, 1], [2, 0]]), "not symmetric"),
        ([[0, 1, nan], [1, 0, 1], [1, 1, 0]], "from 0 to 2 is nan"),
        (sparse.coo_matrix([[0, 1], [2, 0]]), "not symmetric"),
        (sparse.coo_matrix([[0, -1], [0, 0]]), "negative"),
        (sparse.coo_matrix((2, 3)), "not square"),
        (np.ones(4), "condensed"),
    ],
)
def test_bad_matrices(matrix, cause):
    with pytest.raises(ValueError, match=cause):
        gw.RipsComplex(distance_matrix=matrix)


@pytest.mark.parametrize(("dimension", "rank"), [(3, 300), (3, 20_000), (40, 300)])
def test_values_are_gudhis_and_the_threshold_is_inclusive(dimension, rank, compiled):
    points = cloud(300, dimension)
    threshold = np.sort(pdist(points))[rank]
    plain = gudhi.RipsComplex(points=points, max_edge_length=threshold).create_simplex_tree(1)
    assert plain.num_simplices() == 300 + rank + 1
    for source in (
        {"points": points},
        {"distance_matrix": pdist(points)},
        {"distance_matrix": sparse.coo_matrix(squareform(pdist(points)))},
    ):
        assert gw.RipsComplex(**source, max_edge_length=threshold).create_simplex_tree(1).to_simplex_tree() == plain


@pytest.mark.parametrize("scale", [1e-300, 1e-170, 1e-20, 1e140, 1e160, 1e300])
def test_balls_and_edges_hold_at_every_scale(scale, either_way):
    sources = [{"distance_matrix": scale * (1 - np.eye(4))}] + [{"points": scale * np.eye(4) / 2**0.5}] * (
        scale < 1e150
    )
    for source in sources:
        values = {
            len(s): value / scale
            for s, (value, _) in described(gw.CechComplex(**source).create_simplex_tree(3)).items()
        }
        assert values == pytest.approx({1: 0, 2: 1, 3: (4 / 3) ** 0.5, 4: 1.5**0.5}, rel=1e-14)
        assert gw.CechComplex(**source).diagram().free(1)[0] / scale == pytest.approx([1, (4 / 3) ** 0.5])
        assert gw.RipsComplex(**source).diagram().free(0)[-1] / scale == pytest.approx([0, 1])


def test_a_tiny_cluster_beside_a_far_point():
    points = [[0, 0], [3e-170, 4e-170], [1, 0]]
    assert gw.RipsComplex(points=points, max_edge_length=6e-170).persistence()[-1][1][1] / 5e-170 == pytest.approx(1)
    assert len(gw.RipsComplex(points=points, max_edge_length=4e-170).persistence()) == 3


def test_what_gudhi_would_square_is_refused_at_a_tiny_scale():
    for make in (gw.AlphaComplex, lambda points: gw.RipsComplex(points=points, sparse=0.5)):
        with pytest.raises(ValueError, match="scale 1e-170"):
            make(1e-170 * np.eye(3))


def test_alpha_values_need_not_be_squared():
    alpha = gw.AlphaComplex([[0], [6]])
    assert [alpha.create_simplex_tree(output_squared_values=flag).filtration([0, 1]) for flag in (True, False)] == [
        9,
        3,
    ]


@pytest.mark.parametrize("count", [20, 300])
def test_an_alpha_builder_gives_all_its_results_in_radii(count):
    given = {"points": cloud(count), "labels": np.arange(count) % 3}
    squared, radii = (gw.AlphaComplex(**given, output_squared_values=flag) for flag in (True, False))
    tree = radii.create_simplex_tree()
    assert tree == squared.create_simplex_tree(output_squared_values=False)
    assert radii.create_simplex_tree(output_squared_values=True) == squared.create_simplex_tree()
    assert radii.create_simplex_tree(0.04).diagram().threshold == 0.2
    assert radii.diagram(2).bars == tree.diagram().bars
    assert sorted(radii.diagram().free(1).tolist()) == sorted(np.sqrt(squared.diagram().free(1)).tolist())
    assert radii.remnants(1, through=True).bars == tree.remnants(1, through=True).bars
    assert radii.sixpack(0).kernel.bars == tree.sixpack(0).kernel.bars
    assert list(gw.locate(radii)) == list(gw.locate(tree))
    assert gw.permutation_test(radii, 0, n_permutations=3, seed=0).null(0).tolist() == (
        gw.permutation_test(tree, 0, n_permutations=3, seed=0).null(0).tolist()
    )
    for result in (radii.diagram(), radii.remnants(1, through=True), gw.locate(radii)):
        assert result.plot().get_ylabel() == "Death (radii)"
    assert squared.diagram().plot_barcode().get_xlabel() == "Filtration value (squared radii)"
    for other in (squared, gw.CechComplex(**given)):
        with pytest.raises(ValueError, match=r"an alpha complex has (squared )?radii, and the other side has"):
            gw.compare(radii, other)


@pytest.mark.skipif(gudhi.__version__.startswith(("3.10.", "3.11.")), reason="GUDHI 3.12 added the argument")
def test_alpha_radii_are_gudhis():
    theirs = gudhi.AlphaComplex(points=cloud(100)).create_simplex_tree(output_squared_values=False)
    assert gw.AlphaComplex(cloud(100), output_squared_values=False).create_simplex_tree().to_simplex_tree() == theirs


def test_a_negative_alpha_value_keeps_its_sign():
    tree = gw.AlphaComplex([[0, 0], [10, 0]], [9, 9], output_squared_values=False).create_simplex_tree()
    assert (tree.filtration([0]), tree.filtration([0, 1])) == (-3, 4)


def test_sparse_rips_refuses_weights_and_answers_about_one_complex():
    with pytest.raises(ValueError, match="its torsion would differ from run to run"):
        gw.RipsComplex(points=cloud(30), sparse=0.5, labels=np.arange(30) % 2)
    rips = gw.RipsComplex(points=cloud(30), sparse=0.5)
    assert [bar for bar in rips.diagram(1).bars if not bar.dimension] == [
        bar for bar in rips.diagram(2).bars if not bar.dimension
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert gw.RipsComplex(points=cloud(30), sparse=0.5, vertex_weights=[2] * 30).homology(0).rank == 1


def edges_of(matrix):
    tree = gw.RipsComplex(distance_matrix=matrix).create_simplex_tree(1)
    return {tuple(simplex): value for simplex, value in tree.get_simplices() if len(simplex) == 2}


PATH = np.array([[0, 1, 0, 0], [1, 0, 2, 0], [0, 2, 0, 3], [0, 0, 3, 0.0]])


@pytest.mark.parametrize(
    "matrix",
    [
        *[sparse.bsr_array(PATH, blocksize=size) for size in [(1, 1), (2, 2), (4, 4), (1, 2), (4, 1)]],
        sparse.bsr_matrix(np.triu(PATH), blocksize=(2, 2)),
        *[sparse.coo_array(PATH).asformat(form) for form in ("csr", "csc", "dia", "dok", "lil")],
        sparse.dia_array((np.array([[0, 1, 2, 3], [0, 0, 0, 0.0]]), [1, 2]), shape=(4, 4)),
    ],
)
def test_padding_is_no_edge(matrix):
    stored = matrix.nnz
    assert edges_of(matrix) == {(0, 1): 1, (1, 2): 2, (2, 3): 3}
    assert matrix.nnz == stored


@pytest.mark.parametrize(
    "matrix",
    [
        sparse.coo_matrix(([1.0, 2.0, 0.0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3)),
        sparse.coo_array(([4.0, -1.0, 3.0, 0.0], ([0, 0, 1, 1], [1, 1, 0, 2])), shape=(3, 3)),
        sparse.csr_array(([1.0, 2.0, 0.0], [1, 1, 2], [0, 2, 3, 3]), shape=(3, 3)),
        sparse.csc_array(([1.0, 2.0, 0.0], [1, 1, 2], [0, 2, 3, 3]), shape=(3, 3)),
    ],
)
def test_repeated_entries_are_summed_as_scipy_does(matrix):
    stored = matrix.data.tolist()
    assert edges_of(matrix) == {(0, 1): 3, (1, 2): 0}
    assert matrix.data.tolist() == stored


def zeros_for_no_edge():
    return networkx.to_numpy_array(networkx.path_graph(4))


@pytest.mark.parametrize(
    "matrix",
    [
        zeros_for_no_edge(),
        np.triu(zeros_for_no_edge()),
        nx.to_numpy_array(nx.karate_club_graph()),
        nx.to_numpy_array(nx.star_graph(5)),
        squareform(np.random.default_rng(0).random(19_900) - 0.02).clip(0),  # strengths, 2% of them cut to 0
        nx.to_numpy_array(nx.gnp_random_graph(40, 0.97, seed=0), dtype=bool),
    ],
)
def test_an_adjacency_matrix_is_refused(matrix):
    with pytest.raises(ValueError, match=r"as in an adjacency matrix.*graph="):
        gw.RipsComplex(distance_matrix=matrix)


CORRELATIONS = np.abs(np.corrcoef(cloud(6, 9)))


@pytest.mark.parametrize(
    "matrix",
    [
        CORRELATIONS,
        np.corrcoef(cloud(6, 9)),
        [row[: i + 1] for i, row in enumerate(CORRELATIONS)],
        scipy.sparse.csr_array(CORRELATIONS),
        np.where(np.eye(6), np.inf, CORRELATIONS),
    ],
)
@pytest.mark.parametrize("kind", [gw.RipsComplex, gw.CechComplex])
def test_a_matrix_with_a_diagonal_is_refused(matrix, kind):
    with pytest.raises(ValueError, match="on its diagonal in row 0, so it holds no distances"):
        kind(distance_matrix=matrix)


@pytest.mark.parametrize(
    "call",
    [
        lambda graph: gw.RipsComplex(distance_matrix=graph),
        lambda graph: gw.RipsComplex(points=graph),
        lambda graph: WeightedPersistence().fit_transform([graph]),
        lambda graph: WeightedPersistence().fit_transform([(graph, None)]),
        lambda graph: WeightedPersistence(input_type="full distance matrix").fit_transform([(graph, None)]),
    ],
)
@pytest.mark.parametrize("graph", [nx.path_graph(6), nx.grid_2d_graph(2, 3)])
def test_a_graph_is_not_taken_for_the_list_of_its_nodes(call, graph):
    with pytest.raises(TypeError, match="from a networkx graph; give it to RipsComplex as graph="):
        call(graph)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("rounded", "form"), [(0, np.array), (-2e-16, np.array), (-2e-16, scipy.sparse.coo_array)])
def test_a_few_distances_that_were_rounded_to_zero_are_ordinary(rounded, form):
    square = squareform(pdist(cloud(40, 2))).round(1).clip(0.1)
    np.fill_diagonal(square, 1e-8)
    square[39, 30] = square[30, 39] = rounded
    assert len(gw.RipsComplex(distance_matrix=form(square)).diagram().free(0)) == 39


@pytest.mark.filterwarnings("error")
def test_repeated_points_and_the_remedies_get_none():
    gw.RipsComplex(distance_matrix=pdist(cloud(9, 2)[[0, 1, 2, 1, 3, 1, 0]]))
    gw.RipsComplex(distance_matrix=np.zeros((3, 3)))
    for matrix in (np.where(zeros_for_no_edge(), 1, np.inf), scipy.sparse.csr_array(zeros_for_no_edge())):
        assert gw.RipsComplex(distance_matrix=matrix).diagram().free(0).tolist() == [[0, np.inf], *[[0, 1]] * 3]
