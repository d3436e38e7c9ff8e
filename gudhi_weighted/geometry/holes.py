"""The holes among the ordinary points that special ones fill. See "Holes" in docs/algorithm.md.

A *cavity* is a connected set of special points, and its *rim* is their ordinary neighbours. Each cavity's holes come
from a triangulation of its rim alone, whose vertices are the frame and then the rim.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Floats, Int32, Int64, Kernel, Matrix, Table, helper
from .balls import ROUNDING
from .delaunay import (
    Mesh,
    find_conflicts,
    frame_corners,
    has_room,
    is_in_use,
    locate,
    replace_conflicts,
    restart,
    rows_in,
)
from .predicates import Probe, aim, conflicts, shift
from .triangulation import Sites
from .values import Ruler, distance, facet_value, simplex_value

GROUND = 0  # the first row of a mesh is a node like the others, so the nodes are the rows + 1
ORDINARY, _WAITING, _IN_CAVITY, _DONE, _ON_RIM = range(5)  # the states of a site
CAVITY, RIM, _LINKS, BARS, EDGES = range(5)  # the counts
_SLACK = 1 + 1e-6  # on a bound, for rounding
MOST_NOISE = 1e-8  # of a birth


class Jobs(NamedTuple):
    """Sets of special vertices: job j has `vertices[starts[j]:starts[j + 1]]`."""

    starts: Int64
    vertices: Int32


class Question(NamedTuple):
    threshold: float  # a bar counts up to here
    noise: float  # a bar that is no longer may be rounding of the coordinates
    longest_only: bool
    with_edges: bool  # the rims' Delaunay edges, in the plane
    only: int = -1  # a site, to search its cavity alone


class Nodes(NamedTuple):
    """The dual graph of the rim's simplices that lie in the cavity, and its components."""

    depths: Floats  # 0 for a simplex outside the cavity
    parents: Int32  # of the union-find
    absorbers: Int32  # the deepest node of the component that took this one's in
    link_values: Floats
    link_order: Int32
    link_ends: Table


class Found(NamedTuple):
    longest: Floats  # by job
    bars: Matrix  # birth and death
    sources: Table  # a site of the bar's cavity, and its deepest node
    edges: Table
    lengths: Floats


class Workspace(NamedTuple):
    tallies: Int32  # by site: how many of its copies are special
    states: Int32
    cavity: Int32
    rim: Int32  # the site of each vertex of the mesh, after the frame
    rim_ranks: Floats
    mesh: Mesh
    facet_values: Matrix
    ruler: Ruler
    nodes: Nodes
    counts: Int64

    @staticmethod
    def of(sites: Sites, scale: float, capacity: int) -> "Workspace":
        """With room for so many simplices in one rim's triangulation."""
        count, dimension = sites.points.shape
        points = np.empty((capacity, dimension))
        points[: dimension + 1] = sites.points[: dimension + 1]
        links = (dimension + 2) * capacity
        nodes = Nodes(
            np.empty(capacity + 1),
            np.empty(capacity + 1, np.int32),
            np.empty(capacity + 1, np.int32),
            np.empty(links),
            np.empty(links, np.int32),
            np.empty((links, 2), np.int32),
        )
        return Workspace(
            np.zeros(count, np.int32),
            np.zeros(count, np.int32),
            np.empty(count, np.int32),
            np.empty(count, np.int32),
            np.empty(count),
            Mesh.empty(Probe.of(points, scale), capacity),
            np.empty((capacity, dimension + 1)),
            Ruler.of(dimension),
            nodes,
            np.zeros(5, np.int64),
        )


@Kernel
def search(sites: Sites, jobs: Jobs, question: Question, work: Workspace, found: Found) -> bool:
    """Find the bars of each job. Returns False if the room ran out, and the workspace is then spoilt."""
    work.counts[BARS] = 0
    work.counts[EDGES] = 0
    for job in range(len(jobs.starts) - 1):
        first = jobs.starts[job]
        end = jobs.starts[job + 1]
        for entry in range(first, end):
            site = sites.twins[jobs.vertices[entry]]
            work.tallies[site] += 1
            if work.tallies[site] == sites.copies[site]:  # or else an ordinary point lies there
                work.states[site] = _WAITING
        found.longest[job] = 0.0
        for entry in range(first, end):
            site = sites.twins[jobs.vertices[entry]] + 0
            if work.states[site] != _WAITING or (question.only >= 0 and site != question.only):
                continue
            reach = _gather_cavity(sites, site, work)
            if not question.longest_only or 2 * reach * _SLACK > found.longest[job]:
                _gather_rim(sites, work)
                if not (
                    _triangulate_rim(sites, work) and _link_nodes(sites, work) and _has_room(question, work, found)
                ):
                    return False
                _merge_nodes(job, question, work, found)
                if question.with_edges:
                    _list_edges(work, found)
            for place in range(work.counts[CAVITY]):
                work.states[work.cavity[place]] = _DONE
        for entry in range(first, end):
            site = sites.twins[jobs.vertices[entry]]
            work.tallies[site] = 0
            work.states[site] = ORDINARY
    return True


