"""The vertices of an OFF file. GUDHI's reader takes only a path, and never returns from a file that ends early."""

import re
from itertools import islice

import pandas as pd

from .delimited import Text
from .frames import Table
from .text import TableError

# ST, C and N add columns to a vertex. 4 adds a dimension, and n says that the dimension follows.
_KEYWORD = re.compile(r"(?P<extras>(?:ST)?C?N?)(?P<four>4?)(?P<n>n?)(?P<off>OFF|off)(?P<counts> ?BINARY|[ 0-9]*)")


def off_table(text: Text, is_named_off: bool, notes: list[str]) -> Table | None:
    """The vertices, or None if the text is no OFF file."""
    first = next((cells for own in text.head if (cells := own.partition("#")[0].split())), [])
    keyword = _KEYWORD.fullmatch(" ".join(first))
    if not keyword or not (is_named_off or keyword["off"] == "OFF"):
        return None
    rows = ((line, cells) for line, own in enumerate(text.lines(), 1) if (cells := own.partition("#")[0].split()))
    start, _ = next(rows)
    counts = keyword["counts"].split()
    while len(counts) <= len(keyword["n"]):
        counts += next(rows, (0, ["none"]))[1]
    if len(counts) < len(keyword["n"]) + 2 or not re.fullmatch("(?:[0-9]{1,9} )+", " ".join(counts) + " "):
        raise TableError(f"row {start}: the numbers of vertices, faces and edges should follow OFF, as text")
    dimension = (int(counts.pop(0)) if keyword["n"] else 3) + len(keyword["four"])
    vertices = dict(islice(rows, int(counts[0])))
    rest = sum(1 for _ in rows)
    if len(vertices) < int(counts[0]) or not vertices or not dimension or (rest and not int(counts[1])):
        header = f"the header counts {counts[0]} vertices of dimension {dimension} and {counts[1]} faces"
        raise TableError(f"row {start}: {header}, and {len(vertices) + rest} rows follow")
    for line, cells in vertices.items():
        if len(cells) < dimension:
            raise TableError(f"row {line}, column {len(cells) + 1}: a vertex has {dimension} coordinates")
    longer = sum(len(cells) > dimension for cells in vertices.values())
    if longer and not keyword["extras"]:
        remedy = "if all are coordinates, state their number under nOFF"
        notes.append(f"{longer} of {len(vertices)} vertices have more than {dimension} numbers; {remedy}.")
    frame = pd.DataFrame([cells[:dimension] for cells in vertices.values()], list(vertices))
    return Table(frame, list("xyz"[:dimension]) if dimension <= 3 else (), axes=range(dimension))
