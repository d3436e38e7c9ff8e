"""A value for each vertex of a tree, from a user's sequence or mapping. Errors call that `argument`."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from ..arguments import as_vertex
from ..runtime.compiler import Int32


def from_column(column: NDArray[Any], vertices: Int32, argument: str) -> NDArray[Any]:
    """As in a sequence of weights, entry i is for vertex i."""
    if not len(vertices):
        if len(column):
            raise ValueError(f"{argument} has {len(column)} entries, but the tree has no vertices")
        return column
    first, last = vertices[[0, -1]].tolist()
    if first < 0 or len(column) != last + 1:
        raise ValueError(
            f"{argument} has {len(column)} entries, but the tree has {len(vertices)} vertices, from {first} to {last}. "
            "Entry i is for vertex i; if they are not 0, 1, 2, …, give a mapping from vertex to entry"
        )
    return column[vertices]


def from_mapping(mapping: Mapping[Any, Any], vertices: Int32, argument: str) -> list[Any]:
    """It may have more vertices than the tree."""
    values = {as_vertex(vertex): value for vertex, value in mapping.items()}
    for vertex in vertices.tolist():
        if vertex not in values:
            raise ValueError(f"{argument} says nothing of vertex {vertex}; give an entry for each vertex")
    return [values[vertex] for vertex in vertices.tolist()]
