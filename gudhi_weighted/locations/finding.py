"""From a weighted complex to the table of its located bars. See "Locations" in docs/algorithm.md."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Ring
from ..diagrams.table import BarTable, lengths
from ..engine.bases import Basis, Decomposition, values_of
from ..engine.cells import Mask, NamedCells, indices, positions
from ..engine.chains import Chains
from ..engine.kernels import kernel_bars
from ..engine.lists import Lists
from ..engine.needs import Needed, Needs, NeedsToFill, NeedsToForm
from ..engine.shortening import short_cycles
from ..engine.walks import in_order_round
from ..errors import WeightError
from ..filtrations.interface import Space
from ..filtrations.weighted_complex import NOT_HOLES, Wanted, WeightedComplex
from ..geometry.enclosure import enclosed
from ..runtime import memory
from ..runtime.compiler import COMPILER, Floats, Int32
from ..runtime.workers import Workers
from .table import Deferred, LocationTable, Setting

_CELL_BYTES = 160  # for the chains that all jobs share
_JOB_BYTES = 60  # for each cell
_AT_ONCE = 100_000  # cells, up to which nothing is deferred, so that many small results keep no complexes
_PASSES = 25  # about what locating costs, for each cell


class Options(NamedTuple):
    """The arguments of `locate`, checked."""

    wanted: Wanted
    primes: dict[Any, Element]  # by label
    min_persistence: float
    values: Floats | None  # those that `wanted.ranks` stand for
    space: Space | None
    later: Callable[[Callable[[Workers], Lists]], Lists]  # does work on workers like those of the call


class _Bars(NamedTuple):
    """Located bars as the engine knows them, in any order."""

    birth_dimension: int
    births: Int32
    deaths: Int32
    cycles: Chains
    columns: dict[str, Any]  # further ones of the table


def find_locations(source: WeightedComplex, options: Options, workers: Workers) -> tuple[LocationTable, Setting]:
    finder = _Finder(source, options, workers)
    bars = finder.free_bars() if options.wanted.prime is None else finder.torsion_bars()
    return finder.table(bars), finder.setting()


class _Finder:
    def __init__(self, source: WeightedComplex, options: Options, workers: Workers) -> None:
        self._source = source
        self._options = options
        self._workers = workers
        self._k = options.wanted.k
        self._points = source.point_weights(workers)
        self._primes = list(options.primes.values())
        homology, self._horizon, self._of_holes = source.in_detail(options.wanted, workers)
        self._weights, self._free = homology.weights, homology.free
        self._cells: NamedCells = homology.cells
        self._places = self._points.rows.searchsorted(self._cells.points).astype(np.int32)  # of the cells' points
        self._is_special = self._points.is_special(options.wanted.prime)
        self._size = size = self._cells.size
        remedy = "take a smaller complex, or cut it off"
        memory.require((_CELL_BYTES + _JOB_BYTES) * size, f"locating the bars among {size:,} cells", remedy)
        COMPILER.expect(size, _PASSES)

    def _is_wanted(self, births: Floats, deaths: Floats) -> Mask:
        is_long = (lengths(births, deaths) > self._options.min_persistence) | (deaths == np.inf)
        return is_long & (births <= self._horizon) & ~self._source.is_rounding(BarTable.of(self._k, births, deaths))

    def _run(self, jobs: list[Callable[[], Any]]) -> list[Any]:
        return self._workers.map(lambda job: job(), jobs, self._size, memory.how_many_fit(_JOB_BYTES * self._size))

    def free_bars(self) -> _Bars:
        k = self._k
        basis = Basis(self._free, k, self._workers, self._options.wanted.slack)
        bars = indices(basis.has_length & self._is_wanted(basis.birth_values, basis.death_values))
        if not len(bars):
            return _Bars(k, bars, bars, Chains.zeros(0), {})
        dying = bars[basis.death_values[bars] < np.inf]
        needs: dict[str, Needs] = {"fill": NeedsToFill(basis, dying)} if len(dying) else {}
        needs["form"] = NeedsToForm(basis, bars)
        basis.boundaries(k + 1)  # or each of the next two jobs would make its own
        shared = [lambda: basis.cycles, lambda: basis.cocycles]
        _, _, *labels = self._run([*shared, *(partial(self._labels_of_cells, own.dimension) for own in needs.values())])

        with_values = needs if self._options.values is not None else {}
        jobs: dict[str, list[Any]] = {}  # by column, the longest first
        jobs |= {f"value_to_{to}": [partial(self._values, own)] for to, own in with_values.items()}
        jobs["cycles"] = [partial(short_cycles, basis, bars)]
        jobs |= {f"labels_to_{to}": own.jobs(sets) for (to, own), sets in zip(needs.items(), labels, strict=True)}
        results = iter(self._run([job for own in jobs.values() for job in own]))
        found = {name: [next(results) for _ in own] for name, own in jobs.items()}

        ((cycles, is_in_doubt),) = found["cycles"]
        values = np.full((len(bars), 2 if with_values else 0), np.nan)
        columns: dict[str, Any] = {"values": values, "is_in_doubt": is_in_doubt}
        for to, own in needs.items():
            columns[f"labels_to_{to}"] = _by_bar(found[f"labels_to_{to}"], bars)
            find = partial(self._points_needed, own, bars)
            is_small = self._size <= _AT_ONCE
            columns[f"needs_to_{to}"] = (
                find(self._workers) if is_small else Deferred(partial(self._options.later, find))
            )
            if with_values:
                (values[bars.searchsorted(own.bars), int(to == "fill")],) = found[f"value_to_{to}"]
        return _Bars(k, basis.births[bars], basis.deaths[bars], cycles, columns)

    def _labels_of_cells(self, k: int) -> Lists:
        cells, weights = self._cells, self._weights
        if not self._primes:
            return Lists.empty(cells.count(k))
        codes = weights.codes[0][cells.points_of(k, np.arange(cells.count(k)))] if weights.kind else weights.codes[k]
        by_code = _primes_in(weights.ring, weights.table, self._primes)
        labels = Lists.of_rows(codes.reshape(len(codes), -1)).through(by_code)
        may_repeat = np.bincount(by_code.items).max(initial=0) > 1
        return Lists.of_pairs(labels.owners, labels.items, labels.total) if may_repeat else labels

    def _points_needed(self, needs: Needs, bars: Int32, workers: Workers) -> Lists:
        self._workers = needs.basis.workers = workers
        k = needs.dimension
        deciding = self._cells.deciding_points(k, np.arange(self._cells.count(k)))
        return _by_bar(self._run(needs.jobs(Lists.of_rows(np.append(self._places, -1)[deciding]))), bars)

    def _values(self, needs: Needs) -> Floats:
        k = needs.dimension
        ranks, values = self._options.wanted.ranks, self._options.values
        assert ranks is not None
        assert values is not None
        return values[needs.least_levels(self._cells.spread(ranks[self._places], k, add=False)[k])]

    def torsion_bars(self) -> _Bars:
        cells, k, prime = self._cells, self._k, self._options.wanted.prime
        none = np.empty(0, np.int32)
        if not cells.count(k + 1):
            return _Bars(k + 1, none, none, Chains.zeros(0), {})
        levels = self._weights.levels(prime, k + 1)[k:]
        lowest, *higher = np.unique(np.concatenate(levels))
        if len(higher) > 1:
            raise WeightError(NOT_HOLES)
        whole = Decomposition(self._free, k, self._workers)
        births, deaths, cycles, fillings = kernel_bars(
            whole, [own > lowest for own in levels], self._is_wanted, are_holes=self._of_holes is not None
        )
        if self._of_holes is not None and len(births):
            surfaces = Lists(cycles.starts, self._places[cells.points_of(k, cycles.cells)])
            inside = enclosed(surfaces, self._of_holes, indices(self._is_special))
        else:
            touched = self._places[cells.points_of(k + 1, fillings.cells)]
            is_inside = self._is_special[touched] & (levels[1][fillings.cells] > lowest)[:, None]
            inside = Lists.of_pairs(fillings.owners[is_inside.nonzero()[0]], touched[is_inside], len(births))
        return _Bars(k + 1, births, deaths, cycles, {"inside": inside})

    def table(self, bars: _Bars) -> LocationTable:
        """The longest bar first."""
        cells, k = self._cells, self._k
        count = len(bars.births)
        births, deaths = values_of(cells, bars.birth_dimension, bars.births), values_of(cells, k + 1, bars.deaths)
        is_cut_off = (deaths == np.inf) & (self._source.threshold < np.inf)
        if bars.birth_dimension == 0:
            is_cut_off &= bars.births > 0  # nothing can end the eldest component
        columns: dict[str, Any] = dict.fromkeys(LocationTable._fields, Lists.empty(count)) | {
            "birth": births,
            "death": deaths,
            "birth_cell": np.empty((0, 0), np.int32),
            "death_cell": np.empty((count, 0), np.int32),
            "centre": np.empty((count, self._coordinates)),
            "values": np.empty((count, 0 if self._options.values is None else 2)),
            "is_cut_off": is_cut_off,
            "is_in_doubt": np.zeros(count, bool),
        }
        if count:
            columns |= self._columns_of(bars.cycles) | {"birth_cell": cells.numbers(bars.birth_dimension, bars.births)}
        if (deaths < np.inf).any():
            columns["death_cell"] = cells.numbers(k + 1, np.maximum(bars.deaths, 0))
        table = LocationTable(**columns | bars.columns)
        return table.take(np.lexsort((deaths, births, -table.length)))

    @property
    def _coordinates(self) -> int:
        return 0 if self._options.space is None else self._options.space.coordinates.shape[1]

    def _columns_of(self, cycles: Chains) -> dict[str, Any]:
        """Those that follow from the cycles. A loop's coefficients are positive along the order of its points."""
        cells, k = self._cells, self._k
        cycles = Chains.of_entries(cycles.owners, cycles.cells, cycles.coefficients, cycles.total)
        if k == 1:
            cycles = in_order_round(cycles, cells.table(1))
        coefficients = _in_lowest_terms(cycles, self._free.modulus) * cells.orientations(k, cycles.cells)
        own = self._places[cells.own_points(k, cycles.cells, self._is_special[self._places])]
        points = Lists(cycles.starts * own.shape[1], own.ravel()).distinct()
        columns = {
            "cells": Lists(cycles.starts, cells.numbers(k, cycles.cells).astype(np.int32)),
            "coefficients": Lists(cycles.starts, coefficients),
            "points": points,
        }
        return columns if self._options.space is None else columns | {"centre": _centres(points, self._options.space)}

    def setting(self) -> Setting:
        source, points, prime = self._source, self._points, self._options.wanted.prime
        facts = source.facts(self._k, False, self._workers)
        notes = ["What has the weight 0 is left out."] if facts.has_zeros else []
        if not facts.is_reached:
            notes.append(f"The complex has no cells of dimension {self._k + 1}, so nothing can fill a cycle.")
        return Setting(
            dimension=self._k,
            threshold=source.threshold,
            unit=source.unit,
            naming=self._cells.naming,
            numbers=points.rows.copy(),
            labels=tuple(self._options.primes),
            codes=points.codes.copy(),
            labels_by_code=_primes_in(source.ring, points.table, self._primes),
            torsion_of=None if prime is None else self._primes.index(prime),
            notes=tuple(notes),
        )


