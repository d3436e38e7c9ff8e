"""What `find_regions` finds, against its definition, the diagram and Shapely."""

import json
import pickle
from fractions import Fraction
from math import comb, inf

import numpy as np
import pandas as pd
import pytest
import shapely
from helpers.awkward import awkward_points
from helpers.samples import cloud
from helpers.tissues import even, nested, overlap, share_of_chance_regions, within
from scipy.spatial import Delaunay, distance
from scipy.spatial.distance import pdist
from scipy.stats import false_discovery_control

import gudhi_weighted as gw
from gudhi_weighted.regions.gaps import sphere_widths

pytestmark = pytest.mark.usefixtures("compiled")

POINTS = even(2_500)
DISC = within(POINTS, [0.5, 0.5], 0.25)


def search(points, labels, **options):
    return gw.find_regions(points, labels, **{"only": "nest", "n_permutations": 39, "seed": 0} | options)


def patchy(points, seed):
    """Three labels in blobs of many sizes, with islands and necks."""
    numbers = np.random.default_rng(seed)
    unit = (points - points.min(axis=0)) / np.ptp(points)
    waves = numbers.normal(0, 9, (3, 6, points.shape[1]))
    fields = np.cos(waves @ unit.T + numbers.uniform(0, 7, (3, 6, 1))).sum(axis=1)
    return (fields + numbers.gumbel(size=fields.shape)).argmax(axis=0)


def circumdiameters(corners):
    steps = corners[:, 1:] - corners[:, :1]
    return np.linalg.norm(np.linalg.solve(steps, np.square(steps).sum(axis=2)[..., None])[..., 0], axis=1)


@pytest.mark.parametrize(("dimension", "k", "gap"), [(2, 30, 0.15), (2, 7, inf), (2, 1, inf), (3, 12, 0.45)])
def test_the_weights_follow_their_definition(dimension, k, gap):
    points = cloud(500, dimension)
    labels, strata = patchy(points, 0), points[:, 0] > 0.3
    found = gw.find_regions(points, labels, strata=strata, n_neighbors=k, gap=gap, alpha=0.9, n_permutations=3)
    nearest = distance.squareform(distance.pdist(points)).argsort(axis=1)[:, :k]
    expected = np.ones(500, int)
    for label, prime in found.labels.items():
        for stratum in (strata, ~strata):
            share = Fraction(int((labels[stratum] == label).sum()), int(stratum.sum()))
            chances = [comb(k, c) * share**c * (1 - share) ** (k - c) for c in range(k + 1)]
            least = next((c for c in range(k) if sum(chances[c:]) <= Fraction(1, 100)), k)
            expected[stratum & ((labels[nearest] == label).sum(axis=1) >= least)] *= prime
    if gap < inf:
        mesh = Delaunay(points)
        expected[mesh.simplices[circumdiameters(points[mesh.simplices]) > gap]] = 1
        expected[mesh.convex_hull] = 1
    assert found.weights.tolist() == expected.tolist()
    assert len(set(expected)) >= 3


def test_the_default_gap_is_four_median_widths():
    points = POINTS[~within(POINTS, [0.3, 0.3], 0.07) & ~within(POINTS, [0.7, 0.7], 0.03)]
    labels = nested(np.abs(points[:, 0] - points[:, 1]) < 0.2)
    width = np.median(circumdiameters(points[Delaunay(points).simplices]))
    default, four, two, six = (
        search(points, labels, gap=gap).weights for gap in (None, 4 * width, 2 * width, 6 * width)
    )
    assert default.tolist() == four.tolist()
    assert (two > 1).sum() < (default > 1).sum() < (six > 1).sum()


def test_a_sliver_has_the_width_of_its_sphere():
    square = np.array([[[3, 4, 0], [-4, 3, 0], [-3, -4, 0], [5, 0, 1e-20]]], float)
    assert sphere_widths(square) == pytest.approx([10])


