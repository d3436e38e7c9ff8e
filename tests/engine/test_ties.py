"""Another order within ties changes no result, and ends the growth of rows and coefficients."""

import warnings
from collections import Counter

import gudhi
import networkx as nx
import numpy as np
import pytest
from helpers.remnants import assert_remnants_follow_definitions
from helpers.samples import (
    assert_cycles_represent,
    assert_follows_definitions,
    buried_plane,
    crowded_plane,
    random_complex,
    wound_discs,
)

import gudhi_weighted as gw
from gudhi_weighted.engine import rows, ties
from gudhi_weighted.engine.arithmetic import Arithmetic
from gudhi_weighted.engine.chains import Chains
from gudhi_weighted.engine.echelon import Echelon
from gudhi_weighted.engine.free import FreeReduction
from gudhi_weighted.engine.trie import Trie
from gudhi_weighted.runtime.workers import Workers


def give_up_every_order(monkeypatch):
    """Returns a list that gains the number of pivots of each search for a better one."""
    found, search = [], ties._pivots

    def too_slow(*_):
        raise ties._TooSlow

    def counted(*arguments):
        pivots = search(*arguments)
        found.append(len(pivots[0]))
        return pivots

    monkeypatch.setattr(ties, "_LONG_TIE", 1)
    monkeypatch.setattr(ties, "_Impatient", too_slow)
    monkeypatch.setattr(ties, "_pivots", counted)
    return found


@pytest.mark.parametrize("make", [random_complex, crowded_plane, buried_plane, wound_discs])
@pytest.mark.parametrize(
    "check", [assert_follows_definitions, assert_remnants_follow_definitions, assert_cycles_represent]
)
def test_results_are_those_of_the_definitions(make, check, either_way, monkeypatch):
    pivots = give_up_every_order(monkeypatch)
    for seed in range({random_complex: 8, wound_discs: 1}.get(make, 3)):
        check(make(seed))
    assert any(pivots)


@pytest.mark.parametrize("construction", ["top_dimensional_cells", "vertices"])
def test_binary_noise_keeps_its_results(construction, compiled, monkeypatch):
    rng = np.random.default_rng(0)
    image, labels = rng.integers(2, size=(11, 11, 11)), rng.integers(3, size=(11, 11, 11))

    def results():
        cubes = gw.CubicalComplex(**{construction: image}, labels=labels)
        return cubes.diagram(), cubes.remnants(1), cubes.remnants(1, through=True), cubes.homology(1, at=0)

    monkeypatch.setattr(ties, "_LONG_TIE", 10**9)
    expected = results()
    pivots = give_up_every_order(monkeypatch)
    assert results() == expected
    assert any(pivots)


def test_a_random_graph_needs_no_large_integers(compiled, monkeypatch):
    graph = nx.gnp_random_graph(700, (6 / 700) ** 0.5, seed=0)
    labels = np.random.default_rng(0).integers(3, size=700)
    monkeypatch.setattr(Workers, "slows_down", lambda *_: pytest.fail("the integers overflowed"))
    diagram = gw.RipsComplex(graph=graph, labels=labels).diagram(1)

    def first_betti_number(part):
        tree = gudhi.SimplexTree()
        tree.insert_batch(np.array(part.edges).T, np.zeros(len(part.edges)))
        tree.expansion(2)
        tree.compute_persistence(homology_coeff_field=32003)
        return tree.betti_numbers()[1]

    whole = first_betti_number(graph)
    assert Counter(bar.order for bar in diagram.bars if bar.dimension == 1)[0] == whole
    for label in range(3):  # the kernel of the map from the graph without the label, as a rank
        without = first_betti_number(graph.subgraph(np.flatnonzero(labels != label)))
        assert without - whole <= len(diagram.torsion(1, label=label)) <= without


def test_a_large_reduction_says_when_it_leaves_compiled_code(compiled, monkeypatch):
    tree = gudhi.RipsComplex(points=np.random.default_rng(0).random((12, 2))).create_simplex_tree(2)
    simplices = [[(s, value) for s, value in tree.get_simplices() if len(s) == k + 1] for k in range(3)]
    trie = Trie.of(
        [np.array([s for s, _ in own], np.int32) for own in simplices],
        [np.array([value for _, value in own]) for own in simplices],
    )
    cells, _ = trie.cells(Workers())
    edges, triangles = (np.arange(cells.count(k), dtype=np.int32) for k in (1, 2))
    reports = []

    def reduce_in_pythons_integers():
        echelon = Echelon.start(cells, 1, edges[::-1].copy(), triangles, Arithmetic())
        echelon.insert(edges, Workers(report=lambda *done: reports.append(done)))
        assert len(echelon.owned()) == len(FreeReduction(cells).deaths(1, Workers()))

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        reduce_in_pythons_integers()
    monkeypatch.setattr(rows, "_SLOW_WIDTH", len(triangles))
    monkeypatch.setattr(rows, "_INTERPRETED_BUDGET", 20)
    with pytest.warns(RuntimeWarning, match="outgrown the machine's.*homology_coeff_field"):
        reduce_in_pythons_integers()
    assert reports[-1] == (1000, 1000)
    assert len(set(reports)) > 5


def test_a_matrix_without_a_unit_has_no_pivots():
    doubled = Chains(np.array([0, 1]), np.zeros(1, np.int32), np.array([2]))
    births, deaths = ties._pivots(doubled, np.zeros(1, np.int64), np.zeros(1, np.int64), Workers())
    assert len(births) == len(deaths) == 0
