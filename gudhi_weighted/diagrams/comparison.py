"""Two diagrams side by side."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import gudhi.hera
import numpy as np
from numpy.typing import NDArray

from ..errors import import_extra
from . import drawing
from .diagram import WeightedDiagram
from .display import Labels, Summary, interval_text, label_of, part_name
from .table import lengths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LISTED, _SHOWN = 5, 1
_WASSERSTEIN_ERROR = 0.01


class ComparisonRow(NamedTuple):
    """How the free bars of a dimension differ (`prime` is None), or its torsion bars at one prime.

    `bars` and `infinite_bars` count the first diagram's and then the second's. The distances are between the finite
    bars alone. `only_first` and `only_second` are the longest bars that the other side lacks, infinite ones included.

    >>> import gudhi_weighted as gw
    >>> from gudhi_weighted.examples import filtration_l
    >>> row = gw.compare(filtration_l()).rows[-1]
    >>> row.dimension, row.prime, row.bars, row.infinite_bars, row.only_first
    (1, 2, (1, 0), (1, 0), ((3.0, inf),))
    """

    dimension: int
    prime: Any
    bars: tuple[int, int]
    infinite_bars: tuple[int, int]
    bottleneck: float
    wasserstein: float
    only_first: tuple[tuple[float, float], ...]
    only_second: tuple[tuple[float, float], ...]


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` returns: the diagrams `first` and `second`, their `names`, and `rows` of differences.

    >>> import gudhi_weighted as gw
    >>> from gudhi_weighted.examples import filtration_l
    >>> gw.compare(filtration_l()).names
    ('weighted', 'unweighted')
    """

    first: WeightedDiagram
    second: WeightedDiagram
    names: tuple[str, str]
    rows: tuple[ComparisonRow, ...]
    _labels: Labels = field(default=None, compare=False)

    def to_pandas(self) -> Any:
        """The rows as a DataFrame.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> gw.compare(filtration_l()).to_pandas()[["dimension", "kind", "bars_first", "bars_second"]].tail(2)
           dimension     kind  bars_first  bars_second
        1          1     free           1            1
        2          1  torsion           1            0
        """
        pandas = import_extra("pandas", "pandas")
        columns = ["dimension", "kind", "bars_first", "bars_second", "infinite_first", "infinite_second"]
        records = [
            [row.dimension, "free" if row.prime is None else "torsion", *row.bars, *row.infinite_bars, *row[4:]]
            for row in self.rows
        ]
        frame = pandas.DataFrame(records, columns=[*columns, *ComparisonRow._fields[4:]])
        frame.insert(2, "prime", pandas.Series([row.prime for row in self.rows], dtype=object))
        if self._labels is not None:
            frame.insert(3, "label", [label_of(row.prime, self._labels) for row in self.rows])
        return frame

    def plot(
        self,
        axes: "Sequence[Axes] | None" = None,
        *,
        dimension: int | None = None,
        kind: str = "all",
        labels: Labels = None,
        limits: drawing.Limits = None,
    ) -> "tuple[Axes, Axes]":
        """Draw both diagrams on one scale, on a pair of axes. The other arguments are those of `WeightedDiagram.plot`.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> [axes.get_title() for axes in gw.compare(filtration_l()).plot()]
        ['weighted', 'unweighted']
        """
        if axes is not None and np.shape(np.asarray(axes, object)) != (2,):
            raise ValueError("axes must be a pair, such as plt.subplots(1, 2)[1]")
        left, right = drawing.new_figure(10, 5).subplots(1, 2) if axes is None else axes
        styles = {prime: style for style, prime in enumerate([None, *_primes(self.first, self.second)], -1)}
        sides = [
            [part._replace(style=styles[part.prime]) for part in diagram._parts(dimension, kind)]
            for diagram in (self.first, self.second)
        ]
        window = drawing.Window.around(sides[0] + sides[1], limits)
        for target, parts, name in zip((left, right), sides, self.names, strict=True):
            drawing.draw_diagram(parts, target, labels or self._labels, window).set_title(drawing.plain(name))
        return left, right

    def _summary(self) -> Summary:
        first, second = self.names
        header = ["dimension", "part", "bars", "infinite", "bottleneck", "Wasserstein"]
        rows = [
            [
                row.dimension,
                part_name(row.prime, self._labels),
                *(f"{a} : {b}" for a, b in (row.bars, row.infinite_bars)),
                *(f"{distance:.4g}" for distance in (row.bottleneck, row.wasserstein)),
                *(" ".join(interval_text(*bar) for bar in only[:_SHOWN]) for only in (row.only_first, row.only_second)),
            ]
            for row in self.rows
        ]
        note = "Distances are between the finite bars. Infinite bars are counted, and listed where they differ."
        header += [f"longest only in {first}", f"longest only in {second}"]
        return Summary(f"{first} : {second}", header, rows, note if rows else "no bars")

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def parts_to_compare(first: WeightedDiagram, second: WeightedDiagram) -> list[tuple[int, Any]]:
    dimensions = sorted({*first._dimensions(), *second._dimensions()})
    return [(k, prime) for k in dimensions for prime in (None, *_primes(first, second))]


