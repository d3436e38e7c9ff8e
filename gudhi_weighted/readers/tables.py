"""Users' files in Python: `read_points`, and the table that it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import counted, listed, shown
from ..pickling import recorded, with_fields
from ..values import WithArrays
from .request import Path, request_for


@recorded("PointTable", "points distances labels weights samples strata coordinates box notes")
@dataclass(frozen=True, eq=False, init=False, repr=False)
class PointTable(WithArrays):
    """What `read_points` found in a file: a row for each point, and None for what the file lacks.

    points, distances: the coordinates; or the square matrix, with `distance_matrix=True`.
    labels, samples, strata: as text. A label is None for a point that `missing_labels="keep"` kept without one.
    weights: Python's integers if 64 bits are too few.
    coordinates: the names of the columns of `points`. A column without a name has its number, from 1.
    box: the lattice vectors of an extended XYZ file, as the rows of a matrix.
    notes: what was left out or assumed.

    It is immutable, and so are its arrays. Two tables are equal if all but their notes are.

    >>> from pathlib import Path
    >>> _ = Path("cells.csv").write_text("area,x,y,type\\n50,0,0,B\\n70,3,0,T\\n60,0,4,B\\n")
    >>> cells = read_points("cells.csv", label_column="type")
    >>> cells.points[cells.labels == "T"]
    array([[3., 0.]])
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
    box: NDArray[np.float64] | None
    notes: tuple[str, ...] = field(compare=False)

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise TypeError("PointTable is not built directly, and takes no keywords; read_points returns one")

    def __setstate__(self, members: dict[str, Any]) -> None:
        vars(self).update({"box": None} | members)  # as release 0.3.0 pickled it
        self.__post_init__()

    def __hash__(self) -> int:
        return hash(self.coordinates)

    def __repr__(self) -> str:
        notes = f"; {counted(len(self.notes), 'note')}" if self.notes else ""
        return f"<PointTable of {contents_in_words(self)}{notes}>"


def contents_in_words(table: Any) -> str:
    count = len(table.distances if table.points is None else table.points)
    names = listed(list(map(shown, table.coordinates or ())), 6)
    parts = [f"{count} point{'s' * (count != 1)}", f"coordinates: {names}" if names else "a distance matrix"]
    parts += [words for member, words in [(table.box, "a box"), (table.weights, "weights")] if member is not None]
    for one, many in [("label", "labels"), ("sample", "samples"), ("stratum", "strata")]:
        if getattr(table, many) is not None:
            distinct = len(set(getattr(table, many)) - {None})
            parts.append(f"{distinct} {one if distinct == 1 else many}")
    return "; ".join(parts)


def read_points(
    path: Path,
    *,
    coordinates: str | Sequence[str | int] | None = None,
    weight_column: str | int | None = None,
    label_column: str | int | Sequence[str | int] | None = None,
    sample_column: str | int | None = None,
    strata_column: str | int | None = None,
    sample: str | int | None = None,
    missing_labels: str | None = None,
    distance_matrix: bool = False,
    point_data: Path | None = None,
    join_on: str | Sequence[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> PointTable:
    """Read points from a table (text, .xlsx, Parquet, .npy), or from .h5ad, XYZ, OFF, PDB or mmCIF; also gzipped.

    A column is a name from the header, or a number from 1. `coordinates` are found by their names unless they are
    given; for .h5ad they may name an entry of `obsm`. A list as `label_column` makes one label of several columns, such
    as "A/12". `sample` keeps only the rows of one sample. `missing_labels` is "error", "drop", "keep" or "label".
    `point_data` is a second file with the labels or weights, which is matched to the points by a column of names, or
    else by position. `join_on` chooses that column, as "NAME" or "NAME=OTHER", or a list of them. `encoding`,
    `delimiter` and `decimal` are found unless given. An ambiguous file or a bad cell raises ValueError.

    >>> import gudhi_weighted as gw
    >>> from pathlib import Path
    >>> _ = Path("cells.csv").write_text("image,x,y,type\\nA,0,0,B\\nA,3,0,T\\nA,0,4,B\\nC,1,1,T\\n")
    >>> cells = read_points("cells.csv", label_column="type", sample="A")
    >>> cells
    <PointTable of 3 points; coordinates: x, y; 2 labels; 1 sample; 1 note>
    >>> gw.CechComplex(points=cells.points, labels=cells.labels).diagram().labels
    {'B': 2, 'T': 3}
    """
    request = request_for(locals())
    from .reading import read_table  # only now, since it imports pandas

    reading = read_table(request)
    members = {member.name: getattr(reading, member.name) for member in fields(PointTable)}
    return with_fields(PointTable, members | {"notes": tuple(map(str, reading.notes))})
