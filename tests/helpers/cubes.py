"""Small cubical complexes. A cube is a tuple of doubled coordinates, which are odd along its own axes."""

from dataclasses import dataclass, replace
from itertools import product
from math import prod

import numpy as np

from gudhi_weighted.engine.cells import NamedCells, ranks_among
from gudhi_weighted.filtrations.interface import Filtration, Plan

from .definitions import Definitions
from .ranks import SixPackByRanks


def axes_of(cube):
    return [axis for axis, coordinate in enumerate(cube) if coordinate % 2]


def signed_faces(cube):
    faces = []
    for place, axis in enumerate(axes_of(cube)):
        for step in (1, -1):
            face = (*cube[:axis], cube[axis] + step, *cube[axis + 1 :])
            faces.append((face, step * (-1) ** place))
    return faces


def corners(cube):
    return list(product(*[sorted({coordinate // 2, (coordinate + 1) // 2}) for coordinate in cube]))


def random_cubes(shape, seed):
    """The value of each cube on a grid of vertices. There are ties, and holes that are filled late."""
    rng = np.random.default_rng(seed)
    values = {}
    for cube in sorted(product(*[range(2 * size - 1) for size in shape]), key=lambda cube: len(axes_of(cube))):
        latest = max((values[face] for face, _ in signed_faces(cube)), default=0)
        values[cube] = float(latest + rng.integers(2))
    return values


def points_of(cube, shape):
    return [int(np.ravel_multi_index(corner, shape)) for corner in corners(cube)]


@dataclass(frozen=True, eq=False)
class Cubes(NamedCells):
    cubes: list  # by dimension
    corners: list

    @staticmethod
    def of(values, shape):
        layers = [sorted((c for c in values if len(axes_of(c)) == k), key=values.get) for k in range(len(shape) + 1)]
        rank = {cube: place for layer in layers for place, cube in enumerate(layer)}

        def faces(cube):
            plus = [rank[face] for face, sign in signed_faces(cube) if sign > 0]
            minus = [rank[face] for face, sign in signed_faces(cube) if sign < 0]
            return [face for pair in zip(plus, minus, strict=True) for face in pair] or [0]

        def vertices(cube):
            return [rank[tuple(2 * coordinate for coordinate in corner)] for corner in corners(cube)]

        return Cubes(
            values=[np.array([values[cube] for cube in layer]) for layer in layers],
            faces=[np.array(list(map(faces, layer)), np.int32) for layer in layers],
            points=np.array([points_of(cube, shape)[0] for cube in layers[0]], np.int32),
            cubes=[np.array(layer) for layer in layers],
            corners=[np.array(list(map(vertices, layer)), np.int32) for layer in layers],
        )

    def points_of(self, k, cells):
        return self.corners[k][cells]

    def spread(self, vertex_levels, top, add):
        combine = np.add if add else np.maximum
        return [combine.reduce(vertex_levels[table], axis=1, dtype=np.int32) for table in self.corners[: top + 1]]

    def numbers(self, k, cells):
        return self.cubes[k][cells]

    def subcomplex(self, kept):
        cubes = [self.cubes[k][mask] for k, mask in enumerate(kept)]
        corners = [ranks_among(kept[0])[self.corners[k][mask]] for k, mask in enumerate(kept)]
        return replace(super().subcomplex(kept), points=self.points[kept[0]], cubes=cubes, corners=corners)


class CubeDefinitions(Definitions):
    def basis(self, k, t=np.inf):
        return sorted(cube for cube, value in self.values.items() if len(axes_of(cube)) == k and value <= t)

    def boundary(self, cube):
        column = dict.fromkeys(self.basis(len(axes_of(cube)) - 1), self.zero)
        for face, sign in signed_faces(cube):
            column[face] = self.element(sign * (self.weights[cube] // self.weights[face]))
        return list(column.values())


class CubeSixPack(SixPackByRanks):
    """The subset is of corners."""

    def basis(self, k):
        return [cube for cube in self.values if len(axes_of(cube)) == k]

    def boundary(self, k):
        place = {face: column for column, face in enumerate(self.basis(k - 1))}
        matrix = np.zeros((len(self.basis(k)), len(place)), np.int64)
        for row, cube in enumerate(self.basis(k)):
            for face, sign in signed_faces(cube):
                matrix[row, place[face]] = sign
        return matrix

    def is_inside(self, cube):
        return self.subset.issuperset(corners(cube))


@dataclass(frozen=True, eq=False)
class CubeFiltration(Filtration):
    values: dict
    shape: tuple

    is_induced = False

    @property
    def count(self):
        return prod(self.shape)

    def take(self, places):
        raise ValueError("a grid keeps all its points")

    def plan(self, weights, levels, top, workers):
        return Plan.always(Cubes.of(self.values, self.shape))
