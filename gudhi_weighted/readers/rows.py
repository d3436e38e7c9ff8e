"""From lines to rows of cells: the delimiter, quotation marks and comments."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ..phrases import Phrase
from . import limits
from .grids import Row, both_ends
from .text import TableError, is_missing, is_number, is_number_like, quote

COMMENT = re.compile(r"\s*(?:#+|%+|//)")
SEPARATORS = re.compile(r"[\s,;|]+")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECLARATION = re.compile(r'"?sep=(.)"?\1*')
_GROUPED = re.compile(r"-?\d{1,3}(\D)\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_COMMENT_COST = 20  # a comment's cell is kept unpacked, and takes the memory of so many others


def split_rows(lines: list[str], delimiter: str, comments: list[Row], notes: list[str]) -> Iterator[Row]:
    """The rows that are neither blank nor comments, untrimmed. A space as the delimiter is any run of white space."""
    end = 0  # the last line of a row that runs on
    commented_cells = 0
    for line, text in enumerate(lines, 1):
        if line <= end or not text:
            continue
        if is_comment(text):
            comments.append(Row(line, split(text, delimiter)))
            commented_cells += len(comments[-1].cells)
            limits.check_cells(_COMMENT_COST * commented_cells)
            continue
        if '"' not in text:
            cells = text.split(None if delimiter == " " else delimiter)
        elif delimiter == " ":
            cells = split(text, delimiter)
        else:
            cells, end = _split_quoted(lines, line, delimiter)
            if end > line and not any("runs on" in note for note in notes):
                notes.append(f"A quoted cell runs on from row {line} to row {end}.")
        if any(map(str.strip, cells)):
            yield Row(line, cells)


def spaced_rows(lines: Iterable[str], first_line: int) -> Iterator[Row]:
    """The rows of a later part of a file, split at white space."""
    blanks = [""] * (first_line - 1)
    return split_rows([*blanks, *lines], " ", comments=[], notes=[])


def is_comment(text: str) -> bool:
    if not COMMENT.match(text):
        return False
    # A spreadsheet's #N/A or #### is a bad cell, and its row must not vanish. A ruled line or a heading is a comment.
    first, *rest = SEPARATORS.split(text.strip(), maxsplit=2)
    if not is_missing(first):
        return True
    is_ruled = not first.strip("#")
    number_follows = bool(rest) and is_number(rest[0])
    return is_ruled and not number_follows


def split(text: str, delimiter: str) -> list[str]:
    if '"' in text:
        if delimiter == " ":
            text = text.replace("\t", " ").strip()
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell beyond the module's limit on length
            cells = [text]
    else:
        cells = text.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def _split_quoted(lines: list[str], line: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of the row that begins on a line, and the line on which it ends."""
    rest = (lines[i] + "\n" for i in range(line - 1, len(lines)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return next(reader), line + reader.line_num - 1
    except csv.Error:
        if reader.line_num > 1 or lines[line - 1].count('"') % 2:
            raise TableError(f"row {line}: a quotation mark is never closed") from None
        return split(lines[line - 1], delimiter), line


def stated_delimiter(lines: list[str], name: str | None) -> str | None:
    """The delimiter that the user gives, or else Excel's `sep=` line. That line is blanked."""
    declared = _DECLARATION.fullmatch(lines[0])
    if declared:
        lines[0] = ""
        name = name or declared[1]
    if name is None:
        return None
    delimiter = _DELIMITER_NAMES.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n\0':
        raise TableError(Phrase("{delimiter} {} should be one character, 'tab' or 'space'", quote(name)))
    return delimiter


def sample_lines(lines: list[str]) -> list[str]:
    """The first and the last lines that are neither blank nor comments."""
    content = [text for text in lines if text.strip(" \t,;") and not is_comment(text)]
    return both_ends(content)


def find_delimiter(sample: list[str], decimal: str | None) -> str:
    """The delimiter of a table of numbers."""
    # The wrong delimiter cuts numbers up or runs them together, so fewer digits end up in numbers.
    best = max("\t;|,", key=lambda delimiter: sum(map(_digits, _parted_rows(sample, delimiter))))
    parted = _parted_rows(sample, best)
    with_numbers = [text for text in sample if _digits(split(text, " "))]
    if not parted or 2 * len(parted) < len(with_numbers):
        return " "
    if best == "," and _commas_are_decimal(sample, decimal):
        return " "
    if best == "\t" and _tabs_are_white_space(sample):
        return " "
    return best


def _parted_rows(sample: list[str], delimiter: str) -> list[list[str]]:
    """The rows that a delimiter parts into several cells, with a number among them."""
    rows = [split(text, delimiter) for text in sample]
    return [cells for cells in rows if len(cells) > 1 and _digits(cells)]


def _commas_are_decimal(sample: list[str], decimal: str | None) -> bool:
    """In "1,5 2,5" the commas are all inside numbers. So is that of "1,5", if the user says so."""
    if '"' in sample[-1]:
        return False
    fewest_cells = 1 if decimal == "," else 2
    inside = 0
    for text in sample:
        cells = split(text, " ")
        if len(cells) >= fewest_cells and _digits(cells) and all(is_number(cell) for cell in cells if "," in cell):
            inside += 1
    return 2 * inside > len(_parted_rows(sample, ","))


def _tabs_are_white_space(sample: list[str]) -> bool:
    widths = {len(cells) for cells in _parted_rows(sample, " ")}
    if len(widths) != 1:
        return False
    # Tabs that only align the columns vary in number.
    tabbed_widths = {len(cells) for cells in _parted_rows(sample, "\t")}
    return len(tabbed_widths) > 1 or _spaces_part_columns(sample, widths.pop())


def _spaces_part_columns(sample: list[str], width: int) -> bool:
    """Whether lines with tabs, whose data have `width` words, are parted by spaces as well."""
    rows = [_words_by_cell(text) for text in sample]
    if any(len(row) > 1 and sum(map(len, row)) != width for row in rows):
        return False
    if any(_is_spaced_header(row, width) for row in rows):
        return True
    crowded = [row for row in rows if any(map(_has_several_decimals, row))]
    return 2 * len(crowded) >= len(rows)


def _words_by_cell(text: str) -> list[list[str]]:
    return [cell.lower().split() for cell in split(text, "\t")]


def _is_spaced_header(row: list[list[str]], width: int) -> bool:
    """Whether a row names x and y, and tabs alone do not set them apart."""
    words = list(chain(*row))
    if len(row) == 1:
        return len(words) == width and {"x", "y"} <= set(words)
    return words[:2] == ["x", "y"] and row[:2] != [["x"], ["y"]]


def _has_several_decimals(words: list[str]) -> bool:
    return sum(is_number(word) and "." in word for word in words) > 1


def _digits(cells: list[str]) -> int:
    """How many digits stand in numbers."""
    numbers = [cell for cell in cells if is_number_like(cell) and _is_unbroken(cell)]
    return sum(map(str.isdigit, "".join(numbers)))


def _is_unbroken(cell: str) -> bool:
    """Whether a cell of digits is one number, perhaps with thousands separators, and not several."""
    return is_number(cell) or _GROUPED.fullmatch(cell) is not None
