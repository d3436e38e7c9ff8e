"""The complexes and weights that the benchmarks measure. Everything is seeded."""

from functools import lru_cache
from itertools import product
from math import prod

import gudhi
import numpy as np


def cube(count, dimension=3):
    return np.random.default_rng(0).random((count, dimension))


def alpha(points, **options):
    return gudhi.AlphaComplex(points=points).create_simplex_tree(**options)


def rips(points, top, threshold=np.inf):
    return gudhi.RipsComplex(points=points, max_edge_length=threshold).create_simplex_tree(top)


@lru_cache(maxsize=1)
def uniform_alpha(count):
    return alpha(cube(count))


def noisy_torus(count):
    random = np.random.default_rng(0)
    u, v = 2 * np.pi * random.random((2, count))
    torus = np.column_stack([(2 + np.cos(v)) * np.cos(u), (2 + np.cos(v)) * np.sin(u), np.sin(v)])
    return torus + random.normal(scale=0.05, size=torus.shape)


def grid(side):
    return np.array(list(product(range(side), repeat=3)), float)


def draw(count, values, shares=None):
    return np.random.default_rng(1).choice(values, count, p=shares)


def as_mapping(tree, vertex_weights):
    weights = vertex_weights.tolist()
    return {tuple(simplex): prod(weights[vertex] for vertex in simplex) for simplex, _ in tree.get_simplices()}


# name: the values of the vertex weights, their shares, and the weighting
WEIGHTINGS = {
    "all 1": ([1], None, "product"),
    "5% of weight 2, product": ([1, 2], [0.95, 0.05], "product"),
    "uniform in {1, 2, 3}, product": ([1, 2, 3], None, "product"),
    "6, 7, 8, 16 at 63, 17, 19, 1%, lcm": ([6, 7, 8, 16], [0.63, 0.17, 0.19, 0.01], "lcm"),
    "uniform in 1…100, product": (range(1, 101), None, "product"),
}
