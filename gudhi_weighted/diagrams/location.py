"""One bar with its place."""

from dataclasses import dataclass
from typing import Any

from ..errors import counted
from ..pickling import recorded


@recorded(
    "Location",
    "dimension birth death birth_cell death_cell cycle points needs_to_form needs_to_fill labels_to_form "
    "labels_to_fill inside",
)
@dataclass(frozen=True, repr=False)
class Location:
    """One bar of `locate`. Cells and points are named as in the complex's chains, and a pixel by its index.

    dimension, birth, death: the bar.
    birth_cell, death_cell: the cells that have those values. The second is None if the bar never dies.
    cycle: a dictionary from cell to integer, for the boundary without weights.
    points: the cycle's points; for a simple loop, in their order round it.
    needs_to_form, needs_to_fill: the points that each cycle of the bar has, and that each of its fillings has.
    labels_to_form, labels_to_fill: the same for labels. A bar can need a label, and no single point of it.
    inside: for a torsion bar, the points of its label that fill it. Such a bar has no needs.

    >>> import gudhi_weighted as gw
    >>> square = gw.RipsComplex(points=[[0, 0], [3, 0], [3, 4], [0, 4]], labels=list("CCCO"))
    >>> location = gw.locate(square)[0]
    >>> location
    <Location of the bar [4, 5) in dimension 1, with 4 points>
    >>> location.needs_to_form, location.labels_to_form
    ((0, 1, 2, 3), ('C', 'O'))
    """

    dimension: int
    birth: float
    death: float
    birth_cell: tuple[Any, ...]
    death_cell: tuple[Any, ...] | None
    cycle: dict[tuple[Any, ...], int]
    points: tuple[Any, ...]
    needs_to_form: tuple[Any, ...]
    needs_to_fill: tuple[Any, ...]
    labels_to_form: tuple[Any, ...]
    labels_to_fill: tuple[Any, ...]
    inside: tuple[Any, ...]

    def __hash__(self) -> int:
        return hash((self.birth_cell, self.death_cell))

    def __repr__(self) -> str:
        bar = f"[{self.birth:.4g}, {self.death:.4g}) in dimension {self.dimension}"
        inside = f" round {len(self.inside):,}" if self.inside else ""
        return f"<Location of the bar {bar}, with {counted(len(self.points), 'point')}{inside}>"
