"""Membership in an ideal of polynomials, by Gröbner bases."""

from collections.abc import Callable, Sequence
from typing import Any

from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import grevlex

from .ring import Element

_Pair = tuple[Element, Element]


def polynomial_ideal(ring: Any, generators: Sequence[Element]) -> Callable[[Element], bool]:
    """The test of membership. `ring` is SymPy's, over a field or the integers."""
    graded = ring.clone(order=grevlex)  # in which bases stay far smaller
    generators = [generator.set_ring(graded) for generator in generators if generator]
    if not generators:
        return lambda element: not element
    if ring.domain.is_Field:
        basis = groebner(generators, graded)
        return lambda element: not element.set_ring(graded).rem(basis)
    basis = _strong_basis(generators)
    return lambda element: not _reduced(element.set_ring(graded), basis)


def _strong_basis(generators: list[Element]) -> list[Element]:
    """A strong Gröbner basis over the integers. SymPy's own works over the rationals, where (2, x) is everything."""
    ring = generators[0].ring
    basis: list[Element] = []
    pairs: list[_Pair] = []
    waiting = list(generators)
    while waiting or pairs:
        if not waiting:
            pairs.sort(key=lambda pair: ring.order(_common_monomial(*pair)), reverse=True)
            waiting = _combinations(*pairs.pop())
        new = _reduced(waiting.pop(), basis)
        if not new:
            continue
        if new.LC < 0:
            new = -new
        # What the new element can reduce must be reduced again, or the coefficients explode.
        stale = [g for g in basis if _lead_divides(new, g.LM) and g.LC >= new.LC]
        waiting += stale
        basis = [g for g in basis if g not in stale]
        pairs = [(f, g) for f, g in pairs if f in basis and g in basis]
        pairs += [(new, g) for g in basis]
        basis.append(new)
    return basis


def _common_monomial(f: Element, g: Element) -> Any:
    return f.ring.monomial_lcm(f.LM, g.LM)


def _lead_divides(g: Element, monomial: Any) -> bool:
    return g.ring.monomial_div(monomial, g.LM) is not None


def _combinations(f: Element, g: Element) -> list[Element]:
    """With both raised to one leading monomial: the combination that cancels it, and that with the least lead."""
    ring = f.ring
    monomial = _common_monomial(f, g)
    f = f.mul_monom(ring.monomial_div(monomial, f.LM))
    g = g.mul_monom(ring.monomial_div(monomial, g.LM))
    s, t, common = ring.domain.gcdex(f.LC, g.LC)
    cancelling = f * (g.LC // common) - g * (f.LC // common)
    return [cancelling, f * s + g * t]


def _reduced(f: Element, basis: list[Element]) -> Element:
    """f with each coefficient reduced modulo the least leading coefficient whose monomial divides its own."""
    ring = f.ring
    rest = ring.zero
    while f:
        monomial = f.LM
        divisors = [g for g in basis if _lead_divides(g, monomial)]
        if divisors:
            g = min(divisors, key=lambda divisor: divisor.LC)
            multiplier = ring.monomial_div(monomial, g.LM), f.LC // g.LC
            f = f - g.mul_term(multiplier)
        if f and monomial == f.LM:  # what is left of the term cannot be reduced
            term = f.leading_term()
            rest = rest + term
            f = f - term
    return rest
