"""The weighted diagram."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy
from numpy.typing import NDArray

from ..algebra.domains import describe, ring_described
from ..algebra.ring import Element, Ring
from ..arguments import as_integer
from ..errors import LongInteger, brief, import_extra
from ..files.archive import Record, pack, unpack
from ..files.atomic import PathLike, write_atomically
from . import drawing
from .bar import Bar
from .display import Labels, Summary, interval_text, label_of
from .table import FREE, TYPES, BarTable, lengths, run_starts

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class WeightedDiagram:
    """Free and torsion bars, as `WeightedSimplexTree.diagram` returns them.

    Bars come by decreasing dimension, then decreasing length, as in GUDHI.

    >>> from gudhi_weighted.examples import filtration_l
    >>> filtration_l().diagram()
    Weighted diagram over ZZ
    dimension  free bars  longest free  torsion bars  longest torsion
    0          4          [0, inf)      0
    1          1          [1, 3)        1             [3, inf) of order 2
    """

    _unsorted: BarTable
    _primes: tuple[Element, ...]
    _ring: Ring
    _over_fractions: bool

    @cached_property
    def _table(self) -> BarTable:
        return self._unsorted.merged()

    @property
    def ring(self) -> Any:
        """The SymPy domain of the coefficients.

        >>> from gudhi_weighted.examples import filtration_l
        >>> [filtration_l().diagram(field).ring for field in (None, 0, 2)]
        [ZZ, QQ, GF(2)]
        """
        return self._ring.domain.get_field() if self._over_fractions else self._ring.domain

    @property
    def primes(self) -> tuple[Any, ...]:
        """The primes that divide the order of some bar.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().primes
        (2,)
        """
        return tuple(map(self._ring.export, self._primes))

    @cached_property
    def bars(self) -> tuple[Bar, ...]:
        """A free bar as often as it occurs, and a torsion bar once for each (dimension, birth, death).

        >>> from gudhi_weighted.examples import filtration_l
        >>> [bar for bar in filtration_l().diagram().bars if bar.dimension == 1]
        [Bar(dimension=1, birth=3.0, death=inf, order=2), Bar(dimension=1, birth=1.0, death=3.0, order=0)]
        """
        return tuple(self._bars(self._table)[0])

    def _bars(self, table: BarTable) -> tuple[list[Bar], list[list[int]]]:
        """The bars of some rows, and the indices of each one's primes."""
        starts = run_starts(*table[:3], table.prime == FREE)
        primes, copies, ring = table.prime.tolist(), table.copies.tolist(), self._ring
        orders: dict[tuple[tuple[int, int], ...], Any] = {}
        bars: list[Bar] = []
        factors: list[list[int]] = []
        ends = [*starts[1:].tolist(), len(primes)]
        for start, end, *place in zip(starts.tolist(), ends, *(c[starts].tolist() for c in table[:3]), strict=False):
            if primes[start] == FREE:
                bars += [Bar(*place)] * copies[start]
                factors += [[]] * copies[start]
                continue
            if (key := tuple(zip(primes[start:end], copies[start:end], strict=True))) not in orders:
                orders[key] = ring.export(ring.normal(ring.product(self._primes[i] ** e for i, e in key)))
            bars.append(Bar._make([*place, orders[key]]))
            factors.append(primes[start:end])
        return bars, factors

    def free(self, dimension: int) -> NDArray[np.float64]:
        """The free bars of a dimension, as rows (birth, death).

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().free(1)
        array([[1., 3.]])
        """
        return self._table.intervals(self._in(dimension, "free"))

    def torsion(self, dimension: int, prime: Any = None) -> NDArray[np.float64]:
        """The torsion bars of a dimension, each once for each prime factor of its order, or for each factor `prime`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> diagram = filtration_l().diagram()
        >>> diagram.torsion(1), diagram.torsion(1, prime=3).shape
        (array([[ 3., inf]]), (0, 2))
        """
        table, rows = self._table, self._in(dimension, "torsion")
        if prime is not None:
            exponents = np.array([*self._exponents(prime), 0])
            table = table._replace(copies=table.copies * exponents[table.prime])
        return table.intervals(rows)

    def _exponents(self, prime: Any) -> list[int]:
        """The exponent of `prime` in each of our primes, of which a large one may be composite."""
        ring = self._ring
        if isinstance(prime, str):
            raise TypeError(f"prime must be a prime, not the label {prime!r}; look it up in label_weights' dictionary")
        element = ring.convert(prime, "prime")
        if not self._primes and ring.domain != sympy.ZZ:
            return []
        if ring.normal(element) not in self._primes:
            factors = [factor.element for factor in ring.primes([element])] if element else []
            if ring.normal(element) not in factors:
                raise ValueError(f"{brief(prime)} is not a prime of {ring.domain}; see the diagram's .primes")
        return [ring.split(factor, element)[0] for factor in self._primes]

    def longest(self, dimension: int, kind: str = "all", *, finite: bool = False) -> Bar | None:
        """The longest bar of a dimension and kind ("all", "free" or "torsion"), or None. `finite` skips infinite bars.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().longest(1, finite=True)
        Bar(dimension=1, birth=1.0, death=3.0, order=0)
        """
        table = self._table
        table = table.take(self._in(dimension, kind) & ((table.death < np.inf) | (not finite)))
        bars, _ = self._bars(table.take((table.birth == table.birth[:1]) & (table.death == table.death[:1])))
        return bars[0] if bars else None

    def _in(self, dimension: int, kind: str = "all") -> NDArray[np.bool_]:
        if kind not in ("all", "free", "torsion"):
            raise ValueError(f"kind must be 'all', 'free' or 'torsion', not {kind!r}")
        rows = self._table.dimension == as_integer(dimension, "dimension", 0)
        return np.asarray(rows if kind == "all" else rows & ((self._table.prime == FREE) == (kind == "free")))

    def _longer_than(self, least: float) -> "WeightedDiagram":
        table = self._unsorted
        kept = (lengths(table.birth, table.death) > least) | (table.death == np.inf)
        return diagram_of(table.take(kept), self._primes, self._ring, self._over_fractions)

    def _intervals(self, dimension: int) -> NDArray[np.float64]:
        return self._table.intervals(self._in(dimension))

    def _dimensions(self) -> list[int]:
        return np.unique(self._unsorted.dimension).tolist()

    def to_gudhi(self) -> list[tuple[int, tuple[float, float]]]:
        """GUDHI's list. A torsion bar stands once for each prime factor of its order.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().to_gudhi()[:2]
        [(1, (3.0, inf)), (1, (1.0, 3.0))]
        """
        dimensions, births, deaths = (np.repeat(column, self._table.copies).tolist() for column in self._table[:3])
        return list(zip(dimensions, zip(births, deaths, strict=True), strict=True))

    def to_pandas(self, labels: Labels = None) -> Any:
        """A DataFrame with a row for each of `bars`. With `labels={label: prime}` it names the primes of each order.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().to_pandas(labels={"special": 2}).head(2)
           dimension  birth  death  length     kind  order   labels
        0          1    3.0    inf     inf  torsion      2  special
        1          1    1.0    3.0     2.0     free      0
        """
        pandas = import_extra("pandas", "pandas")
        bars, names = self._labelled(labels)
        dimension, birth, death = (np.array([bar[i] for bar in bars], TYPES[i]) for i in range(3))
        orders = [bar.order for bar in bars]
        small = all(isinstance(order, int) and order < 2**63 for order in orders)
        columns = {"dimension": dimension, "birth": birth, "death": death, "length": lengths(birth, death)}
        frame = pandas.DataFrame(columns | {"kind": ["free" if order == 0 else "torsion" for order in orders]})
        frame["order"] = pandas.Series(
            orders if small else list(map(_printable, orders)), dtype=np.int64 if small else object
        )
        return frame if labels is None else frame.assign(labels=names)

    def _labelled(self, labels: Labels) -> tuple[list[Bar], list[str]]:
        bars, factors = self._bars(self._table)
        names = [label_of(prime, labels) for prime in self.primes]
        return bars, [", ".join(filter(None, (names[i] for i in indices))) for indices in factors]

    def plot(
        self,
        axes: "Axes | None" = None,
        *,
        dimension: int | None = None,
        kind: str = "all",
        labels: Labels = None,
        limits: drawing.Limits = None,
    ) -> "Axes":
        """Draw the diagram. Colour is dimension; free bars are discs, and each prime has a hollow marker of its own.

        `kind` is "all", "free" or "torsion". `labels={label: prime}` names the primes. `limits=(low, high)` is the
        range of values to show. By default it leaves out a few far values, which are drawn at the edge and counted.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().plot(labels={"special": 2}).get_xlabel()
        'Birth'
        """
        parts = self._parts(dimension, kind)
        return drawing.draw_diagram(parts, axes, labels, drawing.Window.around(parts, limits))

    def plot_barcode(
        self,
        axes: "Axes | None" = None,
        *,
        dimension: int | None = None,
        kind: str = "all",
        labels: Labels = None,
        limits: drawing.Limits = None,
        max_bars: int = 200,
    ) -> "Axes":
        """Draw at most `max_bars` bars. Free bars are solid; torsion bars are dashed, and start with their marker.

        The other arguments are those of `plot`. Barcodes on shared axes need the same `limits`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().plot_barcode(max_bars=3).get_title()
        '3 of 6 bars: the longest of each kind'
        """
        most = as_integer(max_bars, "max_bars", 1)
        return drawing.draw_barcode(self._parts(dimension, kind), axes, labels, limits, most)

    def _parts(self, dimension: int | None, kind: str) -> list[drawing.Part]:
        """The bars by dimension and prime."""
        table, parts = self._table, []
        for k in self._dimensions() if dimension is None else [dimension]:
            chosen = self._in(k, kind)
            for index, prime in enumerate([None, *self.primes], FREE):
                if (rows := chosen & (table.prime == index)).any():
                    parts.append(drawing.Part(k, prime, index, table.intervals(rows)))
        return parts

    def save(self, path: PathLike) -> None:
        """Write the diagram to a file that `load` reads.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().save("l.gwd")
        >>> gw.load("l.gwd").primes
        (2,)
        """
        write_atomically(path, pack(self._record()))

    def _record(self) -> Record:
        primes = list(map(self._ring.encode, self._primes))
        facts = {"ring": describe(self._ring.domain), "fractions": self._over_fractions, "primes": primes}
        return Record({"kind": "diagram", **facts}, self._table._asdict())

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (b"".join(pack(self._record())),)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WeightedDiagram):
            return NotImplemented
        if self.ring != other.ring:
            return False
        if self._primes == other._primes:
            return all(map(np.array_equal, self._table, other._table))
        return self.bars == other.bars  # what could not be factored may have been split in two ways

    def __hash__(self) -> int:
        return hash((self.ring, tuple(self._dimensions())))

    def _summary(self) -> Summary:
        table, rows = self._table, []
        for k in self._dimensions():
            free, torsion = self.longest(k, "free"), self.longest(k, "torsion")
            rows.append(
                [
                    k,
                    table.copies[self._in(k, "free")].sum(),
                    interval_text(*free[1:3]) if free else "",
                    len(run_starts(*table.take(self._in(k, "torsion"))[:3])),
                    f"{interval_text(*torsion[1:3])} of order {brief(torsion.order)}" if torsion else "",
                ]
            )
        header = ["dimension", "free bars", "longest free", "torsion bars", "longest torsion"]
        return Summary(f"Weighted diagram over {self.ring}", header, rows, "" if rows else "no bars")

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def _printable(order: Any) -> Any:
    return LongInteger(order) if isinstance(order, int) and order.bit_length() > 2_000 else order


