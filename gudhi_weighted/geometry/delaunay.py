"""The Delaunay triangulation of points inside a frame, by Bowyer and Watson. See "The frame" in docs/algorithm.md."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Int32, Int64, Kernel, Matrix, Table, helper, slices
from ..runtime.memory import TooLarge
from ..runtime.workers import Workers
from .predicates import Probe, aim, conflicts, is_beyond

Guard = Callable[[int], None]  # hears a number of simplices before there is room for them, and may refuse

OUTSIDE = -1  # the neighbour beyond the frame
FREE = -1  # the mark of a row that holds no simplex
SIZE, _FIRST_FREE, _LATEST, _CLOCK = range(4)  # the counters. Some of the rows up to the size may be free again

_MOST_ROWS = 2**28  # so that their facets and links can be numbered in 32 bits
_FRAME_REACH = 16  # widths from the cloud, less one
_ROUND_BITS = 3  # each round of insertions is 8 times as large as the one before
_WORTH_ORDERING = 200  # points
_INSERTION_STEPS = 100
_SIMPLICES_EACH = {2: 2, 3: 7}  # for evenly spread points


class Framed(NamedTuple):
    """A cloud as the vertices of a triangulation. The first d + 1 are the frame, and near points have near numbers."""

    points: Matrix
    rows: Int32  # in the cloud, of each vertex after the frame
    scale: float  # a power of two, about 1 over the width

    @staticmethod
    def of(cloud: Matrix) -> "Framed":
        """For a cloud with two or three coordinates."""
        rows = _spatial_order(cloud)
        # The frame must not be lost to rounding where the cloud is far from the origin, or is one point.
        width = max(np.ptp(cloud, axis=0).max(), np.spacing(np.abs(cloud).max()), 2.0**-1000)
        _, exponent = math.frexp(width)
        dimension = cloud.shape[1]
        corners = np.vstack([np.zeros(dimension), 2 * dimension * np.eye(dimension)]) - 1
        frame = cloud.min(axis=0) + _FRAME_REACH * np.ldexp(corners, exponent)
        return Framed(np.vstack([frame, cloud[rows]]), rows, math.ldexp(1.0, -exponent))

    @property
    def corners(self) -> int:
        """Of the frame, and of each simplex."""
        return self.points.shape[1] + 1

    def insertion_order(self) -> Int32:
        """Rounds of growing size, each a random sample in spatial order: short walks, and small cavities."""
        count = len(self.rows)
        return (_kept_rounds(count) if count < _WORTH_ORDERING else _rounds(count)) + self.corners


def _rounds(count: int) -> Int32:
    draws = 1 - np.random.default_rng(0).random(count)
    _, exponents = np.frexp(draws)
    rounds = (exponents - 1) // _ROUND_BITS
    return np.argsort(rounds.astype(np.int8), kind="stable").astype(np.int32)


_kept_rounds = cache(_rounds)


def _spatial_order(cloud: Matrix) -> Int32:
    """That of a k-d tree's leaves, which follows clusters of any scale."""
    if len(cloud) < _WORTH_ORDERING:
        return np.arange(len(cloud), dtype=np.int32)
    from scipy.spatial import KDTree

    return np.asarray(KDTree(cloud, leafsize=8, balanced_tree=False, compact_nodes=False).indices, np.int32)


class Mesh(NamedTuple):
    """A triangulation of the frame, and room for more. Each simplex is positively oriented."""

    vertices: Table
    neighbours: Table  # across the facet opposite each corner: 4 · the simplex there + its own number for that facet
    marks: Int32  # when each simplex was last held against a point
    conflicting: Int32  # the simplices whose spheres hold the point at hand
    counters: Int64

    @staticmethod
    def empty(corners: int, capacity: int) -> "Mesh":
        if capacity > _MOST_ROWS:
            raise TooLarge(f"a triangulation has room for at most {_MOST_ROWS:,} simplices; take fewer points")
        vertices, neighbours = np.empty((2, capacity, corners), np.int32)
        marks, conflicting = np.empty((2, capacity), np.int32)
        return Mesh(vertices, neighbours, marks, conflicting, np.zeros(4, np.int64))

    def enlarged(self) -> "Mesh":
        size, corners = self.vertices.shape
        mesh = Mesh.empty(corners, 2 * size)
        mesh.vertices[:size] = self.vertices
        mesh.neighbours[:size] = self.neighbours
        mesh.marks[:size] = self.marks
        mesh.counters[:] = self.counters
        return mesh

    def simplices(self) -> NDArray[np.intp]:
        """The rows that are in use."""
        return np.flatnonzero(self.marks[: self.counters[SIZE]] != FREE)


class Stack(NamedTuple):
    """The simplices at some time, and the (d + 1)-simplices that join each later point to those in conflict with it.

    The former have the vertex 0 of the frame in the last place.
    """

    simplices: Table
    filled: Int64  # one number


