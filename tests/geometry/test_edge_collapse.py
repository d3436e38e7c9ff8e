"""Edge collapses, against the definitions of weighted homology and against GUDHI's unweighted persistence."""

import random
from itertools import combinations, product
from math import lcm, prod

import gudhi
import numpy as np
import pytest
from helpers.definitions import Definitions

from gudhi_weighted.geometry.collapse import Harm, collapsed, trimmed
from gudhi_weighted.geometry.edges import Edges
from gudhi_weighted.runtime.workers import Workers

WEIGH = {"lcm": lambda weights: lcm(*weights), "product": prod}


def expanded(edges, top):
    tree = gudhi.SimplexTree()
    tree.insert_batch(np.arange(edges.vertices)[None], np.zeros(edges.vertices))
    tree.insert_batch(edges.ends.T.copy(), edges.values)
    tree.expansion(top)
    return tree


def weighted_bars(edges, weights, kind):
    tree = expanded(edges, 2)  # GUDHI's iterator does not keep its tree alive
    simplices = {
        tuple(simplex): (value, WEIGH[kind]([weights[vertex] for vertex in simplex]))
        for simplex, value in tree.get_simplices()
    }
    definitions = Definitions(simplices)
    return definitions.bars(0) + definitions.bars(1)


def harm_of(weights, kind):
    levels = [np.array([sum(weight % p**e == 0 for e in (1, 2)) for weight in weights], np.int32) for p in (2, 3)]
    return Harm.of(len(weights), levels, kind)


def as_dict(edges):
    return dict(zip(map(tuple, edges.ends.tolist()), edges.values.tolist(), strict=True))


@pytest.mark.parametrize("kind", WEIGH)
@pytest.mark.parametrize("collapse", [trimmed, collapsed])
def test_the_weighted_bars_stay(collapse, kind, random_edges, either_way):
    removed = 0
    for seed in range(8):
        edges = random_edges(seed, 7, 0.85)
        edges = edges._replace(values=edges.values // 4)  # few values keep the definitions quick
        weights = random.Random(seed).choices([1, 1, 1, 2, 3, 4], k=7)
        left = collapse(edges, harm_of(weights, kind), Workers())
        assert weighted_bars(left, weights, kind) == weighted_bars(edges, weights, kind)
        removed += edges.size - left.size
    assert removed >= 8


@pytest.mark.parametrize("collapse", [trimmed, collapsed])
def test_a_graph_of_several_words_keeps_gudhis_bars_on_each_level(collapse, either_way):
    rng = np.random.default_rng(0)
    points, levels = rng.random((70, 2)), rng.integers(0, 3, 70).astype(np.int32)
    ends = np.column_stack(np.triu_indices(70, 1)).astype(np.int32)
    edges = Edges.of(70, ends, np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1))
    left = collapse(edges, Harm.of(70, [levels], "lcm"), Workers())

    assert left.size < edges.size / 2
    assert (np.diff(left.values) >= 0).all()
    before = as_dict(edges)
    assert all(value >= before[edge] for edge, value in as_dict(left).items())
    for level in range(3):  # a harmless vertex lies in each part that its edge does
        full, small = (part.take(np.flatnonzero(levels[part.ends].max(axis=1) <= level)) for part in (edges, left))
        assert sorted(expanded(small, 2).persistence()) == sorted(expanded(full, 2).persistence())


@pytest.mark.parametrize("kind", WEIGH)
@pytest.mark.parametrize("collapse", [trimmed, collapsed])
def test_the_last_edge_of_a_triangle_goes_just_if_the_third_vertex_adds_no_weight(collapse, kind, either_way):
    triangle = Edges.of(3, np.array([[0, 2], [1, 2], [0, 1]], np.int32), np.array([1.0, 2.0, 3.0]))
    for weights in product([1, 2, 3, 4, 6], repeat=3):
        left = collapse(triangle, harm_of(weights, kind), Workers())
        is_harmless = WEIGH[kind](weights) == WEIGH[kind](weights[:2])
        if collapse is trimmed and kind == "lcm":  # the quick pass asks one end to allow the vertex at all primes
            is_harmless = any(weight % weights[2] == 0 for weight in weights[:2])
        assert ((0, 1) not in as_dict(left)) == is_harmless, weights


def test_harm_spares_none_just_if_no_vertex_can_dominate():
    for weights in combinations([1, 2, 3, 4, 6], 3):
        assert harm_of(weights, "product").spares_none == (1 not in weights)
        assert not harm_of(weights, "lcm").spares_none
