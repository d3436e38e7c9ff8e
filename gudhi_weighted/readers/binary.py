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


def workbook_page(file: BinaryIO, decimal: str | None, matrix: bool, notes: list[str]) -> Page:
    """The first visible worksheet that has numbers, with the values that its formulas had when it was saved."""
    refusal = "a workbook of .xlsx form (unpack an archive, or save the table as CSV)"
    with library_errors(refusal), zipfile.ZipFile(file) as archive:
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))  # zipfile reads no more than this
        archive.getinfo("[Content_Types].xml")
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
    return Page(sheet, [Row(line, cells + [""] * (width - len(cells))) for line, cells in comments])


def _has_numbers(worksheet: Any) -> bool:
    """Whether two rows near the top have a number, which a cover sheet seldom has."""
    return sum(any(map(is_number_like, cells)) for _, cells in islice(_worksheet_rows(worksheet, ".", []), 100)) > 1


def _worksheet_rows(worksheet: Any, decimal: str, comments: list[Row]) -> Iterator[Row]:
    worksheet.reset_dimensions()  # some programs declare the wrong ones
    total = 0
    for line, values in enumerate(worksheet.iter_rows(values_only=True), 1):
        limits.check_lines(line)
        limits.check_cells(total := total + len(values))
        # With --decimal , the point of a true number would pass for a thousands separator.
        cells = [_text(value).replace(".", decimal) if isinstance(value, float) else _text(value) for value in values]
        if cells := cells[: filled_length(cells)]:
            if is_comment(",".join(cells[:2])):
                comments.append(Row(line, cells))
            else:
                yield Row(line, cells)


def parquet_grid(file: BinaryIO, matrix: bool) -> Grid:
    """The columns of a Parquet file. Each is read when it is used, so the file must stay open."""
    parquet, arrow = import_extra("pyarrow.parquet", "formats"), import_extra("pyarrow", "formats")
    with library_errors("a Parquet file"):
        facts = parquet.read_metadata(file)
        schema = facts.schema.to_arrow_schema()
        _check_size(facts.num_rows, len(schema), matrix)
        limits.check_bytes(sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups)))
        # As a dictionary, a long text that is repeated in every row is unpacked only once.
        texts = [column.path for column in facts.schema if column.physical_type == "BYTE_ARRAY"]
        limits.check_bytes(facts.num_rows * max(column.length or 0 for column in facts.schema))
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
        old = np.lib.format.read_magic(file) == (1, 0)
        shape, _, dtype = (np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(file)
        if dtype.hasobject:
            raise TableError("the array holds Python objects, which are not safe to load: save it as numbers")
        if len(shape) not in ((1,) if dtype.names else (1, 2)):
            raise TableError(f"the array has shape {shape}: save one with a row for each point")
        _check_size(shape[0], len(dtype.names or ()) or math.prod(shape[1:]), matrix)
        limits.check_bytes(math.prod(shape) * dtype.itemsize)
        file.seek(0)
        array = np.lib.format.read_array(file, allow_pickle=False)
    names = list(array.dtype.names or ())
    columns = [array[name] for name in names] or list(array.reshape(len(array), -1).T)
    if odd := [cells for cells in columns if cells.ndim > 1 or cells.dtype.kind not in "biufSU"]:
        raise TableError(f"the array has cells of type {odd[0].dtype}{list(odd[0].shape[1:]) or ''}: save real numbers")

    def column(j: int) -> list[str]:
        cells = np.ascontiguousarray(columns[j], columns[j].dtype.newbyteorder("="))
        if cells.dtype.kind == "U" and (cells.view(np.uint32) > sys.maxunicode).any():  # NumPy does not check
            raise TableError(f"column {j + 1} of the array is damaged: it is not text")
        return [_text(value) for value in cells.tolist()]

    return Grid(
        names or None,
        len(columns),
        list(range(1, len(array) + 1)),
        column,
        numbers=lambda j: columns[j].astype(np.float64) if columns[j].dtype.kind in "iuf" else None,
    )


def _check_size(rows: int, columns: int, matrix: bool) -> None:
    if rows < 1 or columns < 1:
        raise TableError("the file has no rows of numbers")
    limits.check_shape(rows, columns, matrix)
    limits.check_cells(rows * columns)


def _text(value: object) -> str:
    """A value as the cell of a text file would have it."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
    text = "" if value is None else value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.replace("\0", "").strip()
