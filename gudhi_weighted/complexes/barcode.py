"""Bars as pairs of simplices, and what GUDHI's methods read from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Prime, Ring
from ..diagrams.diagram import WeightedDiagram, diagram_of
from ..diagrams.table import FREE, BarTable
from ..engine.cells import Cells, Mask
from ..engine.deaths import Bars


class Family(NamedTuple):
    """The bars of one dimension at one prime, or the free ones."""

    dimension: int
    prime: int  # an index into the barcode's primes, or FREE
    bars: Bars

    @property
    def birth_dimension(self) -> int:
        return self.dimension + (self.prime != FREE)  # torsion is born when something fills a cycle


@dataclass(frozen=True, eq=False)
class Barcode:
    cells: Cells
    ring: Ring
    over_fractions: bool
    primes: list[Prime]
    families: list[Family]
    _latest: dict[float, WeightedDiagram] = field(default_factory=dict)  # so that reading it again sorts nothing

    def intervals(self, family: Family) -> tuple[NDArray[Any], NDArray[Any]]:
        births, deaths, _ = family.bars
        ends = np.full(len(deaths), np.inf)
        if (finite := deaths >= 0).any():
            ends[finite] = self.cells.values[family.dimension + 1][deaths[finite]]
        return self.cells.values[family.birth_dimension][births], ends

    def _shown(self, min_persistence: float) -> Iterator[tuple[Family, Mask, BarTable]]:
        for family in self.families:
            births, deaths = self.intervals(family)
            # Torsion of length zero depends on how ties are broken.
            least = min_persistence if family.prime == FREE else max(min_persistence, 0)
            with np.errstate(invalid="ignore", over="ignore"):
                shown = (deaths - births > least) | (family.bars.deaths < 0)
            dimensions, primes = (np.full(np.count_nonzero(shown), value, np.int32) for value in family[:2])
            yield family, shown, BarTable(dimensions, births[shown], deaths[shown], primes, family.bars.copies[shown])

    def diagram(self, min_persistence: float) -> WeightedDiagram:
        if (diagram := self._latest.get(min_persistence)) is None:
            table = BarTable.join([table for _, _, table in self._shown(min_persistence)])
            diagram = diagram_of(table, [prime.element for prime in self.primes], self.ring, self.over_fractions)
            self._latest.clear()
            self._latest[min_persistence] = diagram
        return diagram

    def pairs(self, min_persistence: float) -> list[tuple[list[int], list[int]]]:
        """The simplices of each bar, in the order of the diagram's list."""
        pairs, tables = [], []
        for family, shown, table in self._shown(min_persistence):
            births, deaths = family.bars.births[shown], family.bars.deaths[shown]
            killers = iter(self.cells.named(family.dimension + 1, deaths[deaths >= 0]))
            for simplex, death in zip(self.cells.named(family.birth_dimension, births), deaths, strict=True):
                pairs.append((simplex[::-1], next(killers)[::-1] if death >= 0 else ()))
            tables.append(table)
        table = BarTable.join(tables)
        order = table.order()
        return [(list(pairs[i][0]), list(pairs[i][1])) for i in np.repeat(order, table.copies[order])]

    def ranks(self, start: float, end: float, min_persistence: float) -> list[int]:
        """The number of free bars over [start, end] in each dimension. One that dies at +∞ does not reach +∞."""
        return [
            int(np.count_nonzero((table.birth <= start) & ((table.death > end) | (family.bars.deaths[shown] < 0))))
            for family, shown, table in self._shown(min_persistence)
            if family.prime == FREE
        ]
