"""A matrix of distances: square, or one triangle of it, with or without names on its rows and columns."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from ..arguments import first_true
from ..filtrations.distances import ROUNDED_ROOT
from . import limits
from .delimited import Text
from .frames import Reals, Table
from .layout import Layout, find_notation
from .rows import SIGN, Row, comment_judge, filled_length, find_delimiter, rows_of
from .text import Notation, TableError, counts_rows, is_missing, is_number, is_word, library_errors, refusal

# Whether the rows of PHYLIP's forms hold the distances below the diagonal, on it, and above it.
_FORMS = [(True, True, True), (True, True, False), (True, False, False), (False, True, True), (False, False, True)]


def read_matrix(content: Table | Text, decimal: str | None, notes: list[str]) -> tuple[Reals, Table]:
    """The distances, and a table of the points' names. Their symmetry and their signs are not checked."""
    if isinstance(content, Text):
        with library_errors("a matrix"):
            table, header = _in_text(content, decimal, notes)
    else:
        table, header = content, [name for j, name in enumerate(content.names) if j not in content.indexes]
    if not table:
        raise TableError("the file has no rows of numbers")
    columns = list(table.frame.columns[: filled_length(table.frame.notna().any().tolist())])
    texts = [j for j in columns if header and table.frame[j].dtype.kind not in "iuf" and table.holds_text(j)]
    declared = [j for j in table.frame if j in table.indexes or table.name(j).startswith("__index_level")]
    place = next(iter(declared or [j for j in texts if set(table.parsed(j)) <= set(header) - {""}]), 0)
    names = table.parsed(place).tolist()
    has_words = any(map(is_word, names)) and table.holds_text(0)
    has_ids = all(names) and (header[1:] == names or (len(columns) == len(names) + 1 and _are_ids(names)))
    if place or table.ids == 0 or has_words or has_ids or _is_as_r_prints(header, names):
        corner = [place] if len(header) >= len(columns) else []
        columns = [j for j in columns if j != place]
        headed = {name: j for name, j in zip(header, sorted(corner + columns), strict=False) if j != place}
        if len(ordered := [headed.pop(name) for name in names if name in headed]) == len(names):
            columns = ordered + sorted(set(columns) - {*ordered, *texts})  # remarks beside the matrix are no part of it
        header = header[:1] + names if _is_as_r_prints(header, names) or len(header) == 1 else names
    distances, lines = _completed(table, columns, notes)
    names = header[-len(lines) :] if len(header) >= len(lines) else [""] * len(lines)
    return distances, Table(pd.DataFrame({0: names}, lines, dtype=object), ["name"], ids=0)


def _in_text(text: Text, decimal: str | None, notes: list[str]) -> tuple[Table, list[str]]:
    """The rows below any title, count or header; and the header."""
    delimiter = text.delimiter or find_delimiter([own[:2000] for own in text.head], (), decimal, is_matrix=True)
    head = [row for row in rows_of(text.head[:50], delimiter) if any(row.cells)]
    plain = [row.cells[:200] for row in head if not SIGN.match(row.text)]
    notation = find_notation(plain, delimiter, decimal)
    is_comment = comment_judge([cells[0] for cells in plain[1:]], _has_distances)

    def rows(start: int) -> Iterator[Row]:
        for row in rows_of(text.lines(), delimiter):
            if row.line >= start and any(row.cells) and not is_comment(row):
                yield row._replace(cells=row.cells[: filled_length(row.cells)])

    top = [row._replace(cells=row.cells[: filled_length(row.cells)]) for row in head if not is_comment(row)]
    start = next((i for i, row in enumerate(top) if not _is_heading(row.cells, is_first=i == 0)), None)
    if start is None:
        raise TableError("the file has no rows of numbers")
    line, _, first, _ = top[start]
    second = top[start + 1].cells if start + 1 < len(top) else []
    if second and re.fullmatch("[2-9]|[1-9][0-9]{1,8}", " ".join(first)):
        limits.check_shape(1, int(first[0]) if is_word(second[0]) else 1, is_matrix=True)
        if points := _phylip_rows(int(first[0]), partial(rows, line + 1)):
            notes.append(f"Row {line} was read as the number of points, as PHYLIP has it.")
            frame = pd.DataFrame(points.values(), list(points), dtype=object)
            return Table(frame.mask(frame == ""), notation=notation, ids=0), []
        if is_word(second[0]):
            raise TableError(f"row {line}: the count is {first[0]}, but no such square or triangle follows")
    length = max(len(own.split() if delimiter == " " else own.split(delimiter)) for own in text.lines())
    table = text.table(Layout(delimiter, notation, line, length, 1, is_comment), [0])
    if len(first) > 1 and second and _is_header(first, second, table.parsed(0)[1:].tolist()):
        numbers = [float(name) for name in first[1:] if re.fullmatch(r"[0-9]+\.[0-9]+", name)]
        if numbers not in (sorted(numbers), sorted(numbers, reverse=True)):  # as times or wavelengths would be
            raise TableError(f"row {line}, column 1: the row may hold names or distances: write 0 here, or use words")
        return table.take(slice(1, None)), first
    return table, top[start - 1].cells if start else []


def _has_distances(row: Row) -> bool:
    return any(map(is_number, row.cells[1:])) and not any(map(is_word, row.cells[1:]))


def _is_heading(cells: list[str], is_first: bool) -> bool:
    """Whether a row is a title or a header. Below the first row, a word among numbers is a bad cell."""
    words = sum(map(is_word, cells[1:] or cells))
    return words > 0 and (is_first or 2 * words >= len(cells) - 1)


