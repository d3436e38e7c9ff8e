"""Where the table is in a sheet: titles, the header, and comments that could be either."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from .axes import axis_groups
from .grids import SAMPLE, Grid, Row, Sheet, filled_length
from .rows import COMMENT, SEPARATORS
from .text import TableError, counts_rows, fold, is_number, is_number_like, is_word, quote


class Page(NamedTuple):
    """A text file or a worksheet, split into cells."""

    sheet: Sheet
    comments: list[Row]
    delimiter: str = ","
    quoted: Collection[int] = ()  # the lines that begin with a quotation mark
    commas_in_doubt: bool = False  # no option says whether they are delimiters or decimal


class Shape(NamedTuple):
    """What most rows look like."""

    length: int
    width: int  # the length without empty columns on the right
    first: int  # the first column that is not empty
    numeric: list[int]


def table_grid(page: Page, asked: set[str], notes: list[str]) -> Grid:
    """Find the table on a page. `asked` holds the folded names by which the user chose columns."""
    sheet, delimiter = page.sheet, page.delimiter
    rows = sheet.head + sheet.tail
    shape = _shape(rows)
    header, start = _find_header(rows, shape, delimiter, asked, page.quoted)
    if start >= len(rows) or sheet.lines[start] != rows[start].line:
        raise TableError(f"row {sheet.head[-1].line}: no table has begun by here: remove the text above it")
    titles, body = [row for row in rows[:start] if row is not header], rows[start:]
    if start and page.commas_in_doubt:
        _refuse_single_column(rows[start - 1], body)
    header = header or _commented_header(page.comments, body[0].line, shape, delimiter, asked)
    _check_comments(page.comments, header.line if header else 0, shape, notes)
    if titles:
        notes.append(f"The text above the table, up to row {titles[-1].line}, was skipped as a title.")
    if header is None:
        _check_column_numbers(body, notes)
        return sheet.grid(None, start, shape.width, delimiter)
    names = header.cells if len(header.cells) >= shape.width else ["", *header.cells]
    width = max(shape.width, filled_length(names))
    return sheet.grid(names[:width], start, width, delimiter)


def _shape(rows: list[Row]) -> Shape:
    sample = [row.cells for row in rows[:SAMPLE] + rows[SAMPLE:][-SAMPLE:]]
    data = [cells for cells in sample if any(map(is_number_like, cells))]
    if not data:
        place = f"row {rows[-1].line}: " if rows else ""
        raise TableError(f"{place}the file has no rows of numbers" + (" (see --delimiter)" if rows else ""))
    # In a tie a header has the casting vote, and then the rows furthest from a title.
    votes, voices = Counter(map(len, reversed(data))), Counter(map(len, sample))
    length = max(votes, key=lambda n: (votes[n], voices[n]))
    columns = list(zip(*(cells for cells in data if len(cells) == length), strict=True))
    filled = [j for j, column in enumerate(columns) if any(column)]
    numeric = [j for j in filled if sum(map(is_number_like, columns[j])) >= max(1, sum(map(is_word, columns[j])))]
    return Shape(length, filled[-1] + 1, filled[0], numeric or filled)


def _is_data(cells: list[str], shape: Shape) -> bool:
    return len(cells) >= shape.width and all(is_number_like(cells[j]) for j in shape.numeric)


def _fits_as_header(cells: list[str], shape: Shape) -> bool:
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
    return counts_rows(first) or (
        len(set(first)) == len(first) and (body[0].line in quoted or all(map(is_word, first)))
    )


def _find_header(
    rows: list[Row], shape: Shape, delimiter: str, asked: set[str], quoted: Collection[int]
) -> tuple[Row | None, int]:
    """The header, if there is one, and the position of the first row of data."""
    good = next((i for i, row in enumerate(rows) if _is_data(row.cells, shape)), len(rows) - 1)
    above = rows[:good]
    row_names = bool(above) and _has_row_names(rows[good:], quoted)
    for i, row in reversed(list(enumerate(above))):
        short = row_names and len(row.cells) == shape.width - 1 and _fits_as_header(["", *row.cells], shape)
        pandas = row_names and row.cells == ["", *map(str, range(shape.width - 1))]
        # Beside named coordinates, a channel may be called 488 and a gene NA.
        located = len(row.cells) == shape.length and any(
            {*group} <= {*shape.numeric} for group in axis_groups(row.cells)
        )
        if short or pandas or located or _fits_as_header(row.cells, shape):
            _refuse_rival_headers(above[:i], row, shape, asked)
            return row, i + 1
    start = next((i for i, row in enumerate(above) if not _is_title(row.cells, shape, delimiter, asked)), good)
    line, cells = rows[start]
    if start < good and all(is_word(cell) for cell in cells if cell) and sum(map(bool, cells)) > 1:
        raise TableError(
            f"row {line}: {sum(map(bool, cells))} names stand above {shape.width} columns: "
            "name every column, or put # before a title"
        )
    return None, start


def _refuse_rival_headers(above: list[Row], header: Row, shape: Shape, asked: set[str]) -> None:
    """Make sure that `header` is not a bad row of data, or a row of units, below the real header."""
    if _is_known_header(header.cells, asked) or axis_groups(header.cells):
        return
    for line, cells in above:
        as_wide = filled_length(cells) == shape.width and sum(map(bool, cells)) > 1
        if _is_known_header(cells, asked) or (line == header.line - 1 and (as_wide or _fits_as_header(cells, shape))):
            column = min(shape.numeric[-1], len(header.cells) - 1)
            raise TableError(
                f"row {header.line}, column {column + 1}: {quote(header.cells[column])} is not a number; "
                f"if this row is the header, put # before row {line}"
            )


def _is_title(cells: list[str], shape: Shape, delimiter: str, asked: set[str]) -> bool:
    """Whether a line above a table without a header can be neither a faulty header nor a faulty row."""
    words = SEPARATORS.split(" ".join(cells).strip())
    if 2 * sum(map(is_word, words)) <= len(words) or _is_known_header(cells, asked):
        return False
    labelled = len(shape.numeric) < shape.width - shape.first
    if (labelled and not all(map(is_word, words))) or (len(cells) == shape.length and (labelled or delimiter == " ")):
        return False
    return delimiter == " " or sum(map(bool, cells)) == 1


def _commented_header(comments: list[Row], end: int, shape: Shape, delimiter: str, asked: set[str]) -> Row | None:
    """A header such as `# x y z`, which numpy.savetxt writes."""
    for line, cells in reversed([comment for comment in comments if comment.line < end]):
        first = COMMENT.sub("", cells[0], count=1).strip()
        names = cells[1:] if delimiter == " " and not first else [first, *cells[1:]]
        # A lone # before a delimiter is a common name for row numbers.
        if _fits_as_header(names, shape) and (_is_known_header(names, asked) or axis_groups(names) or not names[0]):
            return Row(line, names)
    return None


def _check_comments(comments: list[Row], header_line: int, shape: Shape, notes: list[str]) -> None:
    """Keep a row whose label begins with # from vanishing as a comment."""
    rows = [row for row in comments if row.line > header_line and len(row.cells) == shape.length > 1]
    rows = [row for row in rows if _is_data(["0", *row.cells[1:]], shape) and shape.numeric != [0]]
    for line, cells in rows:
        if 0 not in shape.numeric and re.match(r"\W+\w", cells[0].split(" ")[0]):
            raise TableError(
                f"row {line}, column 1: {quote(cells[0])} may be a label or begin a comment: "
                "put a label in quotation marks, or a space after a comment's sign"
            )
    if rows:
        notes.append(f"Comments that look like data were skipped, the first on row {rows[0].line}.")


def _refuse_single_column(above: Row, body: list[Row]) -> None:
    """Under a single name, `1,5` is two cells or one."""
    if len(above.cells) == 1 and all(len(cells) <= 2 and is_number(",".join(cells)) for _, cells in body):
        raise TableError(
            f"row {body[0].line}: the comma may part two columns or be decimal: give --delimiter or --decimal"
        )


def _check_column_numbers(body: list[Row], notes: list[str]) -> None:
    """pandas writes 0,1,2 above columns that have no names."""
    line, cells = body[0]
    if len(cells) > 1 and len(body) > 1 and cells[0] == "0" and counts_rows(cells):
        if not any(cell.lstrip("-").isdigit() for row in body[1:] for cell in row.cells[:2]):
            raise TableError(f"row {line}: this may be a point or a header of column numbers: name the columns")
        notes.append(f"Line {line} was read as a point, although it could be a header of column numbers.")
