"""Rips complexes. See "Edge collapse" and "Lunes" in docs/algorithm.md."""

import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any, cast

import gudhi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arguments import as_real, as_truth
from ..engine.cells import Mask, indices
from ..engine.simplices import Simplices
from ..geometry.cliques import clique_bounds, flag_complex
from ..geometry.collapse import Harm, collapsed, trimmed
from ..geometry.edges import Edges
from ..geometry.lunes import lune_cells, lunes_for_needs
from ..geometry.sizes import MAX_SIMPLICES, Limit
from ..homology.persistent import CELL_BYTES
from ..homology.side_by_side import SideBySide
from ..networks import as_network, by_node
from ..phrases import Phrase
from ..pickling import recorded
from ..runtime import memory
from ..runtime.compiler import COMPILER, Floats, Int32
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .builder import MetricBuilder, weighed, with_own_methods
from .duplicates import first_copies
from .interface import Batch, Copy, Detail, Detailed, Filtration, Plan
from .metric import Metric, MetricFiltration, require_scale
from .network_lengths import advice_on_paths, network_edges, shortest_paths
from .tree.simplex_tree import WeightedSimplexTree
from .tree.snapshot import Snapshot

_SMALL = 128  # points, up to which a complex shares its pass with others
_LUNE_PASSES = 5
_CLIQUES_PER_EDGE = 5  # that take as long as one prime's collapses
_MANY_PRIMES = 8
_FINITE = sys.float_info.max  # as a threshold: an infinite distance is no edge
_TRIMMING_PAYS = 0.2  # while a round removes this share of the edges
_COLLAPSING_PAYS = 0.1
_SMALLER = Phrase("lower {max_edge_length} or {max_homology_dimension}, or take fewer points")
_NOTHING_HARMLESS = Phrase(
    "a prime divides every weight, so under the product weighting nearly every edge has a bar: "
    "use {weighting:lcm}, give some points the weight 1, or lower {max_edge_length}"
)


