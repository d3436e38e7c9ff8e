"""Where the ring meets the engine: primes become levels, and the engine's answers become bars and modules."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import sympy

from ..algebra.domains import ring_of
from ..algebra.ring import Element, Prime, Ring
from ..arguments import as_integer
from ..engine.arithmetic import EVERY_PRIME, Arithmetic, PrimeMattered, SharedFactor
from ..engine.bases import Basis
from ..engine.deaths import CellPairs
from ..engine.free import FreeReduction
from ..engine.groups import torsion_exponents
from ..engine.simplices import Simplices
from ..engine.stars import Stars
from ..engine.ties import has_long_ties, in_any_order
from ..engine.torsion import Torsion
from ..errors import brief
from ..runtime import memory
from ..runtime.compiler import COMPILER, Int32
from ..runtime.workers import Workers
from ..weights.cell_weights import CellWeights
from .barcode import Barcode, Part, free_parts
from .by_stars import parts_by_stars
from .side_by_side import torsion_at_once

_Result = TypeVar("_Result")

CELL_BYTES = 110  # for each simplex, from the trie to the bars
OF_LABELS = Arithmetic(local=True)  # as at a prime that divides no integer, so that the data has no torsion of its own
OF_ALL = OF_LABELS._replace(watched=EVERY_PRIME)  # what this finds holds at every prime, and for every label
_PASS_SECONDS = 4e-8  # for one cell at one prime, as measured on instance masks
_MANY_PRIMES = 50
_LONG_WAIT = 3  # seconds
_AT_ONCE = 20_000  # cells, in the copies for all primes


def as_field(field: Any, ring: Ring) -> int | None:
    """Check `homology_coeff_field`."""
    if field is None:
        return None
    field = as_integer(field, "homology_coeff_field")
    if field and not sympy.isprime(field):
        raise ValueError(f"homology_coeff_field must be a prime, 0 for the fractions, or None; not {brief(field)}")
    if field and ring.domain not in (sympy.ZZ, sympy.GF(field)):
        raise ValueError(f"only integer weights can be taken modulo {field}; over {ring.domain} give 0 or None")
    return field


def _warn_of_many_passes(primes: int, cells: int) -> None:
    seconds = primes * cells * _PASS_SECONDS
    if primes >= _MANY_PRIMES and seconds >= _LONG_WAIT:
        wait = f"{seconds:.0f} seconds" if seconds < 120 else f"{seconds / 60:,.0f} minutes"
        warnings.warn(
            f"each of {primes:,} labels or primes takes a pass over {cells:,} cells, which comes to roughly {wait}. "
            "If they number objects, label each object by its type; for a mask, weights=np.where(mask > 0, 2, 1)",
            stacklevel=1,
        )


class Summands(NamedTuple):
    """A group: its rank, and the exponents of its cyclic summands at each prime."""

    rank: int
    exponents: dict[Element, list[int]]


class LabelPrimes(NamedTuple):
    """The primes that stand for labels. See "Labels" in docs/algorithm.md."""

    primes: frozenset[int] = frozenset()
    field: int | None = None  # if only the labels' bars are wanted: the characteristic of their coefficients

    @staticmethod
    def of(labels: dict[Any, int] | None, field: int | None = None) -> "LabelPrimes":
        return LabelPrimes(frozenset(labels.values()), field) if labels else LabelPrimes()

    @property
    def alone(self) -> bool:
        return self.field is not None


class SharedReduction:
    """All the work on some cells that their weights do not change, kept for many weightings of them."""

    def __init__(self, free: FreeReduction, is_kept: bool = True) -> None:
        """Unless it `is_kept`, only the primes of one weighting share it."""
        self.free = free
        self.stars = Stars(free, is_kept)
        self._torsion: dict[int, Torsion] = {}

    def torsion(self, k: int, workers: Workers) -> Torsion:
        if k not in self._torsion:
            self._torsion[k] = Torsion(self.free, k, workers)
        return self._torsion[k]


class PersistentHomology:
    """The results for one complex. The weights are non-zero, and lie in a principal ideal domain."""

    def __init__(
        self,
        weights: CellWeights,
        labels: LabelPrimes = LabelPrimes(),  # noqa: B008
        answers_for: Callable[[Prime], bool] = lambda _: True,
        shared: SharedReduction | None = None,
    ) -> None:
        """Torsion is found only at the primes that the complex `answers_for`."""
        self._answers_for = answers_for
        self._labels = labels
        self.weights = weights
        self.ring = weights.ring
        self.cells = weights.cells
        self.free = (
            FreeReduction(self.cells, labels.field or self.ring.characteristic) if shared is None else shared.free
        )
        self.shared = shared
        self._barcodes: dict[tuple[int | None, range], Barcode] = {}  # by field and dimensions
        self._for_orders: dict[tuple[int, Element], Barcode] = {}  # by dimension and order
        self._primes: dict[frozenset[int], list[Prime]] = {}  # by the integers that were factored with the weights
        self._basis: Basis | None = None
        self._shared_factors: set[int] = set()  # each showed a "prime" to be composite

    def arithmetic(self, prime: Prime) -> Arithmetic:
        return Arithmetic(self.ring.characteristic, local=True, prime=prime.below, ramification=prime.ramification)

    def basis(self, k: int, workers: Workers) -> Basis:
        """The last is kept, for a user who asks for one cycle after another."""
        basis = self._basis
        if basis is None or basis.k != k:
            basis = self._basis = Basis(self.free, k, workers)
        basis.workers = workers
        return basis

    def is_label(self, prime: Prime) -> bool:
        return prime.element in self._labels.primes

    def at_primes(
        self,
        work: Callable[[int, Arithmetic], _Result],
        primes: list[Prime],
        workers: Workers,
        leads: Sequence[int] = (),
    ) -> list[tuple[_Result, _Result | None]]:
        """The work for each place among the primes, and beside it for the prime's label if that may differ.

        One watched run serves for both. It is not tried where it would fail: at a prime that divides one of `leads`.
        """
        results: dict[tuple[int, Arithmetic], _Result] = {}

        def run(job: tuple[int, Arithmetic]) -> None:
            with suppress(PrimeMattered):
                results[job] = work(*job)

        def run_all(runs: dict[int, list[Arithmetic]]) -> None:
            jobs = [(place, arithmetic) for place, own in runs.items() for arithmetic in own]
            workers.map(run, jobs, self.cells.size, memory.how_many_fit(CELL_BYTES * self.cells.size))

        def first_runs(prime: Prime) -> list[Arithmetic]:
            if self._labels.alone:
                return [OF_LABELS._replace(modulus=self.free.modulus)]
            if not self.is_label(prime):
                return [self.arithmetic(prime)]
            if any(lead % prime.below == 0 for lead in leads):
                return [self.arithmetic(prime), OF_LABELS]
            return [OF_LABELS._replace(watched=prime.below)]

        _warn_of_many_passes(len({prime.element for prime in primes}), self.cells.size)
        runs = dict(enumerate(map(first_runs, primes)))
        run_all(runs)
        failed = [place for place, own in runs.items() if (place, own[0]) not in results]
        again = {place: [self.arithmetic(primes[place]), OF_LABELS] for place in failed}
        run_all(again)
        runs |= again
        return [(results[place, own[0]], results[place, own[1]] if own[1:] else None) for place, own in runs.items()]

    def for_marks(self, k: int) -> "PersistentHomology":
        """With the weight 1 on the cells up to dimension k. It shares the free reduction."""
        weights = replace(self.weights, ones_up_to=k)
        return PersistentHomology(weights, self._labels, self._answers_for, SharedReduction(self.free))

    def splitting(self, work: Callable[[], _Result]) -> _Result:
        """Do the work, and again with finer primes whenever one of them turns out to be composite."""
        while True:
            try:
                return work()
            except SharedFactor as found:
                self._shared_factors.add(found.args[0])
                self._barcodes.clear()
                self._for_orders.clear()

    def barcode(self, field: int | None, dimensions: range, workers: Workers) -> Barcode:
        key = field, dimensions
        if key not in self._barcodes:
            self._barcodes[key] = self.splitting(partial(self._barcode, field, dimensions, workers))
        return self._barcodes[key]

    def barcode_with(self, k: int, order: Element, workers: Workers) -> Barcode:
        """Any barcode over the ring that has the bars of dimension k with an order, and perhaps no others.

        Its cells are the pairs of the order that the complex has, as a search for cycles needs.
        """
        for (field, dimensions), barcode in list(self._barcodes.items()):
            if field is None and k in dimensions and not has_long_ties(self.cells, k):
                return barcode
        if (k, order) not in self._for_orders:
            self._for_orders[k, order] = self._barcode(None, range(k, k + 1), workers, order)
        return self._for_orders[k, order]

    def summands(self, k: int, start: float, end: float, workers: Workers) -> Summands:
        """The image of H_k at `start` in H_k at `end`, prime by prime."""
        if not self.cells.count(k, start):
            return Summands(0, {})
        COMPILER.expect(self.cells.size)
        births, deaths = self.free.bars(k, workers)
        is_born = births < self.cells.count(k, start)
        outlasts = (deaths < 0) | (deaths >= self.cells.count(k + 1, end))
        rank = int(np.count_nonzero(is_born & outlasts))
        return Summands(rank, self.splitting(partial(self._exponents, k, start, end, workers)))

    def _exponents(self, k: int, start: float, end: float, workers: Workers) -> dict[Element, list[int]]:
        if not self.cells.count(k + 1, end):  # nothing bounds, so there is no torsion
            return {}

        def exponents_at(prime: Prime) -> list[int]:
            def work(free: FreeReduction, levels: list[Int32], workers: Workers) -> list[int]:
                return torsion_exponents(free, k, start, end, levels, self.arithmetic(prime), workers).tolist()

            exponents, _ = in_any_order(work, self.free, k, self.weights.levels(prime.element, k + 1), workers)
            return exponents

        primes = self.primes_in([k], workers)
        _warn_of_many_passes(len(primes), self.cells.size)
        found = workers.map(exponents_at, primes, self.cells.size)
        return {prime.element: exponents for prime, exponents in zip(primes, found, strict=True)}

    def primes_in(self, dimensions: list[int], workers: Workers) -> list[Prime]:
        """The primes of the weights, and of the torsion that the unweighted complex has in these dimensions."""
        integers = frozenset(self._shared_factors)
        for k in [] if self._labels.alone else dimensions:
            integers = integers.union(self.free.pairs(k, workers).large_leads.values())
        if integers not in self._primes:
            non_zero = [weight for weight in self.weights.table if weight]
            self._primes[integers] = list(filter(self._answers_for, self.ring.primes(non_zero, integers)))
        primes = self._primes[integers]
        COMPILER.expect(self.cells.size, passes=len(primes))
        return primes

    def _barcode(self, field: int | None, dimensions: range, workers: Workers, order: Element = None) -> Barcode:
        """With an `order`, the torsion is only that at its primes."""
        COMPILER.expect(self.cells.size)
        ring = self.ring
        free = self.free
        if field and not ring.characteristic:
            ring = ring_of(sympy.GF(field))
            free = self._reduction_modulo(field)

        present = [k for k in range(self.cells.dimension + 1) if k in dimensions]
        parts = free_parts(free, present, workers)
        primes = []
        label_parts: dict[Part, CellPairs] = {}
        if field is None:
            with_cofaces = [k for k in present if self.cells.count(k + 1)]
            primes = self.primes_in(with_cofaces, workers)
            if order is not None:
                primes = [prime for prime in primes if order and not ring.is_unit(ring.gcd(prime.element, order))]
            found = self._torsion_parts(with_cofaces, primes, order is not None, workers)
            for part, (pairs, of_label) in found.items():
                parts[part] = pairs
                if of_label is not None:
                    label_parts[part] = of_label
        over_fractions = field == 0
        return Barcode(self.cells, ring, over_fractions, primes, parts, dimensions, label_parts)

    def _reduction_modulo(self, prime: int) -> FreeReduction:
        if self._labels.primes:  # a label's prime is only its name
            return FreeReduction(self.cells, prime)
        levels = self.weights.levels(prime, self.cells.dimension) if self.cells.values else []
        return FreeReduction(self.cells.modulo(levels), prime)

    @property
    def _has_copies(self) -> bool:
        """Whether copies of the complex can stand side by side."""
        return isinstance(self.cells, Simplices) and not self.free.modulus

    def _torsion_parts(
        self, dimensions: list[int], primes: list[Prime], keeps_order: bool, workers: Workers
    ) -> dict[Part, tuple[CellPairs, CellPairs | None]]:
        """The bars of each part, and beside them those of the prime's label if they may be others."""
        if not primes:
            return {}
        if len(primes) > 1 and len(primes) * self.cells.size <= _AT_ONCE and self._has_copies:
            levels = [self.weights.levels(prime.element, self.cells.dimension) for prime in primes]
            with suppress(PrimeMattered):
                at_once = torsion_at_once(self.cells, levels, dimensions, OF_ALL, workers)
                return {part: (pairs, None) for part, pairs in at_once.items()}
        shared = self.shared or SharedReduction(self.free, is_kept=False)
        by_stars = parts_by_stars(shared.stars, self.weights, primes, dimensions, self._labels.alone, workers)

        slow_first = sorted(dimensions, key=self.free.is_graph)
        parts = [Part(k, prime) for k in slow_first for prime in range(len(primes)) if (k, prime) not in by_stars]
        torsion = {k: shared.torsion(k, workers) for k in sorted({part.dimension for part in parts})}

        def pairs_of(place: int, arithmetic: Arithmetic) -> CellPairs:
            k, prime = parts[place]
            bars = torsion[k].bars if keeps_order else torsion[k].bars_in_any_order
            return bars(self.weights.levels(primes[prime].element, k + 1), arithmetic, workers)

        by_passes = self.at_primes(pairs_of, [primes[part.prime] for part in parts], workers)
        return {part: (pairs, None) for part, pairs in by_stars.items()} | dict(zip(parts, by_passes, strict=True))
