"""An image as a filtration on its pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...algebra.domains import ring_of
from ...arguments import as_floats
from ...columns import distinct_numbers
from ...homology.persistent import CELL_BYTES
from ...homology.side_by_side import SideBySide
from ...phrases import Phrase
from ...pickling import recorded
from ...runtime import memory
from ...runtime.compiler import COMPILER, Int32
from ...runtime.workers import Workers
from ...weights.cell_weights import CellWeights
from ...weights.point_weights import PointWeights
from ..interface import Batch, Copy, Filtration, Plan, Space
from .cubes import Cubes, WeightedGrid, largest_value
from .grid import CubeGrid
from .matching import match
from .morse import critical_slots, morse_complex

_MOST_SLOTS = 2**31 - 1
_SLOT_BYTES = 12  # beside its value: a cube's code, move and flow, and its share of the pixels' own arrays
_SMALL = 70_000  # cubes, up to which an image shares its pass with others
_CANCELLED = 8  # cubes for each that is left, in noise
_MASKED = -1  # as a level
_SMALLER = "crop the image, or scale it down"


@recorded("CubicalFiltration", "threshold grid pixels")
@dataclass(frozen=True, eq=False)
class CubicalFiltration(Filtration):
    """The points are the pixels, in NumPy's order. The critical cubes stand for the whole, at all primes at once."""

    grid: CubeGrid
    pixels: NDArray[Any]  # flat
    ones_up_to: int = -1  # for marks

    is_induced = False
    owner = "the image"
    against_shuffles = (
        "shuffled pixels are no null model for an image: neighbouring pixels are alike, so any real labels would seem "
        "significant. Compare images of two groups, or test the centres of the objects with CechComplex"
    )

    @property
    def count(self) -> int:
        return len(self.pixels)

    @property
    def highest_cycle(self) -> int:
        return self.grid.dimension - (not all(self.grid.periodic))

    @property
    def endless(self) -> int | None:
        """A torsion bar ends where a cycle is born one dimension up."""
        return None if all(self.grid.periodic) else self.grid.dimension - 1

    @property
    def usual_top(self) -> int:
        return self.grid.dimension

    @property
    def space(self) -> Space:
        """As in a picture, the last axis comes first."""
        grid = self.grid
        coordinates = np.indices(grid.shape, np.float64).reshape(grid.dimension, -1)[::-1].T
        return Space(coordinates, tuple(np.multiply(grid.shape, grid.periodic)[::-1].tolist()))

    def by_point(self, given: Any, argument: str) -> NDArray[np.float64]:
        array = as_floats(given, argument)
        shape = self.grid.shape
        if array.shape[: len(shape)] != shape:
            raise ValueError(f"{argument} has the shape {array.shape}, and the image {shape}; give the image's shape")
        return array.reshape(self.count, *array.shape[len(shape) :])

    def take(self, places: Int32) -> Filtration:
        raise ValueError("an image keeps all its pixels; give the others the weight 0")

    def plan(self, weights: PointWeights, levels: list[Int32], top: int, workers: Workers) -> Plan:
        require_room(self.grid, self.pixels.itemsize)
        COMPILER.expect(self.grid.slots)
        weighted = self._in_full(weights, workers) if self.in_full else self._critical(weights, workers)
        return Plan.always(weighted.cells)._replace(weights=weighted)

    def _cubes(self, weights: PointWeights) -> WeightedGrid:
        return WeightedGrid.of(self.grid, self.pixels, weights, self.threshold)

    def _in_full(self, weights: PointWeights, workers: Workers) -> CellWeights:
        count = prod(self.grid.doubled_shape)
        memory.require(2 * CELL_BYTES * count, f"all {count:,} cubes of the image", self.in_full)
        return self._cubes(weights).in_full(workers)

    def _critical(self, weights: PointWeights, workers: Workers) -> CellWeights:
        cubes = self._cubes(weights).up_to_units(self.ones_up_to)
        moves = match(cubes, workers)
        slots = critical_slots(self.grid, moves)
        count = sum(map(len, slots))
        what = f"the {count:,} cubes at which the image's topology changes"
        memory.require(2 * CELL_BYTES * count, what, f"smooth the image and its labels, {_SMALLER}")
        return morse_complex(cubes, moves, slots, workers)

    def batch(self, weights: PointWeights, top: int) -> Batch | None:
        grid = self.grid
        if self.in_full or any(grid.periodic) or grid.slots > _SMALL:
            return None
        return Batch((grid.shape[1:], grid.on_vertices, self.pixels.dtype, self.ones_up_to), grid.slots // _CANCELLED)

    def side_by_side(self, copies: Sequence[Copy], top: int, workers: Workers) -> SideBySide:
        """They are stacked along the first axis, each followed by a layer that is masked out."""
        layer = prod(self.grid.shape[1:])
        no_values = np.full(layer, largest_value(self.pixels), self.pixels.dtype)
        no_levels = np.full(layer, _MASKED, np.int32)
        pixels = np.concatenate([part for copy in copies for part in (copy.filtration.pixels, no_values)])
        levels = np.concatenate([part for copy in copies for part in (_levels_of(copy), no_levels)])
        grid = replace(self.grid, shape=(len(pixels) // layer, *self.grid.shape[1:]))
        stack = replace(self, grid=grid, pixels=pixels)

        distinct, codes = distinct_numbers(levels)
        table = [0 if level == _MASKED else 2**level for level in distinct.tolist()]
        rows = np.arange(len(pixels), dtype=np.int32)
        COMPILER.expect(grid.slots)
        weighted = stack._critical(PointWeights(ring_of(None), copies[0].weights.kind, table, rows, codes), workers)

        heights = [copy.filtration.grid.shape[0] + 1 for copy in copies]
        owner_of_layer = np.repeat(np.arange(len(copies), dtype=np.int32), heights)
        assert isinstance(weighted.cells, Cubes)
        owners = [owner_of_layer.take(slots % grid.size // grid.strides[0]) for slots in weighted.cells.slots]
        return SideBySide(weighted.cells, weighted.levels(2, self.grid.dimension), owners)

    def for_marks(self, k: int) -> Filtration:
        return self if self.in_full else replace(self, ones_up_to=k)

    def for_chains(self) -> Filtration:
        if any(size == 1 for size, is_periodic in zip(self.grid.shape, self.grid.periodic, strict=True) if is_periodic):
            raise ValueError("cycles and six-packs need at least two pixels along each periodic axis; repeat the one")
        return replace(self, in_full=Phrase(f"cycles and six-packs need them all, so {_SMALLER}"))


def _levels_of(copy: Copy) -> Int32:
    weights = copy.weights
    levels = weights.exponents(copy.prime)
    if not all(weights.table):
        levels[~weights.where(bool)] = _MASKED
    return levels


def require_room(grid: CubeGrid, value_bytes: int) -> None:
    """Refuse an image whose cubes cannot even be listed."""
    what = f"an image of {' × '.join(map(str, grid.shape))} pixels"
    memory.require(grid.slots * (value_bytes + _SLOT_BYTES), what, _SMALLER)
    if grid.slots > _MOST_SLOTS:
        raise memory.TooLarge(f"{what} has more than 2^31 cubes, which is the most that can be numbered; {_SMALLER}")
