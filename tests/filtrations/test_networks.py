"""A graph's results are those of its cliques in a GUDHI tree."""

import pickle
import random
import subprocess
import sys
from math import inf, nan

import gudhi
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from helpers.pictures import render
from sklearn.neighbors import kneighbors_graph, radius_neighbors_graph

import gudhi_weighted as gw
from gudhi_weighted.filtrations import network_lengths
from gudhi_weighted.runtime import memory

NAMES = ["a", 3, (1, 2), frozenset("x"), 2.5, b"b", "lone", -1, ("a",), 0]


def random_graph(seed):
    """With nodes that cannot be sorted, an isolated one, a loop, ties and lengths of 0."""
    rng = random.Random(seed)
    graph = nx.Graph()
    for node in rng.sample(NAMES, len(NAMES)):
        graph.add_node(node, kind=rng.choice("uuv"), mass=rng.choice([0, 1, 1, 1, 2, 6]))
    joined = [node for node in NAMES if node != "lone"]
    for _ in range(18):
        graph.add_edge(*rng.sample(joined, 2), weight=rng.randint(0, 5))
    graph.add_edge("a", "a", weight=-1)
    return graph


def clique_tree(graph, lengths, threshold=inf):
    tree = gudhi.SimplexTree()
    nodes = list(graph)
    for place in range(len(nodes)):
        tree.insert([place], 0)
    for a, b, length in lengths:
        if a != b and length <= threshold:
            tree.insert([nodes.index(a), nodes.index(b)], length)
    tree.expansion(3)
    return tree


