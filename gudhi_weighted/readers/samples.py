"""Whether the groups of a column are samples that lie over each other."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .frames import Objects, Reals, Table
from .names import names_samples
from .text import refusal

_LEAST_MEAN_SIZE = 3  # of the groups; below it a column names points, and not samples
_MOST_GROUPS = 500  # only the largest are compared
_POINTS_PER_GROUP = 200  # at this scale a tissue's cells blur into the ground that it covers
_MOST_POINTS = 200_000
_MIXED = 0.35  # of the neighbours in another group that a shuffle would give, the share that shows samples to be mixed


def refuse_overlay(points: Reals, samples: Objects | None, tables: Sequence[Table], used: Sequence[set[int]]) -> None:
    """If an unused column that is named like a sample's splits any sample into groups that cover the same ground."""
    unused = [(table, j) for table, own in zip(tables, used, strict=True) for j in table.frame if j not in own]
    columns = [(table, j, pd.factorize(table.frame[j])[0]) for table, j in unused if names_samples(table.name(j))]
    for table, j, groups in sorted(columns, key=lambda column: -column[2].max()):  # a patient may have several images
        if points.shape[1] > 3 or groups.max() < 1:
            continue
        frame = pd.DataFrame(points, groups)[groups >= 0]
        parts = [frame] if samples is None else [part for _, part in frame.groupby(samples[groups >= 0])]
        if any(_share_ground(part, coarse=names_samples(table.name(j), or_parts=False)) for part in parts):
            cause = f"column {table.mention(j)} has {groups.max() + 1} groups of points that lie over each other"
            remedy = "give it as {sample_column}, and to read one add {sample}; or, in one sample, as {strata_column}"
            raise refusal("{}: " + remedy, cause)


def _share_ground(frame: pd.DataFrame, coarse: bool) -> bool:
    """For points that are indexed by group. If `coarse`, it is enough that the groups mingle from afar."""
    groups = frame.groupby(level=0)
    if len(frame) < _LEAST_MEAN_SIZE * groups.ngroups:
        return False
    largest = groups.size().nlargest(_MOST_GROUPS).index
    lows = groups.min().loc[largest].to_numpy()
    highs = groups.max().loc[largest].to_numpy()
    # Two boxes overlap if they share, along every axis, at least half of the shorter side.
    shared = np.minimum(highs[:, None], highs) - np.maximum(lows[:, None], lows)
    overlaps = (2 * shared >= np.minimum((highs - lows)[:, None], highs - lows)).all(axis=2)
    suspects = largest[overlaps.sum(axis=1) > 1]
    if suspects.empty:
        return False
    frame = frame[frame.index.isin(suspects)]
    frame = frame.sample(min(len(frame), _POINTS_PER_GROUP * len(suspects) if coarse else _MOST_POINTS), random_state=0)
    from scipy.spatial import KDTree  # slow to import

    # Among equal points, a point need not be the first of its own two nearest.
    _, nearest = KDTree(frame).query(frame, k=2)
    own = frame.index.to_numpy()
    has_stranger = (own[nearest] != own[:, None]).any(axis=1)
    by_chance = 1 - ((np.bincount(own) / len(own)) ** 2).sum()
    return bool(has_stranger.mean() > _MIXED * by_chance)
