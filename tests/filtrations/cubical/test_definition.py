"""The weighted results of images, against the definitions, the full complex and their own symmetries."""

from collections import Counter
from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest
import sympy
from helpers.images import (
    CONSTRUCTIONS,
    TOP,
    VERTICES,
    ImageDefinitions,
    for_marks,
    ours,
    pixels_of,
    theirs,
    weighted_cubes,
)
from helpers.ranks import SixPackByRanks, counted_bars
from helpers.remnants import assert_follow_the_definition
from helpers.samples import assert_bars_are_represented
from scipy import ndimage

import gudhi_weighted as gw
from gudhi_weighted.filtrations.builder import weighted_filtration_of
from gudhi_weighted.filtrations.cubical import morse
from gudhi_weighted.runtime.workers import Workers
from gudhi_weighted.sixpack.result import NAMES

SMALL = [
    (TOP, (7,), None),
    (TOP, (5,), [True]),
    (TOP, (3, 4), None),
    (TOP, (3, 3), [True, False]),
    (TOP, (2, 3), [True, True]),
    (TOP, (2, 2, 2), None),
    (TOP, (2, 2, 2), [True, True, True]),
    (VERTICES, (7,), None),
    (VERTICES, (4, 4), None),
    (VERTICES, (4, 3), [False, True]),
    (VERTICES, (3, 3), [True, True]),
    (VERTICES, (3, 3, 2), None),
    (VERTICES, (3, 1, 3), None),
    (VERTICES, (2, 2, 3), [True, False, True]),
    (VERTICES, (2, 2, 2, 2), None),
]
LARGER = [
    ((30, 25), None),
    ((20, 21), [True, True]),
    ((9, 8, 7), None),
    ((7, 8, 7), [False, True, False]),
    ((6, 7, 6), [True, True, True]),
    ((4, 5, 4, 4), None),
    ((4, 3, 4, 4), [True, True, False, True]),
]
WEIGHTS = [1, 1, 1, 1, 2, 2, 4, 3, -6, 0]


def random_image(shape, seed, weights=WEIGHTS, values=4):
    rng = np.random.default_rng(seed)
    return rng.integers(values, size=shape), rng.choice(np.array(weights), shape)


def small_case(construction, shape, periodic, seed):
    image, weights = random_image(shape, seed)
    weighting = "product" if construction == VERTICES and seed % 3 == 2 else "lcm"
    cubes = weighted_cubes(construction, image, weights, periodic, weighting)
    return ours(construction, image, periodic, weights=weights, weighting=weighting), cubes


def all_bars(definitions, dimension):
    return sum(map(definitions.bars, range(dimension + 1)), Counter())


@pytest.mark.parametrize(("construction", "shape", "periodic"), SMALL)
@pytest.mark.parametrize("seed", range(3))
def test_bars_groups_and_cycles(construction, shape, periodic, seed, either_way):
    cubical, cubes = small_case(construction, shape, periodic, seed)
    definitions = ImageDefinitions(cubes)
    bars = cubical.diagram().bars
    assert Counter(bars) == all_bars(definitions, len(shape))
    modulo_two = cubical.diagram(homology_coeff_field=2).bars
    assert Counter(modulo_two) == all_bars(ImageDefinitions(cubes, modulo=2), len(shape))
    for k in range(len(shape) + 2):
        for start, end in combinations_with_replacement(definitions.times, 2):
            group = cubical.persistent_homology(k, start, end)
            assert (group.rank, group.torsion) == definitions.group(k, start, end)
    assert_bars_are_represented(bars, cubical.representative_cycles, definitions)


