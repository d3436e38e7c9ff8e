"""A complex in lexicographic order, as a simplex tree holds it, and the way from there to `Simplices`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32, Kernel, Table, helper
from ..runtime.workers import Workers
from .cells import positions
from .simplices import Simplices
from .ties import untied


class NotFiltered(Exception):
    """`args` holds a simplex and its value, then the face that is late and its value, or missing and None."""


class Layer(NamedTuple):
    """One dimension of a trie, for a kernel."""

    last: Int32
    values: Floats
    starts: Int32


class Sorting(NamedTuple):
    """A stable argsort, and the sorted values."""

    order: Int32
    values: Floats


@dataclass(frozen=True, eq=False)
class Trie:
    """Each list has one array for each dimension. A simplex's parent is the simplex without its last vertex."""

    last: list[Int32]  # the largest label
    values: list[Floats]
    starts: list[Int32]  # the k-simplices with parent p are starts[k][p] … starts[k][p + 1] − 1

    @staticmethod
    def of(simplices: Sequence[Table], values: Sequence[Floats]) -> "Trie":
        """From rows of sorted labels in any order. Each simplex must be there once, and so must its parent."""
        trie = Trie([], [], [])
        for rows, value in zip(simplices, values, strict=True):
            if not len(rows):
                break
            parents = trie.find(rows[:, :-1])
            order = np.lexsort((rows[:, -1], parents))
            unsorted = (rows[:, 1:] <= rows[:, :-1]).any()
            repeated = (rows[order[1:]] == rows[order[:-1]]).all(axis=1).any()
            if unsorted or repeated or parents.min() < 0:
                raise ValueError("a simplex is unsorted, is repeated, or lacks a face")
            parent_count = len(trie.last[-1]) if trie.last else 1  # the vertices have the empty simplex
            children = np.bincount(parents, minlength=parent_count)
            trie = trie.extended(children, rows[order, -1], value[order])
        return trie

    @property
    def size(self) -> int:
        return sum(map(len, self.last))

    @property
    def vertices(self) -> Int32:
        return self.last[0] if self.last else np.empty(0, np.int32)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Trie):
            return NotImplemented
        mine = self.last + self.values + self.starts
        theirs = other.last + other.values + other.starts
        return len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))

    def layer(self, k: int) -> Layer:
        return Layer(self.last[k], self.values[k], self.starts[k])

    def skeleton(self, top: int) -> "Trie":
        return Trie(self.last[: top + 1], self.values[: top + 1], self.starts[: top + 1])

    def extended(self, children: NDArray[Any], last: Int32, values: Floats) -> "Trie":
        """With one more dimension, given the number of children of each simplex of the last one."""
        if not len(last):
            return self
        starts = np.zeros(len(children) + 1, np.int32)
        np.cumsum(children, out=starts[1:])
        return Trie([*self.last, last], [*self.values, values], [*self.starts, starts])

    def up_to(self, threshold: float) -> "Trie":
        """All vertices, and the other simplices up to a value."""
        trie = self.skeleton(0)
        kept_parents = np.ones(len(self.vertices), bool)
        for k in range(1, len(self.last)):
            kept = self.values[k] <= threshold
            children = np.bincount(self.parents(k)[kept], minlength=len(kept_parents))
            trie = trie.extended(children[kept_parents], self.last[k][kept], self.values[k][kept])
            kept_parents = kept
        return trie

    def parents(self, k: int) -> Int32:
        """The parent of each k-simplex."""
        return np.repeat(np.arange(len(self.starts[k]) - 1, dtype=np.int32), np.diff(self.starts[k]))

    def simplices(self, k: int, chosen: NDArray[Any] | None = None) -> Table:
        """The labels of the k-simplices, or of the chosen ones."""
        if chosen is None:
            chosen = np.arange(len(self.last[k]))
        labels = np.empty((len(chosen), k + 1), np.int32)
        for i in range(k, -1, -1):
            labels[:, i] = self.last[i][chosen]
            chosen = self.starts[i].searchsorted(chosen.astype(np.int32), "right") - 1  # their parents
        return labels

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        for k in range(len(self.last)):
            yield from map(tuple, self.simplices(k).tolist())

    def find(self, simplices: Table) -> NDArray[np.intp]:
        """The index of each row of sorted labels, or −1."""
        if simplices.shape[1] > len(self.last):
            return np.full(len(simplices), -1, np.intp)
        found = np.zeros(len(simplices), np.intp)
        for k in range(simplices.shape[1]):
            # A parent and a last vertex in one integer, by which the k-simplices are sorted.
            keys = (self.parents(k).astype(np.int64) << 32) + self.last[k]
            wanted = (found.astype(np.int64) << 32) + simplices[:, k]
            nearest = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
            found = np.where(keys[nearest] == wanted, nearest, -1)
        return found

    def cells(self, workers: Workers, known_faces: list[Table] | None = None) -> tuple[Simplices, list[Int32]]:
        """The cells, and the lexicographic index of each. No value may be NaN. `known_faces` are used up."""
        if not self.last:
            return Simplices.empty(), []
        # Finding the faces and sorting each dimension are independent jobs. The longest go first.
        downwards = range(len(self.last) - 1, -1, -1)
        jobs: list[Callable[[], Any]] = [lambda: known_faces or self.faces()]
        jobs += [partial(sorted_values, self.values[k]) for k in downwards]
        faces, *sortings = workers.map(lambda job: job(), jobs, self.size)
        sortings.reverse()

        def rank_faces(k: int) -> Table:
            ranked = self._ranked_faces(k, faces[k], sortings)
            faces[k] = None  # to free its memory
            return ranked

        ranked_faces = workers.map(rank_faces, downwards, self.size)
        ranked_faces.reverse()
        values = [sorting.values for sorting in sortings]
        orders = [sorting.order for sorting in sortings]
        cells, better = untied(Simplices.of(values, ranked_faces, self.vertices[orders[0]]), workers)
        return cells, list(map(np.take, orders, better)) if better else orders

    def _ranked_faces(self, k: int, faces: Table, sortings: list[Sorting]) -> Table:
        """The faces of the k-simplices, with both in the order of the filtration. No face may be late."""
        ranked = np.zeros_like(faces)
        if k == 0:
            return ranked
        own, below = sortings[k], sortings[k - 1]
        face_ranks = positions(below.order, len(below.order))
        _renumber(faces, own.order, face_ranks, ranked)
        late = _find_late_face(ranked, own.values, below.values)
        if late >= 0:
            simplex, i = divmod(late, k + 1)
            face_value = float(below.values[ranked[simplex, i]])
            raise self._failure(k, own.order[simplex], i, face_value)
        return ranked

    def faces(self) -> list[Table]:
        """As in `Simplices`, but by lexicographic index."""
        faces = [np.zeros((len(self.last[0]), 1), np.int32)]
        for k in range(1, len(self.last)):
            faces.append(np.empty((len(self.last[k]), k + 1), np.int32))
            missing = _find_faces(self.layer(k), self.layer(k - 1), faces[k - 1], faces[k])
            if missing >= 0:
                simplex, i = divmod(missing, k + 1)
                raise self._failure(k, simplex, i, face_value=None)
        return faces

    def _failure(self, k: int, index: int, i: int, face_value: float | None) -> NotFiltered:
        simplex = tuple(self.simplices(k, np.array([index]))[0].tolist())
        return NotFiltered(simplex, float(self.values[k][index]), simplex[:i] + simplex[i + 1 :], face_value)


