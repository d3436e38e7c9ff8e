"""From lines to rows of cells: the delimiter, quotation marks and comments."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from ..phrases import Phrase
from . import limits
from .grids import ROWS_JUDGED, Row, Run, filled_length
from .text import TableError, is_missing, is_number, is_number_like, quote

COMMENT = re.compile(r"\s*(?:#+|%+|//)")
SEPARATORS = re.compile(r"[\s,;|]+")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECLARATION = re.compile(r'"?sep=(.)"?\1*')
_GROUPED = re.compile(r"-?\d{1,3}(\D)\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_COMMENT_COST = 20  # a comment's cell is kept unpacked, and takes the memory of so many others
_ROWS_ABOVE_RUNS = 1000  # with numbers, so that any title and the header lie above them
_RUN_LINES = 500
_RUN_CHARACTERS = 100_000
_LONGEST_RUN = 10 * _RUN_CHARACTERS


def split_text(lines: list[str], delimiter: str, comments: list[Row], notes: list[str]) -> Iterator[Row | Run]:
    """The rows that are neither blank nor comments, untrimmed. A space as the delimiter is any run of white space.

    Below the top of the file, the regular lines come many at once, which is several times as fast.
    """
    splitter = _Splitter(lines, delimiter, comments, notes)
    while splitter.done < len(lines):
        start = splitter.done
        size = min(_RUN_LINES, _RUN_CHARACTERS // (len(lines[start]) + 1) + 1)
        block = lines[start : start + size]
        run = _run(block, start + 1, delimiter) if splitter.rows_with_numbers >= _ROWS_ABOVE_RUNS else None
        if run:
            splitter.done += len(block)
            yield run
        else:
            yield from splitter.rows(start + len(block))


def spaced_rows(lines: Iterable[str], first_line: int) -> Iterator[Row]:
    """The rows of a later part of a file, split at white space."""
    all_lines = [""] * (first_line - 1) + list(lines)
    return _Splitter(all_lines, " ", comments=[], notes=[]).rows(len(all_lines))


@dataclass
class _Splitter:
    """Splits lines one by one, whatever they hold."""

    lines: list[str]
    delimiter: str
    comments: list[Row]
    notes: list[str]
    done: int = 0  # lines
    rows_with_numbers: int = 0  # as far as it matters
    commented_cells: int = 0

    def rows(self, last_line: int) -> Iterator[Row]:
        """The rows that begin up to this line."""
        while self.done < last_line:
            text = self.lines[self.done]
            self.done += 1
            line = self.done
            if is_comment(text):
                self._keep_comment(Row(line, split(text, self.delimiter)))
                continue
            cells = self._cells(text, line)
            if any(map(str.strip, cells)):
                if self.rows_with_numbers < _ROWS_ABOVE_RUNS:
                    self.rows_with_numbers += any(is_number_like(cell.strip()) for cell in cells)
                yield Row(line, cells)

    def _keep_comment(self, comment: Row) -> None:
        self.comments.append(comment)
        self.commented_cells += len(comment.cells)
        limits.check_cells(_COMMENT_COST * self.commented_cells)

    def _cells(self, text: str, line: int) -> list[str]:
        if '"' not in text:
            return text.split(None if self.delimiter == " " else self.delimiter)
        if self.delimiter == " ":
            return split(text, self.delimiter)
        cells, self.done = _split_quoted(self.lines, line, self.delimiter)
        if self.done > line and not any("runs on" in note for note in self.notes):
            self.notes.append(f"A quoted cell runs on from row {line} to row {self.done}.")
        return cells


def _run(block: list[str], first_line: int, delimiter: str) -> Run | None:
    """Lines that are each one row, all of one length, with no comment or blank among them; or None."""
    text = "\n".join(block)
    if len(text) > _LONGEST_RUN:
        return None
    if any(sign in text for sign in "#%/") and any(map(COMMENT.match, block)):
        return None
    if delimiter == " ":
        columns = [] if '"' in text else _packed([line.split() for line in block])
    else:
        columns = _columns_at_once(text, len(block), delimiter) or _packed(_quoted_rows(block, delimiter))
    if not columns:
        return None
    last_without_spaces = "".join(columns[-1].split())
    if "\0\0" not in f"\0{last_without_spaces}\0":
        return Run(first_line, columns, filled=[len(columns)] * len(block))
    rows = zip(*(column.split("\0") for column in columns), strict=True)
    filled = list(map(filled_length, rows))
    return Run(first_line, columns, filled) if all(filled) else None


def _columns_at_once(text: str, count: int, delimiter: str) -> list[str]:
    """The packed columns of `count` lines by one split; or none, unless each is quoted throughout or not at all."""
    # Each line but the first keeps the line end before its first cell, which shows that the lengths are equal.
    cells = text.replace("\n", delimiter + "\n").split(delimiter)
    width, rest = divmod(len(cells), count)
    columns = ["\0".join(cells[j::width]) for j in range(width)]
    if rest or columns[0].count("\n") != count - 1:
        return []
    columns[0] = columns[0].replace("\n", "")
    for j, column in enumerate(columns):
        if '"' in column:
            inner = column[1:-1]
            columns[j] = inner.replace('"\0"', "\0")
            is_enclosed = len(column) > 1 and column[0] == column[-1] == '"' and inner.count('"\0"') == count - 1
            if not is_enclosed or '"' in columns[j]:
                return []
    return columns


def _quoted_rows(block: list[str], delimiter: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(block, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return []
    return rows if len(rows) == len(block) else []


def _packed(rows: list[list[str]]) -> list[str]:
    if len(set(map(len, rows))) != 1:
        return []
    return ["\0".join(column) for column in zip(*rows, strict=True)]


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
    first = list(islice(_filled_lines(lines, range(len(lines))), ROWS_JUDGED))
    rest = range(first[-1] + 1 if first else 0, len(lines))
    last = sorted(islice(_filled_lines(lines, reversed(rest)), ROWS_JUDGED))
    return [lines[i] for i in first + last]


def _filled_lines(lines: list[str], places: Iterable[int]) -> Iterator[int]:
    return (i for i in places if lines[i].strip(" \t,;") and not is_comment(lines[i]))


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
