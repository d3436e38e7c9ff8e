"""The shortest loop of each bar in dimension 1. See "Shortest loops" in docs/algorithm.md."""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.compiler import Int32, Int64, Kernel, Table, Words, helper
from .arithmetic import LIMIT, Arithmetic, checked
from .bases import Basis
from .cells import positions
from .chains import Chains, room_for, roots_of_pieces
from .rows import Rows, WorkingRow, has_room, in_slices, set_entry, store

_PRIME = 2**30 - 35  # of the codes in characteristic 0
_CODE_BITS = 62
# A search may take steps from three funds.
_SHARED_STEPS, _LEAST_SHARE = 30_000_000, 5_000  # which the bars share evenly
_STEPS_OF_LONGEST = 10_000_000  # of which the n-th longest bar gets the n-th part
_STEPS_EACH, _MOST_STEPS = 30, 100_000  # for the square of the size of the cycle in hand
_MOST_STATES = 2_000_000
_ANYWHERE = 2**31 - 1  # as a reach: how far a loop may stray from the cycle in hand
_BANNED = -1  # as a step's own code

# A *step* is an edge as it leaves one of its ends. It has the vertex that it leads to, its codes under the later bars'
# cocycles and under the bar's own, and its edge, which is ~edge if it goes backwards.
_VERTEX, _LATER, _OWN, _EDGE = range(4)
# A *state* is a path from the root edge, with the same four for its end, and these. `_NEXT` is the one before it in its
# bucket.
_PARENT, _DEPTH, _STRAYED, _NEXT = range(4, 8)
# The places in a search's cursor.
_BAR, _STEPS_LEFT, _BEST, _STATES, _MASK = range(5)


