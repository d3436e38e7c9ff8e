"""Delimited text, which pandas reads. It gets only rows of one length, since it would fill or cut others in silence."""

import codecs
import csv
import io
import json
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from ..phrases import Phrase
from . import limits
from .frames import Table
from .layout import Layout, find_layout
from .request import Request
from .rows import SIGN, Row, filled_length, find_delimiter, rows_of
from .text import TableError, fold, is_word, library_errors, refusal

_BLOCK = 2**16  # characters. That is below the limit on a line's length, so a line beyond it ends a block
_HEAD = 200  # lines with a digit
_ONES = str.maketrans("0123456789", "1" * 10)
# From 3.1 on, pandas reads every float exactly.
_EXACT = {"float_precision": "round_trip"} if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) else {}
_AS_TYPED = {"keep_default_na": False, "na_values": [""], "skipinitialspace": True, "skip_blank_lines": False, **_EXACT}

# What cannot be decoded becomes NUL, which is refused with its row.
codecs.register_error(__name__, lambda error: ("\0", getattr(error, "end", 0)))


class Text:
    """A text file. It is decoded anew for each reading, one at a time, so that it is never in memory."""

    def __init__(self, file: BinaryIO, request: Request, notes: list[str]) -> None:
        self._is_matrix = request.distance_matrix
        self._longest = limits.MAX_MATRIX_LINE_LENGTH if self._is_matrix else limits.MAX_LINE_LENGTH
        self._count = 0  # of the lines
        sample = b""  # the first block that is not plain ASCII
        while block := file.read(_BLOCK):
            self._count += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
            sample = block if sample.isascii() and b"\0" not in sample else sample
        limits.check_shape(self._count, 1)
        # This goes by a mark or by the zeros. Statistical guesses take some short files of UTF-8 for a code page.
        encoding = request.encoding or json.detect_encoding(sample)
        if not request.encoding and encoding == "utf-8" and sample.decode(errors="ignore").isascii() > sample.isascii():
            notes.append(Phrase("The file was read as Windows-1252; if letters look wrong, give {encoding}."))
            encoding = "cp1252"
        self.head: list[str] = []
        with_digits = 0
        with library_errors(Phrase("text in this {encoding}")):
            self._stream = io.TextIOWrapper(file, encoding, errors=__name__)
            for text in islice(self.lines(), 50 * _HEAD):
                self.head.append(text)
                if (with_digits := with_digits + bool(re.search(r"\d", text) and not SIGN.match(text))) == _HEAD:
                    break
        declared = re.fullmatch(r'"?sep=(.)"?\1*\n', "".join(self.head[:1]))  # as Excel has it
        self.delimiter = request.delimiter or (declared[1] if declared else None)
        self.head[:1] = ["\n"] if declared else self.head[:1]

    def _block(self, line: int) -> str:
        """The next whole lines, of which the first is this `line`."""
        block = (self._stream.read(_BLOCK) + self._stream.readline(self._longest + 1)).removeprefix("\ufeff")
        if (place := block.find("\0")) >= 0:
            raise refusal("row {}: the file is binary, or needs {encoding}", line + block.count("\n", 0, place))
        if len(block) - (place := block.rfind("\n", 0, -1) + 1) > self._longest:
            raise TableError(f"row {line + block.count(chr(10), 0, place)}: longer than {self._longest:,} characters")
        limits.check_shape(line - 1, 1)
        return (block if block.endswith("\n") or not block else block + "\n").replace("\x1a", "")  # DOS's end of a file

    def lines(self) -> Iterator[str]:
        self._stream.seek(0)
        line = 1
        while block := self._block(line):
            yield from io.StringIO(block)
            line += block.count("\n")

    def _regular_blocks(self, layout: Layout, places: list[Any]) -> Iterator[str]:
        """The rows of data, many at a time. Their lines are added to `places`."""
        self._stream.seek(0)
        line = 1 + len([self._stream.readline() for _ in range(layout.start - 1)])
        judged: set[str] = set()
        while line < layout.stop and (block := self._block(line)):
            count = _count_if_regular(block, layout)
            if count and line + count <= layout.stop and not _may_have_comments(block, layout, judged):
                places.append(np.arange(line, line + count, dtype=np.int32))
                line += count
            else:
                rows = list(rows_of(io.StringIO(block), layout.delimiter, line, iter(self._stream.readline, "")))
                line = rows[-1].line + rows[-1].span
                rows = [row for row in rows if row.line < layout.stop and not layout.is_comment(row)]
                places.append(np.array([row.line for row in rows], np.int32))
                writer = csv.writer(regular := io.StringIO(), delimiter=layout.delimiter, quoting=csv.QUOTE_ALL)
                writer.writerows(_regular_cells(row, layout) for row in rows)
                block = regular.getvalue()
            yield block

    def _frame(self, layout: Layout, columns: list[int] | None = None, dtype: Any = object) -> pd.DataFrame:
        places: list[Any] = [np.empty(0, np.int32)]
        blocks = _Blocks(self._regular_blocks(layout, places))
        options = {"sep": r"\s+" if layout.delimiter == " " else layout.delimiter, "decimal": layout.notation.decimal}
        with library_errors("a table"):
            frame = pd.read_csv(
                blocks, names=range(layout.length), usecols=columns, dtype=dtype, **options, **_AS_TYPED
            )
            frame.index = np.concatenate(places)
        return frame

    def table(self, layout: Layout, as_text: Collection[int], count: int | None = None) -> Table:
        """In a single column an empty cell is a blank line. Those are rows, if that makes `count` of them."""
        limits.check_shape(int(min(self._count, layout.stop)), layout.length, self._is_matrix)
        frame = self._frame(layout, dtype=dict.fromkeys(as_text, object))
        for j in as_text:  # not while reading: pandas 3 would take the category 007 for 7
            frame[j] = frame[j].astype("category")
        if frame[layout.width - 1].hasnans and (layout.length > 1 or len(frame) != count):
            frame = frame.dropna(how="all")
        return Table(frame, layout.names, layout.notation, as_typed=partial(self._frame, layout))


