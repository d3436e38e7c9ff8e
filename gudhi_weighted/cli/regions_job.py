"""The command's job of `--regions`."""

from argparse import Namespace
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from ..regions.finding import inputs_for, search_regions, settings_for
from ..regions.input_warnings import doubts_about
from ..regions.inputs import Inputs
from ..regions.pictures import draw_page
from ..regions.trial import Settings
from ..weights.labels import Names
from . import region_outputs
from .inputs import Table
from .messages import errors_about, input_lines, warn
from .options import ALPHA, NEIGHBORS, SHUFFLES, chosen_seed, named_by_only


def run(options: Namespace, table: Table) -> None:
    """Search, write the files, and print the summary."""
    if table.warnings:
        raise ValueError(" ".join(["--regions refuses a reading that is in doubt.", *table.warnings]))
    shuffles = options.permutations or SHUFFLES
    seed = chosen_seed(options)

    with errors_about(table):
        inputs = _inputs(table)
        _check_geojson(options, inputs)
        only = named_by_only(options, inputs.labels)
        settings = settings_for(inputs, only, options.neighbors or NEIGHBORS, options.gap, ALPHA)
        for doubt in doubts_about(inputs, settings, shuffles):
            warn(doubt)
        found = search_regions(inputs, settings, table.strata, shuffles, seed=seed, n_jobs=options.jobs)

    if options.output:
        facts = _facts(options, table, settings) | {"permutations": shuffles, "seed": seed}
        region_outputs.write_regions(Path(options.output), found, facts)
    if options.output_labels:
        region_outputs.write_labels(Path(options.output_labels), found)
    if options.output_points:
        region_outputs.write_points(Path(options.output_points), found, table)
    if options.plot:
        draw_page(Path(options.plot), found)

    lines = [*input_lines(table), "", str(found), f"The seed was {seed}."]
    print("\n".join(lines), flush=True)


def _inputs(table: Table) -> Inputs:
    if table.labels is None:
        raise ValueError("--regions needs labels: give --label-column")
    distinct = sorted(label for label in set(table.labels) if label is not None)
    if not distinct:
        raise ValueError("--regions needs labels, and every one is missing: check --label-column")
    places: dict[str | None, int] = {label: place for place, label in enumerate(distinct)}
    places[None] = len(distinct)
    codes = np.array([places[label] for label in table.labels], np.int32)
    assert table.points is not None  # a matrix was refused with the options
    return inputs_for(table.points, Names(distinct, codes), table.samples)


def _check_geojson(options: Namespace, inputs: Inputs) -> None:
    is_geojson = options.output and Path(options.output).suffix.lower() == ".geojson"
    if is_geojson and inputs.points.shape[1] != 2:
        raise ValueError(
            "GeoJSON is for points in the plane, and these lie in space: give --output a .csv or .json, or choose two "
            "--coordinates"
        )


def _facts(options: Namespace, table: Table, settings: Settings) -> dict[str, Any]:
    return {
        "coordinates": table.coordinates,
        "strata": options.strata_column,
        "neighbors": settings.n_neighbors,
        "gap": "inf" if settings.gap == inf else settings.gap,  # null is the default
        "alpha": settings.alpha,
    }
