"""A value for each vertex of a tree, from a user's sequence or mapping. Errors call that `argument`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arguments import as_vertex
from ...engine.cells import Mask
from ...runtime.compiler import Int32
from ...sixpack.subsets import ByLabel, as_mask, as_subset
from ...weights.rules import ByVertex
from .state import State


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


def subset_of(subset: Any, state: State) -> tuple[ByLabel | Mask, Mask]:
    """The subset of a six-pack as it was given, and for each vertex in increasing order whether it is in it."""
    vertices = state.snapshot.trie.vertices
    if isinstance(subset, Mapping):
        chosen = as_mask(from_mapping(subset, vertices, "the subset"))
        return chosen, chosen
    given = as_subset(subset, state.labels, len(vertices))
    return given, _by_label(given, state) if isinstance(given, ByLabel) else from_column(given, vertices, "the mask")


def _by_label(subset: ByLabel, state: State) -> Mask:
    """A vertex keeps the label that it was given. A later one has that of the weight which it was inserted with."""
    given = state.rule.listing.weights if isinstance(state.rule, ByVertex) else {}
    vertices = [(vertex,) for vertex in state.snapshot.trie.vertices.tolist()]
    weights = [given[vertex] if vertex in given else state.weight(vertex) for vertex in vertices]
    holds = {weight: subset.holds(weight) for weight in set(weights)}
    return np.array([holds[weight] for weight in weights], bool)
