"""The size, centre and outline of a hole, from its simplices."""

from collections import defaultdict
from math import factorial
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Floats, Matrix, Table


class Shape(NamedTuple):
    size: float
    centre: Floats
    outline: list[np.ndarray]  # of vertices: closed rings with the outer first, or in space one table of triangles


def shape_of(points: Matrix, simplices: Table) -> Shape:
    """The simplices are positively oriented, and hang together by their facets."""
    dimension = points.shape[1]
    origin = points[simplices[0, 0]]
    corners = points[simplices] - origin
    unit = np.abs(corners).max()  # so that no volume overflows or underflows on the way
    volumes = np.abs(np.linalg.det((corners[:, 1:] - corners[:, :1]) / unit)) / factorial(dimension)
    centre = origin + np.average(corners.mean(axis=1), axis=0, weights=volumes if volumes.any() else None)
    with np.errstate(over="ignore"):
        size = float(volumes.sum() * unit**dimension)
    facets = _boundary(simplices)
    if dimension == 3:
        return Shape(size, centre, [facets])
    rings = _rings(facets)
    rings.sort(key=lambda ring: -_signed_area((points[ring] - origin) / unit))
    return Shape(size, centre, rings)


def _boundary(simplices: Table) -> Table:
    """The facets that only one simplex has. In the plane each runs with its triangle on the left."""
    corners = simplices.shape[1]
    facets = np.concatenate([np.roll(simplices, -first, axis=1)[:, :-1] for first in range(corners)])
    _, places, counts = np.unique(np.sort(facets, axis=1), axis=0, return_index=True, return_counts=True)
    return facets[places[counts == 1]]


def _rings(edges: Table) -> list[np.ndarray]:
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
