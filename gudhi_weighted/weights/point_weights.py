"""The weights of the points of a cloud, before there is any complex."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.domains import ring_of
from ..algebra.ring import Element, Prime, Ring
from ..engine.cells import NamedCells
from ..errors import WeightError
from ..runtime.compiler import Int32
from .cell_weights import CellWeights, Codebook, exponents_of
from .rules import ByVertex, Constant, Rule, vertex_rule
from .weightings import check_kind, vertex_weighting


def rule_for_points(count: int, vertex_weights: Any, weighting: str, domain: Any) -> Rule:
    """The rule for a complex on the points 0 … count − 1, checked before anything is built."""
    ring = ring_of(domain)
    check_kind(weighting)
    if vertex_weights is None:
        return Constant(ring, ring.one)
    given = vertex_weighting(str(weighting), vertex_weights)
    if len(given.weights) != count:
        raise WeightError(f"there are {len(given.weights)} vertex weights for {count} points; give one for each point")
    stray = [vertex for vertex in given.vertices or () if not 0 <= vertex < count]
    if stray:
        raise WeightError(
            f"there is a weight for vertex {min(stray)}, but the points are numbered from 0 to {count - 1}"
        )
    return vertex_rule(given, ring)


@dataclass(frozen=True, eq=False)
class PointWeights:
    """Some points of a cloud, by their rows, each with a code into a table of distinct weights."""

    ring: Ring
    kind: str  # "product" or "lcm"
    table: list[Element]
    rows: Int32
    codes: Int32

    @staticmethod
    def of(rule: Rule, count: int) -> "PointWeights":
        rows = np.arange(count, dtype=np.int32)
        codes = np.zeros(count, np.int32)
        if not isinstance(rule, ByVertex):
            return PointWeights(rule.ring, "lcm", [rule.weight((0,))], rows, codes)
        vertices, listed = rule.listing.layers[0]
        codes[vertices[:, 0]] = listed
        return PointWeights(rule.ring, rule.kind, rule.listing.table, rows, codes)

    def take(self, chosen: NDArray[Any]) -> "PointWeights":
        used, codes = np.unique(self.codes[chosen], return_inverse=True)
        table = [self.table[code] for code in used.tolist()]
        return replace(self, table=table, rows=self.rows[chosen], codes=codes.astype(np.int32))

    def where(self, test: Callable[[Element], bool]) -> NDArray[np.bool_]:
        """Which points have a weight that passes the test."""
        passes = np.array([test(weight) for weight in self.table], bool)
        return passes[self.codes]

    def without_zeros(self) -> "PointWeights":
        return self if all(self.table) else self.take(self.where(bool))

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
        recoded = book.codes(map(part, self.table))
        return replace(self, table=book.elements, codes=recoded[self.codes])

    @cached_property
    def primes(self) -> list[Prime]:
        return self.ring.primes(filter(None, self.table))

    def levels(self, prime: Element | None) -> Int32:
        """The level of each point, all 0 for None. Under the lcm weighting only differences count: the least is 0."""
        if prime is None or not len(self.rows):
            return np.zeros(len(self.rows), np.int32)
        levels = exponents_of(self.ring, self.ring.array(self.table), prime, 1)[self.codes]
        return levels - levels.min() if self.kind == "lcm" else levels

    def on(self, cells: NamedCells) -> CellWeights:
        """The weights of cells whose `points` are places among these points. The result's are the rows."""
        named = replace(cells, points=self.rows[cells.points])
        vertex_codes = self.codes[cells.points]
        return CellWeights(self.ring, named, self.table, [vertex_codes], self.kind).without_zeros()