@helper
def _gather_cavity(sites: Sites, seed: int, work: Workspace) -> float:
    """Returns a bound on the distance from any of its sites to an ordinary one. No bar is longer than twice that."""
    work.cavity[0] = seed
    work.states[seed] = _IN_CAVITY
    count = 1
    place = 0
    reach = 0.0
    while place < count:
        site = work.cavity[place]
        place += 1
        nearest = np.inf
        for entry in range(sites.starts[site], sites.starts[site + 1]):
            neighbour = sites.neighbours[entry]
            if work.states[neighbour] == ORDINARY:
                nearest = min(nearest, sites.lengths[entry])
            elif work.states[neighbour] == _WAITING:
                work.states[neighbour] = _IN_CAVITY
                work.cavity[count] = neighbour
                count += 1
        reach = max(reach, nearest)
    work.counts[CAVITY] = count
    return reach


@helper
def _gather_rim(sites: Sites, work: Workspace) -> None:
    """In the order in which the whole cloud was inserted."""
    count = 0
    for place in range(work.counts[CAVITY]):
        site = work.cavity[place]
        for entry in range(sites.starts[site], sites.starts[site + 1]):
            neighbour = sites.neighbours[entry]
            if work.states[neighbour] == ORDINARY:
                work.states[neighbour] = _ON_RIM
                work.rim[count] = neighbour
                work.rim_ranks[count] = sites.ranks[neighbour]
                count += 1
    for place in range(count):
        work.states[work.rim[place]] = ORDINARY
    work.counts[RIM] = count
    _sort(work.rim_ranks, work.rim, work.counts[RIM])


@helper
def _sort(keys: Floats, items: Int32, count: int) -> None:
    """Shell's sort, which needs no room, and is a plain insertion sort for the many small cavities."""
    gap = 1
    while 6 * gap < count:
        gap = 9 * gap // 4 + 2
    while gap:
        for i in range(gap, count):
            key = keys[i]
            item = items[i]
            place = i
            while place >= gap and keys[place - gap] > key:
                keys[place] = keys[place - gap]
                items[place] = items[place - gap]
                place -= gap
            keys[place] = key
            items[place] = item
        gap = (4 * gap - 4) // 9


@helper
def _triangulate_rim(sites: Sites, work: Workspace) -> bool:
    mesh = work.mesh
    corners = mesh.vertices.shape[1]
    if corners + work.counts[RIM] > len(mesh.probe.points):
        return False
    restart(mesh)
    for place in range(work.counts[RIM]):
        vertex = corners + place
        for axis in range(corners - 1):
            mesh.probe.points[vertex, axis] = sites.points[work.rim[place], axis]
        count = find_conflicts(mesh, vertex)
        if not has_room(mesh, count):
            return False
        replace_conflicts(mesh, vertex, count)
    return True


@helper
def _lies_in_cavity(sites: Sites, simplex: int, work: Workspace) -> bool:
    """If a special site is in the simplex's sphere, then so is one that is a neighbour of any given corner."""
    mesh = work.mesh
    corners = mesh.vertices.shape[1]
    if not is_in_use(mesh, simplex) or frame_corners(mesh, simplex):
        return False
    first = 0
    end = len(sites.neighbours)
    for i in range(corners):  # the corner with the fewest neighbours
        site = work.rim[mesh.vertices[simplex, i] - corners]
        if sites.starts[site + 1] - sites.starts[site] < end - first:
            first = sites.starts[site]
            end = sites.starts[site + 1]
    for entry in range(first, end):
        if work.states[sites.neighbours[entry]] == _IN_CAVITY:
            aim(mesh.probe, sites.points, sites.neighbours[entry] + 0)
            if conflicts(mesh.probe, mesh.vertices, simplex):
                return True
    return False


@helper
def _add_link(work: Workspace, first: int, second: int, value: float) -> None:
    link = work.counts[_LINKS]
    work.counts[_LINKS] += 1
    work.nodes.link_values[link] = value
    work.nodes.link_order[link] = link
    work.nodes.link_ends[link, 0] = first
    work.nodes.link_ends[link, 1] = second


