"""GUDHI's Delaunay triangulations, and how large one will be."""

from math import exp, log
from typing import Any

import gudhi
import numpy as np
from numpy.typing import NDArray

from ..runtime.workers import Workers

DELAUNAY_BYTES = 120  # for each simplex: CGAL's cells, GUDHI's tree, and reading it

_PER_POINT = [1, 2, 6, 29, 100]  # simplices, for evenly spread points in each dimension
_PILOT = 200_000  # simplices


def triangulation(points: NDArray[np.float64]) -> Any:
    """A GUDHI tree without values. Its predicates are exact at any `precision`."""
    return gudhi.AlphaComplex(points=points, precision="fast").create_simplex_tree(default_filtration_value=True)


def expected_size(points: NDArray[np.float64], workers: Workers) -> int:
    """About how many simplices the triangulation has. Growing samples tell, where no rule of thumb does."""
    count, dimension = points.shape
    shuffled = points[np.random.default_rng(0).permutation(count)]
    is_low = dimension < len(_PER_POINT)
    if is_low and (count < 5_000 or triangulation(shuffled[:200]).num_simplices() < 400 * _PER_POINT[dimension]):
        return count * _PER_POINT[dimension]
    if count < 18:
        return int(2**count)
    if (rank := np.linalg.matrix_rank(shuffled[1:100] - shuffled[0])) > 32:
        return 2 ** int(rank)  # the faces of one simplex, and even a small sample would be slow
    sample, size, slope = 8, triangulation(shuffled[:8]).num_simplices(), 8.0
    while sample < count and size < _PILOT:
        larger = min(count, max(sample + 1, int(sample * 2 ** (1 / slope))))
        found = triangulation(shuffled[:larger]).num_simplices()
        sample, size, slope = larger, found, max(log(found / size) / log(larger / sample), 1)
        workers.pause()
    if is_low and slope > 1.7:  # along skew lines it stays quadratic
        return int(size * (count / sample) ** min(slope, 2))
    # Elsewhere the exponent of the growth falls towards 1, in trials about as the square root of the number of points.
    return int(size * count / sample * exp(min(2 * (slope - 1) * (1 - (sample / count) ** 0.5), 600)))
