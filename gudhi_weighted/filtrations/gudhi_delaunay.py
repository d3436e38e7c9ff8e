"""GUDHI's Delaunay triangulations, and how large one will be."""

from math import exp, log
from typing import Any

import gudhi
import numpy as np
from numpy.typing import NDArray

from ..geometry.sizes import Limit
from ..phrases import Phrase
from ..runtime.workers import Workers

_BYTES = 120  # for each simplex: CGAL's cells, GUDHI's tree, and reading it
_PER_POINT = [1, 2, 6, 29, 100]  # simplices, for evenly spread points in each dimension
_PILOT = 200_000  # simplices, in the largest sample
_FEW = 5_000  # points, which fit even if they are far from evenly spread
_HOPELESS = 32  # dimensions, in which one simplex has too many faces
_NEARLY_QUADRATIC = 1.7
_LARGEST_LOG = 600  # of a float


def triangulation(points: NDArray[np.float64]) -> Any:
    """A GUDHI tree without values. Its predicates are exact at any `precision`."""
    return gudhi.AlphaComplex(points=points, precision="fast").create_simplex_tree(default_filtration_value=True)


def size_limit(dimension: int) -> Limit:
    if dimension > 3:
        return Limit(_BYTES, Phrase("use {complex:rips}, or project the points to fewer dimensions"))
    return Limit(_BYTES, "take fewer points")


def expected_size(points: NDArray[np.float64], workers: Workers) -> int:
    """About how many simplices the triangulation has. Growing samples tell, where no rule of thumb does."""
    count, dimension = points.shape
    shuffled = points[np.random.default_rng(0).permutation(count)]
    is_low = dimension < len(_PER_POINT)
    if is_low and (count < _FEW or _looks_even(shuffled)):
        return count * _PER_POINT[dimension]
    if count < _PILOT.bit_length():
        return int(2**count)
    axes = _spanning_axes(shuffled)
    if len(axes) > _HOPELESS or count <= len(axes) + 1:
        return 2 ** (len(axes) + 1)  # the faces of one simplex
    if len(axes) < dimension:  # GUDHI's time grows fast with the number of coordinates
        shuffled = (shuffled - shuffled[0]) @ axes.T
    sample, size, exponent = _growth(shuffled, workers)
    if is_low and exponent > _NEARLY_QUADRATIC:  # along skew lines it stays quadratic
        return int(size * (count / sample) ** min(exponent, 2))
    # Elsewhere the exponent of the growth falls towards 1, in trials about as the square root of the number of points.
    log_excess = 2 * (exponent - 1) * (1 - (sample / count) ** 0.5)
    return int(size * count / sample * exp(min(log_excess, _LARGEST_LOG)))


def _looks_even(shuffled: NDArray[np.float64]) -> bool:
    sample = shuffled[:200]
    return bool(triangulation(sample).num_simplices() < 2 * len(sample) * _PER_POINT[sample.shape[1]])


def _spanning_axes(shuffled: NDArray[np.float64]) -> NDArray[np.float64]:
    """Orthonormal rows that span the flat of the first points."""
    steps = shuffled[1:100] - shuffled[0]
    _, _, axes = np.linalg.svd(steps, full_matrices=False)
    return axes[: max(np.linalg.matrix_rank(steps), 1)]


def _growth(shuffled: NDArray[np.float64], workers: Workers) -> tuple[int, int, float]:
    """The last of some growing samples, its number of simplices, and the exponent with which that last grew."""
    count, dimension = shuffled.shape

    def size_of(sample: int) -> int:
        if sample <= dimension + 1:
            return int(2**sample - 1)
        return int(triangulation(shuffled[:sample]).num_simplices())

    sample = 8
    size = size_of(sample)
    exponent = 8.0
    while sample < count and size < _PILOT:
        doubling = int(sample * 2 ** (1 / exponent))  # for about twice the simplices
        larger = min(count, max(sample + 1, doubling))
        found = size_of(larger)
        exponent = max(log(found / size) / log(larger / sample), 1)
        sample, size = larger, found
        workers.pause()
    return sample, size, exponent
