"""A scikit-learn transformer, after `gudhi.sklearn.RipsPersistence`."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .arguments import as_integer, as_real
from .builders.clouds import builder_for, check_complex
from .diagrams.diagram import contents_of
from .errors import import_extra
from .weights.weightings import check_kind

import_extra("sklearn", "sklearn")

from joblib import Parallel, delayed  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402

__all__ = ["WeightedPersistence"]


class WeightedPersistence(TransformerMixin, BaseEstimator):
    """Turns weighted clouds into diagrams that `gudhi.representations` takes.

    A sample is an array whose last column is the integer weight, or a pair (points, weights).

    homology_dimensions: an integer gives one (n, 2) array for each sample, and a list gives a list of them.
    complex: "alpha", "rips" or "cech".
    weighting: "product" or "lcm".
    bars: "all", "free", "torsion", or a prime for the torsion at it.
    threshold: the largest filtration value: a squared radius for alpha, and a length otherwise.
    min_persistence: keep the bars longer than this.
    infinity: the value that stands for an infinite death, which most vectorisers cannot take. Bars that are born
        later are dropped. In an alpha complex in the plane, all torsion of dimension 1 is infinite.
    merge_duplicates: as in `AlphaComplex`.
    n_jobs: how many samples joblib works on at once.

    >>> cloud = [[0, 0, 1], [4, 0, 1], [2, 3, 1], [2, 1, 2]]
    >>> WeightedPersistence(homology_dimensions=1, weighting="lcm", bars="torsion").fit_transform([cloud])
    [array([[6.25,  inf]])]
    """

    def __init__(
        self,
        homology_dimensions: int | Sequence[int] = 1,
        *,
        complex: str = "alpha",
        weighting: str = "product",
        bars: str | int = "all",
        threshold: float = inf,
        min_persistence: float = 0.0,
        infinity: float = inf,
        merge_duplicates: str | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.homology_dimensions = homology_dimensions
        self.complex = complex
        self.weighting = weighting
        self.bars = bars
        self.threshold = threshold
        self.min_persistence = min_persistence
        self.infinity = infinity
        self.merge_duplicates = merge_duplicates
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> "WeightedPersistence":
        """Check the parameters. There is nothing to learn.

        >>> WeightedPersistence(0).fit([])
        WeightedPersistence(homology_dimensions=0)
        """
        self._dimensions()
        check_complex(self.complex)
        check_kind(self.weighting)
        as_real(self.threshold, "threshold")
        as_real(self.infinity, "infinity")
        is_prime = isinstance(self.bars, int | np.integer) and sympy.isprime(int(self.bars))
        if not is_prime and self.bars not in ("all", "free", "torsion"):
            raise ValueError(f"bars must be 'all', 'free', 'torsion' or a prime, not {self.bars!r}")
        return self

    def transform(self, X: Iterable[Any], y: Any = None) -> list[Any]:
        """The bars of each sample.

        >>> WeightedPersistence([0, 1], complex="rips").transform([([[0], [3]], [1, 2])])
        [[array([[ 0., inf], [ 0.,  3.]]), array([], shape=(0, 2), dtype=float64)]]
        """
        dimensions, settings = self.fit(X)._dimensions(), self.get_params()
        # joblib's Dask backend hangs on a private method, so the job is a function of the module.
        jobs = (delayed(_bars_of)(index, sample, dimensions, settings) for index, sample in enumerate(X))
        results = Parallel(n_jobs=self.n_jobs)(jobs)
        return list(results) if np.ndim(self.homology_dimensions) else [arrays[0] for arrays in results]

    def _dimensions(self) -> list[int]:
        given = np.atleast_1d(self.homology_dimensions).tolist()
        if not given:
            raise ValueError("homology_dimensions is empty; give a dimension, or a list of them")
        return [as_integer(k, "a homology dimension", 0) for k in given]

    def __sklearn_is_fitted__(self) -> bool:
        return True


def _bars_of(index: int, sample: Any, dimensions: list[int], settings: dict[str, Any]) -> list[NDArray[np.float64]]:
    top, bars = max(dimensions), settings["bars"]
    try:
        points, weights = _split(sample)
        shape = {name: settings[name] for name in ("weighting", "threshold", "merge_duplicates")}
        builder = builder_for(settings["complex"], points=points, weights=weights, primes=None, **shape)
        field = 0 if bars == "free" else None
        diagram = builder.diagram(
            top, homology_coeff_field=field, min_persistence=settings["min_persistence"], progress=False
        )
    except (ValueError, TypeError) as error:
        raise type(error)(f"in sample {index}: {error}") from None
    if bars in ("all", "free"):
        arrays = [contents_of(diagram).intervals(k) for k in dimensions]
    else:
        arrays = [diagram.torsion(k, None if bars == "torsion" else bars) for k in dimensions]
    return [_capped(intervals, settings["infinity"]) for intervals in arrays]


def _capped(intervals: NDArray[np.float64], infinity: float) -> NDArray[np.float64]:
    endless = intervals[:, 1] == inf
    intervals[endless, 1] = infinity
    return intervals[~endless | (intervals[:, 0] < infinity)]


def _split(sample: Any) -> tuple[Any, Any]:
    if isinstance(sample, tuple | list) and len(sample) == 2 and np.ndim(sample[0]) == 2:
        return sample[0], sample[1]
    # As objects, so that a large weight is not rounded to the floats beside it.
    table = sample.to_numpy(object) if hasattr(sample, "to_numpy") else sample
    table = table if isinstance(table, np.ndarray) else np.array(table, object)
    if table.ndim != 2 or table.shape[1] < 2:
        raise ValueError(
            f"the shape is {table.shape}; a sample has a row for each point with the weight last, or is a pair "
            "(points, weights), and X is a list of samples"
        )
    return table[:, :-1], table[:, -1]
