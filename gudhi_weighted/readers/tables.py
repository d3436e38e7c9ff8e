"""Users' files in Python: `read_points`, and the table that it returns."""

import os
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ..errors import listed, shown, type_name
from ..pickling import recorded
from .reading import Request, Table, read_table

_ARRAYS = ("points", "distances", "labels", "weights", "samples", "strata")
_NAMES = ("weight_column", "label_column", "sample_column", "strata_column", "sample")
_MOST_LISTED = 6


@recorded
class PointTable:
    """What `read_points` found in a file: a row for each point, and None for what the file lacks.

    It is immutable, and so are its arrays. Two tables are equal if all but their notes are.

    >>> from pathlib import Path
    >>> _ = Path("cells.csv").write_text("x,y,type\\n0,0,B\\n3,0,T\\n0,4,B\\n")
    >>> read_points("cells.csv", label_column="type")
    <PointTable of 3 points; coordinates: x, y; 2 labels>
    """

    __slots__ = ("_members",)
    _members: dict[str, Any]

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise TypeError("PointTable is not built directly, and takes no keywords; read_points returns one")

    @property
    def points(self) -> NDArray[np.float64] | None:
        """The coordinates, with a row for each point. None for a matrix of distances.

        >>> from pathlib import Path
        >>> _ = Path("cells.csv").write_text("area,x,y\\n50,0,1\\n70,3,4\\n")
        >>> read_points("cells.csv").points
        array([[0., 1.],
               [3., 4.]])
        """
        return self._members["points"]

    @property
    def distances(self) -> NDArray[np.float64] | None:
        """The square matrix, with `distance_matrix=True`.

        >>> from pathlib import Path
        >>> _ = Path("triangle.txt").write_text("3\\n4 5\\n")
        >>> read_points("triangle.txt", distance_matrix=True).distances
        array([[0., 3., 4.],
               [3., 0., 5.],
               [4., 5., 0.]])
        """
        return self._members["distances"]

    @property
    def labels(self) -> NDArray[np.object_] | None:
        """Each point's label, as text. It is None for a point that `missing_labels="keep"` kept without one.

        >>> from pathlib import Path
        >>> _ = Path("cells.csv").write_text("x,y,type\\n0,0,B\\n3,0,T\\n0,4,B\\n")
        >>> read_points("cells.csv", label_column="type").labels == "B"
        array([ True, False,  True])
        """
        return self._members["labels"]

    @property
    def weights(self) -> NDArray[Any] | None:
        """Each point's weight. They are Python's integers if 64 bits are too few.

        >>> from pathlib import Path
        >>> _ = Path("sites.csv").write_text("x,y,w\\n0,0,2\\n3,0,6.0\\n")
        >>> read_points("sites.csv", weight_column="w").weights
        array([2, 6])
        """
        return self._members["weights"]

    @property
    def samples(self) -> NDArray[np.object_] | None:
        """Each point's sample, as text, with `sample_column` or `sample`.

        >>> from pathlib import Path
        >>> _ = Path("cells.csv").write_text("x,y,image\\n0,0,1\\n3,0,1\\n0,4,2\\n")
        >>> read_points("cells.csv", sample_column="image").samples
        array(['1', '1', '2'], dtype=object)
        """
        return self._members["samples"]

    @property
    def strata(self) -> NDArray[np.object_] | None:
        """Each point's stratum, as text, with `strata_column`.

        >>> from pathlib import Path
        >>> _ = Path("cells.csv").write_text("x,y,zone\\n0,0,cortex\\n3,0,medulla\\n")
        >>> read_points("cells.csv", strata_column="zone").strata
        array(['cortex', 'medulla'], dtype=object)
        """
        return self._members["strata"]

    @property
    def coordinates(self) -> tuple[str, ...] | None:
        """The names of the columns of `points`. A column without a name has its number, from 1.

        >>> from pathlib import Path
        >>> _ = Path("cells.csv").write_text("area,centroid-0,centroid-1\\n50,0,1\\n70,3,4\\n")
        >>> read_points("cells.csv").coordinates
        ('centroid-1', 'centroid-0')
        """
        return self._members["coordinates"]

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out or assumed, the warnings included.

        >>> from pathlib import Path
        >>> _ = Path("cells.csv").write_text("area,x,y\\n50,0,1\\n70,3,4\\n")
        >>> read_points("cells.csv").notes
        ("Column 'area' was left out beside x, y; see coordinates.",)
        """
        return self._members["notes"]

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a PointTable cannot be changed; copy its arrays")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a PointTable cannot be changed; copy its arrays")

    def _record(self) -> dict[str, Any]:
        return self._members

    @staticmethod
    def _restored(members: dict[str, Any]) -> "PointTable":
        table = PointTable.__new__(PointTable)
        table.__setstate__(members)
        return table

    def __setstate__(self, members: dict[str, Any]) -> None:
        for name in _ARRAYS:
            if members[name] is not None:
                members[name].flags.writeable = False
        object.__setattr__(self, "_members", members)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PointTable):
            return NotImplemented
        if self.coordinates != other.coordinates:
            return False
        return all(np.array_equal(self._members[name], other._members[name]) for name in _ARRAYS)

    def __hash__(self) -> int:
        return hash((self._count(), self.coordinates))

    def __repr__(self) -> str:
        parts = contents_in_words(self, self._count())
        if self.notes:
            parts.append(_counted(len(self.notes), "note", "notes"))
        return f"<PointTable of {'; '.join(parts)}>"

    def _count(self) -> int:
        name = "distances" if self.points is None else "points"
        return len(self._members[name])


def contents_in_words(table: Table | PointTable, count: int) -> list[str]:
    """What a table of `count` points holds."""
    parts = [_counted(count, "point", "points")]
    if table.coordinates:
        parts.append("coordinates: " + listed(list(map(shown, table.coordinates)), _MOST_LISTED))
    else:
        parts.append("a distance matrix")
    if table.weights is not None:
        parts.append("weights")
    for names, one, many in [
        (table.labels, "label", "labels"),
        (table.samples, "sample", "samples"),
        (table.strata, "stratum", "strata"),
    ]:
        if names is not None:
            parts.append(_counted(len(set(names) - {None}), one, many))
    return parts


def read_points(
    path: str | os.PathLike[str],
    *,
    coordinates: str | Sequence[str | int] | None = None,
    weight_column: str | int | None = None,
    label_column: str | int | None = None,
    sample_column: str | int | None = None,
    strata_column: str | int | None = None,
    sample: str | int | None = None,
    missing_labels: str | None = None,
    distance_matrix: bool = False,
    point_data: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> PointTable:
    """Read points from a table (text, .xlsx, Parquet, .npy), or from .h5ad, XYZ, OFF, PDB or mmCIF; also gzipped.

    A column is a name from the header, or a number from 1. `coordinates` are found by their names unless they are
    given; for .h5ad they may name an entry of `obsm`. `sample` keeps only the rows of one sample. `missing_labels` is
    "error", "drop" or "keep". `point_data` is a second file with the labels or weights, which is matched to the points
    by a column of names, or else by position. `encoding`, `delimiter` and `decimal` are found unless they are given.

    An ambiguous file or a bad cell raises ValueError. Coordinates that had to be guessed among many columns, and
    samples that lie over each other, get a warning.

    >>> import gudhi_weighted as gw
    >>> from pathlib import Path
    >>> _ = Path("cells.csv").write_text("image,x,y,type\\nA,0,0,B\\nA,3,0,T\\nA,0,4,B\\nC,1,1,T\\n")
    >>> cells = read_points("cells.csv", label_column="type", sample="A")
    >>> cells
    <PointTable of 3 points; coordinates: x, y; 2 labels; 1 sample; 1 note>
    >>> gw.CechComplex(points=cells.points, labels=cells.labels).diagram().labels
    {'B': 2, 'T': 3}
    """
    _check_path(path, "path")
    request = request_for(
        coordinates=coordinates,
        weight_column=weight_column,
        label_column=label_column,
        sample_column=sample_column,
        strata_column=strata_column,
        sample=sample,
        missing_labels=missing_labels,
        distance_matrix=distance_matrix,
        point_data=point_data,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
    )
    table = read_table(path, request)
    for doubt in table.warnings:
        warnings.warn(str(doubt), stacklevel=2)
    return _published(table)


def request_for(**arguments: Any) -> Request:
    """From all keywords of `read_points`, or the command's options of the same names."""
    if arguments["point_data"] is not None:
        _check_path(arguments["point_data"], "point_data")
    arguments["coordinates"] = _column_names(arguments["coordinates"])
    for argument in _NAMES:
        arguments[argument] = _name(arguments[argument], argument)
    return Request(**arguments)