def _by_bar(parts: list[Needed], bars: Int32) -> Lists:
    """The sets that each of the bars needs."""
    if not parts:
        return Lists.empty(len(bars))
    owners, members = map(np.concatenate, zip(*parts, strict=True))
    return Lists.of_pairs(positions(bars, bars[-1] + 1)[owners], members, len(bars))


def _primes_in(ring: Ring, weights: list[Element], primes: list[Element]) -> Lists:
    """For each weight, the places of those of the primes that divide it."""
    place_of = {prime: place for place, prime in enumerate(primes)}
    found = np.array([place_of.get(weight, -1) for weight in weights], np.int32)
    owners, places = [indices(found >= 0)], [found[found >= 0]]
    others = np.array([code for code in indices(found < 0) if weights[code] and not ring.is_unit(weights[code])], int)
    elements = ring.array([weights[code] for code in others])
    for place, prime in enumerate(primes if len(others) else []):
        owners.append(others[ring.levels(elements, prime) > 0])
        places.append(np.full(len(owners[-1]), place, np.int32))
    return Lists.of_pairs(np.concatenate(owners), np.concatenate(places), len(weights))


def _in_lowest_terms(cycles: Chains, modulus: int) -> NDArray[Any]:
    """The coefficients, with the first of each cycle positive. Modulo a prime they are the least residues."""
    coefficients = cycles.coefficients
    if modulus > 2:
        coefficients = (coefficients + modulus // 2) % modulus - modulus // 2
    firsts = cycles.starts[:-1]
    divisors = np.gcd.reduceat(np.abs(coefficients), firsts) * np.sign(coefficients[firsts])
    return np.asarray(coefficients // np.repeat(divisors, cycles.sizes))


def _centres(points: Lists, space: Space) -> Floats:
    """The mean of each list. Along an axis that wraps round, each point counts where it is nearest to the others."""

    def means(columns: NDArray[Any]) -> NDArray[Any]:
        return np.asarray((np.add.reduceat(columns, points.starts[:-1]).T / points.sizes).T)

    coordinates = space.coordinates[points.items]
    centres = means(coordinates)
    for axis, period in enumerate(space.periods):
        if period:
            turns = coordinates[:, axis] / period
            middles = np.angle(means(np.exp(2j * np.pi * turns))) / (2 * np.pi)
            centres[:, axis] = means(coordinates[:, axis] - period * np.rint(turns - middles[points.owners])) % period
    return centres
