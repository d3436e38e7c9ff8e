"""Points in their labels' colours, and cycles over them."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arguments import Simplex
from ..errors import brief, import_extra
from ..weights.labels import Names
from .canvas import CROWDED, axes_or_new, matplotlib, size_in_points, widen_for_legends
from .styles import GREY, MOST_IN_LEGEND, LabelStyle, add_legend, layer_for, styles_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MANY_POINTS = 1_000  # among more, a common label would drown the rare ones
_MANY_LABELS = 12
_CYCLE_LAYER = 5  # above all points


class Colouring(NamedTuple):
    """The weights of some points or pixels, and their names."""

    weights: Names | None
    labels: Mapping[Any, Any]  # `{label: prime}`, which may be empty

    def styles(self) -> dict[Any, LabelStyle]:
        """By weight. The labels come first, so that they look as they do in a diagram."""
        named = styles_of(self.labels)
        weights = [] if self.weights is None else self.weights.distinct
        unnamed = {f"weight {brief(weight)}": weight for weight in weights if weight != 1 and weight not in named}
        return named | styles_of(unnamed, skipped=len(named))

    def near(self, points: Any) -> tuple["Colouring", list[Any] | None]:
        """Among many labels, only those of some points have a colour. Also returns those weights, or None for all."""
        if self.weights is None or len(self.weights.distinct) <= _MANY_LABELS or not len(points):
            return self, None
        codes = self.weights.codes[points]
        met, counts = np.unique(codes[codes >= 0], return_counts=True)
        commonest = np.sort(met[np.argsort(-counts, kind="stable")[: MOST_IN_LEGEND - 1]])
        chosen = [self.weights.distinct[code] for code in commonest.tolist()]
        return self._replace(labels={name: prime for name, prime in self.labels.items() if prime in chosen}), chosen

    def special(self, chosen: list[Any] | None) -> dict[int, LabelStyle]:
        """By their codes, the styles of the weights other than 1, or of those that are chosen."""
        distinct = [] if self.weights is None else self.weights.distinct
        codes = {weight: code for code, weight in enumerate(distinct) if weight != 1}
        styles = self.styles().items()
        return {
            codes[weight]: style for weight, style in styles if weight in codes and (chosen is None or weight in chosen)
        }


class Scatter(NamedTuple):
    """Points in the plane or in space, and what colours them."""

    points: NDArray[np.float64]
    colouring: Colouring
    edges: NDArray[np.int32] | None = None  # of a graph on the points

    @property
    def projection(self) -> str | None:
        return "3d" if self.points.shape[1] == 3 else None


class Cycle(NamedTuple):
    simplices: list[Simplex]
    prime: Any  # whose colour it takes; with None it is black
    inside: Sequence[Simplex] = ()  # the points that fill it


class _PointGroup(NamedTuple):
    """The points that share a style."""

    style: LabelStyle
    rows: NDArray[np.intp]


def draw_cycles(
    scatter: Scatter, cycles: list[Cycle], given: "Axes | None", chosen: list[Any] | None, zoom: bool
) -> "Axes":
    """The cycles over the points. If some primes are `chosen`, the points of all others are grey."""
    groups = _groups(scatter, chosen)
    width = 8 if len(groups) > 1 else 6
    axes = axes_or_new(given, width, 6, scatter.projection)
    if (axes.name == "3d") != (scatter.projection == "3d"):
        raise ValueError("points in space need axes with projection='3d', and points in the plane need plain axes")

    shown = np.ones(len(scatter.points), bool)
    corners = corners_of(cycles, scatter.points)
    if zoom and len(corners):
        shown = _zoom_in(axes, scatter.points, corners)
    size = marker_size_for(axes, int(shown.sum()))
    if scatter.edges is not None and len(scatter.edges):
        line = _as_one_line(scatter.points[scatter.edges])
        axes.plot(*line.T, color="0.8", linewidth=0.6, zorder=0.5, rasterized=len(scatter.edges) > CROWDED)
    _draw_points(axes, scatter.points, groups, shown, size, evenly=chosen is not None)
    add_legend(axes, [group.style for group in groups if group.style.name])

    styles = scatter.colouring.styles()
    inside = [point for cycle in cycles for (point,) in cycle.inside]
    _draw_inside(axes, scatter.points, groups, inside, max(1.5 * size, 4))
    for cycle in cycles:
        colour = styles[cycle.prime].colour if cycle.prime in styles else "black"
        _draw_simplices(axes, scatter.points, cycle.simplices, colour, size)
    axes.set_aspect("equal")
    if given is None:
        widen_for_legends(axes.figure)
    return axes


def _draw_inside(
    axes: Any, points: NDArray[np.float64], groups: list[_PointGroup], inside: list[int], size: float
) -> None:
    for style, rows in groups:
        if len(own := np.intersect1d(rows, inside).astype(np.intp)):
            look = {"marker": style.marker, "color": style.colour, "markersize": size * style.scale}
            axes.plot(
                *points[own].T, linestyle="none", markeredgecolor="black", markeredgewidth=size / 10, zorder=4, **look
            )


def corners_of(cycles: list[Cycle], points: NDArray[np.float64]) -> NDArray[np.float64]:
    return points[vertices_of(cycles)]


def vertices_of(cycles: list[Cycle]) -> list[int]:
    return [vertex for cycle in cycles for simplex in chain(cycle.simplices, cycle.inside) for vertex in simplex]


def _groups(scatter: Scatter, chosen: list[Any] | None) -> list[_PointGroup]:
    """The grey points come first: those of weight 1, or those that are not chosen."""
    if scatter.colouring.weights is None:
        return [_PointGroup(LabelStyle("", GREY, "o"), np.arange(len(scatter.points)))]
    codes = scatter.colouring.weights.codes
    special = scatter.colouring.special(chosen)
    grey = LabelStyle("weight 1" if chosen is None else "others", GREY, "o")
    groups = [_PointGroup(grey, np.flatnonzero(~np.isin(codes, list(special))))]
    groups += [_PointGroup(style, np.flatnonzero(codes == code)) for code, style in special.items()]
    return [group for group in groups if len(group.rows)]


def _zoom_in(axes: Any, points: NDArray[np.float64], corners: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Limit the axes to a cube round the corners. Returns which points lie in it."""
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    reach = 0.8 * np.ptp(corners, axis=0).max()
    if not reach:  # the cycle is one point
        reach = 0.05 * np.ptp(points, axis=0).max() or 1
    for name, middle in zip(("xlim", "ylim", "zlim"), centre, strict=False):
        axes.set(**{name: (middle - reach, middle + reach)})
    return np.asarray((np.abs(points - centre) <= reach).all(axis=1))


