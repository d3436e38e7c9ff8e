"""Territories, against their definition and against shapely."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import shapely
from helpers.tissues import even, nested, overlap, within
from scipy.spatial import KDTree

import gudhi_weighted as gw
from gudhi_weighted.examples import found_nest

pytestmark = [pytest.mark.usefixtures("compiled"), pytest.mark.filterwarnings("ignore:.*only its purest patches")]


def search(points, labels, **options):
    return gw.find_regions(points, labels, **{"only": "nest", "n_permutations": 19, "seed": 0, **options})


def densities(points, has_label, size=30):
    _, nearest = KDTree(points).query(points, size)
    return has_label[nearest].mean(axis=1)[nearest].mean(axis=1)


@pytest.mark.parametrize("width", [0.5, 0.7, 0.9])
def test_a_band_has_its_territory_however_common_its_label(width):
    points = np.random.default_rng(0).random((10_000, 2))
    is_band = points[:, 0] < width
    territory = search(points, nested(is_band, foreign=0.15, strays=0.05)).territory("nest")
    assert overlap(territory.membership >= 0, is_band) > 0.97
    assert np.abs(territory.distance - (points[:, 0] - width)).mean() < 0.015


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_threshold_lies_midway_and_a_piece_needs_a_region(dimension):
    points = even(8000, dimension)
    is_small = within(points, 0.85, 0.035 if dimension == 2 else 0.12)
    labels = nested(within(points, 0.35, 0.25) | is_small, foreign=0)
    found = search(points, labels, n_neighbors=20)
    found = replace(found, regions=found.regions[:1])
    density = densities(points, labels == "nest", 20)
    territory = found.territory("nest")
    threshold = territory.thresholds[None]
    is_above = density > threshold
    assert threshold == pytest.approx((density[is_above].mean() + density[~is_above].mean()) / 2)
    assert ((territory.membership == 0) == (is_above & within(points, 0.35, 0.4))).all()
    assert ((territory.distance < 0) == (territory.membership == 0)).all()

    with_share = found.territory("nest", share=threshold)
    assert ((with_share.membership >= 0) == is_above).all()
    large, _ = with_share.to_pandas().itertuples()
    assert large.count == large.nest + large.stroma == np.sum(territory.membership == 0)
    assert large.size == pytest.approx(large.count / len(points), rel=0.05)
    assert (large.centre_x, large.centre_y) == pytest.approx((0.35, 0.35), abs=0.01)


def test_pieces_do_not_connect_across_a_gap_and_the_edge_is_no_border():
    points = even(2500)
    points = points[np.abs(points[:, 0] - 0.6) > 0.1]
    labels = nested(np.ones(len(points), bool))
    territory = search(points, labels).territory("nest", share=0.5)
    assert territory.membership.tolist() == (points[:, 0] > 0.6).tolist()
    assert np.isnan(territory.distance).all()
    assert not search(points, labels, gap=np.inf).territory("nest", share=0.5).membership.any()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(12))
def test_a_polygon_holds_exactly_its_pieces_points(seed):
    rng = np.random.default_rng(seed)
    points = rng.random((700, 2)) ** (1 + seed % 3)
    if seed % 4 == 0:
        points = np.round(points * 25)  # with ties and repeated points
    labels = np.where(rng.random(700) < 0.5, "nest", "stroma")
    gap = [None, np.inf, 0.05 * points.max()][seed // 4]
    territory = search(points, labels, n_neighbors=4, gap=gap).territory("nest", share=0.45)
    features = territory.__geo_interface__["features"]
    assert len(features) == territory.membership.max() + 1 > 1
    for number, feature in enumerate(features):
        polygon = shapely.geometry.shape(feature["geometry"])
        assert polygon.is_valid
        assert (shapely.contains_xy(polygon, *points.T) == (territory.membership == number)).all()
        row = feature["properties"]
        assert (row["size"], row["centre_x"]) == pytest.approx((polygon.area, polygon.centroid.x))


@pytest.mark.filterwarnings("ignore")
def test_each_sample_has_the_territory_that_it_has_alone():
    points = even(900)
    with_nest, without = nested(within(points, 0.5, 0.25)), nested(np.zeros(900, bool), strays=0.2)
    samples = ["a"] * 900 + ["b"] * 900 + ["c"] * 900 + ["tiny"] * 5
    labels = np.concatenate([with_nest, without, with_nest, with_nest[:5]])
    territory = search(np.vstack([points, points, points + 3, points[:5]]), labels, samples=samples).territory("nest")
    alone = search(points, with_nest).territory("nest")
    assert territory.membership[:900].tolist() == alone.membership.tolist()
    assert territory.distance[1800:2700] == pytest.approx(alone.distance)
    assert territory.to_pandas()["sample"].tolist() == ["a", "c"]
    assert np.isnan([territory.thresholds["b"], territory.thresholds["tiny"], *territory.distance[900:1800]]).all()
    assert "tests nothing" in repr(territory)
    assert pickle.loads(pickle.dumps(territory)) == territory != alone
    assert territory.plot(sample="b").get_title() == "b\nno territory of 'nest'"
    with pytest.raises(ValueError, match="read-only"):
        territory.membership[0] = 1


def test_what_is_refused():
    found = found_nest()
    with pytest.raises(ValueError, match="no label 'Nest'"):
        found.territory("Nest")
    with pytest.raises(ValueError, match="share must be at least 0 and below 1"):
        found.territory("nest", share=50)
    with pytest.raises(ValueError, match="call find_regions again"):
        replace(found, _n_neighbors=None).territory("nest")
    points = even(400)
    with pytest.raises(ValueError, match="was not tested"):
        search(points, nested(within(points, 0.5, 0.3))).territory("stroma")


def lattice(*shape):
    return np.indices(shape).reshape(len(shape), -1).T.astype(float)


SHAPES = {
    "square": lambda random: lattice(20, 20),
    "turned": lambda random: lattice(20, 20) @ [[np.cos(0.3), np.sin(0.3)], [-np.sin(0.3), np.cos(0.3)]],
    "with holes": lambda random: lattice(24, 24)[random.random(576) < 0.7],
    "cube": lambda random: lattice(7, 7, 7),
    "strip": lambda random: random.random((200, 2)) * [30, 1],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("gap", [None, np.inf])
def test_neither_the_order_of_the_rows_nor_the_unit_changes_a_territory(shape, gap, compiled):
    random = np.random.default_rng(0)
    points = SHAPES[shape](random)
    labels = random.integers(2, size=len(points))

    def measures(rows, unit):
        found = gw.find_regions(unit * points[rows], labels[rows], n_neighbors=5, gap=gap, alpha=0.9, n_permutations=2)
        territory, back = found.territory(0, share=0.5), np.argsort(rows)
        pieces = territory.to_pandas()
        lengths = [territory.distance[back], pieces["size"] ** (1 / points.shape[1]), pieces["centre_x"]]
        return np.concatenate([territory.membership[back], found.weights[back], np.concatenate(lengths) / unit])

    expected = measures(np.arange(len(points)), 1)
    for unit in (1, 0.1, 37.3):
        assert measures(random.permutation(len(points)), unit) == pytest.approx(expected, rel=1e-9)
