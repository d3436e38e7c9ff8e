"""Rings of numbers: the integers, the rationals, the integers modulo n, and the Gaussian integers."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .factoring import FACTORABLE, coprime_base, integer_primes
from .ring import Element, Prime, Ring


class Integers(Ring):
    """Elements are Python's integers."""

    symbol, latex = "Z", r"\mathbb{Z}"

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
        return (quotient + 1, remainder - b) if 2 * abs(remainder) > abs(b) else (quotient, remainder)

    def size(self, element: int) -> int:
        return abs(element)

    def normalising_unit(self, element: int) -> int:
        return -1 if element < 0 else 1

    def gcd(self, a: int, b: int) -> int:
        return math.gcd(a, b)

    def array(self, elements: Sequence[int]) -> NDArray[Any]:
        return np.array(elements, np.int64 if max(map(abs, elements), default=0) < 2**63 else object)

    def levels(self, elements: NDArray[Any], prime: int) -> NDArray[Any]:
        if elements.dtype.hasobject or prime >= 2**63:
            return super().levels(elements.astype(object), prime)
        levels = np.zeros(len(elements), np.int64)
        divisible = np.flatnonzero(elements)
        rest = elements[divisible]
        while (kept := rest % prime == 0).any():
            divisible, rest = divisible[kept], rest[kept] // prime
            levels[divisible] += 1
        return levels

    def divide_each(self, elements: NDArray[Any], first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.bool_]:
        a, b = elements[first], elements[second]
        return np.asarray(np.where(a == 0, b, b % np.where(a == 0, 1, a)) == 0)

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
    symbol, latex = "Q", r"\mathbb{Q}"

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
        self.is_integral = self.is_principal = bool(sympy.isprime(modulus))
        self.symbol = f"GF({modulus})" if self.is_integral else f"Z/{modulus}"
        self.latex = rf"\mathbb{{F}}_{{{modulus}}}" if self.is_integral else rf"\mathbb{{Z}}/{modulus}"

    def _convert(self, value: Any) -> Element:
        if isinstance(getattr(value, "mod", None), int) and value.mod == self.characteristic:
            return self.integer(int(value))  # each GF(n) that the user makes has a class of its own
        return super()._convert(value)

    def encode(self, element: Element) -> str:
        return hex(int(element) % self.characteristic)

    def decode(self, encoded: str) -> Element:
        return self.integer(int(encoded, 16))

    def _divisor(self, element: Element) -> int:
        return math.gcd(int(element), self.characteristic)

    def divides(self, a: Element, b: Element) -> bool:
        return int(b) % self._divisor(a) == 0

    def gcd(self, a: Element, b: Element) -> Element:
        return self.integer(math.gcd(self._divisor(a), self._divisor(b)))

    def lcm(self, a: Element, b: Element) -> Element:
        return self.integer(math.lcm(self._divisor(a), self._divisor(b)))


class GaussianIntegers(Ring):
    """The normal form has a positive real part and a non-negative imaginary part."""

    symbol, latex = "Z[i]", r"\mathbb{Z}[i]"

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
        contents = [math.gcd(int(element.x), int(element.y)) for element in elements]
        primes = []
        for below in integer_primes([*contents, *map(self.size, elements)]):
            whole = self.integer(below)
            if below >= FACTORABLE:
                parts = [self.normal(element) for element in elements if not self.is_unit(self.gcd(whole, element))]
            else:
                root = sympy.sqrt_mod(-1, below)
                parts = [] if root is None else [self.gcd(whole, self.domain(root, sign)) for sign in (1, -1)]
            for part in coprime_base([whole, *parts], self.gcd, self.strip, self.one):
                if ramification := self.split(whole, part)[0]:
                    primes.append(Prime(part, below, ramification))
        return sorted(primes, key=self.prime_order)

    def prime_order(self, prime: Prime) -> Any:
        return prime.below, prime.element.x, prime.element.y
