"""The one way from users' lists, arrays, columns and frames to NumPy. No library of frames is imported for it."""

import re
from array import ArrayType
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import WeightError

_LIBRARIES = ("pandas", "polars", "pyarrow")
_WORTH_A_TABLE = 200  # entries
_DEEPEST = 64  # NumPy's most axes
# The types of polars and pyarrow that NumPy has too.
_MACHINE_NUMBER = re.compile(r"u?int(8|16|32|64)|float(32|64)?|double", re.IGNORECASE)


def to_numpy(values: Any, name: str) -> NDArray[Any]:
    """An array of the values, which may share their memory. Nothing is rounded, and what is missing is None or NaN.

    A frame has two axes. A plain sequence has one, and keeps its items as they are: a label may be a tuple.
    """
    if isinstance(values, np.ndarray):
        return _plain_array(values)
    columns = columns_of(values)
    if columns is not None:
        return side_by_side(columns, len(values), name)
    if _is_library_column(values):
        return _from_column(values)
    if isinstance(values, memoryview | ArrayType):
        return np.asarray(values)
    refuse_wrappers(values, name)
    if hasattr(values, "__array__") and not isinstance(values, Sequence):
        return np.asarray(values)
    if _has_items(values):
        return np.fromiter(values, object)
    return np.fromiter([values], object).reshape(())


def to_table(values: Any, name: str) -> NDArray[Any]:
    """As `to_numpy`, but a sequence of rows of one length has two axes."""
    array = to_numpy(values, name)
    if array.ndim != 1 or not array.dtype.hasobject:
        return array
    rows = array.tolist()
    refuse_endless_rows(rows, name)
    return np.array(rows, object)


def to_image(values: Any, shape: tuple[int, ...], name: str, was_flat: bool = False) -> NDArray[Any]:
    """An entry for each pixel, still masked if it was. If the pixels were flat, in Fortran's order, so may these be."""
    refuse_endless_rows(values, name)
    values = with_masks(values)
    array = values if np.ma.isMaskedArray(values) else to_table(values, name)
    has_one_order = max(shape) == prod(shape)
    if was_flat and array.shape == shape == shape[::-1] and not has_one_order:
        raise WeightError(
            f"the pixels are a flat list and the {name} are not, so one may be the other's transpose; give both in the "
            "image's shape, or both flat in Fortran's order"
        )
    if array.shape == (prod(shape),) and (was_flat or has_one_order):
        array = array.reshape(shape, order="F")
    if array.shape != shape:
        raise WeightError(
            f"the {name} have the shape {array.shape}, and the image {shape}; give them the image's shape"
        )
    return array


def is_mask(values: Any) -> bool:
    """Whether it is an array or a column of the type bool."""
    return getattr(getattr(values, "dtype", None), "kind", "") == "b"


def items_of(values: Any, name: str) -> list[Any]:
    """The items of a collection. Arrays and frames among them stay as they are."""
    refuse_wrappers(values, name)
    if _is_library_column(values):
        return list(_from_column(values))
    return list(values)


def columns_of(frame: Any) -> list[Any] | None:
    """The columns of a frame, each in its own type. None for anything else."""
    if not is_frame(frame):
        return None
    if _library(frame) == "pandas":
        return [column for _, column in frame.items()]
    if _library(frame) == "polars":
        return list(frame.get_columns())
    return list(frame.columns)


def side_by_side(columns: list[Any], count: int, name: str) -> NDArray[Any]:
    """Columns of several types become objects, so that a large integer is not rounded to the floats beside it."""
    arrays = [to_numpy(column, name) for column in columns]
    types = {array.dtype for array in arrays}
    common = types.pop() if len(types) == 1 else object
    table = np.empty((count, len(arrays)), common, order="F")
    for place, array in enumerate(arrays):
        table[:, place] = array
    return table


def is_frame(values: Any) -> bool:
    """Whether this is a table of pandas, polars or pyarrow."""
    if _library(values) is None:
        return False
    return hasattr(type(values), "columns") and hasattr(type(values), "shape")  # a lazy frame has no shape


def is_table(values: Any, name: str) -> bool:
    """Whether the values are rows, and not one row."""
    if is_frame(values):
        return True
    if hasattr(values, "__array__") and np.ndim(values) == 2:
        return True
    array = to_numpy(values, name)
    if array.ndim == 1 and len(array):
        return to_numpy(array[0], name).ndim == 1
    return array.ndim == 2


def is_categorical(column: Any) -> bool:
    """Whether the column's type says that its values are names, even if they are numbers."""
    if isinstance(column, np.ndarray):  # whose types are slow to name
        return False
    return _type_name(column).lower().startswith(("categor", "enum", "dictionary"))


def hides_gaps(values: Any) -> bool:
    """Whether NumPy alone could show a value where one is missing: under a mask, or in Arrow's dictionaries."""
    if _library(values) is not None:
        return any(_type_name(column).startswith("dictionary") for column in columns_of(values) or [values])
    return isinstance(values, np.ma.MaskedArray)


