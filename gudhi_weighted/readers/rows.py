"""From lines to rows of cells: the delimiter, quoted cells and comments."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from statistics import mode
from typing import NamedTuple

from .names import known_names
from .text import SUMMARY, TableError, is_missing, is_number, is_number_like, is_text, quote, trimmed

ROWS_JUDGED = 30  # the last of the first rows, which are furthest from a title
SIGN = re.compile(r"\s*(?:#+|%+|//)")  # with which a comment begins
# What the wrong delimiter leaves in a cell. 1 234,5 is one number.
_SEVERAL_NUMBERS = re.compile(r"(?!-?\d{1,3}(?:\s\d{3})+[.,]\d+$)(?:[-+.,\deE]*\d[\s;|]+)+[-+.,\deE]*\d")


class Row(NamedTuple):
    line: int
    text: str  # its first line
    cells: list[str]
    span: int = 1  # lines


def split(text: str, delimiter: str) -> list[str]:
    """The trimmed cells of one line. A space as the delimiter is any run of white space."""
    if '"' not in text:
        return list(map(trimmed, text.split(None if delimiter == " " else delimiter)))
    text = text.replace("\t", " ").strip() if delimiter == " " else text
    return list(map(trimmed, next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))))


def rows_of(lines: Iterable[str], delimiter: str, line: int = 1, further: Iterable[str] = '"') -> Iterator[Row]:
    """The rows that begin in these lines. A quoted cell may run on into the `further` lines, or else ends with them."""
    lines = iter(lines)
    for text in lines:
        if text.count('"') % 2 and delimiter != " " and not SIGN.match(text):
            reader = csv.reader(chain([text], lines, further), delimiter=delimiter, skipinitialspace=True, strict=True)
            quoted = []
            with suppress(csv.Error):  # at a cell without an end
                quoted = next(reader)
            inner = [cell.replace("\n", delimiter).split(delimiter) for cell in quoted if "\n" in cell]
            if not quoted or any(len(own) > len(quoted) and any(map(is_number, map(trimmed, own))) for own in inner):
                raise TableError(f"row {line}: a quotation mark is never closed, or takes in the next row")
            row = Row(line, text, list(map(trimmed, quoted)), reader.line_num)
        else:
            row = Row(line, text, split(text, delimiter))
        yield row
        line += row.span


def filled_length(cells: Sequence[str]) -> int:
    """Without the empty cells on the right."""
    return next((j for j in range(len(cells), 0, -1) if cells[j - 1]), 0)


def find_delimiter(head: list[str], asked: Collection[str], decimal: str | None, is_matrix: bool = False) -> str:
    """The one that gives a header with known names, or else the one that parts most rows alike."""
    lines = [text for text in head if text.strip()] or [""]
    sample = ([text for text in lines if not SIGN.match(text)] or lines)[-ROWS_JUDGED:]
    if re.match(r'"[^"]*" +[^\s,;|]', sample[-1]):  # as R writes, perhaps under a header of one name
        return " "

    def merit(delimiter: str) -> tuple[float, int]:
        rows = [split(text, delimiter) for text in sample]
        length = mode(map(len, reversed(rows)))
        top = [split(text, delimiter) for text in lines[:ROWS_JUDGED]]
        known = [known_names(cells, asked) * (1.2 - abs(len(cells) - length) / 5) for cells in top]
        rows = [cells for cells in rows if len(cells) > 1 and (is_matrix or len(cells) == length)]
        rows = [cells for cells in rows if not any(_SEVERAL_NUMBERS.fullmatch(cell[:60]) for cell in cells)]
        with_numbers = sum(any(map(is_number_like, cells)) for cells in rows)
        return max(0, *known), max(2 * with_numbers, len(rows) if len(rows) == len(sample) else 0)

    # Where nothing parts the lines they are one column, whose labels may hold spaces. So a tab comes first.
    whole = "".join(sample)
    return max(["\t", *(sign for sign in ";|," if sign in whole and (sign != decimal or '"' in whole)), " "], key=merit)


def comment_judge(firsts: Sequence[str], could_be_data: Callable[[Row], bool]) -> Callable[[Row], bool]:
    """Whether a row is a comment. `firsts` are the first cells of some rows without a comment's sign.

    A row with that sign and the shape of data is a comment if it is plainly a row that was put aside, data if its first
    cell is plainly a label, as #B03060 and % CD45 are, and otherwise an error.
    """
    are_numbers = not is_text(firsts)
    are_names = len(set(firsts)) == len(firsts) > 2 and not are_numbers
    known = {re.sub(r"\d+", "0", first) for first in firsts}

    def is_comment(row: Row) -> bool:
        first = row.cells[0] if SIGN.match(row.text) else ""
        rest = SIGN.sub("", first, count=1)
        if not first or (is_missing(first) and (rest or could_be_data(row))):  # a spreadsheet's #N/A or ####
            return False
        is_spaced = not rest[:1].strip() and not first.startswith("%")
        is_known = re.sub(r"\d+", "0", rest.strip()) in known
        is_put_aside = (is_spaced and (is_known or are_numbers)) or (are_numbers and is_number(rest.strip()))
        if not could_be_data(row) or is_put_aside or rest.lstrip().startswith('"') or SUMMARY.fullmatch(rest.strip()):
            return True
        if is_spaced or is_known or (are_names and not re.fullmatch("[0-9a-fA-F]+", rest)):
            remedy = "remove a comment; for a label, use quotation marks or put another column first"
            raise TableError(f"row {row.line}, column 1: {quote(first)} may be a label or begin a comment: {remedy}")
        return False

    return is_comment
