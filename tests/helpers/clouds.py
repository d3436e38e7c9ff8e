"""Seeded clouds and matrices, and the check of a builder's direct methods against its full complex."""

import random
from collections import Counter
from itertools import combinations, product
from math import inf

import numpy as np
import pytest
import sympy
from scipy.sparse import coo_array

import gudhi_weighted as gw
from helpers.definitions import Definitions
from helpers.samples import PROJECTIVE_PLANE, RINGS, closure, described, x

WEIGHTS = {
    "ZZ": [
        [1, 2],
        [1, 1, 1, 2],
        [2, 3],
        [2, 3, 5],
        [1, 2, 4],
        [1, 2, 4, 8, 16],
        [6, 7, 8, 16],
        [0, 1, 1, -2, 9],
        [4],
        [1],
    ],
    "QQ[x]": [[1, x, x**2, x + 1], [0, 1, x]],
    "GF(2)[x]": [[1, x, x**2 + 1]],
    "ZZ_I": [[1, 2, 1 + sympy.I, 2 + sympy.I]],
    "QQ": [[0, 1, 2]],
}


def random_points(rng, count, dimension):
    """The points, and whether equal balls round them get equal floats."""
    shape, numbers = (
        rng.choice(["even"] * 3 + ["grid", "grid", "line", "twice", "far", "tenths"]),
        np.random.default_rng(rng.getrandbits(32)),
    )
    points = numbers.random((count, dimension))
    if shape in ("grid", "far", "tenths"):
        points = numbers.integers(rng.randint(2, 4), size=points.shape).astype(float)
    if shape == "line":
        points = np.outer(numbers.integers(12, size=count), numbers.integers(1, 4, size=dimension)).astype(float)
    if shape == "twice":
        points = points[numbers.integers(count, size=count)]
    return {"far": points * 2.5 + 171619.25, "tenths": points * 0.1 + 0.7}.get(shape, points), shape != "tenths"


def random_weights(rng, count, weightings):
    ring = rng.choice(["ZZ"] * 12 + list(WEIGHTS))
    weights = rng.choices(rng.choice(WEIGHTS[ring]), k=count)
    if set(weights) == {0, 1}:  # which would pass for a mask
        weights = [-weight for weight in weights]
    return {"vertex_weights": weights, "weighting": rng.choice(weightings), "ring": RINGS[ring][0]}


def random_cech(seed):
    """A builder, the top dimension of homology, and whether its values are free of near ties."""
    rng = random.Random(seed)
    count, dimension = rng.randint(1, 12), rng.choice([1, 2, 2, 2, 3, 3, 4])
    points, exact = random_points(rng, count, dimension)
    threshold = rng.choice(
        [inf, inf, np.ptp(points, axis=0).max() * rng.choice([0.5, 0.75, 1, 1.25] if exact else [0.777])]
    )
    options = random_weights(rng, count, ["lcm"] * 9 + ["product"])
    return gw.CechComplex(points=points, max_edge_length=threshold, **options), rng.randint(0, min(dimension, 3)), exact


def projective_distances(rng):
    """The barycentric subdivision of the projective plane is a flag complex."""
    cells = closure(PROJECTIVE_PLANE)
    matrix = np.zeros((len(cells), len(cells)))
    for (i, a), (j, b) in combinations(enumerate(cells), 2):
        matrix[j, i] = rng.choice([1, 1, 2]) if set(a) < set(b) else rng.choice([3, 4] + [inf] * 6)
    return matrix


def random_rips(seed):
    rng = random.Random(seed)
    count, top, kind = rng.randint(1, 13), rng.choice([0, 1, 1, 1, 2, 2, 3]), rng.random()
    if kind < 0.05:
        source, count, top = {"distance_matrix": projective_distances(rng)}, 31, min(top, 2)
        threshold = rng.choice([2, 3, 4])
    elif kind < 0.5:
        values = rng.choice([[1, 2], [0, 1, 2, 3], range(1, 50), [1, 2, 3, 99]])
        rows = [rng.choices(values, k=i) for i in range(count)]
        if 0 in values:  # so many zeros are edges only where they are stored
            rows = coo_array((np.concatenate(rows), np.tril_indices(count, -1)), shape=(count, count))
        source = {"distance_matrix": rows}
        threshold = rng.choice([inf, inf, 2, 30])
    else:
        source = {"points": random_points(rng, count, rng.choice([1, 2, 3, 8]))[0]}
        threshold = rng.choice([inf, inf, np.ptp(source["points"], axis=0).max() * rng.choice([0.5, 1])])
    return (
        gw.RipsComplex(**source, max_edge_length=threshold, **random_weights(rng, count, ["lcm", "product"])),
        top,
        True,
    )


