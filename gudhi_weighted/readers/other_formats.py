"""Formats of atoms that are not read. They are recognised, so that no advice on tables leads to a wrong reading."""

import re

from .text import TableError

_LINES_JUDGED = 30
_CHARACTERS_JUDGED = 200  # of each
_BY_ASE = "convert it with ASE, as in ase.io.write('atoms.xyz', ase.io.read({}))"
_BY_MDANALYSIS = "convert it with MDAnalysis, as in MDAnalysis.Universe({}).atoms.write('atoms.pdb')"
_GROMACS_ATOM = r"[ \d]{4}\d[^\n,;\t]{10}[ \d]{4}\d(?: *-?\d+\.\d{3,}){3}"
_VASP_CELL = r".*\n[ \t]*[-\d.]+[ \t]*\n(?:[ \t]*-?[\d.]+(?:[ \t]+-?[\d.]+){2}[ \t]*\n){3}"

_BINARY = [
    (rb"T\0\0\0CORD|\0\0\0TCORD", "a DCD trajectory", _BY_MDANALYSIS.format("topology, path")),
    (rb"\0\0\x07[\xc9\xcb]", "a GROMACS trajectory", _BY_MDANALYSIS.format("topology, path")),
    (rb"- of Ulm", "an ASE trajectory", _BY_ASE.format("path")),
]
_TEXT = [
    (r"ITEM: (?:TIMESTEP|TIME|UNITS)\s", "a LAMMPS dump", _BY_ASE.format("path")),
    (r"(?s).*\n *\d+ +atoms\s.*\sxlo +xhi\s", "a LAMMPS data file", _BY_ASE.format("path, format='lammps-data'")),
    (rf".*\n *\d+ *\n{_GROMACS_ATOM}", "a GROMACS structure", _BY_ASE.format("path")),
    (r"(?:.*\n){3}[ \d]{33} V[23]000\s", "an MDL molfile or SDF", _BY_ASE.format("path")),
    (rf"{_VASP_CELL}(?:.*\n){{1,3}} *(?i:direct|cartesian)\b", "a VASP structure", _BY_ASE.format("path")),
    (r"(?:.*\n)*@<TRIPOS>", "a Tripos MOL2 file", _BY_MDANALYSIS.format("path")),
]


def refuse_other_binary(start: bytes, name: str) -> None:
    for pattern, kind, remedy in _BINARY:
        if re.match(pattern, start):
            raise _refusal(name, kind, remedy)


def refuse_other_text(lines: list[str], name: str) -> None:
    top = "".join(f"{text[:_CHARACTERS_JUDGED]}\n" for text in lines[:_LINES_JUDGED])
    for pattern, kind, remedy in _TEXT:
        if re.match(pattern, top):
            raise _refusal(name, kind, remedy)


def _refusal(name: str, kind: str, remedy: str) -> TableError:
    return TableError(f"{name!r} is {kind}, which is not read: {remedy}")
