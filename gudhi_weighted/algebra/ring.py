"""What the package asks of a ring of weights."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

from ..columns import distinct_numbers
from ..errors import WeightError, brief

Element = Any  # a Python integer, or an element of a SymPy domain: both have + - * ** and a truth value


class Prime(NamedTuple):
    """A prime of the ring, or a factor that is too large to split."""

    element: Element
    below: int = 0  # the positive integer prime that it divides; 0 if it divides none
    ramification: int = 1  # its exponent in that integer


class Ring(ABC):
    """A SymPy domain with division, gcds and a normal form. Rings are made by `domains.ring_of`, once each."""

    characteristic = 0
    is_integral = True
    is_principal = True
    symbol: str
    latex: str

    def __init__(self, domain: Any) -> None:
        self.domain = domain
        self.zero = self.integer(0)
        self.one = self.integer(1)

    def convert(self, value: Any, what: str | Callable[[], str] = "the weight") -> Element:
        """What a user gave as an element, or an error that says `what` it was. A function puts off finding that."""
        try:
            return self._convert(value if type(value) is int else _exact(value))
        except _Inexact as error:
            complaint = str(error)
        except (sympy.polys.CoercionFailed, TypeError, ValueError):
            complaint = self._complaint(value)
        subject = what() if callable(what) else what
        raise WeightError(f"{subject} is {brief(value)}, {complaint}")

    def _convert(self, value: Any) -> Element:
        if isinstance(value, int):
            return self.integer(value)
        if self.domain.of_type(value):
            return value
        if isinstance(value, sympy.Expr) and not value.has(sympy.Float):
            return self.domain.from_sympy(value.expand())
        raise TypeError

    def _complaint(self, value: Any) -> str:
        if isinstance(value, str):
            return "which is text; builders and trees take it as labels=, and label_weights turns labels into weights"
        return f"which is not an exact element of {self.domain}"

    def integer(self, number: int) -> Element:
        return self.domain.convert(number)

    def export(self, element: Element) -> Any:
        """An element as users see it."""
        return self.domain.to_sympy(element)

    @abstractmethod
    def encode(self, element: Element) -> Any:
        """An element as lists and text, for a file."""

    @abstractmethod
    def decode(self, encoded: Any) -> Element:
        """The inverse of `encode`."""

    @abstractmethod
    def divmod(self, a: Element, b: Element) -> tuple[Element, Element]:
        """A quotient, and a remainder of less `size` than b where the ring is Euclidean."""

    @abstractmethod
    def size(self, element: Element) -> int:
        """The Euclidean size of a non-zero element: 1 for a unit."""

    @abstractmethod
    def normalising_unit(self, element: Element) -> Element:
        """The unit that takes a non-zero element to its normal form."""

    def primes(self, elements: Iterable[Element], integers: Iterable[int] = ()) -> list[Prime]:
        """Pairwise coprime factors of some non-zero elements and integers. A field has none."""
        return []

    def prime_order(self, prime: Element) -> Any:
        """The key by which `primes` sorts."""
        return prime

    def normal(self, element: Element) -> Element:
        return element * self.normalising_unit(element) if element else element

    def is_unit(self, element: Element) -> bool:
        return self.divides(element, self.one)

    def divides(self, a: Element, b: Element) -> bool:
        if not a:
            return not b
        _, remainder = self.divmod(b, a)
        return not remainder

    def quotient(self, a: Element, b: Element) -> Element:
        return self.divmod(a, b)[0]

    def residue(self, a: Element, b: Element) -> Element:
        """The one remainder that all elements congruent to a modulo b share."""
        return a % b

    def gcd(self, a: Element, b: Element) -> Element:
        while b:
            a, b = b, self.divmod(a, b)[1]
        return self.normal(a)

    def lcm(self, a: Element, b: Element) -> Element:
        if not a or not b:
            return self.zero
        return self.normal(a * self.quotient(b, self.gcd(a, b)))

    def product(self, elements: Iterable[Element]) -> Element:
        return math.prod(elements, start=self.one)

    def split(self, element: Element, divisor: Element) -> tuple[int, Element]:
        """The exponent of a non-unit in a non-zero element, and what is left without it."""
        quotient, remainder = self.divmod(element, divisor)
        if remainder:
            return 0, element
        # By squaring the divisor, a huge exponent takes few divisions. At most one more factor is then left.
        squares, rest = self.split(quotient, divisor * divisor)
        exponent = 1 + 2 * squares
        quotient, remainder = self.divmod(rest, divisor)
        if remainder:
            return exponent, rest
        return exponent + 1, quotient

    def strip(self, element: Element, divisor: Element) -> Element:
        """The normal form of what `split` leaves."""
        _, rest = self.split(element, divisor)
        return self.normal(rest)

    def array(self, elements: Sequence[Element]) -> NDArray[Any]:
        """Many elements, in the form that `levels` and `divide_each` take."""
        return np.fromiter(elements, object, len(elements))

    def levels(self, elements: NDArray[Any], prime: Element) -> NDArray[Any]:
        """The exponent of a prime in each element; 0 in zero."""
        return np.array([self.split(element, prime)[0] if element else 0 for element in elements], np.int64)

    def divide_each(self, elements: NDArray[Any], first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.bool_]:
        """Whether elements[first[i]] divides elements[second[i]], for each i."""
        divisors, multiples, inverse = distinct_pairs(first, second, len(elements))
        answers = list(map(self.divides, elements[divisors], elements[multiples]))
        return np.array(answers, bool)[inverse]

    def ideal(self, generators: Sequence[Element]) -> Callable[[Element], bool]:
        """The test of membership in an ideal."""
        generator = reduce(self.gcd, generators, self.zero)
        return lambda element: self.divides(generator, element)

    def require_integral(self) -> None:
        if not self.is_integral:
            raise ValueError(
                f"the weighted boundary divides weights, which needs an integral domain, and {self.symbol} has zero "
                "divisors: its modulus is not prime. Use a prime modulus, or the integers"
            )

    def require_principal(self) -> None:
        self.require_integral()
        if not self.is_principal:
            raise ValueError(
                f"homology needs a principal ideal domain (PID), and {self.domain} is not one: its modules have no "
                "invariant factors. Use ZZ, ZZ_I, a field, or polynomials in one variable over a field"
            )


def distinct_pairs(first: NDArray[Any], second: NDArray[Any], count: int) -> tuple[NDArray[Any], ...]:
    """The distinct pairs of indices below `count`, as two arrays, and the place of each given pair among them."""
    pairs, inverse = distinct_numbers(first.astype(np.int64) * count + second)
    left, right = np.divmod(pairs, count)
    return left, right, inverse


class _Inexact(Exception):
    """The message goes on from "the weight is …,"."""


def _exact(value: Any) -> Any:
    """Numbers as Python's integers or else as SymPy's expressions. Anything else stays as it is."""
    if isinstance(value, bool | np.bool_):
        raise _Inexact("a truth value; to mark points give them a prime, as in np.where(mask, 2, 1)")
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, sympy.Poly):
        return value.as_expr()
    if isinstance(value, float | np.floating | Decimal):
        value = _as_fraction(value)
    if isinstance(value, numbers.Rational):
        if value.denominator == 1:
            return int(value.numerator)
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, complex | np.complexfloating):
        return _exact(value.real) + _exact(value.imag) * sympy.I
    return value


def _as_fraction(value: Any) -> Fraction:
    """A float as it was meant: a whole one as it is held, and any other as it is written, so that 0.1 is 1/10."""
    if not math.isfinite(value):
        raise _Inexact("which is not a number in the ring; fill in or drop the missing values")
    held = Fraction(*value.as_integer_ratio())
    if not isinstance(value, Decimal):
        holds_all_integers_to = 2 ** (np.finfo(type(value)).nmant + 1)
        is_power_of_two = held.numerator.bit_count() == 1
        if abs(held) > holds_all_integers_to and not is_power_of_two:
            raise _Inexact("a float so large that it may have been rounded; give it as an integer")
    return held if held.denominator == 1 else Fraction(str(value))
