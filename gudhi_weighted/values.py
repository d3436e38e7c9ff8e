"""Immutable results that hold arrays."""

from dataclasses import fields
from typing import Any

import numpy as np


class WithArrays:
    """For a frozen dataclass whose fields hold arrays: those are read-only, and count in `==`."""

    def __post_init__(self) -> None:
        for array in _leaves(self._values()):
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    def _values(self: Any) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self) if field.compare)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return are_equal(self._values(), other._values())


def are_equal(first: tuple[Any, ...], second: tuple[Any, ...]) -> bool:
    """For tuples that may hold arrays, and further tuples."""
    ours, theirs = _leaves(first), _leaves(second)
    return len(ours) == len(theirs) and all(map(_leaves_are_equal, ours, theirs))


def _leaves(values: tuple[Any, ...]) -> list[Any]:
    leaves = []
    for value in values:
        leaves += _leaves(value) if isinstance(value, tuple) else [value]
    return leaves


def _leaves_are_equal(first: Any, second: Any) -> bool:
    """NaN stands for what cannot be said, and so equals itself."""
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        are_floats = np.asarray(first).dtype.kind == np.asarray(second).dtype.kind == "f"
        return np.array_equal(first, second, equal_nan=are_floats)
    return bool(first == second or (first != first and second != second))
