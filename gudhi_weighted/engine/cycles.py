"""The chains behind the bars, with unweighted integer coefficients, each right up to a factor.

See "Cycles" in docs/algorithm.md.
"""

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic
from .cells import by_level
from .chains import Chain, boundary
from .echelon import reduce
from .free import FreeReduction
from .groups import INFINITE_LEVEL, late_last
from .pivots import smith_pivots
from .short_cycles import shortest_loop, tightened


def free_cycle(free: FreeReduction, k: int, birth: int, death: int, workers: Workers) -> Chain:
    """A cycle whose latest cell is `birth`, and which bounds over the fractions from `death` on."""
    if death >= 0:
        filling = _filling(free, k, birth, death, workers)
        return boundary(free.cells, k + 1, filling, free.modulus)
    if k == 0:
        return {birth: 1}
    if k == 1:
        return shortest_loop(free.cells, birth)
    return _filling(free, k - 1, face=-1, last=birth, workers=workers)  # a chain with no boundary at all


def _filling(free: FreeReduction, k: int, face: int, last: int, workers: Workers) -> Chain:
    """A chain that ends in the (k + 1)-cell `last` and whose boundary has no cell later than `face`."""
    pairs = free.pairs(k, workers)
    chosen = (pairs.rows > face) & (pairs.columns < last)
    rows = np.sort(pairs.rows[chosen])[::-1].copy()
    columns = np.sort(np.append(pairs.columns[chosen], np.int32(last)))
    echelon, _ = reduce(free.cells, k, rows, columns, Arithmetic(free.modulus, local=True), workers)
    return echelon.null_vector(len(columns) - 1)


def lasting_torsion_cycle(
    free: FreeReduction, k: int, birth: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Chain:
    """Of the boundaries that end in the (k + 1)-cell `birth`, a short one that p divides most often."""
    columns = free.deaths(k, workers)
    columns = columns[columns <= birth]
    value = free.cells.values[k + 1][birth]
    rows = free.rows_to_reduce(late_last(free, levels[: k + 1], value, value), workers)
    echelon, _ = reduce(free.cells, k, rows, columns, arithmetic, workers, levels[k])
    filling = echelon.null_vector(len(columns) - 1)
    return tightened(free.cells, k, filling, levels, arithmetic, workers)


def torsion_filling(
    free: FreeReduction, k: int, birth: int, death: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Chain:
    """A chain after `birth` whose boundary bounds over the fractions at `birth`, and integrally not before `death`.

    It writes `death` in a basis, at p, of what the cells in between add to the boundaries.
    """
    cells = free.cells
    early = free.deaths(k, workers)
    early = early[early <= birth]
    between = by_level(levels[k + 1][birth + 1 : death]) + np.int32(birth + 1)
    start, end = cells.values[k + 1][[birth, death]]
    rows = free.rows_to_reduce(late_last(free, levels[: k + 1], start, end), workers)
    columns = np.concatenate([early, between, [death]], dtype=np.int32)
    echelon, _ = reduce(cells, k, rows, columns, arithmetic, workers)

    # The owned columns are a basis over the fractions, and nearly always at p too. If not, start again with one.
    column_levels = levels[k + 1][columns].astype(np.int64)
    column_levels[-1] = INFINITE_LEVEL  # so that `death` is never a pivot
    basis = smith_pivots(echelon, column_levels, arithmetic, workers, first=len(early)).columns
    if not np.array_equal(basis, echelon.owned()[len(early) :]):
        columns = np.concatenate([early, columns[basis], [death]], dtype=np.int32)
        echelon, _ = reduce(cells, k, rows, columns, arithmetic, workers)
    chain = echelon.null_vector(len(columns) - 1)
    return {cell: coefficient for cell, coefficient in chain.items() if cell > birth}
