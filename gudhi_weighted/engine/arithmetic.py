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


class SharedFactor(ArithmeticError):
    """The "prime" was composite: a coefficient shares the factor in `args[0]` with it."""


class Arithmetic(NamedTuple):
    """All that the engine knows of a ring, or of a ring at one of its primes."""

    modulus: int = 0  # the characteristic
    local: bool = False  # whether integers that `prime` does not divide are units
    prime: int = 0  # the integer prime under the ring's prime; 0 if all non-zero integers are units there
    ramification: int = 1  # the exponent of the ring's prime in `prime`
    limit: int = 0  # the largest coefficient allowed; 0 for Python's integers

    @property
    def dtype(self) -> type:
        return np.int64 if self.limit else object


def exactly(work: Callable[[Arithmetic], _Result], arithmetic: Arithmetic) -> _Result:
    """Do the work in machine integers, and again in Python's if they overflow."""
    if arithmetic.modulus <= LIMIT:
        narrow = arithmetic._replace(limit=LIMIT)
        if arithmetic.prime > LIMIT:
            narrow = arithmetic._replace(prime=0, limit=SMALLEST_FACTOR - 1)
        try:
            return work(narrow)
        except OverflowError:
            pass
    return work(arithmetic)


@helper
def checked(value: int, arithmetic: Arithmetic) -> int:
    if arithmetic.modulus:
        return value % arithmetic.modulus
    if arithmetic.limit and abs(value) > arithmetic.limit:
        raise OverflowError
    return value


def powers(arithmetic: Arithmetic) -> Coefficients:
    """For each depth d from 0, the least power of the integer prime with valuation d or more, while that fits."""
    table = [1]
    while arithmetic.prime and table[-1] * arithmetic.prime <= (WIDE_LIMIT if arithmetic.limit else 2**1024):
        table += [table[-1] * arithmetic.prime] * arithmetic.ramification
    return np.array(table, arithmetic.dtype)


@outlined_helper
def multiply_add(c: int, a: int, b: int, modulus: int, limit: int) -> int:
    """c + a·b, as its least residue unless the modulus is 0. With a limit, no step leaves 64 bits."""
    if not limit or abs(a) <= WIDE_LIMIT // abs(b):
        c += a * b
    elif modulus:
        a, b = a % modulus, b % modulus
        a, b, c = max(a, b), min(a, b), c % modulus
        while b:
            c += a * (b & 1)
            a, b = 2 * a, b >> 1
            a, c = a - modulus * (a >= modulus), c - modulus * (c >= modulus)
    else:
        raise OverflowError
    if modulus:
        c = (c + modulus // 2) % modulus - modulus // 2
    if limit and abs(c) > (WIDE_LIMIT if limit == LIMIT else limit):
        raise OverflowError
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


@interpreted_only
def _refuse_shared_factor(value: int, prime: int) -> None:
    if (factor := math.gcd(value, prime)) != 1:
        raise SharedFactor(factor)


@helper
def quotient(a: int, b: int, arithmetic: Arithmetic) -> int:
    """a / b modulo the characteristic; in characteristic 0, the nearest integer."""
    if b == 1 or b == -1:
        return a * b
    modulus = arithmetic.modulus
    if not modulus:
        return (2 * a + b) // (2 * b)
    r, next_r, s, next_s = modulus, b % modulus, 0, 1
    while next_r:
        q = r // next_r
        r, next_r, s, next_s = next_r, r - q * next_r, next_s, s - q * next_s
    return a * s % modulus
