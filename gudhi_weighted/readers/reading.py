"""From a request to the points or their distances, with all that is known of each point."""

from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arguments import LARGEST_COORDINATE, first_true
from ..phrases import Phrase, message_of
from .axes import Axis, chosen_axes, default_axes
from .elements import atomic_number
from .formats import content_of, table_of
from .frames import Objects, Reals, Table, cell_text
from .joins import chosen_columns, match_rows
from .labels import plain_form, read_labels, read_names, read_weights
from .matrices import read_matrix
from .names import names_points, names_row_numbers, names_samples
from .request import Request
from .samples import refuse_overlay
from .text import SUMMARY, TableError, fold, quote, refusal

Column = tuple[int, int]  # 0 for the table of points or 1 for the point data, and a position in it


class Reading(NamedTuple):
    points: Reals | None
    distances: Reals | None
    labels: Objects | None
    weights: NDArray[Any] | None
    samples: Objects | None
    strata: Objects | None
    coordinates: tuple[str, ...] | None
    box: Reals | None
    notes: tuple[str, ...]
    lines: NDArray[Any]  # each point's row in the file
    ids: tuple[str, Objects] | None  # a heading, and the cells that tell the points apart


def read_table(request: Request, with_ids: bool = False) -> Reading:
    """Raises TableError if the file is unreadable or ambiguous, or has a bad cell in a column that is used."""
    notes: list[str] = []
    with ExitStack() as files:
        if request.distance_matrix:
            distances, own = read_matrix(content_of(request, files, notes), request.decimal, notes)
        else:
            distances, own = None, table_of(request, files, notes)
        tables = [own]
        if request.point_data is not None:
            data = request._replace(path=request.point_data, coordinates=[], distance_matrix=False)
            try:
                tables.append(replace(table_of(data, files, notes, len(own)), prefix=Phrase("{point_data}: ")))
            except TableError as error:
                raise refusal("{point_data}: {}", message_of(error)) from None
        return _Points(tables, request, notes).read(distances, with_ids)


