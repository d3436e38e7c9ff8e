"""The columns of a table that may tell its points apart."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from .axes import holds_text
from .grids import Grid
from .names import may_name_samples, names_points, names_row_numbers, squashed
from .text import counts_rows, is_text

SEPARATOR = "\0"  # between the parts of a name from several columns; no cell holds it

_CELLS_JUDGED = 1000
# R puts an X before a name that begins with a digit, and spreadsheets change the zeros of a number.
_ROUND_A_NUMBER = re.compile(r"^x?0*(?=[0-9])|\.0+$")
_WHOLE_FLOAT = re.compile(r"[0-9]+\.0")
_PART = re.compile(r"[^\W_]+")


class Side(NamedTuple):
    """One of the two tables, the columns that it is read for, and those that the user chose to match by."""

    grid: Grid
    used: Collection[int]
    chosen: Sequence[int]


@dataclass(frozen=True)
class Key:
    """A column that may tell the points apart."""

    cells: list[str]
    heading: str  # without case and punctuation; empty if it says nothing about the points
    mention: str
    is_text: bool
    could_be_id: bool = False  # by its name or its place
    is_named_id: bool = False
    is_given_as_id: bool = False  # by the format, as a matrix's names are
    is_compound: bool = False  # of a sample and an id

    @property
    def is_row_numbers(self) -> bool:
        """As pandas and R write them. They may be new, or those that the rows had in an earlier table."""
        return not self.heading and not self.is_text

    @cached_property
    def names(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def loose_names(self) -> set[str]:
        return set(map(loose, self.names))

    @cached_property
    def cores(self) -> list[str]:
        """The rarest part of each name. Merging samples puts others round it, as in s1_AACG-1."""
        parts = [_PART.findall(cell.casefold()) or [""] for cell in self.cells]
        counts = Counter(chain.from_iterable(map(set, parts)))
        return [min(reversed(own), key=counts.__getitem__) for own in parts]

    @cached_property
    def is_unique(self) -> bool:
        return self.is_mostly_distinct and len(self.names) + self.cells.count("") == len(self.cells)

    @property
    def is_mostly_distinct(self) -> bool:
        return 2 * len(self.names) > len(self.cells)

    @cached_property
    def counts_rows(self) -> bool:
        return counts_rows(self.cells)


def loose(name: str) -> str:
    """A name without what programs change in it.

    >>> {loose(name) for name in ("S-3", "s.3")}, {loose(name) for name in ("007", "X7", "7.0")}
    ({'s3'}, {'7'})
    """
    return squashed(_ROUND_A_NUMBER.sub("", name.casefold()))


def chosen_key(side: Side) -> Key:
    """The chosen columns as one. They are names because the user says so, whatever they look like."""
    mention = " and ".join(map(side.grid.mention, side.chosen))
    return Key(_names_in_all(side.grid, side.chosen), "", mention, is_text=True)


def keys_of(side: Side, other: Grid) -> Iterator[Key]:
    grid = side.grid
    for j in range(grid.width):
        name = grid.name(j)
        is_used = j in side.used
        is_given_as_id = j == grid.ids
        is_named_id = is_given_as_id or names_points(name)
        could_be_id = not is_used and (is_named_id or j == 0 or bool(grid.names and names_row_numbers(name)))
        if not could_be_id and not _may_be_names(grid, j, is_shared=bool(other.named(name))):
            continue
        cells = _names_in(grid, j)
        heading = "" if names_row_numbers(name) else squashed(name)
        key = Key(cells, heading, grid.mention(j), is_text(cells), could_be_id, is_named_id, is_given_as_id)
        if key.names and (is_named_id or key.is_mostly_distinct):
            yield key
        if is_named_id and not is_used:
            yield from _compound_keys(grid, j, other)


def _names_in(grid: Grid, column: int) -> list[str]:
    """pandas writes 7 as 7.0 in a column that once had a gap."""
    cells = grid.column(column)
    if all(map(_WHOLE_FLOAT.fullmatch, filter(None, cells))):
        return [cell.removesuffix(".0") for cell in cells]
    return cells


def _names_in_all(grid: Grid, columns: Sequence[int]) -> list[str]:
    rows = zip(*(_names_in(grid, j) for j in columns), strict=True)
    return [SEPARATOR.join(parts) if all(parts) else "" for parts in rows]


def _may_be_names(grid: Grid, column: int, is_shared: bool) -> bool:
    """A quick look, which spares most columns of measurements."""
    values = grid.numbers(column)
    if values is not None:
        top = values[:_CELLS_JUDGED]
        is_whole = bool((top == top.round()).all())
        return (is_shared or is_whole) and len(np.unique(top)) == len(top)
    cells = grid.column(column)[:_CELLS_JUDGED]
    if 2 * len(set(cells)) <= len(cells):
        return False
    return is_shared or all(map(str.isdigit, cells)) or holds_text(grid, column)


def _compound_keys(grid: Grid, column: int, other: Grid) -> Iterator[Key]:
    """Each sample may number its points anew. The other table may have another heading for the samples."""
    if not any(map(may_name_samples, other.names or ())):
        return
    for j in range(grid.width):
        if j != column and may_name_samples(grid.name(j)):
            mention = f"{grid.mention(column)} within {grid.mention(j)}"
            yield Key(_names_in_all(grid, [j, column]), "", mention, is_text=True, is_compound=True)
