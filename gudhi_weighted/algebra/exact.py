"""Users' numbers, of whatever type, as exact ones."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import sympy


class Inexact(Exception):
    """The message goes on from "the weight is …,"."""


def exact(value: Any) -> Any:
    """Numbers as Python's integers or else as SymPy's expressions. Anything else stays as it is."""
    if isinstance(value, bool | np.bool_):
        raise Inexact("a truth value; to mark points give them a prime, as in np.where(mask, 2, 1)")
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
        return exact(value.real) + exact(value.imag) * sympy.I
    return value


def _as_fraction(value: Any) -> Fraction:
    """A float as it was meant: a whole one as it is held, and any other as it is written, so that 0.1 is 1/10."""
    if not math.isfinite(value):
        raise Inexact("which is not a number in the ring; fill in or drop the missing values")
    held = Fraction(*value.as_integer_ratio())
    if not isinstance(value, Decimal):
        holds_all_integers_to = 2 ** (np.finfo(type(value)).nmant + 1)
        is_power_of_two = held.numerator.bit_count() == 1
        if abs(held) > holds_all_integers_to and not is_power_of_two:
            raise Inexact("a float so large that it may have been rounded; give it as an integer")
    return held if held.denominator == 1 else Fraction(str(value))
