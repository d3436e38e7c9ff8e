"""Images in `compare`, the transformer and `plot_cycle`."""

import pickle
from math import inf

import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers.images import CONSTRUCTIONS, TOP, VERTICES, ours

import gudhi_weighted as gw

RNG = np.random.default_rng(0)
IMAGES = [RNG.random((9, 8)), RNG.integers(9, size=(5, 6, 4))]
LABELS = [RNG.choice(["a", "b"], image.shape, p=[0.7, 0.3]) for image in IMAGES]


def transformer(*arguments, **keywords):
    pytest.importorskip("sklearn")
    from gudhi_weighted.sklearn import WeightedPersistence

    return WeightedPersistence(*arguments, **keywords)


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_an_image_is_compared_in_all_its_dimensions(construction):
    image = np.zeros((5, 5, 5))
    image[2, 2, 2] = 1
    cubical = ours(construction, image, weights=np.where(image, 2, 1))
    comparison = gw.compare(cubical)
    assert comparison.first == cubical.diagram()
    assert comparison.second == ours(construction, image).diagram()
    assert [(row.dimension, row.prime, row.bars) for row in comparison.rows[1:]] == [(2, None, (1, 1)), (2, 2, (1, 0))]
    assert [row.dimension for row in gw.compare(cubical, max_homology_dimension=1).rows] == [0]


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_the_transformer_gives_each_images_bars(construction):
    samples = list(zip(IMAGES, LABELS, strict=True))
    found = transformer([0, 1], input_type=construction, label="b").fit_transform(samples)
    for (image, labels), arrays in zip(samples, found, strict=True):
        diagram = ours(construction, image, labels=labels).diagram()
        assert [array.tolist() for array in arrays] == [diagram.torsion(k, label="b").tolist() for k in (0, 1)]
    assert any(len(array) for arrays in found for array in arrays)

    weights = np.where(LABELS[0] == "a", 1, 4)
    (torsion,) = transformer(1, input_type=construction, bars="torsion").fit_transform([(IMAGES[0], weights)])
    assert torsion.tolist() == ours(construction, IMAGES[0], weights=weights).diagram().torsion(1).tolist()
    (every,) = transformer(1, input_type=construction).fit_transform(samples[:1])
    assert len(every) == sum(k == 1 for k, _ in ours(construction, IMAGES[0], labels=LABELS[0]).persistence())


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_the_transformer_cuts_an_image_off(construction):
    image = IMAGES[0].astype(np.float32)
    threshold = float(np.sort(image, axis=None)[50]) - 1e-12  # as a narrow float, it would be that pixel's value
    sample = [(image, LABELS[0])]
    (whole,) = transformer([0, 1], input_type=construction).fit_transform(sample)
    (cut,) = transformer([0, 1], input_type=construction, threshold=threshold).fit_transform(sample)
    for bars, found in zip(whole, cut, strict=True):
        expected = [(birth, death if death <= threshold else inf) for birth, death in bars if birth <= threshold]
        assert sorted(map(tuple, found)) == sorted(expected)


@pytest.mark.parametrize(
    ("options", "sample", "message"),
    [
        ({}, IMAGES[0], r"sample 0: .* a pair \(image, weights\)"),
        ({}, (IMAGES[0], LABELS[0].T), r"sample 0: the labels have the shape \(8, 9\)"),
        ({"weighting": "product"}, (IMAGES[0], LABELS[0]), "needs vertices"),
        ({"complex": "rips"}, (IMAGES[0], LABELS[0]), "complex must be left out"),
    ],
)
def test_what_the_transformer_refuses(options, sample, message):
    with pytest.raises(ValueError, match=message):
        transformer(input_type=TOP, **options).fit_transform([sample])


def ring_round_one_pixel(construction, shape=(5, 3)):
    image = np.zeros(shape)
    image[(3,) + (1,) * (len(shape) - 1)] = 1
    cubical = ours(construction, image, weights=np.where(image, 2, 1))
    return image, cubical.representative_cycles(cubical.remnants(len(shape) - 1).longest())


