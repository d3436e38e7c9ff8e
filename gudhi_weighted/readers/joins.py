"""Which row of the point data belongs to which point. A join that may be wrong is refused."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain, product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..phrases import Phrase
from .frames import Table
from .names import names_points, names_row_numbers, names_samples, squashed
from .request import Request
from .text import TableError, counts_rows, quote, refusal

Positions = NDArray[np.intp]


class Key:
    """One or several columns that may tell the points apart."""

    def __init__(self, table: Table, columns: Sequence[int], used: Collection[int] = ()) -> None:
        parts = [table.parsed(j).tolist() for j in columns]
        for cells in parts:
            # pandas writes 7 as 7.0 in a column that once had a gap. With more digits it may have been rounded.
            if all(re.fullmatch(r"[0-9]{1,15}\.0", cell) for cell in cells if cell):
                cells[:] = [cell.removesuffix(".0") for cell in cells]
        self.is_single = len(columns) == 1
        self.cells = parts[0] if self.is_single else [repr(row) if all(row) else "" for row in zip(*parts, strict=True)]
        self.names = set(self.cells) - {""}
        self.mention = " and ".join(map(table.mention, columns))
        self.is_unique = len(self.names) + self.cells.count("") == len(self.cells) < 2 * len(self.names)
        self.counts_rows = counts_rows(self.cells)
        name = table.name(columns[0]) if self.is_single else ""
        self.heading = "" if names_row_numbers(name) else squashed(name)
        self.is_text = not self.is_single or table.holds_text(columns[0])
        self.is_id = columns[0] == table.ids or names_points(name)
        self.has_names = self.is_single and (self.is_id or (self.is_text and 2 * len(self.names) > len(self.cells)))
        self.is_free = columns[0] not in used
        self.could_be_id = self.is_free and (self.is_id or columns[0] == 0 or bool(table.names and not self.heading))
        # As pandas and R write them. They may be new, or those that the rows had in an earlier table.
        self.is_row_numbers = not (self.heading or self.is_text or self.is_id)


def _keys(table: Table, used: Collection[int], other: Table) -> list[Key]:
    ids = [j for j in table.frame if j == table.ids or names_points(table.name(j))]
    top = table.frame.iloc[:1000]  # a quick look spares most columns of measurements and classes
    whole = [j for j in top if top[j].dtype.kind != "f" or not any(top[j] % 1 > 0)]
    distinct = [j for j in whole if 2 * top[j].nunique() > len(top)]
    single = sorted({*ids, *distinct, *(j for name in other.names for j in table.named(name))})
    # Each sample may number its points anew. The other table may have another heading for the samples.
    samples = [j for j in table.frame if names_samples(table.name(j)) and any(map(names_samples, other.names))]
    double = [(sample, j) for sample, j in product(samples, ids) if j != sample and j not in used]
    table = table.with_text({*single, *samples})
    return [Key(table, columns, used) for columns in [*zip(single), *double]]


def chosen_columns(own: Table, data: Table, entry: str) -> tuple[int, int]:
    """The column of each table that an entry of `join_on` names, as NAME or NAME=OTHER."""
    own_name, _, data_name = entry.partition("=")
    if not data_name or data.named(entry):
        own_name = data_name = entry
    if own.ids is not None and own_name == data_name and not own.named(own_name):  # a matrix's names have no heading
        return own.ids, data.find(data_name, "join_on")
    return own.find(own_name, "join_on"), data.find(data_name, "join_on")


def match_rows(own: Table, data: Table, used: Sequence[set[int]], request: Request, notes: list[str]) -> Positions:
    """For each point the position of its row in the data, or −1. `used` are the columns of each that have a job."""
    if request.join_on:
        own_columns, data_columns = zip(*(chosen_columns(own, data, entry) for entry in request.join_on), strict=True)
        return _by_names(Key(own, own_columns), Key(data, data_columns), request.missing_labels, notes)
    pairs = list(product(_keys(own, used[0], data), _keys(data, used[1], own)))
    best = max((pair for pair in pairs if _name_the_same_points(*pair)), key=lambda pair: _rank(*pair), default=None)
    if best:
        _refuse_new_numbers(*best)
    else:
        notes.append(Phrase("The rows were matched by position, since the files share no names; see {join_on}."))
    rows = _by_names(*best, request.missing_labels, notes) if best else np.arange(len(own))
    # Numbers of rows, like positions, are easily wrong. So no other column may speak against them.
    for pair in pairs if not best or not all(_rank(*best)[:2]) else ():
        _check_names(*pair, rows)
    if not best and len(own) != len(data):
        raise _join_error(f"it has {len(data)} rows of data, but there are {len(own)} points", "give each point a row")
    return rows


def _name_the_same_points(ours: Key, theirs: Key) -> bool:
    if not ours.is_unique or not theirs.is_unique or ours.names.isdisjoint(theirs.names):
        return False
    has_one_heading = bool(ours.heading) and ours.heading == theirs.heading
    if ours.counts_rows and theirs.counts_rows:
        return (has_one_heading or (ours.is_id and theirs.is_id)) and ours.cells[0] == theirs.cells[0]
    if has_one_heading:  # numbers that mostly stand in their places may be a measurement that was made twice
        return ours.is_text or theirs.is_text or ours.is_id or _are_out_of_step(ours.cells, theirs.cells)
    # Numbers agree by chance, and those that count the rows most of all.
    could_be_ids = (ours.could_be_id and theirs.could_be_id) or (ours.is_text and theirs.is_text)
    if ours.counts_rows or theirs.counts_rows:
        return could_be_ids and (ours.names <= theirs.names or theirs.names <= ours.names)
    return _share_most(ours.names, theirs.names) if could_be_ids else ours.names == theirs.names


def _rank(ours: Key, theirs: Key) -> tuple[bool, ...]:
    """Greater for the pair that is more surely the names of the points."""
    are_names = not ours.is_row_numbers and not theirs.is_row_numbers
    tell_more = not (ours.counts_rows and theirs.counts_rows)
    are_alike = (ours.is_single, ours.is_text, ours.heading == theirs.heading, ours.names == theirs.names)
    return are_names, tell_more, _share_most(ours.names, theirs.names), *are_alike


def _refuse_new_numbers(ours: Key, theirs: Key) -> None:
    """A mere count of the rows may be newer than the ids that it meets, or start elsewhere."""
    counts = [key for key in (ours, theirs) if key.is_row_numbers and key.counts_rows]
    if counts and (theirs in counts if ours.names == theirs.names else ours.is_row_numbers != theirs.is_row_numbers):
        cause = f"of column {theirs.mention} and the points' column {ours.mention}, one only counts the rows"
        raise _join_error(cause, "name both if its numbers are the other's; or remove it to match by position")


def _by_names(ours: Key, theirs: Key, missing: str | None, notes: list[str]) -> Positions:
    row_of = pd.Series(range(len(theirs.cells)), pd.Index(theirs.cells, object)).drop("", errors="ignore")
    if not row_of.index.is_unique:
        name, times = Counter(row_of.index).most_common(1)[0]
        raise _join_error(f"{quote(name)} stands {times} times in column {theirs.mention}", "keep only one such row")
    without_row = [name for name in ours.cells if name not in theirs.names]
    spare = [name for name in row_of.index if name not in ours.names]
    if len(without_row) == len(ours.cells):
        raise _other_names_error(theirs.mention, theirs.cells, ours.cells)
    spellings = {_loose(name): name for name in spare} if without_row else {}
    if respelt := [name for name in without_row if _loose(name) in spellings]:
        raise _other_names_error(theirs.mention, [spellings[_loose(name)] for name in respelt], respelt)
    if without_row:
        cause = f"column {theirs.mention} lacks {len(without_row)} of {len(ours.cells)} points ({quote(without_row)})"
        if missing not in ("drop", "keep"):
            cause += f", and has names of no point ({quote(spare)})" if spare else ""
            raise _join_error(cause, Phrase("correct it, or give {missing_labels:drop} or {missing_labels:keep}"))
        notes.append(Phrase("In {point_data}, {}. They were {}.", cause, "dropped" if missing == "drop" else "kept"))
    note = "The rows were matched by the names in column {}, which the points have in column {}; see {join_on}."
    notes.append(Phrase(note, theirs.mention, ours.mention))
    if spare:
        notes.append(f"Rows that name no point were left out ({quote(spare)}; {len(spare)} of {len(row_of)}).")
    return row_of.reindex(pd.Index(ours.cells, object), fill_value=-1).to_numpy()


def _check_names(ours: Key, theirs: Key, rows: Positions) -> None:
    """Matched rows have one name under one heading, and no row has the cells of another, even in another spelling."""
    has_one_heading = bool(ours.heading) and ours.heading == theirs.heading
    are_names = ours.has_names and theirs.has_names
    if not has_one_heading and not are_names:
        return
    matched = [theirs.cells[row] if 0 <= row < len(theirs.cells) else "" for row in rows]
    unlike = [pair for pair in zip(matched, ours.cells, strict=True) if all(pair) and pair[0] != pair[1]]
    if has_one_heading and are_names and any(_loose(first) != _loose(second) for first, second in unlike):
        raise _other_names_error(theirs.mention, *zip(*unlike, strict=True))
    if has_one_heading and theirs.is_free and unlike and Counter(matched) == Counter(ours.cells):
        raise _join_error(f"column {theirs.mention} does not have the order of the points", "give both files ids")
    if are_names and (ours.is_text or theirs.is_text) and _are_out_of_step(_cores(ours.cells), _cores(matched)):
        raise _other_names_error(theirs.mention, theirs.cells, ours.cells)


def _loose(name: str) -> str:
    """Without what programs change: case, punctuation, R's X before a digit, and the zeros round a number."""
    return squashed(re.sub(r"(?i)^x?0*(?=[0-9])", "", re.sub(r"^([0-9]{1,15})\.0+$", r"\1", name)))


