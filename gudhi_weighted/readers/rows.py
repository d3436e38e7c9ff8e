"""From lines to rows of cells: the delimiter, quotation marks and comments."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

from . import limits
from .grids import SAMPLE, Row
from .text import TableError, is_missing, is_number, is_number_like, quote

COMMENT = re.compile(r"\s*(?:#+|%+|//)")
SEPARATORS = re.compile(r"[\s,;|]+")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def split_rows(lines: list[str], delimiter: str, comments: list[Row], notes: list[str]) -> Iterator[Row]:
    """The rows that are neither blank nor comments, untrimmed. A space as the delimiter is any run of white space."""
    end = commented = 0
    for line, text in enumerate(lines, 1):
        if line <= end or not text:
            continue
        if is_comment(text):
            comments.append(Row(line, split(text, delimiter)))
            commented += len(comments[-1].cells)
            limits.check_cells(20 * commented)  # they are kept unpacked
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


def is_comment(text: str) -> bool:
    if not COMMENT.match(text):
        return False
    # A spreadsheet's #N/A or #### is a bad cell, and its row must not vanish. A ruled line or a heading is a comment.
    first, *rest = SEPARATORS.split(text.strip(), maxsplit=2)
    return not is_missing(first) or (not first.strip("#") and not (rest and is_number(rest[0])))


def split(text: str, delimiter: str) -> list[str]:
    if '"' in text:
        text = text.replace("\t", " ").strip() if delimiter == " " else text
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
    if declared := re.fullmatch(r'"?sep=(.)"?\1*', lines[0]):
        name, lines[0] = name or declared[1], ""
    if name is None:
        return None
    delimiter = _DELIMITER_NAMES.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n\0':
        raise TableError(f"--delimiter {quote(name)} should be one character, 'tab' or 'space'")
    return delimiter


def sample_lines(lines: list[str]) -> list[str]:
    """The first and the last lines that are neither blank nor comments."""
    content = [text for text in lines if text.strip(" \t,;") and not is_comment(text)]
    return content[:SAMPLE] + content[SAMPLE:][-SAMPLE:]


def find_delimiter(sample: list[str], decimal: str | None) -> str:
    """The delimiter of a table of numbers."""
    splits = {delimiter: [split(text, delimiter) for text in sample] for delimiter in "\t;|, "}
    found = {d: [cells for cells in rows if len(cells) > 1 and _digits(cells)] for d, rows in splits.items()}
    # The wrong delimiter cuts numbers up or runs them together, so fewer digits end up in numbers.
    best = max("\t;|,", key=lambda delimiter: sum(map(_digits, found[delimiter])))
    if not found[best] or 2 * len(found[best]) < sum(1 for cells in splits[" "] if _digits(cells)):
        return " "
    if best == ",":
        # In "1,5 2,5" the commas are all inside numbers. So is that of "1,5", if the user says so.
        spaced = splits[" "] if decimal == "," else found[" "]
        inside = sum(_digits(cells) > 0 and all(is_number(cell) for cell in cells if "," in cell) for cells in spaced)
        quoted = any('"' in text for text in sample[-1:])
        return " " if 2 * inside > len(found[","]) and not quoted else ","
    if best == "\t" and len(widths := set(map(len, found[" "]))) == 1:
        # Tabs that only align the columns vary in number.
        aligned = len(set(map(len, found["\t"]))) > 1
        return " " if aligned or _spaces_part_columns(splits["\t"], widths.pop()) else best
    return best


def _spaces_part_columns(tabbed: list[list[str]], width: int) -> bool:
    """Whether rows that were split at tabs, and whose data have `width` words, are parted by spaces as well."""
    words = [[cell.lower().split() for cell in cells] for cells in tabbed]
    if any(len(cells) > 1 and sum(map(len, cells)) != width for cells in words):
        return False
    if any(len(first) == width and {"x", "y"} <= set(first) for first, *rest in words if not rest):
        return True
    if any(list(chain(*cells))[:2] == ["x", "y"] and cells[:2] != [["x"], ["y"]] for cells in words if len(cells) > 1):
        return True
    decimals = [max(sum(is_number(word) and "." in word for word in cell) for cell in cells) for cells in words]
    return 2 * sum(count > 1 for count in decimals) >= len(words)


def _digits(cells: list[str]) -> int:
    return sum(sum(map(str.isdigit, cell)) for cell in cells if is_number_like(cell) and _is_unbroken(cell))


def _is_unbroken(cell: str) -> bool:
    """Whether a cell of digits is one number, perhaps with thousands separators, and not several."""
    return is_number(cell) or bool(re.fullmatch(r"-?\d{1,3}(\D)\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", cell))
