"""The chains behind torsion bars and remnants, with unweighted integer coefficients, each right up to a factor.

See "Cycles" in docs/algorithm.md.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, valuation
from .bases import Decomposition
from .cells import Cells, Mask, by_level, face_sign, indices
from .chains import Chains
from .echelon import reduce
from .free import FreeReduction
from .groups import INFINITE_LEVEL, late_last, smith_pivots
from .shortening import slid, with_pieces

_NEAR = 30_000  # cells; a search among more would cost as much as the diagram
_FARTHEST = 64  # steps from the birth; each goes through all the cells
Chain = dict[int, int]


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
    return _tightened(free, k, filling, levels, arithmetic, workers)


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
        return _scale(cycle, levels[k], arithmetic) + valuation(cycle[birth], arithmetic)

    # Clearing the cycle of the lighter cells as well makes it long, and is hardly ever needed.
    best = cycle_on(rows)
    short = cycle_on(rows[row_levels[rows] > max(level_of(best), levels[k][birth])])
    cycle = short if max(short) == birth and level_of(short) == level_of(best) else best
    whole = Decomposition(free, k, workers)

    def is_kept(pieces: Chains) -> Mask:
        has_birth = pieces.latest == birth
        bounds = _bound_before(whole, pieces, filled + 1)
        return np.asarray(has_birth | (~bounds & ~bounds[has_birth]))

    is_usable = cells.highest_face(k + 1, levels[k]) <= _scale(cycle, levels[k], arithmetic)
    return _tidied(whole, cycle, filled + 1, birth, is_usable, is_kept)


def torsion_filling(
    free: FreeReduction, k: int, birth: int, death: int, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Chain:
    """A chain whose boundary bounds over the fractions at `birth`, and integrally not before `death`.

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
    filling = {cell: coefficient for cell, coefficient in chain.items() if cell > birth}
    return _with_tidy_boundary(Decomposition(free, k, workers), filling, birth, levels[k + 1], arithmetic)


def _with_tidy_boundary(
    whole: Decomposition, filling: Chain, birth: int, levels: Int32, arithmetic: Arithmetic
) -> Chain:
    """The boundary loses only what is torsion by the birth, and a weighted boundary before the filling ends."""
    death = max(filling)
    is_light = levels <= _scale(filling, levels, arithmetic)

    def filled_before(cycles: Chains, end: int) -> tuple[Chains, Mask]:
        fillings, multiples = whole.filled(cycles, indices(is_light[:end]))
        return fillings, np.array([bool(m) and not valuation(m, arithmetic) for m in multiples.tolist()])

    def is_kept(pieces: Chains) -> Mask:
        return ~(_bound_before(whole, pieces, birth + 1) & filled_before(pieces, death)[1])

    cycle = _boundary(whole.cells, whole.k + 1, filling, arithmetic.modulus)
    tidy = _tidied(whole, cycle, birth + 1, whole.cells.count(whole.k), is_light, is_kept)
    if len(tidy) == len(cycle):
        return filling
    fillings, (is_filled,) = filled_before(Chains.of_terms(tidy), death + 1)
    return fillings.terms(0) if is_filled else filling


def _boundary(cells: Cells, k: int, chain: Chain, modulus: int) -> Chain:
    """The unweighted boundary of a k-chain."""
    total: Chain = {}
    for faces, coefficient in zip(cells.table(k)[list(chain)].tolist(), chain.values(), strict=True):
        for i, face in enumerate(faces):
            total[face] = total.get(face, 0) + face_sign(i) * coefficient
    return {face: c for face, c in total.items() if (c % modulus if modulus else c)}


def _tightened(
    free: FreeReduction, k: int, filling: Chain, levels: list[Int32], arithmetic: Arithmetic, workers: Workers
) -> Chain:
    """A short cycle that adds as much torsion at the filling's latest cell as the filling's boundary does."""
    cells = free.cells
    birth = max(filling)

    def depth(chain: Chain) -> int:
        """The power of p by which the boundary must be multiplied to be a weighted chain, where `birth` stands once."""
        cycle = _boundary(cells, k + 1, chain, arithmetic.modulus)
        return _scale(cycle, levels[k], arithmetic) + valuation(chain[birth], arithmetic)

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
    whole = Decomposition(free, k, workers)
    is_light = levels[k + 1] <= scale
    return _tidied(whole, cycle, birth, cells.count(k), is_light, lambda pieces: ~_bound_before(whole, pieces, birth))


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


def _tidied(
    whole: Decomposition, cycle: Chain, end: int, limit: int, is_usable: Mask, is_kept: Callable[[Chains], Mask]
) -> Chain:
    """Slid over the usable (k + 1)-cells before `end` on to cells before `limit`, and with only some of its pieces."""
    if not whole.k:
        return cycle
    short = slid(whole, Chains.of_terms(cycle), np.array([end], np.int32), np.array([limit], np.int32), is_usable)
    return with_pieces(whole, short, lambda pieces, _: is_kept(pieces)).terms(0)


def _bound_before(whole: Decomposition, cycles: Chains, end: int) -> Mask:
    _, multiples = whole.filled(cycles, np.arange(end, dtype=np.int32))
    return np.asarray(multiples != 0)


def _scale(chain: Chain, levels: Int32, arithmetic: Arithmetic) -> int:
    """The power of p by which it must be multiplied to be a weighted chain."""
    return max(int(levels[cell]) - valuation(c, arithmetic) for cell, c in chain.items())
