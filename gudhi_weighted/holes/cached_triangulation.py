"""A cloud's triangulation, made once, in which any weights on its points can look for their holes."""

import threading
from functools import cached_property

from ..geometry.delaunay import Framed
from ..geometry.sizes import Limit
from ..geometry.triangulation import Triangulation
from ..runtime.compiler import COMPILER, Matrix
from ..runtime.workers import Workers
from .search import HoleSearch
from .spanning import SpanningTree

_ROW_BYTES = 260  # for each row of a triangulation, with its values, or of a search
_SIMPLICES_EACH = {2: 6, 3: 28}  # for each evenly spread point
_PASSES = 20  # about what a triangulation and a search cost, for each simplex


class CachedTriangulation:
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
        return _ROW_BYTES * self.simplices // 3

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
                self._triangulation = Triangulation.of(self.framed, guard, workers)
            return self._triangulation

    @cached_property
    def spanning_tree(self) -> SpanningTree:
        return SpanningTree.of(self.triangulation(Workers()))

    def search(self, workers: Workers) -> HoleSearch:
        """A new one, for one thread."""
        return HoleSearch(self.triangulation(workers), self.threshold, self.noise, guard)


def guard(rows: int) -> None:
    Limit(_ROW_BYTES, "take fewer points").check(rows, estimated=True)
