"""One region."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagrams.bar import Bar
from ..diagrams.display import interval_text
from ..errors import counted, printable, quoted
from ..pickling import recorded
from ..values import WithArrays


@recorded("Region", "label sample bar pvalue points rim size centre parent _outline")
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
