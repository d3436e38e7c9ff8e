"""One region."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagrams.bar import Bar
from ..diagrams.display import interval_text
from ..errors import counted, printable, quoted
from ..pickling import recorded


class WithArrays:
    """For a frozen dataclass whose fields hold arrays: those are read-only, and count in `==`."""

    def __post_init__(self) -> None:
        for array in _leaves(self._values()):
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    def _values(self: Any) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        ours = _leaves(self._values())
        theirs = _leaves(other._values())
        return len(ours) == len(theirs) and all(map(_are_equal, ours, theirs))


def _leaves(values: tuple[Any, ...]) -> list[Any]:
    leaves = []
    for value in values:
        leaves += _leaves(value) if isinstance(value, tuple) else [value]
    return leaves


def _are_equal(first: Any, second: Any) -> bool:
    """NaN stands for what cannot be said, and so equals itself."""
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second or (first != first and second != second))


@recorded
@dataclass(frozen=True, eq=False, repr=False)
class Region(WithArrays):
    """A hole among the ordinary points, which the points that are special for a `label` fill, and which passed.

    sample: its name, or None without samples.
    bar: the hole's bar. The death is the diameter of the largest ball in it that holds no ordinary point.
    pvalue: that of the bar, against the label's longest bar in each shuffle.
    points: the rows of the special points inside, of any label.
    rim: the rows of the ordinary points at the corners of its simplices.
    size, centre: its area or volume, and its centroid.
    parent: the number of the smallest region of that label that holds it, or None.

    >>> from gudhi_weighted.examples import found_nest
    >>> (region,) = found_nest().regions
    >>> region.label, round(region.size, 1), np.round(region.centre, 1)
    ('nest', 0.2, array([0.5, 0.5]))
    """

    label: Any
    sample: Any
    bar: Bar
    pvalue: float
    points: NDArray[np.intp]
    rim: NDArray[np.intp]
    size: float
    centre: tuple[float, ...]
    parent: int | None
    # Coordinates. For a flat region, closed rings with the outer first; for a solid, one array of its triangles.
    _outline: tuple[NDArray[np.float64], ...]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """In the plane, a GeoJSON polygon with its islands, such as `shapely.geometry.shape` takes.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().regions[0].__geo_interface__["type"]
        'Polygon'
        """
        if len(self.centre) != 2:
            raise AttributeError("a region in space has no polygon; GeoJSON is for points in the plane")
        return {"type": "Polygon", "coordinates": [ring.tolist() for ring in self._outline]}

    def __hash__(self) -> int:
        return hash((self.label, self.sample, self.bar))

    def __repr__(self) -> str:
        where = "" if self.sample is None else f" in {quoted(self.sample)}"
        bar = interval_text(self.bar.birth, self.bar.death)
        facts = f"{counted(len(self.points), 'point')}, size {self.size:.4g}, bar {bar}, p = {self.pvalue:.3g}"
        return printable(f"<Region of {quoted(self.label)}{where}: {facts}>")


def outline_of(region: Region) -> tuple[NDArray[np.float64], ...]:
    return region._outline
