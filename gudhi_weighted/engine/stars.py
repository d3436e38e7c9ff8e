"""The torsion bars of any number of labels, each from the cells that have it. See "Stars" in docs/algorithm.md."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, cast

import numpy as np

from ..runtime.compiler import Bytes, Coefficients, Int32, Int64, Kernel, Table
from ..runtime.workers import Workers
from .arithmetic import Arithmetic, exactly
from .bases import Decomposition
from .cells import NamedCells, indices
from .chains import Chains, ends_of
from .echelon import FORGET, Echelon
from .free import FreeReduction
from .lists import Lists

_CHUNK = 1_000_000  # entries of the stars that a thread takes at once


class StarBars(NamedTuple):
    """The bars of one dimension k, as (k + 1)-cells, in the order of their stars. A death of −1 is none."""

    stars: Int32
    births: Int32
    deaths: Int32


class Found(NamedTuple):
    bars: list[StarBars]  # for each of the dimensions
    large_leads: set[tuple[int, int]]  # each after its star. At a prime that divides none, the bars are the prime's


class _SharedRows:
    """A row for each cell of one dimension, from which each star takes its own."""

    def __init__(self, start: Callable[[Arithmetic], Echelon], modulus: int) -> None:
        self._start = start
        self._modulus = modulus
        self._idle: dict[Arithmetic, list[Echelon]] = {}  # a thread takes one, and gives it back as it was

    def insert(self, stars: Lists, workers: Workers) -> tuple[Int32, Coefficients]:
        """For each entry, the cell whose column its row gained within its star, or −1; and its lead there."""

        def attempt(arithmetic: Arithmetic) -> tuple[Int32, Coefficients]:
            idle = self._idle.setdefault(arithmetic, [])
            try:
                echelon = idle.pop()
            except IndexError:
                echelon = self._start(arithmetic)
            gained, leads = echelon.insert_with_leads(stars.items, workers)
            idle.append(echelon)
            has_gained = gained >= 0
            gained[has_gained] = echelon.columns.take(gained[has_gained])
            return gained, leads

        return exactly(attempt, Arithmetic(self._modulus))


class Stars:
    """What the stars of one complex share. Threads can share it too."""

    def __init__(self, free: FreeReduction, is_kept: bool) -> None:
        """If it `is_kept`, it serves many weightings."""
        self.free = free
        self.is_kept = is_kept
        self._cells_of_points: dict[int, Lists] = {}
        self._coboundaries: dict[int, _SharedRows] = {}  # on the deaths of free bars, as no other cell is a star's
        self._cycles: dict[int, _SharedRows] = {}  # a cell's coefficients in a basis of the cycles

    def bars(
        self, codes: list[Int32], by_point: bool, stars_of: Lists, total: int, dimensions: list[int], workers: Workers
    ) -> Found:
        """A cell lies in the `stars_of` its code, among a `total`; or, `by_point`, in those of its points' codes."""
        free = self.free

        def stars_in(k: int) -> Lists:
            cells = np.arange(free.cells.count(k), dtype=np.int32)
            if not by_point:
                return _listed(cells, cells[:, None], codes[k], stars_of, total)
            if self.is_kept:  # then a small label should take little time
                cells = self._cells_at(k, indices((stars_of.sizes > 0).take(codes[0])))
            return _listed(cells, cast(NamedCells, free.cells).points_of(k, cells), codes[0], stars_of, total)

        top = max(dimensions) + 1
        for k in set(range(top)) - set(self._coboundaries):
            every = np.arange(free.cells.count(k), dtype=np.int32)
            start = partial(Echelon.start, free.cells, k, every, free.deaths(k, workers))
            self._coboundaries[k] = _SharedRows(start, free.modulus)
        free.pairs(top, workers)  # fills the cache that the threads will read

        jobs: list[Callable[[], Any]] = [partial(self._find_cycles, k + 1, workers) for k in dimensions]
        jobs += [partial(stars_in, k) for k in range(top + 1)]
        stars = workers.map(lambda job: job(), jobs, free.cells.size)[len(dimensions) :]

        ends = np.sum([own.starts for own in stars], axis=0)
        firsts = np.unique(ends[:-1] // _CHUNK, return_index=True)[1].tolist()
        chunks = list(pairwise([*firsts, stars[0].total]))
        found = workers.map(partial(self._bars_of_chunk, stars, dimensions, workers), chunks, free.cells.size)
        by_dimension = zip(*(own.bars for own in found), strict=True)
        bars = [StarBars(*map(np.concatenate, zip(*parts, strict=True))) for parts in by_dimension]
        return Found(bars, set().union(*(own.large_leads for own in found)))

    def _bars_of_chunk(
        self, stars: list[Lists], dimensions: list[int], workers: Workers, chunk: tuple[int, int]
    ) -> Found:
        found = Found([], set())

        def owners(own: Lists, entries: Int32) -> Int32:
            return (own.starts.searchsorted(entries, "right") - 1 + chunk[0]).astype(np.int32)

        def gained_by(own: Lists, rows: _SharedRows) -> Int32:
            gained, leads = rows.insert(own, workers)
            large = indices(np.abs(leads) != 1)
            found.large_leads.update(zip(owners(own, large).tolist(), leads[large].tolist(), strict=True))
            return gained

        births = stars[0].between(*chunk)  # the cells that give birth in their star
        for k in range(len(stars) - 1):
            deaths = births._replace(items=gained_by(births, self._coboundaries[k]))
            births = _without(stars[k + 1].between(*chunk), deaths, self.free.cells.count(k + 1))
            if k in dimensions:
                ends = gained_by(births, self._cycles[k + 1])
                bars = indices(ends != births.items)  # a cell that ends a cycle of the whole dies as it is born
                found.bars.append(StarBars(owners(births, bars), births.items[bars], ends[bars]))
        return found

    def _cells_at(self, k: int, points: Int32) -> Int32:
        """The k-cells that have any of some points."""
        cells = cast(NamedCells, self.free.cells)
        if k not in self._cells_of_points:
            own = Lists.of_rows(cells.points_of(k, np.arange(cells.count(k), dtype=np.int32)))
            self._cells_of_points[k] = own.transposed()
        lists = self._cells_of_points[k]
        has_one = np.zeros(cells.count(k), bool)
        has_one[lists.take(points[points < lists.total]).items] = True
        return indices(has_one)

    def _find_cycles(self, k: int, workers: Workers) -> None:
        """Each has a column, which is known by its latest cell."""
        if k in self._cycles:
            return
        free = self.free
        cycles = Decomposition(free, k - 1, workers).cycles_above(np.inf)
        latest = cycles.cells[cycles.starts[:-1]]
        order = np.argsort(latest)
        by_cell = cycles.take(order).transposed(free.cells.count(k))
        self._cycles[k] = _SharedRows(partial(_echelon_of, by_cell, latest[order]), free.modulus)


def _echelon_of(chains: Chains, columns: Int32, arithmetic: Arithmetic) -> Echelon:
    width = len(columns)
    rows = chains.rows(arithmetic).copy(arithmetic, more_rows=width + 2, more_entries=4 * width)
    return Echelon(rows, columns, np.full(width, -1, np.int32), arithmetic)


def _listed(cells: Int32, points: Table, codes: Int32, stars_of: Lists, total: int) -> Lists:
    """Each star's cells from the latest, and then `FORGET`. A cell is in the stars of its points' codes."""
    given = cells, points, codes, stars_of.starts, stars_of.items
    sizes = np.ones(total, np.int64)
    _list_cells(*given, np.full(total, -1, np.int32), sizes, np.empty(0, np.int32))
    starts = ends_of(sizes)
    listed = np.full(starts[-1], FORGET, np.int32)
    _list_cells(*given, np.full(total, -1, np.int32), starts.copy(), listed)
    return Lists(starts, listed)


@Kernel
def _list_cells(
    cells: Int32, points: Table, codes: Int32, starts: Int64, stars: Int32, last: Int32, following: Int64, listed: Int32
) -> None:
    """Count each star's cells in `following`, and list them if there is room. `last` has the last place of each."""
    for place in range(len(cells) - 1, -1, -1):
        for i in range(points.shape[1]):
            code = codes[points[place, i]]
            for entry in range(starts[code], starts[code + 1]):
                star = stars[entry]
                if last[star] != place:
                    last[star] = place
                    if len(listed):
                        listed[following[star]] = cells[place]
                    following[star] += 1


def _without(stars: Lists, deaths: Lists, count: int) -> Lists:
    """Each star less its own deaths, which are among `count` cells."""
    kept = np.ones(len(stars.items), np.uint8)
    _strike_out(*stars, *deaths, np.full(count, -1, np.int32), kept)
    return stars.where(kept.view(bool))


@Kernel
def _strike_out(starts: Int64, cells: Int32, death_starts: Int64, deaths: Int32, dies_in: Int32, kept: Bytes) -> None:
    for star in range(len(starts) - 1):
        for entry in range(death_starts[star], death_starts[star + 1]):
            if deaths[entry] >= 0:
                dies_in[deaths[entry]] = star
        for entry in range(starts[star], starts[star + 1] - 1):
            if dies_in[cells[entry]] == star:
                kept[entry] = 0
