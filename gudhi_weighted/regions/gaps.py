"""The empty spaces of a sample. Points beside one are never special, so its outline and each lumen is a wall."""

from fractions import Fraction
from math import frexp, inf, ldexp, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import Mask, positions
from ..geometry.delaunay import Framed, Inserter
from ..holes.cached_triangulation import CachedTriangulation, guard
from ..runtime.compiler import Floats, Int32, Matrix, Table
from ..runtime.workers import Workers
from .shapes import volumes_of

_GAP_WIDTHS = 4  # the default gap, in median widths of a simplex's sphere
_EXTENT = 0.999  # just below a power of two, so that rounding does not decide the size of the frame
_SHEAR = 1e-7 * np.sqrt([[0, 2, 3], [0, 0, 5], [0, 0, 0]])  # far above rounding, and in no simple ratio
_TIE = 1e-5  # of a width: on a lattice some equal the gap, and the shear must not part them
_FLAT = 1e-6  # a simplex of the size 1 with less volume has no reliable sphere in floats


class Spaces(NamedTuple):
    """A sample's Delaunay simplices, and which of them are gaps. Neither the rows' order nor the unit changes them.

    A *site* is a vertex, which stands for all copies of a point.
    """

    framed: Framed  # in the sample's own coordinates
    site_of_row: Int32
    simplices: Table  # with those at the frame
    is_gap: Mask  # whether the sphere is wider than the gap. Beyond the hull, the gap has no end
    has_walls: bool

    @staticmethod
    def of(points: Matrix, gap: float | None, workers: Workers) -> "Spaces | None":
        """None if the points are flat. They have two or three coordinates, which all vary.

        A copy of one fixed size is triangulated, so that the frame cuts off the same slivers in any unit. It is
        slightly sheared, so that spheres which tie, as on a lattice, always part in the same way.
        """
        origin = np.median(points, axis=0)
        unit = np.ptp(points, axis=0).max() / _EXTENT
        copy = _sheared((points - origin) / unit)
        cached = CachedTriangulation(copy, inf, noise=0)
        cached.expect(1)
        framed = cached.framed
        inserter = Inserter(framed, guard, workers)
        inserter.insert(framed.insertion_order())
        simplices = inserter.mesh.vertices[inserter.mesh.simplices()]
        is_gap = simplices.min(axis=1) < framed.corners
        if is_gap.all():
            return None
        if gap != inf:
            widths = sphere_widths(framed.points[simplices[~is_gap]])
            widest = _GAP_WIDTHS * float(np.median(widths)) if gap is None else gap / unit
            is_gap[~is_gap] = widths > widest * (1 + _TIE)

        places = np.vstack([origin + unit * framed.points[: framed.corners], points[framed.rows]])
        vertices = positions(framed.rows, len(points)) + np.int32(framed.corners)
        scale = ldexp(1.0, -frexp(unit)[1])
        return Spaces(Framed(places, framed.rows, scale), inserter.twins[vertices], simplices, is_gap, gap != inf)

    def walls(self) -> Mask:
        """By site: whether it is a corner of a gap."""
        is_wall = np.zeros(len(self.framed.points), bool)
        is_wall[self.simplices[self.is_gap]] = self.has_walls
        return is_wall

    def walled_share(self) -> float:
        """How much of the sample is nothing but wall. An empty lumen is not: its rim has other points beside it."""
        simplices = self.simplices[self.simplices.min(axis=1) >= self.framed.corners]
        is_deep = self.walls()
        is_deep[simplices[~is_deep[simplices].all(axis=1)]] = False
        volumes = volumes_of(self.framed.points[simplices], 1 / self.framed.scale)
        return float(volumes[is_deep[simplices].all(axis=1)].sum() / (volumes.sum() or 1))


def _sheared(points: Matrix) -> Matrix:
    """Without a product of matrices, which may round two equal rows differently."""
    count = points.shape[1]
    return np.asarray(points + sum(points[:, [axis]] * _SHEAR[axis, :count] for axis in range(count)))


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
