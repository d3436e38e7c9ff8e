"""Factoring that never hangs: what is too large to factor is split by gcds alone, and then serves as a prime."""

import math
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import TypeVar

import sympy

_Element = TypeVar("_Element")

TRIAL_BOUND = 2**15
FACTORABLE = 10**24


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
            if (common := gcd(element, other)) != one:
                waiting += [common, strip(element, common), strip(base.pop(index), common)]
                break
        else:
            base.append(element)
    return base


def integer_primes(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime factors of non-zero integers. Only one above FACTORABLE can be composite."""
    factors: set[int] = set()
    product = 1
    for number in sorted(set(map(abs, numbers))):
        # Weights share their primes, so most numbers are known at once to divide a power of those already found.
        if pow(product, number.bit_length(), number):
            new = set(_factors(number)) - factors
            factors |= new
            product *= math.prod(factor for factor in new if factor < FACTORABLE)  # a composite would hide its parts
    while max(factors, default=0) >= FACTORABLE:
        large = {factor for factor in factors if factor > TRIAL_BOUND}
        base = coprime_base(sorted(large), math.gcd, _strip, 1)
        if set(base) == large:
            break
        factors = (factors - large) | {factor for number in base for factor in _factors(number)}
    return sorted(factors)


def _strip(number: int, divisor: int) -> int:
    return number // divisor ** int(sympy.multiplicity(divisor, number))


@cache
def _small_primes() -> tuple[list[int], int]:
    primes = [int(prime) for prime in sympy.sieve.primerange(TRIAL_BOUND)]
    return primes, math.prod(primes)


@lru_cache(maxsize=4096)
def _factors(number: int) -> tuple[int, ...]:
    if number < FACTORABLE:
        return tuple(map(int, sympy.factorint(number)))
    primes, product = _small_primes()
    smooth = math.gcd(number, product)
    small = tuple(prime for prime in primes if smooth % prime == 0)
    for prime in small:
        number = _strip(number, prime)
    if number.bit_length() < 20_000 and number >= FACTORABLE and (power := sympy.perfect_power(number)):
        number = int(power[0])
    return small + (_factors(number) if number < FACTORABLE else (number,))
