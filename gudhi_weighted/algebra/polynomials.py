"""Polynomials over the integers, the rationals or a prime field, with their ideals by Gröbner bases."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import grevlex
from sympy.polys.rings import PolyElement

from .factoring import coprime_base
from .number_rings import Integers
from .ring import Element, Prime, Ring

_FACTORABLE_DEGREE = 24  # factoring can take time exponential in the degree
_Pair = tuple[Element, Element]


class Polynomials(Ring):
    """Euclidean in one variable over a field. The normal form is monic, or over the integers leads positively."""

    def __init__(self, ground: Ring, symbols: Sequence[Any]) -> None:
        super().__init__(ground.domain[tuple(symbols)])
        self.ground = ground
        self.characteristic = ground.characteristic
        self.is_principal = len(symbols) == 1 and not isinstance(ground, Integers)
        self.symbol = f"{ground.symbol}[{', '.join(map(str, symbols))}]"
        self.latex = f"{ground.latex}[{', '.join(map(sympy.latex, symbols))}]"

    def _convert(self, value: Any) -> Element:
        return super()._convert(value.as_expr() if isinstance(value, PolyElement) else value)

    def integer(self, number: int) -> Element:
        return self.domain.ring.ground_new(number)

    def encode(self, element: Element) -> list[Any]:
        return [[list(monomial), self.ground.encode(coefficient)] for monomial, coefficient in element.terms()]

    def decode(self, encoded: list[Any]) -> Element:
        terms = {tuple(monomial): self.ground.decode(coefficient) for monomial, coefficient in encoded}
        for monomial in terms:
            if len(monomial) != self.domain.ngens or not all(type(e) is int and e >= 0 for e in monomial):
                raise ValueError(f"{monomial} is not a monomial of {self.domain}")
        return self.domain.ring.from_dict(terms)

    def divmod(self, a: Element, b: Element) -> tuple[Element, Element]:
        return a.div(b)

    def size(self, element: Element) -> int:
        return int(element.degree()) + 1

    def normalising_unit(self, element: Element) -> Element:
        return self.domain.ring.ground_new(self.ground.normalising_unit(element.LC))

    def gcd(self, a: Element, b: Element) -> Element:
        if not a or not b:
            return self.normal(a + b)
        return self.normal(a.gcd(b))

    def primes(self, elements: Iterable[Element], integers: Iterable[int] = ()) -> list[Prime]:
        parts = [self.normal(part) for element in elements for part in self._square_free_parts(element)]
        primes = []
        for part in coprime_base(parts, self.gcd, self.strip, self.one):
            if part.degree() <= _FACTORABLE_DEGREE:
                _, factors = part.factor_list()
                primes += [Prime(self.normal(factor)) for factor, _ in factors]
            else:
                primes.append(Prime(part))
        return sorted(primes, key=lambda prime: self.prime_order(prime.element))

    def _square_free_parts(self, element: Element) -> list[Element]:
        x = self.domain.gens[0]
        lowest = int(element.tail_degree())  # kept from SymPy's dense routines, for the sake of x**100000
        _, factors = element.quo(x**lowest).sqf_list()
        parts = [part for part, _ in factors]
        return [x, *parts] if lowest else parts

    def prime_order(self, prime: Element) -> Any:
        return prime.degree(), str(prime)

    def ideal(self, generators: Sequence[Element]) -> Callable[[Element], bool]:
        return _ideal(self.domain.ring, generators)


def _ideal(ring: Any, generators: Sequence[Element]) -> Callable[[Element], bool]:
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
