"""Many bars, as columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FREE = -1
TYPES = (np.int32, np.float64, np.float64, np.int32, np.int64)


class BarTable(NamedTuple):
    """A torsion bar has a row for each prime of its order. `TYPES` are the types of the columns."""

    dimension: NDArray[Any]
    birth: NDArray[Any]
    death: NDArray[Any]
    prime: NDArray[Any]  # an index into a list of primes, or FREE
    copies: NDArray[Any]  # of a free bar, or of the prime in a torsion bar's order

    @staticmethod
    def join(tables: list["BarTable"]) -> "BarTable":
        empty = BarTable(*(np.empty(0, dtype) for dtype in TYPES))
        columns = zip(empty, *tables, strict=True)
        return BarTable(*map(np.concatenate, columns))

    @staticmethod
    def of_rows(rows: Sequence[tuple[Any, ...]]) -> "BarTable":
        columns = [np.array([row[place] for row in rows], dtype) for place, dtype in enumerate(TYPES)]
        return BarTable(*columns)

    @staticmethod
    def of(
        dimension: int, births: NDArray[Any], deaths: NDArray[Any], prime: int = FREE, copies: int = 1
    ) -> "BarTable":
        """Bars that differ only in their ends."""
        count = len(births)
        dimensions = np.full(count, dimension, np.int32)
        primes = np.full(count, prime, np.int32)
        return BarTable(dimensions, births, deaths, primes, np.full(count, copies, np.int64))

    def take(self, rows: NDArray[Any] | slice) -> "BarTable":
        return BarTable(*(column[rows] for column in self))

    def renumbered(self, places: Sequence[int] | NDArray[Any]) -> "BarTable":
        """With the place that each prime has in another list."""
        lookup = np.array([*places, FREE], np.int32)  # FREE is −1, and so finds the last entry
        return self._replace(prime=lookup[self.prime])

    def order(self) -> NDArray[np.intp]:
        """GUDHI's order: by decreasing dimension, then decreasing length."""
        return np.lexsort((self.prime, self.death, self.birth, -lengths(self.birth, self.death), -self.dimension))

    def merged(self) -> "BarTable":
        """In order, with one row for each (dimension, birth, death, prime)."""
        table = self.take(self.order())
        starts = run_starts(table.dimension, table.birth, table.death, table.prime)
        copies = np.add.reduceat(table.copies, starts)
        return table.take(starts)._replace(copies=copies)

    def less(self, other: "BarTable") -> "BarTable":
        """The rows whose copies differ, with the difference."""
        difference = BarTable.join([self, other._replace(copies=-other.copies)]).merged()
        return difference.take(difference.copies != 0)

    def distinct(self) -> "BarTable":
        """The first row for each (birth, death). The rows are of one dimension, and in order."""
        return self.take(run_starts(self.birth, self.death))

    def intervals(self) -> NDArray[np.float64]:
        """A row (birth, death) for each copy."""
        return np.repeat(np.column_stack([self.birth, self.death]), self.copies, axis=0)


NO_BARS = BarTable.join([])


def lengths(births: NDArray[Any], deaths: NDArray[Any]) -> NDArray[Any]:
    """A bar that never dies is infinitely long, even if it is born at +∞."""
    with np.errstate(invalid="ignore", over="ignore"):
        return np.where(deaths == np.inf, np.inf, deaths - births)


def run_starts(*columns: NDArray[Any]) -> NDArray[np.intp]:
    """The rows that differ from the row before."""
    differs = np.ones(len(columns[0]), bool)
    differs[1:] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    return np.flatnonzero(differs)
