"""A complex with a subcomplex, and the cone on that. See "The six-pack" in docs/algorithm.md."""

from typing import NamedTuple

import numpy as np

from ..engine.cells import Cells, Mask, indices, positions
from ..runtime.compiler import Floats, Int32, Table

_APEX = -1  # the chains are taken modulo the apex, so as a face it is a zero


class Inclusion(NamedTuple):
    """A complex in which a subcomplex has the level 0, and the rest the level 1."""

    cells: Cells
    levels: list[Int32]  # up to the highest dimension that counts

    @staticmethod
    def on_vertices(cells: Cells, chosen: Mask, top: int) -> "Inclusion":
        """Of the simplices whose vertices are all chosen, up to the dimension `top`."""
        vertex_levels = np.logical_not(chosen).astype(np.int32)
        return Inclusion(cells, cells.spread(vertex_levels, top, add=False))

    def inner(self, k: int) -> Int32:
        """The k-simplices of the subcomplex."""
        return indices(self.levels[k] == 0)

    def subcomplex(self) -> Cells:
        kept = [levels == 0 for levels in self.levels]
        cells = self.cells
        skeleton = Cells(cells.values[: len(kept)], cells.faces[: len(kept)], cells.last[: len(kept)], cells.labels)
        return skeleton.subcomplex(kept)


class _Layer(NamedTuple):
    """Some simplices of one dimension, as `Cells` holds them."""

    values: Floats
    faces: Table
    last: Int32


class _Places(NamedTuple):
    """Where the simplices of one dimension stand in the coned complex."""

    own: Int32
    cones: Int32  # by their base, which is one dimension down


def coned(inclusion: Inclusion, top: int) -> Inclusion:
    """The complex within its union with the cone on the subcomplex, up to the dimension `top`."""
    cells = inclusion.cells
    layers = [_Layer(cells.values[0], cells.faces[0], cells.last[0])]
    levels = [np.zeros(cells.count(0), np.int32)]
    # Every vertex has the face 0, the empty simplex, and the cone on that is the apex.
    below = _Places(own=np.arange(cells.count(0), dtype=np.int32), cones=np.array([_APEX], np.int32))

    for k in range(1, top + 1):
        bases = inclusion.inner(k - 1)
        own = _own_layer(cells, k, below)
        cones = _cone_layer(cells, k, bases, below)
        layer, order = _merged(own, cones)
        layers.append(layer)
        is_cone = order >= cells.count(k)
        levels.append(is_cone.astype(np.int32))

        own_places, cone_places = np.split(positions(order, len(order)), [cells.count(k)])
        below = _Places(own_places, np.empty(cells.count(k - 1), np.int32))
        below.cones[bases] = cone_places

    values, faces, last = map(list, zip(*layers, strict=True))
    return Inclusion(Cells(values, faces, last, cells.labels), levels)


def _own_layer(cells: Cells, k: int, below: _Places) -> _Layer:
    if k > cells.dimension:
        return _Layer(np.empty(0), np.empty((0, k + 1), np.int32), np.empty(0, np.int32))
    return _Layer(cells.values[k], below.own[cells.faces[k]], cells.last[k])


def _cone_layer(cells: Cells, k: int, bases: Int32, below: _Places) -> _Layer:
    """A cone enters with its base. The apex is its last vertex, so the base is its last face."""
    sides = below.cones[cells.faces[k - 1][bases]]
    faces = np.column_stack([sides, below.own[bases]])
    return _Layer(cells.values[k - 1][bases], faces, np.full(len(bases), _APEX, np.int32))


def _merged(first: _Layer, second: _Layer) -> tuple[_Layer, Int32]:
    """In the order of the filtration, with the place that each simplex had when the second followed the first."""
    values = np.concatenate([first.values, second.values])
    faces = np.concatenate([first.faces, second.faces])
    last = np.concatenate([first.last, second.last])
    order = np.argsort(values, kind="stable").astype(np.int32)
    return _Layer(values[order], faces[order], last[order]), order
