"""The direct methods against the full complex."""

import random
from collections import Counter
from itertools import cycle
from math import inf

import gudhi
import numpy as np
import pytest
import sympy
from helpers.clouds import (
    assert_cycles_are_valid,
    assert_stands_for_the_full_complex,
    bars_up_to,
    projective_distances,
    random_cech,
    random_rips,
)
from helpers.samples import cloud, x

import gudhi_weighted as gw
from gudhi_weighted.filtrations import cech_mosaics as mosaics
from gudhi_weighted.filtrations.cech import CechFiltration
from gudhi_weighted.geometry.edges import Edges


@pytest.mark.parametrize("seed", [*range(60), 2316])
def test_cech(seed, either_way, monkeypatch):
    if seed % 5:  # in four dimensions, so few points would take the full complex
        monkeypatch.setattr(CechFiltration, "_full_is_below", lambda *_: False)
    assert_stands_for_the_full_complex(*random_cech(seed))


@pytest.mark.parametrize("seed", range(60))
def test_rips(seed, either_way, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(Edges, "is_dense", False)
    assert_stands_for_the_full_complex(*random_rips(seed))


def assert_same_bars_and_closed_cycles(builder, top):
    tree, diagram = builder.create_simplex_tree(top + 1), builder.diagram(top)
    assert Counter(diagram.bars) == bars_up_to(tree, top)
    for prime in diagram.primes:
        if bar := diagram.longest(top, prime=prime):
            assert_cycles_are_valid(builder.representative_cycles(bar), bar, tree, [bar.birth])


@pytest.mark.parametrize("weighting", ["lcm", "product"])
@pytest.mark.parametrize("dimension", [2, 12])
def test_rips_on_more_points_than_a_word_has_bits(weighting, dimension, compiled):
    weights = np.random.default_rng(0).choice([1, 1, 2, 3, 4, 12], 135)
    rips = gw.RipsComplex(points=cloud(135, dimension), vertex_weights=weights, weighting=weighting)
    assert_same_bars_and_closed_cycles(rips, 1)


@pytest.mark.parametrize("builder", [gw.RipsComplex, gw.CechComplex])
@pytest.mark.parametrize(("dimension", "threshold"), [(2, 0.025), (3, 0.085)])
def test_thousands_of_points_under_a_threshold(builder, dimension, threshold, compiled):
    weights = np.random.default_rng(0).choice([0, 1, 1, 1, 2, 3, 4], 6_000)
    options = {"points": cloud(6_000, dimension), "max_edge_length": threshold, "weighting": "lcm"}
    assert_same_bars_and_closed_cycles(builder(**options, vertex_weights=weights), dimension - 1)


@pytest.mark.parametrize("shape", [(8, 8), (4, 3, 3), (40,)])
def test_many_levels_on_a_grid(shape, compiled):
    points = np.indices(shape).reshape(len(shape), -1).T
    weights = 2 ** np.random.default_rng(0).integers(5, size=len(points))
    assert_same_bars_and_closed_cycles(
        gw.CechComplex(points=points, vertex_weights=weights, weighting="lcm"), max(len(shape) - 1, 1)
    )


def test_mosaics_that_break_a_tie_in_two_ways_are_not_glued(monkeypatch, compiled):
    points, weights = np.indices((3, 2, 2, 2)).reshape(4, -1).T, np.tile([1, 1, 2, 4, 2, 1], 4)
    monkeypatch.setattr(CechFiltration, "_full_is_below", lambda *_: False)
    real, signs, glued, results = mosaics.triangulation, cycle([1, -1]), mosaics._glued, []
    monkeypatch.setattr(
        mosaics, "triangulation", lambda sites: real(sites * [next(signs), *[1] * (sites.shape[1] - 1)])
    )
    monkeypatch.setattr(mosaics, "_glued", lambda *arguments: results.append(glued(*arguments)) or results[-1])
    assert_same_bars_and_closed_cycles(gw.CechComplex(points=points, vertex_weights=weights, weighting="lcm"), 1)
    assert results == [None]


@pytest.mark.parametrize("offset", [0, 171619.25])
@pytest.mark.parametrize("lattice", [[[1, 0], [0, 1]], [[1, 0], [0.5, 0.75**0.5]], [[0.6, 0.8], [-0.8, 0.6]]])
def test_rounding_leaves_no_crowd_of_short_bars(lattice, offset, compiled):
    steps, labels = np.indices((15, 15)).reshape(2, -1).T, np.random.default_rng(0).integers(3, size=225)
    diagram = gw.CechComplex(points=steps @ np.array(lattice) / 10 + offset, labels=labels).diagram()
    assert min(bar.death - bar.birth for bar in diagram.bars) > 1e-4
    if lattice[0][0] != 1 or not lattice[1][0]:
        exact = gw.CechComplex(points=steps, labels=labels).diagram()
        for label in range(3):
            ours, theirs = (np.sort(d.torsion(1, label=label), axis=0) for d in (diagram, exact))
            assert ours == pytest.approx(theirs / 10, rel=1e-8)


@pytest.mark.parametrize("builder", [gw.RipsComplex, gw.CechComplex, gw.AlphaComplex])
def test_the_least_clouds(builder):
    assert builder(points=[]).diagram().bars == builder(points=[[1]], vertex_weights=[0]).diagram(5).bars == ()
    assert builder(points=[]).homology(0) == builder(points=[[0], [1]]).homology(10**9) == gw.Module()
    assert builder(points=[[1, 2]] * 3, labels=list("aaa")).persistence(10**9) == [(0, (0, inf))]
    with pytest.raises(ValueError, match="not a bar"):
        builder(points=[[0], [1]], labels=[0, 1]).representative_cycles(gw.Bar(1, 0, 1, 6))
    with pytest.raises(ValueError, match="principal"):
        builder(points=[[0]], ring=sympy.ZZ[x]).diagram()


@pytest.mark.parametrize("builder", [gw.RipsComplex, gw.CechComplex, gw.AlphaComplex])
@pytest.mark.parametrize("least", [-1, 0, 0.05])
def test_min_persistence_and_alpha_are_the_trees(builder, least):
    made = builder(points=cloud(12, 2), vertex_weights=np.arange(12) % 5, weighting="lcm")
    tree = made.create_simplex_tree(*([] if builder is gw.AlphaComplex else [2]))
    assert made.diagram(min_persistence=least) == tree.diagram(min_persistence=least)
    assert made.persistent_homology(1, 0.3, 0.4) == tree.persistent_homology(1, 0.3, 0.4)


def test_weights_that_cannot_be_factored_keep_their_cycles():
    p, q = sympy.nextprime(10**30), sympy.nextprime(2 * 10**30)
    weights = np.array([1, 1, p * q, 2**100], object)[np.arange(12) % 4]
    assert_same_bars_and_closed_cycles(gw.CechComplex(points=cloud(12, 2), vertex_weights=weights, weighting="lcm"), 0)


def test_the_torsion_of_a_projective_plane_is_found_once_beside_other_primes():
    matrix = projective_distances(random.Random(0))
    rips = gw.RipsComplex(distance_matrix=matrix, max_edge_length=2, vertex_weights=[3, 5] + [1] * 29, weighting="lcm")
    assert rips.homology(1).torsion[-1] % 2 == 0
    assert_same_bars_and_closed_cycles(rips, 1)


def test_any_number_of_threads_gives_one_diagram(compiled):
    diagrams = [gw.CechComplex(points=cloud(2_000, 2), labels=np.arange(2_000) % 5).diagram(n_jobs=n) for n in (1, 3)]
    assert diagrams[0] == diagrams[1]


def test_the_free_bars_of_rips_are_gudhis(compiled):
    plain = gudhi.RipsComplex(points=cloud(150, 4)).create_simplex_tree(2)
    ours = gw.RipsComplex(points=cloud(150, 4), labels=np.arange(150) % 3).diagram()
    assert Counter(plain.persistence()) == Counter(
        (bar.dimension, (bar.birth, bar.death)) for bar in ours.bars if not bar.order
    )
