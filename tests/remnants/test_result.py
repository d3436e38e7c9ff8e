"""What a user reads from remnants: arrays, tables, summaries, pictures and cycles."""

import io
import pickle
from itertools import combinations
from math import inf, prod
from pathlib import Path

import gudhi
import gudhi.hera
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import sympy
from gudhi.representations import Landscape
from helpers.pictures import colours, render
from helpers.samples import PROJECTIVE_PLANE, closure, cloud, plain_tree, x
from matplotlib.colors import to_hex

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_k, filtration_l
from gudhi_weighted.remnants.result import are_marks

THROUGH = "only cycles round the points; see 'through'"


def rings():
    """Three hexagons of growing size, far apart: of C alone, with an N, and with an N and an O."""
    hexagon = np.array([[np.cos(angle), np.sin(angle)] for angle in np.arange(6) * np.pi / 3])
    jitter = cloud(18, 2) / 100
    points = np.vstack([size * hexagon + [20 * size, 0] for size in (1, 1.2, 1.4)]) + jitter
    plain = gudhi.AlphaComplex(points=points).create_simplex_tree(max_alpha_square=3)
    return gw.WeightedSimplexTree(plain, labels=list("CCCCCC" + "CNCCCC" + "NCCOCC"))


def test_each_ring_is_marked_by_its_atoms():
    marks = rings().remnants(1, through=True)
    table = marks.by_bar().query("death - birth > 0.5")
    assert table[["count", "order", "labels"]].values.tolist() == [[1, 30, "C, N, O"], [1, 6, "C, N"], [1, 2, "C"]]
    assert marks.marked(label="O")[0].tolist() == table.iloc[0][["birth", "death"]].tolist()
    assert marks.marked(prime=5).tolist() == marks.marked(label="O").tolist()
    assert marks.labels == {"C": 2, "N": 3, "O": 5}
    assert marks.primes == (2, 3, 5)
    assert gudhi.hera.bottleneck_distance(marks.marked(label="N"), marks.marked(label="O"), 0) > 0
    assert Landscape(resolution=5).fit_transform([marks.marked(label="N")]).any()


def test_a_marked_rings_cycle_is_on_its_atoms():
    tree = rings()
    longest = tree.remnants(1, through=True).longest(label="O")
    (cycle,) = tree.representative_cycles(longest, through=True)
    assert sorted({vertex for edge in cycle for vertex in edge}) == list(range(12, 18))
    assert set(map(abs, cycle.values())) == {1}
    with pytest.raises(ValueError, match="give through=True here too"):
        tree.representative_cycles(longest)


def test_the_longest_of_a_label_or_a_prime():
    marks = gw.WeightedSimplexTree(rings(), labels=list("CCCCCS" + "CNCCCC" + "CCCOCC")).remnants(1, through=True)
    for label, prime in marks.labels.items():
        expected = next(bar for bar in marks.bars if bar.order % prime == 0)
        assert marks.longest(label=label) == marks.longest(prime=prime) == expected._replace(order=prime)
    assert len({marks.longest(label=label) for label in "NOS"}) == 3
    assert marks.longest() == marks.bars[0]
    assert marks.longest(prime=11) is None


def test_a_row_of_the_table_leads_to_its_cycle():
    tree = rings()
    row = next(tree.remnants(1, through=True).to_pandas().query("labels == 'C, N'").itertuples(index=False))
    (cycle,) = tree.representative_cycles(gw.Remnant(*row[:5]), through=True)
    assert {vertex for edge in cycle for vertex in edge} == set(range(6, 12))


def test_equal_bars_count_as_one():
    squares = [[left + a, b] for left in (0, 5) for a in (0, 1) for b in (0, 1)]
    rips = gw.RipsComplex(points=squares, vertex_weights=[2] * 4 + [1] * 4, weighting="lcm", max_edge_length=2)
    marks = rips.remnants(1, through=True)
    assert marks.by_bar()[["count", "order"]].values.tolist() == [[2, 2]]
    assert "counts each of the 2 unweighted bars. With equal bars taken as one there are 1, and" in repr(marks)
    assert render(marks.plot()) == ["prime 2 (1)", "2 bars; equal ones count once"]


