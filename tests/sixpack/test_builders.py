"""A builder's six-pack, from its stand-in, against that of its full tree and against the definitions."""

import pickle
import random
from functools import partial
from itertools import product

import numpy as np
import pytest
import scipy.sparse
import sympy
from helpers.clouds import projective_distances, random_cech, random_rips
from helpers.ranks import NAMES, assert_has_the_ranks_of_the_definitions, assert_sequences_are_exact
from helpers.samples import cloud, x

import gudhi_weighted as gw
from gudhi_weighted.filtrations import rips as rips_module
from gudhi_weighted.runtime import memory


def random_mask(count, seed):
    rng = random.Random(seed)
    share = rng.choice([0, 0.3, 0.5, 0.7, 0.7, 0.9, 1])
    return np.array([rng.random() < share for _ in range(count)], bool)


def long_bars(sixpack, name, k):
    bars = getattr(sixpack, name).free(k)
    return np.sort(bars[bars[:, 1] - bars[:, 0] > 1e-9], axis=0)


def assert_stands_for_the_full_complex(builder, top, exact, seed):
    tree = builder.create_simplex_tree(top + 1)
    mask = random_mask(tree.num_vertices(), seed)
    for prime in (2, 3, 11):
        ours, full = (source.sixpack(mask, top, homology_coeff_field=prime) for source in (builder, tree))
        if exact:
            assert ours == full
            assert_sequences_are_exact(ours, top)
        for name, k in product(NAMES, range(top + 1)):
            assert long_bars(ours, name, k) == pytest.approx(long_bars(full, name, k), rel=1e-12)
            assert getattr(ours, name).threshold == getattr(full, name).threshold


@pytest.mark.parametrize("seed", range(60))
def test_cech(seed):
    assert_stands_for_the_full_complex(*random_cech(seed), seed)


@pytest.mark.parametrize("seed", range(60))
def test_rips(seed):
    assert_stands_for_the_full_complex(*random_rips(seed), seed)


@pytest.mark.parametrize("seed", range(6))
def test_rips_by_lunes(seed, monkeypatch, compiled):
    calls = []
    lune_cells = rips_module.lune_cells
    monkeypatch.setattr(rips_module, "lune_cells", lambda *arguments: calls.append(1) or lune_cells(*arguments))
    rips = gw.RipsComplex(points=np.random.default_rng(seed).normal(size=(40, 12)))
    mask = np.arange(40) < 6 * (seed + 1)
    assert rips.sixpack(mask) == rips.create_simplex_tree(2).sixpack(mask)
    assert calls


@pytest.mark.parametrize("kind", [gw.CechComplex, gw.RipsComplex, gw.AlphaComplex])
@pytest.mark.parametrize(("dimension", "top"), [(2, 1), (2, 2), (3, 2)])
def test_builders_follow_the_definitions(kind, dimension, top):
    points = np.random.default_rng(top + dimension).permutation(list(product(range(4), repeat=dimension)))[:7]
    builder = kind(points=points, vertex_weights=[0, 2, 4, 3, 1, 0, 6], weighting="product")
    tree = builder.create_simplex_tree() if kind is gw.AlphaComplex else builder.create_simplex_tree(top + 1)
    sixpack = builder.sixpack(np.arange(7) < 5, top)
    assert_has_the_ranks_of_the_definitions(sixpack, tree, range(5), top, 11)


def test_the_field_matters_in_a_rips_complex():
    rips = gw.RipsComplex(distance_matrix=projective_distances(random.Random(0)), max_edge_length=2)
    mask = np.arange(31) > 0
    for prime, survivors in [(2, 1), (3, 0)]:
        sixpack = rips.sixpack(mask, 2, homology_coeff_field=prime)
        assert np.count_nonzero(sixpack.image.free(1)[:, 1] == np.inf) == survivors
        assert_has_the_ranks_of_the_definitions(sixpack, rips.create_simplex_tree(3), range(1, 31), 2, prime)


@pytest.mark.parametrize(("kind", "count"), [(gw.CechComplex, 3_000), (gw.AlphaComplex, 3_000), (gw.RipsComplex, 300)])
def test_the_kernel_without_one_label_is_its_torsion(kind, count, compiled):
    builder = kind(points=cloud(count, 2), labels=np.random.default_rng(1).choice(list("abc"), count))
    sixpack = builder.sixpack(["a", "c"], n_jobs=2)
    for k in (0, 1):
        torsion = builder.diagram().torsion(k, label="b")
        assert len(torsion) > 0
        assert np.array_equal(sixpack.kernel.free(k), torsion)
    assert_sequences_are_exact(sixpack, 1)
    assert sixpack == builder.sixpack(["c", "a"], n_jobs=1)


