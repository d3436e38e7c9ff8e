"""Read points, with their weights and labels, from a table or an XYZ file."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .layout import Grid, counts_rows, table_grid
from .text import (
    TableError,
    fold,
    is_number,
    is_number_like,
    is_word,
    parse_coordinate,
    parse_weight,
    quote,
    read_lines,
)
from .xyz import atomic_number, xyz_grid

__all__ = ["Table", "TableError", "read_table"]

T = TypeVar("T")

# The last two are what pandas and R's readr call a column that had no name.
_INDEX_NAME = re.compile(r"|#|(?:.*[_.])?id|idx|index|level_0|no\.?|nr\.?|row|serial|unnamed:_[\d.]+|\.\.\.\d+")
_SUMMARY = re.compile(r"(?:grand_)?totals?:?|sum:?|mean:?|average:?")
_THOUSANDS = re.compile(r"[+−-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass(frozen=True)
class Table:
    """The points of a file.

    `points` has shape (n, d), and `coordinates` names its d columns. `lines` holds the line of each point in the file,
    from 1. `notes` says what was left out or assumed, and is meant to be shown to the user.
    """

    points: NDArray[np.float64]
    coordinates: tuple[str, ...]
    weights: list[int] | None
    labels: list[str] | None
    lines: list[int]
    notes: tuple[str, ...]


def read_table(
    path: str | os.PathLike[str],
    *,
    coordinates: Sequence[str] | None = None,
    weight_column: str | None = None,
    label_column: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read a CSV, TSV, space-separated or XYZ file.

    A column is chosen by its name, in any case, or by its number from 1. By default the coordinates are the columns x,
    y and z, or else all numeric columns other than the weights, the labels and an index. Weights are exact integers.
    The encoding, the delimiter and the decimal mark are found from the file unless they are given.

    Raises TableError if the file is unreadable or ambiguous, or has a bad cell in a column that is used.
    """
    if decimal not in (None, ".", ","):
        raise TableError(f"--decimal {decimal!r} should be '.' or ','")
    if isinstance(coordinates, str):
        coordinates = coordinates.split(",")
    notes: list[str] = []
    lines = read_lines(path, encoding, notes)
    grid = xyz_grid(lines, os.fspath(path).lower().endswith((".xyz", ".extxyz")), notes)
    if grid is None:
        asked = {fold(name) for name in (*(coordinates or ()), weight_column, label_column) if name}
        grid = table_grid(lines, delimiter, decimal, asked, notes)
    elif label_column is None:
        label_column = "element"

    label = None if label_column is None else _find_column(grid, label_column, "--label-column")
    element = _element_column(grid, weight_column)
    weight = None
    if weight_column is not None and element is None:
        weight = _find_column(grid, weight_column, "--weight-column")
    if coordinates is None:
        axes = _default_axes(grid, {label, weight, element}, notes)
    else:
        axes = _chosen_axes(grid, coordinates)

    mark = decimal or _find_decimal(grid, axes if weight is None else [*axes, weight], notes)
    grouped = decimal is not None
    points = np.column_stack([_parse_axis(grid, j, mark, grouped) for j in axes])
    _check_summary_row(grid, points, notes)
    weights = None
    if element is not None:
        weights = _parse_column(grid, element, atomic_number)
    elif weight is not None:
        weights = _parse_column(grid, weight, partial(parse_weight, decimal=mark, grouped=grouped))
    labels = None if label is None else _parse_column(grid, label, _parse_label)
    names = tuple(_name(grid, j) or str(j + 1) for j in axes)
    return Table(points, names, weights, labels, grid.lines, tuple(notes))


def _name(grid: Grid, column: int) -> str:
    return grid.names[column] if grid.names else ""


def _mention(grid: Grid, column: int) -> str:
    name = _name(grid, column)
    return quote(name) if name else str(column + 1)


def _mention_all(grid: Grid, columns: Sequence[int]) -> str:
    return ", ".join(_mention(grid, j) for j in columns[:12]) + (", ..." if len(columns) > 12 else "")


def _cell_error(grid: Grid, row: int, column: int, cause: str) -> TableError:
    return TableError(f"row {grid.lines[row]}, column {_mention(grid, column)}: {cause}")


def _named(grid: Grid, name: str) -> list[int]:
    """The columns of a name. Case matters only between names such as X and x."""
    matches = [j for j, other in enumerate(grid.names or ()) if other and fold(other) == fold(name)]
    return [j for j in matches if _name(grid, j) == name.strip()] or matches


def _find_column(grid: Grid, name: str, option: str) -> int:
    matches, width = _named(grid, name), len(grid.columns)
    if len(matches) > 1:
        first, second = (j + 1 for j in matches[:2])
        raise TableError(f"columns {first} and {second} are both named {quote(name)}: give {option} by number")
    if matches:
        return matches[0]
    if re.fullmatch(r"\s*[0-9]{1,9}\s*", name) and 1 <= int(name) <= width:
        return int(name) - 1
    known = f"the columns are {_mention_all(grid, range(width))}" if grid.names else "the file has no header"
    raise TableError(f"{option}: no column {quote(name)}; {known}; give a name or a number from 1 to {width}")


def _element_column(grid: Grid, weight_column: str | None) -> int | None:
    """The column of elements, if the weights are atomic numbers that the file does not list."""
    if weight_column is None or fold(weight_column) != "atomic_number" or _named(grid, weight_column):
        return None
    return next(iter(_named(grid, "element")), None)


def _chosen_axes(grid: Grid, names: Sequence[str]) -> list[int]:
    axes = [_find_column(grid, name, "--coordinates") for name in names]
    if not axes or len(set(axes)) < len(axes):
        raise TableError("--coordinates should name at least one column, and each only once")
    return axes


