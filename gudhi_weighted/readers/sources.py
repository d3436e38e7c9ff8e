"""The tables that describe the points, kept in step as points are left out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from ..phrases import Phrase, message_of
from .axes import holds_text
from .grids import Grid
from .names import names_points, names_row_numbers
from .text import TableError, WarningNote

T = TypeVar("T")


@contextmanager
def about_point_data(notes: list[str]) -> Iterator[list[str]]:
    """A list for notes. They, and any error, will say that they concern the point data."""
    added: list[str] = []
    try:
        yield added
    except TableError as error:
        raise TableError(Phrase("{point_data}: {}", message_of(error))) from None
    for note in added:
        kind = WarningNote if isinstance(note, WarningNote) else Phrase
        notes.append(kind("In {point_data}: {}", note))


class Source:
    """The file of points, or that of the point data.

    `rows` has each point's position in the whole table, or None. `grid` holds just those rows, in the points' order.
    """

    def __init__(self, grid: Grid, *, is_point_data: bool = False) -> None:
        self._whole = grid
        self._is_point_data = is_point_data
        self.grid = grid
        self.rows: Sequence[int | None] = range(len(grid.lines))
        self.used: set[int] = set()  # the columns that have a job

    def assign(self, rows: Sequence[int | None]) -> None:
        present = [row for row in rows if row is not None]
        if not present:
            raise TableError(Phrase("{point_data}: it has a row for none of the points"))
        self.rows = rows
        self.grid = self._whole.take(present)

    def narrow(self, rows: list[int]) -> None:
        """Before the points have their rows: let these be the whole table."""
        self._whole = self.grid = self._whole.take(rows)
        self.rows = range(len(rows))

    def keep(self, points: list[int]) -> None:
        self.assign([self.rows[i] for i in points])

    def for_points(self, values: list[T], absent: T) -> list[T]:
        """From a value for each row of the grid to one for each point."""
        if len(values) == len(self.rows):
            return values
        waiting = iter(values)
        return [absent if row is None else next(waiting) for row in self.rows]

    @contextmanager
    def reading(self, notes: list[str]) -> Iterator[list[str]]:
        """The list for notes about this table. Errors, too, say which table they concern."""
        if self._is_point_data:
            with about_point_data(notes) as added:
                yield added
        else:
            yield notes


class Column(NamedTuple):
    source: Source
    position: int

    @property
    def name(self) -> str:
        return self.source.grid.name(self.position)

    @property
    def mention(self) -> str:
        return self.source.grid.mention(self.position)

    def cells(self) -> list[str | None]:
        """The text for each point, and None for a point without a row."""
        cells: list[str | None] = list(self.source.grid.column(self.position))
        return self.source.for_points(cells, None)


def find_ids(sources: list[Source], samples: list[str] | None) -> tuple[str | None, list[str] | None]:
    """The name and the cells of a column that tells the points of each sample apart, if there is one."""
    for source in sources:
        for j in _likely_ids(source):
            cells = source.for_points(source.grid.column(j), "")
            keys = cells if samples is None else zip(samples, cells, strict=True)
            if all(cells) and len(set(keys)) == len(cells):
                return source.grid.name(j) or "id", cells
    return None, None


def _likely_ids(source: Source) -> list[int]:
    """The unused columns that may name the points, the likeliest first."""
    grid = source.grid
    likely = [] if grid.ids is None else [grid.ids]
    likely += [j for j in range(grid.width) if names_points(grid.name(j))]
    if 0 not in source.used and grid.element is None and holds_text(grid, 0):
        likely.append(0)
    if grid.names:
        likely += [j for j in range(grid.width) if names_row_numbers(grid.name(j))]
    return [j for j in dict.fromkeys(likely) if j not in source.used]
