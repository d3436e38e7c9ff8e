"""Chromatic Delaunay mosaics, which stand for the Čech complex above three dimensions. See docs/algorithm.md."""

from dataclasses import replace

import numpy as np

from ..engine.cells import Mask, indices
from ..engine.simplices import Simplices
from ..engine.trie import Trie
from ..geometry.incremental import with_balls
from ..runtime.compiler import Int32, Matrix, Table
from ..runtime.workers import Workers
from .gudhi_delaunay import triangulation
from .tree.snapshot import Snapshot

_HEIGHT = 1_000  # widths of the cloud; any height gives the same mosaic
_SIMPLICES_EACH = 100  # at least, for each point


def lifted(points: Matrix, colours: list[Mask]) -> Matrix:
    """With a further coordinate for each colour that some point has."""
    height = _HEIGHT * np.ptp(points, axis=0).max()
    heights = [height * colour for colour in colours if colour.any()]
    return np.column_stack([points, *heights])


def mosaic_cells(points: Matrix, levels: Int32, top: int, workers: Workers) -> Simplices:
    """Its part up to each level has the homology of the Čech complex of the points up to that level."""
    rows = _lowest_copies(points, levels)
    trie = _mosaics(points[rows], levels[rows], top, workers)
    cells = with_balls(trie, points[rows], workers)
    return replace(cells, points=rows[cells.points])


def _lowest_copies(points: Matrix, levels: Int32) -> Int32:
    """Of equal rows, one of the lowest level."""
    order = np.lexsort((levels, *points.T))
    is_new = np.ones(len(order), bool)
    is_new[1:] = (points[order[1:]] != points[order[:-1]]).any(axis=1)
    return np.sort(order[is_new]).astype(np.int32)


def _mosaics(points: Matrix, levels: Int32, top: int, workers: Workers) -> Trie:
    steps = np.unique(levels).tolist()

    def mosaic_up_to(level: int) -> Trie:
        rows = indices(levels <= level)
        trie = Snapshot(triangulation(lifted(points[rows], [levels[rows] == level]))).trie.skeleton(top)
        return replace(trie, last=[rows[last] for last in trie.last])

    if len(steps) > 2:
        glued = _glued(workers.map(mosaic_up_to, steps, _SIMPLICES_EACH * len(points)), steps, levels)
        if glued is not None:
            return glued
    colours = [levels == level for level in steps[1:]]
    trie = Snapshot(triangulation(lifted(points, colours))).trie
    has_dual_graph = len(trie.last) <= top + 2  # which is worth one dimension more
    return trie if has_dual_graph else trie.skeleton(top)


def _glued(mosaics: list[Trie], steps: list[int], levels: Int32) -> Trie | None:
    """The union of the mosaics of each level with all below it, or None if they break a tie in two ways."""
    new: list[list[Table]] = [[] for _ in range(max(len(mosaic.last) for mosaic in mosaics))]
    shared: list[list[Table]] = [[] for _ in new]
    for mosaic, level in zip(mosaics, steps, strict=True):
        for k in range(len(mosaic.last)):
            simplices = mosaic.simplices(k)
            is_new = levels[simplices].max(axis=1) == level
            new[k].append(simplices[is_new])
            shared[k].append(simplices[~is_new])
    layers = [np.concatenate(parts) for parts in new]
    try:
        union = Trie.of(layers, [np.zeros(len(layer)) for layer in layers])
    except ValueError:
        return None
    has_all_shared = all((union.find(np.concatenate(parts)) >= 0).all() for parts in shared)
    return union if has_all_shared else None