def sorted_values(values: Floats) -> Sorting:
    """NumPy sorts integers many times faster than it argsorts. So each value gives its lowest bits to its index."""
    index_bits = (1 << len(values).bit_length()) - 1
    keys = _ordered_integers(values)
    keys &= ~index_bits
    keys |= np.arange(len(values), dtype=np.int32)
    keys.sort()
    keys &= index_bits
    order = keys
    values = values[order]
    if (values[1:] < values[:-1]).any():  # some differ only in the bits that the index took
        correction = np.argsort(values, kind="stable")
        order = order[correction]
        values = values[correction]
    return Sorting(order.astype(np.int32), values)


def _ordered_integers(values: Floats) -> NDArray[np.int64]:
    """Integers in the same order as the floats: their bits, with all but the sign flipped in a negative one."""
    bits = values.view(np.int64)
    integers = bits >> 63
    integers &= np.iinfo(np.int64).max
    integers ^= bits
    return integers


@Kernel
def _find_faces(layer: Layer, below: Layer, faces_below: Table, faces: Table) -> int:
    """Fill `faces`: d_i σ is the child of d_i(parent of σ) that ends as σ does.

    Returns the flat index in `faces` of one that is missing, or −1.
    """
    k = faces.shape[1] - 1
    for parent in range(len(layer.starts) - 1):
        for simplex in range(layer.starts[parent], layer.starts[parent + 1]):
            faces[simplex, k] = parent
            for i in range(k):
                face = _child(below, faces_below[parent, i], layer.last[simplex])
                if face < 0:
                    return simplex * (k + 1) + i
                faces[simplex, i] = face
    return -1


@helper
def _child(layer: Layer, parent: int, label: int) -> int:
    """The simplex of the layer with this parent and this last vertex, or −1."""
    low = layer.starts[parent] + 0
    end = layer.starts[parent + 1] + 0
    if low == end:
        return -1
    high = min(end - 1, low + label - layer.last[low])  # exact where labels are consecutive
    if high >= low and layer.last[high] == label:
        return high
    return place_among(layer.last, low, high, label)


@helper
def place_among(increasing: NDArray[Any], low: int, high: int, wanted: int) -> int:
    """Where a number stands, from the place `low` up to and with `high`; or −1."""
    while low < high:
        middle = (low + high) >> 1
        if increasing[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low if increasing[low] == wanted else -1


@Kernel
def _renumber(faces: Table, order: Int32, face_ranks: Int32, ranked: Table) -> None:
    for simplex in range(len(order)):
        for i in range(faces.shape[1]):
            ranked[simplex, i] = face_ranks[faces[order[simplex], i]]


@Kernel
def _find_late_face(faces: Table, values: Floats, face_values: Floats) -> int:
    """The flat index in `faces` of one that enters after its simplex, or −1. Both kinds of value are sorted."""
    arrived = 0  # how many faces have entered
    for simplex in range(len(values)):
        while arrived < len(face_values) and face_values[arrived] <= values[simplex]:
            arrived += 1
        for i in range(faces.shape[1]):
            if faces[simplex, i] >= arrived:
                return simplex * faces.shape[1] + i
    return -1
