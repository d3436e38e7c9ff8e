"""A filtered cell complex as flat arrays."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..naming import Naming
from ..runtime.compiler import Coefficients, Floats, Int32, Table, helper

Mask = NDArray[np.bool_]
Name = tuple[int, ...]

_Cells = TypeVar("_Cells", bound="Cells")


@helper
def face_sign(place: int) -> int:
    """The sign of a face in its cell's boundary is the parity of its place in the table of faces."""
    return -1 if place & 1 else 1


class SparseFaces(NamedTuple):
    """In place of a table, for cells that may have many faces with any coefficients. Each pair stands once."""

    cells: Int32
    faces: Int32
    coefficients: Coefficients  # none is 0

    def take(self, chosen: Mask) -> "SparseFaces":
        return SparseFaces(self.cells[chosen], self.faces[chosen], self.coefficients[chosen])

    def modulo(self, modulus: int) -> "SparseFaces":
        """Without the entries that vanish. A modulus of 0 changes nothing."""
        if not modulus:
            return self
        exact = self.coefficients if modulus < 2**63 else self.coefficients.astype(object)
        residues = exact % modulus
        return self._replace(coefficients=residues).take(residues != 0)


Faces = Table | SparseFaces


@dataclass(frozen=True, eq=False)
class Cells:
    """All that a reduction needs. Each list has one array for each dimension, in the order of the filtration.

    A cell is its rank within its dimension. Its row in `faces` has any length, and holds no face twice; −1 stands for
    a zero. An edge has two places, and a vertex has the one face 0, which is the empty cell. From dimension 2 on, the
    faces may be sparse. That serves for bars, groups and remnants; cycles and subcomplexes need tables.
    """

    values: list[Floats]
    faces: Sequence[Faces]

    @property
    def dimension(self) -> int:
        return len(self.values) - 1

    @property
    def size(self) -> int:
        return sum(map(len, self.values))

    def count(self, k: int, at: float = np.inf) -> int:
        """The number of k-cells with a value of at most `at`."""
        return int(self.values[k].searchsorted(at, "right")) if 0 <= k <= self.dimension else 0

    def table(self, k: int) -> Table:
        table = self.faces[k]
        assert not isinstance(table, SparseFaces)
        return table

    def faces_of(self, k: int, chosen: Int32) -> Mask:
        """Which (k − 1)-cells are a face of one of some k-cells."""
        faces = self.faces[k]
        is_face = np.zeros(self.count(k - 1) + 1, bool)  # the extra entry answers for the face −1
        if isinstance(faces, SparseFaces):
            is_chosen = positions(chosen, self.count(k)) >= 0
            is_face[faces.faces[is_chosen[faces.cells]]] = True
        else:
            is_face[faces.take(chosen, axis=0)] = True
        return is_face[:-1]

    def below(self, k: int, chosen: Int32) -> list[Mask]:
        """The faces of some k-cells, in each lower dimension."""
        masks: list[Mask] = []
        for lower in range(k - 1, -1, -1):
            masks.insert(0, self.faces_of(lower + 1, chosen))
            chosen = indices(masks[0])
        return masks

    def highest_face(self, k: int, levels: Int32) -> Int32:
        """For each k-cell, the greatest of the levels of its faces."""
        faces = self.faces[k]
        if not isinstance(faces, SparseFaces):
            return reduce(np.maximum, (levels[column] for column in faces.T))
        highest = np.zeros(self.count(k), np.int32)
        np.maximum.at(highest, faces.cells, levels[faces.faces])
        return highest

    def up_to(self: _Cells, threshold: float) -> _Cells:
        """All vertices, and the other cells up to a value."""
        counts = [self.count(0)]
        for k in range(1, self.dimension + 1):
            if count := self.count(k, threshold):
                counts.append(count)
        values = [self.values[k][:count] for k, count in enumerate(counts)]
        faces = [self.table(k)[:count] for k, count in enumerate(counts)]
        return replace(self, values=values, faces=faces)

    def subcomplex(self: _Cells, kept: list[Mask]) -> _Cells:
        """The kept cells, which must include their faces. The dimensions above the last mask are dropped."""
        values = [self.values[k][mask] for k, mask in enumerate(kept)]
        faces = [self.table(0)[kept[0]]]
        for k in range(1, len(kept)):
            faces.append(ranks_among(kept[k - 1])[self.table(k)[kept[k]]])
        return replace(self, values=values, faces=faces)

    def reordered(self: _Cells, orders: list[Int32]) -> _Cells:
        """With the k-cell orders[k][i] as i. Only cells of equal value change places, and no vertex does."""
        faces = list(self.faces[:1])
        for k, own in enumerate(self.faces[1:], 1):
            ranks = positions(orders[k - 1], self.count(k - 1) + 1)  # the extra entry answers for the face −1
            if isinstance(own, SparseFaces):
                cells = positions(orders[k], self.count(k)).take(own.cells)
                faces.append(SparseFaces(cells, ranks.take(own.faces), own.coefficients))
            else:
                faces.append(ranks.take(own.take(orders[k], axis=0)))
        return replace(self, faces=faces)

    def modulo(self, levels: list[Int32]) -> "Cells":
        """The weighted complex modulo a prime: up to units, it keeps the faces that are on their cell's level."""
        faces = list(self.faces[:1])
        for k, own in enumerate(self.faces[1:], 1):
            if isinstance(own, SparseFaces):
                faces.append(own.take(levels[k - 1][own.faces] == levels[k][own.cells]))
            else:
                on_same_level = levels[k - 1][own] == levels[k][:, None]
                faces.append(np.where(on_same_level, own, np.int32(-1)))
        return Cells(self.values, faces)


