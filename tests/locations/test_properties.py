"""What must hold of located bars on larger inputs, and where the answer is known."""

from collections import Counter
from itertools import product
from math import inf

import gudhi
import networkx
import numpy as np
import pytest
import shapely
from helpers.samples import cloud, renumbered
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial import ConvexHull, Delaunay

import gudhi_weighted as gw
from gudhi_weighted.engine import loops


def alpha(points):
    return gudhi.AlphaComplex(points=points).create_simplex_tree()


def kinds(count, seed=0):
    return np.random.default_rng(seed).choice(list("abcd"), count, p=[0.55, 0.3, 0.1, 0.05])


@pytest.mark.parametrize(("kind", "count", "k"), [("alpha", 1500, 1), ("alpha", 1500, 2), ("rips", 150, 1)])
def test_the_labels_needed_to_fill_are_the_marks(kind, count, k, compiled):
    builder = {"alpha": gw.AlphaComplex, "rips": gw.RipsComplex}[kind](points=cloud(count), labels=kinds(count))
    table = gw.locate(builder, k).to_pandas()
    marks = builder.remnants(k, through=True).by_bar()
    assert table["birth"].is_unique
    assert (
        table[["birth", "death", "labels_to_fill"]].values.tolist()
        == marks[["birth", "death", "labels"]].values.tolist()
    )


@pytest.mark.parametrize(("k", "slack"), list(product([0, 1, 2], [0, 0.002])))
def test_renumbering_and_renaming_change_no_need(k, slack, compiled):
    tree, labels, values = alpha(cloud(400)), kinds(400), cloud(400, 1, 1)[:, 0]
    numbers = np.random.default_rng(1).permutation(400)
    names = dict(zip("abcd", "zxwy", strict=True))
    moved = np.argsort(numbers)
    other = gw.WeightedSimplexTree(renumbered(tree, numbers), labels=[names[label] for label in labels[moved]])
    first = gw.locate(gw.WeightedSimplexTree(tree, labels=labels), k, slack=slack, values=values)
    second = gw.locate(other, k, slack=slack, values=values[moved])
    columns = ["birth", "death", "value_to_form", "value_to_fill"]
    assert first.to_pandas()[columns].equals(second.to_pandas()[columns])
    for ours, theirs in zip(first, second, strict=True):
        assert len(ours.cycle) == len(theirs.cycle) or k == 2
        for to in ("form", "fill"):
            assert set(numbers[list(getattr(ours, f"needs_to_{to}"))]) == set(getattr(theirs, f"needs_to_{to}"))
            assert set(map(names.get, getattr(ours, f"labels_to_{to}"))) == set(getattr(theirs, f"labels_to_{to}"))


def test_threads_change_nothing(compiled):
    tree = gw.WeightedSimplexTree(alpha(cloud(1500)), labels=kinds(1500))
    assert gw.locate(tree, n_jobs=1) == gw.locate(tree, n_jobs=3)


def test_the_squares_of_a_grid_are_a_location_each():
    grid = networkx.grid_2d_graph(5, 6)
    labels = {node: "corner" if node == (0, 0) else "other" for node in grid}
    found = gw.locate(gw.RipsComplex(graph=grid, labels=labels), points={node: node for node in grid})
    table = found.to_pandas()
    assert sorted(zip(table["x"], table["y"], strict=True)) == [
        (x + 0.5, y + 0.5) for x, y in product(range(4), range(5))
    ]
    assert (table["death"] == inf).all()
    (corner,) = found.needing("corner", to="form")
    assert set(corner.points) == {(0, 0), (0, 1), (1, 0), (1, 1)}
    assert all(grid.has_edge(*edge) for edge in corner.cycle)
    assert len(found.needing("corner")) == 0