@helper
def _link_nodes(sites: Sites, work: Workspace) -> bool:
    """Link the simplices across their facets. All that lies outside the cavity is the ground."""
    mesh = work.mesh
    nodes = work.nodes
    work.counts[_LINKS] = 0
    for node in range(rows_in(mesh) + 1):
        nodes.parents[node] = GROUND
        nodes.depths[node] = np.inf
        if node != GROUND and _lies_in_cavity(sites, node - 1, work):
            nodes.parents[node] = node
        nodes.absorbers[node] = nodes.parents[node]
    for simplex in range(rows_in(mesh)):
        if nodes.parents[simplex + 1] == GROUND:
            continue
        for facet in range(mesh.vertices.shape[1]):
            across = mesh.neighbours[simplex, facet] + 0
            other = nodes.parents[(across >> 2) + 1] + 0
            if other == GROUND or across >> 2 > simplex:
                value = facet_value(mesh, simplex, facet, work.ruler)
                work.facet_values[simplex, facet] = value
                work.facet_values[across >> 2, across & 3] = value
                _add_link(work, simplex + 1, other, value)
        nodes.depths[simplex + 1] = simplex_value(mesh, simplex, work.facet_values, work.ruler)
    return _link_peaks(sites, work)


@helper
def _link_peaks(sites: Sites, work: Workspace) -> bool:
    """Below its value, a peak of the whole cloud is not covered, and nor is the component that holds it."""
    peaks = sites.peaks
    corners = peaks.vertices.shape[1]
    for place in range(work.counts[CAVITY]):
        site = work.cavity[place]
        for entry in range(peaks.incidence.starts[site], peaks.incidence.starts[site + 1]):
            peak = peaks.incidence.entries[entry] // corners
            first = 0
            while work.states[peaks.vertices[peak, first]] != _IN_CAVITY:
                first += 1
            if peaks.vertices[peak, first] != site:  # so that each peak is linked once
                continue
            if work.counts[_LINKS] == len(work.nodes.link_values):
                return False
            aim(work.mesh.probe, sites.points, peaks.anchors[peak] + 0)
            shift(work.mesh.probe, peaks.offsets, peak)
            node = work.nodes.parents[locate(work.mesh) + 1] + 0
            if node != GROUND:
                _add_link(work, node, work.nodes.parents[GROUND] + 0, peaks.values[peak])
    return True


@helper
def _has_room(question: Question, work: Workspace, found: Found) -> bool:
    """For a bar at each simplex, and for the edges of a triangulation in the plane."""
    rows = rows_in(work.mesh)
    if question.with_edges and work.counts[EDGES] + 2 * rows > len(found.lengths):
        return False
    return question.longest_only or work.counts[BARS] + rows <= len(found.bars)


@helper
def _root(parents: Int32, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node] + 0
    return node


@helper
def _merge_nodes(job: int, question: Question, work: Workspace, found: Found) -> None:
    """From the largest value down. Of two components that meet, the shallower is a hole from there to its depth."""
    nodes = work.nodes
    _sort(nodes.link_values, nodes.link_order, work.counts[_LINKS])
    for place in range(work.counts[_LINKS] - 1, -1, -1):
        link = nodes.link_order[place]
        elder = _root(nodes.parents, nodes.link_ends[link, 0] + 0)
        younger = _root(nodes.parents, nodes.link_ends[link, 1] + 0)
        if elder == younger:
            continue
        if nodes.depths[younger] > nodes.depths[elder]:
            elder, younger = younger, elder
        nodes.parents[younger] = elder
        nodes.absorbers[younger] = elder
        birth = nodes.link_values[place]
        death = nodes.depths[younger]
        rounding = min(max(question.noise, ROUNDING * birth), MOST_NOISE * birth)
        if death - birth <= rounding and death <= question.threshold:
            continue
        found.longest[job] = max(found.longest[job], min(death, question.threshold) - birth)
        if not question.longest_only:
            bar = work.counts[BARS]
            work.counts[BARS] += 1
            found.bars[bar, 0] = birth
            found.bars[bar, 1] = death
            found.sources[bar, 0] = work.cavity[0]
            found.sources[bar, 1] = younger


@helper
def _list_edges(work: Workspace, found: Found) -> None:
    """In the plane. Each edge runs upwards in just one of its two triangles."""
    mesh = work.mesh
    for simplex in range(rows_in(mesh)):
        if not is_in_use(mesh, simplex):
            continue
        for i in range(3):
            tail = mesh.vertices[simplex, i] + 0
            head = mesh.vertices[simplex, (i + 1) % 3] + 0
            if 3 <= tail < head:
                edge = work.counts[EDGES]
                work.counts[EDGES] += 1
                found.edges[edge, 0] = work.rim[tail - 3]
                found.edges[edge, 1] = work.rim[head - 3]
                found.lengths[edge] = distance(mesh.probe.points, tail, head)


@Kernel
def locate_cavity(sites: Sites, work: Workspace, simplices: Int32) -> None:
    """For each site of the cavity that was searched last, a simplex of its rim's triangulation that holds it."""
    for place in range(work.counts[CAVITY]):
        aim(work.mesh.probe, sites.points, work.cavity[place] + 0)
        simplices[place] = locate(work.mesh)
