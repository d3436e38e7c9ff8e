"""The cubes of an image with their values and weights, and some of them as cells for the engine."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.ring import Element
from ...engine.cells import Faces, Mask, NamedCells
from ...engine.ties import untied
from ...naming import ByPixel
from ...runtime.compiler import Int32, Table
from ...runtime.workers import Workers
from ...weights.cell_weights import CellWeights, Codebook, recoded
from ...weights.point_weights import PointWeights
from .grid import Combine, CubeGrid, Slots


@dataclass(frozen=True, eq=False)
class Cubes(NamedCells):
    """The points are all the pixels of the image."""

    grid: CubeGrid
    slots: list[Slots]  # by dimension
    pixels: NDArray[Any]  # their values
    is_absent: Mask  # by pixel: whether it has the weight 0

    def points_of(self, k: int, cells: NDArray[Any]) -> Table:
        return self.grid.pixels_of(self.slots[k][cells])

    def spread(self, point_levels: Int32, top: int, add: bool) -> list[Int32]:
        combine: Any = np.minimum
        if self.grid.on_vertices:
            combine = np.add if add else np.maximum
        highest = point_levels.max()
        levels = self.grid.spread(np.where(self.is_absent, highest, point_levels), combine, empty=highest)
        return [levels.take(slots) for slots in self.slots[: top + 1]]

    def numbers(self, k: int, cells: NDArray[Any]) -> NDArray[Any]:
        return self.grid.doubled(self.slots[k][cells])

    def own_points(self, k: int, cells: NDArray[Any], is_avoided: Mask) -> Table:
        """A face of top cells lies on the first of them that enters."""
        touched = self.points_of(k, cells)
        if self.grid.on_vertices:
            return touched
        first = np.lexsort((self.pixels[touched], self.is_absent[touched] | is_avoided[touched]))[:, :1]
        return np.take_along_axis(touched, first, axis=1)

    def deciding_points(self, k: int, cells: NDArray[Any]) -> Table:
        """A face of top cells has the gcd of their weights, so it must touch no other."""
        touched = self.points_of(k, cells)
        if self.grid.on_vertices:
            return touched
        last = np.where(self.is_absent[touched], -1, touched).max(axis=1, keepdims=True)
        return np.where((self.is_absent[touched] | (touched == last)).all(axis=1, keepdims=True), last, -1)

    def reordered(self, orders: list[Int32]) -> "Cubes":
        return replace(super().reordered(orders), slots=list(map(np.take, self.slots, orders)))

    def subcomplex(self, kept: list[Mask]) -> "Cubes":
        return replace(super().subcomplex(kept), slots=[self.slots[k][mask] for k, mask in enumerate(kept)])


def values_of_cubes(grid: CubeGrid, pixels: NDArray[Any]) -> NDArray[Any]:
    """In the pixels' own type, since a narrow one is quicker to compare and to sort."""
    return grid.spread(pixels, np.maximum if grid.on_vertices else np.minimum, empty=largest_value(pixels))


def largest_value(pixels: NDArray[Any]) -> float:
    return np.inf if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max


class WeightedGrid(NamedTuple):
    """Every cube's value, and the code of its weight in `table`. What is empty or cut off has the weight 0."""

    grid: CubeGrid
    pixels: NDArray[Any]
    weights: PointWeights  # of the pixels
    values: NDArray[Any]
    codes: NDArray[Any]
    table: list[Element]
    zero: int  # its code

    @staticmethod
    def of(grid: CubeGrid, pixels: NDArray[Any], weights: PointWeights, threshold: float) -> "WeightedGrid":
        ring = weights.ring
        book = Codebook(weights.table)
        (zero,) = book.codes([ring.zero]).tolist()
        combine: Combine = partial(_multiply, book)
        if weights.kind == "lcm":
            combine = partial(_lcm_or_gcd, book, ring.lcm if grid.on_vertices else ring.gcd)
        codes = grid.spread(weights.codes.astype(_code_type(weights), copy=False), combine, empty=zero)
        values = values_of_cubes(grid, pixels)
        if threshold < np.inf:
            codes[np.greater(values, threshold, signature="dd->?")] = zero  # narrow floats must not round the threshold
        return WeightedGrid(grid, pixels, weights, values, codes, book.elements, zero)

    def up_to_units(self, ones_up_to: int) -> "WeightedGrid":
        """With each weight in normal form, and with 1 for any but 0 up to a dimension. It reuses our codes."""
        ring = self.weights.ring
        book = Codebook(self.table)
        normal = book.codes(map(ring.normal, self.table))
        ones = book.codes(ring.one if weight else weight for weight in self.table)
        for kind in self.grid.kinds:
            self.codes[kind] = recoded(self.codes[kind], ones if kind.bit_count() <= ones_up_to else normal)
        return self._replace(table=book.elements)

    def order_of(self, slots: Slots) -> NDArray[np.intp]:
        """The places of some cubes, in the order of the filtration."""
        return np.argsort(self.values.take(slots), kind="stable")

    def cells(self, slots: list[Slots], faces: Sequence[Faces], workers: Workers) -> CellWeights:
        """Some cubes of each dimension, in order, with their faces from dimension 1 on."""
        values = [self.values.take(own).astype(np.float64) for own in slots]
        of_vertices = np.zeros((len(slots[0]), 1), np.int32)
        grid, weights = self.grid, self.weights
        is_absent = np.broadcast_to(False, len(self.pixels)) if all(weights.table) else ~weights.where(bool)
        naming = ByPixel(grid.shape, grid.on_vertices)
        cubes = Cubes(values, [of_vertices, *faces], weights.rows, grid, slots, self.pixels, is_absent, naming=naming)
        cubes, _ = untied(cubes, workers)
        codes = [self.codes.take(own).astype(np.int32) for own in cubes.slots]
        return CellWeights(self.weights.ring, cubes, self.table, codes)

    def in_full(self, workers: Workers) -> CellWeights:
        """All cubes but those of weight 0."""
        grid = self.grid
        present = [grid.slots_where(lambda kind: self.codes[kind] != self.zero, k) for k in range(grid.dimension + 1)]
        slots = [own.take(self.order_of(own)) for own in present]
        faces = [grid.numbered(slots[k - 1], 0).take(grid.faces(k, slots[k])) for k in range(1, len(slots))]
        return self.cells(slots, list(map(without_cancelling_pairs, faces)), workers)


def without_cancelling_pairs(faces: Table) -> Table:
    """Two opposite faces that are one cell add up to zero, as do the ends of a loop."""
    pairs = faces.reshape(-1, 2)
    pairs[pairs[:, 0] == pairs[:, 1]] = -1
    return faces


def _code_type(weights: PointWeights) -> type:
    """With 0, 1 and the normal forms, the lcms or gcds of so few weights fit a byte."""
    return np.uint8 if weights.kind == "lcm" and len(weights.table) <= 7 else np.int32


def _multiply(book: Codebook, first: NDArray[Any], second: NDArray[Any], out: NDArray[Any]) -> None:
    out[...] = book.combine(operator.mul, first.ravel(), second.ravel()).reshape(out.shape)


def _lcm_or_gcd(
    book: Codebook, operation: Callable[..., Element], first: NDArray[Any], second: NDArray[Any], out: NDArray[Any]
) -> None:
    """Most neighbours have one weight, and need no search for the distinct pairs."""
    differ = np.flatnonzero(first != second)
    used = np.arange(int(first.max(initial=0)) + 1, dtype=np.int32)
    out[...] = recoded(first, book.combine(operation, used, used))
    out.put(differ, book.combine(operation, first.take(differ), second.take(differ)))
