"""The weighted cycles behind a bar."""

from collections.abc import Iterable
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from ..algebra.ring import Element, Prime, Ring
from ..algebra.smith import Vector, add_multiple
from ..diagrams.bar import Bar, BarOfSubset
from ..diagrams.table import FREE
from ..engine import cycles
from ..engine.deaths import CellPairs
from ..runtime.workers import Workers
from .barcode import Part
from .chains import Chain, boundary_columns
from .persistent import OF_LABELS, PersistentHomology


class _CellPair(NamedTuple):
    """The simplices at which a bar is born and dies. A death of −1 is none."""

    prime: Prime | None  # None for a free bar
    birth: int
    death: int
    is_of_label: bool  # and not of the integer weights, where the two differ


class _Cycles(NamedTuple):
    """What one complex knows of a bar: some of its cycles, and the part of its order that they account for."""

    cycles: list[Vector]
    order: Element


def order_of(bar: Bar, ring: Ring) -> Element:
    if not isinstance(bar, Bar):
        raise TypeError(f"bar must be a Bar from diagram().bars, which knows its order, or a Remnant; not {bar!r}")
    if isinstance(bar, BarOfSubset):
        raise ValueError(
            f"{bar} is from a six-pack, and only the bars of its codomain have cycles here. For a kernel, take the "
            "torsion bar of the points outside the subset from diagram()"
        )
    return ring.normal(ring.convert(bar.order, "the bar's order"))


def representatives(complexes: Iterable[PersistentHomology], ring: Ring, bar: Bar, workers: Workers) -> list[Chain]:
    """The cycles of a bar, from complexes that between them answer for its primes."""
    order = order_of(bar, ring)
    is_torsion = bool(order)
    chains: list[Chain] = []
    found_order = ring.one
    for homology in complexes:
        if 0 <= bar.dimension <= homology.cells.dimension:
            own = homology.splitting(partial(_cycles_in, homology, bar, order, workers))
            chains += [as_chain(homology, bar.dimension, cycle) for cycle in own.cycles]
            found_order = found_order * own.order
    if not chains or (is_torsion and ring.normal(found_order) != order):
        raise ValueError(
            f"{bar} is not a bar of this complex over {ring.domain}; take one from its diagram().bars, or ask the test "
            "of pairs that it came from"
        )
    return chains


def _cycles_in(homology: PersistentHomology, bar: Bar, wanted: Element, workers: Workers) -> _Cycles:
    """A cycle for each pair of cells that has the bar's ends. `wanted` is the bar's order."""
    barcode = homology.barcode_with(bar.dimension, wanted, workers)

    def with_its_ends(part: Part, all_pairs: CellPairs) -> CellPairs:
        _, pairs, table = barcode.shown_of(part, all_pairs)
        return pairs.take((table.birth == bar.birth) & (table.death == bar.death))

    found: list[_CellPair] = []
    order = homology.ring.one
    for part, all_pairs in barcode.parts.items():
        if part.dimension != bar.dimension or (part.prime != FREE) != bool(wanted):
            continue
        pairs = with_its_ends(part, all_pairs)
        prime = None
        is_of_label = False
        if wanted:
            prime = barcode.primes[part.prime]
            exponent, _ = homology.ring.split(wanted, prime.element)
            if not exponent:  # another label's bar with the same ends
                continue
            is_of_label = part in barcode.label_parts and pairs.copies.sum() != exponent
            if is_of_label:
                pairs = with_its_ends(part, barcode.label_parts[part])
            order = order * prime.element ** int(pairs.copies.sum())
        for birth, death in zip(pairs.births.tolist(), pairs.deaths.tolist(), strict=True):
            found.append(_CellPair(prime, birth, death, is_of_label))
    distinct = list(dict.fromkeys(found))
    vectors = workers.map(lambda pair: _cycle(homology, bar.dimension, pair, workers), distinct, homology.cells.size)
    return _Cycles(vectors, order)


def _cycle(homology: PersistentHomology, k: int, pair: _CellPair, workers: Workers) -> Vector:
    prime, birth, death, is_of_label = pair
    if prime is None:
        cycle = cycles.free_cycle(homology.free, k, birth, death, workers)
        return weighted_chain(homology, k, cycle)
    levels = homology.weights.levels(prime.element, k + 1)
    arithmetic = OF_LABELS if is_of_label else homology.arithmetic(prime)
    if death < 0:
        cycle = cycles.lasting_torsion_cycle(homology.free, k, birth, levels, arithmetic, workers)
        return weighted_chain(homology, k, cycle)
    filling = cycles.torsion_filling(homology.free, k, birth, death, levels, arithmetic, workers)
    return _boundary(homology, k + 1, weighted_chain(homology, k + 1, filling))


def _boundary(homology: PersistentHomology, k: int, chain: Vector) -> Vector:
    boundary: Vector = {}
    columns = boundary_columns(homology.weights, k, np.array(list(chain)))
    for column, coefficient in zip(columns, chain.values(), strict=True):
        add_multiple(boundary, column, coefficient)
    return boundary


def weighted_chain(homology: PersistentHomology, k: int, chain: dict[int, int]) -> Vector:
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


def as_chain(homology: PersistentHomology, k: int, vector: Vector) -> Chain:
    """A vector as users see it: on the cells' names, in their order, with the first coefficient in normal form."""
    support = np.array(list(vector))
    names = homology.cells.named(k, support)
    signs = homology.cells.orientations(k, support)
    terms = {name: coefficient * sign for name, sign, coefficient in zip(names, signs, vector.values(), strict=True)}
    unit = homology.ring.normalising_unit(terms[min(terms)])
    return {simplex: homology.ring.export(unit * terms[simplex]) for simplex in sorted(terms)}
