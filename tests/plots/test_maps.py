"""The map of regions, the page of a cohort, and the dots of its samples."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers.pictures import colours, render
from matplotlib.colors import to_hex, to_rgb

import gudhi_weighted as gw
from gudhi_weighted.plots import maps
from gudhi_weighted.plots.styles import GREY, styles_of
from gudhi_weighted.regions import pictures
from gudhi_weighted.regions.finding import inputs_for, search_regions, settings_for
from gudhi_weighted.regions.result import cohort_of
from gudhi_weighted.weights.labels import Names

RING, SPOT, REST = "$ring^$", "_spot", "rest"
SHUFFLES = 59
GROUPS = {"$a^$": "ill", "b": "$well^$", "plain": "$well^$", "tiny": "ill"}


def tissue(seed):
    """A ring round an island, and a smaller spot."""
    points = np.random.default_rng(seed).random((2_500, 2))
    radius = np.linalg.norm(points - 0.4, axis=1)
    labels = np.full(len(points), REST, object)
    labels[(radius > 0.13) & (radius < 0.32)] = RING
    labels[np.linalg.norm(points - 0.85, axis=1) < 0.1] = SPOT
    return points, labels


@cache
def one_sample():
    return gw.find_regions(*tissue(0), only=[RING, SPOT], n_permutations=SHUFFLES, seed=0)


@cache
def cohort():
    """Two samples with regions, one with the ring's label spread evenly and no spot, and one that is too small."""
    grid = np.indices((12, 12)).reshape(2, -1).T
    parts = [tissue(0), tissue(1), (grid, np.where(grid.sum(axis=1) % 2, RING, REST)), ([[5, 5]], [RING])]
    points, labels = (np.concatenate(column) for column in zip(*parts, strict=True))
    samples = np.repeat(list(GROUPS), [len(part[1]) for part in parts])
    return gw.find_regions(points, labels, samples=samples, only=[RING, SPOT], n_permutations=SHUFFLES, seed=0)


def fills(axes):
    render(axes)
    legend = axes.get_legend()
    pairs = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return {text.get_text(): to_hex(handle.get_facecolor()) for text, handle in pairs}


def has_colour(axes, place, colour):
    """Whether the drawn picture has this colour there, give or take what shines through."""
    render(axes)
    pixels = np.asarray(axes.figure.canvas.buffer_rgba())[::-1, :, :3] / 255
    column, row = axes.transData.transform(place).astype(int)
    return np.abs(pixels[row, column] - to_rgb(colour)).max() < 0.11


def escaped(text):
    return text.replace("$", r"\$")


def square(low, high):
    return [np.array([[low, low], [high, low], [high, high], [low, high], [low, low]], float)]


def page_of(found, monkeypatch):
    pages = []
    monkeypatch.setattr(pictures, "save", lambda page, path: pages.append(page))
    pictures.draw_page(Path("map.png"), cohort_of(found), {})
    return pages[0]


def test_regions_are_filled_in_their_labels_colours_and_islands_stay_open():
    points, labels = tissue(0)
    elsewhere = colours(gw.plot_cycle(points, {(0, 1): 1}, labels=labels))
    axes = one_sample().plot()
    ring, spot = elsewhere[escaped(RING)], elsewhere[SPOT]
    assert fills(axes) == {escaped(RING): ring, SPOT: spot}
    assert has_colour(axes, (0.4, 0.62), ring)
    assert has_colour(axes, (0.85, 0.85), spot)
    assert not has_colour(axes, (0.4, 0.4), ring)
    (dots,) = axes.lines
    assert dots.get_color() == GREY
    assert np.array_equal(dots.get_xydata(), points)
    assert dots.get_zorder() < min(patch.get_zorder() for patch in axes.patches)


@pytest.mark.parametrize("label", [SPOT, [SPOT]])
def test_a_chosen_label_keeps_its_colour(label):
    _, given = plt.subplots()
    assert one_sample().plot(given, label=label) is given
    assert fills(given) == {SPOT: fills(one_sample().plot())[SPOT]}
    assert len(given.patches) == 1


def test_a_nested_region_is_not_drawn_again():
    outer = one_sample().regions[0]
    nested = replace(one_sample(), regions=(outer, replace(outer, parent=0)))
    assert len(nested.plot().patches) == 1


