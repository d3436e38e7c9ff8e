"""Formats that other programs read: GUDHI's bars, CSV that spreadsheets leave alone, and strict JSON."""

import codecs
import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from .atomic import PathLike, write_atomically

# The beginnings of text that a spreadsheet would not leave alone.
_FORMULA_OR_NUMBER = r"[\s=+\-@.,$€£(#\d]"
_TRUTH_VALUE = r"(true|false)$"
_DATE = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\D*\d"
_MISREAD = re.compile(f"{_FORMULA_OR_NUMBER}|{_TRUTH_VALUE}|{_DATE}", re.IGNORECASE)
_FORMULA = re.compile(r"(?![+-]\d+$)\s*[=+\-@]")

_ROWS_AT_ONCE = 10_000


def write_pers(path: PathLike, persistence: Iterable[tuple[int, tuple[float, float]]]) -> None:
    """GUDHI's `.pers` format, at full precision."""
    write_atomically(path, (f"{k} {birth!r} {death!r}\n".encode() for k, (birth, death) in persistence))


def write_rows(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """The cells are written as they are, and None as an empty one."""
    write_atomically(path, _encoded(chain([header], rows)))


def _encoded(rows: Iterator[Sequence[Any]]) -> Iterator[bytes]:
    yield codecs.BOM_UTF8  # without it, spreadsheets guess a code page
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        text = io.StringIO()
        csv.writer(text).writerows(batch)
        yield text.getvalue().encode()


def for_spreadsheet(cell: Any) -> Any:
    """Text gets an apostrophe if it would be read as a formula, a number, a date or a truth value. NaN is empty.

    >>> [for_spreadsheet(cell) for cell in ("B cells", "007", 7, math.nan)]
    ['B cells', "'007", 7, None]
    """
    if isinstance(cell, str) and _MISREAD.match(cell):
        return f"'{cell}"
    if isinstance(cell, float) and math.isnan(cell):
        return None
    return cell


def without_formula(key: str) -> str:
    """A key must still match the table that it came from, so only a formula gets an apostrophe.

    >>> [without_formula(key) for key in ("007", "-7", "=1+1")]
    ['007', '-7', "'=1+1"]
    """
    return f"'{key}" if _FORMULA.match(key) else key


def write_document(path: PathLike, document: dict[str, Any], indent: int | None = 1) -> None:
    text = json.dumps(document, indent=indent, allow_nan=False)
    write_atomically(path, [text.encode(), b"\n"])


def finite_or_none(value: Any) -> Any:
    """JSON has no infinity and no NaN."""
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
