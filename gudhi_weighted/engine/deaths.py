"""Where torsion dies at one prime. See "Deaths" in docs/algorithm.md."""

from itertools import pairwise
from math import isqrt
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Coefficients, Int32, Int64, Kernel, helper
from ..runtime.workers import Workers
from .arithmetic import SMALLEST_FACTOR, Arithmetic, exactly, multiply_add, powers, valuation
from .echelon import Echelon
from .graphs import Forest, Graph, exchanges
from .rows import (
    FINISHED,
    Rows,
    WorkingRow,
    divides,
    first_column,
    has_room,
    in_slices,
    leading,
    length,
    multiple_to_cancel,
    set_aside,
    set_entry,
    store,
)

_SMALL = isqrt(SMALLEST_FACTOR) // 2  # below this, c + a·b is within every limit


class SimplexPairs(NamedTuple):
    """The simplices at which bars are born and die, with the number of copies of each. A death of −1 is none."""

    births: Int32
    deaths: Int32
    copies: Int64

    @staticmethod
    def join(parts: list["SimplexPairs"]) -> "SimplexPairs":
        nothing = SimplexPairs(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.int64))
        return SimplexPairs(*map(np.concatenate, zip(nothing, *parts, strict=True)))


def graph_deaths(graph: Graph, forest: Forest, dual: bool, levels: Int32, workers: Workers) -> SimplexPairs:
    """The finite bars when the columns are the edges of a graph: one kernel barcode for each step between levels.

    In the dual graph time runs backwards, and the edges above a level take the part of those below it.
    """
    steps = np.unique(levels).tolist()
    signed = -levels if dual else levels
    parts = []
    for level, above in pairwise(steps):
        expelled, expellers = exchanges(graph, forest, signed, -above if dual else level)
        births, deaths = (expellers, expelled) if dual else (expelled, expellers)
        parts.append(SimplexPairs(births, deaths, np.full(len(births), above - level, np.int64)))
        workers.pause()
    return SimplexPairs.join(parts)


class _Search(NamedTuple):
    """The columns at which bars are born, from last to first, and how far the search has come."""

    births: Int32
    copies: Int64
    levels: Int32  # of all columns
    powers: Coefficients
    cursor: Int64  # the position in `births`, the bars of that column still open, and the level of y


def reduced_deaths(
    free: Echelon, births: Int32, copies: Int64, levels: Int32, arithmetic: Arithmetic, workers: Workers
) -> SimplexPairs:
    """The finite bars of any complex. `free` has every column."""
    width = len(levels)

    def attempt(arithmetic: Arithmetic) -> SimplexPairs:
        owners = free.rows_in(arithmetic)
        search = _Search(births[::-1].copy(), copies[::-1].copy(), levels, powers(arithmetic), np.zeros(3, np.int64))
        killer = np.zeros(width, np.int32)
        y = WorkingRow.zero(width, arithmetic)
        parts = []

        def step(killers: Rows, budget: int) -> int:
            room = len(killers.levels) - killers.filled[0]
            found = SimplexPairs(np.empty(room, np.int32), np.empty(room, np.int32), np.zeros(room, np.int64))
            state = _follow(owners, free.owner, killers, killer, search, y, found, arithmetic, budget)
            count = np.count_nonzero(found.copies)
            parts.append(SimplexPairs(*(array[:count].copy() for array in found)))
            return state

        in_slices(step, Rows.empty(len(births) + 2, 4 * width, arithmetic), width, arithmetic, workers)
        return SimplexPairs.join(parts)

    return exactly(attempt, arithmetic)


@helper
def _add_fractional(
    y: WorkingRow, rows: Rows, row: int, multiple: int, search: _Search, top: int, arithmetic: Arithmetic
) -> None:
    """Add a multiple of a row to y, modulo the integers. An entry of some depth matters only modulo p^depth."""
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        column, coefficient = rows.columns[entry], rows.coefficients[entry]
        depth = top - search.levels[column]
        if depth > 0:
            value = y.coefficients[column]
            if abs(multiple) | abs(coefficient) | abs(value) < _SMALL and not arithmetic.modulus:
                value += multiple * coefficient
            else:
                modulus = search.powers[depth] if depth < len(search.powers) else arithmetic.modulus
                value = multiply_add(value, multiple, coefficient, modulus, arithmetic.limit)
            set_entry(y, column, value)


@Kernel
def _follow(
    owners: Rows,
    owner: Int32,
    killers: Rows,
    killer: Int32,
    search: _Search,
    y: WorkingRow,
    found: SimplexPairs,
    arithmetic: Arithmetic,
    budget: int,
) -> int:
    """Follow each birth's row, at the level `top`, to the columns where it cannot be made integral.

    `killer` holds, counted from 1, the row that was deepest below the integers in each column. Its level is that depth.
    """
    position, still_open, top = search.cursor[0], search.cursor[1], search.cursor[2]
    count = 0
    while True:
        if budget < 0 or not has_room(killers, len(owner)):
            search.cursor[0], search.cursor[1], search.cursor[2] = position, still_open, top
            return position
        budget -= 1
        column = first_column(y)
        rows, multiple = owners, 1
        if column < 0:
            if position == len(search.births):
                return FINISHED
            column, still_open = search.births[position] + 0, search.copies[position]
            position += 1
            row = owner[column] + 0
            top = valuation(leading(owners, row), arithmetic) + search.levels[column]
        else:
            depth = top - valuation(y.coefficients[column], arithmetic) - search.levels[column]
            if depth <= 0 or not still_open:
                y.coefficients[column] = 0
                continue
            row = owner[column] + 0
            if row < 0:
                rows, row = killers, killer[column] - 1
                reached = killers.levels[row] if row >= 0 else 0
                if depth > reached:
                    found.births[count], found.deaths[count] = search.births[position - 1], column
                    found.copies[count] = depth - reached
                    count += 1
                    still_open, top = still_open - (depth - reached), top - (depth - reached)
                # Of two rows equally deep keep the smaller lead, or each row that passes would be scaled by the larger.
                if depth > reached or (depth == reached and abs(y.coefficients[column]) < abs(leading(rows, row))):
                    stored = store(y, killers, depth, killer[:0], arithmetic)
                    killer[column] = stored + 1
                    budget -= length(killers, stored)
                    if still_open:
                        _add_fractional(y, killers, stored, multiple, search, top, arithmetic)
                    if row < 0 or not y.coefficients[column]:
                        continue
            if not divides(leading(rows, row), y.coefficients[column], arithmetic):
                aside, factor = set_aside(y, leading(rows, row), killers, arithmetic)
                top += valuation(factor, arithmetic)
                multiple = -(leading(killers, aside) // (leading(rows, row) // factor))
                _add_fractional(y, killers, aside, factor, search, top, arithmetic)
            else:
                multiple = multiple_to_cancel(y, column, rows, row, arithmetic)
        _add_fractional(y, rows, row, multiple, search, top, arithmetic)
        budget -= length(rows, row)
