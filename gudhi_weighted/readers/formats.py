"""Tell the kind of a file from its content, and hand it to the reader of that kind."""

import gzip
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from . import limits
from .binary import npy_grid, parquet_grid, workbook_page
from .grids import Grid, Row, Sheet
from .layout import Page
from .off import off_grid
from .rows import find_delimiter, sample_lines, split_rows, stated_delimiter
from .streams import head, in_memory, open_unpacked, read_lines
from .structures import structure_grid
from .text import TableError
from .xyz import xyz_grid

_NOT_READ = {
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted workbook: save the table as CSV or .xlsx",
    (b"\x1f\x8b", b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd"): "compressed, and not just by gzip: unpack it first",
    (b"\x89HDF",): "an HDF5 file: save the table as CSV or Parquet",
}


class Dialect(NamedTuple):
    """What the user says about the text of a file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None


@contextmanager
def open_file(
    path: str | os.PathLike[str],
    dialect: Dialect,
    notes: list[str],
    *,
    matrix: bool = False,
    structures: bool = True,
    guess: Callable[[list[str], str | None], str] = find_delimiter,
) -> Iterator[Grid | Page]:
    """A grid if the format says where the data are, and otherwise a page on which they have yet to be found.

    `guess` finds the delimiter from sample lines and the decimal mark. Without `structures`, PDB is plain text.
    """
    with open_unpacked(path) as file:
        start = head(file, 8)
        for signatures, kind in _NOT_READ.items():
            if start.startswith(signatures):
                raise TableError(f"{os.fspath(path)!r} is {kind}")
        is_parquet = start.startswith(b"PAR1\x15")  # a header of text may begin with the gene PAR1
        if start.startswith(b"\x93NUMPY"):
            yield npy_grid(file, matrix)
        elif is_parquet or start.startswith(b"PK\x03\x04"):
            direct = in_memory(file) if isinstance(file, gzip.GzipFile) else file  # both are read from the end
            yield parquet_grid(direct, matrix) if is_parquet else workbook_page(direct, dialect.decimal, matrix, notes)
        else:
            longest = limits.MAX_MATRIX_LINE_LENGTH if matrix else limits.MAX_LINE_LENGTH
            lines = read_lines(file, dialect.encoding, longest, notes)
            grid = None if matrix else _fixed_format(lines, os.fspath(path), structures, notes)
            content = grid or _text_page(lines, dialect, guess, matrix, notes)
            del lines  # as large as the file
            yield content


def _fixed_format(lines: list[str], name: str, structures: bool, notes: list[str]) -> Grid | None:
    name = name.lower().removesuffix(".gz")
    return (
        xyz_grid(lines, name.endswith((".xyz", ".extxyz")), notes)
        or off_grid(lines, name.endswith(".off"), notes)
        or (structure_grid(lines, notes) if structures else None)
    )


def _text_page(
    lines: list[str], dialect: Dialect, guess: Callable[[list[str], str | None], str], matrix: bool, notes: list[str]
) -> Page:
    stated = stated_delimiter(lines, dialect.delimiter)
    delimiter = stated or guess(sample_lines(lines), dialect.decimal)
    quoted = {line for line, text in enumerate(lines, 1) if text.startswith('"')}
    comments: list[Row] = []
    sheet = Sheet(split_rows(lines, delimiter, comments, notes), matrix=matrix)
    return Page(sheet, comments, delimiter, quoted, delimiter == "," and not stated and not dialect.decimal)
