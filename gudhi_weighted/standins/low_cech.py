"""The Čech bars of points in up to three dimensions. Those that follow from holes need no stand-in."""

from dataclasses import dataclass, replace

import numpy as np

from ..diagrams.bar import Bar
from ..diagrams.contents import Contents
from ..diagrams.table import FREE, BarTable
from ..geometry.merging import MOST_NOISE
from ..geometry.triangulation import Intervals
from ..homology.chains import Chain
from ..homology.primewise import Bars, Primewise
from ..homology.representatives import order_of
from ..runtime import memory
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .cech import CechStandIns
from .landscape import Classes, Landscape, Step, steps_of


def cech_homology(weights: PointWeights, stand_ins: CechStandIns) -> Primewise:
    """With the quicker way to the bars, where there is one."""
    if not len(weights.rows) or stand_ins.threshold < 0 or not weights.ring.is_principal:
        return Primewise(weights, stand_ins)
    if stand_ins.obstacle(has_levels=bool(weights.primes)) or stand_ins.points.shape[1] > 3:
        return Primewise(weights, stand_ins)
    return LowCech(weights, stand_ins)


@dataclass(eq=False)
class LowCech(Primewise):
    stand_ins: CechStandIns

    @property
    def landscape(self) -> Landscape:
        return self.stand_ins.landscape

    def bars(self, modulus: int | None, dimensions: range, least: float, workers: Workers) -> Bars:
        if modulus:
            return super().bars(modulus, dimensions, least, workers)
        primes = [prime.element for prime in self.weights.primes]
        tables = []
        bytes_each = self.landscape.bytes_each
        direct = [k for k in dimensions if k < self.landscape.dimension]
        if self.landscape.dimension == 3 and dimensions.start < 2:
            lower = super().bars(modulus, range(dimensions.start, min(dimensions.stop, 2)), least, workers)
            contents = lower.contents.with_used_primes()
            if not set(contents.primes) <= set(primes):  # a factor that served as a prime was split
                return super().bars(modulus, dimensions, least, workers)
            tables.append(contents.unsorted.renumbered([primes.index(prime) for prime in contents.primes]))
            bytes_each = lower.bytes_each
            direct = [k for k in direct if k == 2]
        if direct:
            steps = steps_of(self.weights) if modulus is None else []
            tables += self._from_holes(direct, steps, least, workers)
        return Bars(Contents(BarTable.join(tables), primes, self.weights.ring, modulus == 0), bytes_each)

    def _from_holes(self, dimensions: list[int], steps: list[Step], least: float, workers: Workers) -> list[BarTable]:
        landscape = self.landscape
        last = landscape.dimension - 1
        triangulation = landscape.triangulation(workers)
        tree = landscape.spanning_tree if 0 in dimensions else None
        classes = Classes(triangulation, self.weights.codes, len(self.weights.table))

        def torsion(step: Step) -> list[BarTable]:
            special = classes.special(step)
            holes = landscape.search(workers).holes(special, with_edges=tree is not None)
            found = {last: holes.bars}
            if tree is not None:
                found[0] = tree.torsion_bars(special, holes)
            return [self._table(k, found[k], least, step.prime, step.copies) for k in dimensions]

        free = {last: triangulation.voids}
        if tree is not None:
            free[0] = tree.free_bars()
        tables = [self._table(k, free[k], least, FREE, 1) for k in dimensions]
        at_once = memory.how_many_fit(landscape.bytes_each)
        for own in workers.map(torsion, steps, landscape.simplices, at_once):
            tables += own
        return tables

    def _table(self, k: int, bars: Intervals, least: float, prime: int, copies: int) -> BarTable:
        """The bars as the threshold leaves them."""
        threshold = self.landscape.threshold
        deaths = np.where(bars.deaths > threshold, np.inf, bars.deaths)
        table = BarTable.of(k, bars.births, deaths, prime, copies)
        is_long = (deaths - bars.births > least) | (deaths == np.inf)
        return table.take(is_long & (bars.births <= threshold) & ~self.stand_ins.is_rounding(table))

    def cycles(self, bar: Bar, workers: Workers) -> list[Chain]:
        try:
            return super().cycles(bar, workers)
        except ValueError:
            twins = self._twins(bar, workers) if self._has(bar, workers) else []
            if not twins:
                raise
        return [chain for twin in twins for chain in Primewise.cycles(self, twin, workers)]

    def _has(self, bar: Bar, workers: Workers) -> bool:
        if not 0 <= bar.dimension < self.landscape.dimension:
            return False
        contents = self.bars(None, range(bar.dimension, bar.dimension + 1), 0, workers).contents
        return bar in _bars_near(contents, bar, 0)

    def _twins(self, bar: Bar, workers: Workers) -> list[Bar]:
        """The stand-ins' bars for one from the holes. Where balls nearly tie, the two may take different ones."""
        ring = self.weights.ring
        order = order_of(bar, ring)
        twins = []
        for twin in _bars_near(self.bars_behind(bar, workers), bar, MOST_NOISE):
            own = order_of(twin, ring)
            if not order and not own:
                return [twin]
            if order and own and not ring.is_unit(common := ring.gcd(order, own)):
                twins.append(twin)
                order = ring.quotient(order, common)
        return twins


def _bars_near(contents: Contents, bar: Bar, tolerance: float) -> list[Bar]:
    """Those whose ends are the bar's to within a share of them, the nearest first."""
    table = contents.unsorted
    is_near = np.isclose(table.birth, bar.birth, tolerance, 0) & np.isclose(table.death, bar.death, tolerance, 0)
    near = replace(contents, unsorted=table.take(is_near))
    bars = near.bars(near.table)

    def distance(other: Bar) -> float:
        return abs(other.birth - bar.birth) + (0 if other.death == bar.death else abs(other.death - bar.death))

    return sorted(bars, key=distance)
