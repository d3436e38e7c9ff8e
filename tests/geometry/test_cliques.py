"""Cliques, against NetworkX and GUDHI."""

from itertools import takewhile

import gudhi
import networkx as nx
import numpy as np
import pytest

from gudhi_weighted.engine.trie import Trie
from gudhi_weighted.geometry.cliques import clique_bounds, flag_complex
from gudhi_weighted.runtime.workers import Workers

GRAPHS = [(1, 1), (6, 0), (2, 1), (12, 0.08), (14, 0.4), (12, 0.8), (8, 1)]
TOPS = [0, 1, 2, 3, 5, 20]


def count_cliques(edges, top):
    graph = nx.empty_graph(edges.vertices)
    graph.add_edges_from(edges.ends.tolist())
    return len(list(takewhile(lambda clique: len(clique) <= top + 1, nx.enumerate_all_cliques(graph))))


@pytest.mark.parametrize(("vertices", "density"), GRAPHS)
def test_the_flag_complex_is_gudhis_expansion(vertices, density, random_edges, either_way):
    edges = random_edges(0, vertices, density)
    for top in TOPS:
        tree = gudhi.SimplexTree()
        for vertex in range(vertices):
            tree.insert([vertex], 0)
        for ends, value in zip(edges.ends.tolist(), edges.values, strict=True):
            tree.insert(ends, value)
        tree.expansion(top)
        expected = {tuple(simplex): value for simplex, value in tree.get_skeleton(top)}

        trie = flag_complex(edges.trie(), top, Workers())
        assert dict(zip(trie, np.concatenate(trie.values), strict=True)) == expected
        assert list(trie) == sorted(expected, key=lambda simplex: (len(simplex), simplex))


@pytest.mark.parametrize(("vertices", "density"), GRAPHS)
def test_the_bounds_hold_and_decide_whether_there_are_too_many(vertices, density, random_edges, either_way):
    edges = random_edges(1, vertices, density)
    for top in TOPS:
        count = count_cliques(edges, top)
        for enough in (0, count // 2, count - 1, count, count + 1, 2**62):
            least, most = clique_bounds(edges.trie(), top, enough, Workers())
            assert least <= count <= most
            assert (least <= enough) == (most <= enough) == (count <= enough)


def test_counting_takes_any_names_for_the_vertices(random_edges, either_way):
    edges = random_edges(2, 14, 0.5)
    graph = edges.trie()
    renamed = Trie([7 * last - 40 for last in graph.last], graph.values, graph.starts)
    count = count_cliques(edges, 3)
    assert clique_bounds(renamed, 3, count, Workers()) == (count, count)
