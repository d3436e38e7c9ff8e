"""`Locations`, which `locate` returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_truth
from ..columns import index_of, is_categorical, to_numpy
from ..diagrams.display import Summarised, Summary, primes_of
from ..diagrams.location import Location
from ..engine.lists import Lists
from ..errors import brief, counted
from ..naming import ByPixel
from ..pickling import Fields, recorded
from ..plots.locations import ColouredBars, draw_locations
from ..runtime import memory
from ..values import are_equal
from ..weights.labels import is_missing
from .columns import columns_of, summary_of
from .table import LocationTable, Setting

if TYPE_CHECKING:
    from ..plots.canvas import Axes

_POINT_LISTS = ("points", "needs_to_form", "needs_to_fill", "inside")


@recorded("Locations", "_table _setting")
@dataclass(frozen=True, eq=False, repr=False)
class Locations(Summarised):
    """The bars of `locate`, the longest first. It is a sequence of `Location`, in which equal bars have one each.

    A slice, a mask or an array of places gives `Locations` again. So does a column of truths from `to_pandas()`.
    On a large complex, the points that the bars need are found when they are first read.

    >>> from gudhi_weighted.examples import located_rings
    >>> found = located_rings()
    >>> len(found), found[0].labels_to_form
    (2, ('C', 'N'))
    >>> found[found.to_pandas()["n_points"] == 4]
    1 bar in dimension 1, in edge lengths
    bar         n_points  composition  labels_to_form  labels_to_fill  x    y
    [1, 1.414)  4         C3 O1        C, O            C, O            5.5  0.5
    """

    _table: LocationTable
    _setting: Setting

    def __len__(self) -> int:
        return len(self._table.birth)

    def __iter__(self) -> Iterator[Location]:
        return (self._table.location(bar, self._setting) for bar in range(len(self)))

    @overload
    def __getitem__(self, chosen: int | np.integer[Any]) -> Location: ...

    @overload
    def __getitem__(self, chosen: Any) -> "Locations": ...

    def __getitem__(self, chosen: Any) -> "Location | Locations":
        if not isinstance(chosen, int | np.integer) or isinstance(chosen, bool):
            return Locations(self._table.take(self._places(chosen)), self._setting)
        return self._table.location(self._within(int(chosen)), self._setting)

    def _within(self, place: int) -> int:
        if not -len(self) <= place < len(self):
            raise IndexError(f"there is no bar {place} among {len(self):,}")
        return place % len(self)

    def _places(self, chosen: Any) -> NDArray[np.intp]:
        if isinstance(chosen, slice):
            return np.arange(len(self))[chosen]
        array = _as_column(chosen, "the chosen bars") if np.ndim(chosen) == 1 else np.array(None)
        if array.dtype == bool:
            return np.flatnonzero(self._by_bar(chosen, "the mask"))
        if array.ndim != 1 or (len(array) and array.dtype.kind not in "iu"):
            raise TypeError(
                f"choose bars by a place, a slice, a mask or an array of places, not {brief(chosen)}; to_pandas() has "
                "the columns"
            )
        return np.array(list(map(self._within, array.tolist())), np.intp)

    def _by_bar(self, column: Any, name: str) -> NDArray[Any]:
        """A column of the table keeps its bars when the table is sorted."""
        array = _as_column(column, name)
        if array.shape != (len(self),):
            raise ValueError(
                f"{name} has the shape {array.shape}, for {counted(len(self), 'bar')}; give one entry each"
            )
        index = index_of(column)
        if index is None or not np.array_equal(index.sort_values(), np.arange(len(self))):
            return array
        return array[np.argsort(index)]

    def needing(self, labels: Any, to: str = "fill") -> "Locations":
        """The bars that need a label, or all of a list of them, `to` "fill" or to "form".

        A bar that never dies needs nothing to be filled.

        >>> from gudhi_weighted.examples import located_rings
        >>> [len(located_rings().needing(labels)) for labels in ("C", ["C", "O"], ["N", "O"])]
        [2, 1, 0]
        """
        if not isinstance(to, str) or to not in ("fill", "form"):
            raise ValueError(f"to must be 'fill' or 'form', not {to!r}")
        if self._setting.torsion_of is not None:
            raise ValueError("only free bars have needs; for the labels on a torsion bar's cycle, call counts()")
        needed = self._table.labels_to_fill if to == "fill" else self._table.labels_to_form
        is_chosen = np.ones(len(self), bool)
        for label in primes_of(labels, {label: place for place, label in enumerate(self._setting.labels)}):
            is_chosen &= needed.having(label)
        return self[is_chosen]

    def to_pandas(self, *, points: bool = False) -> Any:
        """A DataFrame with a row for each bar, and with those of these columns that apply.

        birth, death, length: the bar.
        n_points, composition: the number of its cycle's points, and that of each label among them, as in "O6 Si6".
        labels_to_form, labels_to_fill: the labels that it needs.
        n_inside: the number of points that fill a torsion bar.
        x, y, z: the mean of its cycle's points. In an image x is the last axis, as in a picture.
        value_to_form, value_to_fill: with `values`. The second is NaN for a bar that never dies.
        cut_off: under a threshold, whether the bar was still alive there.
        points: with `points=True`, its cycle's points.

        >>> from gudhi_weighted.examples import located_rings
        >>> located_rings().to_pandas()[["n_points", "composition"]]
           n_points composition
        0         6       C4 N2
        1         4       C3 O1
        """
        import pandas

        return pandas.DataFrame(columns_of(self._table, self._setting, as_truth(points, "points")))

    def incidence(self, of: str = "points") -> Any:
        """A SciPy sparse array of bars × points, with a 1 for each point of a bar's cycle.

        of: or else "needs_to_form", "needs_to_fill" or "inside".

        Column i is the point or vertex i, the i-th of a graph's `nodes`, or the i-th pixel in NumPy's order.

        >>> from gudhi_weighted.examples import located_rings
        >>> located_rings().incidence().toarray()
        array([[1, 1, 1, 1, 1, 1, 0, 0, 0, 0],
               [0, 0, 0, 0, 0, 0, 1, 1, 1, 1]])
        """
        numbers = self._setting.numbers
        if numbers.min(initial=0) < 0:
            raise ValueError(
                f"the vertex {numbers[0]} can be no column; renumber the vertices, or read each bar's {of}"
            )
        lists = self._lists(of)
        return _counted(lists._replace(items=numbers[lists.items]), int(numbers.max(initial=-1)) + 1)

    def counts(self, of: str = "points") -> Any:
        """A DataFrame of bars × labels, with the number of each label's points. `of` is as for `incidence`.

        >>> from gudhi_weighted.examples import located_rings
        >>> located_rings().counts()
           C  N  O
        0  4  2  0
        1  3  0  1
        """
        import pandas

        labels = self._setting.labels
        what = f"a table of {len(self):,} bars and {len(labels):,} labels"
        memory.require(8 * len(self) * len(labels), what, "choose fewer bars, or multiply by the sparse incidence()")
        counts = _counted(self._setting.labels_of(self._lists(of)), len(labels)).toarray()
        return pandas.DataFrame(counts, columns=pandas.Index(labels, tupleize_cols=False), copy=False)

    def by_point(self, of: str = "needs_to_fill") -> NDArray[np.float64]:
        """For each point, the total length of the finite bars that have it there. `of` is as for `incidence`.

        For an image it has the image's shape.

        >>> from gudhi_weighted.examples import located_rings
        >>> located_rings().by_point().round(2)[[0, 9]]
        array([0.73, 0.41])
        """
        length = self._table.length
        incidence = self.incidence(of)
        memory.require(8 * incidence.shape[1], "an entry for each number up to the last vertex", "renumber them")
        totals: NDArray[np.float64] = np.where(length < np.inf, length, 0) @ incidence
        naming = self._setting.naming
        return totals.reshape(naming.shape) if isinstance(naming, ByPixel) else totals

    def plot(self, axes: "Axes | None" = None, *, color: Any = None) -> "Axes":
        """Draw the diagram. On axes that have such a diagram already, these bars are ringed on top of it.

        color: the name of a column of `to_pandas()`, or an entry for each bar. Numbers get a colour bar, text the
            colours of its commonest values, and a mask brings its bars out. Without it, many bars are a density.

        >>> from gudhi_weighted.examples import located_rings
        >>> found = located_rings()
        >>> axes = found.plot(color="composition")
        >>> found.needing("O").plot(axes).get_xlabel()
        'Birth (edge lengths)'
        """
        table, setting = self._table, self._setting
        name, column = "", None
        if isinstance(color, str):
            columns = columns_of(table, setting)
            if color not in columns:
                raise ValueError(f"there is no column {color!r} to colour by; the columns are {', '.join(columns)}")
            name, column = color, columns[color]
        elif color is not None:
            name, column = str(getattr(color, "name", None) or ""), self._by_bar(color, "color")
            column = column.astype(str) if is_categorical(color) else column
        intervals = np.column_stack([table.birth, table.death])
        bars = ColouredBars(setting.dimension, intervals, setting.threshold, setting.unit, name, column)
        return draw_locations(bars, axes)

    def _lists(self, of: str) -> Lists:
        if not isinstance(of, str) or of not in _POINT_LISTS:
            raise ValueError(f"of must be one of {', '.join(map(repr, _POINT_LISTS))}; not {of!r}")
        return self._table.lists(of)

    def _record(self) -> Fields:
        return {"_table": self._table.complete()}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Locations):
            return NotImplemented
        return are_equal(*((own._table.complete(), own._setting) for own in (self, other)))

    def _summary(self) -> Summary:
        return summary_of(self._table, self._setting)


def _as_column(values: Any, name: str) -> NDArray[Any]:
    """A list of numbers or of truths gets their type, with NaN for what is missing."""
    array = to_numpy(values, name)
    if array.dtype != object or array.ndim != 1:
        return array
    items = [np.nan if is_missing(item) else item for item in array.tolist()]
    return np.array(items) if all(isinstance(item, Real | np.bool_) for item in items) else array


def _counted(lists: Lists, width: int) -> Any:
    """A sparse array with how often each list has each item."""
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(lists.items), np.int64), (lists.owners, lists.items)), shape=(lists.total, width))


def table_columns(locations: Locations) -> dict[str, NDArray[Any]]:
    """Those of `to_pandas(points=True)`, for which no pandas is needed."""
    return columns_of(locations._table, locations._setting, with_points=True)
