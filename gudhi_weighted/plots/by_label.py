"""Diagrams and barcodes of one dimension, in which colour means label."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .bars import BarGroup, count_bars, longest_of_each, one_of_each_kind
from .canvas import CROWDED, has_room_beside, size_in_points
from .styles import GREY, LabelStyle, add_legend, layer_for
from .window import Limits, Valued, Window, frame_barcode, frame_diagram, say_empty

Styles = dict[Any, LabelStyle]  # by prime

_FREE_STYLE = LabelStyle("free (unweighted)", GREY, ".")

# Areas of marks, in square points.
_FREE_GROWTH = 20  # what the longest bar has more than the shortest
_TORSION_GROWTH = 70
_OUTLINE = 15

_INKED = 0.7  # the share of a barcode's row that its line covers


def draw_diagram(axes: Any, parts: list[BarGroup], styles: Styles, window: Window) -> None:
    """Short bars are many and mean little, so a bar's mark grows with its length."""
    frame_diagram(axes, window)
    if not parts:
        say_empty(axes)
        return
    count = count_bars(parts)
    least_area = float(np.clip(400 / np.sqrt(count), 4, 30))
    lengths = [_lengths_within(window, part) for part in parts]
    longest = max(map(np.max, lengths)) or 1
    for part, own_lengths in zip(parts, lengths, strict=True):
        growth = _FREE_GROWTH if part.is_free else _TORSION_GROWTH
        areas = least_area + growth * (own_lengths / longest)
        _draw_marks(axes, part, styles, window, areas, crowded=count > CROWDED)


def _lengths_within(window: Window, part: BarGroup) -> NDArray[np.float64]:
    births, deaths = np.minimum(window.place(part.intervals), window.high).T
    return np.asarray(deaths - births)


def _draw_marks(
    axes: Any, part: BarGroup, styles: Styles, window: Window, areas: NDArray[np.float64], crowded: bool
) -> None:
    style = _style(part, styles)
    births, deaths = window.place(part.intervals).T
    areas = areas * style.scale**2
    options = {"color": style.colour, "rasterized": crowded}
    if part.is_free:
        axes.scatter(births, deaths, areas, marker="o", linewidths=0, alpha=0.75, zorder=1.5, **options)
        return

    options["marker"] = style.marker
    has_label = part.prime in styles
    stroke = 0 if has_label else 1  # the cross of a prime without a label has nothing to fill
    axes.scatter(births, deaths, areas, linewidths=stroke, alpha=0.75, zorder=2 + layer_for(part.size), **options)
    if has_label:
        axes.scatter(births[0], deaths[0], areas[0] + _OUTLINE, edgecolors="black", linewidths=0.8, zorder=3, **options)


def add_diagram_legend(axes: Any, parts: list[BarGroup], styles: Styles, notes: list[str]) -> None:
    """One legend serves several panels, so the parts may be more than these axes show."""
    kinds = one_of_each_kind(parts)
    if not all(part.is_free for part in kinds):
        notes = ["outlined: a label's longest", *notes]
    # Below the diagonal there is always some room.
    add_legend(axes, [_style(part, styles) for part in kinds], notes, inside=not has_room_beside(axes))


def draw_barcode(axes: Any, parts: list[BarGroup], styles: Styles, limits: Limits, bars: Valued, max_bars: int) -> None:
    """A block of bars for each label, named on the vertical axis."""
    total = count_bars(parts)
    if total > max_bars:
        parts = longest_of_each(parts, max_bars)
        title = f"{axes.get_title()}: {max_bars:,} of {total:,} bars,\nthe longest of each kind"
        axes.set_title(title, fontsize="medium")

    def draw(part: BarGroup, rows: NDArray[np.float64], values: NDArray[np.float64], thickness: float) -> str:
        style = _style(part, styles)
        axes.hlines(rows, *values.T, style.colour, linewidth=thickness)
        return style.name

    draw_blocks(axes, parts, Window.around(parts, limits, bars), draw)


def draw_blocks(axes: Any, parts: list[BarGroup], window: Window, draw: Callable[..., str]) -> None:
    """`draw` gets each part, its rows, where its values lie and the thickness of a line, and returns its name."""
    count = count_bars(parts)
    gap = max(count / 40, 0.5)  # rows between two blocks
    all_rows = count + gap * len(parts) + 1
    _, height = size_in_points(axes)
    thickness = float(np.clip(_INKED * height / all_rows, 0.5, 5))

    next_row = 0.0
    middles = []
    names = []
    for part in parts:
        rows = next_row + np.arange(part.size)
        names.append(draw(part, rows, window.place(part.intervals), thickness))
        middles.append(rows.mean())
        next_row = rows[-1] + 1 + gap

    axes.set_ylim(next_row + 0.5 - gap / 2, -1 - gap / 2)
    axes.set_yticks(middles, names)
    axes.tick_params(axis="y", length=0)
    frame_barcode(axes, window)
    if not parts:
        say_empty(axes)


def _style(part: BarGroup, styles: Styles) -> LabelStyle:
    if part.is_free:
        return _FREE_STYLE
    if part.prime in styles:
        return styles[part.prime]
    return LabelStyle(part.name, "black", "x")
