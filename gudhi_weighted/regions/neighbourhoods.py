"""Which points are special for a label: those round which it is over-represented. See docs/regions.md.

Those beside a gap stay ordinary, so that the outline of a sample, and of each lumen, is a wall.
"""

from fractions import Fraction
from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import Mask, by_level, indices
from ..geometry.delaunay import Framed
from ..geometry.triangulation import Triangulation
from ..holes.kernel import Jobs
from ..phrases import Phrase
from ..runtime import memory
from ..runtime.compiler import Floats, Int32, Int64, Kernel, Table

_RARE = 0.01  # at most this share of neighbourhoods is special by chance
_MEMBER_BYTES = 20  # while the neighbourhoods are found
_GAP_WIDTHS = 4  # the default gap, in median widths of a simplex's sphere
_FLAT = 1e-6  # a simplex of the size 1 with less volume has no reliable sphere in floats


class Neighbourhoods(NamedTuple):
    """The points are in the order of their vertices."""

    members: Table  # of each point's neighbourhood, itself included
    candidates: Int32  # the points that are no wall
    strata: Int32
    needed: Table  # by stratum and code: how many members make a point special
    frame: int  # the vertex of the first point

    @staticmethod
    def of(framed: Framed, size: int, is_wall: Mask, codes: Int32, strata: Int32, tested: Mask) -> "Neighbourhoods":
        """`is_wall`, `codes` and `strata` are by row of the cloud, and `tested` is by code."""
        counts = np.zeros((strata.max() + 1, len(tested)))
        np.add.at(counts, (strata, codes), 1)
        shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        needed = least_counts(shares, size)
        needed[:, ~tested] = size + 1
        candidates = indices(~is_wall[framed.rows])
        return Neighbourhoods(_nearest(framed, size), candidates, strata[framed.rows], needed, framed.corners)

    def jobs(self, codes: Int32) -> Jobs:
        """For each code, the vertices that are special for it."""
        code_count = self.needed.shape[1]
        found = np.empty((len(codes), 2), np.int32)
        tallies = np.zeros(code_count, np.int64)
        count = _find_special(self, codes, tallies, found)
        if count > len(found):  # a point may be special for several labels
            found = np.empty((count, 2), np.int32)
            _find_special(self, codes, tallies, found)
        vertices, own_codes = found[:count].T
        starts = np.zeros(code_count + 1, np.int64)
        np.cumsum(np.bincount(own_codes, minlength=code_count), out=starts[1:])
        return Jobs(starts, vertices[by_level(own_codes)])


def least_counts(shares: np.ndarray, size: int) -> Table:
    """For each share, the least count that so many independent draws rarely reach; but at most all of them."""
    from scipy.special import bdtrc

    distinct, places = np.unique(shares, return_inverse=True)
    needed = np.full(len(distinct), size, np.int32)
    for count in range(size - 1, 0, -1):
        reaching = bdtrc(count - 1, size, distinct)
        needed[reaching <= _RARE] = count
    return needed[places].reshape(shares.shape)


def _nearest(framed: Framed, size: int) -> Table:
    from scipy.spatial import KDTree

    count = len(framed.rows)
    remedy = Phrase("lower {n_neighbors}, or take fewer points")
    memory.require(_MEMBER_BYTES * count * size, f"{count:,} neighbourhoods of {size:,} points", remedy)
    points = framed.points[framed.corners :] * framed.scale  # or their squares might underflow
    _, members = KDTree(points).query(points, size)
    members = members.reshape(count, size).astype(np.int32)
    # Among many equal points, the tree may leave out the point itself.
    selves = np.arange(count, dtype=np.int32)
    is_left_out = (members != selves[:, None]).all(axis=1)
    members[is_left_out, -1] = selves[is_left_out]
    return members


@Kernel
def _find_special(neighbourhoods: Neighbourhoods, codes: Int32, tallies: Int64, found: Table) -> int:
    """List pairs of a vertex and a code for as long as there is room, and return how many there are."""
    members = neighbourhoods.members
    count = 0
    for point in neighbourhoods.candidates:
        stratum = neighbourhoods.strata[point]
        for i in range(members.shape[1]):
            code = codes[members[point, i]]
            tallies[code] += 1
            if tallies[code] == neighbourhoods.needed[stratum, code]:
                if count < len(found):
                    found[count, 0] = point + neighbourhoods.frame
                    found[count, 1] = code
                count += 1
        if len(tallies) <= 4 * members.shape[1]:  # whichever is the quicker way to clear them
            for code in range(len(tallies)):
                tallies[code] = 0
        else:
            for i in range(members.shape[1]):
                tallies[codes[members[point, i]]] = 0
    return count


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
