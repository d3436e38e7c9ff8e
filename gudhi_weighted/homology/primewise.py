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
from ..engine.cells import Cells, Mask
from ..runtime import memory
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .chains import Chain
from .persistent import CELL_BYTES, PersistentHomology
from .representatives import order_of, representatives

_Result = TypeVar("_Result")

_KEPT = 3_000_000  # simplices, in the complexes that are kept for later questions


class Plan(NamedTuple):
    """How to make the complex for each of some levels, and about how many simplices it will have."""

    cells: Callable[[Int32], Cells]
    simplices: int


class StandIns(ABC):
    """Subcomplexes of a cloud's full complex. At a prime with given levels, each has the weighted homology of that."""

    def key(self, levels: Int32) -> Hashable:
        """Levels with equal keys have the same stand-in."""
        return levels.tobytes()

    @abstractmethod
    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        """For homology below the dimension `top`. The cells' labels are places among the points."""

    def is_rounding(self, table: BarTable) -> Mask:
        """Which bars are too short to be told from an error in their values."""
        return np.zeros(len(table.birth), bool)


class _Share(NamedTuple):
    """The primes that have one stand-in, and the levels of one of them."""

    levels: Int32
    primes: list[Element]


@dataclass(eq=False)
class Primewise:
    """Each share answers for its primes. The first also answers for the free bars, and for the data's own torsion."""

    weights: PointWeights
    stand_ins: StandIns
    bytes_each: int = 0  # about what one complex of the latest question took
    _kept: dict[tuple[Hashable, int], PersistentHomology] = field(default_factory=dict)

    def contents(self, modulus: int | None, dimensions: range, least: float, workers: Workers) -> Contents:
        """The bars. `modulus` is a checked `homology_coeff_field`."""
        ring, levels = self.weights.ring, [share.levels for share in self._shares.values()]
        if modulus is not None:
            levels = [self.weights.levels(modulus if modulus and not ring.characteristic else None)]

        def bars(homology: PersistentHomology) -> tuple[Contents, list[Prime]]:
            barcode = replace(homology.barcode(modulus, dimensions, workers), min_persistence=least)
            return Contents(barcode.table, [], barcode.ring, barcode.over_fractions), barcode.primes

        found = self._map(bars, levels, dimensions.stop, workers)
        primes = sorted((prime for _, own in found for prime in own), key=ring.prime_order)
        place = {prime: index for index, prime in enumerate(primes)}
        tables: list[BarTable] = []
        for part, own in found:
            table = part.unsorted.take(part.unsorted.prime != FREE) if tables else part.unsorted
            renumbered = np.array([*(place[prime] for prime in own), FREE], np.int32)
            tables.append(table._replace(prime=renumbered[table.prime]).take(~self.stand_ins.is_rounding(table)))
        return replace(found[0][0], unsorted=BarTable.join(tables), primes=[prime.element for prime in primes])

    def group(self, k: int, start: float, end: float, workers: Workers) -> Module:
        levels = [share.levels for share in self._shares.values()]
        found = self._map(lambda homology: homology.summands(k, start, end, workers), levels, k + 1, workers)
        exponents = {prime: listed for _, part in found for prime, listed in part.items()}
        return module_from_primes(self.weights.ring, found[0][0], exponents)

    def cycles(self, bar: Bar, workers: Workers) -> list[Chain]:
        ring, (first, *others) = self.weights.ring, self._shares.values()
        rest, levels = order_of(bar, ring), []
        for share in others if rest else []:
            before, product = rest, ring.product(share.primes)
            while not ring.is_unit(common := ring.gcd(rest, product)):
                rest = ring.strip(rest, common)
            levels += [share.levels] * (rest != before)
        if not levels or not ring.is_unit(rest):
            levels.insert(0, first.levels)
        top = min(max(bar.dimension, 0), len(self.weights.rows)) + 1
        make, _ = self._plan(levels, top, workers)
        return representatives(map(make, levels), ring, bar, workers)

    @cached_property
    def _shares(self) -> dict[Hashable, _Share]:
        self.weights.ring.require_principal()
        shares: dict[Hashable, _Share] = {}
        for prime in self.weights.primes:
            if (levels := self.weights.levels(prime.element)).any():
                shares.setdefault(self.stand_ins.key(levels), _Share(levels, [])).primes.append(prime.element)
        return shares or {self.stand_ins.key(flat := self.weights.levels(None)): _Share(flat, [])}

    def _map(
        self, work: Callable[[PersistentHomology], _Result], levels: list[Int32], top: int, workers: Workers
    ) -> list[_Result]:
        make, simplices = self._plan(levels, top, workers)
        self.bytes_each = 2 * CELL_BYTES * simplices
        at_once = memory.how_many_fit(self.bytes_each)
        return workers.map(lambda level: work(make(level)), levels, simplices, at_once)

    def _plan(
        self, levels: list[Int32], top: int, workers: Workers
    ) -> tuple[Callable[[Int32], PersistentHomology], int]:
        """How to get the homology for each of these levels, and about how large each complex is."""
        known = {key: homology for (key, most), homology in list(self._kept.items()) if most >= top}
        missing = [level for level in levels if self.stand_ins.key(level) not in known]
        if missing and len(self.weights.rows):
            plan = self.stand_ins.plan(missing, top, workers)
        else:
            nothing = Cells([], [], [], np.empty(0, np.int32))
            plan = Plan(lambda _: nothing, max((homology.cells.size for homology in known.values()), default=0))

        owners = {prime: key for key, share in self._shares.items() for prime in share.primes}

        def make(level: Int32) -> PersistentHomology:
            if (key := self.stand_ins.key(level)) in known:
                return known[key]
            answers_for = partial(_answers_for, owners, next(iter(self._shares)), key, self.weights.ring)
            homology = PersistentHomology(self.weights.on(plan.cells(level)), answers_for)
            if homology.cells.size + sum(kept.cells.size for kept in list(self._kept.values())) <= _KEPT:
                self._kept[key, top] = homology
            elif len(self._shares) == 1:
                self._kept = {(key, top): homology}
            return homology

        return make, plan.simplices


def _answers_for(owners: dict[Element, Hashable], first: Hashable, key: Hashable, ring: Ring, prime: Prime) -> bool:
    """Whether a prime, which may be a factor of one that the weights show, belongs to the share with this key."""
    if prime.element in owners:
        return owners[prime.element] == key
    return next((owner for whole, owner in owners.items() if ring.divides(prime.element, whole)), first) == key
