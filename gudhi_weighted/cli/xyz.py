"""Chemists' XYZ files: the number of atoms, a comment, and then an element and three coordinates on each line."""

import re

from .layout import Grid, make_grid, split_rows
from .text import MAX_LINES, TableError, is_number, quote

_PERIODIC_TABLE = """
    H He
    Li Be B C N O F Ne
    Na Mg Al Si P S Cl Ar
    K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
    Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
    Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
    Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og
"""
_SYMBOLS = {symbol: number for number, symbol in enumerate(_PERIODIC_TABLE.split(), 1)}
# D and T are isotopes of hydrogen, and some programs write the number in place of the symbol.
_ATOMIC_NUMBERS = _SYMBOLS | {"D": 1, "T": 1} | {str(number): number for number in _SYMBOLS.values()}
_COUNT = re.compile(r"\s*([0-9]+)\s*")


def atomic_number(element: str) -> int:
    """The atomic number of an element, in any case and with any serial number.

    >>> [atomic_number(element) for element in ("Na", "CL", "C12", "8")]
    [11, 17, 6, 8]
    """
    symbol = (element.rstrip("0123456789") or element).capitalize()
    if symbol not in _ATOMIC_NUMBERS:
        raise ValueError(f"{quote(element)} is not a chemical element")
    return _ATOMIC_NUMBERS[symbol]


def xyz_grid(lines: list[str], named_xyz: bool, notes: list[str]) -> Grid | None:
    """The atoms of an XYZ file, or None if the lines are not one. `named_xyz` says that the file's name claims so."""
    start = next((i for i, text in enumerate(lines) if text.strip() and not text.lstrip().startswith("#")), 0)
    count = _COUNT.fullmatch(lines[start])
    if not count or not any(_is_atom(text.split(), named_xyz) for text in lines[start + 1 : start + 12]):
        return None
    atoms = float(count[1])  # int() refuses very many digits
    if atoms > MAX_LINES:
        raise TableError(f"row {start + 1}: the atom count {quote(count[1])} is above the limit of {MAX_LINES:,}")
    properties = re.search(r'\bproperties="?(\w+:[sril]:\S+)', lines[start + 1].lower())
    if properties and not re.match(r"\w+:[si]:1:pos:r:3", properties[1]):
        raise TableError(f"row {start + 2}: the Properties of an extended XYZ file must begin with species and pos")
    # The comment is free text, so it is blanked before the lines are split.
    rows, _ = split_rows([""] * (start + 2) + lines[start + 2 :], " ", notes)
    for line, cells in rows[int(atoms) : int(atoms) + 1]:
        if len(cells) == 1 and cells[0].isdigit():
            raise TableError(f"row {line}: a second frame begins: save each frame in a file of its own")
    if len(rows) != atoms or not rows:
        raise TableError(
            f"row {start + 1}: the atom count is {atoms:.0f}, but {len(rows)} rows follow the comment line"
        )
    width = max(4, len(rows[len(rows) // 2].cells))
    names = ["element", "x", "y", "z", *(f"column {number}" for number in range(5, width + 1))]
    return make_grid(names, rows, width, " ")


def _is_atom(cells: list[str], named_xyz: bool) -> bool:
    if len(cells) < 4:
        return False
    return named_xyz or (cells[0] in _SYMBOLS and all(map(is_number, cells[1:4])))
