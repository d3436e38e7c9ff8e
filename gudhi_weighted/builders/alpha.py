"""Alpha complexes."""

from math import inf
from typing import Any

import gudhi
import numpy as np
from numpy.typing import ArrayLike

from ..arguments import as_floats, as_integer, as_points, as_real
from ..clouds.alpha import AlphaCloud
from ..columns import warn_of_other_order
from ..complexes.snapshot import Snapshot
from ..complexes.tree import WeightedSimplexTree, tree_of
from ..runtime.workers import Workers
from .builder import PRODUCT, Builder, weighed, with_own_methods


class NoSuchPoint(IndexError, ValueError):
    """GUDHI raises the first, and release 0.1.0 raised the second."""


@with_own_methods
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

    _cloud: AlphaCloud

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
        coordinates = as_points(points)
        count = len(coordinates)
        shifts = None
        if weights is not None:
            shifts = as_floats(weights, "GUDHI's weights")
            if shifts.shape != (count,) or not np.isfinite(shifts).all():
                raise ValueError(f"GUDHI's weights must be {count} finite numbers, one for each point")
            warn_of_other_order(points, weights, stacklevel=2)
        weighing = weighed(points, count, vertex_weights, labels, weighting, ring)
        self._cloud = AlphaCloud.of(weighing, coordinates, merge_duplicates, shifts=shifts, precision=precision)

    def create_simplex_tree(
        self, max_alpha_square: float = inf, default_filtration_value: bool = False, output_squared_values: bool = True
    ) -> WeightedSimplexTree:
        """Build the complex. The arguments are GUDHI's; the last needs GUDHI 3.12.

        >>> AlphaComplex([[0], [2], [6]]).create_simplex_tree(max_alpha_square=1).num_simplices()
        4
        """
        cloud = self._cloud
        threshold = as_real(max_alpha_square, "max_alpha_square")
        options = {"max_alpha_square": threshold, "default_filtration_value": bool(default_filtration_value)}
        if not output_squared_values:
            options["output_squared_values"] = False
            threshold = max(threshold, 0) ** 0.5
        workers = Workers()
        tree = workers.call(lambda: cloud.plain_tree(cloud.weights.rows, workers, **options))
        cloud.warn_of_hidden_points(tree)
        return tree_of(cloud.state(Snapshot(tree), threshold))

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
        points = self._cloud.points
        if not 0 <= as_integer(vertex, "vertex") < len(points):
            raise NoSuchPoint(f"there is no vertex {vertex}: the {len(points)} points are numbered from 0")
        return list(points[vertex].tolist())

    def _former_cloud(self, fields: dict[str, Any]) -> AlphaCloud:
        return AlphaCloud(
            rule=fields.pop("_rule"),
            labels=fields.pop("_labels", None),
            threshold=inf,
            points=fields.pop("_points"),
            shifts=fields.pop("_shifts"),
            precision=fields.pop("_precision"),
            first=fields.pop("_first"),
        )
