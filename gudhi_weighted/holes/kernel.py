"""The holes among the ordinary points that special ones fill. See "Holes" in docs/algorithm.md.

Each cavity's holes come from a triangulation of its rim alone, whose vertices are the frame and then the rim.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.balls import Ruler, distance, facet_value, simplex_value
from ..geometry.delaunay import FREE, SIZE, Mesh, find_conflicts, locate, replace_conflicts, restart
from ..geometry.predicates import Probe, aim, conflicts, shift
from ..geometry.triangulation import Adjacency, Peaks, Sites
from ..runtime.compiler import Floats, Int32, Int64, Kernel, Matrix, Table, helper
from .cavities import DONE, IN_CAVITY, ORDINARY, RIM, SITES, WAITING, Cavity, gather, gather_rim
from .merging import GROUND, BarBuffer, Links, Nodes, add_link, merge

ALL_CAVITIES = -1
_SLACK = 1 + 1e-6  # on a bound, for rounding


class Jobs(NamedTuple):
    """Sets of special vertices: job j has `vertices[starts[j]:starts[j + 1]]`."""

    starts: Int64
    vertices: Int32


class RimEdges(NamedTuple):
    """Room for the Delaunay edges of the rims in the plane, or none if they are not wanted."""

    ends: Table
    lengths: Floats
    filled: Int64  # one number


class SearchResults(NamedTuple):
    longest: Floats  # by job
    bars: BarBuffer
    edges: RimEdges


class Workspace(NamedTuple):
    tallies: Int32  # by site: how many of its copies are special
    cavity: Cavity
    probe: Probe  # with the points of the frame and the rim
    mesh: Mesh
    facet_values: Matrix
    ruler: Ruler
    nodes: Nodes
    links: Links

    @staticmethod
    def of(sites: Sites, scale: float, capacity: int) -> "Workspace":
        """With room for so many simplices in one rim's triangulation."""
        count, dimension = sites.points.shape
        corners = dimension + 1
        points = np.empty((capacity, dimension))
        points[:corners] = sites.points[:corners]
        return Workspace(
            np.zeros(count, np.int32),
            Cavity.empty(count),
            Probe.of(points, scale),
            Mesh.empty(corners, capacity),
            np.empty((capacity, corners)),
            Ruler.of(dimension),
            Nodes.empty(capacity + 1),
            Links.empty((corners + 1) * capacity),
        )


@Kernel
def search(sites: Sites, jobs: Jobs, only: int, work: Workspace, found: SearchResults) -> bool:
    """Find the bars of each job, or of its one cavity with the site `only`.

    Returns False if the room ran out, and the workspace is then spoilt.
    """
    points, twins, copies, ranks, adjacency, peaks = sites
    tallies, cavity, probe, mesh, facet_values, ruler, nodes, links = work
    longest, bars, edges = found
    for job in range(len(longest)):
        for entry in range(jobs.starts[job], jobs.starts[job + 1]):
            site = twins[jobs.vertices[entry]]
            tallies[site] += 1
            if tallies[site] == copies[site]:  # or else an ordinary point lies there
                cavity.states[site] = WAITING

        for entry in range(jobs.starts[job], jobs.starts[job + 1]):
            seed = twins[jobs.vertices[entry]] + 0
            if cavity.states[seed] != WAITING or only not in (ALL_CAVITIES, seed):
                continue
            reach = gather(cavity, adjacency, seed)
            if len(bars.ends) or 2 * reach * _SLACK > longest[job]:  # no bar is longer than twice the reach
                gather_rim(cavity, adjacency, ranks)
                if not _triangulate_rim(cavity.rim, cavity.sizes[RIM], points, probe, mesh):
                    return False
                _mark_inside(cavity.states, cavity.rim, points, adjacency, probe, mesh, nodes)
                _link_facets(probe.points, mesh, facet_values, ruler, nodes, links)
                if not _link_peaks(cavity, points, peaks, probe, mesh, nodes.parents, links):
                    return False
                if len(bars.ends) and bars.filled[0] + mesh.counters[SIZE] > len(bars.ends):
                    return False
                longest[job] = max(longest[job], merge(nodes, links, seed, bars))
                if len(edges.ends) and not _list_edges(cavity.rim, probe.points, mesh, edges):
                    return False
            for place in range(cavity.sizes[SITES]):
                cavity.states[cavity.sites[place]] = DONE

        for entry in range(jobs.starts[job], jobs.starts[job + 1]):
            site = twins[jobs.vertices[entry]]
            tallies[site] = 0
            cavity.states[site] = ORDINARY
    return True


@helper
def _triangulate_rim(rim: Int32, size: int, points: Matrix, probe: Probe, mesh: Mesh) -> bool:
    corners = mesh.vertices.shape[1]
    if corners + size > len(probe.points):
        return False
    restart(mesh)
    for place in range(size):
        vertex = corners + place
        for axis in range(corners - 1):
            probe.points[vertex, axis] = points[rim[place], axis]
        if not replace_conflicts(mesh, vertex, find_conflicts(mesh, probe, vertex)):
            return False
    return True


