"""A matrix of distances: square, or one triangle of it, with or without names on its rows and columns."""

import os
import re
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arguments import first_true
from ..phrases import Phrase
from .axes import holds_text
from .columns import Notation, find_notation, parse_cells, plain_numbers
from .formats import Dialect, open_file
from .grids import Grid, Sheet, filled_length
from .layout import Page
from .phylip import COUNT, is_zero
from .rows import find_delimiter
from .text import TableError, counts_rows, is_missing, is_number, is_text, is_word, quote

_INFINITY = re.compile(r"(?i)[+-]?(?:inf|infinity|∞)")
_CHARACTERS_JUDGED = 2000  # of a line, to find the delimiter


class Matrix(NamedTuple):
    distances: NDArray[np.float64]  # square
    lines: list[int]
    names: list[str]  # of the points, or none


class Block(NamedTuple):
    """Where the distances are in a file."""

    grid: Grid
    columns: list[int]
    names: list[str]  # perhaps those of the points


def read_matrix(path: str | os.PathLike[str], dialect: Dialect, notes: list[str]) -> Matrix:
    """Read the distances. Their symmetry and their signs are not checked."""
    with open_file(path, dialect, notes, matrix=True, guess=_delimiter) as content:
        block = _on_page(content, notes) if isinstance(content, Page) else _in_columns(content)
        values = _values(block, dialect.decimal, notes)
    distances, lines = _complete(values, block, notes)
    names = block.names if len(block.names) == len(lines) else []
    return Matrix(distances, lines, names)


def looks_like_distances(points: NDArray[np.float64]) -> bool:
    """Whether points are a square matrix of distances, or one triangle of it."""
    count, dimension = points.shape
    if count != dimension or count <= 2:
        return False
    if points.diagonal().any() or (points < 0).any() or not points.any():
        return False
    is_triangle = not np.triu(points).any() or not np.tril(points).any()
    return is_triangle or np.allclose(points, points.T, rtol=1e-4)


def _delimiter(sample: list[str], decimal: str | None) -> str:
    return find_delimiter([text[:_CHARACTERS_JUDGED] for text in sample], decimal)


def _shape_error(rows: int, columns: int) -> TableError:
    return TableError(
        Phrase("{distance_matrix} needs a square or a triangle of numbers, not {} rows of {}", rows, columns)
    )


def _in_columns(grid: Grid) -> Block:
    """The distances in a binary file, or in PHYLIP's."""
    if grid.ids is not None:
        return Block(grid, list(range(1, grid.width)), grid.column(grid.ids))
    # pandas puts the index last in a Parquet file.
    ends = (0, grid.width - 1)
    with_names = [j for j in ends if holds_text(grid, j) or grid.name(j).startswith("__index_level_")]
    columns = [j for j in range(grid.width) if j not in with_names]
    header = grid.names or []
    names = grid.column(with_names[0]) if with_names else header
    _check_order([grid.name(j) for j in columns], names, line=1)
    return Block(grid, columns, names)


def _on_page(page: Page, notes: list[str]) -> Block:
    """The distances among titles and names."""
    sheet = page.sheet
    top = [cells[: filled_length(cells)] for _, cells in sheet.head]
    start = _first_row(sheet, top)
    if start > 1:
        notes.append(f"The text above the matrix, up to row {sheet.lines[start - 1]}, was skipped.")
    header = top[start - 1] if start else []
    if _is_count(sheet, top, start):
        notes.append(f"Row {sheet.lines[start]} was read as the number of points.")
        header = []
        start += 1
    first_column = sheet.column(0, start)
    width = max(sheet.filled[start:])
    grid = Grid(None, width, sheet.lines[start:], lambda j: sheet.column(j, start), delimiter=page.delimiter)
    if not _names_the_rows(first_column, header, width):
        return Block(grid, list(range(width)), header)
    if header:
        _check_order(header[-len(first_column) :], first_column, sheet.lines[start - 1])
    if _is_as_r_prints(header, first_column):
        return Block(grid, list(range(1, width)), [header[0], *first_column])
    return Block(grid, list(range(1, width)), first_column)


def _is_count(sheet: Sheet, top: list[list[str]], start: int) -> bool:
    """Whether the row at `start` holds the number of points, and is not the tip of a triangle."""
    if len(top) < start + 2 or len(top[start]) != 1 or not COUNT.fullmatch(top[start][0]):
        return False
    count = int(top[start][0])
    below = sheet.column(0)[start + 1 :]
    has_names = is_text(below)
    if not has_names:
        second = top[start + 1]
        lacks_diagonal = len(second) == 1 and not is_zero(second[0])
        rows = count - 1 if lacks_diagonal else count
        return len(second) != 2 and len(below) == rows
    # The first point's row holds its name, and then no distance, or that to itself.
    to_itself = top[start + 1][1:2]
    if count != len(below) or max(sheet.filled) > count + 1 or not all(map(is_zero, to_itself)):
        raise TableError(
            f"row {sheet.lines[start]}: the count is {count}, but no square or triangle of so many points follows"
        )
    return True


def _is_as_r_prints(header: list[str], first_column: list[str]) -> bool:
    """R prints a triangle without its first row and its last column."""
    if len(header) != len(first_column) or len(header) < 2:
        return False
    return header[1:] == first_column[:-1] and header[0] not in first_column


