"""Which row of the point data belongs to which point."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..errors import listed
from ..phrases import Phrase
from .grids import Grid
from .keys import SEPARATOR, Key, Side, chosen_key, keys_of, loose
from .names import names_row_numbers, squashed
from .sources import about_point_data
from .text import TableError, WarningNote, quote

_MOST_LISTED = 4
_SAME_NAMES = "give them the same names; or, if the order is the same, remove the column"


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
        return _are_out_of_step(list(map(loose, self.own.cells)), list(map(loose, self.data.cells)))

    @property
    def cores_contradict_position(self) -> bool:
        """The same for names that have further parts, such as a sample's."""
        keys = (self.own, self.data)
        are_names = all(key.is_text or key.is_named_id for key in keys) and any(key.is_text for key in keys)
        if not are_names or not self.is_unique or self.own.is_compound or self.data.is_compound:
            return False
        own = self.own.cores
        data = self.data.cores
        return _share_most(set(own), set(data)) and _are_out_of_step(own, data)

    @property
    def has_row_numbers(self) -> bool:
        return self.own.is_row_numbers or self.data.is_row_numbers

    @property
    def is_in_doubt(self) -> bool:
        """Whether ids meet a mere count of the rows, which may be newer than they are, or start elsewhere."""
        if self.renumbers_sorted_rows:
            return True
        if self.own.is_row_numbers == self.data.is_row_numbers or self.own.names == self.data.names:
            return False
        return any(key.is_row_numbers and key.counts_rows for key in (self.own, self.data))

    @property
    def renumbers_sorted_rows(self) -> bool:
        """Whether the data just counts its rows, and the points have those numbers in another order."""
        if not (self.data.is_row_numbers and self.data.counts_rows) or self.own.counts_rows:
            return False
        return self.own.could_be_id and self.data.could_be_id and self.own.names == self.data.names

    def is_related(self) -> bool:
        """Whether the two columns are meant to name the same points."""
        own = self.own
        data = self.data
        if self.only_counts_rows:
            are_ids = self.has_one_heading or (own.is_named_id and data.is_named_id)
            return are_ids and own.cells[0] == data.cells[0]
        if self.has_one_heading:
            if own.is_text or data.is_text or own.is_named_id:
                return True
            return own.names == data.names or self.contradicts_position  # or else a measurement, made twice
        if own.is_text and data.is_text:
            return self.mostly_agrees
        # Numbers agree by chance, and those that count the rows most of all.
        if not (own.counts_rows or data.counts_rows):
            return self.mostly_agrees if own.could_be_id and data.could_be_id else own.names == data.names
        if not (own.could_be_id and data.could_be_id):
            return False
        if self.renumbers_sorted_rows:
            return own.is_given_as_id
        return own.names <= data.names or data.names <= own.names

    def rank(self) -> tuple[bool, ...]:
        """Greater for the pair that is more surely the names of the points."""
        is_exact = self.own.names == self.data.names
        return self.mostly_agrees, not self.own.is_compound, self.own.is_text, self.has_one_heading, is_exact


