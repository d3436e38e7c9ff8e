"""A cloud's Delaunay triangulation with Čech values, and what the search for each label's holes reads from it."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..engine.cells import indices, positions
from ..engine.graphs import Graph, elder_pairs
from ..engine.trie import sorted_values
from ..runtime.compiler import Floats, Int32, Int64, Kernel, Matrix, Table, helper, slices
from ..runtime.workers import Workers
from .balls import ROUNDING, Ruler, distance, facet_value, simplex_value, smallest_diameter
from .delaunay import FREE, SIZE, Framed, Guard, Inserter, Mesh

_MEASURING_STEPS = 50
_NOISE = 4 * ROUNDING  # more than the error in a difference of two values


class Incidence(NamedTuple):
    """Where each vertex stands in a table: at the flat places `entries[starts[v]:starts[v + 1]]`."""

    starts: Int64
    entries: Int32

    @staticmethod
    def of(table: Table, vertices: int) -> "Incidence":
        incidence = Incidence(np.zeros(vertices + 2, np.int64), np.empty(table.size, np.int32))
        _sort_by_vertex(table.reshape(-1), incidence)
        return incidence


class Peaks(NamedTuple):
    """The simplices whose balls are centred on a local maximum of the distance from the cloud."""

    vertices: Table
    incidence: Incidence
    values: Floats
    anchors: Int32  # a vertex on each ball
    offsets: Matrix  # from there to the centre


class Adjacency(NamedTuple):
    """The Delaunay neighbours of each site, and their distances from it. The frame is nobody's neighbour."""

    starts: Int64
    neighbours: Int32
    lengths: Floats

    @staticmethod
    def of(edges: Table, lengths: Floats, vertices: int) -> "Adjacency":
        starts, entries = Incidence.of(edges, vertices)
        other_ends = entries ^ 1
        return Adjacency(starts, edges.reshape(-1)[other_ends], lengths[entries // 2])


class Sites(NamedTuple):
    """The distinct points. Each is the first vertex that was inserted there."""

    points: Matrix
    twins: Int32  # the site of each vertex
    copies: Int32  # how many vertices each site stands for
    ranks: Int32  # in the order of insertion
    adjacency: Adjacency
    peaks: Peaks


class Facets(NamedTuple):
    """The edges of the dual graph."""

    vertices: Table
    sides: Table  # the two simplices at each
    values: Floats


class Intervals(NamedTuple):
    births: Floats
    deaths: Floats


@dataclass(frozen=True, eq=False)
class Triangulation:
    framed: Framed
    sites: Sites
    simplices: Table  # with those at the frame
    edges: Table
    lengths: Floats
    is_longest: np.ndarray  # which edges are known to be the longest of a triangle
    voids: Intervals  # the free bars in the last dimension but one

    @staticmethod
    def of(framed: Framed, guard: Guard, workers: Workers) -> "Triangulation":
        order = framed.insertion_order()
        inserter = Inserter(framed, guard, workers)
        inserter.insert(order)
        mesh = inserter.mesh
        simplices = mesh.vertices[mesh.simplices()]
        measures = _Measures.of(framed.points, mesh, workers)
        facets = measures.facets
        voids, peaks = _voids_and_peaks(framed.points, mesh, measures)
        if framed.corners == 3:
            edges, lengths, is_longest = facets.vertices, facets.values, measures.longest_facets()
        else:
            edges = _edges_of(simplices, framed.corners)
            lengths = edge_lengths(framed.points, edges)
            is_longest = np.zeros(len(edges), bool)

        count = len(framed.points)
        copies = np.bincount(inserter.twins, minlength=count).astype(np.int32)
        adjacency = Adjacency.of(edges, lengths, count)
        sites = Sites(framed.points, inserter.twins, copies, positions(order, count), adjacency, peaks)
        return Triangulation(framed, sites, simplices, edges, lengths, is_longest, voids)

    @property
    def dimension(self) -> int:
        return self.framed.points.shape[1]

    @property
    def vertices(self) -> Int32:
        """That of each row of the cloud."""
        return positions(self.framed.rows, len(self.framed.rows)) + np.int32(self.framed.corners)


class _Measures(NamedTuple):
    """The values in a mesh. What touches the frame has none."""

    depths: Floats  # by simplex, or 0
    facet_values: Matrix  # by simplex and corner
    all_facets: Facets
    filled: Int64  # one number: how many facets there are

    @staticmethod
    def of(points: Matrix, mesh: Mesh, workers: Workers) -> "_Measures":
        rows = int(mesh.counters[SIZE])
        corners = mesh.vertices.shape[1]
        most = rows * corners // 2 + 1
        facets = Facets(np.empty((most, corners - 1), np.int32), np.empty((most, 2), np.int32), np.empty(most))
        measures = _Measures(np.zeros(rows), np.zeros((rows, corners)), facets, np.zeros(1, np.int64))
        ruler = Ruler.of(corners - 1)
        for start, stop in slices(rows, _MEASURING_STEPS):
            _measure(points, mesh, start, stop, ruler, measures)
            workers.pause()
        return measures

    @property
    def facets(self) -> Facets:
        return Facets(*(array[: self.filled[0]] for array in self.all_facets))

    def longest_facets(self) -> np.ndarray:
        """In the plane: which edges are longer than both others of a triangle."""
        a, b, c = self.facet_values.T
        middle = np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
        middle[self.depths == 0] = np.inf
        _, sides, values = self.facets
        return np.asarray(values > np.minimum(middle[sides[:, 0]], middle[sides[:, 1]]))


def edge_lengths(points: Matrix, edges: Table) -> Floats:
    lengths = np.empty(len(edges))
    _measure_edges(points, edges, lengths)
    return lengths


def _edges_of(simplices: Table, frame: int) -> Table:
    ordered = np.sort(simplices, axis=1).astype(np.int64)
    keys = np.concatenate([ordered[:, i] << 32 | ordered[:, j] for i, j in combinations(range(frame), 2)])
    keys = _distinct(keys[keys >= frame << 32])
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)


def _distinct(keys: Int64) -> Int64:
    """In order. NumPy sorts many times faster than its `unique` hashes."""
    keys = np.sort(keys)
    is_new = np.ones(len(keys), bool)
    is_new[1:] = keys[1:] != keys[:-1]
    return keys[is_new]


def _voids_and_peaks(points: Matrix, mesh: Mesh, measures: _Measures) -> tuple[Intervals, Peaks]:
    """The components of the space outside the balls, from the largest radius down. The frame is the eldest."""
    depths = measures.depths
    facets = measures.facets
    inner = indices(depths > 0)
    by_depth, _ = sorted_values(depths[inner])
    by_value, _ = sorted_values(facets.values)
    links, deepest = elder_pairs(Graph(facets.sides, len(depths)), by_value[::-1].copy(), inner[by_depth])
    births = facets.values[links]
    deaths = depths[deepest]
    lasting = deaths > births
    voids = Intervals(births[lasting], deaths[lasting])

    # A bar that is mere rounding may stand on a slope. A simplex that is later than all its facets is a peak for sure.
    has_own_ball = deaths > measures.facet_values[deepest].max(axis=1, initial=0)
    chosen = np.sort(deepest[has_own_ball | (deaths > births * (1 + _NOISE))])
    vertices = mesh.vertices[chosen]
    count, dimension = points.shape
    anchors = np.empty(len(chosen), np.int32)
    offsets = np.zeros((len(chosen), dimension))
    peaks = Peaks(vertices, Incidence.of(vertices, count), depths[chosen], anchors, offsets)
    _find_centres(points, Ruler.of(dimension), peaks)
    return voids, peaks


@Kernel
def _sort_by_vertex(vertices: Int32, incidence: Incidence) -> None:
    starts = incidence.starts
    for entry in range(len(vertices)):
        starts[vertices[entry] + 2] += 1
    for vertex in range(2, len(starts)):
        starts[vertex] += starts[vertex - 1]
    for entry in range(len(vertices)):
        incidence.entries[starts[vertices[entry] + 1]] = entry
        starts[vertices[entry] + 1] += 1


@Kernel
def _measure_edges(points: Matrix, edges: Table, lengths: Floats) -> None:
    for edge in range(len(edges)):
        lengths[edge] = distance(points, edges[edge, 0] + 0, edges[edge, 1] + 0)


@Kernel
def _measure(points: Matrix, mesh: Mesh, start: int, stop: int, ruler: Ruler, measures: _Measures) -> None:
    """A facet is measured and listed by the first of its two simplices."""
    corners = mesh.vertices.shape[1]
    facets = measures.all_facets
    for simplex in range(start, stop):
        if mesh.marks[simplex] == FREE:
            continue
        inner_facets = 0
        for facet in range(corners):
            if not _is_inner(mesh.vertices, simplex, facet):
                continue
            inner_facets += 1
            across = mesh.neighbours[simplex, facet] + 0
            neighbour = across >> 2
            if neighbour < simplex:
                continue
            value = facet_value(points, mesh.vertices, simplex, facet, ruler)
            measures.facet_values[simplex, facet] = value
            measures.facet_values[neighbour, across & 3] = value
            listed = measures.filled[0]
            measures.filled[0] += 1
            facets.values[listed] = value
            facets.sides[listed, 0] = simplex
            facets.sides[listed, 1] = neighbour
            for i in range(corners - 1):
                facets.vertices[listed, i] = ruler.corners[i]
        if inner_facets == corners:
            measures.depths[simplex] = simplex_value(points, mesh.vertices, simplex, measures.facet_values, ruler)


@helper
def _is_inner(vertices: Table, simplex: int, facet: int) -> bool:
    """Whether a facet keeps off the frame."""
    corners = vertices.shape[1]
    is_inner = True
    for i in range(corners):
        is_inner &= i == facet or vertices[simplex, i] >= corners
    return is_inner


@Kernel
def _find_centres(points: Matrix, ruler: Ruler, peaks: Peaks) -> None:
    """A simplex's smallest ball is the largest of those that its faces have as their own."""
    corners = peaks.vertices.shape[1]
    for peak in range(len(peaks.values)):
        for face in range(2**corners - 1, 0, -1):  # as bits
            size = 0
            for i in range(corners):
                if (face >> i) & 1:
                    ruler.corners[size] = peaks.vertices[peak, i]
                    size += 1
            almost = peaks.values[peak] * (1 - _NOISE)
            if size > 1 and smallest_diameter(points, ruler.corners, size, almost, ruler.ball) > almost:
                anchor = ruler.corners[0]
                peaks.anchors[peak] = anchor
                for i in range(1, size):
                    for axis in range(points.shape[1]):
                        step = points[ruler.corners[i], axis] - points[anchor, axis]
                        peaks.offsets[peak, axis] += ruler.ball.centre[i] * step
                break
