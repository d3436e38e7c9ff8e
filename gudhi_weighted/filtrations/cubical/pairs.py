"""The bars of an image with the pixels at their ends, as GUDHI's cubical complexes list them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...homology.barcode import Barcode, Shown
from ...runtime.compiler import Int32
from .cubes import Cubes

_NO_PIXEL = -1


class PixelPairs(NamedTuple):
    """The bars of one dimension, with a row for each copy. As in GUDHI they are by death, and the endless come last."""

    intervals: NDArray[np.float64]
    pixels: NDArray[np.intp]  # flat indices in Fortran's order

    @staticmethod
    def of(barcode: Barcode, k: int) -> "PixelPairs":
        parts = [barcode.shown_of(part, pairs) for part, pairs in barcode.parts.items() if part.dimension == k]
        intervals = np.concatenate([np.empty((0, 2)), *(shown.table.intervals() for shown in parts)])
        pixels = np.concatenate([np.empty((0, 2), np.intp), *(_pixels_of(shown, barcode) for shown in parts)])
        order = np.lexsort((-intervals[:, 0], intervals[:, 1], pixels[:, 1] == _NO_PIXEL))
        return PixelPairs(intervals[order], pixels[order])


def pixels_of_pairs(barcode: Barcode) -> list[list[NDArray[np.intp]]]:
    """Those of the bars that end, and the births of the others. Each list stops at its last dimension that has any."""
    by_dimension = [PixelPairs.of(barcode, k).pixels for k in barcode.dimensions]
    ending = [pixels[pixels[:, 1] != _NO_PIXEL] for pixels in by_dimension]
    endless = [pixels[pixels[:, 1] == _NO_PIXEL, 0] for pixels in by_dimension]
    for arrays in (ending, endless):
        while arrays and not len(arrays[-1]):
            arrays.pop()
    return [ending, endless]


def _pixels_of(shown: Shown, barcode: Barcode) -> NDArray[np.intp]:
    cubes = barcode.cells
    assert isinstance(cubes, Cubes)
    part, pairs, _ = shown
    pixels = np.full((len(pairs.births), 2), _NO_PIXEL, np.intp)
    pixels[:, 0] = _pixels_behind(cubes, part.birth_dimension, pairs.births)
    ends = pairs.deaths >= 0
    if ends.any():
        pixels[ends, 1] = _pixels_behind(cubes, part.dimension + 1, pairs.deaths[ends])
    return np.repeat(pixels, pairs.copies, axis=0)


def _pixels_behind(cubes: Cubes, k: int, cells: Int32) -> NDArray[np.intp]:
    """For each cube, one of the pixels that give it its value."""
    touched = cubes.points_of(k, cells)
    has_value = cubes.pixels[touched] == cubes.values[k][cells, None]
    chosen = touched[np.arange(len(cells)), has_value.argmax(axis=1)]
    shape = cubes.grid.shape
    return np.asarray(np.ravel_multi_index(np.unravel_index(chosen, shape), shape, order="F"))