def distinct_numbers(column: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The distinct ones in order, and the place of each among them. Integers in a short range need no sorting."""
    if len(column) >= _WORTH_A_TABLE and np.can_cast(column.dtype, np.int64):
        least = int(column.min())
        span = int(column.max()) - least + 1
        if span <= len(column) < 2**31:
            return _distinct_in_range(column, least, span)
    return np.unique(column, return_inverse=True)


def _distinct_in_range(column: NDArray[Any], least: int, span: int) -> tuple[NDArray[Any], NDArray[Any]]:
    places = np.empty(len(column), np.int32)
    np.subtract(column, least, out=places, dtype=np.int64, casting="unsafe")
    is_present = np.full(span, span <= 2)  # the two ends are
    if span > 2:
        is_present[places] = True
    if not is_present.all():
        places = (np.cumsum(is_present, dtype=np.int32) - 1)[places]
    return (np.flatnonzero(is_present) + least).astype(column.dtype), places


def require_one_index(**given: Any) -> Any:
    """Return the index that the pandas objects among some arguments share, or None if there are none.

    pandas would match their rows by the index and NumPy by position, so where the two differ nothing is assumed.
    """
    indexes = {name: index for name, values in given.items() if (index := index_of(values)) is not None}
    for (name, index), (other_name, other) in pairwise(indexes.items()):
        if len(index) == len(other) and not index.equals(other) and list(index) != list(other):
            raise ValueError(
                f"the {name} and the {other_name} have different indexes. To match their rows by the index, give "
                f"{other_name}.loc[{name}.index]; to match them by position, give {other_name}.to_numpy()"
            )
    return next(iter(indexes.values()), None)


def index_of(values: Any) -> Any:
    """That of a pandas frame or column, or else None. A list's `index` is a method."""
    index = getattr(values, "index", None)
    return index if hasattr(index, "equals") else None


def with_masks(values: Any) -> Any:
    """A list of masked arrays as one masked array, since NumPy would drop their masks. Anything else stays as it is."""
    return np.ma.stack(list(map(with_masks, values))) if _lists_masked_arrays(values) else values


def _lists_masked_arrays(values: Any) -> bool:
    if not isinstance(values, list | tuple) or not values:
        return False
    if any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, values))):
        return True
    innermost = values
    while isinstance(innermost, list | tuple) and innermost:
        innermost = innermost[0]
    return isinstance(innermost, np.ndarray) and any(map(_lists_masked_arrays, values))


def refuse_wrappers(values: Any, name: str) -> None:
    """These hold a table, and are none."""
    if hasattr(type(values), "obsm"):
        raise TypeError(
            f"{name} cannot be taken from a whole {type(values).__name__}; give the points as in "
            "adata.obsm['spatial'], and labels or weights as in adata.obs['cell_type']"
        )
    if hasattr(type(values), "collect") and _library(values) == "polars":
        raise TypeError(f"{name} cannot be taken from a lazy frame; call its collect() first")
    if hasattr(type(values), "is_multigraph"):
        raise TypeError(
            f"{name} cannot be taken from a networkx graph; give it to RipsComplex as graph=, or give the matrix of "
            "its distances, as from networkx.floyd_warshall_numpy"
        )


def refuse_endless_rows(values: Any, name: str) -> None:
    """Each row of an AnnData is an AnnData again, and NumPy would follow them all for ever."""
    inner = values
    for _ in range(_DEEPEST):
        refuse_wrappers(inner, name)
        if hasattr(inner, "__array__") or not _has_items(inner):
            return
        try:
            inner = inner[0]
        except (TypeError, LookupError, NotImplementedError):  # it is empty, or can only be iterated
            return
    raise TypeError(f"{name} cannot be taken from a {type(inner).__name__}, whose rows never end; give an array")


def _library(values: Any) -> str | None:
    """The library of frames that the values' class is from, or derives from."""
    cls: type = type(values)
    return _library_of(cls)


@lru_cache
def _library_of(cls: type) -> str | None:
    for kind in cls.__mro__:
        package, _, _ = str(kind.__module__).partition(".")
        if package in _LIBRARIES:
            return package
    return None


def _is_library_column(values: Any) -> bool:
    if _library(values) is None or is_frame(values):
        return False
    return hasattr(values, "__len__") and hasattr(values, "to_numpy")


def _type_name(column: Any) -> str:
    attribute = "type" if _library(column) == "pyarrow" else "dtype"
    return str(getattr(column, attribute, ""))


def _has_items(values: Any) -> bool:
    """Whether there are items in an order. Text counts as one value."""
    if isinstance(values, str | Mapping | set):
        return False
    return isinstance(values, Iterable) or (hasattr(values, "__len__") and hasattr(values, "__getitem__"))


def _plain_array(values: NDArray[Any]) -> NDArray[Any]:
    """Without what a subclass adds."""
    if np.ma.is_masked(values):
        plain = np.array(values, object)
        plain[np.ma.getmaskarray(values)] = None
        return plain
    if type(values) is not np.ndarray and values.dtype.kind in "SU" and values.ndim == 1:
        return np.fromiter(values, object)  # a chararray strips the padding from each item that it hands out
    return np.asarray(values)


def _from_column(column: Any) -> NDArray[Any]:
    """Each library turns integers with a gap into floats, and dates into NumPy's. Those stay Python's objects here."""
    library = _library(column)
    if library == "pandas":
        return _from_pandas(column)
    if library == "polars":
        return _from_polars(column)
    return _from_pyarrow(column)


def _from_pandas(column: Any) -> NDArray[Any]:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind not in "mM":
        return np.asarray(column)
    missing = np.asarray(column.isna())
    if not missing.any():
        array = np.asarray(column)
        if array.dtype.kind not in "mM":
            return array
    objects = np.array(column.astype(object), object)
    objects[missing] = None
    return objects


def _from_polars(column: Any) -> NDArray[Any]:
    if _MACHINE_NUMBER.fullmatch(_type_name(column)) and not column.null_count():
        return np.asarray(column)
    return np.fromiter(column.to_list(), object)


def _from_pyarrow(column: Any) -> NDArray[Any]:
    if is_categorical(column):
        column = column.cast(column.type.value_type)
    if _MACHINE_NUMBER.fullmatch(_type_name(column)) and not column.null_count:
        return np.asarray(column)
    return np.fromiter(column.to_pylist(), object)