@pytest.mark.parametrize(
    ("kind", "dimension"), [(kind, 2) for kind in ("even", "grid", "tenths", "repeated", "far")] + [("even", 3)]
)
@pytest.mark.parametrize("k", [1, 12])
@pytest.mark.filterwarnings("ignore:.*points repeat the place")
def test_each_region_is_a_bar_with_its_hole(kind, dimension, k):
    points = awkward_points(kind, 1_500, dimension, 1)
    labels = patchy(points, 1)
    found = gw.find_regions(points, labels, n_neighbors=k, alpha=0.5, n_permutations=9, seed=0)
    diagram = gw.CechComplex(points=points, vertex_weights=found.weights, weighting="lcm").diagram(dimension - 1)
    assert len(found.regions) > 3
    assert {region.bar for region in found.regions} <= set(diagram.bars)
    for number, (region, row) in enumerate(zip(found.regions, found.to_pandas().itertuples(), strict=True)):
        is_special = found.weights % found.labels[region.label] == 0
        assert is_special[region.points].all()
        assert not is_special[region.rim].any()
        assert row.region == number
        assert row.count == len(region.points)
        assert row.purity == pytest.approx(pd.Series(labels[region.points] == region.label).mean(), nan_ok=True)
        others = np.bincount(labels[region.rim], minlength=3) * (np.arange(3) != region.label)
        assert row.around == (others.argmax() if others.any() else None)
        if region.parent is not None:
            assert set(region.points) <= set(found.regions[region.parent].points)
        if dimension == 2:
            assert_is_its_polygon(found, number, points, is_special)
    for row in found.by_label().itertuples():
        members = found.membership(row.label)
        assert row.longest == np.diff(diagram.torsion(dimension - 1, found.labels[row.label])).max()
        assert row.inside == np.mean(members[labels == row.label] >= 0)
        assert all(found.regions[number].parent is None for number in set(members) - {-1})
    assert found.by_label().qvalue.tolist() == pytest.approx(false_discovery_control(found.by_label().pvalue))


def assert_is_its_polygon(found, number, points, is_special):
    region = found.regions[number]
    polygon, dots = shapely.geometry.shape(region), shapely.points(points)
    assert polygon.is_valid is True
    assert polygon.exterior.is_ccw is True
    assert (region.size, *region.centre) == pytest.approx((polygon.area, *polygon.centroid.coords[0]))
    assert shapely.covers(polygon, dots[np.concatenate([region.points, region.rim])]).all()
    is_held = shapely.contains(polygon, dots)
    at_rim = np.flatnonzero(distance.cdist(points, points[region.rim]).min(axis=1) == 0)
    assert set(np.flatnonzero(is_held)) <= {*region.points, *at_rim}
    holders = [
        other
        for other, outer in enumerate(found.regions)
        if other != number and outer.label == region.label and shapely.geometry.shape(outer).covers(polygon)
    ]
    assert region.parent == min(holders, key=lambda other: found.regions[other].size, default=None)


@pytest.mark.parametrize("foreign", [0, 0.05, 0.4])
def test_an_impure_nest_is_one_region(foreign):
    found = search(POINTS, nested(DISC, foreign))
    (region,) = found.regions
    assert overlap(found.membership("nest") == 0, DISC) > 0.8
    assert region.centre == pytest.approx((0.5, 0.5), abs=0.03)
    assert region.bar.death == pytest.approx(0.5, abs=0.12)  # the diameter of a neighbourhood
    assert found.to_pandas().around[0] == "stroma"


def test_labels_as_they_are_cut_an_impure_nest_short():
    assert search(POINTS, nested(DISC, 0.05), n_neighbors=1).regions[0].bar.death < 0.3


def test_a_nest_on_the_edge_needs_the_walls():
    is_inside = within(POINTS, [0, 0], 0.45)
    assert overlap(search(POINTS, nested(is_inside)).membership("nest") == 0, is_inside) > 0.75
    assert search(POINTS, nested(is_inside), gap=inf).regions == ()


def test_the_lining_of_an_empty_lumen_is_no_region():
    points = POINTS[~within(POINTS, [0.5, 0.5], 0.2)]
    labels = nested(within(points, [0.5, 0.5], 0.22), foreign=0, strays=0.03)
    as_they_are = search(points, labels, n_neighbors=1, gap=inf)
    assert as_they_are.regions[0].bar.death > 0.4
    assert search(points, labels).regions == ()


def test_a_ring_keeps_its_island():
    is_inside = within(POINTS, [0.5, 0.5], 0.35) & ~within(POINTS, [0.5, 0.5], 0.15)
    found = search(POINTS, nested(is_inside))
    assert len(shapely.geometry.shape(found.regions[0]).interiors) == 1
    assert overlap(found.membership("nest") == 0, is_inside) > 0.8


def test_cores_with_random_labels_need_strata():
    points = np.vstack([even(900, seed=1), even(900, seed=2) + [1.5, 0]])  # noqa: RUF005
    core = np.arange(1_800) // 900
    labels = nested(core == 1, foreign=0.4, strays=0.1)
    assert len(search(points, labels).regions) > 0
    assert search(points, labels, strata=core).regions == ()