def bars_up_to(tree, top, field=None, least=0):
    return Counter(
        bar
        for bar in tree.diagram(homology_coeff_field=field, min_persistence=least, persistence_dim_max=True).bars
        if bar.dimension <= top
    )


def assert_stands_for_the_full_complex(builder, top, exact, seed=0):
    rng, tree = random.Random(seed), builder.create_simplex_tree(top + 1)
    for field in (None, 0, *((2, 3) if tree.ring == sympy.ZZ else ())):
        diagram = builder.diagram(top, homology_coeff_field=field)
        if exact:
            assert Counter(diagram.bars) == bars_up_to(tree, top, field)
            continue
        full = tree.diagram(homology_coeff_field=field, min_persistence=1e-9, persistence_dim_max=True)
        for k, prime in product(range(top + 1), [None, *{*full.primes, *diagram.primes}]):
            ours, theirs = (d.free(k) if prime is None else d.torsion(k, prime) for d in (diagram, full))
            assert np.sort(ours, axis=0) == pytest.approx(np.sort(theirs, axis=0), rel=1e-12)
    times = sorted({inf, *(value + (0 if exact else 1e-9) for _, value in tree.get_simplices())})
    for k in range(top + 1):
        for start, end in (sorted(rng.choices(times, k=2)) for _ in range(4)):
            assert builder.persistent_homology(k, start, end) == tree.persistent_homology(k, start, end)
    bars = builder.diagram(top).bars
    for bar in rng.sample(bars, min(len(bars), 4)) if exact else []:
        assert_cycles_are_valid(builder.representative_cycles(bar), bar, tree, times)


def assert_cycles_are_valid(chains, bar, tree, times):
    assert chains
    last = max(t for t in times if t < bar.death)
    small = tree.num_simplices() <= 150
    definitions = Definitions(described(tree), tree.ring) if small else None
    for chain in chains:
        assert tree.boundary(chain) == {}
        assert max(map(tree.filtration, chain)) <= bar.birth
        if small:
            at_birth, at_last, at_death = (
                definitions.order(bar.dimension, chain, t) for t in (bar.birth, last, bar.death)
            )
            assert {at_birth, at_last}.isdisjoint({0, 1}) if bar.order else at_birth == at_last == 0
            assert bar.death == inf or (at_death == 1 if bar.order else at_death != 0)


def assert_collapse_keeps_the_homology(rips, top, seed):
    rng, full, graph = random.Random(seed), rips.create_simplex_tree(top + 1), rips.create_simplex_tree(1)
    graph.collapse_edges(rng.randint(1, 3)).expansion(top + 1)
    for field in (None, *((2,) if full.ring == sympy.ZZ else ())):
        assert bars_up_to(graph, top, field) == bars_up_to(full, top, field)
    start, end = sorted(rng.choices([value for _, value in full.get_simplices()], k=2))
    assert graph.persistent_homology(top, start, end) == full.persistent_homology(top, start, end)


def share_of_chance_findings(seeds, points, shuffles=19):
    """Of clustered clouds with random labels, the share in which one given label has p ≤ 0.05."""
    found = []
    for seed in seeds:
        numbers = np.random.default_rng(seed)
        cloud = numbers.random((5, 2))[numbers.integers(5, size=points)] + numbers.normal(0, 0.12, (points, 2))
        cech = gw.CechComplex(points=cloud, labels=numbers.permutation(points) < 0.4 * points)
        found.append(bool(gw.permutation_test(cech, n_permutations=shuffles, seed=seed, n_jobs=1).bars(True)))
    return sum(found) / len(found)
