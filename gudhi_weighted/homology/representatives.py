"""The weighted cycles behind a bar."""

from collections.abc import Iterable
from functools import partial, reduce

import numpy as np

from ..algebra.ring import Element, Prime, Ring
from ..algebra.smith import Vector, add_multiple
from ..diagrams.bar import Bar
from ..diagrams.table import FREE
from ..engine import cycles
from ..runtime.workers import Workers
from .chains import Chain, boundary_columns, orientation
from .persistent import PersistentHomology


def order_of(bar: Bar, ring: Ring) -> Element:
    if not isinstance(bar, Bar):
        raise TypeError(f"bar must be a Bar from diagram().bars, which knows its order; not {bar!r}")
    return ring.normal(ring.convert(bar.order, "the bar's order"))


def representatives(complexes: Iterable[PersistentHomology], ring: Ring, bar: Bar, workers: Workers) -> list[Chain]:
    """The cycles of a bar, from complexes that between them answer for its primes."""
    order = order_of(bar, ring)
    chains: list[Chain] = []
    factors: list[Element] = []
    for homology in complexes:
        if 0 <= bar.dimension <= homology.cells.dimension:
            vectors, powers = homology.splitting(partial(_cycles, homology, bar, bool(order), workers))
            chains += [_as_chain(homology, bar.dimension, vector) for vector in vectors]
            factors += powers
    if not chains or (order and ring.normal(ring.product(factors)) != order):
        raise ValueError(
            f"{bar} is not a bar of this complex over {ring.domain}; take one from its diagram().bars, or ask the test "
            "of pairs that it came from"
        )
    return chains


def _cycles(
    homology: PersistentHomology, bar: Bar, torsion: bool, workers: Workers
) -> tuple[list[Vector], list[Element]]:
    """A cycle for each pair of simplices that has the bar's ends, and what these pairs add to its order."""
    barcode, found, powers = homology.barcode_with(bar.dimension, workers), [], []
    for k, index, pairs, table in barcode.shown():
        if k == bar.dimension and (index != FREE) == torsion:
            chosen = (table.birth == bar.birth) & (table.death == bar.death)
            prime = barcode.primes[index] if torsion else None
            found += [
                (prime, *pair)
                for pair in zip(pairs.births[chosen].tolist(), pairs.deaths[chosen].tolist(), strict=True)
            ]
            powers += [prime.element ** int(pairs.copies[chosen].sum())] if prime else []
    jobs = list(dict.fromkeys(found))
    return workers.map(lambda job: _cycle(homology, bar.dimension, *job, workers), jobs, homology.cells.size), powers


def _as_chain(homology: PersistentHomology, k: int, vector: Vector) -> Chain:
    named = zip(homology.cells.named(k, np.array(list(vector))), vector.values(), strict=True)
    terms = sorted((tuple(sorted(vertices)), coefficient * orientation(vertices)) for vertices, coefficient in named)
    unit = homology.ring.normalising_unit(terms[0][1])
    return {simplex: homology.ring.export(unit * coefficient) for simplex, coefficient in terms}


def _cycle(
    homology: PersistentHomology, k: int, prime: Prime | None, birth: int, death: int, workers: Workers
) -> Vector:
    free = homology.free
    if prime is None:
        return _weighted(homology, k, cycles.free_cycle(free, k, birth, death, workers))
    local = homology.weights.levels(prime.element, k + 1), homology.arithmetic(prime), workers
    if death < 0:
        return _weighted(homology, k, cycles.lasting_torsion_cycle(free, k, birth, *local))
    filling = _weighted(homology, k + 1, cycles.torsion_filling(free, k, birth, death, *local))
    cycle: Vector = {}
    columns = boundary_columns(homology.weights, k + 1, np.array(list(filling)))
    for column, coefficient in zip(columns, filling.values(), strict=True):
        add_multiple(cycle, column, coefficient)
    return cycle


def _weighted(homology: PersistentHomology, k: int, chain: dict[int, int]) -> Vector:
    """The weighted chain on the same line as an unweighted one, with coprime coefficients."""
    ring = homology.ring
    terms = list(zip(chain.values(), homology.weights.of(k, np.array(list(chain))), strict=True))
    common = reduce(ring.lcm, {weight for _, weight in terms})
    scaled: dict[tuple[int, Element], Element] = {
        (c, weight): ring.integer(c) * ring.quotient(common, weight) for c, weight in set(terms)
    }
    content = reduce(ring.gcd, scaled.values(), ring.zero)
    scaled = {term: ring.quotient(element, content) for term, element in scaled.items()}
    return {simplex: scaled[term] for simplex, term in zip(chain, terms, strict=True)}
