"""Bars as the pictures take them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class BarGroup(NamedTuple):
    """The bars of one dimension that are free, or that are torsion at one prime. The longest come first."""

    dimension: int
    prime: Any  # None if free
    place: int  # of the prime among all primes, and −1 if free
    name: str  # such as "torsion at 2 (tumour)"
    intervals: NDArray[np.float64]  # rows (birth, death)
    lengths: NDArray[np.float64]

    @property
    def is_free(self) -> bool:
        return self.prime is None

    @property
    def size(self) -> int:
        return len(self.intervals)

    def first(self, count: int) -> "BarGroup":
        return self._replace(intervals=self.intervals[:count], lengths=self.lengths[:count])


class DiagramBars(NamedTuple):
    """What is to be drawn of one diagram."""

    parts: list[BarGroup]
    threshold: float  # where the filtration was cut off
    unit: str
    labels: Mapping[Any, Any]  # `{label: prime}`, which may be empty
    has_own_labels: bool  # and not only names that were given for this picture
    dimension: int | None  # if the user picked one
    picks_labels: bool  # whether the user picked some labels


def count_bars(parts: list[BarGroup]) -> int:
    return sum(part.size for part in parts)


def in_dimension(parts: list[BarGroup], dimension: int) -> list[BarGroup]:
    return [part for part in parts if part.dimension == dimension]


def dimensions_of(parts: list[BarGroup]) -> list[int]:
    return sorted({part.dimension for part in parts})


def one_of_each_kind(parts: list[BarGroup]) -> list[BarGroup]:
    """For a legend: one free part, and then one part for each prime."""
    by_place = {part.place: part for part in parts}
    return [by_place[place] for place in sorted(by_place)]


def longest_of_each(parts: list[BarGroup], count: int) -> list[BarGroup]:
    """The longest bars, shared evenly among the parts, so that thousands of infinite bars do not hide the rest."""
    owners = np.repeat(np.arange(len(parts)), [part.size for part in parts])
    ranks = np.concatenate([np.arange(part.size) for part in parts])
    lengths = np.concatenate([part.lengths for part in parts])
    by_rank_then_length = np.lexsort((-lengths, ranks))
    shares = np.bincount(owners[by_rank_then_length[:count]], minlength=len(parts))
    return [part.first(share) for part, share in zip(parts, shares, strict=True) if share]
