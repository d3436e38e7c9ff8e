"""What must hold of remnants on inputs too large for the definition, and on every builder."""

import random
from collections import Counter
from functools import partial
from math import prod

import numpy as np
import pytest
import scipy.sparse
import sympy
from helpers.awkward import awkward_points
from helpers.definitions import Definitions
from helpers.remnants import assert_follow_the_definition, for_marks
from helpers.samples import (
    alpha_tree,
    cloud,
    crowded_plane,
    described,
    plain_tree,
    random_complex,
    weighted_tree,
    wound_discs,
    x,
)
from scipy.spatial.distance import pdist, squareform

import gudhi_weighted as gw
from gudhi_weighted.engine import remnants
from gudhi_weighted.filtrations import rips as rips_module
from gudhi_weighted.runtime import memory

BOTH = pytest.mark.parametrize("through", [False, True], ids=["as weighed", "marks"])


@BOTH
@pytest.mark.parametrize("seed", range(20))
def test_renumbering_the_vertices_changes_nothing(seed, through, compiled):
    simplices = crowded_plane(seed) if seed % 2 else random_complex(seed)
    vertices = sorted({vertex for simplex in simplices for vertex in simplex})
    new = dict(zip(vertices, random.Random(seed).sample(range(99), len(vertices)), strict=True))
    renumbered = {tuple(sorted(map(new.get, simplex))): own for simplex, own in simplices.items()}
    for k in range(3):
        assert weighted_tree(renumbered).remnants(k, through=through) == weighted_tree(simplices).remnants(
            k, through=through
        )


@pytest.mark.parametrize("weighting", ["lcm", "product"])
@pytest.mark.parametrize("k", range(3))
def test_the_orders_multiply_to_those_of_the_groups(k, weighting, compiled):
    tree = alpha_tree(400, values=(1, 1, 1, 2, 3, 4, 16), weighting=weighting)
    bars = tree.remnants(k).bars
    values = np.quantile([value for _, value in tree.get_simplices()], [0.1, 0.3, 0.5, 0.7, 0.9])
    for start, end in [(a, b) for a in values for b in values if a <= b]:
        left = prod(bar.order for bar in bars if bar.birth <= start and bar.filled <= end < bar.death)
        assert left == prod(tree.persistent_homology(k, start, end).torsion)


@BOTH
@pytest.mark.parametrize("values", [(1, 1, 2, 3), (1, 2, 4, 8, 16, 32)])
@pytest.mark.parametrize("kind", ["alpha", "alpha in four dimensions", "rips"])
def test_steps_and_distances_agree(kind, values, through, compiled, monkeypatch):
    if kind == "rips":
        weights = np.random.default_rng(0).choice(values, 150)
        tree = gw.RipsComplex(points=cloud(150), vertex_weights=weights, max_edge_length=0.33).create_simplex_tree(3)
    else:
        tree = alpha_tree(*[(500, values, 3), (70, values, 4)][kind != "alpha"])
    monkeypatch.setattr(remnants, "_MOST_STEPS", 99)
    by_steps = [tree.remnants(k, through=through) for k in range(3)]
    monkeypatch.setattr(remnants, "_by_steps", lambda *_: None)
    assert [tree.remnants(k, through=through, n_jobs=1) for k in range(3)] == by_steps


@pytest.mark.parametrize("k", range(3))
@pytest.mark.parametrize("grid", [False, True])
def test_each_marked_bar_is_one_of_gudhis(k, grid, compiled):
    points = np.indices((5, 5, 4), float).reshape(3, -1).T if grid else cloud(300)
    labels = np.random.default_rng(0).choice(list("abc"), len(points))
    tree = gw.AlphaComplex(points, labels=labels).create_simplex_tree()
    plain = tree.to_simplex_tree()
    plain.compute_persistence()
    theirs = Counter(map(tuple, plain.persistence_intervals_in_dimension(k).tolist()))
    marks = tree.remnants(k, through=True)
    for label in "abc":
        ours = Counter(map(tuple, marks.marked(label=label).tolist()))
        assert ours
        assert ours <= theirs
    table = marks.by_bar()
    assert dict(zip(zip(table.birth, table.death, strict=True), table["count"], strict=True)) == theirs


