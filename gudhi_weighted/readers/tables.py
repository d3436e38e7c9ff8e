"""Read points or their distances, with their weights and labels."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arguments import LARGEST_COORDINATE, first_true
from ..phrases import Phrase
from .axes import Axis, chosen_axes, default_axes
from .columns import Notation, find_notation, parse_cells, read_coordinates, read_weights
from .elements import atomic_number
from .formats import Dialect, open_file
from .grids import Grid
from .labels import MISSING_LABELS, read_labels
from .layout import Page, table_grid
from .matrices import looks_like_distances, read_matrix
from .point_data import open_point_data
from .text import TableError, fold, quote

_SUMMARY = re.compile(r"(?:grand_)?totals?:?|sum:?|mean:?|average:?")


@dataclass(frozen=True)
class Table:
    """The points of a file.

    Either `points` has shape (n, d) and `coordinates` names its d columns, or `distances` has shape (n, n). A label is
    None for an ordinary point. `lines` holds the row of each point in the file, from 1. `notes` says what was left out
    or assumed, and is meant to be shown to the user.
    """

    points: NDArray[np.float64] | None
    distances: NDArray[np.float64] | None
    coordinates: tuple[str, ...]
    weights: list[int] | None
    labels: list[str | None] | None
    lines: list[int]
    notes: tuple[str, ...]


class Request(NamedTuple):
    """Where the user says that the weights and labels are."""

    weight_column: str | None
    label_column: str | None
    missing_labels: str | None
    point_data: str | os.PathLike[str] | None


class Sources(NamedTuple):
    """The columns that a request stands for."""

    label: int | None = None
    weight: int | None = None
    element: int | None = None  # whose atomic numbers are the weights


class Marks(NamedTuple):
    """The weights and labels of the points that stay. `kept` holds their positions, or None for all."""

    weights: list[int] | None = None
    labels: list[str | None] | None = None
    kept: list[int] | None = None


def read_table(
    path: str | os.PathLike[str],
    *,
    coordinates: Sequence[str] | None = None,
    weight_column: str | None = None,
    label_column: str | None = None,
    missing_labels: str | None = None,
    distance_matrix: bool = False,
    point_data: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read a file as the command's options of the same names say.

    Raises TableError if the file is unreadable or ambiguous, or has a bad cell in a column that is used.
    """
    if decimal not in (None, ".", ","):
        raise TableError(Phrase("{decimal} {} should be '.' or ','", repr(decimal)))
    if missing_labels not in (None, *MISSING_LABELS):
        raise TableError(
            Phrase("{missing_labels} {} should be one of {}", repr(missing_labels), ", ".join(MISSING_LABELS))
        )
    if point_data is not None and weight_column is None and label_column is None:
        raise TableError(Phrase("{point_data} needs {label_column} or {weight_column}"))
    request = Request(weight_column, label_column, missing_labels, point_data)
    dialect = Dialect(encoding, delimiter, decimal)
    if not distance_matrix:
        names = coordinates.split(",") if isinstance(coordinates, str) else coordinates
        return _read_points(path, names, request, dialect)
    if coordinates is not None:
        raise TableError(Phrase("{coordinates} does not go with {distance_matrix}"))
    if point_data is None and any(option is not None for option in request):
        raise TableError(
            Phrase("a matrix of distances has no labels or weights: give a table of them with {point_data}")
        )
    return _read_distances(path, request, dialect)


def _read_distances(path: str | os.PathLike[str], request: Request, dialect: Dialect) -> Table:
    notes: list[str] = []
    distances, lines, names = read_matrix(path, dialect, notes)
    marks = _marks_apart(request, dialect, len(lines), names, notes) or Marks()
    if marks.kept is not None:
        distances = distances[np.ix_(marks.kept, marks.kept)]
        lines = [lines[i] for i in marks.kept]
    return Table(None, distances, (), marks.weights, marks.labels, lines, tuple(notes))


