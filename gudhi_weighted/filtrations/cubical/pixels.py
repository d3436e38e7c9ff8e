"""From GUDHI's arguments for an image, and ours for its weights, to checked arrays."""

import os
from collections.abc import Iterable, Mapping
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.domains import ring_of
from ...algebra.ring import Ring
from ...arguments import as_floats, as_integer, as_items, as_truth, first_true
from ...columns import refuse_endless_rows, to_image, to_table, with_masks
from ...errors import FiltrationError, WeightError, type_name
from ...weights.labels import Names, apart_from_primes, as_labels, check_labels_alone, is_missing, primes_for
from ...weights.listing import encode_values, refuse_mask
from ...weights.point_weights import PointWeights
from ...weights.weightings import check_kind
from .filtration import CubicalFiltration, require_room
from .grid import CubeGrid
from .perseus import read_perseus


class Image(NamedTuple):
    filtration: CubicalFiltration
    is_masked: NDArray[np.bool_] | None  # flat, if the pixels came as a masked array
    was_flat: bool  # and so may its weights be. Otherwise a flat list would more likely be in NumPy's order

    @staticmethod
    def of(
        top_dimensional_cells: Any = None,
        vertices: Any = None,
        dimensions: Any = None,
        perseus_file: Any = "",
        periodic: Any = None,
        may_be_periodic: bool = False,
    ) -> "Image":
        if perseus_file:
            if any(given is not None for given in (top_dimensional_cells, vertices, dimensions, periodic)):
                raise ValueError("a Perseus file holds the pixels and their shape, so give nothing else about them")
            top_dimensional_cells, dimensions, periodic = _from_perseus(perseus_file, may_be_periodic)
        if (top_dimensional_cells is None) == (vertices is None):
            raise ValueError("give exactly one of top_dimensional_cells, vertices and perseus_file")
        given = _as_array(top_dimensional_cells if vertices is None else vertices)
        array = _shaped(given, dimensions)
        axes = _periodic_axes(periodic, array.ndim) if may_be_periodic else (False,) * array.ndim
        grid = CubeGrid(array.shape, axes, on_vertices=vertices is not None)
        require_room(grid, _value_type(array).itemsize)

        is_masked = np.ma.getmaskarray(array).flatten() if np.ma.is_masked(array) else None
        pixels = np.array(np.ma.getdata(array), _value_type(array), order="C").ravel()
        if is_masked is not None:
            pixels = np.where(is_masked, np.inf, pixels)  # what lies under the mask must not reach a neighbour's face
        if pixels.dtype.kind == "f" and (bad := first_true(np.isnan(pixels).reshape(grid.shape))):
            raise FiltrationError(
                f"the pixel at {bad} is NaN; fill it in, or mask it out with np.ma.masked_invalid(image)"
            )
        return Image(CubicalFiltration(np.inf, grid, pixels), is_masked, was_flat=given.ndim == 1)

    def weighed(
        self, weights: Any, labels: Any, weighting: str, domain: Any
    ) -> tuple[PointWeights, dict[Any, int] | None]:
        """From a user's arguments, with the prime of each label."""
        check_weighting(weighting, self.filtration.grid.on_vertices)
        ring = ring_of(domain)
        if labels is None:
            column = None if weights is None else self.column(weights, "weights")
            return self._with_weights(column, weighting, ring), None
        check_labels_alone(weights, "weights", ring)
        labels, primes = apart_from_primes(labels)
        names = self.labels(labels)
        if primes is None:
            primes = primes_for(names.distinct)
        of_column = PointWeights.of_labels(names, primes, weighting)
        return self._point_weights(of_column.table, of_column.codes, weighting, ring), primes

    def _with_weights(self, column: NDArray[Any] | None, weighting: str, ring: Ring) -> PointWeights:
        if column is None:
            count = self.filtration.count if self.is_masked is None else np.count_nonzero(~self.is_masked)
            return self._point_weights([ring.one], np.zeros(count, np.int32), "lcm", ring)
        if column.dtype == bool:
            raise WeightError(
                "the weights are True and False; to make some pixels special give np.where(mask, 2, 1), and to keep "
                "only those give the image as np.ma.array(image, mask=~mask)"
            )
        table, codes = encode_values(ring, column, self._pixel_text)
        refuse_mask(ring, table, "pixel", "give the image as np.ma.array(image, mask=mask == 0)")
        return self._point_weights(table, codes, weighting, ring)

    def labels(self, given: Any) -> Names:
        column = self.column(given, "labels")
        try:
            return as_labels(column)
        except WeightError:
            place = next((place for place, label in enumerate(column) if is_missing(label)), None)
            if place is None:
                raise
            raise WeightError(
                f"the label of {self._pixel_text(place)} is missing; fill it in, or mask the image there"
            ) from None

    def column(self, given: Any, name: str) -> NDArray[Any]:
        """An entry for each pixel that is not masked."""
        flat = to_image(given, self.filtration.grid.shape, name, self.was_flat).ravel()
        column = flat if self.is_masked is None else flat[~self.is_masked]
        if np.ma.is_masked(column):
            raise WeightError(f"some {name} are masked, and their pixels are not; give the image the same mask")
        return np.asarray(column)

    def _pixel_text(self, place: int) -> str:
        """`place` is in a column."""
        if self.is_masked is not None:
            place = int(np.flatnonzero(~self.is_masked)[place])
        return f"the pixel at {tuple(map(int, np.unravel_index(place, self.filtration.grid.shape)))}"

    def _point_weights(
        self, table: list[Any], of_column: NDArray[np.int32], weighting: str, ring: Ring
    ) -> PointWeights:
        rows = np.arange(self.filtration.count, dtype=np.int32)
        if self.is_masked is None:
            return PointWeights(ring, str(weighting), table, rows, of_column)
        table = list(dict.fromkeys([*table, ring.zero]))
        codes = np.full_like(rows, table.index(ring.zero))
        codes[~self.is_masked] = of_column
        return PointWeights(ring, str(weighting), table, rows, codes)