class _Codes(NamedTuple):
    """Vectors over a prime field, packed into one integer. Each digit has a spare bit on top."""

    prime: int
    bits: int  # of a digit
    ones: int

    @staticmethod
    def over(prime: int) -> "_Codes":
        bits = (prime - 1).bit_length() + 1
        digits = max(_CODE_BITS // bits, 1)
        return _Codes(prime, bits, sum(1 << bits * digit for digit in range(digits)))

    def of(self, cocycles: Chains) -> Chains:
        """Each cocycle times a random vector that is not zero."""
        dtype = np.int64 if self.prime <= LIMIT else object
        residues = (cocycles.coefficients.astype(np.result_type(dtype, cocycles.coefficients)) % self.prime).astype(
            dtype
        )
        random = np.random.default_rng(0)
        owners = cocycles.owners
        codes = np.zeros(len(residues), dtype)
        for digit in range(self.ones.bit_count()):
            factors = random.integers(digit == 0, min(self.prime, LIMIT), cocycles.total).astype(dtype)
            codes |= residues * factors[owners] % self.prime << self.bits * digit
        return cocycles._replace(coefficients=codes)


@helper
def _added(first: int, second: int, codes: _Codes) -> int:
    """Digit by digit. Those of the second may be as large as the prime."""
    total = first + second
    spare = codes.bits - 1
    is_too_large = (total + ((1 << spare) - codes.prime) * codes.ones) >> spare & codes.ones
    return total - is_too_large * codes.prime


class _Steps(NamedTuple):
    """The graph of the vertices and edges."""

    starts: Int64  # by vertex: where its steps begin, of which the earliest edge's comes first
    table: Words
    of_edge: Table  # its step forwards, and that backwards

    @staticmethod
    def of(basis: Basis, limit: int, dtype: Any) -> "_Steps":
        starts, edges, signs = basis.boundaries(1).first(limit).transposed(basis.cells.count(0))
        is_backwards = (signs > 0).astype(np.int32)
        table = np.zeros((len(edges), 4), dtype)
        table[:, _VERTEX] = basis.cells.table(1)[edges, is_backwards]
        table[:, _EDGE] = edges ^ -is_backwards
        of_edge = np.empty((limit, 2), np.int32)
        of_edge[edges, is_backwards] = np.arange(len(edges))
        return _Steps(starts, table, of_edge)


class _LoopSearch(NamedTuple):
    cycles: Chains  # in hand, one for each bar that is searched
    bars: Int32
    limits: Int32
    bounds: Int64  # a loop must be shorter
    budgets: Int64  # the steps that each search may take. Afterwards, those that were left
    reach: int
    cocycles: Chains  # of all bars, in codes
    codes: _Codes
    steps: _Steps
    states: Words
    buckets: Int32  # the last state with each hash, or −1
    on_cycle: Int32  # by vertex: the last bar whose cycle in hand has it
    loop: Int32  # the edges of the best so far
    cursor: Int64


class LoopFinder:
    """For some bars in increasing order, of which there is at least one."""

    def __init__(self, basis: Basis, bars: Int32) -> None:
        self._basis = basis
        self._bars = bars
        limit = basis.limits[bars].max()
        self._codes = _Codes.over(basis.free.modulus or _PRIME)
        self._cocycles = self._codes.of(basis.cocycles.where(basis.cocycles.cells < limit))
        self._steps = _Steps.of(basis, limit, self._cocycles.coefficients.dtype)
        with np.errstate(invalid="ignore", over="ignore"):
            longest_first = np.argsort(basis.birth_values[bars] - basis.death_values[bars], kind="stable")
        self._shares = _STEPS_OF_LONGEST // (positions(longest_first, len(bars)) + 1)
        self._shares += max(_SHARED_STEPS // len(bars), _LEAST_SHARE)

    def improved(self, cycles: Chains, chosen: Int32, reach: int = _ANYWHERE) -> tuple[Chains, Int32, Int32]:
        """The bars' cycles, with a better loop for those at the chosen places where there is one.

        Also returns the places that are still without a plain loop, and those whose search was stopped.
        """
        if not len(chosen):
            return cycles, chosen, chosen
        basis, bars, given = self._basis, self._bars[chosen], cycles.take(chosen)
        budgets = self._shares[chosen] + np.minimum(_STEPS_EACH * given.sizes**2, _MOST_STEPS)
        states = np.empty((min(budgets.max(), _MOST_STATES) + 2, 8), self._steps.table.dtype)
        bounds = _bounds(basis, given)
        self._steps.table[:, _LATER] = 0
        search = _LoopSearch(
            cycles=given._replace(coefficients=bounds),  # which are not read, and may be too large for compiled code
            bars=bars,
            limits=basis.limits[bars],
            bounds=bounds,
            budgets=budgets,
            reach=reach,
            cocycles=self._cocycles,
            codes=self._codes,
            steps=self._steps,
            states=states,
            buckets=np.full(1 << len(states).bit_length(), -1, np.int32),
            on_cycle=np.full(basis.cells.count(0), -1, np.int32),
            loop=np.empty(bounds.max(), np.int32),
            cursor=np.array([self._cocycles.total, 0, 0, 0, 0], np.int64),
        )
        loops = _found_by(search, basis)
        is_right = basis.last_bars(loops) == bars  # codes may agree by chance, so this is exact
        is_stopped = (budgets < 0) | (~is_right & (loops.sizes > 0))
        is_flawed = ~is_right & (bounds > given.sizes)
        return cycles.replaced(chosen[is_right], loops.take(is_right)), chosen[is_flawed], chosen[is_stopped]


def girth_bound(basis: Basis) -> int:
    """No loop has fewer edges."""
    ends = np.sort(basis.cells.table(1), axis=1).astype(np.int64)
    return 3 if np.diff(np.sort(ends[:, 0] << 32 | ends[:, 1])).all() else 1


def _bounds(basis: Basis, cycles: Chains) -> Int64:
    """One loop with the coefficients ±1 is better than any other cycle of more than half its size."""
    roots = roots_of_pieces(cycles, basis.boundaries(1), np.zeros(cycles.total, np.int32))
    is_sign = (np.abs(cycles.coefficients) == 1) | (cycles.coefficients == basis.free.modulus - 1)
    is_loop = np.logical_and.reduceat((roots == cycles.starts[cycles.owners]) & is_sign, cycles.starts[:-1])
    return np.where(is_loop, 1, 2) * cycles.sizes


def _found_by(search: _LoopSearch, basis: Basis) -> Chains:
    """A better loop for each bar, or zero."""
    width = len(search.steps.of_edge)
    modulus = basis.free.modulus
    arithmetic = Arithmetic(modulus, limit=LIMIT * (modulus <= LIMIT))  # no loop takes an edge that often
    y = WorkingRow.zero(width, arithmetic)

    def step(rows: Rows, budget: int) -> bool:
        return _search_all(search, rows, y, arithmetic, budget)

    rows = in_slices(step, room_for(search.cycles, width, arithmetic), width, arithmetic, basis.workers)
    return Chains.in_rows(rows).take(np.arange(len(search.bars))[::-1])


@Kernel
def _search_all(search: _LoopSearch, rows: Rows, y: WorkingRow, arithmetic: Arithmetic, budget: int) -> bool:
    """Store a row for each bar, from the last to the first. A bar that is done adds its cocycle to the later ones."""
    cocycles, cycles, steps, cursor = search.cocycles, search.cycles, search.steps, search.cursor
    for place in range(len(search.bars) - 1 - rows.filled[0], -1, -1):
        if budget < 0 or not has_room(rows, len(y.coefficients)):
            return False
        bar = search.bars[place] + 0
        first, stop = cocycles.starts[bar], cocycles.starts[bar + 1]
        _add_cocycles(search, stop, cocycles.starts[cursor[_BAR]], _LATER)
        cursor[_BAR] = bar + 1
        _add_cocycles(search, first, stop, _OWN)
        if search.reach != _ANYWHERE:
            for edge in cycles.cells[cycles.starts[place] : cycles.starts[place + 1]]:
                for side in range(2):
                    search.on_cycle[steps.table[steps.of_edge[edge, side], _VERTEX]] = bar

        cursor[_BEST] = search.bounds[place]
        cursor[_STEPS_LEFT] = search.budgets[place]
        cursor[_MASK] = len(search.buckets) - 1
        while cursor[_MASK] > search.budgets[place]:  # few buckets stay in the processor's cache
            cursor[_MASK] >>= 1
        for root in cocycles.cells[first:stop]:
            if root < search.limits[place] and cursor[_STEPS_LEFT] >= 0:
                _search_from(search, root + 0, bar, search.limits[place] + 0)
                for state in range(cursor[_STATES]):
                    search.buckets[_bucket(search, search.states[state, _VERTEX], search.states[state, _LATER])] = -1
                _set_own_code(steps, root + 0, _BANNED)  # every loop through it has been tried
        for edge in cocycles.cells[first:stop]:
            _set_own_code(steps, edge + 0, 0)
        budget -= search.budgets[place] - cursor[_STEPS_LEFT] + stop - first
        search.budgets[place] = cursor[_STEPS_LEFT]

        if cursor[_BEST] < search.bounds[place]:
            for directed in search.loop[: cursor[_BEST]]:
                column = max(directed, ~directed) + 0
                set_entry(y, column, checked(y.coefficients[column] + (1 if directed >= 0 else -1), arithmetic))
        store(y, rows, 0, search.loop[:0], arithmetic)
    return True


@helper
def _add_cocycles(search: _LoopSearch, first: int, stop: int, which: int) -> None:
    """Add some entries of the cocycles to one of the two codes of their steps."""
    table = search.steps.table
    for entry in range(first, stop):
        edge = search.cocycles.cells[entry]
        forwards, backwards = search.steps.of_edge[edge, 0], search.steps.of_edge[edge, 1]
        code = search.cocycles.coefficients[entry]
        table[forwards, which] = _added(table[forwards, which], code, search.codes)
        table[backwards, which] = _added(
            table[backwards, which], search.codes.prime * search.codes.ones - code, search.codes
        )


@helper
def _set_own_code(steps: _Steps, edge: int, code: int) -> None:
    steps.table[steps.of_edge[edge, 0], _OWN] = code
    steps.table[steps.of_edge[edge, 1], _OWN] = code


@helper
def _search_from(search: _LoopSearch, root: int, bar: int, limit: int) -> None:
    """Breadth first from both ends of an edge. Two paths to a vertex close a loop if just their own codes differ."""
    states, starts, table, cursor = search.states, search.steps.starts, search.steps.table, search.cursor
    forwards, backwards = search.steps.of_edge[root, 0], search.steps.of_edge[root, 1]
    cursor[_STATES] = 0
    _reach(search, table[backwards, _VERTEX], 0, 0, root, -1, 0)
    _reach(search, table[forwards, _VERTEX], table[forwards, _LATER], table[forwards, _OWN], root, -1, 0)
    state = 0
    while state < cursor[_STATES] and 2 * states[state, _DEPTH] + 2 < cursor[_BEST]:
        vertex = states[state, _VERTEX]
        depth = states[state, _DEPTH]
        for step in range(starts[vertex], starts[vertex + 1]):
            edge = table[step, _EDGE]
            if max(edge, ~edge) >= limit:
                break
            cursor[_STEPS_LEFT] -= 1
            if cursor[_STEPS_LEFT] < 0 or cursor[_STATES] == len(states):
                cursor[_STEPS_LEFT] = -1
                return
            if table[step, _OWN] == _BANNED:
                continue
            neighbour = table[step, _VERTEX]
            later = _added(states[state, _LATER], table[step, _LATER], search.codes)
            own = _added(states[state, _OWN], table[step, _OWN], search.codes)
            other = search.buckets[_bucket(search, neighbour, later)] + 0
            while other >= 0 and (states[other, _VERTEX] != neighbour or states[other, _LATER] != later):
                other = states[other, _NEXT]
            if other >= 0:
                if states[other, _OWN] != own and depth + states[other, _DEPTH] + 2 < cursor[_BEST]:
                    _close(search, state, edge, other)
                continue
            is_off_cycle = search.reach != _ANYWHERE and search.on_cycle[neighbour] != bar
            strayed = states[state, _STRAYED] + 1 if is_off_cycle else 0
            if 2 * depth + 3 < cursor[_BEST] and strayed <= search.reach:
                _reach(search, neighbour, later, own, edge, state, strayed)
        state += 1


@helper
def _reach(search: _LoopSearch, vertex: int, later: int, own: int, edge: int, parent: int, strayed: int) -> None:
    states = search.states
    state = search.cursor[_STATES]
    search.cursor[_STATES] += 1
    states[state, _VERTEX] = vertex
    states[state, _LATER] = later
    states[state, _OWN] = own
    states[state, _EDGE] = edge
    states[state, _PARENT] = parent
    states[state, _DEPTH] = states[parent, _DEPTH] + 1 if parent >= 0 else 0
    states[state, _STRAYED] = strayed
    bucket = _bucket(search, vertex, later)
    states[state, _NEXT] = search.buckets[bucket]
    search.buckets[bucket] = state


@helper
def _bucket(search: _LoopSearch, vertex: int, later: int) -> int:
    return (vertex + later + (later >> 31)) & search.cursor[_MASK]


@helper
def _close(search: _LoopSearch, state: int, edge: int, other: int) -> None:
    """Keep the loop that goes out to a state, along an edge, and back from the other. State 0 has the empty path."""
    search.loop[0] = edge
    size = 1
    for side in range(2):
        end = other if side else state
        while end > 0:
            search.loop[size] = search.states[end, _EDGE] ^ -side
            size += 1
            end = search.states[end, _PARENT]
    search.cursor[_BEST] = size
