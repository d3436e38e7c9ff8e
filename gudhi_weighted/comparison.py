"""Two diagrams side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import gudhi
import numpy as np

from .algebra.domains import ring_of
from .arguments import as_integer, as_items, as_real, first_true
from .columns import to_numpy
from .diagrams import distances
from .diagrams.contents import Contents
from .diagrams.diagram import WeightedDiagram, contents_of, diagram_of
from .diagrams.display import Labels, Summarised, Summary, check_labels, interval_text, label_of, part_name
from .diagrams.distances import Intervals
from .diagrams.parts import bars_to_draw
from .diagrams.summary import OWN_TORSION
from .diagrams.table import FREE, BarTable
from .errors import shown
from .filtrations.inputs import as_weighted_complex
from .filtrations.interface import RADII, SQUARED_RADII
from .filtrations.weighted_complex import WeightedComplex
from .pickling import recorded
from .plots.diagrams import draw_side_by_side
from .plots.window import Limits
from .remnants.result import Remnants
from .runtime.progress import working
from .runtime.workers import Workers
from .weights.labels import as_names, primes_for

if TYPE_CHECKING:
    from .plots.canvas import Axes

Side = WeightedComplex | Contents

_MOST_LISTED = 5  # of the bars that only one side has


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


@recorded("Comparison", "first second names rows _labels")
@dataclass(frozen=True, repr=False)
class Comparison(Summarised):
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
        """The rows as a DataFrame. `bottleneck` and `wasserstein` count the infinite bars too, as the summary does.

        They are inf where the numbers of those differ. `finite_bottleneck` and `finite_wasserstein` leave them out.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> gw.compare(filtration_l()).to_pandas()[["dimension", "kind", "bars_first", "bars_second"]].tail(2)
           dimension     kind  bars_first  bars_second
        1          1     free           1            1
        2          1  torsion           1            0
        """
        import pandas

        rows = self.rows
        whole = list(map(self._distances, rows))
        columns = {
            "dimension": [row.dimension for row in rows],
            "kind": ["free" if row.prime is None else "torsion" for row in rows],
            "prime": pandas.Series([row.prime for row in rows], dtype=object),
            "label": [label_of(row.prime, self._labels) for row in rows],
            "bars_first": [row.bars[0] for row in rows],
            "bars_second": [row.bars[1] for row in rows],
            "infinite_first": [row.infinite_bars[0] for row in rows],
            "infinite_second": [row.infinite_bars[1] for row in rows],
            "bottleneck": [bottleneck for bottleneck, _ in whole],
            "wasserstein": [wasserstein for _, wasserstein in whole],
            "only_first": [row.only_first for row in rows],
            "only_second": [row.only_second for row in rows],
            "finite_bottleneck": [row.bottleneck for row in rows],
            "finite_wasserstein": [row.wasserstein for row in rows],
        }
        if self._labels is None:
            del columns["label"]
        return pandas.DataFrame(columns, dtype=None if rows else object)

    def plot(
        self,
        axes: "Sequence[Axes] | None" = None,
        *,
        dimension: int | None = None,
        kind: str = "all",
        labels: Labels = None,
        limits: Limits = None,
    ) -> "tuple[Axes, Axes]":
        """Draw both diagrams on one scale, on a pair of axes. The arguments are those of `WeightedDiagram.plot`.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> [axes.get_title() for axes in gw.compare(filtration_l()).plot()]
        ['weighted', 'unweighted']
        """
        labels = labels or self._labels or {}
        primes = _common_primes(self.first, self.second)
        sides = []
        for diagram in (self.first, self.second):
            contents = contents_of(diagram)
            contents.require_computed(dimension)
            sides.append(bars_to_draw(contents, dimension, kind, labels, primes=primes))
        first, second = sides
        return draw_side_by_side(first, second, self.names, axes, limits)

    def _summary(self) -> Summary:
        first, second = map(shown, self.names)
        header = ["dimension", "part", "bars", "infinite", "bottleneck", "Wasserstein"]
        header += [f"longest only in {first}", f"longest only in {second}"]
        return Summary(f"{first} : {second}", header, [self._cells(row) for row in self.rows], self._note())

    def _distances(self, row: ComparisonRow) -> tuple[float, float]:
        """The bottleneck and the Wasserstein distance, with the infinite bars."""
        first, second = (_intervals(side, row.dimension, row.prime) for side in (self.first, self.second))
        shifts = distances.shifts_of_infinite(first, second)
        return max(row.bottleneck, float(shifts.max(initial=0))), row.wasserstein + float(shifts.sum())

    def _cells(self, row: ComparisonRow) -> list[Any]:
        bottleneck, wasserstein = self._distances(row)
        return [
            row.dimension,
            part_name(row.prime, self._labels),
            _counts_text(*row.bars),
            _counts_text(*row.infinite_bars),
            _distance_text(bottleneck, row.bottleneck),
            _distance_text(wasserstein, row.wasserstein),
            _longest_text(row.only_first, self.first.threshold),
            _longest_text(row.only_second, self.second.threshold),
        ]

    def _note(self) -> str:
        if not self.rows:
            return "no bars"
        note = "A distance is inf where the numbers of infinite bars differ."
        if min(self.first.threshold, self.second.threshold) < np.inf:
            note += "\nBars that a threshold cut off count as infinite, and are written [birth, >threshold)."
        if contents_of(self.first).has_own_torsion or contents_of(self.second).has_own_torsion:
            note += f"\n{OWN_TORSION}"
        return note


def _counts_text(first: int, second: int) -> str:
    return f"{first} : {second}"


def _distance_text(whole: float, of_finite_bars: float) -> str:
    if whole == of_finite_bars or not of_finite_bars:
        return f"{whole:.4g}"
    return f"{whole:.4g} (finite bars: {of_finite_bars:.4g})"


def _longest_text(bars: tuple[tuple[float, float], ...], threshold: float) -> str:
    if not bars:
        return ""
    birth, death = bars[0]
    return interval_text(birth, death, threshold)


def compare(
    first: Any,
    second: Any = None,
    *,
    names: tuple[str, str] | None = None,
    labels: Labels = None,
    max_homology_dimension: int | None = None,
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
    `max_homology_dimension` to builders. Unless that is given, an image is compared in all its dimensions.

    >>> from gudhi_weighted.examples import filtration_l
    >>> compare(filtration_l(), labels={"special": 2})
    weighted : unweighted
    dimension  part                    bars   infinite  bottleneck  Wasserstein  longest only in weighted  ...
    0          free                    4 : 4  1 : 1     0           0
    1          free                    1 : 1  0 : 0     0           0
    1          torsion at 2 (special)  1 : 0  1 : 0     inf         inf          [3, inf)
    A distance is inf ...
    """
    check_labels(labels)
    if names is None:
        names = ("weighted", "unweighted") if second is None else ("first", "second")
    names = _as_names(names)
    sides = _as_sides(first, second)
    _require_one_unit(sides)

    # A dimension is left out only if the other side has nothing there: its bars must not seem absent.
    top = max(_last_dimension(side, max_homology_dimension, persistence_dim_max) for side in sides)
    with working(progress, n_jobs) as workers:
        found, are_unweighted = workers.call(lambda: _bars_of(sides, top, workers))
        found = _with_common_labels(found, are_unweighted)
        if min_persistence is not None:
            least = as_real(min_persistence, "min_persistence")
            found = [contents.longer_than(least) for contents in found]
        left, right = map(diagram_of, found)
        rows = workers.call(lambda: _rows(left, right, workers))

    if labels is None:
        return Comparison(left, right, names, rows, left.labels or right.labels)
    return Comparison(left, right, names, rows, dict(labels))


