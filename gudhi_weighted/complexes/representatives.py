"""The weighted cycles behind a bar."""

from functools import reduce

import numpy as np

from ..algebra.ring import Element
from ..algebra.smith import Vector, add_multiple
from ..diagrams.bar import Bar
from ..diagrams.table import FREE
from ..engine import cycles
from ..engine.workers import Workers
from .analysis import Analysis
from .barcode import Barcode, Family
from .chains import Chain, boundary_columns


def representatives(analysis: Analysis, bar: Bar, workers: Workers) -> list[Chain]:
    ring, k = analysis.ring, bar.dimension
    order = ring.normal(ring.convert(bar.order, "the bar's order"))

    def find() -> list[Vector]:
        barcode = analysis.barcode_with(k, workers)
        found = _matches(barcode, bar, torsion=bool(order))
        copies = [barcode.primes[family.prime].element ** count for family, _, _, count in found if order]
        if not found or (order and ring.normal(ring.product(copies)) != order):
            return []
        pairs = list(dict.fromkeys((family.prime, birth, death) for family, birth, death, _ in found))
        return workers.map(lambda pair: _cycle(analysis, barcode, k, *pair, workers), pairs, analysis.cells.size)

    vectors = analysis.splitting(find) if 0 <= k <= analysis.cells.dimension else []
    if not vectors:
        raise ValueError(f"{bar} is not a bar of this tree over {ring.domain}; take one from its diagram().bars")
    chains = []
    for vector in vectors:
        terms = sorted(zip(analysis.cells.named(k, np.array(list(vector))), vector.values(), strict=True))
        unit = ring.normalising_unit(terms[0][1])
        chains.append({simplex: ring.export(unit * coefficient) for simplex, coefficient in terms})
    return chains


def _matches(barcode: Barcode, bar: Bar, torsion: bool) -> list[tuple[Family, int, int, int]]:
    """The pairs of simplices that make up the bar, with their numbers of copies."""
    found = []
    for family in barcode.families:
        if family.dimension == bar.dimension and (family.prime != FREE) == torsion:
            births, deaths = barcode.intervals(family)
            chosen = (births == bar.birth) & (deaths == bar.death)
            if torsion:
                chosen &= (births < deaths) | (family.bars.deaths < 0)
            rows = np.column_stack([array[chosen] for array in family.bars]).tolist()
            found += [(family, birth, death, copies) for birth, death, copies in rows]
    return found


def _cycle(
    analysis: Analysis, barcode: Barcode, k: int, index: int, birth: int, death: int, workers: Workers
) -> Vector:
    free = analysis.free
    if index == FREE:
        return _weighted(analysis, k, cycles.free_cycle(free, k, birth, death, workers))
    prime = barcode.primes[index]
    local = analysis.weights.levels(prime.element, k + 1), analysis.arithmetic(prime), workers
    if death < 0:
        return _weighted(analysis, k, cycles.lasting_torsion_cycle(free, k, birth, *local))
    filling = _weighted(analysis, k + 1, cycles.torsion_filling(free, k, birth, death, *local))
    cycle: Vector = {}
    columns = boundary_columns(analysis.weights, k + 1, np.array(list(filling)))
    for column, coefficient in zip(columns, filling.values(), strict=True):
        add_multiple(cycle, column, coefficient)
    return cycle


def _weighted(analysis: Analysis, k: int, chain: cycles.Chain) -> Vector:
    """The weighted chain on the same line as an unweighted one, with coprime coefficients."""
    ring = analysis.ring
    terms = list(zip(chain.values(), analysis.weights.of(k, np.array(list(chain))), strict=True))
    common = reduce(ring.lcm, {weight for _, weight in terms})
    scaled: dict[tuple[int, Element], Element] = {
        (c, weight): ring.integer(c) * ring.quotient(common, weight) for c, weight in set(terms)
    }
    content = reduce(ring.gcd, scaled.values(), ring.zero)
    scaled = {term: ring.quotient(element, content) for term, element in scaled.items()}
    return {simplex: scaled[term] for simplex, term in zip(chain, terms, strict=True)}