@pytest.mark.parametrize(("construction", "shape", "periodic"), SMALL)
@pytest.mark.parametrize("seed", range(3))
def test_remnants_marks_and_their_cycles(construction, shape, periodic, seed):
    cubical, cubes = small_case(construction, shape, periodic, seed)
    for k in range(len(shape) + 1):
        assert_follow_the_definition(cubical.remnants(k), ImageDefinitions(cubes), cubical.representative_cycles)
        assert_follow_the_definition(
            cubical.remnants(k, through=True),
            ImageDefinitions(for_marks(cubes, k)),
            lambda remnant: cubical.representative_cycles(remnant, through=True),
        )


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("domain", [sympy.QQ["x"], sympy.GF(2)["x"], sympy.ZZ_I])
def test_other_rings(construction, domain):
    prime = 1 + sympy.I if domain == sympy.ZZ_I else sympy.Symbol("x")
    shape = (3, 4) if construction == TOP else (3, 3, 2)
    image, weights = random_image(shape, 1, [1, 1, prime, sympy.expand(-(prime**2)), prime + 1])
    weights[1, 1] = prime
    bars = ours(construction, image, weights=weights, ring=domain).diagram().bars
    assert any(bar.order for bar in bars)
    definitions = ImageDefinitions(weighted_cubes(construction, image, weights, domain=domain), domain)
    assert Counter(bars) == all_bars(definitions, 3)


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize("periodic", [[True, False], [True, True]])
def test_a_periodic_axis_of_one_pixel(construction, periodic):
    image, weights = random_image((1, 6), 0, [1, 2, 3])
    cubical = ours(construction, image, periodic, weights=weights)
    bars = cubical.diagram().bars
    assert Counter(bars) == all_bars(ImageDefinitions(weighted_cubes(construction, image, weights, periodic)), 2)
    with pytest.raises(ValueError, match="at least two pixels along each periodic axis"):
        cubical.representative_cycles(bars[0])


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize(("shape", "periodic"), LARGER)
@pytest.mark.parametrize(("values", "weights"), [(2, [1, 1, 1, 2]), (5, [1, 2, 4, 8, 16, 3]), (1000, WEIGHTS)])
def test_the_critical_cubes_stand_for_all(construction, shape, periodic, values, weights, compiled):
    image, weights = random_image(shape, values, weights, values)
    critical = weighted_filtration_of(ours(construction, image, periodic, weights=weights))
    full = critical.with_bars_longer_than(-1)
    for field in (None, 2):
        assert critical.diagram(4, field, 0, Workers()) == full.diagram(4, field, 0, Workers())
    for k in range(len(shape)):
        for through in (False, True):
            assert critical.remnants(k, through, Workers()) == full.remnants(k, through, Workers())
        assert critical.group(k, values // 3, values // 2, Workers()) == full.group(
            k, values // 3, values // 2, Workers()
        )


def projective_plane():
    """Zero at the corners of a 6-cube that spell a simplex of the plane on six vertices. Those span a subdivision."""
    image = np.ones((2,) * 6)
    for triangle in ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135"]:
        image[tuple(slice(None) if str(axis) in triangle else 0 for axis in range(6))] = 0
    image[(0,) * 6] = 1
    return image


def test_boundaries_beyond_machine_integers(monkeypatch, compiled):
    """No image is known that needs Python's integers, so they are forced on the search."""
    image = projective_plane()

    def results():
        cubical = ours(VERTICES, image, weights=np.where(image, 3, 1))
        return cubical.diagram(), cubical.diagram(homology_coeff_field=2**61 - 1), cubical.remnants(1)

    expected = results()
    monkeypatch.setattr(morse, "exactly", lambda work, arithmetic: work(arithmetic))
    assert results() == expected


