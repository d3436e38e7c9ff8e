"""An order among cells of equal value in which the reduction fills in little. See "Ties" in docs/algorithm.md."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Int32, Int64
from ..runtime.workers import Workers
from .arithmetic import LIMIT, Arithmetic, PrimeMattered
from .cells import Cells, Mask, positions
from .chains import Chains, boundaries, ends_of, product
from .free import FreeReduction, Pairs
from .graphs import Graph, dual_graph, elder_pairs
from .rows import steps_between_pauses

_Cells = TypeVar("_Cells", bound=Cells)
_Result = TypeVar("_Result")

_LONG_TIE = 500  # cells of one dimension. Fewer cannot fill in much
_TRIAL = 30  # steps for each cell, after which an order is given up. To find a better one takes several times as long
_ROUNDS = 100  # times the entries of the matrix, for all rounds of pivots together
_LAST = 2**62


class _TooSlow(Exception):
    """The order at hand is a bad one."""


class _Impatient(Workers):
    """It ends the work on some cells that outlasts a trial."""

    def __init__(self, workers: Workers, cells: Cells) -> None:
        super().__init__()
        self._workers = workers
        self._pauses_left = 2 + _TRIAL * cells.size // steps_between_pauses(Arithmetic(limit=LIMIT))

    def slows_down(self, cause: str, steps: int) -> None:
        raise _TooSlow

    def pause(self) -> None:
        self._workers.pause()
        self._pauses_left -= 1
        if self._pauses_left < 0:
            raise _TooSlow


def has_long_ties(cells: Cells, k: int) -> bool:
    """Whether many k-cells have one value, in a matrix that takes a reduction."""
    if not 0 < k < cells.dimension:
        return False
    values = cells.values[k]
    return bool((values[_LONG_TIE:] == values[:-_LONG_TIE]).any()) and dual_graph(cells, k) is None


def untied(cells: _Cells, workers: Workers) -> tuple[_Cells, list[Int32] | None]:
    """In an order that suits the free reduction, and the place that each cell had, unless nothing has moved."""
    tied = [k for k in range(cells.dimension) if has_long_ties(cells, k)]
    with suppress(_TooSlow):
        if tied:
            FreeReduction(cells).pairs(tied[-1], _Impatient(workers, cells))  # which does the lower ones first
        return cells, None
    orders = _orders(cells, [np.zeros(len(values), np.int32) for values in cells.values], workers)
    return cells.reordered(orders), orders


def in_any_order(
    work: Callable[[FreeReduction, list[Int32], Workers], _Result],
    free: FreeReduction,
    k: int,
    levels: list[Int32],
    workers: Workers,
) -> tuple[_Result, Int32 | None]:
    """Work on the dimensions k and k + 1 at one prime. If it is slow, it is done with the lower levels first in a tie.

    Then it also returns the place that each (k + 1)-cell had.
    """
    if not has_long_ties(free.cells, k):
        return work(free, levels, workers), None
    with suppress(_TooSlow, PrimeMattered):  # which is mostly the order's doing
        return work(free, levels, _Impatient(workers, free.cells)), None
    cells = Cells(free.cells.values[: k + 2], free.cells.faces[: k + 2])
    orders = _orders(cells, levels, workers)
    reordered = FreeReduction(cells.reordered(orders), free.modulus)
    return work(reordered, list(map(np.take, levels, orders)), workers), orders[-1]


def pair_in_any_order(free: FreeReduction, k: int, rows: Int32, columns: Int32, first: Mask, workers: Workers) -> Pairs:
    """As `free.pair`, but for the order within ties. The k-cells that come `first` among the rows are one tie."""
    cells = free.cells
    if not has_long_ties(cells, k):
        return free.pair(k, rows, columns, workers)
    with suppress(_TooSlow):
        pairs = free.pair(k, rows, columns, _Impatient(workers, cells))
        # Leads other than ±1 are mostly the order's doing, and make a prime that divides one take a slower way.
        if not pairs.echelon or not pairs.echelon.first_leads:
            return pairs
    row_grades = np.where(first, _LAST - 1, _grades(cells.values[k], 0))
    grades = _grades(cells.values[k + 1], 0)
    matrix = boundaries(cells, k + 1).take(columns)
    matrix = matrix.where(positions(rows, cells.count(k)).take(matrix.cells) >= 0)
    births, places = _pivots(matrix, row_grades, grades[columns], workers)
    return free.pair(k, _led_by(births, rows, -row_grades), _led_by(columns[places], columns, grades), workers)


def _led_by(leaders: Int32, cells: Int32, grades: Int64) -> Int32:
    """Some cells by grade. Within a grade the leaders among them come first, and otherwise their order stays."""
    order = np.concatenate([leaders, cells[positions(leaders, len(grades)).take(cells) < 0]])
    return order[np.argsort(grades[order], kind="stable")]


def _orders(cells: Cells, levels: list[Int32], workers: Workers) -> list[Int32]:
    """Within a grade: the deaths in the order of their pivots, the other cells, and the births in the reverse order."""
    grades = list(map(_grades, cells.values, levels))
    orders = [np.arange(len(values), dtype=np.int32) for values in cells.values]
    edges = _led_by(orders[1][:0], orders[1], grades[1])
    deaths, _ = elder_pairs(Graph(cells.table(1), cells.count(0)), edges, orders[0][::-1].copy())
    for k in range(1, cells.dimension + 1):
        births = following = deaths[:0]
        if k < cells.dimension and dual_graph(cells, k) is None:
            matrix = boundaries(cells, k + 1)
            matrix = matrix.where(positions(deaths, cells.count(k)).take(matrix.cells) < 0)
            births, following = _pivots(matrix, grades[k], grades[k + 1], workers)
        backwards = _led_by(births, orders[k][::-1], -grades[k])
        orders[k] = _led_by(deaths, backwards[::-1], grades[k])
        deaths = following
    return orders


def _grades(values: Floats, levels: Int32 | int) -> Int64:
    """Integers in the order of each cell's value, and then of its level."""
    ranks = np.cumsum(np.append(False, values[1:] != values[:-1]))[: len(values)]
    return np.asarray(ranks << 32 | levels)


