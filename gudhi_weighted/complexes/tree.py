"""`WeightedSimplexTree`: how it is made and stored, and its groups and chains."""

from collections.abc import Mapping
from math import inf
from typing import Any

import gudhi
import numpy as np

from ..algebra.domains import ring_of
from ..algebra.matrices import SparseMatrix
from ..algebra.module_maps import ModuleMap
from ..algebra.modules import Module
from ..algebra.reduction import SmithSteps
from ..arguments import as_integer, as_interval, as_real
from ..engine.workers import Workers
from ..files.archive import pack, unpack
from ..files.atomic import PathLike, write_atomically
from ..progress import working
from .chains import Chain, ChainComplex, boundary_of
from .persistence import Persistence
from .rules import rule_for
from .snapshot import Snapshot
from .state import State


class WeightedSimplexTree(Persistence):
    """A snapshot of a `gudhi.SimplexTree` with a weight on each simplex. A face's weight divides its simplex's.

    weights: one ring element for all; a sequence indexed by vertex, for the product weighting; the result of
        `product_weighting`, `lcm_weighting` or `special_point_weighting`; a function of the sorted simplex; or a
        mapping from simplex to weight, where an unlisted vertex has 1 and any other simplex the lcm of its faces.
    ring: a SymPy domain; the integers by default.

    Each method that computes takes `n_jobs`, a number of threads, and `progress`. By default it uses the cores that
    are free to use, and shows a bar on long work in a terminal or notebook.

    >>> path = gudhi.SimplexTree()
    >>> _ = path.insert([0, 1]), path.insert([1, 2])
    >>> WeightedSimplexTree(path, [1, 6, 1]).homology(0)
    Z ⊕ Z/6
    """

    def __init__(self, tree: Any = None, weights: Any = 1, *, ring: Any = None) -> None:
        if tree is not None and not isinstance(tree, gudhi.SimplexTree):
            hint = "; call its create_simplex_tree()" if hasattr(tree, "create_simplex_tree") else ""
            hint = "; call its to_simplex_tree() or copy()" if isinstance(tree, WeightedSimplexTree) else hint
            raise TypeError(f"tree must be a gudhi.SimplexTree, not {type(tree).__name__}{hint}")
        snapshot = Snapshot(gudhi.SimplexTree()) if tree is None else Snapshot.of(tree)
        self._state = State(snapshot, rule_for(weights, ring_of(ring), snapshot))

    def homology(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> Module:
        """The weighted homology of the simplices with a value of at most `at`. The top dimension is allowed.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().homology(1, at=2), filtration_l().homology(1)
        (Z, Z/2)
        """
        at = as_real(at, "at")
        return self.persistent_homology(dimension, at, at, progress=progress, n_jobs=n_jobs)

    def persistent_homology(
        self,
        dimension: int,
        from_value: float,
        to_value: float,
        *,
        method: str = "auto",
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> Module:
        """The image of the homology at `from_value` in that at `to_value`: the paper's H^{i,p}, from i to i + p.

        `method="smith"` runs the paper's Algorithm 1, on at most 2,000 simplices.

        >>> from gudhi_weighted.examples import filtration_l
        >>> [filtration_l().persistent_homology(1, 1, to_value) for to_value in (1, 2, 3)]
        [Z, Z, Z/2]
        """
        if method not in ("auto", "smith"):
            raise ValueError(f"method must be 'auto' or 'smith', not {method!r}")
        k, (start, end) = _dimension(dimension), as_interval(from_value, to_value)
        with working(progress, n_jobs) as workers:
            if method == "smith":
                return self._chains(start, workers).algorithm_1(self._chains(end, workers), k).module
            return self._state.analysis(workers).group(k, start, end, workers)

    def smith_steps(
        self,
        dimension: int,
        from_value: float,
        to_value: float,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> SmithSteps:
        """The matrices of each step of `persistent_homology(..., method="smith")`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().smith_steps(1, 1, 3).step4.to_sympy().T
        Matrix([[0, 2, -2, 2]])
        """
        k, (start, end) = _dimension(dimension), as_interval(from_value, to_value)
        with working(progress, n_jobs) as workers:
            return self._chains(start, workers).algorithm_1(self._chains(end, workers), k).steps()

    def persistence_map(
        self,
        dimension: int,
        from_value: float,
        to_value: float,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> ModuleMap:
        """The paper's η: the map from the homology at `from_value` to that at `to_value`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence_map(1, 1, 3)
        ModuleMap: Z → Z/2
        """
        k, (start, end) = _dimension(dimension), as_interval(from_value, to_value)
        with working(progress, n_jobs) as workers:
            return self._chains(start, workers).include_in(self._chains(end, workers), k)

    def boundary_matrix(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> SparseMatrix:
        """The weighted boundary from this dimension to the one below, on the simplices of non-zero weight.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().boundary_matrix(2).to_sympy().T
        Matrix([[0, 2, -2, 2]])
        """
        with working(progress, n_jobs) as workers:
            return self._chains(at, workers).matrix(_dimension(dimension))

    def boundary(self, chain: Mapping[Any, Any]) -> Chain:
        """The weighted boundary of a chain, which is a dict from sorted vertex tuple to coefficient.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().boundary({(0, 2, 3): 1})
        {(0, 2): 2, (0, 3): -2, (2, 3): 2}
        """
        state = self._state
        state.ring.require_integral()
        state.weights(Workers())
        return boundary_of(chain, state.ring, lambda simplex: state.weight(self._present(simplex)))

    def cycle_basis(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """A basis of the weighted cycles.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().cycle_basis(1)
        [{(0, 2): 1, (0, 3): -1, (2, 3): 1}]
        """
        with working(progress, n_jobs) as workers:
            return self._chains(at, workers).cycles(_dimension(dimension))

    def boundary_basis(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """A basis of the weighted boundaries that have this dimension.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().boundary_basis(1)
        [{(0, 2): 2, (0, 3): -2, (2, 3): 2}]
        """
        with working(progress, n_jobs) as workers:
            return self._chains(at, workers).boundaries(_dimension(dimension))

    def outside_ideal(self, *generators: Any) -> "WeightedSimplexTree":
        """The weighted subcomplex of the simplices whose weight is not in the ideal with these generators.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().outside_ideal(2).dimension()
        1
        """
        state = self._state
        if len(generators) == 1 and isinstance(generators[0], list | tuple | set | np.ndarray):
            generators = tuple(generators[0])
        ideal = state.ring.ideal([state.ring.convert(generator, "a generator") for generator in generators])
        weights = state.weights(Workers())
        part = State(Snapshot.of_cells(weights.cells, weights.outside(ideal)), state.rule, state.assigned)
        part.forget_absent()
        return self._with(part)

    def save(self, path: PathLike) -> None:
        """Write the tree to a file that `load` reads. Of a weighting by a function, the values are kept.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().save("l.gwt")
        >>> gw.load("l.gwt") == filtration_l()
        True
        """
        write_atomically(path, pack(self._state.record()))

    def __getstate__(self) -> dict[str, Any]:
        # GUDHI's own pickles do not load in its other versions.
        return vars(self) | {"_state": b"".join(pack(self._state.record()))}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields, _state=State.restored(unpack(fields["_state"])))

    def _chains(self, at: float, workers: Workers) -> ChainComplex:
        return ChainComplex(self._state.weights(workers), as_real(at, "at"), workers)


def tree_of(state: State) -> WeightedSimplexTree:
    return WeightedSimplexTree()._with(state)


def _dimension(dimension: int) -> int:
    return as_integer(dimension, "dimension", 0)
