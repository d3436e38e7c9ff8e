"""The edits of a tree. Each checks first and then changes, so a failure leaves the tree as it was."""

from collections.abc import Callable, Iterable, Mapping
from itertools import combinations
from math import inf
from typing import Any

import gudhi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...algebra.ring import Element
from ...arguments import Simplex, as_floats, as_integer, as_real, as_vertex, first_true
from ...columns import to_table
from ...errors import FiltrationError
from ...runtime.workers import Workers
from ...weights.rules import Listed
from .snapshot import Snapshot
from .state import State

Edit = Callable[[Any], Any]  # a call on a gudhi.SimplexTree

_LARGEST = 27  # vertices; one more gives a simplex over 200 million faces


# The three ways to apply one of GUDHI's edits.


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
    remove_unchecked(state, simplex)


def remove_unchecked(state: State, maximal: Simplex) -> None:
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
