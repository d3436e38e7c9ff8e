"""Stars give the bars of the definitions, and the very cells that a pass for each prime gives."""

import random
from collections import Counter
from itertools import combinations

import gudhi
import numpy as np
import pytest
import sympy
from helpers.definitions import Definitions
from helpers.large import by_stars
from helpers.samples import (
    PROJECTIVE_PLANE,
    RINGS,
    assert_cycles_represent,
    closure,
    cloud,
    facets,
    moore_space,
    plain_tree,
    random_tops,
    weighted_tree,
)
from scipy import ndimage

import gudhi_weighted as gw
from gudhi_weighted.engine import stars
from gudhi_weighted.engine.torsion import Torsion

FACTORS = {"ZZ": [2, 9, 5, 7, 2**64 + 13], "ZZ_I": [1 + sympy.I, 3, 2 + sympy.I], "GF(3)[x]": RINGS["GF(3)[x]"][1][1:]}


@pytest.fixture
def runs(monkeypatch):
    """How often each way was taken."""
    counts = Counter()
    for way in (stars.Stars, Torsion):

        def counted(self, *arguments, bars=way.bars):
            counts[type(self).__name__] += 1
            return bars(self, *arguments)

        monkeypatch.setattr(way, "bars", counted)
    return counts


def some_tops(rng):
    """Two in three have torsion of their own, which further triangles and tetrahedra may end."""
    extra = [top for size in (3, 4) for top in combinations(range(7), size) if rng.random() < 0.12]
    return rng.choice([random_tops(rng), PROJECTIVE_PLANE + extra, moore_space(3) + extra])


def with_one_level(seed, ring):
    """Values with ties, and weights that have each factor once or not at all. A few are 0."""
    rng, domain = random.Random(seed), RINGS[ring][0]
    grades = {}
    for simplex in closure(some_tops(rng)):
        below = [grades[face] for face in facets(simplex)]
        own = {factor for factor in FACTORS[ring] if rng.random() < 0.1} | ({0} if rng.random() < 0.01 else set())
        value = max([rng.randint(0, len(simplex) + 1), *(value for value, _ in below)])
        grades[simplex] = value, own.union(*(factors for _, factors in below))
    export = int if domain == sympy.ZZ else sympy.expand
    return {simplex: (float(value), export(sympy.prod(factors))) for simplex, (value, factors) in grades.items()}


@pytest.mark.parametrize(("ring", "seeds"), [("ZZ", 40), ("ZZ_I", 8), ("GF(3)[x]", 8)])
def test_bars_are_those_of_the_definitions(ring, seeds, either_way, runs):
    for seed in range(seeds):
        simplices = with_one_level(seed, ring)
        tree, definitions = weighted_tree(simplices, ring), Definitions(simplices, RINGS[ring][0])
        with by_stars():
            bars = tree.diagram(persistence_dim_max=True).bars
        assert Counter(map(tuple, bars)) == sum(map(definitions.bars, range(tree.dimension() + 1)), Counter()), seed
    assert runs["Stars"] > seeds // 2


def test_their_bars_have_cycles(runs):
    with by_stars():
        for seed in range(10):
            assert_cycles_represent(with_one_level(seed, "ZZ"))
    assert runs["Stars"]


def both_ways(compute):
    with by_stars():
        found = compute()
    with by_stars(False):
        return found, compute()


@pytest.mark.parametrize("field", [None, 0, 2, 3])
def test_labels_have_the_bars_of_their_passes(field, either_way, runs, monkeypatch):
    monkeypatch.setattr(stars, "_CHUNK", 50)
    with_own_torsion = 0
    for seed in range(60):
        rng = random.Random(seed)
        tree = gudhi.SimplexTree()
        for simplex in closure(some_tops(rng)):
            tree.insert(simplex, rng.randint(0, 2 * len(simplex)))
        tree.make_filtration_non_decreasing()
        labels = {simplex[0]: rng.choice("abcde") for simplex, _ in tree.get_skeleton(0)}

        def compute(tree=tree, labels=labels):
            diagram = gw.WeightedSimplexTree(tree, labels=labels).diagram(
                homology_coeff_field=field, persistence_dim_max=True
            )
            by_label = [diagram.torsion(k, label=label).tolist() for k in range(4) for label in diagram.labels]
            return diagram, by_label

        found, expected = both_ways(compute)
        assert found == expected, seed
        with_own_torsion += any(
            len(found[0].torsion(1, prime)) != len(found[0].torsion(1, label=label))
            for label, prime in found[0].labels.items()
        )
    assert runs["Stars"] >= 50
    assert field is not None or with_own_torsion > 5


