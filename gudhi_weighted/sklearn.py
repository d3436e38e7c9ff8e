"""A scikit-learn transformer, after `gudhi.sklearn.RipsPersistence`."""

import warnings
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from math import inf
from typing import Any, NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

from .arguments import PRODUCT, as_integer, as_real
from .columns import columns_of, is_table, items_of, side_by_side, to_table, warn_of_other_order
from .diagrams.diagram import WeightedDiagram, contents_of
from .diagrams.display import list_labels, prime_of
from .errors import counted, import_extra
from .filtrations.cubical.pixels import Image, check_weighting
from .filtrations.kinds import LABELS_WITHOUT_WEIGHTING, ComplexOptions, check_complex
from .filtrations.weighted import WeightedFiltration
from .phrases import in_python, spelt
from .runtime.progress import on_workers
from .weights.labels import Names, as_names, names_if_any, primes_for
from .weights.weightings import check_kind

import_extra("sklearn", "sklearn")

from joblib import Parallel, delayed  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402

__all__ = ["WeightedPersistence"]

_Intervals = NDArray[np.float64]

_POINT_CLOUD = "point cloud"
_IMAGES = ("top_dimensional_cells", "vertices")
_INPUTS = (_POINT_CLOUD, "full distance matrix", "lower distance matrix", "distance coo_matrix", *_IMAGES)
_WORDS = {"max_edge_length": "threshold", "max_homology_dimension": "the dimension"}


class _Sample(NamedTuple):
    table: Any  # the points, their distances, or an `Image`
    weights: Any = None
    labels: Names | None = None


class _Parameters(NamedTuple):
    """All that the work on a sample needs, wherever joblib runs it."""

    options: ComplexOptions
    has_distances: bool
    dimensions: list[int]
    min_persistence: float
    bars: str | int
    label: Any
    primes: dict[Any, int]
    infinity: float


