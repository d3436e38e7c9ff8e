"""From an echelon to a Smith form at one prime.

A row that its own leading entry divides is as good as diagonal. When the columns are in order of level, only a row
whose leading coefficient p divides can fail that test. Those few are eliminated here by the entry of least valuation.

See "Groups" in docs/algorithm.md.
"""

import heapq
from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from ..runtime.compiler import Int32, Int64
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, valuation
from .echelon import Echelon

_Row = dict[int, Any]  # integers and fractions, by column


def smith_pivots(
    echelon: Echelon, levels: NDArray[Any], arithmetic: Arithmetic, workers: Workers, first: int = 0
) -> tuple[Int32, Int64]:
    """The pivot columns and their valuations, for the rows that begin at `first` or later. `levels` is by column."""
    rows, owner = echelon.rows, echelon.owner

    def valued(entry: Any, column: int) -> int:
        return valuation(entry.numerator, arithmetic) - valuation(entry.denominator, arithmetic) + int(levels[column])

    pivotal = owner >= 0
    pivotal[:first] = False
    exponents = levels - rows.levels[owner]
    awkward = []
    for column, lead in echelon.large_leads().items():
        if pivotal[column] and (excess := valuation(lead, arithmetic)):
            exponents[column] += excess
            if any(valued(c, e) < excess + levels[column] for e, c in rows.entries(owner[column]).items()):
                awkward.append(column)
    pivotal[awkward] = False
    diagonal = pivotal.copy()
    dense = [
        (_in_diagonal_basis(rows.entries(owner[column]), echelon, diagonal, workers), int(rows.levels[owner[column]]))
        for column in awkward
    ]
    while dense:
        workers.pause()
        for row, level in dense:
            for column in [
                e for e, c in row.items() if not c or (diagonal[e] and valued(c, e) - level >= exponents[e])
            ]:
                del row[column]
        exponent, column, index = min(
            (valued(c, e) - level, e, index) for index, (row, level) in enumerate(dense) for e, c in row.items()
        )
        pivot, _ = dense.pop(index)
        if diagonal[column]:
            dense.append(({column: rows.entries(owner[column])[column]}, int(rows.levels[owner[column]])))
        for row, _ in dense:
            if column in row:
                _cancel(row, pivot, column)
        diagonal[column], pivotal[column], exponents[column] = False, True, exponent
    return pivotal.nonzero()[0].astype(owner.dtype), exponents[pivotal]


def _in_diagonal_basis(row: _Row, echelon: Echelon, diagonal: NDArray[Any], workers: Workers) -> _Row:
    """The row after the column operations that leave each diagonal row its leading entry alone."""
    waiting = sorted(row)
    while waiting:
        column = heapq.heappop(waiting)
        if diagonal[column] and (entry := row[column]):
            pivot = echelon.rows.entries(echelon.owner[column])
            for later in pivot.keys() - row.keys():
                heapq.heappush(waiting, later)
            _cancel(row, pivot, column)
            row[column] = entry
            workers.pause()
    return row


def _cancel(row: _Row, pivot: _Row, column: int) -> None:
    lead = pivot[column]
    multiple = row[column] * lead if abs(lead) == 1 else Fraction(row[column], lead)
    for other, entry in pivot.items():
        row[other] = row.get(other, 0) - multiple * entry