@pytest.mark.parametrize("paths", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_results_are_those_of_the_cliques(seed, paths, monkeypatch):
    monkeypatch.setattr(network_lengths, "_BLOCK", 30)
    graph, threshold = random_graph(seed), [inf, 4][seed % 2]
    lengths = list(graph.edges(data="weight"))
    if paths:
        left_out = [] if seed % 3 else [node for node, mass in graph.nodes(data="mass") if not mass]
        simple = nx.restricted_view(graph, left_out, [("a", "a")])
        lengths = [(a, b, d) for a, row in nx.all_pairs_dijkstra_path_length(simple) for b, d in row.items()]
    argument, attribute = ("labels", "kind") if seed % 3 else ("vertex_weights", "mass")
    column = [value for _, value in graph.nodes(data=attribute)]
    plain = clique_tree(graph, lengths, threshold)
    tree = gw.WeightedSimplexTree(plain, labels=column) if seed % 3 else gw.WeightedSimplexTree(plain, column)
    options = {"edge_length": "weight", "paths": paths, "max_edge_length": threshold, argument: attribute}
    rips = pickle.loads(pickle.dumps(gw.RipsComplex(graph=graph, **options)))

    assert rips.nodes == list(graph)
    assert rips.create_simplex_tree(3).to_simplex_tree() == plain
    assert rips.diagram(2).bars == tuple(
        bar for bar in tree.diagram(persistence_dim_max=True).bars if bar.dimension < 3
    )
    assert rips.remnants(1, through=True).bars == tree.remnants(1, through=True).bars
    for bar in [*rips.diagram().bars, *rips.remnants().bars]:
        for chain in rips.representative_cycles(bar):
            numbered = {tuple(map(rips.nodes.index, cell)): factor for cell, factor in chain.items()}
            assert max(map(tree.filtration, numbered)) <= bar.birth
            assert not tree.boundary(numbered)


def wheel():
    """A square, and a hub that joins it later."""
    graph = nx.Graph()
    nx.add_cycle(graph, "abcd", weight=1.0)
    nx.add_star(graph, "habcd", weight=0.5)
    nx.set_node_attributes(graph, {node: "hub" if node == "h" else "rim" for node in graph}, "kind")
    return graph


KINDS = ["rim"] * 4 + ["hub"]
ON_THE_RIM = {("a", "b"), ("b", "c"), ("c", "d"), ("a", "d")}


def with_rows_named(matrix):
    return pd.DataFrame(matrix, list("abcdh"), list("abcdh"))


def in_two_entries(matrix):
    half = scipy.sparse.coo_array(matrix / 2)
    return scipy.sparse.coo_array((np.tile(half.data, 2), (np.tile(half.row, 2), np.tile(half.col, 2))), (5, 5))


@pytest.mark.parametrize(
    ("form", "nodes"),
    [
        *((form, range(5)) for form in (np.asfortranarray, np.ndarray.tolist, in_two_entries)),
        *((getattr(scipy.sparse, name), range(5)) for name in ("csr_matrix", "lil_array", "dia_array", "bsr_array")),
        (lambda matrix: matrix + np.diag([inf, nan, -1, 2, 0]), range(5)),
        (lambda matrix: matrix * (1 + 1e-12 * np.tri(5, k=-1).T), range(5)),
        (with_rows_named, "abcdh"),
        (lambda matrix: pd.DataFrame(matrix, columns=list("abcdh")), "abcdh"),
        (lambda matrix: pl.DataFrame(matrix, schema=list("abcdh")), "abcdh"),
        (lambda matrix: pa.table(list(matrix), names=list("abcdh")), "abcdh"),
    ],
)
def test_adjacency_matrices(form, nodes):
    rips = gw.RipsComplex(graph=form(nx.to_numpy_array(wheel())), edge_length=lambda w: 1 / w, labels=KINDS)
    assert rips.nodes == list(nodes)
    assert rips.remnants().bars == (gw.Remnant(1, 1, 2, inf, 2),)


@pytest.mark.parametrize("kind", [bool, np.uint8, float])
def test_equal_weights_need_no_length(kind):
    matrix = (3 * nx.to_numpy_array(nx.cycle_graph(4))).astype(kind)
    for graph in (matrix, scipy.sparse.csr_array(matrix), nx.cycle_graph(4)):
        assert gw.RipsComplex(graph=graph).diagram().free(1).tolist() == [[1, inf]]
        assert gw.RipsComplex(graph=graph, edge_length=2, paths=True).diagram().free(1).tolist() == [[2, 4]]


@pytest.mark.parametrize(
    "labels",
    [
        "kind",
        KINDS,
        dict(zip("hdcbaz", ["hub", "rim", "rim", "rim", "rim", "other"], strict=True)),
        wheel().nodes(data="kind"),
        pd.Series(KINDS).to_numpy(),
        pd.Series(KINDS, list("abcdh"))[::-1],
    ],
)
def test_labels_by_node_and_cycles_on_names(labels):
    rips = gw.RipsComplex(graph=wheel(), edge_length=lambda w: 1 / w, labels=labels)
    (cycle,) = rips.representative_cycles(rips.remnants().longest(label="hub"))
    assert set(cycle) == ON_THE_RIM


def test_a_column_follows_numbered_nodes_by_its_index():
    graph = nx.Graph([(2, 1), (2, 0)])
    rips = gw.RipsComplex(graph=graph, vertex_weights=pd.Series([1, 1, 5]))
    assert rips.create_simplex_tree().weight([0]) == 5


@pytest.mark.parametrize("pairs", [False, True])
def test_a_tests_cycles_are_on_names_too(pairs):
    graph = nx.Graph()
    graph.add_node("lone", kind="other")
    graph.update(wheel())
    rips = gw.RipsComplex(graph=graph, edge_length=lambda w: 1 / w, labels="kind", max_edge_length=3)
    test = gw.permutation_test(rips, n_permutations=3, pairs=pairs, seed=0)
    around = {"around": "rim"} if pairs else {}
    (cycle,) = test.representative_cycles(test.bars("hub", 1, **around)[0], "hub", **around)
    assert set(cycle) == ON_THE_RIM


def test_strata_by_node():
    rips = gw.RipsComplex(graph=wheel(), edge_length=lambda w: 1 / w, labels="kind", max_edge_length=3)
    test = gw.permutation_test(rips, n_permutations=9, strata=pd.Series([1, 0, 0, 0, 0], list("habcd")), seed=0)
    assert test.null("hub").tolist() == [1] * 9


def test_the_order_of_the_nodes_does_not_change_a_paths_length():
    edges = [(0, 1, 0.1), (1, 2, 0.2), (2, 3, 0.3)]
    assert 0.1 + 0.2 + 0.3 != 0.3 + 0.2 + 0.1
    for nodes in ([0, 1, 2, 3], [3, 2, 1, 0]):
        graph = nx.empty_graph(nodes)
        graph.add_weighted_edges_from(edges)
        tree = gw.RipsComplex(graph=graph, edge_length="weight", paths=True, max_edge_length=0.6).create_simplex_tree()
        assert tree.filtration([0, 3]) == 0.6


@pytest.mark.parametrize("paths", [False, True])
def test_graphs_with_next_to_nothing(paths):
    assert gw.RipsComplex(graph=nx.Graph(), paths=paths).persistence() == []
    assert gw.RipsComplex(graph=np.zeros((2, 2)), paths=paths).persistence() == [(0, (0, inf))] * 2
    assert gw.RipsComplex(graph=nx.path_graph(2), edge_length=inf, paths=paths).create_simplex_tree().dimension() == 0
    assert gw.RipsComplex(points=[[0], [1]]).nodes == [0, 1]


def test_paths_that_will_not_fit_are_refused(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 10**8)
    with pytest.raises(MemoryError, match="lower max_edge_length"):
        gw.RipsComplex(graph=nx.path_graph(5_000), paths=True)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"graph": nx.DiGraph([(0, 1)])}, ValueError, "directed; give graph.to_undirected"),
        ({"graph": nx.MultiGraph([(0, 1)])}, ValueError, "multigraph; give networkx.Graph"),
        ({"graph": [[0, 1], [0, 0]]}, ValueError, "not symmetric: the edge from 0 to 1 has 1.0, and back 0.0"),
        ({"graph": [[0, nan], [nan, 0]]}, ValueError, "missing .* for no edge give 0"),
        ({"graph": [[0, 1], [1, 2], [2, 0]]}, ValueError, "not square; make a list of edges"),
        ({"graph": {0: [1]}}, TypeError, "networkx graph or an adjacency matrix"),
        ({"graph": with_rows_named(np.ones((5, 5)))[::-1]}, ValueError, "in two orders"),
        ({"graph": pd.DataFrame(np.ones((2, 2)), columns=["a", "a"])}, ValueError, "two columns .* 'a'"),
        ({"edge_length": None}, ValueError, "may be lengths or strengths"),
        ({"edge_length": lambda w: w - 0.75}, ValueError, "the edge from 'a' to 'h' has the length -0.25"),
        ({"edge_length": lambda w: nan}, ValueError, "has the length nan"),
        ({"edge_length": lambda w: "1"}, TypeError, "a length is a real number"),
        ({"edge_length": [1] * 8}, TypeError, "edge_length must be a real number"),
        ({"edge_length": "km"}, ValueError, "the edge from 'a' to 'b' has no attribute 'km'"),
        ({"graph": np.ones((2, 2)), "edge_length": "km"}, ValueError, "its entries are called 'weight'"),
        ({"labels": "type"}, ValueError, "the node 'a' has no attribute 'type'"),
        ({"labels": {"a": "rim"}}, ValueError, "the node 'b' has no entry in labels"),
        ({"labels": pd.Series(KINDS, list("abcdz"))}, ValueError, "the node 'h' has no entry"),
        ({"labels": pd.Series(KINDS, list("abcda"))}, ValueError, "the node 'a' twice"),
        ({"labels": ["rim"]}, ValueError, "1 labels for 5"),
        ({"graph": np.ones((2, 2)), "labels": "kind"}, ValueError, "needs a networkx graph"),
        ({"points": [[0]]}, ValueError, "leave out points"),
        ({"sparse": 0.5}, ValueError, "leave out points, distance_matrix and sparse"),
        ({"graph": None, "points": [[0]]}, ValueError, "are for a network"),
        ({"paths": "yes"}, TypeError, "paths must be True or False"),
    ],
)
def test_mistakes(options, error, message):
    with pytest.raises(error, match=message):
        gw.RipsComplex(**{"graph": wheel(), "edge_length": 1} | options)


