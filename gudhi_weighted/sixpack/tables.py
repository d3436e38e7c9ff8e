"""The six diagrams of a subcomplex, from its inclusion and one cone. See "The six-pack" in docs/algorithm.md."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import sympy

from ..algebra.domains import ring_of
from ..algebra.ring import Ring
from ..arguments import as_integer
from ..diagrams.contents import Contents
from ..diagrams.table import FREE, NO_BARS, BarTable
from ..engine.arithmetic import Arithmetic
from ..engine.cells import Mask, NamedCells, by_level
from ..engine.deaths import CellPairs
from ..engine.free import FreeReduction
from ..engine.torsion import Torsion
from ..errors import brief
from ..homology.barcode import Barcode, Part, free_parts
from ..homology.persistent import CELL_BYTES
from ..phrases import Phrase
from ..runtime import memory
from ..runtime.compiler import COMPILER, Int32
from ..runtime.workers import Workers
from .cones import Inclusion, coned
from .result import NAMES

_COPIES = 4  # of a simplex, at most: in the subcomplex, in the whole, and twice with the cone
_ONLY_PRIME = 0  # the place of x among the primes


class SixPackOptions(NamedTuple):
    """What a six-pack is asked for with, beside its subset."""

    top: int
    modulus: int  # 0 for the rationals

    @staticmethod
    def of(max_homology_dimension: Any, homology_coeff_field: Any) -> "SixPackOptions":
        top = as_integer(max_homology_dimension, "max_homology_dimension", 0)
        modulus = as_integer(homology_coeff_field, "homology_coeff_field")
        if modulus and not sympy.isprime(modulus):
            raise ValueError(f"homology_coeff_field must be a prime, or 0 for the rationals; not {brief(modulus)}")
        return SixPackOptions(top, modulus)

    @property
    def ring(self) -> Ring:
        """The field, or the integers if it is their fractions."""
        return ring_of(sympy.GF(self.modulus) if self.modulus else sympy.ZZ)

    def without_bars(self, threshold: float, highest: int) -> Contents:
        """What the six diagrams share, in a complex that has no simplex above the dimension `highest`."""
        top = self.top if self.top < highest else None
        return Contents(NO_BARS, [], self.ring, over_fractions=not self.modulus, threshold=threshold, top=top)


def six_tables(cells: NamedCells, chosen: Mask, options: SixPackOptions, workers: Workers) -> list[BarTable]:
    """The bars of each diagram in the order of NAMES, for the subcomplex on the `chosen` vertices of the cells."""
    if not cells.size:
        return [NO_BARS] * len(NAMES)
    top = min(options.top, cells.dimension)
    size = sum(cells.count(k) for k in range(top + 2))
    remedy = Phrase("lower {max_homology_dimension}, or take a smaller complex")
    memory.require(_COPIES * size * CELL_BYTES, f"the six-pack of {size:,} simplices", remedy)
    COMPILER.expect(size, passes=len(NAMES))

    plain = Inclusion.on_vertices(cells, chosen, top + 1)
    with_cone = coned(plain, top + 1)
    of_part = FreeReduction(plain.subcomplex(), options.modulus)
    of_whole = FreeReduction(cells, options.modulus)
    of_coned = FreeReduction(with_cone.cells, options.modulus)
    bars = _InclusionBars(options.ring, range(top + 1), workers)

    # The first three make the free reductions, which the others then share.
    relative, codomain, domain = workers.map(bars.homology, [of_coned, of_whole, of_part], size)
    jobs = [
        partial(bars.image, with_cone, of_coned, of_whole),
        partial(bars.kernel, with_cone, of_coned),
        partial(bars.kernel, plain, of_whole),
    ]
    cokernel, image, kernel = workers.map(lambda job: job(), jobs, size)
    return [domain, codomain, kernel, image, cokernel, relative]


class _InclusionBars(NamedTuple):
    """Takes the bars of an inclusion from the engine. `whole` is always the reduction of the larger complex."""

    ring: Ring
    dimensions: range
    workers: Workers

    def homology(self, whole: FreeReduction) -> BarTable:
        return self._table(whole, free_parts(whole, list(self.dimensions), self.workers))

    def kernel(self, inclusion: Inclusion, whole: FreeReduction) -> BarTable:
        """The torsion bars over the polynomials in x, if the level 1 is the weight x."""
        at_x = Arithmetic(whole.modulus, local=True)
        parts = {}
        for k in self.dimensions:
            if whole.cells.count(k + 1):
                parts[Part(k, _ONLY_PRIME)] = Torsion(whole, k, self.workers).bars(inclusion.levels, at_x, self.workers)
        table = self._table(whole, parts)
        return table._replace(prime=np.full_like(table.prime, FREE))

    def image(self, inclusion: Inclusion, whole: FreeReduction, part: FreeReduction) -> BarTable:
        """Each cycle that is born in the subcomplex lasts until the column that its row gains."""
        parts = {}
        for k in self.dimensions:
            own_births, _ = part.bars(k, self.workers)
            births = inclusion.inner(k)[own_births]
            deaths = self._columns_gained(inclusion, whole, k)[births]
            parts[Part(k, FREE)] = CellPairs(births, deaths, np.ones(len(births), np.int64))
        return self._table(whole, parts)

    def _columns_gained(self, inclusion: Inclusion, whole: FreeReduction, k: int) -> Int32:
        """By k-simplex, or −1: the free reduction again, with the rows outside the subcomplex taken first."""
        orders = [by_level(levels) for levels in inclusion.levels[: k + 1]]
        rows = whole.rows_to_reduce(orders, self.workers)
        columns = whole.deaths(k, self.workers)
        by_row = np.full(whole.cells.count(k), -1, np.int32)
        pairs = whole.pair(k, rows, columns, self.workers)
        by_row[pairs.rows] = pairs.columns
        return by_row

    def _table(self, whole: FreeReduction, parts: dict[Part, CellPairs]) -> BarTable:
        over_fractions = not whole.modulus
        return Barcode(whole.cells, self.ring, over_fractions, [], parts, self.dimensions, min_persistence=0).table
