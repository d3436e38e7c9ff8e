"""Torsion that the data has of its own belongs to no label, whatever the labels are called."""

import csv
import pickle
import random
from collections import Counter
from itertools import combinations, permutations
from math import inf
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy
from helpers.pictures import render
from helpers.samples import PROJECTIVE_PLANE, closure, crowded_plane, plain_tree, wound_discs, x
from scipy.sparse.csgraph import shortest_path

import gudhi_weighted as gw
from gudhi_weighted.cli import main
from gudhi_weighted.diagrams.diagram import contents_of
from gudhi_weighted.files.archive import pack
from gudhi_weighted.sklearn import WeightedPersistence

NOTE = "The data has torsion of its own"


def plane_and_point(name):
    simplices = dict.fromkeys([*closure(PROJECTIVE_PLANE), (9,)], (0, 1))
    labels = {vertex: "m" for (vertex, *_) in simplices} | {9: name}
    return gw.WeightedSimplexTree(plain_tree(simplices), labels=labels)


@pytest.mark.parametrize("name", ["a", "z"])
@pytest.mark.parametrize("again", ["as it is", "pickled", "saved"])
def test_a_plane_and_a_lone_point(name, again, either_way):
    diagram = plane_and_point(name).diagram(persistence_dim_max=True)
    diagram.save("own.gwd")
    diagram = {"as it is": diagram, "pickled": pickle.loads(pickle.dumps(diagram)), "saved": gw.load("own.gwd")}[again]
    for label in (name, "m"):
        assert diagram.torsion(1, label=label).tolist() == []
        assert diagram.longest(1, label=label) is None
    assert diagram.torsion(1, prime=2).tolist() == [[0, inf]]
    assert diagram.to_pandas().query("dimension == 1")[["order", "labels"]].values.tolist() == [[2, ""]]
    assert NOTE in repr(diagram)
    assert render(diagram.plot(dimension=1))[0] == "torsion of the data's own"
    assert name not in render(diagram.plot(plt.subplots()[1], dimension=1))


@pytest.mark.parametrize("name", ["a", "z"])
def test_comparisons(name):
    tree = plane_and_point(name)
    others = [None, tree.to_simplex_tree(), plane_and_point("b"), plane_and_point("y")]
    for other in others:
        comparison = gw.compare(tree, other, persistence_dim_max=True)
        assert [row.prime for row in comparison.rows] == [None]
        assert NOTE in repr(comparison)
        assert comparison.first.torsion(1, prime=2).tolist() == [[0, inf]]


def labelled_at_random(seed):
    rng = random.Random(seed)
    if seed % 3:
        simplices = (crowded_plane if seed % 2 else wound_discs)(seed)
        return simplices, {vertex: rng.choices("abc", [4, 1, 1])[0] for (vertex, *_) in simplices}
    # A plane of one label, and cones from two others on some of its edges.
    edges = [edge for edge in closure(PROJECTIVE_PLANE) if len(edge) == 2]
    tops = [*PROJECTIVE_PLANE, *((*edge, apex) for apex in (8, 9) for edge in rng.sample(edges, 7))]
    simplices = {simplex: (0 if len(simplex) < 3 else rng.randint(1, 6), 1) for simplex in closure(tops)}
    return simplices, {vertex: {8: "b", 9: "c"}.get(vertex, "a") for (vertex, *_) in simplices}


@pytest.mark.parametrize("name", ["a", "z"])
def test_a_labels_bar_ends_where_a_multiple_of_its_cycle_bounds(name):
    """A special point fills a loop at 1. At 2 the others close a projective plane, in which twice the loop bounds."""
    triangles = set(closure(PROJECTIVE_PLANE))
    vertices = sorted({vertex for (vertex, *_) in triangles})
    loop = next(corners for corners in combinations(vertices, 3) if corners not in triangles)
    simplices = {simplex: (0 if len(simplex) < 3 else 2, 1) for simplex in triangles}
    cone = closure([(*edge, 9) for edge in combinations(loop, 2)])
    simplices = dict.fromkeys(cone, (1, 1)) | simplices
    tree = gw.WeightedSimplexTree(plain_tree(simplices), labels=dict.fromkeys(vertices, "m") | {9: name})
    diagram = tree.diagram()
    assert diagram.torsion(1, label=name).tolist() == [[1, 2]]
    assert diagram.torsion(1, prime=2).tolist() == ([[1, inf]] if name == "a" else [])
    rows = diagram.to_pandas().query("labels != '' and dimension == 1")[["birth", "death", "kind", "labels"]]
    assert rows.values.tolist() == [[1, 2, "label" if name == "a" else "torsion", name]]
    (cycle,) = tree.representative_cycles(diagram.longest(1, label=name))
    assert tree.boundary(cycle) == {}
    assert max(map(tree.filtration, cycle)) <= 1


