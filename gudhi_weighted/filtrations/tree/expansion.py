"""Expanding a tree to a flag complex, if that fits the memory."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from math import comb
from random import Random
from typing import Any

from ...arguments import Simplex
from ...geometry.sizes import TREE_BYTES, Limit
from ...runtime.workers import Workers
from . import edits
from .state import State

Blocker = Callable[[list[int]], bool]

_CANDIDATE_BYTES = 80 + TREE_BYTES  # a tuple in a list, and its place in the tree
_SAMPLE_SIZE = 2_000
_SMALLER = "call collapse_edges() or prune_above_filtration() first, or expand to a lower dimension"


def expand(state: State, top: int) -> None:
    graph = state.snapshot.trie
    if len(graph.last) > 2:
        raise ValueError("expansion needs a graph; call prune_above_dimension(1) first")
    state.snapshot.require_faces()
    Limit(TREE_BYTES, _SMALLER).check_flags(graph, top, Workers())
    threshold = state.threshold  # which stays, since no new simplex is later than its edges
    edits.grow(state, lambda tree: tree.expansion(top))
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
    edits.insert(state, simplex, value)
    if blocker(list(simplex)):
        edits.remove_unchecked(state, simplex)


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
