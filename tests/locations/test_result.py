"""`Locations` as a user meets it, and the errors of `locate`."""

import dataclasses
import pickle
from math import inf, nan

import gudhi
import networkx
import numpy as np
import pandas as pd
import pytest
import sympy
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.engine import loops
from gudhi_weighted.examples import filtration_l, located_rings
from gudhi_weighted.locations import finding
from gudhi_weighted.runtime import memory

POINTS = cloud(60)
LABELS = np.array(["Si", "O", "O", "Na"] * 15)
VALUES = np.arange(60) / 10


@pytest.fixture(scope="module")
def found():
    return gw.locate(gw.AlphaComplex(POINTS, labels=LABELS), values=VALUES)


def test_the_table_says_what_the_locations_do(found):
    table = found.to_pandas(points=True)
    assert list(table) == [
        *["birth", "death", "length", "n_points", "composition", "labels_to_form", "labels_to_fill", "x", "y", "z"],
        *["value_to_form", "value_to_fill", "points"],
    ]
    assert table["length"].is_monotonic_decreasing
    for row, own in zip(table.itertuples(), found, strict=True):
        counts = pd.Series(LABELS[list(own.points)]).value_counts().sort_index()
        assert (row.birth, row.death, row.points, row.n_points) == (own.birth, own.death, own.points, len(own.points))
        assert row.composition == " ".join(f"{label}{count}" for label, count in counts.items())
        assert (row.labels_to_form, row.labels_to_fill) == (
            ", ".join(own.labels_to_form),
            ", ".join(own.labels_to_fill),
        )
        assert [row.x, row.y, row.z] == pytest.approx(POINTS[list(own.points)].mean(axis=0))
        assert list(own.needs_to_fill) == sorted(own.needs_to_fill)


def test_only_the_columns_that_apply():
    ends = ["birth", "death", "length", "n_points"]
    plain = gudhi.AlphaComplex(points=POINTS).create_simplex_tree()
    assert list(gw.locate(plain).to_pandas()) == ends
    assert list(gw.locate(plain, points=POINTS[:, :2]).to_pandas()) == [*ends, "x", "y"]
    assert list(gw.locate(gw.RipsComplex(points=cloud(20, 5))).to_pandas()) == ends
    cut = gw.RipsComplex(points=POINTS, labels=LABELS, max_edge_length=0.3)
    torsion = gw.locate(cut, bars="torsion", label="O").to_pandas()
    assert list(torsion) == [*ends, "composition", "n_inside", "x", "y", "z", "cut_off"]
    components = gw.locate(cut, 0).to_pandas()
    assert components["cut_off"].tolist() == cut.diagram(0).to_pandas().query("kind == 'free'")["cut_off"].tolist()
    assert components["cut_off"].sum() == (components["death"] == inf).sum() - 1 > 0


@pytest.mark.parametrize("ending", ["parquet", "xlsx", "csv"])
def test_the_table_goes_to_files(found, ending):
    table = found.to_pandas(points=True)
    name = {"xlsx": "excel"}.get(ending, ending)
    getattr(table, f"to_{name}")(f"bars.{ending}", index=False)
    again = getattr(pd, f"read_{name}")(f"bars.{ending}")
    assert again["composition"].tolist() == table["composition"].tolist()
    assert again["value_to_fill"].tolist() == table["value_to_fill"].tolist()


def test_a_label_that_ends_in_a_digit_is_set_off_and_primes_stand_for_labels():
    square = [[0, 0], [1, 0], [1, 1], [0, 1]]
    assert (
        gw.locate(gw.RipsComplex(points=square, labels=["CD4", "B", "B", "CD4"])).to_pandas()["composition"][0]
        == "B2 CD4×2"
    )
    found = gw.locate(gw.RipsComplex(points=square, vertex_weights=[6, 4, 1, 1]))
    assert (found.to_pandas()["composition"][0], found[0].labels_to_form) == ("2×2 3×1", (2, 3))
    x = sympy.Symbol("x")
    found = gw.locate(gw.RipsComplex(points=square, vertex_weights=[x**2, 1, 1, 1], ring=sympy.QQ[x]))
    assert len(found.needing(x)) == 1


