"""The diagram of located bars, coloured by what a column says of each."""

from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import shown
from .bars import BarGroup
from .canvas import CROWDED, LEGEND_WIDTH, axes_or_new, has_room_beside, matplotlib, plain, widen_for_legends
from .styles import GREY, LabelStyle, add_legend, nth_style
from .window import Window, frame_diagram, mark_areas, say_empty

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Values = NDArray[np.float64]

_MOST_CATEGORIES = 12
_BINS = 110  # across the window, for a density
_SKEWED = 8  # the greatest value over the median, from which a colour bar is logarithmic
_MOST_OUTLINED = 400  # discs; the outlines of more would hide their colours
_MOST_GROWTH = 25  # of the area of a mark that stands for equal bars


class ColouredBars(NamedTuple):
    dimension: int
    intervals: _Values  # rows (birth, death)
    threshold: float
    unit: str
    name: str  # of the column
    column: NDArray[Any] | None  # an entry for each bar


def draw_locations(bars: ColouredBars, given: "Axes | None") -> "Axes":
    axes: Any = axes_or_new(given, 5.4 + LEGEND_WIDTH, 5.4)
    group = BarGroup(bars.dimension, None, -1, "", bars.intervals, bars.intervals[:, 0])
    drawn = [own.window for own in axes.collections if hasattr(own, "window")]
    if drawn:
        _ring(axes, drawn[0].place(bars.intervals), layer=len(drawn) - 1).window = drawn[0]
        return axes

    window = Window.round_the_long([group], None, bars)
    frame_diagram(axes, window)
    axes.collections[-1].window = window  # for the bars that are drawn on top later
    axes.set_title(f"Dimension {bars.dimension}")
    if not group.size:
        say_empty(axes)
    else:
        styles, notes = _draw(axes, bars, window)
        add_legend(axes, styles, notes + window.notes([group]), inside=not styles or not has_room_beside(axes))
        if styles and bars.name:
            axes.get_legend().set_title(plain(shown(bars.name)))
            axes.get_legend().set_alignment("left")
    if given is None:
        widen_for_legends(axes.figure)
    return axes


def _draw(axes: Any, bars: ColouredBars, window: Window) -> tuple[list[LabelStyle], list[str]]:
    """Returns the styles for a legend, and its notes."""
    places, column = window.place(bars.intervals), bars.column
    if column is None and len(places) > CROWDED:
        _draw_density(axes, places, window)
        return [], []
    styles: list[LabelStyle] = []
    if column is not None and column.dtype.kind in "iuf":
        colours = _colours_of_numbers(axes, column.astype(float), bars.name)
        ranks = np.unique(column, return_inverse=True)[1]
    else:
        ranks, styles = _categories(np.ones(len(places), bool) if column is None else column)
        colours = matplotlib("colors").to_rgba_array([style.colour for style in styles])[ranks]
    is_on_top = column if column is not None and column.dtype == bool else np.zeros(len(places), bool)
    has_equal_bars = _draw_discs(axes, bars.intervals, window, ranks, colours, is_on_top)
    return [] if column is None else styles, ["equal bars share a disc, by area"] if has_equal_bars else []


def _categories(column: NDArray[Any]) -> tuple[NDArray[np.intp], list[LabelStyle]]:
    """The place of each bar's style among those of the commonest values. All others are grey."""
    names = list(map(str, column.tolist()))
    counts = Counter(names)
    plain_name = "False" if column.dtype == bool else ""
    commonest = [name for name, _ in counts.most_common() if name != plain_name][:_MOST_CATEGORIES]
    styles = [nth_style(i, f"{plain(shown(name))} ({counts[name]:,})") for i, name in enumerate(commonest)]
    if rest := len(names) - sum(counts[name] for name in commonest):
        is_only_plain = rest == counts[plain_name]
        styles.append(LabelStyle(f"{(plain_name or 'none') if is_only_plain else 'others'} ({rest:,})", GREY, "o"))
    places = {name: place for place, name in enumerate(commonest)}
    ranks = np.array([places.get(name, len(commonest)) for name in names], np.intp)
    return ranks, [style._replace(marker="o") for style in styles]


