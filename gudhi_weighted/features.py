"""The transformer's work on one batch of samples, wherever joblib runs it. It needs no scikit-learn."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .columns import columns_of, is_table, refuse_wrappers, side_by_side, to_numpy, to_table, with_masks
from .diagrams.diagram import contents_of
from .diagrams.image_cycles import CONSTRUCTIONS
from .diagrams.table import FREE, BarTable, lengths
from .filtrations.batches import Sample, bars_of_many, marks_of_many
from .filtrations.builder import chosen_weighting
from .filtrations.cubical.pixels import Image
from .filtrations.kinds import build, default_kind, kind_for_all
from .filtrations.weighted import WeightedFiltration
from .phrases import in_python, spelt
from .runtime.progress import on_workers
from .runtime.workers import Workers
from .weights.labels import WithPrimes, as_labels, holds_labels

Intervals = NDArray[np.float64]

# For each `input_type`, the builders' argument.
FORMS = {
    "point cloud": "points",
    **dict.fromkeys(["full distance matrix", "lower distance matrix", "distance coo_matrix"], "distance_matrix"),
    **{construction: construction for construction in CONSTRUCTIONS},
}
BY_LABEL = ("by_label", "marked")
_WORDS = {
    "max_edge_length": "threshold",
    "max_homology_dimension": "the dimension",
    "as_labels": "labels, in a categorical column",
    "as_network": "give its shortest paths",
}


class SampleParts(NamedTuple):
    data: Any  # points, distances or pixels
    weights: Any
    labels: Any


class SampleReader(NamedTuple):
    """How a sample is read."""

    input_type: str
    has_labels: bool  # whatever their type

    @property
    def form(self) -> str:
        return FORMS[self.input_type]

    def read(self, sample: Any) -> SampleParts:
        data, column = _split(sample, self.input_type)
        if column is not None and (self.has_labels or holds_labels(self._entries(column))):
            return SampleParts(data, None, column)
        return SampleParts(data, column, None)

    def _entries(self, column: Any) -> Any:
        """An image's are flat."""
        return to_table(with_masks(column), "weights or labels").ravel() if self.form in CONSTRUCTIONS else column

    def labels_in(self, parts: SampleParts) -> list[Any]:
        if parts.labels is None:
            return []
        if self.form in CONSTRUCTIONS and np.ma.is_masked(with_masks(parts.data)):  # those under a mask do not count
            return Image.of(**{self.form: parts.data}).labels(parts.labels).distinct
        return as_labels(self._entries(parts.labels)).distinct


class Survey(NamedTuple):
    labels: list[Any]  # with repeats
    kind: str | None  # of the complex, if that can be said
    has_points: bool


def survey(
    samples: list[Any], reader: SampleReader, kind: str | None, weighting: str | None, enough: Collection[Any]
) -> Survey:
    """The labels are read until one of `enough` turns up. Without a `kind`, the default for torsion bars is found."""
    labels: list[Any] = []
    kinds = {kind}
    has_points = has_enough = False
    for index, sample in enumerate(samples):
        if has_enough and kind is not None:
            break
        with errors_in_sample(index):
            parts = reader.read(sample)
            if _is_empty(parts.data):
                continue
            has_points = True
            kinds.add(kind or _kind_for_torsion(parts, weighting))
            if not has_enough:
                own = reader.labels_in(parts)
                labels += own
                has_enough = any(label in enough for label in own)
    return Survey(labels, kind_for_all(kinds), has_points)


def _kind_for_torsion(parts: SampleParts, weighting: str | None) -> str:
    if parts.weights is None and parts.labels is None:
        return default_kind("points")
    shape: Any = getattr(parts.data, "shape", ())
    coordinates = shape[1] if len(shape) == 2 else np.size(to_numpy(parts.data, "the points")[0])
    return default_kind("points", coordinates, chosen_weighting(weighting, parts.labels is not None))


