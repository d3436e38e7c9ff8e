"""Few triangles that give a dense flag complex its weighted H_1. See "Lunes" in docs/algorithm.md."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..engine.cells import Cells, by_level, positions
from ..runtime.compiler import Int32, Int64, Kernel, Table, Words, lowest_bit, slices
from ..runtime.workers import Workers
from .edges import Edges, bit, toggle


class _Search(NamedTuple):
    """The vertices are numbered by increasing level."""

    levels: Int32
    first_on_level: Int32  # by vertex
    early: Words  # the neighbourhoods before the edge at hand
    unreached: Int64
    frontier: Int64
    found: Table  # an edge and a vertex of its lune
    filled: Int64


def lune_cells(edges: Edges, levels: Int32, kind: str, guard: Callable[[int], None], workers: Workers) -> Cells:
    """All edges, and the chosen triangles. `guard` hears the number of simplices as it grows."""
    count, order = edges.vertices, by_level(levels)
    renamed = positions(order, count)[edges.ends]
    ends = np.column_stack([np.minimum(*renamed.T), np.maximum(*renamed.T)])
    levels = levels[order]
    early, (unreached, frontier) = np.zeros((count, edges.words), np.int64), np.zeros((2, edges.words), np.int64)
    found, filled = np.empty((2**16 + count, 2), np.int32), np.zeros(1, np.int64)
    search = _Search(levels, levels.searchsorted(levels).astype(np.int32), early, unreached, frontier, found, filled)
    parts, size = [found[:0]], edges.size
    for start, stop in slices(edges.size, 20 * edges.words):
        while start < stop:
            start = _search_lunes(ends, start, stop, kind == "product", search)
            parts.append(found[: filled[0]].copy())
            guard(size := size + int(filled[0]))
            workers.pause()
    latest, apex = np.concatenate(parts).T

    keys = ends[:, 0].astype(np.int64) * count + ends[:, 1]
    by_key = np.argsort(keys).astype(np.int32)
    keys = keys[by_key]
    a, b = ends[latest].T
    av, bv = (
        by_key[keys.searchsorted(np.minimum(apex, end).astype(np.int64) * count + np.maximum(apex, end))]
        for end in (a, b)
    )
    below, above = apex < a, apex > b
    faces = np.column_stack(
        [np.where(below, latest, bv), np.where(below, bv, np.where(above, av, latest)), np.where(above, latest, av)]
    )
    layers = sum(map(bool, (count, edges.size, len(latest))))
    return Cells(
        [np.zeros(count), edges.values, edges.values[latest]][:layers],
        [np.zeros((count, 1), np.int32), ends[:, ::-1].copy(), faces][:layers],
        [np.arange(count, dtype=np.int32), ends[:, 1].copy(), np.maximum(b, apex)][:layers],
        order,
    )


@Kernel
def _search_lunes(ends: Table, start: int, stop: int, product: bool, search: _Search) -> int:
    """Keep a triangle for each vertex of a lune that no lighter one reaches. Returns the first edge not done."""
    levels, early, unreached, frontier = search.levels, search.early, search.unreached, search.frontier
    words, filled, edge = len(unreached), 0, start
    while edge < stop and filled + len(levels) <= len(search.found):
        a, b = ends[edge, 0] + 0, ends[edge, 1] + 0
        left = 0
        for i in range(words):
            unreached[i], frontier[i] = early[a, i] & early[b, i], 0
            left |= unreached[i]
        while left:
            word = 0
            while word < words and not frontier[word]:
                word += 1
            if word < words:
                u = 64 * word + lowest_bit(frontier[word])
                frontier[word] ^= bit(u)
            else:
                word = 0
                while not unreached[word]:
                    word += 1
                u = 64 * word + lowest_bit(unreached[word])
                unreached[word] ^= bit(u)
                search.found[filled, 0], search.found[filled, 1] = edge, u
                filled += 1
            first = search.first_on_level[u] + 0  # u reaches only vertices whose triangle is at least as heavy
            if product and levels[u] > levels[a]:
                first = 64 * words
            elif not product and levels[u] <= levels[b]:
                first = 0
            word, partly, left = first >> 6, -1 << (first & 63), 0
            for i in range(words):
                reached = unreached[i] & early[u, i] & (-1 if i > word else partly if i == word else 0)
                unreached[i] ^= reached
                frontier[i] |= reached
                left |= unreached[i]
        toggle(early, a, b)
        edge += 1
    search.filled[0] = filled
    return edge
