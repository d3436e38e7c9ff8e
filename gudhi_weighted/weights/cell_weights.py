"""The weights of all cells at once: a table of the distinct ones, and arrays of codes into it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Ring, distinct_pairs
from ..engine.cells import Cells, Mask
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
        return np.array([self._codes.setdefault(element, len(self._codes)) for element in elements], np.int32)

    def combine(self, operation: Callable[[Element, Element], Element], first: Int32, second: Int32) -> Int32:
        """The operation on each pair of codes, done once for each distinct pair."""
        elements = self.elements
        left, right, inverse = distinct_pairs(first, second, len(elements))
        return self.codes(operation(elements[a], elements[b]) for a, b in zip(left, right, strict=True))[inverse]


def exponents_of(ring: Ring, elements: NDArray[Any], prime: Element, summed: int) -> Int32:
    """The exponent of a prime in each element, of which so many must be able to add up."""
    exponents = ring.levels(elements, prime)
    if exponents.max(initial=0) * summed >= 2**31:
        raise WeightError(f"a weight has the factor {brief(prime)} too often: the exponents must fit 31 bits")
    return exponents.astype(np.int32)


@dataclass(frozen=True, eq=False)
class CellWeights:
    """Cells with their weights. With a `kind`, only vertices have codes, and no other weight is multiplied out."""

    ring: Ring
    cells: Cells
    table: list[Element]  # distinct
    codes: list[Int32]  # by dimension
    kind: str | None = None  # "product" or "lcm"

    @cached_property
    def _array(self) -> NDArray[Any]:
        return self.ring.array(self.table)

    @property
    def _operation(self) -> Callable[[Element, Element], Element]:
        return self.ring.lcm if self.kind == "lcm" else lambda a, b: a * b

    def levels(self, prime: Element, top: int) -> list[Int32]:
        """The exponent of a prime in each weight, in the dimensions up to `top`."""
        exponents = exponents_of(self.ring, self._array, prime, self.cells.dimension + 1)
        return self._spread(exponents, top, add=self.kind == "product")

    def _spread(self, by_code: Int32, top: int, add: bool) -> list[Int32]:
        if self.kind:
            return self.cells.spread(by_code[self.codes[0]], top, add)
        return [by_code[codes] for codes in self.codes[: top + 1]]

    def of(self, k: int, simplices: NDArray[Any]) -> list[Element]:
        """The weights of some k-simplices."""
        book, codes = self._coded(k, simplices)
        elements = book.elements
        return [elements[code] for code in codes.tolist()]

    def _coded(self, k: int, simplices: NDArray[Any], book: Codebook | None = None) -> tuple[Codebook, Int32]:
        book = book or Codebook(self.table)
        if not self.kind:
            return book, self.codes[k][simplices]
        codes, *others = self.codes[0][self.cells.vertices(k, simplices)].T
        for other in others:
            codes = book.combine(self._operation, codes, other)
        return book, codes

    def multiplied_out(self) -> "CellWeights":
        """The same weights, with a code for every simplex."""
        if not self.kind:
            return self
        book = Codebook(self.table)
        codes = [self._coded(k, np.arange(len(values)), book)[1] for k, values in enumerate(self.cells.values)]
        return CellWeights(self.ring, self.cells, book.elements, codes)

    def without_zeros(self) -> "CellWeights":
        """The subcomplex that the chain groups see."""
        if all(self.table) or not self.cells.size:
            return self
        zero = np.array([not element for element in self.table], np.int32)
        kept = [marks == 0 for marks in self._spread(zero, self.cells.dimension, add=False)]
        codes = [codes[mask] for codes, mask in zip(self.codes, kept, strict=False)]
        return CellWeights(self.ring, self.cells.subcomplex(kept), self.table, codes, self.kind)

    def outside(self, ideal: Callable[[Element], bool]) -> list[Mask]:
        weights = self.multiplied_out()
        outside = np.array([not ideal(element) for element in weights.table], bool)
        return [outside[codes] for codes in weights.codes]

    def check_divisibility(self) -> None:
        for k in range(1, len(self.codes)):
            for faces in self.cells.faces[k].T:
                divides = self.ring.divide_each(self._array, self.codes[k - 1][faces], self.codes[k])
                if not divides.all():
                    simplex = np.flatnonzero(~divides)[:1]
                    raise WeightError(
                        f"the weight {self._describe(k - 1, faces[simplex])} does not divide the weight "
                        f"{self._describe(k, simplex)}; a face's weight must divide its simplex's, so change one"
                    )

    def _describe(self, k: int, simplex: NDArray[Any]) -> str:
        return f"{brief(self.ring.export(self.of(k, simplex)[0]))} of {list(self.cells.named(k, simplex)[0])}"