def join_columns(own: Grid, data: Grid, join_on: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns of each table that the argument `join_on` names, as NAME or NAME=OTHER."""
    own_columns = []
    data_columns = []
    for entry in join_on:
        own_name, _, data_name = entry.partition("=")
        if not data_name or data.named(entry):
            own_name = data_name = entry
        # A matrix and AnnData name their points without a heading.
        if own.ids is not None and own_name == data_name and not own.named(own_name):
            own_columns.append(own.ids)
        else:
            own_columns.append(own.find(own_name, "join_on"))
        with about_point_data([]):
            data_columns.append(data.find(data_name, "join_on"))
    return own_columns, data_columns


def match_chosen(own: Side, data: Side, missing: str | None, notes: list[str]) -> list[int | None]:
    """As `match_rows`, by the columns that the user chose. Several points may share a row."""
    pair = Pair(chosen_key(own), chosen_key(data))
    if not pair.own.names:
        raise _join_error(f"the points have no names in column {pair.own.mention}", "give them names")
    if len(pair.data.names) < len(pair.data.cells) - pair.data.cells.count(""):
        raise _join_error(_repeat_in(pair.data), "give each row a name of its own, or add the column of samples")
    return _by_names(pair, missing, notes)


def match_rows(own: Side, data: Side, missing: str | None, notes: list[str]) -> list[int | None]:
    """For each point its row of the data, or None. `missing` is the argument `missing_labels`."""
    data_keys = list(keys_of(data, own.grid))
    pairs = [Pair(own_key, data_key) for own_key in keys_of(own, data.grid) for data_key in data_keys]
    pair = _best_pair(pairs)
    if pair is None or _is_respelt_throughout(pair):
        rows = _by_position(len(own.grid.lines), len(data.grid.lines), notes)
        _check_shared_ids(pairs, rows)
        _check_shared_columns(own, data, rows)
        _note_other_order(pairs, notes)
        return rows
    rows = _by_names(pair, missing, notes)
    if pair.has_row_numbers or pair.only_counts_rows:
        _check_shared_ids(pairs, rows)
        _check_shared_columns(own, data, rows)
    return rows


def _by_names(pair: Pair, missing: str | None, notes: list[str]) -> list[int | None]:
    _check_odd_names(pair, missing)
    row_of = {name: row for row, name in enumerate(pair.data.cells) if name}
    note = f"The rows were matched to the points by the names in column {pair.data.mention}"
    if pair.own.mention != pair.data.mention:
        note += f", which the points have in column {pair.own.mention}"
    if pair.is_in_doubt:
        warning = Phrase("One of the two only counts the rows; if it holds ids, say so with {join_on}.")
        notes.append(WarningNote("{}. {}", note, warning))
    else:
        notes.append(Phrase("{}; see {join_on}.", note))
    spare = _odd(pair.data, pair.own)
    if spare:
        which = f"{_listed(spare)}; {len(spare)} of {len(row_of)}"
        notes.append(Phrase("Rows that name no point were left out ({}); see {join_on}.", which))
    return [row_of.get(name) for name in pair.own.cells]


def _by_position(points: int, rows: int, notes: list[str]) -> list[int | None]:
    if rows != points:
        raise _join_error(f"it has {rows} rows of data, but there are {points} points", "give each point a row")
    notes.append(
        Phrase("The rows were matched to the points by position, since the files share no names; see {join_on}.")
    )
    return list(range(rows))


def _note_other_order(pairs: list[Pair], notes: list[str]) -> None:
    """Nothing tells whether the data was written before the points were sorted, or after."""
    for pair in pairs:
        if pair.renumbers_sorted_rows:
            warning = WarningNote(
                "Column {} counts the rows, and the points have the same numbers in another order in column {}. To "
                "match by them, give {join_on}; if position is right, remove the first.",
                pair.data.mention,
                pair.own.mention,
            )
            notes.append(warning)
            return


def _best_pair(pairs: list[Pair]) -> Pair | None:
    """Names come first, and row numbers last. None stands for position."""
    related = [pair for pair in pairs if pair.is_related()]
    unique = [pair for pair in related if pair.is_unique]
    named = [pair for pair in unique if not pair.has_row_numbers]
    telling = [pair for pair in named if not pair.only_counts_rows]
    if telling:
        return max(telling, key=Pair.rank)
    if unique and not named:
        return max(unique, key=Pair.rank)
    # What is left agrees with position, so other columns must not speak against that.
    for pair in related:
        if not pair.is_unique:
            _check_repeated_names(pair)
    for pair in pairs:
        if pair.cores_contradict_position:
            raise _other_names_error(pair, "give them the same names")
    return named[0] if named else None


def _check_shared_ids(pairs: list[Pair], rows: Sequence[int | None]) -> None:
    """Names under one heading must be the same, but for spelling, once the rows are matched by their places."""
    for pair in pairs:
        are_names = any(key.is_named_id or key.is_text for key in (pair.own, pair.data))
        if not pair.has_one_heading or not are_names:
            continue
        for ours, row in zip(pair.own.cells, rows, strict=True):
            theirs = "" if row is None else pair.data.cells[row]
            if ours and theirs and not _are_spellings(ours, theirs):
                cause = f"column {pair.data.mention} has {quote(theirs)} where the points have {quote(ours)}"
                raise _join_error(cause, _SAME_NAMES)


def _check_shared_columns(own: Side, data: Side, rows: Sequence[int | None]) -> None:
    """A column that both files have must not have its values in another order, once the rows are matched."""
    present = own.grid.take([point for point, row in enumerate(rows) if row is not None])
    matched = data.grid.take([row for row in rows if row is not None])
    for j in range(data.grid.width):
        same_name = own.grid.named(data.grid.name(j))
        if j in data.used or not same_name or names_row_numbers(data.grid.name(j)):
            continue
        own_cells = present.column(same_name[0])
        data_cells = matched.column(j)
        if own_cells != data_cells and Counter(own_cells) == Counter(data_cells):
            cause = f"column {data.grid.mention(j)} does not have the order of the points"
            raise _join_error(f"{cause}, and no column names each point", "give both files a column of ids")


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
    cause = f"the rows do not have the order of the points, and {_repeat_in(key)} {where}"
    raise _join_error(cause, "give each point a name of its own")


def _repeat_in(key: Key) -> str:
    name, times = Counter(filter(None, key.cells)).most_common(1)[0]
    return f"{_listed([name])} stands {times} times in column {key.mention}"


def _check_odd_names(pair: Pair, missing: str | None) -> None:
    """Refuse names that were changed on the way, and points without a row unless the user allows them."""
    without_row = _odd(pair.own, pair.data)
    if not without_row:
        return
    without_point = _odd(pair.data, pair.own)
    if len(without_row) == len(pair.own.cells):
        raise _other_names_error(pair, _SAME_NAMES)
    spellings = {loose(name): name for name in without_point}
    respelt = [name for name in without_row if loose(name) in spellings]
    if respelt:
        counterparts = [spellings[loose(name)] for name in respelt]
        cause = f"column {pair.data.mention} has {_listed(counterparts)} where the points have {_listed(respelt)}"
        raise _join_error(cause, "spell them alike")
    if missing in ("drop", "keep"):
        return
    fault = (
        f"column {pair.data.mention} lacks {len(without_row)} of {len(pair.own.cells)} points ({_listed(without_row)})"
    )
    if without_point:
        fault += f", and has names of no point ({_listed(without_point)})"
    raise _join_error(fault, Phrase("correct it, or give {missing_labels:drop} or {missing_labels:keep}"))


def _join_error(cause: str, remedy: str) -> TableError:
    return TableError(Phrase("{}: {}; {join_on} chooses the columns to match", cause, remedy))


def _other_names_error(pair: Pair, remedy: str) -> TableError:
    ours = _listed(pair.own.cells)
    return _join_error(f"column {pair.data.mention} has {_listed(pair.data.cells)}, but the points are {ours}", remedy)


def _odd(key: Key, other: Key) -> list[str]:
    return [name for name in key.cells if name not in other.names]


def _share_most(first: set[str], second: set[str]) -> bool:
    return 2 * len(first & second) > min(len(first), len(second))


def _are_out_of_step(first: list[str], second: list[str]) -> bool:
    in_place = sum(ours == theirs for ours, theirs in zip(first, second, strict=False))
    return len(first) != len(second) or 2 * in_place <= len(first)


def _are_spellings(first: str, second: str) -> bool:
    return first == second or loose(first) == loose(second) or squashed(first) == squashed(second)


def _resemble(first: str, second: str) -> bool:
    """Whether two names are one, but for spelling, or for a prefix or suffix such as a sample's."""
    if first == second:
        return True
    shorter, longer = sorted((loose(first), loose(second)), key=len)
    return shorter in longer


def _listed(names: list[str]) -> str:
    return listed([quote(name.replace(SEPARATOR, "/")) for name in names[: _MOST_LISTED + 1]], _MOST_LISTED)
