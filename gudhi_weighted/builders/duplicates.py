"""Duplicate points. An alpha complex and a sparse Rips complex keep an arbitrary one, and so would its weight be."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from ..errors import WeightError, brief
from ..weights.rules import ByVertex, Rule, vertex_rule
from ..weights.weightings import vertex_weighting

MERGES = ("lcm", "product", "first")


class DuplicatePoints(WeightError):
    """Two rows, `rows`, are one point with different weights."""

    rows: tuple[int, int]


def first_copies(sites: NDArray[np.float64]) -> NDArray[np.intp]:
    """For each row, the first row that is equal to it."""
    _, first, inverse = np.unique(sites, axis=0, return_index=True, return_inverse=True)
    return first[inverse.ravel()]


def merged(rule: Rule, first: NDArray[np.intp], how: str | None, remedy: str) -> Rule:
    """The rule with one weight on all copies of a point."""
    copies: dict[int, list[int]] = {}
    for row in np.flatnonzero(first != np.arange(len(first))).tolist():
        copies.setdefault(int(first[row]), [int(first[row])]).append(row)
    if not copies or not isinstance(rule, ByVertex):
        return rule
    ring, weights = rule.ring, [rule.weight((row,)) for row in range(len(first))]
    for rows in copies.values():
        own = [weights[row] for row in rows]
        if how is None and (differing := [row for row in rows if weights[row] != own[0]]):
            error = DuplicatePoints(
                f"rows {rows[0]} and {differing[0]} are the same point with different weights, "
                f"{brief(ring.export(own[0]))} and {brief(ring.export(weights[differing[0]]))}, and this complex "
                f"keeps only one; {remedy}"
            )
            error.rows = rows[0], differing[0]
            raise error
        common = ring.product(own) if how == "product" else reduce(ring.lcm, own) if how == "lcm" else own[0]
        for row in rows:
            weights[row] = common
    return vertex_rule(vertex_weighting(rule.kind, weights), ring)
