"""The Čech bars of weighted points that follow from holes: all in the plane, and those of dimension 2 in space."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..diagrams.table import FREE, NO_BARS, BarTable
from ..engine.cells import by_level, indices
from ..geometry.balls import MOST_NOISE
from ..geometry.triangulation import Intervals, Triangulation
from ..runtime import memory
from ..runtime.compiler import Floats, Int32
from ..runtime.workers import Workers
from ..weights.cell_weights import exponents_of
from ..weights.point_weights import PointWeights
from .cached_triangulation import CachedTriangulation
from .kernel import Jobs


class _Step(NamedTuple):
    """The weights above one level at one prime. Its bars stand once for each level up to the next."""

    prime: int  # a place in the weights' primes
    copies: int
    codes: Int32


def _steps_of(weights: PointWeights) -> list[_Step]:
    elements = weights.ring.array(weights.table)
    is_used = np.bincount(weights.codes, minlength=len(elements)) > 0
    steps = []
    for place, prime in enumerate(weights.primes):
        levels = exponents_of(weights.ring, elements, prime.element, 1)
        for level, above in pairwise(np.unique(levels[is_used]).tolist()):
            steps.append(_Step(place, above - level, indices(levels > level)))
    return steps


class _VerticesByCode:
    """The vertices that have each code, for codes that are given by row."""

    def __init__(self, triangulation: Triangulation, codes: NDArray[np.integer], count: int) -> None:
        self._frame = np.int32(triangulation.framed.corners)
        self._codes = codes[triangulation.framed.rows]
        self._sorted = by_level(self._codes) + self._frame
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(codes, minlength=count))])

    def special(self, step: _Step) -> Int32:
        if len(step.codes) == 1:  # as for each label; the cost then follows the label's size
            (code,) = step.codes
            return self._sorted[self._starts[code] : self._starts[code + 1]]
        is_special = np.zeros(len(self._starts) - 1, bool)
        is_special[step.codes] = True
        return indices(is_special[self._codes]) + self._frame

    def jobs(self, steps: list[_Step]) -> Jobs:
        parts = [self.special(step) for step in steps]
        starts = np.cumsum([0, *map(len, parts)], dtype=np.int64)
        return Jobs(starts, np.concatenate([np.empty(0, np.int32), *parts]))


class HoleBars:
    """The `DirectBars` of a Čech filtration."""

    tolerance = MOST_NOISE

    def __init__(self, cached: CachedTriangulation, weights: PointWeights) -> None:
        self._cached = cached
        self._weights = weights
        self.first_dimension = 0 if cached.dimension == 2 else 2
        self.bytes_each = cached.bytes_each

    def bars(self, dimensions: range, with_torsion: bool, workers: Workers) -> BarTable:
        cached = self._cached
        wanted = [k for k in dimensions if k < cached.dimension]
        if not wanted:
            return NO_BARS
        last = cached.dimension - 1
        triangulation = cached.triangulation(workers)
        tree = cached.spanning_tree if 0 in wanted else None
        vertices = _VerticesByCode(triangulation, self._weights.codes, len(self._weights.table))

        def torsion(step: _Step) -> list[BarTable]:
            special = vertices.special(step)
            holes = cached.search(workers).holes(special, with_edges=tree is not None)
            found = {last: holes.bars}
            if tree is not None:
                found[0] = tree.torsion_bars(special, holes)
            return [self._table(k, found[k], step.prime, step.copies) for k in wanted]

        free = {last: triangulation.voids}
        if tree is not None:
            free[0] = tree.free_bars()
        tables = [self._table(k, free[k], FREE, 1) for k in wanted]
        steps = _steps_of(self._weights) if with_torsion else []
        for own in workers.map(torsion, steps, cached.simplices, memory.how_many_fit(self.bytes_each)):
            tables += own
        return BarTable.join(tables)

    def _table(self, k: int, bars: Intervals, prime: int, copies: int) -> BarTable:
        """The bars as the threshold leaves them."""
        threshold = self._cached.threshold
        deaths = np.where(bars.deaths > threshold, np.inf, bars.deaths)
        is_kept = (bars.births <= threshold) & (bars.births < deaths)
        return BarTable.of(k, bars.births[is_kept], deaths[is_kept], prime, copies)

    def longest(self, dimension: int, primes: list[Any], calls: int) -> Callable[[Int32], Floats] | None:
        """A search for the longest bar alone can skip most cavities."""
        if dimension != self._cached.dimension - 1:
            return None
        weights = self._weights
        places = {prime: place for place, prime in enumerate(primes)}
        exported = [weights.ring.export(prime.element) for prime in weights.primes]
        steps = [step for step in _steps_of(weights) if exported[step.prime] in places]
        columns = np.array([places[exported[step.prime]] for step in steps], np.intp)
        self._cached.expect(calls)
        triangulation = self._cached.triangulation(Workers())
        search = self._cached.search(Workers())

        def longest(codes: Int32) -> Floats:
            jobs = _VerticesByCode(triangulation, codes, len(weights.table)).jobs(steps)
            lengths = np.zeros(len(primes))
            np.maximum.at(lengths, columns, search.longest(jobs))
            return lengths

        return longest
