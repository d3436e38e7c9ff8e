"""A dot for each sample, in a row for each label and group."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .canvas import axes_or_new, plain
from .styles import LabelStyle

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH = 7  # inches
_ROW_HEIGHT = 0.2
_ROOM_FOR_ROWS = 1.8  # at least
_ROOM_FOR_AXIS = 0.8
_SPREAD = 0.28  # of the dots to each side of their row's middle, in rows
_MEDIAN_REACH = 0.42
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class Dots(NamedTuple):
    """One label's values."""

    style: LabelStyle
    by_group: list[list[float]]


def draw_samples(
    all_dots: list[Dots], groups: list[str] | None, quantity: str, is_count: bool, given: "Axes | None"
) -> "Axes":
    """With `groups`, each label has a heading and a row for each group; without, it has one row."""
    rows = len(all_dots)
    if groups is not None:
        rows *= 1 + len(groups)
    axes = axes_or_new(given, _WIDTH, max(rows * _ROW_HEIGHT, _ROOM_FOR_ROWS) + _ROOM_FOR_AXIS)

    names: list[str] = []
    headings = []
    for style, by_group in all_dots:
        row_names = [style.name]
        if groups is not None:
            headings.append(len(names))
            names.append(style.name)
            row_names = [plain(group) for group in groups]
        for name, values in zip(row_names, by_group, strict=True):
            _draw_row(axes, len(names), style, values)
            names.append(f"{name} (n = {len(values)})")

    axes.set_yticks(range(rows), names, fontsize="small")
    texts = axes.get_yticklabels()
    for row in headings:
        texts[row].set_fontweight("bold")
    axes.set_ylim(rows - 0.3, -0.7)
    axes.set_xlabel(f"{quantity}\na dot for each sample, and a stroke at the median")
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right"]].set_visible(False)
    if is_count:
        axes.locator_params(axis="x", integer=True)
    return axes


def _draw_row(axes: Any, row: int, style: LabelStyle, values: list[float]) -> None:
    axes.axhline(row, color="0.92", linewidth=0.6, zorder=0)
    if not values:
        return
    # Multiples of the golden ratio spread evenly, so equal values do not hide each other, and nothing is random.
    shares = (0.5 + _GOLDEN_RATIO * np.arange(len(values))) % 1
    heights = row + _SPREAD * (2 * shares - 1)
    options = {"marker": style.marker, "color": style.colour, "markersize": 4.5 * style.scale, "alpha": 0.75}
    axes.plot(values, heights, linestyle="none", markeredgecolor="black", markeredgewidth=0.3, **options)
    axes.vlines(np.median(values), row - _MEDIAN_REACH, row + _MEDIAN_REACH, color="black", linewidth=1.5, zorder=3)
