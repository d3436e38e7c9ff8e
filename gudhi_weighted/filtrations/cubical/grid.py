"""Where the cubes of an image lie, and how they take their values and weights from its pixels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...pickling import recorded

Slots = NDArray[np.intp]
Combine = Callable[..., Any]  # as a ufunc: two arrays, and `out`


@recorded("CubeGrid", "shape periodic on_vertices")
@dataclass(frozen=True)
class CubeGrid:
    """A cube is a *kind*, with a bit for each axis along which it extends, and the *corner* at which it begins.

    An array over the cubes has a row for each kind and a column for each corner, and a *slot* is a flat index into it.
    A slot whose cube would reach beyond the last corner is empty. A periodic axis has one more layer of corners, which
    repeats the first. So a face is always at a fixed distance from its cube.
    """

    shape: tuple[int, ...]  # of the image
    periodic: tuple[bool, ...]
    on_vertices: bool  # or else the pixels are the top cells

    @property
    def dimension(self) -> int:
        return len(self.shape)

    @cached_property
    def corners(self) -> tuple[int, ...]:
        """Their number along each axis."""
        axes = zip(self.shape, self.periodic, strict=True)
        return tuple(size + (is_periodic or not self.on_vertices) for size, is_periodic in axes)

    @cached_property
    def size(self) -> int:
        """The number of corners."""
        return prod(self.corners)

    @cached_property
    def strides(self) -> list[int]:
        return [prod(self.corners[axis + 1 :]) for axis in range(self.dimension)]

    @property
    def kinds(self) -> range:
        return range(1 << self.dimension)

    @property
    def slots(self) -> int:
        return self.size << self.dimension

    @property
    def doubled_shape(self) -> tuple[int, ...]:
        """That of GUDHI's `all_cells()`."""
        return tuple(
            2 * count - 1 - is_periodic for count, is_periodic in zip(self.corners, self.periodic, strict=True)
        )

    def kinds_of(self, k: int) -> list[int]:
        return [kind for kind in self.kinds if kind.bit_count() == k]

    def axes_of(self, kind: int) -> list[int]:
        return [axis for axis in range(self.dimension) if kind >> axis & 1]

    def layers(self, row: NDArray[Any], axis: int) -> NDArray[Any]:
        """A view of an array over the corners, whose first index is the place along an axis."""
        return row.reshape(-1, self.corners[axis], self.strides[axis]).swapaxes(0, 1)

    def face_steps(self, k: int) -> NDArray[np.int64]:
        """By kind, from the slot of a k-cube to those of its faces, in an order in which their signs alternate."""
        steps = np.zeros((len(self.kinds), 2 * k), np.int64)
        for kind in self.kinds_of(k):
            for place, axis in enumerate(self.axes_of(kind)):
                lower = -(self.size << axis)
                upper = lower + self.strides[axis]
                steps[kind, 2 * place : 2 * place + 2] = (lower, upper) if place % 2 else (upper, lower)
        return steps

    def faces(self, k: int, slots: Slots) -> NDArray[np.int64]:
        """A row of slots for each of some k-cubes."""
        return np.asarray(slots[:, None] + self.face_steps(k).take(slots // self.size, axis=0))

    def spread(self, pixels: NDArray[Any], combine: Combine, empty: Any) -> NDArray[Any]:
        """For each cube, all its pixels combined, two at a time. With top cells, `empty` must change nothing."""
        cubes = np.empty((len(self.kinds), self.size), pixels.dtype)
        if self.on_vertices:
            self._spread_up(pixels.reshape(self.shape), cubes, combine, empty)
        else:
            self._spread_down(pixels.reshape(self.shape), cubes, combine, empty)
        return cubes

    def _spread_up(self, image: NDArray[Any], cubes: NDArray[Any], combine: Combine, empty: Any) -> None:
        cubes[0].reshape(self.corners)[tuple(map(slice, self.shape))] = image
        self._repeat_first_layers(cubes[0], 0)
        for kind in self.kinds[1:]:
            axis = kind.bit_length() - 1
            faces = cubes[kind ^ 1 << axis]
            stride = self.strides[axis]
            combine(faces[:-stride], faces[stride:], out=cubes[kind, :-stride])
            self.layers(cubes[kind], axis)[-1] = empty

    def _spread_down(self, image: NDArray[Any], cubes: NDArray[Any], combine: Combine, empty: Any) -> None:
        top = self.kinds[-1]
        cubes[top].reshape(self.corners)[tuple(map(slice, self.shape))] = image
        for axis in range(self.dimension):
            self.layers(cubes[top], axis)[-1] = empty
        for kind in reversed(self.kinds[:-1]):
            axis = (top ^ kind).bit_length() - 1
            cofaces = cubes[kind | 1 << axis]
            stride = self.strides[axis]
            combine(cofaces[:-stride], cofaces[stride:], out=cubes[kind, stride:])
            own, around = self.layers(cubes[kind], axis), self.layers(cofaces, axis)
            combine(around[0], around[-2 if self.periodic[axis] else -1], out=own[0])
            if self.periodic[axis]:
                own[-1] = own[0]

    def numbered(self, slots: Slots, first: int, kinds: range | None = None) -> NDArray[np.int32]:
        """An array over all cubes, or those of some kinds, that numbers `slots` from `first`. Elsewhere it is 0."""
        kinds = kinds or self.kinds
        numbers = np.zeros((len(kinds), self.size), np.int32)
        numbers.reshape(-1)[slots - kinds.start * self.size] = np.arange(first, first + len(slots), dtype=np.int32)
        for kind, row in zip(kinds, numbers, strict=True):
            self._repeat_first_layers(row, kind)
        return numbers

    def _repeat_first_layers(self, row: NDArray[Any], kind: int) -> None:
        for axis in self._repeating_axes(kind):
            layers = self.layers(row, axis)
            layers[-1] = layers[0]

    def slots_where(self, test: Callable[[int], NDArray[np.bool_]], k: int) -> Slots:
        """The k-cubes at which `test(kind)`, a new array, is true. A cube that is repeated counts once."""
        slots = []
        for kind in self.kinds_of(k):
            is_chosen = test(kind)
            for axis in self._repeating_axes(kind):
                self.layers(is_chosen, axis)[-1] = False
            slots.append(np.flatnonzero(is_chosen) + kind * self.size)
        return np.concatenate(slots)

    def runs(self, slots: Slots, k: int) -> list[tuple[int, slice]]:
        """Where the cubes of each kind stand among some k-cubes, which are in the order of their slots."""
        return [
            (kind, slice(*slots.searchsorted([kind * self.size, (kind + 1) * self.size]))) for kind in self.kinds_of(k)
        ]

    def _repeating_axes(self, kind: int) -> list[int]:
        return [axis for axis in range(self.dimension) if self.periodic[axis] and not kind >> axis & 1]

    def doubled(self, slots: Slots) -> NDArray[np.intp]:
        """For each cube, a row of its indices in `all_cells()`. They are odd along its own axes."""
        kinds, corners = np.divmod(slots, self.size)
        extends = kinds[:, None] >> np.arange(self.dimension) & 1
        return np.asarray(2 * np.column_stack(np.unravel_index(corners, self.corners)) + extends)

    def as_all_cells(self, cubes: NDArray[Any]) -> NDArray[np.float64]:
        """An array over the cubes, laid out as GUDHI's."""
        cells = np.empty(self.doubled_shape, order="F")
        for kind in self.kinds:
            own = cells[tuple(slice(kind >> axis & 1, None, 2) for axis in range(self.dimension))]
            own[...] = cubes[kind].reshape(self.corners)[tuple(map(slice, own.shape))]
        return cells

    def pixels_of(self, slots: Slots) -> NDArray[np.intp]:
        """For each cube, a row of the flat indices of the pixels that it touches. One may stand more than once."""
        doubled = self.doubled(slots)
        modes: Any = tuple("wrap" if is_periodic else "clip" for is_periodic in self.periodic)
        columns = []
        for kind in self.kinds:
            sides = kind >> np.arange(self.dimension) & 1
            places = (doubled + sides if self.on_vertices else doubled - sides) // 2
            columns.append(np.ravel_multi_index(tuple(places.T), self.shape, modes))
        return np.column_stack(columns)
