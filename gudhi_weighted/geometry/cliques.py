"""The cliques of a graph: how many there are, and the flag complex that lists them."""

from collections import Counter
from math import comb

import numpy as np

from ..engine.trie import Trie
from ..runtime.compiler import COMPILER, Floats, Int32, Kernel, slices
from ..runtime.workers import Workers


def clique_bounds(graph: Trie, top: int, enough: int, workers: Workers) -> tuple[int, int]:
    """Bounds on the number of cliques up to dimension `top`. Either both are at most `enough`, or neither is."""
    if len(graph.last) < 2 or top < 2:
        return (sum(map(len, graph.last[: top + 1])),) * 2
    points, starts, degrees = len(graph.vertices), graph.starts[1], np.diff(graph.starts[1]).tolist()
    most = sum(count * comb(d, size) for d, count in Counter(degrees).items() for size in range(min(top, d) + 1))
    if len(graph.last[1]) == comb(points, 2):
        return most, most
    if most <= enough:
        return graph.size, most
    COMPILER.expect(min(most, enough))
    adjacent, depth = graph.vertices.searchsorted(graph.last[1]).astype(np.int32), min(top, max(degrees))
    marks, path, cursors = np.zeros(points, np.int32), np.zeros(depth + 1, np.int32), np.zeros(depth + 1, np.int32)
    count = 0
    for point in range(points):
        count += _count_cliques(starts, adjacent, point, depth, enough - count, marks, path, cursors)
        if count > enough:
            return count, most
        workers.pause()
    return count, count


def flag_complex(graph: Trie, top: int, workers: Workers) -> Trie:
    """The cliques up to dimension `top` of a graph on the vertices 0, 1, …, each at the value of its latest edge."""
    trie = graph.skeleton(top)
    while 1 < len(trie.last) <= top and (k := len(trie.last) - 1):
        below = trie.starts[k], trie.last[k], trie.values[k], graph.starts[1], graph.last[1], graph.values[1]
        parts = slices(len(trie.starts[k]) - 1, int(np.diff(graph.starts[1]).max()) ** 2)
        children, last, values, filled = np.zeros(len(trie.last[k]), np.int32), np.empty(0, np.int32), np.empty(0), 0
        for start, stop in parts:
            filled = _extend(start, stop, *below, children, last, values, filled)
            workers.pause()
        if not filled:
            break
        last, values, filled = np.empty(filled, np.int32), np.empty(filled), 0
        for start, stop in parts:
            filled = _extend(start, stop, *below, children, last, values, filled)
            workers.pause()
        trie = trie.extended(children, last, values)
    return trie


@Kernel
def _extend(
    start: int,
    stop: int,
    starts: Int32,
    last: Int32,
    values: Floats,
    edge_starts: Int32,
    edge_last: Int32,
    edge_values: Floats,
    children: Int32,
    new_last: Int32,
    new_values: Floats,
    filled: int,
) -> int:
    """Join each simplex under some parents to the later siblings that an edge allows. Without room, only count."""
    for parent in range(start, stop):
        end = starts[parent + 1]
        for simplex in range(starts[parent], end):
            sibling, edge, before = simplex + 1, edge_starts[last[simplex]] + 0, filled
            while sibling < end and edge < edge_starts[last[simplex] + 1]:
                mine, theirs = last[sibling], edge_last[edge]
                if mine == theirs:
                    if len(new_last):
                        new_last[filled] = mine
                        new_values[filled] = max(values[simplex], values[sibling], edge_values[edge])
                    filled += 1
                sibling += mine <= theirs
                edge += theirs <= mine
            children[simplex] = filled - before
    return filled


@Kernel
def _count_cliques(
    starts: Int32, adjacent: Int32, first: int, top: int, enough: int, marks: Int32, path: Int32, cursors: Int32
) -> int:
    """The cliques of at most top + 1 points that begin with `first`, or some number above `enough`.

    The mark of a point is the number of points on the path, from its beginning, that all have it as a neighbour.
    """
    count, depth, point = 1, 0, first
    while count <= enough:
        if point >= 0:  # step down to it
            for entry in range(starts[point], starts[point + 1]):
                if marks[adjacent[entry]] == depth:
                    count += 1
                    if depth + 1 < top:
                        marks[adjacent[entry]] = depth + 1
            if depth + 1 < top:
                path[depth], cursors[depth] = point, starts[point]
                depth += 1
        point, parent = -1, path[depth - 1] if depth else -1
        if not depth:
            break
        while point < 0 and cursors[depth - 1] < starts[parent + 1]:
            candidate = adjacent[cursors[depth - 1]] + 0
            cursors[depth - 1] += 1
            point = candidate if marks[candidate] == depth else -1
        if point < 0:  # step back
            for entry in range(starts[parent], starts[parent + 1]):
                if marks[adjacent[entry]] == depth:
                    marks[adjacent[entry]] = depth - 1
            depth -= 1
    return count
