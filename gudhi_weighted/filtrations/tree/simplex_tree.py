"""`WeightedSimplexTree`: the public front of a `State`, with GUDHI's methods and ours."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any, TypeVar

import gudhi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...algebra.algorithm1 import Algorithm1, SmithSteps
from ...algebra.domains import ring_of
from ...algebra.matrices import SparseMatrix
from ...algebra.module_maps import ModuleMap
from ...algebra.modules import Module
from ...arguments import (
    as_dimension,
    as_floats,
    as_integer,
    as_interval,
    as_real,
    as_simplex,
    as_truth,
    first_true,
)
from ...diagrams.bar import Bar
from ...diagrams.diagram import WeightedDiagram, contents_of
from ...errors import FiltrationError, type_name
from ...files.archive import pack, unpack
from ...files.atomic import PathLike, write_atomically
from ...files.exports import write_pers
from ...homology.chains import Chain, boundary_of
from ...remnants.result import Remnants
from ...remnants.table import Remnant, check_through
from ...runtime.progress import working
from ...runtime.workers import Workers
from ...sixpack.result import SixPack
from ...sixpack.tables import SixPackOptions
from ...weights.rules import rule_for, rule_for_labels
from . import edits
from .given import GivenTree
from .snapshot import Snapshot
from .state import BarRequest, NoSuchSimplex, State, record_of, restored_state

_Tree = TypeVar("_Tree", bound="WeightedSimplexTree")
Entry = tuple[list[int], float]


class WeightedSimplexTree:
    """A snapshot of a `gudhi.SimplexTree` with a weight on each simplex. A face's weight divides its simplex's.

    weights: one ring element for all, by default 1; a sequence indexed by vertex, for the product weighting; the result
        of `product_weighting`, `lcm_weighting` or `special_point_weighting`; a function of the sorted simplex; or a
        mapping from simplex to weight, where an unlisted vertex has 1 and any other simplex the lcm of its faces.
    labels: in place of the weights, a sequence indexed by vertex or a mapping from vertex to label. Each label gets a
        prime, under the lcm weighting. A vertex that is inserted later is ordinary: it has no label, and the weight 1.
    ring: a SymPy domain; the integers by default.

    Given a `WeightedSimplexTree` it makes a copy, which keeps that tree's weights and labels unless others are given.

    The methods that compute homology or matrices take `n_jobs`, a number of threads, and `progress`. By default they
    use the free cores, and show a bar on long work in a terminal or notebook.

    >>> path = gudhi.SimplexTree()
    >>> _ = path.insert([0, 1]), path.insert([1, 2])
    >>> WeightedSimplexTree(path, [1, 6, 1]).homology(0)
    Z ⊕ Z/6
    >>> WeightedSimplexTree(path, labels=["rim", "core", "rim"]).diagram().torsion(0, label="core")
    array([[ 0., inf]])
    """

    def __init__(
        self, tree: Any = None, weights: Any = None, *, labels: Any = None, ring: Any = None, other: Any = None
    ) -> None:
        if tree is not None and other is not None:
            raise TypeError("other is GUDHI's name for tree; give one of them")
        if labels is not None and weights is not None:
            raise ValueError("give labels or weights, not both: each label gets a prime as its weight")
        if tree is None:
            tree = other
        if labels is not None:
            snapshot = _snapshot_of(tree)
            by_label, primes = rule_for_labels(labels, ring_of(ring), snapshot.trie)
            threshold = tree._state.threshold if isinstance(tree, WeightedSimplexTree) else inf
            self._state: State = State(snapshot, by_label, labels=primes, threshold=threshold)
        elif isinstance(tree, WeightedSimplexTree) and weights is None:
            if ring is not None and ring != tree.ring:
                raise ValueError(f"the tree's weights lie in {tree.ring}; for another ring give the weights too")
            self._state = tree._state.copy()
        else:
            snapshot = _snapshot_of(tree)
            rule = rule_for(1 if weights is None else weights, ring_of(ring), lambda: snapshot.trie)
            self._state = State(snapshot, rule)

    @staticmethod
    def create_from_array(
        filtrations: ArrayLike,
        max_filtration: float = inf,
        *,
        weights: Any = None,
        labels: Any = None,
        ring: Any = None,
    ) -> "WeightedSimplexTree":
        """The graph of a symmetric array: its vertices have the values on the diagonal, and its edges the others.

        >>> WeightedSimplexTree.create_from_array([[0, 1, 5], [1, 0, 1], [5, 1, 0]], 2, weights=[1, 6, 1]).homology(0)
        Z ⊕ Z/6
        """
        values = as_floats(filtrations, "the filtration values")
        threshold = as_real(max_filtration, "max_filtration")
        if bad := first_true(np.isnan(values)):
            raise FiltrationError(f"the filtration value at {list(bad)} is NaN; give a number")
        graph = gudhi.SimplexTree.create_from_array(values, threshold)
        return WeightedSimplexTree(graph, weights, labels=labels, ring=ring)

    # Queries. Those that iterate do so over a list, since GUDHI's iterators crash if the tree changes.

    @property
    def ring(self) -> Any:
        """The SymPy domain of the weights.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().ring
        ZZ
        """
        return self._state.ring.domain

    @property
    def labels(self) -> dict[Any, int] | None:
        """The prime of each label that the tree or its builder was given, or None.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1]], labels=["rim", "core"]).create_simplex_tree().labels
        {'core': 2, 'rim': 3}
        """
        return None if self._state.labels is None else dict(self._state.labels)

    def weight(self, simplex: Iterable[int]) -> Any:
        """The weight of a simplex: a Python integer, or over other rings a SymPy expression.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().weight([0, 2, 3])
        2
        """
        weight = self._state.weight(self._state.present(simplex))
        return self._state.ring.export(weight)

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
        vertices = _rereadable(simplex)
        if not self.find(vertices):
            return inf
        return float(self._tree.filtration(as_simplex(vertices)))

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
        return self._state.dimension

    def upper_bound_dimension(self) -> int:
        """A bound on `dimension` that takes no time after an edit.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().upper_bound_dimension()
        2
        """
        if self._state.declared is not None:
            return self._state.declared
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
        fresh = gudhi.SimplexTree(self._tree)  # GUDHI's cached order can be stale
        return iter(list(fresh.get_filtration()))

    def get_skeleton(self, dimension: int) -> Iterator[Entry]:
        """The simplices of at most this dimension.

        >>> from gudhi_weighted.examples import filtration_l
        >>> len(list(filtration_l().get_skeleton(1)))
        8
        """
        dimension = as_dimension(dimension)
        highest = max(self._tree.upper_bound_dimension(), 0)  # which fits GUDHI's integers
        return iter(list(self._tree.get_skeleton(min(dimension, highest))))

    def get_star(self, simplex: Iterable[int]) -> list[Entry]:
        """The simplices that hold this one.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().get_star([1])
        [([0, 1], 2.0), ([1], 0.0)]
        """
        return self.get_cofaces(simplex, 0)

    def get_cofaces(
        self, simplex: Iterable[int], codimension: int | None = None, *, dimension: int | None = None
    ) -> list[Entry]:
        """The cofaces of this codimension; 0 gives them all. GUDHI 3.13 calls the same argument `dimension`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().get_cofaces([0, 2], 1)
        [([0, 2, 3], 3.0)]
        """
        if (codimension is None) == (dimension is None):
            raise TypeError("give the codimension once, as codimension or under GUDHI's name dimension")
        if codimension is None:
            codimension = dimension
        codimension = as_integer(codimension, "codimension", 0)
        vertices = _rereadable(simplex)
        if not self.find(vertices) or codimension > self._tree.upper_bound_dimension():
            return []
        present = as_simplex(vertices)
        cofaces = list(self._tree.get_cofaces(present, codimension))
        if codimension == 0 and not cofaces:  # GUDHI leaves a simplex of the top dimension out of its own star
            return [(list(present), self.filtration(present))]
        return cofaces

    def get_boundaries(self, simplex: Iterable[int]) -> Iterator[Entry]:
        """The faces of codimension 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> list(filtration_l().get_boundaries([0, 1]))
        [([0], 0.0), ([1], 0.0)]
        """
        vertices = tuple(simplex)
        if not vertices:
            raise NoSuchSimplex("a simplex needs at least one vertex")
        tree = self._state.snapshot.closed_tree()
        return iter(list(tree.get_boundaries(self._state.present(vertices))))

    def to_simplex_tree(self) -> Any:
        """A plain `gudhi.SimplexTree`, which shares nothing with this one.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().to_simplex_tree().persistence()[0]
        (1, (1.0, 3.0))
        """
        if self._state.snapshot.has_lost_its_extension:
            warnings.warn(
                "this tree has an extended filtration, but a file, a pickle or a subcomplex does not keep what GUDHI's "
                "extended_persistence() needs, and that will find no bars; call extend_filtration() afterwards instead",
                stacklevel=2,
            )
        return gudhi.SimplexTree(self._tree)

    def copy(self: _Tree) -> _Tree:
        """An independent copy.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.copy() == tree
        True
        """
        return self._with(self._state.copy())

    # Edits. Each checks first and then changes, so a failure leaves the tree as it was.

    def assign_weight(self, simplex: Iterable[int], weight: Any) -> None:
        """Set the weight of one simplex and of no other. Divisibility is checked when a result is asked for.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.assign_weight([0, 2, 3], 5)
        >>> tree.homology(1)
        Z/5
        """
        present = self._state.present(simplex)
        element = self._state.ring.convert(weight, f"the weight of {list(present)}")
        self._state.assign({present: element})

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
        return edits.insert(self._state, as_simplex(simplex), filtration, weight)

    def insert_batch(self: _Tree, vertex_array: ArrayLike, filtrations: ArrayLike) -> _Tree:
        """Insert the simplices that are the columns of `vertex_array`. They follow the tree's weighting.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().insert_batch([[1, 1], [2, 3]], [4.0, 5.0]).filtration([1, 3])
        5.0
        """
        edits.insert_batch(self._state, vertex_array, filtrations)
        return self

    def insert_edges_from_coo_matrix(self: _Tree, edges: Any) -> _Tree:
        """Insert the entries of a SciPy COO matrix as edges, and those on its diagonal as vertices.

        >>> from gudhi_weighted.examples import filtration_l
        >>> from scipy.sparse import coo_matrix
        >>> filtration_l().insert_edges_from_coo_matrix(coo_matrix(([4.0], ([1], [2])))).filtration([1, 2])
        4.0
        """
        if not all(hasattr(edges, name) for name in ("row", "col", "data")):
            raise TypeError(f"edges must be a SciPy COO matrix, not {type_name(edges)}; call .tocoo()")
        return self.insert_batch(np.stack([edges.row, edges.col]), edges.data)

    def assign_filtration(self, simplex: Iterable[int], filtration: float) -> None:
        """Set the value of one simplex. The filtration is checked when a result is asked for.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.assign_filtration([0, 2, 3], 7.0)
        >>> tree.diagram().free(1)
        array([[1., 7.]])
        """
        present = self._state.present(simplex)
        value = as_real(filtration, f"the filtration value of {list(present)}")
        edits.change(self._state, lambda tree: tree.assign_filtration(present, value))

    def reset_filtration(self, filtration: float, min_dim: int = 0) -> None:
        """Give one value to all simplices of dimension `min_dim` or more.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.reset_filtration(9.0, min_dim=1)
        >>> tree.filtration([0, 1])
        9.0
        """
        value = as_real(filtration, "filtration")
        lowest = edits.capped(self._state, min_dim, "min_dim", 0)
        edits.change(self._state, lambda tree: tree.reset_filtration(value, lowest))

    def make_filtration_non_decreasing(self) -> bool:
        """Raise each value to those of the simplex's faces. Returns whether any changed.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().make_filtration_non_decreasing()
        False
        """
        self._state.snapshot.require_faces()
        return bool(edits.change(self._state, lambda tree: tree.make_filtration_non_decreasing()))

    def remove_maximal_simplex(self, simplex: Iterable[int]) -> None:
        """Remove a simplex that is the face of no other.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.remove_maximal_simplex([0, 2, 3])
        >>> tree.homology(1)
        Z
        """
        edits.remove_maximal(self._state, self._state.present(simplex))

    def prune_above_filtration(self, filtration: float) -> bool:
        """Remove the simplices with a larger value. Returns whether there were any.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().prune_above_filtration(2.5)
        True
        """
        value = as_real(filtration, "filtration")
        self._state.snapshot.require_numbers()
        return edits.prune(self._state, lambda tree: tree.prune_above_filtration(value), threshold=value)

    def prune_above_dimension(self, dimension: int) -> bool:
        """Remove the simplices of larger dimension. Returns whether there were any.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().prune_above_dimension(2)
        False
        """
        top = max(edits.capped(self._state, dimension, "dimension"), -1)
        return edits.prune(self._state, lambda tree: tree.prune_above_dimension(top))

    def set_dimension(self, dimension: int, exact: bool = True) -> None:
        """Declare the dimension, below which bars are computed. A mere bound, with `exact=False`, changes nothing.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.set_dimension(3)
        >>> tree.compute_persistence().betti_numbers()
        [1, 0, 0]
        """
        dimension = as_integer(dimension, "dimension", -1)
        self._state.declared = None  # so that dimension() is the true one
        if exact and dimension != self.dimension():
            self._state.declared = dimension

    def initialize_filtration(self) -> None:
        """Does nothing, as in GUDHI: the order of the filtration is always up to date.

        >>> WeightedSimplexTree().initialize_filtration()
        """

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
        top = edits.capped(self._state, max_dimension, "max_dimension", 0)
        edits.expand(self._state, top)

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
        top = edits.capped(self._state, max_dim, "max_dim", 0)
        edits.expand_with_blocker(self._state, top, blocker_func)

    def extend_filtration(self) -> None:
        """Cone the complex off, as GUDHI does for extended persistence. The new vertex has weight 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.extend_filtration()
        >>> tree.weight([0, 2, 3, 4])
        2
        """
        edits.cone_off(self._state)

    def collapse_edges(self: _Tree, nb_iterations: int = 1) -> _Tree:
        """Replace the graph by a smaller one whose flag complex has the same weighted persistent homology.

        As in GUDHI, simplices above dimension 1 are dropped. The weighting must be constant, the lcm or the product.

        >>> import gudhi_weighted as gw
        >>> graph = gw.RipsComplex(points=[[0], [1], [2], [3]], vertex_weights=[1, 2, 1, 1]).create_simplex_tree()
        >>> [simplex for simplex, _ in graph.collapse_edges().get_simplices() if len(simplex) == 2]
        [[0, 1], [0, 2], [1, 2], [2, 3]]
        """
        edits.collapse_edges(self._state, as_integer(nb_iterations, "nb_iterations", 0))
        return self

    # Results.

    def diagram(
        self,
        *,
        max_homology_dimension: int | None = None,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        persistence_dim_max: bool = False,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> WeightedDiagram:
        """The bars of `persistence`, with their orders. With labels and a field, it has each label's bars over that.

        max_homology_dimension: the last dimension, which may be the tree's own. By default it is the one below that.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().diagram().torsion(1, prime=2)
        array([[ 3., inf]])
        """
        request = BarRequest.of(self._state.ring, homology_coeff_field, min_persistence, persistence_dim_max)
        if max_homology_dimension is not None:
            request = request._replace(top=as_integer(max_homology_dimension, "max_homology_dimension", 0))
        if self._state.labels:
            request = request._replace(field=None, label_field=request.field)
        with working(progress, n_jobs) as workers:
            return self._state.barcode(request, workers).diagram

    def persistence(
        self,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        persistence_dim_max: bool = False,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> list[tuple[int, tuple[float, float]]]:
        """GUDHI's list of (dimension, (birth, death)). A torsion bar stands once for each prime factor of its order.

        homology_coeff_field: None for free and torsion bars over the weights' ring; a prime for the weighted complex
            modulo it; 0 for the fractions, which cannot see the weights. With labels, a field gives GUDHI's own bars.
        min_persistence: keep the bars longer than this, and the infinite ones. A negative value adds the free bars
            of length zero.
        persistence_dim_max: whether to include the tree's top dimension.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence(min_persistence=1.5)
        [(1, (3.0, inf)), (1, (1.0, 3.0)), (0, (0.0, inf)), (0, (0.0, 2.0))]
        >>> filtration_l().persistence(2, min_persistence=2)
        [(1, (1.0, inf)), (0, (0.0, inf))]
        """
        self.compute_persistence(
            homology_coeff_field, min_persistence, persistence_dim_max, progress=progress, n_jobs=n_jobs
        )
        return self._state.computed("persistence").diagram.to_gudhi()

    def compute_persistence(
        self: _Tree,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        persistence_dim_max: bool = False,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> _Tree:
        """`persistence` without making the list, for the methods that read its bars.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().betti_numbers()
        [1, 0]
        """
        request = BarRequest.of(self._state.ring, homology_coeff_field, min_persistence, persistence_dim_max)
        with working(progress, n_jobs) as workers:
            self._state.latest = self._state.barcode(request, workers)
        return self

    def remnants(
        self, dimension: int = 1, *, through: bool = False, progress: bool | None = None, n_jobs: int | None = None
    ) -> Remnants:
        """The cycles of a dimension that leave torsion: when each is formed, when it is filled, and until when.

        through: give the simplices up to this dimension the weight 1, so that a cycle through a special point counts
            too. Each remnant then marks an unweighted bar with a label without which its cycle is not filled by then.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().remnants(1).bars
        (Remnant(dimension=1, birth=1.0, filled=3.0, death=inf, order=2),)
        >>> labelled = WeightedSimplexTree(filtration_l(), labels=["C", "C", "N", "C"])
        >>> labelled.remnants(1, through=True).marked(label="N")
        array([[1., 3.]])
        """
        k = as_dimension(dimension)
        through = as_truth(through, "through")
        with working(progress, n_jobs) as workers:
            return GivenTree(self._state).remnants(k, through, workers)

    def sixpack(
        self,
        subset: Any,
        max_homology_dimension: int = 1,
        *,
        homology_coeff_field: int = 11,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> SixPack:
        """The six diagrams of the subcomplex on some vertices, in the dimensions 0 to `max_homology_dimension`.

        subset: a label, a list of labels, or True or False for each vertex, as a sequence indexed by vertex or as a
            mapping. Beyond that the weights play no part.
        homology_coeff_field: a prime, or 0 for the rationals.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().sixpack([True, True, True, False]).cokernel.free(1)
        array([[1., 3.]])
        """
        options = SixPackOptions.of(max_homology_dimension, homology_coeff_field)
        with working(progress, n_jobs) as workers:
            return GivenTree(self._state).sixpack(subset, options, workers)

    def persistence_intervals_in_dimension(self, dimension: int) -> NDArray[np.float64]:
        """The computed bars of one dimension, free and torsion, as rows (birth, death).

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().persistence_intervals_in_dimension(1)
        array([[ 3., inf],
               [ 1.,  3.]])
        """
        barcode = self._state.computed("persistence_intervals_in_dimension")
        return contents_of(barcode.diagram).intervals(dimension)

    def persistence_pairs(self) -> list[tuple[list[int], list[int]]]:
        """The simplices at which each computed bar is born and dies, in the order of `persistence`.

        A torsion bar of dimension k is born at a simplex of dimension k + 1.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().persistence_pairs()[:2]
        [([3, 2, 0], []), ([3, 2], [3, 2, 0])]
        """
        return self._state.computed("persistence_pairs").pairs(self._state.homology(Workers()).cells)

    def write_persistence_diagram(self: _Tree, persistence_file: PathLike) -> _Tree:
        """Write the computed bars in GUDHI's `.pers` format, at full precision.

        >>> import gudhi
        >>> from gudhi_weighted.examples import filtration_l
        >>> _ = filtration_l().compute_persistence().write_persistence_diagram("l.pers")
        >>> gudhi.read_persistence_intervals_grouped_by_dimension(persistence_file="l.pers")[1]
        [(3.0, inf), (1.0, 3.0)]
        """
        barcode = self._state.computed("write_persistence_diagram")
        write_pers(persistence_file, barcode.diagram.to_gudhi())
        return self

    def betti_numbers(self) -> list[int]:
        """The ranks of the whole complex. Ranks count free bars only.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence(2).betti_numbers()
        [1, 1]
        """
        return self._state.computed("betti_numbers").ranks(np.inf, np.inf)

    def persistent_betti_numbers(self, from_value: float, to_value: float) -> list[int]:
        """In each dimension, the number of computed free bars with birth ≤ `from_value` and death > `to_value`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().compute_persistence().persistent_betti_numbers(1, 2)
        [1, 1]
        """
        start = as_real(from_value, "from_value")
        end = as_real(to_value, "to_value")
        return self._state.computed("persistent_betti_numbers").ranks(start, end)

    def representative_cycles(
        self, bar: Bar | Remnant, *, through: bool = False, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """Weighted cycles of the complex at the birth of a bar of `diagram()`, or of a remnant.

        A free bar has one for each copy. Its class has infinite order until the death, and finite order from then on.
        A torsion bar has generators. Each class is torsion and not zero until the death, and zero from then on.
        A remnant's classes are torsion and not zero when it is filled. Give `through` as it was given to `remnants`.

        >>> from gudhi_weighted.examples import filtration_l
        >>> tree = filtration_l()
        >>> tree.representative_cycles(tree.diagram().bars[0])
        [{(0, 2): 1, (0, 3): -1, (2, 3): 1}]
        """
        check_through(bar, through)
        with working(progress, n_jobs) as workers:
            return GivenTree(self._state).cycles(bar, through, workers)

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
        k = as_dimension(dimension)
        start, end = as_interval(from_value, to_value)
        with working(progress, n_jobs) as workers:
            if method == "smith":
                return self._algorithm_1(k, start, end, workers).module
            return GivenTree(self._state).group(k, start, end, workers)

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
        k = as_dimension(dimension)
        start, end = as_interval(from_value, to_value)
        with working(progress, n_jobs) as workers:
            return self._algorithm_1(k, start, end, workers).steps()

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
        k = as_dimension(dimension)
        start, end = as_interval(from_value, to_value)
        with working(progress, n_jobs) as workers:
            earlier = self._state.chains(start, workers)
            later = self._state.chains(end, workers)
            return earlier.include_in(later, k)

    def boundary_matrix(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> SparseMatrix:
        """The weighted boundary from this dimension to the one below, on the simplices of non-zero weight.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().boundary_matrix(2).to_sympy().T
        Matrix([[0, 2, -2, 2]])
        """
        with working(progress, n_jobs) as workers:
            return self._state.chains(at, workers).matrix(as_dimension(dimension))

    def boundary(self, chain: Mapping[Any, Any]) -> Chain:
        """The weighted boundary of a chain, which is a dict from sorted vertex tuple to coefficient.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().boundary({(0, 2, 3): 1})
        {(0, 2): 2, (0, 3): -2, (2, 3): 2}
        """
        state = self._state
        state.ring.require_integral()
        state.weights(Workers())  # checks that they divide
        return boundary_of(chain, state.ring, lambda simplex: state.weight(state.present(simplex)))

    def cycle_basis(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """A basis of the weighted cycles.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().cycle_basis(1)
        [{(0, 2): 1, (0, 3): -1, (2, 3): 1}]
        """
        with working(progress, n_jobs) as workers:
            return self._state.chains(at, workers).cycles(as_dimension(dimension))

    def boundary_basis(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """A basis of the weighted boundaries that have this dimension.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().boundary_basis(1)
        [{(0, 2): 2, (0, 3): -2, (2, 3): 2}]
        """
        with working(progress, n_jobs) as workers:
            return self._state.chains(at, workers).boundaries(as_dimension(dimension))

    def outside_ideal(self, *generators: Any) -> "WeightedSimplexTree":
        """The weighted subcomplex of the simplices whose weight is not in the ideal with these generators.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().outside_ideal(2).dimension()
        1
        """
        if len(generators) == 1 and isinstance(generators[0], list | tuple | set | np.ndarray):
            generators = tuple(generators[0])
        return self._with(self._state.outside_ideal(generators))

    def save(self, path: PathLike) -> None:
        """Write the tree to a file that `load` reads. Of a weighting by a function, the values are kept.

        >>> import gudhi_weighted as gw
        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().save("l.gwt")
        >>> gw.load("l.gwt") == filtration_l()
        True
        """
        write_atomically(path, pack(record_of(self._state)))

    def __getstate__(self) -> dict[str, Any]:
        # GUDHI's own pickles do not load in its other versions, so this holds the bytes of a file. The labels go
        # beside them, since a pickle takes more kinds than a file does.
        record = record_of(replace(self._state, labels=None))
        return vars(self) | {"_state": b"".join(pack(record)), "_labels": self._state.labels}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields)
        self._state = restored_state(unpack(fields["_state"]))
        self._state.labels = vars(self).pop("_labels", None)

    if not TYPE_CHECKING:  # so that type checkers still report misspelt names

        def __getattr__(self, name: str) -> Any:
            message = f"{type(self).__name__!r} object has no attribute {name!r}"
            if not name.startswith("_") and hasattr(gudhi.SimplexTree, name):
                message += "; it has no weighted version, so call it on to_simplex_tree()"
            raise AttributeError(message)

    def __copy__(self: _Tree) -> _Tree:
        return self.copy()

    def __deepcopy__(self: _Tree, memo: dict[int, Any]) -> _Tree:
        return self.copy()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WeightedSimplexTree):
            return NotImplemented
        return self._state.same_as(other._state)

    def __repr__(self) -> str:
        return f"<{self._state.summary().title}>"

    def _repr_html_(self) -> str:
        return self._state.summary().html()

    def _algorithm_1(self, k: int, start: float, end: float, workers: Workers) -> Algorithm1:
        earlier = self._state.chains(start, workers)
        later = self._state.chains(end, workers)
        return earlier.algorithm_1(later, k)

    def _with(self: _Tree, state: State) -> _Tree:
        """A tree on another state. It keeps the class and the attributes of a user's subclass."""
        tree = object.__new__(type(self))
        vars(tree).update(vars(self))
        tree._state = state
        return tree

    @property
    def _tree(self) -> Any:
        return self._state.snapshot.tree


def tree_of(state: State) -> WeightedSimplexTree:
    return WeightedSimplexTree()._with(state)


def state_of(tree: WeightedSimplexTree) -> State:
    """All that the rest of the package may know of a tree."""
    return tree._state


def _snapshot_of(tree: Any) -> Snapshot:
    """A copy of the simplices of whatever the constructor was given."""
    if tree is None:
        return Snapshot(gudhi.SimplexTree())
    if isinstance(tree, WeightedSimplexTree):
        return tree._state.snapshot.copy()
    if isinstance(tree, gudhi.SimplexTree):
        return Snapshot.of(tree)
    message = f"tree must be a gudhi.SimplexTree, not {type_name(tree)}"
    if hasattr(tree, "create_simplex_tree"):
        message += "; call its create_simplex_tree()"
    raise TypeError(message)


def _rereadable(vertices: Any) -> Any:
    """Vertices that can be read twice."""
    return tuple(vertices) if isinstance(vertices, Iterator) else vertices
