"""The chemical elements."""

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


def _symbol(element: str) -> str:
    without_serial = element.rstrip("0123456789")
    return without_serial.capitalize() or element
