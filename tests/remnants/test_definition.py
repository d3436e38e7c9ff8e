"""Remnants and their cycles against the definition."""

import pytest
from helpers.remnants import assert_remnants_follow_definitions
from helpers.samples import (
    RINGS,
    at_extreme_values,
    buried_plane,
    crowded_plane,
    huge_weights,
    random_complex,
    wound_discs,
)

from gudhi_weighted.engine import remnants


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