def _first_row(sheet: Sheet, top: list[list[str]]) -> int:
    """The position of the first row of distances. `top` holds the sheet's first rows."""
    start = next((i for i, cells in enumerate(top) if not _is_heading(cells, first=i == 0)), None)
    if start is None:
        raise TableError("the file has no rows of numbers")
    below = sheet.column(0)[start + 1 :]
    if _is_header_of_numbers(top[start : start + 2], below, max(sheet.filled[start:])):
        return start + 1
    return start


def _names_the_rows(first_column: list[str], header: list[str], width: int) -> bool:
    if not all(first_column):
        return False
    if is_text(first_column):
        return True
    if width == len(first_column) + 1 and _are_names(first_column):
        return True
    # The width of a triangle does not tell, but a header may.
    return _is_as_r_prints(header, first_column) or header[1:] == first_column


def _is_heading(cells: list[str], first: bool) -> bool:
    """Whether a row is a title or a header. Below the first row, a word among numbers is a bad cell."""
    cells = cells[1:] or cells
    words = sum(map(is_word, cells))
    return words > 0 and (first or words >= sum(map(is_number, cells)))


def _is_header_of_numbers(top: list[list[str]], below: list[str], width: int) -> bool:
    """Whether the first row numbers the columns. `below` is the first column under it."""
    if len(top) < 2 or len(top[0]) < 2:
        return False
    first, second = top
    if first[1:] == below and (not first[0] or is_word(first[0])):
        # A symmetric matrix with an empty diagonal also repeats its first column in its first row.
        return bool(first[0]) or counts_rows(below) or (len(second) > 1 and bool(second[1]))
    if len(second) == 2 and _are_names(first) and _is_as_r_prints(first, below):
        return True
    if first == below and width == len(first) + 1:
        return True  # R leaves out the corner
    return len(first) == width == len(below) and _are_names(first)  # pandas may leave out the names of the rows


def _are_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(map(str.isdigit, cells))


def _check_order(header: list[str], names: list[str], line: int) -> None:
    if header != names and sorted(header) == sorted(names):
        column, row = next(pair for pair in zip(header, names, strict=True) if pair[0] != pair[1])
        raise TableError(
            f"row {line}: column {quote(column)} stands where row {quote(row)} does: put rows and columns in one order"
        )


def _values(block: Block, decimal: str | None, notes: list[str]) -> NDArray[np.float64]:
    """The numbers of a block, with NaN for none, under a spare row and beside a spare column.

    Those let a triangle without its diagonal move into place.
    """
    grid, columns, _ = block
    height = len(grid.lines)
    if not columns or abs(height - len(columns)) > 1:
        raise _shape_error(height, len(columns))
    notation = find_notation(grid, columns, decimal, notes)
    size = max(height, len(columns)) + 1
    values = np.full((size, size), np.nan)
    for k, j in enumerate(columns):
        values[1 : height + 1, k] = _distances(grid, j, notation)
    return values


def _distances(grid: Grid, column: int, notation: Notation) -> NDArray[np.float64]:
    values = grid.numbers(column)
    if values is None:
        values = plain_numbers(grid.joined(column), notation.decimal)
    if values is None:
        values = np.array(parse_cells(grid, column, partial(_distance, notation)))
    return values


def _distance(notation: Notation, cell: str) -> float:
    if _INFINITY.fullmatch(cell):
        return -np.inf if cell.startswith("-") else np.inf
    if not cell or is_missing(cell):
        return np.nan
    return notation.coordinate(cell)


def _complete(values: NDArray[np.float64], block: Block, notes: list[str]) -> tuple[NDArray[np.float64], list[int]]:
    """The square matrix that `_values` stand for, and the line of each point."""
    square = values[1:, :-1]
    lines = list(block.grid.lines)
    width = len(block.columns)
    given = ~np.isnan(square)
    is_lower = not np.triu(given, 1).any()
    is_upper = not np.tril(given, -1).any()
    if (len(lines) > width and not is_lower) or (len(lines) < width and not is_upper):
        raise _shape_error(len(lines), width)
    if np.nan_to_num(square.diagonal()).any():
        if is_lower:
            square = values
            lines.insert(0, lines[0])
            notes.append(f"The file was read as a lower triangle without its diagonal, of {len(lines)} points.")
        else:
            notes.append("The diagonal is not 0: check that the file holds distances, and not similarities.")
    if len(lines) < len(square):  # the last row of an upper triangle is empty
        lines.append(lines[-1])
    gap = _first_gap(square, is_lower, is_upper)
    if gap:
        place = f"row {lines[gap[0]]}, column {block.columns[0] + gap[1] + 1}"
        raise TableError(f"{place}: the distance is missing: write inf for points that are never joined")
    square = np.fmax(square, square.T) if is_lower or is_upper else square.copy()
    square[np.isnan(square)] = 0  # only the diagonal can still be empty
    return square, lines


def _first_gap(square: NDArray[np.float64], is_lower: bool, is_upper: bool) -> tuple[int, ...] | None:
    gaps = np.isnan(square)
    np.fill_diagonal(gaps, False)
    if is_lower:
        return first_true(np.tril(gaps))
    if is_upper:
        return first_true(np.triu(gaps))
    return first_true(gaps)
