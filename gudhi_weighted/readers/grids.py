"""The form that every kind of file is brought to: columns of text, which are unpacked only when they are used."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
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


class Run(NamedTuple):
    """The rows of consecutive lines, all of one length."""

    line: int  # the first
    columns: list[str]  # packed, as in a sheet
    filled: list[int]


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
    indexes: Collection[int] = ()  # the columns that the file declares to be a frame's index
    geometry: Collection[int] = ()  # likewise those of shapes
    unreadable: Mapping[int, str] = field(default_factory=dict)  # columns that seem empty, and why
    packed: Callable[[int], str] | None = None  # a quicker way to `joined`

    def joined(self, column: int) -> str:
        """The cells of a column with NUL between them, and perhaps with spaces round them."""
        return "\0".join(self.column(column)) if self.packed is None else self.packed(column)

    def top(self, column: int, count: int) -> list[str]:
        """The first cells of a column."""
        return [cell.strip() for cell in self.joined(column).split("\0", count)[:count]]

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
        return replace(self, lines=lines, column=column, numbers=numbers, last_row=last_row, packed=None)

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
        if matches and matches[0] in self.unreadable:
            cause = self.unreadable[matches[0]]
            raise TableError(Phrase("{}: column {} cannot be read: {}", option, quote(name), cause))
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

    def __init__(self, rows: Iterable[Row | Run], *, matrix: bool = False) -> None:
        self.lines: list[int] = []
        self.lengths: list[int] = []
        self.filled: list[int] = []  # the lengths without empty cells on the right
        self._blocks: list[tuple[int, list[str]]] = []  # the number of rows, and the packed columns
        self._cell_count = 0
        block: list[Row] = []
        width = 0
        for row in rows:
            if isinstance(row, Run):
                limits.check_shape(row.line, len(row.columns), matrix)
                self._add_rows(block)
                self._add_run(row)
                block = []
                continue
            block.append(row)
            if len(row.cells) > width:
                width = len(row.cells)
                limits.check_shape(row.line, width, matrix)
            # The first block is the head, and is long. Short ones stay in the processor's cache.
            if len(block) * width >= _BLOCK_CELLS or (self._blocks and len(block) == _BLOCK_ROWS):
                self._add_rows(block)
                block = []
                width = 0
        self._add_rows(block)
        self.head = self._unpacked(self._blocks[:1], 0)
        self.tail = self._last_rows()

    def _add_rows(self, block: list[Row]) -> None:
        if not block:
            return
        rows = [row.cells for row in block]
        self.lines += [row.line for row in block]
        self.lengths += map(len, rows)
        self.filled += map(filled_length, rows)
        self._keep(len(rows), ["\0".join(column) for column in zip_longest(*rows, fillvalue="")])

    def _add_run(self, run: Run) -> None:
        count = len(run.filled)
        self.lines += range(run.line, run.line + count)
        self.lengths += [len(run.columns)] * count
        self.filled += run.filled
        self._keep(count, run.columns)

    def _keep(self, count: int, packed: list[str]) -> None:
        self._cell_count += count * len(packed)
        limits.check_cells(self._cell_count)
        self._blocks.append((count, packed))

    def _unpacked(self, blocks: list[tuple[int, list[str]]], start: int) -> list[Row]:
        """The trimmed rows of some blocks, of which the first begins at position `start`."""
        rows: list[Row] = []
        for _, packed in blocks:
            for cells in zip(*(column.split("\0") for column in packed), strict=True):
                i = start + len(rows)
                rows.append(Row(self.lines[i], [cell.strip() for cell in cells[: self.lengths[i]]]))
        return rows

    def _last_rows(self) -> list[Row]:
        first = len(self._blocks)
        count = 0
        while first > 1 and count < ROWS_JUDGED:
            first -= 1
            count += self._blocks[first][0]
        return self._unpacked(self._blocks[first:], len(self.lines) - count)[-ROWS_JUDGED:]

    def pad(self) -> None:
        """Give all rows one length, as they have in a workbook."""
        width = max(self.lengths, default=0)
        self.lengths = [width] * len(self.lines)
        for _, cells in self.head + self.tail:
            cells += [""] * (width - len(cells))

    def joined(self, column: int, start: int) -> str:
        """The untrimmed cells of a column from position `start` on, with NUL between them."""
        parts = [packed[column] if column < len(packed) else "\0" * (count - 1) for count, packed in self._blocks]
        return "\0".join(parts).split("\0", start)[-1]

    def column(self, column: int, start: int = 0) -> list[str]:
        """The trimmed cells of a column. Those of rows that end before it are empty."""
        if start >= len(self.lines):
            return []
        return list(map(str.strip, self.joined(column, start).split("\0")))

    def grid(self, names: list[str] | None, start: int, width: int, delimiter: str) -> Grid:
        """The rows from position `start` on, which must have `width` cells. Further cells must be empty."""
        if min(set(self.lengths[start:])) < width or max(set(self.filled[start:])) > width:  # sets are quicker
            rows = range(start, len(self.lines))
            ragged = next(i for i in rows if self.lengths[i] < width or self.filled[i] > width)
            raise self._ragged_error(ragged, start, width)
        last_rows = self.tail or self.head
        return Grid(
            names,
            width,
            self.lines[start:],
            column=lambda j: self.column(j, start),
            packed=lambda j: self.joined(j, start),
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
