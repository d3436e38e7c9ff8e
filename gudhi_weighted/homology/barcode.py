"""Bars as pairs of simplices, and what GUDHI's methods read from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..algebra.ring import Prime, Ring
from ..arguments import Simplex
from ..diagrams.contents import Contents
from ..diagrams.diagram import WeightedDiagram, diagram_of
from ..diagrams.table import FREE, BarTable
from ..engine.cells import Cells, NamedCells
from ..engine.deaths import CellPairs
from ..engine.free import FreeReduction
from ..runtime.compiler import Int32
from ..runtime.workers import Workers


class Part(NamedTuple):
    """The bars of one dimension that are free, or torsion at one prime."""

    dimension: int
    prime: int  # an index into the barcode's primes, or FREE

    @property
    def birth_dimension(self) -> int:
        """That of the simplices at which they are born. Torsion is born when something fills a cycle."""
        return self.dimension if self.prime == FREE else self.dimension + 1


class Shown(NamedTuple):
    """The pairs of a part that count as bars, and those bars."""

    part: Part
    pairs: CellPairs
    table: BarTable


@dataclass(frozen=True, eq=False)
class Barcode:
    cells: Cells
    ring: Ring
    over_fractions: bool
    primes: list[Prime]
    parts: dict[Part, CellPairs]
    dimensions: range
    label_parts: dict[Part, CellPairs] = field(default_factory=dict)  # where a label may have other bars than its prime
    min_persistence: float = -np.inf
    origin: dict[str, Any] = field(default_factory=dict)  # further fields of the diagram's `Contents`

    def leaves_cycles_in(self, k: int) -> bool:
        """Whether some k-simplex is not the death of a free bar."""
        below = self.parts.get(Part(k - 1, FREE))
        deaths = 0 if below is None else int(np.count_nonzero(below.deaths >= 0))
        return self.cells.count(k) > deaths

    def shown(self) -> Iterator[Shown]:
        """The torsion of one dimension comes as one, under the part of its first prime. There may be thousands."""
        alike: dict[tuple[int, bool], list[Part]] = {}
        for part in self.parts:
            alike.setdefault((part.dimension, part.prime == FREE), []).append(part)
        for parts in alike.values():
            pairs = [self.parts[part] for part in parts]
            primes = np.array([part.prime for part in parts], np.int32).repeat([len(own.births) for own in pairs])
            yield self._shown(parts[0], CellPairs.join(pairs) if pairs[1:] else pairs[0], primes)

    def shown_of(self, part: Part, pairs: CellPairs) -> Shown:
        return self._shown(part, pairs, np.full(len(pairs.births), part.prime, np.int32))

    def _shown(self, part: Part, pairs: CellPairs, primes: Int32) -> Shown:
        births = self.cells.values[part.birth_dimension][pairs.births]
        deaths = np.full(len(births), np.inf)
        dies = pairs.deaths >= 0
        if dies.any():
            deaths[dies] = self.cells.values[part.dimension + 1][pairs.deaths[dies]]

        least = self.min_persistence
        if part.prime != FREE:
            least = max(least, 0)  # torsion of length zero depends on how ties are broken
        with np.errstate(invalid="ignore", over="ignore"):
            kept = (deaths - births > least) | ~dies

        pairs = pairs.take(kept)
        dimensions = np.full(len(pairs.births), part.dimension, np.int32)
        return Shown(part, pairs, BarTable(dimensions, births[kept], deaths[kept], primes[kept], pairs.copies))

    @property
    def table(self) -> BarTable:
        return BarTable.join([shown.table for shown in self.shown()])

    @property
    def contents(self) -> Contents:
        primes = [prime.element for prime in self.primes]
        at_primes = BarTable.join([self.shown_of(part, self.parts[part]).table for part in self.label_parts])
        of_labels = BarTable.join([self.shown_of(part, pairs).table for part, pairs in self.label_parts.items()])
        own = at_primes.less(of_labels)
        return Contents(self.table, primes, self.ring, self.over_fractions, own_torsion=own, **self.origin)

    @cached_property
    def diagram(self) -> WeightedDiagram:
        return diagram_of(self.contents)

    def pairs(self, cells: NamedCells) -> list[tuple[list[int], list[int]]]:
        """The simplices of each bar, in the order of the diagram's list. As in GUDHI, their vertices decrease."""
        births: list[Simplex] = []
        deaths: list[Simplex] = []
        for part, pairs, _ in self.shown():
            births += cells.named(part.birth_dimension, pairs.births)
            dies = pairs.deaths >= 0
            killers = iter(cells.named(part.dimension + 1, pairs.deaths[dies]))
            deaths += [next(killers) if is_finite else () for is_finite in dies]
        table = self.table
        order = table.order()
        listed = np.repeat(order, table.copies[order])
        return [(list(reversed(births[bar])), list(reversed(deaths[bar]))) for bar in listed]

    def ranks(self, start: float, end: float) -> list[int]:
        """The number of free bars over [start, end] in each dimension. One that dies at +∞ does not reach +∞."""
        ranks = [0] * len(self.dimensions)
        for part, pairs, table in self.shown():
            if part.prime == FREE:
                outlasts = (table.death > end) | (pairs.deaths < 0)
                alive = (table.birth <= start) & outlasts
                ranks[self.dimensions.index(part.dimension)] = int(np.count_nonzero(alive))
        return ranks


def free_parts(free: FreeReduction, dimensions: list[int], workers: Workers) -> dict[Part, CellPairs]:
    def pairs_of(part: Part) -> CellPairs:
        births, deaths = free.bars(part.dimension, workers)
        return CellPairs(births, deaths, np.ones(len(births), np.int64))

    parts = [Part(k, FREE) for k in dimensions]
    found = workers.map(pairs_of, parts, simplices=0)  # in turn: each builds on the one below
    return dict(zip(parts, found, strict=True))
