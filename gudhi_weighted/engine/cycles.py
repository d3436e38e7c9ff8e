"""The chains behind the bars, with unweighted integer coefficients, each right up to a factor.

See "Cycles" in docs/algorithm.md.
"""

from collections.abc import Iterator

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, valuation
from .cells import Cells, by_level, face_sign
from .echelon import reduce
from .free import FreeReduction
from .groups import INFINITE_LEVEL, late_last, smith_pivots

_NEAR = 30_000  # cells; a search among more would cost as much as the diagram
_FARTHEST = 64  # steps from the birth; each goes through all the cells
Chain = dict[int, int]


def free_cycle(free: FreeReduction, k: int, birth: int, death: int, workers: Workers) -> Chain:
    """A cycle whose latest cell is `birth`, and which bounds over the fractions from `death` on."""
    if death >= 0:
        filling = _filling(free, k, birth, death, workers)
        return _boundary(free.cells, k + 1, filling, free.modulus)
    if k == 0:
        return {birth: 1}
    if k == 1:
        return _shortest_loop(free.cells, birth)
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
    return _tightened(free.cells, k, filling, levels, arithmetic, workers)


def remnant_cycle(
    free: FreeReduction, k: int, birth: int, filled: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Chain:
    """Of the boundaries that end in the k-cell `birth` and need the (k + 1)-cell `filled`, one with the least lead."""
    cells = free.cells
    columns = free.deaths(k, workers)
    columns = columns[columns <= filled]
    start, end = cells.values[k][birth], cells.values[k + 1][filled]
    later = np.arange(birth + 1, cells.count(k, end), dtype=np.int32)
    own_order = np.concatenate([by_level(levels[k][: birth + 1]), later])
    rows = free.rows_to_reduce([*late_last(free, levels[:k], start, end), own_order], workers)
    by_graph = free.graph_pairs(k, rows, columns)
    if by_graph is not None:  # any other row is a sum of earlier ones, which have at least its level
        rows = by_graph.rows
    row_levels = levels[k].astype(np.int64)
    row_levels[birth + 1 :] = INFINITE_LEVEL

    def cycle_on(wanted: Int32) -> Chain:
        echelon, _ = reduce(cells, k, wanted, columns, arithmetic, workers, row_levels)
        return _boundary(cells, k + 1, echelon.null_vector(len(columns) - 1), free.modulus)

    def level_of(cycle: Chain) -> int:
        """The power of p by which it must be multiplied to be a weighted chain, where `birth` stands once."""
        needed = max(int(levels[k][cell]) - valuation(c, arithmetic) for cell, c in cycle.items())
        return needed + valuation(cycle[birth], arithmetic)

    # Clearing the cycle of the lighter cells as well makes it long, and is hardly ever needed.
    best = cycle_on(rows)
    short = cycle_on(rows[row_levels[rows] > max(level_of(best), levels[k][birth])])
    return short if max(short) == birth and level_of(short) == level_of(best) else best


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


def _boundary(cells: Cells, k: int, chain: Chain, modulus: int) -> Chain:
    """The unweighted boundary of a k-chain."""
    total: Chain = {}
    for faces, coefficient in zip(cells.table(k)[list(chain)].tolist(), chain.values(), strict=True):
        for i, face in enumerate(faces):
            total[face] = total.get(face, 0) + face_sign(i) * coefficient
    return _without_zeros(total, modulus)


def _without_zeros(chain: Chain, modulus: int) -> Chain:
    if modulus:
        return {cell: coefficient for cell, coefficient in chain.items() if coefficient % modulus}
    return {cell: coefficient for cell, coefficient in chain.items() if coefficient}


def _shortest_loop(cells: Cells, birth: int) -> Chain:
    """The edge `birth`, closed by as few earlier edges as can be."""
    from scipy.sparse import coo_matrix, csgraph

    heads, tails = cells.table(1)[:birth].T
    numbers = np.arange(1, birth + 1)  # from 1, since 0 is no edge
    graph = coo_matrix((numbers, (tails, heads)), shape=(cells.count(0), cells.count(0))).tocsr()
    head, tail = cells.table(1)[birth]
    _, towards_head = csgraph.breadth_first_order(graph, head, directed=False)

    # The loop runs from the head back to the tail, and is read here from its end.
    chain = {birth: 1}
    vertex = tail
    while vertex != head:
        previous = towards_head[vertex]
        if graph[previous, vertex]:
            chain[int(graph[previous, vertex]) - 1] = 1
        else:
            chain[int(graph[vertex, previous]) - 1] = -1
        vertex = previous
    return chain


def _tightened(
    cells: Cells, k: int, filling: Chain, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Chain:
    """A short cycle that adds as much torsion at the filling's latest cell as the filling's boundary does."""
    birth = max(filling)

    def depth(chain: Chain) -> int:
        """The power of p by which the boundary must be multiplied to be a weighted chain, where `birth` stands once."""
        cycle = _boundary(cells, k + 1, chain, arithmetic.modulus)
        needed = max(int(levels[k][face]) - valuation(c, arithmetic) for face, c in cycle.items())
        return needed + valuation(chain[birth], arithmetic)

    least = depth(filling)
    for columns in _neighbourhoods(cells, k, birth, levels, least):
        faces = np.unique(cells.table(k + 1)[columns])
        rows = faces[by_level(levels[k][faces])[::-1]]
        echelon, _ = reduce(cells, k, rows, columns, arithmetic, workers, levels[k])
        near = echelon.null_vector(len(columns) - 1)
        if depth(near) == least:
            filling = near
            break

    # The weighted cycle is p^scale times the boundary. A term that is a weighted chain then adds nothing to its class.
    scale = least - valuation(filling[birth], arithmetic)
    essential = {
        cell: coefficient
        for cell, coefficient in filling.items()
        if levels[k + 1][cell] > scale + valuation(coefficient, arithmetic)
    }
    cycle = _boundary(cells, k + 1, essential, arithmetic.modulus)
    bounding = np.flatnonzero(levels[k + 1][:birth] <= scale)
    return _slid(cells, k, cycle, bounding, arithmetic.modulus, workers)


def _neighbourhoods(cells: Cells, k: int, birth: int, levels: list[Int32], least: int) -> Iterator[Int32]:
    """Growing sets of (k + 1)-cells up to `birth`, which hang together through faces above the level `least`."""
    heavy = np.flatnonzero(levels[k + 1][: birth + 1] > least).astype(np.int32)
    faces = cells.table(k + 1)[heavy]
    is_heavy_face = levels[k] > least
    inside = heavy == birth
    last_size = 0
    for _ in range(_FARTHEST):
        size = int(inside.sum())
        if size > _NEAR:
            return
        reached = np.zeros(cells.count(k), bool)
        reached[faces[inside]] = True
        grown = inside | (reached & is_heavy_face)[faces].any(axis=1)
        if np.array_equal(grown, inside):
            yield heavy[inside]
            return
        if size >= 2 * last_size:  # so that all the sets together cost about as much as the last
            last_size = size
            yield heavy[inside]
        inside = grown


def _slid(cells: Cells, k: int, cycle: Chain, bounding: np.ndarray, modulus: int, workers: Workers) -> Chain:
    """The cycle, slid over those of the (k + 1)-cells `bounding` that shorten it."""
    faces = cells.table(k + 1)[bounding]
    while True:
        former_length = len(cycle)
        on_cycle = np.zeros(cells.count(k), bool)
        on_cycle[list(cycle)] = True
        mostly_on_cycle = 2 * on_cycle[faces].sum(axis=1) > faces.shape[1]
        for row in faces[mostly_on_cycle].tolist():
            _slide_if_shorter(cycle, row, modulus)
        workers.pause()
        if len(cycle) == former_length:
            return cycle


def _slide_if_shorter(cycle: Chain, faces: list[int], modulus: int) -> None:
    """Subtract the multiple of a cell's boundary that cancels the first of its faces on the cycle."""
    signs = {face: face_sign(i) for i, face in enumerate(faces)}
    shared = [face for face in faces if face in cycle]
    if not shared:
        return
    multiple = cycle[shared[0]] * signs[shared[0]]
    moved = _without_zeros({face: cycle.get(face, 0) - multiple * signs[face] for face in faces}, modulus)
    if len(moved) < len(shared):
        for face in shared:
            del cycle[face]
        cycle.update(moved)
