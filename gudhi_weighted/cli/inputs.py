"""The command's options about its input, and the reading that they ask for."""

import argparse
from dataclasses import replace

from ..phrases import spelt
from ..readers.labels import MISSING_LABELS
from ..readers.tables import Table, read_table
from ..readers.text import TableError

__all__ = ["Table", "add_options", "read_input"]


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the file, and every option about how to read it."""
    parser.add_argument(
        "file", metavar="POINTS", help="a table (text, .xlsx, Parquet, .npy), or XYZ, OFF, PDB or mmCIF; also gzipped"
    )
    table = parser.add_argument_group("the table", "A column is a name from the header, or a number from 1.")
    source = table.add_mutually_exclusive_group().add_argument
    source("--weight-column", metavar="NAME", help="integer weights")
    source("--label-column", metavar="NAME", help="labels, each of which gets a prime as its weight")
    option = table.add_argument
    option(
        "--missing-labels",
        choices=MISSING_LABELS,
        help="for a label that is empty, NA, #N/A or the like; keep gives weight 1 (default: refuse only an empty one)",
    )
    option("--coordinates", metavar="X,Y,...", help="the coordinate columns (default: found, and reported)")
    option("--distance-matrix", action="store_true", help="the file is a square or triangular matrix of distances")
    option("--point-data", metavar="FILE", help="a table with the label or weight column, and a row for each point")
    option("--encoding", help="such as cp1250 (default: found)")
    option("--delimiter", help="such as ';' (default: found)")
    option("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or , (default: found)")


def read_input(options: argparse.Namespace) -> Table:
    """Read what the options name. Raises a ValueError of one line, or an ImportError for a missing extra."""
    try:
        table = _read(options)
    except TableError as error:
        raise TableError(spelt(error, _as_flag)) from None
    return replace(table, notes=tuple(spelt(note, _as_flag) for note in table.notes))


def _as_flag(name: str, value: str) -> str:
    flag = "--" + name.replace("_", "-")
    return f"{flag} {value}" if value else flag


def _read(options: argparse.Namespace) -> Table:
    return read_table(
        options.file,
        coordinates=options.coordinates,
        weight_column=options.weight_column,
        label_column=options.label_column,
        missing_labels=options.missing_labels,
        distance_matrix=options.distance_matrix,
        point_data=options.point_data,
        encoding=options.encoding,
        delimiter=options.delimiter,
        decimal=options.decimal,
    )
