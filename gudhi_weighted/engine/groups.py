"""The torsion of one persistent group at one prime. See "Groups" in docs/algorithm.md."""

import heapq
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Int32, Int64
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, valuation
from .cells import Mask, by_level, indices
from .echelon import Echelon, reduce
from .free import FreeReduction

INFINITE_LEVEL = 2**40  # above every level and valuation
_Entries = dict[int, Any]  # plain integers and fractions, by column


def late_last(free: FreeReduction, levels: list[Int32], start: float, end: float) -> list[Int32]:
    """The cells up to `end` in each dimension, by level: first those up to `start`, then the later ones."""
    orders = []
    for k, level in enumerate(levels):
        first_late = free.cells.count(k, start)
        early = by_level(level[:first_late])
        late = by_level(level[first_late : free.cells.count(k, end)]) + np.int32(first_late)
        orders.append(np.concatenate([early, late]))
    return orders


def torsion_exponents(
    free: FreeReduction, k: int, start: float, end: float, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Int64:
    """The exponents e of the summands R/p^e in the image of H_k at `start` in H_k at `end`.

    That torsion is the torsion of C^start / (B^end ∩ C^start). A boundary lies in C^start when the rows of later
    cells vanish on it, and an infinite level makes a row cancel all that it can over the fractions.
    """
    cells = free.cells
    rows = free.rows_to_reduce(late_last(free, levels[: k + 1], start, end), workers)
    columns = by_level(levels[k + 1][: cells.count(k + 1, end)])
    row_levels = levels[k].astype(np.int64)
    row_levels[cells.count(k, start) :] = INFINITE_LEVEL
    pairs = free.graph_pairs(k, rows, columns)
    if pairs is not None:  # every lead is ±1
        exponents = levels[k + 1][pairs.columns] - row_levels[pairs.rows]
    else:
        echelon, _ = reduce(cells, k, rows, columns, arithmetic, workers, row_levels)
        exponents = smith_pivots(echelon, levels[k + 1][columns], arithmetic, workers).exponents
    return exponents[exponents > 0]  # those of the late rows are negative


class Pivots(NamedTuple):
    """The columns of the pivots of a Smith form, and the valuation of each."""

    columns: Int32
    exponents: Int64


class _TrueRow(NamedTuple):
    entries: _Entries
    level: int


def smith_pivots(
    echelon: Echelon, levels: NDArray[Any], arithmetic: Arithmetic, workers: Workers, first: int = 0
) -> Pivots:
    """The pivots of the rows that begin at the column `first` or later. `levels` is by column."""
    elimination = _Elimination(echelon, levels, arithmetic, first)
    awkward = elimination.take_awkward_rows()
    for row in awkward:
        _in_diagonal_basis(row.entries, echelon, elimination.is_diagonal, workers)
    while awkward:
        workers.pause()
        elimination.split_off_pivot(awkward)
    return elimination.pivots()


class _Elimination:
    """What is known of the Smith form, by column. At first each row counts as diagonal."""

    def __init__(self, echelon: Echelon, levels: NDArray[Any], arithmetic: Arithmetic, first: int) -> None:
        self._echelon = echelon
        self._levels = levels
        self._arithmetic = arithmetic
        self.is_diagonal = echelon.owner >= 0  # whether a diagonal row leads in the column
        self.is_diagonal[:first] = False
        self._is_split_off = np.zeros_like(self.is_diagonal)
        self._exponents = levels - echelon.rows.levels[echelon.owner]  # right where the plain lead is a unit

    def take_awkward_rows(self) -> list[_TrueRow]:
        """Correct the exponents of the rows whose plain lead p divides, and return those that are not diagonal."""
        awkward = []
        for column, lead in self._echelon.large_leads().items():
            if not self.is_diagonal[column]:
                continue
            excess = valuation(lead, self._arithmetic)
            if not excess:
                continue
            self._exponents[column] += excess
            row = self._owner(column)
            if any(self._valuation(row, other) < self._exponents[column] for other in row.entries):
                self.is_diagonal[column] = False
                awkward.append(row)
        return awkward

    def split_off_pivot(self, awkward: list[_TrueRow]) -> None:
        """Make the least entry of these rows a pivot. Its row leaves the list, and a diagonal one may join it."""
        for row in awkward:
            self._drop_needless_entries(row)
        exponent, column, index = min(
            (self._valuation(row, column), column, index) for index, row in enumerate(awkward) for column in row.entries
        )
        pivot = awkward.pop(index)
        if self.is_diagonal[column]:  # the pivot is less than that row's lead, and takes its column
            displaced = self._owner(column)
            awkward.append(_TrueRow({column: displaced.entries[column]}, displaced.level))
            self.is_diagonal[column] = False
        for row in awkward:
            if column in row.entries:
                _cancel(row.entries, pivot.entries, column)
        self._is_split_off[column] = True
        self._exponents[column] = exponent

    def pivots(self) -> Pivots:
        columns = indices(self.is_diagonal | self._is_split_off)
        return Pivots(columns, self._exponents[columns])

    def _drop_needless_entries(self, row: _TrueRow) -> None:
        """Drop the zeros, and the entries that a multiple of a diagonal row cancels."""
        for column, entry in list(row.entries.items()):
            if not entry or (self.is_diagonal[column] and self._valuation(row, column) >= self._exponents[column]):
                del row.entries[column]

    def _owner(self, column: int) -> _TrueRow:
        rows = self._echelon.rows
        owner = self._echelon.owner[column]
        return _TrueRow(rows.entries(owner), int(rows.levels[owner]))

    def _valuation(self, row: _TrueRow, column: int) -> int:
        """Of the row's true entry in a column."""
        entry = row.entries[column]
        plain = valuation(entry.numerator, self._arithmetic) - valuation(entry.denominator, self._arithmetic)
        return plain + int(self._levels[column]) - row.level


def _in_diagonal_basis(row: _Entries, echelon: Echelon, is_diagonal: Mask, workers: Workers) -> None:
    """Apply to a row the column operations that leave each diagonal row its lead alone, from the first on."""
    waiting = sorted(row)  # a heap
    while waiting:
        column = heapq.heappop(waiting)
        entry = row[column]
        if not entry or not is_diagonal[column]:
            continue
        diagonal_row = echelon.rows.entries(echelon.owner[column])
        for later in diagonal_row.keys() - row.keys():
            heapq.heappush(waiting, later)
        _cancel(row, diagonal_row, column)
        row[column] = entry  # the operations change only the later columns
        workers.pause()


def _cancel(row: _Entries, pivot: _Entries, column: int) -> None:
    lead = pivot[column]
    multiple = row[column] * lead if abs(lead) == 1 else Fraction(row[column], lead)  # integers are much faster
    for other, entry in pivot.items():
        row[other] = row.get(other, 0) - multiple * entry
