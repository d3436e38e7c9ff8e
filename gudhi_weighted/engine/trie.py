"""A complex in lexicographic order, as a simplex tree holds it, and the way from there to `Cells`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32, Kernel, Table
from ..runtime.workers import Workers
from .cells import Cells, positions


class NotFiltered(Exception):
    """`args` holds a simplex and its value, then the face that is late and its value, or missing and None."""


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
            repeated = (rows[order[1:]] == rows[order[:-1]]).all(axis=1).any()
            if repeated or parents.min() < 0 or (rows[:, 1:] <= rows[:, :-1]).any():
                raise ValueError("a simplex is unsorted, is repeated, or lacks a face")
            children = np.bincount(parents, minlength=len(trie.last[-1]) if trie.last else 1)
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
        mine, theirs = self.last + self.values + self.starts, other.last + other.values + other.starts
        return len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))

    def skeleton(self, top: int) -> "Trie":
        return Trie(self.last[: top + 1], self.values[: top + 1], self.starts[: top + 1])

    def extended(self, children: NDArray[Any], last: Int32, values: Floats) -> "Trie":
        """With one more dimension, given the number of children of each simplex of the last one."""
        starts = np.concatenate([[0], np.cumsum(children)]).astype(np.int32)
        return Trie([*self.last, last], [*self.values, values], [*self.starts, starts]) if len(last) else self

    def up_to(self, threshold: float) -> "Trie":
        """All vertices, and the other simplices up to a value."""
        trie, above = self.skeleton(0), np.ones(len(self.vertices), bool)
        for k in range(1, len(self.last)):
            kept = self.values[k] <= threshold
            children = np.bincount(self.parents(k)[kept], minlength=len(above))[above]
            trie, above = trie.extended(children, self.last[k][kept], self.values[k][kept]), kept
        return trie

    def parents(self, k: int) -> Int32:
        return np.repeat(np.arange(len(self.starts[k]) - 1, dtype=np.int32), np.diff(self.starts[k]))

    def simplices(self, k: int, chosen: NDArray[Any] | None = None) -> Table:
        """The labels of the k-simplices, or of the chosen ones."""
        chosen = np.arange(len(self.last[k])) if chosen is None else chosen
        labels = np.empty((len(chosen), k + 1), np.int32)
        for i in range(k, -1, -1):
            labels[:, i] = self.last[i][chosen]
            chosen = self.starts[i].searchsorted(chosen.astype(np.int32), "right") - 1
        return labels

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        for k in range(len(self.last)):
            yield from map(tuple, self.simplices(k).tolist())

    def find(self, simplices: Table) -> NDArray[np.intp]:
        """The index of each row of sorted labels, or −1."""
        found = np.zeros(len(simplices), np.intp)
        if simplices.shape[1] > len(self.last):
            return found - 1
        for k in range(simplices.shape[1]):
            keys = (self.parents(k).astype(np.int64) << 32) + self.last[k]
            wanted = (found.astype(np.int64) << 32) + simplices[:, k]
            nearest = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
            found = np.where(keys[nearest] == wanted, nearest, -1)
        return found

    def cells(self, workers: Workers, known_faces: list[Table] | None = None) -> tuple[Cells, list[Int32]]:
        """The cells, and the lexicographic index of each. No value may be NaN. `known_faces` are used up."""
        if not self.last:
            return Cells([], [], [], np.empty(0, np.int32)), []
        jobs = [lambda: known_faces or self.faces()] + [
            lambda values=values: sorted_values(values) for values in self.values[::-1]
        ]
        results: list[Any] = workers.map(lambda job: job(), jobs, self.size)
        faces, orders, values = results[0], *map(list, zip(*results[:0:-1], strict=True))

        def renumber(k: int) -> Table:
            ranked = np.zeros_like(faces[k])
            if k:
                ranks = positions(orders[k - 1], len(orders[k - 1]))
                _renumber(faces[k], orders[k], ranks, ranked)
                if (late := _find_late_face(ranked, values[k], values[k - 1])) >= 0:
                    simplex, i = divmod(late, k + 1)
                    raise self._failure(k, orders[k][simplex], i, float(values[k - 1][ranked[simplex, i]]))
            faces[k] = None
            return ranked

        ranked = workers.map(renumber, range(len(faces) - 1, -1, -1), self.size)[::-1]
        last = [np.arange(len(orders[0]), dtype=np.int32)]
        for k in range(1, len(ranked)):
            last.append(last[k - 1][ranked[k][:, 0]])
        return Cells(values, ranked, last, self.last[0][orders[0]]), orders

    def faces(self) -> list[Table]:
        faces = [np.zeros((len(self.last[0]), 1), np.int32)]
        for k in range(1, len(self.last)):
            faces.append(np.empty((len(self.last[k]), k + 1), np.int32))
            below = self.starts[k - 1], self.last[k - 1], faces[k - 1]
            if (missing := _find_faces(self.starts[k], self.last[k], *below, faces[k])) >= 0:
                raise self._failure(k, *divmod(missing, k + 1), None)
        return faces

    def _failure(self, k: int, index: int, i: int, face_value: float | None) -> NotFiltered:
        simplex = tuple(self.simplices(k, np.array([index]))[0].tolist())
        return NotFiltered(simplex, float(self.values[k][index]), simplex[:i] + simplex[i + 1 :], face_value)


def sorted_values(values: Floats) -> tuple[Int32, Floats]:
    """A stable argsort, and the sorted values. NumPy sorts integers many times faster than it argsorts."""
    mask = (1 << len(values).bit_length()) - 1
    bits = values.view(np.int64)
    keys = bits >> 63
    keys &= np.iinfo(np.int64).max
    keys ^= bits  # now ordered as the floats are
    keys &= ~mask
    keys |= np.arange(len(values), dtype=np.int32)
    keys.sort()
    keys &= mask
    values = values[keys]
    if (values[1:] < values[:-1]).any():  # some differ only in the bits that the index took
        correction = np.argsort(values, kind="stable")
        keys, values = keys[correction], values[correction]
    return keys.astype(np.int32), values


@Kernel
def _find_faces(starts: Int32, last: Int32, face_starts: Int32, face_last: Int32, below: Table, faces: Table) -> int:
    """Fill `faces`: d_i σ is the child of d_i(parent of σ) that ends as σ does. Returns a missing entry, or −1."""
    k = faces.shape[1] - 1
    for parent in range(len(starts) - 1):
        for simplex in range(starts[parent], starts[parent + 1]):
            label = last[simplex]
            faces[simplex, k] = parent
            for i in range(k):
                low, end = face_starts[below[parent, i]] + 0, face_starts[below[parent, i] + 1] + 0
                if low == end:
                    return simplex * (k + 1) + i
                high = min(end - 1, low + label - face_last[low])  # exact where labels are consecutive
                if high >= low and face_last[high] == label:
                    low = high
                while low < high:
                    middle = (low + high) >> 1
                    if face_last[middle] < label:
                        low = middle + 1
                    else:
                        high = middle
                if face_last[low] != label:
                    return simplex * (k + 1) + i
                faces[simplex, i] = low
    return -1


@Kernel
def _renumber(faces: Table, order: Int32, face_ranks: Int32, ranked: Table) -> None:
    for simplex in range(len(order)):
        for i in range(faces.shape[1]):
            ranked[simplex, i] = face_ranks[faces[order[simplex], i]]


@Kernel
def _find_late_face(faces: Table, values: Floats, face_values: Floats) -> int:
    arrived = 0
    for simplex in range(len(values)):
        while arrived < len(face_values) and face_values[arrived] <= values[simplex]:
            arrived += 1
        for i in range(faces.shape[1]):
            if faces[simplex, i] >= arrived:
                return simplex * faces.shape[1] + i
    return -1
