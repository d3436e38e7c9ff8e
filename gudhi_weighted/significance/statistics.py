"""The statistics of a permutation test, on plain arrays. `null` holds the longest length under each shuffle."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_TIE = 1e-9  # of a length: on a grid, rounding must not turn a tie with a shuffle into a win


def pvalues(lengths: ArrayLike, null: ArrayLike) -> NDArray[np.float64]:
    """For each length, (1 + the number of shuffles that reach it) / (1 + the number of shuffles).

    >>> pvalues([9, 2, 0], null=[1, 2, 3])
    array([0.25, 0.75, 1.  ])
    """
    ordered = np.sort(null)
    shorter = ordered.searchsorted(np.asarray(lengths) * (1 - _TIE))
    reaching = len(ordered) - shorter
    return np.asarray((1 + reaching) / (1 + len(ordered)))


def least_pvalue(n_permutations: int) -> float:
    return 1 / (1 + n_permutations)


def critical_length(null: ArrayLike, alpha: float) -> float:
    """The length that a bar must exceed to have p ≤ alpha; that of the longest shuffle if no bar can.

    >>> critical_length([1, 2, 3], alpha=0.5)
    2.0
    """
    longest_first = np.sort(null)[::-1]
    count = len(longest_first)
    pvalue_just_above = np.arange(1, count + 1) / (1 + count)
    enough = longest_first[pvalue_just_above <= alpha]
    return float(enough.min(initial=longest_first[0]))
