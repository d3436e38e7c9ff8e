"""The part of `WeightedSimplexTree` that reads simplices and weights."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import gudhi
import numpy as np
from numpy.typing import NDArray

from ..arguments import Simplex, as_integer, as_simplex
from ..diagrams.display import Summary
from .state import State

_Tree = TypeVar("_Tree", bound="Queries")
Entry = tuple[list[int], float]


class Queries:
    """GUDHI's queries. Those that iterate do so over a list, since GUDHI's iterators crash if the tree changes."""

    _state: State

    @property
    def ring(self) -> Any:
        """The SymPy domain of the weights.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().ring
        ZZ
        """
        return self._state.ring.domain

    def weight(self, simplex: Iterable[int]) -> Any:
        """The weight of a simplex: a Python integer, or over other rings a SymPy expression.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().weight([0, 2, 3])
        2
        """
        return self._state.ring.export(self._state.weight(self._present(simplex)))

    def find(self, simplex: Iterable[int]) -> bool:
        """Whether the simplex is in the tree.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().find([1, 2])
        False
        """
        try:
            return bool(self._tree.find(as_simplex(simplex)))
        except ValueError:
            return False

    def filtration(self, simplex: Iterable[int]) -> float:
        """The filtration value of a simplex; infinity if it is absent.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().filtration([0, 1])
        2.0
        """
        simplex = _held(simplex)
        return float(self._tree.filtration(as_simplex(simplex))) if self.find(simplex) else np.inf

    def num_vertices(self) -> int:
        """The number of vertices.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().num_vertices()
        4
        """
        return int(self._tree.num_vertices())

    def num_simplices(self) -> int:
        """The number of simplices, with those of weight 0.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().num_simplices()
        9
        """
        return int(self._tree.num_simplices())

    def num_simplices_by_dimension(self) -> NDArray[Any]:
        """The number of simplices of each dimension.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().num_simplices_by_dimension()
        array([4, 4, 1])
        """
        return np.array([len(last) for last in self._state.snapshot.trie.last], np.int64)

    def euler_characteristic(self) -> int:
        """The alternating sum of the numbers of simplices.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().euler_characteristic()
        1
        """
        counts = self.num_simplices_by_dimension()
        return int(counts[::2].sum() - counts[1::2].sum())

    def is_empty(self) -> bool:
        """Whether there is no simplex.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().is_empty()
        False
        """
        return not self.num_vertices()

    def dimension(self) -> int:
        """The largest dimension of a simplex; −1 if there is none.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().dimension()
        2
        """
        return len(self._state.snapshot.trie.last) - 1

    def upper_bound_dimension(self) -> int:
        """A bound on `dimension` that takes no time after an edit.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().upper_bound_dimension()
        2
        """
        return int(self._tree.upper_bound_dimension())

    def get_simplices(self) -> Iterator[Entry]:
        """Each simplex with its filtration value.

        >>> from gudhi_weighted.examples import filtration_l
        >>> next(filtration_l().get_simplices())
        ([0, 1], 2.0)
        """
        return iter(list(self._tree.get_simplices()))

    def get_filtration(self) -> Iterator[Entry]:
        """Each simplex with its filtration value, by increasing value.

        >>> from gudhi_weighted.examples import filtration_l
        >>> list(filtration_l().get_filtration())[-1]
        ([0, 2, 3], 3.0)
        """
        self._state.snapshot.require_numbers()
        fresh = self.to_simplex_tree()  # GUDHI's cached order can be stale
        return iter(list(fresh.get_filtration()))

    def get_skeleton(self, dimension: int) -> Iterator[Entry]:
        """The simplices of at most this dimension.

        >>> from gudhi_weighted.examples import filtration_l
        >>> len(list(filtration_l().get_skeleton(1)))
        8
        """
        dimension = min(as_integer(dimension, "dimension", 0), max(self.upper_bound_dimension(), 0))
        return iter(list(self._tree.get_skeleton(dimension)))

    def get_star(self, simplex: Iterable[int]) -> list[Entry]:
        """The simplices that hold this one.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().get_star([1])
        [([0, 1], 2.0), ([1], 0.0)]
        """
        return self.get_cofaces(simplex, 0)

    def get_cofaces(self, simplex: Iterable[int], codimension: int) -> list[Entry]:
        """The cofaces of this codimension; 0 gives them all.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().get_cofaces([0, 2], 1)
        [([0, 2, 3], 3.0)]
        """
        simplex, codimension = _held(simplex), as_integer(codimension, "codimension", 0)
        if not self.find(simplex) or codimension > self.upper_bound_dimension():
            return []
        cofaces = list(self._tree.get_cofaces(as_simplex(simplex), codimension))
        if not cofaces and not codimension:  # GUDHI leaves a simplex of the top dimension out of its own star
            return [(list(as_simplex(simplex)), self.filtration(simplex))]
        return cofaces

    def get_boundaries(self, simplex: Iterable[int]) -> Iterator[Entry]:
        """The faces of codimension 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> list(filtration_l().get_boundaries([0, 1]))
        [([0], 0.0), ([1], 0.0)]
        """
        return iter(list(self._state.snapshot.closed_tree().get_boundaries(self._present(simplex))))

    def to_simplex_tree(self) -> Any:
        """A plain `gudhi.SimplexTree`, which shares nothing with this one.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().to_simplex_tree().persistence()[0]
        (1, (1.0, 3.0))
        """
        return gudhi.SimplexTree(self._tree)

    def copy(self: _Tree) -> _Tree:
        """An independent copy.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.copy() == tree
        True
        """
        return self._with(self._state.copy())

    if not TYPE_CHECKING:  # so that type checkers still report misspelt names

        def __getattr__(self, name: str) -> Any:
            hint = "; it has no weighted version, so call it on to_simplex_tree()"
            known = not name.startswith("_") and hasattr(gudhi.SimplexTree, name)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}{hint * known}")

    def __copy__(self: _Tree) -> _Tree:
        return self.copy()

    def __deepcopy__(self: _Tree, memo: dict[int, Any]) -> _Tree:
        return self.copy()

    def __eq__(self, other: object) -> bool:
        return self._state.same_as(other._state) if isinstance(other, Queries) else NotImplemented

    def __repr__(self) -> str:
        return f"<{self._summary().title}>"

    def _repr_html_(self) -> str:
        return self._summary().html()

    def _summary(self) -> Summary:
        state, values = self._state, self._state.snapshot.trie.values
        title = f"WeightedSimplexTree over {self.ring}: {sum(map(len, values)):,} simplices; weighting: {state.rule}"
        rows = [[k, f"{len(v):,}", f"{v.min():.4g}", f"{v.max():.4g}"] for k, v in enumerate(values)]
        note = f"{len(state.assigned):,} weights were assigned over the weighting." if state.assigned else ""
        return Summary(title, ["dimension", "simplices", "first value", "last value"], rows, note)

    def _with(self: _Tree, state: State) -> _Tree:
        tree = object.__new__(type(self))
        vars(tree).update(vars(self), _state=state)
        return tree

    @property
    def _tree(self) -> Any:
        return self._state.snapshot.tree

    def _present(self, vertices: Iterable[int]) -> Simplex:
        simplex = as_simplex(vertices)
        if not self._tree.find(simplex):
            raise ValueError(f"{list(simplex)} is not in the tree; insert it first")
        return simplex


def _held(vertices: Any) -> Any:
    """Vertices that can be read twice."""
    return tuple(vertices) if isinstance(vertices, Iterator) else vertices
