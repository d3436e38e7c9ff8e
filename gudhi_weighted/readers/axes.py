"""Which columns are the coordinates."""

import re
from collections.abc import Sequence

from .grids import Grid
from .text import TableError, counts_rows, fold, is_text

# A coordinate is one column, or the middle of two.
Axis = tuple[int, ...]

# The last three are what pandas, R's readr and Arrow call a column that had no name.
_INDEX_NAME = re.compile(
    r"|#|(?:.*[_.])?id|idx|index|level_0|no\.?|nr\.?|row|serial|unnamed:_[\d.]+|\.\.\.\d+|__index_level_\d+__"
)
_WORDS = re.compile(r"[A-Z]?[a-zµμ]+|[A-Z]+(?![a-z])")
_BOUND = re.compile(r"(?:b?box)?(?:min|max)(?:imum)?|b?box|bounding(?:box)?|intensity")
# Of two spellings of one position, the second is the better: across fields of view, and in physical units.
_BETTER = [("local", "global"), ("areashape", "location"), ("px|pixels?", "[μu]m|microns?|mm|nm")]


def axis_groups(names: Sequence[str]) -> dict[tuple[int, ...], str]:
    """The pairs and triples of columns whose names differ only in x, y and z, each with the rest of its names.

    >>> axis_groups(["Area", "CenterX_px", "CenterY_px"])
    {(1, 2): 'center px'}
    """
    places = {fold(name): j for j, name in reversed(list(enumerate(names))) if len(name) < 200}
    groups = {}
    for j in sorted(places.values()):
        for letter in re.finditer("[xX]", names[j]):
            before, after = names[j][: letter.start()], names[j][letter.end() :]
            others = [places.get(fold(before + axis + after)) for axis in "yz"]
            # Max is no partner of May.
            if others[0] is not None and not re.search(r"(?i)(?<![a-z])ma$", before):
                stem = " ".join(_WORDS.findall(f"{before} {after}")).casefold()
                groups[(j, *(k for k in others if k is not None))] = stem
    return groups


def chosen_axes(grid: Grid, names: Sequence[str]) -> list[Axis]:
    """The columns that `--coordinates` names."""
    fixed = {fold(grid.name(j)): j for j in grid.axes}  # beside z, extended XYZ may have a column Z
    axes = [fixed[fold(name)] if fold(name) in fixed else grid.find(name, "--coordinates") for name in names]
    if not axes or len(set(axes)) < len(axes):
        raise TableError("--coordinates should name at least one column, and each only once")
    return [(j,) for j in axes]


def default_axes(grid: Grid, taken: set[int | None], notes: list[str]) -> list[Axis]:
    """The columns whose names make them coordinates, or else all that hold numbers and are no index."""
    free = [j for j in range(grid.width) if j not in taken and (grid.name(j) or grid.axes or any(grid.column(j)))]
    axes: list[Axis] = [(j,) for j in grid.axes if j in free] or _named_axes(grid, free, notes)
    if not axes:
        return [(j,) for j in _numeric_columns(grid, free, notes)]
    used = [j for axis in axes for j in axis]
    _note_left_out(grid, [j for j in free if j not in used], "beside " + ", ".join(map(grid.name, used)), notes)
    return axes


def holds_text(grid: Grid, column: int) -> bool:
    return grid.numbers(column) is None and is_text(grid.column(column))


