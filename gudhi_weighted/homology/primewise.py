"""The weighted homology of a cloud, from a complex for each prime. See "Stand-ins" in docs/algorithm.md."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from ..algebra.modules import Module, module_from_primes
from ..algebra.ring import Element, Prime, Ring
from ..diagrams.bar import Bar
from ..diagrams.contents import Contents
from ..diagrams.table import FREE, BarTable
from ..engine.cells import Mask, NamedCells
from ..engine.simplices import Simplices
from ..runtime import memory
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .chains import Chain
from .persistent import CELL_BYTES, PersistentHomology, SharedReduction
from .representatives import order_of, representatives

_Result = TypeVar("_Result")

_KEPT = 3_000_000  # simplices, in the complexes that are kept for later questions


class Plan(NamedTuple):
    """How to make the complex for each of some levels, and about how many simplices it will have."""

    cells: Callable[[Int32], NamedCells]
    simplices: int


class StandIns(ABC):
    """Subcomplexes of a cloud's full complex. At a prime with given levels, each has the weighted homology of that."""

    def key(self, levels: Int32) -> Hashable:
        """Levels with equal keys have the same stand-in."""
        return levels.tobytes()

    @abstractmethod
    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        """For homology below the dimension `top`. The cells' labels are places among the points."""

    def for_many_weights(self) -> "StandIns":
        """The same, but keeping what does not depend on the weights."""
        return self

    def shared_reduction(self) -> SharedReduction | None:
        """That of the one complex which serves for all weights, if it is kept."""
        return None

    def is_rounding(self, table: BarTable) -> Mask:
        """Which bars are too short to be told from an error in their values."""
        return np.zeros(len(table.birth), bool)


class Bars(NamedTuple):
    contents: Contents
    bytes_each: int  # about what one complex took


class _Share(NamedTuple):
    """The primes that have one stand-in, and the levels of one of them."""

    levels: Int32
    primes: list[Element]


class _Kept:
    """The complexes that were made for earlier questions, by their key and their top dimension."""

    def __init__(self) -> None:
        self._complexes: dict[tuple[Hashable, int], PersistentHomology] = {}

    def reaching(self, top: int) -> dict[Hashable, PersistentHomology]:
        entries = list(self._complexes.items())  # another thread may add one
        return {key: homology for (key, own_top), homology in entries if own_top >= top}

    def offer(self, key: Hashable, top: int, homology: PersistentHomology, is_only: bool) -> None:
        """Keep it if there is room. A cloud's only complex is kept however large it is."""
        held = sum(kept.cells.size for kept in list(self._complexes.values()))
        if held + homology.cells.size <= _KEPT:
            self._complexes[key, top] = homology
        elif is_only:
            self._complexes = {(key, top): homology}


class _Supply(NamedTuple):
    """For one question: the complexes that are there already, and the plan for the others."""

    top: int
    known: dict[Hashable, PersistentHomology]
    plan: Plan

    @property
    def bytes_each(self) -> int:
        return 2 * CELL_BYTES * self.plan.simplices  # twice, for what a reduction fills in


class _Found(NamedTuple):
    """The bars of one complex. The table's primes are places in `primes`."""

    table: BarTable
    primes: list[Prime]
    ring: Ring


