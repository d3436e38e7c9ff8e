"""Few triangles that give a dense flag complex its weighted H_1. See "Lunes" in docs/algorithm.md."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..engine.cells import by_level, positions
from ..engine.simplices import Simplices
from ..runtime.compiler import Int32, Int64, Kernel, Table, Words, helper, lowest_bit, slices
from ..runtime.workers import Workers
from .edges import WORD_BITS, WORD_SHIFT, Edges, bit, edge_keys, toggle

_BATCH = 2**16  # about how many triangles are found between two returns to Python, at most
_STEPS_PER_WORD = 20  # about how many an edge takes


class _LuneSearch(NamedTuple):
    """The vertices are numbered by increasing level."""

    levels: Int32
    first_on_level: Int32  # by vertex
    early: Words  # the neighbourhoods before the edge at hand
    unreached: Int64  # the vertices of its lune that no kept triangle accounts for
    frontier: Int64  # those that were reached, and have yet to reach others
    found: Table  # an edge and a vertex of its lune
    filled: Int64  # one number: how many were found


def lune_cells(edges: Edges, levels: Int32, kind: str, guard: Callable[[int], None], workers: Workers) -> Simplices:
    """All edges, and the chosen triangles. `guard` hears the number of simplices as it grows."""
    order = by_level(levels)
    one_end, other_end = positions(order, edges.vertices)[edges.ends].T
    ends = np.column_stack([np.minimum(one_end, other_end), np.maximum(one_end, other_end)])
    renamed = edges._replace(ends=ends)
    triangles = _chosen_triangles(renamed, levels[order], kind, guard, workers)
    return _as_cells(renamed, triangles, points=order)


def _chosen_triangles(edges: Edges, levels: Int32, kind: str, guard: Callable[[int], None], workers: Workers) -> Table:
    """A row for each: its latest edge, and its third vertex."""
    search = _LuneSearch(
        levels=levels,
        first_on_level=levels.searchsorted(levels).astype(np.int32),
        early=np.zeros((edges.vertices, edges.words), np.int64),
        unreached=np.zeros(edges.words, np.int64),
        frontier=np.zeros(edges.words, np.int64),
        found=np.empty((_BATCH + edges.vertices, 2), np.int32),
        filled=np.zeros(1, np.int64),
    )
    batches = [np.empty((0, 2), np.int32)]
    simplices = edges.size
    for start, stop in slices(edges.size, _STEPS_PER_WORD * edges.words):
        while start < stop:
            start = _search_lunes(edges.ends, start, stop, kind == "product", search)
            batch = search.found[: search.filled[0]].copy()
            batches.append(batch)
            simplices += len(batch)
            guard(simplices)
            workers.pause()
    return np.concatenate(batches)


def _as_cells(edges: Edges, triangles: Table, points: Int32) -> Simplices:
    values, faces = [], []
    if edges.vertices:
        values.append(np.zeros(edges.vertices))
        faces.append(np.zeros((edges.vertices, 1), np.int32))
    if edges.size:
        values.append(edges.values)
        faces.append(edges.ends[:, ::-1].copy())
    if len(triangles):
        latest, apex = triangles.T
        values.append(edges.values[latest])
        faces.append(_triangle_faces(edges, latest, apex))
    return Simplices.of(values, faces, points)


def _triangle_faces(edges: Edges, ab: Int32, v: Int32) -> Table:
    """The edges of the triangles abv: without the least vertex, without the middle one, and without the greatest."""
    keys = edge_keys(edges.ends[:, 0], edges.ends[:, 1], edges.vertices)
    by_key = np.argsort(keys).astype(np.int32)
    keys = keys[by_key]

    def edges_to_v(end: Int32) -> Int32:
        wanted = edge_keys(np.minimum(end, v), np.maximum(end, v), edges.vertices)
        return by_key[keys.searchsorted(wanted)]

    a, b = edges.ends[ab].T
    av, bv = edges_to_v(a), edges_to_v(b)
    v_is_least = v < a
    v_is_greatest = v > b
    without_least = np.where(v_is_least, ab, bv)
    without_middle = np.select([v_is_least, v_is_greatest], [bv, av], default=ab)
    without_greatest = np.where(v_is_greatest, ab, av)
    return np.column_stack([without_least, without_middle, without_greatest])


@Kernel
def _search_lunes(ends: Table, start: int, stop: int, is_product: bool, search: _LuneSearch) -> int:
    """Keep a triangle for each vertex of a lune that no lighter one reaches. Returns the first edge not done."""
    early, unreached, frontier = search.early, search.unreached, search.frontier
    last_with_room = len(search.found) - len(search.levels)  # a lune may keep every vertex
    filled = 0
    edge = start
    while edge < stop and filled <= last_with_room:
        a, b = ends[edge, 0] + 0, ends[edge, 1] + 0
        left = 0  # not zero while some vertex is unreached
        for i in range(len(unreached)):
            unreached[i] = early[a, i] & early[b, i]
            frontier[i] = 0
            left |= unreached[i]
        while left:
            u = _pop_first(frontier)
            if u < 0:
                u = _pop_first(unreached)
                search.found[filled, 0] = edge
                search.found[filled, 1] = u
                filled += 1
            first = _first_reachable(u, a, b, is_product, search)
            left = 0
            for i in range(len(unreached)):
                reached = unreached[i] & early[u, i] & _vertices_from(first, i)
                unreached[i] ^= reached
                frontier[i] |= reached
                left |= unreached[i]
        toggle(early, a, b)
        edge += 1
    search.filled[0] = filled
    return edge


@helper
def _pop_first(vertices: Int64) -> int:
    """Take the first vertex out of a set; −1 if it is empty."""
    for word in range(len(vertices)):
        if vertices[word]:
            vertex = WORD_BITS * word + lowest_bit(vertices[word])
            vertices[word] ^= bit(vertex)
            return vertex
    return -1


@helper
def _first_reachable(u: int, a: int, b: int, is_product: bool, search: _LuneSearch) -> int:
    """The first vertex v for which abv is at least as heavy as abu, auv and buv. All later ones are such too."""
    levels = search.levels
    if is_product and levels[u] > levels[a]:  # buv is heavier, whatever v is
        return len(levels)
    if not is_product and levels[u] <= levels[b]:  # u adds nothing to the level of ab
        return 0
    return search.first_on_level[u] + 0


@helper
def _vertices_from(first: int, word: int) -> int:
    """One word of the set of the vertices from `first` on."""
    if word > first >> WORD_SHIFT:
        return -1
    if word < first >> WORD_SHIFT:
        return 0
    return -1 << (first & (WORD_BITS - 1))
