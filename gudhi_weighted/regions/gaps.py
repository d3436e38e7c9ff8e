"""The empty spaces of a sample. Points beside one are never special, so its outline and each lumen is a wall."""

from fractions import Fraction
from math import inf, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import Mask
from ..geometry.triangulation import Triangulation
from ..runtime.compiler import Floats
from .shapes import volumes_of

_GAP_WIDTHS = 4  # the default gap, in median widths of a simplex's sphere
_TIE = 1e-9  # of a width: on a lattice some equal the gap, and rounding must not part them
_FLAT = 1e-6  # a simplex of the size 1 with less volume has no reliable sphere in floats


def gaps_of(triangulation: Triangulation, gap: float | None) -> Mask:
    """By simplex: whether its sphere is wider than the gap. Beyond the hull, the gap has no end."""
    is_inner = triangulation.is_inner
    is_gap = ~is_inner
    if gap != inf:
        widths = sphere_widths(triangulation.sites.points[triangulation.simplices[is_inner]])
        if gap is None:
            gap = _GAP_WIDTHS * float(np.median(widths))
        is_gap[is_inner] = widths > gap * (1 + _TIE)
    return is_gap


def walls_of(triangulation: Triangulation, gap: float | None) -> Mask:
    """By site: whether it is a corner of a gap."""
    is_wall = np.zeros(len(triangulation.sites.points), bool)
    if gap != inf:
        is_wall[triangulation.simplices[gaps_of(triangulation, gap)]] = True
    return is_wall


def walled_share(triangulation: Triangulation, is_wall: Mask) -> float:
    """How much of the sample is nothing but wall. An empty lumen is not: its rim has other points beside it."""
    simplices = triangulation.simplices[triangulation.is_inner]
    is_deep = is_wall.copy()
    is_deep[simplices[~is_wall[simplices].all(axis=1)]] = False
    volumes = volumes_of(triangulation.sites.points[simplices], 1 / triangulation.framed.scale)
    return float(volumes[is_deep[simplices].all(axis=1)].sum() / (volumes.sum() or 1))


def sphere_widths(corners: NDArray[np.float64]) -> Floats:
    """The diameters of the circumspheres, for corners by simplex, corner and axis."""
    steps = corners[:, 1:] - corners[:, :1]
    sizes = np.abs(steps).max(axis=(1, 2))
    diameters, volumes = _diameters_times_volumes(steps / sizes[:, None, None])
    is_flat = np.abs(volumes) < _FLAT
    widths = np.linalg.norm(diameters, axis=1) / np.where(is_flat, 1, np.abs(volumes))
    for simplex in np.flatnonzero(is_flat):
        widths[simplex] = _exact_width(corners[simplex], sizes[simplex])
    with np.errstate(over="ignore"):
        return widths * sizes


def _diameters_times_volumes(steps: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """By Cramer's rule: the diameter from the first corner has the product |s|² with each step s from there."""
    squares = (steps * steps).sum(axis=2)
    if steps.shape[1] == 2:
        cofactors = steps[:, ::-1, ::-1] * np.array([[1, -1], [-1, 1]])
    else:
        following, last = [1, 2, 0], [2, 0, 1]
        a, b = steps[:, following], steps[:, last]
        cofactors = a[:, :, following] * b[:, :, last] - a[:, :, last] * b[:, :, following]
    volumes = (steps[:, 0] * cofactors[:, 0]).sum(axis=1)
    return (squares[:, :, None] * cofactors).sum(axis=1), volumes


def _exact_width(corners: NDArray[np.float64], unit: float) -> float:
    exact = np.array([[Fraction(x) for x in corner] for corner in corners.tolist()])
    steps = (exact[1:] - exact[0]) / Fraction(unit)
    (diameter,), (volume,) = _diameters_times_volumes(steps[None])
    square = (diameter * diameter).sum() / (volume * volume)
    return sqrt(min(square, 10**300))
