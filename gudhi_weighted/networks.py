"""Users' graphs, and what they give for each node. networkx is never imported."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arguments import as_floats, first_true
from .columns import is_frame, to_numpy
from .errors import brief, type_name

WEIGHT = "weight"  # the attribute that a matrix's entries stand for

_ROUNDING = 1e-6  # by which the two halves of a matrix may differ


class Network(NamedTuple):
    """A simple undirected graph."""

    nodes: list[Any]
    ends: NDArray[np.int32]  # for each edge, two places among the nodes, the smaller first
    graph: Any  # that of networkx, or None
    entries: NDArray[np.float64] | None  # else those of the matrix, by edge

    def edge_attribute(self, name: str) -> list[Any]:
        """None where an edge lacks it."""
        if self.entries is None:
            return [self.graph[self.nodes[a]][self.nodes[b]].get(name) for a, b in self.ends.tolist()]
        if name != WEIGHT:
            raise ValueError(f"a matrix has no edge attribute {name!r}; its entries are called {WEIGHT!r}")
        return list(self.entries.tolist())

    def edge_name(self, edge: int) -> str:
        first, second = (brief(self.nodes[end]) for end in self.ends[edge])
        return f"the edge from {first} to {second}"


def as_network(graph: Any) -> Network:
    """From a networkx graph, or an adjacency matrix in which 0 and ∞ are no edge. Loops are ignored."""
    if not hasattr(graph, "is_multigraph"):
        return _from_matrix(graph)
    if graph.is_directed():
        raise ValueError("the graph is directed; give graph.to_undirected(), which keeps one of two opposite edges")
    if graph.is_multigraph():
        raise ValueError("the graph is a multigraph; give networkx.Graph(graph), which keeps one of parallel edges")
    nodes = list(graph)
    places = places_of(nodes)
    ends = np.array([(places[a], places[b]) for a, b in graph.edges], np.int32).reshape(-1, 2)
    ends.sort(axis=1)
    return Network(nodes, ends[ends[:, 0] < ends[:, 1]], graph, None)


def places_of(nodes: Sequence[Any]) -> dict[Any, int]:
    return {node: place for place, node in enumerate(nodes)}


def _from_matrix(given: Any) -> Network:
    import scipy.sparse

    if isinstance(given, Mapping | str) and not hasattr(given, "tocoo"):
        raise TypeError(f"graph must be a networkx graph or an adjacency matrix, not a {type_name(given)}")
    matrix = given if hasattr(given, "tocoo") else as_floats(given, "the entries of the adjacency matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"the adjacency matrix has shape {matrix.shape}, and is not square; make a list of edges a networkx graph"
        )
    nodes = _names_in(given) if is_frame(given) else list(range(matrix.shape[0]))
    compressed = scipy.sparse.csr_array(matrix, copy=True)
    compressed.sum_duplicates()
    compressed.eliminate_zeros()
    stored = compressed.tocoo()
    ends = np.sort(np.column_stack([stored.row, stored.col]), axis=1).astype(np.int32)
    is_edge = stored.row != stored.col

    # An edge has an entry below the diagonal and one above it. One that is not stored is 0.
    keys = ends[is_edge, 0].astype(np.int64) * len(nodes) + ends[is_edge, 1]
    _, firsts, edges = np.unique(keys, return_index=True, return_inverse=True)
    halves = np.zeros((2, len(firsts)))
    is_above = (stored.row < stored.col)[is_edge]
    halves[is_above.astype(np.intp), edges] = as_floats(stored.data[is_edge], "the entries of the adjacency matrix")
    below, above = halves
    network = Network(nodes, ends[is_edge][firsts], None, below)
    if bad := first_true(np.isnan(below) | np.isnan(above)):
        raise ValueError(f"the entry of {network.edge_name(bad[0])} is missing (NaN); for no edge give 0")
    if bad := first_true(~np.isclose(below, above, rtol=_ROUNDING, atol=0)):
        raise ValueError(
            f"the adjacency matrix is not symmetric: {network.edge_name(bad[0])} has {above[bad]}, and back "
            f"{below[bad]}; give (A + A.T) / 2, or the larger of the two"
        )
    is_finite = below < np.inf
    return network._replace(ends=network.ends[is_finite], entries=below[is_finite])


def _names_in(frame: Any) -> list[Any]:
    """Those of the columns. Rows that have names of their own must have the same."""
    nodes = list(getattr(frame, "column_names", frame.columns))
    if len(set(nodes)) < len(nodes):
        repeated = next(node for place, node in enumerate(nodes) if node in nodes[:place])
        raise ValueError(f"two columns of the adjacency matrix are called {brief(repeated)}; give each node one name")
    rows = list(getattr(frame, "index", nodes))
    if rows != nodes and set(rows) == set(nodes):
        raise ValueError("the adjacency matrix has its rows and columns in two orders; give frame.loc[frame.columns]")
    return nodes


def by_node(given: Any, nodes: list[Any], graph: Any, argument: str) -> Any:
    """A list in the nodes' order, from an attribute's name or a mapping. Anything else is in that order already."""
    what = f"entry in {argument}"
    if isinstance(given, str):
        if graph is None:
            raise ValueError(
                f"{argument}={given!r} names a node attribute, which needs a networkx graph; give a mapping"
            )
        what = f"attribute {given!r}"
        given = dict(graph.nodes(data=given))
    elif type(given).__module__.startswith("networkx"):  # a view, which yields pairs
        given = dict(given)
    elif _is_indexed_by(given, nodes):
        given = dict(zip(given.index, to_numpy(given, argument), strict=True))
    if not isinstance(given, Mapping):
        return given
    column = [given.get(node) for node in nodes]
    for node, value in zip(nodes, column, strict=True):
        if value is None:
            raise ValueError(f"the node {brief(node)} has no {what}; give each node one, or remove it")
    return column


def _is_indexed_by(column: Any, nodes: list[Any]) -> bool:
    """Whether pandas' index holds names of nodes. The plain 0, 1, 2 … counts only if it has them all."""
    index: Any = getattr(column, "index", None)
    if not hasattr(index, "equals"):
        return False
    names = list(index)
    if names == list(range(len(names))):
        return set(nodes) <= set(names)
    if set(nodes).isdisjoint(names):
        if set(map(str, nodes)) <= set(map(str, names)):
            raise ValueError(
                f"the index has {names[0]!r} and the like, and the nodes are {nodes[0]!r} and the like; give both one "
                "type, as with index.astype(int)"
            )
        return False
    if not index.is_unique:
        raise ValueError(f"the index has the node {brief(index[index.duplicated()][0])} twice; give each node one row")
    return True
