"""The form that every kind of file is brought to: columns of text, which are unpacked only when they are used."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import listed
from ..phrases import Phrase
from . import limits
from .text import TableError, fold, quote

T = TypeVar("T")

ROWS_JUDGED = 50  # at each end of a file, to find its delimiter and its shape
MOST_MENTIONED = 12  # columns in a message
_BLOCK_CELLS = 250_000
_BLOCK_ROWS = 200
_COLUMN_NUMBER = re.compile(r"(?:column_)?([0-9]{1,9})")


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Grid:
    """The data of a file. `names` is None when there is no header, and `lines` has the place of each row, from 1."""

    names: list[str] | None
    width: int
    lines: list[int]
    column: Callable[[int], list[str]]
    numbers: Callable[[int], NDArray[np.float64] | None] = lambda column: None  # of a column that is stored in binary
    delimiter: str = ","
    last_row: Sequence[str] = ()  # where a person may have added totals
    axes: Sequence[int] = ()  # the coordinates, where the format fixes them
    element: int | None = None  # likewise the chemical elements
    ids: int | None = None  # likewise the names of the points
    float_types: Mapping[int, np.dtype[Any]] = field(default_factory=dict)  # of the columns stored as floats
    entries: Mapping[str, range] | None = None  # AnnData's obsm, with the columns of those that were loaded

    def take(self, rows: list[int]) -> "Grid":
        """The grid of some of the rows."""

        def column(j: int) -> list[str]:
            cells = self.column(j)
            return [cells[i] for i in rows]

        def numbers(j: int) -> NDArray[np.float64] | None:
            values = self.numbers(j)
            return None if values is None else values[rows]

        lines = [self.lines[i] for i in rows]
        keeps_last_row = rows[-1] == len(self.lines) - 1
        last_row = self.last_row if keeps_last_row else ()
        return replace(self, lines=lines, column=column, numbers=numbers, last_row=last_row)

    def name(self, column: int) -> str:
        return self.names[column] if self.names else ""

    def named(self, name: str) -> list[int]:
        """The columns of a name. Case matters only between names such as X and x."""
        matches = [j for j, other in enumerate(self.names or ()) if other and fold(other) == fold(name)]
        exact = [j for j in matches if self.name(j) == name.strip()]
        return exact or matches

    def find(self, name: str, argument: str) -> int:
        """The column that the user chose with an argument, by name or by number."""
        option = Phrase("{" + argument + "}")
        matches = self.named(name)
        if len(matches) > 1:
            both = f"columns {matches[0] + 1} and {matches[1] + 1} are both named {quote(name)}"
            raise TableError(Phrase("{}: give {} by number", both, option))
        if matches:
            return matches[0]
        if fold(name) == "element" and self.element is not None:
            return self.element
        number = _COLUMN_NUMBER.fullmatch(fold(name))
        if number and 1 <= int(number[1]) <= self.width:
            return int(number[1]) - 1
        known = f"the columns are {self.mention(*range(self.width))}" if self.names else "the file has no header"
        if self.entries and argument == "coordinates":
            known += f"; obsm has {self.mention_entries()}"
        remedy = f"give a name or a number from 1 to {self.width}"
        raise TableError(Phrase("{}: no column {}; {}; {}", option, quote(name), known, remedy))

    def mention(self, *columns: int) -> str:
        """Columns as a message names them."""
        names = [quote(self.name(j)) if self.name(j) else str(j + 1) for j in columns]
        return listed(names, MOST_MENTIONED)

    def mention_entries(self) -> str:
        return listed([quote(key) for key in self.entries or ()], MOST_MENTIONED)

    def error(self, row: int, column: int, cause: str) -> TableError:
        return TableError(Phrase("row {}, column {}: {}", self.lines[row], self.mention(column), cause))


def both_ends(rows: list[T]) -> list[T]:
    """The first and the last rows, by which a file is judged."""
    rest = rows[ROWS_JUDGED:]
    return rows[:ROWS_JUDGED] + rest[-ROWS_JUDGED:]


def filled_length(cells: Sequence[str]) -> int:
    """The length of a row without the empty cells on its right."""
    length = len(cells)
    while length and not cells[length - 1].strip():
        length -= 1
    return length


class Sheet:
    """Rows of any lengths, before it is known which are data. `head` and `tail` are the first and last, trimmed.

    Each column of a block of rows is kept as one string: a string for each cell would take several times the memory.
    """

    def __init__(self, rows: Iterable[Row], *, matrix: bool = False) -> None:
        self.lines: list[int] = []
        self.lengths: list[int] = []
        self.filled: list[int] = []  # the lengths without empty cells on the right
        self.head: list[Row] = []
        self._last: deque[Row] = deque(maxlen=ROWS_JUDGED)
        self._blocks: list[tuple[int, list[str]]] = []  # the number of rows, and the packed columns
        self._cell_count = 0
        block: list[Row] = []
        width = 0
        for row in rows:
            block.append(row)
            if len(row.cells) > width:
                width = len(row.cells)
                limits.check_shape(row.line, width, matrix)
            # The first block is the head, and is long. Short ones stay in the processor's cache.
            if len(block) * width >= _BLOCK_CELLS or (self.head and len(block) == _BLOCK_ROWS):
                self._pack(block, width)
                block = []
                width = 0
        self._pack(block, width)
        self.tail = _trimmed(self._last)

    def _pack(self, block: list[Row], width: int) -> None:
        self._cell_count += len(block) * width
        limits.check_cells(self._cell_count)
        if self.head:
            self._last.extend(block[-ROWS_JUDGED:])
        else:
            self.head = _trimmed(block)
        rows = [row.cells for row in block]
        self.lines += [row.line for row in block]
        self.lengths += map(len, rows)
        self.filled += map(filled_length, rows)
        if rows:
            packed = ["\0".join(column) for column in zip_longest(*rows, fillvalue="")]
            self._blocks.append((len(rows), packed))

    def pad(self) -> None:
        """Give all rows one length, as they have in a workbook."""
        width = max(self.lengths, default=0)
        self.lengths = [width] * len(self.lines)
        for _, cells in self.head + self.tail:
            cells += [""] * (width - len(cells))

    def column(self, column: int) -> list[str]:
        """The trimmed cells of a column. Those of rows that end before it are empty."""
        cells: list[str] = []
        for count, packed in self._blocks:
            if column < len(packed):
                cells += map(str.strip, packed[column].split("\0"))
            else:
                cells += [""] * count
        return cells

    def grid(self, names: list[str] | None, start: int, width: int, delimiter: str) -> Grid:
        """The rows from position `start` on, which must have `width` cells. Further cells must be empty."""
        for i in range(start, len(self.lines)):
            if self.lengths[i] < width or self.filled[i] > width:
                raise self._ragged_error(i, start, width)
        last_rows = self.tail or self.head
        return Grid(
            names,
            width,
            self.lines[start:],
            column=lambda j: self.column(j)[start:],
            delimiter=delimiter,
            last_row=last_rows[-1].cells[:width],
        )

    def _ragged_error(self, row: int, start: int, width: int) -> TableError:
        length = self.lengths[row]
        column = length + 1 if length < width else self.filled[row]
        fault = f"row {self.lines[row]}, column {column}: expected {width} cells but found {length}"
        steps = np.diff(self.filled[start:])
        is_triangle = len(steps) > 1 and (steps == 1).all()
        option = Phrase("{distance_matrix}" if is_triangle else "{delimiter}")
        return TableError(Phrase("{}: correct the row, put # before it, or give {}", fault, option))


def _trimmed(rows: Iterable[Row]) -> list[Row]:
    return [Row(line, [cell.strip() for cell in cells]) for line, cells in rows]
