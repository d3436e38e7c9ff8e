"""The public methods that all builders have, and the arguments that they share."""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import partial, update_wrapper
from math import inf
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

from numpy.typing import ArrayLike

from ..algebra.domains import ring_of
from ..algebra.modules import Module
from ..arguments import as_dimension, as_integer, as_interval, as_real, as_truth
from ..columns import require_one_index
from ..diagrams.bar import Bar
from ..diagrams.diagram import WeightedDiagram
from ..geometry.sizes import TREE_BYTES, Limit
from ..homology.chains import Chain
from ..homology.persistent import as_field
from ..pickling import old_pickles
from ..remnants.result import Remnants
from ..remnants.table import Remnant, check_through
from ..runtime.progress import on_workers
from ..runtime.workers import Workers
from ..sixpack.result import SixPack
from ..sixpack.tables import SixPackOptions
from ..weights.labels import apart_from_primes, as_labels, check_labels_alone, primes_for
from ..weights.point_weights import PointWeights
from .interface import Filtration
from .metric import Metric, MetricFiltration
from .tree.simplex_tree import WeightedSimplexTree, tree_of
from .tree.snapshot import Snapshot
from .tree.state import State
from .weighted import WeightedFiltration

_Public = TypeVar("_Public", bound=type)
_Kind = TypeVar("_Kind", bound=Filtration)

_NO_TREE = "call diagram() on the builder, which needs no tree, or lower max_edge_length or max_dimension"


