"""Duplicate points. An alpha complex and a sparse Rips complex keep an arbitrary one, and so would its weight be."""

from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Ring
from ..errors import WeightError, brief
from ..pickling import recorded
from ..weights.cell_weights import Codebook
from ..weights.point_weights import PointWeights

MERGES = ("lcm", "product", "first")


@recorded("DuplicatePoints", "args rows")
class DuplicatePoints(WeightError):
    """Two rows, `rows`, are one point with different weights."""

    rows: tuple[int, int]


def first_copies(sites: NDArray[np.float64]) -> NDArray[np.intp]:
    """For each row, the first row that is equal to it."""
    _, first, inverse = np.unique(sites, axis=0, return_index=True, return_inverse=True)
    return first[inverse.ravel()]


def merged(weights: PointWeights, first: NDArray[np.intp], how: str | None, remedy: str) -> PointWeights:
    """With one weight on all copies of a point."""
    book = Codebook(weights.table)
    codes = weights.codes.copy()
    for rows in _equal_rows(first):
        own = [weights.table[code] for code in codes[rows]]
        if how is None:
            _require_equal(weights.ring, rows, own, remedy)
        codes[rows] = book.codes([_merged_weight(weights.ring, own, how)])
    return replace(weights, table=book.elements, codes=codes).take(weights.rows)


def _equal_rows(first: NDArray[np.intp]) -> list[list[int]]:
    """The rows of each point that stands more than once."""
    groups: dict[int, list[int]] = {}
    for row in np.flatnonzero(first != np.arange(len(first))).tolist():
        original = int(first[row])
        groups.setdefault(original, [original]).append(row)
    return list(groups.values())


def _merged_weight(ring: Ring, weights: list[Element], how: str | None) -> Element:
    if how == "product":
        return ring.product(weights)
    if how == "lcm":
        return reduce(ring.lcm, weights)
    return weights[0]


def _require_equal(ring: Ring, rows: list[int], weights: list[Element], remedy: str) -> None:
    for row, weight in zip(rows, weights, strict=True):
        if weight != weights[0]:
            error = DuplicatePoints(
                f"rows {rows[0]} and {row} are the same point with different weights, "
                f"{brief(ring.export(weights[0]))} and {brief(ring.export(weight))}, and this complex "
                f"keeps only one; {remedy}"
            )
            error.rows = rows[0], row
            raise error
