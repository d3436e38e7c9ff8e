"""Remnants and their cycles against the definition."""

import pytest
from helpers.remnants import assert_remnants_follow_definitions
from helpers.samples import (
    RINGS,
    at_extreme_values,
    buried_plane,
    crowded_plane,
    disc,
    huge_weights,
    random_complex,
    weigh_pieces,
    wound_discs,
)

from gudhi_weighted.engine import distances, remnants, rows


@pytest.fixture(params=["by steps where they serve", "by distances"])
def every_way(request, either_way, monkeypatch):
    if request.param == "by distances":
        monkeypatch.setattr(remnants, "_by_steps", lambda *_: None)


@pytest.mark.parametrize("seed", range(40))
def test_integers_with_ties_zeros_and_negative_weights(seed, every_way):
    assert_remnants_follow_definitions(random_complex(seed))


@pytest.mark.parametrize("ring", [ring for ring in RINGS if ring != "ZZ"])
@pytest.mark.parametrize("seed", range(5))
def test_other_rings(ring, seed, every_way):
    assert_remnants_follow_definitions(random_complex(seed, ring), ring)


@pytest.mark.parametrize("make", [crowded_plane, wound_discs, buried_plane])
@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_torsion_of_the_datas_own(make, seed, every_way):
    assert_remnants_follow_definitions(make(seed))


@pytest.mark.parametrize("ring", ["ZZ_I", "GF(2)[x]", "GF(3)[x]"])
def test_a_plane_over_other_rings(ring, compiled):
    assert_remnants_follow_definitions(buried_plane(0, ring), ring)


@pytest.mark.parametrize("seed", range(10))
def test_many_levels(seed, every_way):
    assert_remnants_follow_definitions(random_complex(seed, factors=[2, 4, 2**7, 2**30], zeros=False))


@pytest.mark.parametrize("seed", range(8))
def test_huge_weights_and_extreme_values(seed, every_way):
    assert_remnants_follow_definitions(huge_weights(seed))
    assert_remnants_follow_definitions(at_extreme_values(random_complex(seed), seed))


FIRST_LOOP, SECOND_LOOP = [(0, 1), (1, 2), (0, 2)], [(0, 3), (3, 4), (0, 4)]


def test_torsion_that_only_the_light_cells_have(every_way):
    """A heavy triangle fills the loop, and then a light disc that winds round it twice."""
    pieces = [(FIRST_LOOP, 0, 1), ([(0, 1, 2)], 1, 4), (disc([0, 1, 2] * 2, 100), 2, 1)]
    assert_remnants_follow_definitions(weigh_pieces(pieces))


def test_a_boundary_whose_heavy_cells_all_stand_twice(every_way):
    pieces = [(SECOND_LOOP, 0, 2), (FIRST_LOOP, 1, 1), (disc([0, 3, 4] * 2 + [0, 1, 2], 100), 2, 2)]
    assert_remnants_follow_definitions(weigh_pieces(pieces))


def test_a_row_that_is_scaled_after_its_first_fall(every_way):
    assert_remnants_follow_definitions(wound_discs(41))


@pytest.mark.parametrize("weights", [(1, 1), (1, 4), (4, 1)])
def test_a_row_that_must_be_scaled_by_the_prime(weights, every_way):
    """Its entry 3 meets the lead 2 of a later row."""
    twisted = disc([0, 3, 4] * 2 + [0, 1, 2] * 3, 100)
    pieces = [(FIRST_LOOP, 0, 1), (SECOND_LOOP, 1, 1), (twisted, 2, weights[0]), ([(0, 1, 2)], 3, weights[1])]
    assert_remnants_follow_definitions(weigh_pieces(pieces))


@pytest.mark.parametrize("seed", range(4))
def test_the_search_for_distances_can_pause_after_any_step(seed, monkeypatch):
    def in_steps(step, *others):
        return rows.in_slices(lambda store, _: step(store, 0), *others)

    monkeypatch.setattr(distances, "in_slices", in_steps)
    monkeypatch.setattr(remnants, "_by_steps", lambda *_: None)
    assert_remnants_follow_definitions(crowded_plane(seed))
