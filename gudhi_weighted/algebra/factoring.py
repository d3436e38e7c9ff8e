"""Factoring that never hangs: what is too large to factor is split by gcds alone, and then serves as a prime."""

import math
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import TypeVar

import sympy

_Element = TypeVar("_Element")

TRIAL_BOUND = 2**15  # the primes below it are found in any number
FACTORABLE = 10**24  # a number below it is factored in full
_POWER_BITS = 20_000  # in a longer number the search for a root takes too long


def coprime_base(
    elements: Iterable[_Element],
    gcd: Callable[[_Element, _Element], _Element],
    strip: Callable[[_Element, _Element], _Element],
    one: _Element,
) -> list[_Element]:
    """Pairwise coprime elements whose powers multiply to each of the given ones.

    All are in normal form, and `strip(a, d)` is a divided by the highest power of d that divides it.
    """
    base: list[_Element] = []
    waiting = list(dict.fromkeys(elements))
    while waiting:
        element = waiting.pop()
        if element == one or element in base:
            continue
        for index, other in enumerate(base):
            common = gcd(element, other)
            if common != one:
                del base[index]
                waiting += [common, strip(element, common), strip(other, common)]
                break
        else:
            base.append(element)
    return base


def integer_primes(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime factors of non-zero integers. Only one above FACTORABLE can be composite."""
    factors: set[int] = set()
    known_primes = 1  # their product; a composite in it would hide its parts
    for number in sorted(set(map(abs, numbers))):
        # Weights share their primes, so most numbers are known at once to divide a power of those already found.
        if pow(known_primes, number.bit_length(), number) == 0:
            continue
        new = set(_factors(number)) - factors
        factors |= new
        known_primes *= math.prod(factor for factor in new if factor < FACTORABLE)
    return sorted(_made_coprime(factors))


def _made_coprime(factors: set[int]) -> set[int]:
    """Split the factors that may be composite by their gcds with the others, and factor the parts again."""
    while max(factors, default=0) >= FACTORABLE:
        large = {factor for factor in factors if factor > TRIAL_BOUND}
        base = coprime_base(sorted(large), math.gcd, _strip, 1)
        if set(base) == large:
            break
        parts = {factor for number in base for factor in _factors(number)}
        factors = (factors - large) | parts
    return factors


def _strip(number: int, divisor: int) -> int:
    return number // divisor ** int(sympy.multiplicity(divisor, number))


@cache
def _small_primes() -> tuple[list[int], int]:
    """The primes below TRIAL_BOUND, and their product."""
    primes = [int(prime) for prime in sympy.sieve.primerange(TRIAL_BOUND)]
    return primes, math.prod(primes)


@lru_cache(maxsize=4096)
def _factors(number: int) -> tuple[int, ...]:
    """The distinct primes of a number. The last may instead be a part that is too large to factor."""
    if number < FACTORABLE:
        return tuple(map(int, sympy.factorint(number)))
    primes, product = _small_primes()
    smooth = math.gcd(number, product)
    small = tuple(prime for prime in primes if smooth % prime == 0)
    for prime in small:
        number = _strip(number, prime)
    if number >= FACTORABLE and number.bit_length() < _POWER_BITS:
        number = _root(number)
    if number < FACTORABLE:
        return small + _factors(number)
    return (*small, number)


def _root(number: int) -> int:
    """The least integer of which this is a power."""
    base_and_exponent = sympy.perfect_power(number)
    return int(base_and_exponent[0]) if base_and_exponent else number
