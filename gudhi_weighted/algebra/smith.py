"""The Smith normal form of a sparse matrix over a Euclidean ring.

The pivot is always a least entry. So pairs with unit coefficients cancel first, and the entries stay small.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from .ring import Element, Ring

Vector = dict[int, Element]


class Pivot(NamedTuple):
    row: int
    column: int
    entry: Element


class _Operation(NamedTuple):
    """Add `factor` times the coordinate `source` to `target`; if they are the same, multiply it by that unit."""

    target: int
    source: int
    factor: Element


class _RowKey(NamedTuple):
    """The order in which rows give a pivot. A short row causes little fill-in."""

    least_size: int
    length: int
    row: int


class _RowQueue:
    """The non-zero rows, in the order of their keys."""

    def __init__(self, size: Callable[[Element], int]) -> None:
        self._size = size
        self._keys: dict[int, _RowKey] = {}
        self._heap: list[_RowKey] = []  # with keys that rows no longer have, too

    def update(self, row: int, entries: Vector) -> None:
        self._keys.pop(row, None)
        if entries:
            key = _RowKey(min(map(self._size, entries.values())), len(entries), row)
            self._keys[row] = key
            heapq.heappush(self._heap, key)

    def pop(self) -> _RowKey | None:
        while self._heap:
            key = heapq.heappop(self._heap)
            if self._keys.get(key.row) == key:
                return key
        return None


def add_multiple(vector: dict, other: dict, factor: Element) -> None:
    for index, entry in other.items():
        total = factor * entry
        if index in vector:
            total = vector[index] + total
        if total:
            vector[index] = total
        else:
            vector.pop(index, None)


def multiply(columns: Sequence[Vector], vector: Vector) -> Vector:
    product: Vector = {}
    for index, factor in vector.items():
        add_multiple(product, columns[index], factor)
    return product


class Smith:
    """U·M·V has only the `pivots`, each dividing the next. U and V are kept as lists of elementary operations."""

    def __init__(self, ring: Ring, columns: Sequence[Vector], pause: Callable[[], None] = lambda: None) -> None:
        self.ring = ring
        self.width = len(columns)
        self._pause = pause
        self._left: list[_Operation] = []
        self._right: list[_Operation] = []
        self._rows: dict[int, Vector] = _transposed(enumerate(columns))
        self._columns = [set(column) for column in columns]  # the rows that have an entry in each
        self.pivots = self._diagonalise(list(self._rows))
        self._chain_pivots()
        self._normalise_pivots()

    @property
    def diagonal(self) -> list[Element]:
        return [pivot.entry for pivot in self.pivots]

    def null_columns(self) -> list[int]:
        return sorted(set(range(self.width)) - {pivot.column for pivot in self.pivots})

    def null_rows(self, height: int) -> list[int]:
        return sorted(set(range(height)) - {pivot.row for pivot in self.pivots})

    def row_basis(self, rows: Iterable[int]) -> list[Vector]:
        """Some columns of U⁻¹: the new basis of the target."""
        return self._apply(reversed(self._left), [{row: self.ring.one} for row in rows], inverse=True)

    def column_basis(self, columns: Iterable[int]) -> list[Vector]:
        """Some columns of V: the new basis of the source."""
        return self._apply(reversed(self._right), [{column: self.ring.one} for column in columns], inverse=False)

    def row_coordinates(self, vectors: Sequence[Vector]) -> list[Vector]:
        """U times each vector."""
        return self._apply(self._left, vectors, inverse=False)

    def kernel(self) -> list[Vector]:
        return self.column_basis(self.null_columns())

    def kernel_coordinates(self, vectors: Sequence[Vector]) -> list[Vector]:
        """Vectors of the kernel, written in the basis `kernel()`."""
        place = {column: index for index, column in enumerate(self.null_columns())}
        changed = self._apply(self._right, vectors, inverse=True)
        return [{place[column]: entry for column, entry in vector.items()} for vector in changed]

    def image(self) -> list[Vector]:
        basis = self.row_basis(pivot.row for pivot in self.pivots)
        return [{i: d * entry for i, entry in vector.items()} for vector, d in zip(basis, self.diagonal, strict=True)]

    def _apply(self, operations: Iterable[_Operation], vectors: Sequence[Vector], inverse: bool) -> list[Vector]:
        """The operations, or the inverse of each, on all the vectors at once."""
        coordinates = _transposed(enumerate(vectors))
        for target, source, factor in operations:
            if not coordinates.get(source):
                continue
            self._pause()
            if target == source:
                unit = self.ring.quotient(self.ring.one, factor) if inverse else factor
                coordinates[target] = {index: unit * entry for index, entry in coordinates[target].items()}
            else:
                add_multiple(coordinates[target], coordinates[source], -factor if inverse else factor)
        changed = _transposed(coordinates.items())
        return [changed[index] for index in range(len(vectors))]

    def _diagonalise(self, rows: list[int]) -> list[Pivot]:
        """Eliminate until each of these rows is zero or has a pivot, which is then taken out of the matrix."""
        queue = _RowQueue(self.ring.size)
        for row in rows:
            queue.update(row, self._rows[row])
        pivots = []
        while key := queue.pop():
            self._pause()
            row = key.row
            column = self._pivot_column(row, key.least_size)
            changed_rows = sorted(self._columns[column])
            if self._isolate(row, column):
                pivots.append(Pivot(row, column, self._rows[row].pop(column)))
                self._columns[column].clear()
            for changed in changed_rows:
                queue.update(changed, self._rows[changed])
        return sorted(pivots, key=lambda pivot: self.ring.size(pivot.entry))

    def _pivot_column(self, row: int, least_size: int) -> int:
        """Of the columns that hold a least entry of the row, the shortest."""
        columns = (column for column, entry in self._rows[row].items() if self.ring.size(entry) == least_size)
        return min(columns, key=lambda column: (len(self._columns[column]), column))

    def _isolate(self, row: int, column: int) -> bool:
        """Reduce the entry's column, then its row. Returns whether no remainder is left."""
        entries = self._rows[row]
        for other in sorted(self._columns[column] - {row}):
            quotient = self.ring.quotient(self._rows[other][column], entries[column])
            self._add_row(other, row, -quotient)
        if len(self._columns[column]) > 1:
            return False
        for other in sorted(entries.keys() - {column}):
            quotient, remainder = self.ring.divmod(entries[other], entries[column])
            self._right.append(_Operation(column, other, -quotient))
            if remainder:
                entries[other] = remainder
            else:
                del entries[other]
                self._columns[other].remove(row)
        return len(entries) == 1

    def _add_row(self, target: int, source: int, factor: Element) -> None:
        self._left.append(_Operation(target, source, factor))
        entries = self._rows[target]
        add_multiple(entries, self._rows[source], factor)
        for column in self._rows[source]:
            if column in entries:
                self._columns[column].add(target)
            else:
                self._columns[column].discard(target)

    def _chain_pivots(self) -> None:
        """Replace pairs of pivots by their gcd and lcm until each divides the next."""
        pivots = self.pivots
        for i in range(len(pivots)):
            for j in range(len(pivots) - 1, i, -1):
                if self.ring.size(pivots[i].entry) == 1:  # a unit divides all the others
                    break
                while not self.ring.divides(pivots[i].entry, pivots[j].entry):
                    pivots[i], pivots[j] = self._mix(pivots[i], pivots[j])

    def _mix(self, first: Pivot, second: Pivot) -> list[Pivot]:
        """Two pivots in place of these. The first does not divide the second, and gives way to a smaller one."""
        for row, column, entry in (first, second):  # back into the matrix
            self._rows[row] = {column: entry}
            self._columns[column] = {row}
        self._add_row(first.row, second.row, self.ring.one)
        self._isolate(first.row, first.column)  # leaves a remainder, which is less than the first
        return self._diagonalise([first.row, second.row])

    def _normalise_pivots(self) -> None:
        for index, (row, column, entry) in enumerate(self.pivots):
            unit = self.ring.normalising_unit(entry)
            if unit != self.ring.one:
                self._left.append(_Operation(row, row, unit))
                self.pivots[index] = Pivot(row, column, entry * unit)


def _transposed(vectors: Iterable[tuple[int, Vector]]) -> dict[int, Vector]:
    transposed: dict[int, Vector] = defaultdict(dict)
    for j, vector in vectors:
        for i, entry in vector.items():
            transposed[i][j] = entry
    return transposed
