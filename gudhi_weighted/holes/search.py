"""Asking for holes: the room that a search needs, and what it found."""

from typing import NamedTuple

import numpy as np

from ..engine.cells import indices
from ..geometry.delaunay import SIZE, Guard
from ..geometry.triangulation import Intervals, Triangulation
from ..runtime.compiler import Floats, Int32, Table
from .cavities import SITES
from .kernel import ALL_CAVITIES, Jobs, RimEdges, SearchResults, Workspace, locate_sites, search
from .merging import GROUND, BarBuffer

_LEAST_ROOM = 256  # simplices
_FIRST_ROOM = {2: 8, 3: 30}  # simplices for each special point, by dimension
_EDGES_EACH = 2  # for each simplex that there is room for


class Holes(NamedTuple):
    """The holes that one set of special points fills."""

    bars: Intervals
    sources: Table  # for each bar, a site of its cavity and its deepest node
    edges: Table  # between ordinary sites: with the cloud's own, they hold a least spanning tree of those
    lengths: Floats


class Hole(NamedTuple):
    simplices: Table  # positively oriented, on the sites of its rim
    sites: Int32  # the special ones inside
    holder: int | None  # the place of the smallest hole that holds it, among those that were asked for


class HoleSearch:
    """One thread's search in a triangulation. `threshold` and `noise` are those of `BarBuffer`."""

    def __init__(self, triangulation: Triangulation, threshold: float, noise: float, guard: Guard) -> None:
        self._triangulation = triangulation
        self._threshold = float(threshold)
        self._noise = float(noise)
        self._guard = guard
        self._capacity = 0

    def longest(self, jobs: Jobs) -> Floats:
        """The length of each job's longest bar, or 0."""
        return self._search(jobs, with_bars=False).longest

    def holes(self, special: Int32, with_edges: bool = False) -> Holes:
        _, bars, edges = self._search(_one_job(special), with_edges=with_edges)
        births, deaths = bars.ends[: bars.filled[0]].T.copy()
        sources = bars.sources[: bars.filled[0]].copy()
        count = edges.filled[0]
        return Holes(Intervals(births, deaths), sources, edges.ends[:count].copy(), edges.lengths[:count].copy())

    def shapes(self, special: Int32, sources: Table) -> list[Hole]:
        """The holes behind some bars, from their `sources`."""
        shapes: dict[int, Hole] = {}
        for seed in np.unique(sources[:, 0]).tolist():
            self._search(_one_job(special), only=seed)  # gives the same nodes as before
            bars = np.flatnonzero(sources[:, 0] == seed)
            shapes |= self._shapes_in_cavity(dict(zip(bars.tolist(), sources[bars, 1].tolist(), strict=True)))
        return [shapes[bar] for bar in range(len(sources))]

    def _shapes_in_cavity(self, deepest: dict[int, int]) -> dict[int, Hole]:
        """In the one that was searched last, for each bar with its deepest node."""
        work = self._work
        cavity = work.cavity.sites[: work.cavity.sizes[SITES]]
        holding = np.empty(len(cavity), np.int32)
        locate_sites(self._triangulation.sites.points, cavity, work.probe, work.mesh, holding)
        absorbers = work.nodes.absorbers[: work.mesh.counters[SIZE] + 1]
        bar_at = {node: bar for bar, node in deepest.items()}
        shapes = {}
        for bar, node in deepest.items():
            is_inside = _absorbed_by(node, absorbers)[1:]
            corners = work.cavity.rim[work.mesh.vertices[indices(is_inside)] - self._triangulation.framed.corners]
            outer = absorbers[node]
            while outer != GROUND and outer not in bar_at:
                outer = absorbers[outer]
            shapes[bar] = Hole(corners, np.sort(cavity[is_inside[holding]]), bar_at.get(outer))
        return shapes

    def _search(
        self, jobs: Jobs, *, with_bars: bool = True, with_edges: bool = False, only: int = ALL_CAVITIES
    ) -> SearchResults:
        largest = int(np.diff(jobs.starts).max(initial=0))
        likely = min(_FIRST_ROOM[self._triangulation.dimension] * largest, len(self._triangulation.simplices))
        if likely + _LEAST_ROOM > self._capacity:
            self._make_room(max(likely + _LEAST_ROOM, 2 * self._capacity))
        while True:
            found = self._empty_results(len(jobs.starts) - 1, with_bars, with_edges)
            if search(self._triangulation.sites, jobs, only, self._work, found):
                return found
            self._make_room(2 * self._capacity)

    def _make_room(self, capacity: int) -> None:
        self._guard(capacity)
        self._capacity = capacity
        self._work = Workspace.of(self._triangulation.sites, self._triangulation.framed.scale, capacity)

    def _empty_results(self, jobs: int, with_bars: bool, with_edges: bool) -> SearchResults:
        room = self._capacity if with_bars else 0
        sources = np.empty((room, 2), np.int32)
        bars = BarBuffer(np.empty((room, 2)), sources, np.zeros(1, np.int64), self._threshold, self._noise)
        room = _EDGES_EACH * self._capacity if with_edges else 0
        edges = RimEdges(np.empty((room, 2), np.int32), np.empty(room), np.zeros(1, np.int64))
        return SearchResults(np.zeros(jobs), bars, edges)


def _one_job(special: Int32) -> Jobs:
    return Jobs(np.array([0, len(special)], np.int64), special)


def _absorbed_by(node: int, absorbers: Int32) -> np.ndarray:
    """Which nodes had joined this one's component when it ended. Each round looks twice as far."""
    ancestors = absorbers.copy()
    ancestors[node] = node
    while not np.isin(ancestors, (node, GROUND)).all():
        ancestors = ancestors[ancestors]
    return np.asarray(ancestors == node)