def _read_points(
    path: str | os.PathLike[str], coordinates: Sequence[str] | None, request: Request, dialect: Dialect
) -> Table:
    notes: list[str] = []
    # Columns by number are those of the text, even if it is a PDB file.
    by_number = coordinates is not None and all(name.strip().isdigit() for name in coordinates)
    with open_file(path, dialect, notes, structures=not by_number) as content:
        has_marks = request.point_data is None
        chosen: list[str | None] = list(coordinates or ())
        if has_marks:
            chosen += [request.weight_column, request.label_column]
        asked = {fold(name) for name in chosen if name}
        grid = table_grid(content, asked, notes) if isinstance(content, Page) else content
        sources = _sources(grid, request) if has_marks else Sources()
        axes = default_axes(grid, set(sources), notes) if coordinates is None else chosen_axes(grid, coordinates)
        marks = _marks_apart(request, dialect, len(grid.lines), [], notes) or _labels(grid, sources, request, notes)
        if marks.kept is not None:
            grid = grid.take(marks.kept)
        numeric = [j for axis in axes for j in axis]
        if sources.weight is not None:
            numeric.append(sources.weight)
        notation = find_notation(grid, numeric, dialect.decimal, notes)
        points = _points(grid, axes, notation)
        _check_summary_row(grid, points, notes)
        weights = _weights(grid, sources, notation, notes) or marks.weights
    if looks_like_distances(points):
        notes.append(Phrase("The points look like a square matrix of distances; if they are, give {distance_matrix}."))
    names = tuple("/".join(grid.name(j) or str(j + 1) for j in axis) for axis in axes)
    return Table(points, None, names, weights, marks.labels, grid.lines, tuple(notes))


def _marks_apart(request: Request, dialect: Dialect, count: int, names: list[str], notes: list[str]) -> Marks | None:
    """The weights and labels from `--point-data`, if it is given."""
    if request.point_data is None:
        return None
    column = request.label_column or request.weight_column or ""
    with open_point_data(request.point_data, dialect, column, count, names, notes) as grid:
        sources = _sources(grid, request)
        marks = _labels(grid, sources, request, notes)
        if marks.kept is not None:
            grid = grid.take(marks.kept)
        numeric = [] if sources.weight is None else [sources.weight]
        notation = find_notation(grid, numeric, dialect.decimal, notes)
        return marks._replace(weights=_weights(grid, sources, notation, notes))


def _sources(grid: Grid, request: Request) -> Sources:
    label = grid.element if request.label_column is None else grid.find(request.label_column, "label_column")
    if request.missing_labels and label is None:
        raise TableError(Phrase("{missing_labels} needs {label_column}"))
    name = request.weight_column
    if name is None:
        return Sources(label)
    elements = grid.named("element") if grid.element is None else [grid.element]
    if fold(name) == "atomic_number" and elements and not grid.named(name):
        return Sources(label, element=elements[0])
    return Sources(label, weight=grid.find(name, "weight_column"))


def _labels(grid: Grid, sources: Sources, request: Request, notes: list[str]) -> Marks:
    if sources.label is None:
        return Marks()
    labels = read_labels(grid, sources.label, request.missing_labels, notes)
    if request.missing_labels != "drop" or None not in labels:
        return Marks(labels=labels)
    kept = [i for i, label in enumerate(labels) if label is not None]
    return Marks(labels=[labels[i] for i in kept], kept=kept)


def _weights(grid: Grid, sources: Sources, notation: Notation, notes: list[str]) -> list[int] | None:
    if sources.element is not None:
        return parse_cells(grid, sources.element, atomic_number)
    if sources.weight is None:
        return None
    weights = read_weights(grid, sources.weight, notation)
    zeros = weights.count(0)
    if zeros:
        fate = "has weight 0 and is dropped" if zeros == 1 else "have weight 0 and are dropped"
        advice = Phrase("if column {} marks classes, give it as {label_column}", grid.mention(sources.weight))
        notes.append(Phrase("{} of {} points {}; {}.", zeros, len(weights), fate, advice))
    return weights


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
                raise grid.error(-1, j, f"{quote(cell)} marks a row of totals: put # before it")
            notes.append(f"Line {grid.lines[-1]} was read as a point, although it says {quote(cell)}.")
