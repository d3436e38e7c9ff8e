"""Distances between the finite bars of two arrays. They are Hera's: gudhi.bottleneck_distance is sometimes wrong."""

from collections import Counter
from collections.abc import Callable

import gudhi.hera
import numpy as np
from numpy.typing import NDArray

Intervals = NDArray[np.float64]

_WASSERSTEIN_ERROR = 0.01
_RESOLVED = 2.0**-20  # of the largest value: Hera's tolerances are absolute, and blur a smaller distance


def without(bars: Intervals, others: Intervals) -> Intervals:
    """The difference of multisets, longest first."""
    left = Counter(map(tuple, bars.tolist())) - Counter(map(tuple, others.tolist()))
    return np.array(list(left.elements()), np.float64).reshape(-1, 2)


def bottleneck(a: Intervals, b: Intervals) -> float:
    return _distance(lambda a, b: gudhi.hera.bottleneck_distance(a, b, 0), np.max, a, b)


def wasserstein(a: Intervals, b: Intervals) -> float:
    options = {"order": 1, "internal_p": np.inf, "delta": _WASSERSTEIN_ERROR}
    return _distance(lambda a, b: gudhi.hera.wasserstein_distance(a, b, **options), np.sum, a, b)


def _distance(hera: Callable[..., float], total: Callable[..., float], *sides: Intervals) -> float:
    a, b = (bars[np.isfinite(bars).all(axis=1) & (bars[:, 0] < bars[:, 1])] for bars in sides)
    if np.array_equal(a, b):
        return 0.0
    both = np.concatenate([a, b])
    if not len(a) or not len(b):
        return float(total(both[:, 1] / 2 - both[:, 0] / 2))
    while True:
        largest = np.abs(both).max()
        exponent = int(np.frexp(largest)[1]) - 16
        scaled = np.ldexp(both, -exponent)
        sides = tuple(bars[bars[:, 0] < bars[:, 1]] for bars in np.split(scaled, [len(a)]))  # Hera takes no others
        distance = float(np.ldexp(hera(*sides), exponent))
        if distance >= _RESOLVED * largest:
            return distance
        both = _closed_up(both, 4 * (distance + 2.0**-40 * largest))
        if np.abs(both).max() > largest / 2:
            return distance


def _closed_up(bars: Intervals, gap: float) -> Intervals:
    """The bars with each wider gap between their ends narrowed to `gap`. No matching that costs less crosses one."""
    values, places = np.unique(bars, return_inverse=True)
    steps = np.minimum(np.diff(values / 2) * 2, gap)
    return np.concatenate([[0], np.cumsum(steps)])[places].reshape(bars.shape)
