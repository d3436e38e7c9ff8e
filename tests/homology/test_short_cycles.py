"""Cycles point to the place."""

from math import inf

import gudhi
import networkx
import numpy as np
import pytest
from helpers.samples import cloud

import gudhi_weighted as gw


def lasting(tree, kind):
    bars = [bar for bar in tree.diagram(persistence_dim_max=True).bars if bar.dimension == 1 and bar.death == inf]
    return [bar for bar in bars if bool(bar.order) == (kind == "torsion")]


@pytest.mark.parametrize("weighting", ["lcm", "product"])
def test_a_lone_special_point_is_ringed_by_its_neighbours(weighting, compiled):
    points, weights = cloud(3_000, 2), np.ones(3_000, int)
    special = [np.argmin(np.hypot(*(points - centre).T)) for centre in ([0.2, 0.3], [0.5, 0.5], [0.8, 0.6])]
    weights[special] = 2
    tree = gw.AlphaComplex(points, vertex_weights=weights, weighting=weighting).create_simplex_tree()
    links = [{v for simplex, _ in tree.get_star([point]) for v in simplex} - {point} for point in special]
    rings = [set(np.ravel(list(*tree.representative_cycles(bar)))) for bar in lasting(tree, "torsion")]
    assert sorted(next(i for i, link in enumerate(links) if ring <= link) for ring in rings) == [0, 1, 2]


@pytest.mark.parametrize("builder", [gw.AlphaComplex, gw.CechComplex, gw.RipsComplex])
def test_torsion_cycles_are_short_in_space_and_under_a_threshold(builder, compiled):
    options = {} if builder is gw.AlphaComplex else {"max_edge_length": 0.13}
    made = builder(points=cloud(2_000), labels=cloud(2_000, 1, 1)[:, 0] < 0.3, **options)
    bars = [bar for bar in made.diagram().bars if bar.dimension == 1 and bar.death == inf and bar.order == 3]
    sizes = [len(made.representative_cycles(bar)[0]) for bar in bars[:: len(bars) // 15 + 1]]
    assert len(sizes) > 5
    assert np.median(sizes) <= 12


def test_a_loop_that_nothing_fills_is_the_shortest_through_its_edge(compiled):
    tree = gw.RipsComplex(points=cloud(150, 2), max_edge_length=0.13).create_simplex_tree(2)
    assert lasting(tree, "free")
    for bar in lasting(tree, "free"):
        (cycle,) = tree.representative_cycles(bar)
        before = networkx.Graph([edge for edge, value in tree.get_skeleton(1) if len(edge) == 2 and value < bar.birth])
        assert len(cycle) == 1 + networkx.shortest_path_length(before, *max(cycle, key=tree.filtration))
        assert tree.boundary(cycle) == {}


def bounds_by(tree, piece, value, without=()):
    """Whether a loop is a boundary there, by GUDHI: a cone on it then makes a cycle."""
    coned = gudhi.SimplexTree()
    for simplex, own in tree.get_skeleton(2):
        if own <= value and not set(simplex) & set(without):
            coned.insert(simplex)
    coned.compute_persistence(persistence_dim_max=True)
    before = coned.betti_numbers()[1]
    for edge in piece:
        coned.insert([*edge, 10**6])
    coned.compute_persistence(persistence_dim_max=True)
    return coned.betti_numbers()[1] == before


@pytest.mark.parametrize("kind", ["free", "torsion", "remnant", "mark"])
def test_no_cycle_has_a_piece_that_was_filled_before(kind, compiled):
    is_special = cloud(700, 1, 1)[:, 0] < 0.25
    tree = gw.AlphaComplex(cloud(700), labels=is_special).create_simplex_tree()
    if kind in ("free", "torsion"):
        bars = [
            bar
            for bar in tree.diagram().bars
            if bar[0] == 1 and bar.death < inf and bar.order == 3 * (kind == "torsion")
        ]
    else:
        bars = [bar for bar in tree.remnants(1, through=kind == "mark").bars if bar.order == 3]
    plain, special = tree.to_simplex_tree(), np.flatnonzero(is_special) if kind == "torsion" else ()
    assert len(bars) > 40
    for bar in bars[:40]:
        (cycle,) = tree.representative_cycles(bar, **({"through": True} if kind == "mark" else {}))
        graph = networkx.Graph(list(cycle))
        loops = [graph.subgraph(part).edges for part in networkx.biconnected_components(graph)]
        for loop in loops if len(loops) > 1 else []:
            assert not bounds_by(plain, loop, bar.birth, special)
