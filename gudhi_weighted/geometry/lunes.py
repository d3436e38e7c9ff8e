"""Few triangles that give a dense flag complex its weighted H_1. See "Lunes" in docs/algorithm.md."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..engine.cells import starts_of
from ..engine.simplices import Simplices
from ..runtime.compiler import Int32, Int64, Kernel, Table, Words, helper, lowest_bit, slices
from ..runtime.workers import Workers
from .edges import WORD_BITS, WORD_SHIFT, Edges, bit, edge_keys, rows_of, words_for

_BATCH = 2**16  # about how many triangles are found between two returns to Python, at most
_STEPS_PER_WORD = 20  # about how many an edge takes

_FindEdges = Callable[[Int32, Int32], Int32]  # from their ends


class _LuneSearch(NamedTuple):
    """The vertices are numbered by block, and then by increasing level. A set counts from the first of its block."""

    levels: Int32
    first_in_block: Int32  # by vertex
    first_on_level: Int32  # by vertex
    early: Words  # the neighbourhoods before the edge at hand
    unreached: Int64  # the vertices of its lune that no kept triangle accounts for
    frontier: Int64  # those that were reached, and have yet to reach others
    once: Int64  # those that were reached once, where each must be reached twice. Otherwise it is empty
    found: Table  # an edge and a vertex of its lune
    filled: Int64  # one number: how many were found


def lune_cells(
    edges: Edges, levels: Int32, kind: str, guard: Callable[[int], None], workers: Workers, blocks: Sequence[int] = ()
) -> Simplices:
    """All edges, and the chosen triangles. `guard` hears the number of simplices as it grows.

    `blocks` are the numbers of vertices of some graphs side by side. Only within each must the edges be in order.
    """
    sizes = np.array(blocks or [edges.vertices], np.int32)
    renamed, order, search = _prepared(edges, levels, sizes, twice=False)
    triangles = _chosen_triangles(renamed, search, kind, guard, workers)
    find = _by_table(renamed, search.first_in_block, int(sizes.max())) if blocks else _by_search(renamed)
    return _as_cells(renamed, triangles, order, find)


def lunes_for_needs(
    edges: Edges, all_levels: Iterable[Int32], guard: Callable[[int], None], workers: Workers
) -> Simplices:
    """All edges, and triangles that serve at each of some levels under the lcm, and also without any one vertex."""

    def keys_at(levels: Int32, twice: bool) -> Int64:
        renamed, order, search = _prepared(edges, levels, np.array([edges.vertices], np.int32), twice)
        latest, apex = _chosen_triangles(renamed, search, "lcm", guard, workers).T
        return latest.astype(np.int64) << 32 | order[apex]

    keys = np.sort(keys_at(np.zeros(edges.vertices, np.int32), twice=True))
    for levels in all_levels:
        keys = np.sort(np.concatenate([keys, keys_at(levels, twice=False)]), kind="stable")
        keys = keys[np.diff(keys, prepend=-1) > 0]
        guard(edges.size + len(keys))
    triangles = np.column_stack(np.divmod(keys, 1 << 32)).astype(np.int32)
    return _as_cells(edges, triangles, np.arange(edges.vertices, dtype=np.int32), _by_search(edges))


def _prepared(edges: Edges, levels: Int32, sizes: Int32, twice: bool) -> tuple[Edges, Int32, _LuneSearch]:
    """The edges on the search's numbers, the vertex that has each of those, and the search."""
    first_in_block = np.repeat(starts_of(sizes), sizes)
    keys = first_in_block.astype(np.int64) << 32 | levels
    order = np.argsort(keys, kind="stable").astype(np.int32)
    words = words_for(int(sizes.max()))
    search = _LuneSearch(
        levels=levels[order],
        first_in_block=first_in_block,
        first_on_level=keys[order].searchsorted(keys[order]).astype(np.int32),
        early=np.zeros((edges.vertices, words), np.int64),
        unreached=np.zeros(words, np.int64),
        frontier=np.zeros(words, np.int64),
        once=np.zeros(words * twice, np.int64),
        found=np.empty((_BATCH + edges.vertices, 2), np.int32),
        filled=np.zeros(1, np.int64),
    )
    return edges.renumbered(order), order, search