def _named_axes(grid: Grid, free: list[int], notes: list[str]) -> list[Axis]:
    xyz = [name for name in "xyz" if set(grid.named(name)) & set(free)]
    if xyz[:2] == ["x", "y"]:
        return [(grid.find(name, "--coordinates"),) for name in xyz]
    available = set(free)
    groups = axis_groups([grid.name(j) if j in available else "" for j in range(grid.width)])
    # Merging in pandas makes pairs of text, such as name_x and name_y.
    groups = {group: stem for group, stem in groups.items() if not all(holds_text(grid, j) for j in group)}
    centres = {group: stem for group, stem in groups.items() if not any(map(_BOUND.fullmatch, stem.split()))}
    groups = centres or groups
    best = [group for group, stem in groups.items() if not any(_is_better(other, stem) for other in groups.values())]
    for j in (j for group in best for j in group):
        grid.find(grid.name(j), "--coordinates")  # refuses a name that is there twice
    if len(best) == 2 and _are_corners(*(groups[group] for group in best)):
        notes.append(f"Each point is the centre of its box, from {grid.mention(*best[0])} to {grid.mention(*best[1])}.")
        return list(zip(*best, strict=False))
    if len(best) > 1:
        rivals = " or ".join(repr(",".join(map(grid.name, group))) for group in best[:12])
        raise TableError(f"the coordinates may be {rivals}{' or ...' * (len(best) > 12)}: choose with --coordinates")
    group = best[0] if best else ()
    # Where they are the only numbers, the columns keep the order of the file, as those of any such table do.
    alone = group != tuple(sorted(group)) and all(j in group or _is_index(grid, j) or holds_text(grid, j) for j in free)
    return [(j,) for j in (sorted(group) if alone else group)]


def _is_index(grid: Grid, column: int) -> bool:
    return bool(grid.names and _INDEX_NAME.fullmatch(fold(grid.name(column))))


def _is_better(stem: str, than: str) -> bool:
    stem, than = (text.replace("area shape", "areashape") for text in (stem, than))
    return stem != than and any(
        re.sub(rf"\b(?:{better})\b", "*", stem) == re.sub(rf"\b(?:{worse})\b", "*", than) for worse, better in _BETTER
    )


def _are_corners(first: str, second: str) -> bool:
    return first != second and first.replace("min", "max") == second.replace("min", "max")


def _numeric_columns(grid: Grid, free: list[int], notes: list[str]) -> list[int]:
    index = [j for j in free if _is_index(grid, j)]
    text = [j for j in free if j not in index and holds_text(grid, j)]
    axes = sorted(set(free) - set(index) - set(text))
    if len(axes) > 1 and axes[0] == free[0] and _is_unmarked_index(grid, axes, notes):
        index.append(axes.pop(0))
    if not axes:
        raise TableError(f"row {grid.lines[0]}: no column of numbers is left for coordinates: give --coordinates")
    _note_left_out(grid, index, "as an index", notes)
    _note_left_out(grid, text, "as text", notes)
    for j in axes:
        if fold(grid.name(j)) in ("weight", "weights", "label", "atomic_number"):
            notes.append(f"Column {grid.mention(j)} was taken as a coordinate; see --weight-column, --label-column.")
    return axes


def _note_left_out(grid: Grid, columns: list[int], reason: str, notes: list[str]) -> None:
    if columns:
        subject = "Column {} was" if len(columns) == 1 else "Columns {} were"
        notes.append(f"{subject.format(grid.mention(*columns))} left out {reason}; see --coordinates.")


def _is_unmarked_index(grid: Grid, axes: list[int], notes: list[str]) -> bool:
    """Whether the first of the axes only counts the rows, although no name says so."""
    first, *others = axes
    if len(grid.lines) < 2 or not counts_rows(grid.column(first)):
        return False
    if grid.names or len(grid.lines) == 2 or grid.numbers(first) is not None:
        notes.append(f"Column {grid.mention(first)} counts the rows but was taken as a coordinate; see --coordinates.")
        return False
    # Among other integers, or beside a single column, 0, 1, 2 may well be positions.
    if sum(any("." in cell or "," in cell for cell in grid.column(j)) for j in others) >= 2:
        return True
    without = ",".join(str(j + 1) for j in others)
    cause = (
        f"it counts the rows and may be an index: give --coordinates {without} or --coordinates {first + 1},{without}"
    )
    raise grid.error(0, first, cause + ", or --distance-matrix" * (len(axes) == len(grid.lines)))
