"""The cells of an .xlsx workbook, read by openpyxl. pandas would make empty cells of errors and uncomputed formulas."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any, BinaryIO

from ..errors import import_extra
from . import limits
from .frames import cell_text
from .rows import filled_length
from .text import UNCOMPUTED, is_number_like, library_errors, quote

_KIND = "a workbook of .xlsx form (unpack an archive, or save the table as CSV)"


def worksheet_text(file: BinaryIO, decimal: str, notes: list[str]) -> BinaryIO:
    """The first visible worksheet that has numbers, as UTF-8 with tabs and a line for each row."""
    with library_errors(_KIND), zipfile.ZipFile(file) as archive:
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))  # zipfile reads no more than this
        # XlsxWriter, and so pandas, saves each formula with the value 0, and asks for them to be computed.
        unset = [None, 0] if re.search(rb"fullCalcOnLoad=.(?:1|true)", archive.read("xl/workbook.xml")) else [None]
    load = import_extra("openpyxl", "formats").load_workbook
    with library_errors(_KIND):
        books = [load(file, read_only=True, keep_links=False, data_only=saved) for saved in (False, True)]
        titles = [sheet.title for sheet in books[0].worksheets if sheet.sheet_state == "visible"]
        # A cover sheet seldom has two rows with a number.
        tops = {own: islice(_rows(books, own, unset, "."), 100) for own in titles}
        title = next((own for own in titles if sum(any(map(is_number_like, row)) for row in tops[own]) > 1), titles[0])
        rows = list(_rows(books, title, unset, decimal))
    if len(titles) > 1:
        notes.append(f"Of {len(titles)} worksheets, only {quote(title)} was read.")
    width = max(map(len, rows), default=0)
    limits.check_shape(len(rows), width, is_matrix=True)
    csv.writer(text := io.StringIO(), delimiter="\t").writerows(row + [""] * (width - len(row)) for row in rows)
    return io.BytesIO(text.getvalue().encode(errors="replace"))


def _rows(books: list[Any], title: str, unset: list[Any], decimal: str) -> Iterator[list[str]]:
    """openpyxl shows either the formulas or their saved values. Those are read only as far as there are formulas."""
    for book in books:
        book[title].reset_dimensions()  # some programs declare the wrong ones
    written_rows, saved_rows = (enumerate(book[title].iter_rows(), 1) for book in books)
    for line, written in written_rows:
        has_formula = any(cell.data_type == "f" for cell in written)
        saved = next(row for other, row in saved_rows if other == line) if has_formula else written
        texts = []
        for formula, cell in zip(written, saved, strict=True):
            is_unset = formula.data_type == "f" and cell.data_type == "n" and cell.value in unset
            text = UNCOMPUTED if is_unset else " ".join(cell_text(cell.value).splitlines())
            # Where the decimal mark is a comma, a point would pass for a thousands separator.
            texts.append(text.replace(".", decimal) if isinstance(cell.value, float) else text)
        limits.check_shape(line, filled_length(texts), is_matrix=True)
        yield texts[: filled_length(texts)]
