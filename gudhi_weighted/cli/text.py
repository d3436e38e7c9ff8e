"""From the bytes of a file to lines, and from the text of a cell to a number."""

import codecs
import math
import os
import re
from decimal import Decimal

MAX_BYTES = 64 * 2**20
MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 100_000
MAX_EXPONENT = 400

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_SIGNATURES = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook or an archive: save the table as CSV",
    (b"\x1f\x8b", b"\xfd7zXZ", b"BZh91AY"): "compressed: unpack it first",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Marks without width come along with pasted text. Inside a word they are part of it.
_INVISIBLE = re.compile(r"[\ufeff\u200b\u200e\u200f](?:(?!\w)|(?<!\w.))")

_NUMBER = re.compile(r"[+−-]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|[.,][0-9]+)(?:[eEdD][+−-]?[0-9]+)?")
# Digits with separators, a sign or a unit about them: meant as a number, whether or not it can be read.
_NUMBER_LIKE = re.compile(
    r"[-+−–<>~$€£('=]{0,2} ?(?:[.,]?\d[\d.,'’\s]*[%°)$€£-]?|\d*[.,]\d+ ?[^\d\s.,]{1,4}|\d+ [µncmk]?m)"
)
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{2,4}")
# Na is sodium, so only NA is a missing value.
_MISSING = re.compile(r"NA|(?i:[+-]?(?:nan|inf|infinity|∞)|n/a|<na>|null|none|[-–—?.]+|#[a-z/0]+[!?]|#n/a|#{3,})")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{other}'’ \xa0\u202f][0-9]{{3}})+(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}


class TableError(ValueError):
    """A table cannot be read. The message is one line, with the place, the cause and any option that settles it."""


def quote(text: str) -> str:
    """A piece of the user's text, short and on one line, for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def fold(name: str) -> str:
    """The form in which column names are compared.

    >>> fold(" Atomic Number ")
    'atomic_number'
    """
    return "_".join(name.split()).casefold()


def read_lines(path: str | os.PathLike[str], encoding: str | None, notes: list[str]) -> list[str]:
    """The lines of a text file, without their ends. What is assumed about the file is added to `notes`."""
    text = _decode(_read_bytes(path), encoding, notes)
    # Old Windows programs end a file with Ctrl-Z. Python's csv module, given a file in text mode, doubles the CR.
    text = text.removesuffix("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = _INVISIBLE.sub("", text).removesuffix("\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise TableError(f"row {line}: control character {control[0]!r}: the file is binary, or needs --encoding")
    if text.count("\n") >= MAX_LINES:
        raise TableError(f"the file has more than {MAX_LINES:,} lines")
    lines = text.split("\n")
    for line, content in enumerate(lines, 1):
        if len(content) > MAX_LINE_LENGTH:
            raise TableError(f"row {line}: longer than {MAX_LINE_LENGTH:,} characters")
    return lines


def _read_bytes(path: str | os.PathLike[str]) -> bytes:
    name = repr(os.fspath(path))
    if os.path.isdir(path):
        raise TableError(f"{name} is a directory, not a file")
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe reports no size, so the read is bounded as well.
            data = file.read(MAX_BYTES + 1) if size <= MAX_BYTES else b""
    except OSError as error:
        raise TableError(f"cannot read {name}: {error.strerror}") from None
    if max(size, len(data)) > MAX_BYTES:
        raise TableError(f"{name} is larger than {MAX_BYTES // 2**20} MiB")
    for signatures, kind in _SIGNATURES.items():
        if data.startswith(signatures):
            raise TableError(f"{name} is {kind}")
    return data


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _evident_encoding(data)
    if encoding is None:
        encoding = "cp1252"
        notes.append("The file is not UTF-8 and was read as Windows-1252; if letters look wrong, give --encoding.")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        codec = encoding if encoding.lower().startswith("utf") else "latin-1"
        line = data[: error.start].decode(codec, "replace").count("\n") + 1
        raise TableError(f"row {line}: not {quote(encoding)} text: the file is binary, or needs --encoding") from None
    except (LookupError, ValueError):
        raise TableError(f"--encoding {quote(encoding)} is not a known text encoding") from None


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that the bytes themselves show, or None for a code page."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16 every other byte of digits and Latin letters is zero.
    head = data[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    if _is_utf8(data):
        return "utf-8"
    # A file with whole lines of UTF-8 is damaged or mixed, and a code page would garble those lines.
    mixed = any(not line.isascii() and _is_utf8(line) for line in data[: 2**20].splitlines())
    return "utf-8" if mixed else None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with either decimal mark."""
    return _NUMBER.fullmatch(cell) is not None


def is_number_like(cell: str) -> bool:
    """Whether the cell is meant as a number, as `1,234.5` and `1.5 mm` are."""
    return is_number(cell) or (_NUMBER_LIKE.fullmatch(cell) is not None and not _DATE.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether the cell stands in for a number, as `NaN` and `#N/A` do."""
    return _MISSING.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether the cell is text: not empty, not meant as a number, and not a missing value."""
    return bool(cell) and not is_number_like(cell) and not is_missing(cell)


def _standard_form(cell: str, decimal: str, grouped: bool) -> str:
    """The number as Python writes it. `grouped` allows thousands separators."""
    text = cell.replace("−", "-")
    if grouped and _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^0-9{decimal}-]", "", text)
    if not text:
        raise ValueError("the cell is empty")
    if is_missing(text):
        raise ValueError(f"{quote(cell)} is not a finite number")
    if not is_number(text):
        separated = not grouped and any(pattern.fullmatch(text) for pattern in _GROUPED.values())
        cause = "has thousands separators: give the decimal mark with --decimal" if separated else "is not a number"
        raise ValueError(f"{quote(cell)} {cause}")
    if ("," if decimal == "." else ".") in text:
        raise ValueError(f"{quote(cell)} does not have the decimal mark {decimal!r}: correct it, or give --decimal")
    return text.replace(",", ".").lower().replace("d", "e")


def parse_coordinate(cell: str, decimal: str, grouped: bool) -> float:
    """The finite number in a cell, or a ValueError that gives the cause."""
    value = float(_standard_form(cell, decimal, grouped))
    if not math.isfinite(value):
        raise ValueError(f"{quote(cell)} is too large for a coordinate")
    return value


def parse_weight(cell: str, decimal: str, grouped: bool) -> int:
    """The exact integer in a cell, or a ValueError that gives the cause."""
    if len(cell) < 100 and cell.isascii() and cell.isdigit():
        return int(cell)
    text = _standard_form(cell, decimal, grouped)
    exponent = text.partition("e")[2]
    if exponent and abs(float(exponent)) > MAX_EXPONENT:
        raise ValueError(f"{quote(cell)} has an exponent beyond ±{MAX_EXPONENT}")
    # Decimal is exact, and unlike int() it takes any number of digits.
    value = Decimal(text)
    if value != value.to_integral_value():
        raise ValueError(f"the weight {quote(cell)} is not an integer: make integers with quantize_weights")
    return int(value)
