"""Users' files in Python: `read_points`, and the table that it returns."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import counted, listed, shown, type_name
from ..pickling import recorded
from ..values import WithArrays
from .reading import Reading, Request, read_table

_NAMES = ("weight_column", "label_column", "sample_column", "strata_column", "sample")
_MOST_LISTED = 6


@recorded("PointTable", "points distances labels weights samples strata coordinates notes")
@dataclass(frozen=True, eq=False, init=False, repr=False)
class PointTable(WithArrays):
    """What `read_points` found in a file: a row for each point, and None for what the file lacks.

    points: the coordinates, or None for a matrix of distances.
    distances: the square matrix, with `distance_matrix=True`.
    labels: as text. A label is None for a point that `missing_labels="keep"` kept without one.
    weights: Python's integers if 64 bits are too few.
    samples, strata: as text, with `sample_column` or `sample`, and with `strata_column`.
    coordinates: the names of the columns of `points`. A column without a name has its number, from 1.
    notes: what was left out or assumed, the warnings included.

    It is immutable, and so are its arrays. Two tables are equal if all but their notes are.

    >>> from pathlib import Path
    >>> _ = Path("cells.csv").write_text("area,x,y,type\\n50,0,0,B\\n70,3,0,T\\n60,0,4,B\\n")
    >>> cells = read_points("cells.csv", label_column="type")
    >>> cells
    <PointTable of 3 points; coordinates: x, y; 2 labels; 1 note>
    >>> cells.points[cells.labels == "B"]
    array([[0., 0.],
           [0., 4.]])
    >>> cells.notes
    ("Column 'area' was left out beside x, y; see coordinates.",)
    """

    points: NDArray[np.float64] | None
    distances: NDArray[np.float64] | None
    labels: NDArray[np.object_] | None
    weights: NDArray[Any] | None
    samples: NDArray[np.object_] | None
    strata: NDArray[np.object_] | None
    coordinates: tuple[str, ...] | None
    notes: tuple[str, ...] = field(compare=False)

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise TypeError("PointTable is not built directly, and takes no keywords; read_points returns one")

    def __setstate__(self, members: dict[str, Any]) -> None:
        vars(self).update(members)
        self.__post_init__()

    def __hash__(self) -> int:
        return hash((self._count(), self.coordinates))

    def __repr__(self) -> str:
        parts = contents_in_words(self, self._count())
        if self.notes:
            parts.append(counted(len(self.notes), "note"))
        return f"<PointTable of {'; '.join(parts)}>"

    def _count(self) -> int:
        return sum(len(rows) for rows in (self.points, self.distances) if rows is not None)


def contents_in_words(table: Reading | PointTable, count: int) -> list[str]:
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
    join_on: str | Sequence[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> PointTable:
    """Read points from a table (text, .xlsx, Parquet, .npy), or from .h5ad, XYZ, OFF, PDB or mmCIF; also gzipped.

    A column is a name from the header, or a number from 1. `coordinates` are found by their names unless they are
    given; for .h5ad they may name an entry of `obsm`. `sample` keeps only the rows of one sample. `missing_labels` is
    "error", "drop" or "keep". `point_data` is a second file with the labels or weights, which is matched to the points
    by a column of names, or else by position. `join_on` chooses that column, as "NAME" or "NAME=OTHER" where the second
    file has another heading; give a list for several. `encoding`, `delimiter` and `decimal` are found unless given.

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
        join_on=join_on,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
    )
    table = read_table(path, request)
    for warning in table.warnings:
        warnings.warn(str(warning), stacklevel=2)
    return _published(table)


def request_for(**arguments: Any) -> Request:
    """From all keywords of `read_points`, or the command's options of the same names."""
    if arguments["point_data"] is not None:
        _check_path(arguments["point_data"], "point_data")
    arguments["coordinates"] = _column_names(arguments["coordinates"])
    arguments["join_on"] = _join_names(arguments["join_on"])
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


def _join_names(join_on: Any) -> tuple[str, ...]:
    if join_on is None:
        return ()
    names = tuple(join_on) if isinstance(join_on, list | tuple) else (join_on,)
    if not all(isinstance(name, str) for name in names):
        raise TypeError(f"join_on must be a name such as 'id' or 'TrackID=track', or a list of them, not {join_on!r}")
    return names


def _published(table: Reading) -> PointTable:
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
    published = PointTable.__new__(PointTable)
    published.__setstate__(members)
    return published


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