def test_the_legend_counts_the_bars_of_a_set_whatever_their_orders():
    rips = gw.RipsComplex(points=[[0], [1], [3], [6]], vertex_weights=[6, 1, 12, 1], weighting="lcm")
    marks = rips.remnants(0, through=True)
    assert marks.by_bar()["order"].tolist() == [1, 12, 12, 6]
    assert render(marks.plot()) == ["prime 2 + prime 3 (3)", "no mark (1)"]


def test_it_says_that_the_weight_0_is_left_out():
    rips = gw.RipsComplex(points=cloud(5, 2), vertex_weights=[0, 2, 1, 1, 1])
    for source in (rips, rips.create_simplex_tree(2)):
        assert "the weight 0 is left out" in repr(source.remnants())
    assert "weight 0" not in repr(rings().remnants())


def test_a_remnant_stands_once_for_each_prime_factor():
    found = gw.WeightedSimplexTree(filtration_l(), {(0, 2, 3): 12}).remnants()
    assert found.bars == (gw.Remnant(1, 1.0, 3.0, inf, 12),)
    assert found.triples().tolist() == [[1, 3, inf]] * 3
    assert [len(found.marked(prime=prime)) for prime in (2, 3, 5)] == [2, 1, 0]
    assert found.triples(prime=5).shape == (0, 3)
    assert found.marked(prime=5).shape == (0, 2)


def test_a_cycle_that_is_filled_at_once_marks_nothing():
    found = gw.RipsComplex(points=[[0], [0], [3]], vertex_weights=[1, 2, 1]).remnants(0, through=True)
    assert found.triples().tolist() == [[0, 0, inf]]
    assert found.marked().tolist() == []
    assert found.by_bar()["order"].tolist() == [1, 1]


def test_rises_and_falls_pair_off_first_in_first_out():
    """Two loops are born at 1. Special triangles fill them at 2 and 3, and ordinary ones the second first."""
    tree = gw.WeightedSimplexTree()
    for first, filled, death in [(0, 2, 9), (10, 3, 4)]:
        edges = list(combinations(range(first, first + 3), 2))
        for edge in edges:
            tree.insert(edge, 1)
        tree.insert(range(first, first + 3), filled, weight=2)
        for edge in edges:
            tree.insert([*edge, first + 3], death)
    assert tree.remnants().triples().tolist() == [[1, 3, 9], [1, 2, 4]]
    cycles = [tree.representative_cycles(remnant) for remnant in tree.remnants().bars]
    assert [min(min(cycle)) for (cycle,) in cycles] == [10, 0]


@pytest.mark.parametrize(
    "make",
    [
        lambda: rings().remnants(1, through=True),
        lambda: filtration_k().remnants(),
        lambda: gw.WeightedSimplexTree(filtration_l(), {(0, 2, 3): x**2 + 2}, ring=sympy.GF(3)[x]).remnants(),
        lambda: gw.RipsComplex(points=cloud(9), labels=[("a", 1), "b", 7] * 3, max_edge_length=0.7).remnants(),
    ],
)
def test_it_is_an_immutable_value(make):
    found = make()
    again = pickle.loads(pickle.dumps(found))
    assert again == found == make()
    assert hash(again) == hash(found)
    assert repr(again) == repr(found)
    assert again.to_pandas().equals(found.to_pandas())
    assert found != filtration_l().remnants()
    assert "<b>Remnants" in found._repr_html_()
    with pytest.raises(AttributeError):
        found.dimension = 2
    found.triples()[:] = 0
    if are_marks(found):
        found.marked()[:] = 0
    assert found == again


def test_other_unweighted_bars_make_another_result():
    other = filtration_k()
    other.assign_filtration([0, 1, 3], 4)
    assert other.remnants() != filtration_k().remnants()


