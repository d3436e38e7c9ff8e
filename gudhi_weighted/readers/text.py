"""What the text of a cell means: a name, a word, a missing value or a number."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from ..errors import listed
from ..phrases import Phrase
from ..pickling import recorded

# The cell of a formula without a value. It passes for a number, so that neither its row nor its column vanishes.
UNCOMPUTED = "=uncomputed"
SUMMARY = re.compile(r"(?i)(?:(?:grand )?totals?|sum|mean|average):?")
# Fortran writes an exponent with D, and Mathematica with *^.
is_number = re.compile(r"[+−-]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|[.,][0-9]+)(?:(?:[eEdD]|\*\^)[+−-]?[0-9]+)?").fullmatch
# Na is sodium, so only NA is a missing value.
_MISSING = r"NA|(?i:[+-]?(?:nan|inf|infinity|∞)|#?n/a|<na>|null|none|[-–—?.]+|#[a-z/0]+[!?]|###+)"
is_missing = re.compile(_MISSING).fullmatch
# Digits with separators, a sign or a unit about them, but no date.
_NUMBER_LIKE = re.compile(
    r"(?!\d\d?\.\d\d?\.\d{2,4}$)[-+−–<>~$€£('=]{0,2} ?"
    r"(?:[.,]?\d[\d.,'’\s]*[%°)$€£-]?|\d*[.,]\d+ ?[^\d\s.,]{1,4}|\d+ [µncmk]?m)"
)
# A number with thousands separators, by its decimal mark.
GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[,'’ \xa0\u202f][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.'’ \xa0\u202f][0-9]{3})+(?:,[0-9]*)?"),
}


@recorded("TableError", "args")
class TableError(ValueError):
    """A table cannot be read. The message is one line, with the place, the cause and any option that settles it."""


def refusal(template: str, *parts: object) -> TableError:
    return TableError(Phrase(template, *parts))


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
        raise refusal("the file cannot be read as {}: {}", kind, " ".join(str(error).split())[:120]) from None


def quote(texts: str | Iterable[str]) -> str:
    """A piece of the user's text, or the first of several, short and on one line."""
    first = [texts] if isinstance(texts, str) else islice(texts, 9)
    return listed([repr(text if len(text) <= 40 else text[:37] + "...") for text in first], 8)


def trimmed(cell: str) -> str:
    """Marks without width come along with pasted text."""
    return cell.strip().strip("\ufeff\u200b\u200e\u200f").strip()


def fold(name: str) -> str:
    """The form in which column names are compared: atomic_number for Atomic Number."""
    return "_".join(unicodedata.normalize("NFC", name).split()).casefold()


def is_number_like(cell: str) -> bool:
    """Whether the cell is meant as a number, as `1,234.5` and `1.5 mm` are."""
    return bool(is_number(cell) or cell == UNCOMPUTED or _NUMBER_LIKE.fullmatch(cell))


def is_word(cell: str) -> bool:
    return bool(cell) and not is_number_like(cell) and not is_missing(cell)


def is_text(cells: Sequence[str]) -> bool:
    """Whether a column has more words than numbers, or no number. So one bad cell does not make it text."""
    numbers = sum(map(is_number_like, cells))
    return not numbers or sum(map(is_word, cells)) > numbers


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return cells[0] in ("0", "1") and all(cell == str(i) for i, cell in enumerate(cells, int(cells[0])))


class Notation(NamedTuple):
    """How a file writes numbers. The methods raise a ValueError with the cause."""

    decimal: str = "."
    grouped: bool = False  # thousands separators are allowed

    def real(self, cell: str) -> float:
        return float(self._standard(cell))

    def integer(self, cell: str) -> int:
        if is_word(cell):
            raise refusal("{} is not a number; for labels give {label_column}", quote(cell))
        text = self._standard(cell)
        if abs(float(text.partition("e")[2] or 0)) > 400:
            raise ValueError(f"{quote(cell)} has an exponent beyond ±400")
        value = Decimal(text)  # it is exact, and unlike int() takes any number of digits
        if value != value.to_integral_value():
            raise ValueError(f"the weight {quote(cell)} is not an integer: make integers with quantize_weights")
        return int(value)

    def _standard(self, cell: str) -> str:
        """The number as Python writes it."""
        text = cell.replace("−", "-")
        if self.grouped and GROUPED[self.decimal].fullmatch(text):
            text = re.sub(rf"[^0-9{self.decimal}-]", "", text)
        if is_number(text) and ("," if self.decimal == "." else ".") not in text:
            return text.replace(",", ".").lower().replace("d", "e").replace("*^", "e")
        if is_number(text) or any(pattern.fullmatch(text) for pattern in GROUPED.values()):
            raise refusal("{} parts thousands, or has another decimal mark: give {decimal}", quote(cell))
        cause = f"{quote(cell)} is not a {'finite ' if is_missing(text) else ''}number" if text else "the cell is empty"
        raise ValueError(f"{cause}: correct it; or put # before a row of units or a footer")
