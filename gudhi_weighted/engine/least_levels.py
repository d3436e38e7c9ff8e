"""How low the greatest level on a chain can be made. See "Values" in docs/algorithm.md."""

import numpy as np

from ..runtime.compiler import Int32, Int64
from ..runtime.workers import Workers
from .cells import by_level, indices, positions
from .chains import Chains, inserted

ALWAYS_THERE = 1  # as the level of a row, above those of all births
NOT_ASKED = np.iinfo(np.int64).min  # as a floor

_SHARE = 0.2  # of the columns that are left, which one stage takes away. More would hang together, and fill in
_LAST_STAGE = 20_000  # columns


def least_levels(chains: Chains, levels: Int32, dated: int, floors: Int64, modulus: int, workers: Workers) -> Int32:
    """For each chain that is asked about, if it may add the earlier ones whose births are within its floor.

    Each column has a level, or −1. The first `dated` are cells from the latest, and a chain that begins in one of them
    is born there. The chains have increasing columns, and no two begin in the same.
    """
    width = len(levels)
    least = np.empty(chains.total, np.int32)
    sources = np.arange(chains.total)
    left = by_level(levels + 1)[np.count_nonzero(levels < 0) :]
    births = _as_levels(chains.cells[chains.starts[:-1]], dated)
    while len(asked := indices((floors != NOT_ASKED) & (births >= floors))):
        first = int((1 - _SHARE) * len(left)) if len(left) > _LAST_STAGE else 0
        left, taken = np.split(left, [levels[left].searchsorted(levels[left[first]])])
        taken = taken[::-1]
        column_of = positions(taken, width)
        chains = chains.first(asked[-1] + 1)
        owners, columns = chains.owners, column_of[chains.cells]

        # If a chain can avoid these columns, a later stage will find it a lower level.
        least[sources[asked]] = levels[taken[-1]]
        if levels[taken[0]] > levels[taken[-1]]:
            is_taken = columns >= 0
            rows = Chains.of_entries(owners[is_taken], columns[is_taken], chains.coefficients[is_taken], chains.total)
            _, gained = inserted(rows, len(taken), modulus, workers, births[: chains.total], floors[: chains.total])
            least[sources[asked]] = levels[taken[gained[asked]]]
        if not len(left):
            break

        # Reduce with these columns first, and go on with the chains that then lack them.
        columns = np.where(columns >= 0, positions(np.sort(taken), width)[chains.cells], len(taken) + chains.cells)
        rows = Chains.of_entries(owners, columns, chains.coefficients, chains.total)
        echelon, gained = inserted(rows, len(taken) + width, modulus, workers)
        kept = indices(gained >= len(taken))
        chains = Chains.in_rows(echelon.rows).take(echelon.owner[gained[kept]])
        chains = chains._replace(cells=chains.cells - np.int32(len(taken)))
        sources, floors, births = sources[kept], floors[kept], _as_levels(gained[kept] - len(taken), dated)
    return least


def _as_levels(leads: Int32, dated: int) -> Int64:
    """Minus the cell in which each chain is born."""
    return np.minimum(leads.astype(np.int64) + 1 - dated, ALWAYS_THERE)
