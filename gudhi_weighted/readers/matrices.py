"""A matrix of distances: square, or one triangle of it, with or without names on its rows and columns."""

import os
import re
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arguments import first_true
from .axes import holds_text
from .columns import Notation, find_notation, parse_cells, plain_numbers
from .formats import Dialect, open_file
from .grids import Grid, filled_length
from .layout import Page
from .rows import find_delimiter
from .text import TableError, counts_rows, is_missing, is_number, is_text, is_word, parse_coordinate, quote


class Matrix(NamedTuple):
    distances: NDArray[np.float64]  # square
    lines: list[int]
    names: list[str]  # of the points, or none


def read_matrix(path: str | os.PathLike[str], dialect: Dialect, notes: list[str]) -> Matrix:
    """Read the distances. Their symmetry and their signs are not checked."""
    with open_file(path, dialect, notes, matrix=True, guess=_delimiter) as content:
        grid, columns, names = _on_page(content, notes) if isinstance(content, Page) else _in_columns(content)
        if not columns or abs(len(grid.lines) - len(columns)) > 1:
            raise _shape_error(len(grid.lines), len(columns))
        notation = find_notation(grid, columns, dialect.decimal, notes)
        # The spare row and column let a triangle without its diagonal move into place.
        size = max(len(grid.lines), len(columns))
        values = np.full((size + 1, size + 1), np.nan)
        for k, j in enumerate(columns):
            values[1 : len(grid.lines) + 1, k] = _distances(grid, j, notation)
    distances, lines = _complete(values, grid, columns, notes)
    return Matrix(distances, lines, names if len(names) == len(lines) else [])


def looks_like_distances(points: NDArray[np.float64]) -> bool:
    """Whether points are a square matrix of distances, or one triangle of it."""
    if not 2 < len(points) == points.shape[1] or points.diagonal().any() or (points < 0).any() or not points.any():
        return False
    return np.allclose(points, points.T, rtol=1e-4) or not np.triu(points).any() or not np.tril(points).any()


def _delimiter(sample: list[str], decimal: str | None) -> str:
    return find_delimiter([text[:2000] for text in sample], decimal)


def _shape_error(rows: int, columns: int) -> TableError:
    return TableError(f"--distance-matrix needs a square or a triangle of numbers, not {rows} rows of {columns}")


def _in_columns(grid: Grid) -> tuple[Grid, list[int], list[str]]:
    """The columns of distances in a binary file, and the names of its points."""
    # pandas puts the index last in a Parquet file.
    ends = [j for j in (0, grid.width - 1) if holds_text(grid, j) or grid.name(j).startswith("__index_level_")]
    columns = [j for j in range(grid.width) if j not in ends]
    names = grid.column(ends[0]) if ends else grid.names or []
    _check_order([grid.name(j) for j in columns], names, 1)
    return grid, columns, names


def _on_page(page: Page, notes: list[str]) -> tuple[Grid, list[int], list[str]]:
    """The rows and columns of distances among titles and names, and the names of the points."""
    sheet = page.sheet
    rows = [cells[: filled_length(cells)] for _, cells in sheet.head]
    start = next((i for i, cells in enumerate(rows) if not _is_heading(cells, first=i == 0)), None)
    if start is None:
        raise TableError("the file has no rows of numbers")
    first = sheet.column(0)
    if _is_header_of_numbers(rows[start : start + 2], first[start + 1 :], max(sheet.filled[start:])):
        start += 1
    if start > 1:
        notes.append(f"The text above the matrix, up to row {sheet.lines[start - 1]}, was skipped.")
    first, width = first[start:], max(sheet.filled[start:])
    named = all(first) and (is_text(first) or (width == len(first) + 1 and _are_names(first)))
    header = rows[start - 1] if start else []
    if start and all(first) and (header[1:] == first or (counts_rows(header) and header[1:] == first[:-1])):
        named = True  # also beside a triangle, whose width does not tell
    if named:
        _check_order(header[-len(first) :], first, sheet.lines[max(start - 1, 0)])
    grid = Grid(None, width, sheet.lines[start:], lambda j: sheet.column(j)[start:], delimiter=page.delimiter)
    return grid, list(range(named, width)), first if named else header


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
    if len(second) == 2 < len(first) == len(below) and counts_rows(first) and counts_rows([first[0], *below]):
        return True  # R prints a triangle without its first row and last column
    # R leaves out the corner, and pandas may leave out the names of the rows.
    return (first == below and width == len(first) + 1) or (len(first) == width == len(below) and _are_names(first))


def _are_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(map(str.isdigit, cells))


def _check_order(header: list[str], names: list[str], line: int) -> None:
    if header != names and sorted(header) == sorted(names):
        column, row = next(pair for pair in zip(header, names, strict=True) if pair[0] != pair[1])
        raise TableError(
            f"row {line}: column {quote(column)} stands where row {quote(row)} does: put rows and columns in one order"
        )


def _distances(grid: Grid, column: int, notation: Notation) -> NDArray[np.float64]:
    values = grid.numbers(column)
    if values is None:
        values = plain_numbers(grid.column(column), notation.decimal)
    return np.array(parse_cells(grid, column, partial(_distance, notation))) if values is None else values


def _distance(notation: Notation, cell: str) -> float:
    if re.fullmatch(r"(?i)[+-]?(?:inf|infinity|∞)", cell):
        return -np.inf if cell.startswith("-") else np.inf
    return np.nan if not cell or is_missing(cell) else parse_coordinate(cell, notation.decimal, notation.grouped)


def _complete(
    values: NDArray[np.float64], grid: Grid, columns: list[int], notes: list[str]
) -> tuple[NDArray[np.float64], list[int]]:
    """The square matrix, and the line of each point. `values` has NaN for no value, and begins with a spare row."""
    square, lines = values[1:, :-1], grid.lines
    given = ~np.isnan(square)
    lower, upper = not np.triu(given, 1).any(), not np.tril(given, -1).any()
    if len(lines) != len(columns) and not (lower if len(lines) > len(columns) else upper):
        raise _shape_error(len(lines), len(columns))
    if np.nan_to_num(square.diagonal()).any():
        if lower:
            square, lines = values, [lines[0], *lines]
            notes.append(f"The file was read as a lower triangle without its diagonal, of {len(lines)} points.")
        else:
            notes.append("The diagonal is not 0: check that the file holds distances, and not similarities.")
    lines = lines + lines[-1:] * (len(square) - len(lines))
    gaps = np.isnan(square)
    gaps = np.tril(gaps, -1) if lower else np.triu(gaps, 1) if upper else gaps & ~np.eye(len(square), dtype=bool)
    if gap := first_true(gaps):
        place = f"row {lines[gap[0]]}, column {columns[0] + gap[1] + 1}"
        raise TableError(f"{place}: the distance is missing: write inf for points that are never joined")
    square = np.fmax(square, square.T) if lower or upper else square.copy()
    square[np.isnan(square)] = 0  # only the diagonal can still be empty
    return square, lines
