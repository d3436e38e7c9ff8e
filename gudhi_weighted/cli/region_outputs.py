"""The files that `--regions` writes."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..files.records import finite_or_none, for_spreadsheet, without_formula, write_document, write_rows
from ..plots.styles import looks_of
from ..regions.inputs import LabelRow
from ..regions.result import Regions, inputs_of, label_rows, region_rows
from .inputs import Table

_MEASUREMENTS = ("birth", "death", "pvalue", "count", "purity", "size")


def write_regions(path: Path, found: Regions, facts: dict[str, Any]) -> None:
    """In the format of the file's ending. Only JSON has room for the `facts` about the run."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        _write_table(path, inputs_of(found).region_columns, [row.values() for row in region_rows(found)])
    elif suffix == ".geojson":
        write_document(path, _for_qupath(found), indent=None)
    else:
        labels = [_for_json(row._asdict()) for row in label_rows(found)]
        regions = [_for_json(row) for row in region_rows(found)]
        write_document(path, {**facts, "primes": found.labels, "labels": labels, "regions": regions})


def write_labels(path: Path, found: Regions) -> None:
    _write_table(path, LabelRow._fields, label_rows(found))


def write_points(path: Path, found: Regions, table: Table) -> None:
    """A row for each point, with the number of its region for each label that has any, or -1."""
    count = len(table.lines)
    columns: dict[str, Sequence[Any]] = {
        "row": table.lines,
        "sample": _as_text(table.samples or [None] * count),
        "label": _as_text(table.labels or [None] * count),
    }
    with_regions = {region.label for region in found.regions}
    for label in found.labels:
        if label in with_regions:
            columns[f"region_{label}"] = found.membership(label).tolist()
    if table.ids is not None:
        heading = without_formula(table.id_name or "id")
        if heading.casefold() in map(str.casefold, columns):
            heading = "id"
        columns = {heading: [without_formula(name) for name in table.ids], **columns}
    write_rows(path, list(columns), zip(*columns.values(), strict=True))


def _as_text(names: Sequence[str | None]) -> list[str | None]:
    cells = {name: for_spreadsheet(name) for name in set(names)}
    return [cells[name] for name in names]


def _write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    write_rows(path, header, ([for_spreadsheet(cell) for cell in row] for row in rows))


def _for_json(row: dict[str, Any]) -> dict[str, Any]:
    return {name: finite_or_none(value) for name, value in row.items()}


def _for_qupath(found: Regions) -> dict[str, Any]:
    """The GeoJSON of the regions, with the further properties that make each an annotation in QuPath."""
    primes = found.labels
    looks = looks_of(primes)
    collection = found.__geo_interface__
    for feature in collection["features"]:
        row = _for_json(feature["properties"])
        colour = looks[primes[row["label"]]].colour
        feature["properties"] = row | _annotation(row, colour)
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
