"""Any filtration with weights on its points: what the builders, the command, the transformer and the test ask."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ..algebra.modules import Module, module_from_primes
from ..columns import require_one_index
from ..diagrams.bar import Bar
from ..diagrams.contents import Contents
from ..diagrams.diagram import WeightedDiagram, diagram_of
from ..diagrams.table import FREE, BarTable
from ..engine.cells import Mask, NamedCells, indices
from ..engine.simplices import Simplices
from ..homology.chains import Chain
from ..homology.persistent import LabelPrimes, PersistentHomology
from ..homology.representatives import order_of, representatives
from ..networks import by_node
from ..phrases import Phrase
from ..pickling import recorded
from ..remnants.finding import FoundRemnants, find_remnants, order_of_remnant, remnant_cycles
from ..remnants.result import InputFacts, Remnants, remnants_of
from ..remnants.table import Remnant, RemnantTable
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .batches import Sample, bars_of_many
from .interface import DirectBars, Filtration, Plan
from .stand_ins import StandIns

_Kind = TypeVar("_Kind", bound=Filtration)


class Computed(NamedTuple):
    contents: Contents
    bytes_each: int  # about what one thread took


@recorded("WeightedFiltration", "filtration weights labels nodes advice")
@dataclass(frozen=True, eq=False)
class WeightedFiltration(Generic[_Kind]):
    """Every answer is that of the full complex. All arguments are checked already."""

    filtration: _Kind
    weights: PointWeights  # one for each point
    labels: dict[Any, int] | None = None  # the prime of each, if the weights came from labels
    label_field: int | None = None  # if their bars over it are wanted, in place of those of the integer weights
    fixed: Plan | None = None  # what all shuffles of a test share, if anything
    nodes: Sequence[Any] | None = None  # by row, the names that chains have in place of the rows
    advice: str = ""  # on cycles that nothing fills
    pandas_index: Any = None  # that of the points, which a later column must have too

    def by_row(self, column: Any, argument: str) -> Any:
        """A further column for the points, matched to them as their labels were."""
        if self.nodes is not None:
            return by_node(column, self.nodes, None, argument)
        require_one_index(points=SimpleNamespace(index=self.pandas_index), **{argument: column})
        return column

    def take(self, chosen: Mask) -> "WeightedFiltration[_Kind]":
        """On some of the points, which keep their rows."""
        if chosen.all():
            return self
        part: Any = self.filtration.take(indices(chosen))
        return replace(self, filtration=part, weights=self.weights.take(chosen))

    @property
    def present(self) -> "WeightedFiltration[_Kind]":
        """Without the points of weight 0, if the complex can do without them."""
        return self._without_zeros if self.filtration.is_induced and not all(self.weights.table) else self

    @cached_property
    def _without_zeros(self) -> "WeightedFiltration[_Kind]":
        return self.take(self.weights.where(bool))

    def sites(self) -> "WeightedFiltration[_Kind]":
        """On those of the present points that the complex tells apart."""
        present = self.present
        first = present.filtration.first_copies()
        return present if first is None else present.take(first == np.arange(len(first)))

    @cached_property
    def stand_ins(self) -> StandIns:
        if self.present is not self:
            return self.present.stand_ins
        return StandIns(self.filtration, self.weights, LabelPrimes.of(self.labels, self.label_field), self.fixed)

    @cached_property
    def direct(self) -> DirectBars | None:
        return self.present.filtration.direct_bars(self.present.weights)

    def within_reach(self, k: int) -> int:
        """A dimension with the same answers, but not so high that a loop up to it would hang."""
        return min(k, self.filtration.highest_cycle + 2)

    def highest_dimension(self) -> float:
        return min(self.filtration.highest_dimension(self.present.weights), self.filtration.highest_cycle)

    def with_bars_longer_than(self, least: float) -> "WeightedFiltration[_Kind]":
        if least >= 0:
            return self
        # A stand-in has other bars of length zero.
        return replace(self, filtration=replace(self.filtration, in_full=Phrase("give {min_persistence} >= 0")))

    def diagram(self, top: int, field: int | None, least: float, workers: Workers) -> WeightedDiagram:
        """Up to the dimension `top`, with the bars that are longer than `least`."""
        source = self.with_bars_longer_than(least)
        top = self.within_reach(top)
        contents = source._bars_up_to(top, field, least, workers)
        weights = self.present.weights
        highest = source.highest_dimension()
        if field and not self.labels and not weights.ring.characteristic and weights.levels(field).any():
            highest += 1  # modulo a prime, torsion shows one dimension up as well
        return diagram_of(replace(contents, top=top if top < highest else None))

    def is_small(self, top: int) -> bool:
        """Whether its bars up to a dimension take only some milliseconds."""
        filtration = self.present.filtration
        return filtration.count > 0 and filtration.batch(self.present.weights, self.within_reach(top) + 1) is not None

    def _bars_up_to(self, top: int, field: int | None, least: float, workers: Workers) -> Contents:
        """The stand-ins of a small complex share one pass, and give it the bars that it has in any batch."""
        dimensions = range(top + 1)
        filtration, weights = self.present.filtration, self.present.weights
        weights.ring.require_principal()
        is_for_batch = not field and self.label_field is None and self.is_small(top)
        if not is_for_batch or filtration.key(weights, weights.levels(None)) is None:  # one serves all
            return self.bars(field, dimensions, least, workers).contents
        primes = [prime.element for prime in weights.primes] if field is None else []
        (table,) = bars_of_many([Sample(filtration, weights, primes)], dimensions, least, workers, field == 0)
        if table is None:
            return self._reduced(self.stand_ins.levels_for(field), field, dimensions, least, workers).contents
        return self._with_origin(Contents(table, primes, weights.ring, over_fractions=field == 0))

    def bars(self, field: int | None, dimensions: range, least: float, workers: Workers) -> Computed:
        """Directly in the dimensions where the kind has a way, and from stand-ins in the others."""
        direct = None if field else self.direct
        if direct is None or dimensions.stop <= direct.first_dimension:
            return self._reduced(self.stand_ins.levels_for(field), field, dimensions, least, workers)
        higher = range(max(dimensions.start, direct.first_dimension), dimensions.stop)
        primes = [prime.element for prime in self.present.weights.primes]
        table = direct.bars(higher, field is None, workers)
        parts = [Contents(table, primes, self.weights.ring, over_fractions=field == 0).longer_than(least)]
        if dimensions.start == higher.start:
            return Computed(self._joined(parts), direct.bytes_each)
        levels = self.stand_ins.levels_for(field)
        lower = self._reduced(levels, field, range(dimensions.start, higher.start), least, workers)
        others = set(lower.contents.primes) - set(primes)
        if any(self.weights.ring.divides(other, prime) for other in others for prime in primes):
            return self._reduced(levels, field, dimensions, least, workers)  # a factor that served as a prime was split
        return Computed(self._joined([lower.contents, *parts]), lower.bytes_each)

    def _reduced(
        self, levels: list[Int32], field: int | None, dimensions: range, least: float, workers: Workers
    ) -> Computed:
        def bars_of(homology: PersistentHomology) -> Contents:
            return replace(homology.barcode(field, dimensions, workers), min_persistence=least).contents

        (first, *others), bytes_each = self.stand_ins.map(bars_of, levels, dimensions.stop, workers)
        # Every complex has the free bars, and the first gives them.
        torsion = [contents.where(lambda table: table.prime != FREE) for contents in others]
        return Computed(self._joined([first, *torsion]), bytes_each)

    def _joined(self, parts: list[Contents]) -> Contents:
        return self._with_origin(Contents.join(parts).where(lambda table: ~self.present.filtration.is_rounding(table)))

    def _with_origin(self, contents: Contents) -> Contents:
        filtration = self.filtration
        contents = replace(contents, labels=self.labels, label_field=self.label_field)
        return replace(contents, threshold=filtration.threshold, unit=filtration.unit, endless=filtration.endless)

    def group(self, k: int, start: float, end: float, workers: Workers) -> Module:
        """The image of H_k at `start` in H_k at `end`."""
        k = self.within_reach(k)
        levels = self.stand_ins.levels_for(None)
        found, _ = self.stand_ins.map(
            lambda homology: homology.summands(k, start, end, workers), levels, k + 1, workers
        )
        exponents = {prime: listed for summands in found for prime, listed in summands.exponents.items()}
        return module_from_primes(self.weights.ring, found[0].rank, exponents)

    def cycles(self, bar: Bar, workers: Workers) -> list[Chain]:
        try:
            chains = self._cycles_in_stand_ins(bar, workers)
        except ValueError:
            twins = self._twins(bar, workers)
            if not twins:
                raise
            chains = [chain for twin in twins for chain in self._cycles_in_stand_ins(twin, workers)]
        return self._on_nodes(chains)

    def _on_nodes(self, chains: list[Chain]) -> list[Chain]:
        """A cell keeps the order of its vertices, and so its sign."""
        nodes = self.nodes
        if nodes is None:
            return chains
        return [{tuple(nodes[row] for row in cell): factor for cell, factor in chain.items()} for chain in chains]

    def _cycles_in_stand_ins(self, bar: Bar, workers: Workers) -> list[Chain]:
        ring = self.weights.ring
        stand_ins = self._for_chains.stand_ins
        levels = stand_ins.levels_behind(order_of(bar, ring))
        top = self.present.within_reach(max(bar.dimension, 0)) + 1
        return representatives(stand_ins.in_turn(levels, top, workers), ring, bar, workers)

    @property
    def _for_chains(self) -> "WeightedFiltration[_Kind]":
        return self._on_subcomplexes or self

    @cached_property
    def _on_subcomplexes(self) -> "WeightedFiltration[_Kind] | None":
        """None if the stand-ins are those already. A reference to `self` would put off the freeing of its memory."""
        filtration: Any = self.filtration.for_chains()
        return None if filtration is self.filtration else replace(self, filtration=filtration)

    def _twins(self, bar: Bar, workers: Workers) -> list[Bar]:
        """The stand-ins' bars for a direct one. Where values nearly tie, the two ways may take different ones."""
        if self.direct is None or bar.dimension < self.direct.first_dimension:
            return []
        dimensions = range(bar.dimension, bar.dimension + 1)
        if bar not in self.bars(None, dimensions, 0, workers).contents.bars_near(bar, 0):
            return []
        ring = self.weights.ring
        order = order_of(bar, ring)
        reduced = self._reduced(self.stand_ins.levels_behind(order), None, dimensions, 0, workers)
        twins = []
        for twin in reduced.contents.bars_near(bar, self.direct.tolerance):
            own = order_of(twin, ring)
            if not order and not own:
                return [twin]
            if order and own and not ring.is_unit(common := ring.gcd(order, own)):
                twins.append(twin)
                order = ring.quotient(order, common)
        return twins

    def remnants(self, k: int, through: bool, workers: Workers) -> Remnants:
        own_k = self.within_reach(k)
        stand_ins = self._stand_ins_for_remnants(own_k, through)
        work = partial(find_remnants, k=own_k, through=through, workers=workers)
        parts, _ = stand_ins.map(work, stand_ins.levels_for(None), own_k + 1, workers)
        free, table, own_torsion, marks = FoundRemnants.join(parts)
        is_rounding = self.present.filtration.is_rounding

        def beyond_rounding(table: RemnantTable) -> RemnantTable:
            return table.take(~is_rounding(BarTable.of(own_k, table.filled, table.death)))

        if not through:  # marks are read beside the tree's bars, and must miss none of them
            free = free.where(lambda bars: ~is_rounding(bars))
            table, own_torsion, marks = map(beyond_rounding, (table, own_torsion, marks))
        free = replace(free, labels=self.labels, threshold=self.filtration.threshold)
        has_weights = bool(self.present.weights.primes)
        is_reached = k <= self.highest_dimension() or len(table.birth) > 0
        facts = InputFacts(
            owner=self.filtration.owner,
            is_reached=is_reached,
            has_weights=has_weights,
            weighs_cycles=has_weights and is_reached,
            has_zeros=not all(self.weights.table),
            advice=self.advice,
        )
        return remnants_of(FoundRemnants(free, table, own_torsion, marks), k, through, facts)

    def remnant_cycles(self, remnant: Remnant, through: bool, workers: Workers) -> list[Chain]:
        ring = self.weights.ring
        k = self.within_reach(max(remnant.dimension, 0))
        stand_ins = self._for_chains._stand_ins_for_remnants(k, through)
        complexes = stand_ins.in_turn(stand_ins.levels_behind(order_of_remnant(remnant, ring)), k + 1, workers)
        return self._on_nodes(remnant_cycles(complexes, ring, remnant, through, workers))

    def _stand_ins_for_remnants(self, k: int, through: bool) -> StandIns:
        present = self.present
        filtration: Any = present.filtration.for_marks(k) if through else present.filtration
        if filtration is present.filtration:
            return self.stand_ins
        if k not in self._for_marks:
            self._for_marks[k] = replace(present, filtration=filtration).stand_ins
        return self._for_marks[k]

    @cached_property
    def _for_marks(self) -> dict[int, StandIns]:
        return {}

    def cells_with_subset(self, chosen: Mask, top: int, workers: Workers) -> tuple[NamedCells, Mask]:
        """Cells that have the homology of the complex up to dimension `top`, and also on the chosen points.

        The mask is by vertex. The one copy that is kept of a repeated point is chosen if any of them is.
        """
        if not len(chosen):
            return Simplices.empty(), chosen
        first = self.filtration.first_copies()
        if first is not None:
            chosen = np.isin(first, first[chosen])
        levels = np.logical_not(chosen).astype(np.int32)
        levels -= levels.min()  # of an empty subset there is nothing to keep
        weights = replace(self.weights.unweighted(), kind="lcm")
        filtration = self.filtration.without_weights().for_chains()
        plan = filtration.plan(weights, [levels], self.within_reach(top) + 1, workers)
        cells = plan.cells(levels)
        return cells, chosen[cells.points]
