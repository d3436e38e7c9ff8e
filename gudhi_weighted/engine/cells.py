"""A filtered cell complex as flat arrays."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32, Table, helper

Mask = NDArray[np.bool_]
Name = tuple[int, ...]

_Cells = TypeVar("_Cells", bound="Cells")


@helper
def face_sign(place: int) -> int:
    """The sign of a face in its cell's boundary is the parity of its place in the table of faces."""
    return -1 if place & 1 else 1


@dataclass(frozen=True, eq=False)
class Cells:
    """All that a reduction needs. Each list has one array for each dimension, in the order of the filtration.

    A cell is its rank within its dimension. Its row in `faces` has any length, and holds no face twice; −1 stands for
    a zero. An edge has two places, and a vertex has the one face 0, which is the empty cell.
    """

    values: list[Floats]
    faces: list[Table]

    @property
    def dimension(self) -> int:
        return len(self.values) - 1

    @property
    def size(self) -> int:
        return sum(map(len, self.values))

    def count(self, k: int, at: float = np.inf) -> int:
        """The number of k-cells with a value of at most `at`."""
        return int(self.values[k].searchsorted(at, "right")) if 0 <= k <= self.dimension else 0

    def up_to(self: _Cells, threshold: float) -> _Cells:
        """All vertices, and the other cells up to a value."""
        counts = [self.count(0)]
        for k in range(1, self.dimension + 1):
            if count := self.count(k, threshold):
                counts.append(count)
        values = [self.values[k][:count] for k, count in enumerate(counts)]
        faces = [self.faces[k][:count] for k, count in enumerate(counts)]
        return replace(self, values=values, faces=faces)

    def subcomplex(self: _Cells, kept: list[Mask]) -> _Cells:
        """The kept cells, which must include their faces. The dimensions above the last mask are dropped."""
        values = [self.values[k][mask] for k, mask in enumerate(kept)]
        faces = [self.faces[0][kept[0]]]
        for k in range(1, len(kept)):
            faces.append(ranks_among(kept[k - 1])[self.faces[k][kept[k]]])
        return replace(self, values=values, faces=faces)

    def modulo(self, levels: list[Int32]) -> "Cells":
        """The weighted complex modulo a prime: up to units, it keeps the faces that are on their cell's level."""
        faces = self.faces[:1]
        for k in range(1, len(self.faces)):
            on_same_level = levels[k - 1][self.faces[k]] == levels[k][:, None]
            faces.append(np.where(on_same_level, self.faces[k], np.int32(-1)))
        return Cells(self.values, faces)


@dataclass(frozen=True, eq=False)
class NamedCells(Cells, ABC):
    """Cells as users know them: each has a name, and takes its weight from some of their points."""

    points: Int32  # the user's number of the point at each vertex

    @abstractmethod
    def vertices(self, k: int, cells: NDArray[Any]) -> Table:
        """A row for each of some k-cells."""

    @abstractmethod
    def spread(self, vertex_levels: Int32, top: int, add: bool) -> list[Int32]:
        """The sum, or else the maximum, of the levels of each cell's vertices, up to dimension `top`."""

    @abstractmethod
    def named(self, k: int, cells: NDArray[Any]) -> list[Name]:
        """Some k-cells as users write them."""

    def orientations(self, k: int, cells: NDArray[Any]) -> list[int]:
        """For each, −1 if its name stands for the other orientation than its faces do, and otherwise 1."""
        return [1] * len(cells)


def ranks_among(kept: Mask) -> Int32:
    """The rank that each kept cell has among those."""
    return np.cumsum(kept, dtype=np.int32) - 1


def indices(mask: Mask) -> Int32:
    return np.flatnonzero(mask).astype(np.int32)


def all_but(count: int, excluded: Int32) -> Int32:
    kept = np.ones(count, bool)
    kept[excluded] = False
    return indices(kept)


def positions(order: Int32, count: int, absent: int = -1) -> Int32:
    """Where each of `count` cells stands in `order`."""
    position = np.full(count, absent, np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    return position


def by_level(levels: NDArray[Any]) -> Int32:
    """The cells in order of (level, filtration)."""
    if len(levels) and levels.max() < 2**16:
        levels = levels.astype(np.uint16)  # for NumPy's radix sort
    return np.argsort(levels, kind="stable").astype(np.int32)
