"""The triangles that lunes choose, against all triangles: by the definitions, and by GUDHI."""

import random
from itertools import combinations

import numpy as np
import pytest
from helpers.definitions import Definitions
from helpers.samples import plain_tree

from gudhi_weighted.geometry import lunes
from gudhi_weighted.geometry.lunes import lune_cells
from gudhi_weighted.runtime.workers import Workers

LEVEL = {"lcm": max, "product": sum}


def chosen(edges, levels, kind, guard=lambda _: None):
    """The value of each simplex of the cells, once their faces are checked."""
    cells = lune_cells(edges, np.array(levels, np.int32), kind, guard, Workers())
    tables = [cells.points[cells.points_of(k, np.arange(cells.count(k)))] for k in range(cells.dimension + 1)]
    named = [list(map(tuple, table.tolist())) for table in tables]
    for k in range(1, len(named)):
        for simplex, faces in zip(named[k], cells.faces[k].tolist(), strict=True):
            assert [named[k - 1][face] for face in faces] == [simplex[:i] + simplex[i + 1 :] for i in range(k + 1)]
    assert all((np.diff(values) >= 0).all() for values in cells.values)
    simplices = [tuple(sorted(simplex)) for layer in named for simplex in layer]
    assert len(set(simplices)) == len(simplices)
    return dict(zip(simplices, [value for values in cells.values for value in values.tolist()], strict=True))


def full(edges):
    values = {(vertex,): 0.0 for vertex in range(edges.vertices)}
    values.update(zip(map(tuple, edges.ends.tolist()), edges.values.tolist(), strict=True))
    for triangle in combinations(range(edges.vertices), 3):
        sides = [values.get(side) for side in combinations(triangle, 2)]
        if None not in sides:
            values[triangle] = max(sides)
    return values


def weighed(values, levels, kind):
    return {simplex: (value, 2 ** LEVEL[kind](levels[v] for v in simplex)) for simplex, value in values.items()}


@pytest.mark.parametrize("kind", LEVEL)
def test_the_chosen_triangles_span_all_weighted_boundaries_at_each_value(kind, random_edges, either_way):
    left_out = 0
    for seed in range(12):
        edges = random_edges(seed, 8, 0.9)
        levels = random.Random(seed).choices([0, 0, 1, 2], k=8)
        few, every = chosen(edges, levels, kind), full(edges)
        assert few.items() <= every.items()
        ours, theirs = Definitions(weighed(few, levels, kind)), Definitions(weighed(every, levels, kind))
        assert ours.basis(1) == theirs.basis(1)
        for t in theirs.times:
            assert ours.quotient(theirs.boundaries(1, t), ours.boundaries(1, t)) == (0, [])
        left_out += len(every) - len(few)
    assert left_out >= 50


@pytest.mark.parametrize("batch", [1, lunes._BATCH])
def test_a_graph_of_several_words_keeps_gudhis_bars_on_each_level(batch, random_edges, either_way, monkeypatch):
    monkeypatch.setattr(lunes, "_BATCH", batch)
    edges = random_edges(0, 70, 0.5)
    levels = random.Random(0).choices(range(3), weights=[20, 44, 6], k=70)
    heard = []
    few, every = chosen(edges, levels, "lcm", heard.append), full(edges)
    assert heard[-1] == len(few) - edges.vertices
    assert len(few) < len(every)

    def bars(values, level):
        part = {simplex: entry for simplex, entry in weighed(values, levels, "lcm").items() if entry[1] <= 2**level}
        return sorted(plain_tree(part).persistence())

    for level in range(3):
        assert bars(few, level) == bars(every, level)


@pytest.mark.parametrize(("vertices", "density"), [(0, 1), (3, 0), (2, 1), (3, 1)])
def test_graphs_with_nothing_to_leave_out(vertices, density, random_edges, either_way):
    edges = random_edges(0, vertices, density)
    assert chosen(edges, [0] * vertices, "lcm") == full(edges)
