"""From labels and measurements to vertex weights."""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import ArrayLike, NDArray

from ..algebra.ring import Ring
from ..arguments import as_floats, as_integer, first_true
from ..columns import distinct_numbers, is_categorical, to_numpy
from ..errors import WeightError, type_name


class Names(NamedTuple):
    """A column of names, such as labels or samples: the distinct ones, and each row's place among them."""

    distinct: list[Any]  # sorted, or in order of appearance if they cannot be sorted
    codes: NDArray[np.int32]

    def check_count(self, count: int) -> None:
        if len(self.codes) != count:
            raise ValueError(f"there are {len(self.codes)} labels for {count} points; give one for each")

    def weights(self, primes: dict[Any, int]) -> NDArray[np.int64]:
        """The prime of each row's name."""
        return np.array([primes[name] for name in self.distinct], np.int64)[self.codes]


class WithPrimes(NamedTuple):
    """Labels whose primes are fixed already, as a builder takes them. A label without one gets the weight 1."""

    labels: Any
    primes: dict[Any, int]


def label_weights(labels: Iterable[Any]) -> tuple[NDArray[np.int64], dict[Any, int]]:
    """Give each distinct label its own prime. Returns the weights and `{label: prime}`.

    Labels take their primes in sorted order, or in order of appearance if they cannot be sorted. Plots and tables
    take the dictionary as `labels=`.

    >>> label_weights(["O", "C", "O", "N"])
    (array([5, 2, 5, 3]), {'C': 2, 'N': 3, 'O': 5})
    """
    names = as_labels(labels)
    primes = primes_for(names.distinct)
    return names.weights(primes), primes


def check_labels_alone(weights: Any, argument: str, ring: Ring) -> None:
    """Labels bring their own weights, and their own ring."""
    if weights is not None:
        raise ValueError(f"give labels or {argument}, not both: each label gets a prime as its weight")
    if not ring.domain.is_ZZ:
        raise ValueError(f"labels get integer primes, so leave ring out; over {ring.domain} give {argument}")


def primes_for(labels: list[Any]) -> dict[Any, int]:
    return {label: int(sympy.sieve[rank]) for rank, label in enumerate(labels, 1)}


def apart_from_primes(given: Any) -> tuple[Any, dict[Any, int] | None]:
    return given if isinstance(given, WithPrimes) else (given, None)


def as_labels(values: Any) -> Names:
    if isinstance(values, Names):
        return values
    names = as_names(values, "labels", "label")
    if not is_categorical(values):
        refuse_measurement(names.distinct, len(names.codes))
    return names


def refuse_measurement(distinct: list[Any], count: int) -> None:
    """Fractions that mostly differ are no classes."""
    repeats = count - len(distinct)
    if len(distinct) <= repeats + 2 or not all(isinstance(label, int | float) for label in distinct):
        return
    if any(label % 1 > 0 for label in distinct):
        raise WeightError(
            f"the labels are {len(distinct):,} different numbers for {count:,} points, such as a measurement or a "
            "coordinate. A label is a class, so cut them into a few, or make weights of them with quantize_weights"
        )


def as_names(values: Any, argument: str, noun: str) -> Names:
    """Check a column in which each point has a name. Errors call the column `argument`, and one name a `noun`."""
    array = to_numpy(values, argument)
    if array.ndim != 1:
        raise TypeError(f"{argument} must be a list, a 1-D array or a column, with one {noun} for each point")
    if array.dtype.kind in "biu":
        numbers, codes = distinct_numbers(array)
        return Names(numbers.tolist(), codes.astype(np.int32, copy=False))
    column = list(array) if array.dtype.kind in "mMV" else array.tolist()  # a date must not become an integer
    if array.dtype.kind in "SU":  # none is missing, and all can be sorted
        distinct = sorted(set(column))
        code_of = {name: place for place, name in enumerate(distinct)}
    else:
        distinct, code_of = _coded(column, noun)
    return Names(distinct, np.fromiter(map(code_of.__getitem__, column), np.int32, len(column)))