# scikit-learn's own wrapping would follow a global setting, and so change what existing pipelines get.
class WeightedPersistence(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turns weighted or labelled clouds or images into diagrams that `gudhi.representations` takes.

    A sample is an array or a frame whose last column is the integer weight, or a pair (points, weights). Text, bytes
    or a categorical column in place of the weights is labels. A label has one prime in all samples, which `fit` keeps
    in `labels_`.

    homology_dimensions: an integer gives one (n, 2) array for each sample, and a list gives a list of them.
    complex: "alpha", "rips" or "cech".
    weighting: "product" or "lcm". For labels choose "lcm", with the complex "cech" or "rips". Labels with no choice
        get the product, and a warning.
    bars: "all", "free", "torsion", or a prime for the torsion at it.
    label: keep only the torsion bars of this label. The samples then hold labels, whatever their type.
    input_type: "point cloud"; or "full distance matrix", "lower distance matrix" or "distance coo_matrix", for which a
        sample is a pair (matrix, weights) and the complex is Rips unless it is set to "cech". Or
        "top_dimensional_cells" or "vertices", for which it is a pair (image, weights), as `CubicalComplex` takes them.
        The weighting is then that class's unless it is set.
    threshold: the largest filtration value: a squared radius for alpha, a length, or the value of a pixel.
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
    input_type = _POINT_CLOUD

    def __init__(
        self,
        homology_dimensions: int | Sequence[int] = 1,
        *,
        complex: str = "alpha",
        weighting: str = PRODUCT,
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
        samples = []
        if isinstance(X, Sized) and isinstance(X, Iterable):  # a generator must stay whole for `transform`
            for given in items_of(X, "X"):
                with suppress(ValueError, TypeError):  # `transform` names the sample and its fault
                    table, column = _split(given, self.input_type)
                    samples.append(self._sample(table, column))
        self.labels_ = _primes_of(samples, known={})
        if self.label is not None and self.labels_:
            prime_of(self.label, self.labels_)  # refuses a label that no sample has
        return self

    def transform(self, X: Iterable[Any], y: Any = None) -> Any:
        """The bars of each sample.

        >>> WeightedPersistence([0, 1], complex="rips").transform([([[0], [3]], [1, 2])])
        [[array([[ 0., inf], [ 0.,  3.]]), array([], shape=(0, 2), dtype=float64)]]
        """
        self._check()
        samples = []
        for index, given in enumerate(items_of(X, "X")):
            with _errors_in_sample(index):
                table, column = _split(given, self.input_type)
                samples.append(self._sample(table, column))
            warn_of_other_order(table, column, stacklevel=2)
        primes = _primes_of(samples, known=getattr(self, "labels_", {}))
        if samples and self.label is not None and self.label not in primes:
            _warn_of_absent_label(self.label, primes)
        if self._weighting() is PRODUCT and self.bars != "free" and any(sample.labels for sample in samples):
            warnings.warn(LABELS_WITHOUT_WEIGHTING, stacklevel=2)

        parameters = self._parameters(primes)
        # joblib's Dask backend hangs on a private method, so the job is a function of the module.
        jobs = (delayed(_bars_of)(index, sample, parameters) for index, sample in enumerate(samples))
        results = list(Parallel(n_jobs=self.n_jobs)(jobs))
        warned = [(index, warning) for index, (_, warning) in enumerate(results) if warning]
        if warned:
            index, warning = warned[0]
            warnings.warn(f"in {counted(len(warned), 'sample')}, first in sample {index}: {warning}", stacklevel=2)
        return self._output([arrays for arrays, _ in results], X)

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
        tags.requires_fit = False
        tags.no_validation = True
        tags.input_tags.two_d_array = False
        tags.transformer_tags.preserves_dtype = []
        return tags

    def _more_tags(self) -> dict[str, Any]:  # the same, for scikit-learn before 1.6
        return {"requires_fit": False, "stateless": True, "no_validation": True, "X_types": [], "preserves_dtype": []}

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def _check(self) -> None:
        self._dimensions()
        if self.input_type not in _INPUTS:
            raise ValueError(f"input_type must be one of {', '.join(map(repr, _INPUTS))}; not {self.input_type!r}")
        if self.label is not None and self.bars not in ("all", "torsion"):
            raise ValueError(f"label chooses torsion bars, so leave bars={self.bars!r} out")
        check_complex(self.complex)
        check_kind(self.weighting)
        if self.input_type in _IMAGES:
            check_weighting(self._weighting(), self.input_type == "vertices")
            if self.complex != "alpha":
                raise ValueError(f"an image has its cubical complex, so leave complex={self.complex!r} out")
        as_real(self.threshold, "threshold")
        as_real(self.infinity, "infinity")
        is_prime = isinstance(self.bars, int | np.integer) and sympy.isprime(int(self.bars))
        if not is_prime and self.bars not in ("all", "free", "torsion"):
            raise ValueError(f"bars must be 'all', 'free', 'torsion' or a prime, not {self.bars!r}")

    def _weighting(self) -> str:
        return "lcm" if self.weighting is PRODUCT and self.input_type in _IMAGES else self.weighting

    def _dimensions(self) -> list[int]:
        given = np.atleast_1d(self.homology_dimensions).tolist()
        if not given:
            raise ValueError("homology_dimensions is empty; give a dimension, or a list of them")
        return [as_integer(k, "a homology dimension", 0) for k in given]

    def _sample(self, table: Any, column: Any) -> _Sample:
        """With the column as its weights or as its labels."""
        if self.input_type in _IMAGES:
            table = Image.of(**{self.input_type: table})
            column = None if column is None else table.column(column, "weights or labels")
        if column is None:
            return _Sample(table)
        if self.label is not None:
            return _Sample(table, labels=as_names(column, "labels", "label"))
        labels = names_if_any(column, "labels", "label")
        if labels is None:
            return _Sample(table, weights=column)
        return _Sample(table, labels=labels)

    def _parameters(self, primes: dict[Any, int]) -> _Parameters:
        has_distances = self.input_type not in (_POINT_CLOUD, *_IMAGES)
        kind = self.complex
        if kind == "alpha" and has_distances:
            kind = "rips"
        return _Parameters(
            options=ComplexOptions(kind, str(self._weighting()), self.threshold, self.merge_duplicates),
            has_distances=has_distances,
            dimensions=self._dimensions(),
            min_persistence=as_real(self.min_persistence, "min_persistence"),
            bars=self.bars,
            label=self.label,
            primes=primes,
            infinity=self.infinity,
        )

    def _output(self, results: list[list[_Intervals]], X: Any) -> Any:
        """In the form that `set_output` and `homology_dimensions` ask for."""
        library = getattr(self, "_sklearn_output_config", {}).get("transform", "default")
        if library != "default":
            columns = {}
            for place, name in enumerate(self.get_feature_names_out()):
                columns[name] = [arrays[place] for arrays in results]
            return _frame(library, columns, X)
        if np.ndim(self.homology_dimensions) == 0:
            return [arrays[0] for arrays in results]
        return results


def _split(sample: Any, input_type: str) -> tuple[Any, Any]:
    """The points, distances or image of a sample, and its column of weights or labels."""
    has_two_parts = isinstance(sample, tuple | list) and len(sample) == 2
    if input_type != _POINT_CLOUD:
        if not has_two_parts:
            first = "image" if input_type in _IMAGES else "matrix"
            raise ValueError(f"with input_type={input_type!r} a sample is a pair ({first}, weights)")
        return sample[0], sample[1]
    if has_two_parts and is_table(sample[0], "the points"):
        return sample[0], sample[1]

    columns = columns_of(sample)
    if columns is not None and len(columns) >= 2:  # the last keeps its type, which may say that it holds labels
        return side_by_side(columns[:-1], len(sample), "the points"), columns[-1]
    table = to_table(sample, "the points")
    if table.ndim != 2 or table.shape[1] < 2:
        raise ValueError(
            f"the shape is {table.shape}; a sample has a row for each point with the weight last, or is a pair "
            "(points, weights), and X is a list of samples"
        )
    return table[:, :-1], table[:, -1]


def _primes_of(samples: list[_Sample], known: dict[Any, int]) -> dict[Any, int]:
    """The known primes, and further ones for the labels that are new."""
    seen = []
    for sample in samples:
        if sample.labels is not None:
            seen += sample.labels.distinct
    in_order = as_names(seen, "labels", "label").distinct
    new = [label for label in in_order if label not in known]
    return primes_for([*known, *new]) | known


def _warn_of_absent_label(label: Any, primes: dict[Any, int]) -> None:
    """It is no error, since a batch may well lack a label that others have."""
    cause = f"there is no label {label!r}, nor any other"
    if primes:
        cause = f"there is no label {label!r}; the labels are {list_labels(primes)}"
    warnings.warn(f"every diagram is empty, since {cause}", stacklevel=3)


@contextmanager
def _errors_in_sample(index: int) -> Iterator[None]:
    """Let an error name the sample, and the transformer's own parameters."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise type(error)(f"in sample {index}: {spelt(error, _as_parameter)}") from None


def _as_parameter(name: str, value: str) -> str:
    return in_python(_WORDS.get(name, name), value)


def _bars_of(index: int, sample: _Sample, parameters: _Parameters) -> tuple[list[_Intervals], str]:
    """An array for each dimension, and any warning, which would be lost in another process."""
    with _errors_in_sample(index):
        field = 0 if parameters.bars == "free" else None
        weighted = _filtration_of(sample, parameters)
        work = partial(weighted.diagram, max(parameters.dimensions), field, parameters.min_persistence)
        diagram = on_workers(work, progress=False, n_jobs=None)
    chosen = [_chosen_bars(diagram, dimension, parameters) for dimension in parameters.dimensions]
    return [_capped(intervals, parameters.infinity) for intervals in chosen], weighted.filtration.input_warning()


def _filtration_of(sample: _Sample, parameters: _Parameters) -> WeightedFiltration[Any]:
    weights = sample.weights
    if sample.labels is not None:
        weights = sample.labels.weights(parameters.primes)
    labels = None
    if parameters.label in parameters.primes:
        labels = {parameters.label: parameters.primes[parameters.label]}
    points, distances = (None, sample.table) if parameters.has_distances else (sample.table, None)
    return parameters.options.build(points, distances, weights, labels)


def _chosen_bars(diagram: WeightedDiagram, dimension: int, parameters: _Parameters) -> _Intervals:
    if parameters.label is not None:
        if parameters.label not in parameters.primes:
            return np.empty((0, 2))
        return diagram.torsion(dimension, label=parameters.label)
    if parameters.bars in ("all", "free"):  # for "free" no others were computed
        return contents_of(diagram).intervals(dimension)
    if parameters.bars == "torsion":
        return diagram.torsion(dimension)
    return diagram.torsion(dimension, prime=parameters.bars)


def _capped(intervals: _Intervals, infinity: float) -> _Intervals:
    endless = intervals[:, 1] == inf
    too_late = endless & (intervals[:, 0] >= infinity)
    intervals[endless, 1] = infinity
    return intervals[~too_late]


def _frame(library: str, columns: dict[str, list[_Intervals]], X: Any) -> Any:
    """Each cell holds an array."""
    if library == "polars":
        polars = import_module("polars")
        return polars.DataFrame([polars.Series(name, arrays, polars.Object) for name, arrays in columns.items()])
    pandas = import_extra("pandas", "pandas")
    cells = {name: np.fromiter(arrays, object, len(arrays)) for name, arrays in columns.items()}
    index = X.index if isinstance(X, pandas.Series) else None
    return pandas.DataFrame(cells, index=index)
