"""Cells that are simplices, and so are named by their vertices."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32, Kernel, Table
from .cells import Mask, NamedCells, ranks_among


@dataclass(frozen=True, eq=False)
class Simplices(NamedCells):
    """The face in place i lacks the i-th vertex. The vertices are in any one order, which need not be the user's."""

    faces: list[Table]
    last: list[Int32]  # by dimension: the last vertex of each simplex

    @staticmethod
    def of(values: list[Floats], faces: list[Table], points: Int32) -> "Simplices":
        last = [np.arange(len(points), dtype=np.int32)]
        for table in faces[1:]:
            without_first_vertex = table[:, 0]
            last.append(last[-1][without_first_vertex])
        return Simplices(values, faces, points, last)

    @staticmethod
    def empty() -> "Simplices":
        return Simplices.of([], [], np.empty(0, np.int32))

    def points_of(self, k: int, cells: NDArray[Any]) -> Table:
        vertices = np.empty((len(cells), k + 1), np.int32)
        if not len(cells):  # then k may be above the dimension
            return vertices
        for i in range(k, -1, -1):
            vertices[:, i] = self.last[i][cells]
            cells = self.faces[i][cells, i]  # each without its last vertex
        return vertices

    def numbers(self, k: int, cells: NDArray[Any]) -> NDArray[Any]:
        return np.sort(self.points[self.points_of(k, cells)], axis=1)

    def orientations(self, k: int, cells: NDArray[Any]) -> NDArray[np.int64]:
        return np.broadcast_to(orientation(self.points[self.points_of(k, cells)].T), len(cells))

    def subcomplex(self, kept: list[Mask]) -> "Simplices":
        ranks = ranks_among(kept[0])
        last = [ranks[self.last[k][: len(mask)][mask]] for k, mask in enumerate(kept)]
        return replace(super().subcomplex(kept), points=self.points[kept[0]], last=last)

    def reordered(self, orders: list[Int32]) -> "Simplices":
        return replace(super().reordered(orders), last=list(map(np.take, self.last, orders)))

    def spread(self, point_levels: Int32, top: int, add: bool) -> list[Int32]:
        levels = [point_levels]
        for k in range(1, min(top, self.dimension) + 1):
            levels.append(np.empty(self.count(k), np.int32))
            _spread(self.faces[k], self.last[k], point_levels, levels[k - 1], add, levels[k])
        return levels


@Kernel
def _spread(faces: Table, last: Int32, vertex_levels: Int32, face_levels: Int32, add: bool, levels: Int32) -> None:
    k = faces.shape[1] - 1
    for simplex in range(len(levels)):
        of_last = vertex_levels[last[simplex]]
        of_others = face_levels[faces[simplex, k]]
        levels[simplex] = of_last + of_others if add else max(of_last, of_others)


def orientation(vertices: Iterable[Any]) -> Any:
    """The sign of the permutation that sorts distinct vertices. Each may be an array, for many simplices at once."""
    inversions = sum(a > b for a, b in combinations(vertices, 2))
    return 1 - 2 * (inversions % 2)
