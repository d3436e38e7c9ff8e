"""Which columns are the coordinates."""

import re
from collections.abc import Sequence

from ..phrases import Phrase
from .grids import MOST_MENTIONED, Grid
from .text import TableError, counts_rows, fold, is_text, listed

# A coordinate is one column, or the middle of two.
Axis = tuple[int, ...]
# The columns of x, y and perhaps z.
Group = tuple[int, ...]

_LONGEST_NAME = 200

# The last three are what pandas, R's readr and Arrow call a column that had no name.
_INDEX_NAME = re.compile(
    r"|#|(?:.*[_.])?id|idx|index|level_0|no\.?|nr\.?|row|serial|unnamed:_[\d.]+|\.\.\.\d+|__index_level_\d+__"
)
_WORDS = re.compile(r"[A-Z]?[a-zµμ]+|[A-Z]+(?![a-z])")
_BEFORE_X_IN_MAX = re.compile(r"(?i)(?<![a-z])ma$")
_MARK_NAMES = ("weight", "weights", "label", "atomic_number")
_BOUND = re.compile(r"(?:b?box)?(?:min|max)(?:imum)?|b?box|bounding(?:box)?|intensity")
# Of two spellings of one position, the second is the better: across fields of view, and in physical units.
_BETTER = [("local", "global"), ("areashape", "location"), ("px|pixels?", "[μu]m|microns?|mm|nm")]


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
            groups[group] = " ".join(_WORDS.findall(f"{before} {after}")).casefold()
    return groups


def chosen_axes(grid: Grid, names: Sequence[str]) -> list[Axis]:
    """The columns that the argument `coordinates` names."""
    fixed = {fold(grid.name(j)): j for j in grid.axes}  # beside z, extended XYZ may have a column Z
    columns = []
    for name in names:
        if fold(name) in fixed:
            columns.append(fixed[fold(name)])
        else:
            columns.append(grid.find(name, "coordinates"))
    if not columns or len(set(columns)) < len(columns):
        raise TableError(Phrase("{coordinates} should name at least one column, and each only once"))
    return _single(columns)


def default_axes(grid: Grid, taken: set[int | None], notes: list[str]) -> list[Axis]:
    """The columns whose names make them coordinates, or else all that hold numbers and are no index."""
    free = [j for j in range(grid.width) if j not in taken and not _is_blank(grid, j)]
    fixed = [j for j in grid.axes if j in free]
    axes = _single(fixed) or _named_axes(grid, free, notes)
    if not axes:
        return _single(_numeric_columns(grid, free, notes))
    used = [j for axis in axes for j in axis]
    unused = [j for j in free if j not in used]
    _note_left_out(grid, unused, "beside " + ", ".join(map(grid.name, used)), notes)
    return axes


def holds_text(grid: Grid, column: int) -> bool:
    return grid.numbers(column) is None and is_text(grid.column(column))


def _single(columns: Sequence[int]) -> list[Axis]:
    return [(j,) for j in columns]


def _is_blank(grid: Grid, column: int) -> bool:
    return not (grid.name(column) or grid.axes or any(grid.column(column)))


def _named_axes(grid: Grid, free: list[int], notes: list[str]) -> list[Axis]:
    letters = [letter for letter in "xyz" if set(grid.named(letter)) & set(free)]
    if letters[:2] == ["x", "y"]:
        return _single([grid.find(letter, "coordinates") for letter in letters])
    stems = _best_groups(grid, free)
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
    return _single(_ordered(grid, groups[0], free))


def _best_groups(grid: Grid, free: list[int]) -> dict[Group, str]:
    """The groups of free columns that yield to no other, with their stems."""
    available = set(free)
    names = [grid.name(j) if j in available else "" for j in range(grid.width)]
    stems = {}
    for group, stem in axis_groups(names).items():
        # Merging in pandas makes pairs of text, such as name_x and name_y.
        if not all(holds_text(grid, j) for j in group):
            stems[group] = stem
    centres = {group: stem for group, stem in stems.items() if not _is_bound(stem)}
    stems = centres or stems
    return {
        group: stem for group, stem in stems.items() if not any(_is_better(rival, stem) for rival in stems.values())
    }


def _ordered(grid: Grid, group: Group, free: list[int]) -> list[int]:
    """x, y and z. But where they are the only numbers they keep the order of the file, as in any such table."""
    in_file_order = sorted(group)
    if in_file_order == list(group):
        return in_file_order
    others = [j for j in free if j not in group]
    if all(_is_index(grid, j) or holds_text(grid, j) for j in others):
        return in_file_order
    return list(group)


def _is_bound(stem: str) -> bool:
    return any(_BOUND.fullmatch(word) for word in stem.split())


def _is_index(grid: Grid, column: int) -> bool:
    return bool(grid.names and _INDEX_NAME.fullmatch(fold(grid.name(column))))


def _is_better(stem: str, than: str) -> bool:
    """Whether two stems differ only in a word, and the first has the better one."""
    stem = stem.replace("area shape", "areashape")
    than = than.replace("area shape", "areashape")
    if stem == than:
        return False
    return any(_masked(better, stem) == _masked(worse, than) for worse, better in _BETTER)


def _masked(word: str, stem: str) -> str:
    return re.sub(rf"\b(?:{word})\b", "*", stem)


def _are_corners(first: str, second: str) -> bool:
    return first != second and first.replace("min", "max") == second.replace("min", "max")


def _numeric_columns(grid: Grid, free: list[int], notes: list[str]) -> list[int]:
    index = [j for j in free if _is_index(grid, j)]
    text = [j for j in free if j not in index and holds_text(grid, j)]
    axes = sorted(set(free) - set(index) - set(text))
    if len(axes) > 1 and axes[0] == free[0] and _is_unmarked_index(grid, axes, notes):
        index.append(axes.pop(0))
    if not axes:
        raise TableError(
            Phrase("row {}: no column of numbers is left for coordinates: give {coordinates}", grid.lines[0])
        )
    _note_left_out(grid, index, "as an index", notes)
    _note_left_out(grid, text, "as text", notes)
    for j in axes:
        if fold(grid.name(j)) in _MARK_NAMES:
            notes.append(
                Phrase("Column {} was taken as a coordinate; see {weight_column}, {label_column}.", grid.mention(j))
            )
    return axes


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
