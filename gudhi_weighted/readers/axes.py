"""Which columns are the coordinates."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..errors import listed
from ..phrases import Phrase
from .grids import MOST_MENTIONED, Grid
from .names import (
    ARRAY_AXES,
    BETTER,
    BOUND,
    FOCAL_PLANES,
    GLOBAL,
    INDIRECT,
    INSTRUMENTS,
    MARKS,
    POSITION,
    names_index,
    names_samples,
    squashed,
    words_of,
)
from .text import TableError, WarningNote, counts_rows, fold, is_number, is_text

# A coordinate is one column, or the middle of two.
Axis = tuple[int, ...]
# The columns of x, y and perhaps z.
Group = tuple[int, ...]

_LONGEST_NAME = 200
_MOST_GUESSED = 3  # more columns than these are seldom all coordinates
_SURELY_NUMBERS = 1000  # a column that begins with so many is one of numbers, whatever follows
_WHOLE = re.compile(r"[0-9]+(?:[.,]0*)?")
_WELL_KNOWN_TEXT = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?[ZM]* ?\(")
_BEFORE_X_IN_MAX = re.compile(r"(?i)(?<![a-z])ma$")


def axis_groups(names: Sequence[str]) -> dict[Group, str]:
    """The pairs and triples of columns whose names differ only in x, y and z, each with the rest of its names.

    >>> axis_groups(["Area", "CenterX_px", "CenterY_px"])
    {(1, 2): 'center px'}
    """
    places: dict[str, int] = {}
    for j, name in enumerate(names):
        if len(name) < _LONGEST_NAME:
            places.setdefault(fold(name), j)
    groups: dict[Group, str] = {}
    for x in places.values():
        for letter in re.finditer("[xX]", names[x]):
            before = names[x][: letter.start()]
            after = names[x][letter.end() :]
            y = places.get(fold(f"{before}y{after}"))
            z = places.get(fold(f"{before}z{after}"))
            if y is None or _BEFORE_X_IN_MAX.search(before):  # Max is no partner of May
                continue
            group = (x, y) if z is None else (x, y, z)
            groups[group] = " ".join(words_of(f"{before} {after}"))
    return groups


def instrument_group(names: Sequence[str]) -> Group:
    """The columns of the first instrument whose names are among these, or none.

    >>> instrument_group(["label", "centroid-0", "centroid-1"])
    (2, 1)
    """
    plain = [squashed(name) for name in names]
    for instrument in INSTRUMENTS:
        x, y, z = map(squashed, instrument)
        if x in plain and y in plain:
            present = [x, y, z] if z and z in plain else [x, y]
            return tuple(map(plain.index, present))
    for stem in ARRAY_AXES:
        first, second, third, fourth = (squashed(f"{stem}-{axis}") for axis in range(4))
        # Of four axes one is time or a channel, and nothing says which.
        if first in plain and second in plain and fourth not in plain:
            return tuple(plain.index(name) for name in (third, second, first) if name in plain)
    return ()


def marked_groups(names: Sequence[str]) -> list[Group]:
    """All the groups of columns that their names mark as coordinates."""
    groups = [*axis_groups(names), instrument_group(names)]
    return [group for group in groups if group]


def chosen_axes(grid: Grid, names: Sequence[str], notes: list[str]) -> list[Axis]:
    """The columns that the argument `coordinates` names."""
    fixed = {fold(grid.name(j)): j for j in grid.axes}  # beside z, extended XYZ may have a column Z
    entries = {fold(key): columns for key, columns in (grid.entries or {}).items()}
    columns: list[int] = []
    for name in names:
        if fold(name) in fixed:
            columns.append(fixed[fold(name)])
        elif fold(name) in entries:
            entry = list(entries[fold(name)])
            columns += [j for axis in _entry_axes(grid, entry, notes) for j in axis] or entry
        else:
            columns.append(grid.find(name, "coordinates"))
    if not columns or len(set(columns)) < len(columns):
        raise TableError(Phrase("{coordinates} should name at least one column, and each only once"))
    return _single(columns)


def default_axes(grid: Grid, taken: set[int], notes: list[str]) -> list[Axis]:
    """The columns whose names make them coordinates, or else all that hold numbers and are no index."""
    free = [j for j in range(grid.width) if j not in taken and not _is_blank(grid, j)]
    fixed = [j for j in grid.axes if j in free]
    if fixed and grid.entries is not None:
        return _default_entry_axes(grid, fixed, notes)
    if fixed:  # by the format, so that no other column could have been meant
        return _single(fixed)
    axes = _named_axes(grid, free, notes)
    if not axes:
        return _single(_guessed_columns(grid, free, notes))
    if grid.entries:
        others = grid.mention_entries()
        notes.append(Phrase("The coordinates are from obs, since obsm has only {}; see {coordinates}.", others))
    _note_others(grid, axes, free, notes)
    return axes


def _default_entry_axes(grid: Grid, columns: list[int], notes: list[str]) -> list[Axis]:
    axes = _entry_axes(grid, columns, notes)
    if not axes and len(columns) > _MOST_GUESSED:
        guess = f"All {len(columns)} columns of the entry of obsm were taken ({grid.mention(*columns)})"
        notes.append(WarningNote("{}; choose the right ones with {coordinates}.", guess))
    return axes or _single(columns)


def _entry_axes(grid: Grid, columns: list[int], notes: list[str]) -> list[Axis]:
    """The coordinates that the names in a frame of obsm mark, as they would in a table; or none."""
    names = [""] * grid.width
    for key, entry in (grid.entries or {}).items():
        for j in set(entry).intersection(columns):
            names[j] = grid.name(j).removeprefix(f"{key}_")
    axes = _named_axes(replace(grid, names=names), columns, notes)
    if axes:
        _note_others(grid, axes, columns, notes)
    return axes


def _note_others(grid: Grid, axes: list[Axis], free: list[int], notes: list[str]) -> None:
    used = [j for axis in axes for j in axis]
    unused = [j for j in free if j not in used and j != grid.ids]
    _note_left_out(grid, unused, "beside " + ", ".join(map(grid.name, used)), notes)
    _note_focal_planes(grid, used[-1], notes)


def holds_text(grid: Grid, column: int) -> bool:
    if grid.numbers(column) is not None:
        return False
    top = grid.top(column, _SURELY_NUMBERS)
    return not all(map(is_number, top)) and is_text(grid.column(column))


def _single(columns: Sequence[int]) -> list[Axis]:
    return [(j,) for j in columns]


def _is_blank(grid: Grid, column: int) -> bool:
    return not (grid.name(column) or grid.axes or any(grid.column(column)))


def _named_axes(grid: Grid, free: list[int], notes: list[str]) -> list[Axis]:
    letters = [letter for letter in "xyz" if set(grid.named(letter)) & set(free)]
    stems = _best_groups(grid, free)
    if letters[:2] == ["x", "y"] and not any(map(_is_global, stems.values())):
        return _single([grid.find(letter, "coordinates") for letter in letters])
    groups = list(stems)
    if not groups:
        return []
    for group in groups:
        for j in group:
            grid.find(grid.name(j), "coordinates")  # refuses a name that is there twice
    if len(groups) == 2 and _are_corners(*stems.values()):
        first, second = groups
        notes.append(f"Each point is the centre of its box, from {grid.mention(*first)} to {grid.mention(*second)}.")
        return list(zip(first, second, strict=False))
    if len(groups) > 1:
        spelt = [repr(",".join(map(grid.name, group))) for group in groups]
        rivals = listed(spelt, MOST_MENTIONED, " or ")
        raise TableError(Phrase("the coordinates may be {}: choose with {coordinates}", rivals))
    return _single(groups[0])


def _best_groups(grid: Grid, free: list[int]) -> dict[Group, str]:
    """The groups of free columns that yield to no other, with their stems."""
    available = set(free)
    names = [grid.name(j) if j in available else "" for j in range(grid.width)]
    stems = {}
    for group, stem in axis_groups(names).items():
        # Merging in pandas makes pairs of text, such as name_x and name_y.
        if not all(holds_text(grid, j) for j in group):
            stems[group] = stem
    centres = {group: stem for group, stem in stems.items() if not _has_word(BOUND, stem)}
    direct = {group: stem for group, stem in centres.items() if not _has_word(INDIRECT, stem)}
    instrument = instrument_group(names)
    if instrument and not any(map(_is_position, direct.values())):
        return {instrument: ""}
    stems = direct or centres or stems
    if "" in stems.values():  # a plain x and y, which yield only to a global pair
        stems = {group: stem for group, stem in stems.items() if _is_global(stem)} or stems
    return {
        group: stem for group, stem in stems.items() if not any(_is_better(rival, stem) for rival in stems.values())
    }


def _has_word(word: re.Pattern[str], stem: str) -> bool:
    return any(map(word.fullmatch, stem.split()))


def _is_position(stem: str) -> bool:
    return not stem or _has_word(POSITION, stem)


def _is_global(stem: str) -> bool:
    return GLOBAL in stem.split()


def _is_index(grid: Grid, column: int) -> bool:
    return column in grid.indexes or (bool(grid.names) and names_index(grid.name(column)))


def _is_better(stem: str, than: str) -> bool:
    """Whether two stems differ only in a word, and the first has the better one."""
    stem = stem.replace("area shape", "areashape")
    than = than.replace("area shape", "areashape")
    if stem == than:
        return False
    return any(_masked(better, stem) == _masked(worse, than) for worse, better in BETTER)


def _masked(word: str, stem: str) -> str:
    return re.sub(rf"\b(?:{word})\b", "*", stem)


def _are_corners(first: str, second: str) -> bool:
    return first != second and first.replace("min", "max") == second.replace("min", "max")


def _note_focal_planes(grid: Grid, column: int, notes: list[str]) -> None:
    if squashed(grid.name(column)) not in FOCAL_PLANES:
        return
    planes = set(grid.column(column))
    if len(planes) > 1 and all(map(_WHOLE.fullmatch, planes)):
        notes.append(
            Phrase("Column {} may count focal planes, and not be a length; see {coordinates}.", grid.mention(column))
        )


def _guessed_columns(grid: Grid, free: list[int], notes: list[str]) -> list[int]:
    """The last resort: all columns that hold numbers and are no index."""
    if grid.entries is not None:
        others = f"; obsm has {grid.mention_entries()}" if grid.entries else ""
        raise TableError(Phrase("the file has no obsm['spatial'], and no x and y in obs{}: give {coordinates}", others))
    index = [j for j in free if _is_index(grid, j)]
    text = [j for j in free if j not in index and holds_text(grid, j)]
    axes = sorted(set(free) - set(index) - set(text))
    if len(axes) > 1 and axes[0] == free[0] and _is_unmarked_index(grid, axes, notes):
        index.append(axes.pop(0))
    _check_geometry(grid, text, axes, notes)
    if not axes:
        raise TableError(
            Phrase("row {}: no column of numbers is left for coordinates: give {coordinates}", grid.lines[0])
        )
    _note_left_out(grid, index, "as an index", notes)
    _note_left_out(grid, text, "as text", notes)
    for j in axes:
        if fold(grid.name(j)) in MARKS:
            notes.append(
                Phrase("Column {} was taken as a coordinate; see {weight_column}, {label_column}.", grid.mention(j))
            )
        elif names_samples(grid.name(j)):
            notes.append(Phrase("Column {} was taken as a coordinate; see {sample_column}.", grid.mention(j)))
    if grid.names and len(axes) > _MOST_GUESSED:
        guess = f"No names mark the coordinates, so {len(axes)} columns of numbers were taken ({grid.mention(*axes)})"
        notes.append(WarningNote("{}; choose the right ones with {coordinates}.", guess))
    return axes


def _check_geometry(grid: Grid, text: list[int], axes: list[int], notes: list[str]) -> None:
    """Where a column of shapes holds the positions, the numbers beside it are likely measurements."""
    shapes = [j for j in text if j in grid.geometry or _WELL_KNOWN_TEXT.match(grid.top(j, 1)[0])]
    if not shapes:
        return
    column = grid.mention(shapes[0])
    remedy = Phrase("save its x and y as columns, as GeoPandas' get_coordinates() has them, or give {coordinates}")
    if len(axes) < 2:
        raise TableError(Phrase("the geometry in column {} is not read: {}", column, remedy))
    taken = grid.mention(*axes)
    notes.append(WarningNote("The geometry in column {} is not read, so {} were taken; {}.", column, taken, remedy))


def _note_left_out(grid: Grid, columns: list[int], reason: str, notes: list[str]) -> None:
    if len(columns) == 1:
        notes.append(Phrase("Column {} was left out {}; see {coordinates}.", grid.mention(*columns), reason))
    elif columns:
        notes.append(Phrase("Columns {} were left out {}; see {coordinates}.", grid.mention(*columns), reason))


def _is_unmarked_index(grid: Grid, axes: list[int], notes: list[str]) -> bool:
    """Whether the first of the axes only counts the rows, although no name says so."""
    first, *others = axes
    if len(grid.lines) < 2 or not counts_rows(grid.column(first)):
        return False
    if grid.names or len(grid.lines) == 2 or grid.numbers(first) is not None:
        notes.append(
            Phrase("Column {} counts the rows but was taken as a coordinate; see {coordinates}.", grid.mention(first))
        )
        return False
    # Among other integers, or beside a single column, 0, 1, 2 may well be positions.
    if sum(_has_decimals(grid.column(j)) for j in others) >= 2:
        return True
    cause = Phrase("it counts the rows and may be an index: give {} or {}", _by_number(others), _by_number(axes))
    if len(axes) == len(grid.lines):
        cause = Phrase("{}, or {distance_matrix}", cause)
    raise grid.error(0, first, cause)


def _has_decimals(cells: list[str]) -> bool:
    return any("." in cell or "," in cell for cell in cells)


def _by_number(columns: list[int]) -> Phrase:
    """The argument that chooses these columns."""
    numbers = ",".join(str(j + 1) for j in columns)
    return Phrase("{coordinates:" + numbers + "}")
