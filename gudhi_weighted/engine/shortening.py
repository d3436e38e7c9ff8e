"""Shorter cycles for the same bars. See "Short cycles" in docs/algorithm.md."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Int32, Kernel, helper
from .arithmetic import Arithmetic, checked, exactly
from .bases import Basis, Decomposition, counts_up_to
from .cells import Mask, indices
from .chains import Chains, ends_of, room_for, roots_of_pieces
from .loops import LoopFinder, girth_bound
from .rows import Rows, WorkingRow, add_row, has_room, in_slices, store

_REACHES = (2, 8)  # how far a loop may stray from the cycle in hand, in the searches after one that was stopped
_STACK_EACH = 8  # for each cell of a cycle. Each slide shortens it, and puts one boundary on the stack


def short_cycles(basis: Basis, bars: Int32) -> tuple[Chains, Mask]:
    """A cycle for each of some bars in increasing order, and which are loops that may not be the shortest."""
    cycles = basis.cycles.take(bars)
    is_in_doubt = np.zeros(len(bars), bool)
    if basis.k == 1 and len(bars):
        cycles, stopped = _shortest_loops(basis, cycles, bars)
        is_in_doubt[stopped] = True
        return cycles, is_in_doubt
    is_enclosing = basis.k > 1 and basis.free.dual(basis.k) is not None  # then the cycle is to line its void
    cores = boundaries_of_cores(basis, basis.fillings.take(bars), basis.limits[bars])
    better = indices((basis.last_bars(cores) == bars) & (is_enclosing | (cores.sizes <= cycles.sizes)))
    cycles = cycles.replaced(better, cores.take(better))
    if basis.k and not is_enclosing:
        cycles = _slid_before_death(basis, cycles, bars)
    return _without_idle_pieces(basis, cycles, bars), is_in_doubt


def _shortest_loops(basis: Basis, cycles: Chains, bars: Int32) -> tuple[Chains, Int32]:
    """With the places of those whose search was stopped."""
    finder = LoopFinder(basis, bars)
    cycles, flawed, stopped = finder.improved(cycles, indices(cycles.sizes > girth_bound(basis)))
    if len(rest := np.union1d(flawed, stopped)):
        tidy = _without_idle_pieces(basis, _slid_before_death(basis, cycles.take(rest), bars[rest]), bars[rest])
        cycles = cycles.replaced(rest, tidy)
    unfinished = stopped
    for reach in _REACHES:
        cycles, _, too_far = finder.improved(cycles, unfinished, reach)
        unfinished = np.setdiff1d(unfinished, too_far)
    return cycles, stopped


def _slid_before_death(basis: Basis, cycles: Chains, bars: Int32) -> Chains:
    before_death = counts_up_to(basis.cells, basis.k + 1, np.nextafter(basis.death_values[bars], -np.inf))
    return slid(basis, cycles, before_death, basis.limits[bars])


def boundaries_of_cores(basis: Decomposition, fillings: Chains, limits: Int32) -> Chains:
    """A filling's *core* hangs on to its first cell through faces that its cycle may not use."""
    roots = roots_of_pieces(fillings, basis.boundaries(basis.k + 1), limits)
    return basis.boundary_of(fillings.where(roots == fillings.starts[fillings.owners]))


def _without_idle_pieces(basis: Basis, cycles: Chains, bars: Int32) -> Chains:
    """If some piece is a cycle of the bar, the least of those; or else the pieces that a later bar has."""

    def is_kept(pieces: Chains, owners: Int32) -> Mask:
        last_bars = basis.last_bars(pieces)
        enough = indices(last_bars == bars[owners])
        enough = enough[np.argsort(pieces.sizes[enough], kind="stable")]
        served, least = np.unique(owners[enough], return_index=True)
        kept = (last_bars > bars[owners]) & ~np.isin(owners, served)
        kept[enough[least]] = True
        return kept

    return with_pieces(basis, cycles, is_kept)


