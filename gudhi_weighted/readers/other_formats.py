"""Formats that are not read. They are recognised, so that no advice on tables leads to a wrong reading."""

import re

from .text import TableError

_LINES_JUDGED = 30
_CHARACTERS_JUDGED = 200  # of each
_GROMACS_ATOM = r"[ \d]{4}\d[^\n,;\t]{10}[ \d]{4}\d(?: *-?\d+\.\d{3,}){3}"
_VASP_CELL = r".*\n[ \t]*[-\d.]+[ \t]*\n(?:[ \t]*-?[\d.]+(?:[ \t]+-?[\d.]+){2}[ \t]*\n){3}"


def _for_ase(kind: str, arguments: str = "path") -> str:
    call = f"ase.io.write('atoms.xyz', ase.io.read({arguments}))"
    return f"{kind}, which is not read: convert it with ASE, as in {call}"


def _for_mdanalysis(kind: str, arguments: str = "topology, path") -> str:
    call = f"MDAnalysis.Universe({arguments}).atoms.write('atoms.pdb')"
    return f"{kind}, which is not read: convert it with MDAnalysis, as in {call}"


# What a file is, by its first bytes or by its first lines.
_BINARY = {
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted workbook: save the table as CSV or .xlsx",
    (b"\x1f\x8b", b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd"): "compressed, and not just by gzip: unpack it first",
    (b"T\0\0\0CORD", b"\0\0\0TCORD"): _for_mdanalysis("a DCD trajectory"),
    (b"\0\0\x07\xc9", b"\0\0\x07\xcb"): _for_mdanalysis("a GROMACS trajectory"),
    (b"- of Ulm",): _for_ase("an ASE trajectory"),
}
_TEXT = {
    r"ITEM: (?:TIMESTEP|TIME|UNITS)\s": _for_ase("a LAMMPS dump"),
    r"(?s).*\n *\d+ +atoms\s.*\sxlo +xhi\s": _for_ase("a LAMMPS data file", "path, format='lammps-data'"),
    rf".*\n *\d+ *\n{_GROMACS_ATOM}": _for_ase("a GROMACS structure"),
    r"(?:.*\n){3}[ \d]{33} V[23]000\s": _for_ase("an MDL molfile or SDF"),
    rf"{_VASP_CELL}(?:.*\n){{1,3}} *(?i:direct|cartesian)\b": _for_ase("a VASP structure"),
    r"(?:.*\n)*@<TRIPOS>": _for_mdanalysis("a Tripos MOL2 file", "path"),
}


def refuse_other_binary(start: bytes, name: str) -> None:
    for signatures, kind in _BINARY.items():
        if start.startswith(signatures):
            raise TableError(f"{name!r} is {kind}")


def refuse_other_text(lines: list[str], name: str) -> None:
    top = "".join(f"{text[:_CHARACTERS_JUDGED]}\n" for text in lines[:_LINES_JUDGED])
    for pattern, kind in _TEXT.items():
        if re.match(pattern, top):
            raise TableError(f"{name!r} is {kind}")