def test_a_matrix_needs_no_networkx():
    code = "import sys, gudhi_weighted as gw; sys.modules['networkx'] = None; gw.RipsComplex(graph=[[0, 1], [1, 0]])"
    subprocess.run([sys.executable, "-c", code], check=True)


def segments(line):
    return {frozenset(map(tuple, ends[:2])) for ends in line.get_xydata().reshape(-1, 3, 2).tolist()}


@pytest.mark.parametrize("form", [dict, lambda places: pd.DataFrame(places).T])
@pytest.mark.parametrize("labels", ["kind", dict(zip("abcdh", KINDS, strict=True)), KINDS])
def test_a_cycle_is_drawn_over_the_graph(labels, form):
    places = {"h": (0, 0), "d": (0, -1), "c": (-1, 0), "b": (0, 1), "a": (1, 0)}
    axes = gw.plot_cycle(form(places), dict.fromkeys(ON_THE_RIM, 1), labels=labels, graph=wheel())
    edges, hub, _, cycle = axes.lines
    assert segments(edges) == {frozenset(map(places.get, edge)) for edge in wheel().edges}
    assert segments(cycle) == {frozenset(map(places.get, edge)) for edge in ON_THE_RIM}
    assert hub.get_xydata().tolist() == [[0, 0]]
    assert render(axes) == ["hub", "rim"]