def check_weighting(weighting: str, on_vertices: bool) -> None:
    check_kind(weighting)
    if weighting == "product" and not on_vertices:
        raise ValueError("a face of top cells has the gcd of their weights; the product weighting needs vertices")


def in_numpy_order(subset: Any, shape: tuple[int, ...], was_flat: bool) -> Any:
    """A mask over an image as one over its points. Anything else stays as it is."""
    if isinstance(subset, str | bytes | Mapping) or not isinstance(subset, Iterable):
        return subset
    subset = with_masks(subset)
    if np.ma.isMaskedArray(subset):
        subset = np.ma.filled(subset, False)
    entries = to_table(subset, "subset")
    has_truths = entries.size and isinstance(entries.flat[0], bool | np.bool_)
    if not has_truths or entries.shape in ((1,), (2,)):  # which may list the labels True and False
        return subset
    return to_image(entries, shape, "entries of the mask", was_flat).ravel()


def _from_perseus(path: Any, may_be_periodic: bool) -> tuple[NDArray[np.float64], list[int], list[bool]]:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"perseus_file must be a path, not {type_name(path)}")
    values, sizes = read_perseus(path)
    if min(sizes) < 0 and not may_be_periodic:
        raise ValueError(f"{path} has a negative size, which means a periodic axis; use PeriodicCubicalComplex")
    return values, list(map(abs, sizes)), [size < 0 for size in sizes]


def _as_array(given: Any) -> NDArray[Any]:
    """It may share the user's memory."""
    refuse_endless_rows(given, "the pixels")
    given = with_masks(given)
    is_numeric = isinstance(given, np.ndarray) and given.dtype.kind in "biuf"
    array = given if is_numeric else as_floats(given, "the pixels")
    return array if np.ma.isMaskedArray(array) else np.asarray(array)  # a matrix cannot be flat


def _shaped(array: NDArray[Any], dimensions: Any) -> NDArray[Any]:
    if dimensions is not None:
        shape = tuple(as_integer(size, "each of the dimensions", 1) for size in as_items(dimensions, "dimensions"))
        if array.shape not in (shape, (prod(shape),)):
            raise ValueError(f"the pixels have the shape {array.shape}, and the dimensions are {list(shape)}")
        array = array.reshape(shape, order="F")
    if not array.ndim or not array.size:
        raise ValueError(f"the image has the shape {array.shape}; it needs an axis, and a pixel along each")
    return array


def _value_type(array: NDArray[Any]) -> np.dtype[Any]:
    """Each of its values is a float, as all are in GUDHI."""
    if array.dtype == bool:
        return np.dtype(np.uint8)
    is_narrow = array.itemsize <= 4 and array.dtype.char != "e"  # NumPy is slow on half floats
    return array.dtype.newbyteorder("=") if is_narrow else np.dtype(np.float64)


def _periodic_axes(periodic: Any, count: int) -> tuple[bool, ...]:
    if periodic is None or np.ndim(periodic) != 1 or len(periodic) != count:
        raise ValueError(f"periodic_dimensions must have True or False for each of the {count} axes, not {periodic}")
    listed = as_items(periodic, "periodic_dimensions")
    return tuple(as_truth(given, "each of the periodic_dimensions") for given in listed)
