"""Networks with hubs, whether their cliques are listed or their edges collapse; and paths under a threshold."""

import gudhi
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

import gudhi_weighted as gw
from gudhi_weighted.filtrations import network_lengths, rips
from gudhi_weighted.geometry import collapse, edges
from gudhi_weighted.runtime import memory


def with_hubs(seed):
    """Ties among the lengths, and one to three hubs among the other nodes."""
    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(40, 0.12, seed=seed)
    for hub in rng.choice(40, 1 + seed % 3, replace=False).tolist():
        graph.add_edges_from((hub, node) for node in range(40) if node != hub and rng.random() < 0.8)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(1, 9)) for edge in graph.edges}, "weight")
    return graph, rng.integers(3, size=40)


def clique_tree(graph):
    tree = gudhi.SimplexTree()
    for a, b, length in graph.edges(data="weight"):
        tree.insert([a, b], length)
    tree.insert_batch(np.array([graph.nodes]), np.zeros(len(graph)))
    tree.expansion(3)
    return tree


def bars_up_to_2(tree):
    return [bar for bar in tree.diagram(persistence_dim_max=True).bars if bar.dimension <= 2]


@pytest.mark.parametrize("is_listed", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_results_are_those_of_gudhis_clique_complex(seed, is_listed, either_way, large, monkeypatch):
    monkeypatch.setattr(rips, "_CLIQUES_PER_EDGE", 100 * is_listed)
    monkeypatch.setattr(edges, "_USUAL_DEGREE", 8)
    monkeypatch.setattr(edges, "_WORDS_PER_EDGE", 0)
    graph, labels = with_hubs(seed)
    builder = gw.RipsComplex(graph=graph, edge_length="weight", labels=labels)
    tree = gw.WeightedSimplexTree(clique_tree(graph), labels=labels)
    assert list(builder.diagram(2).bars) == bars_up_to_2(tree)
    assert builder.remnants(1).bars == tree.remnants(1).bars
    assert builder.remnants(1, through=True).bars == tree.remnants(1, through=True).bars
    assert bool(builder._weighted.stand_ins_in(2, None)._filtration.in_full) == is_listed


@pytest.mark.parametrize("hubs", [1, 2])
def test_edges_that_are_looked_up_at_a_hub_collapse_rightly(hubs, either_way, large, monkeypatch):
    monkeypatch.setattr(rips, "_CLIQUES_PER_EDGE", 0)
    monkeypatch.setattr(edges, "_WORDS_PER_EDGE", 0)
    rng = np.random.default_rng(hubs)
    count = 3 * collapse._HUB
    graph = nx.watts_strogatz_graph(count, 4, 0.1, seed=0)
    for hub in (5, count // 2)[:hubs]:
        graph.add_edges_from((hub, node) for node in range(count) if node != hub and rng.random() < 0.9)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(1, 30)) for edge in graph.edges}, "weight")
    labels = rng.integers(2, size=count)
    found = gw.RipsComplex(graph=graph, edge_length="weight", labels=labels).diagram(2)
    assert list(found.bars) == bars_up_to_2(gw.WeightedSimplexTree(clique_tree(graph), labels=labels))


@pytest.mark.parametrize("threshold", [0, 2, 5, np.inf])
def test_paths_are_found_among_the_nodes_that_they_reach(threshold, monkeypatch):
    monkeypatch.setattr(network_lengths, "_BLOCK", 30)
    rng = np.random.default_rng(0)
    ends = np.array(nx.gnp_random_graph(60, 0.04, seed=0).edges, np.int32)
    lengths = rng.integers(4, size=len(ends)).astype(float)  # with zeros, which are edges
    paths = network_lengths.shortest_paths(edges.Edges.of(60, ends, lengths), threshold)
    distances = dijkstra(scipy.sparse.csr_array((lengths, tuple(ends.T)), shape=(60, 60)), directed=False)
    pairs = zip(*np.nonzero(np.triu((distances <= threshold) & (distances < np.inf), 1)), strict=True)
    assert dict(zip(map(tuple, paths.ends), paths.values, strict=True)) == {pair: distances[pair] for pair in pairs}


def test_what_will_not_fit_is_refused_first(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 2 * 10**9)
    monkeypatch.setattr(network_lengths, "_paths_from", lambda *_: pytest.fail("the paths were sought"))
    with pytest.raises(MemoryError, match=r"25,000,000 pairs of nodes .* lower max_edge_length"):
        gw.RipsComplex(graph=nx.star_graph(7000), paths=True)
    matrix = scipy.sparse.coo_array(([1.0, 1.0], ([0, 1], [1, 0])), shape=(6 * 10**7,) * 2)
    for argument in ("graph", "distance_matrix"):
        with pytest.raises(MemoryError, match="60,000,000 nodes would take"):
            gw.RipsComplex(**{argument: matrix})
