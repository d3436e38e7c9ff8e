"""Where a boundary matrix is the incidence matrix of a graph, union-find replaces the reduction.

That holds in dimension 0. It holds for the transposed matrix in dimension k when every k-cell has at most two
cofaces and these can be oriented alike, as the triangles of an alpha complex in space: the graph is the dual graph.
Such matrices are totally unimodular, so the answers hold over every ring.

See "Graphs" in docs/algorithm.md.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Int32, Kernel, Table, helper
from .cells import Cells, SparseFaces, face_sign, positions

_NEVER = 2**31 - 1  # as a time
_SCATTER = 2654435761  # Knuth's multiplier for hashing 32 bits


class Graph(NamedTuple):
    """Edges between the nodes 0 … nodes − 1 and the ground, which is −1 and so the last entry of an array."""

    ends: Table
    nodes: int


def dual_graph(cells: Cells, k: int) -> Graph | None:
    """The graph with a node for each (k + 1)-cell and an edge for each k-cell, if the matrix is a graph's."""
    nodes = cells.count(k + 1)
    faces = cells.faces[k + 1] if nodes else np.empty((0, 0), np.int32)
    entries = len(faces.cells) if isinstance(faces, SparseFaces) else faces.size
    if entries > 2 * cells.count(k):  # some k-cell has three cofaces
        return None
    ends = np.full((cells.count(k), 2), -1, np.int32)
    if isinstance(faces, SparseFaces):
        is_graph = _join_by_signs(faces, ends)
    else:
        is_graph = not nodes or _join_cofaces(faces, ends, np.arange(2 * nodes, dtype=np.int32))
    return Graph(ends, nodes) if is_graph else None


def _join_by_signs(faces: SparseFaces, ends: Table) -> bool:
    """As `_join_cofaces`, for cells that are oriented alike already: a face has at most one 1 and one −1."""
    places = 2 * faces.faces.astype(np.intp)
    places += faces.coefficients < 0
    ends.reshape(-1)[places] = faces.cells
    return bool(np.count_nonzero(ends >= 0) == len(faces.cells) and (np.abs(faces.coefficients) == 1).all())


def elder_pairs(graph: Graph, edges: Int32, nodes: Int32) -> tuple[Int32, Int32]:
    """Add edges in turn. Returns those that join two components, and the eldest node of the younger one.

    `nodes` lists the youngest first. A node that it leaves out is part of the ground, which is the eldest of all.
    """
    killed = np.full(len(edges), -1, np.int32)
    age = positions(nodes, graph.nodes + 1, absent=len(nodes))
    parent = np.arange(len(nodes) + 1, dtype=np.int32)
    _apply_elder_rule(graph.ends, edges, age, parent, killed)
    joining = killed >= 0
    return edges[joining], nodes[killed[joining]]


def components_at(graph: Graph, edges: Int32, nodes: Int32, times: Int32) -> Int32:
    """For each of some nodes, one that stands for its component once so many of the edges are added."""
    roots = np.empty_like(nodes)
    in_turn = np.argsort(times, kind="stable").astype(np.int32)
    _find_roots(graph.ends[edges], nodes, times, in_turn, np.arange(graph.nodes, dtype=np.int32), roots)
    return roots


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
    merges = _MergeTree(component.copy(), np.full(graph.nodes + 1, _NEVER, np.int32))
    _exchange(graph.ends, forest, levels, threshold, component, merges, expeller)
    expelled = expeller >= 0
    return forest.tree[expelled], expeller[expelled]


class _MergeTree(NamedTuple):
    """At `time[u]`, the node u joins the component of `parent[u]`, which has a higher priority."""

    parent: Int32
    time: Int32


@helper
def root_of(parent: Int32, node: int) -> int:
    """The root of a node in a union-find. The path to it is halved on the way."""
    node = parent[node] + 0
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node] + 0
    return node


