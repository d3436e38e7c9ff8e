"""The weighted cycles behind a bar."""

from collections.abc import Iterable
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from ..algebra.ring import Element, Prime, Ring
from ..algebra.smith import Vector, add_multiple
from ..diagrams.bar import Bar
from ..diagrams.table import FREE
from ..engine import cycles
from ..runtime.workers import Workers
from .chains import Chain, boundary_columns
from .persistent import PersistentHomology


class _Pair(NamedTuple):
    """The simplices at which a bar is born and dies. A death of −1 is none."""

    prime: Prime | None  # None for a free bar
    birth: int
    death: int


class _Share(NamedTuple):
    """What one complex knows of a bar: some of its cycles, and the part of its order that they account for."""

    cycles: list[Vector]
    order: Element


def order_of(bar: Bar, ring: Ring) -> Element:
    if not isinstance(bar, Bar):
        raise TypeError(f"bar must be a Bar from diagram().bars, which knows its order; not {bar!r}")
    return ring.normal(ring.convert(bar.order, "the bar's order"))


def representatives(complexes: Iterable[PersistentHomology], ring: Ring, bar: Bar, workers: Workers) -> list[Chain]:
    """The cycles of a bar, from complexes that between them answer for its primes."""
    order = order_of(bar, ring)
    is_torsion = bool(order)
    chains: list[Chain] = []
    found_order = ring.one
    for homology in complexes:
        if 0 <= bar.dimension <= homology.cells.dimension:
            share = homology.splitting(partial(_share, homology, bar, is_torsion, workers))
            chains += [_as_chain(homology, bar.dimension, cycle) for cycle in share.cycles]
            found_order = found_order * share.order
    if not chains or (is_torsion and ring.normal(found_order) != order):
        raise ValueError(
            f"{bar} is not a bar of this complex over {ring.domain}; take one from its diagram().bars, or ask the test "
            "of pairs that it came from"
        )
    return chains


def _share(homology: PersistentHomology, bar: Bar, is_torsion: bool, workers: Workers) -> _Share:
    """A cycle for each pair of simplices that has the bar's ends."""
    barcode = homology.barcode_with(bar.dimension, workers)
    found: list[_Pair] = []
    order = homology.ring.one
    for part, pairs, table in barcode.shown():
        part_is_torsion = part.prime != FREE
        if part.dimension != bar.dimension or part_is_torsion != is_torsion:
            continue
        chosen = (table.birth == bar.birth) & (table.death == bar.death)
        prime = None
        if is_torsion:
            prime = barcode.primes[part.prime]
            order = order * prime.element ** int(pairs.copies[chosen].sum())
        for birth, death in zip(pairs.births[chosen].tolist(), pairs.deaths[chosen].tolist(), strict=True):
            found.append(_Pair(prime, birth, death))
    distinct = list(dict.fromkeys(found))
    vectors = workers.map(lambda pair: _cycle(homology, bar.dimension, pair, workers), distinct, homology.cells.size)
    return _Share(vectors, order)


def _cycle(homology: PersistentHomology, k: int, pair: _Pair, workers: Workers) -> Vector:
    prime, birth, death = pair
    if prime is None:
        cycle = cycles.free_cycle(homology.free, k, birth, death, workers)
        return _weighted(homology, k, cycle)
    levels = homology.weights.levels(prime.element, k + 1)
    arithmetic = homology.arithmetic(prime)
    if death < 0:
        cycle = cycles.lasting_torsion_cycle(homology.free, k, birth, levels, arithmetic, workers)
        return _weighted(homology, k, cycle)
    filling = cycles.torsion_filling(homology.free, k, birth, death, levels, arithmetic, workers)
    return _boundary(homology, k + 1, _weighted(homology, k + 1, filling))


def _boundary(homology: PersistentHomology, k: int, chain: Vector) -> Vector:
    boundary: Vector = {}
    columns = boundary_columns(homology.weights, k, np.array(list(chain)))
    for column, coefficient in zip(columns, chain.values(), strict=True):
        add_multiple(boundary, column, coefficient)
    return boundary


def _weighted(homology: PersistentHomology, k: int, chain: dict[int, int]) -> Vector:
    """The weighted chain on the same line as an unweighted one, with coprime coefficients.

    That is c / w at each simplex, up to a common factor. A long chain has few distinct terms (c, w).
    """
    ring = homology.ring
    weights = homology.weights.of(k, np.array(list(chain)))
    terms = list(zip(chain.values(), weights, strict=True))
    denominator = reduce(ring.lcm, set(weights))
    numerators = {(c, weight): ring.integer(c) * ring.quotient(denominator, weight) for c, weight in set(terms)}
    content = reduce(ring.gcd, numerators.values(), ring.zero)
    coefficients = {term: ring.quotient(numerator, content) for term, numerator in numerators.items()}
    return {simplex: coefficients[term] for simplex, term in zip(chain, terms, strict=True)}


def _as_chain(homology: PersistentHomology, k: int, vector: Vector) -> Chain:
    """A vector as users see it: on the cells' names, in their order, with the first coefficient in normal form."""
    support = np.array(list(vector))
    names = homology.cells.named(k, support)
    signs = homology.cells.orientations(k, support)
    terms = {name: coefficient * sign for name, sign, coefficient in zip(names, signs, vector.values(), strict=True)}
    unit = homology.ring.normalising_unit(terms[min(terms)])
    return {simplex: homology.ring.export(unit * terms[simplex]) for simplex in sorted(terms)}
