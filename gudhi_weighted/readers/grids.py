"""The form that every kind of file is brought to: columns of text, which are unpacked only when they are used."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import limits
from .text import TableError, fold, quote

SAMPLE = 50
_BLOCK_CELLS = 250_000
_BLOCK_ROWS = 200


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

    def take(self, rows: list[int]) -> "Grid":
        """The grid of some of the rows."""
        return replace(
            self,
            lines=[self.lines[i] for i in rows],
            column=lambda j: list(map(self.column(j).__getitem__, rows)),
            numbers=lambda j: None if (values := self.numbers(j)) is None else values[rows],
            last_row=self.last_row if rows[-1] == len(self.lines) - 1 else (),
        )

    def name(self, column: int) -> str:
        return self.names[column] if self.names else ""

    def named(self, name: str) -> list[int]:
        """The columns of a name. Case matters only between names such as X and x."""
        matches = [j for j, other in enumerate(self.names or ()) if other and fold(other) == fold(name)]
        return [j for j in matches if self.name(j) == name.strip()] or matches

    def find(self, name: str, option: str) -> int:
        """The column that the user chose with an option, by name or by number."""
        matches = self.named(name)
        if len(matches) > 1:
            first, second = (j + 1 for j in matches[:2])
            raise TableError(f"columns {first} and {second} are both named {quote(name)}: give {option} by number")
        if matches:
            return matches[0]
        if fold(name) == "element" and self.element is not None:
            return self.element
        if (number := re.fullmatch(r"(?:column_)?([0-9]{1,9})", fold(name))) and 1 <= int(number[1]) <= self.width:
            return int(number[1]) - 1
        known = f"the columns are {self.mention(*range(self.width))}" if self.names else "the file has no header"
        raise TableError(f"{option}: no column {quote(name)}; {known}; give a name or a number from 1 to {self.width}")

    def mention(self, *columns: int) -> str:
        """Columns as a message names them."""
        names = [quote(self.name(j)) if self.name(j) else str(j + 1) for j in columns[:12]]
        return ", ".join(names) + (", ..." if len(columns) > 12 else "")

    def error(self, row: int, column: int, cause: str) -> TableError:
        return TableError(f"row {self.lines[row]}, column {self.mention(column)}: {cause}")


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
        self.filled: list[int] = []
        self.head: list[Row] = []
        self._last: deque[Row] = deque(maxlen=SAMPLE)
        self._blocks: list[tuple[int, list[str]]] = []
        block: list[Row] = []
        width = total = 0
        for row in rows:
            block.append(row)
            if len(row.cells) > width:
                width = len(row.cells)
                limits.check_shape(row.line, width, matrix)
            # The first block is the head, and is long. Short ones stay in the processor's cache.
            if len(block) * width >= _BLOCK_CELLS or (self.head and len(block) == _BLOCK_ROWS):
                limits.check_cells(total := total + len(block) * width)
                self._pack(block)
                block, width = [], 0
        limits.check_cells(total + len(block) * width)
        self._pack(block)
        self.tail = _trimmed(self._last)

    def _pack(self, block: list[Row]) -> None:
        if self.head:
            self._last.extend(block[-SAMPLE:])
        else:
            self.head = _trimmed(block)
        rows = [row.cells for row in block]
        self.lines += [row.line for row in block]
        self.lengths += map(len, rows)
        self.filled += map(filled_length, rows)
        if rows:
            self._blocks.append((len(rows), list(map("\0".join, zip_longest(*rows, fillvalue="")))))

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
            cells += map(str.strip, packed[column].split("\0")) if column < len(packed) else [""] * count
        return cells

    def grid(self, names: list[str] | None, start: int, width: int, delimiter: str) -> Grid:
        """The rows from position `start` on, which must have `width` cells. Further cells must be empty."""
        for line, length, filled in zip(self.lines[start:], self.lengths[start:], self.filled[start:], strict=True):
            if length < width or filled > width:
                steps = np.diff(self.filled[start:])
                option = "--distance-matrix" if len(steps) > 1 and (steps == 1).all() else "--delimiter"
                raise TableError(
                    f"row {line}, column {length + 1 if length < width else filled}: expected {width} cells but found "
                    f"{length}: correct the row, put # before it, or give {option}"
                )
        last = (self.tail or self.head)[-1].cells[:width]
        return Grid(
            names, width, self.lines[start:], lambda j: self.column(j)[start:], delimiter=delimiter, last_row=last
        )


def _trimmed(rows: Iterable[Row]) -> list[Row]:
    return [Row(line, [cell.strip() for cell in cells]) for line, cells in rows]
