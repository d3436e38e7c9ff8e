"""Any input with its weights. The results that trees, builders and images share are made here, once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..algebra.modules import Module, module_from_primes
from ..algebra.ring import Element, Ring
from ..diagrams.bar import Bar
from ..diagrams.contents import Contents
from ..diagrams.table import BarTable
from ..engine.cells import Mask, NamedCells
from ..homology.chains import Chain
from ..homology.persistent import PersistentHomology
from ..homology.representatives import order_of, representatives
from ..remnants.finding import FoundRemnants, find_remnants, order_of_remnant, remnant_cycles
from ..remnants.result import InputFacts, Remnants, remnants_of
from ..remnants.table import Remnant, RemnantTable
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..sixpack.result import SixPack, sixpack_of
from ..sixpack.subsets import ByLabel, described
from ..sixpack.tables import SixPackOptions, six_tables
from ..weights.point_weights import PointWeights
from .interface import Space

_Result = TypeVar("_Result")

NOT_HOLES = (
    "a torsion bar is a hole among the other points only if its prime stands to one power in the weights, and here it "
    "stands to several. Give labels with the lcm weighting, or ask representative_cycles for the cycles of these bars"
)


class Wanted(NamedTuple):
    """The bars that are to be located."""

    k: int
    prime: Element | None  # whose torsion bars they are; None for the free bars
    slack: float
    ranks: Int32 | None  # of the points' values


class InDetail(NamedTuple):
    """A complex in which some bars have the cells and the needs that they have in the whole."""

    homology: PersistentHomology
    horizon: float = inf  # what is born later is no bar of the whole
    of_holes: NDArray[np.float64] | None = None  # if the bars are holes: the coordinates of the points in their space


class WeightedComplex(ABC):
    """A tree, or the filtration of a builder or an image. All arguments are checked already."""

    @property
    @abstractmethod
    def ring(self) -> Ring: ...

    @property
    @abstractmethod
    def label_primes(self) -> dict[Any, int] | None: ...

    @property
    @abstractmethod
    def threshold(self) -> float: ...

    @property
    @abstractmethod
    def dimension(self) -> int:
        """A bound on that of a cell which a bar can need."""

    @property
    def unit(self) -> str:
        """What its values are, if that is known."""
        return ""

    @property
    def space(self) -> Space | None:
        return None

    @abstractmethod
    def point_weights(self, workers: Workers) -> PointWeights:
        """Of all points, whose rows are the user's numbers."""

    @abstractmethod
    def by_point(self, given: Any, argument: str) -> NDArray[np.float64]:
        """From a user's numbers, or rows of them, to an entry for each point in order."""

    def is_rounding(self, table: BarTable) -> Mask:
        """Which bars are too short to be told from an error in their values."""
        return np.zeros(len(table.birth), bool)

    def within_reach(self, k: int) -> int:
        """A dimension with the same answers, but not so high that a loop up to it would hang."""
        return min(k, self.dimension + 1)

    # The complexes that stand for it.

    @abstractmethod
    def on_stand_ins(
        self, work: Callable[[PersistentHomology], _Result], k: int, through: bool, workers: Workers
    ) -> list[_Result]:
        """The work on complexes that between them answer for all primes in dimension k. The first has the free bars."""

    @abstractmethod
    def behind(self, order: Element, k: int, through: bool, workers: Workers) -> Iterable[PersistentHomology]:
        """Subcomplexes that between them answer for the primes of an order in dimension k."""

    @abstractmethod
    def in_detail(self, wanted: Wanted, workers: Workers) -> InDetail: ...

    @abstractmethod
    def subset(self, subset: Any) -> tuple[ByLabel | Mask, Mask]:
        """That of a six-pack as it was given, and for each point in order whether it is in it."""

    @abstractmethod
    def cells_with_subset(self, chosen: Mask, top: int, workers: Workers) -> tuple[NamedCells, Mask]:
        """Cells that have the homology of the complex up to dimension `top`, and also on the chosen points.

        The mask that comes with them is by vertex.
        """

    def tolerance_for(self, bar: Bar, workers: Workers) -> float:
        """The share by which the bar's ends may differ from those in the complexes `behind` it."""
        return 0

    # What summaries and comparisons ask.

    @abstractmethod
    def highest_dimension(self) -> float:
        """A bound on the dimension of a bar."""

    @abstractmethod
    def facts(self, k: int, has_remnants: bool, workers: Workers) -> InputFacts: ...

    @abstractmethod
    def last_compared(self, max_homology_dimension: int | None, persistence_dim_max: bool) -> int:
        """The last dimension of its diagram under the arguments of `compare`."""

    @abstractmethod
    def compared(self, top: int, workers: Workers) -> Contents:
        """Its bars, in all dimensions up to `top` at least."""

    @abstractmethod
    def compared_without_weights(self, own: Contents, top: int, workers: Workers) -> Contents:
        """Those that the same input gives without any weights. `own` are those with them."""

    @abstractmethod
    def has_only_units(self, workers: Workers) -> bool: ...

    # The results.

    def group(self, k: int, start: float, end: float, workers: Workers) -> Module:
        """The image of H_k at `start` in H_k at `end`."""
        k = self.within_reach(k)
        found = self.on_stand_ins(lambda homology: homology.summands(k, start, end, workers), k, False, workers)
        exponents = {prime: listed for summands in found for prime, listed in summands.exponents.items()}
        return module_from_primes(self.ring, found[0].rank, exponents)

    def cycles(self, bar: Bar | Remnant, through: bool, workers: Workers) -> list[Chain]:
        ring = self.ring
        order = order_of_remnant(bar, ring) if isinstance(bar, Remnant) else order_of(bar, ring)
        complexes = self.behind(order, self.within_reach(max(bar.dimension, 0)), through, workers)
        if isinstance(bar, Remnant):
            return remnant_cycles(complexes, ring, bar, through, workers)
        return representatives(complexes, ring, bar, self.tolerance_for(bar, workers), workers)

    def remnants(self, k: int, through: bool, workers: Workers) -> Remnants:
        own_k = self.within_reach(k)
        work = partial(find_remnants, k=own_k, through=through, workers=workers)
        free, table, own_torsion, marks = FoundRemnants.join(self.on_stand_ins(work, own_k, through, workers))

        def beyond_rounding(table: RemnantTable) -> RemnantTable:
            is_rounding = self.is_rounding(BarTable.of(own_k, table.filled, table.death))
            return table.take(~is_rounding) if is_rounding.any() else table

        if not through:  # marks are read beside the tree's bars, and must miss none of them
            free = free.where(lambda bars: ~self.is_rounding(bars))
            table, own_torsion, marks = map(beyond_rounding, (table, own_torsion, marks))
        free = replace(free, labels=self.label_primes, threshold=self.threshold, unit=self.unit)
        facts = self.facts(k, len(table.birth) > 0, workers)
        return remnants_of(FoundRemnants(free, table, own_torsion, marks), k, through, facts)

    def sixpack(self, subset: Any, options: SixPackOptions, workers: Workers) -> SixPack:
        given, chosen = self.subset(subset)
        found = six_tables(*self.cells_with_subset(chosen, options.top, workers), options, workers)
        tables = [table.take(~self.is_rounding(table)) for table in found]
        template = replace(options.without_bars(self.threshold, highest=self.dimension), unit=self.unit)
        return sixpack_of(tables, template, described(given, chosen))