@pytest.mark.parametrize("seed", range(30))
def test_a_label_has_the_bars_of_the_weight_x_under_any_name(seed, either_way):
    simplices, labels = labelled_at_random(seed)
    plain = plain_tree(simplices)
    for names in permutations("abc"):
        new = dict(zip("abc", names, strict=True))
        tree = gw.WeightedSimplexTree(plain, labels={vertex: new[label] for vertex, label in labels.items()})
        diagram = tree.diagram(persistence_dim_max=True)
        integers = gw.lcm_weighting({vertex: tree.labels[new[label]] for vertex, label in labels.items()})
        assert diagram == gw.WeightedSimplexTree(plain, integers).diagram(persistence_dim_max=True)
        table = diagram.to_pandas()
        for label in set(labels.values()):
            weights = gw.lcm_weighting({vertex: x if own == label else 1 for vertex, own in labels.items()})
            expected = gw.WeightedSimplexTree(plain, weights, ring=sympy.QQ[x]).diagram(persistence_dim_max=True)
            for k in range(3):
                assert diagram.torsion(k, label=new[label]).tolist() == expected.torsion(k).tolist()
            rows = table[table["labels"].str.contains(new[label])]
            assert set(zip(rows.dimension, rows.birth, rows.death, strict=True)) == {
                bar[:3] for bar in expected.bars if bar.order
            }


def test_those_cases_have_bars_that_only_a_label_has_and_each_has_its_cycle():
    kinds = Counter()
    for seed in range(30):
        simplices, labels = labelled_at_random(seed)
        labels = {vertex: label.replace("a", "z") for vertex, label in labels.items()}
        tree = gw.WeightedSimplexTree(plain_tree(simplices), labels=labels)
        diagram = tree.diagram(persistence_dim_max=True)
        kinds.update(diagram.to_pandas()["kind"])
        for label in tree.labels:
            bar = diagram.longest(1, label=label)
            for cycle in [] if bar is None else tree.representative_cycles(bar):
                assert tree.boundary(cycle) == {}
                assert max(map(tree.filtration, cycle)) <= bar.birth
    assert kinds["label"]


def distances_of_a_plane():
    """Its Rips complex at 1 is a subdivided projective plane, which has Z/2 until 2. The last point is far away."""
    faces = closure(PROJECTIVE_PLANE)
    adjacent = np.array([[set(a) < set(b) for a in faces] for b in faces])
    distances = np.pad(shortest_path(adjacent, directed=False), (0, 1), constant_values=9)
    np.fill_diagonal(distances, 0)
    return distances


DISTANCES = distances_of_a_plane()


@pytest.mark.parametrize("name", ["a", "z"])
def test_rips_the_test_the_transformer_and_the_command(name):
    labels = ["m"] * (len(DISTANCES) - 1) + [name]
    rips = gw.RipsComplex(distance_matrix=DISTANCES, labels=labels)
    assert rips.diagram().torsion(1, prime=2).tolist() == [[1, 2]]
    test = gw.permutation_test(rips, n_permutations=5, seed=0)
    assert NOTE in repr(test)
    for label in (name, "m"):
        assert rips.diagram().torsion(1, label=label).tolist() == []
        assert test.bars(label, 1) == []
        transformer = WeightedPersistence(1, weighting="lcm", label=label, input_type="full distance matrix")
        assert transformer.fit_transform([(DISTANCES, labels)])[0].tolist() == []

    np.savetxt("matrix.csv", DISTANCES, delimiter=",")
    np.savetxt("labels.csv", labels, "%s", header="kind", comments="")
    options = "--distance-matrix --point-data labels.csv --label-column kind --weighting lcm --permutations 3"
    assert main(["matrix.csv", *options.split(), "--output", "bars.csv"]) == 0
    with open("bars.csv", encoding="utf-8-sig") as file:
        (row,) = [row for row in csv.DictReader(file) if row["dimension"] == "1"]
    assert row["order"] == "2"
    assert row["labels"] == ""
    assert row["pvalue"] == ""


@pytest.mark.parametrize("pairs", [False, True])
def test_the_shuffles_do_not_depend_on_the_names(pairs):
    is_few = np.arange(len(DISTANCES)) % 8 == 0
    nulls = []
    for name in "az":
        rips = gw.RipsComplex(distance_matrix=DISTANCES, labels=np.where(is_few, name, "m"))
        test = gw.permutation_test(rips, n_permutations=9, pairs=pairs, seed=0)
        around = {"m": name, name: "m"} if pairs else {}
        nulls.append([test.null(label, around=around.get(label)).tolist() for label in (name, "m")])
    assert nulls[0] == nulls[1]


def test_a_file_whose_own_torsion_exceeds_its_bars_is_damaged():
    record = contents_of(plane_and_point("a").diagram(persistence_dim_max=True)).record()
    record.arrays["own.copies"] = record.arrays["own.copies"] + 1
    Path("own.gwd").write_bytes(b"".join(pack(record)))
    with pytest.raises(ValueError, match="a bar that cannot be"):
        gw.load("own.gwd")
