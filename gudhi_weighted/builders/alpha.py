"""Alpha complexes."""

import warnings
from functools import reduce
from math import inf
from typing import Any

import gudhi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arguments import as_floats, as_integer, as_points, as_real
from ..complexes.rules import ByVertex, Rule, vertex_rule
from ..complexes.snapshot import Snapshot
from ..complexes.state import State
from ..complexes.tree import WeightedSimplexTree, tree_of
from ..complexes.weightings import vertex_weighting
from ..errors import WeightError, brief
from .vertex_weights import rule_for_points

MERGES = ("lcm", "product", "first")


class DuplicatePoints(WeightError):
    """Two rows, `rows`, are one point with different weights."""

    rows: tuple[int, int]


class AlphaComplex:
    """GUDHI's alpha complex, with a weight for each point. Filtration values are squared radii.

    `points`, `weights` and `precision` are GUDHI's: its `weights` shift filtration values. A simplex gets the product
    or the lcm (`weighting`) of its `vertex_weights`, which lie in `ring` and are all 1 when left out.

    Of duplicate points the complex keeps one. Their vertex weights must agree, unless `merge_duplicates` says what the
    point gets: their "lcm", their "product", or the "first".

    >>> points = [[0, 0], [4, 0], [2, 3], [2, 1]]
    >>> AlphaComplex(points, vertex_weights=[1, 1, 1, 2], weighting="lcm").create_simplex_tree().homology(1)
    Z/2
    """

    def __init__(
        self,
        points: ArrayLike = (),
        weights: ArrayLike | None = None,
        precision: str = "safe",
        *,
        vertex_weights: Any = None,
        weighting: str = "product",
        ring: Any = None,
        merge_duplicates: str | None = None,
    ) -> None:
        if precision not in ("fast", "safe", "exact"):
            raise ValueError(f"precision must be 'fast', 'safe' or 'exact', not {precision!r}")
        if merge_duplicates not in (None, *MERGES):
            raise ValueError(f"merge_duplicates must be 'lcm', 'product', 'first' or None, not {merge_duplicates!r}")
        self._points, self._precision = as_points(points), precision
        self._shifts = None if weights is None else as_floats(weights, "GUDHI's weights")
        count = len(self._points)
        if self._shifts is not None and (self._shifts.shape != (count,) or not np.isfinite(self._shifts).all()):
            raise ValueError(f"GUDHI's weights must be {count} finite numbers, one for each point")
        self._rule = rule_for_points(count, vertex_weights, weighting, ring)
        sites = self._points if self._shifts is None else np.column_stack([self._points, self._shifts])
        self._first = _first_copies(sites)
        if isinstance(self._rule, ByVertex):
            self._rule = _merged(self._rule, self._first, merge_duplicates)

    def create_simplex_tree(
        self, max_alpha_square: float = inf, default_filtration_value: bool = False, output_squared_values: bool = True
    ) -> WeightedSimplexTree:
        """Build the complex. The arguments are GUDHI's; the last needs GUDHI 3.12.

        >>> AlphaComplex([[0], [2], [6]]).create_simplex_tree(max_alpha_square=1).num_simplices()
        4
        """
        options: dict[str, Any] = {"max_alpha_square": as_real(max_alpha_square, "max_alpha_square")}
        options["default_filtration_value"] = bool(default_filtration_value)
        if not output_squared_values:
            options["output_squared_values"] = False
        if not len(self._points):
            return tree_of(State(Snapshot(gudhi.SimplexTree()), self._rule))
        alpha = gudhi.AlphaComplex(points=self._points, weights=self._shifts, precision=self._precision)
        tree = alpha.create_simplex_tree(**options)
        del alpha
        if self._shifts is not None:
            self._warn_of_hidden_points(tree)
        return tree_of(State(Snapshot(tree), self._rule))

    def get_point(self, vertex: int) -> list[float]:
        """The coordinates of a vertex.

        >>> AlphaComplex([[0, 1], [2, 3]]).get_point(1)
        [2.0, 3.0]
        """
        return list(self._points[as_integer(vertex, "vertex", 0)].tolist())

    def _warn_of_hidden_points(self, tree: Any) -> None:
        present = self._first[[vertex for (vertex,), _ in tree.get_skeleton(0)]]
        hidden = np.setdiff1d(self._first, present).tolist()
        if rows := [row for row in hidden if not self._rule.ring.is_unit(self._rule.weight((row,)))]:
            warnings.warn(
                f"GUDHI's weights leave {len(rows)} weighted points out of the complex, the first in row {rows[0]}; "
                "their vertex weights have no effect",
                stacklevel=3,
            )


def _first_copies(sites: NDArray[np.float64]) -> NDArray[np.intp]:
    """For each row, the first row that is equal to it."""
    _, first, inverse = np.unique(sites, axis=0, return_index=True, return_inverse=True)
    return first[inverse.ravel()]


def _merged(rule: ByVertex, first: NDArray[np.intp], how: str | None) -> Rule:
    """The rule with one weight on all copies of a point, since GUDHI keeps an arbitrary one."""
    copies: dict[int, list[int]] = {}
    for row in np.flatnonzero(first != np.arange(len(first))).tolist():
        copies.setdefault(int(first[row]), [int(first[row])]).append(row)
    if not copies:
        return rule
    ring, weights = rule.ring, [rule.weight((row,)) for row in range(len(first))]
    for rows in copies.values():
        own = [weights[row] for row in rows]
        if how is None and (differing := [row for row in rows if weights[row] != own[0]]):
            error = DuplicatePoints(
                f"rows {rows[0]} and {differing[0]} are the same point with different weights, "
                f"{brief(ring.export(own[0]))} and {brief(ring.export(weights[differing[0]]))}, and an alpha complex "
                "keeps only one; pass merge_duplicates='lcm', 'product' or 'first'"
            )
            error.rows = rows[0], differing[0]
            raise error
        merged = ring.product(own) if how == "product" else reduce(ring.lcm, own) if how == "lcm" else own[0]
        for row in rows:
            weights[row] = merged
    return vertex_rule(vertex_weighting(rule.kind, weights), ring)
