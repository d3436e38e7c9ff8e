"""A kind of complex that has only the abstract members gets every result."""

from collections import Counter
from math import inf, lcm

import numpy as np
import pytest
from helpers.cubes import CubeDefinitions, CubeFiltration, CubeSixPack, axes_of, points_of, random_cubes, signed_faces
from helpers.locations import ByRanks, Cell
from helpers.locations import assert_follow_the_definition as assert_follow_the_definition_of_needs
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


@pytest.mark.parametrize("seed", range(3))
def test_locations(seed):
    values = random_cubes(SHAPE, seed)
    cells = {cube: Cell(len(axes_of(cube)), value, dict(signed_faces(cube))) for cube, value in values.items()}
    of_points = {point: {cube for cube in cells if point in points_of(cube, SHAPE)} for point in range(len(LABELS))}
    of_label = {"c": of_points[LABELS.index("c")]}
    for k in range(3):
        found = gw.locate(CubeBuilder(values, labels=LABELS), k)
        assert_follow_the_definition_of_needs(found, ByRanks(cells, k), 0, of_points, of_label)


def test_the_permutation_test():
    builder = CubeBuilder(random_cubes(SHAPE, 0), labels=LABELS)
    test = gw.permutation_test(builder, 0, n_permutations=3, seed=0)
    assert {bar[1:3] for bar in test.bars("b", 1)} == set(map(tuple, builder.diagram().torsion(0, label="b"))) != set()
    assert len(test.null("b")) == 3