def test_mistakes_in_a_picture():
    with pytest.raises(ValueError, match="no tuple of nodes that have positions"):
        gw.plot_cycle({"a": (0, 0), "b": (1, 1)}, {(0, 1): 1})
    with pytest.raises(ValueError, match="the node 'b' has no entry in points"):
        gw.plot_cycle({"a": (0, 0)}, [], graph=wheel())
    with pytest.raises(ValueError, match="2 points for 5 nodes"):
        gw.plot_cycle([(0, 0), (1, 1)], [], graph=wheel())


def test_an_infinite_entry_is_no_edge_and_any_sparse_format_will_do():
    square = nx.cycle_graph(4)
    expected = gw.RipsComplex(graph=square).diagram()
    with_infinities = nx.to_numpy_array(square, nonedge=np.inf)
    for length in (None, 1, lambda w: 1 / w):
        assert gw.RipsComplex(graph=with_infinities, edge_length=length).diagram() == expected
    assert gw.RipsComplex(graph=nx.to_scipy_sparse_array(square, format="dok")).diagram() == expected


def test_a_mask_is_matched_to_the_nodes_as_labels_are():
    labels = pd.Series(list("baa"))
    rips = gw.RipsComplex(graph=nx.path_graph([2, 0, 1]), labels=labels)
    for mask in (labels == "a", {0: False, 1: True, 2: True}, np.array([True, False, True])):
        assert rips.sixpack(mask).domain == rips.sixpack("a").domain


def test_an_index_of_text_for_nodes_that_are_numbers_is_refused():
    with pytest.raises(ValueError, match="give both one type"):
        gw.RipsComplex(graph=nx.path_graph([2, 1, 3]), labels=pd.Series(list("baa"), index=["1", "2", "3"]))


def test_a_function_in_the_manner_of_networkx_is_told_what_it_gets():
    with pytest.raises(TypeError, match="edge_length gets one number"):
        gw.RipsComplex(graph=nx.karate_club_graph(), edge_length=lambda u, v, data: 1)


def test_totals_that_are_all_zero_are_refused():
    rips = gw.RipsComplex(graph=nx.planted_partition_graph(2, 8, 0.6, 0.1, seed=1), labels="block")
    with pytest.raises(ValueError, match=r"can tell nothing.*paths=True"):
        gw.permutation_test(rips, 0, statistic="total", alternative="less", n_permutations=9, seed=0)


