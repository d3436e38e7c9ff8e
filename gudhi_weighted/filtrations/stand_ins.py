"""Which complex answers for which prime. See "Stand-ins" in docs/algorithm.md."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..algebra.ring import Element, Prime, Ring
from ..engine.simplices import Simplices
from ..homology.persistent import CELL_BYTES, LabelPrimes, PersistentHomology, SharedReduction
from ..naming import ByNode
from ..runtime import memory
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .interface import Filtration, Plan

_Result = TypeVar("_Result")

_KEPT = 3_000_000  # cells, in the complexes that are kept for later questions


class _PrimeGroup(NamedTuple):
    """The primes that have one stand-in, and the levels of one of them."""

    levels: Int32
    primes: list[Element]


class StandIns:
    """Each answers for its primes. The first also answers for the free bars, and for the data's own torsion."""

    def __init__(
        self,
        filtration: Filtration,
        weights: PointWeights,
        labels: LabelPrimes,
        fixed: Plan | None,
        nodes: Sequence[Any] | None,
    ) -> None:
        weights.ring.require_principal()
        self._filtration = filtration
        self._weights = weights
        self._labels = labels
        self._fixed = fixed
        self._nodes = nodes
        self._kept: dict[tuple[Hashable, int], PersistentHomology] = {}  # by key and top dimension
        self._groups: dict[Hashable, _PrimeGroup] = {}  # by key
        for prime in weights.primes:
            if None in self._groups:  # then the levels of thousands of labels need not be listed
                self._groups[None].primes.append(prime.element)
            elif (levels := weights.levels(prime.element)).any():
                self._groups.setdefault(self._key(levels), _PrimeGroup(levels, [])).primes.append(prime.element)
        if not self._groups:
            flat = weights.levels(None)
            self._groups[self._key(flat)] = _PrimeGroup(flat, [])
        self._owners = {prime: key for key, group in self._groups.items() for prime in group.primes}

    def levels_for(self, field: int | None) -> list[Int32]:
        """Those of each complex that the bars with these coefficients need."""
        if field is None:
            return [group.levels for group in self._groups.values()]
        if field and not self._weights.ring.characteristic:
            return [self._weights.levels(field)]
        return [self._weights.levels(None)]

    def levels_behind(self, order: Element) -> list[Int32]:
        """Those of each complex that answers for a prime of a bar's order."""
        ring = self._weights.ring
        first, *others = self._groups.values()
        if not order:
            return [first.levels]
        levels = []
        for group in others:
            rest = _coprime_part(ring, order, ring.product(group.primes))
            if rest != order:
                levels.append(group.levels)
            order = rest
        if not levels or not ring.is_unit(order):
            levels.insert(0, first.levels)
        return levels

    def map(
        self, work: Callable[[PersistentHomology], _Result], levels: list[Int32], top: int, workers: Workers
    ) -> tuple[list[_Result], int]:
        """The work on the complex for each of the levels, on as many threads as fit; and the bytes that one takes."""
        complex_for, size = self._planned(levels, top, workers)
        bytes_each = 2 * CELL_BYTES * size  # twice, for what a reduction fills in
        found = workers.map(lambda own: work(complex_for(own)), levels, size, memory.how_many_fit(bytes_each))
        return found, bytes_each

    def in_turn(self, levels: list[Int32], top: int, workers: Workers) -> Iterator[PersistentHomology]:
        complex_for, _ = self._planned(levels, top, workers)
        return map(complex_for, levels)

    def fixed_plan(self, top: int, workers: Workers) -> Plan | None:
        """If one complex serves for all weights on these points, a plan that keeps it and its reduction."""
        if list(self._groups) != [None]:
            return None
        (homology,) = self.in_turn(self.levels_for(None), top, workers)
        places = self._weights.rows.searchsorted(homology.cells.points).astype(np.int32)
        return Plan.always(replace(homology.cells, points=places), homology.shared or SharedReduction(homology.free))

    def _key(self, levels: Int32) -> Hashable:
        return None if self._fixed else self._filtration.key(self._weights, levels)

    def _planned(
        self, levels: list[Int32], top: int, workers: Workers
    ) -> tuple[Callable[[Int32], PersistentHomology], int]:
        """A function that finds or makes the complex for each of the levels, and about how many cells one has."""
        kept = list(self._kept.items())  # another thread may add one
        known = {key: homology for (key, own_top), homology in kept if own_top >= top}
        missing = [own for own in levels if self._key(own) not in known]
        if self._fixed:
            plan = self._fixed
        elif missing and self._filtration.count:
            plan = self._filtration.plan(self._weights, missing, top, workers)
        else:
            largest = max((homology.cells.size for homology in known.values()), default=0)
            plan = Plan(lambda _: Simplices.empty(), largest)

        def complex_for(own: Int32) -> PersistentHomology:
            key = self._key(own)
            return known[key] if key in known else self._new_complex(key, top, plan, own)

        return complex_for, plan.size

    def _new_complex(self, key: Hashable, top: int, plan: Plan, levels: Int32) -> PersistentHomology:
        """It is kept if there is room. An only complex is kept however large it is."""
        is_first = key == next(iter(self._groups))
        answers_for = partial(_answers_for, self._weights.ring, self._owners, key, is_first)
        weights = plan.weights or self._weights.on(plan.cells(levels))
        if self._nodes is not None:
            weights = replace(weights, cells=replace(weights.cells, naming=ByNode(self._nodes)))
        homology = PersistentHomology(weights, self._labels, answers_for, plan.reduction)
        held = sum(kept.cells.size for kept in list(self._kept.values()))
        if held + homology.cells.size <= _KEPT:
            self._kept[key, top] = homology
        elif len(self._groups) == 1:
            self._kept = {(key, top): homology}
        return homology


def _answers_for(ring: Ring, owners: dict[Element, Hashable], key: Hashable, is_first: bool, prime: Prime) -> bool:
    """`owners` has the key of the complex for each prime of the weights."""
    if prime.element in owners:
        return owners[prime.element] == key
    for whole, owner in owners.items():  # what could not be factored may have been split since
        if ring.divides(prime.element, whole):
            return owner == key
    return is_first


def _coprime_part(ring: Ring, element: Element, other: Element) -> Element:
    """What is left of an element without the primes that it shares with another."""
    common = ring.gcd(element, other)
    while not ring.is_unit(common):
        element = ring.strip(element, common)
        common = ring.gcd(element, other)
    return element