@pytest.mark.parametrize(
    ("planes", "step", "slope", "cause"),
    [(7, 0.002, 0, "only 0.012 thick"), (7, 0.002, 0.4, "only 0.01.* thick"), (2, 0.4, 0, "in only two planes")],
)
def test_a_section_with_focal_planes_is_refused(planes, step, slope, cause):
    heights = step * np.random.default_rng(0).integers(planes, size=len(POINTS)) + slope * POINTS[:, 0]
    heights[0] += planes > 2  # a stray point does not make it thick
    with pytest.raises(ValueError, match=f"{cause}.*give just two coordinates"):
        search(np.column_stack([POINTS, heights]), nested(DISC))


@pytest.mark.filterwarnings("ignore")
def test_a_stray_point_does_not_make_a_block_a_section():
    points = np.vstack([np.random.default_rng(0).random((500, 3)), [1000, 1000, 1000]])
    assert gw.find_regions(points, np.arange(501) % 2, n_permutations=3).by_label()["pvalue"].notna().all()


@pytest.mark.parametrize("doubled", [2500, 125])
def test_rows_that_stand_twice_are_refused(doubled):
    rows = np.r_[:2500, :doubled]
    points, labels = POINTS[rows], nested(DISC)[rows]
    cause = f"{doubled:,} of the points repeat the place and the label"
    with pytest.raises(ValueError, match=cause):
        search(points, labels)
    with pytest.raises(ValueError, match=cause):
        gw.permutation_test(gw.CechComplex(points=points, labels=labels))
    with pytest.raises(ValueError, match=cause):
        gw.permutation_test(gw.RipsComplex(distance_matrix=pdist(points), labels=labels))


def test_rounded_coordinates_are_no_doubled_rows():
    points = (POINTS * 60).round()
    assert len(np.unique(points, axis=0)) < 0.9 * len(points)
    assert search(points, nested(DISC)).regions


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("count", "alpha", "shuffles"), [(2, 0.05, "999"), (60, 0.05, "1,199"), (2, 0.001, "1,999")])
def test_by_default_one_label_can_pass_on_its_own(count, alpha, shuffles):
    assert f"from {shuffles} shuffles" in repr(gw.find_regions(POINTS[:240], np.arange(240) % count, alpha=alpha))


@pytest.mark.filterwarnings("error")
def test_points_that_share_only_their_place_get_none():
    assert search(np.tile(POINTS, (2, 1)), np.append(nested(DISC), ["other"] * len(POINTS))).regions


def test_a_gap_that_walls_in_every_point_is_named():
    (row,) = search(POINTS, nested(DISC), gap=1e-4).by_label().itertuples()
    assert row.note == "every point lies beside a gap"
    assert np.isnan(row.pvalue)


@pytest.mark.filterwarnings("error")
def test_a_ball_in_space():
    points = even(4_096, 3)
    ball = within(points, 0.5, 0.3)
    found = search(points, nested(ball), n_permutations=19)
    (region,) = found.regions
    assert overlap(found.membership("nest") == 0, ball) > 0.6
    assert region.bar.dimension == 2
    assert region.centre == pytest.approx([0.5] * 3, abs=0.02)
    assert (len(region.points) + len(region.rim) / 2) / 4_096 == pytest.approx(region.size, rel=0.1)
    assert not hasattr(found, "__geo_interface__") and not hasattr(region, "__geo_interface__")


@pytest.mark.parametrize("stratified", [False, True])
def test_random_labels_pass_about_once_in_twenty(stratified):
    # Over 120 independent tests, a count outside 1 … 13 has a chance below 1 in 200.
    assert 1 / 120 <= share_of_chance_regions(range(120), stratified, count=200) <= 13 / 120


def test_results_are_values():
    found = search(POINTS, nested(DISC))
    again = pickle.loads(pickle.dumps(found, protocol=4))
    assert again == found
    assert hash(again) == hash(found)
    assert repr(again) == repr(found)
    assert found != search(POINTS, nested(DISC), seed=1)
    for array in (again.weights, again.regions[0].points, found.regions[0].rim):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(AttributeError):
        found.regions = ()
    (feature,) = json.loads(json.dumps(found.__geo_interface__, allow_nan=False))["features"]
    assert feature["properties"]["label"] == "nest"
    assert POINTS.flags.writeable is True
    assert "<td>nest</td>" in found._repr_html_()


def test_weights_beyond_64_bits_are_exact():
    labels = np.full(2_500, 99)
    labels[np.linalg.norm(POINTS - 0.5, axis=1).argsort()[:20]] = range(20)
    found = gw.find_regions(POINTS[::-1], labels[::-1], n_neighbors=24, alpha=0.9, n_permutations=29, seed=0)
    assert max(found.weights) == np.prod(list(found.labels.values())[:20], dtype=object) > 2**63