def compare_part(first: WeightedDiagram, second: WeightedDiagram, k: int, prime: Any) -> ComparisonRow:
    a, b = (
        diagram.free(k) if prime is None else diagram.torsion(k, prime) if diagram.primes else np.empty((0, 2))
        for diagram in (first, second)
    )
    finite = [bars[np.isfinite(bars).all(axis=1)] for bars in (a, b)]
    only_a, only_b = _without(a, b), _without(b, a)
    return ComparisonRow(
        k,
        prime,
        (len(a), len(b)),
        (len(a) - len(finite[0]), len(b) - len(finite[1])),
        _distance(_bottleneck, *finite) if len(only_a) + len(only_b) else 0.0,
        # The distance of order 1 does not change when bars that both sides have are taken away.
        _distance(_wasserstein, only_a, only_b),
        tuple(map(tuple, only_a[:_LISTED].tolist())),
        tuple(map(tuple, only_b[:_LISTED].tolist())),
    )


def _primes(first: WeightedDiagram, second: WeightedDiagram) -> list[Any]:
    if not first.primes or not second.primes:
        return [*first.primes, *second.primes]
    if first.ring != second.ring:
        raise ValueError(f"torsion over {first.ring} cannot be compared with torsion over {second.ring}")
    ring = first._ring
    return [ring.export(prime.element) for prime in ring.primes([*first._primes, *second._primes])]


def _without(bars: NDArray[np.float64], others: NDArray[np.float64]) -> NDArray[np.float64]:
    """The difference of multisets, longest first."""
    left = Counter(map(tuple, bars.tolist())) - Counter(map(tuple, others.tolist()))
    return np.array(list(left.elements()), np.float64).reshape(-1, 2)


def _distance(measure: Callable[..., float], *sides: NDArray[np.float64]) -> float:
    """A distance between the finite bars. Hera takes no points on the diagonal, and its tolerances are absolute."""
    a, b = (bars[np.isfinite(bars).all(axis=1) & (bars[:, 0] < bars[:, 1])] for bars in sides)
    exponent = int(np.frexp(np.abs(np.concatenate([a, b])).max(initial=0))[1]) - 16
    return float(np.ldexp(measure(np.ldexp(a, -exponent), np.ldexp(b, -exponent)), exponent))


def _bottleneck(a: NDArray[np.float64], b: NDArray[np.float64]) -> float:
    if len(a) and len(b):  # Hera's, since gudhi.bottleneck_distance is sometimes wrong
        return float(gudhi.hera.bottleneck_distance(a, b, 0))
    return float(lengths(*np.concatenate([a, b]).T).max(initial=0) / 2)


def _wasserstein(a: NDArray[np.float64], b: NDArray[np.float64]) -> float:
    if len(a) and len(b):
        return float(gudhi.hera.wasserstein_distance(a, b, order=1, internal_p=np.inf, delta=_WASSERSTEIN_ERROR))
    return float(lengths(*np.concatenate([a, b]).T).sum() / 2)