def _coded(column: list[Any], noun: str) -> tuple[list[Any], dict[Any, int]]:
    """The distinct names as Python's own values, and the place among those of each name as it was given."""
    try:
        seen = list(dict.fromkeys(column))
    except TypeError:
        seen = None
    if seen is None or any(map(is_missing, seen)):
        raise _first_fault(column, noun)
    plain = {name: _plain(name) for name in seen}
    distinct = in_order(list(dict.fromkeys(plain.values())))
    places = {name: place for place, name in enumerate(distinct)}
    return distinct, {name: places[plain[name]] for name in seen}


def names_of_points(values: Any, count: int, argument: str, noun: str) -> Names:
    if values is None or isinstance(values, str):
        raise TypeError(f"{argument} is {values!r}; give the column itself, with one {noun} for each point")
    names = as_names(values, argument, noun)
    if len(names.codes) != count:
        raise ValueError(f"{argument} has {len(names.codes)} names for {count} points; give one {noun} for each")
    return names


def holds_labels(values: Any) -> bool:
    """Whether a column or an image is categorical, or holds text or bytes. Any other may hold weights."""
    return is_categorical(values) or _holds_text(to_numpy(values, "labels"))


def _holds_text(array: NDArray[Any]) -> bool:
    if array.dtype != object:
        return issubclass(array.dtype.type, str | bytes)
    types = set(map(type, array.ravel().tolist()))
    return any(issubclass(kind, str | bytes) for kind in types)


def _plain(name: Any) -> Any:
    return name.item() if isinstance(name, np.number | np.character | np.bool_) else name


def in_order(names: list[Any]) -> list[Any]:
    try:
        return sorted(names)
    except TypeError:
        return names


def _first_fault(column: list[Any], noun: str) -> Exception:
    for row, name in enumerate(column):
        if name is not np.ma.masked and not isinstance(name, Hashable):
            return TypeError(f"the {noun} in row {row} is a {type_name(name)}; give one plain {noun} for each point")
        if is_missing(name):
            return WeightError(f"the {noun} in row {row} is missing ({name}); fill it in, or drop the point")
    return TypeError(f"a {noun} holds a list or the like; give one plain {noun} for each point")


def is_missing(name: Any) -> bool:
    try:
        return name is None or name is np.ma.masked or bool(name != name)
    except TypeError:  # pandas' NA has no truth value
        return True


def quantize_weights(values: ArrayLike, levels: int, prime: int = 2) -> NDArray[Any]:
    """Turn real numbers into `prime**0 … prime**(levels - 1)` by quantile.

    Equal values get one weight, that of the middle of their ranks. The least value always gets 1. If so many are equal
    that a level would stay empty, that is an error.

    >>> quantize_weights([0.3, 9.1, 0.1, 4.0, 5.5, 7.0], levels=3)
    array([1, 4, 1, 2, 2, 4])
    """
    levels = as_integer(levels, "levels", 1)
    prime = as_integer(prime, "prime")
    if not sympy.isprime(prime):
        raise ValueError(f"prime must be a prime number, not {prime}")
    column = as_floats(values, "the values")
    if column.ndim != 1:
        raise ValueError(f"the values have shape {column.shape}; give one value for each point")
    if bad := first_true(np.isnan(column)):
        raise WeightError(f"the value in row {bad[0]} is missing (NaN); fill it in, or drop the point")
    _, inverse, counts = np.unique(column, return_inverse=True, return_counts=True)
    twice_the_middles = (2 * np.cumsum(counts) - counts).tolist()
    exponents = [0] + [twice * levels // (2 * len(column)) for twice in twice_the_middles[1:]]
    if len(column) and len(set(exponents)) < levels:
        raise WeightError(
            f"the values fill only {len(set(exponents))} of {levels} levels, since equal ones share a level; give "
            f"fewer levels, or cut them yourself, as in {prime} ** np.digitize(values, cuts)"
        )
    powers = [prime**exponent for exponent in exponents]
    dtype = np.int64 if max(powers) < 2**63 else object
    return np.array(powers, dtype)[inverse]
