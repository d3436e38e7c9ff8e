"""A filtered graph, and its neighbourhoods as sets of bits."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.trie import Trie, sorted_values
from ..runtime.compiler import Floats, Kernel, Table, Words, helper


class Edges(NamedTuple):
    """Edges between the vertices 0 … vertices − 1, by increasing value. The smaller end comes first."""

    vertices: int
    ends: Table
    values: Floats

    @staticmethod
    def of(vertices: int, ends: Table, values: Floats) -> "Edges":
        order, values = sorted_values(values)
        return Edges(vertices, rows_of(ends, order), values)

    @property
    def size(self) -> int:
        return len(self.values)

    @property
    def words(self) -> int:
        return (self.vertices + 63) >> 6

    @property
    def is_dense(self) -> bool:
        """Whether a neighbourhood is quicker to go through as bits than as a list."""
        return self.words * self.vertices <= 8 * self.size

    def take(self, chosen: NDArray[Any]) -> "Edges":
        return Edges(self.vertices, rows_of(self.ends, chosen), self.values[chosen])

    def trie(self) -> Trie:
        """The graph in lexicographic order, with its vertices at 0."""
        count = self.vertices
        if not count:
            return Trie([], [], [])
        trie = Trie([np.arange(count, dtype=np.int32)], [np.zeros(count)], [np.array([0, count], np.int32)])
        order = np.argsort(self.ends[:, 0].astype(np.int64) * count + self.ends[:, 1])
        return trie.extended(np.bincount(self.ends[:, 0], minlength=count), self.ends[order, 1], self.values[order])


def rows_of(ends: Table, chosen: NDArray[Any]) -> Table:
    """NumPy gathers whole words many times faster than rows."""
    return ends.view(np.int64).ravel()[chosen].view(np.int32).reshape(-1, 2)


def as_bits(members: NDArray[np.bool_]) -> NDArray[np.int64]:
    padded = np.zeros((len(members) + 63) & -64, bool)
    padded[: len(members)] = members
    return np.packbits(padded, bitorder="little").view("<i8").astype(np.int64)


def closed_neighbourhoods(edges: Edges) -> Words:
    sets = np.zeros((edges.vertices, edges.words), np.int64)
    _join_all(edges.ends, sets)
    return sets


@helper
def bit(vertex: int) -> int:
    """The vertex within its word. Words are signed, so that Python's integers behave as the machine's do."""
    return -0x7FFFFFFFFFFFFFFF - 1 if vertex & 63 == 63 else 1 << (vertex & 63)


@helper
def toggle(sets: Words, a: int, b: int) -> None:
    sets[a, b >> 6] ^= bit(b)
    sets[b, a >> 6] ^= bit(a)


@Kernel
def _join_all(ends: Table, sets: Words) -> None:
    for vertex in range(len(sets)):
        sets[vertex, vertex >> 6] = bit(vertex)
    for edge in range(len(ends)):
        toggle(sets, ends[edge, 0] + 0, ends[edge, 1] + 0)
