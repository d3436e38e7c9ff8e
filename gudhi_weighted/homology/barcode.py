"""Bars as pairs of simplices, and what GUDHI's methods read from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..algebra.ring import Prime, Ring
from ..diagrams.contents import Contents
from ..diagrams.diagram import WeightedDiagram, diagram_of
from ..diagrams.table import FREE, BarTable
from ..engine.cells import Cells
from ..engine.deaths import SimplexPairs


@dataclass(frozen=True, eq=False)
class Barcode:
    cells: Cells
    ring: Ring
    over_fractions: bool
    primes: list[Prime]
    parts: dict[tuple[int, int], SimplexPairs]  # by dimension, and by index into `primes` or FREE
    dimensions: range
    min_persistence: float = -np.inf
    origin: dict[str, Any] = field(default_factory=dict)  # what the diagram remembers beside its bars
    _latest: list["Barcode"] = field(default_factory=list)  # so that reading it again sorts nothing

    def shown_as(
        self, least: float, labels: dict[Any, int] | None, threshold: float, left_out: int | None
    ) -> "Barcode":
        origin = {"labels": labels, "threshold": threshold, "left_out": left_out}
        if not self._latest or (self._latest[0].min_persistence, self._latest[0].origin) != (least, origin):
            self._latest[:] = [replace(self, min_persistence=least, origin=origin, _latest=[])]
        return self._latest[0]

    def leaves_cycles_in(self, k: int) -> bool:
        """Whether some k-simplex is not the death of a free bar."""
        below = self.parts.get((k - 1, FREE))
        return self.cells.count(k) > (int((below.deaths >= 0).sum()) if below else 0)

    def shown(self) -> Iterator[tuple[int, int, SimplexPairs, BarTable]]:
        """For each dimension and prime, the pairs that count as bars, and those bars."""
        for (k, prime), pairs in self.parts.items():
            births = self.cells.values[_birth_dimension(k, prime)][pairs.births]
            deaths, dies = np.full(len(births), np.inf), pairs.deaths >= 0
            if dies.any():
                deaths[dies] = self.cells.values[k + 1][pairs.deaths[dies]]
            # Torsion of length zero depends on how ties are broken.
            least = self.min_persistence if prime == FREE else max(self.min_persistence, 0)
            with np.errstate(invalid="ignore", over="ignore"):
                shown = (deaths - births > least) | ~dies
            pairs = SimplexPairs(*(column[shown] for column in pairs))
            dimensions, primes = (np.full(len(pairs.births), value, np.int32) for value in (k, prime))
            yield k, prime, pairs, BarTable(dimensions, births[shown], deaths[shown], primes, pairs.copies)

    @property
    def table(self) -> BarTable:
        return BarTable.join([table for *_, table in self.shown()])

    @cached_property
    def diagram(self) -> WeightedDiagram:
        return diagram_of(
            Contents(
                self.table, [prime.element for prime in self.primes], self.ring, self.over_fractions, **self.origin
            )
        )

    def pairs(self) -> list[tuple[list[int], list[int]]]:
        """The simplices of each bar, in the order of the diagram's list."""
        named = []
        for k, prime, (births, deaths, _), _ in self.shown():
            killers = iter(self.cells.named(k + 1, deaths[deaths >= 0]))
            for simplex, death in zip(self.cells.named(_birth_dimension(k, prime), births), deaths, strict=True):
                named.append((simplex[::-1], next(killers)[::-1] if death >= 0 else ()))
        table = self.table
        order = table.order()
        return [(list(named[i][0]), list(named[i][1])) for i in np.repeat(order, table.copies[order])]

    def ranks(self, start: float, end: float) -> list[int]:
        """The number of free bars over [start, end] in each dimension. One that dies at +∞ does not reach +∞."""
        ranks = [
            int(np.count_nonzero((table.birth <= start) & ((table.death > end) | (pairs.deaths < 0))))
            for _, prime, pairs, table in self.shown()
            if prime == FREE
        ]
        return ranks + [0] * (len(self.dimensions) - len(ranks))


def _birth_dimension(k: int, prime: int) -> int:
    return k + (prime != FREE)  # torsion is born when something fills a cycle