def _is_header(first: list[str], second: list[str], below: list[str]) -> bool:
    """Whether the first row numbers the columns. `below` is the first column under it."""
    if first[1:] == below and (not first[0] or is_word(first[0])):
        # A symmetric matrix with an empty diagonal also repeats its first column in its first row.
        return bool(first[0]) or counts_rows(below) or any(second[1:2])
    is_r_triangle = len(second) == 2 and _is_as_r_prints(first, below)
    is_above_square = len(first) == len(below) == len(second) - (first == below)  # R leaves out the corner
    return _are_ids(first) and (is_r_triangle or is_above_square)


def _are_ids(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(map(str.isdigit, cells))


def _is_as_r_prints(header: list[str], firsts: list[str]) -> bool:
    """R prints a triangle without its first row and its last column."""
    return len(header) == len(firsts) > 1 and header[1:] == firsts[:-1] and header[0] not in firsts


def _distance(notation: Notation, cell: str) -> float:
    if re.fullmatch("(?i)[+-]?(?:inf|infinity|∞)", cell):
        return -np.inf if cell.startswith("-") else np.inf
    return np.nan if not cell or is_missing(cell) else notation.real(cell)


def _completed(table: Table, columns: list[int], notes: list[str]) -> tuple[Reals, list[int]]:
    """The square matrix that these columns stand for, and the line of each point."""
    lines = table.frame.index.tolist()
    excess = len(lines) - len(columns)
    misfit = refusal("{distance_matrix} needs a square or a triangle, not {} rows of {}", len(lines), len(columns))
    if not columns or abs(excess) > 1:
        raise misfit
    # A spare row above and a spare column on the right let a triangle without its diagonal move into place.
    values = np.full((max(len(lines), len(columns)) + 1,) * 2, np.nan)
    table = table.with_text([j for j in columns if table.frame[j].dtype.kind not in "iuf"])
    for k, j in enumerate(columns):
        values[1 : len(lines) + 1, k] = table.reals(j, partial(_distance, table.notation))
    square = values[1:, :-1]
    is_lower = not np.triu(~np.isnan(square), 1).any()
    is_upper = not np.tril(~np.isnan(square), -1).any()
    if (excess > 0 and not is_lower) or (excess < 0 and not is_upper):
        raise misfit
    are_similarities = (square.diagonal() == 1).all() and np.nanmin(square) < np.nanmax(square) == 1
    if is_lower and np.nan_to_num(square.diagonal()).any() and not are_similarities:
        square, lines = values, lines[:1] + lines
        notes.append(f"The file was read as a lower triangle without its diagonal, of {len(lines)} points.")
    lines += lines[-1:] * (len(square) - len(lines))  # the last row of an upper triangle is empty
    diagonal = np.nan_to_num(square.diagonal(), posinf=0)
    if bad := first_true(np.abs(diagonal) > ROUNDED_ROOT * square.max(initial=0, where=np.isfinite(square))):
        raise table.error(bad[0], columns[bad[0]], "the diagonal is not 0: for correlations r, save 1 - r")
    np.fill_diagonal(square, 0)
    gaps = np.isnan(square)
    if gap := first_true(np.tril(gaps) if is_lower else np.triu(gaps) if is_upper else gaps):
        place = f"row {lines[gap[0]]}, column {[*columns, columns[-1] + 1][gap[1]] + 1}"
        raise TableError(f"{place}: the distance is missing: write inf for points that are never joined")
    return np.fmax(square, square.T) if is_lower or is_upper else square.copy(), lines


def _phylip_rows(count: int, rows: Callable[[], Iterator[Row]]) -> dict[int, list[str]] | None:
    """By line, each point's name and its distances, which may run over lines; or None if the `rows` fit no form."""
    first = next(rows())
    namings = ["spaced", "fixed"] if is_word(first.cells[0]) else ["none", "spaced"]
    if re.match(r".{9}\S0\.0+\s", first.text):
        namings = ["fixed", "spaced"]
    readings = (_in_form(count, rows(), naming, form) for naming, form in product(namings, _FORMS))
    return next(filter(None, readings), None)


def _named(row: Row, naming: str) -> list[str]:
    """A name ends before the first number. By PHYLIP's own rule it has ten characters, and a distance may follow."""
    if naming == "fixed" and not re.search(r"\s[0-9]*\.", row.text[:10]):
        return [row.text[:10].strip(), *row.text[10:].split()]
    end = next((j for j in range(1, len(row.cells)) if not is_word(row.cells[j])), len(row.cells))
    return ["", *row.cells] if naming == "none" else [" ".join(row.cells[:end]), *row.cells[end:]]


def _in_form(count: int, rows: Iterator[Row], naming: str, form: tuple[bool, ...]) -> dict[int, list[str]] | None:
    lower, diagonal, upper = form
    points: dict[int, list[str]] = {}
    for i in range(count):
        length = diagonal + lower * i + upper * (count - i - 1)
        row = next(rows, None) if length or naming != "none" else Row(0, "", [])  # such a point has no line
        if row is None:
            return None
        name, *cells = _named(row, naming)
        while len(cells) < length and (further := next(rows, None)) and not is_word(further.cells[0]):
            cells += further.cells
        before = i if lower else 0
        cells[before:before] = [] if diagonal else ["0"]
        if len(cells) != length + (not diagonal) or (lower != upper and re.match("[^eE]*[1-9]", cells[before])):
            return None
        points[row.line] = [name, *[""] * (i - before), *cells]
    return None if next(rows, None) else points