class Inserter:
    """Inserts the vertices of a framed cloud, and makes room as it goes."""

    def __init__(self, framed: Framed, guard: Guard, workers: Workers) -> None:
        self._guard = guard
        self._workers = workers
        count, dimension = framed.points.shape
        capacity = _SIMPLICES_EACH[dimension] * count + 64
        guard(capacity)
        self.mesh = Mesh.empty(framed.corners, capacity)
        self._probe = Probe.of(framed.points, framed.scale)
        self._stack = Stack(np.empty((64, dimension + 2), np.int32), np.zeros(1, np.int64))
        self.start(framed)

    def start(self, framed: Framed) -> None:
        """With a cloud of the same dimension, in the room that there is."""
        self.mesh.counters[SIZE] = 0
        self._probe = Probe(framed.points, self._probe.query, self._probe.numbers, framed.scale)
        self._stack.filled[0] = 0
        self.twins = np.arange(len(framed.points), dtype=np.int32)  # for a repeated point, the vertex that came first

    @property
    def stacked(self) -> Table:
        return self._stack.simplices[: self._stack.filled[0]]

    def insert(self, order: Int32, stacks_from: int | None = None) -> None:
        """The stack begins when so many are inserted, which is at least one."""
        begins = len(order) + 1 if stacks_from is None else stacks_from
        for start, stop in slices(len(order), _INSERTION_STEPS):
            while start >= 0:
                start = _insert_all(self.mesh, self._probe, order[:stop], start, self.twins, begins, self._stack)
                if start >= 0:
                    self._make_room(is_stacking=start >= begins)
                self._workers.pause()

    def _make_room(self, is_stacking: bool) -> None:
        """For the mesh or the stack, whichever has less left."""
        simplices, filled = self._stack
        capacity = len(self.mesh.marks)
        size = self.mesh.counters[SIZE]
        if is_stacking and (not filled[0] or len(simplices) - filled[0] < capacity - size):
            rows = max(2 * len(simplices), 2 * size)
            self._guard(capacity + rows)
            self._stack = Stack(np.empty((rows, simplices.shape[1]), np.int32), filled)
            self._stack.simplices[: filled[0]] = simplices[: filled[0]]
        else:
            self._guard(2 * capacity + len(simplices))
            self.mesh = self.mesh.enlarged()


@Kernel
def _insert_all(
    mesh: Mesh, probe: Probe, order: Int32, start: int, twins: Int32, stacks_from: int, stack: Stack
) -> int:
    """From a position on. Returns that at which the room ran out, or −1."""
    if not mesh.counters[SIZE]:
        restart(mesh)
    for position in range(start, len(order) + 1):
        if position == stacks_from and not stack.filled[0]:
            if mesh.counters[SIZE] > len(stack.simplices):
                return position
            for simplex in range(mesh.counters[SIZE]):
                if mesh.marks[simplex] != FREE:
                    _push(stack, mesh.vertices, simplex, 0)
        if position == len(order):
            break
        vertex = order[position] + 0
        count = find_conflicts(mesh, probe, vertex)
        if not count:
            twins[vertex] = _twin(probe.points, mesh.vertices, mesh.counters[_LATEST], vertex)
            continue
        stacked = count if position >= stacks_from else 0
        if stack.filled[0] + stacked > len(stack.simplices) or not replace_conflicts(mesh, vertex, count):
            return position
        for place in range(stacked):  # the rows that were dropped still have their vertices
            _push(stack, mesh.vertices, mesh.conflicting[place] + 0, vertex)
    return -1


@helper
def _push(stack: Stack, vertices: Table, simplex: int, last: int) -> None:
    row = stack.filled[0]
    for i in range(vertices.shape[1]):
        stack.simplices[row, i] = vertices[simplex, i]
    stack.simplices[row, vertices.shape[1]] = last
    stack.filled[0] = row + 1


@helper
def _twin(points: Matrix, vertices: Table, simplex: int, vertex: int) -> int:
    """The corner of a simplex that is the same point as a vertex, or else that vertex."""
    for i in range(vertices.shape[1]):
        corner = vertices[simplex, i] + 0
        is_equal = True
        for axis in range(points.shape[1]):
            is_equal &= points[corner, axis] == points[vertex, axis]
        if is_equal:
            return corner
    return vertex


@helper
def restart(mesh: Mesh) -> None:
    """Leave the frame alone."""
    for i in range(mesh.vertices.shape[1]):
        mesh.vertices[0, i] = i
        mesh.neighbours[0, i] = OUTSIDE
    mesh.marks[0] = 0
    mesh.counters[SIZE] = 1
    mesh.counters[_FIRST_FREE] = -1
    mesh.counters[_LATEST] = 0
    mesh.counters[_CLOCK] = 0