@with_own_methods
class RipsComplex(MetricBuilder):
    """GUDHI's Rips complex, with a weight or a label for each point. Filtration values are edge lengths.

    `points`, `distance_matrix`, `max_edge_length` and `sparse` are GUDHI's. The matrix may also be one triangle of a
    square, SciPy's condensed vector, or a SciPy sparse matrix in which an absent entry is no edge.

    A simplex gets the product or the lcm (`weighting`) of its `vertex_weights`, which lie in `ring` and are all 1 when
    left out. With `labels` in their place each label gets a prime, and the default weighting is the lcm.

    graph: in place of points or distances, a networkx graph, or an adjacency matrix in which 0 is no edge unless a
        sparse one stores it. The complex is its cliques. Labels and weights may then be a mapping from node, or the
        name of a node attribute.
    edge_length: a number for all edges, the name of an edge attribute, or a function of an edge's `weight` or matrix
        entry. It is 1 when left out, which it may be only if all weights are equal.
    paths: join each two nodes at the length of their shortest path, so that all cycles die in the end. The lengths
        must be such as add up, and not dates.

    >>> rips = RipsComplex(points=[[0], [1], [2]], vertex_weights=[1, 2, 1], weighting="lcm")
    >>> rips.diagram().torsion(0)
    array([[1., 2.]])
    """

    def __init__(
        self,
        *,
        points: ArrayLike | None = None,
        distance_matrix: ArrayLike | None = None,
        graph: Any = None,
        edge_length: Any = None,
        paths: bool = False,
        max_edge_length: float = inf,
        sparse: float | None = None,
        vertex_weights: Any = None,
        labels: Any = None,
        weighting: str | None = None,
        ring: Any = None,
    ) -> None:
        for matrix in (distance_matrix, graph):
            if hasattr(matrix, "tocoo"):  # which takes no room for its nodes
                nodes = max(np.shape(cast(Any, matrix)))
                memory.require(CELL_BYTES * nodes, f"{nodes:,} nodes", "leave out those that have no edge")
        metric = Metric.of(points, distance_matrix)
        table = distance_matrix if metric.is_matrix else points
        paths = as_truth(paths, "paths")
        if graph is None:
            if paths or edge_length is not None:
                raise ValueError("edge_length and paths are for a network; give it as graph=")
            given = weighed(table, metric.count, vertex_weights, labels, weighting, ring)
            self._weighted = given.on(self._filtration(metric, max_edge_length, sparse, given.weights))
            return
        if metric.count or sparse is not None:
            raise ValueError("with graph=, leave out points, distance_matrix and sparse")
        network = as_network(graph)
        edges = network_edges(network, edge_length)
        vertex_weights = by_node(vertex_weights, network.nodes, network.graph, "vertex_weights")
        labels = by_node(labels, network.nodes, network.graph, "labels")
        given = weighed(None, edges.vertices, vertex_weights, labels, weighting, ring)
        filtration: Any = RipsFiltration(as_real(max_edge_length, "max_edge_length"), Metric(edges, is_matrix=True))
        if paths:
            filtration = filtration.on_paths(given.weights.where(bool))
        self._weighted = replace(
            given.on(filtration), nodes=network.nodes, advice="" if paths else advice_on_paths(edges)
        )

    @property
    def nodes(self) -> list[Any]:
        """The names of a graph's nodes, in the order of the vertices; or else the numbers of the points.

        >>> import networkx
        >>> RipsComplex(graph=networkx.Graph([("a", "b"), ("b", "c")])).nodes
        ['a', 'b', 'c']
        """
        return list(self._weighted.nodes or range(self._weighted.filtration.count))

    def create_simplex_tree(self, max_dimension: int = 1, *, max_simplices: int = MAX_SIMPLICES) -> WeightedSimplexTree:
        """Build the complex, unless it would have more than `max_simplices` or would not fit the memory.

        >>> RipsComplex(points=[[0], [1], [2], [3]]).create_simplex_tree(max_dimension=2).num_simplices()
        14
        """
        return self._full_tree(max_dimension, max_simplices)

    def _checked(
        self, threshold: float, metric: Metric, sparse: float | None, weights: PointWeights
    ) -> MetricFiltration:
        if sparse is None:
            return RipsFiltration(threshold, metric)
        if metric.is_sparse:
            raise ValueError("sparse= thins out a full set of distances; with a sparse matrix leave it out")
        if not metric.is_matrix:
            require_scale(metric.data, "a sparse Rips complex")
        if len(weights.table) > 1:
            raise ValueError(
                "sparse= approximates the free bars only, and its torsion would differ from run to run. Leave it out "
                "and call diagram(), which is exact and lists no full complex; or leave the weights and labels out"
            )
        return RipsFiltration(threshold, metric, float(sparse))


