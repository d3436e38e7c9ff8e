"""The one reduction: an echelon basis of a lattice of coboundaries. See "The free reduction" in docs/algorithm.md."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Coefficients, Int32, Int64, Kernel, helper
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, checked, exactly, gcd, quotient, valuation
from .cells import Cells, indices
from .rows import (
    Rows,
    WorkingRow,
    add_row,
    coboundary,
    divides,
    first_column,
    has_room,
    in_slices,
    leading,
    length,
    multiple_to_cancel,
    set_aside,
    store,
)

# The places in a queue's cursor: the position in the queue, whether that row is under way in y, and then its level.
_POSITION, _UNDER_WAY, _LEVEL = range(3)
NO_FLOORS = np.empty(0, np.int64)
FORGET = -1  # in a queue, in place of a row: the echelon loses its owners, and the rows that were stored for them


class Queue(NamedTuple):
    """The rows that wait to be inserted."""

    rows: Int32
    floors: Int64  # for each, or for none: an owner on a lower level counts as no owner
    gained: Int32  # for each, the first column that had no owner before it came, or −1
    leads: Coefficients  # for each, its lead there
    kept: int  # how many rows there were before
    cursor: Int64  # where the kernel stopped


@dataclass(eq=False)
class Echelon:
    """Rows with distinct first columns. Every change to them is invertible over the ring of `arithmetic`."""

    rows: Rows
    columns: Int32  # the cell of each column
    owner: Int32  # the row that begins in each column, or −1
    arithmetic: Arithmetic
    first_leads: set[int] = field(default_factory=set)  # those other than ±1. Over the integers, all others divide them

    @staticmethod
    def start(cells: Cells, k: int, wanted: Int32, columns: Int32, arithmetic: Arithmetic) -> "Echelon":
        """No owners yet, and the coboundaries of some k-cells as the first rows."""
        rows = coboundary(cells, k, wanted, columns, arithmetic)
        return Echelon(rows, columns, np.full(len(columns), -1, np.int32), arithmetic)

    def insert(self, rows: NDArray[Any], workers: Workers, floors: Int64 = NO_FLOORS) -> Int32:
        """Insert rows in turn. Returns the column that each gave its first owner, or −1.

        With `floors`, that is the column where the owners on a row's floor or above first fail to cancel it.
        """
        gained, leads = self.insert_with_leads(rows, workers, floors)
        if not self.arithmetic.modulus:
            self.first_leads.update(leads[np.abs(leads) != 1].tolist())
        return gained

    def insert_with_leads(
        self, rows: NDArray[Any], workers: Workers, floors: Int64 = NO_FLOORS
    ) -> tuple[Int32, Coefficients]:
        """Also the lead with which each became a column's first owner, or 1. Groups of rows may end with `FORGET`."""
        gained = np.full(len(rows), -1, np.int32)
        leads: Coefficients = np.ones(len(rows), self.arithmetic.dtype)
        queue = Queue(rows.astype(np.int32), floors, gained, leads, int(self.rows.filled[0]), np.zeros(3, np.int64))
        y = WorkingRow.zero(len(self.columns), self.arithmetic)

        def step(rows: Rows, budget: int) -> bool:
            return _insert(rows, self.owner, queue, y, self.arithmetic, budget)

        def progress() -> float:
            return float(queue.cursor[_POSITION] / len(rows))

        self.rows = in_slices(step, self.rows, len(self.columns), self.arithmetic, workers, progress)
        return gained, leads

    def owned(self) -> Int32:
        return indices(self.owner >= 0)

    def large_leads(self) -> dict[int, int]:
        """The leading entries that are not units everywhere, by column."""
        if self.arithmetic.modulus:
            return {}
        owned = self.owned()
        first_entries = self.rows.starts[self.owner[owned]]
        leads = np.abs(self.rows.coefficients[first_entries])
        is_large = leads != 1
        return dict(zip(owned[is_large].tolist(), leads[is_large].tolist(), strict=True))

    def null_vector(self, column: int) -> dict[int, int]:
        """A chain that ends in `column`, and that the owners of all earlier columns send to zero."""

        def solve(arithmetic: Arithmetic) -> Coefficients:
            x: Coefficients = np.zeros(len(self.columns), arithmetic.dtype)
            x[column] = 1
            _substitute(self.rows_in(arithmetic), self.owner, column, x, arithmetic)
            return x

        x = exactly(solve, Arithmetic(self.arithmetic.modulus))
        support = np.flatnonzero(x)
        return dict(zip(self.columns[support].tolist(), x[support].tolist(), strict=True))

    def rows_in(self, arithmetic: Arithmetic) -> Rows:
        """The rows, for reading, in the integers of another arithmetic."""
        rows = self.rows
        if arithmetic.limit == self.arithmetic.limit:
            return rows
        used = rows.coefficients[: rows.starts[rows.filled[0]]]
        if arithmetic.limit and np.abs(used).max(initial=0) > arithmetic.limit:
            raise OverflowError
        return rows.copy(arithmetic)


