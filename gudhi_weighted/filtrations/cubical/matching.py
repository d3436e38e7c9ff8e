"""Cubes that cancel in pairs. See "Images" in docs/algorithm.md."""

import numpy as np
from numpy.typing import NDArray

from ...runtime.workers import Workers
from .cubes import WeightedGrid
from .grid import CubeGrid

# A cube's *move* says what became of it. The two cubes of a pair have the move of their axis and side.
CRITICAL, ABSENT = range(2)


def move_of(axis: int, side: int) -> int:
    """`side` is 0 if the smaller cube is the lower face of the larger along the axis, and 1 if it is the upper."""
    return 2 + 2 * axis + side


def match(cubes: WeightedGrid, workers: Workers) -> NDArray[np.uint8]:
    """The move of each cube. Axis by axis, a cube takes a face of its own value and weight, if both are free."""
    grid = cubes.grid
    moves: NDArray[np.uint8] = np.equal(cubes.codes, cubes.zero).view(np.uint8)  # True is ABSENT
    for axis in range(grid.dimension):
        for side in range(2):
            for kind in grid.kinds:
                if kind >> axis & 1:
                    _match_with_faces(cubes, moves, kind, axis, side)
                    workers.pause()
    return moves


def _match_with_faces(cubes: WeightedGrid, moves: NDArray[np.uint8], kind: int, axis: int, side: int) -> None:
    grid = cubes.grid
    shift = side * grid.strides[axis]
    own = np.s_[kind, : grid.size - shift]
    face = np.s_[kind ^ 1 << axis, shift:]
    is_pair = cubes.values[own] == cubes.values[face]
    is_pair &= cubes.codes[own] == cubes.codes[face]
    is_pair &= (moves[own] | moves[face]) == CRITICAL
    if grid.periodic[axis]:  # or else a path of pairs could run round the axis
        is_pair &= _is_off_the_seam(grid, axis)[shift:]
    new = is_pair.view(np.uint8) * np.uint8(move_of(axis, side))
    moves[own] |= new
    moves[face] |= new


def _is_off_the_seam(grid: CubeGrid, axis: int) -> NDArray[np.bool_]:
    """By corner: whether it is in neither the first layer nor its repetition."""
    is_off = np.ones(grid.size, bool)
    grid.layers(is_off, axis)[[0, -1]] = False
    return is_off