def test_a_slack_lets_a_ring_use_a_later_bond():
    """Two fused rings. The bond that they share comes last, so without it the first loop goes round both."""
    tree = gudhi.SimplexTree()
    for vertex in range(8):
        tree.insert([vertex, (vertex + 1) % 8], 1 + vertex / 100)
    tree.insert([0, 3], 1.1)
    for ring, value in [([0, 1, 2, 3], 5), ([3, 4, 5, 6, 7, 0], 9)]:
        for i in range(len(ring)):
            tree.insert([ring[i - 1], ring[i], 10 + value], value)
    assert [[len(own.points) for own in gw.locate(tree, slack=slack)] for slack in (0, 0.02, 0.05)] == [
        [8, 4],
        [8, 4],
        [6, 4],
    ]


def test_the_cycle_of_a_component_is_the_edge_that_joins_it():
    points = cloud(200, 2)
    _, *dying = gw.locate(gw.RipsComplex(points=points), 0)
    assert all(set(own.points) == set(own.death_cell) for own in dying)
    assert all(sorted(own.cycle.values()) == [-1, 1] for own in dying)


def test_a_void_is_lined_by_its_cycle_and_its_islands_are_left_out():
    volume = np.zeros((9, 9, 9))
    volume[1:8, 1:8, 1:6] = 5
    volume[4, 4, 3] = 0
    (void,) = gw.locate(gw.CubicalComplex(top_dimensional_cells=volume), 2)
    assert len(void.cycle) == len(void.points) == 2 * (7 * 7 + 2 * 7 * 5)
    assert set(void.needs_to_fill) == set(map(tuple, np.argwhere(volume).tolist()))


def test_a_loop_across_the_seam_of_a_periodic_image_has_its_centre_there():
    image = np.zeros((8, 10))
    image[2:5, [9, 0, 1]] = 1
    found = gw.locate(gw.PeriodicCubicalComplex(vertices=image, periodic_dimensions=[False, True]))
    hole = found.to_pandas().query("death == 1")
    assert (hole["x"].item() + 1) % 10 == pytest.approx(1)
    assert hole["y"].item() == 3


@pytest.mark.parametrize("builder", [gw.CechComplex, gw.AlphaComplex])
def test_what_is_inside_a_hole_in_the_plane_is_what_its_loop_encloses(builder, compiled):
    points, labels = cloud(1200, 2), kinds(1200)
    made = builder(points=points, labels=labels)
    found = gw.locate(made, bars="torsion", label="b")
    assert [[own.birth, own.death] for own in found] == made.diagram().torsion(1, label="b").tolist()
    simple = [own for own in found if len(own.points) == len(own.cycle)]
    assert len(simple) > 0.8 * len(found) > 20
    for own in simple:
        enclosed = shapely.contains_xy(shapely.Polygon(points[list(own.points)]), *points.T) & (labels == "b")
        assert own.inside == tuple(np.flatnonzero(enclosed))


def windings(cycle, points):
    """How often a surface goes round each point, by the solid angles of its triangles."""
    a, b, c = (points[list(corners)][:, None] - points for corners in zip(*cycle, strict=True))
    lengths = [np.linalg.norm(own, axis=2) for own in (a, b, c)]
    below = np.prod(lengths, axis=0) + sum(
        (u * v).sum(axis=2) * w for u, v, w in zip((b, a, a), (c, c, b), lengths, strict=True)
    )
    return list(cycle.values()) @ np.arctan2((a * np.cross(b, c)).sum(axis=2), below) / (2 * np.pi)


@pytest.mark.parametrize("on_lattice", [False, True])
def test_the_guests_of_a_cage(on_lattice, compiled):
    points = np.indices((9, 9, 9)).reshape(3, -1).T - 4.0 if on_lattice else 9 * cloud(900) - 4.5
    is_guest = np.abs(points).max(axis=1) < 1.6
    is_stray = (np.abs(points).max(axis=1) > 3.5) & (np.arange(len(points)) % 9 == 0)
    cech = gw.CechComplex(points=points, labels=np.where(is_guest | is_stray, "guest", "host"))
    cage = gw.locate(cech, 2, bars="torsion", label="guest")[0]
    assert (cage.birth, cage.death) == cech.diagram(2).longest(2, label="guest")[1:3]
    assert cage.inside == tuple(np.flatnonzero((is_guest | is_stray) & (np.abs(windings(cage.cycle, points)) > 0.9)))
    assert is_guest.sum() - 3 * (not on_lattice) <= len(cage.inside) <= is_guest.sum()
    assert not is_guest[list(cage.points)].any()
    assert set(Counter(edge for cell in cage.cycle for edge in [cell[:2], cell[1:], cell[::2]]).values()) <= {2, 4}
    assert ConvexHull(points[list(cage.points)]).volume < 6.5**3


