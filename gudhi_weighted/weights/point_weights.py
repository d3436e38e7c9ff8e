"""The weights of the points of a cloud, before there is any complex."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.domains import ring_of
from ..algebra.ring import Element, Prime, Ring
from ..engine.cells import Mask, NamedCells
from ..errors import WeightError
from ..pickling import Fields, recorded
from ..runtime.compiler import Int32
from .cell_weights import CellWeights, Codebook, exponents_of, recoded
from .labels import Names
from .listing import Listing
from .rules import ByVertex, Constant, Rule, vertex_rule
from .weightings import check_kind, vertex_weighting

_FEW = 32  # distinct weights. Many small inputs have the same few, so what is found out about those is kept


def _primes(ring: Ring, table: tuple[Element, ...]) -> list[Prime]:
    return ring.primes(filter(None, table))


def _exponents(ring: Ring, table: tuple[Element, ...], prime: Element) -> Int32:
    return exponents_of(ring, ring.array(table), prime, 1)


_kept_primes = lru_cache(1024)(_primes)
_kept_exponents = lru_cache(4096)(_exponents)


@recorded("PointWeights", "ring kind table rows codes were_given")
@dataclass(frozen=True, eq=False)
class PointWeights:
    """Some points of a cloud, by their rows in increasing order, each with a code into a table of distinct weights."""

    ring: Ring
    kind: str  # "product" or "lcm"
    table: list[Element]
    rows: Int32
    codes: Int32
    were_given: bool = True  # otherwise all are 1, and so is that of a vertex which a tree gains later

    @staticmethod
    def of(count: int, vertex_weights: Any, weighting: str, ring: Ring) -> "PointWeights":
        """Check what a user gave for the points 0 … count − 1."""
        check_kind(weighting)
        rows = np.arange(count, dtype=np.int32)
        codes = np.zeros(count, np.int32)
        if vertex_weights is None:
            return PointWeights(ring, "lcm", [ring.one], rows, codes, were_given=False)
        given = vertex_weighting(str(weighting), vertex_weights)
        if len(given.weights) != count:
            raise WeightError(
                f"there are {len(given.weights)} vertex weights for {count} points; give one for each point"
            )
        stray = [vertex for vertex in given.vertices or () if not 0 <= vertex < count]
        if stray:
            raise WeightError(
                f"there is a weight for vertex {min(stray)}, but the points are numbered from 0 to {count - 1}"
            )
        listing = vertex_rule(given, ring).listing
        vertices, listed = listing.layers[0]
        codes[vertices[:, 0]] = listed
        return PointWeights(ring, given.kind, listing.table, rows, codes)

    @staticmethod
    def of_labels(names: Names, primes: Mapping[Any, int], weighting: str) -> "PointWeights":
        """A label that has no prime gets the weight 1."""
        check_kind(weighting)
        book = Codebook()
        codes = recoded(names.codes, book.codes(primes.get(name, 1) for name in names.distinct))
        return PointWeights(ring_of(None), str(weighting), book.elements, np.arange(len(codes), dtype=np.int32), codes)

    def rule(self) -> Rule:
        """For a tree on these points."""
        if not self.were_given:
            return Constant(self.ring, self.ring.one)
        return ByVertex(self.ring, self.kind, Listing(self.table, {0: (self.rows[:, None], self.codes)}))

    def _record(self) -> Fields:
        """SymPy cannot pickle the elements of all its domains."""
        return {"table": list(map(self.ring.encode, self.table))}

    @staticmethod
    def _restored(record: Fields) -> "PointWeights":
        encoded = PointWeights(**record)
        return replace(encoded, table=list(map(encoded.ring.decode, encoded.table)))

    def take(self, chosen: NDArray[Any]) -> "PointWeights":
        used, codes = np.unique(self.codes[chosen], return_inverse=True)
        table = [self.table[code] for code in used.tolist()]
        return replace(self, table=table, rows=self.rows[chosen], codes=codes.astype(np.int32))

    def where(self, test: Callable[[Element], bool]) -> NDArray[np.bool_]:
        """Which points have a weight that passes the test."""
        passes = np.array([test(weight) for weight in self.table], bool)
        return passes[self.codes]

    def unweighted(self) -> "PointWeights":
        return replace(self, table=[self.ring.one], codes=np.zeros_like(self.codes))

    def at_primes(self, primes: list[Element]) -> "PointWeights":
        """With all other primes divided out, which keeps the torsion at these."""
        ring = self.ring

        def part(weight: Element) -> Element:
            if not weight:
                return weight
            return ring.product(prime ** ring.split(weight, prime)[0] for prime in primes)

        book = Codebook()
        codes = recoded(self.codes, book.codes(map(part, self.table)))
        return replace(self, table=book.elements, codes=codes)

    @cached_property
    def primes(self) -> list[Prime]:
        find = _kept_primes if len(self.table) <= _FEW else _primes
        return list(find(self.ring, tuple(self.table)))

    def levels(self, prime: Element | None) -> Int32:
        """The level of each point, all 0 for None. Under the lcm weighting only differences count: the least is 0."""
        levels = self.exponents(prime)
        if self.kind == "lcm" and len(levels):
            levels -= levels.min()
        return levels

    def has_levels(self, prime: Element) -> bool:
        """Whether `levels` may have one that is not 0."""
        exponents = set(self._exponents_by_code(prime).tolist())
        return len(exponents) > 1 or (self.kind != "lcm" and any(exponents))

    def is_special(self, prime: Element | None) -> Mask:
        """Which points have more of the prime than the least that any point of the complex has."""
        exponents = self.exponents(prime)
        least = exponents.min(initial=exponents.max(initial=0), where=self.where(bool))
        return np.asarray(exponents > least)

    def exponents(self, prime: Element | None) -> Int32:
        """That of a prime in each point's weight; all 0 for None."""
        if prime is None or not len(self.rows):
            return np.zeros(len(self.rows), np.int32)
        return self._exponents_by_code(prime)[self.codes]

    def _exponents_by_code(self, prime: Element) -> Int32:
        find = _kept_exponents if len(self.table) <= _FEW else _exponents
        return find(self.ring, tuple(self.table), prime)

    def on(self, cells: NamedCells) -> CellWeights:
        """The weights of cells whose `points` are places among these points. The result's are the rows."""
        named = replace(cells, points=self.rows[cells.points])
        vertex_codes = self.codes[cells.points]
        return CellWeights(self.ring, named, self.table, [vertex_codes], self.kind).without_zeros()
