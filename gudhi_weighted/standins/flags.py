"""Stand-ins that list flag complexes: in full, or after the shortcuts of Rips."""

import sys
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from math import comb, inf

import numpy as np

from ..complexes.sizes import Limit
from ..engine.cells import indices
from ..engine.simplices import Simplices
from ..engine.trie import Trie
from ..geometry.cliques import flag_complex
from ..geometry.collapse import Harm, collapsed, trimmed
from ..geometry.edges import Edges
from ..geometry.lunes import lune_cells
from ..homology.persistent import CELL_BYTES
from ..homology.primewise import Plan, StandIns
from ..phrases import Phrase
from ..runtime.compiler import COMPILER, Int32
from ..runtime.workers import Workers
from .metric import Metric

FINITE = sys.float_info.max  # as a threshold: an infinite distance is no edge

_TRIMMING_PAYS = 0.2  # while a round removes this share of the edges
_COLLAPSING_PAYS = 0.1
_SMALLER = Phrase("lower {max_edge_length} or {max_homology_dimension}, or take fewer points")
_NOTHING_HARMLESS = Phrase(
    "a prime divides every weight, so under the product weighting nearly every edge has a bar: "
    "use {weighting:lcm}, give some points the weight 1, or lower {max_edge_length}"
)


def complete_size(count: int, top: int) -> int:
    """The number of all simplices on so many points, up to the dimension `top`."""
    most_vertices = min(top + 1, count)
    return sum(comb(count, vertices) for vertices in range(1, most_vertices + 1))


def checked_graph(metric: Metric, threshold: float, top: int, limit: Limit, workers: Workers) -> Trie:
    """The edges within the threshold, if their flag complex is within the limit."""
    count = metric.count
    if not top:
        limit.check(count)
        return Edges(count, np.empty((0, 2), np.int32), np.empty(0)).trie()
    if threshold == inf and not metric.is_sparse:
        limit.check(complete_size(count, top))
    graph = metric.edges(threshold, workers).trie()
    most = limit.check_flags(graph, top, workers)
    COMPILER.expect(most)
    return graph


@dataclass(eq=False)
class Whole(StandIns):
    """One complex for all primes."""

    cells: Callable[[int, Workers], Simplices]

    def key(self, levels: Int32) -> Hashable:
        return None

    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        cells = self.cells(top, workers)
        return Plan(lambda _: cells, cells.size)

    def for_many_weights(self) -> "Whole":
        made: dict[int, Simplices] = {}

        def cells(top: int, workers: Workers) -> Simplices:
            if top not in made:
                made[top] = self.cells(top, workers)
            return made[top]

        return Whole(cells)


@dataclass(eq=False)
class ReducedRips(StandIns):
    """What is left of a Rips complex by edge collapses, and in dimension 1 by the choice of triangles."""

    metric: Metric
    threshold: float
    kind: str

    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        order = self.metric.local_order()
        edges, limit = self._shared_edges(order, [level[order] for level in levels], top, workers)

        def cells(given: Int32) -> Simplices:
            level = given[order]
            left = _reduced(edges, Harm.of(edges.vertices, [level], self.kind), top, workers)
            if top == 2 and left.is_dense:
                found = lune_cells(left, level, self.kind, limit.check, workers)
            else:
                graph = left.trie()
                limit.check_flags(graph, top, workers)
                found, _ = flag_complex(graph, top, workers).cells(workers)
            return replace(found, points=order[found.points])

        return Plan(cells, max(top, 1) ** 2 * edges.size)

    def _shared_edges(self, order: Int32, levels: list[Int32], top: int, workers: Workers) -> tuple[Edges, Limit]:
        """The edges from which each prime starts, and the limit on what they may span."""
        metric = self.metric.take(order)
        # From where a harmless point is joined to all others, the complex is a cone and nothing changes.
        cone = max(metric.cone_radius(indices(level == 0)) for level in levels)
        threshold = min(self.threshold, FINITE, cone)
        limit = Limit(CELL_BYTES, _SMALLER)
        if top > 1 and any(level.all() for level in levels):
            limit = Limit(CELL_BYTES, _NOTHING_HARMLESS)
            limit.check(2 * metric.expected_edges(threshold), estimated=True)
        edges = metric.edges(threshold, workers)
        if len(levels) > 1 and edges.is_dense:  # what is harmless at all primes goes once for all
            edges = _reduced(edges, Harm.of(metric.count, levels, self.kind), min(top, 2), workers)
        return edges, limit


def _reduced(edges: Edges, harm: Harm, top: int, workers: Workers) -> Edges:
    """Collapse for as long as it pays. It pays less where lunes follow, or no triangles at all."""
    if harm.spares_none:
        return edges
    least_share = _TRIMMING_PAYS if top <= 2 else 0
    while edges.is_dense and edges.size:
        before = edges.size
        edges = trimmed(edges, harm, workers, least_share)
        if edges.size >= (1 - _TRIMMING_PAYS) * before:
            break
    if top < 2 or (top == 2 and edges.is_dense):
        return edges
    while True:
        before = edges.size
        edges = collapsed(edges, harm, workers)
        if top == 2 or edges.size >= (1 - _COLLAPSING_PAYS) * before:
            return edges
