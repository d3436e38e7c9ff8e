"""The command's options, and what they choose."""

import argparse
import secrets
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any

from .. import __version__
from ..diagrams.display import list_labels
from ..errors import brief
from ..filtrations.duplicates import MERGES
from ..filtrations.kinds import COMPLEXES
from ..readers.labels import plain_form
from . import inputs

BAR_FILES = (".pers", ".csv", ".json", ".gwd")
REGION_FILES = (".csv", ".json", ".geojson")
PICTURES = (".png", ".pdf", ".svg")
# As in `find_regions`.
NEIGHBORS = 30
SHUFFLES = 999
ALPHA = 0.05

_SEEDS = 10**6  # few enough that a drawn one is easy to type again


def parse_options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="gudhi-weighted",
        description="The weighted persistence diagram of a table of points, or the regions that their labels form.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.add_argument("--jobs", type=int, metavar="N", help="threads (default: the free cores)")
    inputs.add_options(parser)
    _add_region_options(parser)
    _add_complex_options(parser)
    _add_test_options(parser)
    _add_result_options(parser)
    return parser.parse_args(arguments)


def _add_region_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("regions", "Where does each label gather?").add_argument
    option("--regions", action="store_true", help="find the regions of each label, in place of the diagram")
    option("--neighbors", type=int, metavar="K", help=f"the points in a neighbourhood (default: {NEIGHBORS})")
    option(
        "--gap",
        type=float,
        metavar="LENGTH",
        help="an empty space wider than this bounds a region; inf for none (default: 4 times the median space)",
    )


def _add_complex_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("the complex", "For the diagram.").add_argument
    option("--complex", choices=COMPLEXES, help="default: alpha, or rips for a distance matrix")
    option("--weighting", choices=["product", "lcm"], help="default: product; for labels choose lcm")
    option("--threshold", type=float, help="the largest value: a squared radius for alpha, else a length")
    option("--max-dimension", type=int, metavar="K", help="of homology (default: all for alpha, else 1)")
    option("--min-persistence", type=float, metavar="LENGTH", help="keep the bars longer than this")
    option("--merge-duplicates", choices=MERGES, help="the weight of a point that an alpha complex is given twice")
    option("--max-simplices", type=int, metavar="N", help="refuse a Rips or Čech complex that is larger in full")


def _add_test_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group(
        "the test", "Are the regions, or the bars in dimension 1, more than chance?"
    ).add_argument
    option(
        "--permutations",
        type=int,
        metavar="N",
        help=f"shuffle the labels N times; the least p is 1/(N + 1) (default with --regions: {SHUFFLES})",
    )
    option("--seed", type=int, metavar="S", help="of the shuffles (default: drawn, and reported)")
    option("--only", action="append", metavar="A,B,...", help="test just these labels; can be repeated")
    option("--pairs", action="store_true", help="test each ordered pair of labels on its own points; for the diagram")


def _add_result_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("the results").add_argument
    option(
        "--output",
        metavar="FILE",
        help=f"write the bars ({', '.join(BAR_FILES)}), or the regions ({', '.join(REGION_FILES)})",
    )
    option("--output-labels", metavar="FILE", help="with --regions, a row for each sample and label: .csv")
    option("--output-points", metavar="FILE", help="with --regions, a row for each point, with its regions: .csv")
    option(
        "--plot", metavar="FILE", help=f"draw the diagram and the test, or the map of regions: {', '.join(PICTURES)}"
    )
    option("--plot-cycles", metavar="FILE", help="draw the points, with the cycles of the longest or significant bars")


def chosen_complex(options: argparse.Namespace) -> str:
    if options.complex:
        return str(options.complex)
    return "rips" if options.distance_matrix else "alpha"


def chosen_seed(options: argparse.Namespace) -> int:
    if options.seed is None:
        return secrets.randbelow(_SEEDS)
    return int(options.seed)


def named_by_only(options: argparse.Namespace, labels: Iterable[Any]) -> list[Any] | None:
    """The labels, or the primes, that `--only` names. None without that option."""
    if options.only is None:
        return None
    known = {plain_form(label) if isinstance(label, str) else brief(label): label for label in labels}
    chosen = []
    for value in options.only:
        names = [value] if plain_form(value) in known else value.split(",")
        for name in map(plain_form, names):
            if name not in known:
                raise _unknown_label(name, list(known))
            chosen.append(known[name])
    return chosen


def _unknown_label(name: str, known: list[str]) -> ValueError:
    message = f"--only: {name!r} is not among {list_labels(known)}"
    close = get_close_matches(name, known, n=1)
    if any(name in map(str.strip, label.split(",")) for label in known):
        message += "; a label with a comma needs an --only of its own"
    elif close:
        message += f"; the closest is {close[0]!r}"
    return ValueError(message)
