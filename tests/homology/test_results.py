"""What is promised of bars, cycles and chains beyond their classes: their form, and what is refused."""

from math import gcd, inf

import pytest
from helpers.samples import moore_space, random_complex, tree_on, weigh_pieces, weighted_tree

import gudhi_weighted as gw
from gudhi_weighted.engine import cycles
from gudhi_weighted.engine.arithmetic import SharedFactor
from gudhi_weighted.examples import filtration_l
from gudhi_weighted.homology import chains


def test_min_persistence_applies_to_torsion():
    tree = weighted_tree(weigh_pieces([([(0,), (1,), (2,)], 0, 1), ([(0, 1)], 1, 2), ([(0, 2), (1, 2)], 3, 1)]))
    assert [tree.diagram(min_persistence=least).torsion(0).tolist() for least in (1.5, 2)] == [[[1, 3]], []]


@pytest.mark.parametrize("seed", range(10))
def test_a_free_cycle_is_primitive_and_begins_with_a_positive_coefficient(seed):
    tree = weighted_tree(random_complex(seed))
    bars = [bar for bar in tree.diagram(persistence_dim_max=True).bars if not bar.order]
    found = [cycle for bar in bars for cycle in tree.representative_cycles(bar)]
    assert {(gcd(*cycle.values()), cycle[min(cycle)] > 0) for cycle in found} == {(1, True)}


def test_cycles_do_not_come_from_an_earlier_diagram_over_a_field():
    tree, bar = filtration_l(), gw.Bar(1, 3, inf, 2)
    tree.diagram(homology_coeff_field=2)
    assert tree.representative_cycles(bar) == filtration_l().representative_cycles(bar)
    assert tree.diagram() == filtration_l().diagram()


def test_a_bars_order_counts_up_to_a_unit():
    tree = filtration_l()
    assert tree.representative_cycles(gw.Bar(1, 3, inf, -2)) == tree.representative_cycles(gw.Bar(1, 3, inf, 2))
    for order in (3, 4):
        with pytest.raises(ValueError, match="is not a bar"):
            tree.representative_cycles(gw.Bar(1, 3, inf, order))


def test_one_dimension_does_not_hide_the_primes_of_another():
    tree = tree_on(moore_space(3), 2)
    assert [tree.homology(k) for k in range(2)] == [gw.Module(1), gw.Module(0, [3])]


def test_algorithm_1_takes_as_many_simplices_as_its_limit(monkeypatch):
    tree = tree_on([(0, 1), (1, 2)], [1, 2, 1])
    monkeypatch.setattr(chains, "SMITH_LIMIT", 5)
    assert tree.persistent_homology(0, 0, 0, method="smith") == gw.Module(1, [2])
    monkeypatch.setattr(chains, "SMITH_LIMIT", 4)
    with pytest.raises(ValueError, match="would have 5 simplices"):
        tree.persistent_homology(0, 0, 0, method="smith")


def test_a_composite_can_split_as_late_as_the_search_for_a_cycle(monkeypatch):
    p, q = 2**89 - 1, 2**107 - 1
    tree, real, tried = tree_on([(0, 1)], {(0, 1): p * q}), cycles.lasting_torsion_cycle, []

    def meeting_a_factor(free, k, birth, levels, arithmetic, workers):
        assert arithmetic.prime not in tried
        tried.append(arithmetic.prime)
        if arithmetic.prime == p * q:
            raise SharedFactor(p)
        return real(free, k, birth, levels, arithmetic, workers)

    monkeypatch.setattr(cycles, "lasting_torsion_cycle", meeting_a_factor)
    assert tree.diagram().primes == (p * q,)
    assert tree.representative_cycles(gw.Bar(0, 0, inf, p * q)) == [{(0,): 1, (1,): -1}] * 2
    assert tried == [p * q, p, q]


def test_a_pair_of_simplices_gives_one_cycle_however_many_levels_it_spans():
    pieces = [([(0,), (1,), (2,)], 0, 1), ([(0, 1)], 1, 8), ([(0, 2), (1, 2)], 3, 1), ([(3, 4)], 0, 2)]
    tree = weighted_tree(weigh_pieces(pieces))
    assert tree.representative_cycles(gw.Bar(0, 1, 3, 8)) == [{(0,): 1, (1,): -1}]


def test_a_chain_may_not_repeat_a_vertex():
    with pytest.raises(ValueError, match="repeats a vertex"):
        tree_on([(0, 1)]).boundary({(0, 1, 1): 1})