@pytest.mark.parametrize(
    ("make", "note"),
    [
        (lambda: filtration_l().remnants(2), "does not reach dimension 3"),
        (lambda: filtration_l().remnants(10**30), "does not reach dimension"),
        (lambda: gw.WeightedSimplexTree().remnants(0), "does not reach dimension 1"),
        (lambda: gw.RipsComplex(points=[]).remnants(through=True), "does not reach dimension 2"),
        (lambda: gw.AlphaComplex(cloud(9, 2), labels=range(9)).remnants(2), "does not reach dimension 3"),
        (lambda: gw.CechComplex(points=cloud(9, 2), labels=range(9)).remnants(10**30), "does not reach dimension"),
        (lambda: gw.WeightedSimplexTree(filtration_l().to_simplex_tree()).remnants(), "There are no weights"),
        (lambda: gw.RipsComplex(points=cloud(9)).remnants(through=True), "There are no weights"),
    ],
)
def test_an_empty_result_says_why(make, note):
    found = make()
    assert found.bars == ()
    assert note in repr(found)
    assert found.to_pandas().empty
    assert (found.by_bar()["order"] == 1).all()
    render(found.plot())
    render(found.plot_barcode())


def test_a_threshold_is_told():
    square = [[0, 0], [4, 0], [4, 4], [0, 4], [2, 2], [20, 0], [24, 0], [24, 4], [20, 4]]
    rips = gw.RipsComplex(points=square, labels=list("aaaabaaaa"), max_edge_length=5)
    found = rips.remnants()
    assert found.threshold == 5
    assert found.to_pandas().values.tolist() == [[1, 4, 4, inf, 3, "b", True]]
    assert rips.remnants(through=True).by_bar().values.tolist() == [[4, inf, 1, 1, "", True]]
    assert "The threshold cut off 1 of the remnants. Their torsion is written [filled, >5)." in repr(found)
    assert "1 cycle had not been filled by 5" in repr(found)
    assert rips.remnants(0, through=True).by_bar()["cut_off"].tolist() == [True, False, False]
    assert "threshold" not in repr(filtration_l().remnants())


@pytest.mark.parametrize("name", ["a", "z"])
def test_the_datas_own_torsion_has_no_label(name):
    simplices = {simplex: (len(simplex), 1) for simplex in closure([*PROJECTIVE_PLANE, (9,)])}
    labels = {vertex: "m" for (vertex, *_) in simplices} | {9: name}
    found = gw.WeightedSimplexTree(plain_tree(simplices), labels=labels).remnants()
    assert found.to_pandas().values.tolist() == [[1, 2, 3, inf, 2, ""]]
    assert found.triples(label=name).tolist() == found.triples(label="m").tolist() == []
    assert "The data has torsion of its own" in repr(found)
    assert render(found.plot()) == ["no remnant (1)", "10 bars; equal ones count once", THROUGH]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda tree: tree.remnants().triples(label="S"), ValueError, "no label 'S'; the labels are 'C', 'N', 'O'"),
        (lambda tree: tree.remnants().plot(label=["N", "S"]), ValueError, "no label 'S'"),
        (lambda tree: filtration_l().remnants().plot_barcode(label="S"), ValueError, "nor any other"),
        (lambda tree: tree.remnants().marked(prime=4), ValueError, "4 is not a prime"),
        (lambda tree: tree.remnants().marked(prime=2, label="C"), ValueError, "not both"),
        (lambda tree: tree.remnants(-1), ValueError, "at least 0"),
        (lambda tree: tree.remnants(through="N"), TypeError, "through must be True or False"),
        (lambda tree: tree.representative_cycles(tree.diagram().bars[0], through=True), TypeError, "for a Remnant"),
        (lambda tree: tree.representative_cycles(gw.Remnant(1, 0, 1, 2, 3)), ValueError, "is not a remnant"),
        (lambda tree: tree.representative_cycles(gw.Remnant(7, 0, 1, 2, 0)), ValueError, "is not a remnant"),
        (
            lambda tree: filtration_l().representative_cycles(gw.Remnant(1, 1, 3, inf, 4)),
            ValueError,
            "is not a remnant",
        ),
        (
            lambda tree: filtration_l().representative_cycles(gw.Remnant(1, 1, 3, inf, 6)),
            ValueError,
            "is not a remnant",
        ),
        (lambda tree: gw.WeightedSimplexTree(tree, x, ring=sympy.ZZ[x]).remnants(), ValueError, "principal"),
    ],
)
def test_mistakes(call, error, message):
    with pytest.raises(error, match=message):
        call(rings())


