"""The statistics of a permutation test, on plain arrays. `null` holds the statistic under each shuffle."""

from math import ceil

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


def lower_pvalue(observed: float, null: ArrayLike) -> float:
    """(1 + the number of shuffles that do not exceed it) / (1 + the number of shuffles).

    >>> lower_pvalue(1, null=[1, 2, 3])
    0.5
    """
    is_within = np.asarray(null) * (1 - _TIE) <= observed
    return (1 + int(is_within.sum())) / (1 + len(is_within))


def passes(qvalue: float, alpha: float) -> bool:
    """A q is a ratio of small integers, and its rounding must not lift it over a level that it equals."""
    return bool(qvalue <= alpha * (1 + _TIE))


def least_pvalue(n_permutations: int) -> float:
    return 1 / (1 + n_permutations)


def enough_shuffles(tests: int, alpha: float) -> int:
    """The fewest with which one of so many tests can have q ≤ alpha on its own.

    >>> enough_shuffles(8, alpha=0.05)
    159
    """
    return ceil(round(tests / alpha, 6)) - 1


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


def enrichment(longest: ArrayLike, null: ArrayLike) -> NDArray[np.float64]:
    """The longest bar's length, or 0 without a bar, over the mean of the shuffles. `null` has a row for each length.

    >>> enrichment([6, 0, 6, 0], null=[[1, 3], [1, 3], [0, 0], [0, 0]])
    array([ 3.,  0., inf, nan])
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        expected = np.asarray(null, np.float64).mean(axis=-1)
        return np.asarray(np.divide(longest, expected))


def qvalues(pvalues: ArrayLike) -> NDArray[np.float64]:
    """Benjamini and Hochberg's adjustment. A NaN stands for no test: it stays, and does not count.

    >>> qvalues([0.01, np.nan, 0.5])
    array([0.02,  nan, 0.5 ])
    """
    adjusted = np.array(pvalues, np.float64)
    count = np.count_nonzero(~np.isnan(adjusted))
    ascending = np.argsort(adjusted)[:count]  # NaN sorts last
    ranks = np.arange(1, count + 1)
    scaled = adjusted[ascending] * (count / ranks)
    least_from_here_on = np.minimum.accumulate(scaled[::-1])[::-1]
    adjusted[ascending] = least_from_here_on
    return adjusted
