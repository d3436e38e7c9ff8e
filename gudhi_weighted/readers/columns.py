"""From the text of whole columns to numbers."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .grids import Grid
from .text import is_number, parse_coordinate, parse_weight, quote

T = TypeVar("T")

_THOUSANDS = re.compile(r"[+−-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Notation(NamedTuple):
    """How a file writes numbers."""

    decimal: str
    grouped: bool  # thousands separators are allowed


def find_notation(grid: Grid, columns: Sequence[int], decimal: str | None, notes: list[str]) -> Notation:
    """The decimal mark that the user gives, or that of most numbers. A cell with the other is refused when parsed."""
    if decimal is not None:
        return Notation(decimal, True)
    columns = [j for j in columns if grid.numbers(j) is None]
    commas = points = 0
    for text in ("".join(grid.column(j)) for j in columns):
        commas, points = commas + text.count(","), points + text.count(".")
    mark = "," if commas > points else "."
    # Semicolons go with decimal commas and other delimiters with points. Otherwise 1,234 may be a thousand and more.
    if commas + points and (mark == ",") != (grid.delimiter == ";"):
        _check_mark(grid, columns, mark, notes)
    return Notation(mark, False)


def _check_mark(grid: Grid, columns: list[int], mark: str, notes: list[str]) -> None:
    marked = ((i, j, cell) for j in columns for i, cell in enumerate(grid.column(j)) if mark in cell)
    row, column, cell = next(marked)
    if any(is_number(c) and not _THOUSANDS.fullmatch(c) for j in columns for c in grid.column(j) if mark in c):
        return
    # Grouping would leave numbers below 1000 without a point.
    if mark == "," or not all("." in other for other in grid.column(column)):
        raise grid.error(row, column, f"the {mark!r} in {quote(cell)} may be decimal or part thousands: give --decimal")
    notes.append(f"The point in {quote(cell)} was read as a decimal mark; if it parts thousands, give --decimal.")


def parse_cells(grid: Grid, column: int, parse: Callable[[str], T]) -> list[T]:
    """A column cell by cell. A ValueError of `parse` gets the place of the cell."""
    cells = grid.column(column)
    values: list[T] = []
    try:
        for cell in cells:
            values.append(parse(cell))
    except ValueError as error:
        raise grid.error(len(values), column, str(error)) from None
    return values


def plain_numbers(cells: list[str], decimal: str) -> NDArray[np.float64] | None:
    """The cells as floats, with NaN for an empty one, if none needs the care of `parse_coordinate`."""
    # On these characters float() agrees with parse_coordinate, and is several times as fast.
    if not "".join(cells).encode(errors="replace").translate(None, f"0123456789eE+-{decimal}".encode()):
        with suppress(ValueError):
            values = np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
            return None if np.isinf(values).any() else values
    return None


def read_coordinates(grid: Grid, column: int, notation: Notation) -> NDArray[np.float64]:
    values = grid.numbers(column)
    if values is None:
        values = plain_numbers(grid.column(column), notation.decimal)
    elif not (finite := np.isfinite(values)).all():
        row = int(finite.argmin())
        raise grid.error(row, column, f"the value is {values[row]}, and not a finite number")
    if values is None or np.isnan(values).any():
        return np.array(parse_cells(grid, column, partial(parse_coordinate, **notation._asdict())))
    return values


def read_weights(grid: Grid, column: int, notation: Notation) -> list[int]:
    if grid.numbers(column) is not None:
        notation = Notation(".", False)
    return parse_cells(grid, column, partial(parse_weight, **notation._asdict()))
