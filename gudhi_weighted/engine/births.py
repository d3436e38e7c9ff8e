"""Where torsion is born at one prime. See "Births" in docs/algorithm.md."""

import numpy as np

from ..runtime.compiler import Int32, Int64
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, checked, exactly, valuation
from .cells import by_level, positions
from .echelon import Echelon
from .free import FreeReduction, Pairs


def count_births(free: FreeReduction, k: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers) -> Int64:
    """The number of bars born at each free death of dimension k, in the order of the filtration."""
    pairs = free.pairs(k, workers)
    columns = free.deaths(k, workers)
    lowest = int(levels[k].min())
    rows = np.empty(0, np.int32)
    if levels[k].max() > lowest:
        rows = free.rows_to_reduce([by_level(level) for level in levels[: k + 1]], workers)
        rows = rows[levels[k][rows] > lowest]
    births = levels[k + 1][columns].astype(np.int64) - lowest
    free_excess = {
        int(columns.searchsorted(simplex)): valuation(lead, arithmetic) for simplex, lead in pairs.large_leads.items()
    }
    births[list(free_excess)] += np.array(list(free_excess.values()), np.int64)

    if high := free.graph_pairs(k, rows, columns):
        births[positions(columns, free.cells.count(k + 1))[high.columns]] -= levels[k][high.rows] - lowest
        return births

    def attempt(narrow: Arithmetic) -> Echelon:
        echelon = Echelon.start(free.cells, k, rows, columns, narrow)
        echelon.rows.levels[: len(rows)] = levels[k][rows]
        echelon.insert(np.arange(len(rows)), workers)
        _admit_free_rows(echelon, pairs, free_excess, lowest, workers)
        return echelon

    echelon = exactly(attempt, arithmetic)
    owned = echelon.owned()
    births[owned] = levels[k + 1][columns[owned]] - echelon.rows.levels[echelon.owner[owned]]
    for column, lead in echelon.large_leads().items():
        births[column] += valuation(lead, arithmetic)
    return births


def _admit_free_rows(echelon: Echelon, pairs: Pairs, free_excess: dict[int, int], level: int, workers: Workers) -> None:
    """Insert the free rows that the owners do not span: those whose leading entry has fewer factors p."""
    free, arithmetic = pairs.echelon, echelon.arithmetic
    assert free is not None
    admitted: set[int] = set()
    while needed := [
        column
        for column, lead in echelon.large_leads().items()
        if column not in admitted and valuation(lead, arithmetic) > free_excess.get(column, 0)
    ]:
        admitted.update(needed)
        rows = []
        for column in needed:
            entries = free.rows.entries(free.owner[free.columns.searchsorted(echelon.columns[column])])
            simplices = free.columns[list(entries)]
            places = np.minimum(echelon.columns.searchsorted(simplices), len(echelon.columns) - 1).tolist()
            kept = {
                place: checked(coefficient, arithmetic)
                for place, simplex, coefficient in zip(places, simplices, entries.values(), strict=True)
                if echelon.columns[place] == simplex
            }
            echelon.rows = echelon.rows.with_room(len(echelon.columns), arithmetic)
            rows.append(echelon.rows.append(kept, level))
        echelon.insert(np.array(rows), workers)