def diagram_of(table: BarTable, primes: Sequence[Element], ring: Ring, over_fractions: bool) -> WeightedDiagram:
    """A diagram that keeps only the primes in use."""
    used = np.flatnonzero(np.bincount(table.prime + 1)[1:])
    renumbered = np.full(len(primes) + 1, FREE, np.int32)
    renumbered[used] = np.arange(len(used))
    table = table._replace(prime=renumbered[table.prime])
    return WeightedDiagram(table, tuple(primes[index] for index in used.tolist()), ring, over_fractions)


def restored_diagram(record: Record) -> WeightedDiagram:
    ring = ring_described(record.facts["ring"])
    ring.require_principal()
    primes = list(map(ring.decode, record.facts["primes"]))
    count = len(record.array("dimension", np.int32, None))
    table = BarTable(*(record.array(name, dtype, count) for name, dtype in zip(BarTable._fields, TYPES, strict=True)))
    sound = (table.dimension >= 0) & (table.birth <= table.death) & (table.prime >= FREE) & (table.prime < len(primes))
    if not (sound & (table.copies > 0) & (table.copies < 2**31)).all() or any(not p or ring.is_unit(p) for p in primes):
        raise ValueError("it holds a bar that cannot be")
    return diagram_of(table, primes, ring, bool(record.facts["fractions"]))


def _unpickled(data: bytes) -> WeightedDiagram:
    return restored_diagram(unpack(data))
