"""Which points a closed curve in the plane, or a closed surface in space, encloses."""

import numpy as np

from ..engine.lists import Lists
from ..runtime.compiler import Int32, Int64, Kernel, Matrix, Table, helper


def enclosed(surfaces: Lists, coordinates: Matrix, candidates: Int32) -> Lists:
    """For each surface, which is a list of simplices as rows of points, the candidates inside it."""
    from scipy.spatial import KDTree

    dimension = coordinates.shape[1]
    # A ray from a point then meets no edge and no corner, also on a lattice.
    turn, _ = np.linalg.qr(np.random.default_rng(0).normal(size=(dimension, dimension)))
    turned = np.ascontiguousarray((coordinates - coordinates[candidates[0]]) @ turn)
    turned /= np.abs(turned).max()
    corners = turned[surfaces.items.ravel()]
    low, high = (bound.reduceat(corners, dimension * surfaces.starts[:-1]) for bound in (np.minimum, np.maximum))
    near = KDTree(turned[candidates]).query_ball_point((low + high) / 2, (high - low).max(axis=1) / 2, p=np.inf)
    owners = np.repeat(np.arange(surfaces.total, dtype=np.int32), list(map(len, near)))
    points = candidates[np.concatenate(near).astype(np.intp)]
    crossings = np.zeros(len(points), np.int32)
    _count_crossings(surfaces.starts, np.ascontiguousarray(surfaces.items), turned, owners, points, crossings)
    is_inside = crossings % 2 == 1
    return Lists.of_pairs(owners[is_inside], points[is_inside], surfaces.total)


@Kernel
def _count_crossings(
    starts: Int64, simplices: Table, coordinates: Matrix, surfaces: Int32, points: Int32, crossings: Int32
) -> None:
    """Of the ray from each point along the last axis. It meets a simplex whose corners' shares all have one sign."""
    last = coordinates.shape[1] - 1
    for pair in range(len(points)):
        point = points[pair] + 0
        for simplex in range(starts[surfaces[pair]], starts[surfaces[pair] + 1]):
            positive = 0
            height = 0.0
            for corner in range(last + 1):
                share = _share(simplices, simplex, corner, coordinates, point)
                positive += share > 0
                height += abs(share) * (coordinates[simplices[simplex, corner], last] - coordinates[point, last])
            crossings[pair] += (positive == 0 or positive == last + 1) and height > 0


@helper
def _share(simplices: Table, simplex: int, corner: int, coordinates: Matrix, point: int) -> float:
    """The corner's barycentric coordinate of the point, seen along the last axis, up to a factor that all share."""
    x = coordinates[point, 0]
    if simplices.shape[1] == 2:
        return (coordinates[simplices[simplex, 1 - corner], 0] - x) * (1 - 2 * corner)
    y = coordinates[point, 1]
    a, b = simplices[simplex, (corner + 1) % 3], simplices[simplex, (corner + 2) % 3]
    return (coordinates[a, 0] - x) * (coordinates[b, 1] - y) - (coordinates[b, 0] - x) * (coordinates[a, 1] - y)
