"""The form that every kind of file is brought to: a frame, with what the format declares."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import listed
from ..phrases import Phrase, message_of
from .text import UNCOMPUTED, Notation, TableError, fold, is_text, quote, refusal, trimmed

Objects = NDArray[np.object_]
Reals = NDArray[np.float64]


@dataclass(frozen=True)
class Table:
    """The frame is indexed by the file's row, from 1, and its columns are numbered from 0."""

    frame: pd.DataFrame
    names: Sequence[str] = ()  # none without a header
    notation: Notation = Notation()  # noqa: RUF009
    axes: Sequence[int] = ()  # the coordinates, where the format fixes them
    element: int | None = None  # likewise the chemical elements
    ids: int | None = None  # likewise the names of the points
    box: Reals | None = None
    entries: Mapping[str, Sequence[int]] | None = None  # AnnData's obsm, with the coordinates of those that were loaded
    indexes: Collection[int] = ()  # the columns that the file declares to be a frame's index
    geometry: Collection[int] = ()  # likewise those of shapes
    as_typed: Callable[[list[int]], pd.DataFrame] | None = None  # reads columns of a text file again, as text
    prefix: str = ""  # of its errors

    def __len__(self) -> int:
        return len(self.frame)

    def take(self, rows: Any) -> "Table":
        return replace(self, frame=self.frame.iloc[rows])

    def name(self, column: int) -> str:
        return self.names[column] if self.names else ""

    def named(self, name: str) -> list[int]:
        """The columns of a name. Case matters only between names such as X and x."""
        matches = [j for j, other in enumerate(self.names) if other and fold(other) == fold(name)]
        return [j for j in matches if self.names[j] == name.strip()] or matches

    def find(self, name: str, argument: str) -> int:
        """The column that the user chose with an argument, by name or by number."""
        aliases = {f"{word}{j + 1}": j for j in self.frame for word in ("", "column_")} | {"element": self.element}
        matches = self.named(name) or [j for j in [aliases.get(fold(name))] if j is not None]
        if len(matches) == 1:
            return matches[0]
        known = f"the columns are {self.mention(*self.frame)}" if self.names else "the file has no header"
        known += f"; obsm has {quote(self.entries)}" if self.entries and argument == "coordinates" else ""
        cause = f"two columns are both named {quote(name)}" if matches else f"no column {quote(name)}; {known}"
        option = Phrase("{" + argument + "}")
        raise refusal("{}{}: {}; give a name or a number from 1 to {}", self.prefix, option, cause, self.frame.shape[1])

    def mention(self, *columns: int) -> str:
        return listed([quote(self.name(j)) if self.name(j) else str(j + 1) for j in columns], 12)

    def error(self, row: int, column: int, cause: str) -> TableError:
        return refusal("{}row {}, column {}: {}", self.prefix, self.frame.index[row], self.mention(column), cause)

    def holds_text(self, column: int) -> bool:
        values = self.frame[column].dropna()
        is_numeric = values.dtype.kind in "iuf" and not values.empty
        return not is_numeric and is_text([cell_text(value) for value in values.iloc[:: len(values) // 2000 + 1]])

    def with_text(self, columns: Collection[int]) -> "Table":
        """The same table, in which these columns of a text file are as they were typed: 007 is not 7."""
        converted = [j for j in columns if pd.api.types.infer_dtype(self.frame[j]) not in ("string", "categorical")]
        if self.as_typed is None or not converted:
            return self
        typed = self.as_typed(converted).reindex(self.frame.index)
        return replace(self, frame=pd.concat([self.frame.drop(columns=converted), typed], axis=1)[self.frame.columns])

    def distinct(self, column: int) -> tuple[list[str], NDArray[np.intp]]:
        """The texts of a column in their order of appearance, and the place of each row's among them."""
        values = self.with_text([column]).frame[column]
        places, distinct = pd.factorize(values.values, use_na_sentinel=False)
        stored = getattr(values.dtype, "categories", values).dtype
        if stored.kind == "f":  # or its items would be Python's floats, with more digits than were typed
            distinct = pd.Series(distinct).astype(stored).to_numpy(stored.type, na_value=np.nan)
        return list(map(cell_text, distinct)), places

    def parsed(self, column: int, parse: Callable[[str], Any] = str) -> Objects:
        """A function of each cell's text. Its ValueError gets the place of the cell."""
        texts, places = self.distinct(column)
        values = np.empty(len(texts), object)
        for place, text in enumerate(texts):
            try:
                if text == UNCOMPUTED and parse is not str:
                    raise ValueError("the formula has no value: open the file in a spreadsheet, and save it again")
                values[place] = parse(text)
            except ValueError as error:
                raise self.error(int(np.argmax(places == place)), column, message_of(error)) from None
        return values[places]

    def reals(self, column: int, parse: Callable[[str], float] | None = None) -> Reals:
        """An empty cell may be NaN. `parse` is for a column with more than plain numbers."""
        values = self.frame[column]
        if values.dtype.kind in "iuf":
            return values.to_numpy(np.float64, na_value=np.nan)
        with suppress(TypeError, ValueError):
            if self.notation.decimal == "." and re.fullmatch("[-+.0-9eE]*", "".join(values.dropna().tolist())):
                return values.to_numpy(object, na_value=np.nan).astype(np.float64)
        return self.parsed(column, parse or self.notation.real).astype(np.float64)


def cell_text(value: Any) -> str:
    """A stored value as a text file would have it. Distinct values keep distinct texts."""
    if isinstance(value, bytes):
        text = value.decode(errors="surrogateescape")
        value = text if text.isprintable() else repr(bytes(value))
    if isinstance(value, str):
        return trimmed(value)
    if not isinstance(value, float | np.floating) or not value.is_integer():
        return "" if pd.isna(value) else str(value)
    if abs(np.spacing(value)) <= 1:
        return str(int(value))
    # It may have been rounded, so it must not pass for an integer's id. A power of two keeps all its digits.
    return format(Decimal(int(value) if int(value).bit_count() == 1 else str(value)), "e")
