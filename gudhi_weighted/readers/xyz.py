"""Chemists' XYZ files: the number of atoms, a comment, and then an element and three coordinates on each line."""

import re
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from . import limits
from .elements import SYMBOLS, is_element
from .grids import Grid, Row, Sheet
from .rows import spaced_rows
from .text import LATTICE_NOTE, TableError, is_number, quote

_COUNT = re.compile(r"\s*([0-9]+)\s*")
_PROPERTIES = re.compile(r"""(?i)\bproperties"?\s*=\s*["']?((?:[^\s:"']+:[sril]:[0-9]{1,3}\b:?)+)""")
_LATTICE = re.compile(r"(?i)\blattice\s*=")
_LINES_JUDGED = 11  # after the count, to find an atom
_ROWS_AFTER = 1000  # after the last atom, to find more


class Columns(NamedTuple):
    names: list[str]
    element: int | None
    axes: range

    @property
    def needed(self) -> int:
        """How many cells a row must have."""
        return max(self.axes.stop, (self.element or 0) + 1)


_PLAIN_COLUMNS = Columns(["element", "x", "y", "z"], element=0, axes=range(1, 4))


def xyz_grid(lines: list[str], named_xyz: bool, notes: list[str]) -> Grid | None:
    """The atoms of an XYZ file, or None if the lines are not one. `named_xyz` says that the file's name claims so."""
    start = next((i for i, text in enumerate(lines) if text.strip() and not text.lstrip().startswith("#")), 0)
    count = _COUNT.fullmatch(lines[start])
    if not count or len(lines) == start + 1:
        return None
    comment = lines[start + 1]
    properties = _PROPERTIES.search(comment)
    top = lines[start + 1 : start + 1 + _LINES_JUDGED]
    if not properties and not any(_begins_atoms(text, named_xyz) for text in top):
        return None
    atoms = _atom_count(count[1], start + 1)
    columns = _columns(properties[1], start + 2) if properties else _PLAIN_COLUMNS
    rows = spaced_rows(map(_plain_exponents, lines[start + 2 :]), first_line=start + 3)
    sheet = Sheet(islice(rows, atoms))
    after = list(islice(rows, _ROWS_AFTER))
    found = len(sheet.lines) + _surplus_atoms(after, columns, sheet)
    if found != atoms or not atoms:
        raise TableError(f"row {start + 1}: the atom count is {atoms}, but {found} rows follow the comment line")
    if after:
        notes.append(f"The text after the last atom, from row {after[0].line}, was skipped.")
    if _LATTICE.search(comment):
        notes.append(LATTICE_NOTE)
    usual_length = sheet.lengths[atoms // 2]
    width = max(columns.needed, usual_length)
    unnamed = [f"column {j + 1}" for j in range(len(columns.names), width)]
    names = columns.names[:width] + unnamed
    return replace(sheet.grid(names, 0, width, " "), axes=columns.axes, element=columns.element)


def _atom_count(digits: str, line: int) -> int:
    count = float(digits)  # int() refuses very many digits
    if count > limits.MAX_LINES:
        raise TableError(f"row {line}: the atom count {quote(digits)} is above the limit of {limits.MAX_LINES:,}")
    return int(count)


def _plain_exponents(text: str) -> str:
    """The QM9 molecules have Mathematica's exponents."""
    return text.replace("*^", "e")


def _begins_atoms(text: str, named_xyz: bool) -> bool:
    cells = _plain_exponents(text).split()
    if len(cells) < 4:
        return False
    return named_xyz or (cells[0] in SYMBOLS and all(map(is_number, cells[1:4])))


def _columns(properties: str, line: int) -> Columns:
    """The columns of an extended XYZ file, from triples of a name, a type and a number of columns."""
    names: list[str] = []
    single: dict[str, int] = {}  # the lone columns of text or integers, by name
    axes = None
    for name, kind, count in re.findall(r"([^:]+):(\w):(\d+)", properties):
        if name.lower() in ("pos", "positions") and count == "3" and axes is None:
            axes = range(len(names), len(names) + 3)
            names += "xyz"
            continue
        if count == "1" and kind.upper() in "SI":
            single[name.lower()] = len(names)
        if count == "1":
            names.append(name)
        else:
            names += [f"{name}_{k + 1}" for k in range(int(count))]
        limits.check_shape(line, len(names), matrix=False)
    if axes is None:
        raise TableError(f"row {line}: the Properties have no positions, which are written pos:R:3")
    leading = [name for name, column in single.items() if column == 0 and name not in ("id", "index")]
    element = next((single[name] for name in ("species", "element", *leading, "z") if name in single), None)
    return Columns(names, element, axes)


def _surplus_atoms(after: list[Row], columns: Columns, sheet: Sheet) -> int:
    """How many of the rows after the counted atoms are atoms too. Refuses a second frame."""
    if not after:
        return 0
    seen = set() if columns.element is None else set(sheet.column(columns.element))
    is_atom = [_is_atom(cells, columns, seen) for _, cells in after]
    if not any(is_atom):
        return 0
    first_atom = is_atom.index(True)
    if first_atom == 0:
        return sum(is_atom)
    # The count of a frame stands right above its atoms, or above its comment.
    for line, cells in after[:first_atom][-2:]:
        if len(cells) == 1 and cells[0].isdigit():
            raise TableError(f"row {line}: a second frame begins: save each frame in a file of its own")
    return 0


def _is_atom(cells: list[str], columns: Columns, seen: set[str]) -> bool:
    if len(cells) < columns.needed or not all(is_number(cells[j]) for j in columns.axes):
        return False
    if columns.element is None:
        return True
    element = cells[columns.element]
    return element in seen or is_element(element)
