"""A complex with a subcomplex, and the cone on that. See "The six-pack" in docs/algorithm.md."""

from typing import NamedTuple

import numpy as np

from ..engine.cells import Cells, Mask, NamedCells, face_sign, indices, positions
from ..runtime.compiler import Int32, Table

_ZERO = -1  # in a table of faces. The chains are taken modulo the apex, so it is one


class Inclusion(NamedTuple):
    """A complex in which a subcomplex has the level 0, and the rest the level 1."""

    cells: Cells
    levels: list[Int32]  # up to the highest dimension that counts

    @staticmethod
    def on_vertices(cells: NamedCells, chosen: Mask, top: int) -> "Inclusion":
        """Of the cells whose vertices are all chosen, up to the dimension `top`."""
        vertex_levels = np.logical_not(chosen).astype(np.int32)
        return Inclusion(cells, cells.spread(vertex_levels, top, add=False))

    def inner(self, k: int) -> Int32:
        """The k-cells of the subcomplex."""
        return indices(self.levels[k] == 0)

    def subcomplex(self) -> Cells:
        return self.cells.subcomplex([levels == 0 for levels in self.levels])


class _Places(NamedTuple):
    """Where the cells of one dimension stand in the coned complex."""

    own: Int32
    cones: Int32  # by their base, which is one dimension down


def coned(inclusion: Inclusion, top: int) -> Inclusion:
    """The complex within its union with the cone on the subcomplex, up to the dimension `top`."""
    cells = inclusion.cells
    values = [cells.values[0]]
    faces = [cells.table(0)]
    levels = [np.zeros(cells.count(0), np.int32)]
    # Every vertex has the face 0, the empty cell, and the cone on that is the apex.
    below = _Places(own=np.arange(cells.count(0), dtype=np.int32), cones=np.array([_ZERO], np.int32))

    for k in range(1, top + 1):
        bases = inclusion.inner(k - 1)
        own_values = cells.values[k] if k <= cells.dimension else np.empty(0)
        unsorted = np.concatenate([own_values, cells.values[k - 1][bases]])  # a cone enters with its base
        order = np.argsort(unsorted, kind="stable").astype(np.int32)
        values.append(unsorted[order])
        faces.append(_faces(cells, k, bases, below)[order])
        is_cone = order >= cells.count(k)
        levels.append(is_cone.astype(np.int32))

        own_places, cone_places = np.split(positions(order, len(order)), [cells.count(k)])
        below = _Places(own_places, np.empty(cells.count(k - 1), np.int32))
        below.cones[bases] = cone_places
    return Inclusion(Cells(values, faces), levels)


def _faces(cells: Cells, k: int, bases: Int32, below: _Places) -> Table:
    """Those of the k-cells, and then those of the cones: the cones on the base's faces, and (−1)^k times the base."""
    own = below.own[cells.table(k)] if k <= cells.dimension else np.empty((0, 0), np.int32)
    sides = below.cones[cells.table(k - 1)[bases]]
    place_of_base = sides.shape[1]
    if face_sign(place_of_base) != face_sign(k):
        place_of_base += 1
    faces = np.full((len(own) + len(bases), max(own.shape[1], place_of_base + 1)), _ZERO, np.int32)
    of_own, of_cones = np.split(faces, [len(own)])
    of_own[:, : own.shape[1]] = own
    of_cones[:, : sides.shape[1]] = sides
    of_cones[:, place_of_base] = below.own[bases]
    return faces
