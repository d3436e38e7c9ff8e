"""The chemical elements."""

import re
from typing import NamedTuple

from .text import quote

_PERIODIC_TABLE = """
    H He
    Li Be B C N O F Ne
    Na Mg Al Si P S Cl Ar
    K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
    Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
    Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
    Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og
"""
SYMBOLS = {symbol: number for number, symbol in enumerate(_PERIODIC_TABLE.split(), 1)}
# D and T are isotopes of hydrogen, and some programs write the number in place of the symbol.
_ATOMIC_NUMBERS = SYMBOLS | {"D": 1, "T": 1} | {str(number): number for number in SYMBOLS.values()}

# CHARMM's names of ions.
_IONS = {
    "SOD": "Na",
    "CLA": "Cl",
    "POT": "K",
    "CAL": "Ca",
    "LIT": "Li",
    "RUB": "Rb",
    "CES": "Cs",
    "BAR": "Ba",
    "CAD": "Cd",
}
# In a ligand these are elements, whereas CA, CD, NA or HG is an atom of carbon, nitrogen or hydrogen.
_PLAINLY_TWO_LETTERS = {
    "Cl",
    "Br",
    "Fe",
    "Zn",
    "Mg",
    "Mn",
    "Cu",
    "Se",
    "Si",
    "Li",
    "Al",
    "Pt",
    "Ru",
    "Mo",
    "As",
    "Au",
    "Ag",
    "Ba",
    "Ni",
}
_UNKNOWN = ("UNK", "UNX")
_ORGANIC = "CHNOPS"
_LETTERS = re.compile("[A-Za-z]+")


class Atom(NamedTuple):
    """What a structure says of an atom whose element it does not state."""

    name: str
    residue: str
    in_polymer: bool  # the residue is an amino acid or a nucleotide
    is_alone: bool  # in its residue
    is_set_left: bool  # the name stands where the PDB puts only those of elements with two letters


def atomic_number(element: str) -> int:
    """The atomic number of an element, in any case and with any serial number.

    >>> [atomic_number(element) for element in ("Na", "CL", "C12", "8")]
    [11, 17, 6, 8]
    """
    if not is_element(element):
        raise ValueError(f"{quote(element)} is not a chemical element")
    return _ATOMIC_NUMBERS[_symbol(element)]


def is_element(text: str) -> bool:
    return _symbol(text) in _ATOMIC_NUMBERS


def inferred_element(atom: Atom) -> str:
    """The element of an atom, or "" if its name does not tell.

    >>> inferred_element(Atom("CA", "GLY", in_polymer=True, is_alone=False, is_set_left=False))
    'C'
    >>> inferred_element(Atom("CA", "CA", in_polymer=False, is_alone=True, is_set_left=False))
    'Ca'
    """
    letters = _letters(atom.name)
    if letters in _UNKNOWN:
        return ""
    symbol = letters.capitalize()
    if atom.in_polymer and symbol != "Se" and symbol[:1] in _ORGANIC:
        return symbol[:1]
    if _is_ion(atom):
        if letters.upper() in _IONS:
            return _IONS[letters.upper()]
        if symbol in SYMBOLS:
            return symbol
    if atom.is_set_left and symbol[:2] in SYMBOLS:
        return symbol[:2]
    is_spelt_as_symbol = letters == symbol and symbol in SYMBOLS
    if is_spelt_as_symbol or symbol in _PLAINLY_TWO_LETTERS:
        return symbol
    if symbol[:2] in ("Cl", "Br") and len(atom.name) == 4:
        return symbol[:2]
    for guess in (symbol[:1], symbol):
        if guess in SYMBOLS or guess == "D":
            return guess
    return ""


def _is_ion(atom: Atom) -> bool:
    name = _letters(atom.name).upper()
    residue = _letters(atom.residue).upper()
    if residue in (name, "ION"):
        return True
    # A lone CA is more often the trace of an unusual amino acid.
    return atom.is_alone and (name != "CA" or residue.startswith("CA"))


def _letters(name: str) -> str:
    """The first run of letters: CL of CL12, and HB of 1HB."""
    letters = _LETTERS.search(name)
    return letters[0] if letters else ""


def _symbol(element: str) -> str:
    without_serial = element.rstrip("0123456789")
    return without_serial.capitalize() or element
