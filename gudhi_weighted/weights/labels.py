"""From labels and measurements to vertex weights."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import sympy
from numpy.typing import ArrayLike, NDArray

from ..arguments import as_floats, as_integer, first_true
from ..errors import WeightError


def label_weights(labels: Iterable[Any]) -> tuple[NDArray[np.int64], dict[Any, int]]:
    """Give each distinct label its own prime. Returns the weights and `{label: prime}`.

    Labels take their primes in sorted order, or in order of appearance if they cannot be sorted. Plots and tables
    take the dictionary as `labels=`.

    >>> label_weights(["O", "C", "O", "N"])
    (array([5, 2, 5, 3]), {'C': 2, 'N': 3, 'O': 5})
    """
    if isinstance(labels, str | Mapping | set) or not isinstance(labels, Iterable) or getattr(labels, "ndim", 1) != 1:
        raise TypeError("labels must be a list, a 1-D array or a column, with one label for each point")
    column = [label.item() if isinstance(label, np.number | np.str_ | np.bool_) else label for label in labels]
    for row, label in enumerate(column):
        if label is not np.ma.masked and not isinstance(label, Hashable):
            raise TypeError(f"the label in row {row} is a {type(label).__name__}; give one plain label for each point")
        if _is_missing(label):
            raise WeightError(f"the label in row {row} is missing ({label}); fill it in, or drop the point")
    distinct = list(dict.fromkeys(column))
    with suppress(TypeError):
        distinct = sorted(distinct)
    primes = {label: int(sympy.sieve[rank]) for rank, label in enumerate(distinct, 1)}
    return np.array([primes[label] for label in column], np.int64), primes


def _is_missing(label: Any) -> bool:
    try:
        return label is None or label is np.ma.masked or bool(label != label)
    except TypeError:  # pandas' NA has no truth value
        return True


def quantize_weights(values: ArrayLike, levels: int, prime: int = 2) -> NDArray[Any]:
    """Turn real numbers into `prime**0 … prime**(levels - 1)` by quantile.

    Equal values get one weight, that of the middle of their ranks. The least value always gets 1.

    >>> quantize_weights([0.3, 9.1, 0.1, 4.0, 5.5, 7.0], levels=3)
    array([1, 4, 1, 2, 2, 4])
    """
    levels, prime = as_integer(levels, "levels", 1), as_integer(prime, "prime")
    if not sympy.isprime(prime):
        raise ValueError(f"prime must be a prime number, not {prime}")
    column = as_floats(values, "the values")
    if column.ndim != 1:
        raise ValueError(f"the values have shape {column.shape}; give one value for each point")
    if bad := first_true(np.isnan(column)):
        raise WeightError(f"the value in row {bad[0]} is missing (NaN); fill it in, or drop the point")
    _, inverse, counts = np.unique(column, return_inverse=True, return_counts=True)
    twice_middle = (2 * np.cumsum(counts) - counts).tolist()
    exponents = [middle * levels // (2 * len(column)) if index else 0 for index, middle in enumerate(twice_middle)]
    powers = [prime**exponent for exponent in exponents]
    return np.array(powers, np.int64 if max(powers, default=0) < 2**63 else object)[inverse]
