"""The command's job of `--remnants`, and the files that it writes."""

from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import LongInteger
from ..files.exports import finite_or_none, for_spreadsheet, write_document, write_rows
from ..plots.canvas import new_page, save, widen_for_legends
from ..readers.reading import Reading
from ..remnants.result import Remnants, are_marks, bar_columns, remnant_columns, summary_text
from ..runtime.progress import on_workers
from .messages import as_flag, errors_about
from .weighted_input import weighted_input


def run(options: Namespace, table: Reading) -> None:
    """Compute, write the files, and print the summary."""
    given = weighted_input(options, table, options.remnants)
    with errors_about(table):
        remnants = on_workers(partial(given.weighted.remnants, options.remnants, options.through), None, options.jobs)
    if options.output:
        _write(Path(options.output), remnants, given.facts)
    if options.plot:
        page = new_page(8.2, 5.8)
        remnants.plot(page.add_subplot())
        widen_for_legends(page)
        save(page, Path(options.plot))
    print("\n".join([*given.lines, "", summary_text(remnants, as_flag)]), flush=True)


def _write(path: Path, remnants: Remnants, facts: dict[str, Any]) -> None:
    """Only JSON has room for the unweighted bars, and for the `facts` about the run."""
    columns = remnant_columns(remnants)
    if path.suffix.lower() == ".csv":
        rows = ((row | {"labels": for_spreadsheet(row["labels"])}).values() for row in _rows(columns))
        write_rows(path, list(columns), map(list, rows))
        return
    document = facts | {"primes": remnants.labels or {}, "threshold": finite_or_none(remnants.threshold)}
    document |= {"dimension": remnants.dimension, "through": remnants.through}
    tables = {"remnants": columns}
    if are_marks(remnants):
        tables["bars"] = bar_columns(remnants)
    for name, own in tables.items():
        document[name] = [{key: finite_or_none(value) for key, value in row.items()} for row in _rows(own)]
    write_document(path, document)


def _rows(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """An order is text, since many readers round large numbers."""
    plain = {name: column.tolist() if isinstance(column, np.ndarray) else column for name, column in columns.items()}
    plain["order"] = [str(LongInteger(order)) for order in plain["order"]]
    return [dict(zip(plain, row, strict=True)) for row in zip(*plain.values(), strict=True)]
