"""What `Regions.territory` returns."""

from dataclasses import dataclass, field
from math import isnan
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..diagrams.display import Summarised, Summary
from ..errors import counted, quoted, shown
from ..pickling import recorded
from ..plots.maps import Area, draw_map
from ..plots.styles import LabelStyle
from ..runtime.workers import Workers
from ..values import WithArrays
from .inputs import Inputs
from .layout import SampleLayout
from .pictures import label_map, place_of_sample, style_of
from .pieces import SamplePieces, pieces_in

if TYPE_CHECKING:
    from ..plots.canvas import Axes


@recorded("Piece", "sample size centre outline")
class Piece(NamedTuple):
    sample: Any
    size: float
    centre: tuple[float, ...]
    outline: tuple[NDArray[np.float64], ...]  # as a region's


@recorded("Territory", "label membership distance _thresholds _pieces _inputs")
@dataclass(frozen=True, eq=False, repr=False)
class Territory(WithArrays, Summarised):
    """Where a `label` lies, in connected pieces. It describes, and tests nothing.

    membership: for each point, the number of its piece, or −1. Pieces are by sample, those with most points first.
    distance: for each point, its distance from the border, which is negative inside. The sample's edge is no border,
        and where a sample has none it is NaN.

    >>> from gudhi_weighted.examples import found_nest
    >>> territory = found_nest().territory("nest")
    >>> np.unique(territory.membership), bool(territory.distance.min() < 0)
    (array([-1,  0]), True)
    """

    label: Any
    membership: NDArray[np.intp]
    distance: NDArray[np.float64]
    _thresholds: tuple[float, ...]
    _pieces: tuple[Piece, ...] = field(compare=False)  # they follow from the rest, up to the order of a sum
    _inputs: Inputs

    @property
    def thresholds(self) -> dict[Any, float]:
        """By sample, the density above which a point is inside; NaN if there is none. Without samples the key is None.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().territory("nest", share=0.5).thresholds
        {None: 0.5}
        """
        return dict(zip(self._inputs.samples, self._thresholds, strict=True))

    def to_pandas(self) -> Any:
        """A row for each piece: its sample, `count` of points, `size` and centre, and a column for each label's count.

        >>> from gudhi_weighted.examples import found_nest
        >>> list(found_nest().territory("nest").to_pandas())
        ['piece', 'sample', 'count', 'size', 'centre_x', 'centre_y', 'nest', 'stroma']
        """
        import pandas

        columns, rows = self._table()
        return pandas.DataFrame(rows, columns=columns)

    def plot(self, axes: "Axes | None" = None, *, sample: Any = None) -> "Axes":
        """The pieces over grey points. In the plane the label's points have its colour. A cohort needs `sample`.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().territory("nest").plot().get_title()
        "the territory of 'nest'"
        """
        inputs = self._inputs
        place = place_of_sample(inputs, sample)
        style = style_of(inputs, self.label)
        areas = areas_of(self, style)[inputs.samples[place]]
        note = f"{'the' if areas else 'no'} territory of {quoted(self.label)}"
        return draw_map(label_map(inputs, place, self.label, areas, note), [style], axes)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """In the plane, a GeoJSON feature collection. A polygon holds exactly its piece's points.

        >>> from gudhi_weighted.examples import found_nest
        >>> found_nest().territory("nest").__geo_interface__["features"][0]["geometry"]["type"]
        'Polygon'
        """
        if self._inputs.points.shape[1] != 2:
            raise AttributeError("a territory in space has no polygons; GeoJSON is for points in the plane")
        columns, rows = self._table()
        features = []
        for piece, row in zip(self._pieces, rows, strict=True):
            geometry = {"type": "Polygon", "coordinates": [ring.tolist() for ring in piece.outline]}
            properties = dict(zip(map(str, columns), row, strict=True))
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
        return {"type": "FeatureCollection", "features": features}

    def _table(self) -> tuple[list[Any], list[list[Any]]]:
        inputs = self._inputs
        columns = ["piece", "sample", "count", "size", *inputs.centre_columns]
        columns += [f"count of {label}" if label in columns else label for label in inputs.labels]
        width = len(inputs.labels) + 1
        is_inside = self.membership >= 0
        counts = np.bincount((width * self.membership + inputs.codes)[is_inside], minlength=width * len(self._pieces))
        rows = []
        for number, (piece, own) in enumerate(zip(self._pieces, counts.reshape(-1, width).tolist(), strict=True)):
            rows.append([number, piece.sample, sum(own), piece.size, *piece.centre, *own[:-1]])
        return columns, rows

    def _summary(self) -> Summary:
        inputs = self._inputs
        has_label = inputs.codes == inputs.labels.index(self.label)
        header = ["sample", "threshold", "pieces", "points inside", "label inside", "others inside"]
        table = []
        for sample, threshold, rows in zip(inputs.samples, self._thresholds, inputs.rows_by_sample(), strict=True):
            numbers = self.membership[rows]
            shares = [_share(numbers[has_label[rows] == is_own] >= 0) for is_own in (True, False)]
            counts = [len(np.unique(numbers[numbers >= 0])), f"{np.count_nonzero(numbers >= 0):,}"]
            table.append([shown(sample), "" if isnan(threshold) else f"{threshold:.3g}", *counts, *shares])
        first = 0 if inputs.has_samples else 1
        title = f"The territory of {quoted(self.label)}, in {counted(len(self._pieces), 'piece')}"
        return Summary(
            title, header[first:], [row[first:] for row in table], "A territory describes, and tests nothing."
        )

    def __hash__(self) -> int:
        return hash((self.label, len(self._pieces)))


