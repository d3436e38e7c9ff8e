"""The cliques of a graph: how many there are, and the flag complex that lists them."""

from collections import Counter
from math import comb
from typing import NamedTuple

import numpy as np

from ..engine.trie import Layer, Trie
from ..runtime.compiler import COMPILER, Floats, Int32, Kernel, helper, slices
from ..runtime.workers import Workers


def clique_bounds(graph: Trie, top: int, enough: int, workers: Workers) -> tuple[int, int]:
    """Bounds on the number of cliques up to dimension `top`. Either both are at most `enough`, or neither is."""
    if len(graph.last) < 2 or top < 2:
        size = graph.skeleton(top).size
        return size, size
    points = len(graph.vertices)
    degrees = np.diff(graph.starts[1]).tolist()  # in later neighbours
    most = _most_cliques(degrees, top)
    is_complete = len(graph.last[1]) == comb(points, 2)
    if is_complete:
        return most, most
    if most <= enough:
        return graph.size, most

    COMPILER.expect(enough)
    top = min(top, max(degrees) + 1)  # a higher one would only lengthen the arrays
    walk = _Walk(
        starts=graph.starts[1],
        neighbours=graph.vertices.searchsorted(graph.last[1]).astype(np.int32),
        marks=np.zeros(points, np.int32),
        path=np.zeros(top, np.int32),
        cursors=np.zeros(top, np.int32),
    )
    firsts = np.flatnonzero(degrees).tolist()
    count = points - len(firsts)
    for point in firsts:
        count += _count_cliques(walk, point, top, enough - count)
        if count > enough:
            return count, most
        workers.pause()
    return count, count


def _most_cliques(degrees: list[int], top: int) -> int:
    """As if each vertex made a clique with any of its later neighbours."""
    most = 0
    for degree, vertices in Counter(degrees).items():
        most += vertices * sum(comb(degree, k) for k in range(min(top, degree) + 1))
    return most


class _Walk(NamedTuple):
    """A depth-first walk through the cliques. Its path is a clique, with the points in increasing order."""

    starts: Int32  # the later neighbours of p are neighbours[starts[p] : starts[p + 1]]
    neighbours: Int32
    marks: Int32  # by point: how many points of the path, from its beginning, all have it as a neighbour
    path: Int32
    cursors: Int32  # for each point of the path, the entry of the next neighbour to try


@Kernel
def _count_cliques(walk: _Walk, first: int, top: int, enough: int) -> int:
    """The cliques up to dimension `top`, which is 2 or more, that begin with `first`; or some number above `enough`."""
    count = 1 + _change_marks(walk, first, 0, 1)
    walk.path[0] = first
    walk.cursors[0] = walk.starts[first]
    depth = 1  # the length of the path
    while depth and count <= enough:
        end = walk.path[depth - 1] + 0
        entry = walk.cursors[depth - 1]
        if entry == walk.starts[end + 1]:  # step back
            _change_marks(walk, end, depth, depth - 1)
            depth -= 1
            continue
        walk.cursors[depth - 1] += 1
        point = walk.neighbours[entry] + 0
        if walk.marks[point] != depth:
            continue
        if depth + 1 < top:  # step down
            count += _change_marks(walk, point, depth, depth + 1)
            walk.path[depth] = point
            walk.cursors[depth] = walk.starts[point]
            depth += 1
        else:
            count += _count_marks(walk, point, depth)
    return count


@helper
def _change_marks(walk: _Walk, point: int, old: int, new: int) -> int:
    """On the later neighbours of a point. Returns how many had the old mark."""
    count = 0
    for entry in range(walk.starts[point], walk.starts[point + 1]):
        if walk.marks[walk.neighbours[entry]] == old:
            walk.marks[walk.neighbours[entry]] = new
            count += 1
    return count


@helper
def _count_marks(walk: _Walk, point: int, mark: int) -> int:
    count = 0
    for entry in range(walk.starts[point], walk.starts[point + 1]):
        if walk.marks[walk.neighbours[entry]] == mark:
            count += 1
    return count


class _Children(NamedTuple):
    """The next dimension of a trie, as `Trie.extended` takes it."""

    counts: Int32  # by parent
    last: Int32
    values: Floats

    @staticmethod
    def blank(parents: int, size: int) -> "_Children":
        return _Children(np.zeros(parents, np.int32), np.empty(size, np.int32), np.empty(size))


def flag_complex(graph: Trie, top: int, workers: Workers) -> Trie:
    """The cliques up to dimension `top` of a graph on the vertices 0, 1, …, each at the value of its latest edge."""
    trie = graph.skeleton(top)
    if len(trie.last) < 2:
        return trie
    edges = graph.layer(1)
    for k in range(1, top):
        layer = trie.layer(k)
        size = _find_children(layer, edges, _Children.blank(len(layer.last), 0), workers)
        if not size:
            break
        children = _Children.blank(len(layer.last), size)
        _find_children(layer, edges, children, workers)
        trie = trie.extended(children.counts, children.last, children.values)
    return trie


def _find_children(layer: Layer, edges: Layer, children: _Children, workers: Workers) -> int:
    """Count the children of a layer, and list them if there is room."""
    highest_degree = int(np.diff(edges.starts).max())
    filled = 0
    for start, stop in slices(len(layer.starts) - 1, cost=highest_degree**2):
        filled = _join_siblings(layer, edges, start, stop, children, filled)
        workers.pause()
    return filled


@Kernel
def _join_siblings(layer: Layer, edges: Layer, start: int, stop: int, children: _Children, filled: int) -> int:
    """Join each simplex under some parents to the later siblings that an edge allows. Returns the new `filled`."""
    has_room = len(children.last) > 0
    for parent in range(start, stop):
        siblings_end = layer.starts[parent + 1]
        for simplex in range(layer.starts[parent], siblings_end):
            first_child = filled
            # Merge two sorted lists: the later siblings, and the edges at the simplex's last vertex.
            sibling = simplex + 1
            edge = edges.starts[layer.last[simplex]] + 0
            edges_end = edges.starts[layer.last[simplex] + 1]
            while sibling < siblings_end and edge < edges_end:
                of_sibling = layer.last[sibling]
                of_edge = edges.last[edge]
                if of_sibling == of_edge:
                    if has_room:
                        children.last[filled] = of_sibling
                        children.values[filled] = max(layer.values[simplex], layer.values[sibling], edges.values[edge])
                    filled += 1
                if of_sibling <= of_edge:
                    sibling += 1
                if of_edge <= of_sibling:
                    edge += 1
            children.counts[simplex] = filled - first_child
    return filled
