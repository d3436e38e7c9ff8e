"""Tell the kind of a file from its content, and hand it to the reader of that kind."""

import gzip
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

from . import limits
from .annotated import h5ad_grid
from .binary import npy_grid, parquet_grid
from .grids import Grid, Row, Sheet
from .layout import Page
from .off import off_grid
from .other_formats import refuse_other_binary, refuse_other_text
from .phylip import phylip_grid
from .rows import find_delimiter, sample_lines, split_text, stated_delimiter
from .streams import HDF5, head, in_memory, open_unpacked, read_lines
from .structures import structure_grid
from .text import TableError
from .workbooks import workbook_page
from .xyz import xyz_grid

# From sample lines and the decimal mark to the delimiter.
Guess = Callable[[list[str], str | None], str]

_NPY = b"\x93NUMPY"
_PARQUET = b"PAR1\x15"  # with the byte after PAR1, since a header of text may begin with that gene
_ZIP = b"PK\x03\x04"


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
    coordinates: Sequence[str] | None = None,
    guess: Guess = find_delimiter,
) -> Iterator[Grid | Page]:
    """A grid if the format says where the data are, and otherwise a page on which they have yet to be found."""
    with open_unpacked(path) as file:
        start = head(file, 8)
        refuse_other_binary(start, os.fspath(path))
        if start.startswith(_NPY):
            yield npy_grid(file, matrix)
        elif start.startswith(_PARQUET):
            yield parquet_grid(_random_access(file), matrix)
        elif start.startswith(HDF5):
            grid = None if matrix else h5ad_grid(_random_access(file), coordinates)
            if grid is None:
                raise TableError(f"{os.fspath(path)!r} is an HDF5 file: save the table as CSV or Parquet")
            yield grid
        elif start.startswith(_ZIP):
            yield workbook_page(_random_access(file), dialect.decimal, matrix, notes)
        else:
            longest = limits.MAX_MATRIX_LINE_LENGTH if matrix else limits.MAX_LINE_LENGTH
            lines = read_lines(file, dialect.encoding, longest, notes)
            grid = phylip_grid(lines, notes) if matrix else _fixed_format(lines, os.fspath(path), coordinates, notes)
            if grid is None:
                refuse_other_text(lines, os.fspath(path))
            content = grid or _text_page(lines, dialect, guess, matrix, notes)
            del lines  # as large as the file
            yield content


def _random_access(file: BinaryIO) -> BinaryIO:
    return in_memory(file) if isinstance(file, gzip.GzipFile) else file


def _fixed_format(lines: list[str], name: str, coordinates: Sequence[str] | None, notes: list[str]) -> Grid | None:
    name = name.lower().removesuffix(".gz")
    grid = xyz_grid(lines, name.endswith((".xyz", ".extxyz")), notes)
    if grid is None:
        grid = off_grid(lines, name.endswith(".off"), notes)
    # Columns by number are those of the text, even if it is a PDB file.
    by_number = coordinates is not None and all(column.strip().isdigit() for column in coordinates)
    if grid is None and not by_number:
        grid = structure_grid(lines, notes)
    return grid


def _text_page(lines: list[str], dialect: Dialect, guess: Guess, matrix: bool, notes: list[str]) -> Page:
    stated = stated_delimiter(lines, dialect.delimiter)
    delimiter = stated or guess(sample_lines(lines), dialect.decimal)
    comments: list[Row] = []
    sheet = Sheet(split_text(lines, delimiter, comments, notes), matrix=matrix)
    below = range(sheet.lines[-1] + 1 if sheet.lines else 1, len(lines) + 1)
    quoted = {line for line in [*sheet.lines[: len(sheet.head)], *below] if lines[line - 1].startswith('"')}
    commas_in_doubt = delimiter == "," and not stated and not dialect.decimal
    return Page(sheet, comments, delimiter, quoted, commas_in_doubt)