@dataclass(frozen=True, eq=False)
class NamedCells(Cells, ABC):
    """Cells as users know them: each has a name, and takes its weight from some of their points."""

    points: Int32  # the user's number of each. A simplex's points are its vertices, and a cube's are pixels
    naming: Naming = field(default=Naming(), kw_only=True)

    @abstractmethod
    def points_of(self, k: int, cells: NDArray[Any]) -> Table:
        """For each of some k-cells, a row of places in `points`."""

    @abstractmethod
    def spread(self, point_levels: Int32, top: int, add: bool) -> list[Int32]:
        """Each cell's level from those of its points, up to dimension `top`. Under the product weighting they `add`."""

    @abstractmethod
    def numbers(self, k: int, cells: NDArray[Any]) -> NDArray[Any]:
        """For each of some k-cells, the row of numbers by which `naming` knows it."""

    def named(self, k: int, cells: NDArray[Any]) -> list[Name]:
        return list(map(tuple, self.numbers(k, cells).tolist()))

    def orientations(self, k: int, cells: NDArray[Any]) -> NDArray[np.int64]:
        """For each, −1 if its name stands for the other orientation than its faces do, and otherwise 1."""
        return np.ones(len(cells), np.int64)

    def own_points(self, k: int, cells: NDArray[Any], is_avoided: Mask) -> Table:
        """As `points_of`, but only those that the cell lies on. The first two of an edge are its tail and its head.

        Where there is a choice, it falls on a point that is not avoided.
        """
        return self.points_of(k, cells)

    def deciding_points(self, k: int, cells: NDArray[Any]) -> Table:
        """As `points_of`, but only those that can give the cell a prime alone, and with −1 in any other place."""
        return self.points_of(k, cells)


def ranks_among(kept: Mask) -> Int32:
    """The rank that each kept cell has among those."""
    return np.cumsum(kept, dtype=np.int32) - 1


def starts_of(sizes: Int32) -> Int32:
    """Where each block begins, when blocks of these sizes stand in a row."""
    return np.cumsum(sizes, dtype=np.int32) - sizes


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


def distinct_levels(levels: Int32) -> list[int]:
    """In order. There is at least one."""
    lowest, highest = int(levels.min()), int(levels.max())
    return list(range(lowest, highest + 1)) if highest - lowest <= 1 else np.unique(levels).tolist()
