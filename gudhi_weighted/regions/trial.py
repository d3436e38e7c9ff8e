"""The trial behind `find_regions`: one sample's labels are shuffled, and its weights are derived again each time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from math import nan, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..diagrams.bar import Bar
from ..engine.cells import Mask, ranks_among
from ..geometry.balls import noise_of
from ..geometry.triangulation import Triangulation
from ..holes.cached_triangulation import CachedTriangulation
from ..holes.kernel import Jobs
from ..holes.search import Holes
from ..runtime.compiler import Floats, Int32, Matrix
from ..runtime.workers import Workers
from ..significance import statistics
from ..significance.scheduler import Lengths, Trial
from .gaps import Spaces
from .layout import varying_axes
from .neighbourhoods import Neighbourhoods
from .region import Region
from .shapes import shape_of

FLAT = "the points lie on a line, or in a tilted plane"
WALLED = "every point lies beside a gap"
MUCH_WALL = "much of the sample is so sparse that it counts as a gap, and can hold no region"

_MUCH = 0.2  # of a sample's area or volume


class Settings(NamedTuple):
    primes: list[int]  # by code. One more code stands for the points without a label
    chosen: Mask  # by code: whether it is to be tested
    n_neighbors: int
    gap: float | None
    alpha: float


class SampleResult(NamedTuple):
    """What one sample shows. The arrays are by code, with NaN for a label that was not tested."""

    longest: Floats
    enrichment: Floats
    pvalues: Floats
    qvalues: Floats
    special: dict[int, Int32]  # by code: the rows that are special for it
    regions: list[Region]  # with codes as their labels, and with the rows and numbers within the sample
    note: str = ""  # why nothing was tested, or else MUCH_WALL

    @staticmethod
    def untested(settings: Settings, note: str) -> "SampleResult":
        longest, enrichment, pvalues, qvalues = np.full((4, len(settings.chosen)), nan)
        return SampleResult(longest, enrichment, pvalues, qvalues, {}, [], note)


class _Observed(NamedTuple):
    special: Int32  # vertices
    holes: Holes

    @property
    def lengths(self) -> Floats:
        return self.holes.bars.deaths - self.holes.bars.births


@dataclass(frozen=True, eq=False)
class SampleTrial(Trial[dict[int, _Observed] | None, SampleResult]):
    points: Matrix
    codes: Int32
    settings: Settings

    @property
    def size(self) -> int:
        return len(self.codes)

    @cached_property
    def _axes(self) -> Int32:
        return varying_axes(self.points)

    @cached_property
    def _cached(self) -> CachedTriangulation:
        return CachedTriangulation(np.ascontiguousarray(self.points[:, self._axes]), np.inf, noise_of(self.points))

    @property
    def _triangulation(self) -> Triangulation:
        return self._cached.triangulation(Workers())

    @cached_property
    def _obstacle(self) -> str:
        """Why nothing can be tested, or ""."""
        if self._spaces is None:
            return FLAT
        if not len(self._neighbourhoods.candidates):
            return WALLED
        return ""

    @cached_property
    def _is_tested(self) -> Mask:
        return self.settings.chosen & (np.bincount(self.codes, minlength=len(self.settings.chosen)) > 0)

    @cached_property
    def _spaces(self) -> Spaces | None:
        return Spaces.of(self._cached.points, self.settings.gap, Workers()) if len(self._axes) >= 2 else None

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        framed = self._cached.framed
        assert self._spaces is not None
        is_wall = self._spaces.walls()[self._spaces.site_of_row]
        strata = np.zeros_like(self.codes) if self.strata is None else self.strata
        return Neighbourhoods.of(framed, self.settings.n_neighbors, is_wall, self.codes, strata, self._is_tested)

    def _jobs(self, codes: Int32) -> Jobs:
        return self._neighbourhoods.jobs(codes[self._cached.framed.rows])

    def observe(self, workers: Workers) -> tuple[dict[int, _Observed] | None, int]:
        """By code, or None if nothing can be tested."""
        if workers.call(lambda: self._obstacle):
            return None, 0
        return workers.call(lambda: self._holes(workers)), self._cached.bytes_each

    def _holes(self, workers: Workers) -> dict[int, _Observed]:
        starts, vertices = self._jobs(self.codes)
        search = self._cached.search(workers)
        observed = {}
        for code in np.flatnonzero(self._is_tested).tolist():
            special = vertices[starts[code] : starts[code + 1]]
            observed[code] = _Observed(special, search.holes(special))
            workers.pause()
        return observed

    def measures(self, shuffles: range) -> Iterator[Lengths]:
        if self._obstacle:
            yield from np.zeros((len(shuffles), 0))
            return
        self._cached.expect(len(shuffles))
        search = self._cached.search(Workers())
        for shuffle in shuffles:
            yield search.longest(self._jobs(self.shuffled(self.codes, shuffle)))

    def conclude(self, observed: dict[int, _Observed] | None, null: Lengths) -> SampleResult:
        if observed is None:
            return SampleResult.untested(self.settings, self._obstacle)
        longest = np.full(len(self.settings.chosen), nan)
        pvalues = longest.copy()
        for code, own in observed.items():
            longest[code] = own.lengths.max(initial=0)
            pvalues[code] = statistics.pvalues(longest[code], null[:, code])
        qvalues = statistics.qvalues(pvalues)
        regions: list[Region] = []
        for code in observed:
            if statistics.passes(qvalues[code], self.settings.alpha):
                regions += self._regions(code, observed, null[:, code], first=len(regions))
        special = {code: self._rows(own.special) for code, own in observed.items()}
        note = MUCH_WALL if self._spaces and self._spaces.walled_share() > _MUCH else ""
        return SampleResult(longest, statistics.enrichment(longest, null.T), pvalues, qvalues, special, regions, note)

    def _rows(self, vertices: Int32) -> Int32:
        framed = self._cached.framed
        return framed.rows[vertices - framed.corners]

    def _regions(self, code: int, observed: dict[int, _Observed], null: Lengths, first: int) -> list[Region]:
        """The holes of one label that pass, the longest first. They will be numbered from `first`."""
        own = observed[code]
        pvalues = statistics.pvalues(own.lengths, null)
        passing = np.flatnonzero(pvalues <= self.settings.alpha)
        passing = passing[np.argsort(-own.lengths[passing], kind="stable")]
        holes = self._cached.search(Workers()).shapes(own.special, own.holes.sources[passing])
        is_special = np.zeros(self.size, bool)
        is_special[self._rows(own.special)] = True
        # A hole with no point of its label is no region. Whatever holds a region has such a point too.
        insides = [self._rows_at(hole.sites) for hole in holes]
        is_region = np.array([code in self.codes[inside] for inside in insides], bool)
        numbers = first + ranks_among(is_region)
        regions = []
        for place, hole, inside in compress(zip(passing, holes, insides, strict=True), is_region):
            bar = self._bar(float(own.holes.bars.births[place]), float(own.holes.bars.deaths[place]), observed)
            parent = None if hole.holder is None else int(numbers[hole.holder])
            corners = self._rows_at(hole.simplices)
            rim = corners[~is_special[corners]]
            shape = shape_of(self._triangulation.sites.points, hole.simplices)
            centre = self.points[0].copy()  # with the coordinates that never vary
            centre[self._axes] = shape.centre
            outline = tuple(self.points[self._rows(vertices)] for vertices in shape.outline)
            measures = shape.size, tuple(centre.tolist())
            regions.append(Region(code, None, bar, float(pvalues[place]), inside, rim, *measures, parent, outline))
        return regions

    def _bar(self, birth: float, death: float, observed: dict[int, _Observed]) -> Bar:
        """As the diagram has it, in which equal bars are one."""
        powers = []
        for code, own in observed.items():
            equal = (own.holes.bars.births == birth) & (own.holes.bars.deaths == death)
            powers.append(self.settings.primes[code] ** int(equal.sum()))
        return Bar(self._cached.dimension - 1, birth, death, prod(powers))

    @cached_property
    def _site_of_row(self) -> Int32:
        return self._triangulation.sites.twins[self._triangulation.vertices]

    def _rows_at(self, sites: Int32) -> NDArray[np.intp]:
        """With every copy of a repeated point."""
        is_given = np.zeros(len(self._triangulation.sites.points), bool)
        is_given[sites] = True
        return np.flatnonzero(is_given[self._site_of_row])