def test_a_star_with_torsion_in_a_complex_without_any():
    """A Möbius band lies on its rim, which is L. So the pair has torsion, and the label of the prime 2 meets it."""
    band = [(i, (i + 1) % 6, 6 + i % 3) for i in range(6)] + [
        ((i + 1) % 6, 6 + i % 3, 6 + (i + 1) % 3) for i in range(6)
    ]
    simplices = {simplex: (len(simplex), 2 if max(simplex) > 5 else 1) for simplex in closure(band)}
    with by_stars():
        bars = weighted_tree(simplices).diagram(persistence_dim_max=True).bars
    assert Counter(map(tuple, bars)) == sum(map(Definitions(simplices).bars, range(3)), Counter())


@pytest.mark.parametrize("kind", ["alpha", "lattice", "rips", "rips to tetrahedra"])
def test_the_pairs_of_simplices_are_those_of_the_passes(kind, compiled):
    points = np.indices((5, 5, 4)).reshape(3, -1).T if kind == "lattice" else cloud(100)
    if kind.startswith("rips"):
        tree = gudhi.RipsComplex(points=points, max_edge_length=0.4).create_simplex_tree(2 + (kind != "rips"))
    else:
        tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    labels = np.random.default_rng(0).integers(12, size=100)

    def compute():
        weighted = gw.WeightedSimplexTree(tree, labels=labels)
        weighted.compute_persistence()
        return sorted(weighted.persistence_pairs())

    found, expected = both_ways(compute)
    assert found == expected
    assert len(found) > len(tree.persistence())


@pytest.mark.parametrize("construction", ["top_dimensional_cells", "vertices"])
@pytest.mark.parametrize(("shape", "field"), [((30, 30), None), ((9, 9, 9), None), ((9, 9, 9), 2), ((4, 4, 4, 4), 3)])
def test_images(construction, shape, field, compiled, runs):
    rng = np.random.default_rng(1)
    image = np.ma.array(rng.integers(6, size=shape), mask=rng.random(shape) < 0.02)
    labels = (25 * ndimage.gaussian_filter(rng.random(shape), 1)).astype(int)
    periodic = [True] + [False] * (len(shape) - 1)

    def compute():
        cubes = gw.PeriodicCubicalComplex(**{construction: image}, periodic_dimensions=periodic, labels=labels)
        return cubes.diagram(homology_coeff_field=field)

    found, expected = both_ways(compute)
    assert found == expected
    assert runs["Stars"] == 1
    assert any(bar.order for bar in found.bars)


def test_shuffles(compiled, runs):
    tree = gudhi.AlphaComplex(points=cloud(150)).create_simplex_tree()
    labels = np.random.default_rng(0).integers(8, size=150)
    options = {"n_permutations": 9, "statistic": "total", "only": [2, 5], "seed": 0, "n_jobs": 2}
    found, expected = both_ways(lambda: gw.permutation_test(gw.WeightedSimplexTree(tree, labels=labels), 1, **options))
    assert runs["Stars"] == 10
    assert np.allclose([found.null(2), found.null(5)], [expected.null(2), expected.null(5)], rtol=1e-13, atol=0)


def test_many_labels_take_no_pass_but_a_large_one_does(compiled, runs):
    tree = gudhi.AlphaComplex(points=cloud(600)).create_simplex_tree()
    gw.WeightedSimplexTree(tree, labels=np.minimum(np.arange(600), 300) // 3).diagram()
    assert runs == {"Stars": 1, "Torsion": 3}


def test_several_levels_of_one_prime_take_a_pass(runs):
    simplices = dict.fromkeys(closure([(0, 1), (1, 2)]), (0, 4)) | {(0,): (0, 1), (1,): (0, 2), (2,): (0, 1)}
    with by_stars():
        assert gw.WeightedSimplexTree(plain_tree(simplices), lambda s: simplices[tuple(s)][1]).diagram().torsion(0).size
    assert runs == {"Torsion": 1}


def test_many_labels_on_no_cells_have_no_bars(large):
    image = np.ma.masked_all((4, 5))
    assert not gw.CubicalComplex(top_dimensional_cells=image, labels=np.arange(20).reshape(4, 5)).diagram().bars
    lone = gw.RipsComplex(points=cloud(20), max_edge_length=0, labels=np.arange(20)).diagram()
    assert [bar.order for bar in lone.bars] == [0] * 20
