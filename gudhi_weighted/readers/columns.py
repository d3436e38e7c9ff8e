"""From the text of whole columns to numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..algebra.domains import ring_of
from ..arguments import first_true
from ..errors import WeightError
from ..phrases import Phrase, message_of
from .grids import Grid
from .text import is_number, parse_coordinate, parse_weight, quote

T = TypeVar("T")

# A float at nearly full length, whose digits end before the units do.
_ROUNDED = re.compile(r"[+-]?[0-9][.,]([0-9]{13,16})[eE]\+?([0-9]{2,3})")
_THOUSANDS = re.compile(r"[+−-]?[1-9][0-9]{0,2}[.,][0-9]{3}")

_SHORT_DECIMAL = 15  # characters, so that the digits are below 2**53
_POWERS_OF_TEN = 10 ** np.arange(_SHORT_DECIMAL, dtype=np.int64)


class Notation(NamedTuple):
    """How a file writes numbers."""

    decimal: str
    grouped: bool  # thousands separators are allowed

    def coordinate(self, cell: str) -> float:
        return parse_coordinate(cell, self.decimal, self.grouped)

    def weight(self, cell: str) -> int:
        return parse_weight(cell, self.decimal, self.grouped)


def find_notation(grid: Grid, columns: Sequence[int], decimal: str | None, notes: list[str]) -> Notation:
    """The decimal mark that the user gives, or that of most numbers. A cell with the other is refused when parsed."""
    if decimal is not None:
        return Notation(decimal, grouped=True)
    written = [j for j in columns if grid.numbers(j) is None]
    commas = 0
    points = 0
    for j in written:
        text = grid.joined(j)
        commas += text.count(",")
        points += text.count(".")
    mark = "," if commas > points else "."
    # Semicolons go with decimal commas and other delimiters with points. Otherwise 1,234 may be a thousand and more.
    usual_mark = "," if grid.delimiter == ";" else "."
    if (commas or points) and mark != usual_mark:
        _check_mark(grid, written, mark, notes)
    return Notation(mark, grouped=False)


def _check_mark(grid: Grid, columns: list[int], mark: str, notes: list[str]) -> None:
    """Refuse or note a mark that could part thousands wherever it stands."""
    for _, _, cell in _cells_with(mark, grid, columns):
        if is_number(cell) and not _THOUSANDS.fullmatch(cell):
            return
    row, column, cell = next(_cells_with(mark, grid, columns))
    # Grouping would leave numbers below 1000 without a point.
    if mark == "," or not all("." in other for other in grid.column(column)):
        cause = Phrase("the {} in {} may be decimal or part thousands: give {decimal}", repr(mark), quote(cell))
        raise grid.error(row, column, cause)
    notes.append(
        Phrase("The point in {} was read as a decimal mark; if it parts thousands, give {decimal}.", quote(cell))
    )


def _cells_with(mark: str, grid: Grid, columns: list[int]) -> Iterator[tuple[int, int, str]]:
    for column in columns:
        for row, cell in enumerate(grid.column(column)):
            if mark in cell:
                yield row, column, cell


def parse_cells(grid: Grid, column: int, parse: Callable[[str], T]) -> list[T]:
    """A column cell by cell. A ValueError of `parse` gets the place of the cell."""
    cells = grid.column(column)
    values: list[T] = []
    try:
        for cell in cells:
            values.append(parse(cell))
    except ValueError as error:
        raise grid.error(len(values), column, message_of(error)) from None
    return values


def plain_numbers(joined: str, decimal: str) -> NDArray[np.float64] | None:
    """The joined cells as floats, with NaN for an empty one, if none needs the care of `parse_coordinate`."""
    # On these characters float() agrees with parse_coordinate, and is several times as fast.
    plain = f"0123456789eE+-{decimal}\0 ".encode()
    text = joined.encode(errors="replace")
    if text.translate(None, delete=plain):
        return None
    text = text.replace(b",", b".")
    short = _short_decimals(text)
    if short is not None:
        return short
    cells = text.split(b"\0")
    if not all(cells):
        cells = [cell or b"nan" for cell in cells]
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def _short_decimals(text: bytes) -> NDArray[np.float64] | None:
    """Joined cells such as -12.75, in half the time of float() and with its result; or None if any is not that short.

    The digits and the power of ten are both exact as floats, so their quotient is correctly rounded.
    """
    is_short_on_average = len(text) <= (_SHORT_DECIMAL + 1) * text.count(b"\0")
    if not is_short_on_average or any(sign in text for sign in (b"e", b"E", b"+", b" ", b".-")):
        return None
    codes = np.frombuffer(text + b"\0", np.uint8)
    ends = np.flatnonzero(codes == 0)
    if np.diff(ends, prepend=-1).max() > _SHORT_DECIMAL + 1:
        return None
    points = np.flatnonzero(codes == ord("."))
    owners = np.searchsorted(ends, points)
    without_points = text.translate(bytes.maketrans(b"\0", b","), delete=b".")
    if not without_points or (np.diff(owners) == 0).any():
        return None
    try:
        digits = np.loadtxt([without_points.decode()], np.int64, delimiter=",", ndmin=1)
    except ValueError:
        return None
    places = np.zeros(len(ends), np.intp)
    places[owners] = ends[owners] - points - 1
    return digits / _POWERS_OF_TEN[places]


def read_coordinates(grid: Grid, column: int, notation: Notation) -> NDArray[np.float64]:
    stored = grid.numbers(column)
    if stored is not None:
        bad = first_true(~np.isfinite(stored))
        if bad:
            raise grid.error(bad[0], column, f"the value is {stored[bad]}, and not a finite number")
        return stored
    values = plain_numbers(grid.joined(column), notation.decimal)
    if values is None or np.isnan(values).any():
        return np.array(parse_cells(grid, column, notation.coordinate))
    return values


def read_weights(grid: Grid, column: int, notation: Notation, notes: list[str]) -> list[int]:
    if grid.numbers(column) is not None:
        notation = Notation(".", grouped=False)
    weights = parse_cells(grid, column, notation.weight)
    if column in grid.float_types:
        _check_floats(grid, column)
    else:
        _note_rounded(grid, column, notes)
    zeros = weights.count(0)
    if zeros:
        fate = "has weight 0 and is dropped" if zeros == 1 else "have weight 0 and are dropped"
        advice = Phrase("if column {} marks classes, give it as {label_column}", grid.mention(column))
        notes.append(Phrase("{} of {} points {}; {}.", zeros, len(weights), fate, advice))
    return weights


def _check_floats(grid: Grid, column: int) -> None:
    """Refuse, as the library does, whole floats that are so large that they may have been rounded."""
    values = np.asarray(grid.numbers(column), grid.float_types[column])
    _, first_rows = np.unique(values, return_index=True)
    integers = ring_of(None)
    for row in sorted(first_rows):
        try:
            integers.convert(values[row])
        except WeightError as error:
            raise grid.error(row, column, str(error)) from None


def _note_rounded(grid: Grid, column: int, notes: list[str]) -> None:
    for cell in dict.fromkeys(grid.column(column)):
        written = _ROUNDED.fullmatch(cell)
        if written and len(written[1]) < int(written[2]):
            notes.append(f"The weight {quote(cell)} was read as written; if it was rounded, its primes are wrong.")
            return
