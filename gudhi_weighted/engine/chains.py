"""Many chains at once, as flat arrays: their products, their pieces, and their reduction."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Coefficients, Int32, Int64, Kernel
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, exactly
from .cells import Cells, Mask, SparseFaces, face_sign
from .echelon import NO_FLOORS, Echelon
from .graphs import root_of
from .rows import Rows, WorkingRow, add_row, has_room, in_slices, length, store


def ends_of(sizes: NDArray[Any]) -> Int64:
    """0, and then where each block ends, when blocks of these sizes stand in a row."""
    ends = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=ends[1:])
    return ends


class Chains(NamedTuple):
    """Chain i has the entries starts[i] … starts[i + 1] − 1."""

    starts: Int64
    cells: Int32
    coefficients: Coefficients

    @staticmethod
    def of_entries(owners: NDArray[Any], cells: NDArray[Any], coefficients: Coefficients, total: int) -> "Chains":
        """From entries in any order to `total` chains, each with increasing cells."""
        order = np.argsort(owners.astype(np.int64) << 32 | cells, kind="stable")
        starts = ends_of(np.bincount(owners, minlength=total))
        return Chains(starts, cells.astype(np.int32, copy=False)[order], coefficients[order])

    @staticmethod
    def of_terms(terms: dict[int, int]) -> "Chains":
        coefficients = np.array(list(terms.values()), object)
        return Chains(np.array([0, len(terms)], np.int64), np.array(list(terms), np.int32), coefficients)

    @staticmethod
    def zeros(total: int) -> "Chains":
        return Chains(np.zeros(total + 1, np.int64), np.empty(0, np.int32), np.empty(0, np.int64))

    @staticmethod
    def in_rows(rows: Rows) -> "Chains":
        starts = rows.starts[: rows.filled[0] + 1]
        return Chains(starts, rows.columns[: starts[-1]], rows.coefficients[: starts[-1]])

    @staticmethod
    def join(parts: Sequence["Chains"]) -> "Chains":
        sizes, cells, coefficients = zip(*((part.sizes, part.cells, part.coefficients) for part in parts), strict=True)
        return Chains(ends_of(np.concatenate(sizes)), np.concatenate(cells), np.concatenate(coefficients))

    @property
    def total(self) -> int:
        return len(self.starts) - 1

    @property
    def sizes(self) -> Int64:
        return np.diff(self.starts)

    @property
    def owners(self) -> Int32:
        """The chain of each entry."""
        return np.repeat(np.arange(self.total, dtype=np.int32), self.sizes)

    @property
    def latest(self) -> Int32:
        """The greatest cell of each, or −1."""
        latest = np.full(self.total, -1, np.int32)
        has_cells = self.sizes > 0
        latest[has_cells] = np.maximum.reduceat(self.cells, self.starts[:-1][has_cells])
        return latest

    def terms(self, chain: int) -> dict[int, int]:
        span = slice(self.starts[chain], self.starts[chain + 1])
        return dict(zip(self.cells[span].tolist(), self.coefficients[span].tolist(), strict=True))

    def take(self, chosen: NDArray[Any]) -> "Chains":
        """By their places, or by a mask."""
        return self.spans(self.starts[:-1][chosen], self.starts[1:][chosen])

    def first(self, total: int) -> "Chains":
        size = self.starts[total]
        return Chains(self.starts[: total + 1], self.cells[:size], self.coefficients[:size])

    def spans(self, starts: Int64, stops: Int64) -> "Chains":
        """A chain for each span of entries."""
        ends = ends_of(stops - starts)
        taken = Chains(ends, np.empty(ends[-1], np.int32), np.empty(ends[-1], self.coefficients.dtype))
        _copy_spans(self, starts, taken)
        return taken

    def where(self, is_kept: Mask) -> "Chains":
        """Each with only some of its entries."""
        return Chains(ends_of(is_kept)[self.starts], self.cells[is_kept], self.coefficients[is_kept])

    def replaced(self, places: NDArray[Any], others: "Chains") -> "Chains":
        if not len(places):
            return self
        chosen = np.arange(self.total)
        chosen[places] = self.total + np.arange(len(places))
        return Chains.join([self, others]).take(chosen)

    def transposed(self, width: int) -> "Chains":
        """A chain for each of `width` cells, on the places of these chains in increasing order."""
        starts = ends_of(np.bincount(self.cells, minlength=width))
        transposed = Chains(starts, np.empty_like(self.cells), np.empty_like(self.coefficients))
        _scatter(self, starts.copy(), transposed)
        return transposed

    def mirrored(self, width: int) -> "Chains":
        """With the cells numbered from the last of `width`."""
        return self._replace(cells=np.int32(width - 1) - self.cells)

    def within(self, arithmetic: Arithmetic) -> "Chains":
        """In the integers of an arithmetic."""
        is_wide = self.coefficients.dtype.hasobject
        if is_wide and arithmetic.limit and np.abs(self.coefficients).max(initial=0) > arithmetic.limit:
            raise OverflowError
        return self._replace(coefficients=self.coefficients.astype(arithmetic.dtype, copy=False))

    def rows(self, arithmetic: Arithmetic) -> Rows:
        """With the cells as columns, on the level 0, and with no room for more."""
        return Rows(*self.within(arithmetic), np.zeros(self.total, np.int64), np.array([self.total], np.int64))


@Kernel
def _copy_spans(source: Chains, starts: Int64, target: Chains) -> None:
    for chain in range(len(starts)):
        shift = starts[chain] - target.starts[chain]
        for entry in range(target.starts[chain], target.starts[chain + 1]):
            target.cells[entry] = source.cells[entry + shift]
            target.coefficients[entry] = source.coefficients[entry + shift]


@Kernel
def _scatter(source: Chains, following: Int64, target: Chains) -> None:
    for chain in range(len(source.starts) - 1):
        for entry in range(source.starts[chain], source.starts[chain + 1]):
            place = following[source.cells[entry]]
            following[source.cells[entry]] += 1
            target.cells[place] = chain
            target.coefficients[place] = source.coefficients[entry]


def boundaries(cells: Cells, k: int, modulus: int = 0) -> Chains:
    """Of all k-cells, each with its latest face first."""
    count, width = cells.count(k), cells.count(k - 1)
    if not count or not width:
        return Chains.zeros(count)
    faces = cells.faces[k]
    if isinstance(faces, SparseFaces):
        faces = faces.modulo(modulus)
        return Chains.of_entries(faces.cells, width - 1 - faces.faces, faces.coefficients, count).mirrored(width)
    places = faces.shape[1]
    keys = 2 * faces.astype(np.int64) + [face_sign(i) > 0 for i in range(places)]
    keys.sort(axis=1)
    keys = keys[:, ::-1].ravel()
    chains = Chains(places * np.arange(count + 1), (keys >> 1).astype(np.int32), 2 * (keys & 1) - 1)
    return chains if keys.min() >= 0 else chains.where(keys >= 0)


def over_fractions(modulus: int) -> Arithmetic:
    return Arithmetic(modulus, local=True)


def product(left: Chains, right: Chains, width: int, modulus: int, workers: Workers) -> Chains:
    """The images of the chains `left`, when cell i goes to chain i of `right`. Their cells increase, below `width`."""

    def attempt(arithmetic: Arithmetic) -> Chains:
        chains, images = left.within(arithmetic), right.rows(arithmetic)
        y = WorkingRow.zero(width, arithmetic)

        def step(rows: Rows, budget: int) -> bool:
            return _multiply(chains, images, rows, y, arithmetic, budget)

        return Chains.in_rows(in_slices(step, room_for(left, width, arithmetic), width, arithmetic, workers))

    return exactly(attempt, Arithmetic(modulus))


def room_for(chains: Chains, width: int, arithmetic: Arithmetic) -> Rows:
    """For a kernel that stores one row for each chain, of about its size."""
    return Rows.empty(chains.total + 2, len(chains.cells) + 2 * width, arithmetic)


@Kernel
def _multiply(left: Chains, right: Rows, rows: Rows, y: WorkingRow, arithmetic: Arithmetic, budget: int) -> bool:
    no_owners = rows.columns[:0]
    for chain in range(rows.filled[0], len(left.starts) - 1):
        if budget < 0 or not has_room(rows, len(y.coefficients)):
            return False
        for entry in range(left.starts[chain], left.starts[chain + 1]):
            cell = left.cells[entry] + 0
            add_row(y, right, cell, left.coefficients[entry], arithmetic)
            budget -= 1 + length(right, cell)
        store(y, rows, 0, no_owners, arithmetic)
    return True


def roots_of_pieces(chains: Chains, faces: Chains, limits: Int32) -> Int32:
    """For each entry, the first of its *piece*: what hangs together through the faces from its chain's limit on."""
    roots = np.arange(len(chains.cells), dtype=np.int32)
    seen = np.full(faces.cells.max(initial=0) + 1, -1, np.int32)
    _join_through_faces(chains.starts, chains.cells, faces.starts, faces.cells, limits, seen, roots)
    return roots


