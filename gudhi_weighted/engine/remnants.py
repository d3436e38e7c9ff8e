"""When each k-cell gains and loses torsion, at one prime. See "Remnants" in docs/algorithm.md.

The *lead* of a lattice of chains at a k-cell is the least valuation there of one of its chains that ends in that cell.
The cell's *excess* is the lead of the boundaries, less that of the chains of which a multiple bounds.
"""

from collections.abc import Callable
from itertools import pairwise
from math import gcd

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, watch
from .cells import Mask, all_but, by_level, distinct_levels, indices
from .deaths import CellPairs
from .distances import distance_changes
from .echelon import Echelon, reduce
from .free import FreeReduction, Pairs
from .ties import pair_in_any_order

_MOST_STEPS = 3  # between levels; beyond them one search for distances is quicker than two reductions for each


def excess_changes(
    free: FreeReduction, k: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers, by_value: bool = False
) -> CellPairs:
    """Each k-cell, a (k + 1)-cell at which its excess changes, and by how much. A pair may stand more than once.

    If only the sums `by_value` count, a cell may stand for another of its value.
    """
    if not len(free.pairs(k, workers).rows):  # nothing bounds
        return CellPairs.blank(0)
    steps = distinct_levels(np.concatenate(levels[k : k + 2]))
    found = None
    if free.is_graph(k) or len(steps) <= _MOST_STEPS + 1:
        found = _by_steps(free, k, levels, steps, arithmetic, workers, by_value)
    return _by_distances(free, k, levels, arithmetic, workers) if found is None else found


def _by_steps(
    free: FreeReduction,
    k: int,
    levels: list[Int32],
    steps: list[int],
    arithmetic: Arithmetic,
    workers: Workers,
    by_value: bool,
) -> CellPairs | None:
    """For each step between levels, the bars of the cells up to it, less those of their image in the whole.

    That holds only if all these pairs are the same modulo the prime. Where that is in doubt, it gives None.
    """

    def is_sure(pairs: Pairs) -> bool:
        leads = pairs.echelon.first_leads if pairs.echelon else ()
        return all(gcd(watch(lead, arithmetic), arithmetic.prime or 1) == 1 for lead in leads)

    def pair(rows: Int32, columns: Int32, first: Mask) -> Pairs:
        if by_value:
            return pair_in_any_order(free, k, rows, columns, first, workers)
        return free.pair(k, rows, columns, workers)

    whole = free.pairs(k, workers)
    if not is_sure(whole):
        return None
    is_paired = np.zeros(free.cells.count(k), bool)
    is_paired[whole.rows] = True
    deaths = free.deaths(k, workers)
    columns = _spanning_columns(free, k, levels[k + 1], workers)
    parts = []
    for level, above in pairwise(steps):
        image = whole
        if levels[k].max() > level:
            heavy_first = free.rows_to_reduce([by_level(own > level) for own in levels[: k + 1]], workers)
            image = pair(heavy_first, deaths, levels[k] > level)
        light_columns = columns[levels[k + 1][columns] <= level]
        rows = free.may_end_a_cycle(free.cells.below(k + 1, light_columns), workers)
        light = pair(rows[is_paired[rows]], light_columns, np.zeros_like(is_paired))
        if not is_sure(image) or not is_sure(light):
            return None
        for pairs, change in [(image, above - level), (light, level - above)]:
            changes = CellPairs(pairs.rows, pairs.columns, np.full(len(pairs.rows), change, np.int64))
            parts.append(changes.take(levels[k][pairs.rows] <= level))
        workers.pause()
    return CellPairs.join(parts)


def _by_distances(
    free: FreeReduction, k: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> CellPairs:
    """Both leads are distances of the cell's row from the span of the later rows."""
    cells = free.cells
    pairs = free.pairs(k, workers)
    paired = np.sort(pairs.rows)[::-1].copy()  # no boundary ends in any other cell

    def leads(floors: Int32, columns: Int32, basis: Echelon | None) -> CellPairs:
        """A lead is the cell's floor less its level, and what the distance has above the floor."""
        above_floor = distance_changes(cells, k, paired, floors, columns, levels[k + 1], basis, arithmetic, workers)
        at_first = CellPairs(pairs.rows, pairs.columns, (floors - levels[k])[pairs.rows].astype(np.int64))
        return CellPairs.join([at_first.take(at_first.copies != 0), above_floor])

    def faces_up_to(level: int) -> list[Mask]:
        return cells.below(k + 1, indices(levels[k + 1] <= level))

    def cells_up_to(level: int) -> list[Mask]:
        return [own <= level for own in levels[: k + 1]]

    floors = _floors(free, k, distinct_levels(levels[k + 1]), faces_up_to, workers)
    of_boundaries = leads(np.maximum(floors, levels[k]), _spanning_columns(free, k, levels[k + 1], workers), None)

    deaths = free.deaths(k, workers)
    basis = pairs.echelon
    if basis is None or len(basis.columns) > len(deaths) or levels[k].any():
        rows = free.rows_to_reduce([by_level(level) for level in levels[: k + 1]], workers)
        basis, _ = reduce(cells, k, rows, deaths, arithmetic, workers, levels[k])
    of_saturation = leads(_floors(free, k, distinct_levels(levels[k]), cells_up_to, workers), deaths, basis)
    return CellPairs.join([of_boundaries, of_saturation._replace(copies=-of_saturation.copies)])


def _floors(
    free: FreeReduction, k: int, steps: list[int], subcomplex: Callable[[int], list[Mask]], workers: Workers
) -> Int32:
    """For each k-cell, a level below which no cycle in the subcomplex up to that level ends in it.

    A row stops there. Without that, many would be followed until they are zero, as they are without clearing.
    """
    floors = np.full(free.cells.count(k), steps[0], np.int32)
    for level, above in pairwise(steps):
        floors[all_but(len(floors), free.may_end_a_cycle(subcomplex(level), workers))] = above
    return floors


def _spanning_columns(free: FreeReduction, k: int, levels: Int32, workers: Workers) -> Int32:
    """The (k + 1)-cells, without those that union-find shows to end a boundary among cells of no higher level."""
    cells = free.cells
    is_needed = np.ones(len(levels), bool)
    if cells.count(k + 2) and free.is_graph(k + 1) and not free.is_graph(k):
        highest_face = cells.highest_face(k + 2, levels)
        bounding = np.sort(free.pairs(k + 1, workers).rows)[::-1].copy()
        for level in distinct_levels(highest_face):
            redundant = free.pair(k + 1, bounding, indices(highest_face <= level), workers).rows
            is_needed[redundant[levels[redundant] == level]] = False
    return indices(is_needed)
