"""Parquet and NumPy files, each read by its own library."""

import json
import math
import sys
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..errors import import_extra
from . import limits
from .grids import Grid
from .text import TableError, library_errors

_WRITTEN_IN_FULL = 1e16  # from here on Python writes a float with an exponent


def parquet_grid(file: BinaryIO, matrix: bool) -> Grid:
    """The columns of a Parquet file. Each is read when it is used, so the file must stay open."""
    parquet = import_extra("pyarrow.parquet", "formats")
    arrow = import_extra("pyarrow", "formats")
    with library_errors("a Parquet file"):
        facts = parquet.read_metadata(file)
        schema = facts.schema.to_arrow_schema()
        check_size(facts.num_rows, len(schema), matrix)
        limits.check_bytes(sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups)))
        longest_fixed_cell = max(column.length or 0 for column in facts.schema)
        limits.check_bytes(facts.num_rows * longest_fixed_cell)
        # As a dictionary, a long text that is repeated in every row is unpacked only once.
        texts = [column.path for column in facts.schema if column.physical_type == "BYTE_ARRAY"]
        reader = parquet.ParquetFile(file, read_dictionary=texts)
        indexes = _declared(facts, b"pandas", "index_columns")
        shapes = _declared(facts, b"geo", "columns")

    def read(j: int) -> Any:
        return reader.read([schema.names[j]], use_threads=False).column(schema.names[j])

    def column(j: int) -> list[str]:
        if arrow.types.is_nested(schema.types[j]):
            return [""] * facts.num_rows
        cells: list[str] = []
        with library_errors("a Parquet file"):
            if j in float_types:
                return float_texts(read(j).to_numpy().astype(float_types[j]))
            for chunk in read(j).chunks:
                if arrow.types.is_dictionary(chunk.type):
                    words = [value_text(word) for word in chunk.dictionary.to_pylist()]
                    cells += ["" if i is None else words[i] for i in chunk.indices.to_pylist()]
                else:
                    cells += map(value_text, chunk.to_pylist())
        return cells

    def numbers(j: int) -> NDArray[np.float64] | None:
        if not (arrow.types.is_floating(schema.types[j]) or arrow.types.is_integer(schema.types[j])):
            return None
        with library_errors("a Parquet file"):
            return np.array(read(j).to_numpy(), np.float64)

    def holds_shapes(name: str, kind: Any) -> bool:
        return name in shapes or (name == "geometry" and kind not in (arrow.string(), arrow.large_string()))

    names = [name.strip() for name in schema.names]
    float_types = {
        j: np.dtype(f"float{kind.bit_width}") for j, kind in enumerate(schema.types) if arrow.types.is_floating(kind)
    }
    return Grid(
        names,
        len(names),
        list(range(1, facts.num_rows + 1)),
        column,
        numbers,
        float_types=float_types,
        indexes=[j for j, name in enumerate(schema.names) if name in indexes],
        geometry=[j for j, kind in enumerate(schema.types) if holds_shapes(schema.names[j], kind)],
    )


def _declared(facts: Any, writer: bytes, key: str) -> list[Any]:
    """The columns that a writer lists in a Parquet file's metadata."""
    try:
        return list(json.loads(facts.metadata[writer])[key])
    except (KeyError, TypeError, ValueError):  # the columns are sound without it
        return []


def npy_grid(file: BinaryIO, matrix: bool) -> Grid:
    """The columns of an array with one or two axes, or the fields of a structured one."""
    with library_errors("a .npy file"):
        _check_npy_header(file, matrix)
        file.seek(0)
        array = np.lib.format.read_array(file, allow_pickle=False)
    if array.dtype.names:
        names = list(array.dtype.names)
        columns = [array[name] for name in names]
    else:
        names = None
        columns = list(array.reshape(len(array), -1).T)
    for cells in columns:
        if cells.ndim > 1 or cells.dtype.kind not in "biufSU":
            cell_shape = list(cells.shape[1:]) or ""
            raise TableError(f"the array has cells of type {cells.dtype}{cell_shape}: save real numbers")

    def column(j: int) -> list[str]:
        cells = np.ascontiguousarray(columns[j], columns[j].dtype.newbyteorder("="))
        if cells.dtype.kind == "U" and (cells.view(np.uint32) > sys.maxunicode).any():  # NumPy does not check
            raise TableError(f"column {j + 1} of the array is damaged: it is not text")
        if cells.dtype.kind == "f":
            return float_texts(cells)
        return [value_text(value) for value in cells.tolist()]

    def numbers(j: int) -> NDArray[np.float64] | None:
        return columns[j].astype(np.float64) if columns[j].dtype.kind in "iuf" else None

    float_types = {j: cells.dtype for j, cells in enumerate(columns) if cells.dtype.kind == "f"}
    return Grid(names, len(columns), list(range(1, len(array) + 1)), column, numbers, float_types=float_types)


def _check_npy_header(file: BinaryIO, matrix: bool) -> None:
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.hasobject:
        raise TableError("the array holds Python objects, which are not safe to load: save it as numbers")
    most_axes = 1 if dtype.names else 2
    if not 1 <= len(shape) <= most_axes:
        raise TableError(f"the array has shape {shape}: save one with a row for each point")
    width = len(dtype.names) if dtype.names else math.prod(shape[1:])
    check_size(shape[0], width, matrix)
    limits.check_bytes(math.prod(shape) * dtype.itemsize)


def check_size(rows: int, columns: int, matrix: bool) -> None:
    if rows < 1 or columns < 1:
        raise TableError("the file has no rows of numbers")
    limits.check_shape(rows, columns, matrix)
    limits.check_cells(rows * columns)


def value_text(value: object) -> str:
    """A value as the cell of a text file would have it."""
    if value is None:
        return ""
    if isinstance(value, float):
        return _float_text(value)
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.replace("\0", "").strip()


def float_texts(values: NDArray[Any]) -> list[str]:
    """Floats with the digits that their own precision needs, which is how they were typed.

    >>> float_texts(np.array([-0.04, 2**30, np.nan], np.float32))
    ['-0.04', '1073741824', '']
    """
    wide = values.astype(np.float64)
    if values.dtype.itemsize < wide.dtype.itemsize:
        fractional = np.flatnonzero(wide != wide.round())
        wide[fractional] = values[fractional].astype(str).astype(np.float64)
    return [_float_text(value) for value in wide.tolist()]


def _float_text(value: float) -> str:
    if math.isnan(value):
        return ""
    is_power_of_two = abs(math.frexp(value)[0]) == 0.5  # which no rounding is likely to have made
    if value.is_integer() and (abs(value) < _WRITTEN_IN_FULL or is_power_of_two):
        return str(int(value))
    return repr(value)
