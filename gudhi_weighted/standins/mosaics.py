"""Stand-ins for the Čech complex: chromatic Delaunay mosaics. See "Čech" in docs/algorithm.md."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from math import comb

import numpy as np
from numpy.typing import NDArray

from ..complexes.sizes import Limit
from ..complexes.snapshot import Snapshot
from ..diagrams.table import BarTable
from ..engine.cells import Cells
from ..engine.trie import Trie
from ..geometry.balls import ROUNDING, enclosing_diameters
from ..geometry.cliques import clique_bounds, flag_complex
from ..homology.persistent import CELL_BYTES
from ..homology.primewise import Plan, StandIns
from ..phrases import Phrase, joined
from ..runtime.compiler import COMPILER, Int32, Table
from ..runtime.workers import Workers
from .delaunay import expected_size, size_limit, triangulation
from .flags import checked_graph
from .metric import Metric

_SMALLER = Phrase("set a lower {max_edge_length}, or take fewer points")


def full_cech(metric: Metric, threshold: float, top: int, limit: Limit, workers: Workers) -> Trie:
    rips = flag_complex(checked_graph(metric, threshold, top, limit, workers), top, workers)
    values = enclosing_diameters(rips, rips.faces(), metric.data, metric.is_matrix, workers) if rips.size else []
    return replace(rips, values=values).up_to(threshold)


@dataclass(eq=False)
class CechStandIns(StandIns):
    metric: Metric
    threshold: float
    kind: str
    full_only: bool

    def _obstacle(self, levels: Int32) -> str:
        """The change that would let a mosaic stand for the full complex, if one is needed."""
        changes: list[str] = []
        if self.full_only:
            changes.append(Phrase("give {min_persistence} >= 0"))
        if self.metric.is_matrix:
            changes.append(Phrase("give the points in place of their distances"))
        if self.kind == "product" and levels.any():
            changes.append(Phrase("use {weighting:lcm}"))
        return joined(" and ", changes)

    def key(self, levels: Int32) -> Hashable:
        if self._obstacle(levels):
            return None
        steps, colours = np.unique(levels, return_inverse=True)
        return np.packbits(colours != colours[:1]).tobytes() if len(steps) <= 2 else colours.tobytes()

    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        if obstacle := self._obstacle(levels[0]):
            return self._full(top, Phrase("{}, so that it need not be listed; or {}", obstacle, _SMALLER), workers)
        order = self.metric.local_order()
        points = self.metric.data[order]
        points = np.ascontiguousarray(
            points[:, varying] if (varying := np.ptp(points, axis=0) > 0).any() else points[:, :1]
        )
        steps = max(len(np.unique(level)) for level in levels) - 1
        size = expected_size(_lifted(points, levels[0][order] > 0), workers) * max(steps, 1)
        limit = size_limit(points.shape[1])
        if points.shape[1] > 3 and self._full_is_below(min(size, limit.simplices), top, workers):
            return self._full(top, _SMALLER, workers)
        limit.check(size // (1 + (steps > 1)), estimated=True)
        COMPILER.expect(size, passes=5 * len(levels))

        def cells(given: Int32) -> Cells:
            trie = _mosaics(points, given[order], top, workers)
            found = _with_balls(trie, points[trie.vertices], workers).up_to(self.threshold)
            return replace(found, labels=order[trie.vertices[found.labels]])

        return Plan(cells, size)

    def _full(self, top: int, remedy: str, workers: Workers) -> Plan:
        cells, _ = full_cech(self.metric, self.threshold, top, Limit(CELL_BYTES, remedy), workers).cells(workers)
        return Plan(lambda _: cells, cells.size)

    def _full_is_below(self, size: int, top: int, workers: Workers) -> bool:
        count = self.metric.count
        if sum(comb(count, k + 1) for k in range(min(top + 1, count))) <= size:
            return True
        if self.threshold == np.inf or self.metric.expected_edges(self.threshold) > size:
            return False
        return clique_bounds(self.metric.edges(self.threshold, workers).trie(), top, size, workers)[1] <= size

    def is_rounding(self, table: BarTable) -> NDArray[np.bool_]:
        # Far from the origin the coordinates themselves are rounded, and a grid of them is not quite one.
        noise = 0 if self.metric.is_matrix else 8 * np.spacing(np.abs(self.metric.data).max(initial=0))
        lengths = table.death - table.birth
        return np.asarray((lengths > 0) & (lengths <= np.clip(noise, ROUNDING * table.birth, 1e-8 * table.birth)))


def _lifted(points: NDArray[np.float64], *colours: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Any height gives the same mosaic."""
    height = 1_000 * np.ptp(points, axis=0).max() or 1
    return np.column_stack([points, *(height * colour for colour in colours if colour.any())])


def _distinct(sites: NDArray[np.float64], levels: Int32) -> Int32:
    """Of equal rows, one of the lowest level."""
    order = np.lexsort((levels, *sites.T))
    new = np.ones(len(order), bool)
    new[1:] = (sites[order[1:]] != sites[order[:-1]]).any(axis=1)
    return np.sort(order[new]).astype(np.int32)


def _mosaic(sites: NDArray[np.float64], rows: Int32) -> Trie:
    """The triangulation of some distinct rows."""
    trie = Snapshot(triangulation(sites[rows])).trie
    return trie if len(rows) == len(sites) else replace(trie, last=[rows[last] for last in trie.last])


def _mosaics(points: NDArray[np.float64], levels: Int32, top: int, workers: Workers) -> Trie:
    """A complex whose part up to each level has the homology of the Čech complex of the points up to that level."""
    steps = np.unique(levels).tolist()
    if len(steps) <= 2:
        sites = _lifted(points, levels != levels[0])
        trie = _mosaic(sites, _distinct(sites, levels))
        return trie if len(trie.last) <= top + 2 else trie.skeleton(top)  # a last dimension more gives a dual graph
    rows = _distinct(points, levels)

    def step(level: int) -> Trie:
        return _mosaic(_lifted(points, levels == level), rows[levels[rows] <= level]).skeleton(top)

    steps = np.unique(levels[rows]).tolist()
    glued = _glued(workers.map(step, steps[::-1], 100 * len(rows))[::-1], steps, levels)
    return glued or _mosaic(_lifted(points, *(levels == level for level in steps[1:])), rows).skeleton(top)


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
    return union if all((union.find(np.concatenate(parts)) >= 0).all() for parts in shared) else None


def _with_balls(trie: Trie, points: NDArray[np.float64], workers: Workers) -> Cells:
    """The cells of a trie, with Čech values. `points` are those of its vertices, whose places become the labels."""
    place = np.zeros(trie.vertices[-1] + 1, np.int32)
    place[trie.vertices] = np.arange(len(points))
    trie = replace(trie, last=[place[last] for last in trie.last], values=[np.zeros(len(points)), *trie.values[1:]])
    faces = trie.faces()
    if len(faces) > 1:
        trie.values[1] = Metric(points, False).lengths(faces[1])
    return replace(trie, values=enclosing_diameters(trie, faces, points, False, workers)).cells(workers, faces)[0]
