"""The chemical elements."""

import re

from .text import quote

_PERIODIC_TABLE = """
    H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo
    Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl
    Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og
"""
SYMBOLS = {symbol: number for number, symbol in enumerate(_PERIODIC_TABLE.split(), 1)}
# D and T are isotopes of hydrogen, and some programs write the number in place of the symbol.
_ATOMIC_NUMBERS = SYMBOLS | {"D": 1, "T": 1} | {str(number): number for number in SYMBOLS.values()}

# CHARMM's names of ions.
_IONS = {"SOD": "Na", "CLA": "Cl", "POT": "K", "CAL": "Ca", "LIT": "Li"}
_IONS |= {"RUB": "Rb", "CES": "Cs", "BAR": "Ba", "CAD": "Cd"}
# In a ligand these are elements, whereas CA, CD, NA or HG is an atom of carbon, nitrogen or hydrogen.
_PLAINLY_TWO_LETTERS = re.compile("Cl|Br|Fe|Zn|Mg|Mn|Cu|Se|Si|Li|Al|Pt|Ru|Mo|As|Au|Ag|Ba|Ni")


def atomic_number(element: str) -> int:
    """In any case and with any serial number, as in CL and C12."""
    number = _ATOMIC_NUMBERS.get(element.rstrip("0123456789").capitalize() or element)
    if number is None:
        raise ValueError(f"{quote(element)} is not a chemical element")
    return number


def is_element(text: str) -> bool:
    return (text.rstrip("0123456789").capitalize() or text) in _ATOMIC_NUMBERS


def inferred_element(name: str, residue: str, in_polymer: bool, is_alone: bool, is_set_left: bool) -> str:
    """The element of an atom, or "" if its name does not tell. CA is carbon in an amino acid, and calcium as an ion.

    The atom may be alone in its residue. Its name may stand where the PDB puts only elements of two letters.
    """
    letters, residue = (re.sub("^[^A-Za-z]*([A-Za-z]*).*", r"\1", text) for text in (name, residue.upper()))
    symbol = letters.capitalize()
    if letters in ("UNK", "UNX"):
        return ""
    if in_polymer and symbol != "Se" and symbol[:1] in "CHNOPS":
        return symbol[:1]
    # A lone CA is more often the trace of an unusual amino acid.
    is_ion = residue in (letters.upper(), "ION") or (is_alone and (symbol != "Ca" or residue.startswith("CA")))
    guesses = [_IONS.get(letters.upper(), symbol)] if is_ion else []
    if is_set_left or (symbol[:2] in ("Cl", "Br") and len(name) == 4):
        guesses.append(symbol[:2])
    if letters == symbol or _PLAINLY_TWO_LETTERS.fullmatch(symbol):
        guesses.append(symbol)
    return next((guess for guess in [*guesses, symbol[:1], symbol] if guess in SYMBOLS or guess == "D"), "")
