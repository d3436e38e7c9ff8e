"""The edge collapse of a tree's graph, where the weighting allows it."""

import warnings

import numpy as np

from ..algebra.ring import Element, Ring
from ..engine.trie import Trie
from ..errors import WeightError
from ..geometry.collapse import Harm, collapsed, trimmed
from ..geometry.edges import Edges
from ..runtime.compiler import COMPILER, Int32
from ..runtime.workers import Workers
from ..weights.cell_weights import Codebook
from ..weights.rules import ByVertex, Constant
from .snapshot import Snapshot
from .state import State


def collapse_edges(state: State, rounds: int) -> None:
    kind, workers = _kind(state), Workers()
    graph = state.snapshot.trie.skeleton(1)
    Snapshot(trie=graph).cells(workers)
    if len(state.snapshot.trie.last) > 2:
        warnings.warn("collapse_edges() drops all the simplices of dimension 2 or more", RuntimeWarning, stacklevel=3)
    if len(graph.last) == 2:
        book, vertices = Codebook(), graph.vertices
        codes = book.codes(state.weight((vertex,)) for vertex in vertices.tolist())
        harm = Harm.of(len(codes), [level[codes] for level in _levels(state.ring, book.elements)], kind)
        ends = np.column_stack([graph.parents(1), vertices.searchsorted(graph.last[1])]).astype(np.int32)
        edges = Edges.of(len(codes), ends, graph.values[1])
        COMPILER.expect(edges.size, passes=20)
        for _ in range(rounds):
            before, edges = edges, collapsed(trimmed(edges, harm, workers) if edges.is_dense else edges, harm, workers)
            if np.array_equal(before.values, edges.values):
                break
        left = edges.trie()
        graph = Trie([vertices[last] for last in left.last], [graph.values[0], *left.values[1:]], left.starts)
    state.snapshot, state.declared = Snapshot(trie=graph), None
    state.forget_absent()
    state.assign({})


def _kind(state: State) -> str:
    """The weighting that all of the graph follows."""
    rule = state.rule
    if isinstance(rule, Constant) and not state.assigned:
        return "lcm"
    if isinstance(rule, ByVertex):
        edges = [simplex for simplex in state.snapshot.trie.skeleton(1) if len(simplex) == 2] if state.assigned else []
        if all(state.weight(edge) == rule.extend(edge, state.weight) for edge in edges):
            return rule.kind
    cause = "weights were assigned over it" if isinstance(rule, Constant | ByVertex) else f"this tree's is: {rule}"
    raise WeightError(
        "weighted homology is not a homotopy invariant, and collapse_edges keeps it only under a constant, lcm or "
        f"product weighting; {cause}. For the unweighted diagram, collapse to_simplex_tree()"
    )


def _levels(ring: Ring, weights: list[Element]) -> list[Int32]:
    """The levels at each prime, and at 0. A ring without primes to go by has whether each weight divides the others."""
    if not ring.is_principal:
        return [np.array([ring.divides(a, b) for b in weights], np.int32) for a in weights if not ring.is_unit(a)]
    levels = [ring.levels(ring.array(weights), prime.element) for prime in ring.primes(filter(None, weights))]
    return [np.array(level, np.int32) for level in (*levels, [not weight for weight in weights])]