class _Blocks(io.TextIOBase):
    def __init__(self, blocks: Iterator[str]) -> None:
        self._blocks = filter(None, blocks)

    def read(self, size: int | None = None) -> str:
        return next(self._blocks, "")


def _count_if_regular(block: str, layout: Layout) -> int:
    """The number of lines, if each is a row with the usual number of cells, and otherwise 0."""
    if layout.delimiter == " ":
        lengths = list(map(len, map(str.split, block.splitlines())))
        return len(lengths) if block.isascii() and '"' not in block and set(lengths) == {layout.length} else 0
    delimiter = layout.delimiter.encode()
    signs = block.encode().translate(None, bytes(range(256)).translate(None, b'\n"' + delimiter))
    signs = re.sub(rb'"[^"\n]*"', b"", signs.replace(b'""', b"")) if '"' in block else signs
    count = len(signs) // layout.length
    return count if signs == (delimiter * (layout.length - 1) + b"\n") * count else 0


def _may_have_comments(block: str, layout: Layout, judged: set[str]) -> bool:
    """Lines that differ only in their digits are judged once. `judged` are those that were found to be data."""
    if not any(sign in block for sign in "#%/") or not re.search(r"\n[^\S\n]*(?:#|%|//)", "\n" + block):
        return False
    patterns = set(block.translate(_ONES).split("\n")) - judged
    with suppress(TableError):  # it is raised again, with the right row
        if not any(map(layout.is_comment, rows_of(filter(SIGN.match, patterns), layout.delimiter))):
            judged |= patterns if len(judged) < _BLOCK else set()
            return False
    return True


def _regular_cells(row: Row, layout: Layout) -> list[str]:
    found, filled = len(row.cells), filled_length(row.cells)
    if filled and (found < layout.width or filled > layout.length):
        fault = f"row {row.line}, column {max(filled, min(found + 1, layout.width))}: expected {layout.width} cells"
        raise refusal("{}: correct the row, put # before it, or give {delimiter} or {distance_matrix}", fault)
    return (row.cells + [""] * layout.length)[: layout.length]


def delimited_table(text: Text, request: Request, notes: list[str], count: int | None) -> Table:
    """`count` is the number of points if this is the point data, which may hold no number at all."""
    asked = {fold(name) for name in [*request.columns, *(request.coordinates or ())] if name}
    delimiter = text.delimiter or find_delimiter(text.head, asked, request.decimal)
    with library_errors("a table"):
        head = [row for row in rows_of(text.head, delimiter) if any(row.cells)]
    if not head:
        raise TableError("the file has no rows of numbers")
    layout = find_layout(head, delimiter, request.decimal, asked)
    if sum(row.line < layout.start and not SIGN.match(row.text) for row in head) > bool(layout.names):
        notes.append(f"The data begin on row {layout.start}; a title above them was skipped.")
    names = layout.names or [str(j + 1) for j in range(layout.length)]
    table = text.table(layout, [j for j, name in enumerate(names) if fold(name) in map(fold, request.columns)], count)
    if len(table) - 1 == count and not layout.names and all(map(is_word, head[0].cells)):
        notes.append(f"Row {head[0].line} was taken as a header.")
        return table.take(slice(1, None))
    return table
