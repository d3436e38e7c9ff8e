"""Polynomials over the integers, the rationals or a prime field."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy
from sympy.polys.rings import PolyElement

from .factoring import coprime_base
from .ideals import polynomial_ideal
from .number_rings import Integers
from .ring import Element, Prime, Ring

_FACTORABLE_DEGREE = 24  # factoring can take time exponential in the degree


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
        return polynomial_ideal(self.domain.ring, generators)
