"""Sparse rows: where their entries come from, where they are stored, and the one that is being reduced.

See "Levels" in docs/algorithm.md.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..runtime import memory
from ..runtime.compiler import (
    COMPILER,
    Bits,
    Coefficients,
    Int32,
    Int64,
    Kernel,
    Table,
    helper,
    lowest_bit,
    outlined_helper,
)
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, checked, gcd, quotient, valuation, watch
from .cells import Cells, SparseFaces, face_sign, positions

_LARGE = 4  # a coefficient above this is worth reducing before it is stored
_COMPILED_BUDGET = 2_000_000  # entries that a reduction adds between two returns to Python
_INTERPRETED_BUDGET = 10_000
_SLOW_WIDTH = 10_000  # columns
_SHOWN_STEPS = 1000
_OVERFLOW = (
    "the integers of a large reduction have outgrown the machine's, so it starts again in Python's, which can take "
    "hours. With labels, diagram(homology_coeff_field=11) gives their bars over that field, exactly and fast"
)
_ENTRY_BYTES = 6  # of 12, since about half of the room is filled at first
_WORD_SHIFT = 5
_WORD_BITS = 1 << _WORD_SHIFT


class Rows(NamedTuple):
    """Rows with sorted columns, and room for more. The true entry at σ is c[σ] · p^(v(σ) − level of the row)."""

    starts: Int64  # the entries of row r are starts[r] … starts[r + 1] − 1
    columns: Int32
    coefficients: Coefficients
    levels: Int64
    filled: Int64  # one number: how many rows there are

    @staticmethod
    def empty(rows: int, entries: int, arithmetic: Arithmetic) -> "Rows":
        memory.require(_ENTRY_BYTES * int(entries), "the rows of a reduction", "take a smaller complex, or cut it off")
        return Rows(
            starts=np.zeros(rows + 1, np.int64),
            columns=np.empty(entries, np.int32),
            coefficients=np.empty(entries, arithmetic.dtype),
            levels=np.zeros(rows, np.int64),
            filled=np.zeros(1, np.int64),
        )

    def copy(self, arithmetic: Arithmetic, more_rows: int = 0, more_entries: int = 0) -> "Rows":
        count = self.filled[0]
        end = self.starts[count]
        rows = Rows.empty(count + more_rows, end + more_entries, arithmetic)
        rows.starts[: count + 1] = self.starts[: count + 1]
        rows.columns[:end] = self.columns[:end]
        rows.coefficients[:end] = self.coefficients[:end]
        rows.levels[:count] = self.levels[:count]
        rows.filled[0] = count
        return rows

    def with_room(self, width: int, arithmetic: Arithmetic) -> "Rows":
        """These rows, or a copy of more than twice their size if they are full. `width` is the number of columns."""
        if has_room(self, width):
            return self
        count = self.filled[0]
        return self.copy(arithmetic, more_rows=count + width + 2, more_entries=self.starts[count] + 4 * width)

    def entries(self, row: int) -> dict[int, int]:
        span = slice(self.starts[row], self.starts[row + 1])
        return dict(zip(self.columns[span].tolist(), self.coefficients[span].tolist(), strict=True))

    def append(self, entries: dict[int, int], level: int) -> int:
        """Add a row for which there is room, and return its number."""
        row = int(self.filled[0])
        span = slice(self.starts[row], self.starts[row] + len(entries))
        self.columns[span] = list(entries)
        self.coefficients[span] = list(entries.values())
        self.starts[row + 1] = span.stop
        self.levels[row] = level
        self.filled[0] = row + 1
        return row


def coboundary(cells: Cells, k: int, wanted: Int32, columns: Int32, arithmetic: Arithmetic) -> Rows:
    """Row r is the plain coboundary of the k-cell wanted[r]. Column j is the cell columns[j]."""
    faces = cells.faces[k + 1]
    row_of = positions(wanted, cells.count(k) + 1)  # the extra entry answers for the face −1

    def with_room_to_reduce(entries: int) -> Rows:
        return Rows.empty(2 * len(wanted) + 2, entries + 4 * len(columns), arithmetic)

    if isinstance(faces, SparseFaces):
        column_of = positions(columns, cells.count(k + 1))
        renumbered = SparseFaces(column_of[faces.cells], row_of[faces.faces], faces.coefficients)
        inside = renumbered.take((renumbered.cells >= 0) & (renumbered.faces >= 0))
        rows = with_room_to_reduce(len(inside.cells))
        _fill_by_face(inside, len(wanted), rows, arithmetic)
    else:
        rows = with_room_to_reduce(len(columns) * faces.shape[1])
        _transpose(faces, columns, row_of, len(wanted), rows)
    return rows


def _fill_by_face(entries: SparseFaces, count: int, rows: Rows, arithmetic: Arithmetic) -> None:
    """Let the faces be the first `count` rows, and the cells the columns."""
    entries = entries.modulo(arithmetic.modulus)
    if arithmetic.limit and np.abs(entries.coefficients).max(initial=0) > arithmetic.limit:
        raise OverflowError
    order = np.argsort(entries.faces.astype(np.int64) << 32 | entries.cells)
    rows.starts[1 : count + 1] = np.cumsum(np.bincount(entries.faces, minlength=count))
    rows.columns[: len(order)] = entries.cells[order]
    rows.coefficients[: len(order)] = entries.coefficients[order]
    rows.filled[0] = count


@Kernel
def _transpose(faces: Table, columns: Int32, row_of: Int32, count: int, rows: Rows) -> None:
    """A counting sort. The counts stand two places on, so that starts[r + 1] runs through row r and ends after it."""
    starts = rows.starts
    for column in range(len(columns)):
        for i in range(faces.shape[1]):
            row = row_of[faces[columns[column], i]]
            if row >= 0:
                starts[row + 2] += 1
    for row in range(count):
        starts[row + 2] += starts[row + 1]
    for column in range(len(columns)):
        for i in range(faces.shape[1]):
            row = row_of[faces[columns[column], i]]
            if row >= 0:
                rows.columns[starts[row + 1]] = column
                rows.coefficients[starts[row + 1]] = face_sign(i)
                starts[row + 1] += 1
    rows.filled[0] = count


class WorkingRow(NamedTuple):
    """A dense row, under a tree of bits that finds its first entry. Column j is the tree's leaf base + j.

    The node n has the children 32n + 1 … 32n + 32, and words[n] has a bit for each that may have an entry under it.
    """

    coefficients: Coefficients
    words: Bits
    base: int

    @staticmethod
    def zero(width: int, arithmetic: Arithmetic) -> "WorkingRow":
        base = 1
        leaves = _WORD_BITS
        while leaves < width:
            base += leaves
            leaves *= _WORD_BITS
        words = np.zeros((base + width) // _WORD_BITS + 1, np.uint32)
        return WorkingRow(np.zeros(width, arithmetic.dtype), words, base)


def steps_between_pauses(arithmetic: Arithmetic) -> int:
    return _COMPILED_BUDGET if COMPILER.active and arithmetic.limit else _INTERPRETED_BUDGET


def in_slices(
    step: Callable[[Rows, int], bool],
    rows: Rows,
    width: int,
    arithmetic: Arithmetic,
    workers: Workers,
    progress: Callable[[], float] = lambda: 0,
) -> Rows:
    """Call `step(rows, budget)` until it has finished. In between the rows can grow, and Ctrl-C is heard.

    `progress` is the share that is done. It is shown where a large reduction has to run in the interpreter.
    """
    budget = steps_between_pauses(arithmetic)
    is_slow = not arithmetic.limit and not arithmetic.modulus and width >= _SLOW_WIDTH
    if is_slow:
        workers.slows_down(_OVERFLOW, _SHOWN_STEPS)
    shown = 0
    while True:
        rows = rows.with_room(width, arithmetic)
        has_finished = step(rows, budget)
        if is_slow:
            done = _SHOWN_STEPS if has_finished else int(_SHOWN_STEPS * progress())
            workers.finished(done - shown)
            shown = done
        if has_finished:
            return rows
        workers.pause()


@helper
def has_room(rows: Rows, width: int) -> bool:
    """Whether two more rows fit, which is the most that one step of a reduction stores."""
    count = rows.filled[0]
    return count + 2 <= len(rows.levels) and rows.starts[count] + 2 * width <= len(rows.columns)


@helper
def leading(rows: Rows, row: int) -> int:
    return rows.coefficients[rows.starts[row]]


@helper
def length(rows: Rows, row: int) -> int:
    return rows.starts[row + 1] - rows.starts[row]


@helper
def set_entry(y: WorkingRow, column: int, value: int) -> None:
    is_marked = y.coefficients[column] != 0
    y.coefficients[column] = value
    node = y.base + column
    while node and not is_marked:
        parent = (node - 1) >> _WORD_SHIFT
        child = (node - 1) & (_WORD_BITS - 1)
        is_marked = y.words[parent] != 0
        y.words[parent] |= 1 << child
        node = parent


@helper
def add_row(y: WorkingRow, rows: Rows, row: int, multiple: int, arithmetic: Arithmetic) -> None:
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        column = rows.columns[entry]
        value = y.coefficients[column] + multiple * rows.coefficients[entry]
        set_entry(y, column, checked(value, arithmetic))


@helper
def first_column(y: WorkingRow) -> int:
    """The first column with a non-zero entry, or −1. Bits of entries that became zero are cleared on the way."""
    while y.words[0]:
        node = 0
        while node < y.base:
            node = _WORD_BITS * node + 1 + lowest_bit(y.words[node])
        if y.coefficients[node - y.base]:
            return node - y.base
        while node:  # clear its bit, and that of each word that this leaves empty
            node = (node - 1) >> _WORD_SHIFT
            y.words[node] &= y.words[node] - 1  # without the lowest bit
            if y.words[node]:
                break
    return -1


@outlined_helper
def store(y: WorkingRow, rows: Rows, level: int, owner: Int32, arithmetic: Arithmetic) -> int:
    """Move y into a new row, divided by as large a unit as keeps it integral, and return the row's number.

    Unless `owner` is empty, large entries are first reduced by the owners of their columns, as in a Hermite form.
    Without that, Euclid's steps double the length of the integers again and again.
    """
    row = rows.filled[0]
    start = rows.starts[row]
    end = start
    reduces = len(owner) > 0 and not arithmetic.modulus
    has_large_units = arithmetic.local and not arithmetic.modulus
    content = 0 if has_large_units else 1  # the gcd of the entries, where it is of use
    while True:
        column = first_column(y)
        if column < 0:
            break
        if reduces and end > start and abs(y.coefficients[column]) > _LARGE:
            pivot = owner[column] + 0
            if pivot >= 0 and rows.levels[pivot] >= level:
                multiple = multiple_to_cancel(y, column, rows, pivot, arithmetic)
                add_row(y, rows, pivot, multiple, arithmetic)
                if not y.coefficients[column]:
                    continue
        rows.columns[end] = column
        rows.coefficients[end] = y.coefficients[column]
        y.coefficients[column] = 0
        if content != 1:
            content = gcd(content, rows.coefficients[end])
        end += 1
    if content > 1:
        unit = content  # once it has lost its factors p
        for _ in range(valuation(watch(content, arithmetic), arithmetic) // arithmetic.ramification):
            unit //= arithmetic.prime
        for entry in range(start, end):
            rows.coefficients[entry] //= unit
    rows.starts[row + 1] = end
    rows.levels[row] = level
    rows.filled[0] = row + 1
    return row


@helper
def divides(divisor: int, lead: int, arithmetic: Arithmetic) -> bool:
    return arithmetic.modulus != 0 or abs(divisor) == 1 or lead % divisor == 0


@helper
def set_aside(y: WorkingRow, divisor: int, spare: Rows, arithmetic: Arithmetic) -> tuple[int, int]:
    """Move y to a row that lasts until the next is stored.

    Returns that row, and the least factor that makes its leading entry a multiple of `divisor`.
    """
    no_owners = spare.columns[:0]
    row = store(y, spare, 0, no_owners, arithmetic)
    spare.filled[0] = row  # so its place stays free
    return row, watch(divisor // gcd(divisor, leading(spare, row)), arithmetic)


@helper
def multiple_to_cancel(y: WorkingRow, column: int, rows: Rows, row: int, arithmetic: Arithmetic) -> int:
    return -quotient(y.coefficients[column], leading(rows, row), arithmetic)
