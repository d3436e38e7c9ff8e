"""A scikit-learn transformer, after `gudhi.sklearn.RipsPersistence`."""

import warnings
from collections.abc import Collection, Iterable, Iterator, KeysView, Sequence, Sized
from importlib import import_module
from math import ceil, inf, prod
from numbers import Real
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .arguments import as_integer, as_items, as_real
from .columns import items_of
from .diagrams.display import is_among, list_labels, prime_of
from .errors import import_extra
from .features import (
    BY_LABEL,
    FORMS,
    BatchRequest,
    Intervals,
    SampleReader,
    Survey,
    as_pair,
    bars_of_batch,
    survey,
)
from .filtrations.cubical.pixels import check_weighting
from .filtrations.kinds import check_kind_for, default_kind, kind_for_all
from .pickling import VERSION, Fields, up_to_date
from .runtime.progress import working
from .weights.labels import as_names, primes_for

import_extra("sklearn", "sklearn")

import joblib  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.exceptions import NotFittedError  # noqa: E402

__all__ = ["WeightedPersistence"]

_BATCH_NUMBERS = 100_000  # coordinates, distances or pixels
_BATCH_SAMPLES = 256
_BATCHES_EACH = 4  # worker, at least, so that they end together


# scikit-learn's own wrapping would follow a global setting, and so change what existing pipelines get.
class WeightedPersistence(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turns weighted or labelled clouds or images into diagrams that `gudhi.representations` takes.

    A sample is an array or a frame whose last column is the integer weight, or a pair (points, weights). Text, bytes
    or a categorical column in place of the weights is labels. A label has one prime in all samples, which `fit` keeps
    in `labels_`.

    homology_dimensions: an integer gives one (n, 2) array for each sample, and a list gives a list of them.
    complex: "alpha", "cech" or "rips". For the torsion bars of points the default is Čech under the lcm weighting in up
        to three dimensions, and else Rips; their values are lengths. For marks, for free bars and without weights it is
        alpha, in squared radii. All samples get one complex, which `fit` keeps in `complex_`.
    weighting: "product" or "lcm". As on the builders, the default is the lcm for labels and images, and else the
        product. A weight of 0 leaves its point out, and is refused unless this is given.
    bars: "all", "free", "torsion", or a prime for the torsion at it. "by_label" gives each sample a list: the free bars
        in each dimension, and then the torsion bars of each label in each. "marked" gives the labels' marks in their
        place, which are the free bars that need them.
    label: keep only the torsion bars of this label. With "by_label" or "marked", a list of labels in place of all that
        `fit` met. With either, the samples hold labels, whatever their type.
    input_type: "point cloud"; or "full distance matrix", "lower distance matrix" or "distance coo_matrix", for which a
        sample is a pair (matrix, weights) and the complex is Rips unless it is set to "cech". Or
        "top_dimensional_cells" or "vertices", for which it is a pair (image, weights), as `CubicalComplex` takes them.
    threshold: the largest filtration value: a squared radius for alpha, a length, or the value of a pixel. For points
        it needs `complex`.
    min_persistence: keep the bars longer than this.
    infinity: the value that stands for an infinite death, which most vectorisers cannot take. Infinite bars
        that are born later are dropped. In an alpha complex in the plane, all torsion of dimension 1 is infinite.
    merge_duplicates: as in `AlphaComplex`.
    n_jobs: how many batches joblib works on at once. Small samples are reduced together, each with its own bars.

    >>> cloud = [[0, 0, 1], [4, 0, 1], [2, 3, 1], [2, 1, 2]]
    >>> WeightedPersistence(homology_dimensions=1, weighting="lcm", bars="torsion").fit_transform([cloud])[0].round(2)
    array([[4.  , 4.33]])
    >>> molecules = [([[0], [1], [2]], ["C", "N", "C"]), ([[0], [1]], ["C", "O"])]
    >>> by_label = WeightedPersistence(0, complex="rips", bars="by_label").fit(molecules)
    >>> dict(zip(by_label.get_feature_names_out(), map(len, by_label.transform(molecules)[0])))
    {'H0': 3, 'H0_C': 0, 'H0_N': 1, 'H0_O': 0}
    """

    def __init__(
        self,
        homology_dimensions: int | Sequence[int] = 1,
        *,
        complex: str | None = None,
        weighting: str | None = None,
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
        """Check the parameters, choose the complex, and give the labels their primes if there are any.

        >>> WeightedPersistence(0).fit([([[0], [1]], ["C", "N"])]).complex_
        'cech'
        """
        self._check()
        samples = []
        if isinstance(X, Sized) and isinstance(X, Iterable):  # a generator must stay whole for `transform`
            samples = items_of(X, "X")
        elif self.bars in BY_LABEL and self.label is None:
            raise TypeError(f"for bars={self.bars!r}, fit must read the labels: give X as a list, or give label")
        seen, self.complex_, _ = self._survey(samples)
        self.labels_ = _with_primes(seen, known={})
        if self.label is not None and self.labels_:
            chosen = self._chosen_labels()
            if chosen and not any(is_among(label, self.labels_) for label in chosen):
                prime_of(chosen[0], self.labels_)  # which refuses it
        return self

    def transform(self, X: Iterable[Any], y: Any = None) -> Any:
        """The bars of each sample.

        >>> WeightedPersistence([0, 1], complex="rips").transform([([[0], [3]], [1, 2])])
        [[array([[ 0., inf], [ 0.,  3.]]), array([], shape=(0, 2), dtype=float64)]]
        """
        self._check()
        samples = items_of(X, "X")
        known = getattr(self, "labels_", {})
        chosen = self._chosen_labels() if self._reader().has_labels else None
        has_primes = chosen is not None and all(is_among(label, known) for label in chosen)
        seen, kind, has_points = self._survey(samples, enough=(chosen or ()) if has_primes else ())
        if known and has_points and set(seen).isdisjoint([*known, *(chosen or ())]):
            raise ValueError(
                f"no sample has any of the labels that fit met, which are {list_labels(known)}; these samples have "
                f"{list_labels(dict.fromkeys(seen)) or 'none'}. Spell the labels alike, or fit again"
            )
        primes = _with_primes(seen, known)
        absent = [label for label in chosen or () if not is_among(label, primes)]
        if chosen and len(primes) > len(known) and set(seen).isdisjoint(chosen):  # a new label may be one misspelt
            absent = chosen
        if samples and absent:
            _warn_of_absent_label(
                absent[0], _with_primes(seen, {}), "its arrays are" if self.bars in BY_LABEL else "every diagram is"
            )
        request = self._request(self._as_fitted(kind), primes if chosen is None else primes_for(chosen))
        return self._output(self._run(samples, request), X)

    def set_output(self, *, transform: str | None = None) -> "WeightedPersistence":
        """With "pandas" or "polars", `transform` gives a frame with a column for each array.

        >>> list(WeightedPersistence([0, 1]).set_output(transform="pandas").fit_transform([[[0, 1], [1, 2]]]))
        ['H0', 'H1']
        """
        if transform not in (None, "default", "pandas", "polars"):
            raise ValueError(f"transform must be 'default', 'pandas', 'polars' or None, not {transform!r}")
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}  # under the name that `clone` copies
        return self

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[Any]:
        """The name of each array: its dimension, as in GUDHI, and then its label if it has one.

        >>> WeightedPersistence(1).get_feature_names_out()
        array(['H1'], dtype=object)
        """
        labels = self._chosen_labels() if self.bars in BY_LABEL else []
        write = str if len(set(map(str, labels))) == len(labels) else repr  # 1 and "1" may both be labels
        endings = ["", *(f"_{write(label)}" for label in labels)]
        return np.array([f"H{k}{ending}" for ending in endings for k in self._dimensions()], object)

    def __getstate__(self) -> Fields:
        return {**super().__getstate__(), "_version": VERSION}

    def __setstate__(self, state: Fields) -> None:
        record = dict(state)
        super().__setstate__(up_to_date("WeightedPersistence", record.pop("_version", 1), record))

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
        return hasattr(self, "labels_") or self.label is not None or self.bars not in BY_LABEL

    def _check(self) -> None:
        self._dimensions()
        if self.input_type not in list(FORMS):
            raise ValueError(f"input_type must be one of {', '.join(map(repr, FORMS))}; not {self.input_type!r}")
        if self.label is not None and self.bars not in ("all", "torsion", *BY_LABEL):
            raise ValueError(f"label chooses torsion bars, so leave bars={self.bars!r} out")
        if _is_list(self.label) and self.bars not in BY_LABEL:
            raise ValueError("a list of labels needs bars='by_label' or 'marked', which give arrays for each")
        check_kind_for(FORMS[self.input_type], self.complex, as_real(self.threshold, "threshold"))
        if self.weighting is not None:
            check_weighting(self.weighting, on_vertices=self.input_type != "top_dimensional_cells")
        as_real(self.infinity, "infinity")
        if self.n_jobs is not None and (not isinstance(self.n_jobs, Real) or self.n_jobs == 0):
            raise ValueError(f"n_jobs must be a number of jobs, -1 for all cores, or None; not {self.n_jobs!r}")
        is_prime = isinstance(self.bars, int | np.integer) and sympy.isprime(int(self.bars))
        if not is_prime and self.bars not in ("all", "free", "torsion", *BY_LABEL):
            raise ValueError(
                f"bars must be 'all', 'free', 'torsion', 'by_label', 'marked' or a prime, not {self.bars!r}"
            )

    def _dimensions(self) -> list[int]:
        given = np.atleast_1d(self.homology_dimensions).tolist()
        if not given:
            raise ValueError("homology_dimensions is empty; give a dimension, or a list of them")
        return [as_integer(k, "a homology dimension", 0) for k in given]

    def _reader(self) -> SampleReader:
        return SampleReader(self.input_type, has_labels=self.label is not None or self.bars in BY_LABEL)

    def _survey(self, samples: list[Any], enough: Collection[Any] = ()) -> Survey:
        return survey(samples, self._reader(), self._settled_kind(), self.weighting, enough)

    def _settled_kind(self) -> str | None:
        """The complex, unless it depends on the samples."""
        form = FORMS[self.input_type]
        if self.complex is None and (form != "points" or self.bars in ("free", "marked")):
            return default_kind(form)
        return self.complex

    def _as_fitted(self, kind: str | None) -> str:
        """The complex that `fit` chose, so that all features have one unit."""
        fitted = getattr(self, "complex_", None)
        if self._settled_kind() or fitted is None:
            return kind or default_kind("points")
        if kind_for_all({fitted, kind}) != fitted:
            raise ValueError(f"fit chose complex={fitted!r}, and these samples need {kind!r}; give one for both")
        return str(fitted)

    def _chosen_labels(self) -> list[Any]:
        """Those whose bars are wanted."""
        if _is_list(self.label):
            labels = as_items(self.label, "label")
            if len(as_names(labels, "label", "label").distinct) < len(labels):
                raise ValueError("a label is listed twice; give each once")
            return labels
        if self.label is not None:
            return [self.label]
        if not hasattr(self, "labels_"):
            raise NotFittedError(
                f"bars={self.bars!r} has arrays for each label, so call fit first, or list them as label"
            )
        return list(self.labels_)

    def _request(self, kind: str, primes: dict[Any, int]) -> BatchRequest:
        return BatchRequest(
            reader=self._reader(),
            kind=kind,
            threshold=self.threshold,
            options={"weighting": self.weighting, "merge_duplicates": self.merge_duplicates},
            dimensions=self._dimensions(),
            min_persistence=as_real(self.min_persistence, "min_persistence"),
            bars=self.bars if isinstance(self.bars, str) else int(self.bars),
            primes=primes,
            infinity=self.infinity,
        )

    def _run(self, samples: list[Any], request: BatchRequest) -> list[list[Intervals]]:
        width = joblib.effective_n_jobs(self.n_jobs)
        most = _BATCH_SAMPLES if width == 1 else min(ceil(len(samples) / (_BATCHES_EACH * width)), _BATCH_SAMPLES)
        # joblib's Dask backend hangs on a private method, so the job is a function of a module.
        jobs = (joblib.delayed(bars_of_batch)(*batch, request) for batch in _batches(samples, most))
        backend, _ = joblib.parallel.get_active_backend()
        parallel = joblib.Parallel(self.n_jobs, return_as="generator" if backend.supports_return_generator else "list")
        results = []
        with working(progress=None, n_jobs=1) as workers:
            workers.expect(len(samples))
            for batch in parallel(jobs):
                results += batch
                workers.finished(len(batch))
        return results

    def _output(self, results: list[list[Intervals]], X: Any) -> Any:
        """In the form that `set_output` and `homology_dimensions` ask for."""
        library = getattr(self, "_sklearn_output_config", {}).get("transform", "default")
        if library != "default":
            columns = {}
            for place, name in enumerate(self.get_feature_names_out()):
                columns[name] = [arrays[place] for arrays in results]
            return _frame(library, columns, X)
        if np.ndim(self.homology_dimensions) == 0 and self.bars not in BY_LABEL:
            return [arrays[0] for arrays in results]
        return results


def _is_list(label: Any) -> bool:
    """A tuple may be one label."""
    return isinstance(label, list | range | KeysView) or bool(getattr(label, "shape", ()))


def _batches(samples: list[Any], most: int) -> Iterator[tuple[int, list[Any]]]:
    """Each with the number of its first sample."""
    first = numbers = 0
    for index, sample in enumerate(samples):
        own = _numbers_in(sample)
        if index > first and (index - first == most or numbers + own > _BATCH_NUMBERS):
            yield first, samples[first:index]
            first, numbers = index, 0
        numbers += own
    if samples:
        yield first, samples[first:]


def _numbers_in(sample: Any) -> int:
    """Roughly, and whatever a faulty sample is."""
    table, _ = as_pair(sample) or (sample, None)
    if isinstance(getattr(table, "shape", None), tuple):
        return int(prod(table.shape))
    if not isinstance(table, list | tuple) or not table:
        return 1
    return len(table) * (len(table[-1]) if isinstance(table[-1], list | tuple) else 1)


def _with_primes(seen: list[Any], known: dict[Any, int]) -> dict[Any, int]:
    """The known primes, and further ones for the labels that are new."""
    in_order = as_names(seen, "labels", "label").distinct
    new = [label for label in in_order if label not in known]
    return primes_for([*known, *new]) | known


def _warn_of_absent_label(label: Any, primes: dict[Any, int], subject: str) -> None:
    """It is no error, since a batch may well lack a label that others have."""
    cause = f"there is no label {label!r}, nor any other"
    if primes:
        cause = f"there is no label {label!r}; the labels are {list_labels(primes)}"
    warnings.warn(f"{subject} empty, since {cause}", stacklevel=3)


def _frame(library: str, columns: dict[str, list[Intervals]], X: Any) -> Any:
    """Each cell holds an array."""
    if library == "polars":
        polars = import_module("polars")
        return polars.DataFrame([polars.Series(name, arrays, polars.Object) for name, arrays in columns.items()])
    import pandas

    cells = {name: np.fromiter(arrays, object, len(arrays)) for name, arrays in columns.items()}
    index = X.index if isinstance(X, pandas.Series) else None
    return pandas.DataFrame(cells, index=index)