def _cores(cells: list[str]) -> list[str]:
    """The rarest part of each name. Merging samples puts others round it, as in s1_AACG-1."""
    parts = [re.findall(r"[^\W\d_]+|[1-9]\d*|0(?!\d)", cell.casefold()) or [""] for cell in cells]
    counts = Counter(chain.from_iterable(map(set, parts)))
    return [min(reversed(own), key=counts.__getitem__) for own in parts]


def _share_most(first: set[str], second: set[str]) -> bool:
    return 2 * len(first & second) > min(len(first), len(second))


def _are_out_of_step(first: list[str], second: list[str]) -> bool:
    """Whether two columns have the same names in another order, or mostly the same and mostly not row by row."""
    in_place = sum(ours == theirs for ours, theirs in zip(first, second, strict=False))
    is_shuffled = len(first) != len(second) or 2 * in_place <= len(first)
    return (is_shuffled and _share_most(set(first), set(second))) or (first != second and set(first) == set(second))


def _join_error(cause: str, remedy: str) -> TableError:
    return refusal("{point_data}: {}: {}; {join_on} chooses the columns to match", cause, remedy)


def _other_names_error(column: str, theirs: Sequence[str], ours: Sequence[str]) -> TableError:
    cause = f"column {column} has {quote(theirs)} where the points have {quote(ours)}"
    return _join_error(cause, "give them the same names; or, if the order is the same, remove the column")
