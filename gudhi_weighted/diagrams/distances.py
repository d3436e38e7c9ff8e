"""Distances between the finite bars of two arrays. They are Hera's: gudhi.bottleneck_distance is sometimes wrong."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import gudhi.hera
import numpy as np
from numpy.typing import NDArray

Intervals = NDArray[np.float64]

_WASSERSTEIN_ERROR = 0.01

# Hera's tolerances are absolute, so the bars are scaled until their largest value has this many bits.
_SCALED_BITS = 16
# As shares of the largest value: the least distance that Hera still resolves, and a bound on its error below that.
_RESOLVED = 2.0**-20
_BLUR = 2.0**-40


def without(bars: Intervals, others: Intervals) -> Intervals:
    """The difference of multisets, in the order of `bars`."""
    left = Counter(map(tuple, bars.tolist())) - Counter(map(tuple, others.tolist()))
    return np.array(list(left.elements()), np.float64).reshape(-1, 2)


def finite(bars: Intervals) -> Intervals:
    return bars[np.isfinite(bars).all(axis=1)]


def shifts_of_infinite(a: Intervals, b: Intervals) -> NDArray[np.float64]:
    """How far each infinite bar moves in the best matching, which is that in their order. It is ∞ if there is none."""
    a, b = (bars[~np.isfinite(bars).all(axis=1)] for bars in (a, b))
    if len(a) != len(b):
        return np.array([np.inf])
    a, b = (bars[np.lexsort(bars.T)] for bars in (a, b))
    return np.asarray(np.abs(np.subtract(a, b, out=np.zeros_like(a), where=a != b)).max(axis=1))


def bottleneck(a: Intervals, b: Intervals) -> float:
    exact = partial(gudhi.hera.bottleneck_distance, delta=0)
    return _distance(a, b, exact, total=np.max)


def wasserstein(a: Intervals, b: Intervals) -> float:
    of_order_1 = partial(gudhi.hera.wasserstein_distance, order=1, internal_p=np.inf, delta=_WASSERSTEIN_ERROR)
    return _distance(a, b, of_order_1, total=np.sum)


def _distance(a: Intervals, b: Intervals, hera: Callable[..., float], total: Callable[..., float]) -> float:
    """`total` makes the cost of a matching from the costs of its pairs."""
    a = _off_diagonal(finite(a))
    b = _off_diagonal(finite(b))
    if np.array_equal(a, b):
        return 0.0
    both = np.concatenate([a, b])
    if not len(a) or not len(b):
        births, deaths = both.T
        to_the_diagonal = deaths / 2 - births / 2  # halved first, against overflow
        return float(total(to_the_diagonal))

    # A distance that is tiny beside the values comes out blurred. Then shrink the values, and try again.
    while True:
        largest = np.abs(both).max()
        distance = _at_heras_scale(hera, both[: len(a)], both[len(a) :], largest)
        if distance >= _RESOLVED * largest:
            return distance
        at_most = distance + _BLUR * largest
        both = _closed_up(both, gap=4 * at_most)
        has_shrunk = np.abs(both).max() <= largest / 2
        if not has_shrunk:
            return distance


def _at_heras_scale(hera: Callable[..., float], a: Intervals, b: Intervals, largest: float) -> float:
    """Scaling by a power of 2 rounds nothing, but a tiny bar may vanish."""
    _, bits = np.frexp(largest)
    shift = _SCALED_BITS - int(bits)
    distance = hera(_off_diagonal(np.ldexp(a, shift)), _off_diagonal(np.ldexp(b, shift)))
    return float(np.ldexp(distance, -shift))


def _off_diagonal(bars: Intervals) -> Intervals:
    """Hera takes no others."""
    return bars[bars[:, 0] < bars[:, 1]]


def _closed_up(bars: Intervals, gap: float) -> Intervals:
    """The bars with each wider gap between their ends narrowed to `gap`. No matching that costs less crosses one."""
    values, places = np.unique(bars, return_inverse=True)
    gaps = np.diff(values / 2) * 2  # halved first, against overflow
    narrowed = np.minimum(gaps, gap)
    new_values = np.concatenate([[0], np.cumsum(narrowed)])
    return new_values[places].reshape(bars.shape)
