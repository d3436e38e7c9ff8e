"""Located bars as columns, and what is known of the complex that they lie in."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..diagrams.location import Location
from ..diagrams.table import lengths
from ..engine.cells import Mask
from ..engine.lists import Lists
from ..naming import Naming
from ..pickling import recorded
from ..runtime.compiler import Floats
from ..weights.labels import in_order


@recorded("Setting", "dimension threshold unit naming numbers labels codes labels_by_code torsion_of notes")
class Setting(NamedTuple):
    """A point is its place among `numbers`, and a label its place among `labels`."""

    dimension: int
    threshold: float
    unit: str
    naming: Naming
    numbers: NDArray[np.int32]  # the user's, in increasing order
    labels: tuple[Any, ...]
    codes: NDArray[np.int32]  # by point
    labels_by_code: Lists
    torsion_of: int | None  # the label, for torsion bars
    notes: tuple[str, ...]

    def labels_of(self, points: Lists) -> Lists:
        """Those of each list's points, with repeats."""
        return points._replace(items=self.codes[points.items]).through(self.labels_by_code)

    def named(self, points: NDArray[Any]) -> list[Any]:
        return self.naming.points(self.numbers[points])


class Deferred:
    """Lists that are found when they are first read. A table does not show them, and they cost as much as it does."""

    def __init__(self, find: Callable[[], Lists]) -> None:
        self._lists: Lists | Callable[[], Lists] = find

    def now(self) -> Lists:
        lists = self._lists
        self._lists = found = lists if isinstance(lists, Lists) else lists()  # which frees what the search held
        return found

    def take(self, places: NDArray[Any]) -> "Deferred":
        places = places.copy()
        return Deferred(lambda: self.now().take(places))


@recorded(
    "LocationTable",
    "birth death birth_cell death_cell cells coefficients points needs_to_form needs_to_fill labels_to_form "
    "labels_to_fill inside centre values is_cut_off is_in_doubt",
)
class LocationTable(NamedTuple):
    """A cell is its row of numbers. An array without columns does not apply."""

    birth: Floats
    death: Floats
    birth_cell: NDArray[Any]
    death_cell: NDArray[Any]  # of no meaning where the death is infinite
    cells: Lists  # of the cycle
    coefficients: Lists
    points: Lists
    needs_to_form: Lists | Deferred
    needs_to_fill: Lists | Deferred
    labels_to_form: Lists
    labels_to_fill: Lists
    inside: Lists
    centre: Floats
    values: Floats  # to form and to fill
    is_cut_off: Mask
    is_in_doubt: Mask  # whether a shorter loop may have been missed

    @property
    def length(self) -> Floats:
        return lengths(self.birth, self.death)

    def take(self, places: NDArray[Any]) -> "LocationTable":
        columns: list[Any] = [own.take(places) if isinstance(own, Lists | Deferred) else own[places] for own in self]
        return LocationTable(*columns)

    def lists(self, name: str) -> Lists:
        column = getattr(self, name)
        return column.now() if isinstance(column, Deferred) else column

    def complete(self) -> "LocationTable":
        return self._replace(needs_to_form=self.lists("needs_to_form"), needs_to_fill=self.lists("needs_to_fill"))

    def location(self, bar: int, setting: Setting) -> Location:
        def points(lists: Lists) -> tuple[Any, ...]:
            return tuple(in_order(setting.named(lists.of(bar))))

        def labels(lists: Lists) -> tuple[Any, ...]:
            return tuple(setting.labels[label] for label in lists.of(bar).tolist())

        naming = setting.naming
        terms = zip(map(tuple, self.cells.of(bar).tolist()), self.coefficients.of(bar).tolist(), strict=True)
        return Location(
            dimension=setting.dimension,
            birth=float(self.birth[bar]),
            death=float(self.death[bar]),
            birth_cell=naming.cell(tuple(self.birth_cell[bar].tolist())),
            death_cell=naming.cell(tuple(self.death_cell[bar].tolist())) if self.death[bar] < np.inf else None,
            cycle=naming.chain(dict(terms)),
            points=tuple(setting.named(self.points.of(bar))),
            needs_to_form=points(self.lists("needs_to_form")),
            needs_to_fill=points(self.lists("needs_to_fill")),
            labels_to_form=labels(self.labels_to_form),
            labels_to_fill=labels(self.labels_to_fill),
            inside=points(self.inside),
        )
