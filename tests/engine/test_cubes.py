"""Cells need not be simplices."""

from collections import Counter
from itertools import combinations_with_replacement
from math import lcm, prod

import numpy as np
import pytest
from helpers.cubes import CubeDefinitions, Cubes, points_of, random_cubes
from helpers.samples import assert_bars_are_represented

from gudhi_weighted.algebra.domains import ring_of
from gudhi_weighted.algebra.modules import module_from_primes
from gudhi_weighted.homology.persistent import PersistentHomology
from gudhi_weighted.homology.representatives import representatives
from gudhi_weighted.runtime.workers import Workers
from gudhi_weighted.weights.cell_weights import CellWeights

TABLE = [1, 2, 4, 3, 6]


@pytest.mark.parametrize("shape", [(4, 3), (3, 2, 2), (2, 2, 2, 2)])
@pytest.mark.parametrize("kind", ["lcm", "product"])
@pytest.mark.parametrize("seed", range(2))
def test_bars_groups_and_cycles_of_cubes_follow_the_definitions(shape, kind, seed, either_way):
    values = random_cubes(shape, seed)
    codes = np.random.default_rng(seed).choice(len(TABLE), prod(shape), p=[0.6, 0.1, 0.1, 0.1, 0.1]).astype(np.int32)
    cells = Cubes.of(values, shape)
    ring = ring_of(None)
    homology = PersistentHomology(CellWeights(ring, cells, TABLE, [codes[cells.points]], kind))

    def weight(cube):
        weights = [TABLE[codes[point]] for point in points_of(cube, shape)]
        return lcm(*weights) if kind == "lcm" else prod(weights)

    weighted = {cube: (value, weight(cube)) for cube, value in values.items()}
    definitions = CubeDefinitions(weighted)
    dimensions = range(len(shape) + 1)

    def bars(field):
        barcode = homology.barcode(field, dimensions, Workers())
        return [bar for bar in barcode.diagram.bars if bar.birth < bar.death]

    assert any(bar.order for bar in bars(None))
    assert Counter(bars(None)) == sum(map(definitions.bars, dimensions), Counter())
    assert Counter(bars(2)) == sum(map(CubeDefinitions(weighted, modulo=2).bars, dimensions), Counter())
    for k in dimensions:
        for start, end in combinations_with_replacement(definitions.times, 2):
            group = module_from_primes(ring, *homology.summands(k, start, end, Workers()))
            assert (group.rank, group.torsion) == definitions.group(k, start, end)
    assert_bars_are_represented(
        bars(None), lambda bar: representatives([homology], ring, bar, 0, Workers()), definitions
    )
