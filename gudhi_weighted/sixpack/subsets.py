"""What a user means by the `subset` of a six-pack: a label, a list of labels, or a mask."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np

from ..algebra.ring import Element
from ..columns import to_numpy
from ..diagrams.display import is_among, prime_of
from ..engine.cells import Mask
from ..errors import brief, shown
from .result import Subset

_FORMS = "a label, a list of labels, or a mask with True or False for each point"


class ByLabel(NamedTuple):
    """The points that have one of some labels."""

    primes: dict[Any, int]

    def holds(self, weight: Element) -> bool:
        """Whether a point with this weight is one of them. One that was merged from several has all their labels."""
        return bool(weight) and any(weight % prime == 0 for prime in self.primes.values())


def as_subset(subset: Any, labels: dict[Any, int] | None, count: int) -> ByLabel | Mask:
    """Among `count` points with these labels. The caller checks the length of a mask."""
    if isinstance(subset, Mapping):
        raise TypeError(f"subset must be {_FORMS}; only a tree takes a mapping")
    if is_among(subset, labels) or isinstance(subset, str | bytes) or not isinstance(subset, Iterable):
        return _by_label([subset], labels)
    column = to_numpy(list(subset) if isinstance(subset, Set) else subset, "subset")
    if column.ndim != 1:
        raise TypeError(f"subset has the shape {column.shape}; give {_FORMS}")
    items = list(column) if column.dtype.kind in "mM" else column.tolist()  # a date must not become an integer
    has_truths = column.dtype == bool or any(map(_is_truth, items))
    if has_truths and not _lists_labels(items, labels, count):
        return as_mask(items)
    if len(items) > 2 and all(isinstance(item, int | float | np.number) and item in (0, 1) for item in items):
        raise TypeError("subset looks like a mask of 0 and 1; give True and False, as in np.asarray(mask, bool)")
    return _by_label(items, labels)


def as_mask(items: list[Any]) -> Mask:
    if not set(map(type, items)) <= {bool, np.bool_}:
        stranger = next(item for item in items if not _is_truth(item))
        raise TypeError(f"the mask holds {brief(stranger)}; give True or False for each point")
    return np.array(items, bool)


def described(given: ByLabel | Mask, chosen: Mask) -> Subset:
    labels = tuple(map(shown, given.primes)) if isinstance(given, ByLabel) else ()
    return Subset(int(np.count_nonzero(chosen)), len(chosen), labels)


def _by_label(chosen: list[Any], labels: dict[Any, int] | None) -> ByLabel:
    if chosen and not labels:
        raise ValueError(
            f"there is no label {chosen[0]!r}, nor any other: give labels= with the points, or give the subset as a "
            "mask with True or False for each point"
        )
    primes = [prime_of(label, labels) for label in chosen]
    return ByLabel(dict(zip(chosen, primes, strict=True)))


def _is_truth(item: Any) -> bool:
    return isinstance(item, bool | np.bool_)


def _lists_labels(items: list[Any], labels: dict[Any, int] | None, count: int) -> bool:
    """True and False may be labels themselves. A list of such names each once, and is not as long as a mask."""
    if not any(map(_is_truth, labels or ())) or not all(is_among(item, labels) for item in items):
        return False
    could_be_mask = len(items) in (0, count) and all(map(_is_truth, items))
    return len(set(items)) == len(items) and not could_be_mask
