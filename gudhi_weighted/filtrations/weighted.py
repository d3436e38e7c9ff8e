"""Any filtration with weights on its points: what the builders, the command, the transformer and the test ask."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..algebra.domains import ring_of
from ..algebra.ring import Element, Ring
from ..arguments import as_integer
from ..columns import is_mask, require_one_index
from ..diagrams.bar import Bar
from ..diagrams.contents import Contents
from ..diagrams.diagram import WeightedDiagram, contents_of, diagram_of
from ..diagrams.table import FREE, BarTable
from ..engine.cells import Mask, NamedCells, indices
from ..engine.simplices import Simplices
from ..errors import WeightError
from ..homology.persistent import LabelPrimes, PersistentHomology
from ..homology.representatives import order_of
from ..networks import by_node
from ..phrases import Phrase
from ..pickling import recorded
from ..remnants.result import InputFacts
from ..runtime.compiler import Int32
from ..runtime.workers import Workers
from ..sixpack.subsets import ByLabel, as_subset
from ..weights.point_weights import PointWeights
from .batches import Sample, bars_of_many
from .interface import Detail, DirectBars, Filtration, Plan, Space
from .stand_ins import StandIns
from .weighted_complex import NOT_HOLES, InDetail, Wanted, WeightedComplex

_Kind = TypeVar("_Kind", bound=Filtration)
_Result = TypeVar("_Result")


class Computed(NamedTuple):
    contents: Contents
    bytes_each: int  # about what one thread took


@recorded("WeightedFiltration", "filtration weights labels nodes advice")
@dataclass(frozen=True, eq=False)
class WeightedFiltration(WeightedComplex, Generic[_Kind]):
    """Every answer is that of the full complex."""

    filtration: _Kind
    weights: PointWeights  # one for each point
    labels: dict[Any, int] | None = None  # the prime of each, if the weights came from labels
    label_field: int | None = None  # if their bars over it are wanted, in place of those of the integer weights
    fixed: Plan | None = None  # what all shuffles of a test share, if anything. They need no free bars
    nodes: Sequence[Any] | None = None  # by row, the names that chains have in place of the rows
    advice: str = ""  # on cycles that nothing fills
    pandas_index: Any = None  # that of the points, which a later column must have too

    @property
    def ring(self) -> Ring:
        return self.weights.ring

    @property
    def label_primes(self) -> dict[Any, int] | None:
        return self.labels

    @property
    def threshold(self) -> float:
        return self.filtration.threshold

    @property
    def dimension(self) -> int:
        return self.filtration.highest_cycle + 1

    @property
    def unit(self) -> str:
        return self.filtration.unit

    @property
    def space(self) -> Space | None:
        return self.filtration.space

    def point_weights(self, workers: Workers) -> PointWeights:
        return self.weights

    def by_point(self, given: Any, argument: str) -> NDArray[np.float64]:
        if isinstance(given, str):
            raise TypeError(f"{argument} is {given!r}; give the column itself, or for a graph a mapping from node")
        if isinstance(given, Mapping) and self.nodes is None:
            rows = range(self.filtration.count)
            if self.pandas_index is not None and list(self.pandas_index) != list(rows):
                raise ValueError(f"the keys of {argument} may be the points' index or their rows; give it as a column")
            if missing := [row for row in rows if row not in given]:
                raise ValueError(f"{argument} says nothing of point {missing[0]}; give an entry for each point")
            given = [given[row] for row in rows]
        return self.filtration.by_point(self.by_row(given, argument), argument)

    def is_rounding(self, table: BarTable) -> Mask:
        return self.present.filtration.is_rounding(table)

    def by_row(self, column: Any, argument: str) -> Any:
        """A further column for the points, matched to them as their labels were."""
        if self.nodes is not None:
            return by_node(column, self.nodes, None, argument)
        own = "complex" if argument == "points" else "points"
        require_one_index(**{own: SimpleNamespace(index=self.pandas_index), argument: column})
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
        return StandIns(
            self.filtration, self.weights, LabelPrimes.of(self.labels, self.label_field), self.fixed, self.nodes
        )

    @cached_property
    def direct(self) -> DirectBars | None:
        return self.present.filtration.direct_bars(self.present.weights)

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
            return self._reduced(field, dimensions, least, workers).contents
        return self._with_origin(Contents(table, primes, weights.ring, over_fractions=field == 0))

    def bars(self, field: int | None, dimensions: range, least: float, workers: Workers) -> Computed:
        """Directly in the dimensions where the kind has a way, and from stand-ins in the others."""
        direct = None if field else self.direct
        if direct is None or dimensions.stop <= direct.first_dimension:
            return self._reduced(field, dimensions, least, workers)
        higher = range(max(dimensions.start, direct.first_dimension), dimensions.stop)
        primes = [prime.element for prime in self.present.weights.primes]
        table = direct.bars(higher, field is None, workers)
        parts = [Contents(table, primes, self.weights.ring, over_fractions=field == 0).longer_than(least)]
        if dimensions.start == higher.start:
            return Computed(self._joined(parts), direct.bytes_each)
        lower = self._reduced(field, range(dimensions.start, higher.start), least, workers)
        others = set(lower.contents.primes) - set(primes)
        if any(self.weights.ring.divides(other, prime) for other in others for prime in primes):
            return self._reduced(field, dimensions, least, workers)  # a factor that served as a prime was split
        return Computed(self._joined([lower.contents, *parts]), lower.bytes_each)

    def _reduced(self, field: int | None, dimensions: range, least: float, workers: Workers) -> Computed:
        def bars_of(homology: PersistentHomology) -> Contents:
            barcode = homology.barcode(field, dimensions, workers)
            parts = {part: pairs for part, pairs in barcode.parts.items() if part.prime != FREE or not self.fixed}
            return replace(barcode, parts=parts, min_persistence=least).contents

        stand_ins = self.stand_ins_in(dimensions.stop - 1, workers)
        (first, *others), bytes_each = stand_ins.map(bars_of, stand_ins.levels_for(field), dimensions.stop, workers)
        # Every complex has the free bars, and the first gives them.
        torsion = [contents.where(lambda table: table.prime != FREE) for contents in others]
        return Computed(self._joined([first, *torsion]), bytes_each)

    def _joined(self, parts: list[Contents]) -> Contents:
        return self._with_origin(Contents.join(parts).where(lambda table: ~self.is_rounding(table)))

    def _with_origin(self, contents: Contents) -> Contents:
        filtration = self.filtration
        contents = replace(contents, labels=self.labels, label_field=self.label_field)
        return replace(contents, threshold=filtration.threshold, unit=filtration.unit, endless=filtration.endless)

    def on_stand_ins(
        self, work: Callable[[PersistentHomology], _Result], k: int, through: bool, workers: Workers
    ) -> list[_Result]:
        stand_ins = self.stand_ins_in(k, workers, through)
        found, _ = stand_ins.map(work, stand_ins.levels_for(None), k + 1, workers)
        return found

    def behind(self, order: Element, k: int, through: bool, workers: Workers) -> Iterable[PersistentHomology]:
        stand_ins = self._for_chains.stand_ins_in(k, workers, through)
        return stand_ins.in_turn(stand_ins.levels_behind(order), k + 1, workers)

    def tolerance_for(self, bar: Bar, workers: Workers) -> float:
        """Where values nearly tie, a direct bar and its stand-in may take different ones."""
        if self.direct is None or bar.dimension < self.direct.first_dimension:
            return 0
        k = bar.dimension
        if k not in self._direct_by_dimension:
            self._direct_by_dimension[k] = self.bars(None, range(k, k + 1), 0, workers).contents
        contents = self._direct_by_dimension[k].where(
            lambda table: (table.birth == bar.birth) & (table.death == bar.death)
        )
        orders = [order_of(own, self.ring) for own in contents.bars(contents.table)]
        order = order_of(bar, self.ring)
        is_direct = any(bool(own) == bool(order) and self.ring.divides(order, own) for own in orders)
        return self.direct.tolerance if is_direct else 0

    @cached_property
    def _direct_by_dimension(self) -> dict[int, Contents]:
        """Kept for a user who asks for one cycle after another."""
        return {}

    def in_detail(self, wanted: Wanted, workers: Workers) -> InDetail:
        present = self.present
        weights = present.weights
        exponents = weights.exponents(wanted.prime)
        if len(np.unique(exponents)) > 2 or (weights.kind == "product" and np.count_nonzero(exponents) > 1):
            raise WeightError(NOT_HOLES)

        def all_levels() -> Iterable[Int32]:
            if wanted.prime is not None:
                yield exponents
                return
            for prime in weights.primes:
                yield np.minimum(weights.exponents(prime.element), 1)
            if wanted.ranks is not None:
                yield wanted.ranks[weights.rows]

        last = partial(present._last_needed, wanted, workers)
        detail = Detail(wanted.k, weights, wanted.prime is not None, all_levels, last)
        filtration: Any
        filtration, top, horizon, are_holes = present.filtration.in_detail(detail)
        source = present if filtration is present.filtration else replace(present, filtration=filtration)
        (homology,) = source.stand_ins.in_turn([weights.levels(wanted.prime)], top, workers)
        if not are_holes:
            return InDetail(homology, horizon)
        coordinates = np.zeros((self.filtration.count, filtration.points.shape[1]))
        coordinates[weights.rows] = filtration.points
        return InDetail(homology, horizon, coordinates)

    def _last_needed(self, wanted: Wanted, workers: Workers) -> float:
        """The last value of a cell that a wanted bar can need."""
        is_special = self.weights.is_special(wanted.prime)
        of_label = PointWeights(ring_of(None), "lcm", [1, 2], self.weights.rows, is_special.astype(np.int32))
        plain = WeightedFiltration(self.filtration, of_label, {"special": 2}, self.ring.characteristic)
        table = plain.bars(None, range(wanted.k, wanted.k + 1), 0, workers).contents.unsorted
        table = table.take((table.prime == FREE) == (wanted.prime is None))
        return float(np.where(table.death < np.inf, table.death, table.birth + wanted.slack).max(initial=0))

    @property
    def _for_chains(self) -> "WeightedFiltration[_Kind]":
        return self._on_subcomplexes or self

    @cached_property
    def _on_subcomplexes(self) -> "WeightedFiltration[_Kind] | None":
        """None if the stand-ins are those already. A reference to `self` would put off the freeing of its memory."""
        filtration: Any = self.filtration.for_chains()
        return None if filtration is self.filtration else replace(self, filtration=filtration)

    def facts(self, k: int, has_remnants: bool, workers: Workers) -> InputFacts:
        has_weights = bool(self.present.weights.primes)
        is_reached = k <= self.highest_dimension() or has_remnants
        return InputFacts(
            owner=self.filtration.owner,
            is_reached=is_reached,
            has_weights=has_weights,
            weighs_cycles=has_weights and is_reached,
            has_zeros=not all(self.weights.table),
            advice=self.advice,
        )

    def last_compared(self, max_homology_dimension: int | None, persistence_dim_max: bool) -> int:
        if max_homology_dimension is None:
            return self.filtration.usual_top
        return as_integer(max_homology_dimension, "max_homology_dimension", 0)

    def compared(self, top: int, workers: Workers) -> Contents:
        return contents_of(self.diagram(top, None, 0, workers))

    def compared_without_weights(self, own: Contents, top: int, workers: Workers) -> Contents:
        unweighted = WeightedFiltration(self.filtration.without_weights(), self.weights.unweighted())
        plain = unweighted.bars(None, range(self.within_reach(top) + 1), 0, workers).contents
        if not all(self.weights.table):
            return plain
        # The free bars are the same, so rounding in another complex must not part them.
        free = own.unsorted.take(own.unsorted.prime == FREE)
        return replace(plain, unsorted=BarTable.join([free, plain.unsorted.take(plain.unsorted.prime != FREE)]))

    def has_only_units(self, workers: Workers) -> bool:
        return all(map(self.ring.is_unit, self.weights.table))

    def stand_ins_in(self, k: int, workers: Workers, through: bool = False) -> StandIns:
        """The quickest for the dimensions up to k; or for the marks of that dimension."""
        if (k, through) not in self._chosen:
            present = self.present
            filtration: Any = present.filtration.for_marks(k) if through else present.filtration
            if not self.fixed:
                filtration = filtration.for_primes(len(present.weights.primes), k + 1, workers)
            source = present if filtration is present.filtration else replace(present, filtration=filtration)
            self._chosen[k, through] = source.stand_ins
        return self._chosen[k, through]

    @cached_property
    def _chosen(self) -> dict[tuple[int, bool], StandIns]:
        return {}

    def subset(self, subset: Any) -> tuple[ByLabel | Mask, Mask]:
        count = self.filtration.count
        if isinstance(subset, Mapping) or is_mask(subset):
            subset = self.by_row(subset, "subset")
        given = as_subset(subset, self.labels, count)
        chosen = self.weights.where(given.holds) if isinstance(given, ByLabel) else given
        if len(chosen) != count:
            raise ValueError(f"the mask has {len(chosen)} entries for {count} points; give True or False for each")
        return given, chosen

    def cells_with_subset(self, chosen: Mask, top: int, workers: Workers) -> tuple[NamedCells, Mask]:
        """The one copy that is kept of a repeated point is chosen if any of them is."""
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