@helper
def locate(mesh: Mesh, probe: Probe) -> int:
    """A simplex that holds the probe's query. In a Delaunay triangulation this walk never comes back."""
    simplex = mesh.counters[_LATEST]
    entrance = -1
    facet = 0
    while facet < mesh.vertices.shape[1]:
        if facet != entrance and is_beyond(probe, mesh.vertices, simplex, facet):
            across = mesh.neighbours[simplex, facet] + 0
            simplex = across >> 2
            entrance = across & 3
            facet = 0
        else:
            facet += 1
    mesh.counters[_LATEST] = simplex
    return simplex


@helper
def find_conflicts(mesh: Mesh, probe: Probe, vertex: int) -> int:
    """List the simplices whose open spheres hold a vertex, and return their number: 0 for a repeated point."""
    aim(probe.query, probe.points, vertex)
    mesh.counters[_CLOCK] += 2
    inside = mesh.counters[_CLOCK]
    outside = inside - 1
    holding = locate(mesh, probe)
    if _twin(probe.points, mesh.vertices, holding, vertex) != vertex:
        return 0
    mesh.conflicting[0] = holding  # a sphere holds all of its simplex but the corners
    mesh.marks[holding] = inside
    count = 1
    place = 0
    while place < count:
        simplex = mesh.conflicting[place]
        place += 1
        for facet in range(mesh.vertices.shape[1]):
            neighbour = mesh.neighbours[simplex, facet] >> 2
            if neighbour == OUTSIDE or mesh.marks[neighbour] >= outside:
                continue
            mesh.marks[neighbour] = outside
            if conflicts(probe, mesh.vertices, neighbour):
                mesh.marks[neighbour] = inside
                mesh.conflicting[count] = neighbour
                count += 1
    return count


@helper
def replace_conflicts(mesh: Mesh, vertex: int, count: int) -> bool:
    """Replace the simplices in conflict by the cone from the vertex to their boundary, if there is room for it."""
    corners = mesh.vertices.shape[1]
    most_facets = (corners - 2) * count + 2  # on the boundary of so many that hang together
    if mesh.counters[SIZE] + most_facets > len(mesh.marks):
        return False
    inside = mesh.counters[_CLOCK]
    for place in range(count):
        old = mesh.conflicting[place] + 0
        for facet in range(corners):
            neighbour = mesh.neighbours[old, facet] >> 2
            if neighbour == OUTSIDE or mesh.marks[neighbour] != inside:
                _cone(mesh, vertex, old, facet)
    for place in range(count):
        old = mesh.conflicting[place] + 0
        for facet in range(corners):
            new = mesh.neighbours[old, facet] >> 2
            if mesh.marks[new] != inside:
                for side in range(corners):
                    if side != facet and mesh.neighbours[new, side] == OUTSIDE:
                        _join_round_ridge(mesh, old, facet, side)
    for place in range(count):
        old = mesh.conflicting[place] + 0
        mesh.marks[old] = FREE
        mesh.neighbours[old, 0] = mesh.counters[_FIRST_FREE]
        mesh.counters[_FIRST_FREE] = old
    return True


@helper
def _cone(mesh: Mesh, vertex: int, old: int, facet: int) -> None:
    """A new simplex from the vertex to a facet of an old one. It becomes the neighbour on both sides of that facet."""
    new = mesh.counters[_FIRST_FREE]
    if new >= 0:
        mesh.counters[_FIRST_FREE] = mesh.neighbours[new, 0]
    else:
        new = mesh.counters[SIZE]
        mesh.counters[SIZE] += 1
    for i in range(mesh.vertices.shape[1]):
        mesh.vertices[new, i] = mesh.vertices[old, i]
        mesh.neighbours[new, i] = OUTSIDE
    mesh.vertices[new, facet] = vertex
    mesh.marks[new] = 0
    across = mesh.neighbours[old, facet] + 0
    mesh.neighbours[new, facet] = across
    if across != OUTSIDE:
        mesh.neighbours[across >> 2, across & 3] = 4 * new + facet
    mesh.neighbours[old, facet] = 4 * new + facet
    mesh.counters[_LATEST] = new


@helper
def _join_round_ridge(mesh: Mesh, old: int, facet: int, side: int) -> None:
    """Find the neighbour of the cone on a facet, by turning through the old simplices round one of its ridges."""
    new = mesh.neighbours[old, facet] >> 2
    behind = mesh.vertices[old, facet] + 0  # the corner of the facet just crossed that is not in the ridge
    across = mesh.neighbours[old, side] + 0
    while True:
        simplex = across >> 2
        place = 0
        for i in range(1, mesh.vertices.shape[1]):
            place = i if mesh.vertices[simplex, i] == behind else place
        if mesh.marks[simplex] != mesh.counters[_CLOCK]:
            break
        behind = mesh.vertices[simplex, across & 3] + 0
        across = mesh.neighbours[simplex, place] + 0
    mesh.neighbours[new, side] = 4 * simplex + place
    mesh.neighbours[simplex, place] = 4 * new + side
