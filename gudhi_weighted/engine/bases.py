"""A cycle, a filling and a cocycle for every bar. See "Locations" in docs/algorithm.md."""

from functools import cache, cached_property, partial

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Coefficients, Floats, Int32
from ..runtime.workers import Workers
from .cells import Cells, Mask, indices
from .chains import Chains, boundaries, inserted, product, reduced
from .free import FreeReduction


class Decomposition:
    """R = DV round the dimension k. Each chain that it gives has its latest cell first."""

    def __init__(self, free: FreeReduction, k: int, workers: Workers) -> None:
        self.free = free
        self.cells = free.cells
        self.k = k
        self.workers = workers
        self.boundaries = cache(partial(boundaries, free.cells, modulus=free.modulus))  # by dimension

    def boundary_of(self, chains: Chains) -> Chains:
        """Of some (k + 1)-chains."""
        return product(chains, self.boundaries(self.k + 1), self.cells.count(self.k), self.free.modulus, self.workers)

    def cycles_above(self, last: float) -> Chains:
        """A basis of the (k + 1)-cycles up to a value. No two have the same latest cell."""
        count = self.cells.count(self.k + 1, last)
        if not count:
            return Chains.zeros(0)
        births, deaths = self.free.bars(self.k + 1, self.workers)
        last_death = deaths[births < count].max(initial=-1)
        bounding = self._left_of(self.k + 2, np.sort(deaths[(deaths >= 0) & (deaths <= last_death)]))
        others = self._closed(self.k + 1, births[(deaths < 0) & (births < count)])
        return Chains.join([bounding.take(bounding.latest < count), others])

    def _left_of(self, k: int, deaths: Int32) -> Chains:
        """R alone, for some k-cells in order at which bars die."""
        if not len(deaths):
            return Chains.zeros(0)
        width = self.cells.count(k - 1)
        given = self.boundaries(k).take(deaths).mirrored(width)
        echelon, gained = inserted(given, width, self.free.modulus, self.workers)
        return Chains.in_rows(echelon.rows).take(echelon.owner[gained]).mirrored(width)

    def _reduced(self, k: int, columns: Int32, extra: Chains | None = None) -> tuple[Chains, Chains]:
        """R and V for some k-cells in order. `extra` are the boundaries of further cells, which come after all."""
        width = self.cells.count(k - 1)
        given = self.boundaries(k).take(columns) if len(columns) else Chains.zeros(0)
        if extra is not None:
            given = Chains.join([given, extra])
            columns = np.concatenate([columns, self.cells.count(k) + np.arange(extra.total)], dtype=np.int32)
        left, combinations = reduced(given.mirrored(width), width, self.free.modulus, self.workers)
        return left.mirrored(width), combinations._replace(cells=columns[combinations.cells])

    def _closed(self, k: int, births: Int32) -> Chains:
        """For each of some k-cells that give birth, a cycle that ends in it."""
        if not len(births):
            return Chains.zeros(0)
        deaths = self.free.deaths(k - 1, self.workers) if k else births[:0]
        columns = np.sort(np.concatenate([deaths[deaths < births.max()], births]))
        _, combinations = self._reduced(k, columns)
        return combinations.take(columns.searchsorted(births))

    def filled(self, cycles: Chains, among: Int32) -> tuple[Chains, Coefficients]:
        """For each cycle, the earliest filling on some (k + 1)-cells, and the multiple of the cycle that it bounds.

        Both are zero if it has none.
        """
        cells, k = self.cells, self.k
        if not len(among):
            return Chains.zeros(cycles.total), np.zeros(cycles.total, np.int64)
        width, count = cells.count(k), cells.count(k + 1)
        rows = self.free.may_end_a_cycle(cells.below(k + 1, among), self.workers)
        deaths = np.sort(self.free.pair(k, rows, among, self.workers).columns)
        in_order = Chains.of_entries(cycles.owners, width - 1 - cycles.cells, cycles.coefficients, cycles.total)
        left, combinations = self._reduced(k + 1, deaths, in_order.mirrored(width))
        own = np.arange(len(deaths), left.total)
        combinations = combinations.take(own)
        fillings = combinations.where(combinations.cells < count)
        bounds = (left.sizes[own] == 0) & (fillings.sizes == combinations.sizes - 1)  # and took no other cycle
        multiples = -combinations.coefficients[combinations.starts[:-1]] * bounds
        return fillings.where(bounds[fillings.owners]), multiples