def reduce(
    cells: Cells,
    k: int,
    wanted: Int32,
    columns: Int32,
    arithmetic: Arithmetic,
    workers: Workers,
    levels: NDArray[Any] | None = None,
) -> tuple[Echelon, Int32]:
    """The echelon of the coboundaries of some k-cells, taken in turn, and the column that each gained."""

    def attempt(arithmetic: Arithmetic) -> tuple[Echelon, Int32]:
        echelon = Echelon.start(cells, k, wanted, columns, arithmetic)
        if levels is not None:
            echelon.rows.levels[: len(wanted)] = levels[wanted]
        gained = echelon.insert(np.arange(len(wanted)), workers)
        return echelon, gained

    return exactly(attempt, arithmetic)


@helper
def _leads_better(lead: int, level: int, rows: Rows, owner: int, arithmetic: Arithmetic) -> bool:
    """Whether a row with this lead and level should take the column from its owner."""
    if arithmetic.local:
        ours = valuation(lead, arithmetic) - level
        theirs = valuation(leading(rows, owner), arithmetic) - rows.levels[owner]
        if ours != theirs:
            return ours < theirs
    # Over the integers, swapping and cancelling in turn is Euclid's algorithm on the two leading entries.
    # At a prime, the smaller lead spares the rows that pass from being scaled.
    return not arithmetic.modulus and abs(lead) < abs(leading(rows, owner))


@helper
def _forget(rows: Rows, owner: Int32, queue: Queue, position: int) -> None:
    """Undo the group of rows that ends at this position."""
    position -= 1
    while position >= 0 and queue.rows[position] != FORGET:
        if queue.gained[position] >= 0:
            owner[queue.gained[position]] = -1
        position -= 1
    rows.filled[0] = queue.kept


@Kernel
def _insert(rows: Rows, owner: Int32, queue: Queue, y: WorkingRow, arithmetic: Arithmetic, budget: int) -> bool:
    """Go on with the queue while the budget and the room last. Returns whether it is finished.

    A turn of the loop either is done with a row of the queue, or chooses a `row` and a `multiple` of it to add to y.
    """
    position = queue.cursor[_POSITION]
    under_way = queue.cursor[_UNDER_WAY]
    level = queue.cursor[_LEVEL]
    while position < len(queue.rows):
        if budget < 0 or not has_room(rows, len(owner)):
            queue.cursor[_POSITION] = position
            queue.cursor[_UNDER_WAY] = under_way
            queue.cursor[_LEVEL] = level
            return False
        multiple = 1
        if not under_way:  # y is zero, and takes the next row if that needs reducing
            row = queue.rows[position] + 0
            if row == FORGET:
                _forget(rows, owner, queue, position)
            column = rows.columns[rows.starts[row]] if row != FORGET and length(rows, row) else -1
            if column < 0 or owner[column] < 0:
                if column >= 0:  # an apparent pair, for which nothing is stored
                    owner[column] = row
                    queue.gained[position] = column
                    queue.leads[position] = leading(rows, row)
                position += 1
                budget -= 1
                continue
            under_way = 1
            level = rows.levels[row]
        else:
            column = first_column(y)
            if column < 0:  # y has become zero
                position += 1
                under_way = 0
                continue
            row = owner[column] + 0
            if row < 0:  # y becomes the column's first owner
                queue.leads[position] = y.coefficients[column]
                owner[column] = store(y, rows, level, owner, arithmetic)
                if queue.gained[position] < 0:
                    queue.gained[position] = column
                position += 1
                under_way = 0
                continue
            if _leads_better(y.coefficients[column], level, rows, row, arithmetic):
                # y takes the column, and the former owner goes on in its place.
                owner[column] = store(y, rows, level, owner, arithmetic)
                level = rows.levels[row]
                if len(queue.floors) and level < queue.floors[position] and queue.gained[position] < 0:
                    queue.gained[position] = column
            elif arithmetic.local and not divides(leading(rows, row), y.coefficients[column], arithmetic):
                # y comes back scaled, so that the next turn can cancel in integers.
                row, multiple = set_aside(y, leading(rows, row), rows, arithmetic)
                level += valuation(multiple, arithmetic)
            else:
                multiple = multiple_to_cancel(y, column, rows, row, arithmetic)
        add_row(y, rows, row, multiple, arithmetic)
        budget -= length(rows, row)
    return True


@Kernel
def _substitute(rows: Rows, owner: Int32, last: int, x: Coefficients, arithmetic: Arithmetic) -> None:
    """Back-substitution: fill x before the column `last`, so that the owner of each of those columns vanishes on it."""
    for column in range(last - 1, -1, -1):
        row = owner[column] + 0
        if row < 0:
            continue
        total = 0
        for entry in range(rows.starts[row] + 1, rows.starts[row + 1]):
            total = checked(total + rows.coefficients[entry] * x[rows.columns[entry]], arithmetic)
        lead = leading(rows, row)
        if not arithmetic.modulus and total % lead:  # scale x, to stay in integers
            factor = lead // gcd(lead, total)
            total = checked(total * factor, arithmetic)
            for later in range(column + 1, last + 1):
                x[later] = checked(x[later] * factor, arithmetic)
        x[column] = checked(-quotient(total, lead, arithmetic), arithmetic)
