"""Whether groups of points lie over each other, as several samples in one table do."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Integers = NDArray[np.intp]

_LEAST_MEAN_SIZE = 3  # of the groups; below it a column names points, and not samples
_MOST_GROUPS = 500  # only the largest are compared
_POINTS_PER_GROUP = 200  # at this scale a tissue's cells blur into the ground that it covers
_MOST_POINTS = 200_000
# Of the neighbours in another group that a shuffle would give, the share that shows samples to be mixed.
_MIXED = 0.35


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
