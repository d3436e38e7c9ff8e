"""The one way from users' lists, arrays, columns and frames to NumPy. No library of frames is imported for it."""

import warnings
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DEEPEST = 64  # NumPy's most axes


def to_numpy(values: Any, name: str) -> NDArray[Any]:
    """An array of the values, which may share their memory. Nothing is rounded, and what is missing is None or NaN.

    A frame has two axes. A plain sequence has one, and keeps its items as they are: a label may be a tuple.
    """
    if isinstance(values, np.ma.MaskedArray):
        return _unmasked(values)
    if isinstance(values, np.ndarray):
        return np.asarray(values)
    columns = columns_of(values)
    if columns is not None:
        return side_by_side([to_numpy(column, name) for column in columns], len(values))
    if _library(values) in ("pandas", "polars", "pyarrow") and hasattr(values, "to_numpy"):
        return _from_column(values)
    if hasattr(values, "__array__") or isinstance(values, memoryview):
        return np.asarray(values)
    _refuse_what_has_no_rows(values, name)
    if _is_sequence(values):
        return np.fromiter(values, object)
    return np.fromiter([values], object).reshape(())


def columns_of(frame: Any) -> list[Any] | None:
    """The columns of a frame of pandas, polars or pyarrow, each in its own type. None for anything else."""
    library = _library(frame)
    if library == "pandas" and getattr(frame, "ndim", 1) == 2:
        return [column for _, column in frame.items()]
    if library == "polars" and hasattr(frame, "get_columns"):
        return list(frame.get_columns())
    if library == "pyarrow" and hasattr(frame, "column_names"):
        return list(frame.columns)
    return None


def side_by_side(columns: list[NDArray[Any]], count: int) -> NDArray[Any]:
    """Columns of several types become objects, so that a large integer is not rounded to the floats beside it."""
    types = {column.dtype for column in columns}
    table = np.empty((count, len(columns)), types.pop() if len(types) == 1 else object)
    for place, column in enumerate(columns):
        table[:, place] = column
    return table


def is_categorical(column: Any) -> bool:
    """Whether the column's type says that its values are names, even if they are numbers."""
    kind = column.type if _library(column) == "pyarrow" else getattr(column, "dtype", None)
    return str(kind).lower().startswith(("categor", "enum", "dictionary"))


def warn_of_other_order(table: Any, column: Any, stacklevel: int) -> None:
    """pandas would match rows by their index, and we match them by position."""
    if _library(table) != "pandas" or _library(column) != "pandas":
        return
    if not hasattr(table, "index") or not hasattr(column, "index"):
        return
    if not table.index.equals(column.index) and set(table.index) == set(column.index):
        message = "the points' index is in another order, and rows are matched by position"
        warnings.warn(message, stacklevel=stacklevel + 1)


def _library(values: Any) -> str:
    """The package of the values' class, or of the class of frames or columns that it derives from."""
    packages = [kind.__module__.partition(".")[0] for kind in type(values).__mro__]
    for package in ("pandas", "polars", "pyarrow"):
        if package in packages:
            return package
    return packages[0]


def _unmasked(values: np.ma.MaskedArray) -> NDArray[Any]:
    if not np.ma.is_masked(values):
        return np.asarray(values.data)
    plain = np.array(values.data, object)
    plain[np.ma.getmaskarray(values)] = None
    return plain


def _from_column(column: Any) -> NDArray[Any]:
    """Each library turns integers with a gap into floats, and pyarrow's items are its own scalars."""
    library = _library(column)
    if library == "pandas":
        if isinstance(column.dtype, np.dtype) and column.dtype.kind not in "mM":
            return np.asarray(column)
        missing = np.asarray(column.isna()) if getattr(column, "nlevels", 1) == 1 else False
        values = np.array(column.astype(object), object)
        values[missing] = None
        return values
    if library == "polars":
        is_plain = column.dtype.is_float() and not column.null_count()
        items = column.to_list
    else:
        is_plain = str(column.type) in ("float", "double") and not column.null_count
        items = column.to_pylist
    return np.asarray(column) if is_plain else np.fromiter(items(), object)


def _is_sequence(values: Any) -> bool:
    if isinstance(values, str | bytes | Mapping | Set):
        return False
    return isinstance(values, Iterable) or (hasattr(values, "__len__") and hasattr(values, "__getitem__"))


def _refuse_what_has_no_rows(values: Any, name: str) -> None:
    """Each row of an AnnData is an AnnData again, and NumPy would follow them all for ever."""
    inner = values
    for _ in range(_DEEPEST):
        if hasattr(inner, "obsm"):
            raise TypeError(
                f"{name} cannot be taken from a whole {type(inner).__name__}; give the points as in "
                "adata.obsm['spatial'], and labels or weights as in adata.obs['cell_type']"
            )
        if hasattr(inner, "collect") and _library(inner) == "polars":
            raise TypeError(f"{name} cannot be taken from a lazy frame; call its collect() first")
        if hasattr(inner, "__array__") or not _is_sequence(inner):
            return
        try:
            inner = inner[0]
        except (TypeError, LookupError, NotImplementedError):  # it is empty, or can only be iterated
            return
    raise TypeError(f"{name} cannot be taken from a {type(values).__name__}, whose rows never end; give an array")
