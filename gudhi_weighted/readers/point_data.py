"""The table of `point_data`. It may hold no number at all, so a column's name and the count of rows locate it."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from .formats import Dialect, open_file
from .grids import Grid, filled_length
from .layout import Page, table_grid
from .rows import find_delimiter, split
from .text import TableError, fold, is_word

_TOP_ROWS = 10  # among which the header is sought
_QUOTED_THEN_SPACE = re.compile(r'"[^"]*" +[^\s,;|]')


@contextmanager
def open_point_data(
    path: str | os.PathLike[str], dialect: Dialect, columns: list[str], count: int, notes: list[str]
) -> Iterator[Grid]:
    """The table that has the first of these columns, and perhaps a row for each of `count` points."""
    column = fold(columns[0]) if columns else ""
    with open_file(path, dialect, notes, guess=partial(_delimiter, column)) as content:
        yield _on_page(content, column, count, notes) if isinstance(content, Page) else content


def _delimiter(column: str, sample: list[str], decimal: str | None) -> str:
    if sample and _QUOTED_THEN_SPACE.match(sample[-1]):
        return " "  # as R writes, perhaps under a header of one name
    if is_word(column):
        for delimiter in "\t;|, ":
            # Tabs come first, so that a single column is not split at the spaces or commas in its labels.
            if any(column in map(fold, split(text, delimiter)) for text in sample[:_TOP_ROWS]):
                return delimiter
    for delimiter in "\t;|,":
        if all(len(split(text, delimiter)) > 1 for text in sample):
            return delimiter
    word_counts = {len(text.split()) for text in sample}
    if column == "1" and len(word_counts) > 1:
        return "\t"  # a single column, with spaces in some labels
    return find_delimiter(sample, decimal)


def _on_page(page: Page, column: str, count: int, notes: list[str]) -> Grid:
    sheet = page.sheet
    if column.isdigit():
        has_header = len(sheet.lines) == count + 1 and any(map(is_word, sheet.head[0].cells))
        if not has_header:
            return _below(page, None, count)
        notes.append(f"Row {sheet.lines[0]} was taken as a header.")
        return _below(page, 0, count)
    for i, row in enumerate(sheet.head[:_TOP_ROWS]):
        if column and column in map(fold, row.cells):
            return _below(page, i, count)
    if page.comments:
        return table_grid(page, {column}, notes)
    return _below(page, 0, count)  # so that the refusal lists the names


def _below(page: Page, header: int | None, count: int) -> Grid:
    """The rows below the header, which is at this position if there is one."""
    sheet = page.sheet
    start = 0 if header is None else header + 1
    if len(sheet.lines) <= start:
        raise TableError("the file has no rows of data")
    if header is None:
        grid = sheet.grid(None, start, max(sheet.filled), page.delimiter)
        return _with_blank_rows(grid, page, 0, count)
    names = sheet.head[header].cells
    if min(sheet.lengths[start:]) == max(sheet.filled[start:]) == len(names) + 1:
        names = ["", *names]  # R writes no name above the names of the rows
    else:
        names = names[: filled_length(names)]
    grid = sheet.grid(names, start, len(names), page.delimiter)
    return _with_blank_rows(grid, page, sheet.lines[header], count)


def _with_blank_rows(grid: Grid, page: Page, header_line: int, count: int) -> Grid:
    """In a single column an empty cell is a blank line, or "". Those are rows, if that makes `count` of them."""
    last_line = max([grid.lines[-1], *page.quoted])
    lines = list(range(header_line + 1, last_line + 1))
    if grid.width > 1 or page.comments or len(grid.lines) >= count or len(lines) != count:
        return grid
    cells = dict(zip(grid.lines, grid.column(0), strict=True))
    return replace(grid, lines=lines, column=lambda j: [cells.get(line, "") for line in lines])
