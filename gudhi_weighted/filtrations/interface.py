"""What a kind of complex must say of itself. Everything else is done once for all kinds."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Ring
from ..arguments import as_floats
from ..diagrams.table import BarTable
from ..engine.cells import Mask, NamedCells
from ..homology.persistent import SharedReduction
from ..homology.side_by_side import SideBySide
from ..phrases import Phrase
from ..runtime.compiler import Floats, Int32
from ..runtime.workers import Workers
from ..weights.cell_weights import CellWeights
from ..weights.labels import names_of_points
from ..weights.point_weights import PointWeights

SQUARED_RADII = "squared radii"
RADII = "radii"


class Plan(NamedTuple):
    """How to make the cells for each of some levels, and about how many there will be."""

    cells: Callable[[Int32], NamedCells]
    size: int
    reduction: SharedReduction | None = None  # that of cells which serve for all weights, if it is kept
    weights: CellWeights | None = None  # those of the only cells, unless they are the lcm or product of the vertices'

    @staticmethod
    def always(cells: NamedCells, reduction: SharedReduction | None = None) -> "Plan":
        return Plan(lambda _: cells, cells.size, reduction)


class Copy(NamedTuple):
    """A small complex at one prime, which is to stand beside others."""

    filtration: Any  # of the kind that is asked
    weights: PointWeights
    prime: Element | None  # None for no levels


class Batch(NamedTuple):
    """With what a small complex can share a pass of the engine, and how much of that it takes."""

    key: Hashable  # among those of one kind
    size: int  # about its number of cells


class Space(NamedTuple):
    """Where the points lie."""

    coordinates: NDArray[np.float64]
    periods: tuple[float, ...] = ()  # by axis, if any wraps round; 0 for one that does not


class Detail(NamedTuple):
    """What the complex must keep in which the bars of dimension k are located."""

    k: int
    weights: PointWeights
    of_torsion: bool  # or else it is for the free bars, which may need any one point
    levels: Callable[[], Iterable[Int32]]  # of the points. The boundaries of those up to each level must be kept
    last: Callable[[], float]  # no later cell is needed


class Detailed(NamedTuple):
    filtration: "Filtration"  # whose stand-in keeps that, with the true values of its cells
    top: int  # the last dimension to list
    horizon: float = inf  # what is born later is no bar of the whole
    are_holes: bool = False  # whether the torsion bars are holes in the space of the filtration's `points`


class DirectBars(Protocol):
    """The bars of some weights over their ring, from `first_dimension` up, where these need no reduction."""

    first_dimension: int
    bytes_each: int  # about the most that one thread takes
    tolerance: float  # the share by which a bar's ends may differ from those in a stand-in

    def bars(self, dimensions: range, with_torsion: bool, workers: Workers) -> BarTable:
        """The table's primes are places among those of the weights."""

    def longest(self, dimension: int, primes: list[Any], calls: int) -> Callable[[Int32], Floats] | None:
        """A quicker way, if there is one, from other codes of the weights to the longest length at each prime."""