def _as_names(names: Any) -> tuple[str, str]:
    pair = to_numpy(names, "names")
    if pair.shape != (2,):
        raise ValueError(f"names must be a pair, such as ('before', 'after'); not {names!r}")
    return str(pair[0]), str(pair[1])


def _as_sides(first: Any, second: Any) -> list[Side]:
    """Both sides, or a lone complex: its unweighted side is made later."""
    if isinstance(first, Remnants) or isinstance(second, Remnants):
        raise TypeError("compare takes no remnants; give marked(label=…) of each side to gudhi.bottleneck_distance")
    if second is not None:
        return [as_weighted_complex(side) or _as_bars(side) for side in (first, second)]
    lone = None if isinstance(first, gudhi.SimplexTree) else as_weighted_complex(first)
    if lone is None:
        raise TypeError(
            "only a builder or a weighted tree can be compared with its unweighted self; give a second diagram"
        )
    return [lone]


def _require_one_unit(sides: list[Side]) -> None:
    """A tree does not say what its values are."""
    units = {side.unit for side in sides} - {""}
    for unit in sorted(units & {SQUARED_RADII, RADII}, reverse=True):
        if others := units - {unit}:
            raise ValueError(
                f"an alpha complex has {unit}, and the other side has {others.pop()}. Build one kind of complex on "
                "both sides; CechComplex has the free bars of the alpha complex, as diameters"
            )


