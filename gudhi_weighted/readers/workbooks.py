"""The cells of an .xlsx workbook, read by openpyxl."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import islice
from typing import Any, BinaryIO, NamedTuple

from ..errors import import_extra
from . import limits
from .binary import value_text
from .grids import Row, Sheet, filled_length
from .layout import Page
from .rows import is_comment
from .text import UNCOMPUTED, is_number_like, library_errors, quote

_KIND = "a workbook of .xlsx form (unpack an archive, or save the table as CSV)"
_TOP_ROWS = 100  # of a worksheet, to tell whether it has numbers
_AWAITS_COMPUTING = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*\bhidden=["'](?:1|true)[^<>]*""")
_ROW_NUMBER = re.compile(rb"""\sr=["']([0-9]+)""")


class Worksheet(NamedTuple):
    """openpyxl shows either the formulas of a worksheet or their values, so it is opened twice."""

    formulas: Any
    values: Any
    zero_is_placeholder: bool  # XlsxWriter, and so pandas, saves each formula with the value 0


def workbook_page(file: BinaryIO, decimal: str | None, matrix: bool, notes: list[str]) -> Page:
    """The first visible worksheet that has numbers, with the values that its formulas had when it was saved."""
    with library_errors(_KIND), zipfile.ZipFile(file) as archive:
        unpacked_size = sum(member.file_size for member in archive.infolist())  # zipfile reads no more than this
        limits.check_bytes(unpacked_size)
        archive.getinfo("[Content_Types].xml")  # fails for any other archive
        awaits_computing = _awaits_computing(archive)
    openpyxl = import_extra("openpyxl", "formats")
    with library_errors(_KIND), ExitStack() as books:
        formulas = books.enter_context(closing(openpyxl.load_workbook(file, read_only=True, keep_links=False)))
        values = books.enter_context(
            closing(openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False))
        )
        visible = [
            Worksheet(sheet, values[sheet.title], awaits_computing)
            for sheet in formulas.worksheets
            if sheet.sheet_state == "visible"
        ]
        chosen = next(filter(_has_numbers, visible), visible[0])
        if len(visible) > 1:
            notes.append(f"Of {len(visible)} worksheets, only {quote(chosen.values.title)} was read.")
        comments: list[Row] = []
        sheet = Sheet(_rows(chosen, decimal or ".", comments), matrix=matrix)
        hidden = sorted(_hidden_rows(chosen).intersection(sheet.lines))
    if hidden:
        notes.append(f"Rows that are hidden or filtered out were read too: {len(hidden)}, from row {hidden[0]} on.")
    sheet.pad()
    width = max(sheet.lengths, default=0)
    for comment in comments:
        comment.cells.extend([""] * (width - len(comment.cells)))
    return Page(sheet, comments)


def _awaits_computing(archive: zipfile.ZipFile) -> bool:
    settings = "xl/workbook.xml"
    return settings in archive.namelist() and _AWAITS_COMPUTING.search(archive.read(settings)) is not None


def _hidden_rows(worksheet: Worksheet) -> set[int]:
    # Of a worksheet that is only read, openpyxl shows no attribute of the rows.
    with worksheet.values._get_source() as source:
        tags = _HIDDEN_ROW.findall(source.read())
    return {int(number) for tag in tags for number in _ROW_NUMBER.findall(tag)}


def _has_numbers(worksheet: Worksheet) -> bool:
    """Whether two rows near the top have a number, which a cover sheet seldom has."""
    top = islice(_rows(worksheet, ".", []), _TOP_ROWS)
    with_numbers = [row for row in top if any(map(is_number_like, row.cells))]
    return len(with_numbers) > 1


def _rows(worksheet: Worksheet, decimal: str, comments: list[Row]) -> Iterator[Row]:
    cell_count = 0
    for line, values in enumerate(_values(worksheet), 1):
        cell_count += len(values)
        limits.check_lines(line)
        limits.check_cells(cell_count)
        cells = [_cell_text(value, decimal) for value in values]
        cells = cells[: filled_length(cells)]
        if not cells:
            continue
        if is_comment(",".join(cells[:2])):
            comments.append(Row(line, cells))
        else:
            yield Row(line, cells)


def _values(worksheet: Worksheet) -> Iterator[list[object]]:
    """The values in each row. The saved values of formulas are read only as far as there are formulas."""
    worksheet.formulas.reset_dimensions()  # some programs declare the wrong ones
    worksheet.values.reset_dimensions()
    saved_rows = enumerate(worksheet.values.iter_rows())
    for position, cells in enumerate(worksheet.formulas.iter_rows()):
        if not any(cell.data_type == "f" for cell in cells):
            yield [cell.value for cell in cells]
            continue
        saved = next(row for i, row in saved_rows if i == position)
        yield [_value(cell, result, worksheet.zero_is_placeholder) for cell, result in zip(cells, saved, strict=True)]


def _value(cell: Any, result: Any, zero_is_placeholder: bool) -> object:
    if cell.data_type != "f":
        return result.value
    is_empty_text = result.data_type == "str"
    if result.value is None and not is_empty_text:
        return UNCOMPUTED
    if zero_is_placeholder and result.data_type == "n" and result.value == 0:
        return UNCOMPUTED
    return result.value


def _cell_text(value: object, decimal: str) -> str:
    if isinstance(value, float):
        # Where the user says that the decimal mark is a comma, a point would pass for a thousands separator.
        return value_text(value).replace(".", decimal)
    return value_text(value)
