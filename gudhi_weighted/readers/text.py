"""What the text of a cell means: a name, a word, a missing value or a number."""

import math
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

from ..phrases import Phrase
from ..pickling import recorded

# The cell of a formula without a value. It passes for a number, so that neither its row nor its column vanishes.
UNCOMPUTED = "=uncomputed"
UNCOMPUTED_CAUSE = "the formula has no value: open the file in a spreadsheet, and save it again"

LATTICE_NOTE = "The lattice was ignored: distances are not periodic."

MAX_EXPONENT = 400
_LONGEST_QUOTE = 40
_LONGEST_CAUSE = 120
_CELLS_JUDGED = 2000  # of a column, to tell text from numbers
_SHORT_INTEGER = 100  # digits; int() refuses very many

_NUMBER = re.compile(r"[+−-]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|[.,][0-9]+)(?:[eEdD][+−-]?[0-9]+)?")
# Digits with separators, a sign or a unit about them: meant as a number, whether or not it can be read.
_NUMBER_LIKE = re.compile(
    r"[-+−–<>~$€£('=]{0,2} ?(?:[.,]?\d[\d.,'’\s]*[%°)$€£-]?|\d*[.,]\d+ ?[^\d\s.,]{1,4}|\d+ [µncmk]?m)"
)
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{2,4}")
# Na is sodium, so only NA is a missing value.
_MISSING = re.compile(r"NA|(?i:[+-]?(?:nan|inf|infinity|∞)|n/a|<na>|null|none|[-–—?.]+|#[a-z/0]+[!?]|#n/a|#{3,})")
# A number with thousands separators, by its decimal mark.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[,'’ \xa0\u202f][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.'’ \xa0\u202f][0-9]{3})+(?:,[0-9]*)?"),
}


@recorded("TableError", "args")
class TableError(ValueError):
    """A table cannot be read. The message is one line, with the place, the cause and any option that settles it."""


class WarningNote(Phrase):
    """A note that puts the whole reading in doubt, with its remedy."""


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    """Turn whatever another library raises on a damaged file into a TableError, and silence its warnings."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (TableError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:_LONGEST_CAUSE] or type(error).__name__
        raise TableError(f"the file cannot be read as {kind}: {cause}") from None


def quote(text: str) -> str:
    """A piece of the user's text, short and on one line, for a message."""
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 3] + "..."
    return repr(text)


def fold(name: str) -> str:
    """The form in which column names are compared.

    >>> fold(" Atomic Number ")
    'atomic_number'
    """
    return "_".join(unicodedata.normalize("NFC", name).split()).casefold()


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


def is_number_like(cell: str) -> bool:
    """Whether the cell is meant as a number, as `1,234.5` and `1.5 mm` are."""
    if is_number(cell) or cell == UNCOMPUTED:
        return True
    return _NUMBER_LIKE.fullmatch(cell) is not None and not _DATE.fullmatch(cell)


def is_missing(cell: str) -> bool:
    """Whether the cell stands in for a number, as `NaN` and `#N/A` do."""
    return _MISSING.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether the cell is text: not empty, not meant as a number, and not a missing value."""
    return bool(cell) and not is_number_like(cell) and not is_missing(cell)


def is_text(cells: Sequence[str]) -> bool:
    """Whether a column is empty or has more words than numbers, so that one bad cell does not make it text."""
    filled = list(filter(None, cells))
    step = len(filled) // _CELLS_JUDGED + 1
    sample = filled[::step]
    return not sample or sum(map(is_word, sample)) > sum(map(is_number_like, sample))


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    if cells[0] not in ("0", "1"):
        return False
    return all(cell == str(i) for i, cell in enumerate(cells, int(cells[0])))


def _standard_form(cell: str, decimal: str, grouped: bool) -> str:
    """The number as Python writes it. `grouped` allows thousands separators."""
    text = cell.replace("−", "-")
    if grouped and _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^0-9{decimal}-]", "", text)
    if not text:
        raise ValueError("the cell is empty")
    if text == UNCOMPUTED:
        raise ValueError(UNCOMPUTED_CAUSE)
    if is_missing(text):
        raise ValueError(f"{quote(cell)} is not a finite number")
    if not is_number(text):
        if not grouped and any(pattern.fullmatch(text) for pattern in _GROUPED.values()):
            raise ValueError(Phrase("{} has thousands separators: give the decimal mark with {decimal}", quote(cell)))
        raise ValueError(f"{quote(cell)} is not a number")
    other_mark = "," if decimal == "." else "."
    if other_mark in text:
        raise ValueError(
            Phrase("{} does not have the decimal mark {}: correct it, or give {decimal}", quote(cell), repr(decimal))
        )
    return text.replace(",", ".").lower().replace("d", "e")


def parse_coordinate(cell: str, decimal: str, grouped: bool) -> float:
    """The finite number in a cell, or a ValueError that gives the cause."""
    value = float(_standard_form(cell, decimal, grouped))
    if not math.isfinite(value):
        raise ValueError(f"{quote(cell)} is too large for a coordinate")
    return value


def parse_weight(cell: str, decimal: str, grouped: bool) -> int:
    """The exact integer in a cell, or a ValueError that gives the cause."""
    if len(cell) < _SHORT_INTEGER and cell.isascii() and cell.isdigit():
        return int(cell)
    if is_word(cell):
        raise ValueError(Phrase("{} is not a number; for labels give {label_column}", quote(cell)))
    text = _standard_form(cell, decimal, grouped)
    exponent = text.partition("e")[2]
    if exponent and abs(float(exponent)) > MAX_EXPONENT:
        raise ValueError(f"{quote(cell)} has an exponent beyond ±{MAX_EXPONENT}")
    # Decimal is exact, and unlike int() it takes any number of digits.
    value = Decimal(text)
    if value != value.to_integral_value():
        raise ValueError(f"the weight {quote(cell)} is not an integer: make integers with quantize_weights")
    return int(value)
