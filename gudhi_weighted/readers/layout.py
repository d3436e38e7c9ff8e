"""Where the table is among the first rows of a text: its columns, its header and its decimal mark."""

import re
from collections.abc import Callable, Collection, Sequence
from statistics import multimode
from typing import NamedTuple

from .names import VISIUM, VISIUM_ROW, known_names
from .rows import ROWS_JUDGED, SIGN, Row, comment_judge, filled_length
from .text import GROUPED, Notation, TableError, counts_rows, fold, is_number, is_number_like, is_text, is_word, refusal

_LIKE_A_LABEL = re.compile(r"\s*(?:#+[^\s#]|%|//\S)")  # as a row may begin, and most comments do not


class Layout(NamedTuple):
    delimiter: str
    notation: Notation
    start: int  # the line of the first row of data
    length: int  # the cells of a row
    width: int  # without the empty ones on the right, which a row may lack
    is_comment: Callable[[Row], bool]
    names: Sequence[str] = ()
    stop: float = float("inf")  # the line after the last row


def find_notation(columns: Sequence[Sequence[str]], delimiter: str, decimal: str | None) -> Notation:
    """The mark that the user gives, or that most numbers show. A cell with the other is refused when it is read.

    1,234 shows none, since it may be a thousand and more. Then semicolons go with commas, and all else with points.
    """
    numbers = [cell for column in columns for cell in column if is_number(cell)]
    commas = sum("," in cell and not GROUPED["."].fullmatch(cell) for cell in numbers)
    points = sum("." in cell and not GROUPED[","].fullmatch(cell) for cell in numbers)
    # Grouping would leave the numbers below 1000 without a point.
    points += any(all("." in cell and is_number(cell) for cell in column) for column in columns)
    is_comma = commas > points or (commas == points and delimiter == ";")
    return Notation(decimal or ("," if is_comma else "."), grouped=decimal is not None)


class RowShape:
    """What the rows of data look like."""

    def __init__(self, head: list[Row]) -> None:
        unsigned = [row for row in head if not SIGN.match(row.text)]
        kinds = (unsigned, [row for row in head if _LIKE_A_LABEL.match(row.text)])
        plain, signed = ([row for row in rows if any(map(is_number_like, row.cells))] for rows in kinds)
        rows = (plain or signed or unsigned or head)[-ROWS_JUDGED:]
        # In a tie a header has the casting vote, and then the rows furthest from a title.
        self.length = max(multimode(len(row.cells) for row in rows[::-1]), key=[len(row.cells) for row in head].count)
        rows = [row for row in rows if len(row.cells) == self.length]
        self.columns = list(zip(*(row.cells for row in rows), strict=True))
        self.width = max(filled_length(row.cells) for row in rows)
        self.numeric = [j for j, cells in enumerate(self.columns) if not is_text(cells)]
        firsts = [first for first in self.columns[0] if first]
        counts = all(map(str.isdecimal, firsts)) and len({float(first) - i for i, first in enumerate(firsts)}) == 1
        are_names = rows[-1].text.startswith('"') or all(map(is_word, firsts))
        self.has_row_names = counts or (are_names and len(set(firsts)) == len(firsts) > 0)

    def is_data(self, row: Row) -> bool:
        cells = [row.cells[j] for j in self.numeric if len(row.cells) >= self.width and not SIGN.match(row.text)]
        return not any(map(is_word, cells)) and 2 * sum(map(is_number_like, cells)) > len(self.numeric)

    def could_be_data(self, row: Row) -> bool:
        """For a row that begins with a comment's sign, even if it has a bad cell."""
        is_as_long = self.width <= len(row.cells) <= self.length
        is_label = 0 not in self.numeric and _LIKE_A_LABEL.match(row.text) is not None
        if set(self.numeric) <= {0}:
            return is_as_long and (is_label or (self.width > 1 and len(row.cells[0]) > 1))
        return (is_as_long or is_label) and any(map(is_number_like, row.cells[1:]))

    def names_in(self, row: Row) -> list[str]:
        """None, if the row has too few cells. R writes no name above the names of the rows."""
        cells = ["", *row.cells] if len(row.cells) == self.width - 1 and self.has_row_names else row.cells
        return cells if len(cells) >= self.width else []

    def is_header(self, row: Row) -> bool:
        """Whether the row names each column of numbers, but perhaps an index on the left."""
        names = self.names_in(row) if filled_length(row.cells) <= self.length else []
        if names[:2] == ["", "0"] and counts_rows(names[1:]):  # as pandas writes
            return self.has_row_names
        above_numbers = [names[j] for j in self.numeric if names and (names[j] or any(map(any, self.columns[:j])))]
        return bool(above_numbers) and all(map(is_word, above_numbers))


