"""The part of `WeightedSimplexTree` that changes it."""

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import as_floats, as_integer, as_real, as_simplex, as_vertex
from ..engine.workers import Workers
from ..errors import FiltrationError
from .queries import Queries

_Tree = TypeVar("_Tree", bound="Edits")

_LARGEST = 27  # vertices; one more gives a simplex over 200 million faces


class Edits(Queries):
    """GUDHI's mutators. Each checks first and then changes, so a failure leaves the tree as it was."""

    def assign_weight(self, simplex: Iterable[int], weight: Any) -> None:
        """Set the weight of one simplex and of no other. Divisibility is checked when a result is asked for.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.assign_weight([0, 2, 3], 5)
        >>> tree.homology(1)
        Z/5
        """
        present = self._present(simplex)
        self._state.assign({present: self._state.ring.convert(weight, f"the weight of {list(present)}")})

    def insert(self, simplex: Iterable[int], filtration: float = 0.0, weight: Any = None) -> bool:
        """Insert a simplex with its faces, as GUDHI does. Returns whether the simplex was new.

        New faces follow the tree's weighting, and so does the simplex unless `weight` is given.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.insert([0, 1, 2], filtration=4.0)
        True
        >>> tree.weight([0, 1, 2])
        2
        """
        state, whole = self._state, as_simplex(simplex)
        value = as_real(filtration, f"the filtration value of {list(whole)}")
        _check_size(len(whole))
        given = {} if weight is None else {whole: state.ring.convert(weight, f"the weight of {list(whole)}")}
        faces = (face for size in range(len(whole)) for face in combinations(whole, size + 1))
        new = [face for face in faces if not self._tree.find(face)]
        state.change(lambda tree: tree.insert(whole, value), state.extension(new, given))
        return whole in new

    def insert_batch(self: _Tree, vertex_array: ArrayLike, filtrations: ArrayLike) -> _Tree:
        """Insert the simplices that are the columns of `vertex_array`. They follow the tree's weighting.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().insert_batch([[1, 1], [2, 3]], [4.0, 5.0]).filtration([1, 3])
        5.0
        """
        simplices, values = np.asarray(vertex_array), as_floats(filtrations, "the filtration values")
        if simplices.ndim != 2 or not len(simplices) or values.shape != simplices.shape[1:]:
            raise ValueError(f"the shapes must be (k + 1, n) and (n,), not {simplices.shape} and {values.shape}")
        _check_size(len(simplices))
        for vertex in np.unique(simplices).tolist():
            as_vertex(vertex)
        for simplex in simplices.T[np.isnan(values)][:1].tolist():
            raise FiltrationError(f"the filtration value of {simplex} is NaN; give a number")
        if len(values):
            self._state.grow(lambda tree: tree.insert_batch(np.ascontiguousarray(simplices, np.int32), values))
        return self

    def insert_edges_from_coo_matrix(self: _Tree, edges: Any) -> _Tree:
        """Insert the entries of a SciPy COO matrix as edges, and those on its diagonal as vertices.

        >>> from gudhi_weighted.examples import filtration_l
        >>> from scipy.sparse import coo_matrix
        >>> filtration_l().insert_edges_from_coo_matrix(coo_matrix(([4.0], ([1], [2])))).filtration([1, 2])
        4.0
        """
        if not all(hasattr(edges, name) for name in ("row", "col", "data")):
            raise TypeError(f"edges must be a SciPy COO matrix, not {type(edges).__name__}; call .tocoo()")
        return self.insert_batch(np.stack([edges.row, edges.col]), edges.data)

    def assign_filtration(self, simplex: Iterable[int], filtration: float) -> None:
        """Set the value of one simplex. The filtration is checked when a result is asked for.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.assign_filtration([0, 2, 3], 7.0)
        >>> tree.diagram().free(1)
        array([[1., 7.]])
        """
        present = self._present(simplex)
        value = as_real(filtration, f"the filtration value of {list(present)}")
        self._state.change(lambda tree: tree.assign_filtration(present, value))

    def reset_filtration(self, filtration: float, min_dim: int = 0) -> None:
        """Give one value to all simplices of dimension `min_dim` or more.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.reset_filtration(9.0, min_dim=1)
        >>> tree.filtration([0, 1])
        9.0
        """
        value, least = as_real(filtration, "filtration"), self._capped(min_dim, "min_dim", 0)
        self._state.change(lambda tree: tree.reset_filtration(value, least))

    def make_filtration_non_decreasing(self) -> bool:
        """Raise each value to those of the simplex's faces. Returns whether any changed.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().make_filtration_non_decreasing()
        False
        """
        self._state.snapshot.closed_tree()
        return bool(self._state.change(lambda tree: tree.make_filtration_non_decreasing()))

    def remove_maximal_simplex(self, simplex: Iterable[int]) -> None:
        """Remove a simplex that is the face of no other.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.remove_maximal_simplex([0, 2, 3])
        >>> tree.homology(1)
        Z
        """
        present = self._present(simplex)
        for coface, _ in self.get_cofaces(present, 1)[:1]:
            raise FiltrationError(f"{list(present)} is not maximal: it is a face of {coface}; remove that first")
        self._state.snapshot.closed_tree()
        self._state.remove(present)

    def prune_above_filtration(self, filtration: float) -> bool:
        """Remove the simplices with a larger value. Returns whether there were any.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().prune_above_filtration(2.5)
        True
        """
        value = as_real(filtration, "filtration")
        self._state.snapshot.require_numbers()
        return bool(self._state.prune(lambda tree: tree.prune_above_filtration(value)))

    def prune_above_dimension(self, dimension: int) -> bool:
        """Remove the simplices of larger dimension. Returns whether there were any.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().prune_above_dimension(2)
        False
        """
        top = max(self._capped(dimension, "dimension"), -1)
        return bool(self._state.prune(lambda tree: tree.prune_above_dimension(top)))

    def set_dimension(self, dimension: int, exact: bool = True) -> None:
        """Check a dimension, or with `exact=False` an upper bound. This tree always knows its own.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().set_dimension(2)
        """
        excess = as_integer(dimension, "dimension") - self.dimension()
        if excess < 0 or (excess and exact):
            raise ValueError(
                f"the dimension is {self.dimension()}; for bars in the top dimension pass persistence_dim_max=True"
            )

    def clear(self) -> None:
        """Remove every simplex. The weighting stays.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.clear()
        >>> tree.is_empty()
        True
        """
        self.prune_above_dimension(-1)

    def expansion(self, max_dimension: int) -> None:
        """Expand a graph to its flag complex. The new simplices follow the tree's weighting.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> _ = tree.prune_above_dimension(1)
        >>> tree.expansion(2)
        >>> tree.weight([0, 2, 3])
        2
        """
        top = self._capped(max_dimension, "max_dimension", 0)
        if self.dimension() > 1:
            raise ValueError("expansion needs a graph; call prune_above_dimension(1) first")
        self._state.grow(lambda tree: tree.expansion(top))

    def expansion_with_blocker(self, max_dim: int, blocker_func: Callable[[list[int]], bool]) -> None:
        """Expand, leaving out the simplices for which `blocker_func` is true.

        The blocker can read the candidate's filtration value from this tree and assign another, as in GUDHI.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> _ = tree.prune_above_dimension(1)
        >>> tree.expansion_with_blocker(2, lambda simplex: 2 in simplex)
        >>> tree.dimension()
        1
        """
        top, state = self._capped(max_dim, "max_dim", 0), self._state
        state.snapshot.cells(Workers())  # on a broken filtration, inserting would lower the values of faces
        self._state = state.copy()
        try:
            # GUDHI's own expansion would not survive a blocker that raises, or that edits the tree.
            for size in range(3, top + 2):
                for simplex in self._candidates(size):
                    self.insert(simplex, max(map(self.filtration, combinations(simplex, size - 1))))
                    if blocker_func(list(simplex)):
                        self._state.remove(simplex)
        except BaseException:
            self._state = state
            raise

    def _candidates(self, size: int) -> list[tuple[int, ...]]:
        """The absent simplices of this many vertices whose faces are all present."""
        siblings: dict[tuple[int, ...], list[int]] = {}
        for simplex in self._state.snapshot.trie:
            if len(simplex) == size - 1:
                siblings.setdefault(simplex[:-1], []).append(simplex[-1])
        joined = (parent + pair for parent, ends in siblings.items() for pair in combinations(ends, 2))
        find = self._tree.find
        return [simplex for simplex in joined if not find(simplex) and all(map(find, combinations(simplex, size - 1)))]

    def extend_filtration(self) -> None:
        """Cone the complex off, as GUDHI does for extended persistence. The new vertex has weight 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.extend_filtration()
        >>> tree.weight([0, 2, 3, 4])
        2
        """
        state = self._state
        state.snapshot.cells(Workers())
        if not self.is_empty():
            apex = as_vertex(int(state.snapshot.vertices[-1]) + 1)
            state.grow(lambda tree: tree.extend_filtration(), {(apex,): state.ring.one})

    def collapse_edges(self, nb_iterations: int = 1) -> NoReturn:
        """Always raises: collapsing edges changes the torsion.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().collapse_edges()
        Traceback (most recent call last):
        ValueError: collapse_edges keeps only the homotopy type, ...
        """
        raise ValueError(
            "collapse_edges keeps only the homotopy type, and weighted homology is not a homotopy invariant: "
            "the torsion would change. For the unweighted diagram, collapse to_simplex_tree()"
        )

    def _capped(self, dimension: Any, name: str, least: int | None = None) -> int:
        """No complex has a dimension that does not fit GUDHI's integers."""
        return min(as_integer(dimension, name, least), max(self.num_vertices(), 1))


def _check_size(vertices: int) -> None:
    if vertices > _LARGEST:
        raise ValueError(f"a simplex of {vertices} vertices has 2**{vertices} - 1 faces, too many to insert")