def test_choosing_bars(found):
    table, each = found.to_pandas(), list(found)
    is_large = table["n_points"] > 3
    large = [own for own in each if len(own.points) > 3]
    assert list(found[is_large]) == list(found[is_large.to_numpy()]) == list(found[table.index[is_large]]) == large
    assert found[is_large[table.sort_values("x").index]] == found[is_large] != found
    assert (list(found[[3, 0, -1]]), list(found[2:5]), found[-1]) == ([each[3], each[0], each[-1]], each[2:5], each[-1])
    assert len(found[[]]) == len(found[[]].to_pandas()) == 0
    assert found[is_large].to_pandas().equals(table[is_large].reset_index(drop=True))
    assert list(found.needing(["O", "Na"], to="form")) == [own for own in each if {"O", "Na"} <= {*own.labels_to_form}]
    assert list(found.needing("Si")) == [own for own in each if "Si" in own.labels_to_fill]


@pytest.mark.parametrize("of", ["points", "needs_to_form", "needs_to_fill", "inside"])
def test_incidence_counts_and_totals(found, of):
    if of == "inside":
        found = gw.locate(gw.CechComplex(points=POINTS, labels=LABELS), bars="torsion", label="O")
    expected = np.array([np.isin(np.arange(60), getattr(own, of)) for own in found])
    assert expected.any()
    assert np.array_equal(found.incidence(of).toarray(), expected)
    assert found.counts(of).to_dict("list") == {
        label: expected[:, label == LABELS].sum(axis=1).tolist() for label in LABELS
    }
    assert found.by_point(of) == pytest.approx([own.death - own.birth for own in found] @ expected)


def test_columns_are_the_numbers_of_the_vertices_and_totals_leave_out_endless_bars():
    tree = gudhi.SimplexTree()
    for simplex, value in [([2, 5], 0), ([5, 7], 0), ([2, 7], 1), ([2, 5, 7], 4), ([7, 9], 2), ([5, 9], 2)]:
        tree.insert(simplex, value)
    found = gw.locate(tree, values={2: 0.5, 5: 0.1, 7: 0.2, 9: 0.3})
    assert found.by_point("points").tolist() == [0, 0, 3, 0, 0, 3, 0, 3, 0, 0]
    assert found.to_pandas()[["value_to_form", "value_to_fill"]].fillna(-1).values.tolist() == [[0.3, -1], [0.5, 0.5]]
    tree.insert([-5])
    with pytest.raises(ValueError, match="vertex -5 can be no column"):
        gw.locate(tree).incidence()


def test_an_image_has_pixels_for_points():
    image = np.ma.masked_invalid([[0, 0, 0, 0, nan], [0, 7, 7, 0, 0], [0, 0, 0, 0, 0]])
    found = gw.locate(gw.CubicalComplex(top_dimensional_cells=image), values=image)
    assert found[0].needs_to_fill == ((1, 1), (1, 2))
    assert np.array_equal(found.by_point(), image.filled(0))
    assert found.to_pandas()[["x", "y", "value_to_form", "value_to_fill"]].values.tolist() == [[1.5, 1, 0, 7]]
    assert "weight 0 is left out" in repr(found)


def test_nodes_are_named_and_sorted():
    graph = networkx.cycle_graph(list("dbca"))
    values = pd.Series([4, 3, 2, 1], list("abcd"))
    found = gw.locate(gw.RipsComplex(graph=graph, paths=True), values=values)
    assert found[0].needs_to_form == tuple("abcd")
    assert graph.has_edge(*found[0].birth_cell)
    assert set(found[0].death_cell) < set("abcd")
    assert found.to_pandas()["value_to_form"].tolist() == [4]


def test_min_persistence_keeps_the_long_bars_as_they_are(found):
    least = found.to_pandas()["length"][10]
    assert gw.locate(gw.AlphaComplex(POINTS, labels=LABELS), values=VALUES, min_persistence=least) == found[:10]


