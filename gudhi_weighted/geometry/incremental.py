"""The incremental Delaunay complex, with Čech values. See "Čech" in docs/algorithm.md."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from ..engine.cells import by_level
from ..engine.simplices import Simplices
from ..engine.trie import Trie
from ..runtime.compiler import Int32, Matrix, Table
from ..runtime.workers import Workers
from .balls import enclosing_diameters
from .delaunay import Framed, Guard, Inserter
from .triangulation import distinct, edge_lengths


def incremental_cells(framed: Framed, levels: Int32, top: int, guard: Guard, workers: Workers) -> Simplices:
    """Up to the dimension `top`. `levels` is by row of the cloud, and the cells' points are such rows."""
    order = framed.insertion_order()
    own_levels = levels[framed.rows[order - framed.corners]]
    order = order[by_level(own_levels)]
    lowest = np.count_nonzero(own_levels == own_levels.min())
    inserter = Inserter(framed, guard, workers)
    inserter.insert(order[:lowest])
    base = inserter.mesh.vertices[inserter.mesh.simplices()]
    inserter.insert(order[lowest:], stacking=True)

    padded = np.column_stack([base, np.zeros(len(base), np.int32)])  # with a corner of the frame, which is dropped
    maximal = np.concatenate([padded, inserter.stacked])
    vertices = np.unique(inserter.twins[framed.corners :])
    del inserter
    numbers = np.full(len(framed.points), -1, np.int32)
    numbers[vertices] = np.arange(len(vertices))
    trie = _closure(numbers[maximal], len(vertices), top, workers)
    cells = with_balls(trie, framed.points[vertices], workers)
    return replace(cells, points=framed.rows[vertices[cells.points] - framed.corners])


def _closure(maximal: Table, count: int, top: int, workers: Workers) -> Trie:
    """The faces of some simplices on the vertices 0 … count − 1, up to a dimension. A corner −1 is left out."""
    corners = np.sort(maximal, axis=1).T.copy()
    trie = Trie([np.arange(count, dtype=np.int32)], [np.zeros(count)], [np.array([0, count], np.int32)])
    # For each choice of corners, the place of each simplex's face in the last layer, or −1.
    places: dict[tuple[int, ...], np.ndarray] = {(i,): corners[i] for i in range(len(corners))}
    for k in range(1, min(top + 1, len(corners))):
        keys = {
            choice: places[choice[:-1]].astype(np.int64) << 32 | corners[choice[-1]]
            for choice in combinations(range(len(corners)), k + 1)
        }
        layer = distinct(np.concatenate([own[own >= 0] for own in keys.values()]))
        if not len(layer):
            break
        children = np.bincount(layer >> 32, minlength=len(trie.last[-1]))
        trie = trie.extended(children, (layer & 0xFFFFFFFF).astype(np.int32), np.zeros(len(layer)))
        places = {}
        for choice, own in keys.items():
            if k < top and choice[-1] < len(corners) - 1:  # or else it is no face's parent
                places[choice] = np.where(own >= 0, layer.searchsorted(own), -1)
            workers.pause()
    return trie


def with_balls(trie: Trie, points: Matrix, workers: Workers) -> Simplices:
    """The cells of a trie on the vertices 0, 1, …, which are these points, with Čech values."""
    faces = trie.faces()
    values = [np.zeros(len(points))]
    if len(faces) > 1:
        values.append(edge_lengths(points, faces[1]))
    values = enclosing_diameters(replace(trie, values=values), faces, points, False, workers)
    cells, _ = replace(trie, values=values).cells(workers, faces)
    return cells