def test_a_grid_of_tenths_has_no_bars_of_rounding(compiled):
    points = np.indices((5, 5)).reshape(2, -1).T @ np.array([[0.6, 0.8], [-0.8, 0.6]]) / 10 + 7.25
    cech = gw.CechComplex(points=points)
    assert [len(own.points) for own in gw.locate(cech)] == [4] * len(cech.diagram().free(1)) == [4] * 16


def test_a_torsion_bar_in_dimension_0_has_a_point_for_each_group_that_the_label_joins(compiled):
    points, labels = cloud(1500), kinds(1500)
    found = gw.locate(gw.CechComplex(points=points, labels=labels), 0, bars="torsion", label="b")
    others = np.flatnonzero(labels != "b")
    merges = linkage(points[others], "single")
    assert len(found) > 100
    for own in found:
        groups = fcluster(merges, own.birth, "distance")[others.searchsorted(own.points)]
        assert len(set(groups)) == len(groups)


def test_a_loop_whose_search_was_stopped_cuts_its_corners(monkeypatch, compiled):
    monkeypatch.setattr(loops, "_MOST_STATES", 0)
    tree = alpha(cloud(500))
    for own in gw.locate(tree):
        graph = networkx.Graph(list(own.cycle))
        corners = [[point, *graph[point]] for point in graph if graph.degree[point] == 2]
        assert all(tree.filtration(corner) > own.birth for corner in corners)


def test_a_hole_round_an_earlier_one_has_one_rim_and_both_inside():
    image = np.pad(np.pad(np.pad([[1]], 1), 1, constant_values=2), 1)
    cubical = gw.CubicalComplex(top_dimensional_cells=image, labels=image > 0)
    inner, outer = gw.locate(cubical, bars="torsion", label=True)
    assert (inner.birth, len(inner.cycle), inner.inside) == (1, 4, ((3, 3),))
    assert (outer.birth, len(outer.cycle)) == (2, 20)
    assert set(outer.inside) == set(map(tuple, np.argwhere(image).tolist()))


def test_a_cage_encloses_no_tetrahedron_of_its_own_that_was_there_at_its_birth(compiled):
    points, labels = cloud(300), kinds(300)
    others = points[labels != "b"]
    tetrahedra = others[Delaunay(others).simplices]
    found = gw.locate(gw.CechComplex(points=points, labels=labels), 2, bars="torsion", label="b")
    assert len(found) > 20
    for cage in found:
        is_enclosed = np.abs(windings(cage.cycle, np.vstack([points, tetrahedra.mean(axis=1)]))[300:]) > 0.9
        assert is_enclosed.any()
        for corners in tetrahedra[is_enclosed]:
            assert gw.CechComplex(points=corners).create_simplex_tree(3).filtration(range(4)) > cage.birth * (1 + 1e-9)


def test_a_slack_reaches_beyond_the_last_birth():
    graph = networkx.cycle_graph(6)
    graph.add_edge(0, 2, weight=1.5)
    rips = gw.RipsComplex(graph=graph, edge_length=lambda weight: weight)
    assert [len(gw.locate(rips, slack=slack)[0].points) for slack in (0.4, 0.5)] == [6, 5]


def test_the_value_of_a_masked_pixel_plays_no_part():
    values = np.pad(np.pad([[9]], 1, constant_values=5), 1)
    cubical = gw.CubicalComplex(top_dimensional_cells=np.ma.masked_equal(values, 0))
    assert gw.locate(cubical, values=values).to_pandas()["value_to_form"].tolist() == [5]
