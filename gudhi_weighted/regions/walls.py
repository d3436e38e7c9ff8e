"""The points beside a gap. They stay ordinary, so that the outline of a sample, and of each lumen, is a wall."""

from fractions import Fraction
from math import inf, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import Mask
from ..geometry.triangulation import Triangulation
from ..runtime.compiler import Floats

_GAP_WIDTHS = 4  # the default gap, in median widths of a simplex's sphere
_FLAT = 1e-6  # a simplex of the size 1 with less volume has no reliable sphere in floats


def walls_of(triangulation: Triangulation, gap: float | None) -> Mask:
    """By row of the cloud: whether it is a corner of a simplex whose sphere is wider than the gap."""
    is_wall = np.zeros(len(triangulation.sites.points), bool)
    if gap != inf:
        simplices = triangulation.simplices
        is_inner = triangulation.is_inner
        widths = sphere_widths(triangulation.sites.points[simplices[is_inner]])
        if gap is None:
            gap = _GAP_WIDTHS * float(np.median(widths))
        is_wall[simplices[~is_inner]] = True  # beyond the hull, the gap has no end
        is_wall[simplices[is_inner][widths > gap]] = True
    return is_wall[triangulation.sites.twins[triangulation.vertices]]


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
