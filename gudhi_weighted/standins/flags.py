"""Stand-ins that list flag complexes: in full, or after the shortcuts of Rips."""

import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from math import comb, inf

import numpy as np

from ..complexes.sizes import Limit
from ..engine.cells import Cells, indices
from ..engine.trie import Trie
from ..geometry.cliques import flag_complex
from ..geometry.collapse import Harm, collapsed, trimmed
from ..geometry.edges import Edges
from ..geometry.lunes import lune_cells
from ..homology.persistent import CELL_BYTES
from ..homology.primewise import Plan, StandIns
from ..runtime.compiler import COMPILER, Int32
from ..runtime.workers import Workers
from .metric import Metric

FINITE = sys.float_info.max  # as a threshold: an infinite distance is no edge


def checked_graph(metric: Metric, threshold: float, top: int, limit: Limit, workers: Workers) -> Trie:
    """The edges within the threshold, if their flag complex is within the limit."""
    count = metric.count
    if not top:
        limit.check(count)
        return Edges(count, np.empty((0, 2), np.int32), np.empty(0)).trie()
    if threshold == inf and not metric.is_sparse:
        limit.check(sum(comb(count, size) for size in range(1, min(top + 1, count) + 1)))
    graph = metric.edges(threshold, workers).trie()
    COMPILER.expect(limit.check_flags(graph, top, workers))
    return graph


@dataclass(eq=False)
class Whole(StandIns):
    """One complex for all primes."""

    cells: Callable[[int, Workers], Cells]

    def key(self, levels: Int32) -> Hashable:
        return None

    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        cells = self.cells(top, workers)
        return Plan(lambda _: cells, cells.size)


@dataclass(eq=False)
class ReducedRips(StandIns):
    """What is left of a Rips complex by edge collapses, and in dimension 1 by the choice of triangles."""

    metric: Metric
    threshold: float
    kind: str

    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        order = self.metric.local_order()
        metric, levels = self.metric.take(order), [level[order] for level in levels]
        # From where a harmless point is joined to all others, the complex is a cone and nothing changes.
        threshold = min(self.threshold, FINITE, max(metric.cone_radius(indices(level == 0)) for level in levels))
        limit = Limit(CELL_BYTES, "lower max_edge_length or max_homology_dimension, or take fewer points")
        if top > 1 and any(level.all() for level in levels):
            reason = "a prime divides every weight, so under the product weighting nearly every edge has a bar"
            limit = limit._replace(
                remedy=f"{reason}: use weighting='lcm', give some points the weight 1, or lower max_edge_length"
            )
            limit.check(2 * metric.expected_edges(threshold), estimated=True)
        edges = metric.edges(threshold, workers)
        if len(levels) > 1 and edges.is_dense:  # what is harmless at all primes goes once for all
            edges = _reduced(edges, Harm.of(metric.count, levels, self.kind), min(top, 2), workers)

        def cells(given: Int32) -> Cells:
            level = given[order]
            left = _reduced(edges, Harm.of(metric.count, [level], self.kind), top, workers)
            if top == 2 and left.is_dense:
                found = lune_cells(left, level, self.kind, limit.check, workers)
            else:
                limit.check_flags(graph := left.trie(), top, workers)
                found, _ = flag_complex(graph, top, workers).cells(workers)
            return replace(found, labels=order[found.labels])

        return Plan(cells, max(top, 1) ** 2 * edges.size)


def _reduced(edges: Edges, harm: Harm, top: int, workers: Workers) -> Edges:
    """Collapse for as long as it pays. It pays less where lunes follow, or no triangles at all."""
    if harm.spares_none:
        return edges
    before = 2 * edges.size
    while edges.is_dense and edges.size < 0.8 * before:
        before, edges = edges.size, trimmed(edges, harm, workers, least_share=0.2 if top <= 2 else 0)
    if top < 2 or (top == 2 and edges.is_dense):
        return edges
    before, edges = edges.size, collapsed(edges, harm, workers)
    while top > 2 and edges.size < 0.9 * before:
        before, edges = edges.size, collapsed(edges, harm, workers)
    return edges
