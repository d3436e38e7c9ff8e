"""A scikit-learn transformer, after `gudhi.sklearn.RipsPersistence`."""

from collections.abc import Iterable, Sequence, Sized
from contextlib import suppress
from importlib import import_module
from math import inf
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .arguments import as_integer, as_real
from .clouds.recipes import Recipe, check_complex
from .diagrams.diagram import contents_of, diagram_of
from .diagrams.display import prime_of
from .errors import import_extra
from .runtime.progress import working
from .weights.labels import label_weights
from .weights.weightings import check_kind

import_extra("sklearn", "sklearn")

from joblib import Parallel, delayed  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402

__all__ = ["WeightedPersistence"]


_INPUTS = ("point cloud", "full distance matrix", "lower distance matrix", "distance coo_matrix")


# scikit-learn's own wrapping would follow a global setting, and so change what existing pipelines get.
class WeightedPersistence(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turns weighted or labelled clouds into diagrams that `gudhi.representations` takes.

    A sample is an array whose last column is the integer weight, or a pair (points, weights). Text in place of
    the weights is labels. A label has one prime in all samples, which `fit` keeps in `labels_`.

    homology_dimensions: an integer gives one (n, 2) array for each sample, and a list gives a list of them.
    complex: "alpha", "rips" or "cech".
    weighting: "product" or "lcm". For labels choose "lcm", with the complex "cech" or "rips".
    bars: "all", "free", "torsion", or a prime for the torsion at it.
    label: keep only the torsion bars of this label. The samples then hold labels, whatever their type.
    input_type: "point cloud"; or "full distance matrix", "lower distance matrix" or "distance coo_matrix", for which a
        sample is a pair (matrix, weights) and the complex is Rips unless it is set to "cech".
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

    # For transformers that were pickled before these existed.
    label: Any = None
    input_type = _INPUTS[0]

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
        label: Any = None,
        input_type: str = "point cloud",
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
        self.label = label
        self.input_type = input_type

    def fit(self, X: Any, y: Any = None) -> "WeightedPersistence":
        """Check the parameters, and give the labels their primes if there are any.

        >>> WeightedPersistence(0).fit([])
        WeightedPersistence(homology_dimensions=0)
        """
        self._check()
        self.labels_ = self._primes(list(X) if isinstance(X, Sized) and isinstance(X, Iterable) else [], {})
        if self.label is not None and self.labels_:
            prime_of(self.label, self.labels_)
        return self

    def _check(self) -> None:
        self._dimensions()
        if self.input_type not in _INPUTS:
            raise ValueError(f"input_type must be one of {', '.join(map(repr, _INPUTS))}; not {self.input_type!r}")
        if self.label is not None and self.bars not in ("all", "torsion"):
            raise ValueError(f"label chooses torsion bars, so leave bars={self.bars!r} out")
        check_complex(self.complex)
        check_kind(self.weighting)
        as_real(self.threshold, "threshold")
        as_real(self.infinity, "infinity")
        is_prime = isinstance(self.bars, int | np.integer) and sympy.isprime(int(self.bars))
        if not is_prime and self.bars not in ("all", "free", "torsion"):
            raise ValueError(f"bars must be 'all', 'free', 'torsion' or a prime, not {self.bars!r}")

    def _primes(self, samples: list[Any], known: dict[Any, int]) -> dict[Any, int]:
        """The known primes, and further ones for the labels that are new."""
        found: dict[Any, int] = {}
        for sample in samples:
            with suppress(ValueError, TypeError):  # `transform` names the sample and its fault
                if _holds_labels(column := _split(sample, self.input_type)[1], self.label):
                    found |= label_weights(column)[1]
        new = [label for label in label_weights(list(found))[1] if label not in known]
        return known | {label: int(sympy.sieve[rank]) for rank, label in enumerate(new, len(known) + 1)}

    def transform(self, X: Iterable[Any], y: Any = None) -> Any:
        """The bars of each sample.

        >>> WeightedPersistence([0, 1], complex="rips").transform([([[0], [3]], [1, 2])])
        [[array([[ 0., inf], [ 0.,  3.]]), array([], shape=(0, 2), dtype=float64)]]
        """
        self._check()
        samples, dimensions = list(X), self._dimensions()
        settings = self.get_params() | {"primes": self._primes(samples, getattr(self, "labels_", {}))}
        # joblib's Dask backend hangs on a private method, so the job is a function of the module.
        jobs = (delayed(_bars_of)(index, sample, dimensions, settings) for index, sample in enumerate(samples))
        results = Parallel(n_jobs=self.n_jobs)(jobs)
        if (library := getattr(self, "_sklearn_output_config", {}).get("transform", "default")) != "default":
            return _frame(
                library,
                dict(
                    zip(
                        self.get_feature_names_out(),
                        zip(*results, strict=True) if results else [()] * len(dimensions),
                        strict=True,
                    )
                ),
                X,
            )
        return list(results) if np.ndim(self.homology_dimensions) else [arrays[0] for arrays in results]

    def set_output(self, *, transform: str | None = None) -> "WeightedPersistence":
        """With "pandas" or "polars", `transform` gives a frame with a column for each dimension.

        >>> list(WeightedPersistence([0, 1]).set_output(transform="pandas").fit_transform([[[0, 1], [1, 2]]]))
        ['H0', 'H1']
        """
        if transform not in (None, "default", "pandas", "polars"):
            raise ValueError(f"transform must be 'default', 'pandas', 'polars' or None, not {transform!r}")
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}  # under the name that `clone` copies
        return self

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[Any]:
        """The name of each dimension, as in GUDHI.

        >>> WeightedPersistence(1).get_feature_names_out()
        array(['H1'], dtype=object)
        """
        return np.array([f"H{k}" for k in self._dimensions()], object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = tags.input_tags.two_d_array = False
        tags.no_validation, tags.transformer_tags.preserves_dtype = True, []
        return tags

    def _more_tags(self) -> dict[str, Any]:  # the same, for scikit-learn before 1.6
        return {"requires_fit": False, "stateless": True, "no_validation": True, "X_types": [], "preserves_dtype": []}

    def _dimensions(self) -> list[int]:
        given = np.atleast_1d(self.homology_dimensions).tolist()
        if not given:
            raise ValueError("homology_dimensions is empty; give a dimension, or a list of them")
        return [as_integer(k, "a homology dimension", 0) for k in given]

    def __sklearn_is_fitted__(self) -> bool:
        return True


def _bars_of(index: int, sample: Any, dimensions: list[int], settings: dict[str, Any]) -> list[NDArray[np.float64]]:
    top, bars, label = max(dimensions), settings["bars"], settings["label"]
    try:
        data, weights = _split(sample, settings["input_type"])
        if weights is not None and _holds_labels(weights, label):
            own, primes = label_weights(weights)
            weights = np.array([settings["primes"][name] for name in primes], np.int64)[
                np.searchsorted(list(primes.values()), own)
            ]
        recipe = Recipe(*(settings[name] for name in Recipe._fields))
        if settings["input_type"] == _INPUTS[0]:
            cloud = recipe.cloud(data, None, weights, None)
        else:
            kind = "cech" if settings["complex"] == "cech" else "rips"
            cloud = recipe._replace(complex=kind).cloud(None, data, weights, None)
        field = 0 if bars == "free" else None
        least = as_real(settings["min_persistence"], "min_persistence")
        with working(False, None) as workers:
            diagram = diagram_of(workers.call(lambda: cloud.bars(top, field, least, workers)))
    except (ValueError, TypeError) as error:
        message = str(error).replace("max_edge_length", "threshold").replace("max_homology_dimension", "the dimension")
        raise type(error)(f"in sample {index}: {message}") from None
    if label is not None:
        prime = settings["primes"].get(label)
        arrays = [np.empty((0, 2)) if prime is None else diagram.torsion(k, prime) for k in dimensions]
    elif bars in ("all", "free"):
        arrays = [contents_of(diagram).intervals(k) for k in dimensions]
    else:
        arrays = [diagram.torsion(k, None if bars == "torsion" else bars) for k in dimensions]
    return [_capped(intervals, settings["infinity"]) for intervals in arrays]


def _frame(library: str, columns: dict[str, tuple[NDArray[np.float64], ...]], samples: Any) -> Any:
    cells = {name: np.fromiter(arrays, object, len(arrays)) for name, arrays in columns.items()}
    if library == "polars":
        polars = import_module("polars")
        return polars.DataFrame([polars.Series(name, list(arrays), polars.Object) for name, arrays in cells.items()])
    pandas = import_extra("pandas", "pandas")
    return pandas.DataFrame(cells, index=samples.index if isinstance(samples, pandas.Series) else None)


def _holds_labels(column: Any, label: Any) -> bool:
    return label is not None or (
        getattr(column, "dtype", np.dtype(object)).kind not in "iuf" and any(isinstance(value, str) for value in column)
    )


def _capped(intervals: NDArray[np.float64], infinity: float) -> NDArray[np.float64]:
    endless = intervals[:, 1] == inf
    intervals[endless, 1] = infinity
    return intervals[~endless | (intervals[:, 0] < infinity)]


def _split(sample: Any, input_type: str) -> tuple[Any, Any]:
    if input_type != _INPUTS[0]:
        if not isinstance(sample, tuple | list) or len(sample) != 2:
            raise ValueError(f"with input_type={input_type!r} a sample is a pair (matrix, weights)")
        return sample[0], sample[1]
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
