"""The torsion bars for which stars are quicker than a pass for each prime. See "Stars" in docs/algorithm.md."""

from itertools import pairwise
from math import gcd
from typing import NamedTuple

import numpy as np

from ..algebra.ring import Prime
from ..engine.deaths import CellPairs
from ..engine.free import FreeReduction
from ..engine.lists import Lists
from ..engine.stars import Stars
from ..runtime.compiler import Int32, Int64
from ..runtime.workers import Workers
from ..weights.cell_weights import CellWeights
from .barcode import Part

# As measured, in passes over the complex.
_CYCLES = 8  # to find the cycles that all stars share
_LASTING_CYCLES = 20  # more, if as many cycles never die as there are cells to fill them with
_WHOLE_STAR = 5  # for a star that had all points


class _Starred(NamedTuple):
    """The primes that have one level besides 0, on few points."""

    places: Int32  # among all primes
    levels: Int64
    stars_of: Lists  # by the code of a weight


def parts_by_stars(
    stars: Stars, weights: CellWeights, primes: list[Prime], dimensions: list[int], of_labels: bool, workers: Workers
) -> dict[Part, CellPairs]:
    """Each has the bars of its prime's label. Unless only those are wanted, they are also the bars of the prime."""
    free = stars.free
    fixed_cost = 0 if stars.is_kept else _CYCLES
    if not dimensions or len(primes) <= fixed_cost or weights.kind == "product" or weights.ones_up_to >= 0:
        return {}
    chosen = _starred(weights, primes)
    places = chosen.places.tolist()
    dimensions = [k for k in dimensions if len(places) > fixed_cost + _cost_of_lasting_cycles(free, k, workers)]
    if not dimensions:
        return {}
    found = stars.bars(weights.codes, bool(weights.kind), chosen.stars_of, len(places), dimensions, workers)

    free_leads = {lead for k in dimensions for lead in free.pairs(k, workers).large_leads.values()}
    leads = found.large_leads.union((star, lead) for lead in free_leads for star in range(len(places)))
    doubted = {star for star, lead in leads if not of_labels and gcd(lead, primes[places[star]].below or 1) > 1}
    parts = {}
    for k, (owners, births, deaths) in zip(dimensions, found.bars, strict=True):
        copies = chosen.levels[owners]
        for star, (start, stop) in enumerate(pairwise(owners.searchsorted(np.arange(len(places) + 1)).tolist())):
            if star not in doubted:
                parts[Part(k, places[star])] = CellPairs(births[start:stop], deaths[start:stop], copies[start:stop])
    return parts


def _starred(weights: CellWeights, primes: list[Prime]) -> _Starred:
    codes, places, exponents = weights.factors([prime.element for prime in primes])
    levels = np.zeros(len(primes), np.int64)
    levels[places] = exponents
    is_starred = levels > 0
    is_starred[places[exponents != levels[places]]] = False
    counted = next(own for own in reversed(weights.codes) if len(own))  # the vertices, or else the top cells
    sizes = np.bincount(places, np.bincount(counted, minlength=len(weights.table))[codes], len(primes))
    is_starred &= _WHOLE_STAR * sizes <= len(counted)
    chosen = np.flatnonzero(is_starred).astype(np.int32)
    is_kept = is_starred[places]
    stars_of = Lists.of_pairs(codes[is_kept], chosen.searchsorted(places[is_kept]), len(weights.table))
    return _Starred(chosen, levels[chosen], stars_of)


def _cost_of_lasting_cycles(free: FreeReduction, k: int, workers: Workers) -> float:
    """Each (k + 1)-cycle that never dies is found by reducing a boundary to zero. Rips up to triangles has many."""
    deaths = len(free.pairs(k, workers).columns)
    lasting = free.cells.count(k + 1) - deaths - len(free.pairs(k + 1, workers).rows)
    return _LASTING_CYCLES * lasting / max(deaths, 1)
