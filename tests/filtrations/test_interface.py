"""A kind of complex that has only the abstract members gets every result."""

from collections import Counter
from math import inf, lcm

import numpy as np
import pytest
from helpers.cubes import CubeDefinitions, CubeFiltration, CubeSixPack, points_of, random_cubes
from helpers.ranks import counted_bars
from helpers.remnants import assert_follow_the_definition
from helpers.samples import assert_bars_are_represented

import gudhi_weighted as gw
from gudhi_weighted.filtrations.builder import Builder, weighed
from gudhi_weighted.sixpack.result import NAMES

SHAPE = (3, 2, 2)
LABELS = list("abaacaabaaab")


class CubeBuilder(Builder):
    def __init__(self, values, vertex_weights=None, labels=None):
        given = weighed(None, len(LABELS), vertex_weights, labels, "lcm", None)
        self._weighted = given.on(CubeFiltration(inf, values, SHAPE))


@pytest.mark.parametrize("seed", range(3))
def test_diagram_groups_remnants_and_cycles(seed):
    values = random_cubes(SHAPE, seed)
    weights = np.random.default_rng(seed).choice([1, 1, 1, 2, 6, 0], len(LABELS)).tolist()
    weighted = {cube: (value, lcm(*(weights[p] for p in points_of(cube, SHAPE)))) for cube, value in values.items()}
    definitions = CubeDefinitions(weighted)
    builder = CubeBuilder(values, weights)
    bars = builder.diagram(3).bars
    assert Counter(bars) == sum(map(definitions.bars, range(4)), Counter())
    group = builder.persistent_homology(1, 2, 3)
    assert (group.rank, group.torsion) == definitions.group(1, 2, 3)
    assert_bars_are_represented(bars, builder.representative_cycles, definitions)
    for k in range(3):
        assert_follow_the_definition(builder.remnants(k), definitions, builder.representative_cycles)


@pytest.mark.parametrize("seed", range(3))
def test_the_sixpack(seed):
    values = random_cubes(SHAPE, seed)
    subset = [corner for corner, label in zip(np.ndindex(SHAPE), LABELS, strict=True) if label != "c"]
    sixpack = CubeBuilder(values, labels=LABELS).sixpack(["a", "b"], 2, homology_coeff_field=3)
    for name in NAMES:
        assert counted_bars(getattr(sixpack, name)) == CubeSixPack(values, subset, 3).bars(name, 2), name


def test_the_permutation_test():
    builder = CubeBuilder(random_cubes(SHAPE, 0), labels=LABELS)
    test = gw.permutation_test(builder, 0, n_permutations=3, seed=0)
    assert {bar[1:3] for bar in test.bars("b", 1)} == set(map(tuple, builder.diagram().torsion(0, label="b"))) != set()
    assert len(test.null("b")) == 3