def test_a_smaller_region_lies_on_top_and_all_outlines_above_it():
    small, large = styles_of({"small": 2, "large": 3}).values()
    areas = [maps.Area(small, square(1, 2), 1), maps.Area(large, square(0, 3), 9)]
    axes = maps.draw_map(maps.Map("", square(0, 3)[0], areas, ""), [small, large], None)
    assert has_colour(axes, (1.5, 1.5), small.colour)
    assert has_colour(axes, (0.5, 0.5), large.colour)
    (shores,) = axes.collections
    assert np.array_equal(shores.get_segments(), square(0, 3) + square(1, 2))
    assert shores.get_zorder() > max(patch.get_zorder() for patch in axes.patches)


def test_the_legend_names_and_tells_apart_any_number_of_labels():
    styles = list(styles_of({f"type {number}": number for number in range(70)}).values())
    areas = [maps.Area(style, square(place, place + 1), 1) for place, style in enumerate(styles)]
    axes = maps.draw_map(maps.Map("", square(0, 70)[0], areas, ""), styles, None)
    assert render(axes) == [style.name for style in styles]
    assert len({(patch.get_facecolor(), patch.get_hatch()) for patch in axes.patches}) == 70
    assert axes.figure.bbox.contains(*axes.get_legend().get_window_extent().max)


@pytest.mark.parametrize(("extents", "hidden", "shown"), [((1, 1, 1), "z", "xy"), ((0.4, 1, 1), "x", "yz")])
def test_a_ball_in_space_is_projected_and_evenly_filled(extents, hidden, shown):
    points = (np.random.default_rng(0).random((1_200, 3)) - 0.5) * extents
    labels = np.where(np.linalg.norm(points, axis=1) < 0.3, "ball", REST)
    axes = gw.find_regions(points, labels, only="ball", n_permutations=19, seed=0).plot()
    assert axes.get_title() == f"projection along {hidden}"
    assert axes.get_xlabel() + axes.get_ylabel() == shown
    colour = fills(axes)["ball"]
    assert all(has_colour(axes, (x, 0.02), colour) for x in (-0.15, 0, 0.15))
    assert not has_colour(axes, (0.45, 0.45), colour)


def test_a_flat_sample_among_solid_ones_is_seen_from_the_front():
    flat, labels = tissue(0)
    points = np.vstack([np.insert(flat, 0, 7, axis=1), np.eye(3)])
    samples = ["flat"] * len(flat) + ["solid"] * 3
    found = gw.find_regions(points, [*labels, *[REST] * 3], samples=samples, only=RING, n_permutations=19, seed=0)
    axes = found.plot(sample="flat")
    assert axes.get_title() == "flat\nprojection along x"
    assert has_colour(axes, (0.4, 0.62), fills(axes)[escaped(RING)])
    assert not has_colour(axes, (0.4, 0.4), fills(axes)[escaped(RING)])


def test_a_point_without_a_label_is_grey_like_the_others():
    points, labels = tissue(0)
    inputs = inputs_for(points, Names([RING], (labels != RING).astype(np.int32)), None)
    axes = search_regions(inputs, settings_for(inputs, None, 30, None, 0.05), None, 19, seed=0).plot()
    assert render(axes) == [escaped(RING)]
    assert len(axes.lines[0].get_xydata()) == len(points)


@pytest.mark.parametrize(
    ("sample", "title", "legend"),
    [
        ("$a^$", r"\$a^\$", [escaped(RING), SPOT]),
        ("plain", "plain\nno regions of the chosen labels", []),
        ("tiny", "tiny\nnot tested: there are no more points than one neighbourhood holds", []),
    ],
)
def test_a_map_shows_one_sample_and_says_why_it_is_empty(sample, title, legend):
    axes = cohort().plot(sample=sample)
    assert axes.get_title() == title
    assert render(axes) == legend
    assert len(axes.patches) == len(legend)
    assert len(axes.lines[0].get_xydata()) == {"plain": 144, "tiny": 1}.get(sample, 2_500)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: cohort().plot(), ValueError, "give sample= as one of .*'b'"),
        (lambda: cohort().plot(sample="c"), ValueError, "no sample 'c'; the samples are"),
        (lambda: one_sample().plot(sample="c"), ValueError, "give find_regions samples="),
        (lambda: one_sample().plot(label="c"), ValueError, "no label 'c'"),
        (lambda: one_sample().plot(label=[]), ValueError, "empty list"),
        (lambda: one_sample().plot(label=REST), ValueError, "not tested"),
        (lambda: one_sample().plot(SPOT), TypeError, "name the other arguments"),
        (lambda: one_sample().plot_samples(GROUPS), ValueError, "give find_regions samples="),
        (lambda: cohort().plot_samples(value="note"), ValueError, "one of 'count'"),
        (lambda: cohort().plot_samples(["ill"]), TypeError, "not list"),
        (lambda: cohort().plot_samples({"b": 1, "$a^$": None}), ValueError, r"samples '\$a\^\$', 'plain'.*'tiny'"),
        (lambda: cohort().plot_samples(pd.Series(GROUPS | {"b": None}, dtype="string")), ValueError, "samples 'b';"),
        (lambda: cohort().plot_samples(pd.Series([1, 2], ["b", "b"])), ValueError, "'b' is in two groups"),
    ],
)
def test_a_wrong_choice_is_named_and_leaves_no_figure(call, error, message):
    with pytest.raises(error, match=message):
        call()
    assert plt.get_fignums() == []