def test_a_progress_bar_on_request(monkeypatch):
    monkeypatch.setattr("sys.stderr", stream := io.StringIO())
    rings().remnants(progress=True)
    assert "weighted homology" in stream.getvalue()


def sectors_at(axes, bar):
    (discs,) = [collection for collection in axes.collections if collection.zorder == 2]
    at_bar = (discs.get_offsets() == bar).all(axis=1)
    return [to_hex(colour) for colour in discs.get_facecolor()[at_bar]]


def test_each_bar_has_the_colours_that_its_labels_have_elsewhere():
    tree = rings()
    colour = colours(gw.plot_cycle(cloud(3, 2), [], labels=list("CNO")))
    marks = tree.remnants(1, through=True)
    bars = marks.by_bar()[["birth", "death"]].values[:3]
    expected = [[colour[label] for label in labels] for labels in ("CNO", "CN", "C")]
    assert [sectors_at(marks.plot(), bar) for bar in bars] == expected
    only_oxygen = marks.plot(plt.subplots()[1], label="O")
    assert [sectors_at(only_oxygen, bar) for bar in bars] == [[colour["O"]], ["#c0c0c0"], ["#c0c0c0"]]
    with_all = marks.by_bar()["labels"].tolist().count("C, N, O")
    assert f"C + N + O ({with_all})" in render(marks.plot())


def test_a_remnant_that_is_no_bar_is_a_cross():
    cech = gw.CechComplex(points=cloud(200, 2), labels=np.arange(200) % 2)
    found = cech.remnants()
    bars = cech.diagram().free(1).tolist()
    others = [row for row in found.triples(label=1)[:, :2].tolist() if row[0] < row[1] and row not in bars]
    axes = found.plot(label=1)
    assert others
    assert axes.collections[-1].get_offsets().tolist() == others
    assert f"1, on no bar ({len(others)})" in render(axes)


def test_with_many_sets_the_legend_names_the_labels():
    marks = gw.AlphaComplex(cloud(400, 2), labels=np.arange(400) % 10).remnants(1, through=True)
    expected = [f"{label} ({len(marks.marked(label=label))})" for label in range(10)]
    assert render(marks.plot())[:11] == [*expected, "a sector for each label"]


def test_a_few_short_late_bars_do_not_shrink_the_others():
    points = np.vstack([cloud(300, 2), 9 + 0.41 * np.array([[0, 0], [1, 0], [0.5, 0.52]])])
    marks = gw.AlphaComplex(points, labels=np.arange(303) % 2).create_simplex_tree(0.05).remnants(1, through=True)
    axes = marks.plot()
    assert axes.get_xlim()[1] < 0.02
    assert render(axes)[-1].endswith("beyond the edge")


def test_the_barcode_has_two_tones():
    tree = filtration_l()
    for edge in combinations([0, 2, 3], 2):
        tree.insert([*edge, 4], 5)
        tree.assign_weight([*edge, 4], 1)
    grey, coloured = tree.remnants().plot_barcode().collections
    assert grey.get_segments()[0].tolist() == [[1, 0], [3, 0]]
    assert coloured.get_segments()[0].tolist() == [[3, 0], [5, 0]]
    assert to_hex(grey.get_color()[0]) != to_hex(coloured.get_color()[0])
    few = rings().remnants(1, through=True).plot_barcode(label=["N", "O"], max_bars=3)
    assert [name.get_text() for name in few.get_yticklabels()] == ["N", "O", "none of these"]
    assert "3 of " in few.get_title()


def test_a_bar_with_only_other_labels_is_not_called_unmarked():
    squares = [[x + shift, y * size] for shift, size in [(0, 1), (9, 1.2)] for x in (0, 1) for y in (0, 1)]
    marks = gw.RipsComplex(points=squares, labels=list("NCCCCCCC"), max_edge_length=2).remnants(1, through=True)
    assert render(marks.plot(label="C")) == ["C (2)"]
    assert render(marks.plot(label="N")) == ["N (1)", "none of these (1)"]


