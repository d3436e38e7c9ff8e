"""Two diagrams side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import gudhi
import numpy as np

from .algebra.domains import ring_of
from .arguments import as_integer, as_real
from .builders.builder import Builder, cloud_of
from .complexes.tree import WeightedSimplexTree, state_of, tree_of
from .diagrams import distances, drawing, label_plots
from .diagrams.contents import Contents
from .diagrams.diagram import WeightedDiagram, contents_of, diagram_of
from .diagrams.display import Labels, Summary, interval_text, label_of, part_name
from .diagrams.table import FREE, TYPES, BarTable
from .errors import import_extra
from .runtime.progress import working
from .runtime.workers import Workers
from .weights.labels import label_weights

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Side = Builder | WeightedSimplexTree | WeightedDiagram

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

    @property
    def labels(self) -> dict[Any, Any] | None:
        """The prime of each label, or None if there are no labels.

        >>> import gudhi_weighted as gw
        >>> gw.compare(gw.RipsComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"])).labels
        {'core': 2, 'rim': 3}
        """
        return None if self._labels is None else dict(self._labels)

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
        """Draw both diagrams on one scale, on a pair of axes. The arguments are those of `WeightedDiagram.plot`.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> [axes.get_title() for axes in gw.compare(filtration_l()).plot()]
        ['weighted', 'unweighted']
        """
        if axes is not None and np.shape(np.asarray(axes, object)) != (2,):
            raise ValueError("axes must be a pair, such as plt.subplots(1, 2)[1]")
        names, primes = labels or self._labels, _primes(self.first, self.second)
        by_label = bool(names) and (
            axes is None or dimension is not None or bool(self.first.labels or self.second.labels)
        )
        sides = [drawing.parts_of(contents_of(side), dimension, kind, primes) for side in (self.first, self.second)]
        if by_label:
            k = label_plots.chosen_dimension(sides[0] + sides[1]) if dimension is None else dimension
            sides = [[part for part in parts if part.dimension == k] for parts in sides]
        left, right = drawing.new_figure(12 if by_label else 10, 5).subplots(1, 2) if axes is None else axes
        both = sides[0] + sides[1]
        for target, parts, side, name in zip((left, right), sides, (self.first, self.second), self.names, strict=True):
            window = drawing.Window.around(both, limits, side.threshold)
            if names and by_label:
                label_plots.draw_diagram(
                    parts, drawing.axes_or_new(target, 0, 0), names, window, both if target is right else []
                )
                target.set_xlabel(f"Birth in dimension {k}")
            else:
                drawing.draw_diagram(parts, target, names, window)
            target.set_title(drawing.plain(name))
        return left, right

    def _summary(self) -> Summary:
        first, second = self.names
        header = ["dimension", "part", "bars", "infinite", "bottleneck", "Wasserstein"]
        rows = [
            [
                row.dimension,
                part_name(row.prime, self._labels),
                *(f"{a} : {b}" for a, b in (row.bars, row.infinite_bars)),
                *(_distance_text(row, distance) for distance in (row.bottleneck, row.wasserstein)),
                *(
                    " ".join(interval_text(*bar, side.threshold) for bar in only[:_SHOWN])
                    for only, side in [(row.only_first, self.first), (row.only_second, self.second)]
                ),
            ]
            for row in self.rows
        ]
        note = "A distance is inf where the numbers of infinite bars differ. Any other is between the finite bars."
        if min(self.first.threshold, self.second.threshold) < np.inf:
            note += "\nBars that a threshold cut off count as infinite, and are written [birth, >threshold)."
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
    max_homology_dimension: int = 1,
    min_persistence: float | None = None,
    persistence_dim_max: bool = False,
    progress: bool | None = None,
    n_jobs: int | None = None,
) -> Comparison:
    """Compare two diagrams, or one builder or weighted tree with its unweighted self.

    Each side is a builder, a weighted tree or diagram, a GUDHI tree (all weights 1) or a GUDHI list (all bars free).
    For each dimension the free bars are compared, and so are the torsion bars at each prime. Sides with labels are
    compared label by label, whichever primes these have.

    `names` names the sides, and `labels={label: prime}` the primes. `min_persistence` leaves out short bars, which
    makes the distances between large diagrams much faster. `persistence_dim_max` applies to trees, and
    `max_homology_dimension` to builders.

    >>> from gudhi_weighted.examples import filtration_l
    >>> compare(filtration_l(), labels={"special": 2})
    weighted : unweighted
    dimension  part                    bars   infinite  bottleneck  Wasserstein  longest only in weighted  ...
    0          free                    4 : 4  1 : 1     0           0
    1          free                    1 : 1  0 : 0     0           0
    1          torsion at 2 (special)  1 : 0  1 : 0     inf         inf          [3, inf)
    A distance is inf ...
    """
    label_of(None, labels)
    if names is None:
        names = ("weighted", "unweighted") if second is None else ("first", "second")
    if np.shape(names) != (2,):
        raise ValueError(f"names must be a pair, such as ('before', 'after'); not {names!r}")
    if second is None and isinstance(first, WeightedSimplexTree):
        second = tree_of(state_of(first).unweighted())
    elif second is None and not isinstance(first, Builder):
        raise TypeError(
            "only a builder or a weighted tree can be compared with its unweighted self; give a second diagram"
        )
    sides = [_as_side(side) for side in (first, second) if side is not None]

    def own_top(side: Side) -> int:
        if isinstance(side, Builder):
            return as_integer(max_homology_dimension, "max_homology_dimension", 0)
        if isinstance(side, WeightedSimplexTree):
            return side.dimension() - (not persistence_dim_max)
        return max(contents_of(side).dimensions, default=-1)

    # A dimension is left out only if the other side has nothing there: its bars must not seem absent.
    top = max(map(own_top, sides))

    def contents(side: Side) -> Contents:
        if isinstance(side, Builder):
            side = side.diagram(top, progress=progress, n_jobs=n_jobs)
        elif isinstance(side, WeightedSimplexTree):
            side = side.diagram(None, 0, side.dimension() <= top, progress=progress, n_jobs=n_jobs)
        return contents_of(side)

    found = list(map(contents, sides))
    with working(progress, n_jobs) as workers:
        if second is None:
            found.append(workers.call(lambda: _unweighted(first, found[0], workers, top)))
        if found[0].labels and found[1].labels and found[0].labels != found[1].labels:
            common = label_weights([*found[0].labels, *found[1].labels])[1]
            found = [side.relabelled(common) for side in found]
        if min_persistence is not None:
            found = [side.longer_than(as_real(min_persistence, "min_persistence")) for side in found]
        a, b = map(diagram_of, found)
        dimensions = sorted({*found[0].dimensions, *found[1].dimensions})
        last = min(np.inf if side.top is None else side.top for side in found)  # beyond it, one side knows nothing
        parts = [(k, prime) for k in dimensions if k <= last for prime in (None, *_primes(a, b))]
        rows = workers.call(lambda: workers.map(lambda part: _compare_part(a, b, *part), parts, simplices=0))
    return Comparison(
        a,
        b,
        (str(names[0]), str(names[1])),
        tuple(row for row in rows if any(row.bars)),
        (a.labels or b.labels) if labels is None else dict(labels),
    )


def _unweighted(builder: Builder, weighted: Contents, workers: Workers, top: int) -> Contents:
    cloud = cloud_of(builder)
    weights = cloud.weights
    dimensions = range(min(top, cloud.count) + 1)
    plain = cloud.homology_with(weights.unweighted()).bars(None, dimensions, 0, workers).contents
    table = plain.unsorted
    if all(weights.table):  # the free bars are the same, so rounding in another complex must not part them
        table = BarTable.join(
            [weighted.unsorted.take(weighted.unsorted.prime == FREE), table.take(table.prime != FREE)]
        )
    return replace(plain, unsorted=table, threshold=cloud.threshold)


def _distance_text(row: ComparisonRow, distance: float) -> str:
    if row.infinite_bars[0] != row.infinite_bars[1]:
        return f"inf (finite bars: {distance:.4g})" if distance else "inf"
    differ = any(np.isinf(bar).any() for bar in (*row.only_first, *row.only_second))
    return f"{distance:.4g}" + " (finite bars)" * differ


def _as_side(side: Any) -> Side:
    if isinstance(side, gudhi.SimplexTree):
        return WeightedSimplexTree(side)
    if isinstance(side, Side):
        return side
    try:
        rows = [
            (as_integer(k, "a dimension", 0), as_real(birth, "a birth"), as_real(death, "a death"), FREE, 1)
            for k, (birth, death) in side
        ]
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"compare takes builders, trees, weighted diagrams, and lists of (dimension, (birth, death)): {error}"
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
