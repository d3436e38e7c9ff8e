"""Asking for holes: the room that a search needs, and what it found."""

from typing import NamedTuple

import numpy as np

from ..engine.cells import indices
from ..runtime.compiler import Floats, Int32, Table
from .delaunay import Guard, rows_in
from .holes import BARS, CAVITY, EDGES, GROUND, Found, Jobs, Question, Workspace, locate_cavity, search
from .triangulation import Intervals, Triangulation

_LEAST_ROOM = 256  # simplices
_FIRST_ROOM = {2: 8, 3: 30}  # simplices for each special point, by dimension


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
    """One thread's search in a triangulation. `threshold` and `noise` are those of `Question`."""

    def __init__(self, triangulation: Triangulation, threshold: float, noise: float, guard: Guard) -> None:
        self._triangulation = triangulation
        self._question = Question(float(threshold), float(noise), longest_only=False, with_edges=False)
        self._guard = guard
        self._capacity = 0
        self._make_room(_LEAST_ROOM)

    def longest(self, jobs: Jobs) -> Floats:
        """The length of each job's longest bar, or 0."""
        return self._search(jobs, self._question._replace(longest_only=True)).longest

    def holes(self, special: Int32, with_edges: bool = False) -> Holes:
        found = self._search(_one_job(special), self._question._replace(with_edges=with_edges))
        bars = self._work.counts[BARS]
        edges = self._work.counts[EDGES]
        births, deaths = found.bars[:bars].T.copy()
        sources = found.sources[:bars].copy()
        return Holes(Intervals(births, deaths), sources, found.edges[:edges].copy(), found.lengths[:edges].copy())

    def shapes(self, special: Int32, sources: Table) -> list[Hole]:
        """The holes behind some bars, from their `sources`."""
        shapes: dict[int, Hole] = {}
        for seed in np.unique(sources[:, 0]).tolist():
            self._search(_one_job(special), self._question._replace(only=seed))  # gives the same nodes as before
            bars = np.flatnonzero(sources[:, 0] == seed)
            shapes |= self._shapes_in_cavity(dict(zip(bars.tolist(), sources[bars, 1].tolist(), strict=True)))
        return [shapes[bar] for bar in range(len(sources))]

    def _shapes_in_cavity(self, deepest: dict[int, int]) -> dict[int, Hole]:
        """In the one that was searched last, for each bar with its deepest node."""
        work = self._work
        cavity = work.cavity[: work.counts[CAVITY]]
        holding = np.empty(len(cavity), np.int32)
        locate_cavity(self._triangulation.sites, work, holding)
        absorbers = work.nodes.absorbers[: rows_in(work.mesh) + 1]
        bar_at = {node: bar for bar, node in deepest.items()}
        shapes = {}
        for bar, node in deepest.items():
            is_inside = _absorbed_by(node, absorbers)[1:]
            corners = work.rim[work.mesh.vertices[indices(is_inside)] - self._triangulation.framed.corners]
            outer = absorbers[node]
            while outer != GROUND and outer not in bar_at:
                outer = absorbers[outer]
            shapes[bar] = Hole(corners, np.sort(cavity[is_inside[holding]]), bar_at.get(outer))
        return shapes

    def _search(self, jobs: Jobs, question: Question) -> Found:
        largest = int(np.diff(jobs.starts).max(initial=0))
        capacity = _FIRST_ROOM[self._triangulation.dimension] * largest
        if capacity > self._capacity:
            self._make_room(min(capacity, len(self._triangulation.simplices) + _LEAST_ROOM))
        while True:
            found = self._empty_results(len(jobs.starts) - 1, question)
            if search(self._triangulation.sites, jobs, question, self._work, found):
                return found
            self._make_room(2 * self._capacity)

    def _make_room(self, capacity: int) -> None:
        if capacity > self._capacity:
            self._guard(capacity)
            self._capacity = capacity
            self._work = Workspace.of(self._triangulation.sites, self._triangulation.framed.scale, capacity)

    def _empty_results(self, jobs: int, question: Question) -> Found:
        bars = 0 if question.longest_only else self._capacity
        edges = 3 * self._capacity if question.with_edges else 0
        tables = np.empty((bars, 2), np.int32), np.empty((edges, 2), np.int32)
        return Found(np.empty(jobs), np.empty((bars, 2)), *tables, np.empty(edges))


def _one_job(special: Int32) -> Jobs:
    return Jobs(np.array([0, len(special)], np.int64), special)


def _absorbed_by(node: int, absorbers: Int32) -> np.ndarray:
    """Which nodes had joined this one's component when it ended. Each round looks twice as far."""
    ancestors = absorbers.copy()
    ancestors[node] = node
    while not np.isin(ancestors, (node, GROUND)).all():
        ancestors = ancestors[ancestors]
    return np.asarray(ancestors == node)
