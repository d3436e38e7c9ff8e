"""Diagrams and barcodes in which colour means dimension, as in GUDHI, and a marker means a prime."""

from typing import Any

import numpy as np

from .bars import BarGroup, count_bars, dimensions_of, longest_of_each, one_of_each_kind
from .canvas import CROWDED, matplotlib, plain
from .window import Limits, Valued, Window, frame_barcode, frame_diagram, say_empty

# Matplotlib's Set1, from which GUDHI takes the colour of each dimension.
_COLOURS = ["#e41a1c", "#377eb8", "#4daf4a", "#984ea3", "#ff7f00", "#c9b800", "#a65628", "#f781bf", "#999999"]
_MARKERS = "^sDvP*<>Xph"
_MOST_KINDS = 1 + len(_MARKERS)  # the disc of the free bars, and a marker for each prime
_LEGEND_INK = "0.2"
_DASHED = (0, (1.5, 0.6))
_ALL_LINES = 170  # points of height that the lines of a barcode share


def draw_diagram(axes: Any, parts: list[BarGroup], window: Window) -> None:
    frame_diagram(axes, window)
    if not parts:
        say_empty(axes)
        return
    style_of = _crowded_style if count_bars(parts) > CROWDED else _roomy_style
    for part in parts:
        births, deaths = window.place(np.unique(part.intervals, axis=0)).T
        axes.plot(births, deaths, linestyle="none", **style_of(part))
    _add_legend(axes, parts, window, _diagram_handle, loc="lower right")


def _roomy_style(part: BarGroup) -> dict[str, Any]:
    marker = _marker(part, colour_of(part.dimension), edge=1.7)
    if part.is_free:
        return marker | {"markersize": 5, "alpha": 0.75, "zorder": 2}
    return marker | {"markersize": 9, "alpha": 1, "zorder": 2.1}


def _crowded_style(part: BarGroup) -> dict[str, Any]:
    """In a crowd the free bars are the few, and so they lie on top."""
    marker = _marker(part, colour_of(part.dimension), edge=0.7) | {"alpha": 0.5, "rasterized": True}
    if part.is_free:
        return marker | {"markersize": 2.5, "zorder": 2.1}
    return marker | {"markersize": 4.5, "zorder": 2}


def draw_barcode(axes: Any, parts: list[BarGroup], limits: Limits, bars: Valued, max_bars: int) -> None:
    total = count_bars(parts)
    if total > max_bars:
        parts = longest_of_each(parts, max_bars)
        axes.set_title(f"{max_bars:,} of {total:,} bars: the longest of each kind", fontsize="medium")
    window = Window.around(parts, limits, bars)
    count = count_bars(parts)

    first_row = 0
    for part in parts:
        _draw_lines(axes, part, window, first_row, count)
        first_row += part.size

    margin = 0.02 * count
    axes.set(ylim=(count + margin, -1 - margin), yticks=[])
    frame_barcode(axes, window)
    if parts:
        _add_legend(axes, parts, window, _barcode_handle, loc="upper left", bbox_to_anchor=(1, 1))
    else:
        say_empty(axes)


def _draw_lines(axes: Any, part: BarGroup, window: Window, first_row: int, all_rows: int) -> None:
    """One part's bars, in order of birth. A torsion bar starts with its prime's marker."""
    by_birth = np.argsort(part.intervals[:, 0], kind="stable")
    births, deaths = window.place(part.intervals[by_birth]).T
    rows = first_row + np.arange(part.size)
    colour = colour_of(part.dimension)
    thickness = float(np.clip(_ALL_LINES / all_rows, 0.5, 4))
    crowded = all_rows > CROWDED
    dashes = "solid" if part.is_free else _DASHED
    axes.hlines(rows, births, deaths, colour, dashes, linewidth=thickness, rasterized=crowded)
    if not part.is_free:
        size = 2 + 1.3 * thickness
        axes.plot(births, rows, linestyle="none", markersize=size, rasterized=crowded, **_marker(part, colour))


def colour_of(dimension: int) -> str:
    return _COLOURS[dimension % len(_COLOURS)]


def _marker(part: BarGroup, colour: str, edge: float = 1) -> dict[str, Any]:
    """A disc for free bars, and a hollow marker for torsion."""
    if part.is_free:
        return {"marker": "o", "markerfacecolor": colour, "markeredgewidth": 0}
    marker = _MARKERS[part.place % len(_MARKERS)]
    return {"marker": marker, "markerfacecolor": "none", "markeredgecolor": colour, "markeredgewidth": edge}


def _add_legend(axes: Any, parts: list[BarGroup], window: Window, handle_of: Any, **place: Any) -> None:
    """One entry for each colour and one for each marker, not one for each combination."""
    patch = matplotlib("patches").Patch
    entries = [(patch(color=colour_of(k)), f"dimension {k}") for k in dimensions_of(parts)]

    kinds = one_of_each_kind(parts)
    entries += [(handle_of(part), plain(part.name)) for part in kinds[:_MOST_KINDS]]

    notes = window.notes(parts)
    if len(kinds) > _MOST_KINDS:
        notes.insert(0, f"{len(kinds) - _MOST_KINDS} more primes: markers repeat")
    entries += [(patch(alpha=0), note) for note in notes]

    handles, texts = zip(*entries, strict=True)
    axes.legend(handles, texts, fontsize="small", **place)


def _diagram_handle(part: BarGroup) -> Any:
    return _handle(linestyle="none", **_marker(part, _LEGEND_INK))


def _barcode_handle(part: BarGroup) -> Any:
    if part.is_free:
        return _handle(linestyle="solid")
    return _handle(linestyle=_DASHED, **_marker(part, _LEGEND_INK))


def _handle(**options: Any) -> Any:
    return matplotlib("lines").Line2D([], [], color=_LEGEND_INK, **options)
