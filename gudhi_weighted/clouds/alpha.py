"""Clouds that span GUDHI's alpha complex."""

import warnings
from dataclasses import dataclass
from math import inf
from typing import Any

import gudhi
import numpy as np
from numpy.typing import NDArray

from ..complexes.snapshot import Snapshot
from ..engine.simplices import Simplices
from ..homology.primewise import Primewise
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..standins.flags import Whole
from ..standins.gudhi_delaunay import expected_size, size_limit
from ..standins.metric import require_scale
from ..weights.point_weights import PointWeights
from .cloud import Cloud, Weighing
from .duplicates import MERGES, first_copies, merged


@dataclass(frozen=True, eq=False)
class AlphaCloud(Cloud):
    points: NDArray[np.float64]
    shifts: NDArray[np.float64] | None  # GUDHI's weights
    precision: str
    first: NDArray[np.intp]  # for each point, the first that is equal to it

    @staticmethod
    def of(
        weighing: Weighing,
        points: NDArray[np.float64],
        merge_duplicates: str | None,
        *,
        threshold: float = inf,
        shifts: NDArray[np.float64] | None = None,
        precision: str = "safe",
    ) -> "AlphaCloud":
        if merge_duplicates not in (None, *MERGES):
            raise ValueError(f"merge_duplicates must be 'lcm', 'product', 'first' or None, not {merge_duplicates!r}")
        require_scale(points, "an alpha complex")
        first = first_copies(points if shifts is None else np.column_stack([points, shifts]))
        rule = merged(weighing.rule, first, merge_duplicates, "pass merge_duplicates='lcm', 'product' or 'first'")
        return AlphaCloud(rule, weighing.labels, threshold, points, shifts, precision, first)

    @property
    def count(self) -> int:
        return len(self.points)

    @property
    def sites(self) -> PointWeights:
        return self.weights.take(self.first == np.arange(self.count))

    def highest_dimension(self, in_full: bool) -> float:
        return self.points.shape[1] - 1

    def has_finite_torsion(self, dimension: int) -> bool:
        """Torsion dies where a cycle is born one dimension up, and a triangulation has none in its last."""
        if self.threshold < inf or not self.count:
            return True
        varying = np.count_nonzero(np.ptp(self.points, axis=0))
        return bool(dimension != varying - 1)

    def homology_with(self, weights: PointWeights, in_full: bool = False) -> Primewise:
        def cells(top: int, workers: Workers) -> Simplices:
            tree = self.plain_tree(weights.rows, workers, max_alpha_square=self.threshold)
            if len(weights.rows) == self.count:
                self.warn_of_hidden_points(tree)
            return Snapshot(tree).cells(workers)[0]

        return Primewise(weights, Whole(cells))

    def plain_tree(self, rows: Int32, workers: Workers, **options: Any) -> Any:
        """GUDHI's tree on some of the points. The options are those of its `create_simplex_tree`."""
        if not len(rows):
            return gudhi.SimplexTree()
        points = self.points[rows]
        shifts = None if self.shifts is None else self.shifts[rows]
        size_limit(points.shape[1]).check(expected_size(points, workers), estimated=True)
        alpha = gudhi.AlphaComplex(points=points, weights=shifts, precision=self.precision)
        return alpha.create_simplex_tree(**options)

    def warn_of_hidden_points(self, tree: Any) -> None:
        if self.shifts is None:
            return
        present = self.first[[vertex for (vertex,), _ in tree.get_skeleton(0)]]
        hidden = np.setdiff1d(self.first, present).tolist()
        rows = [row for row in hidden if not self.rule.ring.is_unit(self.rule.weight((row,)))]
        if rows:
            warnings.warn(
                f"GUDHI's weights leave {len(rows)} weighted points out of the complex, the first in row {rows[0]}; "
                "their vertex weights have no effect",
                stacklevel=3,
            )
