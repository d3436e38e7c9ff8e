"""Which columns are the coordinates."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from ..errors import listed
from ..phrases import Phrase
from . import names as usual
from .frames import Reals, Table
from .names import Group, axis_groups, instrument_group, squashed
from .text import counts_rows, fold, quote, refusal

Axis = tuple[int, ...]  # one column, or the middle of two

_WELL_KNOWN_TEXT = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?[ZM]* ?\(")


def chosen_axes(table: Table, names: Sequence[str]) -> list[Axis]:
    """The columns that the argument `coordinates` names."""
    declared = {fold(key): columns for key, columns in (table.entries or {}).items()}
    declared |= {fold(table.name(j)): [j] for j in table.axes}  # beside z, extended XYZ may have a column Z
    columns = [j for name in names for j in declared.get(fold(name)) or [table.find(name, "coordinates")]]
    if not columns or len(set(columns)) < len(columns):
        raise refusal("{coordinates} should name at least one column, and each only once")
    return [(j,) for j in columns]


def default_axes(table: Table, taken: Collection[int], keys: Collection[int], notes: list[str]) -> list[Axis]:
    """By the format, by their names, or else the numbers that can be nothing else. Those are no join's `keys`."""
    free = [j for j in table.frame if j not in taken and (table.name(j) or table.frame[j].notna().any())]
    declared: list[Axis] = [(j,) for j in table.axes if j not in taken]
    axes = declared or named_axes(table, free, notes)
    return axes or [(j,) for j in _unmarked_columns(table, [j for j in free if j not in keys], notes)]


def named_axes(table: Table, free: list[int], notes: list[str]) -> list[Axis]:
    stems = _best_groups(table, free)
    letters = [letter for letter in "xyz" if set(table.named(letter)) & set(free)]
    if letters[:2] == ["x", "y"] and not any(_has_word(usual.GLOBAL, stem) for stem in stems.values()):
        stems = {tuple(table.find(letter, "coordinates") for letter in letters): ""}
    used = [table.find(table.name(j), "coordinates") for group in stems for j in group]  # which refuses a double name
    if len(stems) == 2 and len({stem.replace("min", "max") for stem in stems.values()}) < len(set(stems.values())):
        notes.append(f"Each point is the centre of its box: {table.mention(*used)}.")
    elif len(stems) > 1:
        rivals = listed([repr(",".join(map(table.name, group))) for group in stems], 12, " or ")
        raise refusal("the coordinates may be {}: choose with {coordinates}", rivals)
    if used:
        unused = [j for j in free if j not in used and j != table.ids]
        _note_left_out(table, unused, "beside " + ", ".join(map(table.name, used)), notes)
        if squashed(table.name(used[-1])) in usual.FOCAL_PLANES and table.frame[used[-1]].isin(range(1000)).all():
            notes.append(Phrase("Column {} may count focal planes; see {coordinates}.", table.mention(used[-1])))
    return list(zip(*stems, strict=False))


def _best_groups(table: Table, free: list[int]) -> dict[Group, str]:
    """The groups of free columns that yield to no other, each with the rest of its names."""
    names = [table.name(j) if j in free else "" for j in table.frame]
    has_places = any(all(_has_word(word, " ".join(map(squashed, names))) for word in pair) for pair in usual.PLACES)
    stems = {}
    for group, stem in axis_groups(names).items():
        is_measurement = not _has_word(usual.POSITION, stem) and (has_places or _has_word(usual.MEASUREMENT, stem))
        # Merging in pandas makes pairs of text, such as name_x and name_y.
        if not is_measurement and not all(map(table.holds_text, group)):
            stems[group] = stem
    centres = {group: stem for group, stem in stems.items() if not _has_word(usual.BOUND, stem)}
    direct = {group: stem for group, stem in centres.items() if not _has_word(usual.INDIRECT, stem)}
    instrument = instrument_group(names)
    if instrument and not any(_has_word(usual.POSITION, stem) for stem in direct.values()):
        return {instrument: ""}
    stems = direct or centres or stems
    if "" in stems.values():  # a plain x and y, which yield only to a global pair
        stems = {group: stem for group, stem in stems.items() if _has_word(usual.GLOBAL, stem)} or stems
    return {group: stem for group, stem in stems.items() if not any(_beats(rival, stem) for rival in stems.values())}


