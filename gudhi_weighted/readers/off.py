"""The vertices of an OFF file.

GUDHI's reader takes only a path, names no row, reads NOFF as nOFF, and never returns from a file that ends in its
header. So the header is read here, and the vertices as any table.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from .grids import Grid, Row, Sheet
from .rows import spaced_rows
from .text import TableError

# ST, C and N add columns to a vertex. 4 adds a dimension, and n says that the dimension follows.
_KEYWORD = re.compile(r"\s*(?P<extras>(?:ST)?C?N?)(?P<four>4?)(?P<n>n?)(?P<off>OFF|off)(?P<counts>\s*BINARY|[\s0-9]*)")
_COUNT = re.compile("[0-9]{1,9}")


class Header(NamedTuple):
    dimension: int
    vertices: int
    faces: int


def off_grid(lines: list[str], named_off: bool, notes: list[str]) -> Grid | None:
    """The vertices, or None if the lines are no OFF file. `named_off` says that the file's name claims so."""
    start = next((i for i, text in enumerate(lines) if _uncommented(text).strip()), 0)
    keyword = _KEYWORD.fullmatch(_uncommented(lines[start]))
    if not keyword or not (named_off or keyword["off"] == "OFF"):
        return None
    rows = spaced_rows(map(_uncommented, lines[start + 1 :]), first_line=start + 2)
    header = _header(keyword, rows)
    if header is None:
        if not named_off:
            return None
        raise TableError(f"row {start + 1}: the numbers of vertices, faces and edges should follow OFF, as text")
    dimension, vertices, faces = header
    long_lines: list[int] = []
    sheet = Sheet(_cut(islice(rows, vertices), dimension, long_lines))
    if len(sheet.lines) < vertices or not vertices or not dimension:
        raise TableError(
            f"row {start + 1}: the header counts {vertices} vertices of dimension {dimension}, "
            f"and {len(sheet.lines)} rows follow"
        )
    if long_lines and not keyword["extras"]:
        notes.append(
            f"{len(long_lines)} of {vertices} vertices have more than {dimension} numbers, the first on row "
            f"{long_lines[0]}. Only {dimension} were read; if all are coordinates, state their number under nOFF."
        )
    rest = sum(1 for _ in rows)
    if rest < faces or (rest and not faces):
        notes.append(f"The header counts {faces} faces, but {rest} rows follow the vertices: check the counts.")
    elif rest:
        notes.append("Only the vertices were read: the faces are not used.")
    names = list("xyz"[:dimension]) if dimension <= 3 else None
    return replace(sheet.grid(names, 0, dimension, " "), axes=range(dimension))


def _cut(rows: Iterator[Row], length: int, long_lines: list[int]) -> Iterator[Row]:
    """The rows without their further cells. The lines that had some are added to `long_lines`."""
    for line, cells in rows:
        if len(cells) > length:
            long_lines.append(line)
        yield Row(line, cells[:length])


def _uncommented(text: str) -> str:
    return text.partition("#")[0]


def _header(keyword: re.Match[str], rows: Iterator[Row]) -> Header | None:
    """The counts that stand beside the keyword or in the next rows, which are used up."""
    words = keyword["counts"].split()
    before_counts = 1 if keyword["n"] else 0
    while len(words) <= before_counts:
        row = next(rows, None)
        if row is None:
            return None
        words += row.cells
    if len(words) < before_counts + 2 or not all(map(_COUNT.fullmatch, words)):
        return None
    numbers = [int(word) for word in words]
    dimension = numbers.pop(0) if keyword["n"] else 3
    if keyword["four"]:
        dimension += 1
    return Header(dimension, vertices=numbers[0], faces=numbers[1])
