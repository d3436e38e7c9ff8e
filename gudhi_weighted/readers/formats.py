"""Tell the kind of a file from its content, and hand it to the reader of that kind."""

import gzip
import io
import os
import re
import zlib
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, BinaryIO

from . import limits
from .binary import h5ad_table, npy_table, parquet_table, worksheet_text
from .delimited import Text, delimited_table
from .frames import Table
from .off import off_table
from .request import Request
from .structures import structure_table
from .text import Notation, TableError
from .xyz import xyz_table

_HDF5 = b"\x89HDF"
_PARQUET = b"PAR1\x15"  # with the byte after PAR1, since a header of text may begin with that gene
_ZIP = b"PK\x03\x04"
# Formats that are not read, by how they begin. They are named, so that no advice on tables leads to a wrong reading.
_ASE = ", which is not read: convert it with ASE, as in ase.io.write('atoms.xyz', ase.io.read(path{}))".format
_MDA = ", which is not read: convert it with MDAnalysis, as in MDAnalysis.Universe({}).atoms.write('atoms.pdb')".format
_VECTOR = r"[ \t]*-?[\d.]+(?:[ \t]+-?[\d.]+){2}\s*\n"
_NOT_READ = {
    "\xd0\xcf\x11\xe0": "an old or encrypted workbook: save the table as CSV or .xlsx",
    "\x1f\x8b|\xfd7zXZ|BZh91AY|\\(\xb5/\xfd": "compressed, and not just by gzip: unpack it first",
    "T\0\0\0CORD|\0\0\0TCORD": "a DCD trajectory" + _MDA("topology, path"),
    "\0\0\x07[\xc9\xcb]": "a GROMACS trajectory" + _MDA("topology, path"),
    r"(?:.*\n){0,29}@<TRIPOS>": "a Tripos MOL2 file" + _MDA("path"),
    "- of Ulm": "an ASE trajectory" + _ASE(""),
    r"ITEM: (?:TIMESTEP|TIME|UNITS)\s": "a LAMMPS dump" + _ASE(""),
    r"(?s).*\n *\d+ +atoms\s.*\sxlo +xhi\s": "a LAMMPS data file" + _ASE(", format='lammps-data'"),
    r".*\n *\d+\s*\n[ \d]{4}\d[^\n,;\t]{10}[ \d]{4}\d(?: *-?\d+\.\d{3,}){3}": "a GROMACS structure" + _ASE(""),
    r"(?:.*\n){3}[ \d]{33} V[23]000\s": "an MDL molfile or SDF" + _ASE(""),
    rf".*\n\s*[-\d.]+\s*\n(?:{_VECTOR}){{3}}(?:.*\n){{1,3}} *(?i:direct|cartesian)\b": "a VASP structure" + _ASE(""),
}


def _unpacked(name: str, files: ExitStack) -> BinaryIO:
    """The file as a stream that can be rewound, unpacked if it is gzipped, and within the limit on size."""
    try:
        file: Any = files.enter_context(open(name, "rb"))  # noqa: SIM115
        file = file if os.path.isfile(name) else io.BytesIO(file.read(limits.MAX_BYTES + 1))
        if _start(file).startswith(b"\x1f\x8b"):
            file = gzip.GzipFile(fileobj=file)
            limits.check_bytes(file.seek(limits.MAX_BYTES + 1))  # which unpacks, and keeps nothing
            return io.BytesIO(file.read()) if _start(file).startswith((_HDF5, _PARQUET, _ZIP)) else file
        if not _start(file).startswith(_HDF5):  # of which only a part is read
            limits.check_bytes(file.seek(0, os.SEEK_END))
        return file
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise TableError(f"{name!r} is a damaged or incomplete gzip file") from None
    except OSError as error:
        raise TableError(f"cannot read {name!r}: {error.strerror}") from None


def _start(file: BinaryIO) -> bytes:
    file.seek(0)
    start = file.read(4096)
    file.seek(0)
    return start


def content_of(request: Request, files: ExitStack, notes: list[str]) -> Table | Text:
    """The table of a binary file, or else the text in which it has yet to be found."""
    name = os.fspath(request.path)
    file = _unpacked(name, files)
    start = _start(file)
    if start.startswith(b"\x93NUMPY"):
        return npy_table(file, request.distance_matrix)
    if start.startswith(_PARQUET):
        return parquet_table(file, request.distance_matrix)
    if start.startswith(_HDF5) and request.distance_matrix:
        raise TableError(f"{name!r} is an HDF5 file: save the matrix as CSV or .npy")
    if start.startswith(_HDF5):
        return h5ad_table(file, request.coordinates, notes)
    if start.startswith(_ZIP):
        sheet = worksheet_text(file, request.decimal or ".", notes)
        return Text(sheet, request._replace(encoding="utf-8", delimiter="\t"), notes)
    for pattern, kind in _NOT_READ.items():
        if re.match(pattern, start.decode("latin-1")):
            raise TableError(f"{name!r} is {kind}")
    return Text(file, request, notes)


def table_of(request: Request, files: ExitStack, notes: list[str], count: int | None = None) -> Table:
    """`count` is the number of points, if this is the point data."""
    content = content_of(request, files, notes)
    if isinstance(content, Table):
        table: Table | None = replace(content, notation=Notation(request.decimal or ".", bool(request.decimal)))
    else:
        name = os.fspath(request.path).lower().removesuffix(".gz")
        table = xyz_table(content, name.endswith((".xyz", ".extxyz")), request.decimal, notes)
        table = table or off_table(content, name.endswith(".off"), notes)
        # Columns by number are those of the text, even if it is a PDB file.
        if not request.coordinates or not all(column.strip().isdigit() for column in request.coordinates):
            table = table or structure_table(content, notes)
        table = table or delimited_table(content, request, notes, count)
    if not table:
        raise TableError("the file has no rows of numbers")
    return table