def builders(seed):
    rng = np.random.default_rng(seed)
    count = 13
    weighed = {"vertex_weights": rng.choice([1, 1, 1, 2, 3, 4, 0], count), "weighting": ["lcm", "product"][seed % 2]}
    if seed % 3 == 0:
        weighed = {"labels": rng.choice(list("aabc"[: seed // 3 + 1]), count)}
    points = cloud(count, 2 + seed % 2, seed)
    threshold = [np.inf, 0.6][seed // 2 % 2]
    whole = np.round(8 * squareform(pdist(points))) + 1 - np.eye(count)
    yield gw.RipsComplex(points=points, max_edge_length=threshold, **weighed)
    yield gw.RipsComplex(distance_matrix=whole, **weighed)
    yield gw.RipsComplex(distance_matrix=scipy.sparse.csr_array(np.where(whole < 6, whole, 0)), **weighed)
    yield gw.CechComplex(points=rng.integers(5, size=points.shape), max_edge_length=7 * threshold, **weighed)
    yield gw.CechComplex(points=points, max_edge_length=threshold, **weighed)
    yield gw.AlphaComplex(points, **weighed)


@BOTH
@pytest.mark.parametrize("seed", range(12))
def test_a_builders_remnants_are_those_of_its_full_tree(seed, through, compiled):
    for builder in builders(seed):
        for k in range(3):
            tree = builder.create_simplex_tree(*[k + 1] * (not isinstance(builder, gw.AlphaComplex)))
            ours, theirs = builder.remnants(k, through=through), tree.remnants(k, through=through)
            assert ours.bars == theirs.bars
            assert ours == theirs
            assert ours.to_pandas().equals(theirs.to_pandas())


@BOTH
@pytest.mark.parametrize("seed", range(3))
def test_a_builders_cycles_are_torsion_in_its_full_tree(seed, through, compiled):
    weights = np.random.default_rng(seed).choice([1, 1, 2, 3], 7)
    for kind in (gw.RipsComplex, gw.CechComplex):
        builder = kind(points=cloud(7, 2, seed), vertex_weights=weights, weighting="lcm")
        simplices = described(builder.create_simplex_tree(2))
        definitions = Definitions(for_marks(simplices, 1, sympy.ZZ) if through else simplices)
        found = builder.remnants(1, through=through)
        assert_follow_the_definition(found, definitions, partial(builder.representative_cycles, through=through))


def test_marks_on_rips_take_lunes_and_no_more_triangles(compiled, monkeypatch):
    rips = gw.RipsComplex(points=cloud(70), labels=np.arange(70) % 3)
    expected = rips.create_simplex_tree(2).remnants(1, through=True)
    monkeypatch.setattr(rips_module, "flag_complex", None)
    assert rips.remnants(1, through=True) == expected


@pytest.mark.parametrize(
    ("kind", "remedy"), [(gw.CechComplex, "use AlphaComplex"), (gw.RipsComplex, "leave through out")]
)
def test_marks_that_will_not_fit_are_refused(kind, remedy, monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 10**8)
    with pytest.raises(MemoryError, match=remedy):
        kind(points=cloud(3_000, 2), labels=np.arange(3_000) % 2).remnants(1, through=True)


@BOTH
@pytest.mark.parametrize("by_distances", [False, True])
@pytest.mark.parametrize(
    ("make", "seed"), [*((crowded_plane, seed) for seed in range(6)), *((wound_discs, s) for s in (0, 2, 4, 6, 43, 73))]
)
def test_a_label_has_the_remnants_of_the_weight_x_under_any_name(
    make, seed, by_distances, through, compiled, monkeypatch
):
    if by_distances:
        monkeypatch.setattr(remnants, "_by_steps", lambda *_: None)
    plain = plain_tree(make(seed))
    rng = random.Random(seed)
    is_special = {vertex: rng.random() < 0.25 for (vertex,), _ in plain.get_skeleton(0)} | {99: True}
    plain.insert([99])
    weights = gw.lcm_weighting({vertex: x if special else 1 for vertex, special in is_special.items()})
    expected = gw.WeightedSimplexTree(plain, weights, ring=sympy.QQ[x]).remnants(1, through=through)
    for name in "az":
        tree = gw.WeightedSimplexTree(plain, labels={v: name if special else "m" for v, special in is_special.items()})
        found = tree.remnants(1, through=through)
        assert found.triples(label=name).tolist() == expected.triples().tolist()
        table = found.to_pandas()
        rows = table[table["labels"].str.contains(name)]
        assert rows[["birth", "filled", "death"]].values.tolist() == [list(bar[1:4]) for bar in expected.bars]
        assert table.query("order != 1")["order"].tolist() == [bar.order for bar in found.bars]
        if through:
            assert found.by_bar()["labels"].str.contains(name).tolist() == (expected.by_bar()["order"] != 1).tolist()
        integers = gw.lcm_weighting({vertex: tree.weight([vertex]) for vertex in is_special})
        assert found == gw.WeightedSimplexTree(plain, integers).remnants(1, through=through)


def test_what_rounding_made_is_left_out_but_for_marks(compiled):
    cech = gw.CechComplex(points=awkward_points("near twins", 12, 2, 0), labels=np.arange(12) % 2)
    tree = cech.create_simplex_tree(2)
    (short,) = tree.remnants(1).bars
    assert short.death == pytest.approx(short.filled, rel=1e-10)
    assert cech.remnants(1).bars == ()
    for k in (0, 1):
        assert cech.remnants(k, through=True) == tree.remnants(k, through=True)