@dataclass(frozen=True, eq=False)
class Filtration(ABC):
    """A filtered complex on the points 0 … count − 1, without weights. It may keep what it has computed.

    A kind needs the three abstract members. The others have defaults that are always right.
    """

    threshold: float  # where the values are cut off
    # If it is not empty, no smaller complex may stand for this one, and it says what a user can change about that.
    in_full: str = field(default="", kw_only=True)

    # Whether the complex on some of the points is the subcomplex on them. Then those of weight 0 are dropped first.
    is_induced: ClassVar[bool] = True
    # What takes the labels, for a message.
    owner: ClassVar[str] = "the builder"
    # If it is not empty, why the weights may not be shuffled for a test.
    against_shuffles: ClassVar[str] = ""

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of points."""

    @abstractmethod
    def take(self, places: Int32) -> "Filtration":
        """The same kind of complex on some of the points, which are in increasing order."""

    @abstractmethod
    def plan(self, weights: PointWeights, levels: list[Int32], top: int, workers: Workers) -> Plan:
        """For each of these levels of the points, a *stand-in*: see "Stand-ins" in docs/algorithm.md.

        That is a complex which has the weighted homology of the whole below the dimension `top`, at a prime with
        those levels and under the weighting of `weights`. The whole will do. There is at least one point.
        """

    @property
    def highest_cycle(self) -> int:
        """A bound on the dimension of a cycle that is no vertex, whatever the weights."""
        return self.count - 2

    @property
    def unit(self) -> str:
        """What its values are, if that is known."""
        return ""

    @property
    def usual_top(self) -> int:
        """The last dimension of a comparison, unless one is given."""
        return 1

    @property
    def space(self) -> Space | None:
        return None

    @property
    def endless(self) -> int | None:
        """A dimension in which no torsion bar can end, if a diagram's summary should say so."""
        return None

    @property
    def places(self) -> NDArray[Any] | None:
        """A row for each point, which its copies share. None if that is unknown, or if only one copy is kept."""
        return None

    def key(self, weights: PointWeights, levels: Int32) -> Hashable:
        """Levels with equal keys have the same stand-in. None says that one serves for all levels."""
        return None

    def direct_bars(self, weights: PointWeights) -> DirectBars | None:
        """A way to some of the bars that needs no stand-in."""
        return None

    def batch(self, weights: PointWeights, top: int) -> Batch | None:
        """None unless it is so small that the fixed costs of a call outweigh its own. There is at least one point.

        With the default `side_by_side`, it must be None if a weight is 0.
        """
        return None

    def side_by_side(self, copies: Sequence[Copy], top: int, workers: Workers) -> SideBySide:
        """Their stand-ins. They have our batch's key, our threshold and one weighting. A kind may make all at once."""
        stand_ins: dict[Hashable, NamedCells] = {}
        parts = []
        for filtration, weights, prime in copies:
            levels = weights.levels(prime)
            key = filtration, filtration.key(weights, levels)
            if key not in stand_ins:
                stand_ins[key] = filtration.plan(weights, [levels], top, workers).cells(levels)
            cells = stand_ins[key]
            point_levels = weights.exponents(prime).take(cells.points)
            parts.append((cells, cells.spread(point_levels, cells.dimension, add=weights.kind == "product")))
        return SideBySide.of(parts)

    def for_marks(self, k: int) -> "Filtration":
        """The same, with stand-ins that serve when the cells up to dimension k get the weight 1."""
        return replace(self, in_full=Phrase("leave {through} out"))

    def for_primes(self, count: int, top: int, workers: Workers) -> "Filtration":
        """The same, perhaps with other stand-ins that are quicker for so many primes, below the dimension `top`."""
        return self

    def without_weights(self) -> "Filtration":
        """The complex that the same input gives without any weights."""
        return self

    def for_chains(self) -> "Filtration":
        """The same, with stand-ins that are subcomplexes. Cycles and six-packs need those."""
        return self

    def in_detail(self, detail: Detail) -> Detailed:
        remedy = Phrase("take fewer points")
        return Detailed(replace(self, in_full=remedy).for_chains(), detail.k + 1)

    def last_value(self, weights: PointWeights, top: int, workers: Workers) -> float:
        """The largest finite value. A kind that lists its cells up to a dimension lists them up to `top`."""
        levels = weights.levels(None)
        full = replace(self, in_full=Phrase("give {max_edge_length}"))
        values = np.concatenate(full.plan(weights, [levels], top, workers).cells(levels).values)
        return float(values.max(initial=-inf, where=values < inf))

    def is_rounding(self, table: BarTable) -> Mask:
        """Which bars are too short to be told from an error in their values."""
        return np.zeros(len(table.birth), bool)

    def beyond_rounding(self, table: BarTable) -> BarTable:
        is_rounding = self.is_rounding(table)
        return table.take(~is_rounding) if is_rounding.any() else table

    def highest_dimension(self, weights: PointWeights) -> float:
        """A bound on the dimension of a bar over the weights' ring."""
        return inf

    def first_copies(self) -> NDArray[np.intp] | None:
        """If the complex keeps an arbitrary copy of a repeated point: for each point, the first that is equal to it."""
        return None

    def check_full_size(self, top: int, max_simplices: int) -> None:  # noqa: B027
        """Refuse a complex that would have more simplices up to dimension `top`, if its size is known beforehand."""

    def by_point(self, given: Any, argument: str) -> NDArray[np.float64]:
        """From a user's numbers, or rows of them, to an entry for each point."""
        column = np.atleast_1d(as_floats(given, argument))
        if len(column) != self.count:
            raise ValueError(f"{argument} has {len(column):,} entries for {self.count:,} points; give one for each")
        return column

    def strata(self, given: Any) -> Int32:
        """The number of each point's stratum, from a user's argument."""
        return names_of_points(given, self.count, "strata", "stratum").codes

    def futility(self, dimension: int, ring: Ring) -> str:
        """Why no torsion bar of this dimension can end, so that a test shows nothing, with the remedy; or ""."""
        return ""

    def remedy_for_infinite_bars(self) -> str:
        """What a user can do if the shuffles of a test have them."""
        return Phrase("Give {max_edge_length}, and they count up to it.")
