"""The direct methods against the full complex."""

import pytest
from clouds import assert_stands_for_the_full_complex, random_cech, random_rips

from gudhi_weighted.builders import mosaics
from gudhi_weighted.geometry.edges import Edges


@pytest.mark.parametrize("seed", range(60))
def test_cech(seed, either_way, monkeypatch):
    if seed % 2:  # in four dimensions, so few points would take the full complex
        monkeypatch.setattr(mosaics.CechStandIns, "_full_is_below", lambda *_: False)
    assert_stands_for_the_full_complex(*random_cech(seed))


@pytest.mark.parametrize("seed", range(60))
def test_rips(seed, either_way, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(Edges, "is_dense", False)
    assert_stands_for_the_full_complex(*random_rips(seed))
