"""A filtered complex as flat arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32, Kernel, Table

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Cells:
    """Each list has one array for each dimension. A simplex is its rank in the filtration, within its dimension."""

    values: list[Floats]
    faces: list[Table]  # faces[k][σ, i] lacks the i-th vertex of σ; −1 stands for a zero in the boundary
    last: list[Int32]  # the last vertex, in the order of the vertices that the faces follow
    labels: Int32  # the user's name of each vertex

    @property
    def dimension(self) -> int:
        return len(self.values) - 1

    @property
    def size(self) -> int:
        return sum(map(len, self.values))

    def count(self, k: int, at: float = np.inf) -> int:
        """The number of k-simplices with a value of at most `at`."""
        return int(self.values[k].searchsorted(at, "right")) if 0 <= k <= self.dimension else 0

    def vertices(self, k: int, simplices: NDArray[Any]) -> Table:
        """The vertices of some k-simplices, in that order."""
        vertices = np.empty((len(simplices), k + 1), np.int32)
        if not len(simplices):  # then k may be above the dimension
            return vertices
        for i in range(k, -1, -1):
            vertices[:, i] = self.last[i][simplices]
            simplices = self.faces[i][simplices, i]  # each without its last vertex
        return vertices

    def named(self, k: int, simplices: NDArray[Any]) -> list[tuple[int, ...]]:
        """Some k-simplices as the user writes them."""
        return list(map(tuple, self.labels[self.vertices(k, simplices)].tolist()))

    def up_to(self, threshold: float) -> "Cells":
        """All vertices, and the other simplices up to a value."""
        counts = [self.count(0)]
        for k in range(1, self.dimension + 1):
            if count := self.count(k, threshold):
                counts.append(count)

        def cut(arrays: list[NDArray[Any]]) -> list[NDArray[Any]]:
            return [arrays[k][:count] for k, count in enumerate(counts)]

        return Cells(cut(self.values), cut(self.faces), cut(self.last), self.labels)

    def subcomplex(self, kept: list[Mask]) -> "Cells":
        """The kept simplices, which must include their faces."""
        ranks = [np.cumsum(mask, dtype=np.int32) - 1 for mask in kept]  # in the subcomplex
        values = [values[mask] for values, mask in zip(self.values, kept, strict=True)]
        last = [ranks[0][last[mask]] for last, mask in zip(self.last, kept, strict=True)]
        faces = [self.faces[0][kept[0]]]
        for k in range(1, len(kept)):
            faces.append(ranks[k - 1][self.faces[k][kept[k]]])
        return Cells(values, faces, last, self.labels[kept[0]])

    def modulo(self, levels: list[Int32]) -> "Cells":
        """The weighted complex modulo a prime: up to units, it keeps the faces that are on their simplex's level."""
        faces = self.faces[:1]
        for k in range(1, len(self.faces)):
            on_same_level = levels[k - 1][self.faces[k]] == levels[k][:, None]
            faces.append(np.where(on_same_level, self.faces[k], np.int32(-1)))
        return Cells(self.values, faces, self.last, self.labels)

    def spread(self, vertex_levels: Int32, top: int, add: bool) -> list[Int32]:
        """The sum, or else the maximum, of the levels of each simplex's vertices, up to dimension `top`."""
        levels = [vertex_levels]
        for k in range(1, min(top, self.dimension) + 1):
            levels.append(np.empty(self.count(k), np.int32))
            _spread(self.faces[k], self.last[k], vertex_levels, levels[k - 1], add, levels[k])
        return levels


@Kernel
def _spread(faces: Table, last: Int32, vertex_levels: Int32, face_levels: Int32, add: bool, levels: Int32) -> None:
    k = faces.shape[1] - 1
    for simplex in range(len(levels)):
        of_last = vertex_levels[last[simplex]]
        of_others = face_levels[faces[simplex, k]]
        levels[simplex] = of_last + of_others if add else max(of_last, of_others)


def indices(mask: Mask) -> Int32:
    return np.flatnonzero(mask).astype(np.int32)


def all_but(count: int, excluded: Int32) -> Int32:
    kept = np.ones(count, bool)
    kept[excluded] = False
    return indices(kept)


def positions(order: Int32, count: int, absent: int = -1) -> Int32:
    """Where each of `count` simplices stands in `order`."""
    position = np.full(count, absent, np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    return position


def by_level(levels: NDArray[Any]) -> Int32:
    """The simplices in order of (level, filtration)."""
    if len(levels) and levels.max() < 2**16:
        levels = levels.astype(np.uint16)  # for NumPy's radix sort
    return np.argsort(levels, kind="stable").astype(np.int32)
