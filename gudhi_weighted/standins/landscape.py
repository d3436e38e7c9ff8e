"""A cloud's triangulation, made once, in which any weights on its points can look for their holes."""

import threading
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..complexes.sizes import Limit
from ..engine.cells import by_level, indices
from ..geometry.delaunay import Framed
from ..geometry.hole_search import HoleSearch
from ..geometry.holes import Jobs
from ..geometry.spanning import SpanningTree
from ..geometry.triangulation import Triangulation
from ..runtime.compiler import COMPILER, Int32, Matrix
from ..runtime.workers import Workers
from ..weights.cell_weights import exponents_of
from ..weights.point_weights import PointWeights

ROW_BYTES = 260  # for each row of a triangulation, with its values, or of a search

_SIMPLICES_EACH = {2: 6, 3: 28}  # for each evenly spread point
_PASSES = 20  # about what a triangulation and a search cost, for each simplex


class Step(NamedTuple):
    """The weights above one level at one prime. Its bars stand once for each level up to the next."""

    prime: int  # a place in the weights' primes
    copies: int
    codes: Int32


def steps_of(weights: PointWeights) -> list[Step]:
    elements = weights.ring.array(weights.table)
    is_used = np.bincount(weights.codes, minlength=len(elements)) > 0
    steps = []
    for place, prime in enumerate(weights.primes):
        levels = exponents_of(weights.ring, elements, prime.element, 1)
        for level, above in pairwise(np.unique(levels[is_used]).tolist()):
            steps.append(Step(place, above - level, indices(levels > level)))
    return steps


class Landscape:
    """For points with two or three coordinates. Threads may share it."""

    def __init__(self, points: Matrix, threshold: float, noise: float) -> None:
        self.points = points
        self.threshold = threshold
        self.noise = noise
        self._lock = threading.Lock()
        self._triangulation: Triangulation | None = None

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @property
    def simplices(self) -> int:
        """About how many the triangulation has, of all dimensions."""
        return _SIMPLICES_EACH[self.dimension] * len(self.points)

    @property
    def bytes_each(self) -> int:
        """About the most that one search takes."""
        return ROW_BYTES * self.simplices // 3

    def expect(self, searches: int) -> None:
        """Tell the compiler of the work to come."""
        COMPILER.expect(self.simplices * searches, _PASSES)

    @cached_property
    def framed(self) -> Framed:
        return Framed.of(self.points)

    def triangulation(self, workers: Workers) -> Triangulation:
        with self._lock:
            if self._triangulation is None:
                self.expect(1)
                self._triangulation = Triangulation.of(self.framed, _guard, workers)
            return self._triangulation

    @cached_property
    def spanning_tree(self) -> SpanningTree:
        return SpanningTree.of(self.triangulation(Workers()))

    def search(self, workers: Workers) -> HoleSearch:
        """A new one, for one thread."""
        return HoleSearch(self.triangulation(workers), self.threshold, self.noise, _guard)


class Classes:
    """The vertices that have each code, for codes that are given by row."""

    def __init__(self, triangulation: Triangulation, codes: NDArray[np.integer], count: int) -> None:
        self._frame = np.int32(triangulation.framed.corners)
        self._codes = codes[triangulation.framed.rows]
        self._sorted = by_level(self._codes) + self._frame
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(codes, minlength=count))])

    def special(self, step: Step) -> Int32:
        if len(step.codes) == 1:  # as for each label; the cost then follows the label's size
            (code,) = step.codes
            return self._sorted[self._starts[code] : self._starts[code + 1]]
        is_special = np.zeros(len(self._starts) - 1, bool)
        is_special[step.codes] = True
        return indices(is_special[self._codes]) + self._frame

    def jobs(self, steps: list[Step]) -> Jobs:
        parts = [self.special(step) for step in steps]
        starts = np.cumsum([0, *map(len, parts)], dtype=np.int64)
        return Jobs(starts, np.concatenate([np.empty(0, np.int32), *parts]))


def _guard(rows: int) -> None:
    Limit(ROW_BYTES, "take fewer points").check(rows, estimated=True)
