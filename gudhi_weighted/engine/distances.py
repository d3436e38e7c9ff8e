"""How far each row is from the span of those before it, as columns are added. See "Remnants" in docs/algorithm.md."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Int32, Int64, Kernel, helper
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, exactly, powers, valuation, watch
from .cells import Cells
from .deaths import CellPairs, Scale, add_fractional
from .echelon import Echelon
from .groups import INFINITE_LEVEL
from .rows import (
    Rows,
    WorkingRow,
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

_BATCH = 2**16  # changes that the kernel finds between two returns

# The places in a search's cursor: the next row, and the two levels of y.
_POSITION, _TOP, _FLOOR = range(3)


class _DistanceSearch(NamedTuple):
    """What the search for distances works on, and how far it has come."""

    floors: Int32  # by row
    scale: Scale
    killer: Int32  # by column: the row that was deepest there, or −1. The level of that row is its depth
    owner: Int32  # by column: the row of the basis that begins there. Empty for the basis of the columns themselves
    cursor: Int64


def distance_changes(
    cells: Cells,
    k: int,
    wanted: Int32,
    floors: Int32,
    columns: Int32,
    levels: Int32,
    basis: Echelon | None,
    arithmetic: Arithmetic,
    workers: Workers,
) -> CellPairs:
    """How the distance of each row from the span of those before it falls towards its floor, as columns are added.

    It is measured in the coordinates of a basis, or else on the columns. Its first change is its first finite value.
    """
    column_levels = levels[columns] if basis is None else _levels_of_leads(basis, arithmetic)
    width = len(columns)

    def attempt(arithmetic: Arithmetic) -> CellPairs:
        search = _DistanceSearch(
            floors=floors[wanted],
            scale=Scale(column_levels, powers(arithmetic)),
            killer=np.full(width, -1, np.int32),
            owner=np.empty(0, np.int32) if basis is None else basis.owner,
            cursor=np.zeros(3, np.int64),
        )
        owners = Rows.empty(0, 0, arithmetic) if basis is None else basis.rows_in(arithmetic)
        y = WorkingRow.zero(width, arithmetic)
        parts = []

        def step(killers: Rows, budget: int) -> bool:
            found = CellPairs.blank(min(_BATCH, len(wanted) + 1))
            has_finished = _follow_rows(search, owners, killers, y, found, arithmetic, budget)
            parts.append(found.first(int(np.count_nonzero(found.copies))))
            return has_finished

        rows = coboundary(cells, k, wanted, columns, arithmetic)
        in_slices(step, rows, width, arithmetic, workers)
        return CellPairs.join(parts)

    found = exactly(attempt, arithmetic)
    return CellPairs(wanted[found.births], columns[found.deaths], found.copies)


def _levels_of_leads(basis: Echelon, arithmetic: Arithmetic) -> Int32:
    """By column: the level that makes an entry's valuation that of its quotient by the basis's lead."""
    levels = basis.rows.levels[basis.owner]
    for column, lead in basis.large_leads().items():
        levels[column] -= valuation(watch(lead, arithmetic), arithmetic)
    return levels.astype(np.int32)


@helper
def _record(found: CellPairs, count: int, row: int, column: int, change: int) -> int:
    """Returns the new count."""
    if not change:
        return count
    found.births[count] = row
    found.deaths[count] = column
    found.copies[count] = change
    return count + 1


@Kernel
def _follow_rows(
    search: _DistanceSearch,
    owners: Rows,
    killers: Rows,
    y: WorkingRow,
    found: CellPairs,
    arithmetic: Arithmetic,
    budget: int,
) -> bool:
    """Follow each row y along the columns. Its distance so far is `top`, which never falls below `floor`.

    The first rows of `killers` are those to follow. It goes on while the budget and the room last, and returns whether
    it is finished. A turn of the loop chooses `rows`, a `row` of them and a `multiple` of it to add to y.
    """
    position = search.cursor[_POSITION]
    top = search.cursor[_TOP]
    floor = search.cursor[_FLOOR]
    has_basis = len(search.owner) > 0  # then no entry can be dropped, and the basis cancels it instead
    no_owners = search.killer[:0]
    count = 0  # of the changes in `found`
    while budget >= 0 and count < len(found.copies) and has_room(killers, len(search.killer)):
        budget -= 1
        column = first_column(y)
        rows = killers
        multiple = 1
        if column < 0:  # y is zero, and takes the next row
            if position == len(search.floors):
                return True
            row = position
            position += 1
            floor = search.floors[row] + 0
            top = INFINITE_LEVEL
            column = killers.columns[killers.starts[row]] + 0
            if search.killer[column] < 0:  # an apparent pair, for which nothing is stored
                search.killer[column] = row
                killers.levels[row] = INFINITE_LEVEL
                top = search.scale.levels[column] + 0
                count = _record(found, count, row, column, top - floor)
                if top == floor:
                    continue
        elif top == floor:  # it can fall no further
            y.coefficients[column] = 0
            continue
        else:
            height = valuation(y.coefficients[column], arithmetic) + search.scale.levels[column]
            if height >= top and not has_basis:
                y.coefficients[column] = 0
                continue
            if height >= top:
                rows = owners
                row = search.owner[column] + 0
            else:
                row = search.killer[column] + 0
                reached = killers.levels[row] if row >= 0 else 0
                is_first = top >= INFINITE_LEVEL
                depth = INFINITE_LEVEL if is_first else top - height
                if depth > reached:  # the killer cancels here only by spoiling earlier entries
                    former = floor if is_first else top
                    top = height + reached
                    count = _record(found, count, position - 1, column, top - former)
                # Of two rows equally deep keep the smaller lead, or each row that passes would be scaled by the larger.
                if depth > reached or (depth == reached and abs(y.coefficients[column]) < abs(leading(killers, row))):
                    watch(y.coefficients[column], arithmetic)
                    stored = store(y, killers, depth, no_owners, arithmetic)
                    search.killer[column] = stored
                    budget -= length(killers, stored)
                    if top > floor:  # y comes back, to meet the former killer
                        dropped_from = INFINITE_LEVEL if has_basis else top
                        add_fractional(y, killers, stored, multiple, search.scale, dropped_from, arithmetic)
                    if row < 0 or not y.coefficients[column]:
                        continue
            lead = leading(rows, row)
            if divides(lead, y.coefficients[column], arithmetic):
                multiple = multiple_to_cancel(y, column, rows, row, arithmetic)
            else:  # scale y first, to stay in integers
                aside, factor = set_aside(y, lead, killers, arithmetic)
                top += valuation(factor, arithmetic)
                floor += valuation(factor, arithmetic)
                multiple = -(leading(killers, aside) // (lead // factor))
                dropped_from = INFINITE_LEVEL if has_basis else top
                add_fractional(y, killers, aside, factor, search.scale, dropped_from, arithmetic)
        add_fractional(y, rows, row, multiple, search.scale, INFINITE_LEVEL if has_basis else top, arithmetic)
        budget -= length(rows, row)
    search.cursor[_POSITION] = position
    search.cursor[_TOP] = top
    search.cursor[_FLOOR] = floor
    return False
