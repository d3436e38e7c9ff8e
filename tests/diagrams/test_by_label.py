"""Diagrams that remember their labels and their threshold."""

import datetime
import io
import pickle
import sys
from math import inf

import numpy as np
import pandas as pd
import pytest
import sympy
from helpers.samples import cloud, tree_on

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_l

POINTS, LABELS = cloud(60, 2), np.array(["b", "a", "$c$"])[np.arange(60) % 3]


def cech(**options):
    return gw.CechComplex(**{"points": POINTS, "labels": LABELS} | options)


@pytest.mark.parametrize("builder", [gw.RipsComplex, gw.CechComplex, gw.AlphaComplex])
def test_labels_are_primes_under_the_lcm_unless_told_otherwise(builder):
    points, (weights, primes) = POINTS[:15], gw.label_weights(LABELS[:15])
    labelled = builder(points=points, labels=pd.Series(LABELS[:15]))
    assert labelled.diagram() == builder(points=points, vertex_weights=weights, weighting="lcm").diagram()
    assert (
        builder(points=points, labels=LABELS[:15], weighting="product").diagram()
        == builder(points=points, vertex_weights=weights).diagram()
    )
    tree = labelled.create_simplex_tree()
    for holder in (
        labelled,
        labelled.diagram(),
        tree,
        tree.copy(),
        tree.diagram(),
        gw.compare(labelled),
        gw.compare(tree),
    ):
        assert holder.labels == pickle.loads(pickle.dumps(holder)).labels == primes
    assert builder(points=points).diagram().labels is None


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cech(vertex_weights=[1] * 60), "not both"),
        (lambda: cech(labels=LABELS[:5]), "5 labels for 60 points"),
        (lambda: cech(ring=sympy.QQ), "integer primes"),
        (lambda: cech().diagram().torsion(1, label="d"), r"the labels are '\$c\$', 'a', 'b'"),
        (lambda: cech().diagram().longest(1, prime=2, label="a"), "not both"),
        (lambda: cech().diagram().plot(label=["a", "d"]), "no label 'd'"),
        (lambda: filtration_l().diagram().plot(label="a"), "give the builder labels="),
        (lambda: gw.plot_cycle(POINTS, [], labels=LABELS[:5]), "5 labels for 60 points"),
    ],
)
def test_mistakes(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_bars_by_label_are_bars_of_the_diagram():
    diagram = cech().diagram()
    for label, prime in diagram.labels.items():
        assert np.array_equal(diagram.torsion(1, label=label), diagram.torsion(1, prime))
        bar = diagram.longest(1, label=label)
        assert bar in diagram.bars
        assert [bar.birth, bar.death] == diagram.torsion(1, prime)[0].tolist()
        assert f"[{bar.birth:.4g}, {bar.death:.4g})" in next(
            row for row in repr(diagram).splitlines() if row.startswith(f"{label} ")
        )
    assert set(diagram.to_pandas().labels) == {"", *LABELS}
    assert tree_on([(0, 1), (1, 2)], [1, 6, 1]).diagram().longest(0, prime=3) == (0, 0, inf, 3)


def test_a_bar_that_a_threshold_cut_off_is_marked_and_counts_up_to_it():
    points, labels = [[0], [1], [4], [50], [55], [60]], list("abaaba")
    builder = gw.CechComplex(points=points, labels=labels, max_edge_length=5.5)
    for diagram in (
        builder.diagram(0),
        builder.create_simplex_tree().diagram(),
        pickle.loads(pickle.dumps(builder.diagram(0))),
    ):
        assert diagram.torsion(0, label="b").tolist() == [[5, inf], [3, 4]]
        assert diagram.longest(0, label="b") == (0, 3, 4, 3)
        assert diagram.longest(0, "torsion") == (0, 5, inf, 3)
        assert diagram.to_pandas().cut_off.tolist()[:4] == [False, True, True, False]
        assert "cut off 2 of the bars" in repr(diagram)
    assert "[5, >5.5)" in repr(gw.CechComplex(points=points[3:], labels=labels[3:], max_edge_length=5.5).diagram())
    assert "cut off" in builder.diagram().plot().get_yticklabels()[-1].get_text()


def test_a_tree_knows_its_threshold_until_its_values_change():
    tree = filtration_l()
    tree.prune_above_filtration(2.5)
    tree.prune_above_dimension(1)
    assert "[1, >2.5)" in repr(tree.diagram(persistence_dim_max=True))
    tree.insert([0, 2, 3], 9)
    assert tree.diagram().threshold == inf


def test_a_summary_says_when_the_top_dimension_has_bars_that_were_left_out():
    hollow = tree_on([(0, 1), (1, 2), (0, 2)])
    assert "top dimension, 1, was left out" in repr(pickle.loads(pickle.dumps(hollow.diagram())))
    assert "left out" not in repr(hollow.diagram(persistence_dim_max=True)) + repr(cech().diagram())


def test_comparisons_go_label_by_label():
    renamed = np.where(LABELS == "$c$", "z", LABELS)  # which moves the primes of a and b
    comparison = gw.compare(cech(), cech(labels=renamed))
    rows = {row.prime: row for row in comparison.rows if row.dimension == 1}
    assert [rows[comparison.labels[label]].bottleneck for label in "ab"] == [0, 0]
    assert rows[comparison.labels["$c$"]].bars[1] == 0
    assert rows[comparison.labels["z"]].bars[0] == 0
    assert gw.compare(cech()).second == gw.CechComplex(points=POINTS).diagram()


def test_saved_labels_keep_their_types():
    labels = ["é", 2**70, 0.5, True, b"\xff", ("a", 1)]
    builder = gw.RipsComplex(points=POINTS[:6], labels=labels, max_edge_length=0.7)
    for result in (builder.diagram(), builder.create_simplex_tree()):
        result.save("file")
        assert repr(gw.load("file").labels) == repr(builder.labels)
    assert gw.load("file").diagram().threshold == 0.7
    dated = gw.RipsComplex(points=[[0]], labels=[datetime.date(2020, 1, 1)]).diagram()
    assert pickle.loads(pickle.dumps(dated)).labels == dated.labels
    with pytest.raises(TypeError, match="turn the labels into text"):
        dated.save("file")


def test_results_print_on_a_windows_code_page(monkeypatch):
    tree = filtration_l()
    results = [
        gw.Module(1, [2, 3**400]),
        tree.persistence_map(1, 1, 3),
        tree.smith_steps(1, 1, 3),
        tree.boundary_matrix(5),
    ]
    results += [gw.WeightedSimplicialMap(tree, tree, range(4)), cech(labels=["细胞", "γδ"] * 30).diagram()]
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    print(gw.Module(1, [2]), results)
    assert stream.buffer.getvalue().startswith(b"Z + Z/2 [")


def test_a_dimension_that_was_not_computed_does_not_pass_for_empty():
    low = pickle.loads(pickle.dumps(cech().diagram(0)))
    for read in (low.free, low.torsion, low.longest):
        with pytest.raises(RuntimeError, match=r"dimension 1 was not computed; call diagram\(max_homology_dimension=1"):
            read(1)
    assert "above 0 were not computed" in repr(low)
    assert "not computed" not in repr(cech().diagram())
    assert {row.dimension for row in gw.compare(cech().diagram(), low).rows} == {0}


def test_an_index_in_another_order_is_refused():
    with pytest.raises(ValueError, match="different indexes"):
        cech(points=pd.DataFrame(POINTS), labels=pd.Series(LABELS)[::-1])


def test_a_label_in_the_place_of_the_kind_is_pointed_out():
    diagram = gw.RipsComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).diagram()
    with pytest.raises(ValueError, match=r"not 'core'; give it as label=$"):
        diagram.longest(0, "core")
    with pytest.raises(ValueError, match=r"not 'both'$"):
        diagram.longest(0, "both")
