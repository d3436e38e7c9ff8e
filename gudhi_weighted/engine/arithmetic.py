"""The unweighted integers in a row: how they are reduced, valued, and kept from overflowing.

See "Exact arithmetic" in docs/algorithm.md.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from ..runtime.compiler import Coefficients, helper, interpreted_only, outlined_helper

_Result = TypeVar("_Result")

LIMIT = 2**31 - 1  # a product of two coefficients, plus a third, fits 64 bits
WIDE_LIMIT = 2**61  # for `multiply_add`, which checks before it multiplies
SMALLEST_FACTOR = 2**15  # a "prime" above LIMIT may be composite, but has no factor below this
EVERY_PRIME = 1  # as the one that is watched
_LARGEST_POWER = 2**1024  # that is worth a table in Python's integers


class SharedFactor(ArithmeticError):
    """The "prime" was composite: a coefficient shares the factor in `args[0]` with it."""


class PrimeMattered(ArithmeticError):
    """The `watched` prime divides an integer that was taken for a unit."""


class Arithmetic(NamedTuple):
    """All that the engine knows of a ring, or of a ring at one of its primes."""

    modulus: int = 0  # the characteristic
    local: bool = False  # whether integers that `prime` does not divide are units
    prime: int = 0  # the integer prime under the ring's prime; 0 if all non-zero integers are units there
    ramification: int = 1  # the exponent of the ring's prime in `prime`
    limit: int = 0  # the largest coefficient allowed; 0 for Python's integers
    watched: int = 0  # with no `prime`: work that ends without `PrimeMattered` is right at this integer prime too

    @property
    def dtype(self) -> type:
        return np.int64 if self.limit else object


def exactly(work: Callable[[Arithmetic], _Result], arithmetic: Arithmetic) -> _Result:
    """Do the work in machine integers, and again in Python's if they overflow."""
    if arithmetic.modulus <= LIMIT:
        if arithmetic.prime <= LIMIT:
            narrow = arithmetic._replace(limit=LIMIT)
        else:  # integers below every factor of the prime are units there
            narrow = arithmetic._replace(prime=0, limit=SMALLEST_FACTOR - 1)
        try:
            return work(narrow)
        except OverflowError:
            pass
    return work(arithmetic)


@helper
def checked(value: int, arithmetic: Arithmetic) -> int:
    """A value as a row may hold it: reduced modulo the characteristic, or else within the limit."""
    if arithmetic.modulus:
        return value % arithmetic.modulus
    if arithmetic.limit and abs(value) > arithmetic.limit:
        raise OverflowError
    return value


def powers(arithmetic: Arithmetic) -> Coefficients:
    """For each depth d from 0, the least power of the integer prime with valuation d or more, while that fits."""
    largest = WIDE_LIMIT if arithmetic.limit else _LARGEST_POWER
    table = [1]
    power = arithmetic.prime
    while 0 < power <= largest:
        table += [power] * arithmetic.ramification
        power *= arithmetic.prime
    return np.array(table, arithmetic.dtype)


@outlined_helper
def multiply_add(c: int, a: int, b: int, modulus: int, limit: int) -> int:
    """c + a·b, as its least residue unless the modulus is 0. With a limit, no step leaves 64 bits."""
    if not limit or abs(a) <= WIDE_LIMIT // abs(b):
        c += a * b
    elif modulus:
        c = _add_by_doubling(c % modulus, a % modulus, b % modulus, modulus)
    else:
        raise OverflowError
    if modulus:
        half = modulus // 2
        c = (c + half) % modulus - half
    # A lower limit than the usual one keeps the result from sharing a factor with the prime, so it must hold here too.
    largest = WIDE_LIMIT if limit == LIMIT else limit
    if limit and abs(c) > largest:
        raise OverflowError
    return c


@helper
def _add_by_doubling(c: int, a: int, b: int, modulus: int) -> int:
    """c + a·b on residues, with no number on the way above twice the modulus."""
    doubled = max(a, b)
    bits = min(a, b)
    while bits:
        if bits & 1:
            c += doubled
        if c >= modulus:
            c -= modulus
        doubled *= 2
        if doubled >= modulus:
            doubled -= modulus
        bits >>= 1
    return c


@helper
def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return abs(a)


@helper
def valuation(value: int, arithmetic: Arithmetic) -> int:
    """The exponent of the ring's prime in a non-zero integer."""
    exponent = 0
    if arithmetic.prime and abs(value) != 1:
        while value % arithmetic.prime == 0:
            value //= arithmetic.prime
            exponent += arithmetic.ramification
        if arithmetic.prime > LIMIT:
            _refuse_shared_factor(value, arithmetic.prime)
    return exponent


@helper
def watch(value: int, arithmetic: Arithmetic) -> int:
    """Returns a lead or a factor, on whose valuation a result rests, unless the watched prime divides it."""
    if arithmetic.watched and abs(value) != 1 and value % arithmetic.watched == 0:
        raise PrimeMattered
    return value


@interpreted_only
def _refuse_shared_factor(value: int, prime: int) -> None:
    factor = math.gcd(value, prime)
    if factor != 1:
        raise SharedFactor(factor)


@helper
def quotient(a: int, b: int, arithmetic: Arithmetic) -> int:
    """a / b modulo the characteristic; in characteristic 0, the nearest integer."""
    if b == 1 or b == -1:
        return a * b
    modulus = arithmetic.modulus
    if not modulus:
        return (2 * a + b) // (2 * b)
    # Euclid's algorithm, in which s · b ≡ r throughout. It ends with r = 1.
    r, next_r = modulus, b % modulus
    s, next_s = 0, 1
    while next_r:
        q = r // next_r
        r, next_r = next_r, r - q * next_r
        s, next_s = next_s, s - q * next_s
    return a * s % modulus