class Basis(Decomposition):
    """The free bars of dimension k, also those of length zero, by death, by birth, and then by their cells.

    A *bar* is a place in that order. The chains are made when they are first read.
    """

    def __init__(self, free: FreeReduction, k: int, workers: Workers, slack: float = 0) -> None:
        super().__init__(free, k, workers)
        births, deaths = free.bars(k, workers)
        birth_values, death_values = values_of(self.cells, k, births), values_of(self.cells, k + 1, deaths)
        order = np.argsort(deaths.view(np.uint32).astype(np.int64) << 31 | births)  # −1 is then the last
        order = order[np.argsort(_pairs_as_keys(death_values[order], birth_values[order]), kind="stable")]
        self.births, self.deaths = births[order], deaths[order]
        self.birth_values, self.death_values = birth_values[order], death_values[order]
        self.has_length: Mask = (self.birth_values < self.death_values) | (self.deaths < 0)
        with np.errstate(invalid="ignore", over="ignore"):
            last = np.fmin(self.birth_values + slack, np.nextafter(self.death_values, -np.inf))
        # How many of the k-cells each bar's cycles may use.
        self.limits = counts_up_to(self.cells, k, np.fmax(last, self.birth_values))

    @property
    def cycles(self) -> Chains:
        return self._cycles_and_fillings[0]

    @property
    def fillings(self) -> Chains:
        """That of a bar without a death is zero."""
        return self._cycles_and_fillings[1]

    @cached_property
    def _cycles_and_fillings(self) -> tuple[Chains, Chains]:
        never = indices(self.deaths < 0)
        deaths = np.sort(self.deaths[self.deaths >= 0])
        cycles, fillings = self._reduced(self.k + 1, deaths)
        places = deaths.searchsorted(self.deaths)
        places[never] = len(deaths) + np.arange(len(never))
        cycles = Chains.join([cycles, self._closed(self.k, self.births[never])])
        return cycles.take(places), Chains.join([fillings, Chains.zeros(len(never))]).take(places)

    @cached_property
    def cocycles(self) -> Chains:
        """For a bar with a length, a cocycle up to its death that begins in its birth; for the others, zero."""
        k = self.k
        rows = np.sort(self.births)[::-1]
        deaths = self.free.deaths(k, self.workers)
        coboundaries = self.boundaries(k + 1).take(deaths).transposed(self.cells.count(k)).take(rows)
        _, combinations = reduced(coboundaries, len(deaths), self.free.modulus, self.workers)
        places = len(rows) - 1 - rows[::-1].searchsorted(self.births)
        starts = combinations.starts[places]
        cocycles = combinations.spans(starts, np.where(self.has_length, combinations.starts[places + 1], starts))
        return cocycles._replace(cells=rows[cocycles.cells])

    def last_bars(self, cycles: Chains) -> Int32:
        """For each cycle, the last bar whose cocycle does not vanish on it, or −1.

        A cycle within a bar's limit is one of that bar's if and only if this is the bar.
        """
        return self.under_cocycles(cycles).latest

    def under_cocycles(self, chains: Chains) -> Chains:
        """For each k-chain, the value of each bar's cocycle on it."""
        return product(chains, self._cocycles_by_cell, len(self.births), self.free.modulus, self.workers)

    @cached_property
    def _cocycles_by_cell(self) -> Chains:
        return self.cocycles.transposed(self.cells.count(self.k))


def _pairs_as_keys(first: Floats, second: Floats) -> NDArray[np.complex128]:
    """NumPy orders complex numbers as pairs, and is quick where they are nearly in order."""
    return np.column_stack([first, second]).view(np.complex128).ravel()


def values_of(cells: Cells, k: int, chosen: Int32) -> Floats:
    """Of some k-cells. The cell −1 never enters."""
    values = np.full(len(chosen), np.inf)
    if cells.count(k):
        np.copyto(values, cells.values[k][chosen], where=chosen >= 0)
    return values


def counts_up_to(cells: Cells, k: int, values: Floats) -> Int32:
    """The number of k-cells at each value."""
    if not cells.count(k):
        return np.zeros(len(values), np.int32)
    return cells.values[k].searchsorted(values, "right").astype(np.int32)
