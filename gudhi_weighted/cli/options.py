"""The command's options, and the checks that refuse at once what would otherwise fail after the work."""

import argparse
import math
from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from ..clouds.duplicates import MERGES
from ..clouds.recipes import COMPLEXES
from ..plots.canvas import require_matplotlib
from . import inputs

_BAR_FILES = (".pers", ".csv", ".json", ".gwd")
_PICTURES = (".png", ".pdf", ".svg")


def parse_options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="gudhi-weighted", description="The weighted persistence diagram of a table of points.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    inputs.add_options(parser)
    _add_complex_options(parser)
    _add_test_options(parser)
    _add_result_options(parser)
    return parser.parse_args(arguments)


def _add_complex_options(parser: argparse.ArgumentParser) -> None:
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


def _add_test_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("the test", "Are the bars in dimension 1 more than chance?").add_argument
    option("--permutations", type=int, metavar="N", help="shuffle the labels N times; the least p is 1/(N + 1)")
    option("--seed", type=int, metavar="S", help="of the shuffles (default: drawn, and reported)")
    option("--pairs", action="store_true", help="test each ordered pair of labels on its own points")


def _add_result_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("the results").add_argument
    option("--output", metavar="FILE", help=f"write the bars: {', '.join(_BAR_FILES)}")
    option("--plot", metavar="FILE", help=f"draw the diagram, and the test: {', '.join(_PICTURES)}")
    option("--plot-cycles", metavar="FILE", help="draw the points, with the cycles of the longest or significant bars")


def chosen_complex(options: argparse.Namespace) -> str:
    if options.complex:
        return str(options.complex)
    return "rips" if options.distance_matrix else "alpha"


def check_options(options: argparse.Namespace) -> None:
    _check_numbers(options)
    _check_complex(options)
    _check_test(options)
    _check_files(options)
    if options.plot or options.plot_cycles:
        require_matplotlib()


def _check_numbers(options: argparse.Namespace) -> None:
    if options.max_dimension is not None and options.max_dimension < 0:
        raise ValueError("--max-dimension must be at least 0")
    if math.isnan(options.threshold) or options.threshold < 0:
        raise ValueError("--threshold must be a number, and at least 0")
    if options.jobs == 0:
        raise ValueError("--jobs cannot be 0")
    if math.isnan(options.min_persistence):
        raise ValueError("--min-persistence must be a number")


def _check_complex(options: argparse.Namespace) -> None:
    is_alpha = chosen_complex(options) == "alpha"
    if options.merge_duplicates and not is_alpha:
        raise ValueError("--merge-duplicates is for the alpha complex; the others keep every point")
    if options.distance_matrix and is_alpha:
        raise ValueError("an alpha complex needs points; with --distance-matrix use --complex rips")
    if options.distance_matrix and options.plot_cycles:
        raise ValueError("--plot-cycles needs points, and not --distance-matrix")


def _check_test(options: argparse.Namespace) -> None:
    if options.permutations is not None and options.permutations < 1:
        raise ValueError("--permutations must be at least 1")
    if options.seed is not None and options.seed < 0:
        raise ValueError("--seed must be at least 0")
    if options.permutations is None and (options.pairs or options.seed is not None):
        raise ValueError("--pairs and --seed belong to the test; give --permutations N too")


def _check_files(options: argparse.Namespace) -> None:
    """Each file can be written, and overwrites neither the input nor another result."""
    results = [
        ("--output", options.output, _BAR_FILES),
        ("--plot", options.plot, _PICTURES),
        ("--plot-cycles", options.plot_cycles, _PICTURES),
    ]
    taken = {Path(name).resolve(): "the input" for name in (options.file, options.point_data) if name}
    for flag, name, suffixes in results:
        if name is None:
            continue
        path = Path(name)
        if path.suffix.lower() not in suffixes:
            raise ValueError(f"the name for {flag} must end in one of {', '.join(suffixes)}; not {name!r}")
        if not path.parent.is_dir():
            raise ValueError(f"the folder {path.parent} for {flag} does not exist")
        for other, what in taken.items():
            if _is_same_file(path, other):
                raise ValueError(f"{flag} would overwrite {what}; give another name")
        taken[path.resolve()] = f"the file of {flag}"


def _is_same_file(path: Path, resolved: Path) -> bool:
    if path.resolve() == resolved:
        return True
    return path.exists() and resolved.exists() and path.samefile(resolved)  # a hard link, or another letter case