class BatchRequest(NamedTuple):
    """All that the work on a batch needs."""

    reader: SampleReader
    kind: str
    threshold: float
    options: dict[str, Any]  # for the builder
    dimensions: list[int]
    min_persistence: float
    bars: str | int
    primes: dict[Any, int]  # of the labels. If the reader `has_labels`, only of those whose bars are wanted, in order
    infinity: float

    @property
    def columns(self) -> list[tuple[int, int]]:
        """For each array its group, which is FREE or a label's place, and its dimension."""
        groups = [FREE, *range(len(self.primes))] if self.bars in BY_LABEL else [0]
        return [(group, k) for group in groups for k in self.dimensions]


def bars_of_batch(first: int, given: Sequence[Any], request: BatchRequest) -> list[list[Intervals]]:
    """For each sample, an array for each column. `first` is the number of the first sample."""
    present = []
    for index, sample in enumerate(given, first):
        with errors_in_sample(index):
            present.append(_built(request.reader.read(sample), request).present)
    tables = _marked(first, present, request) if request.bars == "marked" else _chosen(first, present, request)
    columns = np.array(request.columns, np.int64).reshape(-1, 2)
    keys = columns[:, 0] << 32 | np.minimum(columns[:, 1], 2**31)
    return [_arrays(table, keys, request.infinity) for table in tables]


def _built(parts: SampleParts, request: BatchRequest) -> WeightedFiltration[Any]:
    data, weights, labels = parts
    if labels is not None:
        labels = WithPrimes(labels, request.primes)
    weighted = build(request.kind, request.reader.form, data, weights, labels, request.threshold, **request.options)
    return weighted if request.reader.has_labels else replace(weighted, labels=None)


def _chosen(first: int, complexes: list[WeightedFiltration[Any]], request: BatchRequest) -> list[BarTable]:
    """The bars of each, with their group in the place of the prime."""
    least = request.min_persistence
    dimensions = range(min(request.dimensions), max(request.dimensions) + 1)
    samples = [Sample(own.filtration, own.weights, _primes_for(own, request)) for own in complexes]
    if request.bars == "free":  # only the weight 0 counts, and Čech would take others for a reason to go alone
        samples = [sample._replace(weights=sample.weights.at_primes([])) for sample in samples]
    only_labels = request.reader.has_labels or request.bars == "free"
    found: list[BarTable | None] = [None] * len(samples)
    if least >= 0:
        found = bars_of_many(samples, dimensions, least, Workers(), only_labels, request.bars in ("free", *BY_LABEL))
    tables = []
    for index, (weighted, sample, table) in enumerate(zip(complexes, samples, found, strict=True), first):
        if table is None:
            with errors_in_sample(index):
                table = on_workers(partial(_bars_alone, weighted, sample.primes, request), progress=False, n_jobs=None)
        tables.append(_in_groups(table, request))
    return tables


def _primes_for(weighted: WeightedFiltration[Any], request: BatchRequest) -> list[Any]:
    if request.bars == "free":
        return []
    if request.reader.has_labels:
        return list(request.primes.values())
    if isinstance(request.bars, str):
        return [prime.element for prime in weighted.weights.primes]
    return [request.bars]


def _bars_alone(
    weighted: WeightedFiltration[Any], primes: Sequence[Any], request: BatchRequest, workers: Workers
) -> BarTable:
    """As `bars_of_many` gives them, but with any torsion of the data's own."""
    field = 0 if request.bars == "free" else None
    contents = contents_of(weighted.diagram(max(request.dimensions), field, request.min_persistence, workers))
    if request.reader.has_labels:
        contents = contents.by_label
    elif isinstance(request.bars, str):
        return contents.table
    parts = [contents.table.take(contents.table.prime == FREE)]
    for place, prime in enumerate(primes):
        for k in set(request.dimensions):
            table = contents.select(k, "torsion", prime)
            parts.append(table._replace(prime=np.full_like(table.prime, place)))
    return BarTable.join(parts)


