"""Users' graphs, and what they give for each node. networkx is never imported."""

from collections.abc import Mapping, Sequence
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arguments import as_floats, first_true
from .columns import index_of, is_frame, to_numpy
from .errors import brief, type_name

WEIGHT = "weight"  # the attribute that a matrix's entries stand for

_ROUNDING = 1e-6  # by which the two halves of a matrix may differ


class Network(NamedTuple):
    """A simple undirected graph."""

    nodes: Sequence[Any]  # a range, for a matrix that names none
    ends: NDArray[np.int32]  # for each edge, two places among the nodes, the smaller first
    graph: Any  # that of networkx, or None
    entries: NDArray[np.float64] | None  # else those of the matrix, by edge
    attributes: Sequence[Mapping[str, Any]] = ()  # by edge, in a graph of networkx

    def edge_attribute(self, name: str) -> list[Any]:
        """None where an edge lacks it."""
        if self.entries is None:
            return [own.get(name) for own in self.attributes]
        if name != WEIGHT:
            raise ValueError(f"a matrix has no edge attribute {name!r}; its entries are called {WEIGHT!r}")
        return list(self.entries.tolist())

    def edge_name(self, edge: int) -> str:
        first, second = (brief(self.nodes[end]) for end in self.ends[edge])
        return f"the edge from {first} to {second}"


def as_network(graph: Any) -> Network:
    """From a networkx graph, or a matrix in which ∞ is no edge, nor a 0 that is not stored. Loops are ignored."""
    if not hasattr(graph, "is_multigraph"):
        return _from_matrix(graph)
    if graph.is_directed():
        raise ValueError("the graph is directed; give graph.to_undirected(), which keeps one of two opposite edges")
    if graph.is_multigraph():
        raise ValueError("the graph is a multigraph; give networkx.Graph(graph), which keeps one of parallel edges")
    nodes = list(graph)
    neighbours = list(map(dict(graph.adjacency()).__getitem__, nodes))  # many times quicker than `graph.edges`
    first = np.repeat(np.arange(len(nodes), dtype=np.int32), list(map(len, neighbours)))
    second = np.fromiter(map(places_of(nodes).__getitem__, chain.from_iterable(neighbours)), np.int32)
    is_edge = first < second
    attributes = compress(chain.from_iterable(own.values() for own in neighbours), is_edge.tolist())
    return Network(nodes, np.column_stack([first[is_edge], second[is_edge]]), graph, None, list(attributes))


def places_of(nodes: Sequence[Any]) -> dict[Any, int]:
    return {node: place for place, node in enumerate(nodes)}


def stored_entries(matrix: Any) -> Any:
    """A sparse matrix as SciPy means it: repeated entries are summed, and zeros stay unless they only fill blocks."""
    compressed = matrix.tocsr(copy=True)
    compressed.sum_duplicates()
    if getattr(matrix, "blocksize", (1, 1)) != (1, 1):
        compressed.eliminate_zeros()
    return compressed.tocoo(copy=False)


def _from_matrix(given: Any) -> Network:
    import scipy.sparse

    if isinstance(given, Mapping | str) and not hasattr(given, "tocoo"):
        raise TypeError(f"graph must be a networkx graph or an adjacency matrix, not a {type_name(given)}")
    matrix = given if hasattr(given, "tocoo") else as_floats(given, "the entries of the adjacency matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"the adjacency matrix has shape {matrix.shape}, and is not square; make a list of edges a networkx graph"
        )
    nodes = _names_in(given) if is_frame(given) else range(matrix.shape[0])
    stored = stored_entries(matrix) if hasattr(matrix, "tocoo") else scipy.sparse.coo_array(matrix)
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
        remedy = "give (A + A.T) / 2, or the larger of the two"
        if hasattr(matrix, "tocoo"):
            remedy += ". Give lengths to nearest neighbours as distance_matrix=, where one side's entry is an edge"
        raise ValueError(
            f"the adjacency matrix is not symmetric: {network.edge_name(bad[0])} has {above[bad]}, and back "
            f"{below[bad]}; {remedy}"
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
    if rows not in (nodes, list(range(len(nodes)))) and list(map(str, rows)) != list(map(str, nodes)):
        row, column = next(pair for pair in zip(rows, nodes, strict=True) if pair[0] != pair[1])
        raise ValueError(
            f"the adjacency matrix has the row {brief(row)} where it has the column {brief(column)}. Give both the "
            "nodes' names; or, if row i is column i, give frame.reset_index(drop=True)"
        )
    return nodes


def by_node(given: Any, nodes: Sequence[Any], graph: Any, argument: str) -> Any:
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
    elif _is_indexed_by(given, nodes, argument):
        given = dict(zip(given.index, to_numpy(given, argument), strict=True))
    if not isinstance(given, Mapping):
        return given
    column = [given.get(node) for node in nodes]
    for node, value in zip(nodes, column, strict=True):
        if value is None:
            raise ValueError(f"the node {brief(node)} has no {what}; give each node one, or remove it")
    return column


def _is_indexed_by(column: Any, nodes: Sequence[Any], argument: str) -> bool:
    """Whether it is a pandas object with the nodes in its index. Only beside a plain matrix does one go by position."""
    index = index_of(column)
    if index is None:
        return False
    names = list(index)
    by_position = f"to take its rows in the order of the nodes, give {argument}.to_numpy()"
    missing = set(nodes).difference(names)
    if isinstance(nodes, range):
        if missing or names[: len(nodes)] == list(nodes):
            return not missing
        raise ValueError(
            f"the index of {argument} has the matrix's rows in another order. To match by the index, give "
            f"{argument}.sort_index(); {by_position}"
        )
    if not index.is_unique and len(missing) < len(nodes):
        raise ValueError(f"the index has the node {brief(index[index.duplicated()][0])} twice; give each node one row")
    if missing:
        node = next(node for node in nodes if node in missing)
        by_index = "index it by the nodes"
        if str(node) in map(str, names):
            by_index = "give both one type, as with index.astype(int)"
        raise ValueError(
            f"the node {brief(node)} has no entry in the index of {argument}. To match by the index, {by_index}; "
            f"{by_position}"
        )
    return True