def _default_axes(grid: Grid, taken: set[int | None], notes: list[str]) -> list[int]:
    free = [j for j, cells in enumerate(grid.columns) if j not in taken and (_name(grid, j) or any(cells))]
    xyz = [name for name in "xyz" if set(_named(grid, name)) & set(free)]
    if xyz[:2] == ["x", "y"]:
        axes = [_find_column(grid, name, "--coordinates") for name in xyz]
        _note_left_out(grid, [j for j in free if j not in axes], "beside " + ", ".join(xyz), notes)
        return axes
    index = [j for j in free if grid.names and _INDEX_NAME.fullmatch(fold(_name(grid, j)))]
    text = [j for j in free if j not in index and _is_text(grid.columns[j])]
    axes = sorted(set(free) - set(index) - set(text))
    if len(axes) > 1 and axes[0] == free[0] and _is_unmarked_index(grid, axes, notes):
        index.append(axes.pop(0))
    if not axes:
        raise TableError(f"row {grid.lines[0]}: no column of numbers is left for coordinates: give --coordinates")
    _note_left_out(grid, index, "as an index", notes)
    _note_left_out(grid, text, "as text", notes)
    for j in axes:
        if fold(_name(grid, j)) in ("weight", "weights", "label", "atomic_number"):
            notes.append(f"Column {_mention(grid, j)} was taken as a coordinate; see --weight-column, --label-column.")
    return axes


def _note_left_out(grid: Grid, columns: list[int], reason: str, notes: list[str]) -> None:
    if columns:
        subject = "Column {} was" if len(columns) == 1 else "Columns {} were"
        notes.append(f"{subject.format(_mention_all(grid, columns))} left out {reason}; see --coordinates.")


def _is_text(cells: Sequence[str]) -> bool:
    """Whether a column is empty or has more words than numbers, so that one bad cell does not make it text."""
    words = sum(map(is_word, cells))
    return not any(cells) or (words > 0 and words > sum(map(is_number_like, cells)))


def _is_unmarked_index(grid: Grid, axes: list[int], notes: list[str]) -> bool:
    """Whether the first of the axes only counts the rows, although no name says so."""
    first, *others = axes
    if len(grid.lines) < 2 or not counts_rows(grid.columns[first]):
        return False
    if grid.names or len(grid.lines) == 2:
        notes.append(
            f"Column {_mention(grid, first)} counts the rows but was taken as a coordinate; see --coordinates."
        )
        return False
    # Among other integers, or beside a single column, 0, 1, 2 may well be positions.
    if sum(any("." in cell or "," in cell for cell in grid.columns[j]) for j in others) >= 2:
        return True
    without = ",".join(str(j + 1) for j in others)
    cause = (
        f"it counts the rows and may be an index: give --coordinates {without} or --coordinates {first + 1},{without}"
    )
    raise _cell_error(grid, 0, first, cause)


def _find_decimal(grid: Grid, columns: list[int], notes: list[str]) -> str:
    """The decimal mark of most numbers. A cell with the other mark is reported when it is parsed."""
    text = "".join("".join(grid.columns[j]) for j in columns)
    mark = "," if text.count(",") > text.count(".") else "."
    # Semicolons go with decimal commas and other delimiters with points. Otherwise 1,234 may be a thousand and more.
    if mark not in text or (mark == ",") == (grid.delimiter == ";"):
        return mark
    marked = [(i, j, cell) for j in columns for i, cell in enumerate(grid.columns[j]) if mark in cell]
    if any(is_number(cell) and not _THOUSANDS.fullmatch(cell) for _, _, cell in marked):
        return mark
    row, column, cell = marked[0]
    # Grouping would leave numbers below 1000 without a point.
    if mark == "." and all("." in cell for cell in grid.columns[column]):
        notes.append(f"The point in {quote(cell)} was read as a decimal mark; if it parts thousands, give --decimal.")
        return mark
    raise _cell_error(
        grid, row, column, f"the {mark!r} in {quote(cell)} may be decimal or part thousands: give --decimal"
    )


def _parse_axis(grid: Grid, column: int, decimal: str, grouped: bool) -> NDArray[np.float64]:
    cells = grid.columns[column]
    # On these characters float() agrees with parse_coordinate, and is several times as fast.
    if not re.search(rf"[^0-9eE+{decimal}-]", "".join(cells)):
        with suppress(ValueError):
            values = np.array([float(cell.replace(",", ".")) for cell in cells])
            if np.isfinite(values).all():
                return values
    return np.array(_parse_column(grid, column, partial(parse_coordinate, decimal=decimal, grouped=grouped)))


def _check_summary_row(grid: Grid, points: NDArray[np.float64], notes: list[str]) -> None:
    """Keep a spreadsheet's row of totals from passing for a point."""
    for j, cells in enumerate(grid.columns):
        if _SUMMARY.fullmatch(fold(cells[-1])):
            with np.errstate(all="ignore"):
                adds_up = len(points) > 2 and np.allclose(points[:-1].sum(axis=0), points[-1], rtol=1e-3, atol=0)
            if adds_up:
                raise _cell_error(grid, -1, j, f"{quote(cells[-1])} marks a row of totals: put # before it")
            notes.append(f"Line {grid.lines[-1]} was read as a point, although it says {quote(cells[-1])}.")


def _parse_column(grid: Grid, column: int, parse: Callable[[str], T]) -> list[T]:
    values: list[T] = []
    try:
        for cell in grid.columns[column]:
            values.append(parse(cell))
    except ValueError as error:
        raise _cell_error(grid, len(values), column, str(error)) from None
    return values


def _parse_label(cell: str) -> str:
    if not cell:
        raise ValueError("the label is empty")
    return cell