@pytest.mark.parametrize("kind", [gw.CechComplex, gw.RipsComplex, gw.AlphaComplex])
def test_the_weights_play_no_part(kind):
    points, mask = cloud(12, 2), np.arange(12) % 4 > 0
    expected = kind(points=points).sixpack(mask)
    for options in [
        {"vertex_weights": [0, 1, 2, 4] * 3, "weighting": "lcm"},
        {"vertex_weights": [2, 4, 6] * 4, "weighting": "product"},
        {"vertex_weights": [0] * 12},
        {"vertex_weights": [1, x] * 6, "ring": sympy.ZZ[x], "weighting": "lcm"},
    ]:
        assert kind(points=points, **options).sixpack(mask) == expected
    labelled = kind(points=points, labels=np.arange(12) % 4, weighting="product")
    assert labelled.sixpack([1, 2, 3]) == expected == pickle.loads(pickle.dumps(labelled)).sixpack(mask)


@pytest.mark.parametrize("kind", [gw.CechComplex, gw.RipsComplex, gw.AlphaComplex])
def test_a_repeated_point_is_in_the_subset_if_any_copy_is(kind):
    points, mask = cloud(10, 2), np.arange(10) % 3 > 0
    if kind is gw.AlphaComplex:  # or else its values depend on the order of the points
        kind = partial(kind, precision="exact")
    expected = kind(points=points).sixpack(mask)
    twice = kind(points=np.concatenate([points, points]))
    nowhere = np.zeros(10, bool)
    assert twice.sixpack(np.concatenate([mask, nowhere])) == expected
    assert twice.sixpack(np.concatenate([nowhere, mask])) == expected


def test_a_merged_point_has_the_labels_of_all_its_copies():
    alpha = gw.AlphaComplex([[0], [1], [1], [2]], labels=["a", "b", "a", "a"], merge_duplicates="lcm")
    assert alpha.sixpack("a").kernel.bars == ()
    assert alpha.sixpack("b") == alpha.sixpack([False, True, False, False]) == alpha.create_simplex_tree().sixpack("b")


def test_points_that_gudhis_weights_hide():
    alpha = gw.AlphaComplex([[0], [1], [2], [5]], weights=[4, 0, 4, 0])
    tree = alpha.create_simplex_tree()
    assert tree.num_vertices() == 3
    assert_has_the_ranks_of_the_definitions(alpha.sixpack([True, True, False, True]), tree, [0, 3], 1, 11)


def test_a_sparse_rips_complex_is_the_one_of_its_diagram():
    points, mask = cloud(60, 2), np.arange(60) % 3 > 0
    rips = gw.RipsComplex(points=np.concatenate([points, points]), sparse=0.9)
    nowhere = np.zeros(60, bool)
    sixpack = rips.sixpack(np.concatenate([mask, nowhere]))
    assert sixpack.codomain == rips.diagram(homology_coeff_field=11)
    assert sixpack == rips.sixpack(np.concatenate([nowhere, mask]))


def test_distances():
    points, mask = cloud(8, 2), np.arange(8) > 1
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    near = scipy.sparse.coo_array(np.where(distances < 0.6, distances, 0))
    for builder in (gw.CechComplex(distance_matrix=distances), gw.RipsComplex(distance_matrix=near)):
        assert builder.sixpack(mask) == builder.create_simplex_tree(2).sixpack(mask)


@pytest.mark.parametrize("kind", [gw.CechComplex, gw.RipsComplex, gw.AlphaComplex])
def test_no_points_and_one(kind):
    assert [getattr(kind(points=[]).sixpack([]), name).bars for name in NAMES] == [()] * 6
    single = kind(points=[[1, 2]]).sixpack([True], 10**12)
    assert [len(getattr(single, name).bars) for name in NAMES] == [1, 1, 0, 1, 0, 0]


def test_what_will_not_fit_is_refused(monkeypatch):
    tree = gw.AlphaComplex(cloud(30)).create_simplex_tree().compute_persistence()
    monkeypatch.setattr(memory, "fits", lambda needed: False)
    with pytest.raises(MemoryError, match=r"the six-pack of \d+ simplices would take"):
        tree.sixpack(np.arange(30) > 9)
