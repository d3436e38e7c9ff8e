"""Diagrams and barcodes."""

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers.pictures import render
from helpers.samples import alpha_tree, cloud, tree_on

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_l

HOSTILE = {"<b>$\\frac$ & _x</b>": 2}


@pytest.mark.parametrize("method", ["plot", "plot_barcode"])
def test_plots_take_axes_and_change_no_setting(method):
    settings, axes = dict(mpl.rcParams), plt.subplots()[1]
    assert getattr(alpha_tree(30).diagram(), method)(axes, labels=HOSTILE) is axes
    assert render(axes)[3:6] == ["free", "torsion at 2 (<b>\\$\\frac\\$ & _x</b>)", "torsion at 3"]
    assert dict(mpl.rcParams) == settings
    assert render(getattr(gw.WeightedSimplexTree().diagram(), method)()) == []
    assert render(getattr(tree_on([(0, 1), (1, 2)], [1, 2, 1]).diagram(), method)(kind="torsion")) == [
        "dimension 0",
        "torsion at 2",
    ]
    assert render(getattr(filtration_l().diagram(), method)(limits=(0, 2)))[-1] == "2 beyond the edge"


def test_colour_is_dimension_and_marker_is_prime():
    lines = [line for line in alpha_tree(30).diagram().plot(dimension=1).lines if line.get_marker() != "None"]
    assert [line.get_marker() for line in lines] == ["o", "^", "s"]
    assert mpl.colors.same_color(lines[0].get_markerfacecolor(), mpl.colormaps["Set1"].colors[1])
    assert np.isfinite(np.concatenate([line.get_xydata() for line in lines])).all()


def test_slivers_do_not_set_the_scale_unless_asked():
    diagram = alpha_tree(60, dimension=2).diagram()
    latest = max(bar.birth for bar in diagram.bars)
    assert diagram.plot().get_xlim()[1] < 0.5 < 2 < latest < diagram.plot(limits=(0, latest)).get_xlim()[1]


def test_plots_cope_with_100_000_bars():
    births = cloud(100_000, 1)[:, 0]
    diagram = gw.compare([(1, (birth, 2 * birth)) for birth in births.tolist()], []).first
    assert render(diagram.plot()) == ["dimension 1", "free"]
    assert diagram.plot_barcode().get_title().startswith("200 of 100,000 bars")


def test_a_dimension_that_was_not_computed_is_not_drawn_as_empty():
    low = gw.CechComplex(points=cloud(20, 2), labels=["a", "b"] * 10).diagram(0)
    for draw in (low.plot, low.plot_barcode, gw.compare(low, low).plot):
        with pytest.raises(RuntimeError, match="dimension 1 was not computed"):
            draw(dimension=1)


def test_an_empty_panel_is_titled_with_the_dimension_that_was_picked():
    diagram = gw.CechComplex(points=[[0], [1]], labels=["a", "b"]).diagram()
    assert diagram.plot(dimension=1).get_title() == "Dimension 1"


@pytest.mark.parametrize(
    ("on_given_axes", "dimension", "by_label"), [(False, None, True), (True, None, False), (True, 1, True)]
)
def test_colour_means_the_same_in_a_diagram_and_in_a_comparison(on_given_axes, dimension, by_label):
    options = {"dimension": dimension, "labels": {"special": 2}}
    one = filtration_l().diagram().plot(plt.subplots()[1] if on_given_axes else None, **options)
    left, right = gw.compare(filtration_l()).plot(plt.subplots(1, 2)[1] if on_given_axes else None, **options)
    assert ("special" in render(one)) == by_label
    assert ("special" in render(right)) == by_label
    assert ("dimension 1" in render(left)) != by_label
