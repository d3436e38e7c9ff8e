"""The command's job of `--regions`, and the files that it writes."""

from argparse import Namespace
from collections.abc import Iterable, Sequence
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..files.exports import finite_or_none, for_spreadsheet, without_formula, write_document, write_rows
from ..plots.styles import styles_of
from ..readers.reading import Reading
from ..regions.cohort import much_wall
from ..regions.finding import inputs_for, search_regions, settings_for
from ..regions.input_checks import shuffles_for, warning_before
from ..regions.inputs import Inputs, LabelRow
from ..regions.pictures import draw_page, style_of
from ..regions.result import Regions, cohort_of
from ..regions.territory import Territory, areas_of
from ..regions.trial import Settings
from .messages import errors_about, input_lines, warn
from .options import ALPHA, NEIGHBORS, chosen_seed, named_by_only
from .weighted_input import label_codes

_MEASUREMENTS = ("birth", "death", "pvalue", "count", "purity", "size")


def run(options: Namespace, table: Reading) -> None:
    """Search, write the files, and print the summary."""
    seed = chosen_seed(options)

    with errors_about(table):
        inputs = _inputs(table)
        _check_geojson(options, inputs)
        only = named_by_only(options, inputs.labels)
        settings = settings_for(inputs, only, options.neighbors or NEIGHBORS, options.gap, ALPHA)
        shuffles = shuffles_for(inputs, settings, options.permutations)
        if warning := warning_before(inputs, settings, shuffles):
            warn(warning)
        found = search_regions(inputs, settings, table.strata, shuffles, seed=seed, n_jobs=options.jobs)
    if warning := much_wall(cohort_of(found).rows):
        warn(warning)
    territories = _territories(found, options.share) if options.territories else []

    if options.output:
        facts = _facts(options, table, settings) | {"permutations": shuffles, "seed": seed}
        _write_regions(Path(options.output), found, facts, options.pixel_size or 1)
    if options.output_labels:
        _write_labels(Path(options.output_labels), found)
    if options.output_points:
        _write_points(Path(options.output_points), found, territories, table)
    if options.plot:
        borders = {own.label: areas_of(own, style_of(inputs, own.label)) for own in territories}
        draw_page(Path(options.plot), cohort_of(found), borders)

    lines = [*input_lines(table), "", str(found), f"The seed was {seed}."]
    lines += [f"\n{territory}" for territory in territories]
    print("\n".join(lines), flush=True)


def _territories(found: Regions, share: float | None) -> list[Territory]:
    """Those of the tested labels that have any."""
    territories = [found.territory(label, share=share) for label in cohort_of(found).tested_labels()]
    return [territory for territory in territories if territory.membership.max() >= 0]


def _inputs(table: Reading) -> Inputs:
    if table.labels is None:
        raise ValueError("--regions needs labels: give --label-column")
    labels = label_codes(table.labels)
    if not labels.distinct:
        raise ValueError("--regions needs labels, and every one is missing: check --label-column")
    assert table.points is not None  # a matrix was refused with the options
    return inputs_for(table.points, labels, table.samples)


def _check_geojson(options: Namespace, inputs: Inputs) -> None:
    is_geojson = options.output and Path(options.output).suffix.lower() == ".geojson"
    if is_geojson and inputs.points.shape[1] != 2:
        raise ValueError(
            "GeoJSON is for points in the plane, and these lie in space: give --output a .csv or .json, or choose two "
            "--coordinates"
        )


def _facts(options: Namespace, table: Reading, settings: Settings) -> dict[str, Any]:
    return {
        "coordinates": table.coordinates,
        "strata": options.strata_column,
        "neighbors": settings.n_neighbors,
        "gap": "inf" if settings.gap == inf else settings.gap,  # null is the default
        "alpha": settings.alpha,
    }


def _write_regions(path: Path, found: Regions, facts: dict[str, Any], pixel_size: float) -> None:
    """In the format of the file's ending. Only JSON has room for the `facts` about the run."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        _write_table(
            path, cohort_of(found).inputs.region_columns, [row.values() for row in cohort_of(found).region_rows()]
        )
    elif suffix == ".geojson":
        write_document(path, _for_qupath(found, pixel_size), indent=None)
    else:
        labels = [_for_json(row._asdict()) for row in cohort_of(found).rows]
        regions = [_for_json(row) for row in cohort_of(found).region_rows()]
        write_document(path, {**facts, "primes": found.labels, "labels": labels, "regions": regions})


def _write_labels(path: Path, found: Regions) -> None:
    _write_table(path, LabelRow._fields, cohort_of(found).rows)


def _write_points(path: Path, found: Regions, territories: list[Territory], table: Reading) -> None:
    """A row for each point, with the number of its region for each label that has any, or -1."""
    count = len(table.lines)
    columns: dict[str, Sequence[Any]] = {
        "row": table.lines.tolist(),
        "sample": _as_text(table.samples, count),
        "label": _as_text(table.labels, count),
    }
    with_regions = {region.label for region in found.regions}
    for label in found.labels:
        if label in with_regions:
            columns[f"region_{label}"] = found.membership(label).tolist()
    for territory in territories:
        columns[f"territory_{territory.label}"] = territory.membership.tolist()
        columns[f"distance_{territory.label}"] = list(map(finite_or_none, territory.distance.tolist()))
    if table.ids is not None:
        heading, ids = without_formula(table.ids[0]), table.ids[1]
        if heading.casefold() in map(str.casefold, columns):
            heading = "id"
        columns = {heading: [without_formula(name) for name in ids], **columns}
    write_rows(path, list(columns), zip(*columns.values(), strict=True))


def _as_text(names: NDArray[np.object_] | None, count: int) -> list[str | None]:
    if names is None:
        return [None] * count
    cells = {name: for_spreadsheet(name) for name in set(names)}
    return [cells[name] for name in names]


def _write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    write_rows(path, header, ([for_spreadsheet(cell) for cell in row] for row in rows))


def _for_json(row: dict[str, Any]) -> dict[str, Any]:
    return {name: finite_or_none(value) for name, value in row.items()}


def _for_qupath(found: Regions, pixel_size: float) -> dict[str, Any]:
    """The GeoJSON of the regions, with the further properties that make each an annotation in QuPath."""
    primes = found.labels
    styles = styles_of(primes)
    collection = found.__geo_interface__
    for feature in collection["features"]:
        row = _for_json(feature["properties"])
        colour = styles[primes[row["label"]]].colour
        feature["properties"] = row | _annotation(row, colour)
        rings = feature["geometry"]["coordinates"]
        feature["geometry"]["coordinates"] = [(np.array(ring) / pixel_size).tolist() for ring in rings]
    return collection


def _annotation(row: dict[str, Any], colour: str) -> dict[str, Any]:
    name = f"region {row['region']}"
    if row["sample"] is not None:
        name += f" in {row['sample']}"
    red_green_blue = list(bytes.fromhex(colour.removeprefix("#")))
    return {
        "objectType": "annotation",
        "name": name,
        "classification": {"name": row["label"], "color": red_green_blue},
        "measurements": {key: row[key] for key in _MEASUREMENTS if row[key] is not None},
    }
