"""Checks on the plain arguments that many entry points share."""

import math
import numbers
import operator
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .columns import hides_gaps, items_of, refuse_endless_rows, to_numpy, with_masks
from .errors import FiltrationError, brief

Simplex = tuple[int, ...]

LARGEST_COORDINATE = 1e150  # beyond it a squared distance overflows


def first_true(mask: NDArray[np.bool_]) -> tuple[int, ...] | None:
    """The place of the first true entry, if there is one."""
    if not mask.any():
        return None
    place = np.unravel_index(mask.argmax(), mask.shape)
    return tuple(map(int, place))


def as_integer(value: Any, name: str, least: int | None = None) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {brief(value)}")
    if least is not None and value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return operator.index(value)


def as_truth(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def as_real(value: Any, name: str) -> float:
    if isinstance(value, np.ndarray):
        value = value[()]
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, not {brief(value)}")
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        raise ValueError(f"{name} is too large for a float; for no bound give math.inf")
    if math.isnan(value):
        raise FiltrationError(f"{name} is NaN; give a number")
    return float(value)


def as_interval(from_value: Any, to_value: Any) -> tuple[float, float]:
    start = as_real(from_value, "from_value")
    end = as_real(to_value, "to_value")
    if start > end:
        raise ValueError(f"from_value ({start}) is above to_value ({end}); give the earlier value first")
    return start, end


def as_vertex(value: Any) -> int:
    vertex = as_integer(value, "a vertex")
    if vertex == -1:
        raise ValueError("GUDHI reserves the vertex -1; give that vertex another id")
    if not -(2**31) <= vertex < 2**31:
        raise ValueError(f"the vertex {brief(vertex)} does not fit GUDHI's 32 bits; renumber the vertices")
    return vertex


def as_simplex(vertices: Any) -> Simplex:
    """A sorted tuple. As in GUDHI, a vertex that is repeated counts once."""
    if not isinstance(vertices, Iterable) or isinstance(vertices, str | bytes):
        raise TypeError(f"a simplex is a sequence of vertices such as (0,) or (0, 1), not {brief(vertices)}")
    simplex = tuple(sorted(set(map(as_vertex, vertices))))
    if not simplex:
        raise ValueError("a simplex needs at least one vertex")
    return simplex


def as_items(values: Iterable[Any], name: str) -> list[Any]:
    """The items of any collection, as Python's own values."""
    if hasattr(values, "__array__"):
        return list(to_numpy(values, name).tolist())
    return items_of(values, name)


def as_floats(values: Any, name: str) -> NDArray[np.float64]:
    """A copy, with NaN for what is missing."""
    refuse_endless_rows(values, name)
    values = with_masks(values)
    if hides_gaps(values):
        values = to_numpy(values, name)
    try:
        return _cast_to_floats(values)  # the quickest way, and each library knows what its dates are as numbers
    except (TypeError, ValueError, OverflowError):
        items = to_numpy(values, name).tolist()  # there may be pandas' NA, or a column whose items are rows
    refuse_endless_rows(items, name)
    try:
        return _cast_to_floats(items)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be real numbers, in rows of one length: {error}") from None


def _cast_to_floats(values: Any) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise TypeError("they are complex")
    if array.dtype.kind in "biufO":
        with suppress(TypeError):
            return np.array(array, np.float64, order="C")
    # In `array`, numbers beside text have become text, and dates with a time zone have become objects.
    return np.array(values, np.float64, order="C")


def as_points(points: Any) -> NDArray[np.float64]:
    """A copy of a cloud, with one row of finite coordinates for each point."""
    cloud = as_floats(points, "the points")
    if cloud.shape[:1] == (0,):
        return np.empty((0, 1))
    if cloud.ndim != 2 or not cloud.shape[1]:
        raise ValueError(f"the points have shape {cloud.shape}; give one row of coordinates for each point")
    in_range = np.abs(cloud) < LARGEST_COORDINATE  # false for NaN
    if bad := first_true(~in_range):
        row, column = bad
        raise ValueError(f"the point in row {row} has {cloud[bad]} in column {column}; remove or mend it")
    return cloud


def as_dimension(dimension: Any) -> int:
    return as_integer(dimension, "dimension", 0)
