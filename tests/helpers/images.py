"""Images by their definition, cube by cube. A cube is a tuple of its indices in GUDHI's `all_cells()`."""

from functools import reduce
from itertools import product
from math import prod

import gudhi
import numpy as np
import sympy

import gudhi_weighted as gw

from .cubes import axes_of, signed_faces
from .definitions import Definitions

TOP, VERTICES = "top_dimensional_cells", "vertices"
CONSTRUCTIONS = [TOP, VERTICES]


def built(library, construction, image, periodic=None, **arguments):
    if periodic is None:
        return library.CubicalComplex(**{construction: image}, **arguments)
    return library.PeriodicCubicalComplex(**{construction: image}, periodic_dimensions=periodic, **arguments)


def ours(*arguments, **keywords):
    return built(gw, *arguments, **keywords)


def theirs(construction, image, periodic=None):
    return built(gudhi, construction, np.array(image, float), periodic)


def pixels_of(cube, shape, construction, periodic):
    along_axes = []
    for index, size, wraps in zip(cube, shape, periodic or [False] * len(shape), strict=True):
        beside = index + 1 if construction == VERTICES else index - 1
        places = {index // 2, beside // 2}
        along_axes.append([place % size for place in places if wraps or 0 <= place < size])
    return list(product(*along_axes))


def weighted_cubes(construction, image, weights, periodic=None, weighting="lcm", domain=sympy.ZZ):
    """The value and the weight of each cube. The values are GUDHI's."""
    cubes = {}
    for cube, value in np.ndenumerate(theirs(construction, image, periodic).all_cells()):
        own = [domain.convert(weights[pixel]) for pixel in pixels_of(cube, image.shape, construction, periodic)]
        if weighting == "product":
            weight = prod(own)
        elif construction == VERTICES:
            weight = reduce(domain.lcm, own) if all(own) else domain.zero
        else:
            weight = reduce(domain.gcd, own)
        is_pixel = len(axes_of(cube)) == (image.ndim if construction == TOP else 0)
        if domain == sympy.ZZ and weighting == "lcm" and not is_pixel:
            weight = abs(weight)
        cubes[cube] = float(value), weight
    return cubes


def for_marks(cubes, k):
    return {
        cube: (value, 1 if weight and len(axes_of(cube)) <= k else weight) for cube, (value, weight) in cubes.items()
    }


class ImageDefinitions(Definitions):
    def __init__(self, cubes, *arguments, **keywords):
        super().__init__(cubes, *arguments, **keywords)
        self.shape = np.max(list(cubes), axis=0) + 1

    def basis(self, k, t=np.inf):
        return sorted(cube for cube, value in self.values.items() if len(axes_of(cube)) == k and value <= t)

    def boundary(self, cube):
        column = dict.fromkeys(self.basis(len(axes_of(cube)) - 1), self.zero)
        for unwrapped, sign in signed_faces(cube):
            face = tuple((unwrapped % self.shape).tolist())
            column[face] += self.element(sign * divmod(self.weights[cube], self.weights[face])[0])
        return list(column.values())
