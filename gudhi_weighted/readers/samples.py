"""Columns of samples and strata: finding them, reading them, and noticing one that should have been given."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import listed
from ..phrases import Phrase
from .labels import note_near_twins, plain_form, refuse_formulas, spellings_of
from .names import may_name_samples, names_samples
from .sources import Column
from .text import TableError, WarningNote, fold, quote

_MOST_LISTED = 8
Points = NDArray[np.float64]
Integers = NDArray[np.intp]

_LEAST_MEAN_SIZE = 3  # of the groups; below it a column names points, and not samples
_MOST_GROUPS = 500  # only the largest are compared
_POINTS_PER_GROUP = 200  # at this scale a tissue's cells blur into the ground that it covers
_MOST_POINTS = 200_000
# Of the neighbours in another group that a shuffle would give, the share that shows samples to be mixed.
_MIXED = 0.35


def find_sample_column(columns: Iterable[Column], sample: str) -> Column:
    """The one column with a name such as `sample` or `image`; or of several, the one that has this sample."""
    by_name: dict[str, Column] = {}
    for column in columns:
        if may_name_samples(column.name):
            by_name.setdefault(fold(column.name), column)  # both files may have it
    candidates = list(by_name.values())
    if not candidates:
        raise TableError(Phrase("{sample}: no column has a name such as 'sample' or 'image': give {sample_column}"))
    with_sample = [column for column in candidates if _spellings_in(column, sample)]
    candidates = with_sample or candidates
    if len(candidates) > 1:
        rivals = listed([column.mention for column in candidates], _MOST_LISTED, " or ")
        raise TableError(Phrase("{sample}: the samples may be in column {}: choose with {sample_column}", rivals))
    return candidates[0]


def points_of_sample(column: Column, sample: str, notes: list[str]) -> list[int]:
    """The positions of the points of one sample, and of those that have no row to tell."""
    wanted = _spellings_in(column, sample)
    cells = column.cells()
    if not wanted:
        known = listed([quote(cell) for cell in dict.fromkeys(cells) if cell], _MOST_LISTED)
        raise TableError(
            Phrase("{sample}: no sample {} in column {}, which has {}", quote(sample), column.mention, known or "none")
        )
    points = [i for i, cell in enumerate(cells) if cell in wanted or cell is None]
    if len(points) < len(cells):
        notes.append(
            f"Only sample {quote(sample)} of column {column.mention} was read: {len(points)} of {len(cells)} points."
        )
    return points


def _spellings_in(column: Column, sample: str) -> set[str]:
    wanted = plain_form(sample)
    return {cell for cell in set(column.cells()) if cell and plain_form(cell) == wanted}


def read_names(column: Column, kind: str, notes: list[str]) -> list[str]:
    """The sample or the stratum of each point, as `kind` says."""
    source = column.source
    with source.reading(notes) as own_notes:
        if None in source.rows:
            raise TableError(
                Phrase("a point without a row has no {}: add its row, or give {missing_labels:drop}", kind)
            )
        cells = source.grid.column(column.position)
        refuse_formulas(source.grid, column.position, cells)
        if "" in cells:
            raise source.grid.error(cells.index(""), column.position, f"the {kind} is empty: fill it in")
        subject = f"Names in column {column.mention}"
        spellings = spellings_of(list(dict.fromkeys(cells)), subject, own_notes)
        note_near_twins(dict.fromkeys(spellings.values()), subject, own_notes)
    return [spellings[cell] for cell in cells]


def overlay_warning(
    points: NDArray[np.float64], unused: Iterable[Column], samples: Sequence[str] | None
) -> WarningNote | None:
    """A warning, if one of the unused columns splits a sample into groups that cover the same ground."""
    candidates = [column for column in unused if may_name_samples(column.name)]
    # The finest comes first: a patient may have several images.
    for column in sorted(candidates, key=_count_names, reverse=True):
        if lie_over_each_other(points, column.cells(), samples, coarse=names_samples(column.name)):
            return WarningNote(
                "Column {} splits the points into {} groups that lie over each other; if they are samples, "
                "give it as {sample_column}, and to read just one, add {sample}.",
                column.mention,
                _count_names(column),
            )
    return None


def _count_names(column: Column) -> int:
    return len(set(column.cells()) - {"", None})


def lie_over_each_other(
    points: Points, names: Sequence[str | None], samples: Sequence[str] | None, *, coarse: bool
) -> bool:
    """Whether, within any sample, the groups of points with one name cover the same ground.

    Fields that lie side by side do not, though their edges may overlap; nor do the parts of one tissue. If `coarse`,
    it is enough that the groups mingle from afar. Points without a name do not count.

    >>> line = np.arange(12.0).reshape(-1, 1)
    >>> lie_over_each_other(line, ["a", "b"] * 6, None, coarse=True)
    True
    >>> lie_over_each_other(line, ["a"] * 6 + ["b"] * 6, None, coarse=True)
    False
    """
    if points.shape[1] > 3:
        return False
    groups = _codes(names)
    is_named = np.array([bool(name) for name in names])
    for rows in _rows_by_code(_codes(samples or [""] * len(names))):
        named = rows[is_named[rows]]
        if len(named) and _share_ground(points[named], groups[named], coarse):
            return True
    return False


def _codes(names: Sequence[str | None]) -> Integers:
    code_of = {name: code for code, name in enumerate(dict.fromkeys(names))}
    return np.array([code_of[name] for name in names], np.intp)


def _rows_by_code(codes: Integers) -> Iterator[Integers]:
    order = np.argsort(codes, kind="stable")
    starts = np.flatnonzero(np.diff(codes[order])) + 1
    return iter(np.split(order, starts))


def _share_ground(points: Points, groups: Integers, coarse: bool) -> bool:
    group_count = len(np.unique(groups))
    if group_count < 2 or len(points) < _LEAST_MEAN_SIZE * group_count:
        return False
    largest = sorted(_rows_by_code(groups), key=len, reverse=True)[:_MOST_GROUPS]
    suspects = _with_overlapping_boxes(points, largest)
    if not suspects:
        return False
    rows = np.concatenate(suspects)
    most = _POINTS_PER_GROUP * len(suspects) if coarse else _MOST_POINTS
    if len(rows) > most:
        rows = np.random.default_rng(0).choice(rows, most, replace=False)
    return _are_mixed(points[rows], groups[rows])


def _with_overlapping_boxes(points: Points, groups: list[Integers]) -> list[Integers]:
    """The groups whose box shares with another, along every axis, at least half of the shorter side."""
    lows = np.array([points[rows].min(axis=0) for rows in groups])
    highs = np.array([points[rows].max(axis=0) for rows in groups])
    sides = highs - lows
    shared = np.minimum(highs[:, None], highs) - np.maximum(lows[:, None], lows)
    shorter = np.minimum(sides[:, None], sides)
    overlaps = (2 * shared >= shorter).all(axis=2)
    np.fill_diagonal(overlaps, False)
    return [groups[i] for i in np.flatnonzero(overlaps.any(axis=1))]


def _are_mixed(points: Points, groups: Integers) -> bool:
    """Whether a point's nearest neighbour is often of another group."""
    from scipy.spatial import KDTree  # slow to import

    # Among equal points, a point need not be the first of its own two nearest.
    _, nearest = KDTree(points).query(points, k=2)
    has_stranger = (groups[nearest] != groups[:, None]).any(axis=1)
    shares = np.bincount(groups) / len(groups)
    by_chance = 1 - (shares**2).sum()
    return bool(has_stranger.mean() > _MIXED * by_chance)
