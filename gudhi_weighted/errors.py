"""The package's errors, and how its messages write what they name."""

import importlib
import numbers
import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from types import ModuleType

_PACKAGE = __name__.partition(".")[0]
_MOST_BITS = 512  # of an integer that is written in full
_LONGEST_NAME = 60  # characters
_BREAKS = re.compile(r"[\t\n\v\f\r\x85\u2028\u2029]+")
# Controls, those of the direction of writing, and what XML may not hold.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_PLAIN = str.maketrans({"⊕": "+", "→": "->", "×": "x", "…": "...", "·": "*", "α": "alpha", "β": "beta", "\ufffd": "?"})


class WeightError(ValueError):
    """A weight is missing, is not in the ring, or does not divide the weight of a coface.

    >>> import gudhi_weighted as gw
    >>> gw.WeightedSimplexTree().insert([0], weight=0.5)
    Traceback (most recent call last):
    gudhi_weighted.errors.WeightError: the weight of [0] is 0.5, which is not an integer; ...
    """


class FiltrationError(ValueError):
    """A filtration value is NaN, or a face is missing or later than its simplex.

    >>> import gudhi_weighted as gw
    >>> gw.WeightedSimplexTree().insert([0], float("nan"))
    Traceback (most recent call last):
    gudhi_weighted.errors.FiltrationError: the filtration value of [0] is NaN; ...
    """


def brief(value: object) -> str:
    """A value as text. A huge integer is abridged: Python refuses to write one, and nobody would read it."""
    if isinstance(value, str):
        return repr(value)
    if not isinstance(value, int) or value.bit_length() <= _MOST_BITS:
        return str(value)
    sign = "-" if value < 0 else ""
    if value.bit_count() == 1:
        return f"{sign}2^{value.bit_length() - 1}"
    last_digits = abs(value) % 10**12
    return f"{sign}…{last_digits:012d} ({value.bit_length()} bits)"


def shown(name: object) -> str:
    """A label, a sample or the like, for a summary or a picture: one short line of plain text.

    >>> shown("B\\ncells"), len(shown("x" * 3000))
    ('B cells', 60)
    """
    text = _UNPRINTABLE.sub("\ufffd", _BREAKS.sub(" ", str(name)))
    if len(text) <= _LONGEST_NAME:
        return text
    half = _LONGEST_NAME // 2  # long names often differ only at their ends
    return f"{text[:half]}…{text[1 - half :]}"


def quoted(name: object) -> str:
    """As `shown`, but with the quotes that tell text from a number."""
    return repr(shown(name)) if isinstance(name, str) else shown(repr(name))


def type_name(value: object) -> str:
    """The name of a value's class. Users do not know our private classes, so such a value is shown as it prints.

    >>> import gudhi_weighted as gw
    >>> type_name([1, 2]), type_name(gw.Module(1)), type_name(gw.lcm_weighting([1, 2]))
    ('list', 'Module', 'lcm_weighting(2 vertex weights)')
    """
    kind = type(value)
    is_ours = str(kind.__module__).partition(".")[0] == _PACKAGE
    if is_ours and not hasattr(sys.modules[_PACKAGE], kind.__name__):
        return repr(value)
    return kind.__name__


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], most: int, separator: str = ", ") -> str:
    """The first items, for a message.

    >>> listed(["a", "b", "c"], most=2)
    'a, b, ...'
    """
    if len(items) > most:
        items = [*items[:most], "..."]
    return separator.join(items)


class LongInteger(str):
    """Decimal text that counts as its integer. Parquet and Excel take no integer beyond 64 bits.

    Python itself writes none above 4,300 digits. Pickled frames name this class.

    >>> order = LongInteger(2**70)
    >>> order[:5], order == 2**70, order > 3, order % 2
    ('11805', True, True, 0)
    """

    def __new__(cls, value: int | str) -> "LongInteger":
        return super().__new__(cls, format(Decimal(value), "f"))

    def __index__(self) -> int:
        return int(Decimal(str(self)))

    def __hash__(self) -> int:
        return hash(self.__index__())

    __int__ = __index__


def _as_on_integers(name: str) -> None:
    def method(self: LongInteger, other: object) -> object:
        plain = other.__index__() if isinstance(other, LongInteger) else other
        return getattr(self.__index__(), name)(plain)

    setattr(LongInteger, name, method)


for _name in ("eq", "ne", "lt", "le", "gt", "ge", "add", "radd", "mul", "rmul", "mod", "rmod", "floordiv", "truediv"):
    _as_on_integers(f"__{_name}__")
numbers.Integral.register(LongInteger)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        root = module.partition(".")[0]
        package = "scikit-learn" if root == "sklearn" else root
        raise ImportError(
            f"this needs {package}, from gudhi-weighted's '{extra}' extra: run `pip install {package}`"
        ) from error


def printable(text: str) -> str:
    """Text that standard output can write, also where that is a Windows code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return text.translate(_PLAIN).encode(encoding, "backslashreplace").decode(encoding)
    except (LookupError, TypeError):  # the stream is a stand-in, and names no real encoding
        pass
    return text