def test_an_image_can_have_torsion_of_its_own(either_way):
    image = projective_plane()
    assert ours(VERTICES, image).diagram().bars == (gw.Bar(1, 0, 1, 2), gw.Bar(0, 0, np.inf, 0))
    assert sorted(ours(VERTICES, image).persistence(2)) == sorted(theirs(VERTICES, image).persistence(2))
    labelled = ours(VERTICES, image, labels=np.full(image.shape, "all")).diagram()
    assert labelled.torsion(1, prime=2).tolist() == [[0, 1]]
    assert labelled.torsion(1, label="all").tolist() == []


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
@pytest.mark.parametrize(("shape", "periodic"), LARGER[:5])
def test_mirroring_transposing_and_rolling_change_nothing(construction, shape, periodic, compiled):
    image, weights = random_image(shape, 0, [1] * 30 + WEIGHTS, values=20)

    def results(move, own_periodic=periodic):
        cubical = ours(construction, move(image), own_periodic, weights=move(weights))
        remnants = [cubical.remnants(k, through=through) for k in range(len(shape)) for through in (False, True)]
        return cubical.diagram(), remnants

    expected = results(np.asarray)
    assert len(expected[0].torsion(1))
    for axis in range(len(shape)):
        assert results(lambda array: np.flip(array, axis)) == expected  # noqa: B023
        if periodic and periodic[axis]:
            assert results(lambda array: np.roll(array, 3, axis)) == expected  # noqa: B023
    for order in permutations(range(len(shape))):
        assert results(lambda array: array.transpose(order), periodic and [periodic[i] for i in order]) == expected  # noqa: B023


class ImageSixPack(SixPackByRanks):
    """The subset is of cubes."""

    def __init__(self, cubes, subset, modulus):
        self.definitions = ImageDefinitions(cubes)
        super().__init__(self.definitions.values, subset, modulus)

    def basis(self, k):
        return self.definitions.basis(k)

    def boundary(self, k):
        rows = list(map(self.definitions.boundary, self.basis(k)))
        return np.array(rows, np.int64).reshape(len(self.basis(k)), len(self.basis(k - 1)))

    def is_inside(self, cube):
        return cube in self.subset


@pytest.mark.parametrize(("construction", "shape", "periodic"), SMALL[:-1])
def test_the_sixpack(construction, shape, periodic):
    image, labels = random_image(shape, 0, ["a", "a", "b"])
    cubes = weighted_cubes(construction, image, np.ones(shape, int), periodic)
    needs = all if construction == VERTICES else any
    inside = {c for c in cubes if needs(labels[pixel] == "a" for pixel in pixels_of(c, shape, construction, periodic))}
    cubical = ours(construction, image, periodic, labels=labels)
    sixpack = cubical.sixpack("a", homology_coeff_field=3)
    for name in NAMES:
        assert counted_bars(getattr(sixpack, name)) == ImageSixPack(cubes, inside, 3).bars(name, len(shape)), name
    for mask in (labels == "a", (labels == "a").tolist(), np.ma.masked_equal(labels == "a", False)):
        assert cubical.sixpack(mask, homology_coeff_field=3).kernel == sixpack.kernel


def test_a_hole_is_marked_if_it_holds_a_special_pixel():
    image = np.zeros((5, 9))
    image[1:4, 1:4] = 7
    image[1:4, 5:8] = 9
    labels = np.full(image.shape, "plain", object)
    labels[2, 2] = "stained"
    for construction in CONSTRUCTIONS:
        cubical = ours(construction, image, labels=labels)
        assert cubical.remnants(1, through=True).marked(label="stained").tolist() == [[0, 7]]
        assert cubical.remnants(1).longest(label="stained")[1:3] == (0, 7)
        assert "No torsion bar of dimension 1 can end" in repr(cubical.diagram())
        cubical.diagram().save("image.gwd")
        assert "remnants(1, through=True)" in repr(gw.load("image.gwd"))


@pytest.mark.parametrize("shape", [(40, 40), (14, 14, 14)])
def test_the_marked_holes_are_those_that_flood_filling_finds(shape, compiled):
    rng = np.random.default_rng(0)
    image, is_special = rng.random(shape), rng.random(shape) < 0.2
    k = len(shape) - 1
    expected = []
    for birth, death in (bar for dimension, bar in theirs(TOP, image).persistence() if dimension == k):
        pieces, _ = ndimage.label(image > birth)
        if is_special[pieces == pieces[image == death]].any():
            expected.append([birth, death])
    marks = ours(TOP, image, weights=np.where(is_special, 2, 1)).remnants(k, through=True)
    assert sorted(marks.marked().tolist()) == sorted(expected) != []
