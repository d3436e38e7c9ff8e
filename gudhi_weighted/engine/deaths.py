"""Where torsion dies at one prime. See "Deaths" in docs/algorithm.md."""

from itertools import pairwise
from math import isqrt
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Coefficients, Int32, Int64, Kernel, helper
from ..runtime.workers import Workers
from .arithmetic import SMALLEST_FACTOR, Arithmetic, exactly, multiply_add, powers, valuation, watch
from .cells import Mask, distinct_levels
from .echelon import Echelon
from .graphs import Forest, Graph, exchanges
from .rows import (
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

# The places in a search's cursor: the next position in `births`, the bars of the last one still open, and y's level.
_POSITION, _STILL_OPEN, _TOP = range(3)


class CellPairs(NamedTuple):
    """The cells at which bars are born and die, with the number of copies of each. A death of −1 is none."""

    births: Int32
    deaths: Int32
    copies: Int64

    @staticmethod
    def blank(count: int) -> "CellPairs":
        return CellPairs(np.empty(count, np.int32), np.empty(count, np.int32), np.zeros(count, np.int64))

    @staticmethod
    def join(parts: list["CellPairs"]) -> "CellPairs":
        births, deaths, copies = zip(CellPairs.blank(0), *parts, strict=True)
        return CellPairs(np.concatenate(births), np.concatenate(deaths), np.concatenate(copies))

    def take(self, chosen: Mask) -> "CellPairs":
        return CellPairs(self.births[chosen], self.deaths[chosen], self.copies[chosen])

    def first(self, count: int) -> "CellPairs":
        """A copy, so that the rest can be freed."""
        return CellPairs(self.births[:count].copy(), self.deaths[:count].copy(), self.copies[:count].copy())


class GraphColumns(NamedTuple):
    """Columns that are the edges of a graph."""

    graph: Graph
    forest: Forest
    is_dual: bool


def graph_deaths(columns: GraphColumns, levels: Int32, workers: Workers) -> CellPairs:
    """The finite bars when the columns are the edges of a graph: one kernel barcode for each step between levels.

    In the dual graph time runs backwards, and the edges above a level take the part of those below it.
    """
    graph, forest, is_dual = columns
    parts = []
    for level, above in pairwise(distinct_levels(levels)):
        if is_dual:
            deaths, births = exchanges(graph, forest, -levels, -above)
        else:
            births, deaths = exchanges(graph, forest, levels, level)
        parts.append(CellPairs(births, deaths, np.full(len(births), above - level, np.int64)))
        workers.pause()
    return CellPairs.join(parts)


class Scale(NamedTuple):
    """What tells how far an entry is from being integral."""

    levels: Int32  # by column
    powers: Coefficients  # by depth


class _DeathSearch(NamedTuple):
    """What the search for deaths works on, and how far it has come."""

    births: Int32  # the columns at which bars are born, from last to first
    copies: Int64  # how many are born at each
    scale: Scale
    owner: Int32  # by column: the free row that begins there, or −1
    killer: Int32  # by column: the row that was deepest there, or −1. The level of that row is its depth
    cursor: Int64


def reduced_deaths(
    free: Echelon, births: Int32, copies: Int64, levels: Int32, arithmetic: Arithmetic, workers: Workers
) -> CellPairs:
    """The finite bars of any complex. `free` has every column."""
    width = len(levels)

    def attempt(arithmetic: Arithmetic) -> CellPairs:
        owners = free.rows_in(arithmetic)
        search = _DeathSearch(
            births=births[::-1].copy(),
            copies=copies[::-1].copy(),
            scale=Scale(levels, powers(arithmetic)),
            owner=free.owner,
            killer=np.full(width, -1, np.int32),
            cursor=np.zeros(3, np.int64),
        )
        y = WorkingRow.zero(width, arithmetic)
        parts = []

        def step(killers: Rows, budget: int) -> bool:
            found = CellPairs.blank(len(killers.levels) - killers.filled[0])  # each pair stores a killer
            has_finished = _follow(search, owners, killers, y, found, arithmetic, budget)
            parts.append(found.first(int(np.count_nonzero(found.copies))))
            return has_finished

        killers = Rows.empty(len(births) + 2, 4 * width, arithmetic)
        in_slices(step, killers, width, arithmetic, workers, lambda: search.cursor[_POSITION] / len(births))
        return CellPairs.join(parts)

    return exactly(attempt, arithmetic)


@helper
def add_fractional(
    y: WorkingRow, rows: Rows, row: int, multiple: int, scale: Scale, top: int, arithmetic: Arithmetic
) -> None:
    """Add a multiple of a row to y, modulo the integers. An entry of some depth matters only modulo p^depth."""
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        column = rows.columns[entry]
        depth = top - scale.levels[column]
        if depth <= 0:
            continue
        coefficient = rows.coefficients[entry]
        value = y.coefficients[column]
        size = abs(multiple) | abs(coefficient) | abs(value)  # at least the largest of the three
        if size < _SMALL and not arithmetic.modulus:
            value += multiple * coefficient
        else:
            modulus = scale.powers[depth] if depth < len(scale.powers) else arithmetic.modulus
            value = multiply_add(value, multiple, coefficient, modulus, arithmetic.limit)
        set_entry(y, column, value)


@Kernel
def _follow(
    search: _DeathSearch,
    owners: Rows,
    killers: Rows,
    y: WorkingRow,
    found: CellPairs,
    arithmetic: Arithmetic,
    budget: int,
) -> bool:
    """Follow each birth's row y, at the level `top`, to the columns where it cannot be made integral.

    It goes on while the budget and the room last, and returns whether it is finished. A turn of the loop chooses
    `rows`, a `row` of them and a `multiple` of it to add to y.
    """
    position = search.cursor[_POSITION]
    still_open = search.cursor[_STILL_OPEN]
    top = search.cursor[_TOP]
    no_owners = search.owner[:0]
    count = 0  # of the pairs in `found`
    while budget >= 0 and has_room(killers, len(search.owner)):
        budget -= 1
        column = first_column(y)
        rows = owners
        multiple = 1
        if column < 0:  # y is zero, and takes the row of the next birth, scaled to the true lead 1
            if position == len(search.births):
                return True
            column = search.births[position] + 0
            still_open = search.copies[position]
            position += 1
            row = search.owner[column] + 0
            top = valuation(watch(leading(owners, row), arithmetic), arithmetic) + search.scale.levels[column]
        else:
            depth = top - valuation(y.coefficients[column], arithmetic) - search.scale.levels[column]
            if depth <= 0 or not still_open:
                y.coefficients[column] = 0
                continue
            row = search.owner[column] + 0
            if row < 0:  # only the killer can cancel here, and bars die where y is deeper
                rows = killers
                row = search.killer[column] + 0
                reached = killers.levels[row] if row >= 0 else 0
                dying = depth - reached
                if dying > 0:
                    found.births[count] = search.births[position - 1]
                    found.deaths[count] = column
                    found.copies[count] = dying
                    count += 1
                    still_open -= dying
                    top -= dying
                # Of two rows equally deep keep the smaller lead, or each row that passes would be scaled by the larger.
                if dying > 0 or (dying == 0 and abs(y.coefficients[column]) < abs(leading(killers, row))):
                    watch(y.coefficients[column], arithmetic)
                    stored = store(y, killers, depth, no_owners, arithmetic)
                    search.killer[column] = stored
                    budget -= length(killers, stored)
                    if still_open:  # y comes back, to meet the former killer
                        add_fractional(y, killers, stored, multiple, search.scale, top, arithmetic)
                    if row < 0 or not y.coefficients[column]:
                        continue
            lead = leading(rows, row)
            if divides(lead, y.coefficients[column], arithmetic):
                multiple = multiple_to_cancel(y, column, rows, row, arithmetic)
            else:  # scale y first, to stay in integers
                aside, factor = set_aside(y, lead, killers, arithmetic)
                top += valuation(factor, arithmetic)
                multiple = -(leading(killers, aside) // (lead // factor))
                add_fractional(y, killers, aside, factor, search.scale, top, arithmetic)
        add_fractional(y, rows, row, multiple, search.scale, top, arithmetic)
        budget -= length(rows, row)
    search.cursor[_POSITION] = position
    search.cursor[_STILL_OPEN] = still_open
    search.cursor[_TOP] = top
    return False