def find_layout(head: list[Row], delimiter: str, decimal: str | None, asked: Collection[str]) -> Layout:
    """`asked` are the folded names by which the user chose columns."""
    shape = RowShape(head)
    top = head[: next((i + 1 for i, row in enumerate(head) if shape.is_data(row)), None)]
    header = _header(top, shape, asked)
    start = header.line + header.span if header else _end_of_title(top, shape)
    body = [row.cells for row in head if row.line >= start and not SIGN.match(row.text)]
    is_visium = VISIUM_ROW.fullmatch(" ".join(head[-1].cells))
    names = shape.names_in(header) if header else VISIUM if is_visium else []
    if not header and start > 1 and all(is_number(row.text.strip()) for row in head if row.line >= start):
        raise refusal("row {}: the comma may part two columns or be decimal: give {delimiter} or {decimal}", start)
    are_whole = [cell.lstrip("-").isdigit() for cells in body[1:] for cell in cells[:2]]
    if not header and are_whole and not any(are_whole) and body[0][:2] == ["0", "1"] and counts_rows(body[0]):
        raise TableError(f"row {start}: this may be a point, or pandas' header of column numbers: name the columns")
    width = max(shape.width, filled_length(names))
    length = max(shape.length, width)
    is_comment = comment_judge([cells[0] for cells in body], shape.could_be_data)
    notation = find_notation(shape.columns, delimiter, decimal)
    return Layout(delimiter, notation, start, length, width, is_comment, names and (names + [""] * length)[:length])


def _header(top: list[Row], shape: RowShape, asked: Collection[str]) -> Row | None:
    """The row with most known names, or the last that names all numbers, or a comment such as `# x y` or `#,a,b`."""

    def known(row: Row) -> float:
        return known_names(shape.names_in(row), asked) / (1 if filled_length(row.cells) <= shape.length else 10)

    plain = [row for row in top if not SIGN.match(row.text)]
    fitting = [row for row in plain if shape.is_header(row)]
    while len(fitting) > 1 and fitting[-2].line + 1 == fitting[-1].line:
        fitting.pop()  # it may be a row of units or of bad cells, and is refused as one
    if found := [*filter(known, plain)] or fitting[-1:]:
        return max(found, key=known)
    comments = (_without_sign(row, asked) for row in reversed(top) if SIGN.match(row.text))
    headers = (row for row in comments if known(row) or (not row.cells[0] and shape.is_header(row)))
    is_all_text = plain and not shape.numeric and not any(map(str.isdigit, asked))  # as point data may be
    return next(headers, plain[0] if is_all_text else None)


def _without_sign(row: Row, asked: Collection[str]) -> Row:
    first, *others = row.cells
    name = first if fold(first) in asked else SIGN.sub("", first, count=1).strip()
    is_lone_sign = not name and others and row.text.split()[0] == first
    return row._replace(cells=others if is_lone_sign else [name, *others])


def _end_of_title(top: list[Row], shape: RowShape) -> int:
    """For a table without a header. A title could be neither a faulty header nor a faulty row."""
    start = 1
    for row in (row for row in top if not SIGN.match(row.text) and shape.numeric):
        words = re.split(r"[\s,;|]+", " ".join(row.cells).strip())
        has_text = len(shape.numeric) < sum(map(any, shape.columns))
        is_wordy = all(map(is_word, words)) or (2 * sum(map(is_word, words)) > len(words) and not has_text)
        could_be_row = len(row.cells) == shape.length and (has_text or sum(map(bool, row.cells)) > 1)
        if not is_wordy or could_be_row or known_names(row.cells, ()):
            break
        start = row.line + row.span
    return start
