"""The size, centre and outline of a hole or of a piece of a territory."""

from collections import defaultdict
from math import factorial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.compiler import Floats, Matrix, Table


class Shape(NamedTuple):
    size: float
    centre: Floats
    outline: list[np.ndarray]  # closed rings with the outer first, or in space one table of triangles


def shape_of(points: Matrix, simplices: Table) -> Shape:
    """The simplices are positively oriented, and hang together by their facets. The outline is of their vertices."""
    dimension = points.shape[1]
    origin = points[simplices[0, 0]]
    corners = points[simplices] - origin
    unit = np.abs(corners).max()  # so that no volume overflows or underflows on the way
    volumes = volumes_of(corners, unit)
    centre = origin + np.average(corners.mean(axis=1), axis=0, weights=volumes if volumes.any() else None)
    with np.errstate(over="ignore"):
        size = float(volumes.sum() * unit**dimension)
    facets = boundary_of(simplices)
    if dimension == 3:
        return Shape(size, centre, [facets])
    rings = rings_of(facets)
    rings.sort(key=lambda ring: -_signed_area((points[ring] - origin) / unit))
    return Shape(size, centre, rings)


def polygon_of(rings: list[Matrix]) -> Shape:
    """From closed rings of coordinates that have it on their left."""
    origin = rings[0][0]
    unit = max(np.abs(ring - origin).max() for ring in rings)
    rings = sorted(rings, key=lambda ring: -_signed_area((ring - origin) / unit))
    edges = (np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]) - origin) / unit
    areas = np.linalg.det(edges) / 2  # of the triangles with the origin
    centre = origin + unit * (areas @ edges.sum(axis=1)) / (3 * areas.sum())
    with np.errstate(over="ignore"):
        return Shape(float(areas.sum() * unit**2), centre, rings)


def volumes_of(corners: NDArray[np.float64], unit: float) -> Floats:
    """For corners by simplex, corner and axis, in a unit of length that keeps the products in range."""
    steps = (corners[:, 1:] - corners[:, :1]) / unit
    return np.asarray(np.abs(np.linalg.det(steps)) / factorial(corners.shape[2]))


def boundary_of(simplices: Table) -> Table:
    """The facets that only one simplex has. In the plane each runs with its triangle on the left."""
    corners = simplices.shape[1]
    facets = np.concatenate([np.roll(simplices, -first, axis=1)[:, :-1] for first in range(corners)])
    _, places, counts = np.unique(np.sort(facets, axis=1), axis=0, return_index=True, return_counts=True)
    return facets[places[counts == 1]]


def rings_of(edges: Table) -> list[np.ndarray]:
    """Closed paths that pass no vertex twice. Where an island touches the shore, each gets a ring of its own."""
    onwards = defaultdict(list)
    for tail, head in edges.tolist():
        onwards[tail].append(head)
    rings = []
    for start in list(onwards):
        path = [start]
        places = {start: 0}
        while onwards[path[-1]]:
            vertex = onwards[path[-1]].pop()
            if vertex not in places:
                places[vertex] = len(path)
                path.append(vertex)
                continue
            rings.append(np.array([*path[places[vertex] :], vertex]))
            while path[-1] != vertex:
                del places[path.pop()]
    return rings


def _signed_area(ring: Matrix) -> float:
    x, y = ring.T
    return float(x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2
