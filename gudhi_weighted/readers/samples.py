"""Columns of samples and strata: finding them, reading them, and noticing one that should have been given."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import listed
from ..phrases import Phrase
from .labels import note_near_twins, plain_form, refuse_formulas, spellings_of
from .names import may_name_samples, names_samples
from .overlays import lie_over_each_other
from .sources import Column
from .text import Doubt, TableError, fold, quote

_MOST_LISTED = 8


def find_sample_column(columns: Iterable[Column], sample: str) -> Column:
    """The one column with a name such as `sample` or `image`; or of several, the one that has this sample."""
    by_name: dict[str, Column] = {}
    for column in columns:
        if may_name_samples(column.name):
            by_name.setdefault(fold(column.name), column)  # both files may have it
    candidates = list(by_name.values())
    if not candidates:
        raise TableError(Phrase("{sample}: no column has a name such as 'sample' or 'image': give {sample_column}"))
    with_sample = [column for column in candidates if _spellings_in(column, sample)]
    candidates = with_sample or candidates
    if len(candidates) > 1:
        rivals = listed([column.mention for column in candidates], _MOST_LISTED, " or ")
        raise TableError(Phrase("{sample}: the samples may be in column {}: choose with {sample_column}", rivals))
    return candidates[0]


def points_of_sample(column: Column, sample: str, notes: list[str]) -> list[int]:
    """The positions of the points of one sample, and of those that have no row to tell."""
    wanted = _spellings_in(column, sample)
    cells = column.cells()
    if not wanted:
        known = listed([quote(cell) for cell in dict.fromkeys(cells) if cell], _MOST_LISTED)
        raise TableError(
            Phrase("{sample}: no sample {} in column {}, which has {}", quote(sample), column.mention, known or "none")
        )
    points = [i for i, cell in enumerate(cells) if cell in wanted or cell is None]
    if len(points) < len(cells):
        notes.append(
            f"Only sample {quote(sample)} of column {column.mention} was read: {len(points)} of {len(cells)} points."
        )
    return points


def _spellings_in(column: Column, sample: str) -> set[str]:
    wanted = plain_form(sample)
    return {cell for cell in set(column.cells()) if cell and plain_form(cell) == wanted}


def read_names(column: Column, kind: str, notes: list[str]) -> list[str]:
    """The sample or the stratum of each point, as `kind` says."""
    source = column.source
    with source.reading(notes) as own_notes:
        if None in source.rows:
            raise TableError(
                Phrase("a point without a row has no {}: add its row, or give {missing_labels:drop}", kind)
            )
        cells = source.grid.column(column.position)
        refuse_formulas(source.grid, column.position, cells)
        if "" in cells:
            raise source.grid.error(cells.index(""), column.position, f"the {kind} is empty: fill it in")
        subject = f"Names in column {column.mention}"
        spellings = spellings_of(list(dict.fromkeys(cells)), subject, own_notes)
        note_near_twins(dict.fromkeys(spellings.values()), subject, own_notes)
    return [spellings[cell] for cell in cells]


def overlay_doubt(points: NDArray[np.float64], unused: Iterable[Column], samples: Sequence[str] | None) -> Doubt | None:
    """A warning, if one of the unused columns splits a sample into groups that cover the same ground."""
    candidates = [column for column in unused if may_name_samples(column.name)]
    # The finest comes first: a patient may have several images.
    for column in sorted(candidates, key=_count_names, reverse=True):
        if lie_over_each_other(points, column.cells(), samples, coarse=names_samples(column.name)):
            return Doubt(
                "Column {} splits the points into {} groups that lie over each other; if they are samples, "
                "give it as {sample_column}, and to read just one, add {sample}.",
                column.mention,
                _count_names(column),
            )
    return None


def _count_names(column: Column) -> int:
    return len(set(column.cells()) - {"", None})