def _chosen_triangles(
    edges: Edges, search: _LuneSearch, kind: str, guard: Callable[[int], None], workers: Workers
) -> Table:
    """A row for each: its latest edge, and its third vertex."""
    batches = [np.empty((0, 2), np.int32)]
    simplices = edges.size
    for start, stop in slices(edges.size, _STEPS_PER_WORD * len(search.frontier)):
        while start < stop:
            start = _search_lunes(edges.ends, start, stop, kind == "product", search)
            batch = search.found[: search.filled[0]].copy()
            batches.append(batch)
            simplices += len(batch)
            guard(simplices)
            workers.pause()
    return np.concatenate(batches)


def _as_cells(edges: Edges, triangles: Table, points: Int32, find: _FindEdges) -> Simplices:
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
        faces.append(_triangle_faces(edges, latest, apex, find))
    return Simplices.of(values, faces, points)


def _by_search(edges: Edges) -> _FindEdges:
    keys = edge_keys(edges.ends[:, 0], edges.ends[:, 1], edges.vertices)
    by_key = np.argsort(keys).astype(np.int32)
    keys = keys[by_key]
    return lambda a, b: by_key[keys.searchsorted(edge_keys(np.minimum(a, b), np.maximum(a, b), edges.vertices))]


def _by_table(edges: Edges, first_in_block: Int32, width: int) -> _FindEdges:
    """Small blocks have room for all their pairs."""
    starts = np.arange(edges.vertices) * width - first_in_block
    table = np.empty(edges.vertices * width, np.int32)
    smaller, larger = edges.ends.T
    table[starts.take(smaller) + larger] = table[starts.take(larger) + smaller] = np.arange(edges.size, dtype=np.int32)
    return lambda a, b: table.take(starts.take(a) + b)


def _triangle_faces(edges: Edges, ab: Int32, v: Int32, find: _FindEdges) -> Table:
    """The edges of the triangles abv: without the least vertex, without the middle one, and without the greatest."""
    a, b = rows_of(edges.ends, ab).T
    av, bv = find(a, v), find(b, v)
    v_is_least = v < a
    v_is_greatest = v > b
    without_least = np.where(v_is_least, ab, bv)
    without_middle = np.select([v_is_least, v_is_greatest], [bv, av], default=ab)
    without_greatest = np.where(v_is_greatest, ab, av)
    return np.column_stack([without_least, without_middle, without_greatest])


@Kernel
def _search_lunes(ends: Table, start: int, stop: int, is_product: bool, search: _LuneSearch) -> int:
    """Keep a triangle for each vertex of a lune that no lighter one reaches. Returns the first edge not done."""
    early, unreached, frontier, once = search.early, search.unreached, search.frontier, search.once
    last_with_room = len(search.found) - len(search.levels)  # a lune may keep every vertex
    filled = 0
    edge = start
    while edge < stop and filled <= last_with_room:
        a, b = ends[edge, 0] + 0, ends[edge, 1] + 0
        base = search.first_in_block[a] + 0
        left = 0  # not zero while some vertex is unreached
        for i in range(len(unreached)):
            unreached[i] = early[a, i] & early[b, i]
            frontier[i] = 0
            left |= unreached[i]
        for i in range(len(once)):
            once[i] = 0
        while left:
            u = base + _pop_first(frontier)
            if u < base:
                u = base + _pop_first(unreached)
                search.found[filled, 0] = edge
                search.found[filled, 1] = u
                filled += 1
            first = _first_reachable(u, a, b, is_product, search) - base
            left = 0
            for i in range(len(unreached)):
                reached = unreached[i] & early[u, i] & _vertices_from(first, i)
                if len(once):
                    reached &= once[i]
                    once[i] |= early[u, i]
                unreached[i] ^= reached
                frontier[i] |= reached
                left |= unreached[i]
        early[a, (b - base) >> WORD_SHIFT] |= bit(b - base)
        early[b, (a - base) >> WORD_SHIFT] |= bit(a - base)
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
