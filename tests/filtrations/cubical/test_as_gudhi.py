"""A program for GUDHI's two classes runs with ours in their place."""

import copy
import inspect
import pickle
from math import inf
from pathlib import Path

import gudhi
import numpy as np
import pytest
from helpers.images import CONSTRUCTIONS, TOP, VERTICES, ours, theirs

import gudhi_weighted as gw

SHAPES = [(9,), (1,), (7, 8), (1, 6), (2, 1), (5, 4, 6), (4, 1, 5), (3, 4, 3, 3)]
CLASSES = ["CubicalComplex", "PeriodicCubicalComplex"]


def pairs_of(cubical, construction):
    return cubical.cofaces_of_persistence_pairs() if construction == TOP else cubical.vertices_of_persistence_pairs()


def values_behind(pairs, image):
    flat = image.ravel("F")
    return [[sorted(flat[pixels].tolist()) for pixels in by_dimension] for by_dimension in pairs]


def random_axes(shape, seed):
    return [None, [True] * len(shape), np.random.default_rng(seed).choice([True, False], len(shape)).tolist()][seed % 3]


@pytest.mark.parametrize("name", CLASSES)
def test_the_methods_and_arguments_are_there(name):
    own, other = getattr(gw, name), getattr(gudhi, name)
    assert [member for member in dir(other) if not member.startswith("_") and not hasattr(own, member)] == []
    first = list(inspect.signature(own).parameters)[:4]
    assert first == [TOP, VERTICES, "dimensions", "perseus_file"] or first[:3] == ["dimensions", TOP, VERTICES]


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(6))
def test_every_method_with_ties_and_infinite_values(construction, shape, seed, either_way):
    rng = np.random.default_rng(seed)
    image = rng.choice([-inf, inf, *range(8)] if seed < 3 else range(100), shape).astype(float)
    periodic = random_axes(shape, seed)
    own, other = ours(construction, image, periodic), theirs(construction, image, periodic)
    for method in ("dimension", "num_simplices", "all_cells", TOP, VERTICES):
        assert np.array_equal(getattr(own, method)(), getattr(other, method)()), method
    for arguments in [(), (2, 1.5), (3, -1)]:
        assert sorted(own.persistence(*arguments)) == sorted(other.persistence(*arguments))
        assert own.betti_numbers() == other.betti_numbers()
        for ends in [(2, 4), (50, 20), (3, inf), (inf, inf), (-inf, -inf)]:
            assert own.persistent_betti_numbers(*ends) == other.persistent_betti_numbers(*ends)
        for k in range(-1, len(shape) + 2):
            intervals = own.persistence_intervals_in_dimension(k)
            assert intervals.shape[1] == 2
            assert sorted(intervals.tolist()) == sorted(other.persistence_intervals_in_dimension(k).tolist())
        assert values_behind(pairs_of(own, construction), image) == values_behind(pairs_of(other, construction), image)


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("shape", [(40, 50), (12, 10, 11), (5, 6, 5, 4)])
@pytest.mark.parametrize("seed", range(3))
def test_weights_keep_the_free_bars_and_their_pixels(construction, shape, seed, compiled):
    rng = np.random.default_rng(seed)
    image = rng.random(shape)
    periodic = random_axes(shape, seed)
    own = ours(construction, image, periodic, labels=rng.integers(3, size=shape))
    other = theirs(construction, image, periodic)
    assert own.persistence(0) == own.diagram(homology_coeff_field=0).to_gudhi()
    assert sorted(own.persistence(0)) == sorted(other.persistence())
    for found, expected in zip(pairs_of(own, construction), pairs_of(other, construction), strict=True):
        assert [sorted(pixels.tolist()) for pixels in found] == [sorted(pixels.tolist()) for pixels in expected]
    for k in range(len(shape) + 1):
        deaths = own.persistence_intervals_in_dimension(k)[:, 1]
        assert deaths.tolist() == other.persistence_intervals_in_dimension(k)[:, 1].tolist()
        assert sorted(own.diagram().free(k).tolist()) == sorted(other.persistence_intervals_in_dimension(k).tolist())


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_the_pixels_of_torsion_bars_line_up_with_their_intervals(construction):
    rng = np.random.default_rng(0)
    image = rng.random((12, 10, 11))
    cubical = ours(
        construction, image, weights=rng.choice([1, 4, 4] if construction == TOP else [1] * 7 + [4], image.shape)
    )
    assert cubical.persistence() == cubical.diagram().to_gudhi()
    ending, endless = pairs_of(cubical, construction)
    flat = image.ravel("F")
    for k in range(2):
        rows = flat[ending[k]].tolist() + [[birth, inf] for birth in flat[endless[k]]]
        assert rows == cubical.persistence_intervals_in_dimension(k).tolist()
        assert len(rows) > len(cubical.diagram().free(k))


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_a_flat_list_is_in_fortran_order_and_so_are_its_weights(construction):
    rng = np.random.default_rng(0)
    image, weights = rng.random((3, 4, 5)), rng.choice([1, 2], (3, 4, 5))
    flat = {construction: image.ravel("F").tolist(), "dimensions": [3, 4, 5]}
    assert np.array_equal(gw.CubicalComplex(**flat).all_cells(), gudhi.CubicalComplex(**flat).all_cells())
    expected = ours(construction, image, weights=weights).diagram()
    for given in (weights, weights.ravel("F").tolist(), weights.tolist()):
        assert gw.CubicalComplex(**flat, weights=given).diagram() == expected


