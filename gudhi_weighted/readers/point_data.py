"""The table of `--point-data`. It may hold no number at all, so the column's name and the count of rows locate it."""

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


@contextmanager
def open_point_data(
    path: str | os.PathLike[str], dialect: Dialect, column: str, count: int, names: list[str], notes: list[str]
) -> Iterator[Grid]:
    """A grid with a row for each of `count` points, in the order of their `names` if it lists them."""
    own: list[str] = []
    try:
        with open_file(path, dialect, own, guess=partial(_delimiter, fold(column))) as content:
            grid = _on_page(content, fold(column), count, own) if isinstance(content, Page) else content
            if len(grid.lines) != count:
                raise TableError(f"it has {len(grid.lines)} rows of data, but there are {count} points")
            yield _in_order(grid, names, own)
    except TableError as error:
        raise TableError(f"--point-data: {error}") from None
    notes += [f"In --point-data: {note}" for note in own]


def _delimiter(column: str, sample: list[str], decimal: str | None) -> str:
    if re.match(r'"[^"]*" +[^\s,;|]', sample[-1] if sample else ""):
        return " "  # as R writes, perhaps under a header of one name
    if is_word(column):
        for delimiter in "\t;|, ":
            # Tabs come first, so that a single column is not split at the spaces or commas in its labels.
            if any(column in map(fold, split(text, delimiter)) for text in sample[:10]):
                return delimiter
    for delimiter in "\t;|,":
        if all(len(split(text, delimiter)) > 1 for text in sample):
            return delimiter
    return (
        "\t" if column == "1" and len({len(text.split()) for text in sample}) > 1 else find_delimiter(sample, decimal)
    )


def _on_page(page: Page, column: str, count: int, notes: list[str]) -> Grid:
    sheet = page.sheet
    start = next((i + 1 for i, row in enumerate(sheet.head[:10]) if column in map(fold, row.cells)), 0)
    if column.isdigit():
        start = int(len(sheet.lines) == count + 1 and any(map(is_word, sheet.head[0].cells)))
        notes += [f"Row {sheet.lines[0]} was taken as a header."] if start else []
    elif not start and page.comments:
        return table_grid(page, {column}, notes)
    elif not start:
        start = 1  # so that the refusal lists the names
    if len(sheet.lines) <= start:
        raise TableError("the file has no rows of data")
    names = sheet.head[start - 1].cells if start else None
    width = filled_length(names) if names else max(sheet.filled)
    if names and min(sheet.lengths[start:]) == max(sheet.filled[start:]) == len(names) + 1:
        names, width = ["", *names], len(names) + 1  # R writes no name above the names of the rows
    grid = sheet.grid(names and names[:width], start, width, page.delimiter)
    top = sheet.lines[start - 1] if start else 0
    if width == 1 and len(grid.lines) < count == max([grid.lines[-1], *page.quoted]) - top and not page.comments:
        # In a single column, an empty cell is a blank line, or "".
        cells = dict(zip(grid.lines, grid.column(0), strict=True))
        lines = list(range(top + 1, top + count + 1))
        return replace(grid, lines=lines, column=lambda j: [cells.get(line, "") for line in lines])
    return grid


def _in_order(grid: Grid, names: list[str], notes: list[str]) -> Grid:
    # Numbers as names could match a column of weights by chance.
    if len(wanted := set(names)) == len(names) and any(map(is_word, names)):
        for j in range(grid.width):
            if set(cells := grid.column(j)) == wanted:
                if cells != names:
                    notes.append(f"The rows were matched to the matrix by the names in column {grid.mention(j)}.")
                rows = {name: row for row, name in enumerate(cells)}
                return grid.take([rows[name] for name in names])
    return grid
