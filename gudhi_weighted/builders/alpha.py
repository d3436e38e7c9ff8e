"""Alpha complexes."""

import warnings
from math import inf
from typing import Any

import gudhi
import numpy as np
from numpy.typing import ArrayLike

from ..arguments import as_floats, as_integer, as_points, as_real
from ..complexes.sizes import Limit
from ..complexes.snapshot import Snapshot
from ..complexes.tree import WeightedSimplexTree
from ..engine.cells import Cells
from ..homology.primewise import Primewise
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..standins.delaunay import DELAUNAY_BYTES, expected_size
from ..standins.flags import Whole
from ..standins.metric import require_scale
from ..weights.point_weights import PointWeights
from .builder import PRODUCT, Builder
from .duplicates import MERGES, first_copies, merged


class NoSuchPoint(IndexError, ValueError):
    """GUDHI raises the first, and release 0.1.0 raised the second."""


class AlphaComplex(Builder):
    """GUDHI's alpha complex, with a weight or a label for each point. Filtration values are squared radii.

    `points`, `weights` and `precision` are GUDHI's: its `weights` shift filtration values. A simplex gets the product
    or the lcm (`weighting`) of its `vertex_weights`, which lie in `ring` and are all 1 when left out. With `labels` in
    their place each label gets a prime, and the default weighting is the lcm.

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
        labels: Any = None,
        weighting: str = PRODUCT,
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
        require_scale(self._points, "an alpha complex")
        self._weigh(points, vertex_weights, labels, weighting, ring)
        sites = self._points if self._shifts is None else np.column_stack([self._points, self._shifts])
        self._first = first_copies(sites)
        remedy = "pass merge_duplicates='lcm', 'product' or 'first'"
        self._rule = merged(self._rule, self._first, merge_duplicates, remedy)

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
        workers, rows = Workers(), np.arange(self._count, dtype=np.int32)
        tree = workers.call(lambda: self._plain_tree(rows, workers, **options))
        self._warn_of_hidden_points(tree)
        bound = options["max_alpha_square"]
        return self._tree_of(Snapshot(tree), bound if output_squared_values else max(bound, 0) ** 0.5)

    @property
    def _count(self) -> int:
        return len(self._points)

    @property
    def _highest(self) -> float:
        return self._points.shape[1] - 1

    def _sites(self) -> PointWeights:
        return self._homology.weights.take(self._first == np.arange(self._count))

    def _plain_tree(self, rows: Int32, workers: Workers, **options: Any) -> Any:
        if not len(rows):
            return gudhi.SimplexTree()
        points, shifts = self._points[rows], None if self._shifts is None else self._shifts[rows]
        remedy = (
            "use RipsComplex, or project the points to fewer dimensions" if points.shape[1] > 3 else "take fewer points"
        )
        Limit(DELAUNAY_BYTES, remedy).check(expected_size(points, workers), estimated=True)
        return gudhi.AlphaComplex(points=points, weights=shifts, precision=self._precision).create_simplex_tree(
            **options
        )

    def _primewise(self, weights: PointWeights, full_only: bool) -> Primewise:
        def cells(top: int, workers: Workers) -> Cells:
            tree = self._plain_tree(weights.rows, workers, max_alpha_square=self._threshold)
            if len(weights.rows) == self._count:
                self._warn_of_hidden_points(tree)
            return Snapshot(tree).cells(workers)[0]

        return Primewise(weights, Whole(cells))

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
        if not 0 <= as_integer(vertex, "vertex") < len(self._points):
            raise NoSuchPoint(f"there is no vertex {vertex}: the {len(self._points)} points are numbered from 0")
        return list(self._points[vertex].tolist())

    def _warn_of_hidden_points(self, tree: Any) -> None:
        if self._shifts is None:
            return
        present = self._first[[vertex for (vertex,), _ in tree.get_skeleton(0)]]
        hidden = np.setdiff1d(self._first, present).tolist()
        if rows := [row for row in hidden if not self._rule.ring.is_unit(self._rule.weight((row,)))]:
            warnings.warn(
                f"GUDHI's weights leave {len(rows)} weighted points out of the complex, the first in row {rows[0]}; "
                "their vertex weights have no effect",
                stacklevel=3,
            )
