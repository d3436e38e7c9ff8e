"""Rings of numbers: the integers, the rationals, the integers modulo n, and the Gaussian integers."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .factoring import FACTORABLE, coprime_base, integer_primes
from .ring import Element, Prime, Ring

_BEYOND_INT64 = 2**63


class Integers(Ring):
    """Elements are Python's integers."""

    symbol = "Z"
    latex = r"\mathbb{Z}"

    def _convert(self, value: Any) -> int:
        return value if isinstance(value, int) else int(super()._convert(value))

    def _complaint(self, value: Any) -> str:
        if isinstance(value, sympy.Expr) and (value.free_symbols or not value.is_real):
            return "which is not an integer; pass the SymPy domain that holds it as ring="
        if hasattr(value, "__float__") and not isinstance(value, np.ndarray | str):
            return "which is not an integer; quantize_weights turns real numbers into weights"
        return super()._complaint(value)

    def integer(self, number: int) -> int:
        return int(number)

    def export(self, element: int) -> int:
        return element

    def encode(self, element: int) -> str:
        return hex(element)  # Python limits the length of decimal text, but not of this

    def decode(self, encoded: str) -> int:
        return int(encoded, 16)

    def divmod(self, a: int, b: int) -> tuple[int, int]:
        quotient, remainder = divmod(a, b)
        if 2 * abs(remainder) > abs(b):  # the least remainder keeps entries small
            return quotient + 1, remainder - b
        return quotient, remainder

    def size(self, element: int) -> int:
        return abs(element)

    def normalising_unit(self, element: int) -> int:
        return -1 if element < 0 else 1

    def gcd(self, a: int, b: int) -> int:
        return math.gcd(a, b)

    def array(self, elements: Sequence[int]) -> NDArray[Any]:
        largest = max(map(abs, elements), default=0)
        return np.array(elements, np.int64 if largest < _BEYOND_INT64 else object)

    def levels(self, elements: NDArray[Any], prime: int) -> NDArray[Any]:
        if elements.dtype.hasobject or prime >= _BEYOND_INT64:
            return super().levels(elements.astype(object), prime)
        levels = np.zeros(len(elements), np.int64)
        places = np.flatnonzero(elements)  # of those that the prime may still divide
        rest = elements[places]
        while len(places):
            is_divisible = rest % prime == 0
            places = places[is_divisible]
            rest = rest[is_divisible] // prime
            levels[places] += 1
        return levels

    def divide_each(self, elements: NDArray[Any], first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.bool_]:
        divisors = elements[first]
        multiples = elements[second]
        is_zero = divisors == 0
        remainders = multiples % np.where(is_zero, 1, divisors)
        return np.where(is_zero, multiples == 0, remainders == 0)

    def primes(self, elements: Iterable[int], integers: Iterable[int] = ()) -> list[Prime]:
        return [Prime(prime, prime) for prime in integer_primes([*elements, *integers])]


class _Field(Ring):
    def divmod(self, a: Element, b: Element) -> tuple[Element, Element]:
        return a / b, self.zero

    def size(self, element: Element) -> int:
        return 1

    def normalising_unit(self, element: Element) -> Element:
        return self.one / element


class Rationals(_Field):
    symbol = "Q"
    latex = r"\mathbb{Q}"

    def encode(self, element: Element) -> list[str]:
        return [hex(int(element.numerator)), hex(int(element.denominator))]

    def decode(self, encoded: list[str]) -> Element:
        numerator, denominator = encoded
        return self.domain(int(numerator, 16), int(denominator, 16))


class Residues(_Field):
    """The integers modulo n. For a composite n there are no quotients, only divisibility, gcds and ideals."""

    def __init__(self, modulus: int) -> None:
        super().__init__(sympy.GF(modulus))
        self.characteristic = modulus
        is_field = bool(sympy.isprime(modulus))
        self.is_integral = is_field
        self.is_principal = is_field
        self.symbol = f"GF({modulus})" if is_field else f"Z/{modulus}"
        self.latex = rf"\mathbb{{F}}_{{{modulus}}}" if is_field else rf"\mathbb{{Z}}/{modulus}"

    def _convert(self, value: Any) -> Element:
        if isinstance(getattr(value, "mod", None), int) and value.mod == self.characteristic:
            return self.integer(int(value))  # each GF(n) that the user makes has a class of its own
        return super()._convert(value)

    def encode(self, element: Element) -> str:
        return hex(int(element) % self.characteristic)

    def decode(self, encoded: str) -> Element:
        return self.integer(int(encoded, 16))

    def _divisor(self, element: Element) -> int:
        """The divisor of the modulus that generates the same ideal."""
        return math.gcd(int(element), self.characteristic)

    def divides(self, a: Element, b: Element) -> bool:
        return int(b) % self._divisor(a) == 0

    def gcd(self, a: Element, b: Element) -> Element:
        return self.integer(math.gcd(self._divisor(a), self._divisor(b)))

    def lcm(self, a: Element, b: Element) -> Element:
        return self.integer(math.lcm(self._divisor(a), self._divisor(b)))


class GaussianIntegers(Ring):
    """The normal form has a positive real part and a non-negative imaginary part."""

    symbol = "Z[i]"
    latex = r"\mathbb{Z}[i]"

    def encode(self, element: Element) -> list[str]:
        return [hex(int(element.x)), hex(int(element.y))]

    def decode(self, encoded: list[str]) -> Element:
        real, imaginary = encoded
        return self.domain(int(real, 16), int(imaginary, 16))

    def divmod(self, a: Element, b: Element) -> tuple[Element, Element]:
        return divmod(a, b)

    def size(self, element: Element) -> int:
        return int(element.x**2 + element.y**2)

    def normalising_unit(self, element: Element) -> Element:
        return self.domain.canonical_unit(element)

    def primes(self, elements: Iterable[Element], integers: Iterable[int] = ()) -> list[Prime]:
        elements = [*elements, *map(self.integer, integers)]
        norms = [self.size(element) for element in elements]
        contents = [math.gcd(int(element.x), int(element.y)) for element in elements]  # easier to factor than norms
        primes = []
        for below in integer_primes(contents + norms):
            whole = self.integer(below)
            for part in coprime_base([whole, *self._splitters(below, elements)], self.gcd, self.strip, self.one):
                ramification, _ = self.split(whole, part)
                if ramification:
                    primes.append(Prime(part, below, ramification))
        return sorted(primes, key=lambda prime: self.prime_order(prime.element))

    def _splitters(self, below: int, elements: list[Element]) -> list[Element]:
        """Elements whose gcds with an integer prime split it, as far as the given ones call for."""
        whole = self.integer(below)
        if below >= FACTORABLE:  # it may be composite, so a square root modulo it is out of reach
            return [self.normal(element) for element in elements if not self.is_unit(self.gcd(whole, element))]
        root = sympy.sqrt_mod(-1, below)
        if root is None:
            return []
        return [self.gcd(whole, self.domain(root, sign)) for sign in (1, -1)]

    def prime_order(self, prime: Element) -> Any:
        below = self.size(prime) // math.gcd(int(prime.x), int(prime.y))
        return below, prime.x, prime.y