def _as_bars(given: Any) -> Contents:
    """From a diagram, or from GUDHI's list."""
    if isinstance(given, WeightedDiagram):
        return contents_of(given)
    rows = []
    try:
        for k, (birth, death) in as_items(given, "the bars"):
            dimension = as_integer(k, "a dimension", 0)
            rows.append((dimension, as_real(birth, "a birth"), as_real(death, "a death"), FREE, 1))
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"compare takes builders, trees, weighted diagrams, and lists of (dimension, (birth, death)): {error}"
        ) from None
    table = BarTable.of_rows(rows)
    if backwards := first_true(table.death < table.birth):
        raise ValueError(f"the bar ({table.birth[backwards]}, {table.death[backwards]}) dies before it is born")
    return Contents(table, [], ring_of(None), over_fractions=True)


def _last_dimension(side: Side, max_homology_dimension: int | None, persistence_dim_max: bool) -> int:
    """That of this side's diagram, if it stood alone."""
    if isinstance(side, Contents):
        return max(side.dimensions, default=-1)
    return side.last_compared(max_homology_dimension, persistence_dim_max)


def _bars_of(sides: list[Side], top: int, workers: Workers) -> tuple[list[Contents], list[bool]]:
    """Of both sides; and for each, whether it is known to have no weights. A diagram does not say."""
    found = [side if isinstance(side, Contents) else side.compared(top, workers) for side in sides]
    are_unweighted = [isinstance(side, WeightedComplex) and side.has_only_units(workers) for side in sides]
    if len(sides) == 1 and isinstance(sides[0], WeightedComplex):
        return [*found, sides[0].compared_without_weights(found[0], top, workers)], [*are_unweighted, True]
    return found, are_unweighted


def _with_common_labels(sides: list[Contents], are_unweighted: list[bool]) -> list[Contents]:
    """So that a label has one prime on both sides, and none of the torsion of a side without weights."""
    first, second = (side.labels for side in sides)
    if first and second and first != second:
        common = primes_for(as_names([*first, *second], "labels", "label").distinct)
        return [side.relabelled(common) for side in sides]
    return [
        side.with_own_torsion_at(first or second or {}, side.unsorted) if is_unweighted else side
        for side, is_unweighted in zip(sides, are_unweighted, strict=True)
    ]


def _rows(first: WeightedDiagram, second: WeightedDiagram, workers: Workers) -> tuple[ComparisonRow, ...]:
    primes = [None, *_common_primes(first, second)]
    parts = [(k, prime) for k in _common_dimensions(first, second) for prime in primes]
    rows = workers.map(lambda part: _row(first, second, *part), parts, simplices=0)
    return tuple(row for row in rows if any(row.bars))


def _common_dimensions(first: WeightedDiagram, second: WeightedDiagram) -> list[int]:
    """Those in which either side has bars, and which both sides computed."""
    sides = [contents_of(first), contents_of(second)]
    dimensions = {k for side in sides for k in side.dimensions}
    last = min(side.last_dimension for side in sides)
    return sorted(k for k in dimensions if k <= last)


def _common_primes(first: WeightedDiagram, second: WeightedDiagram) -> list[Any]:
    """The primes of both. One side's may split what the other could not factor."""
    ours, theirs = contents_of(first), contents_of(second)
    if not ours.primes or not theirs.primes:
        return [*ours.exported_primes, *theirs.exported_primes]
    if ours.ring != theirs.ring:
        raise ValueError(f"torsion over {first.ring} cannot be compared with torsion over {second.ring}")
    primes = ours.ring.primes([*ours.primes, *theirs.primes])
    return [ours.ring.export(prime.element) for prime in primes]


def _row(first: WeightedDiagram, second: WeightedDiagram, k: int, prime: Any) -> ComparisonRow:
    a = _intervals(first, k, prime)
    b = _intervals(second, k, prime)
    only_a = distances.without(a, b)
    only_b = distances.without(b, a)
    return ComparisonRow(
        k,
        prime,
        bars=(len(a), len(b)),
        infinite_bars=(_count_infinite(a), _count_infinite(b)),
        bottleneck=distances.bottleneck(a, b),
        # The distance of order 1 does not change when bars that both sides have are taken away.
        wasserstein=distances.wasserstein(only_a, only_b),
        only_first=_longest_few(only_a),
        only_second=_longest_few(only_b),
    )


def _intervals(diagram: WeightedDiagram, k: int, prime: Any) -> Intervals:
    if prime is None:
        return contents_of(diagram).intervals(k, "free")
    contents = contents_of(diagram).by_label
    if not contents.primes:  # then its ring need not know this prime
        return np.empty((0, 2))
    return contents.intervals(k, "torsion", prime)


def _count_infinite(bars: Intervals) -> int:
    return len(bars) - len(distances.finite(bars))


def _longest_few(bars: Intervals) -> tuple[tuple[float, float], ...]:
    return tuple((birth, death) for birth, death in bars[:_MOST_LISTED].tolist())
