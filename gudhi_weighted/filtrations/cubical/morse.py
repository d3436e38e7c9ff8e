"""The boundaries among the critical cubes, which are those left without a partner. See "Images" in docs/algorithm.md.

The *flow* of a cube is the chain of critical cubes that takes its place once all pairs are cancelled.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...engine.arithmetic import Arithmetic, exactly
from ...engine.cells import Faces, SparseFaces, face_sign
from ...engine.rows import Rows, WorkingRow, add_row, has_room, in_slices, length, store
from ...runtime.compiler import Bytes, Int32, Int64, Kernel, Table, Words, helper
from ...runtime.workers import Workers
from ...weights.cell_weights import CellWeights
from .cubes import WeightedGrid, without_cancelling_pairs
from .grid import CubeGrid, Slots
from .matching import ABSENT, CRITICAL, move_of

# A flow is kept as ±(1 + the number of its row). The first row is zero, and each critical cube has the next in turn.
_UNKNOWN, _ZERO, _FIRST = range(3)

_SHORT_PATH = 4  # steps that are taken blindly, which is quicker than to test after each; at an end they stand still

# The places in a search's cursor: how many cubes are done, and how many are on its stack.
_DONE, _DEPTH = range(2)


def critical_slots(grid: CubeGrid, moves: NDArray[np.uint8]) -> list[Slots]:
    return [grid.slots_where(lambda kind: moves[kind] == CRITICAL, k) for k in range(grid.dimension + 1)]


def morse_complex(cubes: WeightedGrid, moves: NDArray[np.uint8], found: list[Slots], workers: Workers) -> CellWeights:
    """On the critical cubes. Paths are followed in the order in which they were `found`, which is that of memory."""
    grid = cubes.grid
    top = grid.dimension
    orders = list(map(cubes.order_of, found))
    slots = [own.take(order) for own, order in zip(found, orders, strict=True)]

    def faces_in(k: int) -> Faces:
        if k == 1:
            return _ends_of_edges(grid, moves, slots[0], found[1]).take(orders[1], axis=0)
        if k == top:
            return _faces_of_top_cubes(grid, moves, found[k - 1], orders[k - 1], slots[k])
        return exactly(partial(_faces_between, grid, moves, slots[k - 1], slots[k], k, workers), Arithmetic())

    slow_first = sorted(range(1, top + 1), key=lambda k: k in (1, top))
    faces = dict(zip(slow_first, workers.map(faces_in, slow_first, grid.slots), strict=True))
    return cubes.cells(slots, [faces[k] for k in sorted(faces)], workers)


def _ends_of_edges(grid: CubeGrid, moves: NDArray[np.uint8], vertices: Slots, edges: Slots) -> Table:
    """A vertex flows along the edge that is its partner."""
    ends = np.empty((len(edges), 2), np.int32)
    for kind, own in grid.runs(edges, 1):
        (axis,) = grid.axes_of(kind)
        ends[own, 1] = edges[own] - kind * grid.size
        ends[own, 0] = ends[own, 1] + grid.strides[axis]
    (flows,) = grid.numbered(vertices, _FIRST, grid.kinds[:1])
    _follow_paths(moves[0], _steps_across_edges(grid), flows, ends.reshape(-1))
    return without_cancelling_pairs(ends)


def _faces_of_top_cubes(
    grid: CubeGrid, moves: NDArray[np.uint8], faces: Slots, order: NDArray[np.intp], tops: Slots
) -> SparseFaces:
    """The same in the dual graph: a top cube flows through the face that is its partner, perhaps out of the image."""
    sides = np.empty((2, len(faces)), np.int32)  # the top cubes in whose boundaries a face has the signs + and −
    for kind, own in grid.runs(faces, grid.dimension - 1):
        (axis,) = grid.axes_of(~kind)
        stride = grid.strides[axis]
        after = faces[own] - kind * grid.size
        before = after - stride  # before the first layer there is an empty slot
        if grid.periodic[axis]:
            before[after // stride % grid.corners[axis] == 0] += grid.shape[axis] * stride
        sides[:, own] = (before, after) if face_sign(axis) > 0 else (after, before)
    (flows,) = grid.numbered(tops, _FIRST, grid.kinds[-1:])
    _follow_paths(moves[-1], -_steps_across_edges(grid), flows, sides.reshape(-1))

    cofaces = sides.take(order, axis=1)
    has_sign = (cofaces >= 0) & (cofaces[0] != cofaces[1])
    ranks = np.broadcast_to(np.arange(len(faces), dtype=np.int32), cofaces.shape)
    signs = np.repeat(np.array([1, -1], np.int64), np.count_nonzero(has_sign, axis=1))
    return SparseFaces(cofaces[has_sign], ranks[has_sign], signs)


def _steps_across_edges(grid: CubeGrid) -> Int64:
    """By move: from a vertex to the other end of its partner."""
    steps = np.zeros(move_of(grid.dimension, 0), np.int64)
    for axis, stride in enumerate(grid.strides):
        steps[move_of(axis, 0)] = stride
        steps[move_of(axis, 1)] = -stride
    return steps


@Kernel
def _follow_paths(moves: Bytes, steps: Int64, flows: Int32, corners: Int32) -> None:
    """Replace each of the corners by the rank of the critical cube to which it flows, or by −1."""
    for i in range(len(corners)):
        corner = corners[i] + 0
        for _ in range(_SHORT_PATH):
            corner += steps[moves[corner]]
        end = corner
        while moves[end] > ABSENT and flows[end] == _UNKNOWN:
            end += steps[moves[end]]
        flow = max(flows[end], _ZERO)
        while corner != end:
            flows[corner] = flow
            corner += steps[moves[corner]]
        corners[i] = flow - _FIRST


class _FlowSearch(NamedTuple):
    """A depth-first search for the flows of the boundaries of some k-cubes."""

    cubes: Int64  # their slots, where `flows` gains the flows of their boundaries
    moves: Bytes
    flows: Int32
    size: int  # the number of corners
    face_steps: Words  # by kind
    partner_steps: Words  # by kind and move: from a (k − 1)-cube to its partner if that is a k-cube, or else 0
    stack: Int32  # k-cubes, each the partner of a face of the one before
    cursor: Int64


def _faces_between(
    grid: CubeGrid,
    moves: NDArray[np.uint8],
    faces: Slots,
    slots: Slots,
    k: int,
    workers: Workers,
    arithmetic: Arithmetic,
) -> SparseFaces:
    """In the dimensions between the two graphs, paths fork and meet. So each cube's flow is found once, and kept."""
    search = _FlowSearch(
        cubes=slots.astype(np.int64),
        moves=moves.ravel(),
        flows=grid.numbered(faces, _FIRST).ravel(),
        size=grid.size,
        face_steps=grid.face_steps(k),
        partner_steps=_partner_steps(grid, k - 1),
        stack=np.empty(grid.size * len(grid.kinds_of(k)), np.int32),
        cursor=np.zeros(2, np.int64),
    )
    y = WorkingRow.zero(len(faces), arithmetic)

    def step(rows: Rows, budget: int) -> bool:
        return _find_flows(search, rows, y, arithmetic, budget)

    rows = in_slices(step, _unit_rows(len(faces), arithmetic), len(faces), arithmetic, workers)
    flows = search.flows[slots]
    starts = rows.starts[np.abs(flows) - 1]
    lengths = rows.starts[np.abs(flows)] - starts
    cells = np.repeat(np.arange(len(slots), dtype=np.int32), lengths)
    entries = np.arange(len(cells)) + (starts + lengths - np.cumsum(lengths))[cells]
    return SparseFaces(cells, rows.columns[entries], rows.coefficients[entries] * np.sign(flows)[cells])


