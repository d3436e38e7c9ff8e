"""With all weights 1 the answers and their formats are GUDHI's."""

import random
from collections import Counter
from itertools import combinations, product
from math import inf

import gudhi
import numpy as np
import pytest
from helpers.samples import alpha_tree, cloud, described, plain_tree, random_complex

import gudhi_weighted as gw
from gudhi_weighted.engine.trie import NotFiltered
from gudhi_weighted.filtrations.tree import gudhi_bytes
from gudhi_weighted.runtime.workers import Workers


def with_infinite_values():
    tree = gudhi.RipsComplex(points=cloud(12)).create_simplex_tree(2)
    for simplex, value in list(tree.get_simplices()):
        tree.assign_filtration(simplex, inf if value > 0.6 else value if value else -inf)
    return tree


TREES = {
    "alpha": lambda: gudhi.AlphaComplex(points=cloud(150)).create_simplex_tree(),
    "thresholded alpha": lambda: gudhi.AlphaComplex(points=cloud(150)).create_simplex_tree(0.02),
    "grid": lambda: gudhi.AlphaComplex(points=list(product(range(4), repeat=3))).create_simplex_tree(),
    "rips": lambda: gudhi.RipsComplex(points=cloud(22)).create_simplex_tree(3),
    "graph": lambda: gudhi.RipsComplex(points=cloud(20), max_edge_length=0.4).create_simplex_tree(1),
    "vertices": lambda: gudhi.RipsComplex(points=cloud(3), max_edge_length=0).create_simplex_tree(1),
    "infinite": with_infinite_values,
    "witness": lambda: gudhi.EuclideanWitnessComplex(landmarks=cloud(10), witnesses=cloud(50)).create_simplex_tree(
        0.1, 3
    ),
}


@pytest.mark.parametrize("name", TREES)
@pytest.mark.parametrize(
    "options", [{}, {"persistence_dim_max": True}, {"min_persistence": 0.01}, {"min_persistence": -1}]
)
def test_unweighted_persistence_is_gudhis(name, options, either_way):
    plain = TREES[name]()
    ours = gw.WeightedSimplexTree(plain)
    if name == "vertices" and gudhi.__version__.startswith("3.10."):  # which lists dimension 0 even if it is the top
        options = options | {"persistence_dim_max": True}
    assert Counter(ours.persistence(**options)) == Counter(plain.persistence(**options))
    assert ours.betti_numbers() == plain.betti_numbers()
    assert ours.persistent_betti_numbers(0.01, 0.3) == plain.persistent_betti_numbers(0.01, 0.3)
    for k in range(4):
        intervals = ours.persistence_intervals_in_dimension(k)
        assert intervals.dtype == np.float64
        assert intervals.shape[1] == 2
        assert sorted(intervals.tolist()) == sorted(plain.persistence_intervals_in_dimension(k).tolist())


def test_pairs_are_gudhis():
    plain = gudhi.RipsComplex(points=cloud(25)).create_simplex_tree(2)
    for vertex in range(25):
        plain.assign_filtration([vertex], vertex * 1e-4)
    plain.compute_persistence()
    assert sorted(gw.WeightedSimplexTree(plain).compute_persistence().persistence_pairs()) == sorted(
        plain.persistence_pairs()
    )


def test_the_list_is_in_gudhis_order_and_types():
    tree = alpha_tree(40, [1, 2, 12])
    bars = tree.persistence()
    assert bars == sorted(bars, key=lambda bar: (-bar[0], bar[1][0] - bar[1][1]))
    assert {(type(k), type(birth), type(death)) for k, (birth, death) in bars} == {(int, float, float)}
    values = [(tree.filtration(birth), tree.filtration(death)) for birth, death in tree.persistence_pairs()]
    assert values == [interval for _, interval in bars]


def test_a_negative_min_persistence_adds_only_free_bars():
    tree = alpha_tree(30)
    added = Counter(tree.diagram(min_persistence=-1).bars) - Counter(tree.diagram().bars)
    assert {(bar.order, bar.death - bar.birth) for bar in added} == {(0, 0)}


