"""Polynomials over the integers, the rationals or a prime field."""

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


class Polynomials(Ring):
    """Euclidean in one variable over a field. The normal form is monic, or over the integers leads positively."""

    def __init__(self, ground: Ring, symbols: Sequence[Any]) -> None:
        super().__init__(ground.domain[tuple(symbols)])
        self.ground = ground
        self.characteristic = ground.characteristic
        self._over_field = not isinstance(ground, Integers)
        self.is_principal = self._over_field and len(symbols) == 1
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
        return self.normal(a.gcd(b) if a and b else a + b)

    def primes(self, elements: Iterable[Element], integers: Iterable[int] = ()) -> list[Prime]:
        x = self.domain.gens[0]
        factors = []
        for element in elements:
            lowest = int(element.tail_degree())  # kept from SymPy's dense routines, for the sake of x**100000
            factors += [x] * bool(lowest) + [part for part, _ in element.quo(x**lowest).sqf_list()[1]]
        primes = []
        for part in coprime_base(map(self.normal, factors), self.gcd, self.strip, self.one):
            factorable = part.degree() <= _FACTORABLE_DEGREE
            primes += [self.normal(factor) for factor, _ in part.factor_list()[1]] if factorable else [part]
        return sorted(map(Prime, primes), key=self.prime_order)

    def prime_order(self, prime: Prime) -> Any:
        return prime.element.degree(), str(prime.element)

    def ideal(self, generators: Sequence[Element]) -> Callable[[Element], bool]:
        graded = self.domain.ring.clone(order=grevlex)  # in which bases stay far smaller
        generators = [generator.set_ring(graded) for generator in generators if generator]
        if not generators:
            return lambda element: not element
        basis = groebner(generators, graded) if self._over_field else _strong_basis(generators)
        remainder = PolyElement.rem if self._over_field else _reduced
        return lambda element: not remainder(element.set_ring(graded), basis)


def _strong_basis(generators: list[Element]) -> list[Element]:
    """A strong Gröbner basis over the integers. SymPy's own works over the rationals, where (2, x) is everything."""
    ring = generators[0].ring
    basis: list[Element] = []
    pairs: list[tuple[Element, Element]] = []
    waiting = list(generators)
    while waiting or pairs:
        if not waiting:
            pairs.sort(key=lambda pair: ring.order(ring.monomial_lcm(pair[0].LM, pair[1].LM)), reverse=True)
            pair = pairs.pop()
            monomial = ring.monomial_lcm(pair[0].LM, pair[1].LM)
            f, g = (h.mul_monom(ring.monomial_div(monomial, h.LM)) for h in pair)
            s, t, common = ring.domain.gcdex(f.LC, g.LC)
            waiting = [f * (g.LC // common) - g * (f.LC // common), f * s + g * t]
        if new := _reduced(waiting.pop(), basis):
            new = new if new.LC > 0 else -new
            # What the new element can reduce must be reduced again, or the coefficients explode.
            stale = [g for g in basis if ring.monomial_div(g.LM, new.LM) is not None and g.LC >= new.LC]
            waiting += stale
            basis = [g for g in basis if g not in stale]
            pairs = [(f, g) for f, g in pairs if f in basis and g in basis] + [(new, g) for g in basis]
            basis.append(new)
    return basis


def _reduced(f: Element, basis: list[Element]) -> Element:
    """f with each coefficient reduced modulo the least leading coefficient whose monomial divides its own."""
    ring = f.ring
    rest = ring.zero
    while f:
        monomial = f.LM
        if divisors := [g for g in basis if ring.monomial_div(monomial, g.LM) is not None]:
            g = min(divisors, key=lambda g: g.LC)
            f = f - g.mul_term((ring.monomial_div(monomial, g.LM), f.LC // g.LC))
        if f and monomial == f.LM:
            rest, f = rest + f.leading_term(), f - f.leading_term()
    return rest
