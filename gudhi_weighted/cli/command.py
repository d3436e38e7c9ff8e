"""The command `gudhi-weighted`."""

import argparse
import io
import math
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..arguments import LARGEST_COORDINATE, first_true
from ..builders.clouds import COMPLEXES, builder_for, check_full_size
from ..builders.duplicates import MERGES, DuplicatePoints
from ..diagrams.diagram import WeightedDiagram, contents_of
from ..diagrams.display import Labels
from ..errors import import_extra
from ..files.atomic import write_atomically
from ..files.exports import LabelledBar, write_csv, write_json, write_pers
from ..weights.labels import label_weights
from .tables import Table, read_table

_OUTPUTS = (".pers", ".csv", ".json", ".gwd")
_PICTURES = (".png", ".pdf", ".svg")
_FLAGS = {"max_edge_length": "--threshold", "max_dimension": "--max-dimension", "max_simplices": "--max-simplices"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gudhi-weighted", description="The weighted persistence diagram of a table of points.", allow_abbrev=False
    )
    parser.add_argument("file", metavar="POINTS", help="a CSV, TSV or space-separated table, or an XYZ file")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")

    table = parser.add_argument_group("the table", "A column is a name from the header, or a number from 1.")
    source = table.add_mutually_exclusive_group().add_argument
    source("--weight-column", metavar="NAME", help="integer weights")
    source("--label-column", metavar="NAME", help="labels, each of which gets a prime as its weight")
    option = table.add_argument
    option("--coordinates", metavar="X,Y,...", help="the coordinate columns (default: found, and reported)")
    option("--encoding", help="such as cp1250 (default: found)")
    option("--delimiter", help="such as ';' (default: found)")
    option("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or , (default: found)")

    option = parser.add_argument_group("the complex").add_argument
    option("--complex", choices=COMPLEXES, default="alpha", help="default: alpha")
    option("--weighting", choices=["product", "lcm"], default="product", help="default: product")
    option(
        "--threshold", type=float, default=math.inf, help="the largest value: a squared radius for alpha, else a length"
    )
    option("--max-dimension", type=int, metavar="K", help="of homology (default: all for alpha, else 1)")
    option("--min-persistence", type=float, default=0.0, metavar="LENGTH", help="keep the bars longer than this")
    option("--merge-duplicates", choices=MERGES, help="the weight of a point that an alpha complex is given twice")
    option("--max-simplices", type=int, metavar="N", help="refuse a larger Rips or Čech complex")
    option("--jobs", type=int, metavar="N", help="threads (default: the free cores)")

    option = parser.add_argument_group("the results").add_argument
    option("--output", metavar="FILE", help=f"write the bars: {', '.join(_OUTPUTS)}")
    option("--plot", metavar="FILE", help=f"draw the diagram: {', '.join(_PICTURES)}")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # labels may not fit the terminal's encoding
    options = _parser().parse_args(arguments)
    try:
        _run(options)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python fails again as it flushes
        return 1
    except (ValueError, OSError, ImportError, MemoryError) as error:
        print(f"gudhi-weighted: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 1
    return 0


def _run(options: argparse.Namespace) -> None:
    _check(options)
    reading = {
        name: getattr(options, name) for name in ("weight_column", "label_column", "encoding", "delimiter", "decimal")
    }
    table = read_table(options.file, coordinates=options.coordinates, **reading)
    weights: Any = table.weights
    labels = None
    if weights is None:
        if table.labels is None:
            raise ValueError("say where the weights are, with --weight-column NAME or --label-column NAME")
        weights, labels = label_weights(table.labels)
    diagram = _diagram(table, weights, options)
    if options.output:
        _write(Path(options.output), diagram, labels, table, options)
    if options.plot:
        _plot(Path(options.plot), diagram, labels)

    print(f"{len(table.points)} points; coordinates: {', '.join(table.coordinates)}")
    for note in table.notes:
        print(f"note: {note}")
    if labels:
        print("primes: " + ", ".join(f"{label!r} {prime}" for label, prime in labels.items()))
    scale = {"alpha": "squared radii", "rips": "edge lengths", "cech": "diameters"}[options.complex]
    print(f"{options.complex} complex, {options.weighting} weighting; values are {scale}\n\n{diagram}", flush=True)


def _check(options: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail after the work."""
    if options.max_dimension is not None and options.max_dimension < 0:
        raise ValueError("--max-dimension must be at least 0")
    if not options.threshold >= 0:
        raise ValueError("--threshold must be a number, and at least 0")
    if options.jobs == 0 or math.isnan(options.min_persistence):
        raise ValueError("--jobs cannot be 0" if options.jobs == 0 else "--min-persistence must be a number")
    if options.merge_duplicates and options.complex != "alpha":
        raise ValueError("--merge-duplicates is for the alpha complex; the others keep every point")
    for flag, name, suffixes in [("--output", options.output, _OUTPUTS), ("--plot", options.plot, _PICTURES)]:
        if name is None:
            continue
        path = Path(name)
        if path.suffix.lower() not in suffixes:
            raise ValueError(f"the name for {flag} must end in one of {', '.join(suffixes)}; not {name!r}")
        if not path.parent.is_dir():
            raise ValueError(f"the folder {path.parent} for {flag} does not exist")
        if path.exists() and Path(options.file).exists() and path.samefile(options.file):
            raise ValueError(f"{flag} would overwrite the input; give another name")
    if options.plot:
        import_extra("matplotlib", "plot")


def _diagram(table: Table, weights: Any, options: argparse.Namespace) -> WeightedDiagram:
    if bad := first_true(np.abs(table.points) >= LARGEST_COORDINATE):
        row, column = bad
        raise ValueError(f"row {table.lines[row]}, column {table.coordinates[column]!r}: the coordinate is too large")
    top = options.max_dimension
    if top is None:
        top = table.points.shape[1] - 1 if options.complex == "alpha" else 1
    shape = {name: getattr(options, name) for name in ("weighting", "threshold", "merge_duplicates")}
    try:
        builder = builder_for(options.complex, points=table.points, weights=weights, primes=None, **shape)
        if options.max_simplices is not None:
            check_full_size(builder, top + 1, options.max_simplices)
        return builder.diagram(top, min_persistence=options.min_persistence, n_jobs=options.jobs)
    except DuplicatePoints as error:
        first, second = (table.lines[row] for row in error.rows)
        raise ValueError(
            f"rows {first} and {second} are the same point with different weights, and an alpha complex keeps only "
            f"one; pass --merge-duplicates {'|'.join(MERGES)}"
        ) from None
    except ValueError as error:
        raise ValueError(re.sub("|".join(_FLAGS), lambda name: _FLAGS[name[0]], str(error))) from None


def _write(path: Path, diagram: WeightedDiagram, labels: Labels, table: Table, options: argparse.Namespace) -> None:
    suffix = path.suffix.lower()
    if suffix == ".pers":
        return write_pers(path, diagram.to_gudhi())
    if suffix == ".gwd":
        return diagram.save(path)
    rows = [LabelledBar(*bar, names) for bar, names in zip(*contents_of(diagram).labelled_bars(labels), strict=True)]
    if suffix == ".csv":
        return write_csv(path, rows)
    facts = {"complex": options.complex, "weighting": options.weighting, "coordinates": table.coordinates}
    return write_json(path, rows, facts | {"primes": labels or {}})


def _plot(path: Path, diagram: WeightedDiagram, labels: Labels) -> None:
    figure = import_extra("matplotlib.figure", "plot").Figure(figsize=(6, 6), layout="constrained")  # needs no screen
    diagram.plot(figure.add_subplot(), labels=labels)
    figure.savefig(picture := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, [picture.getvalue()])