@dataclass(eq=False)
class Primewise:
    """Each share answers for its primes. The first also answers for the free bars, and for the data's own torsion."""

    weights: PointWeights
    stand_ins: StandIns
    _kept: _Kept = field(default_factory=_Kept)

    def for_many_weights(self) -> "Primewise":
        return replace(self, stand_ins=self.stand_ins.for_many_weights(), _kept=_Kept())

    def with_weights(self, weights: PointWeights) -> "Primewise":
        """For other weights on the same points."""
        return replace(self, weights=weights, _kept=_Kept())

    def bars(self, modulus: int | None, dimensions: range, least: float, workers: Workers) -> Bars:
        """`modulus` is a checked `homology_coeff_field`."""
        return self._bars_at(self._levels_for(modulus), modulus, dimensions, least, workers)

    def bars_behind(self, bar: Bar, workers: Workers) -> Contents:
        """The bars of one dimension in the complexes from which `cycles` would take this one's."""
        levels = self._levels_behind(order_of(bar, self.weights.ring))
        return self._bars_at(levels, None, range(bar.dimension, bar.dimension + 1), 0, workers).contents

    def _bars_at(
        self, levels: list[Int32], modulus: int | None, dimensions: range, least: float, workers: Workers
    ) -> Bars:
        def bars_of(homology: PersistentHomology) -> _Found:
            barcode = replace(homology.barcode(modulus, dimensions, workers), min_persistence=least)
            return _Found(barcode.table, barcode.primes, barcode.ring)

        supply = self._supply(levels, dimensions.stop, workers)
        found = self._map(bars_of, levels, supply, workers)
        table, primes = self._joined(found)
        return Bars(Contents(table, primes, found[0].ring, over_fractions=modulus == 0), supply.bytes_each)

    def group(self, k: int, start: float, end: float, workers: Workers) -> Module:
        levels = self._levels_for(None)
        supply = self._supply(levels, k + 1, workers)
        found = self._map(lambda homology: homology.summands(k, start, end, workers), levels, supply, workers)
        rank, _ = found[0]
        exponents = {prime: listed for _, summands in found for prime, listed in summands.items()}
        return module_from_primes(self.weights.ring, rank, exponents)

    def cycles(self, bar: Bar, workers: Workers) -> list[Chain]:
        ring = self.weights.ring
        levels = self._levels_behind(order_of(bar, ring))
        dimension = min(max(bar.dimension, 0), len(self.weights.rows))
        supply = self._supply(levels, dimension + 1, workers)
        complexes = (self._complex(level, supply) for level in levels)
        return representatives(complexes, ring, bar, workers)

    @cached_property
    def _shares(self) -> dict[Hashable, _Share]:
        self.weights.ring.require_principal()
        shares: dict[Hashable, _Share] = {}
        for prime in self.weights.primes:
            levels = self.weights.levels(prime.element)
            if levels.any():
                share = shares.setdefault(self.stand_ins.key(levels), _Share(levels, []))
                share.primes.append(prime.element)
        if not shares:
            flat = self.weights.levels(None)
            shares[self.stand_ins.key(flat)] = _Share(flat, [])
        return shares

    def _levels_for(self, modulus: int | None) -> list[Int32]:
        """Those of each complex that the bars with these coefficients need."""
        self.weights.ring.require_principal()
        if modulus is None:
            return [share.levels for share in self._shares.values()]
        if modulus and not self.weights.ring.characteristic:
            return [self.weights.levels(modulus)]
        return [self.weights.levels(None)]

    def _levels_behind(self, order: Element) -> list[Int32]:
        """Those of each share that answers for a prime of this order."""
        ring = self.weights.ring
        first, *others = self._shares.values()
        if not order:
            return [first.levels]
        levels = []
        for share in others:
            rest = _coprime_part(ring, order, ring.product(share.primes))
            if rest != order:
                levels.append(share.levels)
            order = rest
        if not levels or not ring.is_unit(order):
            levels.insert(0, first.levels)
        return levels

    def _joined(self, found: list[_Found]) -> tuple[BarTable, list[Element]]:
        """One table with one list of primes. Every complex has the free bars, and the first gives them."""
        primes = sorted((prime for part in found for prime in part.primes), key=self.weights.ring.prime_order)
        place = {prime: index for index, prime in enumerate(primes)}
        tables: list[BarTable] = []
        for table, own_primes, _ in found:
            if tables:
                table = table.take(table.prime != FREE)
            table = table.take(~self.stand_ins.is_rounding(table))
            tables.append(table.renumbered([place[prime] for prime in own_primes]))
        return BarTable.join(tables), [prime.element for prime in primes]

    def _map(
        self, work: Callable[[PersistentHomology], _Result], levels: list[Int32], supply: _Supply, workers: Workers
    ) -> list[_Result]:
        at_once = memory.how_many_fit(supply.bytes_each)
        return workers.map(lambda level: work(self._complex(level, supply)), levels, supply.plan.simplices, at_once)

    def _supply(self, levels: list[Int32], top: int, workers: Workers) -> _Supply:
        known = self._kept.reaching(top)
        missing = [level for level in levels if self.stand_ins.key(level) not in known]
        if missing and len(self.weights.rows):
            return _Supply(top, known, self.stand_ins.plan(missing, top, workers))
        nothing = Simplices.empty()
        largest = max((homology.cells.size for homology in known.values()), default=0)
        return _Supply(top, known, Plan(lambda _: nothing, largest))

    def _complex(self, levels: Int32, supply: _Supply) -> PersistentHomology:
        key = self.stand_ins.key(levels)
        if key in supply.known:
            return supply.known[key]
        weights = self.weights.on(supply.plan.cells(levels))
        answers_for = partial(self._owners.answers_for, key)
        homology = PersistentHomology(weights, answers_for, self.stand_ins.shared_reduction())
        self._kept.offer(key, supply.top, homology, is_only=len(self._shares) == 1)
        return homology

    @cached_property
    def _owners(self) -> "_Owners":
        keys = {prime: key for key, share in self._shares.items() for prime in share.primes}
        return _Owners(self.weights.ring, keys, next(iter(self._shares)))


class _Owners(NamedTuple):
    """The key of the share that answers for each prime of the weights, and of the one that answers for all others."""

    ring: Ring
    keys: dict[Element, Hashable]
    first: Hashable

    def answers_for(self, key: Hashable, prime: Prime) -> bool:
        if prime.element in self.keys:
            return self.keys[prime.element] == key
        for whole, owner in self.keys.items():  # what could not be factored may have been split since
            if self.ring.divides(prime.element, whole):
                return owner == key
        return key == self.first


def _coprime_part(ring: Ring, element: Element, other: Element) -> Element:
    """What is left of an element without the primes that it shares with another."""
    common = ring.gcd(element, other)
    while not ring.is_unit(common):
        element = ring.strip(element, common)
        common = ring.gcd(element, other)
    return element
