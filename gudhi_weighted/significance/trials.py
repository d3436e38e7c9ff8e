"""The trial behind `permutation_test`: the points' weights are shuffled, and each prime has a statistic."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagrams.contents import Contents
from ..diagrams.diagram import diagram_of
from ..diagrams.table import FREE, BarTable
from ..filtrations.batches import Sample, bars_of_many
from ..filtrations.weighted import WeightedFiltration
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .criterion import Criterion
from .outcome import Outcome
from .scheduler import Lengths, Trial

_TOGETHER = 32  # shuffles of a small complex


def in_pair(weights: PointWeights, pair: tuple[int, int] | None) -> NDArray[np.bool_]:
    """The points that have one of two weights; for None, all."""
    return weights.where(lambda weight: pair is None or weight in pair)


def sites_of(weighted: WeightedFiltration[Any], pair: tuple[int, int] | None) -> WeightedFiltration[Any]:
    sites = weighted.sites()
    return sites.take(in_pair(sites.weights, pair))


@dataclass(frozen=True, eq=False)
class WeightTrial(Trial[Contents, list[Outcome]]):
    weighted: WeightedFiltration[Any]
    pair: tuple[int, int] | None  # the primes of the two labels whose points alone take part
    dimension: int
    primes: list[Any]  # those that are tested, as users see them
    criterion: Criterion

    @cached_property
    def size(self) -> int:
        return int(np.count_nonzero(in_pair(self.weighted.weights, self.pair)))

    @cached_property
    def _sites(self) -> WeightedFiltration[Any]:
        """With the weights as they are. All shuffles share what it knows of the points."""
        return sites_of(self.weighted, self.pair)

    @property
    def _dimensions(self) -> range:
        return range(self.dimension, self.dimension + 1)

    def observe(self, workers: Workers) -> tuple[Contents, int]:
        observed = self.weighted if self.pair is None else self._sites
        return workers.call(lambda: observed.bars(None, self._dimensions, 0, workers))

    def conclude(self, observed: Contents, null: Lengths) -> list[Outcome]:
        diagram = diagram_of(observed)
        totals = self._statistics(observed.by_label).tolist() if self.criterion.is_total else [None] * len(self.primes)
        rows = zip(self.primes, null.T.tolist(), totals, strict=True)
        return [
            Outcome(diagram, self.dimension, prime, tuple(own), self.criterion, total) for prime, own, total in rows
        ]

    def measures(self, shuffles: range) -> Iterator[Lengths]:
        direct = None if self.criterion.is_total else self._sites.direct
        longest = direct and direct.longest(self.dimension, self.primes, len(shuffles))
        if longest:
            return (longest(self._codes(self._sites.weights, shuffle)) for shuffle in shuffles)
        has_direct_bars = self._sites.direct and self.dimension >= self._sites.direct.first_dimension
        if has_direct_bars or not self._sites.is_small(self.dimension):
            return (self._measure(self._shuffled(shuffle)) for shuffle in shuffles)
        batches = (shuffles[start : start + _TOGETHER] for start in range(0, len(shuffles), _TOGETHER))
        return chain.from_iterable(map(self._measure_together, batches))

    @cached_property
    def _is_there(self) -> NDArray[np.bool_]:
        """A point of weight 0 takes no part."""
        return self._sites.weights.where(bool)

    def _codes(self, weights: PointWeights, shuffle: int) -> NDArray[np.int32]:
        codes = weights.codes.copy()
        codes[self._is_there] = self.shuffled(codes[self._is_there], shuffle)
        return codes

    @cached_property
    def _unshuffled(self) -> WeightedFiltration[Any]:
        """Without the primes that are not tested, each of which would take a complex in each shuffle."""
        weights = self._sites.weights
        tested = [prime.element for prime in weights.primes if weights.ring.export(prime.element) in self.primes]
        if len(tested) < len(weights.primes):
            weights = weights.at_primes(tested)
        fixed = self._sites.stand_ins_in(self.dimension, Workers()).fixed_plan(self.dimension + 1, Workers())
        return replace(self._sites, weights=weights, fixed=fixed, label_field=0)

    def _shuffled(self, shuffle: int) -> WeightedFiltration[Any]:
        weights = self._unshuffled.weights
        return replace(self._unshuffled, weights=replace(weights, codes=self._codes(weights, shuffle)))

    def _measure(self, shuffled: WeightedFiltration[Any]) -> Lengths:
        return self._statistics(shuffled.bars(None, self._dimensions, 0, Workers()).contents)

    def _measure_together(self, shuffles: range) -> Iterator[Lengths]:
        complexes = list(map(self._shuffled, shuffles))
        filtration, weights = self._unshuffled.filtration, self._unshuffled.weights
        primes = [prime.element for prime in weights.primes]
        samples = [Sample(filtration, shuffled.weights, primes) for shuffled in complexes]
        tables = bars_of_many(samples, self._dimensions, 0, Workers(), only_labels=bool(self._sites.labels))
        for shuffled, table in zip(complexes, tables, strict=True):
            if table is None:
                yield self._measure(shuffled)
            else:
                yield self._statistics(Contents(table, primes, weights.ring, False, threshold=filtration.threshold))

    def _statistics(self, contents: Contents) -> Lengths:
        torsion = contents.where(lambda table: table.prime != FREE)
        tables = (torsion.select(self.dimension, "torsion", prime) for prime in self.primes)
        if self.criterion.is_total:
            return np.array([self._total(table) for table in tables])
        return np.array([torsion.lengths(table).max(initial=0) for table in tables])

    def _total(self, table: BarTable) -> float:
        """A bar counts once for each factor of the prime in its order."""
        deaths = table.death
        if (deaths == inf).any():
            deaths = np.minimum(deaths, self._end)
        ends_later = deaths > table.birth
        return float((deaths[ends_later] - table.birth[ends_later]) @ table.copies[ends_later])

    @cached_property
    def _end(self) -> float:
        """Up to where a bar that never dies counts in a total. No shuffle changes it."""
        filtration = self._sites.filtration
        if filtration.threshold < inf:
            return filtration.threshold
        return float(filtration.last_value(self._sites.weights, self.dimension + 1, Workers()))