def test_cycles_that_nothing_fills_are_said_to_have_no_mark():
    ring = np.roll(np.eye(6), 1, axis=0)
    network = {"graph": ring + ring.T, "labels": list("aaaaab")}
    marks = gw.RipsComplex(**network).remnants(1, through=True)
    assert "The 1 cycle that nothing fills can have no remnant" in repr(marks)
    assert "paths=True" in repr(marks)
    assert render(marks.plot()) == ["no mark (1)", "1 not filled"]
    assert "nothing fills" not in repr(gw.RipsComplex(**network, paths=True).remnants(1, through=True))


def test_a_label_says_how_many_equal_bars_it_marks():
    grid = [[x, y] for x in range(4) for y in range(4)]
    marks = gw.RipsComplex(points=grid, labels=["corner"] + ["other"] * 15).remnants(1, through=True)
    assert marks.by_bar()["count"].tolist() == [9]
    assert len(marks.marked(label="corner")) == 1
    assert "9 bars; equal ones count once" in render(marks.plot())


def test_no_marks_without_through_lead_to_it():
    square = gw.RipsComplex(points=[[0, 0], [1, 0], [0, 1], [1, 1]], labels=list("aaab"))
    assert "give through=True" in repr(square.remnants(1))
    assert THROUGH in render(square.remnants(1).plot())
    assert "give through=True" not in repr(square.remnants(1, through=True))


MOLECULE = pd.read_csv(Path(__file__).parents[2] / "examples" / "molecule.csv")


@pytest.mark.parametrize("as_tree", [False, True])
@pytest.mark.parametrize(
    "given", [{"labels": MOLECULE["element"]}, {"vertex_weights": 1 + (MOLECULE["element"] == "N")}]
)
def test_remnants_that_through_would_change_do_not_pass_for_marks(given, as_tree):
    source = gw.AlphaComplex(MOLECULE[["x", "y"]], **given)
    found = pickle.loads(pickle.dumps((source.create_simplex_tree() if as_tree else source).remnants(1)))
    for method in (found.marked, found.by_bar):
        with pytest.raises(ValueError, match=r"call remnants\(1, through=True\)"):
            method()
    barcode = found.plot_barcode()
    texts = [repr(found), *render(found.plot()), *(text.get_text() for text in barcode.get_yticklabels())]
    assert "mark" not in " ".join(texts)


def test_remnants_that_through_would_not_change_are_marks():
    assert filtration_l().remnants(1).by_bar().equals(filtration_l().remnants(1, through=True).by_bar())


@pytest.mark.parametrize("ending", ["parquet", "excel"])
def test_tables_with_seventy_labels_go_to_files_and_their_orders_stay_numbers(ending):
    ring = gudhi.SimplexTree()
    for copy in range(3):  # three equal bars, so that the order is beyond a float too
        for vertex in range(70):
            rim = [100 * copy + vertex, 100 * copy + (vertex + 1) % 70]
            ring.insert(rim, 1)
            ring.insert([*rim, 100 * copy + 99], 2)
    ring.insert([0, 100], 3), ring.insert([1, 100], 3)
    labels = {vertex: f"L{min(vertex % 100, 69)}" for (vertex,), _ in ring.get_skeleton(0)}
    marks = gw.WeightedSimplexTree(ring, labels=labels).remnants(1, through=True)
    order = prod(marks.labels.values()) ** 3
    table = marks.by_bar()
    assert table["order"].tolist() == [1, order]
    assert (len(table.query("order == 1")), len(table.query("order > 1"))) == (1, 1)
    name = "table.xlsx" if ending == "excel" else "table.parquet"
    for frame in (marks.to_pandas(), table):
        getattr(frame, f"to_{ending}")(name)
        again = pd.read_excel(name, dtype=str) if ending == "excel" else pd.read_parquet(name)
        assert list(map(int, again["order"])) == frame["order"].tolist()
    remnant = gw.Remnant(*marks.to_pandas().iloc[0, :5])
    assert remnant == marks.bars[0]
    assert gw.WeightedSimplexTree(ring, labels=labels).representative_cycles(
        remnant._replace(dimension=1), through=True
    )
