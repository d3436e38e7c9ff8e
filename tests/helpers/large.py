"""Small inputs share a pass of the engine, and so would never test the ways of large ones."""

from contextlib import contextmanager
from unittest.mock import patch

from gudhi_weighted.filtrations.weighted import WeightedFiltration
from gudhi_weighted.homology import persistent


@contextmanager
def as_if_large(is_so=True):
    if not is_so:
        yield
        return
    with patch.object(WeightedFiltration, "is_small", return_value=False), patch.object(persistent, "_AT_ONCE", 0):
        yield