class _Points:
    """The table of points, and any point data. The last has the labels and weights. They are kept in step."""

    def __init__(self, tables: list[Table], request: Request, notes: list[str]) -> None:
        self.tables = tables
        self.request = request
        self.notes = notes
        self.kept = np.ones(len(tables[0]), bool)  # among the file's points
        marks = tables[-1]
        names = [part for name in request.label_column for part in ([name] if marks.named(name) else name.split(","))]
        self.labels = [marks.find(name, "label_column") for name in names or ["element"] * (marks.element is not None)]
        if request.missing_labels and not self.labels and len(tables) == 1:
            raise refusal("{missing_labels} needs {label_column}")
        weight = request.weight_column
        has_elements = marks.element is not None or bool(marks.named("element"))
        self.by_element = fold(weight or "") == "atomic_number" and has_elements and not marks.named("atomic_number")
        self.weight = None if weight is None else marks.find("element" if self.by_element else weight, "weight_column")
        self.used: list[set[int]] = [set() for _ in tables]  # the columns that have a job
        self.used[-1].update(j for j in [*self.labels, self.weight] if j is not None)
        self.sample = self._find(request.sample_column or self._column_with_sample(), "sample_column")
        self.strata = self._find(request.strata_column, "strata_column")

    def _find(self, name: str | None, argument: str) -> Column | None:
        """A column beside the points if they have one of this name, and else one of the point data."""
        if name is None:
            return None
        side = 0 if self.tables[0].named(name) and not self.request.distance_matrix else len(self.tables) - 1
        self.used[side].add(column := self.tables[side].find(name, argument))
        return side, column

    def _column_with_sample(self) -> str | None:
        """The one column with a name such as `sample` or `image`; or of several, the one that has the sample."""
        if self.request.sample is None:
            return None
        columns = [(side, j) for side, own in enumerate(self.tables) for j in own.frame if names_samples(own.name(j))]
        columns = [column for column in columns if self._is_in_sample(column).any()] or columns
        names = {fold(self.tables[side].name(j)): self.tables[side].name(j) for side, j in columns}
        if len(names) != 1:
            cause = f"it may be in the columns {quote(names.values())}" if names else "no column is named like one"
            raise refusal("{sample}: {}: give {sample_column}", cause)
        return names.popitem()[1]

    def _is_in_sample(self, column: Column) -> NDArray[np.bool_]:
        wanted = plain_form(str(self.request.sample))
        return self.tables[column[0]].parsed(column[1], lambda cell: plain_form(cell) == wanted).astype(bool)

    def _keep(self, points: NDArray[np.bool_], sides: int = 2) -> None:
        if not points.any():
            raise TableError("every label is missing, so no point is left")
        self.kept[self.kept] = points
        self.tables[:sides] = [table.take(points) for table in self.tables[:sides]]

    def _keep_sample(self, column: Column, sides: int = 2) -> None:
        table = self.tables[column[0]]
        is_in = self._is_in_sample(column)
        sample = f"sample {quote(str(self.request.sample))} in column {table.mention(column[1])}"
        if not is_in.any():
            raise refusal("{sample}: no {}, which has {}", sample, quote(table.distinct(column[1])[0]))
        if not is_in.all():
            self.notes.append(f"Only {sample} was read: {is_in.sum()} of {len(is_in)} points.")
            self._keep(is_in | (table.frame.index == 0), sides)

    def _join(self) -> None:
        """A point without a row gets an empty one, with the number 0."""
        # Either file may describe just the one sample, and its names may be unique only there.
        if self.sample and self.request.sample is not None and len(self.tables[0]) != len(self.tables[1]):
            if self.sample[0] == 0:
                self._keep_sample(self.sample, sides=1)
            elif (is_in := self._is_in_sample(self.sample)).sum() == len(self.tables[0]):
                self.tables[1] = self.tables[1].take(is_in)
        own, data = self.tables
        rows = match_rows(own, data, self.used, self.request, self.notes)
        integers = [j for j in data.frame if data.frame[j].dtype.kind in "iu" and rows.min() < 0]  # a gap makes floats
        frame = data.frame.astype(dict.fromkeys(integers, object)).reindex(np.append(data.frame.index, 0)[rows])
        self.tables[1] = replace(data, frame=frame)
        if self.request.missing_labels == "drop":
            self._keep(rows >= 0)

    def read(self, distances: Reals | None, with_ids: bool) -> Reading:
        request, tables, notes = self.request, self.tables, self.notes
        keys = [chosen_columns(tables[0], tables[-1], entry)[0] for entry in request.join_on]
        if request.coordinates is not None:
            axes = chosen_axes(tables[0], request.coordinates)
        else:
            axes = default_axes(tables[0], self.used[0], keys, notes) if distances is None else []
        self.used[0].update(j for axis in axes for j in axis)
        if len(tables) > 1:
            self._join()
        if self.sample and request.sample is not None:
            self._keep_sample(self.sample)
        if self.labels and request.missing_labels == "drop":
            self._keep(pd.notna(read_labels(tables[-1], self.labels, "drop", notes)))
        points = _points(tables[0], axes) if axes else None
        labels = read_labels(tables[-1], self.labels, request.missing_labels, notes) if self.labels else None
        weights = None if self.weight is None else self._weights(self.weight)
        samples = read_names(tables[self.sample[0]], self.sample[1], "sample", notes) if self.sample else None
        strata = read_names(tables[self.strata[0]], self.strata[1], "stratum", notes) if self.strata else None
        if points is not None:
            refuse_overlay(points, samples, tables, self.used)
        elif distances is not None and not self.kept.all():
            distances = distances[np.ix_(self.kept, self.kept)]
        names = tuple("/".join(tables[0].name(j) or str(j + 1) for j in axis) for axis in axes) or None
        rest = (tuple(dict.fromkeys(notes)), tables[0].frame.index.to_numpy(), self._ids(samples) if with_ids else None)
        return Reading(points, distances, labels, weights, samples, strata, names, tables[0].box, *rest)

    def _weights(self, column: int) -> NDArray[Any]:
        """Python's integers, if 64 bits are too few. A point without a row has weight 1."""
        has_row = self.tables[-1].frame.index > 0
        marks = self.tables[-1] if has_row.all() else self.tables[-1].take(has_row)
        weights = np.ones(len(has_row), object)
        read = marks.parsed(column, atomic_number) if self.by_element else read_weights(marks, column, self.notes)
        weights[has_row] = read
        with suppress(OverflowError):
            weights = weights.astype(np.int64)
        return weights

    def _ids(self, samples: Objects | None) -> tuple[str, Objects] | None:
        """The likeliest unused column that tells the points of each sample apart."""
        for table, used in zip(self.tables, self.used, strict=True):
            likely = [j for j in table.frame if j == table.ids or names_points(table.name(j))]
            likely += [0] if table.element is None and table.holds_text(0) else []
            likely += [j for j in table.frame if table.names and names_row_numbers(table.name(j))]
            for j in (j for j in likely if j not in used):
                if all(cells := table.parsed(j)) and not pd.DataFrame({0: samples, 1: cells}).duplicated().any():
                    return table.name(j) or "id", cells
        return None


def _points(table: Table, axes: list[Axis]) -> Reals:
    for j, last in enumerate(table.frame.iloc[-1]):
        if SUMMARY.fullmatch(cell_text(last)) and (table.frame[j] == last).sum() == 1:
            raise table.error(-1, j, f"{quote(last)} marks a row of totals: put # before it, or move a point up")
    points = np.zeros((len(table), len(axes)))
    for k, j in ((k, j) for k, axis in enumerate(axes) for j in axis):
        values = table.reals(j)
        if bad := first_true(~(np.abs(values) < LARGEST_COORDINATE)):
            raise table.error(bad[0], j, "the cell is empty" if np.isnan(values[bad]) else "the number is too large")
        points[:, k] += values / len(axes[k])
    return points