def _colours_of_numbers(axes: Any, column: _Values, name: str) -> _Values:
    """It adds the colour bar. What is not finite is grey."""
    finite = column[np.isfinite(column)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0, 1)
    is_skewed = low > 0 and len(finite) and high > _SKEWED * np.median(finite)
    colors = matplotlib("colors")
    norm = (colors.LogNorm if is_skewed else colors.Normalize)(low, high)
    scale = matplotlib("cm").ScalarMappable(norm, matplotlib("pyplot").get_cmap("viridis").with_extremes(bad=GREY))
    bar = axes.figure.colorbar(scale, ax=axes, label=plain(shown(name)), shrink=0.8)
    if is_skewed:
        bar.ax.yaxis.set_major_locator(matplotlib("ticker").LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
        bar.ax.yaxis.set_major_formatter("{x:g}")
        bar.ax.minorticks_off()
    return np.asarray(scale.to_rgba(np.ma.masked_invalid(column)))


def _draw_discs(
    axes: Any, intervals: _Values, window: Window, ranks: NDArray[np.intp], colours: _Values, is_on_top: NDArray[Any]
) -> bool:
    """Long bars lie over short ones, whatever their colours. Returns whether equal bars share a disc.

    Such a disc has a ring for each rank, whose area is its share of the bars.
    """
    order = np.lexsort((ranks, *intervals.T))
    intervals, ranks, colours, is_on_top = intervals[order], ranks[order], colours[order], is_on_top[order]
    is_first = np.append(True, (intervals[1:] != intervals[:-1]).any(axis=1))
    firsts, discs = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    held = np.arange(len(discs)) - firsts[discs] + 1  # the bars of its disc up to each one
    sizes = np.bincount(discs)[discs]
    room = _MOST_GROWTH / max(1, np.log10(len(firsts))) ** 2  # the more discs, the less
    growth = 1 + (sizes - 1) * min(1, room / sizes.max())
    (areas,) = mark_areas([intervals], window)
    places = window.place(intervals)

    rings = np.flatnonzero(np.append(is_first[1:] | (ranks[1:] != ranks[:-1]), True))
    rings = rings[np.lexsort((-held[rings], np.ptp(places[rings], axis=1), is_on_top[firsts[discs[rings]]]))]
    options = {"linewidths": 0.3 * (len(rings) < _MOST_OUTLINED), "edgecolors": "white", "zorder": 2}
    areas = areas * growth * held / sizes
    axes.scatter(*places[rings].T, areas[rings], colours[rings], rasterized=len(rings) > CROWDED, **options)
    return bool(sizes.max() > 1)


def _draw_density(axes: Any, places: _Values, window: Window) -> None:
    """A cell with one bar is as plain to see as any."""
    counts, across, up = np.histogram2d(places[:, 0], places[:, 1], bins=_BINS, range=[window.limits] * 2)
    norm = matplotlib("colors").LogNorm(1, max(counts.max(), 10))
    mesh = axes.pcolormesh(across, up, np.ma.masked_equal(counts.T, 0), norm=norm, rasterized=True, zorder=2)
    axes.figure.colorbar(mesh, ax=axes, label="bars", shrink=0.8)


def _ring(axes: Any, places: _Values, layer: int) -> Any:
    colour = ["black", "#d00000", "#9400d3"][layer % 3]
    area = np.clip(4000 / max(len(places), 1), 6, 220)
    options = {"facecolors": "none", "edgecolors": colour, "linewidths": np.sqrt(area) / 9, "zorder": 3}
    return axes.scatter(*places.T, area, rasterized=len(places) > CROWDED, **options)
