"""Workbooks, Parquet and NumPy files, each read by its own library."""

import math
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..errors import import_extra
from . import limits
from .grids import Grid, Row, Sheet, filled_length
from .layout import Page
from .rows import is_comment
from .text import TableError, is_number_like, library_errors, quote

_TOP_ROWS = 100  # of a worksheet, to tell whether it has numbers
_WRITTEN_IN_FULL = 1e16  # from here on Python writes a float with an exponent


def workbook_page(file: BinaryIO, decimal: str | None, matrix: bool, notes: list[str]) -> Page:
    """The first visible worksheet that has numbers, with the values that its formulas had when it was saved."""
    refusal = "a workbook of .xlsx form (unpack an archive, or save the table as CSV)"
    with library_errors(refusal), zipfile.ZipFile(file) as archive:
        unpacked_size = sum(member.file_size for member in archive.infolist())  # zipfile reads no more than this
        limits.check_bytes(unpacked_size)
        archive.getinfo("[Content_Types].xml")  # fails for any other archive
    openpyxl = import_extra("openpyxl", "formats")
    with library_errors(refusal), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book:
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            chosen = next(filter(_has_numbers, visible), visible[0])
            if len(visible) > 1:
                notes.append(f"Of {len(visible)} worksheets, only {quote(chosen.title)} was read.")
            comments: list[Row] = []
            sheet = Sheet(_worksheet_rows(chosen, decimal or ".", comments), matrix=matrix)
    sheet.pad()
    width = max(sheet.lengths, default=0)
    for comment in comments:
        comment.cells.extend([""] * (width - len(comment.cells)))
    return Page(sheet, comments)


def _has_numbers(worksheet: Any) -> bool:
    """Whether two rows near the top have a number, which a cover sheet seldom has."""
    top = islice(_worksheet_rows(worksheet, ".", []), _TOP_ROWS)
    with_numbers = [row for row in top if any(map(is_number_like, row.cells))]
    return len(with_numbers) > 1


def _worksheet_rows(worksheet: Any, decimal: str, comments: list[Row]) -> Iterator[Row]:
    worksheet.reset_dimensions()  # some programs declare the wrong ones
    cell_count = 0
    for line, values in enumerate(worksheet.iter_rows(values_only=True), 1):
        cell_count += len(values)
        limits.check_lines(line)
        limits.check_cells(cell_count)
        cells = [_worksheet_text(value, decimal) for value in values]
        cells = cells[: filled_length(cells)]
        if not cells:
            continue
        if is_comment(",".join(cells[:2])):
            comments.append(Row(line, cells))
        else:
            yield Row(line, cells)


def _worksheet_text(value: object, decimal: str) -> str:
    if isinstance(value, float):
        # Where the user says that the decimal mark is a comma, a point would pass for a thousands separator.
        return _text(value).replace(".", decimal)
    return _text(value)


def parquet_grid(file: BinaryIO, matrix: bool) -> Grid:
    """The columns of a Parquet file. Each is read when it is used, so the file must stay open."""
    parquet = import_extra("pyarrow.parquet", "formats")
    arrow = import_extra("pyarrow", "formats")
    with library_errors("a Parquet file"):
        facts = parquet.read_metadata(file)
        schema = facts.schema.to_arrow_schema()
        _check_size(facts.num_rows, len(schema), matrix)
        limits.check_bytes(sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups)))
        longest_fixed_cell = max(column.length or 0 for column in facts.schema)
        limits.check_bytes(facts.num_rows * longest_fixed_cell)
        # As a dictionary, a long text that is repeated in every row is unpacked only once.
        texts = [column.path for column in facts.schema if column.physical_type == "BYTE_ARRAY"]
        reader = parquet.ParquetFile(file, read_dictionary=texts)

    def read(j: int) -> Any:
        return reader.read([schema.names[j]], use_threads=False).column(schema.names[j])

    def column(j: int) -> list[str]:
        if arrow.types.is_nested(schema.types[j]):
            return [""] * facts.num_rows
        cells: list[str] = []
        with library_errors("a Parquet file"):
            for chunk in read(j).chunks:
                if arrow.types.is_dictionary(chunk.type):
                    words = [_text(word) for word in chunk.dictionary.to_pylist()]
                    cells += ["" if i is None else words[i] for i in chunk.indices.to_pylist()]
                else:
                    cells += map(_text, chunk.to_pylist())
        return cells

    def numbers(j: int) -> NDArray[np.float64] | None:
        if not (arrow.types.is_floating(schema.types[j]) or arrow.types.is_integer(schema.types[j])):
            return None
        with library_errors("a Parquet file"):
            return np.array(read(j).to_numpy(), np.float64)

    names = [name.strip() for name in schema.names]
    return Grid(names, len(names), list(range(1, facts.num_rows + 1)), column, numbers)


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
        return [_text(value) for value in cells.tolist()]

    def numbers(j: int) -> NDArray[np.float64] | None:
        return columns[j].astype(np.float64) if columns[j].dtype.kind in "iuf" else None

    return Grid(names, len(columns), list(range(1, len(array) + 1)), column, numbers)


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
    _check_size(shape[0], width, matrix)
    limits.check_bytes(math.prod(shape) * dtype.itemsize)


def _check_size(rows: int, columns: int, matrix: bool) -> None:
    if rows < 1 or columns < 1:
        raise TableError("the file has no rows of numbers")
    limits.check_shape(rows, columns, matrix)
    limits.check_cells(rows * columns)


def _text(value: object) -> str:
    """A value as the cell of a text file would have it."""
    if value is None:
        return ""
    if isinstance(value, float):
        return _float_text(value)
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.replace("\0", "").strip()


def _float_text(value: float) -> str:
    if math.isnan(value):
        return ""
    if value.is_integer() and abs(value) < _WRITTEN_IN_FULL:
        return str(int(value))
    return repr(value)
