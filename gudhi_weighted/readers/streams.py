"""From a path to unpacked bytes, and from those to lines of text."""

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, cast

from ..phrases import Phrase
from ..pickling import recorded
from . import limits
from .text import TableError, quote

HDF5 = b"\x89HDF"

_BLOCK = 2**20
_BYTES_JUDGED = 4096  # to recognise UTF-16 without a mark
_LINES_SEARCHED = 1000  # at once
_GZIP = b"\x1f\x8b"
_CTRL_Z = "\x1a"  # with which old Windows programs end a file
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_WIDE_MARKS = tuple(mark for mark in _MARKS if mark != codecs.BOM_UTF8)
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 32))]
# Marks without width come along with pasted text. Inside a word they are part of it.
_INVISIBLE = re.compile(r"[\ufeff\u200b\u200e\u200f](?:(?!\w)|(?<!\w.))")


@recorded("_WrongEncoding", "args")
class _WrongEncoding(TableError):
    pass


def _wrong_encoding(line: int, sign: str) -> _WrongEncoding:
    return _WrongEncoding(Phrase("row {}: {}: the file is binary, or needs {encoding}", line, sign))


@contextmanager
def open_unpacked(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """The file as a stream that can be rewound, unpacked if it is gzipped, and within the limit on size."""
    name = repr(os.fspath(path))
    if os.path.isdir(path):
        raise TableError(f"{name} is a directory, not a file")
    try:
        with open(path, "rb") as opened:
            file = opened if os.path.isfile(path) else in_memory(opened)
            if head(file, len(HDF5)) != HDF5:  # of which only a part is read
                limits.check_bytes(os.fstat(opened.fileno()).st_size)
            if head(file, 2) == _GZIP:
                file = cast(BinaryIO, gzip.GzipFile(fileobj=file))
                # Seeking unpacks and keeps nothing. The size that the file declares wraps round at 4 GiB.
                unpacked_size = file.seek(limits.MAX_BYTES + 1)
                limits.check_bytes(unpacked_size)
            yield file
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise TableError(f"{name} is a damaged or incomplete gzip file") from None
    except OSError as error:
        raise TableError(f"cannot read {name}: {error.strerror}") from None


def in_memory(file: BinaryIO) -> BinaryIO:
    """A copy of a stream that cannot be rewound, or only slowly."""
    copy = io.BytesIO()
    while block := file.read(_BLOCK):
        copy.write(block)
        limits.check_bytes(copy.tell())
    return copy


def head(file: BinaryIO, size: int) -> bytes:
    """The first bytes. The stream is left at its start."""
    file.seek(0)
    data = file.read(size)
    file.seek(0)
    return data


def read_lines(file: BinaryIO, encoding: str | None, longest: int, notes: list[str]) -> list[str]:
    """The lines of a text file, without their ends. What is assumed about the file is added to `notes`."""
    start = head(file, _BLOCK)
    encoding = _known_encoding(encoding, start) if encoding else _evident_encoding(start)
    try:
        return _lines(file, encoding or "utf-8", longest)
    except _WrongEncoding:
        # A file with whole lines of UTF-8 is damaged or mixed, and a code page would garble those lines.
        if encoding or any(not line.isascii() and _is_utf8(line) for line in start.splitlines()):
            raise
    notes.append(Phrase("The file is not UTF-8 and was read as Windows-1252; if letters look wrong, give {encoding}."))
    return _lines(file, "cp1252", longest)


def any_line_holds(lines: list[str], *words: str) -> bool:
    for start in range(0, len(lines), _LINES_SEARCHED):
        block = "\n".join(lines[start : start + _LINES_SEARCHED])
        if any(word in block for word in words):
            return True
    return False


def _known_encoding(encoding: str, start: bytes) -> str:
    try:
        b"0000".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise TableError(Phrase("{encoding} {} is not a known text encoding", quote(encoding))) from None
    name = codecs.lookup(encoding).name
    # Block by block, Python decodes these two only after a mark.
    if name in ("utf-16", "utf-32") and not start.startswith(_WIDE_MARKS):
        return f"{name}-le"
    return encoding


def _evident_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # In UTF-16 every other byte of digits and Latin letters is zero.
    for encoding, offset in (("utf-16-le", 1), ("utf-16-be", 0)):
        high_bytes = start[offset:_BYTES_JUDGED:2]
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _lines(file: BinaryIO, encoding: str, longest: int) -> list[str]:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    lines: list[str] = []
    unfinished = ""
    ended = False
    while not ended:
        block = file.read(_BLOCK)
        ended = not block
        try:
            text = unfinished + decoder.decode(block, ended)
        except UnicodeError as error:
            line = len(lines) + _lines_before(error, encoding) + 1
            raise _wrong_encoding(line, f"not {quote(encoding)} text") from None
        text, undecided = _hold_back(text, ended)
        text = _cleaned(text)
        new = text.split("\n")
        _check_lines(text, new, len(lines), longest)
        if not ended:
            unfinished = new.pop() + undecided
        elif not new[-1]:
            new.pop()
        lines += new
        limits.check_lines(len(lines))
    return lines or [""]


def _lines_before(error: UnicodeError, encoding: str) -> int:
    if not isinstance(error, UnicodeDecodeError):
        return 0
    sound = error.object[: error.start]
    return sound.decode(encoding, "replace").count("\n")


def _hold_back(text: str, ended: bool) -> tuple[str, str]:
    """The text, and apart from it the last characters whose meaning depends on what follows."""
    if ended:
        return text.removesuffix(_CTRL_Z), ""
    settled = text[:-2] + text[-2:].rstrip("\r" + _CTRL_Z)
    return settled, text[len(settled) :]


def _cleaned(text: str) -> str:
    """The text with plain ends of lines, and without invisible marks."""
    if "\r" in text:
        # Python's csv module, given a file in text mode, doubles the CR.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = "\n".join(line if line.isascii() else _INVISIBLE.sub("", line) for line in text.split("\n"))
    return text


def _check_lines(text: str, lines: list[str], before: int, longest: int) -> None:
    """Refuse control characters and overlong lines in a text that follows `before` lines."""
    places = [text.index(control) for control in _CONTROLS if control in text]
    if places:
        first = min(places)
        line = before + text.count("\n", 0, first) + 1
        raise _wrong_encoding(line, f"control character {text[first]!r}")
    if max(map(len, lines)) > longest:
        line = next(line for line, content in enumerate(lines, before + 1) if len(content) > longest)
        raise TableError(f"row {line}: longer than {longest:,} characters")
