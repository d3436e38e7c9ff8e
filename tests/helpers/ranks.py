"""The six-pack from its definitions, by ranks of dense matrices modulo a prime. This shares nothing with the package.

A complex is a dict from sorted simplex to filtration value. A space of chains is a matrix whose rows span it.
"""

from collections import Counter
from functools import cache
from itertools import combinations
from math import inf

import numpy as np

NAMES = ["domain", "codomain", "kernel", "image", "cokernel", "relative"]


def echelon(rows, prime, width):
    """The rows after elimination in their first `width` columns, and the number of pivots there."""
    rows, rank = rows % prime, 0
    for column in range(width):
        candidates = rank + np.flatnonzero(rows[rank:, column])
        if len(candidates):
            rows[[rank, candidates[0]]] = rows[[candidates[0], rank]]
            rows[rank] = rows[rank] * pow(int(rows[rank, column]), -1, prime) % prime
            rows[rank + 1 :] = (rows[rank + 1 :] - np.outer(rows[rank + 1 :, column], rows[rank])) % prime
            rank += 1
    return rows, rank


class SixPackByRanks:
    """Each of the six groups is a space of cycles modulo a space of boundaries, and both grow with the value."""

    def __init__(self, simplices, subset, prime):
        self.values, self.subset, self.prime = simplices, set(subset), prime
        self.times = sorted(set(simplices.values()))
        for method in ("basis", "boundary", "spaces"):
            setattr(self, method, cache(getattr(self, method)))

    def basis(self, k):
        return [simplex for simplex in self.values if len(simplex) == k + 1]

    def boundary(self, k):
        """A row for each k-simplex."""
        place = {face: column for column, face in enumerate(self.basis(k - 1))}
        matrix = np.zeros((len(self.basis(k)), len(place)), np.int64)
        for row, simplex in enumerate(self.basis(k) if k else []):
            for i in range(k + 1):
                matrix[row, place[simplex[:i] + simplex[i + 1 :]]] = (-1) ** i
        return matrix

    def is_inside(self, simplex):
        return self.subset.issuperset(simplex)

    def chains(self, k, t, in_subset):
        present = [self.values[s] <= t and (not in_subset or self.is_inside(s)) for s in self.basis(k)]
        return np.eye(len(present), dtype=np.int64)[np.array(present, bool)]

    def preimage(self, chains, images, target):
        """The combinations of the chains whose images lie in the target."""
        padded = np.hstack([target, np.zeros((len(target), chains.shape[1]), np.int64)])
        rows, rank = echelon(np.vstack([padded, np.hstack([images, chains])]), self.prime, images.shape[1])
        return rows[rank:, images.shape[1] :]

    def spaces(self, k, t):
        """By name, the cycles and the boundaries."""
        whole, part = self.chains(k, t, False), self.chains(k, t, True)
        lower = self.chains(k - 1, t, True)
        cycles = self.preimage(whole, whole @ self.boundary(k), lower[:0])
        own_cycles = self.preimage(part, part @ self.boundary(k), lower[:0])
        boundaries = self.chains(k + 1, t, False) @ self.boundary(k + 1)
        own_boundaries = self.chains(k + 1, t, True) @ self.boundary(k + 1)
        return {
            "domain": (own_cycles, own_boundaries),
            "codomain": (cycles, boundaries),
            "kernel": (self.preimage(own_cycles, own_cycles, boundaries), own_boundaries),
            "image": (own_cycles, boundaries),
            "cokernel": (cycles, np.vstack([boundaries, own_cycles])),
            "relative": (self.preimage(whole, whole @ self.boundary(k), lower), np.vstack([boundaries, part])),
        }

    def rank(self, name, k, start, end):
        """Of the map from the group at `start` to that at `end`."""
        cycles, _ = self.spaces(k, start)[name]
        _, boundaries = self.spaces(k, end)[name]
        width = len(self.basis(k))
        return (
            echelon(np.vstack([boundaries, cycles]), self.prime, width)[1] - echelon(boundaries, self.prime, width)[1]
        )

    def bars(self, name, top):
        """How often each (dimension, birth, death) occurs, by inclusion and exclusion."""
        times, count, bars = self.times, len(self.times), Counter()

        @cache
        def rank(k, i, j):
            return 0 if i < 0 or j == count else self.rank(name, k, times[i], times[j])

        for k in range(top + 1):
            for i, j in combinations(range(count + 1), 2):
                copies = rank(k, i, j - 1) - rank(k, i - 1, j - 1) - rank(k, i, j) + rank(k, i - 1, j)
                bars[k, times[i], times[j] if j < count else inf] += copies
        return +bars


def counted_bars(diagram):
    assert not any(bar.order for bar in diagram.bars)
    return Counter(bar[:3] for bar in diagram.bars)


def assert_has_the_ranks_of_the_definitions(sixpack, tree, subset, top, prime):
    definitions = SixPackByRanks({tuple(simplex): value for simplex, value in tree.get_simplices()}, subset, prime)
    for name in NAMES:
        assert counted_bars(getattr(sixpack, name)) == definitions.bars(name, top), name


def assert_sequences_are_exact(sixpack, top):
    """The three short exact sequences, at every value at which a rank changes."""
    ends = np.unique([end for name in NAMES for bar in getattr(sixpack, name).bars for end in bar[1:3]])

    def ranks(name, k):
        births, deaths = np.sort(getattr(sixpack, name).free(k), axis=0).T
        return births.searchsorted(ends, "right") - deaths.searchsorted(ends, "right")

    for k in range(top + 1):
        assert np.array_equal(ranks("domain", k), ranks("kernel", k) + ranks("image", k))
        assert np.array_equal(ranks("codomain", k), ranks("image", k) + ranks("cokernel", k))
        assert np.array_equal(ranks("relative", k), ranks("cokernel", k) + (ranks("kernel", k - 1) if k else 0))