@Kernel
def _join_through_faces(
    starts: Int64, cells: Int32, face_starts: Int64, faces: Int32, limits: Int32, seen: Int32, parents: Int32
) -> None:
    """`seen` has the last entry that had each face."""
    for chain in range(len(limits)):
        for entry in range(starts[chain], starts[chain + 1]):
            for face in faces[face_starts[cells[entry]] : face_starts[cells[entry] + 1]]:
                if face >= limits[chain] and seen[face] >= starts[chain]:
                    ours, theirs = root_of(parents, entry), root_of(parents, seen[face] + 0)
                    parents[max(ours, theirs)] = min(ours, theirs)
                seen[face] = entry
    for entry in range(len(parents)):
        parents[entry] = parents[parents[entry]]


def inserted(
    chains: Chains, width: int, modulus: int, workers: Workers, levels: Int64 | None = None, floors: Int64 = NO_FLOORS
) -> tuple[Echelon, Int32]:
    """The echelon over the fractions of chains with increasing cells, and the column that each gained.

    A chain takes the column of one on a lower level. By default none does.
    """

    def attempt(arithmetic: Arithmetic) -> tuple[Echelon, Int32]:
        given = chains.rows(arithmetic)._replace(levels=-np.arange(chains.total) if levels is None else levels)
        rows = given.copy(arithmetic, more_rows=chains.total + 2, more_entries=3 * len(chains.cells) // 2 + 2 * width)
        echelon = Echelon(rows, np.arange(width, dtype=np.int32), np.full(width, -1, np.int32), arithmetic)
        return echelon, echelon.insert(np.arange(chains.total), workers, floors)

    return exactly(attempt, over_fractions(modulus))


def reduced(chains: Chains, width: int, modulus: int, workers: Workers) -> tuple[Chains, Chains]:
    """R = DV: what is left of each chain by the earlier ones, and which combination of the chains that is.

    The chains have increasing cells. A combination has its own chain first, and the others in decreasing order.
    """
    total = chains.total
    full_width = width + total  # each chain gets a column of its own, which records where it is added
    own = np.arange(full_width - 1, width - 1, -1)
    ends = chains.starts[1:]
    starts = chains.starts + np.arange(total + 1)
    marked = Chains(starts, np.insert(chains.cells, ends, own), np.insert(chains.coefficients, ends, 1))
    echelon, gained = inserted(marked, full_width, modulus, workers)

    stored = Chains.in_rows(echelon.rows)
    rows = echelon.owner[gained]
    starts, stops = stored.starts[rows], stored.starts[rows + 1]
    middles = starts + np.add.reduceat(stored.cells < width, stored.starts[:-1], dtype=np.int32)[rows]
    return stored.spans(starts, middles), stored.spans(middles, stops).mirrored(full_width)
