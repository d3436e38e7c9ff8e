"""The command `gudhi-weighted`."""

import argparse
import io
import math
import os
import re
import secrets
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import __version__
from ..clouds.duplicates import MERGES, DuplicatePoints
from ..clouds.recipes import COMPLEXES, Recipe, check_full_size
from ..diagrams.diagram import diagram_of
from ..errors import import_extra
from ..runtime.progress import working
from ..significance.shuffles import run_test
from ..weights.labels import label_weights
from . import inputs, outputs, pictures

_OUTPUTS = (".pers", ".csv", ".json", ".gwd")
_PICTURES = (".png", ".pdf", ".svg")
_MANY_LABELS = 200
_SCALES = {"alpha": "squared radii", "rips": "edge lengths", "cech": "diameters"}
# The library's messages, in the command's words.
_FLAGS = {
    "max_edge_length": "--threshold",
    "max_homology_dimension": "--max-dimension",
    "max_dimension": "--max-dimension",
    "max_simplices": "--max-simplices",
    "min_persistence": "--min-persistence",
    "weighting='lcm'": "--weighting lcm",
    "RipsComplex": "--complex rips",
    "pairs=True needs a builder with": "--pairs needs",
    "the builder labels=, or vertex_weights that": "--label-column, or a --weight-column whose weights",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gudhi-weighted", description="The weighted persistence diagram of a table of points.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    inputs.add_options(parser)

    option = parser.add_argument_group("the complex").add_argument
    option("--complex", choices=COMPLEXES, help="default: alpha, or rips for a distance matrix")
    option("--weighting", choices=["product", "lcm"], help="default: product")
    option(
        "--threshold", type=float, default=math.inf, help="the largest value: a squared radius for alpha, else a length"
    )
    option("--max-dimension", type=int, metavar="K", help="of homology (default: all for alpha, else 1)")
    option("--min-persistence", type=float, default=0.0, metavar="LENGTH", help="keep the bars longer than this")
    option("--merge-duplicates", choices=MERGES, help="the weight of a point that an alpha complex is given twice")
    option("--max-simplices", type=int, metavar="N", help="refuse a Rips or Čech complex that is larger in full")
    option("--jobs", type=int, metavar="N", help="threads (default: the free cores)")

    option = parser.add_argument_group("the test", "Are the bars in dimension 1 more than chance?").add_argument
    option("--permutations", type=int, metavar="N", help="shuffle the labels N times; the least p is 1/(N + 1)")
    option("--seed", type=int, metavar="S", help="of the shuffles (default: drawn, and reported)")
    option("--pairs", action="store_true", help="test each ordered pair of labels on its own points")

    option = parser.add_argument_group("the results").add_argument
    option("--output", metavar="FILE", help=f"write the bars: {', '.join(_OUTPUTS)}")
    option("--plot", metavar="FILE", help=f"draw the diagram, and the test: {', '.join(_PICTURES)}")
    option("--plot-cycles", metavar="FILE", help="draw the points, with the cycles of the longest or significant bars")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # labels may not fit the terminal's encoding
    options = _parser().parse_args(arguments)
    try:
        _check(options)
        _run(options, inputs.read_input(options))
    except KeyboardInterrupt:
        if arguments is None:  # the process is ours: do not wait to free what GUDHI is still building
            sys.stderr.flush()
            os._exit(130)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python fails again as it flushes
        return 1
    except (ValueError, OSError, ImportError, MemoryError) as error:
        print(f"gudhi-weighted: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 1
    return 0


def _check(options: argparse.Namespace) -> None:
    """Refuse now what would otherwise fail after the work."""
    is_alpha = options.complex == "alpha" or not (options.complex or options.distance_matrix)
    faults = {
        "--max-dimension must be at least 0": (options.max_dimension or 0) < 0,
        "--threshold must be a number, and at least 0": not options.threshold >= 0,
        "--jobs cannot be 0": options.jobs == 0,
        "--min-persistence must be a number": math.isnan(options.min_persistence),
        "--merge-duplicates is for the alpha complex; the others keep every point": options.merge_duplicates
        and not is_alpha,
        "an alpha complex needs points; with --distance-matrix use --complex rips": options.distance_matrix
        and is_alpha,
        "--plot-cycles needs points, and not --distance-matrix": options.distance_matrix and options.plot_cycles,
        "--permutations must be at least 1": options.permutations is not None and options.permutations < 1,
        "--seed must be at least 0": (options.seed or 0) < 0,
        "--pairs and --seed belong to the test; give --permutations N too": options.permutations is None
        and (options.pairs or options.seed is not None),
    }
    if fault := next((message for message, found in faults.items() if found), None):
        raise ValueError(fault)
    taken = {Path(name).resolve(): "the input" for name in (options.file, options.point_data) if name}
    files = [("--output", options.output, _OUTPUTS), ("--plot", options.plot, _PICTURES)]
    for flag, name, suffixes in [*files, ("--plot-cycles", options.plot_cycles, _PICTURES)]:
        if name is None:
            continue
        path = Path(name)
        if path.suffix.lower() not in suffixes:
            raise ValueError(f"the name for {flag} must end in one of {', '.join(suffixes)}; not {name!r}")
        if not path.parent.is_dir():
            raise ValueError(f"the folder {path.parent} for {flag} does not exist")
        for other, what in taken.items():
            if path.resolve() == other or (path.exists() and other.exists() and path.samefile(other)):
                raise ValueError(f"{flag} would overwrite {what}; give another name")
        taken[path.resolve()] = f"the file of {flag}"
    if options.plot or options.plot_cycles:
        import_extra("matplotlib", "plot")


def _weights(table: inputs.Table) -> tuple[Any, dict[Any, int] | None]:
    """The vertex weights, and the primes of the labels. A point without a label is ordinary."""
    if table.weights is not None or table.labels is None:
        return table.weights, None
    primes = label_weights([label for label in dict.fromkeys(table.labels) if label is not None])[1]
    return [primes.get(label, 1) for label in table.labels], primes or None


def _run(options: argparse.Namespace, table: inputs.Table) -> None:
    kind, weighting = (
        options.complex or ("rips" if options.distance_matrix else "alpha"),
        options.weighting or "product",
    )
    top = options.max_dimension
    if top is None:
        top = len(table.coordinates) - 1 if kind == "alpha" else 1
    if options.plot_cycles and len(table.coordinates) not in (2, 3):
        raise ValueError(f"--plot-cycles needs 2 or 3 coordinates, and there are {len(table.coordinates)}")
    (weights, primes), seed = _weights(table), secrets.randbelow(10**6) if options.seed is None else options.seed
    if len(primes or ()) > _MANY_LABELS:  # said now, since the summary may be long in coming
        print(f"gudhi-weighted: each of {len(primes or ()):,} labels takes time; check --label-column", file=sys.stderr)
    try:
        recipe = Recipe(kind, weighting, options.threshold, options.merge_duplicates)
        cloud = recipe.cloud(table.points, table.distances, weights, primes)
        if options.max_simplices is not None:
            check_full_size(cloud, top + 1, options.max_simplices)
        with working(None, options.jobs) as workers:
            diagram = diagram_of(workers.call(lambda: cloud.bars(top, None, options.min_persistence, workers)))
        test = None
        if options.permutations:
            shuffles: dict[str, Any] = {"n_permutations": options.permutations, "pairs": options.pairs, "seed": seed}
            test = run_test(cloud, min(top, 1), **shuffles, n_jobs=options.jobs)
    except DuplicatePoints as error:
        first, second = (table.lines[row] for row in error.rows)
        raise ValueError(
            f"rows {first} and {second} are the same point with different weights, and an alpha complex keeps only "
            f"one; pass --complex cech --weighting lcm, which keeps both, or --merge-duplicates {'|'.join(MERGES)}"
        ) from None
    except ValueError as error:
        message = re.sub("|".join(_FLAGS), lambda name: _FLAGS[name[0]], str(error))
        raise ValueError(" ".join([*(note for note in table.notes if "--distance-matrix" in note), message])) from None

    if options.output:
        facts = {"complex": kind, "weighting": weighting, "coordinates": table.coordinates}
        outputs.write_bars(Path(options.output), diagram, test, facts | ({"seed": seed} if test else {}))
    if options.plot:
        pictures.draw_diagram(Path(options.plot), diagram, test, top)
    if options.plot_cycles:
        pictures.draw_cycles(Path(options.plot_cycles), table.points, weights, cloud, diagram, test, min(top, 1))

    source = "a distance matrix" if options.distance_matrix else f"coordinates: {', '.join(table.coordinates)}"
    lines = [f"{len(table.lines)} points; {source}", *(f"note: {note}" for note in table.notes)]
    if primes:
        lines.append("primes: " + ", ".join(f"{label!r} {prime}" for label, prime in primes.items()))
    lines.append(
        f"{kind} complex, {'no weights' if weights is None else f'{weighting} weighting'}; values are {_SCALES[kind]}"
    )
    if (
        primes
        and not (options.weighting == "lcm" and options.distance_matrix)
        and None in (options.complex, options.weighting)
    ):
        advice = "--weighting lcm" if options.distance_matrix else "--complex cech --weighting lcm"
        lines.append(f"note: With labels, {advice} gives the bars that are easiest to read.")
    print(*lines, "", diagram, *(["", test, f"The seed was {seed}."] if test else []), sep="\n", flush=True)