@recorded("RipsFiltration", "threshold metric sparse whole_graph")
@dataclass(frozen=True, eq=False)
class RipsFiltration(MetricFiltration):
    sparse: float | None = None  # GUDHI's approximation
    keeps_edges: bool = False  # whether a stand-in has them all
    whole_graph: Edges | None = None  # if the metric has the paths through only some of its nodes
    detail: Detail | None = None  # if it is listed for bars of dimension 1 that are to be located

    @property
    def unit(self) -> str:
        return "edge lengths"

    def on_paths(self, is_present: Mask) -> "RipsFiltration":
        """From a graph's edges to its shortest paths. A node that is not present carries none."""
        graph = self.metric.data
        paths = shortest_paths(graph.take(is_present[graph.ends].all(axis=1)), self.threshold)
        return replace(self, metric=Metric(paths, is_matrix=True), whole_graph=None if is_present.all() else graph)

    def without_weights(self) -> Filtration:
        if self.whole_graph is None:
            return self
        return replace(self, metric=Metric(self.whole_graph, is_matrix=True)).on_paths(np.ones(self.count, bool))

    def key(self, weights: PointWeights, levels: Int32) -> Hashable:
        return None if self.in_full or self.sparse else levels.tobytes()

    def for_marks(self, k: int) -> Filtration:
        """A shortcut serves if it keeps all k-simplices and the weighted boundaries among them."""
        if k == 0 or self.sparse:
            return self
        return replace(self, keeps_edges=True) if k == 1 else super().for_marks(k)

    def for_primes(self, count: int, top: int, workers: Workers) -> Filtration:
        """Few cliques are listed once for all primes in less time than each prime's collapses take."""
        is_worth_counting = self.metric.is_sparse or (count > _MANY_PRIMES and self.threshold < inf)
        if self.in_full or self.sparse or not is_worth_counting or not self.count:
            return self
        size = self.count + self.metric.expected_edges(self.threshold)
        enough = _CLIQUES_PER_EDGE * min(max(count, 1), _MANY_PRIMES) * size
        as_if_random = 4 * (size / self.count) ** 3 / 3  # triangles; few graphs have fewer
        if not memory.fits(2 * CELL_BYTES * enough):
            enough = memory.available() // (2 * CELL_BYTES)
        if size > enough or (top > 1 and as_if_random > enough):
            return self
        edges, _ = self._edges(workers).with_hubs_last()
        _, most = clique_bounds(edges.trie(), top, enough, workers)
        return self if most > enough else replace(self, in_full=_SMALLER)

    def in_detail(self, detail: Detail) -> Detailed:
        if self.sparse:
            return Detailed(self, detail.k + 1)
        with_lunes = replace(self, detail=detail) if detail.k == 1 else self
        return with_lunes.listed_as_needed(detail, Phrase("use {complex:alpha}"))

    def last_value(self, weights: PointWeights, top: int, workers: Workers) -> float:
        return float(self._edges(workers).values.max(initial=0))

    def _edges(self, workers: Workers) -> Edges:
        return self.metric.edges(min(self.threshold, _FINITE), workers)

    def first_copies(self) -> NDArray[np.intp] | None:
        return first_copies(self.metric.data) if self.sparse else None

    def plan(self, weights: PointWeights, levels: list[Int32], top: int, workers: Workers) -> Plan:
        if self.sparse:
            cells, _ = self._sparse_tree(top, _limit_unless("leave sparse out"), workers).cells(workers)
        elif self.detail is not None:
            cells = self._for_needs(self.detail.levels(), workers)
        elif self.in_full and self.metric.is_sparse:
            cells = _all_cliques(self._edges(workers), top, _limit_unless(self.in_full), workers)
        elif self.in_full:
            finite = replace(self, threshold=min(self.threshold, _FINITE)) if self.metric.is_matrix else self
            graph = finite.graph(top, _limit_unless(self.in_full), workers)
            cells, _ = flag_complex(graph, top, workers).cells(workers)
        else:
            return self._collapsed_plan(weights.kind, levels, top, workers)
        return Plan.always(cells)

    def _for_needs(self, levels: Iterable[Int32], workers: Workers) -> Simplices:
        limit = Limit(CELL_BYTES, Phrase("lower {max_edge_length}, or take fewer points"))
        threshold = min(self.threshold, _FINITE)
        limit.check(2 * self.metric.expected_edges(threshold), estimated=True)
        edges = self.metric.edges(threshold, workers)
        if not edges.is_dense:
            return _all_cliques(edges, 2, limit, workers)
        COMPILER.expect(edges.size, passes=_LUNE_PASSES)
        return lunes_for_needs(edges, levels, limit.check, workers)

    def batch(self, weights: PointWeights, top: int) -> Batch | None:
        if self.in_full or self.sparse or self.count > _SMALL or (top > 2 and self.count > _SMALL // top):
            return None
        size = self.count**2 * (top if weights.kind == "lcm" else self.count // 8 + top) // 2
        return Batch(self.keeps_edges, size)

    def side_by_side(self, copies: Sequence[Copy], top: int, workers: Workers) -> SideBySide:
        kind = copies[0].weights.kind
        levels = [copy.weights.exponents(copy.prime) for copy in copies]
        graphs = [copy.filtration._until_cone(own, kind) for copy, own in zip(copies, levels, strict=True)]
        union = Edges.side_by_side(graphs)
        joined = np.concatenate(levels)
        COMPILER.expect(union.size, passes=_LUNE_PASSES)
        if top == 2:
            guard = Limit(CELL_BYTES, _SMALLER).check
            cells = lune_cells(union, joined, kind, guard, workers, list(map(len, levels)))
        else:
            sparse = RipsFiltration(inf, Metric(Edges.of(*union), is_matrix=True))
            cells = cast(Simplices, sparse._collapsed_plan(kind, [joined], top, workers).cells(joined))
        return SideBySide.of_union(cells, levels, kind)

    def _until_cone(self, levels: Int32, kind: str) -> Edges:
        edges, farthest = self._all_edges
        is_harmless = levels == (levels.min() if kind == "lcm" else 0)
        cone = inf if self.keeps_edges else farthest.min(initial=inf, where=is_harmless)
        return edges.up_to(min(self.threshold, _FINITE, cone))

    @cached_property
    def _all_edges(self) -> tuple[Edges, Floats]:
        return self.metric.all_edges()

    def _collapsed_plan(self, kind: str, levels: list[Int32], top: int, workers: Workers) -> Plan:
        """What edge collapses leave, and in dimension 1 the choice of triangles."""
        order = self.metric.local_order()
        edges, limit = self._shared_edges(kind, order, [level[order] for level in levels], top, workers)

        def cells(given: Int32) -> Simplices:
            level = given[order]
            left = edges if self.keeps_edges else _reduced(edges, Harm.of(edges.vertices, [level], kind), top, workers)
            if top == 2 and left.is_dense:
                found = lune_cells(left, level, kind, limit.check, workers)
            else:
                found = _all_cliques(left, top, limit, workers)
            return replace(found, points=order[found.points])

        return Plan(cells, max(top, 1) ** 2 * edges.size)

    def _shared_edges(
        self, kind: str, order: Int32, levels: list[Int32], top: int, workers: Workers
    ) -> tuple[Edges, Limit]:
        """The edges from which each prime starts, and the limit on what they may span."""
        metric = self.metric.take(order)
        if self.keeps_edges:
            limit = _limit_unless(Phrase("leave {through} out"))
            limit.check(2 * metric.expected_edges(min(self.threshold, _FINITE)), estimated=True)
            return metric.edges(min(self.threshold, _FINITE), workers), limit
        # From where a harmless point is joined to all others, the complex is a cone and nothing changes.
        cone = max(metric.cone_radius(indices(level == 0)) for level in levels)
        threshold = min(self.threshold, _FINITE, cone)
        limit = Limit(CELL_BYTES, _SMALLER)
        if top > 1 and any(level.all() for level in levels):
            limit = Limit(CELL_BYTES, _NOTHING_HARMLESS)
            limit.check(2 * metric.expected_edges(threshold), estimated=True)
        edges = metric.edges(threshold, workers)
        if len(levels) > 1 and edges.is_dense:  # what is harmless at all primes goes once for all
            edges = _reduced(edges, Harm.of(metric.count, levels, kind), min(top, 2), workers)
        return edges, limit

    def full_tree(self, top: int, limit: Limit, workers: Workers) -> Snapshot:
        if self.sparse and top:
            return self._sparse_tree(top, limit, workers)
        graph = Snapshot(trie=self.graph(top, limit, workers))
        if top > 1:
            graph.tree.expansion(top)
            graph.changed()
        return graph

    def _sparse_tree(self, top: int, limit: Limit, workers: Workers) -> Snapshot:
        graph = Snapshot(self._thinned.create_simplex_tree(1)).trie
        limit.check_flags(graph, top, workers)
        return Snapshot(self._thinned.create_simplex_tree(top))

    @cached_property
    def _thinned(self) -> Any:
        """It is random, and all answers must be about one complex."""
        given = {"distance_matrix" if self.metric.is_matrix else "points": self.metric.data}
        return gudhi.RipsComplex(**given, max_edge_length=self.threshold, sparse=self.sparse)


def _all_cliques(edges: Edges, top: int, limit: Limit, workers: Workers) -> Simplices:
    edges, order = edges.with_hubs_last()
    graph = edges.trie()
    COMPILER.expect(limit.check_flags(graph, top, workers))
    cells, _ = flag_complex(graph, top, workers).cells(workers)
    return replace(cells, points=order[cells.points])


def _limit_unless(change: str) -> Limit:
    return Limit(CELL_BYTES, Phrase("{}, so that it need not be listed; or lower {max_edge_length}", change))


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
