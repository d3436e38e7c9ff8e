"""How a file is to be read: the keywords of `read_points`, and the command's options of the same names."""

import os
from collections.abc import Iterable
from numbers import Integral
from typing import Any, NamedTuple

from ..errors import type_name
from .text import quote, refusal

Path = str | os.PathLike[str]

MISSING_LABELS = ("error", "drop", "keep", "label")
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


class Request(NamedTuple):
    path: Path
    coordinates: list[str] | None
    weight_column: str | None
    label_column: list[str]
    sample_column: str | None
    strata_column: str | None
    sample: str | None
    missing_labels: str | None
    distance_matrix: bool
    point_data: Path | None
    join_on: list[str]
    encoding: str | None
    delimiter: str | None
    decimal: str | None

    @property
    def columns(self) -> list[str]:
        """The columns that are asked for, other than coordinates."""
        others = [self.weight_column, self.sample_column, self.strata_column]
        return [*self.label_column, *(column for column in others if column is not None)]


def request_for(given: dict[str, Any]) -> Request:
    for name in ["path"] if given["point_data"] is None else ["path", "point_data"]:
        if not isinstance(given[name], str | os.PathLike):
            raise TypeError(f"{name} must be the path of a file, not a {type_name(given[name])}")
    for name in ("weight_column", "sample_column", "strata_column", "sample", "label_column", "join_on"):
        is_list = name in ("label_column", "join_on")
        values = given[name] if is_list and isinstance(given[name], list | tuple) else [given[name]]
        if any(isinstance(value, bool) or not isinstance(value, str | Integral | None) for value in values):
            raise TypeError(f"{name} must be a name or a number{', or a list of them' * is_list}, not {given[name]!r}")
        names = [str(value) for value in values if value is not None]
        given[name] = names if is_list else next(iter(names), None)
    coordinates = given["coordinates"]
    if not isinstance(coordinates, Iterable | None):
        raise TypeError(f"coordinates must be a list of columns, such as ['x', 'y'], not {coordinates!r}")
    if coordinates is not None:
        given["coordinates"] = coordinates.split(",") if isinstance(coordinates, str) else list(map(str, coordinates))
    given["delimiter"] = _DELIMITERS.get(str(given["delimiter"]).lower(), given["delimiter"])
    request = Request(*(given[name] for name in Request._fields))

    if request.decimal not in (None, ".", ","):
        raise refusal("{decimal} {} should be '.' or ','", repr(request.decimal))
    if request.delimiter is not None and (len(request.delimiter) != 1 or request.delimiter in '"\r\n\0'):
        raise refusal("{delimiter} {} should be one character, 'tab' or 'space'", quote(request.delimiter))
    if request.missing_labels not in (None, *MISSING_LABELS):
        raise refusal("{missing_labels} {} should be one of {}", repr(request.missing_labels), quote(MISSING_LABELS))
    describes_points = bool(request.columns) or request.sample is not None
    if request.point_data is not None and not describes_points:
        raise refusal("{point_data} needs {label_column} or {weight_column}")
    if request.join_on and request.point_data is None:
        raise refusal("{join_on} needs {point_data}")
    if request.distance_matrix and request.coordinates is not None:
        raise refusal("{coordinates} does not go with {distance_matrix}")
    if request.distance_matrix and request.point_data is None and (describes_points or request.missing_labels):
        raise refusal("a matrix of distances has no labels, weights or samples: give a table of them with {point_data}")
    return request
