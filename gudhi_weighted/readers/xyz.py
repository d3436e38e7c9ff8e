"""Chemists' XYZ files: the number of atoms, a comment, and then an element and three coordinates on each line."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from . import limits
from .elements import SYMBOLS, atomic_number
from .grids import Grid, Row, Sheet
from .rows import split_rows
from .text import TableError, is_number, quote

_COUNT = re.compile(r"\s*([0-9]+)\s*")
_PROPERTIES = re.compile(r"""(?i)\bproperties"?\s*=\s*["']?((?:[^\s:"']+:[sril]:[0-9]{1,3}\b:?)+)""")


class Columns(NamedTuple):
    names: list[str]
    element: int | None
    axes: range


def xyz_grid(lines: list[str], named_xyz: bool, notes: list[str]) -> Grid | None:
    """The atoms of an XYZ file, or None if the lines are not one. `named_xyz` says that the file's name claims so."""
    start = next((i for i, text in enumerate(lines) if text.strip() and not text.lstrip().startswith("#")), 0)
    count = _COUNT.fullmatch(lines[start])
    if not count or len(lines) == start + 1:
        return None
    properties = _PROPERTIES.search(lines[start + 1])
    if not properties and not any(_begins_atoms(text, named_xyz) for text in lines[start + 1 : start + 12]):
        return None
    if float(count[1]) > limits.MAX_LINES:  # int() refuses very many digits
        raise TableError(
            f"row {start + 1}: the atom count {quote(count[1])} is above the limit of {limits.MAX_LINES:,}"
        )
    atoms = int(float(count[1]))
    columns = _columns(properties[1], start + 2) if properties else Columns(["element", *"xyz"], 0, range(1, 4))
    # The comment is free text, so it is blanked. The QM9 molecules have Mathematica's exponents.
    rows = split_rows([""] * (start + 2) + [text.replace("*^", "e") for text in lines[start + 2 :]], " ", [], notes)
    sheet = Sheet(islice(rows, atoms))
    after = list(islice(rows, 1000))
    found = len(sheet.lines) + _surplus_atoms(after, columns, sheet)
    if found != atoms or not atoms:
        raise TableError(f"row {start + 1}: the atom count is {atoms}, but {found} rows follow the comment line")
    if after:
        notes.append(f"The text after the last atom, from row {after[0].line}, was skipped.")
    if re.search(r"(?i)\blattice\s*=", lines[start + 1]):
        notes.append("The lattice was ignored: distances are not periodic.")
    width = max(columns.axes.stop, (columns.element or 0) + 1, sheet.lengths[atoms // 2])
    names = [*columns.names, *(f"column {j + 1}" for j in range(len(columns.names), width))][:width]
    return replace(sheet.grid(names, 0, width, " "), axes=columns.axes, element=columns.element)


def _begins_atoms(text: str, named_xyz: bool) -> bool:
    cells = text.replace("*^", "e").split()
    return len(cells) >= 4 and (named_xyz or (cells[0] in SYMBOLS and all(map(is_number, cells[1:4]))))


def _columns(properties: str, line: int) -> Columns:
    """The columns of an extended XYZ file, from triples of a name, a type and a number of columns."""
    names: list[str] = []
    single: dict[str, int] = {}
    axes = None
    for name, kind, count in re.findall(r"([^:]+):(\w):(\d+)", properties):
        if name.lower() in ("pos", "positions") and count == "3" and axes is None:
            axes = range(len(names), len(names) + 3)
            names += "xyz"
            continue
        if count == "1" and kind.upper() in "SI":
            single[name.lower()] = len(names)
        names += [name] if count == "1" else [f"{name}_{k + 1}" for k in range(int(count))]
        limits.check_shape(line, len(names), matrix=False)
    if axes is None:
        raise TableError(f"row {line}: the Properties have no positions, which are written pos:R:3")
    leading = [name for name, column in single.items() if column == 0 and name not in ("id", "index")]
    element = next((single[name] for name in ("species", "element", *leading, "z") if name in single), None)
    return Columns(names, element, axes)


def _surplus_atoms(after: list[Row], columns: Columns, sheet: Sheet) -> int:
    """How many of the rows after the counted atoms are atoms too. Refuses a second frame."""
    seen = set(sheet.column(columns.element)) if after and columns.element is not None else set()
    is_atom = [_is_atom(cells, columns, seen) for _, cells in after]
    for i, (line, cells) in enumerate(after):
        if len(cells) == 1 and cells[0].isdigit() and any(is_atom[i + 1 : i + 3]) and not any(is_atom[:i]):
            raise TableError(f"row {line}: a second frame begins: save each frame in a file of its own")
    return sum(is_atom) if any(is_atom[:1]) else 0


def _is_atom(cells: list[str], columns: Columns, seen: set[str]) -> bool:
    if len(cells) <= max(columns.axes[-1], columns.element or 0) or not all(is_number(cells[j]) for j in columns.axes):
        return False
    with suppress(ValueError):
        return columns.element is None or cells[columns.element] in seen or bool(atomic_number(cells[columns.element]))
    return False
