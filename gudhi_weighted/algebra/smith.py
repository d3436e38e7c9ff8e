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


def add_multiple(vector: dict, other: dict, factor: Element) -> None:
    for index, entry in other.items():
        if total := vector[index] + factor * entry if index in vector else factor * entry:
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
        self.ring, self.width, self._pause = ring, len(columns), pause
        self._left: list[_Operation] = []
        self._right: list[_Operation] = []
        self._rows: dict[int, Vector] = _transposed(enumerate(columns))
        self._columns = [set(column) for column in columns]
        self.pivots = self._diagonalise(list(self._rows))
        self._chain_pivots()
        for index, (row, column, entry) in enumerate(self.pivots):
            if (unit := ring.normalising_unit(entry)) != ring.one:
                self._left.append(_Operation(row, row, unit))
                self.pivots[index] = Pivot(row, column, entry * unit)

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
        size = self.ring.size
        keys: dict[int, tuple[int, int, int]] = {}
        heap: list[tuple[int, int, int]] = []
        pivots = []
        while rows or heap:
            for row in rows:
                keys.pop(row, None)
                if entries := self._rows[row]:
                    keys[row] = min(map(size, entries.values())), len(entries), row
                    heapq.heappush(heap, keys[row])
            rows = []
            if not heap or keys.get((key := heapq.heappop(heap))[2]) != key:
                continue
            self._pause()
            least, _, row = key
            entries = self._rows[row]
            column = min((j for j in entries if size(entries[j]) == least), key=lambda j: (len(self._columns[j]), j))
            rows = sorted(self._columns[column])
            if self._isolate(row, column):
                pivots.append(Pivot(row, column, entries.pop(column)))
                self._columns[column].clear()
        return sorted(pivots, key=lambda pivot: size(pivot.entry))

    def _isolate(self, row: int, column: int) -> bool:
        """Reduce the entry's column, then its row. Returns whether no remainder is left."""
        entries = self._rows[row]
        for other in sorted(self._columns[column] - {row}):
            self._add_row(other, row, -self.ring.quotient(self._rows[other][column], entries[column]))
        if len(self._columns[column]) > 1:
            return False
        for other in sorted(entries.keys() - {column}):
            quotient, entries[other] = self.ring.divmod(entries[other], entries[column])
            self._right.append(_Operation(column, other, -quotient))
            if not entries[other]:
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
        pivots, ring = self.pivots, self.ring
        for i in range(len(pivots)):
            for j in range(len(pivots) - 1, i, -1):
                if ring.size(pivots[i].entry) == 1:
                    break
                while not ring.divides(pivots[i].entry, pivots[j].entry):
                    for row, column, entry in (pivots[i], pivots[j]):
                        self._rows[row], self._columns[column] = {column: entry}, {row}
                    self._add_row(pivots[i].row, pivots[j].row, ring.one)
                    self._isolate(*pivots[i][:2])  # leaves a remainder, which is less than pivot i
                    pivots[i], pivots[j] = self._diagonalise([pivots[i].row, pivots[j].row])


def _transposed(vectors: Iterable[tuple[int, Vector]]) -> dict[int, Vector]:
    transposed: dict[int, Vector] = defaultdict(dict)
    for j, vector in vectors:
        for i, entry in vector.items():
            transposed[i][j] = entry
    return transposed
