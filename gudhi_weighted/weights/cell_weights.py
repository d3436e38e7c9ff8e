"""The weights of all cells at once: a table of the distinct ones, and arrays of codes into it."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Ring, distinct_pairs
from ..engine.cells import Mask, NamedCells
from ..errors import WeightError, brief
from ..runtime.compiler import Int32


class Codebook:
    """Distinct ring elements, numbered in order of arrival."""

    def __init__(self, elements: Iterable[Element] = ()) -> None:
        self._codes = {element: code for code, element in enumerate(elements)}

    @property
    def elements(self) -> list[Element]:
        return list(self._codes)

    def codes(self, elements: Iterable[Element]) -> Int32:
        """The code of each element. One that is new to the book gets the next code."""
        return np.array([self._codes.setdefault(element, len(self._codes)) for element in elements], np.int32)

    def combine(self, operation: Callable[[Element, Element], Element], first: Int32, second: Int32) -> Int32:
        """The operation on each pair of codes, done once for each distinct pair."""
        elements = self.elements
        left, right, inverse = distinct_pairs(first, second, len(elements))
        results = (operation(elements[a], elements[b]) for a, b in zip(left, right, strict=True))
        return self.codes(results)[inverse]


def recoded(codes: NDArray[Any], new: Int32) -> NDArray[Any]:
    """`new[codes]`, or the same array where that changes nothing."""
    return codes if (new == np.arange(len(new))).all() else new[codes]


def exponents_of(ring: Ring, elements: NDArray[Any], prime: Element, summed: int) -> Int32:
    """The exponent of a prime in each element. A sum of `summed` of them must fit 32-bit integers."""
    exponents = ring.levels(elements, prime)
    if exponents.max(initial=0) * summed >= 2**31:
        raise WeightError(f"a weight has the factor {brief(prime)} too often: the exponents must fit 31 bits")
    return exponents.astype(np.int32)


@dataclass(frozen=True, eq=False)
class CellWeights:
    """Cells with their weights. With a `kind`, only vertices have codes, and no other weight is multiplied out."""

    ring: Ring
    cells: NamedCells
    table: list[Element]  # distinct
    codes: list[Int32]  # by dimension
    kind: str | None = None  # "product" or "lcm"
    ones_up_to: int = -1  # for marks: up to this dimension, `levels` and `of` take every weight for 1

    @cached_property
    def _array(self) -> NDArray[Any]:
        return self.ring.array(self.table)

    @cached_property
    def _most_points(self) -> int:
        _, width = self.cells.points_of(self.cells.dimension, np.empty(0, np.intp)).shape
        return int(width)

    @property
    def _operation(self) -> Callable[[Element, Element], Element]:
        return self.ring.lcm if self.kind == "lcm" else operator.mul

    def levels(self, prime: Element, top: int) -> list[Int32]:
        """The exponent of a prime in each weight, in the dimensions up to `top`."""
        exponents = exponents_of(self.ring, self._array, prime, self._most_points)
        levels = self._spread(exponents, top, add=self.kind == "product")
        return [np.zeros_like(level) if k <= self.ones_up_to else level for k, level in enumerate(levels)]

    def factors(self, primes: list[Element]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """Where one of some primes divides a weight: the weight's code, the prime's place, and its exponent."""
        place_of = {prime: place for place, prime in enumerate(primes)}
        own_places = np.array([place_of.get(weight, -1) for weight in self.table])
        are_primes = np.flatnonzero(own_places >= 0)
        found = [(are_primes, own_places[are_primes], np.ones(len(are_primes), np.int64))]
        others = [code for code in np.flatnonzero(own_places < 0) if self.table[code] not in (0, self.ring.one)]
        codes, elements = np.array(others, np.intp), self._array[others]
        for place, prime in enumerate(primes if others else ()):
            exponents = exponents_of(self.ring, elements, prime, 1)
            divided = np.flatnonzero(exponents)
            found.append((codes[divided], np.full(len(divided), place), exponents[divided]))
        codes, places, exponents = map(np.concatenate, zip(*found, strict=True))
        return codes, places, exponents

    def _spread(self, by_code: Int32, top: int, add: bool) -> list[Int32]:
        """From a number for each code to one for each simplex: the sum or the maximum over its vertices, if need be."""
        if self.kind:
            return self.cells.spread(by_code[self.codes[0]], top, add)
        return [by_code.take(codes) for codes in self.codes[: top + 1]]

    def are_units(self, k: int) -> bool:
        """Whether the weights of all k-cells are."""
        is_weighty = np.array([not self.ring.is_unit(weight) for weight in self.table], np.int32)
        return not self._spread(is_weighty, k, add=False)[k].any()

    def of(self, k: int, simplices: NDArray[Any]) -> list[Element]:
        """The weights of some k-simplices."""
        if k <= self.ones_up_to:
            return [self.ring.one] * len(simplices)
        book = Codebook(self.table)
        codes = self._codes_of(k, simplices, book)
        elements = book.elements
        return [elements[code] for code in codes.tolist()]

    def _codes_of(self, k: int, simplices: NDArray[Any], book: Codebook) -> Int32:
        """The codes of some k-simplices, in a book that begins with `table` and gains the weights that are new."""
        if not self.kind:
            return self.codes[k][simplices]
        vertex_codes = self.codes[0][self.cells.points_of(k, simplices)]
        return reduce(partial(book.combine, self._operation), vertex_codes.T)

    def multiplied_out(self) -> "CellWeights":
        """The same weights, with a code for every simplex."""
        if not self.kind:
            return self
        book = Codebook(self.table)
        codes = [self._codes_of(k, np.arange(len(values)), book) for k, values in enumerate(self.cells.values)]
        return CellWeights(self.ring, self.cells, book.elements, codes)

    def without_zeros(self) -> "CellWeights":
        """The subcomplex that the chain groups see."""
        if all(self.table) or not self.cells.size:
            return self
        is_zero = np.array([not element for element in self.table], np.int32)
        kept = [marks == 0 for marks in self._spread(is_zero, self.cells.dimension, add=False)]
        codes = [codes[mask] for codes, mask in zip(self.codes, kept, strict=False)]
        return CellWeights(self.ring, self.cells.subcomplex(kept), self.table, codes, self.kind)

    def outside(self, ideal: Callable[[Element], bool]) -> list[Mask]:
        """Which simplices have a weight that is not in the ideal."""
        weights = self.multiplied_out()
        outside = np.array([not ideal(element) for element in weights.table], bool)
        return [outside[codes] for codes in weights.codes]

    def check_divisibility(self) -> None:
        for k in range(1, len(self.codes)):
            for faces in self.cells.table(k).T:
                divides = self.ring.divide_each(self._array, self.codes[k - 1][faces], self.codes[k])
                if not divides.all():
                    simplex = np.flatnonzero(~divides)[:1]
                    raise WeightError(
                        f"the weight {self.describe(k - 1, faces[simplex])} does not divide the weight "
                        f"{self.describe(k, simplex)}; a face's weight must divide its simplex's, so change one"
                    )

    def describe(self, k: int, simplex: NDArray[Any]) -> str:
        (weight,) = self.of(k, simplex)
        (vertices,) = self.cells.named(k, simplex)
        return f"{brief(self.ring.export(weight))} of {list(vertices)}"
