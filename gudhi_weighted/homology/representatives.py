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
from ..engine.cells import indices
from ..engine.chains import Chains
from ..engine.deaths import CellPairs
from ..engine.shortening import short_cycles
from ..runtime.workers import Workers
from .barcode import Shown
from .chains import Chain, boundary_columns
from .persistent import OF_LABELS, PersistentHomology


class _CellPair(NamedTuple):
    """The simplices at which a torsion bar is born and dies. A death of −1 is none."""

    prime: Prime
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


def representatives(
    complexes: Iterable[PersistentHomology], ring: Ring, bar: Bar, tolerance: float, workers: Workers
) -> list[Chain]:
    """The cycles of a bar, from complexes that between them answer for its primes.

    Their values may differ from the bar's by the share `tolerance`.
    """
    order = order_of(bar, ring)
    chains: list[Chain] = []
    found_order = ring.one
    for homology in complexes:
        if 0 <= bar.dimension <= homology.cells.dimension:
            cycles_in = partial(_torsion_cycles, order) if order else _free_cycles
            own = homology.splitting(partial(cycles_in, homology, bar, tolerance, workers))
            chains += [as_chain(homology, bar.dimension, cycle) for cycle in own.cycles]
            found_order = found_order * own.order
    if not chains or (order and ring.normal(found_order) != order):
        raise ValueError(
            f"{bar} is not a bar of this complex over {ring.domain}; take one from its diagram().bars, or ask the test "
            "of pairs that it came from"
        )
    return chains


def _pairs_of(bar: Bar, shown: Shown, copies: int, tolerance: float) -> CellPairs:
    """Those with the bar's ends. Under a tolerance, the nearest that have so many copies."""
    _, pairs, table = shown
    is_near = np.isclose(table.birth, bar.birth, tolerance, 0) & np.isclose(table.death, bar.death, tolerance, 0)
    pairs, table = pairs.take(is_near), table.take(is_near)
    if not tolerance or pairs.copies.sum() < copies:
        return pairs
    distances = np.abs(table.birth - bar.birth) + (np.abs(table.death - bar.death) if bar.death < np.inf else 0)
    nearest_first = np.argsort(distances)
    enough = nearest_first[np.cumsum(pairs.copies[nearest_first]).searchsorted(copies)]
    return pairs.take(distances <= distances[enough])


def _free_cycles(homology: PersistentHomology, bar: Bar, tolerance: float, workers: Workers) -> _Cycles:
    k = bar.dimension
    barcode = homology.barcode(0, range(k, k + 1), workers)
    (shown,) = barcode.shown()
    births = _pairs_of(bar, shown, 1, tolerance).births
    basis = homology.basis(k, workers)
    bars = indices(np.isin(basis.births, births))
    is_short = ~basis.has_length[bars]  # then it has no cycle but its own
    found, _ = short_cycles(basis, bars[~is_short])
    found = Chains.join([found, basis.cycles.take(bars[is_short])])
    return _Cycles([weighted_chain(homology, k, found.terms(i)) for i in range(found.total)], homology.ring.one)


def _torsion_cycles(
    wanted: Element, homology: PersistentHomology, bar: Bar, tolerance: float, workers: Workers
) -> _Cycles:
    """A cycle for each pair of cells that has the bar's ends. `wanted` is the bar's order."""
    barcode = homology.barcode_with(bar.dimension, wanted, workers)
    found: list[_CellPair] = []
    order = homology.ring.one
    for part, all_pairs in barcode.parts.items():
        if part.dimension != bar.dimension or part.prime == FREE:
            continue
        prime = barcode.primes[part.prime]
        exponent, _ = homology.ring.split(wanted, prime.element)
        if not exponent:  # another label's bar with the same ends
            continue
        pairs = _pairs_of(bar, barcode.shown_of(part, all_pairs), exponent, tolerance)
        is_of_label = part in barcode.label_parts and pairs.copies.sum() != exponent
        if is_of_label:
            pairs = _pairs_of(bar, barcode.shown_of(part, barcode.label_parts[part]), exponent, tolerance)
        copies = int(pairs.copies.sum())
        order = order * prime.element ** (min(copies, exponent) if tolerance else copies)
        for birth, death in zip(pairs.births.tolist(), pairs.deaths.tolist(), strict=True):
            found.append(_CellPair(prime, birth, death, is_of_label))
    distinct = list(dict.fromkeys(found))
    vectors = workers.map(lambda pair: _cycle(homology, bar.dimension, pair, workers), distinct, homology.cells.size)
    return _Cycles(vectors, order)


def _cycle(homology: PersistentHomology, k: int, pair: _CellPair, workers: Workers) -> Vector:
    prime, birth, death, is_of_label = pair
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
    signs = homology.cells.orientations(k, support).tolist()
    terms = {name: coefficient * sign for name, sign, coefficient in zip(names, signs, vector.values(), strict=True)}
    unit = homology.ring.normalising_unit(terms[min(terms)])
    return homology.cells.naming.chain({name: homology.ring.export(unit * terms[name]) for name in sorted(terms)})
