"""Which points are special for a label: those round which it is over-represented. See docs/regions.md."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import Mask, by_level, indices
from ..geometry.balls import noise_of
from ..geometry.delaunay import Framed
from ..holes.kernel import Jobs
from ..phrases import Phrase
from ..runtime import memory
from ..runtime.compiler import Floats, Int32, Int64, Kernel, Table

_RARE = 0.01  # at most this share of neighbourhoods is special by chance
_MEMBER_BYTES = 24  # while the neighbourhoods are found
_TIED_BYTES = 48
_TIE = 1e-9  # of a distance


class Members(NamedTuple):
    """Point i has the neighbourhood `entries[starts[i] : stops[i]]`, itself included. Its copies share that."""

    starts: Int64
    stops: Int64
    entries: Int32

    @staticmethod
    def of(framed: Framed, size: int) -> "Members":
        """The nearest so many, and all that tie with the last. The points are in the order of their vertices."""
        from scipy.spatial import KDTree

        count = len(framed.rows)
        remedy = Phrase("lower {n_neighbors}, or take fewer points")
        memory.require(_MEMBER_BYTES * count * size, f"{count:,} neighbourhoods of {size:,} points", remedy)
        points = framed.points[framed.corners :] * framed.scale  # or their squares might underflow
        tree = KDTree(points)
        distances, nearest = tree.query(points, size + 1)
        reach = distances[:, size - 1] * (1 + _TIE) + noise_of(points)
        tied = np.flatnonzero(distances[:, size] <= reach)
        starts = size * np.arange(count, dtype=np.int64)
        members = Members(starts, starts + size, nearest[:, :size].astype(np.int32).ravel())
        if not len(tied):
            return members

        _, firsts, places = np.unique(points[tied], axis=0, return_index=True, return_inverse=True)
        centres = tied[firsts]
        sizes = tree.query_ball_point(points[centres], reach[centres], return_length=True)
        memory.require(_TIED_BYTES * int(sizes.sum()), "the neighbourhoods, with all points that tie", remedy)
        balls = tree.query_ball_point(points[centres], reach[centres])
        stops = len(members.entries) + np.cumsum(sizes)
        members.stops[tied] = stops[places.ravel()]
        members.starts[tied] = (stops - sizes)[places.ravel()]
        more = np.fromiter(chain.from_iterable(balls), np.int32, sizes.sum())
        return members._replace(entries=np.concatenate([members.entries, more]))

    def means(self, values: NDArray[Any]) -> Floats:
        """Over each neighbourhood."""
        means = np.empty(len(values))
        _average(self, values.astype(np.float64), means)
        return means


@Kernel
def _average(members: Members, values: Floats, means: Floats) -> None:
    for point in range(len(means)):
        total = 0.0
        for entry in range(members.starts[point], members.stops[point]):
            total += values[members.entries[entry]]
        means[point] = total / (members.stops[point] - members.starts[point])


class Neighbourhoods(NamedTuple):
    """The points are in the order of their vertices."""

    members: Members
    candidates: Int32  # the points that are no wall
    kinds: Int32  # points of one kind have one stratum, and neighbourhoods of one size
    needed: Table  # by kind and code: how many members make a point special
    frame: int  # the vertex of the first point

    @staticmethod
    def of(framed: Framed, size: int, is_wall: Mask, codes: Int32, strata: Int32, tested: Mask) -> "Neighbourhoods":
        """`is_wall`, `codes` and `strata` are by row of the cloud, and `tested` is by code."""
        from scipy.sparse import csr_array

        members = Members.of(framed, size)
        keys = (members.stops - members.starts) << 32 | strata[framed.rows]
        keys, kinds = np.unique(keys, return_inverse=True)
        what = f"the thresholds of {len(tested) - 1:,} labels in {strata.max() + 1:,} strata"
        memory.require(4 * len(keys) * len(tested), what, "merge rare labels, or take fewer strata")
        needed = np.ones((len(keys), len(tested)), np.int32)  # for a label that the stratum lacks

        counts = csr_array((np.ones(len(codes)), (strata, codes)), shape=(strata.max() + 1, len(tested)))
        own_strata = keys & 0xFFFFFFFF
        present = counts[own_strata].tocoo()
        shares = present.data / np.bincount(strata)[own_strata[present.row]]
        needed[present.row, present.col] = least_counts(shares, keys[present.row] >> 32)
        needed[:, ~tested] = -1
        return Neighbourhoods(members, indices(~is_wall[framed.rows]), kinds.astype(np.int32), needed, framed.corners)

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


def least_counts(shares: Floats, sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each share, the least count that so many independent draws rarely reach; but at most all of them."""
    from scipy.special import bdtrc

    too_few = np.zeros_like(sizes)
    enough = sizes.copy()
    while (enough - too_few > 1).any():
        middle = (too_few + enough + 1) // 2
        is_rare = (bdtrc(middle - 1, sizes, shares) <= _RARE) | (middle == enough)
        enough = np.where(is_rare, middle, enough)
        too_few = np.where(is_rare, too_few, middle)
    return enough


@Kernel
def _find_special(neighbourhoods: Neighbourhoods, codes: Int32, tallies: Int64, found: Table) -> int:
    """List pairs of a vertex and a code for as long as there is room, and return how many there are."""
    starts, stops, entries = neighbourhoods.members
    count = 0
    for point in neighbourhoods.candidates:
        kind = neighbourhoods.kinds[point]
        members = entries[starts[point] : stops[point]]
        for member in members:
            code = codes[member]
            tallies[code] += 1
            if tallies[code] == neighbourhoods.needed[kind, code]:
                if count < len(found):
                    found[count, 0] = point + neighbourhoods.frame
                    found[count, 1] = code
                count += 1
        if len(tallies) <= 4 * len(members):  # whichever is the quicker way to clear them
            for code in range(len(tallies)):
                tallies[code] = 0
        else:
            for member in members:
                tallies[codes[member]] = 0
    return count
