"""The bars that come from holes and spanning trees, and the incremental complex."""

import numpy as np
import pytest
from helpers import awkward
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.geometry import triangulation
from gudhi_weighted.geometry.balls import noise_of
from gudhi_weighted.holes import search
from gudhi_weighted.holes.cached_triangulation import CachedTriangulation
from gudhi_weighted.holes.kernel import Jobs
from gudhi_weighted.runtime.workers import Workers

pytestmark = pytest.mark.usefixtures("large")  # a small cloud's diagram takes no holes

KINDS = len(awkward.KINDS)


@pytest.mark.parametrize("seed", range(4 * KINDS))
def test_against_the_full_complex(seed, compiled):
    awkward.assert_agrees_with_the_full_complex(seed)


@pytest.mark.parametrize("seed", range(KINDS))
def test_against_the_full_complex_either_way(seed, either_way):
    awkward.assert_agrees_with_the_full_complex(10 * KINDS + seed)


@pytest.mark.parametrize("seed", range(6 * KINDS))
def test_against_the_incremental_complex(seed, compiled):
    awkward.assert_holes_agree_with_the_incremental_complex(seed)


@pytest.mark.parametrize("seed", range(8))
def test_a_search_that_runs_out_of_room_starts_again(seed, compiled, monkeypatch):
    monkeypatch.setattr(search, "_LEAST_ROOM", 4)
    monkeypatch.setattr(search, "_FIRST_ROOM", {2: 0, 3: 0})
    awkward.assert_holes_agree_with_the_incremental_complex(seed * KINDS, most=100)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("kind", ["even", "grid", "repeated", "tenths", "hexagonal"])
@pytest.mark.parametrize("share", [np.inf, 0.08])
def test_skipping_cavities_keeps_the_longest_bar(kind, dimension, share, compiled):
    points = awkward.awkward_points(kind, 600, dimension, 0)
    threshold = share * dimension * np.ptp(points) / 2
    cached = CachedTriangulation(points, threshold, noise_of(points))
    vertices = cached.triangulation(Workers()).vertices
    labels = np.random.default_rng(0).choice(12, 600, p=np.arange(1, 13) / 78)
    starts = np.cumsum([0, *np.bincount(labels)])
    longest = cached.search(Workers()).longest(Jobs(starts, vertices[np.argsort(labels)]))
    diagram = gw.CechComplex(points=points, labels=labels, max_edge_length=threshold).diagram(dimension - 1)
    bars = [np.minimum(diagram.torsion(dimension - 1, label=label), threshold) for label in range(12)]
    assert longest.tolist() == [np.diff(own).max(initial=0) for own in bars]


def test_a_point_is_ordinary_if_any_copy_of_it_is():
    ring = [[0, 0], [8, 0], [4, 8], [4, 3], [4, 3]]
    for last, count in [("core", 1), ("rim", 0)]:
        cech = gw.CechComplex(points=ring, labels=["rim", "rim", "rim", "core", last])
        assert len(cech.diagram().torsion(1, label="core")) == count


def test_below_zero_not_even_equal_points_are_joined():
    cech = gw.CechComplex(points=[[0, 0], [0, 0], [1, 0]], labels=list("aab"), max_edge_length=-1)
    assert cech.homology(0) == gw.Module(3)
    assert cech.persistence() == [(0, (0, np.inf))] * 3


def test_every_bar_of_a_rounded_grid_has_a_cycle(compiled):
    points = np.indices((9, 9)).reshape(2, -1).T @ np.array([[0.6, 0.8], [-0.8, 0.6]]) / 10 + 171619.25
    cech = gw.CechComplex(points=points, labels=np.random.default_rng(0).integers(3, size=81))
    tree = cech.create_simplex_tree(2)
    for bar in set(cech.diagram().bars):
        for cycle in cech.representative_cycles(bar):
            assert tree.boundary(cycle) == {}
            assert max(map(tree.filtration, cycle)) <= bar.birth * (1 + 1e-8)
    with pytest.raises(ValueError, match="not a bar"):
        longest = cech.diagram().longest(1, "torsion")
        cech.representative_cycles(longest._replace(death=longest.death * (1 + 1e-9)))


def test_two_labels_on_crossing_lines_take_little_room_in_the_plane(compiled):
    across, up = np.linspace(-1, 1, 4_800), np.linspace(-1, 1, 200)
    points = np.vstack([np.outer(across, [1, 0]), np.outer(up, [0, 1])])
    cech = gw.CechComplex(points=points, labels=["across"] * 4_800 + ["up"] * 200)
    diagram = cech.diagram()
    assert cech.homology(0, at=0.008) == gw.Module(199, [2])
    # A line has no loop. The points across join the two middle ones of the other line a little earlier.
    assert len(diagram.torsion(1)) == 0
    assert len(diagram.torsion(0, label="up")) == 0
    assert diagram.torsion(0, label="across") == pytest.approx(np.array([[np.hypot(1 / 199, 1 / 4799), 2 / 199]]))


@pytest.mark.parametrize(("pairs", "dimension", "expected"), [(False, 0, 1), (False, 1, 1), (True, 1, 3)])
def test_a_test_triangulates_each_cloud_once(pairs, dimension, expected, compiled, monkeypatch):
    real, calls = triangulation.Triangulation.of, []
    monkeypatch.setattr(triangulation.Triangulation, "of", lambda *given: calls.append(1) or real(*given))
    cech = gw.CechComplex(points=cloud(300, 2), labels=np.arange(300) % 3)
    gw.permutation_test(cech, dimension, n_permutations=9, pairs=pairs, n_jobs=2)
    assert len(calls) == expected


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("exponent", [-900, -540, 490])
def test_a_power_of_two_scales_the_bars_exactly(dimension, exponent, compiled):
    points, labels = cloud(40, dimension), np.arange(40) % 3
    plain, scaled = (gw.CechComplex(points=np.ldexp(points, e), labels=labels).diagram(2) for e in (0, exponent))
    expected = {
        bar._replace(birth=np.ldexp(bar.birth, exponent), death=np.ldexp(bar.death, exponent)) for bar in plain.bars
    }
    assert set(scaled.bars) == expected


def test_a_bar_may_be_nearly_twice_as_long_as_its_cavitys_reach():
    """Each of two blocks of 2 × 2 points in a grid has an ordinary point one step from each of its own."""
    grid = np.indices((4, 4), float).reshape(2, -1).T
    in_block = (np.abs(grid - 1.5) < 1).all(axis=1)
    cached = CachedTriangulation(np.vstack([0.875 * grid, grid + 16]), np.inf, 0)
    special = cached.triangulation(Workers()).vertices[np.tile(in_block, 2)]
    longest = cached.search(Workers()).longest(Jobs(np.array([0, 8]), special))
    assert longest == pytest.approx([10**0.5 - 2**0.5])


def test_a_search_leaves_out_the_bars_that_are_rounding(compiled):
    points = np.indices((15, 15)).reshape(2, -1).T @ np.array([[0.6, 0.8], [-0.8, 0.6]]) / 10 + 171619.25
    cached = CachedTriangulation(points, np.inf, noise_of(points))
    is_special = np.random.default_rng(0).random(225) < 0.3
    bars = cached.search(Workers()).holes(cached.triangulation(Workers()).vertices[is_special]).bars
    assert (bars.deaths - bars.births).min() > 1e-4
