"""Regions, filled in their labels' colours over grey points: one map, or a page of small ones."""

from collections.abc import Sequence
from math import ceil, floor, log10, sqrt
from textwrap import fill
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .canvas import CROWDED, LEGEND_WIDTH, axes_or_new, draw_legend, matplotlib, new_page, plain, widen_for_legends
from .clouds import marker_size_for
from .styles import GREY, LabelStyle, add_full_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MAPS = 200  # on one page

_AXES = "xyz"
_THIN = 0.5  # a sample is seen along an axis in which it has less than this share of its extent in z
_OPACITY = 0.9  # high, so that where regions overlap, the upper one still has the colour of the legend
_FAINT = 0.25
_SHADE = 0.55  # of an outline's brightness, against its filling
_MARGIN = 0.02  # round the points, as a share of their extent
_SIDE = 6.5  # inches
_PAGE_SIDE = 10

# A page of small maps, in inches.
_GRID_WIDTH = 16
_SMALLEST_CELL = 1.8
_LARGEST_CELL = 4.5
_TITLE_ROOM = 0.3
_GUTTER = 0.15
_LETTERS_PER_INCH = 14
_LEGEND_LINE = 0.24
_SCALE_ROOM = 0.1  # below a small map, as a share of its side


class Area(NamedTuple):
    """One region."""

    style: LabelStyle
    outline: Sequence[NDArray[np.float64]]  # closed rings with the outer first, or one array of a solid's triangles
    size: float


class Map(NamedTuple):
    title: str  # the sample's name, or ""
    points: NDArray[np.float64]  # in the plane or in space
    areas: list[Area]
    note: str  # why there are no areas, or ""
    own: tuple[NDArray[np.float64], LabelStyle] | None = None  # the points of the only label, which then show through
    borders: Sequence[Area] = ()  # drawn as lines, and in space as a faint shadow

    @property
    def hidden_axis(self) -> int | None:
        """In space, the axis along which the points are seen."""
        if self.points.shape[1] == 2:
            return None
        extents = np.ptp(self.points, axis=0)
        if extents.min() < _THIN * extents[2]:
            return int(extents.argmin())
        return 2

    @property
    def shown_axes(self) -> list[int]:
        return [axis for axis in range(self.points.shape[1]) if axis != self.hidden_axis]

    @property
    def remarks(self) -> list[str]:
        remarks = []
        if self.hidden_axis is not None:
            remarks.append(f"projection along {_AXES[self.hidden_axis]}")
        if self.note:
            remarks.append(self.note)
        return remarks


def draw_map(sample: Map, styles: list[LabelStyle], given: "Axes | None") -> "Axes":
    """The legend names those of the `styles` that are drawn, in their order."""
    axes = axes_or_new(given, _SIDE + LEGEND_WIDTH, _SIDE)
    if axes.name == "3d":
        raise ValueError("the map is flat, and shows a projection of points in space; give axes without projection=")
    _draw_sample(axes, sample, line_width=0.6)
    across, up = sample.shown_axes
    heading = filter(None, [sample.title, "; ".join(sample.remarks)])
    axes.set(xlabel=_AXES[across], ylabel=_AXES[up], title=plain("\n".join(heading)))
    add_full_legend(axes, *_legend_entries([sample], styles))
    if given is None:
        widen_for_legends(axes.figure)
    return axes


def map_page(sample: Map, styles: list[LabelStyle]) -> Any:
    page = new_page(_PAGE_SIDE + LEGEND_WIDTH, _PAGE_SIDE)
    page.set_layout_engine("compressed")
    draw_map(sample, styles, page.add_subplot())
    widen_for_legends(page)
    return page


def cohort_page(samples: list[Map], styles: list[LabelStyle]) -> Any:
    """Small maps in rows, each with its scale, and one legend. They are placed by hand, as a layout engine is slow."""
    shown = samples[:MOST_MAPS]
    columns = ceil(sqrt(len(shown)))
    rows = ceil(len(shown) / columns)
    cell = float(np.clip(_GRID_WIDTH / columns, _SMALLEST_CELL, _LARGEST_CELL))
    page = new_page(columns * (cell + _GUTTER), rows * (cell + _TITLE_ROOM))
    page.set_layout_engine("none")
    margins = {"left": 0, "right": 1, "bottom": 0, "top": 1}
    grid = page.add_gridspec(rows, columns, wspace=_GUTTER / cell, hspace=_TITLE_ROOM / cell, **margins)
    for place, sample in enumerate(shown):
        _draw_small_map(page.add_subplot(grid[place]), sample, cell)

    handles, names = _legend_entries(shown, styles)
    if handles:
        legend_columns = ceil(len(handles) * _LEGEND_LINE / page.get_figheight())
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1), "ncols": legend_columns}
        draw_legend(page, handles, names, frameon=False, fontsize="large", **beside)
    if len(shown) < len(samples):
        above = 1 + _TITLE_ROOM / page.get_figheight()
        warning = f"The first {len(shown)} of {len(samples):,} samples; the others are left out"
        page.suptitle(warning, y=above, va="bottom", fontsize="xx-large")
    return page


