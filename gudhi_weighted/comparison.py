"""Two diagrams side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import gudhi
import numpy as np

from .algebra.domains import ring_of
from .arguments import as_integer, as_real
from .complexes.tree import WeightedSimplexTree, state_of, tree_of
from .diagrams import distances, drawing
from .diagrams.contents import Contents
from .diagrams.diagram import WeightedDiagram, contents_of, diagram_of
from .diagrams.display import Labels, Summary, interval_text, label_of, part_name
from .diagrams.table import FREE, TYPES, BarTable
from .errors import import_extra
from .progress import working

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LISTED, _SHOWN = 5, 1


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
        primes = _primes(self.first, self.second)
        sides = [drawing.parts_of(contents_of(side), dimension, kind, primes) for side in (self.first, self.second)]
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


def compare(
    first: Any,
    second: Any = None,
    *,
    names: tuple[str, str] | None = None,
    labels: Labels = None,
    min_persistence: float | None = None,
    persistence_dim_max: bool = False,
    progress: bool | None = None,
    n_jobs: int | None = None,
) -> Comparison:
    """Compare two diagrams, or one weighted tree with its unweighted self.

    Each side is a weighted tree, a weighted diagram, a GUDHI tree (all weights 1) or a GUDHI list (all bars free).
    For each dimension the free bars are compared, and so are the torsion bars at each prime.

    `names` names the sides, and `labels={label: prime}` the primes. `min_persistence` leaves out short bars, which
    makes the distances between large diagrams much faster. `persistence_dim_max` applies to trees.

    >>> from gudhi_weighted.examples import filtration_l
    >>> compare(filtration_l(), labels={"special": 2})
    weighted : unweighted
    dimension  part                    bars   infinite  bottleneck  Wasserstein  longest only in weighted  ...
    0          free                    4 : 4  1 : 1     0           0
    1          free                    1 : 1  0 : 0     0           0
    1          torsion at 2 (special)  1 : 0  1 : 0     0           0            [3, inf)
    Distances are between the finite bars. ...
    """
    label_of(None, labels)
    if names is None:
        names = ("weighted", "unweighted") if second is None else ("first", "second")
    if np.shape(names) != (2,):
        raise ValueError(f"names must be a pair, such as ('before', 'after'); not {names!r}")
    if second is None:
        if not isinstance(first, WeightedSimplexTree):
            raise TypeError(
                "only a WeightedSimplexTree can be compared with its unweighted self; give a second diagram"
            )
        second = tree_of(state_of(first).unweighted())
    sides = [_as_side(first), _as_side(second)]
    # A tree's top dimension is left out only if the other side has nothing there: its bars must not seem absent.
    top = max(
        side.dimension() - (not persistence_dim_max)
        if isinstance(side, WeightedSimplexTree)
        else max(contents_of(side).dimensions, default=-1)
        for side in sides
    )
    a, b = (
        side.diagram(None, 0, side.dimension() <= top, progress=progress, n_jobs=n_jobs)
        if isinstance(side, WeightedSimplexTree)
        else side
        for side in sides
    )
    if min_persistence is not None:
        a, b = (
            diagram_of(contents_of(side).longer_than(as_real(min_persistence, "min_persistence"))) for side in (a, b)
        )
    dimensions = sorted({*contents_of(a).dimensions, *contents_of(b).dimensions})
    parts = [(k, prime) for k in dimensions for prime in (None, *_primes(a, b))]
    with working(progress, n_jobs) as workers:
        rows = workers.map(lambda part: _compare_part(a, b, *part), parts, simplices=0)
    return Comparison(
        a,
        b,
        (str(names[0]), str(names[1])),
        tuple(row for row in rows if any(row.bars)),
        None if labels is None else dict(labels),
    )


def _as_side(side: Any) -> WeightedSimplexTree | WeightedDiagram:
    if isinstance(side, gudhi.SimplexTree):
        return WeightedSimplexTree(side)
    if isinstance(side, WeightedSimplexTree | WeightedDiagram):
        return side
    try:
        rows = [
            (as_integer(k, "a dimension", 0), as_real(birth, "a birth"), as_real(death, "a death"), FREE, 1)
            for k, (birth, death) in side
        ]
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"compare takes trees, weighted diagrams, and lists of (dimension, (birth, death)): {error}"
        ) from None
    for _, birth, death, *_ in rows:
        if death < birth:
            raise ValueError(f"the bar ({birth}, {death}) dies before it is born")
    table = BarTable(*(np.array([row[i] for row in rows], dtype) for i, dtype in enumerate(TYPES)))
    return diagram_of(Contents(table, [], ring_of(None), over_fractions=True))


def _compare_part(first: WeightedDiagram, second: WeightedDiagram, k: int, prime: Any) -> ComparisonRow:
    a, b = (
        diagram.free(k) if prime is None else diagram.torsion(k, prime) if diagram.primes else np.empty((0, 2))
        for diagram in (first, second)
    )
    finite = [bars[np.isfinite(bars).all(axis=1)] for bars in (a, b)]
    only_a, only_b = distances.without(a, b), distances.without(b, a)
    return ComparisonRow(
        k,
        prime,
        (len(a), len(b)),
        (len(a) - len(finite[0]), len(b) - len(finite[1])),
        distances.bottleneck(a, b),
        # The distance of order 1 does not change when bars that both sides have are taken away.
        distances.wasserstein(only_a, only_b),
        tuple(map(tuple, only_a[:_LISTED].tolist())),
        tuple(map(tuple, only_b[:_LISTED].tolist())),
    )


def _primes(first: WeightedDiagram, second: WeightedDiagram) -> list[Any]:
    if not first.primes or not second.primes:
        return [*first.primes, *second.primes]
    if first.ring != second.ring:
        raise ValueError(f"torsion over {first.ring} cannot be compared with torsion over {second.ring}")
    ring = contents_of(first).ring
    return [
        ring.export(prime.element) for prime in ring.primes([*contents_of(first).primes, *contents_of(second).primes])
    ]
