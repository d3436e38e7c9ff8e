"""Where the table is in a sheet: titles, the header, and comments that could be either."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..phrases import Phrase
from .axes import marked_groups
from .grids import Grid, Row, Sheet, both_ends, filled_length
from .names import HEADERLESS
from .rows import COMMENT, SEPARATORS
from .text import TableError, counts_rows, fold, is_number, is_number_like, is_word, quote

_SIGN_BEFORE_WORD = re.compile(r"\W+\w")


class Page(NamedTuple):
    """A text file or a worksheet, split into cells."""

    sheet: Sheet
    comments: list[Row]
    delimiter: str = ","
    quoted: Collection[int] = ()  # the lines in the head, and below the last row, that begin with a quotation mark
    commas_in_doubt: bool = False  # no option says whether they are delimiters or decimal


class RowShape(NamedTuple):
    """What most rows look like."""

    length: int
    width: int  # the length without empty columns on the right
    first: int  # the first column that is not empty
    numeric: list[int]


def table_grid(page: Page, asked: set[str], notes: list[str]) -> Grid:
    """Find the table on a page. `asked` holds the folded names by which the user chose columns."""
    sheet = page.sheet
    rows = sheet.head + sheet.tail
    shape = _shape(rows)
    header, start = _find_header(page, rows, shape, asked)
    if start >= len(rows) or sheet.lines[start] != rows[start].line:
        raise TableError(f"row {sheet.head[-1].line}: no table has begun by here: remove the text above it")
    titles = [row for row in rows[:start] if row is not header]
    body = rows[start:]
    if start and page.commas_in_doubt:
        _refuse_single_column(rows[start - 1], sheet, start)
    if header is None:
        header = _commented_header(page, body[0].line, shape, asked)
    _check_comments(page.comments, header.line if header else 0, shape, notes)
    if titles:
        notes.append(f"The text above the table, up to row {titles[-1].line}, was skipped as a title.")
    if header is None:
        _check_column_numbers(body[0], sheet, start, notes)
        return sheet.grid(_usual_names(body[0], notes), start, shape.width, page.delimiter)
    names = header.cells
    if len(names) < shape.width:  # R writes no name above the names of the rows
        names = ["", *names]
    width = max(shape.width, filled_length(names))
    return sheet.grid(names[:width], start, width, page.delimiter)


def _usual_names(row: Row, notes: list[str]) -> list[str] | None:
    """The names of the columns, if the row is from an instrument that writes no header."""
    text = " ".join(row.cells).strip()
    for pattern, names in HEADERLESS.items():
        if pattern.fullmatch(text):
            notes.append(f"The file has no header, and its columns were taken for {', '.join(names)}.")
            return names
    return None


def _shape(rows: list[Row]) -> RowShape:
    if not rows:
        raise TableError("the file has no rows of numbers")
    sample = [row.cells for row in both_ends(rows)]
    data = [cells for cells in sample if any(map(is_number_like, cells))]
    if not data:
        raise TableError(Phrase("row {}: the file has no rows of numbers (see {delimiter})", rows[-1].line))
    # In a tie a header has the casting vote, and then the rows furthest from a title.
    among_data = Counter(map(len, reversed(data)))
    among_all = Counter(map(len, sample))
    length = max(among_data, key=lambda n: (among_data[n], among_all[n]))
    usual_rows = [cells for cells in data if len(cells) == length]
    columns = list(zip(*usual_rows, strict=True))
    filled = [j for j, column in enumerate(columns) if any(column)]
    numeric = [j for j in filled if _is_mostly_numbers(columns[j])]
    return RowShape(length, width=filled[-1] + 1, first=filled[0], numeric=numeric or filled)


def _is_mostly_numbers(cells: Sequence[str]) -> bool:
    numbers = sum(map(is_number_like, cells))
    return numbers > 0 and numbers >= sum(map(is_word, cells))


def _is_data(cells: list[str], shape: RowShape) -> bool:
    return len(cells) >= shape.width and all(is_number_like(cells[j]) for j in shape.numeric)


def _fits_as_header(cells: list[str], shape: RowShape) -> bool:
    """Whether the cells name every numeric column, except perhaps an index on the left."""
    if len(cells) < shape.width or filled_length(cells) > shape.length:
        return False
    names = [cells[j] for j in shape.numeric if cells[j] or j != shape.first]
    return bool(names) and all(map(is_word, names))


def _is_known_header(cells: list[str], asked: set[str]) -> bool:
    names = {fold(cell) for cell in cells if is_word(cell)}
    return {"x", "y"} <= names or bool(names & asked)


def _has_row_names(body: list[Row], quoted: Collection[int]) -> bool:
    """Whether the first column is what R writes without a name: row numbers, or distinct names."""
    first = [row.cells[0] for row in body]
    if counts_rows(first):
        return True
    are_names = body[0].line in quoted or all(map(is_word, first))
    return are_names and len(set(first)) == len(first)


def _find_header(page: Page, rows: list[Row], shape: RowShape, asked: set[str]) -> tuple[Row | None, int]:
    """The header, if there is one, and the position of the first row of data."""
    first_sound = next((i for i, row in enumerate(rows) if _is_data(row.cells, shape)), len(rows) - 1)
    above = rows[:first_sound]
    has_row_names = bool(above) and _has_row_names(page.sheet.head[first_sound:] or rows[-1:], page.quoted)
    for i in reversed(range(len(above))):
        if _is_header(above[i].cells, shape, has_row_names):
            _refuse_rival_headers(above[:i], above[i], shape, asked)
            return above[i], i + 1
    for i, (line, cells) in enumerate(above):
        if _is_title(cells, shape, page.delimiter, asked):
            continue
        filled = [cell for cell in cells if cell]
        if len(filled) > 1 and all(map(is_word, filled)):
            raise TableError(
                f"row {line}: {len(filled)} names stand above {shape.width} columns: "
                "name every column, or put # before a title"
            )
        return None, i  # a faulty row, whose bad cell is reported when it is read
    return None, first_sound


def _is_header(cells: list[str], shape: RowShape, has_row_names: bool) -> bool:
    if _fits_as_header(cells, shape):
        return True
    if has_row_names:
        as_r_writes = len(cells) == shape.width - 1 and _fits_as_header(["", *cells], shape)
        as_pandas_writes = cells == ["", *map(str, range(shape.width - 1))]
        if as_r_writes or as_pandas_writes:
            return True
    # Beside named coordinates, a channel may be called 488 and a gene NA.
    return len(cells) == shape.length and any(set(group) <= set(shape.numeric) for group in marked_groups(cells))


def _refuse_rival_headers(above: list[Row], header: Row, shape: RowShape, asked: set[str]) -> None:
    """Make sure that `header` is not a bad row of data, or a row of units, below the real header."""
    is_asked_above = any(asked & set(map(fold, row.cells)) for row in above)
    if _is_known_header(header.cells, asked) or (marked_groups(header.cells) and not is_asked_above):
        return
    for line, cells in above:
        as_wide = filled_length(cells) == shape.width and sum(map(bool, cells)) > 1
        could_be_header = line == header.line - 1 and (as_wide or _fits_as_header(cells, shape))
        if could_be_header or _is_known_header(cells, asked):
            column = min(shape.numeric[-1], len(header.cells) - 1)
            raise TableError(
                f"row {header.line}, column {column + 1}: {quote(header.cells[column])} is not a number; "
                f"if this row is the header, put # before row {line}; if it is a row of units, put # before it"
            )


def _is_title(cells: list[str], shape: RowShape, delimiter: str, asked: set[str]) -> bool:
    """Whether a line above a table without a header can be neither a faulty header nor a faulty row."""
    words = SEPARATORS.split(" ".join(cells).strip())
    is_mostly_words = 2 * sum(map(is_word, words)) > len(words)
    if not is_mostly_words or _is_known_header(cells, asked):
        return False
    table_has_text = len(shape.numeric) < shape.width - shape.first
    if table_has_text and not all(map(is_word, words)):
        return False
    if len(cells) == shape.length and (table_has_text or delimiter == " "):
        return False
    return delimiter == " " or sum(map(bool, cells)) == 1


def _commented_header(page: Page, end: int, shape: RowShape, asked: set[str]) -> Row | None:
    """A header such as `# x y z`, which numpy.savetxt writes, above the line `end`."""
    above = [comment for comment in page.comments if comment.line < end]
    for line, cells in reversed(above):
        first = COMMENT.sub("", cells[0], count=1).strip()
        names = [first, *cells[1:]]
        if page.delimiter == " " and not first:
            names = cells[1:]
        if not _fits_as_header(names, shape):
            continue
        # A lone # before a delimiter is a common name for row numbers.
        if not names[0] or _is_known_header(names, asked) or marked_groups(names):
            return Row(line, names)
    return None


def _check_comments(comments: list[Row], header_line: int, shape: RowShape, notes: list[str]) -> None:
    """Keep a row whose label begins with # from vanishing as a comment."""
    if shape.length == 1 or shape.numeric == [0]:
        return
    as_long = [row for row in comments if row.line > header_line and len(row.cells) == shape.length]
    rows = [row for row in as_long if _is_data(["0", *row.cells[1:]], shape)]
    for line, cells in rows:
        first_word = cells[0].split(" ")[0]
        if 0 not in shape.numeric and _SIGN_BEFORE_WORD.match(first_word):
            raise TableError(
                f"row {line}, column 1: {quote(cells[0])} may be a label or begin a comment: "
                "put a label in quotation marks, or a space after a comment's sign"
            )
    if rows:
        notes.append(f"Comments that look like data were skipped, the first on row {rows[0].line}.")


def _refuse_single_column(above: Row, sheet: Sheet, start: int) -> None:
    """Under a single name, `1,5` is two cells or one."""
    if len(above.cells) > 1 or max(sheet.lengths[start:]) > 2:
        return
    rows = zip(sheet.lengths[start:], sheet.column(0, start), sheet.column(1, start), strict=True)
    if all(is_number(",".join(cells[:length])) for length, *cells in rows):
        cause = Phrase("the comma may part two columns or be decimal: give {delimiter} or {decimal}")
        raise TableError(Phrase("row {}: {}", sheet.lines[start], cause))


def _check_column_numbers(first: Row, sheet: Sheet, start: int, notes: list[str]) -> None:
    """pandas writes 0,1,2 above columns that have no names."""
    line, cells = first
    if len(cells) < 2 or len(sheet.lines) < start + 2 or cells[0] != "0" or not counts_rows(cells):
        return
    below = sheet.column(0, start + 1) + sheet.column(1, start + 1)
    if not any(cell.lstrip("-").isdigit() for cell in below):
        raise TableError(f"row {line}: this may be a point or a header of column numbers: name the columns")
    notes.append(f"Line {line} was read as a point, although it could be a header of column numbers.")