def _check_path(path: object, argument: str) -> None:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{argument} must be the path of a file, not a {type_name(path)}")


def _name(value: object, argument: str) -> str | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, str | int | np.integer):
        raise TypeError(f"{argument} must be a name or a number, not a {type_name(value)}")
    return str(value)


def _column_names(coordinates: object) -> list[str] | None:
    if coordinates is None:
        return None
    if isinstance(coordinates, str):
        return coordinates.split(",")
    if not isinstance(coordinates, Iterable):
        raise TypeError(f"coordinates must be a list of columns, such as ['x', 'y'], not {coordinates!r}")
    return [str(column) for column in coordinates]


def _published(table: Table) -> PointTable:
    members = {
        "points": table.points,
        "distances": table.distances,
        "labels": _texts(table.labels),
        "weights": _integers(table.weights),
        "samples": _texts(table.samples),
        "strata": _texts(table.strata),
        "coordinates": table.coordinates or None,
        "notes": tuple(map(str, table.notes)),
    }
    return PointTable._restored(members)


def _texts(values: Sequence[str | None] | None) -> NDArray[np.object_] | None:
    return None if values is None else np.array(values, object)


def _integers(values: list[int] | None) -> NDArray[Any] | None:
    if values is None:
        return None
    try:
        return np.array(values, np.int64)
    except OverflowError:
        return np.array(values, object)


def _counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"
