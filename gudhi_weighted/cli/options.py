"""The command's options, what they choose, and the reading that they ask for."""

import argparse
import secrets
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from math import inf
from typing import Any

from .. import __version__
from ..diagrams.display import list_labels
from ..errors import brief
from ..filtrations.duplicates import MERGES
from ..filtrations.kinds import kinds_for
from ..readers.labels import plain_form
from ..readers.reading import Reading, read_table
from ..readers.request import MISSING_LABELS, request_for
from ..significance.criterion import ALTERNATIVES, STATISTICS

BAR_FILES = (".pers", ".csv", ".json", ".gwd")
TABLE_FILES = (".csv", ".json")
REGION_FILES = (".csv", ".json", ".geojson")
PICTURES = (".png", ".pdf", ".svg")
# As in `find_regions`.
NEIGHBORS = 30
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
    add_input_options(parser)
    _add_region_options(parser)
    _add_complex_options(parser)
    _add_location_options(parser)
    _add_remnant_options(parser)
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
    option("--territories", action="store_true", help="add where each label lies to the map and to --output-points")
    option("--share", type=float, metavar="S", help="a territory is where its label has more than this share")
    option("--pixel-size", type=float, metavar="LENGTH", help="write a .geojson in pixels of this size, for QuPath")


def _add_complex_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("the complex", "For the diagram.").add_argument
    option(
        "--complex",
        choices=kinds_for("points"),
        help="default: cech for the lcm in up to 3 dimensions, else rips; alpha for --locate, --through or no weights",
    )
    option("--weighting", choices=["product", "lcm"], help="default: lcm for labels, product for weights")
    option(
        "--threshold", type=float, help="the largest value: a squared radius for alpha, else a length; needs --complex"
    )
    option(
        "--max-dimension",
        type=int,
        metavar="K",
        help="of homology (default: all for alpha, and for cech in up to 3 dimensions; else 1)",
    )
    option("--min-persistence", type=float, metavar="LENGTH", help="keep the bars longer than this")
    option("--merge-duplicates", choices=MERGES, help="the weight of a point that an alpha complex is given twice")
    option("--max-simplices", type=int, metavar="N", help="refuse a Rips or Čech complex that is larger in full")


def _add_location_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("locations", "Where is each bar, and which labels does it need?").add_argument
    option("--locate", type=int, metavar="K", help="find the cycle of each bar of dimension K, in place of the diagram")
    option("--slack", type=float, help="with --locate, let a cycle use what enters up to this much after its birth")


def _add_remnant_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("remnants", "Which bars involve the special points, and when?").add_argument
    option("--remnants", type=int, metavar="K", help="find the remnants of dimension K, in place of the diagram")
    option("--through", action="store_true", help="with --remnants, mark each unweighted bar with the labels it needs")


def _add_test_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group(
        "the test", "Are the regions, or the bars in dimension 1, more than chance?"
    ).add_argument
    option(
        "--permutations",
        type=int,
        metavar="N",
        help="shuffle the labels N times; the least p is 1/(N + 1) (default with --regions: 999 or more)",
    )
    option("--seed", type=int, metavar="S", help="of the shuffles (default: drawn, and reported)")
    option("--only", action="append", metavar="A,B,...", help="test just these labels; can be repeated")
    option("--statistic", choices=list(STATISTICS), help="of a label's bars, for the diagram (default: longest)")
    option("--alternative", choices=list(ALTERNATIVES), help="than chance, for the diagram (default: greater)")
    option("--pairs", action="store_true", help="test each ordered pair of labels on its own points; for the diagram")


def _add_result_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("the results").add_argument
    option(
        "--output",
        metavar="FILE",
        help=f"write the bars ({', '.join(BAR_FILES)}), the locations or remnants ({', '.join(TABLE_FILES)}), or the "
        f"regions ({', '.join(REGION_FILES)})",
    )
    option("--output-labels", metavar="FILE", help="with --regions, a row for each sample and label: .csv")
    option("--output-points", metavar="FILE", help="with --regions, a row for each point, with its regions: .csv")
    option(
        "--plot",
        metavar="FILE",
        help=f"draw the diagram with any test, marks or compositions, or the map of regions: {', '.join(PICTURES)}",
    )
    option("--plot-cycles", metavar="FILE", help="draw the points, with the cycles of the longest or significant bars")


def input_form(options: argparse.Namespace) -> str:
    """The builders' argument."""
    return "distance_matrix" if options.distance_matrix else "points"


def chosen_threshold(options: argparse.Namespace) -> float:
    return inf if options.threshold is None else float(options.threshold)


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


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """Add the file, and every option about how to read it."""
    parser.add_argument(
        "file",
        metavar="POINTS",
        help="a table (text, .xlsx, Parquet, .npy), or .h5ad, XYZ, OFF, PDB or mmCIF; also gzipped",
    )
    table = parser.add_argument_group("the table", "A column is a name from the header, or a number from 1.")
    source = table.add_mutually_exclusive_group().add_argument
    source("--weight-column", metavar="NAME", help="integer weights")
    source(
        "--label-column",
        action="append",
        metavar="NAME",
        help="labels, each of which gets a prime as its weight; repeat it for one label from several columns",
    )
    option = table.add_argument
    option("--sample-column", metavar="NAME", help="the sample of each point, where a table holds several")
    option("--strata-column", metavar="NAME", help="the stratum of each point; labels are shuffled only within one")
    option("--sample", metavar="NAME", help="read only the rows of this sample")
    option(
        "--missing-labels",
        choices=MISSING_LABELS,
        help="for a label that is empty, NA or the like; keep gives weight 1, label takes it as text (default: error)",
    )
    option("--coordinates", metavar="X,Y,...", help="the columns, or an entry of obsm (default: found, and reported)")
    option("--distance-matrix", action="store_true", help="the file is a square or triangular matrix of distances")
    option(
        "--point-data", metavar="FILE", help="a table with the labels or weights, matched by names or else by position"
    )
    option(
        "--join-on",
        action="append",
        metavar="NAME[=OTHER]",
        help="match by this column, which is OTHER in the point data; can be repeated (default: found, and reported)",
    )
    option("--encoding", help="such as cp1250 (default: found)")
    option("--delimiter", help="such as ';' (default: found)")
    option("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or , (default: found)")


def read_input(options: argparse.Namespace, with_ids: bool) -> Reading:
    """Read as `read_points` does."""
    table = read_table(request_for(vars(options) | {"path": options.file}), with_ids)
    if table.box is None:
        return table
    return table._replace(notes=(*table.notes, "The box was ignored: distances are not periodic."))
