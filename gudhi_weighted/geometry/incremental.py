"""The incremental Delaunay complex, with Čech values. See "Čech" in docs/algorithm.md."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..engine.cells import ranks_among, starts_of
from ..engine.simplices import Simplices
from ..engine.trie import Trie
from ..runtime.compiler import Int32, Int64, Kernel, Matrix, Table
from ..runtime.workers import Workers
from .balls import enclosing_diameters
from .delaunay import Framed, Guard, Inserter
from .triangulation import edge_lengths

_MOST_CORNERS = 8  # a power of two, which is quick to divide by


def incremental_cells(clouds: Sequence[tuple[Framed, Int32]], top: int, guard: Guard, workers: Workers) -> Simplices:
    """Those of some clouds side by side, up to the dimension `top`.

    Each has a level for each of its rows, and the cells' points number the rows of all in turn.
    """
    inserter = Inserter(clouds[0][0], guard, workers)
    stacks, twins = [], []
    for framed, levels in clouds:
        order = framed.insertion_order()
        own_levels = levels.take(framed.rows.take(order - framed.corners))
        inserter.start(framed)
        lowest = np.count_nonzero(own_levels == own_levels.min())
        inserter.insert(order.take(own_levels.argsort(kind="stable")), stacks_from=int(lowest))
        stacks.append(inserter.stacked.copy())
        twins.append(inserter.twins)
    del inserter

    # From here on, the vertices of all frames and clouds are numbered in turn.
    corners = clouds[0][0].corners
    sizes = np.array(list(map(len, twins)), np.int32)
    firsts = starts_of(sizes)
    own_numbers = np.arange(sizes.sum(), dtype=np.int32) - firsts.repeat(sizes)
    is_kept = (own_numbers >= corners) & (np.concatenate(twins) == own_numbers)
    maximal = np.concatenate(stacks) + firsts.repeat(list(map(len, stacks)))[:, None]
    del stacks
    maximal = np.where(is_kept, ranks_among(is_kept), np.int32(-1)).take(maximal)
    points = np.concatenate([framed.points for framed, _ in clouds])[is_kept]
    cells = with_balls(_closure(maximal, len(points), top, workers), points, workers)

    counts = sizes - corners
    first_rows = starts_of(counts)
    rows = np.concatenate([framed.rows for framed, _ in clouds]) + first_rows.repeat(counts)
    return replace(cells, points=rows[is_kept[own_numbers >= corners]][cells.points])


class _Closure(NamedTuple):
    """The faces of some simplices as they are numbered. A *choice* of a simplex's corners has a bit for each."""

    corners: Table  # in increasing order
    incidences: Int64  # by increasing vertex: _MOST_CORNERS · a simplex + the vertex's place in it
    places: Table  # by simplex and choice: that of the face in its layer, or −1


def _closure(maximal: Table, count: int, top: int, workers: Workers) -> Trie:
    """The faces of some simplices on the vertices 0 … count − 1, up to a dimension. A corner −1 is left out."""
    corners = np.sort(maximal, axis=1)
    width = corners.shape[1]
    incidences = np.empty(np.count_nonzero(corners >= 0), np.int64)
    closure = _Closure(corners, incidences, places=np.full((len(corners), 1 << width), -1, np.int32))
    _list_incidences(closure, np.zeros(count + 1, np.int64))
    trie = Trie([np.arange(count, dtype=np.int32)], [np.zeros(count)], [np.array([0, count], np.int32)])
    for k in range(1, min(top + 1, width)):
        choices = np.array([choice for choice in range(1 << width) if choice.bit_count() == k], np.int32)
        children = np.zeros(len(trie.last[-1]), np.int32)
        _number_siblings(closure, choices, np.full_like(children, -1), children)
        last = np.empty(children.sum(), np.int32)
        if not len(last):
            break
        trie = trie.extended(children, last, np.zeros(len(last)))
        _number_layer(closure, choices, trie.starts[-1], last)
        workers.pause()
    return trie


@Kernel
def _list_incidences(closure: _Closure, starts: Int64) -> None:
    """A counting sort by vertex. It also gives the vertices their places."""
    corners = closure.corners
    for simplex in range(len(corners)):
        for i in range(corners.shape[1]):
            closure.places[simplex, 1 << i] = corners[simplex, i]
            if corners[simplex, i] >= 0:
                starts[corners[simplex, i] + 1] += 1
    for vertex in range(1, len(starts)):
        starts[vertex] += starts[vertex - 1]
    for simplex in range(len(corners)):
        for i in range(corners.shape[1]):
            vertex = corners[simplex, i]
            if vertex >= 0:
                closure.incidences[starts[vertex]] = _MOST_CORNERS * simplex + i
                starts[vertex] += 1


@Kernel
def _number_siblings(closure: _Closure, choices: Int32, latest: Int32, children: Int32) -> None:
    """Count the children of each face with so many corners. They are met by increasing last vertex, and numbered so."""
    for incidence in closure.incidences:
        simplex, i = incidence // _MOST_CORNERS, incidence % _MOST_CORNERS
        vertex = closure.corners[simplex, i]
        for choice in choices:
            if choice >> i:
                break
            parent = closure.places[simplex, choice]
            if parent >= 0:
                children[parent] += latest[parent] != vertex
                latest[parent] = vertex
                closure.places[simplex, choice | 1 << i] = children[parent] - 1


@Kernel
def _number_layer(closure: _Closure, choices: Int32, starts: Int32, last: Int32) -> None:
    """From each child's place among its siblings to that in its layer."""
    for simplex in range(len(closure.corners)):
        for i in range(closure.corners.shape[1]):
            for choice in choices:
                if choice >> i:
                    break
                parent = closure.places[simplex, choice]
                if parent >= 0:
                    place = starts[parent] + closure.places[simplex, choice | 1 << i]
                    closure.places[simplex, choice | 1 << i] = place
                    last[place] = closure.corners[simplex, i]


def with_balls(trie: Trie, points: Matrix, workers: Workers) -> Simplices:
    """The cells of a trie on the vertices 0, 1, …, which are these points, with Čech values."""
    faces = trie.faces()
    values = [np.zeros(len(points))]
    if len(faces) > 1:
        values.append(edge_lengths(points, faces[1]))
    values = enclosing_diameters(replace(trie, values=values), faces, points, False, workers)
    cells, _ = replace(trie, values=values).cells(workers, faces)
    return cells
