"""The edges of a 1-cycle, in their order round it."""

import numpy as np

from ..runtime.compiler import Int64, Kernel, Table
from .chains import Chains


def in_order_round(cycles: Chains, ends: Table) -> Chains:
    """Each 1-cycle with its edges in the order of a walk. That begins along its last entry's edge."""
    order = np.empty(len(cycles.cells), np.int64)
    following = np.empty(2 * len(order), np.int64)
    _walk(cycles.starts, ends.take(cycles.cells, axis=0), np.full(ends.max(initial=0) + 1, -1), following, order)
    return cycles._replace(cells=cycles.cells[order], coefficients=cycles.coefficients[order])


@Kernel
def _walk(starts: Int64, ends: Table, waiting: Int64, following: Int64, order: Int64) -> None:
    """Each vertex has a list of the ends `waiting` there, as 2 · entry + side. A used entry's first is −1."""
    for cycle in range(len(starts) - 1):
        for end in range(2 * starts[cycle], 2 * starts[cycle + 1]):
            vertex = ends[end >> 1, end & 1]
            following[end] = waiting[vertex]
            waiting[vertex] = end
        place = starts[cycle]
        for first in range(starts[cycle + 1] - 1, starts[cycle] - 1, -1):
            end = 2 * first + 1
            while end >= 2 * starts[cycle] and ends[end >> 1, 0] >= 0:
                vertex = ends[end >> 1, 1 - (end & 1)]
                order[place] = end >> 1
                place += 1
                ends[end >> 1, 0] = -1
                end = waiting[vertex]
                while end >= 2 * starts[cycle] and ends[end >> 1, 0] < 0:
                    end = following[end]
                waiting[vertex] = end