def with_pieces(basis: Decomposition, cycles: Chains, is_kept: Callable[[Chains, Int32], Mask]) -> Chains:
    """Of a cycle in several pieces, only those that pass a test. That gets the pieces, and the cycle of each."""
    if not basis.k:
        return cycles
    roots = roots_of_pieces(cycles, basis.boundaries(basis.k), np.zeros(cycles.total, np.int32))
    owners = cycles.owners
    is_split = np.bincount(owners[roots != cycles.starts[owners]], minlength=cycles.total) > 0
    entries = indices(is_split[owners])
    if not len(entries):
        return cycles
    entries = entries[np.argsort(roots[entries], kind="stable")]
    firsts, sizes = np.unique(roots[entries], return_counts=True)
    pieces = Chains(ends_of(sizes), cycles.cells[entries], cycles.coefficients[entries])
    stays = np.ones(len(roots), bool)
    stays[entries] = np.repeat(is_kept(pieces, owners[firsts]), sizes)
    return cycles.where(stays)


class _Sliding(NamedTuple):
    cycles: Rows
    faces: Rows  # of the (k + 1)-cells, the latest first
    cofaces: Chains  # of the k-cells, the earliest first
    ends: Int32  # by cycle: it may slide over the (k + 1)-cells before this
    limits: Int32  # and on to the k-cells before this
    stack: Int32  # cells of the cycle whose cofaces are yet to be tried


def slid(basis: Decomposition, cycles: Chains, ends: Int32, limits: Int32, is_usable: Mask | None = None) -> Chains:
    """Each cycle plus exact multiples of the boundaries that shorten it: of the usable cells before its end."""
    width = basis.cells.count(basis.k)
    faces = basis.boundaries(basis.k + 1)
    early = faces.first(ends.max(initial=0))
    cofaces = (early if is_usable is None else early.where(is_usable[early.owners])).transposed(width)
    stack = np.empty(_STACK_EACH * cycles.sizes.max(initial=0), np.int32)

    def attempt(arithmetic: Arithmetic) -> Chains:
        sliding = _Sliding(
            cycles.rows(arithmetic), faces.rows(arithmetic), cofaces.within(arithmetic), ends, limits, stack
        )
        y = WorkingRow.zero(width, arithmetic)

        def step(rows: Rows, budget: int) -> bool:
            return _slide_all(sliding, rows, y, arithmetic, budget)

        return Chains.in_rows(in_slices(step, room_for(cycles, width, arithmetic), width, arithmetic, basis.workers))

    return exactly(attempt, Arithmetic(basis.free.modulus))


@Kernel
def _slide_all(sliding: _Sliding, rows: Rows, y: WorkingRow, arithmetic: Arithmetic, budget: int) -> bool:
    cycles, faces, cofaces, _, _, stack = sliding
    for cycle in range(rows.filled[0], len(sliding.ends)):
        if budget < 0 or not has_room(rows, len(y.coefficients)):
            return False
        add_row(y, cycles, cycle, 1, arithmetic)
        depth = _push(stack, 0, cycles, cycle)
        while depth:
            depth -= 1
            cell = stack[depth]
            for entry in range(cofaces.starts[cell], cofaces.starts[cell + 1]):
                coface = cofaces.cells[entry] + 0
                if coface >= sliding.ends[cycle] or not y.coefficients[cell]:
                    break
                budget -= 1
                multiple = checked(-y.coefficients[cell] * cofaces.coefficients[entry], arithmetic)
                is_within_limit = faces.columns[faces.starts[coface]] < sliding.limits[cycle]
                if is_within_limit and _growth(y, faces, coface, multiple, arithmetic) < 0:
                    add_row(y, faces, coface, multiple, arithmetic)
                    depth = _push(stack, depth, faces, coface)
        store(y, rows, 0, stack[:0], arithmetic)
    return True


@helper
def _push(stack: Int32, depth: int, rows: Rows, row: int) -> int:
    for entry in range(rows.starts[row], min(rows.starts[row + 1], rows.starts[row] + len(stack) - depth)):
        stack[depth] = rows.columns[entry]
        depth += 1
    return depth


@helper
def _growth(y: WorkingRow, rows: Rows, row: int, multiple: int, arithmetic: Arithmetic) -> int:
    """How many more entries y would have after `add_row`."""
    growth = 0
    for entry in range(rows.starts[row], rows.starts[row + 1]):
        former = y.coefficients[rows.columns[entry]]
        if not former:
            growth += 1
        elif not checked(former + multiple * rows.coefficients[entry], arithmetic):
            growth -= 1
    return growth
