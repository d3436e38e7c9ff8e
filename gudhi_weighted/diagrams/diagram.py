"""The weighted diagram."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy
from numpy.typing import NDArray

from ..arguments import as_integer
from ..errors import LongInteger
from ..files.archive import pack, unpack
from ..files.atomic import PathLike, write_atomically
from ..pickling import Fields, old_pickles, recorded
from ..plots.diagrams import draw_barcode, draw_diagram
from ..plots.window import Limits
from .bar import Bar, kind_of
from .contents import Contents
from .display import Labels, Summarised, Summary
from .parts import bars_to_draw
from .summary import summary_of
from .table import FREE, NO_BARS, lengths

if TYPE_CHECKING:
    from ..plots.canvas import Axes


@recorded("WeightedDiagram", "data labels")
@dataclass(frozen=True, eq=False, repr=False)
class WeightedDiagram(Summarised):
    """Free and torsion bars, as `diagram` on a builder or a tree returns them.

    Bars come by decreasing dimension, then decreasing length, as in GUDHI.

    >>> from gudhi_weighted.examples import filtration_l
    >>> filtration_l().diagram()
    Weighted diagram over ZZ
    dimension  free bars  longest free  torsion bars  longest torsion
    0          4          [0, inf)      0
    1          1          [1, 3)        1             [3, inf) of order 2
    """

    _contents: Contents

    @property
    def ring(self) -> Any:
        """The SymPy domain of the coefficients.

        >>> from gudhi_weighted.examples import filtration_l
        >>> [filtration_l().diagram(homology_coeff_field=field).ring for field in (None, 0, 2)]
        [ZZ, QQ, GF(2)]
        """
        domain, field = self._contents.ring.domain, self._contents.label_field
        if field is not None:
            return sympy.GF(field) if field else sympy.QQ
        return domain.get_field() if self._contents.over_fractions else domain

    @property
    def primes(self) -> tuple[Any, ...]:
        """The primes that divide the order of some bar.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().primes
        (2,)
        """
        return replace(self._contents, own_torsion=NO_BARS).with_used_primes().exported_primes

    @property
    def labels(self) -> dict[Any, int] | None:
        """The prime of each label, or None if there are no labels.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).diagram().labels
        {'core': 2, 'rim': 3}
        """
        return None if self._contents.labels is None else dict(self._contents.labels)

    @property
    def threshold(self) -> float:
        """Where a builder or a pruning cut the filtration off, or infinity. A bar still alive there has the death inf.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1], [5]], max_edge_length=2).diagram().threshold
        2.0
        """
        return self._contents.threshold

    @cached_property
    def bars(self) -> tuple[Bar, ...]:
        """A free bar as often as it occurs, and a torsion bar once for each (dimension, birth, death).

        >>> from gudhi_weighted.examples import filtration_l
        >>> [bar for bar in filtration_l().diagram().bars if bar.dimension == 1]
        [Bar(dimension=1, birth=3.0, death=inf, order=2), Bar(dimension=1, birth=1.0, death=3.0, order=0)]
        """
        return tuple(self._contents.bars(self._contents.table))

    def free(self, dimension: int) -> NDArray[np.float64]:
        """The free bars of a dimension, as rows (birth, death).

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().free(1)
        array([[1., 3.]])
        """
        self._contents.require_computed(dimension)
        return self._contents.intervals(dimension, "free")

    def torsion(self, dimension: int, prime: Any = None, *, label: Any = None) -> NDArray[np.float64]:
        """The torsion bars of a dimension, each once for each prime factor of its order, or for each factor `prime`.

        A `label` has the bars at its prime, apart from any torsion that the data has of its own.

        >>> from gudhi_weighted.examples import filtration_l
        >>> diagram = filtration_l().diagram()
        >>> diagram.torsion(1), diagram.torsion(1, prime=3).shape
        (array([[ 3., inf]]), (0, 2))
        """
        self._contents.require_computed(dimension)
        contents, prime = self._contents.chosen(prime, label)
        return contents.intervals(dimension, "torsion", prime)

    def longest(
        self, dimension: int, kind: str = "all", *, finite: bool = False, prime: Any = None, label: Any = None
    ) -> Bar | None:
        """The longest bar of a dimension and kind ("all", "free" or "torsion"), or None. `finite` skips infinite bars.

        With a `prime` or a `label` it is the longest torsion bar there, with only that part of its order. A bar that
        a threshold cut off then counts only up to the threshold.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().longest(1, finite=True)
        Bar(dimension=1, birth=1.0, death=3.0, order=0)
        """
        self._contents.require_computed(dimension)
        contents, prime = self._contents.chosen(prime, label)
        return contents.longest(dimension, kind, finite, prime)

    def to_gudhi(self) -> list[tuple[int, tuple[float, float]]]:
        """GUDHI's list. A torsion bar stands once for each prime factor of its order. Over a field, only the free do.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().to_gudhi()[:2]
        [(1, (3.0, inf)), (1, (1.0, 3.0))]
        """
        table = self._contents.table
        if self._contents.label_field is not None:
            table = table.take(table.prime == FREE)
        dimensions = np.repeat(table.dimension, table.copies).tolist()
        births, deaths = table.intervals().T.tolist()
        intervals = zip(births, deaths, strict=True)
        return list(zip(dimensions, intervals, strict=True))

    def to_pandas(self, labels: Labels = None) -> Any:
        """A DataFrame with a row for each of `bars`. The column `labels` names the labels that have the bar.

        It takes the diagram's own labels, or `labels={label: prime}`. Under a threshold, a column `cut_off` marks the
        bars that were still alive there. Where the data has torsion of its own, a label may have a bar that is none of
        `bars`. Its row has the kind "label" and the order 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().to_pandas(labels={"special": 2}).head(2)
           dimension  birth  death  length     kind  order   labels
        0          1    3.0    inf     inf  torsion      2  special
        1          1    1.0    3.0     2.0     free      0
        """
        import pandas

        if labels is None:
            labels = self._contents.labels
        bars, names = self._contents.labelled_bars(labels)
        births = np.array([bar.birth for bar in bars], np.float64)
        deaths = np.array([bar.death for bar in bars], np.float64)
        columns = {
            "dimension": np.array([bar.dimension for bar in bars], np.int32),
            "birth": births,
            "death": deaths,
            "length": lengths(births, deaths),
            "kind": list(map(kind_of, bars)),
            "order": order_column(pandas, [bar.order for bar in bars]),
        }
        if labels is not None:
            columns["labels"] = names
        if self.threshold != np.inf:
            columns["cut_off"] = self._contents.cut_off(bars)
        return pandas.DataFrame(columns)

    def plot(
        self,
        axes: "Axes | None" = None,
        *,
        dimension: int | None = None,
        kind: str = "all",
        labels: Labels = None,
        label: Any = None,
        limits: Limits = None,
    ) -> "Axes":
        """Draw the diagram.

        With labels, colour means label, and each dimension has a panel. The axes of dimension 1 are returned, and
        are all that is drawn on given `axes` unless `dimension` chooses another. `label` picks one label or a list.
        Without labels, colour is dimension; free bars are discs, and each prime has a hollow marker of its own.

        `kind` is "all", "free" or "torsion". `labels={label: prime}` names the primes. `limits=(low, high)` is the
        range of values to show. By default it leaves out a few far values, which are drawn at the edge and counted.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().plot(labels={"special": 2}).get_xlabel()
        'Birth'
        """
        self._contents.require_computed(dimension)
        bars = bars_to_draw(self._contents, dimension, kind, labels, label)
        return draw_diagram(bars, axes, limits)

    def plot_barcode(
        self,
        axes: "Axes | None" = None,
        *,
        dimension: int | None = None,
        kind: str = "all",
        labels: Labels = None,
        label: Any = None,
        limits: Limits = None,
        max_bars: int = 200,
    ) -> "Axes":
        """Draw at most `max_bars` bars. Without labels, torsion bars are dashed and start with their marker.

        The other arguments are those of `plot`. Barcodes on shared axes need the same `limits`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().plot_barcode(max_bars=3).get_title()
        '3 of 6 bars: the longest of each kind'
        """
        max_bars = as_integer(max_bars, "max_bars", 1)
        self._contents.require_computed(dimension)
        bars = bars_to_draw(self._contents, dimension, kind, labels, label)
        return draw_barcode(bars, axes, limits, max_bars)

    def save(self, path: PathLike) -> None:
        """Write the diagram to a file that `load` reads.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().save("l.gwd")
        >>> gw.load("l.gwd").primes
        (2,)
        """
        write_atomically(path, pack(self._contents.record()))

    def _record(self) -> Fields:
        """The saved format, with the labels beside it: a pickle can hold labels that the format cannot."""
        record = replace(self._contents, labels=None).record()
        return {"data": b"".join(pack(record)), "labels": self._contents.labels}

    @staticmethod
    def _restored(record: Fields) -> "WeightedDiagram":
        return diagram_of(replace(Contents.restored(unpack(record["data"])), labels=record["labels"]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WeightedDiagram):
            return NotImplemented
        if self.ring != other.ring:
            return False
        if self._contents.primes == other._contents.primes:
            return all(map(np.array_equal, self._contents.table, other._contents.table))
        return self.bars == other.bars  # what could not be factored may have been split in two ways

    def __hash__(self) -> int:
        return hash((self.ring, tuple(self._contents.dimensions)))

    def _summary(self) -> Summary:
        return summary_of(self._contents, self.ring)


def order_column(pandas: Any, orders: list[Any]) -> Any:
    if all(isinstance(order, int) and order < 2**63 for order in orders):
        return pandas.Series(orders, dtype=np.int64)
    return pandas.Series([LongInteger(order) if isinstance(order, int) else order for order in orders], dtype=object)


def diagram_of(contents: Contents) -> WeightedDiagram:
    return WeightedDiagram(contents.with_used_primes())


def contents_of(diagram: WeightedDiagram) -> Contents:
    return diagram._contents


def _unpickled(data: bytes, labels: dict[Any, int] | None = None) -> Any:
    """Pickles of releases up to 0.3.0 name this."""
    return old_pickles().unpickled_diagram(data, labels)
