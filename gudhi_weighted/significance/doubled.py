"""Rows that stand twice, as after a wrong merge. Shuffles part the copies, so as they are they pass for clumps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_FEW = 4  # copies
_HARMLESS = 0.02  # of the points
_MOST = 0.75


def refuse_doubled_rows(points: NDArray[Any], codes: NDArray[Any], subject: str) -> None:
    """Rounded coordinates repeat a place too, but its label only about as often as shuffled labels do."""
    harmless = max(_FEW, _HARMLESS * len(points))
    if _repeats(points[:, 0]) <= harmless:
        return
    _, places = np.unique(points, axis=0, return_inverse=True)
    keys = places.ravel().astype(np.int64) << 32
    doubled = _repeats(keys | codes)
    by_chance = _repeats(keys | np.random.default_rng(0).permutation(codes))
    if doubled > harmless and doubled - by_chance > max(_FEW, _MOST * (_repeats(keys) - by_chance)):
        raise ValueError(
            f"{doubled:,} of {subject} repeat the place and the label of another, and such copies would pass for "
            "clumps. Keep one of each, as drop_duplicates() does"
        )


def _repeats(values: NDArray[Any]) -> int:
    return int(np.count_nonzero(np.diff(np.sort(values)) == 0))
