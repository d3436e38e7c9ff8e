"""The torsion of one persistent group at one prime. See "Groups" in docs/algorithm.md."""

import numpy as np

from ..runtime.compiler import Int32, Int64
from ..runtime.workers import Workers
from .arithmetic import Arithmetic
from .cells import by_level
from .echelon import reduce
from .free import FreeReduction
from .pivots import smith_pivots

INFINITE_LEVEL = 2**40  # above every level and valuation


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