@pytest.mark.parametrize("index", [range(5), list("vwxyz")])
def test_a_column_whose_index_is_not_the_nodes_is_refused(index):
    with pytest.raises(ValueError, match=r"index it by the nodes; .* labels\.to_numpy\(\)"):
        gw.RipsComplex(graph=wheel(), edge_length=1, labels=pd.Series(KINDS, index))


def test_a_column_beside_a_plain_matrix_goes_by_position_unless_its_index_could_be_meant():
    path = nx.to_numpy_array(nx.path_graph(3))
    for index in ([7, 2, 5], list("xyz"), range(3)):
        tree = gw.RipsComplex(graph=path, vertex_weights=pd.Series([5, 1, 1], index)).create_simplex_tree()
        assert tree.weight([0]) == 5
    with pytest.raises(ValueError, match=r"sort_index\(\); .*to_numpy\(\)"):
        gw.RipsComplex(graph=path, vertex_weights=pd.Series([5, 1, 1], [2, 1, 0]))


def test_a_frame_whose_rows_are_not_its_columns_is_refused():
    entries = 1 - np.eye(3)
    with pytest.raises(ValueError, match="the row 'x' where it has the column 'b'"):
        gw.RipsComplex(graph=pd.DataFrame(entries, list("axc"), list("abc")))
    assert gw.RipsComplex(graph=pd.DataFrame(entries, [4, 5, 6], list("456"))).nodes == list("456")


def test_a_function_needs_an_edge_with_a_weight():
    with pytest.raises(ValueError, match="no edge has that attribute"):
        gw.RipsComplex(graph=nx.Graph([(0, 1, {"strength": 4})]), edge_length=np.reciprocal)


def edges_of(**options):
    tree = gw.RipsComplex(**options).create_simplex_tree()
    return {tuple(simplex): value for simplex, value in tree.get_simplices() if len(simplex) == 2}


def test_a_function_gets_floats():
    club = nx.karate_club_graph()
    expected = {tuple(sorted(ends)): 1 / weight for *ends, weight in club.edges(data="weight")}
    assert edges_of(graph=club, edge_length=np.reciprocal) == expected


def test_an_edge_without_a_weight_has_1():
    assert edges_of(graph=nx.Graph([(0, 1, {"weight": 4}), (1, 2)]), edge_length="weight") == {(0, 1): 4, (1, 2): 1}


@pytest.mark.filterwarnings("error")
def test_a_stored_zero_is_an_edge():
    neighbours = radius_neighbors_graph([[0], [0], [1], [5]], 2, mode="distance")
    assert edges_of(graph=neighbours, edge_length="weight") == {(0, 1): 0, (0, 2): 1, (1, 2): 1}
    assert edges_of(graph=neighbours, edge_length=lambda w: 1 / w) == {(0, 2): 1, (1, 2): 1}
    assert edges_of(graph=nx.to_scipy_sparse_array(nx.path_graph(4)).tobsr((2, 2))) == edges_of(graph=nx.path_graph(4))


@pytest.mark.parametrize("unit", [0.1, 1 / 3, 0.007, 1e-30, 1.1e20])
@pytest.mark.parametrize("threshold", [inf, 7])
@pytest.mark.parametrize("seed", range(3))
def test_paths_do_not_depend_on_the_unit(unit, threshold, seed):
    graph = nx.grid_2d_graph(5, 5)
    lengths = np.random.default_rng(seed).integers(1, 5, graph.number_of_edges()).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, lengths, strict=True)), "weight")

    def results(unit):
        options = {"edge_length": lambda w: w * unit, "max_edge_length": threshold * unit, "paths": True}
        rips = gw.RipsComplex(graph=graph, labels=np.arange(25) % 3, **options)
        arrays = [rips.diagram().free(1), rips.diagram().torsion(1), rips.remnants(1, through=True).triples()]
        return [sorted((array / unit).round(6).tolist()) for array in arrays]

    assert results(unit) == results(1)


def test_paths_in_tenths_have_values_in_tenths():
    graph = nx.Graph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.2})])
    assert edges_of(graph=graph, edge_length="weight", paths=True)[0, 2] == 0.3