def test_a_page_has_a_map_for_each_sample_and_one_legend(monkeypatch):
    page = page_of(cohort(), monkeypatch)
    assert [axes.get_title() for axes in page.axes] == [escaped(sample) for sample in GROUPS]
    assert [len(axes.patches) for axes in page.axes] == [2, 2, 0, 0]
    assert [text.get_text() for text in page.axes[2].texts] == ["no regions of the chosen labels", " 2"]
    assert np.ptp(page.axes[2].lines[-1].get_xdata()) == 2
    assert page.axes[3].texts[0].get_text().startswith("not tested")
    (legend,) = page.legends
    assert [text.get_text() for text in legend.get_texts()] == [escaped(RING), SPOT]
    assert page.get_suptitle() == ""


def test_a_page_says_that_it_leaves_samples_out(monkeypatch):
    monkeypatch.setattr(maps, "MOST_MAPS", 3)
    page = page_of(cohort(), monkeypatch)
    assert len(page.axes) == 3
    assert page.get_suptitle().startswith("The first 3 of 4 samples")


@pytest.mark.parametrize("found", [one_sample, cohort])
@pytest.mark.parametrize(("name", "start"), [("map.png", b"\x89PNG"), ("map.pdf", b"%PDF")])
def test_a_page_is_saved_without_pyplot(found, name, start):
    pictures.draw_page(Path(name), cohort_of(found()), {})
    assert Path(name).read_bytes().startswith(start)
    assert plt.get_fignums() == []


def rows_of(axes):
    """Each row's name, and the values of its dots."""
    render(axes)
    dots = [line for line in axes.lines if line.get_linestyle() == "None"]
    values = {round(line.get_ydata().mean()): list(line.get_xdata()) for line in dots}
    return [(text.get_text(), values.get(row, [])) for row, text in enumerate(axes.get_yticklabels())]


@pytest.mark.parametrize("form", [dict, pd.Series, lambda groups: pd.Series(groups | {"other": "far"}).repeat(2)])
def test_each_sample_has_a_dot_in_its_group_unless_it_is_nan(form):
    inside = cohort().by_label().set_index(["label", "sample"])["inside"]
    assert rows_of(cohort().plot_samples(form(GROUPS))) == [
        (escaped(RING), []),
        ("ill (n = 1)", [inside[RING, "$a^$"]]),
        (r"\$well^\$ (n = 2)", [inside[RING, "b"], 0]),
        (SPOT, []),
        ("ill (n = 1)", [inside[SPOT, "$a^$"]]),
        (r"\$well^\$ (n = 1)", [inside[SPOT, "b"]]),
    ]


def test_categories_order_the_groups():
    groups = pd.Series(GROUPS, dtype=pd.CategoricalDtype(["unused", "$well^$", "ill"]))
    rows = rows_of(cohort().plot_samples(groups, label=SPOT))
    assert [name for name, _ in rows] == [SPOT, r"\$well^\$ (n = 1)", "ill (n = 1)"]


def test_without_groups_a_label_has_one_row_in_its_colour():
    axes = cohort().plot_samples(value="regions", label=SPOT)
    assert rows_of(axes) == [("_spot (n = 4)", [1, 1, 0, 0])]
    assert axes.lines[-1].get_color() == fills(one_sample().plot())[SPOT]
    assert axes.collections[0].get_segments()[0][0, 0] == 0.5
    assert axes.get_xlabel().startswith("number of regions")
