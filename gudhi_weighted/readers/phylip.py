"""PHYLIP's matrices: the number of points, and then for each a name and its distances, which may run over lines."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from .grids import Grid, Row, Sheet
from .rows import is_comment, split
from .text import is_word

COUNT = re.compile(r"\s*[0-9]{1,9}\s*")

_NAME_WIDTH = 10
_DELIMITED = re.compile(r",(?![0-9])|,\S*,|^\S*,")  # with more than decimal commas
_LAST_CELL = re.compile(r"(?:[;|]|[\d\s][;|]\s+)[^\s;|]*$")
_ZERO = re.compile(r"[+-]?0*[.,]?0*(?:[eE][+-]?[0-9]+)?")
_FULL_NAME_THEN_ZERO = re.compile(r".{9}\S0\.0+(?:\s|$)")

# From the first line of a point to its name, and the distances on that line.
Naming = Callable[[str], tuple[str, list[str]]]


class Form(NamedTuple):
    """Which distances the rows hold."""

    title: str
    lower: bool
    diagonal: bool
    upper: bool

    def length(self, row: int, count: int) -> int:
        length = 1 if self.diagonal else 0
        if self.lower:
            length += row
        if self.upper:
            length += count - row - 1
        return length


_FORMS = [
    Form("square", lower=True, diagonal=True, upper=True),
    Form("lower triangle", lower=True, diagonal=True, upper=False),
    Form("lower triangle", lower=True, diagonal=False, upper=False),
    Form("upper triangle", lower=False, diagonal=True, upper=True),
    Form("upper triangle", lower=False, diagonal=False, upper=True),
]


class _Misfit(Exception):
    """The lines do not have the form that is being tried."""


def phylip_grid(lines: list[str], notes: list[str]) -> Grid | None:
    """A column of names and a square of distances, or None if the lines are not PHYLIP's."""
    top = [text for _, text in islice(_content(lines), 3)]
    if len(top) < 2 or not COUNT.fullmatch(top[0]):
        return None
    count = int(top[0])
    if count < 2 or any(map(_DELIMITED.search, top[1:])) or _ends_in_delimited_cell(top[-1]):
        return None
    for naming in _namings(top[1]):
        for form in _FORMS:
            try:
                sheet = Sheet(_rows(lines, count, naming, form), matrix=True)
            except _Misfit:
                continue
            notes.append(f"The file was read as PHYLIP's {form.title}, of {count} points.")
            return Grid(None, count + 1, sheet.lines, sheet.column, delimiter=" ", ids=0)
    return None


def _ends_in_delimited_cell(text: str) -> bool:
    """A name may hold these signs too, as sp|P69905|HBA does, but then a space sets off the distances."""
    return _LAST_CELL.search(text.rstrip()) is not None


def is_zero(cell: str) -> bool:
    """Whether a cell of the diagonal is 0 or empty."""
    return _ZERO.fullmatch(cell) is not None


def _content(lines: list[str]) -> Iterator[tuple[int, str]]:
    for line, text in enumerate(lines, 1):
        if text.strip() and not is_comment(text):
            yield line, text


def _namings(first_text: str) -> list[Naming]:
    if _FULL_NAME_THEN_ZERO.match(first_text):
        return [_fixed_name, _spaced_name]
    if is_word(first_text.split()[0]):
        return [_spaced_name, _fixed_name]
    return [_no_name, _spaced_name]


def _spaced_name(text: str) -> tuple[str, list[str]]:
    """A name of any length, which ends before the first number."""
    cells = split(text, " ")
    end = 1
    while end < len(cells) and is_word(cells[end]):
        end += 1
    return " ".join(cells[:end]), cells[end:]


def _fixed_name(text: str) -> tuple[str, list[str]]:
    """PHYLIP's own rule: a name has ten characters, and a distance may follow at once."""
    return text[:_NAME_WIDTH].strip(), text[_NAME_WIDTH:].split()


def _no_name(text: str) -> tuple[str, list[str]]:
    return "", text.split()


def _rows(lines: list[str], count: int, naming: Naming, form: Form) -> Iterator[Row]:
    """For each point its name, and its distances in their columns."""
    content = _content(lines)
    line, _ = next(content)  # the count
    for row in range(count):
        length = form.length(row, count)
        text = ""
        if length or naming is not _no_name:  # else the point has no line
            line, text = _next_line(content)
        name, distances = naming(text)
        while len(distances) < length:
            distances += _further_distances(content)
        if len(distances) > length or (naming is _fixed_name and _holds_decimal(name)):
            raise _Misfit
        yield Row(line, [name, *_in_place(distances, row, form)])
    if next(content, None):
        raise _Misfit


def _further_distances(content: Iterator[tuple[int, str]]) -> list[str]:
    _, text = _next_line(content)
    distances = text.split()
    if is_word(distances[0]):
        raise _Misfit
    return distances


def _holds_decimal(name: str) -> bool:
    """Whether ten characters have taken in a distance after a shorter name."""
    return re.search(r"\s[0-9]*\.", name) is not None


def _next_line(content: Iterator[tuple[int, str]]) -> tuple[int, str]:
    numbered = next(content, None)
    if numbered is None:
        raise _Misfit
    return numbered


def _in_place(distances: list[str], row: int, form: Form) -> list[str]:
    cells = distances if form.lower else [""] * row + distances
    if not form.diagonal:
        cells.insert(row, "0")
    is_triangle = form.lower != form.upper
    if is_triangle and not is_zero(cells[row]):
        raise _Misfit
    return cells
