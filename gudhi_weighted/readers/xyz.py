"""Chemists' XYZ files: the number of atoms, a comment, and then an element and three coordinates on each line."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from . import limits
from .delimited import Text
from .elements import SYMBOLS, is_element
from .frames import Reals, Table
from .layout import Layout, find_notation
from .rows import SIGN
from .text import Notation, TableError, is_number

# A key or a value may be quoted or in brackets. A quoted text alone is matched too, so that no key is sought inside it.
_WORD = r""""(?:\\.|[^"\\])*"|'[^']*'|\{[^}]*\}|\[(?:\[[^]]*\]|[^][])*\]|[^\s="']+"""
_SETTING = re.compile(rf"({_WORD})(?:\s*=\s*({_WORD}))?")
_BY_NUMBER = {str(number): symbol for symbol, number in SYMBOLS.items()}


def xyz_table(text: Text, is_named_xyz: bool, decimal: str | None, notes: list[str]) -> Table | None:
    """The atoms, or None if the text is no XYZ file."""
    line = next((i for i, own in enumerate(text.head[:-1], 1) if own.strip() and not SIGN.match(own)), 0)
    if not line or not re.fullmatch(r"\s*[0-9]{1,30}\s*", text.head[line - 1]):
        return None
    count = int(text.head[line - 1])
    pairs = _SETTING.findall(text.head[line])
    settings = {key.strip("\"'").lower(): value.strip("\"'") for key, value in pairs if value}
    properties = re.findall(r"(?i)([^:]+):([sril]):([0-9]{1,3})\b", settings.get("properties", ""))
    top = [cells for own in text.head[line : line + 11] if len(cells := own.split()) >= 4]
    if not properties and not any(is_named_xyz or _is_atom(cells, range(1, 4), 0) for cells in top):
        return None
    limits.check_shape(count, 1)
    names, axes, element = _columns(properties or [("element", "S", "1"), ("pos", "R", "3")], line + 1)
    below = islice(enumerate(text.lines(), 1), line + 1, None)
    rows = ((i, own.split()) for i, own in below if own.strip() and not SIGN.match(own))
    found, (end, last) = max(enumerate(islice(rows, count), 1), default=(0, (0, [])))
    after = list(islice(rows, 1000))
    width = max(axes.stop, (element or 0) + 1, len(last))
    atoms = [i for i, (_, cells) in enumerate(after) if _is_atom(cells, axes, element, last)]
    if found != count or not count or 0 in atoms:
        raise TableError(f"row {line}: the atom count is {count}, but {found + len(atoms)} rows of atoms follow")
    for place, cells in after[: min(atoms, default=0)][-2:]:  # a frame's count stands above its atoms or its comment
        if len(cells) == 1 and cells[0].isdigit():
            raise TableError(f"row {place}: a second frame begins: save each frame in a file of its own")
    if after:
        notes.append(f"The text after the last atom, from row {after[0][0]}, was skipped.")
    names = (names + [""] * width)[:width]
    notation = find_notation([last], " ", decimal)
    layout = Layout(" ", notation, line + 2, width, width, lambda row: bool(SIGN.match(row.text)))
    table = text.table(layout._replace(names=names, stop=end + 1), ())
    if element is not None and names[element].lower() in ("species", "element", "z"):  # a type's number is no element's
        symbols = table.parsed(element, lambda cell: _BY_NUMBER.get(cell, cell))
        element = width if names[element].lower() == "z" else element
        table.frame[element] = symbols
    names = [*names, "element"] if element == width else names
    return replace(table, names=names, axes=axes, element=element, box=_box(settings, line + 1, notes))


def _is_atom(cells: list[str], axes: range, element: int | None, seen: Sequence[str] = ()) -> bool:
    has_element = element is None or any(is_element(cell) or cell in seen for cell in cells[element : element + 1])
    return has_element and len(cells) >= axes.stop and all(is_number(cells[j]) for j in axes)


def _columns(properties: list[tuple[str, str, str]], line: int) -> tuple[list[str], range, int | None]:
    """The names, the coordinates and the column of elements, from triples of a name, a type and a number of columns."""
    names: list[str] = []
    places = {}  # of the positions, and of the lone columns of text or integers
    for name, kind, count in properties:
        is_position = name.lower() in ("pos", "positions") and count == "3" and "pos" not in places
        if is_position or (count == "1" and kind in "SIsi"):
            places["pos" if is_position else name.lower()] = len(names)
        names += "xyz" if is_position else [name] if count == "1" else [f"{name}_{k + 1}" for k in range(int(count))]
    if "pos" not in places:
        raise TableError(f"row {line}: the Properties have no positions, which are written pos:R:3")
    leading = [name for name, column in places.items() if column == 0 and name not in ("id", "index", "pos")]
    element = next((places[name] for name in ("species", "element", *leading, "z") if name in places), None)
    return names, range(places["pos"], places["pos"] + 3), element


def _box(settings: dict[str, str], line: int, notes: list[str]) -> Reals | None:
    is_periodic = {word[0] in "tT1" for word in re.findall(r"\w+", settings.get("pbc", "T"))}
    if "lattice" in settings and len(is_periodic) > 1:
        notes.append("The lattice is periodic along only some axes, and gives no box.")
    if "lattice" not in settings or is_periodic != {True}:
        return None
    numbers = re.findall(r"[^][{}\s,]+", settings["lattice"])
    if len(numbers) != 9 or not all(map(is_number, numbers)):
        raise TableError(f"row {line}: the Lattice should be nine numbers, which are three vectors")
    return np.array(list(map(Notation().real, numbers))).reshape(3, 3)
