"""The transformer's work on one batch of samples, wherever joblib runs it. It needs no scikit-learn."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .columns import columns_of, is_table, side_by_side, to_table
from .diagrams.diagram import contents_of
from .diagrams.image_cycles import CONSTRUCTIONS
from .diagrams.table import FREE, BarTable, lengths
from .filtrations.batches import Sample, bars_of_many, marks_of_many
from .filtrations.cubical.pixels import Image
from .filtrations.kinds import ComplexOptions
from .filtrations.weighted import WeightedFiltration
from .phrases import in_python, spelt
from .runtime.progress import on_workers
from .runtime.workers import Workers
from .weights.labels import as_names, names_if_any

Intervals = NDArray[np.float64]

POINT_CLOUD = "point cloud"
MATRICES = ("full distance matrix", "lower distance matrix", "distance coo_matrix")
BY_LABEL = ("by_label", "marked")
_WORDS = {"max_edge_length": "threshold", "max_homology_dimension": "the dimension"}


class SampleReader(NamedTuple):
    """How a sample is read."""

    input_type: str
    has_labels: bool  # whatever their type

    def read(self, sample: Any) -> tuple[Any, Any]:
        """Its points, distances or `Image`; and its labels as `Names`, or its weights."""
        table, column = _split(sample, self.input_type)
        if self.input_type in CONSTRUCTIONS:
            table = Image.of(**{self.input_type: table})
            column = None if column is None else table.column(column, "weights or labels")
        if column is None:
            return table, None
        if self.has_labels:
            return table, as_names(column, "labels", "label")
        return table, names_if_any(column, "labels", "label") or column


class BatchRequest(NamedTuple):
    """All that the work on a batch needs."""

    reader: SampleReader
    options: ComplexOptions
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


class Done(NamedTuple):
    arrays: list[list[Intervals]]  # for each sample, one for each column
    warnings: list[tuple[int, str]]  # with the sample's number. They would be lost in another process


def bars_of_batch(first: int, given: Sequence[Any], request: BatchRequest) -> Done:
    """`first` is the number of the first sample."""
    complexes = []
    for index, sample in enumerate(given, first):
        with errors_in_sample(index):
            table, weights = request.reader.read(sample)
            points, distances = (None, table) if request.reader.input_type in MATRICES else (table, None)
            weighted = request.options.build(points, distances, weights, request.primes)
            complexes.append(weighted if request.reader.has_labels else replace(weighted, labels=None))
    warnings = [(index, weighted.filtration.input_warning()) for index, weighted in enumerate(complexes, first)]

    present = [weighted.present for weighted in complexes]
    tables = _marked(first, present, request) if request.bars == "marked" else _chosen(first, present, request)
    columns = np.array(request.columns, np.int64).reshape(-1, 2)
    keys = columns[:, 0] << 32 | np.minimum(columns[:, 1], 2**31)
    return Done([_arrays(table, keys, request.infinity) for table in tables], [own for own in warnings if own[1]])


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
    pair = as_pair(sample)
    if input_type != POINT_CLOUD:
        if pair is None:
            first = "matrix" if input_type in MATRICES else "image"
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
    return isinstance(part, list | tuple | np.ndarray) and getattr(part, "ndim", 1) > 0 and not len(part)


@contextmanager
def errors_in_sample(index: int) -> Iterator[None]:
    """Let an error name the sample, and the transformer's own parameters."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise type(error)(f"in sample {index}: {spelt(error, _as_parameter)}") from None


def _as_parameter(name: str, value: str) -> str:
    return in_python(_WORDS.get(name, name), value)
