"""Remnants, one by one and as columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import distinct_pairs
from ..arguments import as_truth
from ..diagrams.contents import Factors
from ..diagrams.table import lengths, run_starts
from ..errors import brief, printable
from ..pickling import recorded

_TYPES = (np.float64, np.float64, np.float64, np.int32, np.int64)


class Remnant(NamedTuple):
    """A cycle that is formed at `birth`, is then `filled`, and leaves torsion of this `order` until `death`.

    >>> from gudhi_weighted.examples import filtration_l
    >>> filtration_l().remnants(1).bars
    (Remnant(dimension=1, birth=1.0, filled=3.0, death=inf, order=2),)
    """

    dimension: int
    birth: float
    filled: float
    death: float
    order: Any

    def __repr__(self) -> str:
        values = f"birth={self.birth}, filled={self.filled}, death={self.death}"
        return f"Remnant(dimension={self.dimension}, {values}, order={printable(brief(self.order))})"


def check_through(bar: Any, through: Any) -> None:
    """For `representative_cycles`."""
    if as_truth(through, "through") and not isinstance(bar, Remnant):
        raise TypeError(f"through=True is for a Remnant from remnants(through=True).bars, not for {bar!r}")


@recorded("RemnantTable", "birth filled death prime copies")
class RemnantTable(NamedTuple):
    """A remnant has a row for each prime of its order."""

    birth: NDArray[Any]
    filled: NDArray[Any]
    death: NDArray[Any]
    prime: NDArray[Any]  # an index into a list of primes
    copies: NDArray[Any]  # its exponent

    @staticmethod
    def join(tables: Sequence["RemnantTable"]) -> "RemnantTable":
        empty = RemnantTable(*(np.empty(0, dtype) for dtype in _TYPES))
        return RemnantTable(*map(np.concatenate, zip(empty, *tables, strict=True)))

    def take(self, rows: NDArray[Any] | slice) -> "RemnantTable":
        return RemnantTable(*(column[rows] for column in self))

    def renumbered(self, places: Sequence[int] | NDArray[Any]) -> "RemnantTable":
        """With the place that each prime has in another list."""
        return self._replace(prime=np.array(places, np.int32)[self.prime])

    def order(self) -> NDArray[np.intp]:
        """The longest from birth to filling first; then by birth, and the latest death first."""
        return np.lexsort((self.prime, -self.death, self.filled, self.birth, -lengths(self.birth, self.filled)))

    def merged(self) -> "RemnantTable":
        """In order, with one row for each triple and prime."""
        table = self.take(self.order())
        starts = run_starts(table.birth, table.filled, table.death, table.prime)
        return table.take(starts)._replace(copies=np.add.reduceat(table.copies, starts))

    def less(self, other: "RemnantTable") -> "RemnantTable":
        """The rows whose copies differ, with the difference."""
        if all(map(np.array_equal, self, other)):
            return self.take(slice(0))
        difference = RemnantTable.join([self, other._replace(copies=-other.copies)]).merged()
        return difference.take(difference.copies != 0)

    def ever_filled(self) -> "RemnantTable":
        """As in GUDHI, a bar that only cells at ∞ end counts as one that never dies."""
        return self.take(self.filled < np.inf)

    def as_bars(self) -> "RemnantTable":
        """The rows whose way from birth to filling has a length and an end."""
        return self.take(self.birth < self.filled).ever_filled()

    def triples(self) -> NDArray[np.float64]:
        """A row for each copy."""
        return np.repeat(np.column_stack([self.birth, self.filled, self.death]), self.copies, axis=0)

    def factors(self, owners: NDArray[Any], count: int) -> tuple[list[Factors], NDArray[np.intp]]:
        """Each row has one of `count` owners. Returns the owners' distinct products, and the place of each's."""
        products: list[Factors] = [()]
        places = np.zeros(count, np.intp)
        for prime in np.unique(self.prime).tolist():
            rows = self.prime == prime
            exponents = np.zeros(count, np.int64)
            np.add.at(exponents, owners[rows], self.copies[rows])
            changed = np.flatnonzero(exponents)
            former, gained, inverse = distinct_pairs(places[changed], exponents[changed], int(exponents.max()) + 1)
            places[changed] = len(products) + inverse
            pairs = zip(former.tolist(), gained.tolist(), strict=True)
            products += [(*products[place], (prime, exponent)) for place, exponent in pairs]
        used, places = np.unique(places, return_inverse=True)
        return [products[place] for place in used], places