def test_the_periodic_complex_takes_gudhis_arguments_by_position():
    for arguments in [
        ([2, 3], [1, 5, 2, 0, 4, 3], None, [True, False]),
        ([3, 2], None, [1, 5, 2, 0, 4, 3], [True] * 2),
    ]:
        expected = gudhi.PeriodicCubicalComplex(*arguments).all_cells()
        assert np.array_equal(gw.PeriodicCubicalComplex(*arguments).all_cells(), expected)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("CubicalComplex", "2\n2\n3\n1\n2.5\n-1\ninf\n5e-1\n6\n"),
        ("CubicalComplex", "1\n3\n1 # the first\n\n2\n0"),
        ("PeriodicCubicalComplex", "2\n-2\n3\n1\n2\n-1\n4\n5\n6\n"),
        ("PeriodicCubicalComplex", "2\n2\n2\n1\n2\n4\n3\n"),
    ],
)
def test_perseus_files(name, text):
    Path("image.txt").write_text(text)
    expected = getattr(gudhi, name)(perseus_file="image.txt").all_cells()
    for content in (text.encode(), text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16")):
        Path("image.txt").write_bytes(content)
        assert np.array_equal(getattr(gw, name)(perseus_file=Path("image.txt")).all_cells(), expected)


def test_a_perseus_file_takes_weights():
    Path("image.txt").write_text("1\n3\n0\n5\n1\n")
    cubical = gw.CubicalComplex(perseus_file="image.txt", weights=[1, 2, 1])
    assert cubical.diagram().torsion(0).tolist() == [[5, inf]]


def test_the_bars_must_be_computed_first():
    cubical = ours(TOP, [0, 1])
    with pytest.raises(RuntimeError, match=r"compute_persistence\(\) must be called before betti_numbers"):
        cubical.betti_numbers()
    with pytest.raises(RuntimeError, match="call cofaces_of_persistence_pairs"):
        cubical.compute_persistence().vertices_of_persistence_pairs()
    with pytest.raises(RuntimeError, match="call vertices_of_persistence_pairs"):
        ours(VERTICES, [0, 1]).compute_persistence().cofaces_of_persistence_pairs()


@pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_has_the_bars_that_were_computed(copied):
    rng = np.random.default_rng(0)
    cubical = ours(TOP, rng.random((5, 6)), [True, False], labels=rng.choice(["a", "b"], (5, 6)))
    cubical.compute_persistence(min_persistence=0.1)
    twin = copied(cubical)
    assert twin.labels == cubical.labels
    assert twin.diagram() == cubical.diagram()
    assert np.array_equal(twin.persistence_intervals_in_dimension(1), cubical.persistence_intervals_in_dimension(1))
