"""Integers of thousands of bits inside a kernel, for the predicates that floats cannot decide.

An integer is a row of a table: its number of digits, and then the digits, the least first. Digits have a sign and are
as small as can be, so the last one has the sign of the whole.
"""

import math

from ..runtime.compiler import Words, helper, outlined_helper

_DIGIT_BITS = 26  # so that hundreds of products of two digits add up within 64 bits
_HALF = 2 ** (_DIGIT_BITS - 1)
_MASK = 2**_DIGIT_BITS - 1
_MANTISSA_BITS = 53
_MANTISSA_SCALE = 2.0**_MANTISSA_BITS

WIDTH = 420  # digits, for a product of five numbers that each span all floats
NO_UNIT = 2_000  # above the exponent of every float


@helper
def unit_of(value: float) -> int:
    """An exponent e for which the value is a whole multiple of 2^e."""
    if value == 0:
        return NO_UNIT
    return math.frexp(value)[1] - _MANTISSA_BITS


@helper
def _lengthen(numbers: Words, target: int, length: int) -> None:
    while numbers[target, 0] < length:
        numbers[target, 0] += 1
        numbers[target, numbers[target, 0]] = 0


@outlined_helper
def add_float(numbers: Words, target: int, value: float, unit: int) -> None:
    """Add the integer value / 2^unit. The target needs a `carry` before it is read."""
    if value == 0:
        return
    fraction, exponent = math.frexp(value)
    mantissa = int(fraction * _MANTISSA_SCALE)
    shift = exponent - _MANTISSA_BITS - unit
    place = 1 + shift // _DIGIT_BITS
    factor = 1 << (shift % _DIGIT_BITS)
    _lengthen(numbers, target, place + 1)
    numbers[target, place] += (mantissa & _MASK) * factor
    numbers[target, place + 1] += (mantissa >> _DIGIT_BITS) * factor


@outlined_helper
def add_product(numbers: Words, target: int, first: int, second: int, sign: int) -> None:
    """Add sign · first · second. The target needs a `carry` before it is read."""
    _lengthen(numbers, target, numbers[first, 0] + numbers[second, 0] - 1)
    for i in range(1, numbers[first, 0] + 1):
        digit = sign * numbers[first, i]
        if digit:
            for j in range(1, numbers[second, 0] + 1):
                numbers[target, i + j - 1] += digit * numbers[second, j]


@outlined_helper
def carry(numbers: Words, target: int) -> None:
    """Make each digit small again, and drop leading zeros."""
    rest = 0
    place = 0
    length = 0
    while place < numbers[target, 0] or rest:
        place += 1
        if place <= numbers[target, 0]:
            rest += numbers[target, place]
        digit = ((rest + _HALF) & _MASK) - _HALF
        rest = (rest - digit) >> _DIGIT_BITS
        numbers[target, place] = digit
        if digit:
            length = place
    numbers[target, 0] = length


@helper
def sign_of(numbers: Words, source: int) -> int:
    length = numbers[source, 0]
    if not length:
        return 0
    return 1 if numbers[source, length] > 0 else -1
