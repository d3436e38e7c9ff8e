"""What the builders share: the answers that need no tree."""

from abc import ABC, abstractmethod
from functools import update_wrapper
from math import inf
from types import FunctionType
from typing import Any, TypeVar

from ..algebra.modules import Module
from ..arguments import as_dimension, as_interval, as_real, unsaid
from ..clouds.cloud import Cloud, Weighing
from ..clouds.sixpack import cloud_sixpack
from ..columns import warn_of_other_order
from ..diagrams.bar import Bar
from ..diagrams.diagram import WeightedDiagram
from ..diagrams.sixpack import SixPack
from ..homology.chains import Chain
from ..homology.sixpack import Question
from .answers import answer, cloud_diagram

_Front = TypeVar("_Front", bound=type)

PRODUCT = unsaid("product")


class Builder(ABC):
    """The public front of a cloud."""

    _cloud: Cloud

    @abstractmethod
    def _former_cloud(self, fields: dict[str, Any]) -> Cloud:
        """The cloud in the fields that releases 0.1.0 and 0.2.0 pickled. They are taken out."""

    def __setstate__(self, state: Any) -> None:
        slots = {}
        if isinstance(state, tuple):  # of a user's subclass with `__slots__`
            state, slots = state
        fields = dict(state)
        if "_cloud" not in fields:
            fields["_cloud"] = self._former_cloud(fields)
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
        labels = self._cloud.labels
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
        `WeightedSimplexTree.persistence`; a negative `min_persistence` needs the full complex.

        >>> import gudhi_weighted as gw
        >>> gw.CechComplex(points=[[0], [1], [2]], labels=["rim", "core", "rim"]).diagram().torsion(0, label="core")
        array([[1., 2.]])
        """
        return cloud_diagram(
            self._cloud,
            max_homology_dimension,
            homology_coeff_field=homology_coeff_field,
            min_persistence=min_persistence,
            progress=progress,
            n_jobs=n_jobs,
        )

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
        diagram = self.diagram(
            max_homology_dimension,
            homology_coeff_field=homology_coeff_field,
            min_persistence=min_persistence,
            progress=progress,
            n_jobs=n_jobs,
        )
        return diagram.to_gudhi()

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
        question = Question.of(max_homology_dimension, homology_coeff_field)
        return answer(lambda workers: cloud_sixpack(self._cloud, subset, question, workers), progress, n_jobs)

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
        k = min(as_dimension(dimension), self._cloud.count)
        start, end = as_interval(from_value, to_value)
        return answer(lambda workers: self._cloud.homology.group(k, start, end, workers), progress, n_jobs)

    def representative_cycles(
        self, bar: Bar, *, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """Cycles of a bar of `diagram()`, on the numbers of the points. They are as `WeightedSimplexTree` gives them.

        >>> import gudhi_weighted as gw
        >>> cech = gw.CechComplex(points=[[0], [1], [2]], vertex_weights=[1, 2, 1], weighting="lcm")
        >>> cech.representative_cycles(cech.diagram().longest(0, "torsion"))
        [{(0,): 1, (2,): -1}]
        """
        return answer(lambda workers: self._cloud.homology.cycles(bar, workers), progress, n_jobs)


def cloud_of(builder: Builder) -> Cloud:
    """All that the rest of the package may know of a builder."""
    return builder._cloud


def weighed(table: Any, count: int, vertex_weights: Any, labels: Any, weighting: str, ring: Any) -> Weighing:
    """A builder's arguments about weights, for the `count` rows of `table`. With labels the default is the lcm."""
    warn_of_other_order(table, vertex_weights if labels is None else labels, stacklevel=3)
    if labels is not None and weighting is PRODUCT:
        weighting = "lcm"
    return Weighing.of(count, vertex_weights, labels, weighting, ring)


def with_own_methods(front: _Front) -> _Front:
    """Give a public class copies of the methods that it inherits. Python's errors name a method's own class."""
    for name in dir(front):
        method = getattr(front, name)
        is_public = name == "__init__" or not name.startswith("_")
        if is_public and isinstance(method, FunctionType) and name not in vars(front):
            copy = FunctionType(method.__code__, method.__globals__, name, method.__defaults__, method.__closure__)
            copy.__kwdefaults__ = method.__kwdefaults__
            update_wrapper(copy, method)
            copy.__module__ = front.__module__
            copy.__qualname__ = f"{front.__name__}.{name}"
            setattr(front, name, copy)
    return front
