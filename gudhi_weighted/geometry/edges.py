"""A filtered graph, and its neighbourhoods as sets of bits."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import by_level, positions, starts_of
from ..engine.trie import Trie, sorted_values
from ..pickling import recorded
from ..runtime.compiler import Floats, Int32, Kernel, Table, Words, helper

WORD_SHIFT = 6  # the vertex v is in the word v >> WORD_SHIFT of a set
WORD_BITS = 1 << WORD_SHIFT
_SIGN_BIT = -(2**63)
_USUAL_DEGREE = 64
_WORDS_PER_EDGE = 8  # a graph is dense while its sets of bits take at most so many words for each edge


@recorded("Edges", "vertices ends values")
class Edges(NamedTuple):
    """Edges between the vertices 0 … vertices − 1, by increasing value. The smaller end comes first."""

    vertices: int
    ends: Table
    values: Floats

    @staticmethod
    def of(vertices: int, ends: Table, values: Floats) -> "Edges":
        order, values = sorted_values(values)
        return Edges(vertices, rows_of(ends, order), values)

    @staticmethod
    def side_by_side(graphs: Sequence["Edges"]) -> "Edges":
        """Their disjoint union. Its edges are by graph, and only then by value."""
        sizes = np.array([graph.vertices for graph in graphs], np.int32)
        firsts = np.repeat(starts_of(sizes), [graph.size for graph in graphs])
        ends = np.concatenate([graph.ends for graph in graphs]) + firsts[:, None]
        return Edges(int(sizes.sum()), ends, np.concatenate([graph.values for graph in graphs]))

    @property
    def size(self) -> int:
        return len(self.values)

    @property
    def words(self) -> int:
        """The length of a set of vertices."""
        return words_for(self.vertices)

    @property
    def is_dense(self) -> bool:
        """Whether a neighbourhood is quicker to go through as bits than as a list."""
        return self.words * self.vertices <= _WORDS_PER_EDGE * self.size

    def take(self, chosen: NDArray[Any]) -> "Edges":
        return Edges(self.vertices, rows_of(self.ends, chosen), self.values[chosen])

    def up_to(self, threshold: float) -> "Edges":
        within = self.values.searchsorted(threshold, "right")
        return Edges(self.vertices, self.ends[:within], self.values[:within])

    def with_hubs_last(self) -> tuple["Edges", Int32]:
        """Renumbered so that no vertex has many later neighbours, and the vertex that has each new number."""
        degrees = np.bincount(self.ends.ravel(), minlength=self.vertices)
        if degrees.max(initial=0) < _USUAL_DEGREE:
            return self, np.arange(self.vertices, dtype=np.int32)
        order = by_level(degrees // _USUAL_DEGREE)
        return self.renumbered(order), order

    def renumbered(self, order: Int32) -> "Edges":
        """With the vertex order[i] as i."""
        one_end, other_end = positions(order, self.vertices).take(self.ends).T
        return self._replace(ends=np.column_stack([np.minimum(one_end, other_end), np.maximum(one_end, other_end)]))

    def trie(self) -> Trie:
        """The graph in lexicographic order, with its vertices at 0."""
        count = self.vertices
        if not count:
            return Trie([], [], [])
        trie = Trie([np.arange(count, dtype=np.int32)], [np.zeros(count)], [np.array([0, count], np.int32)])
        smaller, larger = self.ends.T
        order = np.argsort(edge_keys(smaller, larger, count))
        return trie.extended(np.bincount(smaller, minlength=count), larger[order], self.values[order])


def edge_keys(smaller: NDArray[Any], larger: NDArray[Any], vertices: int) -> NDArray[np.int64]:
    """One integer for each edge, which increases in lexicographic order."""
    return smaller.astype(np.int64) * vertices + larger


def rows_of(ends: Table, chosen: NDArray[Any]) -> Table:
    """`ends[chosen]`. NumPy gathers whole words many times faster than rows."""
    return ends.view(np.int64).ravel()[chosen].view(np.int32).reshape(-1, 2)


def words_for(vertices: int) -> int:
    return (vertices + WORD_BITS - 1) // WORD_BITS


def as_bits(members: NDArray[np.bool_]) -> NDArray[np.int64]:
    padded = np.zeros(WORD_BITS * words_for(len(members)), bool)
    padded[: len(members)] = members
    return np.packbits(padded, bitorder="little").view("<i8").astype(np.int64)


def closed_neighbourhoods(edges: Edges) -> Words:
    """For each vertex, the set of itself and its neighbours."""
    sets = np.zeros((edges.vertices, edges.words), np.int64)
    _join_all(edges.ends, sets)
    return sets


@helper
def bit(vertex: int) -> int:
    """The vertex within its word. Words are signed, so that Python's integers behave as the machine's do."""
    place = vertex & (WORD_BITS - 1)
    return _SIGN_BIT if place == WORD_BITS - 1 else 1 << place


@helper
def toggle(sets: Words, a: int, b: int) -> None:
    """Add the edge ab to the neighbourhoods, or take it out."""
    sets[a, b >> WORD_SHIFT] ^= bit(b)
    sets[b, a >> WORD_SHIFT] ^= bit(a)


@Kernel
def _join_all(ends: Table, sets: Words) -> None:
    for vertex in range(len(sets)):
        sets[vertex, vertex >> WORD_SHIFT] = bit(vertex)
    for edge in range(len(ends)):
        toggle(sets, ends[edge, 0] + 0, ends[edge, 1] + 0)
