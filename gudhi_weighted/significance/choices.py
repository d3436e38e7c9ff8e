"""The arguments that both fronts of the test take: which labels, and within which strata."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_items
from ..complexes.by_vertex import from_column, from_mapping
from ..diagrams.display import prime_of
from ..phrases import Phrase
from ..weights.labels import Names, as_names


def chosen_labels(only: Any, primes: dict[Any, Any]) -> list[Any]:
    """Those that `only` names, in the order of `primes`. It is None for all, one label, or a collection of them."""
    if only is None:
        return list(primes)
    is_label = isinstance(only, Hashable) and only in primes
    if is_label or isinstance(only, str | bytes) or not isinstance(only, Iterable):
        only = [only]
    chosen = {prime_of(label, primes) for label in as_items(only, "only")}
    if not chosen:
        raise ValueError(Phrase("{only} names no label; leave it out to test them all"))
    return [label for label, prime in primes.items() if prime in chosen]


def names_of_points(values: Any, count: int, argument: str, noun: str) -> Names:
    if values is None or isinstance(values, str):
        raise TypeError(f"{argument} is {values!r}; give the column itself, with one {noun} for each point")
    names = as_names(values, argument, noun)
    if len(names.codes) != count:
        raise ValueError(f"{argument} has {len(names.codes)} names for {count} points; give one {noun} for each")
    return names


def strata_of(strata: Any, count: int) -> NDArray[np.int32] | None:
    if strata is None:
        return None
    return names_of_points(strata, count, "strata", "stratum").codes


def strata_of_vertices(strata: Any, vertices: NDArray[np.int32]) -> NDArray[np.int32]:
    if isinstance(strata, Mapping):
        return as_names(from_mapping(strata, vertices, "strata"), "strata", "stratum").codes
    return from_column(as_names(strata, "strata", "stratum").codes, vertices, "strata")