def drawn_corners(axes):
    corners = axes.lines[-1].get_xydata()
    return corners[~np.isnan(corners[:, 0])]


@pytest.mark.parametrize(("construction", "reach"), [(TOP, 0.5), (VERTICES, 1)])
def test_a_cycle_is_drawn_round_its_pixel(construction, reach):
    image, cycles = ring_round_one_pixel(construction)  # its shape is also that of five points in space
    colours = np.stack([255 * image] * 3, axis=2).astype(np.uint8)
    for axes in [
        gw.plot_cycle(image, cycles),
        gw.plot_cycle(colours, cycles[0], weights=np.where(image, 2, 1), zoom=True),
        gw.plot_cycle(image, pickle.loads(pickle.dumps(cycles))),
        gw.plot_cycle(image.tolist(), dict(cycles[0]), construction=construction),
    ]:
        assert drawn_corners(axes).min(axis=0).tolist() == [1 - reach, 3 - reach]
        assert drawn_corners(axes).max(axis=0).tolist() == [1 + reach, 3 + reach]
        assert axes.yaxis_inverted()


def test_only_the_chosen_label_is_tinted():
    image, cycles = ring_round_one_pixel(TOP)
    axes = gw.plot_cycle(image, cycles, labels=np.where(image, "stain", "rest"), label="stain")
    assert (axes.images[1].get_array()[:, :, 3] > 0).tolist() == (image > 0).tolist()
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["stain"]


def test_a_mask_is_tinted_and_masked_pixels_need_no_weight():
    image, cycles = ring_round_one_pixel(TOP)
    hidden = np.arange(15).reshape(5, 3) == 0
    for picture, weights in [
        (image, image > 0),
        (np.ma.array(image, mask=hidden), np.where(hidden, np.nan, 1 + image)),
    ]:
        tint = gw.plot_cycle(picture, cycles, weights=weights).images[1].get_array()
        assert (tint[:, :, 3] > 0).tolist() == (image > 0).tolist()


@pytest.mark.parametrize("construction", CONSTRUCTIONS)
def test_lines_and_volumes_are_drawn(construction):
    line, cycles = ring_round_one_pixel(construction, (5,))
    assert len(drawn_corners(gw.plot_cycle(line, cycles, weights=np.where(line, 2, 1)))) == 2
    volume, cycles = ring_round_one_pixel(construction, (5, 3, 3))
    axes = gw.plot_cycle(volume, cycles, weights=np.where(volume, 2, 1), zoom=True)
    axes.figure.canvas.draw()
    assert len(axes.collections[-1].get_paths()) == len(cycles[0]) == (6 if construction == TOP else 24)


def test_what_cannot_be_drawn():
    image, cycles = ring_round_one_pixel(TOP)
    with pytest.raises(ValueError, match=r"the shape \(5, 3\), and this one has \(3, 5\)"):
        gw.plot_cycle(image.T, cycles)
    with pytest.raises(ValueError, match=r"labels have the shape \(3, 5\)"):
        gw.plot_cycle(image, cycles, labels=image.T)
    with pytest.raises(ValueError, match="no cube of an image"):
        gw.plot_cycle(image, {(1, 20): 1}, construction=TOP)
    with pytest.raises(ValueError, match="construction must be"):
        gw.plot_cycle(image, cycles, construction="T")
    with pytest.raises(ValueError, match="If they are an image, give construction="):
        gw.plot_cycle(np.zeros((9, 9)), dict(cycles[0]))
    with pytest.raises(ValueError, match="flat image needs plain axes"):
        gw.plot_cycle(image, cycles, plt.figure().add_subplot(projection="3d"))
    with pytest.raises(ValueError, match="has 4 axes"):
        gw.plot_cycle(*ring_round_one_pixel(TOP, (5, 3, 3, 3)))