def _partner_steps(grid: CubeGrid, k: int) -> Words:
    steps = np.zeros((len(grid.kinds), move_of(grid.dimension, 0)), np.int64)
    for kind in grid.kinds_of(k):
        for axis in grid.axes_of(~kind):
            steps[kind, move_of(axis, 0)] = grid.size << axis
            steps[kind, move_of(axis, 1)] = (grid.size << axis) - grid.strides[axis]
    return steps


def _unit_rows(count: int, arithmetic: Arithmetic) -> Rows:
    """The row zero, and then one for each column."""
    rows = Rows.empty(count + 1, count, arithmetic)
    rows.starts[1:] = np.arange(count + 1)
    rows.columns[:] = np.arange(count)
    rows.coefficients[:] = 1
    rows.filled[0] = count + 1
    return rows


@Kernel
def _find_flows(search: _FlowSearch, rows: Rows, y: WorkingRow, arithmetic: Arithmetic, budget: int) -> bool:
    """Go on while the budget and the room last. Returns whether it is finished.

    A turn of the loop either puts the partner of a face on the stack, or has the flows of all faces and adds them up.
    """
    done = search.cursor[_DONE]
    depth = search.cursor[_DEPTH]
    while done < len(search.cubes):
        if budget < 0 or not has_room(rows, len(y.coefficients)):
            search.cursor[_DONE] = done
            search.cursor[_DEPTH] = depth
            return False
        cube = search.stack[depth - 1] + 0 if depth else search.cubes[done]
        kind = cube // search.size
        own = -1  # the place of the face that is the cube's partner
        waits_for = -1
        for place in range(search.face_steps.shape[1]):
            face = cube + search.face_steps[kind, place]
            if search.flows[face] == _UNKNOWN:
                step = search.partner_steps[face // search.size, search.moves[face]]
                if not step:  # its partner is a face of its own
                    search.flows[face] = _ZERO
                elif face + step == cube:
                    own = place
                else:
                    waits_for = face + step
        if waits_for >= 0:
            search.stack[depth] = waits_for
            depth += 1
            continue
        flow = _flow_of_faces(search, cube, kind, rows, y, arithmetic)
        budget -= search.face_steps.shape[1] + length(rows, abs(flow) - 1)
        if depth:  # the whole boundary flows to zero
            search.flows[cube + search.face_steps[kind, own]] = -face_sign(own) * flow
            depth -= 1
        else:
            search.flows[cube] = flow
            done += 1
    return True


@helper
def _flow_of_faces(search: _FlowSearch, cube: int, kind: int, rows: Rows, y: WorkingRow, arithmetic: Arithmetic) -> int:
    """The sum over the faces whose flows are known. Nearly always it is one of those, and needs no new row."""
    total = _ZERO
    in_y = False
    for place in range(search.face_steps.shape[1]):
        flow = face_sign(place) * search.flows[cube + search.face_steps[kind, place]]
        if abs(flow) <= _ZERO:
            continue
        if total == _ZERO:
            total = flow
        elif total == -flow:
            total = _ZERO
        else:
            add_row(y, rows, abs(flow) - 1, 1 if flow > 0 else -1, arithmetic)
            in_y = True
    if not in_y:
        return total
    add_row(y, rows, abs(total) - 1, 1 if total > 0 else -1, arithmetic)
    no_owners = rows.columns[:0]
    row = store(y, rows, 0, no_owners, arithmetic)
    return row + 1 if length(rows, row) else _ZERO
