"""From lines to columns of text: the delimiter, comments, titles and the header."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .text import TableError, fold, is_missing, is_number, is_number_like, is_word, quote

MAX_COLUMNS = 4096
MAX_CELLS = 10_000_000

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_COMMENT = re.compile(r"\s*(?:#+|%+|//)")
_SEPARATORS = re.compile(r"[\s,;|]+")
_SAMPLE = 50


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid(NamedTuple):
    """The data as columns of trimmed text. `names` is None when there is no header."""

    names: list[str] | None
    columns: list[Sequence[str]]
    lines: list[int]
    delimiter: str


class Shape(NamedTuple):
    """What most rows look like."""

    length: int
    width: int  # the length without empty columns on the right
    first: int  # the first column that is not empty
    numeric: list[int]


def table_grid(lines: list[str], delimiter: str | None, decimal: str | None, asked: set[str], notes: list[str]) -> Grid:
    """Find the table in the lines of a file. `asked` holds the folded names by which the user chose columns."""
    if declared := re.fullmatch(r'"?sep=(.)"?\1*', lines[0]):  # Excel's convention
        delimiter, lines = delimiter or declared[1], ["", *lines[1:]]
    settled = delimiter is not None
    delimiter = _find_delimiter(lines, decimal) if delimiter is None else _named_delimiter(delimiter)
    rows, comments = split_rows(lines, delimiter, notes)
    shape = _shape(rows)
    header, start = _find_header(rows, shape, delimiter, asked, lines)
    titles, body = [row for row in rows[:start] if row is not header], rows[start:]
    if start and not settled and delimiter == "," and decimal is None:
        _refuse_single_column(rows[start - 1], body)
    header = header or _commented_header(comments, body[0].line, shape, delimiter, asked)
    _check_comments(comments, header.line if header else 0, shape, notes)
    if titles:
        notes.append(f"The text above the table, up to row {titles[-1].line}, was skipped as a title.")
    if header is None:
        _check_column_numbers(body, notes)
        return make_grid(None, body, shape.width, delimiter)
    names = header.cells if len(header.cells) >= shape.width else ["", *header.cells]
    width = max(shape.width, _filled_length(names))
    return make_grid(names[:width], body, width, delimiter)


def make_grid(names: list[str] | None, rows: list[Row], width: int, delimiter: str) -> Grid:
    """Turn rows of `width` cells into columns. Further cells must be empty."""
    for line, cells in rows:
        if len(cells) < width or any(cells[width:]):
            column = len(cells) + 1 if len(cells) < width else _filled_length(cells)
            raise TableError(
                f"row {line}, column {column}: expected {width} cells but found {len(cells)}: "
                "correct the row, put # before it, or give --delimiter"
            )
    columns: list[Sequence[str]] = [[row.cells[j] for row in rows] for j in range(width)]
    return Grid(names, columns, [row.line for row in rows], delimiter)


def split_rows(lines: list[str], delimiter: str, notes: list[str]) -> tuple[list[Row], list[Row]]:
    """The rows that are not blank, and the comments. A space as the delimiter means any run of white space."""
    rows: list[Row] = []
    comments: list[Row] = []
    total = end = 0
    for line, text in enumerate(lines, 1):
        if line <= end or not text:
            continue
        comment = _is_comment(text)
        if not comment and '"' in text and delimiter != " ":
            cells, end = _split_quoted(lines, line, delimiter)
            if end > line and not any("runs on" in note for note in notes):
                notes.append(f"A quoted cell runs on from row {line} to row {end}.")
        else:
            cells = _split(text, delimiter)
        total += len(cells)
        if len(cells) > MAX_COLUMNS or total > MAX_CELLS:
            raise TableError(f"row {line}: the table has more than {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")
        if any(cells):
            (comments if comment else rows).append(Row(line, cells))
    return rows, comments


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return cells[0] in ("0", "1") and all(cell == str(i) for i, cell in enumerate(cells, int(cells[0])))


def _is_comment(text: str) -> bool:
    if not _COMMENT.match(text):
        return False
    # A spreadsheet's #N/A or #### is a bad cell, and its row must not vanish. A ruled line or a heading is a comment.
    first, *rest = _SEPARATORS.split(text.strip(), maxsplit=2)
    return not is_missing(first) or (not first.strip("#") and not (rest and is_number(rest[0])))


def _split(text: str, delimiter: str) -> list[str]:
    if '"' in text:
        text = text.replace("\t", " ").strip() if delimiter == " " else text
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = text.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def _split_quoted(lines: list[str], line: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of the row that begins on a line, and the line on which it ends."""
    rest = (lines[i] + "\n" for i in range(line - 1, len(lines)))
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return [cell.strip() for cell in next(reader)], line + reader.line_num - 1
    except csv.Error:
        if reader.line_num > 1 or lines[line - 1].count('"') % 2:
            raise TableError(f"row {line}: a quotation mark is never closed") from None
        return _split(lines[line - 1], delimiter), line


