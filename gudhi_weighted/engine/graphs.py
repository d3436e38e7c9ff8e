"""Where a boundary matrix is the incidence matrix of a graph, union-find replaces the reduction.

That holds in dimension 0. It holds for the transposed matrix in dimension k when every k-simplex has at most two
cofaces and these can be oriented alike, as the triangles of an alpha complex in space: the graph is the dual graph.
Such matrices are totally unimodular, so the answers hold over every ring.

See "Graphs" in docs/algorithm.md.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Int32, Kernel, Table, helper
from .cells import Cells, positions

_ROOT = 2**31 - 1


class Graph(NamedTuple):
    """Edges between the nodes 0 … nodes − 1 and the ground, which is −1 and so the last entry of an array."""

    ends: Table
    nodes: int


def dual_graph(cells: Cells, k: int) -> Graph | None:
    """The graph with a node for each (k + 1)-simplex and an edge for each k-simplex, if the matrix is a graph's."""
    nodes = cells.count(k + 1)
    if (k + 2) * nodes > 2 * cells.count(k):
        return None
    ends = np.full((cells.count(k), 2), -1, np.int32)
    if nodes and not _join_cofaces(cells.faces[k + 1], ends, np.arange(2 * nodes, dtype=np.int32)):
        return None
    return Graph(ends, nodes)


def elder_pairs(graph: Graph, edges: Int32, nodes: Int32) -> tuple[Int32, Int32]:
    """Add edges in turn. Returns those that join two components, and the eldest node of the younger one.

    `nodes` lists the youngest first. A node that it leaves out is part of the ground, which is the eldest of all.
    """
    killed = np.full(len(edges), -1, np.int32)
    age = positions(nodes, graph.nodes + 1, absent=len(nodes))
    _apply_elder_rule(graph.ends, edges, age, np.arange(len(nodes) + 1, dtype=np.int32), killed)
    joining = killed >= 0
    return edges[joining], nodes[killed[joining]]


class Forest(NamedTuple):
    """The edges of a graph in the order of their arrival, split into the first spanning forest and the rest."""

    tree: Int32
    others: Int32


def exchanges(graph: Graph, forest: Forest, levels: Int32, threshold: int) -> tuple[Int32, Int32]:
    """Contract the edges of level at most `threshold` in turn: each that was not in the forest expels one that was.

    The one expelled is the latest on the path between its ends. Returns the expelled edges, and what expelled them.
    """
    expeller = np.full(len(forest.tree), -1, np.int32)
    component = np.arange(graph.nodes + 1, dtype=np.int32)
    merges = _MergeTree(component.copy(), np.full(graph.nodes + 1, _ROOT, np.int32))
    _exchange(graph.ends, forest, levels, threshold, component, merges, expeller)
    expelled = expeller >= 0
    return forest.tree[expelled], expeller[expelled]


class _MergeTree(NamedTuple):
    """At `time[u]`, the node u joins the component of `parent[u]`, which has a higher priority."""

    parent: Int32
    time: Int32


@helper
def _find(parent: Int32, node: int) -> int:
    node = parent[node] + 0
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node] + 0
    return node


@Kernel
def _join_cofaces(faces: Table, ends: Table, parent: Int32) -> bool:
    """Fill `ends`. The union-find has a node for each orientation of each simplex, and must keep the two apart."""
    for simplex in range(len(faces)):
        for i in range(faces.shape[1]):
            face = faces[simplex, i]
            if face < 0:
                continue
            if ends[face, 1] >= 0:
                return False
            if ends[face, 0] < 0:
                ends[face, 0], ends[face, 1] = simplex, -1 - (i & 1)  # the sign waits in the free place
                continue
            oriented = 2 * simplex + (i & 1)
            opposite = 2 * ends[face, 0] + (ends[face, 1] & 1)
            a, b = _find(parent, oriented), _find(parent, opposite)
            if a == b ^ 1:
                return False
            a, b = min(a, b), max(a, b)
            parent[b], parent[b ^ 1] = a, a ^ 1
            ends[face, 1] = simplex
    for face in range(len(ends)):
        ends[face, 1] = max(ends[face, 1], -1)
    return True


@Kernel
def _apply_elder_rule(ends: Table, edges: Int32, age: Int32, parent: Int32, killed: Int32) -> None:
    for position in range(len(edges)):
        edge = edges[position]
        a, b = _find(parent, age[ends[edge, 0]] + 0), _find(parent, age[ends[edge, 1]] + 0)
        if a != b:
            parent[min(a, b)] = max(a, b)
            killed[position] = min(a, b)


@helper
def _link(merges: _MergeTree, u: int, v: int, time: int) -> int:
    """Join u and v at `time`. Returns the time of the merge that this makes redundant, or _ROOT."""
    while time != _ROOT:
        while merges.time[u] <= time:
            u = merges.parent[u] + 0
        while merges.time[v] <= time:
            v = merges.parent[v] + 0
        if u == v:
            break
        if (u * 2654435761) & 0xFFFFFFFF > (v * 2654435761) & 0xFFFFFFFF:  # scattered priorities keep it shallow
            u, v = v, u
        former, later = merges.parent[u] + 0, merges.time[u] + 0
        merges.parent[u], merges.time[u] = v, time
        u, time = former, later
    return time


@Kernel
def _exchange(
    ends: Table, forest: Forest, levels: Int32, threshold: int, component: Int32, merges: _MergeTree, expeller: Int32
) -> None:
    for edge in forest.tree:  # these are never expelled, so it does no harm to contract them early
        if levels[edge] <= threshold:
            a, b = _find(component, ends[edge, 0] + 0), _find(component, ends[edge, 1] + 0)
            component[max(a, b)] = min(a, b)
    left = 0
    for time in range(len(forest.tree)):
        edge = forest.tree[time]
        if levels[edge] > threshold:
            _link(merges, _find(component, ends[edge, 0] + 0), _find(component, ends[edge, 1] + 0), time)
            left += 1
    for edge in forest.others:
        if not left:
            break
        if levels[edge] <= threshold:
            a, b = _find(component, ends[edge, 0] + 0), _find(component, ends[edge, 1] + 0)
            if a != b:
                component[max(a, b)] = min(a, b)
                expeller[_link(merges, a, b, -1)] = edge
                left -= 1