def marker_size_for(axes: Any, count: int) -> float:
    """About half the distance between neighbours, if the points were spread evenly over the axes."""
    side = min(size_in_points(axes))
    return float(np.clip(0.55 * side / np.sqrt(max(count, 1)), 0.6, 8))


def _draw_points(
    axes: Any,
    points: NDArray[np.float64],
    groups: list[_PointGroup],
    shown: NDArray[np.bool_],
    size: float,
    evenly: bool,
) -> None:
    """Unless they are drawn `evenly`, in a crowd the label of most points is fainter and the others are larger."""
    count = np.count_nonzero(shown)
    favour_the_rare = not evenly and count > _MANY_POINTS and len(groups) > 2
    for style, rows in groups:
        options = {"marker": style.marker, "color": style.colour, "markersize": size * style.scale, "zorder": 1.0}
        if style.colour != GREY:
            options["zorder"] = 1 + layer_for(len(rows))
        if favour_the_rare and len(rows) > len(points) / 2:
            options["alpha"] = 0.45
        elif favour_the_rare:
            options["markersize"] = 1.3 * size * style.scale
        visible = points[rows[shown[rows]]]
        axes.plot(*visible.T, linestyle="none", markeredgewidth=0, rasterized=count > CROWDED, **options)


def _draw_simplices(
    axes: Any, points: NDArray[np.float64], simplices: list[Simplex], colour: str, marker_size: float
) -> None:
    vertices = [simplex[0] for simplex in simplices if len(simplex) == 1]
    edges = [simplex for simplex in simplices if len(simplex) == 2]
    triangles = [simplex for simplex in simplices if len(simplex) == 3]
    if vertices:
        draw_vertices(axes, points[vertices], colour)
    if edges:
        draw_edges(axes, points[edges], colour, width=float(np.clip(marker_size / 2, 1.4, 2)))
    if triangles:
        draw_polygons(axes, points[triangles], colour)


def draw_vertices(axes: Any, places: NDArray[np.float64], colour: str) -> None:
    ring = {"markersize": 14, "markerfacecolor": "none", "markeredgecolor": colour, "markeredgewidth": 2}
    casing = matplotlib("patheffects").withStroke(linewidth=4, foreground="white")  # for dark pixels
    axes.plot(*places.T, "o", zorder=_CYCLE_LAYER, path_effects=[casing], **ring)


def _as_one_line(ends: NDArray[np.float64]) -> NDArray[np.float64]:
    """A NaN breaks it after each edge."""
    breaks = np.full_like(ends[:, :1], np.nan)
    return np.concatenate(np.hstack([ends, breaks]))


def draw_edges(axes: Any, ends: NDArray[np.float64], colour: str, width: float) -> None:
    line = _as_one_line(ends)
    effects = matplotlib("patheffects")
    if colour == "black":
        casings = [effects.Stroke(linewidth=width + 1.6, foreground="white")]
    else:  # a dark rim sets it off from the points of its own colour
        width += 0.6
        casings = [
            effects.Stroke(linewidth=width + 2.4, foreground="white"),
            effects.Stroke(linewidth=width + 0.9, foreground="black"),
        ]
    options = {"color": colour, "linewidth": width, "solid_capstyle": "round"}
    axes.plot(*line.T, zorder=_CYCLE_LAYER, path_effects=[*casings, effects.Normal()], **options)


def draw_polygons(axes: Any, corners: NDArray[np.float64], colour: str, width: float = 0.8) -> None:
    options = {"facecolor": matplotlib("colors").to_rgba(colour, 0.08), "edgecolor": colour, "zorder": _CYCLE_LAYER}
    if axes.name == "3d":
        art3d = import_extra("mpl_toolkits.mplot3d.art3d", "plot")
        axes.add_collection3d(art3d.Poly3DCollection(corners, linewidth=width, **options))
    else:
        axes.add_collection(matplotlib("collections").PolyCollection(corners, **options))