def test_a_node_of_weight_0_carries_no_path_but_counts_where_weights_do_not():
    ring = nx.cycle_graph(6)
    rips = gw.RipsComplex(graph=ring, paths=True, vertex_weights=[1, 2, 1, 1, 1, 0])
    assert (
        rips.diagram() == gw.RipsComplex(graph=nx.path_graph(5), paths=True, vertex_weights=[1, 2, 1, 1, 1]).diagram()
    )
    whole = gw.RipsComplex(graph=ring, paths=True)
    assert gw.compare(pickle.loads(pickle.dumps(rips))).second == whole.diagram()
    assert rips.sixpack([True, False] * 3) == whole.sixpack([True, False] * 3)


def test_paths_are_advised_only_for_a_network_whose_lengths_may_add_up():
    ring = nx.cycle_graph(6)
    nx.set_edge_attributes(ring, dict(zip(ring.edges, range(2000, 2006), strict=True)), "year")
    hops = gw.RipsComplex(graph=ring, labels=list("aaaaab"))
    years = gw.RipsComplex(graph=ring, edge_length="year", labels=list("aaaaab"))
    assert "paths" in repr(hops.remnants(1, through=True))
    for other in (years, hops.create_simplex_tree(2)):
        assert "nothing fills" in repr(other.remnants(1, through=True))
        assert "paths" not in repr(other.remnants(1, through=True))
    with pytest.raises(ValueError, match="can tell nothing") as caught:
        gw.permutation_test(years, statistic="total")
    assert "paths" not in str(caught.value)


def grid_with_a_corner(**options):
    grid = nx.grid_2d_graph(6, 6)
    kinds = {node: "corner" if node == (0, 0) else "other" for node in grid}
    return gw.RipsComplex(graph=grid, paths=True, labels=kinds, **options)


def test_a_labels_longest_mark_has_only_its_own_cycle():
    rips = grid_with_a_corner()
    (cycle,) = rips.representative_cycles(rips.remnants(1, through=True).longest(label="corner"), through=True)
    assert {node for edge in cycle for node in edge} == {(0, 0), (0, 1), (1, 0), (1, 1)}


@pytest.mark.parametrize("weighting", ["lcm", "product"])
def test_equal_bars_are_counted_for_each_label(weighting):
    marks = grid_with_a_corner(weighting=weighting).remnants(1, through=True)
    assert marks.by_bar()[["count", "labels"]].values.tolist() == [[25, "corner (1 of 25), other"]]
    rows = [line.split() for line in repr(marks).splitlines()[2:4]]
    assert [(row[0], row[3]) for row in rows] == [("corner", "1"), ("other", "25")]


def test_tenths_in_32_bits_are_added_as_tenths():
    graph = nx.connected_watts_strogatz_graph(20, 4, 0.3, seed=1)
    tenths = np.triu(nx.to_numpy_array(graph) * np.random.default_rng(0).integers(1, 9, (20, 20))) / 10
    options = {"edge_length": "weight", "paths": True}
    assert edges_of(graph=np.float32(tenths + tenths.T), **options) == edges_of(graph=tenths + tenths.T, **options)


def test_errors_on_sparse_graphs_name_remedies_that_keep_or_drop_the_zeros():
    neighbours = kneighbors_graph([[0], [0], [1], [3], [7]], 2, mode="distance")
    with pytest.raises(ValueError, match=r"not symmetric.*distance_matrix="):
        gw.RipsComplex(graph=neighbours, edge_length="weight")
    assert gw.RipsComplex(distance_matrix=neighbours).diagram().free(0)[:, 1].tolist() == [inf, 4, 2, 1]
    with pytest.raises(ValueError, match=r"weights differ.*eliminate_zeros"):
        gw.RipsComplex(graph=radius_neighbors_graph([[0], [0], [1]], 2, mode="distance"))


def test_paths_are_not_advised_for_a_graph_without_cycles():
    with pytest.raises(ValueError, match=r"can tell nothing\. Try another dimension"):
        gw.permutation_test(gw.RipsComplex(graph=nx.balanced_tree(2, 3), labels=list("abc") * 5))
