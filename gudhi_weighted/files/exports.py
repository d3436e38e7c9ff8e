"""Bars in formats that other programs read."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import LongInteger
from .atomic import PathLike, write_atomically

# The beginnings of text that a spreadsheet would not leave alone.
_FORMULA_OR_NUMBER = r"[\s=+\-@.,$€£(#\d]"
_TRUTH_VALUE = r"(true|false)$"
_DATE = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\D*\d"
_MISREAD = re.compile(f"{_FORMULA_OR_NUMBER}|{_TRUTH_VALUE}|{_DATE}", re.IGNORECASE)


def write_pers(path: PathLike, persistence: Iterable[tuple[int, tuple[float, float]]]) -> None:
    """GUDHI's `.pers` format, at full precision."""
    write_atomically(path, (f"{k} {birth!r} {death!r}\n".encode() for k, (birth, death) in persistence))


class LabelledBar(NamedTuple):
    """A bar over the integers, with the labels of the primes in its order."""

    bar: Any
    labels: str
    tested: dict[str, Any]  # what a test adds: its `pvalue`, and in a test of pairs the label `around` it

    @property
    def kind(self) -> str:
        if self.tested.get("around") is not None:
            return "pair"
        return "torsion" if self.bar.order else "free"


def write_csv(path: PathLike, rows: Iterable[LabelledBar], tested: list[str]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["dimension", "birth", "death", "kind", "order", "labels", *tested])
    for row in rows:
        dimension, birth, death, order = row.bar
        cells = [_for_spreadsheet(cell) for cell in (row.labels, *row.tested.values())]
        writer.writerow([dimension, birth, death, row.kind, str(LongInteger(order)), *cells])
    write_atomically(path, [text.getvalue().encode("utf-8-sig")])  # without the mark, spreadsheets guess a code page


def write_json(path: PathLike, rows: Iterable[LabelledBar], facts: dict[str, Any]) -> None:
    """An order is text, since many readers of JSON round large numbers. An infinite death is null."""
    bars = [_for_json(row) for row in rows]
    text = json.dumps({**facts, "bars": bars}, indent=1, allow_nan=False)
    write_atomically(path, [text.encode(), b"\n"])


def _for_json(row: LabelledBar) -> dict[str, Any]:
    fields = row.bar._asdict()
    fields["order"] = str(LongInteger(row.bar.order))
    if row.bar.death == math.inf:
        fields["death"] = None
    return {**fields, "labels": row.labels, **row.tested}


def _for_spreadsheet(cell: Any) -> Any:
    """Text gets an apostrophe if it would be read as a formula, a number, a date or a truth value."""
    if isinstance(cell, str) and _MISREAD.match(cell):
        return f"'{cell}"
    return cell
