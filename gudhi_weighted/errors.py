"""The package's errors, and how its messages write what they name."""

import importlib
import sys
from decimal import Decimal
from types import ModuleType

_PLAIN = str.maketrans({"⊕": "+", "→": "->", "×": "x", "…": "...", "·": "*", "α": "alpha", "β": "beta"})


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
    if isinstance(value, int) and value.bit_length() > 512:
        twos = (value & -value).bit_length() - 1
        if abs(value) >> twos == 1:
            return f"{'-' * (value < 0)}2^{twos}"
        return f"{'-' * (value < 0)}…{abs(value) % 10**12:012d} ({value.bit_length()} bits)"
    return repr(value) if isinstance(value, str) else str(value)


class LongInteger(int):
    """An integer that can be written in full, though Python refuses above 4,300 digits."""

    def __repr__(self) -> str:
        return format(Decimal(self), "f")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = {"sklearn": "scikit-learn"}.get(root := module.partition(".")[0], root)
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
