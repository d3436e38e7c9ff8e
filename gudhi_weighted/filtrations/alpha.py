"""GUDHI's alpha complexes."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any

import gudhi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..algebra.ring import Ring
from ..arguments import as_floats, as_integer, as_points, as_real, as_truth
from ..columns import require_one_index
from ..phrases import Phrase
from ..pickling import recorded
from ..runtime.compiler import Floats, Int32
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .builder import Builder, weighed, with_own_methods
from .duplicates import MERGES, first_copies, merged
from .gudhi_delaunay import expected_size, size_limit
from .interface import RADII, SQUARED_RADII, Batch, Detail, Detailed, Filtration, Plan, Space
from .metric import require_scale
from .tree.simplex_tree import WeightedSimplexTree
from .tree.snapshot import Snapshot
from .weighted import WeightedFiltration

_SMALL = 200  # points, up to which a complex shares its pass with others
_SIMPLICES_EACH = 25


@with_own_methods
class AlphaComplex(Builder):
    """GUDHI's alpha complex, with a weight or a label for each point. Filtration values are squared radii.

    `points`, `weights` and `precision` are GUDHI's: its `weights` shift filtration values. A simplex gets the product
    or the lcm (`weighting`) of its `vertex_weights`, which lie in `ring` and are all 1 when left out. With `labels` in
    their place each label gets a prime, and the default weighting is the lcm.

    With `output_squared_values=False` all its results are in radii, where other bars are the longest. A value that
    GUDHI's weights make negative keeps its sign.

    Of duplicate points the complex keeps one. Their vertex weights must agree, unless `merge_duplicates` says what the
    point gets: their "lcm", their "product", or the "first".

    >>> points = [[0, 0], [4, 0], [2, 3], [2, 1]]
    >>> AlphaComplex(points, vertex_weights=[1, 1, 1, 2], weighting="lcm").create_simplex_tree().homology(1)
    Z/2
    """

    _weighted: WeightedFiltration["AlphaFiltration"]

    def __init__(
        self,
        points: ArrayLike = (),
        weights: ArrayLike | None = None,
        precision: str = "safe",
        *,
        vertex_weights: Any = None,
        labels: Any = None,
        weighting: str | None = None,
        ring: Any = None,
        merge_duplicates: str | None = None,
        output_squared_values: bool = True,
    ) -> None:
        if precision not in ("fast", "safe", "exact"):
            raise ValueError(f"precision must be 'fast', 'safe' or 'exact', not {precision!r}")
        coordinates = as_points(points)
        count = len(coordinates)
        shifts = None
        if weights is not None:
            shifts = as_floats(weights, "GUDHI's weights")
            if shifts.shape != (count,) or not np.isfinite(shifts).all():
                raise ValueError(f"GUDHI's weights must be {count} finite numbers, one for each point")
            require_one_index(points=points, weights=weights, vertex_weights=vertex_weights, labels=labels)
        given = weighed(points, count, vertex_weights, labels, weighting, ring)
        filtration = AlphaFiltration(
            inf, coordinates, shifts, precision, as_truth(output_squared_values, "output_squared_values")
        )
        self._weighted = given._replace(weights=filtration.merged(given.weights, merge_duplicates)).on(filtration)

    def create_simplex_tree(
        self,
        max_alpha_square: float = inf,
        default_filtration_value: bool = False,
        output_squared_values: bool | None = None,
    ) -> WeightedSimplexTree:
        """Build the complex. The arguments are GUDHI's; the last is by default as the builder was told.

        >>> AlphaComplex([[0], [2], [6]]).create_simplex_tree(max_alpha_square=1).num_simplices()
        4
        """
        filtration = self._weighted.filtration
        threshold = as_real(max_alpha_square, "max_alpha_square")
        options = {"max_alpha_square": threshold, "default_filtration_value": bool(default_filtration_value)}
        workers = Workers()
        tree = workers.call(lambda: filtration.plain_tree(workers, **options))
        filtration.warn_of_hidden_points(tree, self._weighted.weights)
        is_squared = filtration.is_squared if output_squared_values is None else output_squared_values
        if is_squared or default_filtration_value:
            return self._tree(Snapshot(tree), threshold)
        trie = Snapshot(tree).trie
        return self._tree(Snapshot(trie=replace(trie, values=_radii(trie.values))), float(_radii([threshold])[0]))

    @staticmethod
    def get_float_relative_precision() -> float:
        """GUDHI's setting for the values of all alpha complexes with `precision="safe"`.

        >>> AlphaComplex.get_float_relative_precision()
        1e-05
        """
        return float(gudhi.AlphaComplex.get_float_relative_precision())

    @staticmethod
    def set_float_relative_precision(precision: float) -> None:
        """Change that setting, to a number between 0 and 1.

        >>> AlphaComplex.set_float_relative_precision(1e-5)
        """
        gudhi.AlphaComplex.set_float_relative_precision(as_real(precision, "precision"))

    def get_point(self, vertex: int) -> list[float]:
        """The coordinates of a vertex.

        >>> AlphaComplex([[0, 1], [2, 3]]).get_point(1)
        [2.0, 3.0]
        """
        points = self._weighted.filtration.points
        if not 0 <= as_integer(vertex, "vertex") < len(points):
            raise IndexError(f"there is no vertex {vertex}: the {len(points)} points are numbered from 0")
        return list(points[vertex].tolist())


@recorded("AlphaFiltration", "threshold points shifts precision is_squared")
@dataclass(frozen=True, eq=False)
class AlphaFiltration(Filtration):
    points: NDArray[np.float64]
    shifts: NDArray[np.float64] | None = None  # GUDHI's weights
    precision: str = "safe"
    is_squared: bool = True  # or else its values are radii

    is_induced = False

    @property
    def unit(self) -> str:
        return SQUARED_RADII if self.is_squared else RADII

    @property
    def space(self) -> Space:
        return Space(self.points)

    @property
    def count(self) -> int:
        return len(self.points)

    def take(self, places: Int32) -> Filtration:
        return replace(self, points=self.points[places], shifts=None if self.shifts is None else self.shifts[places])

    def plan(self, weights: PointWeights, levels: list[Int32], top: int, workers: Workers) -> Plan:
        tree = self.plain_tree(workers, max_alpha_square=self.threshold)
        self.warn_of_hidden_points(tree, weights)
        cells, _ = Snapshot(tree).cells(workers)
        return Plan.always(cells if self.is_squared else replace(cells, values=_radii(cells.values)))

    def batch(self, weights: PointWeights, top: int) -> Batch | None:
        is_small = self.count <= _SMALL and self.points.shape[1] <= 3 and all(weights.table)
        return Batch(None, _SIMPLICES_EACH * self.count) if is_small and self.shifts is None else None

    def for_marks(self, k: int) -> Filtration:
        return self  # which stands for itself

    def in_detail(self, detail: Detail) -> Detailed:
        return Detailed(self, detail.k + 1)

    def highest_dimension(self, weights: PointWeights) -> float:
        return self.points.shape[1] - 1

    def first_copies(self) -> NDArray[np.intp]:
        return self._first

    @cached_property
    def _first(self) -> NDArray[np.intp]:
        return first_copies(self.points if self.shifts is None else np.column_stack([self.points, self.shifts]))

    def futility(self, dimension: int, ring: Ring) -> str:
        """Torsion dies where a cycle is born one dimension up, and a triangulation has none in its last."""
        if self.threshold < inf or not self.count or dimension != np.count_nonzero(np.ptp(self.points, axis=0)) - 1:
            return ""
        return Phrase(
            "in dimension {} every torsion bar of this alpha complex is infinite, also in each shuffle, so the test "
            "can tell nothing; use {complex:cech} with {weighting:lcm}",
            dimension,
        )

    def remedy_for_infinite_bars(self) -> str:
        return "Čech with the lcm weighting has none."

    def merged(self, weights: PointWeights, merge_duplicates: str | None) -> PointWeights:
        """With one weight for each point of the complex, once the points are checked."""
        if merge_duplicates not in (None, *MERGES):
            raise ValueError(f"merge_duplicates must be 'lcm', 'product', 'first' or None, not {merge_duplicates!r}")
        require_scale(self.points, "an alpha complex")
        return merged(weights, self._first, merge_duplicates, "pass merge_duplicates='lcm', 'product' or 'first'")

    def plain_tree(self, workers: Workers, **options: Any) -> Any:
        """The options are those of GUDHI's `create_simplex_tree`."""
        if not self.count:
            return gudhi.SimplexTree()
        size_limit(self.points.shape[1]).check(expected_size(self.points, workers), estimated=True)
        shifts = None if self.shifts is None else self.shifts.copy()  # GUDHI takes no array that is read-only
        alpha = gudhi.AlphaComplex(points=self.points.copy(), weights=shifts, precision=self.precision)
        return alpha.create_simplex_tree(**options)

    def warn_of_hidden_points(self, tree: Any, weights: PointWeights) -> None:
        if self.shifts is None:
            return
        present = self._first[[vertex for (vertex,), _ in tree.get_skeleton(0)]]
        hidden = np.setdiff1d(self._first, present)
        rows = weights.rows[hidden[~weights.where(weights.ring.is_unit)[hidden]]]
        if len(rows):
            warnings.warn(
                f"GUDHI's weights leave {len(rows)} weighted points out of the complex, the first in row {rows[0]}; "
                "their vertex weights have no effect",
                stacklevel=3,
            )


def _radii(squares: list[Any]) -> list[Floats]:
    return [np.copysign(np.sqrt(np.abs(own)), own) for own in squares]