def _share(is_inside: NDArray[np.bool_]) -> str:
    return f"{is_inside.mean():.0%}" if len(is_inside) else ""


def areas_of(territory: Territory, style: LabelStyle) -> dict[Any, list[Area]]:
    """By sample."""
    areas: dict[Any, list[Area]] = {sample: [] for sample in territory.thresholds}
    for piece in territory._pieces:
        if len(piece.outline[0]):
            areas[piece.sample].append(Area(style, piece.outline, piece.size))
    return areas


def territory_of(
    inputs: Inputs, layouts: list[SampleLayout | None], label: Any, in_regions: NDArray[np.bool_], share: float | None
) -> Territory:
    code = inputs.labels.index(label)
    membership = np.full(len(inputs.points), -1, np.intp)
    distance = np.full(len(inputs.points), np.nan)
    thresholds = []
    pieces: list[Piece] = []
    for sample, rows, layout in zip(inputs.samples, inputs.rows_by_sample(), layouts, strict=True):
        found = SamplePieces.none(len(rows))
        if layout is not None:
            found = pieces_in(layout, inputs.codes[rows] == code, in_regions[rows], share)
        membership[rows] = np.where(found.membership < 0, -1, len(pieces) + found.membership)
        distance[rows] = found.distance
        thresholds.append(found.threshold)
        for size, centre, outline in found.shapes:
            assert layout is not None
            centre, *outline = (_with_all_axes(part, layout, inputs.points[rows[0]]) for part in (centre, *outline))
            pieces.append(Piece(sample, size, tuple(centre.tolist()), tuple(outline)))
    return Territory(inputs.labels[code], membership, distance, tuple(thresholds), tuple(pieces), inputs)


def _with_all_axes(
    places: NDArray[np.float64], layout: SampleLayout, point: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Those that never vary in the sample are as in any of its points."""
    whole = np.tile(point, (*places.shape[:-1], 1))
    whole[..., layout.axes] = places
    return whole


def layouts_of(inputs: Inputs, n_neighbors: int, gap: float | None, workers: Workers) -> list[SampleLayout | None]:
    def layout_of(rows: NDArray[np.int32]) -> SampleLayout | None:
        return SampleLayout.of(inputs.points[rows], n_neighbors, gap, workers)

    return workers.map(layout_of, inputs.rows_by_sample(), len(inputs.points))
