"""The vertices of an OFF file.

GUDHI's reader takes only a path, names no row, reads NOFF as nOFF, and never returns from a file that ends in its
header. So the header is read here, and the vertices as any table.
"""

import re
from dataclasses import replace
from itertools import islice

from .grids import Grid, Row, Sheet
from .rows import split_rows
from .text import TableError

# ST, C and N add columns to a vertex. 4 adds a dimension, and n says that the dimension follows.
_KEYWORD = re.compile(r"\s*(?:ST)?C?N?(4?)(n?)(OFF|off)(\s*BINARY|[\s0-9]*)")


def off_grid(lines: list[str], named_off: bool, notes: list[str]) -> Grid | None:
    """The vertices, or None if the lines are no OFF file. `named_off` says that the file's name claims so."""
    start = next((i for i, text in enumerate(lines) if text.partition("#")[0].strip()), 0)
    keyword = _KEYWORD.fullmatch(lines[start].partition("#")[0])
    if not keyword or not (named_off or keyword[3] == "OFF"):
        return None
    rows = split_rows([""] * (start + 1) + [text.partition("#")[0] for text in lines[start + 1 :]], " ", [], notes)
    counts, skip = keyword[4].split(), len(keyword[2])
    while len(counts) <= skip and (row := next(rows, None)):
        counts += row.cells
    if len(counts) < skip + 2 or not all(re.fullmatch("[0-9]{1,9}", count) for count in counts):
        if not named_off:
            return None
        raise TableError(f"row {start + 1}: the numbers of vertices, faces and edges should follow OFF, as text")
    dimension = (int(counts[0]) if skip else 3) + len(keyword[1])
    vertices, faces = map(int, counts[skip : skip + 2])
    sheet = Sheet(Row(line, cells[:dimension]) for line, cells in islice(rows, vertices))
    if len(sheet.lines) < vertices or not vertices or not dimension:
        raise TableError(
            f"row {start + 1}: the header counts {vertices} vertices of dimension {dimension}, "
            f"and {len(sheet.lines)} rows follow"
        )
    if (rest := sum(1 for _ in rows)) < faces or (rest and not faces):
        notes.append(f"The header counts {faces} faces, but {rest} rows follow the vertices: check the counts.")
    elif rest:
        notes.append("Only the vertices were read: the faces are not used.")
    grid = sheet.grid(list("xyz"[:dimension]) if dimension <= 3 else None, 0, dimension, " ")
    return replace(grid, axes=range(dimension))
