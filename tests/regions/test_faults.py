"""Inputs on which regions would mislead: ties, sparse parts, and labels that are too common or too many."""

import numpy as np
import pytest
from helpers.tissues import even, nested, within
from scipy.stats import binom

import gudhi_weighted as gw
from gudhi_weighted.geometry.delaunay import Framed
from gudhi_weighted.regions.finding import inputs_for, settings_for
from gudhi_weighted.regions.input_checks import warning_before
from gudhi_weighted.regions.neighbourhoods import Members, least_counts
from gudhi_weighted.runtime import memory
from gudhi_weighted.weights.labels import as_names

pytestmark = pytest.mark.usefixtures("compiled")

GRID = np.indices((30, 30)).reshape(2, -1).T.astype(float)
LATTICES = {"square": GRID, "hexagonal": np.column_stack([GRID[:, 0] + GRID[:, 1] % 2 / 2, GRID[:, 1] * 0.75**0.5])}


@pytest.mark.parametrize("points", [*LATTICES.values(), GRID[::7].repeat(9, axis=0), even(900)])
@pytest.mark.parametrize("size", [1, 6, 30])
def test_a_neighbourhood_has_all_points_that_tie_with_its_last(points, size):
    framed = Framed.of(0.1 * points + 1000)
    members = Members.of(framed, size)
    in_order = points[framed.rows]
    for point in range(0, len(points), 13):
        distances = np.linalg.norm(in_order - in_order[point], axis=1)
        expected = np.flatnonzero(distances <= np.sort(distances)[size - 1] + 1e-9)
        assert sorted(members.entries[members.starts[point] : members.stops[point]]) == expected.tolist()


def test_the_least_count_is_the_binomial_one():
    shares, sizes = np.reshape(np.meshgrid([0, 0.001, 0.1, 0.5, 0.9, 1], [1, 2, 30, 37, 600]), (2, -1))
    for share, size, found in zip(shares, sizes, least_counts(shares, sizes.astype(int)), strict=True):
        rare = [count for count in range(1, int(size)) if binom.sf(count - 1, size, share) <= 0.01]
        assert found == min(rare, default=size)


@pytest.mark.filterwarnings("ignore:.*repeat the place")
def test_the_level_holds_where_sorted_rows_share_their_places():
    points = GRID[(GRID < 6).all(axis=1)].repeat(60, axis=0)
    runs_with_a_region = 0
    for seed in range(20):
        labels = np.random.default_rng(seed).random(len(points)) < 0.3
        order = np.argsort(labels, kind="stable")
        found = gw.find_regions(points[order], labels[order], only=True, n_permutations=19, seed=seed)
        runs_with_a_region += bool(found.regions)
    assert runs_with_a_region <= 3


@pytest.mark.parametrize("points", LATTICES.values(), ids=LATTICES)
def test_a_lattice_has_its_regions_in_any_order_mirror_and_unit(points):
    labels = nested(within(points, points.mean(axis=0), 7))

    def found(moved, order):
        result = gw.find_regions(moved[order], labels[order], only="nest", n_permutations=99, seed=0)
        back = np.argsort(order)
        parts = result.weights, result.membership("nest"), result.territory("nest").membership
        return [part[back].tolist() for part in parts]

    rows = np.arange(len(points))
    expected = found(points, rows)
    assert max(expected[1]) == 0
    assert found(points, np.random.default_rng(0).permutation(rows)) == expected
    assert found(points * [-1, 1], rows) == expected
    assert found(points[:, ::-1] * 0.37 + 1234.5, rows[::-1]) == expected


def test_a_sparse_half_gets_a_warning_and_a_note_that_name_the_gap():
    rng = np.random.default_rng(0)
    points = np.vstack([rng.random((6000, 2)), rng.random((300, 2)) + np.array([1, 0])])
    labels = nested(within(points, [1.5, 0.5], 0.3))
    options = {"only": "nest", "n_permutations": 19, "seed": 0}
    with pytest.warns(UserWarning, match="so sparse that it counts as a gap.*give a larger gap"):
        found = gw.find_regions(points, labels, **options)
    row = found.by_label().iloc[0]
    assert "gap" in row.note
    assert row.inside >= 0
    assert "give a larger gap" in repr(found)
    assert gw.find_regions(points, labels, gap=0.5, **options).regions


@pytest.mark.filterwarnings("error")
def test_an_empty_lumen_gets_no_such_warning():
    points = even(3000)
    points = points[~within(points, 0.5, 0.4)]
    found = gw.find_regions(points, nested(points[:, 0] < 0.2), only="nest", n_permutations=19, seed=0)
    assert found.by_label().note.tolist() == [""]


@pytest.mark.filterwarnings("ignore")
def test_every_region_has_a_point_of_its_label_and_its_parent_holds_it():
    count = 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        points = rng.random((100 if seed % 2 else 600, 2))
        labels = nested(within(points, 0.5, 0.3 if seed % 2 else 0.08), foreign=0.3, strays=0.01, seed=seed)
        regions = gw.find_regions(points, labels, n_permutations=19, alpha=0.5, seed=0).regions
        count += len(regions)
        for region in regions:
            assert region.label in labels[region.points]
            assert region.parent is None or set(region.points) <= set(regions[region.parent].points)
    assert count > 25


def warnings_about(labels, only=None):
    inputs = inputs_for(np.random.default_rng(0).random((len(labels), 2)), as_names(labels, "labels", "label"), None)
    return warning_before(inputs, settings_for(inputs, only, 30, None, 0.05), 999)


def test_labels_that_are_no_classes_are_named_as_the_cause():
    measured = np.random.default_rng(0).random(4000).round(4)
    with pytest.raises(gw.WeightError, match="such as a measurement"):
        gw.find_regions(np.random.default_rng(0).random((4000, 2)), measured)
    assert "5,000 labels are tested, and each shuffle takes a search for each" in warnings_about(np.arange(20_000) // 4)
    assert warnings_about(np.arange(20_000) // 4, only=[7]) == ""
    assert warnings_about(np.arange(600) % 3 / 2) == ""


def test_a_label_with_over_half_of_a_sample_is_sent_to_its_territory():
    labels = np.where(np.arange(100) < 60, "tumour", "stroma")
    points = np.random.default_rng(0).random((100, 2))
    note = "Where 'tumour' has over half of a sample, its regions are only its purest patches. Its territory"
    assert note in repr(gw.find_regions(points, labels, n_permutations=39))
    assert note not in repr(gw.find_regions(points, labels, n_permutations=39, only="stroma"))


@pytest.mark.filterwarnings("ignore")
def test_thousands_of_labels_and_strata_are_refused_if_they_will_not_fit(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 2 * 10**8)
    rows = np.arange(20_000)
    with pytest.raises(MemoryError, match="5,000 labels in 20,000 strata"):
        gw.find_regions(np.random.default_rng(0).random((20_000, 2)), rows // 4, strata=rows)