class Builder:
    """A weighted filtration, behind GUDHI's arguments and the checks on ours."""

    _weighted: WeightedFiltration[Any]

    def __setstate__(self, state: Any) -> None:
        slots = {}
        if isinstance(state, tuple):  # of a user's subclass with `__slots__`
            state, slots = state
        fields = dict(state)
        if "_weighted" not in fields:
            old_pickles().upgrade_builder(self, fields)
        vars(self).update(fields)
        for name, value in slots.items():
            setattr(self, name, value)

    @property
    def labels(self) -> dict[Any, int] | None:
        """The prime of each label, or None if there are no labels.

        >>> import gudhi_weighted as gw
        >>> gw.CechComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).labels
        {'core': 2, 'rim': 3}
        """
        labels = self._weighted.labels
        return None if labels is None else dict(labels)

    def diagram(
        self,
        max_homology_dimension: int = 1,
        *,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> WeightedDiagram:
        """The bars of the full complex in the dimensions 0 to `max_homology_dimension`, complete in each.

        They come from the smallest complex that is known to give them exactly. The other arguments are those of
        `WeightedSimplexTree.diagram`; a negative `min_persistence` needs the full complex.

        >>> import gudhi_weighted as gw
        >>> gw.CechComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).diagram().torsion(0, label="core")
        array([[1., 2.]])
        """
        weighted = self._weighted
        field = as_field(homology_coeff_field, weighted.weights.ring)
        if weighted.labels and field is not None:
            weighted, field = replace(weighted, label_field=field), None
        return _diagram(weighted, max_homology_dimension, field, min_persistence, progress, n_jobs)

    def persistence(
        self,
        max_homology_dimension: int = 1,
        *,
        homology_coeff_field: int | None = None,
        min_persistence: float = 0,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> list[tuple[int, tuple[float, float]]]:
        """The bars of `diagram`, as GUDHI's list.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [3]]).persistence()
        [(0, (0.0, inf)), (0, (0.0, 3.0))]
        """
        field = as_field(homology_coeff_field, self._weighted.weights.ring)
        return _diagram(self._weighted, max_homology_dimension, field, min_persistence, progress, n_jobs).to_gudhi()

    def sixpack(
        self,
        subset: Any,
        max_homology_dimension: int = 1,
        *,
        homology_coeff_field: int = 11,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> SixPack:
        """The six diagrams of the subcomplex on some points, in the dimensions 0 to `max_homology_dimension`.

        subset: a label, a list of labels, or a mask with True or False for each point. Beyond that the weights play no
            part. A point that stands more than once is in the subset if any of its copies is.
        homology_coeff_field: a prime, or 0 for the rationals.

        >>> import gudhi_weighted as gw
        >>> cech = gw.CechComplex(points=[[0, 0], [8, 0], [4, 8], [4, 3]], labels=["rim", "rim", "rim", "core"])
        >>> cech.sixpack("rim").kernel.free(1).round(2)
        array([[ 8.94, 10.  ]])
        """
        options = SixPackOptions.of(max_homology_dimension, homology_coeff_field)
        return on_workers(partial(self._weighted.sixpack, subset, options), progress, n_jobs)

    def remnants(
        self, dimension: int = 1, *, through: bool = False, progress: bool | None = None, n_jobs: int | None = None
    ) -> Remnants:
        """The cycles of the full complex that leave torsion: when each is formed, when it is filled, and until when.

        through: give the simplices up to this dimension the weight 1, so that a cycle through a special point counts
            too. Each remnant then marks an unweighted bar with a label without which its cycle is not filled by then.
            Rips then keeps all simplices of this dimension, and Čech is listed in full.

        >>> import gudhi_weighted as gw
        >>> cech = gw.CechComplex(points=[[0, 0], [8, 0], [4, 8], [4, 3]], labels=["rim", "rim", "rim", "core"])
        >>> cech.remnants(1).triples(label="core").round(2)
        array([[ 8.94,  8.94, 10.  ]])
        """
        work = partial(self._weighted.remnants, as_dimension(dimension), as_truth(through, "through"))
        return on_workers(work, progress, n_jobs)

    def homology(
        self, dimension: int, at: float = inf, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> Module:
        """The weighted homology of the full complex at a filtration value. Nothing enters after `max_edge_length`.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1], [2]], vertex_weights=[1, 6, 1]).homology(0, at=1)
        Z ⊕ Z/6
        """
        at = as_real(at, "at")
        return self.persistent_homology(dimension, at, at, progress=progress, n_jobs=n_jobs)

    def persistent_homology(
        self,
        dimension: int,
        from_value: float,
        to_value: float,
        *,
        progress: bool | None = None,
        n_jobs: int | None = None,
    ) -> Module:
        """The image of the homology at `from_value` in that at `to_value`.

        >>> import gudhi_weighted as gw
        >>> gw.RipsComplex(points=[[0], [1], [2]], vertex_weights=[1, 6, 1]).persistent_homology(0, 0, 1)
        Z ⊕ Z/6
        """
        k = as_dimension(dimension)
        start, end = as_interval(from_value, to_value)
        return on_workers(partial(self._weighted.group, k, start, end), progress, n_jobs)

    def representative_cycles(
        self, bar: Bar | Remnant, *, through: bool = False, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """Cycles of a bar or a remnant, as `WeightedSimplexTree` gives them: on the points' numbers, or on nodes.

        >>> import gudhi_weighted as gw
        >>> cech = gw.CechComplex(points=[[0], [1], [2]], vertex_weights=[1, 2, 1], weighting="lcm")
        >>> cech.representative_cycles(cech.diagram().longest(0, "torsion"))
        [{(0,): 1, (2,): -1}]
        """
        check_through(bar, through)
        return on_workers(partial(self._weighted.cycles, bar, through), progress, n_jobs)

    def _tree(self, snapshot: Snapshot, threshold: float) -> WeightedSimplexTree:
        """Simplices on our points, with their weights."""
        rule = self._weighted.weights.rule()
        return tree_of(State(snapshot, rule, labels=self._weighted.labels, threshold=threshold))


class MetricBuilder(Builder, ABC):
    """What Rips and Čech share: GUDHI's arguments for points or distances."""

    _weighted: WeightedFiltration[MetricFiltration]

    def __init__(
        self,
        *,
        points: ArrayLike | None = None,
        distance_matrix: ArrayLike | None = None,
        max_edge_length: float = inf,
        sparse: float | None = None,
        vertex_weights: Any = None,
        labels: Any = None,
        weighting: str | None = None,
        ring: Any = None,
    ) -> None:
        metric = Metric.of(points, distance_matrix)
        table = distance_matrix if metric.is_matrix else points
        given = weighed(table, metric.count, vertex_weights, labels, weighting, ring)
        self._weighted = given.on(self._filtration(metric, max_edge_length, sparse, given.weights))

    def _filtration(
        self, metric: Metric, max_edge_length: float, sparse: float | None, weights: PointWeights
    ) -> MetricFiltration:
        threshold = as_real(max_edge_length, "max_edge_length")
        if sparse is not None and not 0 < as_real(sparse, "sparse") < inf:
            raise ValueError(f"sparse must be a positive number or None, not {sparse}")
        return self._checked(threshold, metric, sparse, weights)

    @abstractmethod
    def _checked(
        self, threshold: float, metric: Metric, sparse: float | None, weights: PointWeights
    ) -> MetricFiltration:
        """The filtration, unless this kind of complex cannot be built from these."""

    def _full_tree(self, max_dimension: int, max_simplices: int) -> WeightedSimplexTree:
        filtration = self._weighted.filtration
        limit = Limit(TREE_BYTES, _NO_TREE, as_integer(max_simplices, "max_simplices", 0))
        top = min(as_integer(max_dimension, "max_dimension", 0), filtration.count)
        workers = Workers()
        return self._tree(workers.call(lambda: filtration.full_tree(top, limit, workers)), filtration.threshold)


def _diagram(
    weighted: WeightedFiltration[Any],
    top: int,
    field: int | None,
    least: float,
    progress: bool | None,
    n_jobs: int | None,
) -> WeightedDiagram:
    top = as_integer(top, "max_homology_dimension", 0)
    least = as_real(least, "min_persistence")
    is_quick = least >= 0 and weighted.is_small(top)
    return on_workers(partial(weighted.diagram, top, field, least), progress, n_jobs, is_quick)


def weighted_filtration_of(builder: Builder) -> WeightedFiltration[Any]:
    """All that the rest of the package may know of a builder."""
    return builder._weighted


class GivenWeights(NamedTuple):
    """What a builder's arguments say of its points."""

    weights: PointWeights
    labels: dict[Any, int] | None  # the prime of each
    pandas_index: Any

    def on(self, filtration: _Kind) -> WeightedFiltration[_Kind]:
        return WeightedFiltration(filtration, self.weights, self.labels, pandas_index=self.pandas_index)


def weighed(
    table: Any, count: int, vertex_weights: Any, labels: Any, weighting: str | None, domain: Any
) -> GivenWeights:
    """For the `count` rows of `table`."""
    labels, primes = apart_from_primes(labels)
    index = require_one_index(points=table, vertex_weights=vertex_weights, labels=labels)
    ring = ring_of(domain)
    weighting = chosen_weighting(weighting, has_labels=labels is not None)
    if labels is None:
        return GivenWeights(PointWeights.of(count, vertex_weights, weighting, ring), None, index)
    check_labels_alone(vertex_weights, "vertex_weights", ring)
    names = as_labels(labels)
    names.check_count(count)
    if primes is None:
        primes = primes_for(names.distinct)
    return GivenWeights(PointWeights.of_labels(names, primes, weighting), primes, index)


def chosen_weighting(weighting: str | None, has_labels: bool) -> str:
    """Integer weights keep the paper's product."""
    if weighting is not None:
        return weighting
    return "lcm" if has_labels else "product"


def with_own_methods(public: _Public) -> _Public:
    """Give a public class copies of the methods that it inherits. Python's errors name a method's own class."""
    for name in dir(public):
        method = getattr(public, name)
        is_public = name == "__init__" or not name.startswith("_")
        if is_public and isinstance(method, FunctionType) and name not in vars(public):
            copy = FunctionType(method.__code__, method.__globals__, name, method.__defaults__, method.__closure__)
            copy.__kwdefaults__ = method.__kwdefaults__
            update_wrapper(copy, method)
            copy.__module__ = public.__module__
            copy.__qualname__ = f"{public.__name__}.{name}"
            setattr(public, name, copy)
    return public