def _draw_small_map(axes: Any, sample: Map, cell: float) -> None:
    _draw_sample(axes, sample, line_width=0.4)
    axes.set_axis_off()
    letters = round(_LETTERS_PER_INCH * cell)
    axes.set_title(plain(fill(sample.title, letters)), fontsize="medium", y=1, pad=2)
    if sample.remarks:
        remarks = fill("; ".join(sample.remarks), letters)
        backing = {"facecolor": "white", "alpha": _OPACITY, "linewidth": 0, "pad": 1}
        axes.text(0.5, 0.98, remarks, transform=axes.transAxes, ha="center", va="top", fontsize="small", bbox=backing)

    points = sample.points[:, sample.shown_axes]
    side = float(np.ptp(points, axis=0).max())
    if not side:
        return
    left, bottom = points.min(axis=0)
    middle = (left + points[:, 0].max()) / 2
    top = points[:, 1].max() + side * _MARGIN
    reach = side * (1 + _MARGIN + _SCALE_ROOM)
    axes.set(xlim=(middle - reach / 2, middle + reach / 2), ylim=(top - reach, top))
    _draw_scale(axes, left, bottom - side * _SCALE_ROOM / 2, _round_length(side / 3))


def _round_length(most: float) -> float:
    """The greatest that is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** floor(log10(most))
    return max((digit * power for digit in (2, 5) if digit * power <= most), default=power)


def _draw_scale(axes: Any, left: float, height: float, length: float) -> None:
    axes.plot([left, left + length], [height, height], color="black", linewidth=1.2, solid_capstyle="butt")
    axes.text(left + length, height, f" {length:g}", va="center", fontsize="x-small")


def _draw_sample(axes: Any, sample: Map, line_width: float) -> None:
    """The largest regions come first, so that none hides a smaller one. Where one is covered, its shore still shows."""
    points = sample.points[:, sample.shown_axes]
    dots = {"marker": "o", "markersize": marker_size_for(axes, len(points)), "markeredgewidth": 0, "color": GREY}
    axes.plot(*points.T, linestyle="none", zorder=0.5, rasterized=len(points) > CROWDED, **dots)
    if sample.own is not None:
        own, style = sample.own
        dots["color"] = style.colour
        axes.plot(*own[:, sample.shown_axes].T, linestyle="none", zorder=1.5, rasterized=len(own) > CROWDED, **dots)
    for area in sample.borders:
        outline = [part[..., sample.shown_axes] for part in area.outline]
        if outline[0].ndim == 2:
            line = {"fill": False, "edgecolor": "black", "linewidth": 1.5 * line_width, "zorder": 3}
            axes.add_artist(matplotlib("patches").PathPatch(_path_of(outline), **line))
        else:
            shadow = {"facecolor": "black", "alpha": _FAINT / 2, "linewidth": 0}
            axes.add_artist(matplotlib("patches").PathPatch(_path_of(_shadow_of(outline[0])), **shadow))
    opacity = _OPACITY if sample.own is None else _FAINT
    shores = []
    colours = []
    for area in sorted(sample.areas, key=lambda area: -area.size):
        outline = [part[..., sample.shown_axes] for part in area.outline]
        if outline[0].ndim == 2:
            path = _path_of(outline)
            options = _style_of(area.style, line_width, opacity)
            shores += outline
            colours += [options["edgecolor"]] * len(outline)
        else:
            path = _path_of(_shadow_of(outline[0]))
            options = _style_of(area.style, 0, opacity)
        axes.add_artist(matplotlib("patches").PathPatch(path, **options))  # add_patch would measure every edge
    lines = matplotlib("collections").LineCollection(shores, colors=colours, linewidths=line_width / 2, zorder=2)
    axes.add_collection(lines, autolim=False)
    axes.margins(_MARGIN)
    axes.set_aspect("equal")


def _shadow_of(triangles: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """Closed rings that all turn the same way, so that one path fills their union evenly."""
    sides = triangles[:, 1:] - triangles[:, :1]
    is_clockwise = np.linalg.det(sides) < 0
    rings = triangles[:, [0, 1, 2, 0]]
    rings[is_clockwise] = rings[is_clockwise, ::-1]
    return list(rings)


def _path_of(rings: list[NDArray[np.float64]]) -> Any:
    """An island's ring turns against the outer one, and so stays open."""
    path = matplotlib("path").Path
    return path.make_compound_path(*(path(ring, closed=True) for ring in rings))


def _style_of(style: LabelStyle, line_width: float, opacity: float = _OPACITY) -> dict[str, Any]:
    colour = np.array(matplotlib("colors").to_rgb(style.colour))
    return {
        "facecolor": (*colour, opacity),
        "edgecolor": tuple(_SHADE * colour),
        "linewidth": line_width,
        "joinstyle": "round",
        "hatch": style.hatch,
    }


def _legend_entries(samples: list[Map], styles: list[LabelStyle]) -> tuple[list[Any], list[str]]:
    drawn = {area.style for sample in samples for area in sample.areas}
    named = [style for style in styles if style in drawn]
    handles = [matplotlib("patches").Patch(**_style_of(style, line_width=0.6)) for style in named]
    names = [style.name for style in named]
    if any(sample.borders for sample in samples):
        patch = matplotlib("patches").Patch
        handles += [patch(facecolor="0.85", edgecolor="0.5"), patch(fill=False, edgecolor="black")]
        names += ["region, in colour", "territory"]
    return handles, names
