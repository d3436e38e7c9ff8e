"""Bars in formats that other programs read."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import LongInteger
from .atomic import PathLike, write_atomically
from .records import for_spreadsheet, write_document, write_rows


def write_pers(path: PathLike, persistence: Iterable[tuple[int, tuple[float, float]]]) -> None:
    """GUDHI's `.pers` format, at full precision."""
    write_atomically(path, (f"{k} {birth!r} {death!r}\n".encode() for k, (birth, death) in persistence))


class LabelledBar(NamedTuple):
    """A bar over the integers, with the labels of the primes in its order."""

    bar: Any
    kind: str
    labels: str
    tested: dict[str, Any]  # what a test adds: its `pvalue`, and in a test of pairs the label `around` it


def write_csv(path: PathLike, rows: Iterable[LabelledBar], tested: list[str]) -> None:
    write_rows(path, ["dimension", "birth", "death", "kind", "order", "labels", *tested], map(_for_csv, rows))


def _for_csv(row: LabelledBar) -> list[Any]:
    dimension, birth, death, order = row.bar
    cells = [for_spreadsheet(cell) for cell in (row.labels, *row.tested.values())]
    return [dimension, birth, death, row.kind, str(LongInteger(order)), *cells]


def write_json(path: PathLike, rows: Iterable[LabelledBar], facts: dict[str, Any]) -> None:
    """An order is text, since many readers of JSON round large numbers. An infinite death is null."""
    bars = [_for_json(row) for row in rows]
    write_document(path, {**facts, "bars": bars})


def _for_json(row: LabelledBar) -> dict[str, Any]:
    fields = row.bar._asdict()
    fields["order"] = str(LongInteger(row.bar.order))
    if row.bar.death == math.inf:
        fields["death"] = None
    return {**fields, "labels": row.labels, **row.tested}
