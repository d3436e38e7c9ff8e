"""The checks that refuse at once what would be ignored, or would fail only after the work."""

import argparse
import math
import os
from pathlib import Path

from ..filtrations.kinds import check_kind_for
from ..plots.canvas import require_matplotlib
from .messages import as_flag
from .options import BAR_FILES, PICTURES, REGION_FILES, TABLE_FILES, chosen_threshold, input_form

_LEAST = {"max_dimension": 0, "threshold": 0, "locate": 0, "remnants": 0, "permutations": 1, "seed": 0, "neighbors": 1}
_ONLY_FOR_REGIONS = ("territories", "share", "pixel_size", "neighbors", "gap", "output_labels", "output_points")
_ONLY_FOR_DIAGRAM = (
    "weight_column",
    "distance_matrix",
    "complex",
    "weighting",
    "threshold",
    "max_dimension",
    "min_persistence",
    "merge_duplicates",
    "max_simplices",
    "pairs",
    "statistic",
    "alternative",
    "plot_cycles",
    "remnants",
    "through",
    "locate",
    "slack",
)
_OF_DIAGRAM_AND_TEST = (
    "max_dimension",
    "permutations",
    "pairs",
    "statistic",
    "alternative",
    "seed",
    "only",
    "plot_cycles",
)


def check_options(options: argparse.Namespace) -> None:
    _check_numbers(options)
    if options.regions:
        _check_regions(options)
    else:
        _check_one_dimension(options, "locate", "slack", ("remnants",))
        _check_one_dimension(options, "remnants", "through", ("min_persistence",))
        _check_diagram(options)
        _check_complex(options)
    _check_files(options)
    if options.plot or options.plot_cycles:
        require_matplotlib()


def _check_numbers(options: argparse.Namespace) -> None:
    for name, least in _LEAST.items():
        if (value := getattr(options, name)) is not None and not value >= least:
            raise ValueError(f"{as_flag(name, '')} must be at least {least}")
    if options.jobs == 0:
        raise ValueError("--jobs cannot be 0")
    if options.min_persistence is not None and math.isnan(options.min_persistence):
        raise ValueError("--min-persistence must be a number")


def _given(options: argparse.Namespace, names: tuple[str, ...]) -> list[str]:
    """The flags of those among these options that the user gave."""
    values = {name: getattr(options, name) for name in names}
    return [as_flag(name, "") for name, value in values.items() if value is not None and value is not False]


def _check_regions(options: argparse.Namespace) -> None:
    strangers = _given(options, _ONLY_FOR_DIAGRAM)
    if strangers:
        raise ValueError(f"--regions takes no {' and no '.join(strangers)}, which only the diagram uses")
    if options.territories and not options.plot and not options.output_points:
        raise ValueError("--territories adds to --plot and to --output-points; give one of them")
    if options.share is not None and not options.territories:
        raise ValueError("--share is the threshold of the territories; give --territories too")
    if options.share is not None and not 0 <= options.share < 1:
        raise ValueError("--share must be at least 0 and below 1")
    if options.pixel_size is not None and not 0 < options.pixel_size < math.inf:
        raise ValueError("--pixel-size must be a positive length")
    if options.pixel_size is not None and not (options.output or "").lower().endswith(".geojson"):
        raise ValueError("--pixel-size scales the polygons; give --output a .geojson")


def _check_one_dimension(options: argparse.Namespace, job: str, own: str, others: tuple[str, ...]) -> None:
    """For a job that takes a dimension. It has an option of its `own`, and takes none of the test's or `others`."""
    if getattr(options, job) is None:
        if _given(options, (own,)):
            raise ValueError(f"--{own} needs --{job} K, where K is the dimension")
        return
    if strangers := _given(options, (*_OF_DIAGRAM_AND_TEST, *others)):
        raise ValueError(f"--{job} takes no {' and no '.join(strangers)}, which only the other jobs use")


def _check_diagram(options: argparse.Namespace) -> None:
    strangers = _given(options, _ONLY_FOR_REGIONS)
    if strangers:
        raise ValueError(f"{strangers[0]} needs --regions")
    if options.sample_column is not None and options.sample is None:
        raise ValueError(
            "a diagram would lay the samples over each other: with --sample-column give --sample NAME, or --regions"
        )
    if options.permutations is not None:
        return
    if options.pairs or options.seed is not None:
        raise ValueError("--pairs and --seed belong to the test; give --permutations N too")
    if of_criterion := _given(options, ("statistic", "alternative")):
        raise ValueError(f"{of_criterion[0]} belongs to the test; give --permutations N too")
    if options.only:
        raise ValueError("--only belongs to a test; give --permutations N or --regions too")


def _check_complex(options: argparse.Namespace) -> None:
    check_kind_for(input_form(options), options.complex, chosen_threshold(options))
    if options.distance_matrix and options.plot_cycles:
        raise ValueError("--plot-cycles needs points, and not --distance-matrix")


def _check_files(options: argparse.Namespace) -> None:
    """Each file can be written, and overwrites neither the input nor another result."""
    of_diagram = BAR_FILES if options.remnants is None and options.locate is None else TABLE_FILES
    results = [
        ("--output", options.output, REGION_FILES if options.regions else of_diagram),
        ("--output-labels", options.output_labels, (".csv",)),
        ("--output-points", options.output_points, (".csv",)),
        ("--plot", options.plot, PICTURES),
        ("--plot-cycles", options.plot_cycles, PICTURES),
    ]
    taken = {Path(name).resolve(): "the input" for name in (options.file, options.point_data) if name}
    for flag, name, suffixes in results:
        if name is None:
            continue
        path = Path(name)
        if path.suffix.lower() not in suffixes:
            raise _wrong_ending(flag, name, suffixes)
        _check_place(flag, path)
        for other, what in taken.items():
            if _is_same_file(path, other):
                raise ValueError(f"{flag} would overwrite {what}; give another name")
        taken[path.resolve()] = f"the file of {flag}"


def _wrong_ending(flag: str, name: str, suffixes: tuple[str, ...]) -> ValueError:
    endings = suffixes[0] if len(suffixes) == 1 else f"one of {', '.join(suffixes)}"
    message = f"the name for {flag} must end in {endings}; not {name!r}"
    if suffixes == BAR_FILES and name.lower().endswith(REGION_FILES):
        message += ", which needs --regions"
    return ValueError(message)


def _check_place(flag: str, path: Path) -> None:
    if not path.parent.is_dir():
        raise ValueError(f"the folder {path.parent} for {flag} does not exist")
    if path.is_dir():
        raise ValueError(f"{path} is a folder; give {flag} the name of a file")
    is_pipe_or_device = path.exists() and not path.is_file()
    folder = path.resolve().parent
    if not is_pipe_or_device and not os.access(folder, os.W_OK):
        raise ValueError(f"the folder {folder} for {flag} cannot be written to")


def _is_same_file(path: Path, resolved: Path) -> bool:
    if path.resolve() == resolved:
        return True
    return path.exists() and resolved.exists() and path.samefile(resolved)  # a hard link, or another letter case
