"""PHYLIP's matrices: the number of points, and then for each a name and its distances, which may run over lines."""

import re
from collections.abc import Callable, Iterator
from itertools import product

from .rows import Row
from .text import is_word

# Whether the rows hold the distances below the diagonal, on it, and above it.
_FORMS = [(True, True, True), (True, True, False), (True, False, False), (False, True, True), (False, False, True)]


def phylip_rows(count: int, rows: Callable[[], Iterator[Row]]) -> dict[int, list[str]] | None:
    """By line, each point's name and its distances in their columns; or None if the `rows` fit no form."""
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
