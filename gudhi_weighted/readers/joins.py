"""Which row of the point data belongs to which point."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..phrases import Phrase
from .axes import holds_text
from .grids import Grid
from .names import may_name_samples, names_points, names_row_numbers, squashed
from .text import TableError, counts_rows, fold, is_text, listed, quote

_MOST_LISTED = 4
_CELLS_JUDGED = 1000
# R puts an X before a name that begins with a digit, and spreadsheets change the zeros of a number.
_ROUND_A_NUMBER = re.compile(r"^x?0*(?=[0-9])|\.0+$")
# Merging samples puts a part before or after each name, as in s1_AACG and AACG-1.
_FIRST_PART = re.compile(r"^[^\W_]+[\W_]")
_LAST_PART = re.compile(r"[\W_][^\W_]+$")


class Side(NamedTuple):
    """One of the two tables, and the columns that it is read for."""

    grid: Grid
    used: Collection[int]


@dataclass(frozen=True)
class Key:
    """A column that may tell the points apart."""

    cells: list[str]
    heading: str  # folded; empty if it says nothing about the points
    mention: str
    is_text: bool
    could_be_id: bool  # by its name or its place
    is_compound: bool = False  # of a sample and an id

    @cached_property
    def names(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def loose_names(self) -> set[str]:
        return set(map(_loose, self.names))

    def extends(self, other: "Key") -> bool:
        """Whether most of the other's names are these, without their first part, their last, or both."""
        if not any(map(_LAST_PART.search, self.cells[:_CELLS_JUDGED])):
            return False
        tails = {_FIRST_PART.sub("", name) for name in self.names}
        if _share_most(tails, other.names):
            return True
        heads = {_LAST_PART.sub("", name) for name in self.names | tails}
        return _share_most(heads, other.names)

    @cached_property
    def is_unique(self) -> bool:
        return self.is_mostly_distinct and len(self.names) + self.cells.count("") == len(self.cells)

    @property
    def is_mostly_distinct(self) -> bool:
        return 2 * len(self.names) > len(self.cells)

    @cached_property
    def counts_rows(self) -> bool:
        return counts_rows(self.cells)


@dataclass(frozen=True)
class Pair:
    """A column beside the points, and one of the point data."""

    own: Key
    data: Key

    @property
    def has_one_heading(self) -> bool:
        return bool(self.own.heading) and self.own.heading == self.data.heading

    @property
    def is_unique(self) -> bool:
        return self.own.is_unique and self.data.is_unique

    @property
    def only_counts_rows(self) -> bool:
        return self.own.counts_rows and self.data.counts_rows

    @property
    def is_of_one_length(self) -> bool:
        return len(self.own.cells) == len(self.data.cells)

    @cached_property
    def mostly_agrees(self) -> bool:
        """Whether most names of the shorter column are in the other, at least in another spelling."""
        if _share_most(self.own.names, self.data.names):
            return True
        return _share_most(self.own.loose_names, self.data.loose_names)

    @property
    def lines_up(self) -> bool:
        """Whether each row has one name in both tables, perhaps in two spellings."""
        rows = zip(self.own.cells, self.data.cells, strict=False)
        return all(_resemble(first, second) for first, second in rows)

    @property
    def contradicts_position(self) -> bool:
        """Whether the columns have mostly the same unique names, and yet not row by row."""
        if not self.is_unique or not self.mostly_agrees:
            return False
        rows = zip(self.own.cells, self.data.cells, strict=False)
        in_place = sum(_loose(first) == _loose(second) for first, second in rows)
        return not self.is_of_one_length or 2 * in_place <= len(self.own.cells)

    def is_related(self) -> bool:
        """Whether the two columns are meant to name the same points."""
        own = self.own
        data = self.data
        if self.only_counts_rows:
            return self.has_one_heading and own.cells[0] == data.cells[0]
        if self.has_one_heading:
            if own.is_text or data.is_text or names_points(own.heading):
                return True
            return own.names == data.names or self.contradicts_position  # or else a measurement, made twice
        if own.is_text and data.is_text:
            return self.mostly_agrees or own.extends(data) or data.extends(own)
        # Numbers agree by chance, and those that count the rows most of all.
        if not (own.counts_rows or data.counts_rows):
            return self.mostly_agrees if own.could_be_id and data.could_be_id else own.names == data.names
        if not (own.could_be_id and data.could_be_id):
            return False
        if data.counts_rows and not own.heading and not data.heading and self.is_of_one_length:
            return False  # new row numbers, beside those of a table that was sorted
        return own.names <= data.names or data.names <= own.names

    def rank(self) -> tuple[bool, ...]:
        """Greater for the pair that is more surely the names of the points."""
        is_exact = self.own.names == self.data.names
        return self.mostly_agrees, not self.own.is_compound, self.own.is_text, self.has_one_heading, is_exact


def match_rows(own: Side, data: Side, missing: str | None, notes: list[str]) -> list[int | None]:
    """For each point its row of the data, or None. `missing` is the argument `missing_labels`."""
    pair = _best_pair(own, data)
    if pair is None or _is_respelt_throughout(pair):
        return _by_position(len(own.grid.lines), len(data.grid.lines), notes)
    _check_odd_names(pair, missing)
    row_of = {name: row for row, name in enumerate(pair.data.cells) if name}
    rows = [row_of.get(name) for name in pair.own.cells]
    notes.append(f"The rows were matched to the points by the names in column {pair.data.mention}.")
    spare = _odd(pair.data, pair.own)
    if spare:
        notes.append(f"Rows that name no point were left out ({_listed(spare)}; {len(spare)} of {len(row_of)}).")
    return rows


