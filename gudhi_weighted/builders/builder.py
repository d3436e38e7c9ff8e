"""What the builders share: the weights and labels of their points, and the answers that need no tree."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any, TypeVar

from ..algebra.modules import Module
from ..arguments import as_dimension, as_integer, as_interval, as_real, unsaid
from ..complexes.snapshot import Snapshot
from ..complexes.state import State
from ..complexes.tree import WeightedSimplexTree, tree_of
from ..diagrams.bar import Bar
from ..diagrams.diagram import WeightedDiagram, diagram_of
from ..homology.chains import Chain
from ..homology.persistent import as_field
from ..homology.primewise import Primewise
from ..runtime.progress import working
from ..runtime.workers import Workers
from ..weights.labels import label_weights
from ..weights.point_weights import PointWeights, rule_for_points
from ..weights.rules import Rule

_Result = TypeVar("_Result")


PRODUCT = unsaid("product")


class Builder(ABC):
    """Outside this folder, the package knows a builder through the functions below."""

    _rule: Rule
    _labels: dict[Any, int] | None = None
    _threshold = inf

    def _weigh(self, points: Any, vertex_weights: Any, labels: Any, weighting: str, ring: Any) -> None:
        ours, theirs = (getattr(part, "index", None) for part in (points, vertex_weights if labels is None else labels))
        if hasattr(ours, "equals") and hasattr(theirs, "equals") and _is_reordered(ours, theirs):
            warnings.warn("the points' index is in another order, and rows are matched by position", stacklevel=3)
        if labels is not None:
            if vertex_weights is not None:
                raise ValueError("give labels or vertex_weights, not both: each label gets a prime as its weight")
            vertex_weights, self._labels = label_weights(labels)
            if len(vertex_weights) != self._count:
                raise ValueError(f"there are {len(vertex_weights)} labels for {self._count} points; give one for each")
            weighting = "lcm" if weighting is PRODUCT else weighting
        self._rule = rule_for_points(self._count, vertex_weights, weighting, ring)
        if labels is not None and not self._rule.ring.domain.is_ZZ:
            raise ValueError(f"labels get integer primes, so leave ring out; over {ring} give vertex_weights")

    @property
    @abstractmethod
    def _count(self) -> int:
        """The number of points."""

    @abstractmethod
    def _primewise(self, weights: PointWeights, full_only: bool) -> Primewise:
        """The homology of some of the points, with these weights."""

    @property
    def _highest(self) -> float:
        """A bound on the dimension of a bar."""
        return inf

    @cached_property
    def _homology(self) -> Primewise:
        return self._primewise(all_weights_of(self), False)

    def _sites(self) -> PointWeights:
        return self._homology.weights

    def _tree_of(self, snapshot: Snapshot, threshold: float) -> WeightedSimplexTree:
        return tree_of(State(snapshot, self._rule, labels=self._labels, threshold=threshold))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_homology"}

    @property
    def labels(self) -> dict[Any, int] | None:
        """The prime of each label, or None if there are no labels.

        >>> import gudhi_weighted as gw
        >>> gw.CechComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).labels
        {'core': 2, 'rim': 3}
        """
        return None if self._labels is None else dict(self._labels)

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
        `WeightedSimplexTree.persistence`; a negative `min_persistence` needs the full complex.

        >>> import gudhi_weighted as gw
        >>> gw.CechComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).diagram().torsion(0, label="core")
        array([[1., 2.]])
        """
        top = min(as_integer(max_homology_dimension, "max_homology_dimension", 0), self._count)
        field, least = as_field(homology_coeff_field, self._rule.ring), as_real(min_persistence, "min_persistence")
        homology = self._homology if least >= 0 else self._primewise(self._homology.weights, True)
        contents = _answer(lambda workers: homology.contents(field, range(top + 1), least, workers), progress, n_jobs)
        last = top if top < min(self._highest, self._count - 2) else None
        return diagram_of(replace(contents, labels=self._labels, threshold=self._threshold, top=last))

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
        options: dict[str, Any] = {"homology_coeff_field": homology_coeff_field, "min_persistence": min_persistence}
        return self.diagram(max_homology_dimension, **options, progress=progress, n_jobs=n_jobs).to_gudhi()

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
        k, (start, end) = min(as_dimension(dimension), self._count), as_interval(from_value, to_value)
        return _answer(lambda workers: self._homology.group(k, start, end, workers), progress, n_jobs)

    def representative_cycles(
        self, bar: Bar, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """Cycles of a bar of `diagram()`, on the numbers of the points. They are as `WeightedSimplexTree` gives them.

        >>> import gudhi_weighted as gw
        >>> cech = gw.CechComplex(points=[[0], [1], [2]], vertex_weights=[1, 2, 1], weighting="lcm")
        >>> cech.representative_cycles(cech.diagram().longest(0, "torsion"))
        [{(0,): 1, (2,): -1}]
        """
        return _answer(lambda workers: self._homology.cycles(bar, workers), progress, n_jobs)


def _is_reordered(index: Any, other: Any) -> bool:
    return not index.equals(other) and set(index) == set(other)


def _answer(work: Callable[[Workers], _Result], progress: bool | None, n_jobs: int | None) -> _Result:
    with working(progress, n_jobs) as workers:
        return workers.call(lambda: work(workers))


def sites_of(builder: Builder) -> PointWeights:
    """The weights of the points that the complex tells apart."""
    return builder._sites()


def homology_with(builder: Builder, weights: PointWeights) -> Primewise:
    """The homology of some of the builder's points, with other weights."""
    return builder._primewise(weights, False)


def homology_of(builder: Builder) -> Primewise:
    return builder._homology


def threshold_of(builder: Builder) -> float:
    return builder._threshold


def all_weights_of(builder: Builder) -> PointWeights:
    """Of all points, also those of weight 0."""
    return PointWeights.of(builder._rule, builder._count)
