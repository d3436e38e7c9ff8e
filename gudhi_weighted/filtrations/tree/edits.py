"""The edits of a tree. Each checks first and then changes, so a failure leaves the tree as it was."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import combinations
from math import comb, inf
from random import Random
from typing import Any

import gudhi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...algebra.ring import Element, Ring
from ...arguments import Simplex, as_floats, as_integer, as_real, as_vertex, first_true
from ...columns import to_table
from ...engine.trie import Trie
from ...errors import FiltrationError, WeightError
from ...geometry.collapse import Harm, collapsed, trimmed
from ...geometry.edges import Edges
from ...geometry.sizes import TREE_BYTES, Limit
from ...runtime.compiler import COMPILER, Int32
from ...runtime.workers import Workers
from ...weights.cell_weights import Codebook
from ...weights.rules import ByVertex, Constant, Listed
from .snapshot import Snapshot
from .state import State

Edit = Callable[[Any], Any]  # a call on a gudhi.SimplexTree

_LARGEST = 27  # vertices; one more gives a simplex over 200 million faces


# The three ways to apply one of GUDHI's edits.
Blocker = Callable[[list[int]], bool]

_CANDIDATE_BYTES = 80 + TREE_BYTES  # a tuple in a list, and its place in the tree
_SAMPLE_SIZE = 2_000
_SMALLER = "call collapse_edges() or prune_above_filtration() first, or expand to a lower dimension"
_PASSES = 20  # about how often a collapse reads each edge


def change(state: State, edit: Edit) -> Any:
    """Make an edit that cannot fail half-way, in place. Returns what the edit does."""
    result = edit(state.snapshot.tree)
    state.snapshot.changed()
    state.threshold = inf
    state.forget_results()
    return result


def prune(state: State, edit: Edit, threshold: float = inf) -> bool:
    """Make an edit that removes simplices, and says whether there were any. It cuts the values at `threshold`."""
    former_threshold = state.threshold
    removed_any = bool(change(state, edit))
    state.threshold = min(former_threshold, threshold) if removed_any else former_threshold
    state.declared = None
    state.snapshot.changed(may_lack_faces=True)
    state.forget_absent()
    return removed_any


def grow(state: State, edit: Edit, given: Mapping[Simplex, Element] | None = None) -> None:
    """Make an edit that adds many simplices, on a copy. Some of them may be `given` a weight."""
    before = state.snapshot.closed_tree()
    after = gudhi.SimplexTree(before)
    Workers().call(lambda: edit(after))
    # Unless something overrides the rule, it covers every new simplex whose vertices it covers.
    has_function = isinstance(state.rule, Listed) and state.rule.function is not None
    is_overridden = state.assigned or given or has_function
    candidates = after.get_simplices() if is_overridden else after.get_skeleton(0)
    new = [tuple(simplex) for simplex, _ in candidates if not before.find(simplex)]
    weights = _weights_of_new(state, new, given or {})

    state.snapshot = Snapshot(after)
    state.threshold = inf
    state.declared = None
    state.assign(weights)


def _weights_of_new(state: State, new: Iterable[Simplex], given: Mapping[Simplex, Element]) -> dict[Simplex, Element]:
    """The weights that new simplices would get, with the `given` ones. Nothing is changed."""
    weights = dict(given)

    def current(face: Simplex) -> Element:
        return weights[face] if face in weights else state.weight(face)

    for simplex in sorted(new, key=len):
        if simplex not in weights:
            weights[simplex] = state.new_weight(simplex, current)
    return weights


# The edits that take more than that.


def insert(state: State, simplex: Simplex, filtration: float, weight: Any = None) -> bool:
    """Insert a simplex with its faces. Returns whether it was new."""
    value = as_real(filtration, f"the filtration value of {list(simplex)}")
    _check_size(len(simplex))
    given = {}
    if weight is not None:
        given[simplex] = state.ring.convert(weight, f"the weight of {list(simplex)}")
    faces = (face for size in range(1, len(simplex) + 1) for face in combinations(simplex, size))
    new = [face for face in faces if not state.snapshot.tree.find(face)]
    weights = _weights_of_new(state, new, given)

    change(state, lambda tree: tree.insert(simplex, value))
    state.assign(weights)
    if state.declared is not None:
        state.declared = max(state.declared, len(simplex) - 1)
    return simplex in new


def insert_batch(state: State, vertex_array: ArrayLike, filtrations: ArrayLike) -> None:
    simplices = to_table(vertex_array, "the vertices")
    values = as_floats(filtrations, "the filtration values")
    if simplices.ndim != 2 or not len(simplices) or values.shape != simplices.shape[1:]:
        raise ValueError(f"the shapes must be (k + 1, n) and (n,), not {simplices.shape} and {values.shape}")
    _check_size(len(simplices))
    for vertex in _distinct(simplices):
        as_vertex(vertex)
    if bad := first_true(np.isnan(values)):
        raise FiltrationError(f"the filtration value of {simplices.T[bad].tolist()} is NaN; give a number")
    if len(values):
        grow(state, lambda tree: tree.insert_batch(np.ascontiguousarray(simplices, np.int32), values))


def _distinct(vertices: NDArray[Any]) -> list[Any]:
    if vertices.dtype.hasobject:  # a missing one has no order
        return list(dict.fromkeys(vertices.flat))
    return list(np.unique(vertices).tolist())


def remove_maximal(state: State, simplex: Simplex) -> None:
    if cofaces := state.snapshot.tree.get_cofaces(simplex, 1):
        coface, _ = cofaces[0]
        raise FiltrationError(f"{list(simplex)} is not maximal: it is a face of {coface}; remove that first")
    state.snapshot.require_faces()
    _remove_unchecked(state, simplex)


def _remove_unchecked(state: State, maximal: Simplex) -> None:
    change(state, lambda tree: tree.remove_maximal_simplex(maximal))
    state.assigned.pop(maximal, None)
    state.declared = None


def cone_off(state: State) -> None:
    """GUDHI's extended filtration, in which only the values of the vertices count."""
    skeleton = state.snapshot.trie.skeleton(0)
    Snapshot(trie=skeleton).require_numbers()
    if not skeleton.size:
        return
    apex = as_vertex(int(skeleton.vertices[-1]) + 1)
    grow(state, lambda tree: tree.extend_filtration(), given={(apex,): state.ring.one})


