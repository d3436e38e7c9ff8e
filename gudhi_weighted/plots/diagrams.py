"""A diagram, a barcode, or two diagrams side by side: what colour means in them, and which panels they have."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import shown
from . import by_dimension, by_label
from .bars import DiagramBars, dimensions_of, in_dimension, one_of_each_kind
from .canvas import LEGEND_WIDTH, as_axes, axes_or_new, new_figure, plain, widen_for_legends
from .styles import styles_of
from .window import Limits, Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEIGHT = 5  # inches, like the widths
_DIAGRAM_WIDTH = 4.8
_BARCODE_WIDTH = 6.4
_NAMES_WIDTH = 0.8
_NAME_HEIGHT = 0.3


def _colour_means_label(bars: DiagramBars, given_axes: Any) -> bool:
    """Otherwise it means dimension."""
    if not bars.labels:
        return False
    if bars.has_own_labels or given_axes is None:
        return True
    # Colour by label shows one dimension on given axes, and merely naming the primes must not hide the others.
    return bars.dimension is not None or bars.picks_labels


def draw_diagram(bars: DiagramBars, given: "Axes | None", limits: Limits) -> "Axes":
    if not _colour_means_label(bars, given):
        axes = axes_or_new(given, 5.2, _HEIGHT)
        by_dimension.draw_diagram(axes, bars.parts, Window.around(bars.parts, limits, bars))
        return axes

    styles = styles_of(bars.labels)
    panels = _panels(bars, given, _DIAGRAM_WIDTH, LEGEND_WIDTH, _HEIGHT)
    for dimension, axes in panels.items():
        parts = in_dimension(bars.parts, dimension)
        window = Window.around(parts, limits, bars)
        by_label.draw_diagram(axes, parts, styles, window)
        if dimension == max(panels):
            by_label.add_diagram_legend(axes, bars.parts, styles, window.notes(parts))
    if given is None:
        widen_for_legends(axes.figure)
    return panels[_main_dimension(bars)]


def draw_barcode(bars: DiagramBars, given: "Axes | None", limits: Limits, max_bars: int) -> "Axes":
    if not _colour_means_label(bars, given):
        axes = axes_or_new(given, 7, 4.5)
        by_dimension.draw_barcode(axes, bars.parts, limits, bars, max_bars)
        return axes

    styles = styles_of(bars.labels)
    height = max(_HEIGHT, _NAME_HEIGHT * len(one_of_each_kind(bars.parts)))
    panels = _panels(bars, given, _BARCODE_WIDTH, _NAMES_WIDTH, height)
    for dimension, axes in panels.items():
        parts = in_dimension(bars.parts, dimension)
        by_label.draw_barcode(axes, parts, styles, limits, bars, max_bars)
    return panels[_main_dimension(bars)]


def _panels(bars: DiagramBars, given: "Axes | None", width: float, margin: float, height: float) -> dict[int, "Axes"]:
    """Titled axes, by dimension: those of a new figure, or the given ones for the main dimension."""
    if given is None:
        dimensions = dimensions_of(bars.parts) or [_main_dimension(bars)]
        figure = new_figure(width * len(dimensions) + margin, height)
        (row,) = figure.subplots(1, len(dimensions), squeeze=False)
        panels = dict(zip(dimensions, row, strict=True))
    else:
        panels = {_main_dimension(bars): as_axes(given)}
    for dimension, axes in panels.items():
        axes.set_title(f"Dimension {dimension}")
    return panels


def _main_dimension(bars: DiagramBars) -> int:
    """The one that was picked, or else that of loops if there are any, or else the highest."""
    if bars.dimension is not None:
        return bars.dimension
    present = dimensions_of(bars.parts)
    return 1 if 1 in present else max(present, default=0)


def draw_side_by_side(
    first: DiagramBars, second: DiagramBars, titles: tuple[str, str], given: Any, limits: Limits
) -> tuple["Axes", "Axes"]:
    """Two diagrams with the same labels, on one scale."""
    both = first._replace(
        parts=first.parts + second.parts, has_own_labels=first.has_own_labels or second.has_own_labels
    )
    if _colour_means_label(both, given):
        pair = _pair_or_new(given, 12)
        _draw_sides_by_label(pair, (first, second), both, limits)
        if given is None:
            widen_for_legends(pair[0].figure)
    else:
        pair = _pair_or_new(given, 10)
        for axes, side in zip(pair, (first, second), strict=True):
            by_dimension.draw_diagram(axes, side.parts, Window.around(both.parts, limits, side))
    for axes, title in zip(pair, titles, strict=True):
        axes.set_title(plain(shown(title)))
    return pair


def _draw_sides_by_label(
    pair: tuple["Axes", "Axes"], sides: tuple[DiagramBars, DiagramBars], both: DiagramBars, limits: Limits
) -> None:
    styles = styles_of(both.labels)
    dimension = _main_dimension(both)
    all_parts = in_dimension(both.parts, dimension)
    for axes, side in zip(pair, sides, strict=True):
        parts = in_dimension(side.parts, dimension)
        window = Window.around(all_parts, limits, side)
        by_label.draw_diagram(axes, parts, styles, window)
        axes.set_xlabel(window.with_unit(f"Birth in dimension {dimension}"))
        if axes is pair[-1]:
            by_label.add_diagram_legend(axes, all_parts, styles, window.notes(parts))


def _pair_or_new(given: Any, width: float) -> tuple["Axes", "Axes"]:
    if given is None:
        given = new_figure(width, _HEIGHT).subplots(1, 2)
    if np.asarray(given, object).shape != (2,):
        raise ValueError("axes must be a pair, such as plt.subplots(1, 2)[1]")
    left, right = given
    return as_axes(left), as_axes(right)
