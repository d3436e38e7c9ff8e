"""The command's job of `--locate`, and the files that it writes."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..files.exports import finite_or_none, for_spreadsheet, write_document, write_rows
from ..locations.locating import locate
from ..locations.result import Locations, table_columns
from ..plots.canvas import new_page, save, widen_for_legends
from ..readers.reading import Reading
from .messages import errors_about
from .weighted_input import weighted_input


def run(options: Namespace, table: Reading) -> None:
    """Compute, write the files, and print the summary."""
    given = weighted_input(options, table, options.locate)
    bounds: dict[str, Any] = {"min_persistence": options.min_persistence or 0.0, "slack": options.slack or 0.0}
    with errors_about(table):
        found = locate(given.weighted, options.locate, **bounds, n_jobs=options.jobs)
    if options.output:
        asked = {"dimension": options.locate, "threshold": finite_or_none(given.weighted.threshold)}
        _write(Path(options.output), found, table, given.facts | bounds | asked)
    if options.plot:
        page = new_page(8.2, 5.8)
        found.plot(page.add_subplot(), color="composition" if given.weighted.weights.primes else "n_points")
        widen_for_legends(page)
        save(page, Path(options.plot))
    print("\n".join([*given.lines, "", str(found)]), flush=True)


def _write(path: Path, found: Locations, table: Reading, facts: dict[str, Any]) -> None:
    """A cycle's points are given by their rows in the user's file. Only JSON has room for the `facts` about the run."""
    columns = {name: column.tolist() for name, column in table_columns(found).items()}
    columns["rows"] = [[int(table.lines[point]) for point in points] for points in columns.pop("points")]
    if path.suffix.lower() == ".csv":
        columns["rows"] = [" ".join(map(str, rows)) for rows in columns["rows"]]
        for name in {"composition", "labels_to_form", "labels_to_fill"} & set(columns):
            columns[name] = list(map(for_spreadsheet, columns[name]))
        write_rows(path, list(columns), zip(*columns.values(), strict=True))
        return
    rows = zip(*columns.values(), strict=True)
    write_document(path, facts | {"bars": [dict(zip(columns, map(finite_or_none, row), strict=True)) for row in rows]})