@Kernel
def _join_cofaces(faces: Table, ends: Table, parent: Int32) -> bool:
    """Fill `ends` with the cofaces of each face. Returns whether there are at most two, and they can be oriented alike.

    The union-find has the nodes 2σ and 2σ + 1 for the two orientations of σ, and must keep those apart.
    """
    for cell in range(len(faces)):
        for i in range(faces.shape[1]):
            face = faces[cell, i]
            if face < 0:
                continue
            if ends[face, 1] >= 0:  # a third coface
                return False
            parity = 0 if face_sign(i) > 0 else 1
            first = ends[face, 0]
            if first < 0:
                ends[face, 0] = cell
                ends[face, 1] = -1 - parity  # which waits in the place of the second coface
                continue
            first_parity = -1 - ends[face, 1]
            ends[face, 1] = cell
            # Join the orientation that gives the face a plus to that of the first coface which gives it a minus.
            a = root_of(parent, 2 * cell + parity)
            b = root_of(parent, 2 * first + 1 - first_parity)
            if a == b ^ 1:
                return False
            root, child = min(a, b), max(a, b)
            parent[child] = root
            parent[child ^ 1] = root ^ 1
    for face in range(len(ends)):
        ends[face, 1] = max(ends[face, 1], -1)  # where no second coface came, the edge goes to the ground
    return True


@Kernel
def _apply_elder_rule(ends: Table, edges: Int32, age: Int32, parent: Int32, killed: Int32) -> None:
    """The union-find is on the ages of the nodes, and the root of a component is its eldest."""
    for position in range(len(edges)):
        edge = edges[position]
        a = root_of(parent, age[ends[edge, 0]] + 0)
        b = root_of(parent, age[ends[edge, 1]] + 0)
        if a != b:
            parent[min(a, b)] = max(a, b)
            killed[position] = min(a, b)


@Kernel
def _find_roots(ends: Table, nodes: Int32, times: Int32, in_turn: Int32, parent: Int32, roots: Int32) -> None:
    added = 0
    for place in in_turn:
        while added < times[place]:
            a = root_of(parent, ends[added, 0] + 0)
            b = root_of(parent, ends[added, 1] + 0)
            parent[max(a, b)] = min(a, b)
            added += 1
        roots[place] = root_of(parent, nodes[place] + 0)


@helper
def _priority(node: int) -> int:
    """Scattered priorities keep the merge tree shallow."""
    return (node * _SCATTER) & 0xFFFFFFFF


@helper
def _link(merges: _MergeTree, u: int, v: int, time: int) -> int:
    """Join u and v at `time`. Returns the time of the merge that this makes redundant, or _NEVER."""
    while time != _NEVER:
        while merges.time[u] <= time:
            u = merges.parent[u] + 0
        while merges.time[v] <= time:
            v = merges.parent[v] + 0
        if u == v:
            break
        if _priority(u) > _priority(v):
            u, v = v, u
        # u joins v now, so the later merge that it had passes to v.
        former_parent = merges.parent[u] + 0
        former_time = merges.time[u] + 0
        merges.parent[u] = v
        merges.time[u] = time
        u = former_parent
        time = former_time
    return time


@Kernel
def _exchange(
    ends: Table, forest: Forest, levels: Int32, threshold: int, component: Int32, merges: _MergeTree, expeller: Int32
) -> None:
    for edge in forest.tree:  # these are never expelled, so it does no harm to contract them early
        if levels[edge] <= threshold:
            a = root_of(component, ends[edge, 0] + 0)
            b = root_of(component, ends[edge, 1] + 0)
            component[max(a, b)] = min(a, b)

    left = 0  # the edges of the forest that can still be expelled; each merges at its place in the forest
    for time in range(len(forest.tree)):
        edge = forest.tree[time]
        if levels[edge] > threshold:
            a = root_of(component, ends[edge, 0] + 0)
            b = root_of(component, ends[edge, 1] + 0)
            _link(merges, a, b, time)
            left += 1

    for edge in forest.others:
        if not left:
            break
        if levels[edge] <= threshold:
            a = root_of(component, ends[edge, 0] + 0)
            b = root_of(component, ends[edge, 1] + 0)
            if a != b:
                component[max(a, b)] = min(a, b)
                expelled = _link(merges, a, b, -1)  # a contracted edge merges before all others
                expeller[expelled] = edge
                left -= 1
