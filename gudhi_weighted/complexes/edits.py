"""The edits of a tree that take more than a call to GUDHI. Each checks first and then changes."""

from collections.abc import Callable
from itertools import combinations
from math import comb
from random import Random
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import Simplex, as_floats, as_integer, as_real, as_vertex, first_true
from ..errors import FiltrationError
from ..runtime.workers import Workers
from .sizes import TREE_BYTES, Limit
from .snapshot import Snapshot
from .state import State

_LARGEST = 27  # vertices; one more gives a simplex over 200 million faces
_CANDIDATE_BYTES = 80 + TREE_BYTES
_SMALLER = "call collapse_edges() or prune_above_filtration() first, or expand to a lower dimension"


def capped(state: State, dimension: Any, name: str, least: int | None = None) -> int:
    """No complex has a dimension that does not fit GUDHI's integers."""
    return min(as_integer(dimension, name, least), max(state.snapshot.tree.num_vertices(), 1))


def insert(state: State, whole: Simplex, filtration: float, weight: Any) -> bool:
    value = as_real(filtration, f"the filtration value of {list(whole)}")
    _check_size(len(whole))
    given = {} if weight is None else {whole: state.ring.convert(weight, f"the weight of {list(whole)}")}
    faces = (face for size in range(len(whole)) for face in combinations(whole, size + 1))
    new = [face for face in faces if not state.snapshot.tree.find(face)]
    state.change(lambda tree: tree.insert(whole, value), state.extension(new, given))
    if state.declared is not None:
        state.declared = max(state.declared, len(whole) - 1)
    return whole in new


def insert_batch(state: State, vertex_array: ArrayLike, filtrations: ArrayLike) -> None:
    simplices, values = np.asarray(vertex_array), as_floats(filtrations, "the filtration values")
    if simplices.ndim != 2 or not len(simplices) or values.shape != simplices.shape[1:]:
        raise ValueError(f"the shapes must be (k + 1, n) and (n,), not {simplices.shape} and {values.shape}")
    _check_size(len(simplices))
    for vertex in np.unique(simplices).tolist():
        as_vertex(vertex)
    if bad := first_true(np.isnan(values)):
        raise FiltrationError(f"the filtration value of {simplices.T[bad].tolist()} is NaN; give a number")
    if len(values):
        state.grow(lambda tree: tree.insert_batch(np.ascontiguousarray(simplices, np.int32), values))


def remove_maximal(state: State, simplex: Simplex) -> None:
    if cofaces := state.snapshot.tree.get_cofaces(simplex, 1):
        raise FiltrationError(f"{list(simplex)} is not maximal: it is a face of {cofaces[0][0]}; remove that first")
    state.snapshot.closed_tree()
    state.remove(simplex)


def expand(state: State, top: int) -> None:
    if len(state.snapshot.trie.last) > 2:
        raise ValueError("expansion needs a graph; call prune_above_dimension(1) first")
    state.snapshot.closed_tree()
    Limit(TREE_BYTES, _SMALLER).check_flags(state.snapshot.trie, top, Workers())
    threshold = state.threshold
    state.grow(lambda tree: tree.expansion(top))
    state.threshold = threshold


def expand_with_blocker(state: State, top: int, blocker: Callable[[list[int]], bool]) -> None:
    """GUDHI's own expansion would not survive a blocker that raises, or that edits the tree."""
    state.snapshot.cells(Workers())  # on a broken filtration, inserting would lower the values of faces
    before = dict(vars(state))
    vars(state).update(vars(state.copy()))
    try:
        for size in range(3, top + 2):
            for simplex in _candidates(state, size):
                insert(state, simplex, max(map(state.snapshot.tree.filtration, combinations(simplex, size - 1))), None)
                if blocker(list(simplex)):
                    state.remove(simplex)
    except BaseException:
        vars(state).update(before)
        raise


def _candidates(state: State, size: int) -> list[Simplex]:
    """The absent simplices of this many vertices whose faces are all present."""
    siblings: dict[Simplex, list[int]] = {}
    for simplex in state.snapshot.trie:
        if len(simplex) == size - 1:
            siblings.setdefault(simplex[:-1], []).append(simplex[-1])
    joined = (parent + pair for parent, ends in siblings.items() for pair in combinations(ends, 2))
    find = state.snapshot.tree.find

    def is_candidate(simplex: Simplex) -> bool:
        return not find(simplex) and all(map(find, combinations(simplex, size - 1)))

    pairs, limit = [comb(len(ends), 2) for ends in siblings.values()], Limit(_CANDIDATE_BYTES, _SMALLER)
    if not limit.allows(sum(pairs)):  # a sample shows how many of them count
        sample = Random(0)
        chosen = sample.choices(list(siblings), pairs, k=2_000)
        hits = sum(is_candidate((*parent, *sorted(sample.sample(siblings[parent], 2)))) for parent in chosen)
        limit.check(sum(pairs) * hits // len(chosen), estimated=True)
    return list(filter(is_candidate, joined))


def cone_off(state: State) -> None:
    """Only the values of the vertices count."""
    Snapshot(trie=state.snapshot.trie.skeleton(0)).require_numbers()
    if len(vertices := state.snapshot.trie.vertices):
        state.grow(lambda tree: tree.extend_filtration(), {(as_vertex(int(vertices[-1]) + 1),): state.ring.one})


def _check_size(vertices: int) -> None:
    if vertices > _LARGEST:
        raise ValueError(f"a simplex of {vertices} vertices has 2**{vertices} - 1 faces, too many to insert")
