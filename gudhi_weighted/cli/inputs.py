"""The command's options about its input, and the reading that they ask for."""

import argparse
from dataclasses import fields, replace

from ..phrases import spelt
from ..readers.labels import MISSING_LABELS
from ..readers.reading import Request, Table, read_table
from ..readers.tables import request_for
from ..readers.text import TableError
from .messages import as_flag

__all__ = ["Table", "add_options", "read_input"]


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the file, and every option about how to read it."""
    parser.add_argument(
        "file",
        metavar="POINTS",
        help="a table (text, .xlsx, Parquet, .npy), or .h5ad, XYZ, OFF, PDB or mmCIF; also gzipped",
    )
    table = parser.add_argument_group("the table", "A column is a name from the header, or a number from 1.")
    source = table.add_mutually_exclusive_group().add_argument
    source("--weight-column", metavar="NAME", help="integer weights")
    source("--label-column", metavar="NAME", help="labels, each of which gets a prime as its weight")
    option = table.add_argument
    option("--sample-column", metavar="NAME", help="the sample of each point, where a table holds several")
    option("--strata-column", metavar="NAME", help="the stratum of each point; labels are shuffled only within one")
    option("--sample", metavar="NAME", help="read only the rows of this sample")
    option(
        "--missing-labels",
        choices=MISSING_LABELS,
        help="for a label that is empty, NA, #N/A or the like; keep gives weight 1 (default: refuse only an empty one)",
    )
    option("--coordinates", metavar="X,Y,...", help="the columns, or an entry of obsm (default: found, and reported)")
    option("--distance-matrix", action="store_true", help="the file is a square or triangular matrix of distances")
    option(
        "--point-data", metavar="FILE", help="a table with the labels or weights, matched by names or else by position"
    )
    option("--encoding", help="such as cp1250 (default: found)")
    option("--delimiter", help="such as ';' (default: found)")
    option("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or , (default: found)")


def read_input(options: argparse.Namespace) -> Table:
    """Read as `read_points` does. Raises a ValueError of one line, or an ImportError for a missing extra."""
    arguments = {field.name: getattr(options, field.name) for field in fields(Request)}
    try:
        table = read_table(options.file, request_for(**arguments))
    except TableError as error:
        raise TableError(spelt(error, as_flag)) from None
    return replace(table, notes=_with_flags(table.notes), warnings=_with_flags(table.warnings))


def _with_flags(notes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(spelt(note, as_flag) for note in notes)