def _named_delimiter(name: str) -> str:
    delimiter = _DELIMITER_NAMES.get(name.lower(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n\0':
        raise TableError(f"--delimiter {quote(name)} should be one character, 'tab' or 'space'")
    return delimiter


def _find_delimiter(lines: list[str], decimal: str | None) -> str:
    content = [text[:2000] for text in lines if text.strip(" \t,;") and not _is_comment(text)]
    sample = content[:_SAMPLE] + content[_SAMPLE:][-_SAMPLE:]
    splits = {delimiter: [_split(text, delimiter) for text in sample] for delimiter in "\t;|, "}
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
    # Tabs that only align the columns vary in number.
    aligned = best == "\t" and len(set(map(len, found["\t"]))) > 1 and len(set(map(len, found[" "]))) == 1
    return " " if aligned else best


def _digits(cells: list[str]) -> int:
    return sum(sum(map(str.isdigit, cell)) for cell in cells if is_number_like(cell) and _is_unbroken(cell))


def _is_unbroken(cell: str) -> bool:
    """Whether a cell of digits is one number, perhaps with thousands separators, and not several."""
    return is_number(cell) or bool(re.fullmatch(r"-?\d{1,3}(\D)\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", cell))


def _filled_length(cells: list[str]) -> int:
    return max((j for j, cell in enumerate(cells, 1) if cell), default=0)


def _shape(rows: list[Row]) -> Shape:
    sample = [row.cells for row in rows[:_SAMPLE] + rows[_SAMPLE:][-_SAMPLE:]]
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
    if len(cells) < shape.width or _filled_length(cells) > shape.length:
        return False
    names = [cells[j] for j in shape.numeric if cells[j] or j != shape.first]
    return bool(names) and all(map(is_word, names))


def _is_known_header(cells: list[str], asked: set[str]) -> bool:
    names = {fold(cell) for cell in cells if is_word(cell)}
    return {"x", "y"} <= names or bool(names & asked)


def _has_row_names(body: list[Row], lines: list[str]) -> bool:
    """Whether the first column is what R writes without a name: row numbers, or distinct names."""
    first = [row.cells[0] for row in body]
    quoted = lines[body[0].line - 1].startswith('"')
    return counts_rows(first) or (len(set(first)) == len(first) and (quoted or all(map(is_word, first))))


def _find_header(
    rows: list[Row], shape: Shape, delimiter: str, asked: set[str], lines: list[str]
) -> tuple[Row | None, int]:
    """The header, if there is one, and the position of the first row of data."""
    good = next((i for i, row in enumerate(rows) if _is_data(row.cells, shape)), len(rows) - 1)
    above = rows[:good]
    row_names = bool(above) and _has_row_names(rows[good:], lines)
    for i, row in reversed(list(enumerate(above))):
        short = row_names and len(row.cells) == shape.width - 1 and _fits_as_header(["", *row.cells], shape)
        pandas = row_names and row.cells == ["", *map(str, range(shape.width - 1))]
        if short or pandas or _fits_as_header(row.cells, shape):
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
    if _is_known_header(header.cells, asked):
        return
    for line, cells in above:
        as_wide = _filled_length(cells) == shape.width and sum(map(bool, cells)) > 1
        if _is_known_header(cells, asked) or (line == header.line - 1 and (as_wide or _fits_as_header(cells, shape))):
            column = min(shape.numeric[-1], len(header.cells) - 1)
            raise TableError(
                f"row {header.line}, column {column + 1}: {quote(header.cells[column])} is not a number; "
                f"if this row is the header, put # before row {line}"
            )


def _is_title(cells: list[str], shape: Shape, delimiter: str, asked: set[str]) -> bool:
    """Whether a line above a table without a header can be neither a faulty header nor a faulty row."""
    words = _SEPARATORS.split(" ".join(cells).strip())
    if 2 * sum(map(is_word, words)) <= len(words) or _is_known_header(cells, asked):
        return False
    labelled = len(shape.numeric) < shape.width - shape.first
    if (labelled and not all(map(is_word, words))) or (len(cells) == shape.length and (labelled or delimiter == " ")):
        return False
    return delimiter == " " or sum(map(bool, cells)) == 1


def _commented_header(comments: list[Row], end: int, shape: Shape, delimiter: str, asked: set[str]) -> Row | None:
    """A header such as `# x y z`, which numpy.savetxt writes."""
    for line, cells in reversed([comment for comment in comments if comment.line < end]):
        first = _COMMENT.sub("", cells[0], count=1).strip()
        names = cells[1:] if delimiter == " " and not first else [first, *cells[1:]]
        # A lone # before a delimiter is a common name for row numbers.
        if _fits_as_header(names, shape) and (_is_known_header(names, asked) or not names[0]):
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
