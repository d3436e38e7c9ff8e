"""Seeded clouds that try a triangulation, and the check of the holes against the incremental complex."""

import copy
import random
from collections import Counter
from math import inf
from unittest.mock import patch

import numpy as np
import pytest

import gudhi_weighted as gw
from gudhi_weighted.filtrations.cech import CechFiltration

from .large import as_if_large


def _grid(numbers, count, dimension):
    side = max(round((1.3 * count) ** (1 / dimension)), 2)
    return numbers.integers(side, size=(count, dimension)).astype(float)


def _hexagonal(numbers, count, dimension):
    basis = np.array([[1, 0, 0], [0.5, 0.75**0.5, 0], [0.5, 12**-0.5, (2 / 3) ** 0.5]])
    return _grid(numbers, count, dimension) @ basis[:dimension, :dimension]


def _layers(numbers, count, dimension):
    points = numbers.random((count, dimension))
    points[:, -1] = numbers.integers(3, size=count) / 8
    return points


def _on_a_sphere(numbers, count, dimension):
    """Exactly, with its centre and a few more."""
    box = np.indices([51 if dimension == 2 else 19] * dimension).reshape(dimension, -1).T
    box = box - box.max() // 2
    on_it = box[np.square(box).sum(axis=1) == box.max() ** 2]
    return numbers.choice(np.vstack([on_it, np.zeros(dimension), numbers.choice(box, 3)]), count)


def _nearly_on_a_sphere(numbers, count, dimension):
    points = numbers.normal(size=(count, dimension))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points * numbers.choice([1, 1, 1, 0.5], (count, 1))


def _flat(numbers, count, dimension):
    """A line or a plane that no axis follows."""
    rank = numbers.integers(1, dimension)
    return (_grid(numbers, count, rank) @ numbers.integers(1, 5, size=(rank, dimension))).astype(float)


def _mixed_scales(numbers, count, dimension):
    scales = numbers.choice([1e-150, 1e-60, 1, 1e70, 1e149], 2, replace=False)
    return numbers.random((count, dimension)) * numbers.choice(scales, (count, 1))


def _near_twins(numbers, count, dimension):
    points = numbers.random((count // 3 + 1, dimension))[numbers.integers(count // 3 + 1, size=count)]
    return points + np.spacing(points) * numbers.integers(-2, 3, size=points.shape)


# By name: how the points are made, and whether balls that are equal get equal floats, with none nearly equal.
KINDS = {
    "even": (lambda numbers, *shape: numbers.random(shape), True),
    "grid": (_grid, True),
    "layers": (_layers, True),
    "on a sphere": (_on_a_sphere, True),
    "flat": (_flat, True),
    "repeated": (lambda numbers, *shape: numbers.choice(numbers.random(shape), shape[0]), True),
    "float32": (lambda numbers, *shape: numbers.random(shape, np.float32).astype(float), True),
    "far": (lambda numbers, *shape: 171619.25 + numbers.uniform(-10, 10, shape), True),
    "last places": (lambda *arguments: 2.0**52 + _grid(*arguments), True),
    "tiny": (lambda numbers, *shape: 1e-150 * numbers.random(shape), True),
    "huge": (lambda *arguments: 2.0**490 * _grid(*arguments), True),
    "tenths": (lambda *arguments: 0.1 * _grid(*arguments) + 0.7, False),
    "hexagonal": (_hexagonal, False),
    "nearly on a sphere": (_nearly_on_a_sphere, False),
    "mixed scales": (_mixed_scales, False),
    "near twins": (_near_twins, False),
}


def awkward_points(kind, count, dimension, seed):
    make, _ = KINDS[kind]
    return make(np.random.default_rng(seed), count, dimension)


def awkward_cech(seed, least, most):
    """A builder on so many points with up to eight levels, their dimension, and whether no balls nearly tie."""
    rng = random.Random(seed)
    kind = list(KINDS)[seed % len(KINDS)]
    dimension = rng.choice([2, 2, 3])
    count = rng.randint(least, most)
    points = awkward_points(kind, count, dimension, seed)
    powers = [2**level for level in range(rng.randint(3, 8))]
    weights = rng.choices(rng.choice([[1, 2], [1] * 5 + [2], [1] + [2] * 5, [2, 3, 5, 7], powers, [1, 6, 4]]), k=count)
    if rng.random() < 0.3:  # they follow a coordinate, and so make large cavities
        weights = np.sort(weights)[points[:, 0].argsort().argsort()]
    threshold = rng.choice([inf, inf, 0.777 * np.ptp(points, axis=0).max() / count ** (0.5 / dimension)])
    cech = gw.CechComplex(points=points, vertex_weights=weights, weighting="lcm", max_edge_length=threshold)
    return cech, dimension, KINDS[kind][1]


def assert_same_bars(ours, theirs, top, exact):
    """Where balls nearly tie, up to rounding and the bars that it makes."""
    if exact:
        assert Counter(ours.bars) == Counter(bar for bar in theirs.bars if bar.dimension <= top)
        return
    for k in range(top + 1):
        for prime in [None, *{*ours.primes, *theirs.primes}]:
            sides = [side.free(k) if prime is None else side.torsion(k, prime) for side in (ours, theirs)]
            first, second = (np.sort(bars[bars[:, 1] > bars[:, 0] * (1 + 3e-8)], axis=0) for bars in sides)
            assert first == pytest.approx(second, rel=1e-10, abs=0)


def assert_agrees_with_the_full_complex(seed):
    cech, dimension, exact = awkward_cech(seed, 3, 16)
    tree = cech.create_simplex_tree(dimension)
    for field in (None, 2):
        theirs = tree.diagram(
            homology_coeff_field=field, min_persistence=0, persistence_dim_max=tree.dimension() < dimension
        )
        assert_same_bars(cech.diagram(dimension - 1, homology_coeff_field=field), theirs, dimension - 1, exact)
    values = np.unique([value for _, value in tree.get_simplices()])
    between = values[np.append(values[1:], inf) > values * (1 + 1e-6)] * (1 + 1e-7)
    for k in range(dimension):
        start, end = sorted(random.Random(seed + k).choices(between, k=2))
        assert cech.persistent_homology(k, start, end) == tree.persistent_homology(k, start, end)


@as_if_large()
def assert_holes_agree_with_the_incremental_complex(seed, most=400):
    cech, dimension, exact = awkward_cech(seed, 30, most)
    with patch.object(CechFiltration, "direct_bars", return_value=None):
        theirs = copy.deepcopy(cech).diagram(dimension - 1)
    ours = cech.diagram(dimension - 1)
    assert_same_bars(ours, theirs, dimension - 1, exact)
    lasting = [bar for bar in ours.bars if bar.death > bar.birth * (1 + 3e-8)]
    for bar in random.Random(seed).choices(lasting, k=3):
        assert cech.representative_cycles(bar)
