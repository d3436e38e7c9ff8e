import numpy as np
import pandas as pd
import pytest
from helpers.pictures import colours, render
from helpers.samples import cloud
from matplotlib.collections import QuadMesh
from matplotlib.colors import to_hex

import gudhi_weighted as gw
from gudhi_weighted.examples import located_rings


@pytest.fixture(scope="module")
def many():
    return gw.locate(gw.AlphaComplex(cloud(1200), labels=np.random.default_rng(0).choice(list("abcd"), 1200)))


def discs(axes):
    """Their places and colours, from the bottom up."""
    drawn = axes.collections[-1]
    return list(zip(drawn.get_offsets().tolist(), map(to_hex, drawn.get_facecolors()), strict=True))


def test_each_bar_has_the_colour_of_its_composition():
    found = located_rings()
    axes = found.plot(color="composition")
    legend = colours(axes)
    assert discs(axes) == [
        ([own.birth, own.death], legend[name]) for own, name in [(found[1], "C3 O1 (1)"), (found[0], "C4 N2 (1)")]
    ]
    assert axes.get_legend().get_title().get_text() == "composition"


def test_only_the_commonest_categories_are_named(many):
    counts = many.to_pandas()["composition"].value_counts()
    *named, others = render(many.plot(color="composition"))[:13]
    assert [int(name.rpartition("(")[2][:-1]) for name in named] == counts[:12].tolist()
    assert others == f"others ({counts[12:].sum():,})"


def test_many_bars_are_a_density_and_chosen_ones_lie_on_top(many):
    axes = many.plot()
    (mesh,) = [own for own in axes.collections if isinstance(own, QuadMesh)]
    assert mesh.get_array().sum() == len(many)
    limits = axes.get_xlim()
    assert many[:3].plot(axes) is axes
    rings = axes.collections[-1]
    assert rings.get_offsets().tolist() == [[own.birth, own.death] for own in many[:3]]
    assert rings.get_zorder() > mesh.get_zorder()
    assert axes.get_xlim() == limits

    is_chosen = np.arange(len(many)) >= len(many) - 5
    drawn = [colour for _, colour in discs(many.plot(color=is_chosen))]
    assert set(drawn[:-5]) == {"#c0c0c0"} != set(drawn[-5:])


def test_numbers_get_a_colour_bar():
    found = located_rings()
    axes = found.plot(color="n_points")
    assert [colour for _, colour in discs(axes)] == ["#440154", "#fde725"]
    assert axes.figure.axes[-1].get_ylabel() == "n_points"
    assert discs(found.plot(color=[1.0, np.nan]))[0][1] == "#c0c0c0"
    assert discs(found.plot(color=[1, None])) == discs(found.plot(color=[1.0, np.nan]))
    assert render(found.plot(color=pd.Series([6, 7], dtype="category"))) == ["6 (1)", "7 (1)"]


def test_equal_bars_share_a_disc_by_area():
    image = np.zeros((3, 9))
    image[1, 1::2] = 1
    labels = np.where(np.arange(27).reshape(3, 9) == 10, "stain", "other")
    axes = gw.locate(gw.CubicalComplex(top_dimensional_cells=image, labels=labels)).plot(color="labels_to_fill")
    assert render(axes) == ["other (3)", "stain (1)", "equal bars share a disc, by area"]
    whole, inner = axes.collections[-1].get_sizes()
    assert inner / whole == pytest.approx(3 / 4)


def test_no_bars():
    assert [text.get_text() for text in located_rings()[[]].plot(color="composition").texts] == ["no bars"]


def test_a_cycles_legend_has_the_labels_on_it_among_many():
    points = cloud(300, 2)
    labels = np.array([f"residue {row:03}" for row in range(300)])
    found = gw.locate(gw.AlphaComplex(points, labels=labels))
    assert render(gw.plot_cycle(points, found[0], labels=labels)) == ["others", *sorted(labels[list(found[0].points)])]
    on_two = sorted(set(labels[[*found[0].points, *found[1].points]]))
    assert render(gw.plot_cycle(points, found[:2], labels=labels))[1:] == on_two

    image, labels = np.pad([[1]], 4), np.arange(81).reshape(9, 9)
    (hole,) = gw.locate(gw.CubicalComplex(vertices=image))
    assert render(gw.plot_cycle(image, hole, labels=labels)) == list(
        map(str, sorted(labels[pixel] for pixel in hole.points))
    )


def test_the_points_inside_are_drawn_larger():
    points, labels = [[0, 0], [8, 0], [4, 8], [4, 3], [20, 20]], ["rim", "rim", "rim", "core", "core"]
    hole = gw.locate(gw.CechComplex(points=points, labels=labels), bars="torsion", label="core")[0]
    largest = max(
        gw.plot_cycle(points, hole, labels=labels).lines,
        key=lambda line: line.get_markersize() * len(line.get_xdata()[:1]),
    )
    assert largest.get_xydata().tolist() == [[4, 3]]


def test_a_crowd_of_marks_has_no_half_discs():
    marks = gw.AlphaComplex(cloud(300), labels=["O", "O", "Si"] * 100).remnants(1, through=True)
    axes = marks.plot()
    counts = marks.by_bar()["labels"].value_counts()
    drawn = [to_hex(colour) for colour in axes.collections[-1].get_facecolors()]
    assert sorted(map(drawn.count, set(drawn))) == sorted(counts)
    assert f"O + Si ({counts['O, Si']})" in render(axes)
