"""The trial behind `permutation_test`: a cloud's weights are shuffled, and each prime has its longest bar."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..clouds.cloud import Cloud
from ..diagrams.contents import Contents
from ..diagrams.diagram import diagram_of
from ..diagrams.table import FREE
from ..homology.primewise import Primewise
from ..runtime.workers import Workers
from ..standins.landscape import Classes, Landscape, Step, steps_of
from ..standins.low_cech import LowCech
from ..weights.point_weights import PointWeights
from .machine import Lengths, Trial
from .outcome import Outcome


@dataclass(frozen=True, eq=False)
class CloudTrial(Trial[Contents, list[Outcome]]):
    cloud: Cloud
    pair: PointWeights | None  # the points of two labels, or None for all
    dimension: int
    primes: list[Any]  # those that are tested, as users see them

    @property
    def weights(self) -> PointWeights:
        return self.cloud.sites if self.pair is None else self.pair

    @property
    def size(self) -> int:
        return len(self.weights.rows)

    @cached_property
    def _homology(self) -> Primewise:
        """With the weights as they are. All shuffles share what it knows of the points."""
        if self.weights is self.cloud.homology.weights:
            return self.cloud.homology.for_many_weights()
        return self.cloud.homology_with(self.weights).for_many_weights()

    def observe(self, workers: Workers) -> tuple[Contents, int]:
        homology = self.cloud.homology if self.pair is None else self._homology
        bars = workers.call(lambda: homology.bars(None, range(self.dimension, self.dimension + 1), 0, workers))
        return self.cloud.named(bars.contents), bars.bytes_each

    def conclude(self, observed: Contents, null: Lengths) -> list[Outcome]:
        diagram = diagram_of(observed)
        columns = zip(self.primes, null.T.tolist(), strict=True)
        return [Outcome(diagram, self.dimension, prime, tuple(lengths)) for prime, lengths in columns]

    def longest(self, shuffles: range) -> Iterator[Lengths]:
        homology = self._homology
        if isinstance(homology, LowCech) and self.dimension == homology.landscape.dimension - 1:
            return self._longest_holes(homology.landscape, shuffles)
        return (self._longest_bars(shuffle) for shuffle in shuffles)

    @cached_property
    def _is_there(self) -> NDArray[np.bool_]:
        """A point of weight 0 takes no part."""
        return self.weights.where(bool)

    def _codes(self, weights: PointWeights, shuffle: int) -> NDArray[np.int32]:
        codes = weights.codes.copy()
        codes[self._is_there] = self.shuffled(codes[self._is_there], shuffle)
        return codes

    @cached_property
    def _tested_weights(self) -> PointWeights:
        """Without the primes that are not tested, each of which would take a complex in each shuffle."""
        ring = self.weights.ring
        tested = [prime.element for prime in self.weights.primes if ring.export(prime.element) in self.primes]
        return self.weights if len(tested) == len(self.weights.primes) else self.weights.at_primes(tested)

    def _longest_bars(self, shuffle: int) -> Lengths:
        weights = replace(self._tested_weights, codes=self._codes(self._tested_weights, shuffle))
        dimensions = range(self.dimension, self.dimension + 1)
        contents = self._homology.with_weights(weights).bars(None, dimensions, 0, Workers()).contents
        table = contents.unsorted
        torsion = self.cloud.named(replace(contents, unsorted=table.take(table.prime != FREE)))
        tables = (torsion.select(self.dimension, "torsion", prime) for prime in self.primes)
        return np.array([torsion.lengths(table).max(initial=0) for table in tables])

    def _longest_holes(self, landscape: Landscape, shuffles: range) -> Iterator[Lengths]:
        landscape.expect(len(shuffles))
        triangulation = landscape.triangulation(Workers())
        search = landscape.search(Workers())
        steps, columns = self._tested_steps
        for shuffle in shuffles:
            classes = Classes(triangulation, self._codes(self.weights, shuffle), len(self.weights.table))
            longest = np.zeros(len(self.primes))
            np.maximum.at(longest, columns, search.longest(classes.jobs(steps)))
            yield longest

    @cached_property
    def _tested_steps(self) -> tuple[list[Step], NDArray[np.intp]]:
        """With the place of each one's prime among those that are tested."""
        places = {prime: place for place, prime in enumerate(self.primes)}
        exported = [self.weights.ring.export(prime.element) for prime in self.weights.primes]
        steps = [step for step in steps_of(self.weights) if exported[step.prime] in places]
        return steps, np.array([places[exported[step.prime]] for step in steps], np.intp)
