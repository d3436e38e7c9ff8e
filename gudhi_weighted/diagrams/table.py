"""Many bars, as columns."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FREE = -1
TYPES = (np.int32, np.float64, np.float64, np.int32, np.int64)


class BarTable(NamedTuple):
    dimension: NDArray[Any]
    birth: NDArray[Any]
    death: NDArray[Any]
    prime: NDArray[Any]  # an index into a list of primes, or FREE
    copies: NDArray[Any]  # of a free bar, or of the prime in a torsion bar's order

    @staticmethod
    def join(tables: list["BarTable"]) -> "BarTable":
        return BarTable(*map(np.concatenate, zip((np.empty(0, dtype) for dtype in TYPES), *tables, strict=True)))

    def take(self, rows: NDArray[Any] | slice) -> "BarTable":
        return BarTable(*(column[rows] for column in self))

    def order(self) -> NDArray[np.intp]:
        """GUDHI's order: by decreasing dimension, then decreasing length."""
        return np.lexsort((self.prime, self.death, self.birth, -lengths(self.birth, self.death), -self.dimension))

    def merged(self) -> "BarTable":
        """In order, with one row for each (dimension, birth, death, prime)."""
        table = self.take(self.order())
        starts = run_starts(table.dimension, table.birth, table.death, table.prime)
        return table.take(starts)._replace(copies=np.add.reduceat(table.copies, starts))

    def intervals(self) -> NDArray[np.float64]:
        return np.repeat(np.column_stack([self.birth, self.death]), self.copies, axis=0)


def lengths(births: NDArray[Any], deaths: NDArray[Any]) -> NDArray[Any]:
    """A bar that never dies is infinitely long, even if it is born at +∞."""
    with np.errstate(invalid="ignore", over="ignore"):
        return np.where(deaths == np.inf, np.inf, deaths - births)


def run_starts(*columns: NDArray[Any]) -> NDArray[np.intp]:
    """The rows that differ from the row before."""
    differs = np.ones(len(columns[0]), bool)
    differs[1:] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    return np.flatnonzero(differs)