def capped(state: State, dimension: Any, name: str, least: int | None = None) -> int:
    """A user's dimension, lowered to fit GUDHI's integers. No simplex has more vertices than the tree."""
    dimension = as_integer(dimension, name, least)
    highest = max(state.snapshot.tree.num_vertices(), 1)
    return min(dimension, highest)


def _check_size(vertices: int) -> None:
    if vertices > _LARGEST:
        raise ValueError(f"a simplex of {vertices} vertices has 2**{vertices} - 1 faces, too many to insert")


def expand(state: State, top: int) -> None:
    graph = state.snapshot.trie
    if len(graph.last) > 2:
        raise ValueError("expansion needs a graph; call prune_above_dimension(1) first")
    state.snapshot.require_faces()
    Limit(TREE_BYTES, _SMALLER).check_flags(graph, top, Workers())
    threshold = state.threshold  # which stays, since no new simplex is later than its edges
    grow(state, lambda tree: tree.expansion(top))
    state.threshold = threshold


def expand_with_blocker(state: State, top: int, blocker: Blocker) -> None:
    """GUDHI's own expansion would not survive a blocker that raises, or that edits the tree."""
    state.snapshot.cells(Workers())  # on a broken filtration, inserting would lower the values of faces
    # The blocker sees this very state. So the state takes the fields of a copy, and its own wait in case of failure.
    own_fields = dict(vars(state))
    vars(state).update(vars(state.copy()))
    try:
        for k in range(2, top + 1):
            for simplex in _candidates(state, k):
                _offer(state, simplex, blocker)
    except BaseException:
        vars(state).update(own_fields)
        raise


def _offer(state: State, simplex: Simplex, blocker: Blocker) -> None:
    """Insert a simplex for the blocker to see, and remove it again if it is blocked."""
    faces = combinations(simplex, len(simplex) - 1)
    value = max(map(state.snapshot.tree.filtration, faces))
    insert(state, simplex, value)
    if blocker(list(simplex)):
        _remove_unchecked(state, simplex)


def _candidates(state: State, k: int) -> list[Simplex]:
    """The absent k-simplices whose faces are all present. Each joins two faces that differ in their last vertex."""
    last_vertices: dict[Simplex, list[int]] = {}  # of the (k − 1)-simplices, by their other vertices
    for face in state.snapshot.trie:
        if len(face) == k:
            last_vertices.setdefault(face[:-1], []).append(face[-1])
    is_candidate = partial(_is_candidate, state.snapshot.tree)
    _check_room(last_vertices, is_candidate)
    joined = (parent + pair for parent, ends in last_vertices.items() for pair in combinations(ends, 2))
    return list(filter(is_candidate, joined))


def _is_candidate(tree: Any, simplex: Simplex) -> bool:
    faces = combinations(simplex, len(simplex) - 1)
    return not tree.find(simplex) and all(map(tree.find, faces))


def _check_room(last_vertices: dict[Simplex, list[int]], is_candidate: Callable[[Simplex], bool]) -> None:
    """Refuse too many candidates. If all pairs of faces would be too many, a sample shows how many of them count."""
    limit = Limit(_CANDIDATE_BYTES, _SMALLER)
    pairs = [comb(len(ends), 2) for ends in last_vertices.values()]
    if limit.allows(sum(pairs)):
        return
    random = Random(0)
    hits = 0
    for parent in random.choices(list(last_vertices), weights=pairs, k=_SAMPLE_SIZE):
        pair = sorted(random.sample(last_vertices[parent], 2))
        if is_candidate((*parent, *pair)):
            hits += 1
    limit.check(sum(pairs) * hits // _SAMPLE_SIZE, estimated=True)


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
