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

    dimension: int
    birth: float
    death: float
    order: int
    labels: str


def write_csv(path: PathLike, rows: Iterable[LabelledBar]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["dimension", "birth", "death", "kind", "order", "labels"])
    for row in rows:
        writer.writerow(
            [
                row.dimension,
                row.birth,
                row.death,
                "torsion" if row.order else "free",
                str(LongInteger(row.order)),
                _as_text(row.labels),
            ]
        )
    write_atomically(path, [text.getvalue().encode("utf-8-sig")])  # without the mark, spreadsheets guess a code page


def write_json(path: PathLike, rows: Iterable[LabelledBar], facts: dict[str, Any]) -> None:
    """An order is text, since many readers of JSON round large numbers. An infinite death is null."""
    bars = [
        row._asdict() | {"death": row.death if row.death < math.inf else None, "order": str(LongInteger(row.order))}
        for row in rows
    ]
    write_atomically(path, [json.dumps({**facts, "bars": bars}, indent=1, allow_nan=False).encode(), b"\n"])


def _as_text(label: str) -> str:
    """A spreadsheet would read these as a formula, a number, a date or a truth value."""
    risky = re.match(
        r"[\s=+\-@.,$€£(#\d]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\D*\d", label, re.I
    )
    return f"'{label}" if risky else label