def _has_word(pattern: str, stem: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in stem.split(" "))


def _beats(stem: str, other: str) -> bool:
    """Whether two stems differ only in a word, and the first has the better one."""
    alike = (re.sub(rf"\b({good})\b", "*", stem) == re.sub(rf"\b({bad})\b", "*", other) for bad, good in usual.BETTER)
    return stem != other and any(alike)


def _unmarked_columns(table: Table, free: list[int], notes: list[str]) -> list[int]:
    """Without a header, all numbers but an index. Under one, two columns of numbers or a numbered series."""
    if table.entries is not None:
        others = f"; obsm has {quote(table.entries)}" if table.entries else ""
        raise refusal("the file has no obsm['spatial'], and no x and y in obs{}: give {coordinates}", others)
    is_grid = bool(table.named("row") and (table.named("col") or table.named("column")))  # and then row is no index
    index = [j for j in free if j in table.indexes or (table.names and usual.names_index(table.name(j)))]
    index = [j for j in index if not (is_grid and j in table.named("row"))]
    text = [j for j in free if j not in index and table.holds_text(j)]
    axes = [j for j in free if j not in index and j not in text]
    if shapes := [j for j in text if j in table.geometry or _WELL_KNOWN_TEXT.match(str(table.frame[j].iloc[0]))]:
        remedy = "save its x and y as columns, as GeoPandas' get_coordinates() has them, or give {coordinates}"
        raise refusal("the geometry in column {} is not read: " + remedy, table.mention(shapes[0]))
    if not axes:
        raise table.error(0, 0, Phrase("the file has no rows of numbers: see {delimiter} or {distance_matrix}"))
    if len(axes) == len(table) > 2 and _are_distances(np.column_stack([table.reals(j) for j in axes])):
        raise refusal("the table looks like a matrix of distances: give {distance_matrix}, or for points {coordinates}")
    may_be_index = table.as_typed and not table.names and axes[0] == free[0] and len(axes) > 1 and len(table) > 2
    if may_be_index and table.frame[axes[0]].iloc[0] in (0, 1) and counts_rows(table.parsed(axes[0]).tolist()):
        # Among other integers, or beside a single column, 0, 1, 2 may well be positions.
        if sum(not all(cell.lstrip("+-").isdigit() for cell in table.distinct(j)[0]) for j in axes[1:]) < 2:
            choices = (_option(table, axes[1:]), _option(table, axes))
            raise table.error(0, axes[0], Phrase("it counts the rows and may be an index: give {} or {}", *choices))
        index.append(axes.pop(0))
    names = [fold(table.name(j)) for j in axes]
    if table.names and len(axes) != 2 and names != ["x"] and not usual.is_series(names):
        cause = f"no names mark the coordinates among the columns of numbers ({table.mention(*axes)})"
        raise refusal("{}: choose them, as in {}", cause, _option(table, axes[:2]))
    _note_left_out(table, index, "as an index", notes)
    _note_left_out(table, text, "as text", notes)
    return axes[::-1] if is_grid and names[0] == "row" else axes


def _are_distances(square: Reals) -> bool:
    is_mirrored = not np.triu(square).any() or not np.tril(square).any() or np.allclose(square, square.T, rtol=1e-4)
    return bool(is_mirrored and square.any() and not square.diagonal().any() and not (square < 0).any())


def _option(table: Table, columns: list[int]) -> Phrase:
    """The argument that chooses these columns, to be copied."""
    names = [table.prefix + table.name(j) if re.fullmatch(r"[\w.-]+", table.name(j)) else str(j + 1) for j in columns]
    return Phrase("{coordinates:" + ",".join(names) + "}")


def _note_left_out(table: Table, columns: list[int], reason: str, notes: list[str]) -> None:
    if columns:
        subject = "Column {} was" if len(columns) == 1 else "Columns {} were"
        notes.append(Phrase(subject + " left out {}; see {coordinates}.", table.mention(*columns), reason))