def _in_groups(table: BarTable, request: BatchRequest) -> BarTable:
    if request.bars in BY_LABEL:
        return table
    if request.reader.has_labels or request.bars not in ("all", "free"):
        table = table.take(table.prime != FREE)
    return table._replace(prime=np.zeros_like(table.prime))


def _marked(first: int, complexes: list[WeightedFiltration[Any]], request: BatchRequest) -> list[BarTable]:
    """The free bars of each, and the marks of each label."""
    free = _chosen(first, complexes, request._replace(bars="free", reader=request.reader._replace(has_labels=False)))
    parts = [[table._replace(prime=np.full_like(table.prime, FREE))] for table in free]
    samples = [Sample(own.filtration, own.weights, list(request.primes.values())) for own in complexes]
    for k in set(request.dimensions):
        for place, table in enumerate(marks_of_many(samples, k, Workers())):
            if table is None:
                with errors_in_sample(first + place):
                    table = on_workers(partial(_marks_alone, complexes[place], k), progress=False, n_jobs=None)
            parts[place].append(table.take(lengths(table.birth, table.death) > request.min_persistence))
    return list(map(BarTable.join, parts))


def _marks_alone(weighted: WeightedFiltration[Any], k: int, workers: Workers) -> BarTable:
    remnants = weighted.remnants(k, True, workers)
    marks = [remnants.marked(label=label) for label in weighted.labels or ()]
    return BarTable.join([BarTable.of(k, own[:, 0], own[:, 1], place) for place, own in enumerate(marks)])


def _arrays(table: BarTable, keys: NDArray[np.int64], infinity: float) -> list[Intervals]:
    """For each key of a group and a dimension, its bars in the order of a diagram's."""
    own_keys = table.prime.astype(np.int64) << 32 | table.dimension
    order = np.lexsort((table.death, table.birth, -lengths(table.birth, table.death), own_keys))
    is_endless = table.death == inf
    order = order.repeat(
        np.where(is_endless & (table.birth >= infinity) & (infinity < inf), 0, table.copies).take(order)
    )
    intervals = np.empty((len(order), 2))
    intervals[:, 0] = table.birth.take(order)
    intervals[:, 1] = np.where(is_endless, infinity, table.death).take(order)
    own_keys = own_keys.take(order)
    bounds = zip(own_keys.searchsorted(keys).tolist(), own_keys.searchsorted(keys, "right").tolist(), strict=True)
    return [intervals[start:stop].copy() for start, stop in bounds]


def as_pair(sample: Any) -> tuple[Any, Any] | None:
    """Two parts, which may also be two rows."""
    return (sample[0], sample[1]) if isinstance(sample, tuple | list) and len(sample) == 2 else None


def _split(sample: Any, input_type: str) -> tuple[Any, Any]:
    """The points, distances or image of a sample, and its column of weights or labels."""
    refuse_wrappers(sample, "a sample")
    pair = as_pair(sample)
    if FORMS[input_type] != "points":
        if pair is None:
            first = "image" if input_type in CONSTRUCTIONS else "matrix"
            raise ValueError(f"with input_type={input_type!r} a sample is a pair ({first}, weights)")
        return pair
    if pair is not None and (is_table(pair[0], "the points") or all(map(_is_empty, pair))):
        return pair
    if pair is not None and is_table(pair[1], "the points"):
        raise ValueError("the second of the pair is a table; give the points first, and then their weights or labels")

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


def _is_empty(part: Any) -> bool:
    return not part if isinstance(part, list | tuple) else getattr(part, "shape", ())[:1] == (0,)


@contextmanager
def errors_in_sample(index: int) -> Iterator[None]:
    """Let an error name the sample, and the transformer's own parameters."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise type(error)(f"in sample {index}: {spelt(error, _as_parameter)}") from None


def _as_parameter(name: str, value: str) -> str:
    if name in _WORDS:
        return _WORDS[name]
    return f"{name}={value!r}" if name == "complex" and value else in_python(name, value)
