"""From a request to the points or their distances, with all that is known of each point."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..arguments import LARGEST_COORDINATE, first_true
from ..phrases import Phrase, message_of
from .axes import Axis, chosen_axes, default_axes
from .columns import Notation, find_notation, parse_cells, read_coordinates, read_weights
from .elements import atomic_number
from .formats import Dialect, open_file
from .grids import Grid
from .joins import join_columns, match_chosen, match_rows
from .keys import Side
from .labels import MISSING_LABELS, read_labels
from .layout import Page, table_grid
from .matrices import looks_like_distances, read_matrix
from .point_data import open_point_data
from .samples import find_sample_column, overlay_warning, points_of_sample, read_names
from .sources import Column, Source, about_point_data, find_ids
from .text import TableError, WarningNote, fold, is_number_like, is_word, quote

Path = str | os.PathLike[str]

_NO_UNIT = ("-", "–", "—")
_SUMMARY = re.compile(r"(?:grand_)?totals?:?|sum:?|mean:?|average:?")


@dataclass(frozen=True, kw_only=True)
class Request:
    """How to read a file. These are the arguments of `read_points`, and the command's options."""

    coordinates: Sequence[str] | None = None
    weight_column: str | None = None
    label_column: str | None = None
    sample_column: str | None = None
    strata_column: str | None = None
    sample: str | None = None
    missing_labels: str | None = None
    distance_matrix: bool = False
    point_data: Path | None = None
    join_on: Sequence[str] = ()
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None

    @property
    def dialect(self) -> Dialect:
        return Dialect(self.encoding, self.delimiter, self.decimal)

    @property
    def columns(self) -> list[str]:
        """The columns that are asked for, other than coordinates."""
        columns = [self.label_column, self.weight_column, self.sample_column, self.strata_column]
        return [column for column in columns if column is not None]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The points of a file.

    Either `points` has shape (n, d) and `coordinates` names its d columns, or `distances` has shape (n, n). A label is
    None for an ordinary point. `lines` holds the row of each point in the file, from 1. `notes` says what was left out
    or assumed, and `warnings` repeats those notes that put the whole reading in doubt.
    """

    points: NDArray[np.float64] | None = None
    distances: NDArray[np.float64] | None = None
    coordinates: tuple[str, ...] = ()
    weights: list[int] | None
    labels: list[str | None] | None
    samples: list[str] | None
    strata: list[str] | None
    ids: list[str] | None
    id_name: str | None
    lines: list[int]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    looks_like_distances: bool = False


def read_table(path: Path, request: Request) -> Reading:
    """Raises TableError if the file is unreadable or ambiguous, or has a bad cell in a column that is used."""
    _check(request)
    notes: list[str] = []
    with ExitStack() as files:
        read = _read_distances if request.distance_matrix else _read_points
        table = read(path, request, files, notes)
    warnings = [note for note in notes if isinstance(note, WarningNote)]
    return replace(table, notes=tuple(notes), warnings=tuple(warnings))


def _check(request: Request) -> None:
    if request.decimal not in (None, ".", ","):
        raise TableError(Phrase("{decimal} {} should be '.' or ','", repr(request.decimal)))
    if request.missing_labels not in (None, *MISSING_LABELS):
        choices = ", ".join(MISSING_LABELS)
        raise TableError(Phrase("{missing_labels} {} should be one of {}", repr(request.missing_labels), choices))
    if request.point_data is not None and not request.columns and request.sample is None:
        raise TableError(Phrase("{point_data} needs {label_column} or {weight_column}"))
    if request.join_on and request.point_data is None:
        raise TableError(Phrase("{join_on} needs {point_data}"))
    if not request.distance_matrix:
        return
    if request.coordinates is not None:
        raise TableError(Phrase("{coordinates} does not go with {distance_matrix}"))
    if request.point_data is not None:
        return
    if request.sample is not None or request.sample_column is not None or request.strata_column is not None:
        raise TableError(
            Phrase("a matrix of distances has no samples or strata: give a table of them with {point_data}")
        )
    if request.columns or request.missing_labels is not None:
        raise TableError(
            Phrase("a matrix of distances has no labels or weights: give a table of them with {point_data}")
        )


def _read_distances(path: Path, request: Request, files: ExitStack, notes: list[str]) -> Reading:
    matrix = read_matrix(path, request.dialect, notes)
    names = matrix.names or [""] * len(matrix.lines)
    own = Source(Grid(["name"], 1, matrix.lines, column=lambda j: names, ids=0))
    reader = _Reader(own, request, files, notes, has_columns=False)
    reader.choose_points()
    labels = reader.labels()
    table = reader.table(labels, reader.weights())
    distances = matrix.distances
    if len(own.rows) < len(distances):
        kept = np.array(own.rows)
        distances = distances[np.ix_(kept, kept)]
    return replace(table, distances=distances)


def _read_points(path: Path, request: Request, files: ExitStack, notes: list[str]) -> Reading:
    own = Source(_open_points(path, request, files, notes))
    reader = _Reader(own, request, files, notes, has_columns=True)
    if request.coordinates is None:
        axes = default_axes(own.grid, own.used.union(reader.own_keys), notes)
    else:
        axes = chosen_axes(own.grid, request.coordinates, notes)
    numeric = [j for axis in axes for j in axis]
    own.used.update(numeric)
    if request.missing_labels != "drop":  # which takes away a row of units that has no label
        _refuse_units(own.grid, numeric)
    reader.choose_points()
    labels = reader.labels()
    _refuse_units(own.grid, numeric)
    notation = find_notation(own.grid, numeric + reader.own_weight_columns(), request.decimal, notes)
    points = _points(own.grid, axes, notation)
    _check_summary_row(own.grid, points, notes)
    table = reader.table(labels, reader.weights(notation))
    warning = overlay_warning(points, reader.unused_columns(), table.samples)
    if warning:
        notes.append(warning)
    is_matrix = looks_like_distances(points)
    if is_matrix:
        notes.append(Phrase("The points look like a square matrix of distances; if they are, give {distance_matrix}."))
    names = tuple(_axis_name(own.grid, axis) for axis in axes)
    return replace(table, points=points, coordinates=names, looks_like_distances=is_matrix)


def _open_points(path: Path, request: Request, files: ExitStack, notes: list[str]) -> Grid:
    content = files.enter_context(open_file(path, request.dialect, notes, coordinates=request.coordinates))
    if not isinstance(content, Page):
        return content
    asked = list(request.coordinates or ())
    if request.point_data is None:
        asked += request.columns
    try:
        return table_grid(content, {fold(name) for name in asked if name}, notes)
    except TableError as error:
        if not _counts_named_rows(content):
            raise
        raise TableError(Phrase("{}; if this is PHYLIP's matrix, give {distance_matrix}", message_of(error))) from None


def _counts_named_rows(page: Page) -> bool:
    """Whether the first row is just the count of the others, which begin with a name."""
    head = page.sheet.head
    if len(head) < 2:
        return False
    return head[0].cells == [str(len(page.sheet.lines) - 1)] and is_word(head[1].cells[0])


class _Reader:
    """Finds the columns that describe the points, chooses the points, and reads those columns for them."""

    def __init__(self, own: Source, request: Request, files: ExitStack, notes: list[str], *, has_columns: bool) -> None:
        """`has_columns` is false for a matrix, whose own table has nothing but names."""
        self.request = request
        self.notes = notes
        self.own = own
        self.data = self._open_point_data(files)
        self.sources = [own] if self.data is None else [own, self.data]
        self.described = self.sources if has_columns else self.sources[1:]  # where columns are sought
        self.marks = self.data or own  # the table with the labels and weights
        self.own_keys, self.data_keys = join_columns(own.grid, self.marks.grid, request.join_on)
        self.label = self._label_column()
        self.element = self._element_column()  # whose atomic numbers are the weights
        self.weight = None if self.element else self._find(request.weight_column, "weight_column", self.marks)
        self.sample = self._find_in_either(request.sample_column, "sample_column")
        self.strata = self._find_in_either(request.strata_column, "strata_column")
        if self.sample is None and request.sample is not None:
            self.sample = find_sample_column(self._columns(), request.sample)
        for column in (self.label, self.element, self.weight, self.sample, self.strata):
            if column is not None:
                column.source.used.add(column.position)

    def _open_point_data(self, files: ExitStack) -> Source | None:
        request = self.request
        if request.point_data is None:
            return None
        with about_point_data(self.notes) as notes:
            opened = open_point_data(request.point_data, request.dialect, request.columns, len(self.own.rows), notes)
            return Source(files.enter_context(opened), is_point_data=True)

    def _find(self, name: str | None, argument: str, source: Source) -> Column | None:
        if name is None:
            return None
        with source.reading(self.notes):
            return Column(source, source.grid.find(name, argument))

    def _find_in_either(self, name: str | None, argument: str) -> Column | None:
        """A column beside the points if they have one of this name, and else one of the point data."""
        if name is not None and self.described[0].grid.named(name):
            return self._find(name, argument, self.described[0])
        return self._find(name, argument, self.marks)

    def _label_column(self) -> Column | None:
        if self.request.label_column is not None:
            return self._find(self.request.label_column, "label_column", self.marks)
        if self.marks.grid.element is not None:
            return Column(self.marks, self.marks.grid.element)
        if self.request.missing_labels and self.data is None:
            raise TableError(Phrase("{missing_labels} needs {label_column}"))
        return None

    def _element_column(self) -> Column | None:
        grid = self.marks.grid
        name = self.request.weight_column
        if name is None or fold(name) != "atomic_number" or grid.named(name):
            return None
        elements = grid.named("element") if grid.element is None else [grid.element]
        return Column(self.marks, elements[0]) if elements else None

    def _columns(self) -> Iterator[Column]:
        for source in self.described:
            for j in range(source.grid.width):
                yield Column(source, j)

    def unused_columns(self) -> list[Column]:
        return [column for column in self._columns() if column.position not in column.source.used]

    def own_weight_columns(self) -> list[int]:
        return [self.weight.position] if self.weight and self.data is None else []

    def choose_points(self) -> None:
        """Join the point data, and leave out other samples and the points without a row."""
        if self.data is None:
            self._keep_sample([self.own])
            return
        # The data may describe just the one sample, and its names may be unique only there.
        has_own_samples = self.sample is not None and self.sample.source is self.own
        if has_own_samples and len(self.data.rows) != len(self.own.rows):
            self._keep_sample([self.own])
        self._narrow_data_to_sample(self.data)
        with self.data.reading(self.notes) as notes:
            own = Side(self.own.grid, self.own.used, self.own_keys)
            data = Side(self.data.grid, self.data.used, self.data_keys)
            match = match_chosen if self.request.join_on else match_rows
            rows = match(own, data, self.request.missing_labels, notes)
        self.data.assign(rows)
        self._keep_sample(self.sources)
        self._settle_points_without_row(self.data)

    def _narrow_data_to_sample(self, data: Source) -> None:
        """The points may be just one sample of those that the data describes."""
        if self.sample is None or self.sample.source is not data or self.request.sample is None:
            return
        notes: list[str] = []
        rows = points_of_sample(self.sample, self.request.sample, notes)
        if len(rows) == len(self.own.rows):
            data.narrow(rows)
            self.notes += notes

    def _keep(self, points: list[int]) -> None:
        for source in self.sources:
            source.keep(points)

    def _keep_sample(self, sources: list[Source]) -> None:
        if self.sample is None or self.request.sample is None:
            return
        points = points_of_sample(self.sample, self.request.sample, self.notes)
        for source in sources:
            source.keep(points)

    def _settle_points_without_row(self, data: Source) -> None:
        with_row = [i for i, row in enumerate(data.rows) if row is not None]
        if len(with_row) == len(data.rows):
            return
        share = f"{len(data.rows) - len(with_row)} of {len(data.rows)}"
        is_dropped = self.request.missing_labels == "drop"
        fate = "dropped" if is_dropped else "kept as ordinary points, of weight 1"
        self.notes.append(Phrase("Points without a row in {point_data} ({}) were {}.", share, fate))
        if is_dropped:
            self._keep(with_row)

    def labels(self) -> list[str | None] | None:
        """The labels. The points without one are left out, if the user says so."""
        if self.label is None:
            return None
        with self.marks.reading(self.notes) as notes:
            if self.request.missing_labels in (None, "error"):
                _refuse_totals_without_label(self.marks.grid, self.label.position)
            labels = read_labels(self.marks.grid, self.label.position, self.request.missing_labels, notes)
        labels = self.marks.for_points(labels, None)
        if self.request.missing_labels != "drop" or None not in labels:
            return labels
        self._keep([i for i, label in enumerate(labels) if label is not None])
        return [label for label in labels if label is not None]

    def weights(self, own_notation: Notation | None = None) -> list[int] | None:
        """The weights. Those beside the coordinates share their notation. A point without a row has weight 1."""
        grid = self.marks.grid
        with self.marks.reading(self.notes) as notes:
            if self.element:
                weights = parse_cells(grid, self.element.position, atomic_number)
            elif self.weight:
                column = self.weight.position
                notation = own_notation
                if notation is None or self.data is not None:
                    notation = find_notation(grid, [column], self.request.decimal, notes)
                weights = read_weights(grid, column, notation, notes)
            else:
                return None
        return self.marks.for_points(weights, 1)

    def table(self, labels: list[str | None] | None, weights: list[int] | None) -> Reading:
        """All that is known of the points but where they are."""
        samples = read_names(self.sample, "sample", self.notes) if self.sample else None
        strata = read_names(self.strata, "stratum", self.notes) if self.strata else None
        id_name, ids = find_ids(self.sources, samples)
        lines = self.own.grid.lines
        return Reading(
            weights=weights, labels=labels, samples=samples, strata=strata, ids=ids, id_name=id_name, lines=lines
        )


def _refuse_units(grid: Grid, columns: list[int]) -> None:
    """Name a row of units under the header, before its empty label or its first word is reported."""
    if not grid.names or len(grid.lines) < 2 or any(grid.numbers(j) is not None for j in columns):
        return
    first = grid.top(columns[0], 2)
    could_be_unit = is_word(first[0]) or first[0] in _NO_UNIT
    if not could_be_unit or not is_number_like(first[1]):
        return
    if not any(is_number_like(grid.top(j, 1)[0]) for j in columns):
        raise grid.error(
            0, columns[0], f"{quote(first[0])} is not a number; if this is a row of units, put # before it"
        )


def _refuse_totals_without_label(grid: Grid, label: int) -> None:
    """Name a row of totals, before its empty label is reported."""
    if not grid.last_row or grid.last_row[label]:
        return
    for j, cell in enumerate(grid.last_row):
        if _SUMMARY.fullmatch(fold(cell)):
            raise _totals_error(grid, j)


def _totals_error(grid: Grid, column: int) -> TableError:
    return grid.error(-1, column, f"{quote(grid.last_row[column])} marks a row of totals: put # before it")


def _axis_name(grid: Grid, axis: Axis) -> str:
    return "/".join(grid.name(j) or str(j + 1) for j in axis)


def _points(grid: Grid, axes: list[Axis], notation: Notation) -> NDArray[np.float64]:
    points = np.zeros((len(grid.lines), len(axes)))
    for k, axis in enumerate(axes):
        for j in axis:
            values = read_coordinates(grid, j, notation)
            bad = first_true(np.abs(values) >= LARGEST_COORDINATE)
            if bad:
                raise grid.error(bad[0], j, "the coordinate is too large")
            points[:, k] += values / len(axis)
    return points


def _check_summary_row(grid: Grid, points: NDArray[np.float64], notes: list[str]) -> None:
    """Keep a spreadsheet's row of totals from passing for a point."""
    for j, cell in enumerate(grid.last_row):
        if _SUMMARY.fullmatch(fold(cell)):
            if len(points) > 2 and np.allclose(points[:-1].sum(axis=0), points[-1], rtol=1e-3, atol=0):
                raise _totals_error(grid, j)
            notes.append(f"Line {grid.lines[-1]} was read as a point, although it says {quote(cell)}.")