@helper
def _mark_inside(
    states: Int32, rim: Int32, points: Matrix, adjacency: Adjacency, probe: Probe, mesh: Mesh, nodes: Nodes
) -> None:
    """Give a node of its own to each simplex whose sphere holds a site of the cavity. The others are the ground."""
    corners = mesh.vertices.shape[1]
    starts = adjacency.starts
    nodes.parents[GROUND] = nodes.absorbers[GROUND] = GROUND
    nodes.depths[GROUND] = np.inf
    for simplex in range(mesh.counters[SIZE]):
        node = simplex + 1
        nodes.parents[node] = nodes.absorbers[node] = GROUND
        if mesh.marks[simplex] == FREE:
            continue
        # If the sphere holds any, it holds a neighbour of each corner. So take the corner with the fewest.
        first = 0
        end = len(adjacency.neighbours)
        for i in range(corners):
            vertex = mesh.vertices[simplex, i]
            if vertex < corners:  # a corner of the frame
                end = first
                break
            site = rim[vertex - corners]
            if starts[site + 1] - starts[site] < end - first:
                first = starts[site]
                end = starts[site + 1]
        for entry in range(first, end):
            if states[adjacency.neighbours[entry]] == IN_CAVITY:
                aim(probe.query, points, adjacency.neighbours[entry] + 0)
                if conflicts(probe, mesh.vertices, simplex):
                    nodes.parents[node] = nodes.absorbers[node] = node
                    break


@helper
def _link_facets(points: Matrix, mesh: Mesh, facet_values: Matrix, ruler: Ruler, nodes: Nodes, links: Links) -> None:
    """Measure the simplices inside, and link each to the node across each facet."""
    links.filled[0] = 0
    for simplex in range(mesh.counters[SIZE]):
        if nodes.parents[simplex + 1] == GROUND:
            continue
        for facet in range(mesh.vertices.shape[1]):
            across = mesh.neighbours[simplex, facet] + 0
            neighbour = across >> 2
            other = nodes.parents[neighbour + 1] + 0
            if other == GROUND or neighbour > simplex:  # or else the neighbour has done it
                value = facet_value(points, mesh.vertices, simplex, facet, ruler)
                facet_values[simplex, facet] = value
                facet_values[neighbour, across & 3] = value
                add_link(links, simplex + 1, other, value)
        nodes.depths[simplex + 1] = simplex_value(points, mesh.vertices, simplex, facet_values, ruler)


@helper
def _link_peaks(
    cavity: Cavity, points: Matrix, peaks: Peaks, probe: Probe, mesh: Mesh, parents: Int32, links: Links
) -> bool:
    """Below its value, a peak of the whole cloud is not covered, and nor is the component that holds it."""
    corners = peaks.vertices.shape[1]
    for place in range(cavity.sizes[SITES]):
        site = cavity.sites[place]
        for entry in range(peaks.incidence.starts[site], peaks.incidence.starts[site + 1]):
            peak = peaks.incidence.entries[entry] // corners
            first = 0
            while cavity.states[peaks.vertices[peak, first]] != IN_CAVITY:
                first += 1
            if peaks.vertices[peak, first] != site:  # so that each peak is linked once
                continue
            if links.filled[0] == len(links.values):
                return False
            aim(probe.query, points, peaks.anchors[peak] + 0)
            shift(probe.query, peaks.offsets, peak)
            node = parents[locate(mesh, probe) + 1] + 0
            if node != GROUND:
                add_link(links, node, GROUND, peaks.values[peak])
    return True


@helper
def _list_edges(rim: Int32, points: Matrix, mesh: Mesh, edges: RimEdges) -> bool:
    """In the plane. Each edge runs upwards in just one of its two triangles."""
    corners = 3
    for simplex in range(mesh.counters[SIZE]):
        if mesh.marks[simplex] == FREE:
            continue
        for i in range(corners):
            tail = mesh.vertices[simplex, i] + 0
            head = mesh.vertices[simplex, (i + 1) % corners] + 0
            if corners <= tail < head:
                edge = edges.filled[0]
                if edge == len(edges.ends):
                    return False
                edges.filled[0] += 1
                edges.ends[edge, 0] = rim[tail - corners]
                edges.ends[edge, 1] = rim[head - corners]
                edges.lengths[edge] = distance(points, tail, head)
    return True


@Kernel
def locate_sites(points: Matrix, sites: Int32, probe: Probe, mesh: Mesh, simplices: Int32) -> None:
    """For each of some sites, a simplex of the mesh that holds it."""
    for place in range(len(sites)):
        aim(probe.query, points, sites[place] + 0)
        simplices[place] = locate(mesh, probe)
