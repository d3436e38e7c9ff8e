"""Short cycles for the bars that never die. See "Cycles" in docs/algorithm.md."""

from collections.abc import Iterator

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, valuation
from .cells import Cells, by_level
from .chains import Chain, boundary
from .echelon import reduce

_NEAR = 30_000  # simplices; a search among more would cost as much as the diagram


def shortest_loop(cells: Cells, birth: int) -> Chain:
    """The edge `birth`, closed by as few earlier edges as can be."""
    from scipy.sparse import coo_matrix, csgraph

    heads, tails = cells.faces[1][:birth].T
    numbers = coo_matrix((np.arange(1, birth + 1), (tails, heads)), shape=(cells.count(0),) * 2).tocsr()
    end, vertex = cells.faces[1][birth]
    _, towards = csgraph.breadth_first_order(numbers, end, directed=False)
    chain = {birth: 1}
    while vertex != end:
        forward, backward = numbers[towards[vertex], vertex], numbers[vertex, towards[vertex]]
        chain[int(forward + backward) - 1] = 1 if forward else -1
        vertex = towards[vertex]
    return chain


def tightened(
    cells: Cells, k: int, filling: Chain, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Chain:
    """A short cycle that adds as much torsion at the filling's latest simplex as the filling's boundary does."""
    birth = max(filling)

    def depth(chain: Chain) -> int:
        """The power of p by which the boundary must be multiplied to be a weighted chain, where `birth` stands once."""
        cycle = boundary(cells, k + 1, chain, arithmetic.modulus)
        needed = max(int(levels[k][face]) - valuation(c, arithmetic) for face, c in cycle.items())
        return needed + valuation(chain[birth], arithmetic)

    least = depth(filling)
    for columns in _neighbourhoods(cells, k, birth, levels, least):
        faces = np.unique(cells.faces[k + 1][columns])
        rows = faces[by_level(levels[k][faces])[::-1]]
        near = reduce(cells, k, rows, columns, arithmetic, workers, levels[k])[0].null_vector(len(columns) - 1)
        if depth(near) == least:
            filling = near
            break
    scale = least - valuation(filling[birth], arithmetic)
    essential = {s: c for s, c in filling.items() if levels[k + 1][s] > scale + valuation(c, arithmetic)}
    bounding = np.flatnonzero(levels[k + 1][:birth] <= scale)
    return _slid(cells, k, boundary(cells, k + 1, essential, arithmetic.modulus), bounding, arithmetic.modulus, workers)


def _neighbourhoods(cells: Cells, k: int, birth: int, levels: list[Int32], least: int) -> Iterator[Int32]:
    """Growing sets of (k + 1)-simplices up to `birth`, which hang together through faces above the level `least`."""
    heavy = np.flatnonzero(levels[k + 1][: birth + 1] > least).astype(np.int32)
    faces, inside, tried = cells.faces[k + 1][heavy], heavy == birth, 0
    for _ in range(64):
        reached = np.zeros(cells.count(k), bool)
        reached[faces[inside]] = True
        grown = inside | (reached & (levels[k] > least))[faces].any(axis=1)
        size, is_all = int(inside.sum()), np.array_equal(grown, inside)
        if size > _NEAR:
            return
        if size >= 2 * tried or is_all:
            tried = size
            yield heavy[inside]
        if is_all:
            return
        inside = grown


def _slid(cells: Cells, k: int, cycle: Chain, bounding: np.ndarray, modulus: int, workers: Workers) -> Chain:
    """The cycle, slid over those of the (k + 1)-simplices `bounding` that shorten it."""
    faces, before = cells.faces[k + 1][bounding], None
    while before != len(cycle):
        before, on_cycle = len(cycle), np.zeros(cells.count(k), bool)
        on_cycle[list(cycle)] = True
        for row in faces[2 * on_cycle[faces].sum(axis=1) > k + 2].tolist():
            signs = {face: -1 if i & 1 else 1 for i, face in enumerate(row)}
            multiple = next((cycle[face] * sign for face, sign in signs.items() if face in cycle), 0)
            moved = {face: cycle.get(face, 0) - multiple * sign for face, sign in signs.items()}
            moved = {face: c for face, c in moved.items() if (c % modulus if modulus else c)}
            if len(moved) < sum(face in cycle for face in row):
                for face in row:
                    cycle.pop(face, None)
                cycle |= moved
        workers.pause()
    return cycle
