"""Complexes that were built or picked because one rare step of the engine decides their answer."""

from itertools import combinations, count
from math import inf

import pytest
from helpers.samples import (
    PROJECTIVE_PLANE,
    assert_cycles_represent,
    assert_follows_definitions,
    buried_plane,
    disc,
    tree_on,
    weigh_pieces,
    weighted_tree,
    wound_discs,
)

import gudhi_weighted as gw
from gudhi_weighted.engine import deaths, echelon, rows

HUGE = 2**107 - 1


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(347, id="a row that is scaled by p changes its level"),
        pytest.param(41, id="one admitted free row calls for another"),
        pytest.param(149, id="an admitted free row loses the columns that cannot lead"),
        pytest.param(152, id="a lead that p divides twice gives two births"),
    ],
)
def test_bars_and_groups_of_wound_discs(seed, either_way):
    assert_follows_definitions(wound_discs(seed), fields=())


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(412, id="the first columns by level are no basis at p"),
        pytest.param(22, id="a lasting cycle depends on the levels of the rows"),
        pytest.param(1550, id="the rows up to the birth take no part in the basis"),
    ],
)
def test_cycles_of_wound_discs(seed, either_way):
    assert_cycles_represent(wound_discs(seed))


def test_a_column_with_a_large_lead_is_not_cleared(either_way):
    assert_follows_definitions(buried_plane(63), fields=())


def test_the_search_for_deaths_keeps_to_the_characteristic(either_way):
    assert_follows_definitions(buried_plane(12, "GF(2)[x]"), "GF(2)[x]")


def test_a_row_that_its_lead_divides_need_not_give_a_summand(either_way):
    """The leads of the echelon are 2 and 2. See "Groups" in docs/algorithm.md."""
    generator, circle = [1, 2, 3], [6, 7, 8]
    tube = [(generator[i - 1], generator[i], circle[i]) for i in range(3)]
    tube += [(generator[i - 1], circle[i - 1], circle[i]) for i in range(3)]
    simplices = weigh_pieces([(PROJECTIVE_PLANE + tube, 0, 2), (list(combinations(circle, 2)), 0, 1)])
    assert weighted_tree(simplices).homology(1) == gw.Module(0, [4])
    assert_follows_definitions(simplices)


def hidden_factor():
    """H_1 is cyclic of order 65537 · HUGE at 0, and of order 65537 at 1. Only a coefficient shows that factor.

    Discs make each of nine loops four times the one before. A last disc kills the first plus the last: 1 + 4^8.
    """
    loops = [[0, 2 * i + 1, 2 * i + 2] for i in range(9)]
    pieces = [(disc(loops[i] * 4 + [0, *loops[i + 1][:0:-1]], 100 * (i + 1)), 0, 1) for i in range(8)]
    pieces += [([loops[0]], 0, 65537 * HUGE), (disc(loops[8] + loops[0], 900), 1, 1)]
    return weighted_tree(weigh_pieces(pieces))


def test_a_coefficient_within_machine_integers_splits_a_composite(either_way):
    bars = {bar for bar in hidden_factor().diagram().bars if bar.order}
    assert bars == {gw.Bar(1, 0, 1, HUGE), gw.Bar(1, 0, inf, 65537)}
    assert hidden_factor().homology(1) == hidden_factor().persistent_homology(1, 0, 1) == gw.Module(0, [65537])


@pytest.mark.parametrize("seed", [*range(10), 22, 34, 41, 347])
def test_a_reduction_can_stop_after_any_step_and_needs_no_spare_room(seed, either_way, monkeypatch):
    def results():
        tree = weighted_tree(wound_discs(seed))
        return tree.diagram(), tree.homology(1), tree.persistent_homology(1, 2, 3)

    def with_least_room(store, width, arithmetic):
        copies = (store.copy(arithmetic, more, 2 * width) for more in count())
        return next(copy for copy in copies if rows.has_room(copy, width))

    def in_steps(step, *others):
        return rows.in_slices(lambda store, _: step(store, 0), *others)

    expected = results()
    monkeypatch.setattr(rows.Rows, "with_room", with_least_room)
    monkeypatch.setattr(deaths, "in_slices", in_steps)
    monkeypatch.setattr(echelon, "in_slices", in_steps)
    assert results() == expected


def test_levels_beyond_16_bits(either_way):
    weights = [1, 2**65537, 1, 2**3, 1, 2**65535]
    tree = tree_on([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5)], gw.lcm_weighting(weights))
    assert tree.homology(0) == gw.Module(1, [2**3, 2**65535])
