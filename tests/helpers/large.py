"""Small inputs share a pass of the engine, and so would never test the ways of large ones."""

from contextlib import contextmanager
from math import inf
from unittest.mock import patch

from gudhi_weighted.filtrations.weighted import WeightedFiltration
from gudhi_weighted.homology import by_stars as choice
from gudhi_weighted.homology import persistent


@contextmanager
def by_stars(is_so=True):
    """Every prime with one level takes its star, or else none does."""
    costs = {"_CYCLES": 0 if is_so else inf, "_LASTING_CYCLES": 0, "_WHOLE_STAR": 0 if is_so else 10**9}
    with as_if_large(), patch.multiple(choice, **costs):
        yield


@contextmanager
def as_if_large(is_so=True):
    if not is_so:
        yield
        return
    with patch.object(WeightedFiltration, "is_small", return_value=False), patch.object(persistent, "_AT_ONCE", 0):
        yield
