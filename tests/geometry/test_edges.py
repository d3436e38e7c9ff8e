"""Filtered graphs and sets of bits, against Python's own sorting and sets."""

import numpy as np
import pytest

from gudhi_weighted.geometry.edges import Edges, as_bits, closed_neighbourhoods

AROUND_A_WORD = [1, 63, 64, 65, 128, 130]


def listed(edges):
    return list(zip(map(tuple, edges.ends.tolist()), edges.values.tolist(), strict=True))


def members(words):
    return {64 * index + place for index, word in enumerate(words.tolist()) for place in range(64) if word >> place & 1}


def test_edges_are_sorted_by_value_and_ties_keep_their_order():
    rng = np.random.default_rng(0)
    ends = np.column_stack(np.triu_indices(30, 1)).astype(np.int32)
    values = rng.choice([-np.inf, -2.5, 0.0, 5e-324, 1.0, np.nextafter(1, 2), 1e300, np.inf], len(ends))
    given = list(zip(map(tuple, ends.tolist()), values.tolist(), strict=True))
    assert listed(Edges.of(30, ends, values)) == sorted(given, key=lambda edge: edge[1])


def test_take_keeps_each_edge_with_its_value(random_edges):
    edges = random_edges(0, 12, 0.5)
    chosen = [7, 0, 3]
    assert listed(edges.take(np.array(chosen))) == [listed(edges)[index] for index in chosen]


@pytest.mark.parametrize(("vertices", "density"), [(0, 1), (1, 1), (5, 0), (12, 0.3), (70, 0.9)])
def test_the_trie_lists_the_graph_in_lexicographic_order(vertices, density, random_edges):
    edges = random_edges(1, vertices, density)
    trie = edges.trie()
    values = [value for layer in trie.values for value in layer.tolist()]
    expected = [((vertex,), 0) for vertex in range(vertices)] + sorted(listed(edges))
    assert list(zip(trie, values, strict=True)) == expected


@pytest.mark.parametrize("vertices", AROUND_A_WORD)
def test_a_mask_becomes_the_same_set_of_bits(vertices):
    mask = np.random.default_rng(vertices).random(vertices) < 0.7
    mask[-1] = True
    assert members(as_bits(mask)) == set(np.flatnonzero(mask).tolist())


@pytest.mark.parametrize("vertices", AROUND_A_WORD)
def test_closed_neighbourhoods(vertices, random_edges, either_way):
    edges = random_edges(2, vertices, 0.4)
    expected = [{vertex} for vertex in range(vertices)]
    for a, b in edges.ends.tolist():
        expected[a].add(b)
        expected[b].add(a)
    assert [members(words) for words in closed_neighbourhoods(edges)] == expected