def test_pers_files_keep_full_precision():
    tree = alpha_tree(30)
    bars = tree.persistence()
    tree.write_persistence_diagram("bars.pers")
    read = gudhi.read_persistence_intervals_grouped_by_dimension(persistence_file="bars.pers")
    assert Counter((k, bar) for k, intervals in read.items() for bar in intervals) == Counter(bars)


@pytest.mark.parametrize("name", TREES)
def test_queries_are_gudhis(name):
    plain = TREES[name]()
    ours = gw.WeightedSimplexTree(plain)
    for method in ("num_vertices", "num_simplices", "dimension", "is_empty"):
        assert getattr(ours, method)() == getattr(plain, method)()
    for method, arguments in [
        ("get_simplices", ()),
        ("get_filtration", ()),
        ("get_skeleton", [1]),
    ]:
        assert list(getattr(ours, method)(*arguments)) == list(getattr(plain, method)(*arguments))
    assert sorted(ours.get_star([1])) == sorted(entry for entry in plain.get_simplices() if 1 in entry[0])
    assert ours.get_cofaces([1], 1) == plain.get_cofaces([1], 1)
    assert ours.to_simplex_tree() == plain


@pytest.mark.parametrize("name", TREES)
def test_the_fallback_reader_gives_the_same(name, monkeypatch, compiled):
    plain = TREES[name]()
    assert gudhi_bytes.layout_is_known()
    weights = gw.product_weighting({vertex: 1 + vertex % 3 for vertex in range(200)})
    expected = gw.WeightedSimplexTree(plain, weights).diagram()
    monkeypatch.setattr(gudhi_bytes, "read", lambda state: None)
    assert gw.WeightedSimplexTree(plain, weights).diagram() == expected
    monkeypatch.setattr(gudhi_bytes, "layout_is_known", lambda: False)
    assert gw.WeightedSimplexTree(plain, weights).diagram() == expected


def test_both_layouts_are_read(either_way):
    tree = TREES["alpha"]()
    state = gudhi_bytes.pickled(tree).view(np.uint8)
    block, expected = state[(len(state) - 4) % 16 :], gudhi_bytes.read_slowly(tree)
    assert gudhi_bytes.read(block) == expected
    assert gudhi_bytes.read(np.concatenate([np.frombuffer(gudhi_bytes._HEADERS[6], np.uint8), block])) == expected
    assert gudhi_bytes.read(np.concatenate([np.full(6, 2, np.uint8), block])) is None


def test_fuzzed_bytes_are_refused_or_read_within_bounds(either_way):
    rng, outcomes = random.Random(0), Counter()
    for seed in range(600):
        state = gudhi_bytes.pickled(plain_tree(random_complex(seed % 20))).view(np.uint8).copy()
        for _ in range(rng.randint(1, 3)):
            state[rng.randrange(len(state))] = rng.choice([0, 1, 2, 127, 128, 255])
        trie = gudhi_bytes.read(state[: rng.choice([len(state)] * 3 + [len(state) - 16, rng.randrange(len(state))])])
        outcomes[trie is None] += 1
        if trie is not None:
            assert len(set(trie)) == trie.size
            try:
                gudhi_bytes.Trie.cells(trie, Workers())
            except NotFiltered:
                outcomes["not filtered"] += 1
    assert len(outcomes) == 3


def test_values_that_differ_in_the_last_bit_are_told_apart(either_way):
    plain, edges = gudhi.SimplexTree(), list(combinations(range(9), 2))
    random.Random(0).shuffle(edges)
    for index, edge in enumerate(edges):
        plain.insert(edge, -1 + index * 2**-53)
    assert Counter(gw.WeightedSimplexTree(plain).persistence(None, 0, True)) == Counter(plain.persistence(11, 0, True))


def test_the_wrapped_tree_is_a_snapshot():
    plain = plain_tree(random_complex(0))
    original, ours = plain.copy(), gw.WeightedSimplexTree(plain, 2)
    plain.insert([50, 51])
    assert ours.to_simplex_tree() == original
    before = described(ours)
    ours.to_simplex_tree().insert([60])
    ours.copy().insert([70])
    assert described(ours) == before
    assert not plain.find([70])
