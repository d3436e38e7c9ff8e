"""Where the ring meets the engine: primes become levels, and the engine's answers become bars and modules."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import sympy

from ..algebra.domains import ring_of
from ..algebra.modules import Module, module_from_primes
from ..algebra.ring import Prime, Ring
from ..arguments import as_integer
from ..diagrams.table import FREE
from ..engine.arithmetic import Arithmetic, SharedFactor
from ..engine.deaths import SimplexPairs
from ..engine.free import FreeReduction
from ..engine.groups import torsion_exponents
from ..engine.torsion import Torsion
from ..errors import brief
from ..runtime.compiler import COMPILER
from ..runtime.workers import Workers
from ..weights.cell_weights import CellWeights
from .barcode import Barcode

_Result = TypeVar("_Result")

CELL_BYTES = 110  # for each simplex, from the trie to the bars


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


class PersistentHomology:
    """The results for one complex. The weights are non-zero, and lie in a principal ideal domain."""

    def __init__(self, weights: CellWeights, answers_for: Callable[[Prime], bool] = lambda _: True) -> None:
        """Torsion is found only at the primes that the complex `answers_for`."""
        self._answers_for = answers_for
        self.weights, self.ring, self.cells = weights, weights.ring, weights.cells
        self.free = FreeReduction(self.cells, self.ring.characteristic)
        self._barcodes: dict[tuple[int | None, range], Barcode] = {}
        self._primes: dict[frozenset[int], list[Prime]] = {}
        self._shared_factors: set[int] = set()

    def arithmetic(self, prime: Prime) -> Arithmetic:
        return Arithmetic(self.ring.characteristic, True, prime.below, prime.ramification)

    def splitting(self, work: Callable[[], _Result]) -> _Result:
        """Do the work, and again with finer primes whenever one of them turns out to be composite."""
        while True:
            try:
                return work()
            except SharedFactor as found:
                self._shared_factors.add(found.args[0])
                self._barcodes.clear()

    def barcode(self, field: int | None, dimensions: range, workers: Workers) -> Barcode:
        if (field, dimensions) not in self._barcodes:
            self._barcodes[field, dimensions] = self.splitting(lambda: self._barcode(field, dimensions, workers))
        return self._barcodes[field, dimensions]

    def barcode_with(self, k: int, workers: Workers) -> Barcode:
        """Any barcode over the ring that has dimension k."""
        known = [dimensions for field, dimensions in self._barcodes if field is None and k in dimensions]
        return self.barcode(None, known[0] if known else range(k, k + 1), workers)

    def group(self, k: int, start: float, end: float, workers: Workers) -> Module:
        """The image of H_k at `start` in H_k at `end`."""
        return module_from_primes(self.ring, *self.summands(k, start, end, workers))

    def summands(self, k: int, start: float, end: float, workers: Workers) -> tuple[int, dict[Any, list[int]]]:
        """The rank of that group, and the exponents of its cyclic summands at each prime."""
        if not self.cells.count(k, start):
            return 0, {}
        COMPILER.expect(self.cells.size)
        births, deaths = self.free.bars(k, workers)
        alive = (births < self.cells.count(k, start)) & ((deaths < 0) | (deaths >= self.cells.count(k + 1, end)))

        def exponents(prime: Prime) -> list[int]:
            levels = self.weights.levels(prime.element, k + 1)
            return list(torsion_exponents(self.free, k, start, end, levels, self.arithmetic(prime), workers).tolist())

        def torsion() -> dict[Any, list[int]]:
            primes = self._primes_in([k], workers) if self.cells.count(k + 1, end) else []
            found = workers.map(exponents, primes, self.cells.size)
            return {prime.element: listed for prime, listed in zip(primes, found, strict=True)}

        return int(alive.sum()), self.splitting(torsion)

    def _primes_in(self, dimensions: list[int], workers: Workers) -> list[Prime]:
        """The primes of the weights, and of the torsion that the unweighted complex has in these dimensions."""
        integers = frozenset(self._shared_factors).union(
            *(self.free.pairs(k, workers).large_leads.values() for k in dimensions)
        )
        if integers not in self._primes:
            primes = self.ring.primes(filter(None, self.weights.table), integers)
            self._primes[integers] = list(filter(self._answers_for, primes))
        COMPILER.expect(self.cells.size, passes=len(self._primes[integers]))
        return self._primes[integers]

    def _barcode(self, field: int | None, dimensions: range, workers: Workers) -> Barcode:
        ring, free = self.ring, self.free
        COMPILER.expect(self.cells.size)
        if field and not ring.characteristic:
            ring = ring_of(sympy.GF(field))
            levels = self.weights.levels(field, self.cells.dimension) if self.cells.values else []
            free = FreeReduction(self.cells.modulo(levels), field)

        def free_pairs(k: int) -> SimplexPairs:
            births, deaths = free.bars(k, workers)
            return SimplexPairs(births, deaths, np.ones(len(births), np.int64))

        present = [k for k in range(self.cells.dimension + 1) if k in dimensions]
        found = workers.map(free_pairs, present, simplices=0)  # in turn: each builds on the one below
        parts = {(k, FREE): pairs for k, pairs in zip(present, found, strict=True)}
        filled = [k for k in present if self.cells.count(k + 1)]
        primes = self._primes_in(filled, workers) if field is None else []
        return Barcode(
            self.cells, ring, field == 0, primes, parts | self._torsion_parts(filled, primes, workers), dimensions
        )

    def _torsion_parts(
        self, dimensions: list[int], primes: list[Prime], workers: Workers
    ) -> dict[tuple[int, int], SimplexPairs]:
        torsion = {k: Torsion(self.free, k, workers) for k in dimensions if primes}

        def torsion_pairs(job: tuple[int, int]) -> SimplexPairs:
            k, index = job
            levels = self.weights.levels(primes[index].element, k + 1)
            return torsion[k].bars(levels, self.arithmetic(primes[index]), workers)

        jobs = [
            (k, index) for k in sorted(torsion, key=self.free.is_graph) for index in range(len(primes))
        ]  # slow first
        return dict(zip(jobs, workers.map(torsion_pairs, jobs, self.cells.size), strict=True))