def _by_position(points: int, rows: int, notes: list[str]) -> list[int | None]:
    if rows != points:
        raise TableError(f"it has {rows} rows of data, but there are {points} points")
    notes.append("The rows were matched to the points by position, since the files share no column of names.")
    return list(range(rows))


def _best_pair(own: Side, data: Side) -> Pair | None:
    data_keys = list(_keys(data, own.grid))
    pairs = [Pair(own_key, data_key) for own_key in _keys(own, data.grid) for data_key in data_keys]
    related = [pair for pair in pairs if pair.is_related()]
    unique = [pair for pair in related if pair.is_unique]
    telling = [pair for pair in unique if not pair.only_counts_rows]
    if telling:
        return max(telling, key=Pair.rank)
    for pair in related:
        if not pair.is_unique:
            _check_repeated_names(pair)
    return unique[0] if unique else None


def _keys(side: Side, other: Grid) -> Iterator[Key]:
    grid = side.grid
    for j in range(grid.width):
        name = grid.name(j)
        is_used = j in side.used
        is_named_id = names_points(name) or j == grid.ids
        could_be_id = not is_used and (is_named_id or j == 0 or bool(grid.names and names_row_numbers(name)))
        if not could_be_id and not _may_be_names(grid, j, is_shared=bool(other.named(name))):
            continue
        cells = grid.column(j)
        heading = "" if names_row_numbers(name) else fold(name)
        key = Key(cells, heading, grid.mention(j), is_text(cells), could_be_id)
        if key.names and (is_named_id or key.is_mostly_distinct):
            yield key
        if is_named_id and not is_used:
            yield from _compound_keys(grid, j, other)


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
    """Each sample may number its points anew."""
    for j in range(grid.width):
        if j != column and may_name_samples(grid.name(j)) and other.named(grid.name(j)):
            cells = [f"{sample}/{name}" for sample, name in zip(grid.column(j), grid.column(column), strict=True)]
            mention = f"{grid.mention(column)} within {grid.mention(j)}"
            yield Key(cells, "", mention, is_text=True, could_be_id=False, is_compound=True)


def _is_respelt_throughout(pair: Pair) -> bool:
    return pair.is_of_one_length and pair.own.names.isdisjoint(pair.data.names) and pair.lines_up


def _check_repeated_names(pair: Pair) -> None:
    """Names that repeat cannot match the rows, but they can show that position does not."""
    if pair.lines_up or not pair.mostly_agrees:
        return
    is_reordered = Counter(pair.own.cells) == Counter(pair.data.cells)
    if not is_reordered and not (pair.own.is_mostly_distinct and pair.data.is_mostly_distinct):
        return
    key = pair.own if pair.data.is_unique else pair.data
    where = "beside the points" if key is pair.own else "in this file"
    name, times = Counter(filter(None, key.cells)).most_common(1)[0]
    raise TableError(
        f"column {pair.data.mention} does not have the order of the points, and {quote(name)} stands {times} times "
        f"{where}: give each point a name of its own"
    )


def _check_odd_names(pair: Pair, missing: str | None) -> None:
    """Refuse names that were changed on the way, and points without a row unless the user allows them."""
    without_row = _odd(pair.own, pair.data)
    if not without_row:
        return
    without_point = _odd(pair.data, pair.own)
    if len(without_row) == len(pair.own.cells):
        raise TableError(
            f"column {pair.data.mention} has {_listed(without_point)}, but the points are {_listed(without_row)}: "
            "give them the same names, or remove the column to match by position"
        )
    spellings = {_loose(name): name for name in without_point}
    respelt = [name for name in without_row if _loose(name) in spellings]
    if respelt:
        counterparts = [spellings[_loose(name)] for name in respelt]
        raise TableError(
            f"column {pair.data.mention} has {_listed(counterparts)} where the points have {_listed(respelt)}: "
            "spell them alike"
        )
    if missing in ("drop", "keep"):
        return
    fault = (
        f"column {pair.data.mention} lacks {len(without_row)} of {len(pair.own.cells)} points ({_listed(without_row)})"
    )
    if without_point:
        fault += f", and has names of no point ({_listed(without_point)})"
    raise TableError(Phrase("{}: correct it, or give {missing_labels:drop} or {missing_labels:keep}", fault))


def _odd(key: Key, other: Key) -> list[str]:
    return [name for name in key.cells if name not in other.names]


def _share_most(first: set[str], second: set[str]) -> bool:
    return 2 * len(first & second) > min(len(first), len(second))


def _loose(name: str) -> str:
    """A name without what programs change in it.

    >>> {_loose(name) for name in ("S-3", "s.3")}, {_loose(name) for name in ("007", "X7", "7.0")}
    ({'s3'}, {'7'})
    """
    return squashed(_ROUND_A_NUMBER.sub("", name.casefold()))


def _resemble(first: str, second: str) -> bool:
    """Whether two names are one, but for spelling, or for a prefix or suffix such as a sample's."""
    if first == second:
        return True
    shorter, longer = sorted((_loose(first), _loose(second)), key=len)
    return shorter in longer


def _listed(names: list[str]) -> str:
    return listed([quote(name) for name in names[: _MOST_LISTED + 1]], _MOST_LISTED)
