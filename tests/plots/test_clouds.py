"""Cycles over their points."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from helpers.pictures import colours, render
from helpers.samples import alpha_tree, cloud

import gudhi_weighted as gw
from gudhi_weighted.cli import main, pictures

COLUMNS = [list, np.array, pd.Series, pl.Series, pa.array, lambda values: pd.Series(values, dtype="category")]
TRIANGLE = {(0, 1): 1, (1, 2): 1, (0, 2): -1}
CORNERS = {"x": [0, 8, 4, 4], "y": [0.0, 0.0, 8.0, 3.0]}


@pytest.mark.parametrize("dimension", [2, 3])
def test_cycles_are_drawn_over_the_cloud(dimension):
    points, tree = cloud(30, dimension), alpha_tree(30, dimension=dimension)
    for k in range(dimension):
        cycles = tree.representative_cycles(tree.diagram().longest(k, "free", finite=True))
        axes = gw.plot_cycle(points, cycles, vertex_weights=[1] * 10 + [2] * 20, labels={"special": 2})
        assert render(axes) == ["weight 1", "special"]
        assert len(axes.lines) + len(axes.collections) == 3
    with pytest.raises(ValueError, match="not among the 2 points"):
        gw.plot_cycle(points[:2], cycles)
    with pytest.raises(ValueError, match="2 or 3"):
        gw.plot_cycle(cloud(30, 4), cycles)


def test_a_cycle_lies_on_top_and_can_fill_the_picture():
    axes = gw.plot_cycle(
        [[0, 0], [1, 0], [0, 1], [90, 90]], {(0, 1): 1, (1, 2): 1, (0, 2): -1}, labels=list("aaab"), zoom=True
    )
    assert axes.get_xlim()[0] < 0 < 1 < axes.get_xlim()[1] < 2
    assert axes.lines[-1].get_zorder() > max(line.get_zorder() for line in axes.lines[:-1])


def drawn(axes):
    return render(axes), [(line.get_color(), str(line.get_xydata())) for line in axes.lines]


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("column", COLUMNS)
def test_any_table_and_column_give_the_same_picture(table, column):
    points = list(zip(*CORNERS.values(), strict=True))
    labelled = {"labels": ["rim", "rim", "edge", "core"], "label": ["core", "rim"]}
    weighted = {"vertex_weights": [1, 1, 4, 2]}
    for plain in (labelled, weighted):
        columns = {name: column(values) for name, values in plain.items()}
        assert drawn(gw.plot_cycle(table(CORNERS), TRIANGLE, **columns)) == drawn(
            gw.plot_cycle(points, TRIANGLE, **plain)
        )


def test_weights_may_be_a_mapping():
    points = pd.DataFrame(CORNERS)
    by_vertex = gw.plot_cycle(points, TRIANGLE, vertex_weights={3: 2, 2: 4, 1: 1, 0: 1})
    assert drawn(by_vertex) == drawn(gw.plot_cycle(points, TRIANGLE, vertex_weights=[1, 1, 4, 2]))


@pytest.mark.parametrize("weights", [[1, 2, None, 2], pa.array([1, 2, None, 2]), {0: 1, 1: 2, 3: 2, 9: 2}])
def test_a_missing_weight_is_named(weights):
    with pytest.raises(ValueError, match="the weight in row 2 is missing"):
        gw.plot_cycle(pd.DataFrame(CORNERS), TRIANGLE, vertex_weights=weights)


@pytest.mark.parametrize("name", ["labels", "vertex_weights"])
def test_an_index_in_another_order_is_refused(name):
    with pytest.raises(ValueError, match="different indexes"):
        gw.plot_cycle(pd.DataFrame(CORNERS), TRIANGLE, **{name: pd.Series([1, 1, 4, 2])[::-1]})


def test_a_ring_takes_the_colour_of_the_one_label_that_is_brought_out():
    def draw(label):
        return gw.plot_cycle(pd.DataFrame(CORNERS), TRIANGLE, labels=["rim", "rim", "rim", "core"], label=label)

    for label in ("core", "rim"):
        assert draw(label).lines[-1].get_color() == draw([label]).lines[-1].get_color() == colours(draw(None))[label]
    assert draw(None).lines[-1].get_color() == draw(["core", "rim"]).lines[-1].get_color() == "black"


@pytest.mark.parametrize("options", ["", "--permutations 19 --seed 0", "--permutations 19 --seed 0 --pairs"])
def test_the_commands_rings_take_their_labels_colour(options, monkeypatch):
    table = pd.DataFrame(cloud(150, 2), columns=["x", "y"])
    table["kind"] = np.where(np.hypot(table.x - 0.5, table.y - 0.5) < 0.25, "core", "rim")
    table.to_csv("cells.csv", index=False)
    pages = []
    monkeypatch.setattr(pictures, "save", lambda page, path: pages.append(page))
    command = f"cells.csv --label-column kind --complex cech --weighting lcm --plot-cycles rings.png {options}"
    assert main(command.split()) == 0

    whole, *close_ups = pages[0].axes
    legend = whole.get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["core", "rim"]
    core = legend.legend_handles[0].get_color()
    assert close_ups[0].get_title().startswith("(1) core\n")
    assert close_ups[0].lines[-1].get_color() == whole.lines[2].get_color() == core