def _pivots(matrix: Chains, face_grades: Int64, grades: Int64, workers: Workers) -> tuple[Int32, Int32]:
    """The faces and the cells of the pivots of an elimination, in their order. It may stop anywhere."""
    faces = np.arange(len(face_grades), dtype=np.int32)
    cells = np.arange(len(grades), dtype=np.int32)
    found = [(faces[:0], cells[:0])]
    random = np.random.default_rng(0)
    work = _ROUNDS * len(matrix.cells)
    while (work := work - len(matrix.cells) - 1) > 0 and not matrix.coefficients.dtype.hasobject:
        cells = cells[matrix.sizes > 0]
        is_used = np.bincount(matrix.cells, minlength=len(faces)) > 0
        faces = faces[is_used]
        renumbered = (np.cumsum(is_used, dtype=np.int32) - 1).take(matrix.cells)
        matrix = Chains(ends_of(matrix.sizes[matrix.sizes > 0]), renumbered, matrix.coefficients)
        chosen = _independent_pivots(matrix, face_grades[faces], grades[cells], random) if len(cells) else cells
        if not len(chosen):
            break
        owners = matrix.starts.searchsorted(chosen, "right") - 1
        found.append((faces[matrix.cells[chosen]], cells[owners]))
        matrix = _eliminated(matrix, chosen, owners, len(faces), workers)
        workers.pause()
    births, deaths = map(np.concatenate, zip(*found, strict=True))
    return births, deaths


def _independent_pivots(matrix: Chains, face_grades: Int64, grades: Int64, random: np.random.Generator) -> NDArray[Any]:
    """Entries ±1 of which none has another's face. Each is a pair in some order of the ties."""
    owners, faces, sizes, width = matrix.owners, matrix.cells, matrix.sizes, len(face_grades)
    of_face, of_cell = face_grades.take(faces), grades.take(owners)
    is_pair: Mask = np.abs(matrix.coefficients) == 1
    is_pair &= of_face == np.maximum.reduceat(of_face, matrix.starts[:-1]).take(owners)
    is_pair &= of_cell == _least(of_cell, faces, width).take(faces)

    # Of a boundary's faces, the one with fewest cofaces changes fewest others.
    keys = np.bincount(faces).take(faces) << 32 | np.arange(len(faces))
    best = np.minimum.reduceat(np.where(is_pair, keys, _LAST), matrix.starts[:-1])
    able = np.flatnonzero(best < _LAST)
    entries = best[able] & 0xFFFFFFFF

    # Where two meet, the shorter wins.
    ranks = sizes[able] << 32 | random.permutation(len(able))
    rivals = matrix.take(able)
    with_face = _least(ranks.take(rivals.owners), rivals.cells, width)
    at_face = _least(ranks, faces[entries], width)
    at_own_faces = np.minimum.reduceat(at_face[rivals.cells], rivals.starts[:-1])
    return entries[(with_face[faces[entries]] == ranks) & (at_own_faces == ranks)]


def _least(numbers: Int64, groups: Int32, count: int) -> Int64:
    least = np.full(count, _LAST)
    np.minimum.at(least, groups, numbers)
    return least


def _eliminated(matrix: Chains, pivots: NDArray[Any], owners: NDArray[Any], width: int, workers: Workers) -> Chains:
    """The face of each pivot goes to the rest of its boundary, so that this becomes zero. The other faces stay."""
    faces = matrix.cells[pivots]
    rests = matrix.take(owners)
    signs = -matrix.coefficients[pivots].take(rests.owners)
    rests = rests._replace(coefficients=signs * rests.coefficients).where(rests.cells != faces.take(rests.owners))
    same = Chains(np.arange(width + 1), np.arange(width, dtype=np.int32), np.ones(width, np.int64))
    is_pivot = np.zeros(width, bool)
    is_pivot[faces] = True
    changed = np.flatnonzero(np.logical_or.reduceat(is_pivot.take(matrix.cells), matrix.starts[:-1]))
    return matrix.replaced(changed, product(matrix.take(changed), same.replaced(faces, rests), width, 0, workers))
