"""The edge collapse of a tree's graph, where the weighting allows it."""

import warnings

import numpy as np

from ...algebra.ring import Element, Ring
from ...engine.trie import Trie
from ...errors import WeightError
from ...geometry.collapse import Harm, collapsed, trimmed
from ...geometry.edges import Edges
from ...runtime.compiler import COMPILER, Int32
from ...runtime.workers import Workers
from ...weights.cell_weights import Codebook
from ...weights.rules import ByVertex, Constant
from .snapshot import Snapshot
from .state import State

_PASSES = 20  # about how often a collapse reads each edge


def collapse_edges(state: State, rounds: int) -> None:
    kind = _weighting_kind(state)
    workers = Workers()
    trie = state.snapshot.trie
    graph = trie.skeleton(1)
    Snapshot(trie=graph).cells(workers)  # checks the filtration
    if len(trie.last) > 2:
        warnings.warn("collapse_edges() drops all the simplices of dimension 2 or more", RuntimeWarning, stacklevel=3)
    has_edges = len(graph.last) == 2
    if has_edges:
        harm = _harm(state, graph.vertices, kind)
        graph = _collapsed_graph(graph, harm, rounds, workers)
    state.snapshot = Snapshot(trie=graph)
    state.declared = None
    state.forget_absent()
    state.forget_results()


def _collapsed_graph(graph: Trie, harm: Harm, rounds: int, workers: Workers) -> Trie:
    vertices = graph.vertices  # the collapse knows each by its place in here
    ends = np.column_stack([graph.parents(1), vertices.searchsorted(graph.last[1])])
    edges = Edges.of(len(vertices), ends.astype(np.int32), graph.values[1])
    COMPILER.expect(edges.size, passes=_PASSES)
    for _ in range(rounds):
        former_values = edges.values
        if edges.is_dense:
            edges = trimmed(edges, harm, workers)
        edges = collapsed(edges, harm, workers)
        if np.array_equal(former_values, edges.values):
            break
    left = edges.trie()
    labels = [vertices[places] for places in left.last]
    return Trie(labels, [graph.values[0], *left.values[1:]], left.starts)


def _weighting_kind(state: State) -> str:
    """The weighting that all of the graph follows: "lcm" or "product"."""
    rule = state.rule
    if isinstance(rule, Constant) and not state.assigned:
        return "lcm"
    if isinstance(rule, ByVertex) and _edges_follow_rule(state):
        return rule.kind
    cause = "weights were assigned over it" if isinstance(rule, Constant | ByVertex) else f"this tree's is: {rule}"
    raise WeightError(
        "weighted homology is not a homotopy invariant, and collapse_edges keeps it only under a constant, lcm or "
        f"product weighting; {cause}. For the unweighted diagram, collapse to_simplex_tree()"
    )


def _edges_follow_rule(state: State) -> bool:
    """Whether each edge has the weight that the rule makes from those of its ends, which may be assigned ones."""
    if not state.assigned:
        return True
    edges = (simplex for simplex in state.snapshot.trie.skeleton(1) if len(simplex) == 2)
    return all(state.weight(edge) == state.rule.extend(edge, state.weight) for edge in edges)


def _harm(state: State, vertices: Int32, kind: str) -> Harm:
    book = Codebook()
    codes = book.codes(state.weight((vertex,)) for vertex in vertices.tolist())
    levels = [by_code[codes] for by_code in _levels(state.ring, book.elements)]
    return Harm.of(len(vertices), levels, kind)


def _levels(ring: Ring, weights: list[Element]) -> list[Int32]:
    """The levels of the weights at each prime, and one more array that marks the weight 0.

    In a ring without primes to go by, each weight that is no unit takes the part of one: it divides another, or not.
    """
    if not ring.is_principal:
        divisors = [weight for weight in weights if not ring.is_unit(weight)]
        return [np.array([ring.divides(divisor, weight) for weight in weights], np.int32) for divisor in divisors]
    primes = ring.primes(weight for weight in weights if weight)
    elements = ring.array(weights)
    at_primes = [ring.levels(elements, prime.element).astype(np.int32) for prime in primes]
    is_zero = np.array([not weight for weight in weights], np.int32)
    return [*at_primes, is_zero]