def test_it_is_immutable_and_can_be_pickled(found):
    assert pickle.loads(pickle.dumps((found, found[0]))) == (found, found[0])
    assert len({found[0], found[0], found[1]}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        found[0].birth = 0
    before = pickle.dumps(found)
    found[0].cycle.clear()
    table = found.to_pandas()
    table.iloc[:, :2] = 0
    found.incidence().indices[:] = 0
    assert pickle.dumps(found) == before


def test_the_summary(found, monkeypatch):
    assert repr(found).startswith(f"{len(found)} bars in dimension 1, in squared radii\nbar ")
    assert repr(found).endswith("These are the first 10.")
    assert "<th>composition</th>" in found._repr_html_()
    assert not {"prime", "order"} & set(repr(found).split())
    assert repr(found[[]]) == "0 bars in dimension 1, in squared radii"
    monkeypatch.setattr(loops, "_MOST_STATES", 1)
    assert "search for a shorter loop was stopped for " in repr(gw.locate(gw.AlphaComplex(POINTS)))


@pytest.mark.parametrize("kind", [gw.AlphaComplex, gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize("points", [[], [[0, 0]], [[0, 0], [0, 0], [1, 0]]])
def test_few_points(kind, points):
    builder = kind(points=points, labels=["a"] * len(points))
    assert len(gw.locate(builder, 0)) == len(builder.diagram().free(0))
    for found in [
        gw.locate(builder, values=[0] * len(points)),
        *(gw.locate(builder, k, bars="torsion") for k in (0, 1) if points),
    ]:
        assert (len(found), len(found.to_pandas(points=True)), len(found.counts())) == (0, 0, 0)
        assert found.by_point().sum() == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"values": VALUES[1:]}, "values has 59 entries for 60 points"),
        ({"values": np.where(VALUES == 0.7, nan, 1)}, r"value of point 7 is missing \(NaN\)"),
        ({"values": POINTS}, "3 numbers for each point"),
        ({"values": LABELS}, "must be real numbers"),
        ({"slack": -0.1}, "slack must be at least 0"),
        ({"slack": nan}, "slack is NaN"),
        ({"min_persistence": -1}, "min_persistence must be at least 0"),
        ({"dimension": 3}, "no bars in dimension 3; the highest that can have any is 2"),
        ({"dimension": -1}, "dimension must be at least 0"),
        ({"bars": "all"}, "bars must be 'free' or 'torsion'"),
        ({"label": "O"}, "label is for bars='torsion'"),
        ({"bars": "torsion"}, "needs a label; the labels are 'Na', 'O', 'Si'"),
        ({"bars": "torsion", "label": "C"}, "there is no label 'C'; the labels are"),
        ({"bars": "torsion", "label": "O", "slack": 1}, "for the needs of free bars"),
        ({"points": POINTS[1:]}, "points has 59 entries"),
        ({"points": cloud(60, 4)}, "project them to at most 3"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        gw.locate(gw.AlphaComplex(POINTS, labels=LABELS), **options)


def test_other_refusals(found):
    refusals = {
        "; not .*WeightedDiagram": lambda: gw.locate(filtration_l().diagram()),
        "highest that can have any is 2": lambda: gw.locate(filtration_l(), 3),
        "has 3 entries, but the tree has 4": lambda: gw.locate(filtration_l(), values=[1, 2, 3]),
        r"shape \(4,\), and the image \(2, 2\)": lambda: gw.locate(
            gw.CubicalComplex(vertices=np.eye(2)), values=range(4)
        ),
        "index": lambda: gw.locate(gw.RipsComplex(points=pd.DataFrame(POINTS)), values=pd.Series(VALUES)[::-1]),
        "no labels and no weights": lambda: gw.locate(gw.RipsComplex(points=POINTS), bars="torsion"),
        "there is no label 'C'": lambda: found.needing(["O", "C"]),
        "to must be": lambda: found.needing("O", to="die"),
        "of must be one of": lambda: found.incidence("cycle"),
        "no column 'size' to colour by": lambda: found.plot(color="size"),
        r"mask has the shape \(2,\)": lambda: found[[True, False]],
        "to_pandas": lambda: found["birth"],
        "no bar 6 among 2": lambda: located_rings()[pd.Series([0, 6])],
        "may be the points' index or their rows": lambda: gw.locate(
            gw.RipsComplex(points=pd.DataFrame(POINTS)[::-1]), values=dict(enumerate(VALUES))
        ),
        "says nothing of point 0": lambda: gw.locate(gw.RipsComplex(points=POINTS), values={"O": 1}),
        "give the column itself": lambda: gw.locate(gw.RipsComplex(graph=networkx.cycle_graph(4)), values="age"),
        "no bar 2 among 2": lambda: located_rings()[2],
    }
    for message, call in refusals.items():
        with pytest.raises((ValueError, TypeError, IndexError), match=message):
            call()


@pytest.mark.parametrize(("weights", "weighting"), [([1, 2, 4], "lcm"), ([1, 2, 2], "product")])
def test_torsion_with_several_powers_is_no_hole(weights, weighting):
    alpha = gw.AlphaComplex(POINTS, vertex_weights=weights * 20, weighting=weighting)
    for source in (alpha, alpha.create_simplex_tree()):
        with pytest.raises(gw.WeightError, match="stands to several"):
            gw.locate(source, bars="torsion", label=2)


def test_the_papers_special_point_and_a_power_of_a_prime():
    (hole,) = gw.locate(filtration_l(), bars="torsion")
    assert (hole.birth, hole.death, sorted(hole.points)) == (3, inf, [0, 2, 3])
    alpha = [
        gw.AlphaComplex(POINTS, vertex_weights=weights * 20, weighting="lcm") for weights in ([1, 1, 2], [6, 2, 8])
    ]
    assert list(gw.locate(alpha[0], bars="torsion")) == list(gw.locate(alpha[1], bars="torsion", label=2))


def test_what_will_not_fit_is_refused(monkeypatch):
    lone = gudhi.SimplexTree()
    lone.insert_batch(np.arange(500_000)[None], np.zeros(500_000))
    monkeypatch.setattr(memory, "available", lambda: 10**8)
    with pytest.raises(MemoryError, match="use AlphaComplex"):
        gw.locate(gw.CechComplex(points=cloud(3000, 2) ** 4))
    with pytest.raises(MemoryError, match="locating the bars among 500,000 cells"):
        gw.locate(lone)


def test_progress_is_shown(capsys):
    gw.locate(gw.AlphaComplex(POINTS), progress=True)
    assert "steps" in capsys.readouterr().err


def test_needs_that_are_found_later_are_the_same(found, monkeypatch):
    monkeypatch.setattr(finding, "_AT_ONCE", 0)
    tree = gw.AlphaComplex(POINTS, labels=LABELS).create_simplex_tree()
    later = [gw.locate(tree, values=VALUES) for _ in range(3)]
    tree.clear()
    places = np.array([5, 1])
    chosen = later[0][places]
    places[:] = 0
    assert list(chosen) == [found[5], found[1]]
    assert list(pickle.loads(pickle.dumps(later[1]))) == list(found)
    assert later[2] == later[1]


def test_the_summary_says_why_a_graph_has_only_endless_bars():
    graph = gudhi.RipsComplex(points=POINTS[:5]).create_simplex_tree(1)
    assert repr(gw.locate(graph)).endswith(
        "6 bars.\nThe complex has no cells of dimension 2, so nothing can fill a cycle."
    )


@pytest.mark.parametrize("nodes", [[1, "a", 2, "b"], [("a", 1), ("a", 2), ("b", 2), ("b", 1)]])
def test_mixed_names_of_nodes_go_to_parquet_as_text(nodes):
    gw.locate(gw.RipsComplex(graph=networkx.cycle_graph(nodes))).to_pandas(points=True).to_parquet("bars.parquet")
    assert set(pd.read_parquet("bars.parquet")["points"][0]) == set(map(str, nodes))


def test_a_torsion_cycle_in_an_image_lies_on_the_other_pixels():
    labels = np.full((7, 9), "wall")
    labels[2:4, 3:6] = "hole"
    cubical = gw.CubicalComplex(top_dimensional_cells=np.where(labels == "hole", 0, 1), labels=labels)
    table = gw.locate(cubical, bars="torsion", label="hole").to_pandas()
    assert table[["composition", "n_inside", "x", "y"]].values.tolist() == [["wall10", 6, 4, 2.5]]
