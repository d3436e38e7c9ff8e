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
        return "pair" if self.tested.get("around") is not None else "torsion" if self.bar.order else "free"


def write_csv(path: PathLike, rows: Iterable[LabelledBar], tested: list[str]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["dimension", "birth", "death", "kind", "order", "labels", *tested])
    for row in rows:
        dimension, birth, death, order = row.bar
        cells = [_as_text(cell) if isinstance(cell, str) else cell for cell in (row.labels, *row.tested.values())]
        writer.writerow([dimension, birth, death, row.kind, str(LongInteger(order)), *cells])
    write_atomically(path, [text.getvalue().encode("utf-8-sig")])  # without the mark, spreadsheets guess a code page


def write_json(path: PathLike, rows: Iterable[LabelledBar], facts: dict[str, Any]) -> None:
    """An order is text, since many readers of JSON round large numbers. An infinite death is null."""
    bars = [
        {**bar._asdict(), "death": bar.death if bar.death < math.inf else None, "order": str(LongInteger(bar.order))}
        | {"labels": labels, **tested}
        for bar, labels, tested in rows
    ]
    write_atomically(path, [json.dumps({**facts, "bars": bars}, indent=1, allow_nan=False).encode(), b"\n"])


def _as_text(label: str) -> str:
    """A spreadsheet would read these as a formula, a number, a date or a truth value."""
    risky = re.match(
        r"[\s=+\-@.,$€£(#\d]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\D*\d", label, re.I
    )
    return f"'{label}" if risky else label
