"""The six diagrams of a subset, on one scale. Colour means dimension."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .bars import BarGroup, DiagramBars, count_bars, dimensions_of
from .by_dimension import colour_of
from .canvas import CROWDED, as_axes, matplotlib, new_figure, plain
from .window import Limits, Window, frame_diagram, say_empty

# In the usual order of the panels: by rows, with the map from the subset to all points below.
MEANINGS = {
    "kernel": "in the subset, but filled by other points",
    "relative": "in all points, with the subset shrunk to one",
    "cokernel": "in all points, but not in the subset",
    "domain": "in the subset alone",
    "image": "in the subset, and not filled by other points",
    "codomain": "in all points",
}

_FEATURES = {0: "clusters", 1: "loops", 2: "voids"}
_GRID = (2, 3)
_WIDTH = 13.5  # inches
_HEIGHT = 10
_ROOMY_DOTS = {"markersize": 5, "alpha": 0.75}
_CROWDED_DOTS = {"markersize": 3.5, "alpha": 0.6, "rasterized": True}


def draw_sixpack(bars: dict[str, DiagramBars], title: str, given: Any, limits: Limits) -> NDArray[Any]:
    """`bars` has each diagram by its name. Only a new figure gets the title."""
    whole = bars["codomain"]
    window = Window.shared_by([own.parts for own in bars.values()], whole.parts, limits, whole)
    is_crowded = any(count_bars(own.parts) > CROWDED for own in bars.values())
    options = _CROWDED_DOTS if is_crowded else _ROOMY_DOTS

    panels = _new_panels(title) if given is None else _as_panels(given)
    for axes, (name, meaning) in zip(panels.flat, MEANINGS.items(), strict=True):
        _draw_panel(axes, bars[name].parts, window, options)
        axes.set_title(f"{name.capitalize()}\nFeatures {meaning}", fontsize="medium")
    return panels


def _draw_panel(axes: Any, parts: list[BarGroup], window: Window, options: dict[str, Any]) -> None:
    frame_diagram(axes, window)
    if not parts:
        say_empty(axes)
        return
    for part in parts:
        births, deaths = window.place(np.unique(part.intervals, axis=0)).T
        axes.plot(births, deaths, "o", color=colour_of(part.dimension), markeredgewidth=0, **options)

    patch = matplotlib("patches").Patch
    handles = [patch(color=colour_of(k), label=_name_of(k)) for k in dimensions_of(parts)]
    handles += [patch(alpha=0, label=note) for note in window.notes(parts)]
    axes.legend(handles=handles, fontsize="small", loc="lower right")


def _name_of(dimension: int) -> str:
    name = f"dimension {dimension}"
    return f"{name} ({_FEATURES[dimension]})" if dimension in _FEATURES else name


def _new_panels(title: str) -> NDArray[Any]:
    figure = new_figure(_WIDTH, _HEIGHT)
    figure.suptitle(plain(title), wrap=True)
    return np.asarray(figure.subplots(*_GRID, gridspec_kw={"hspace": 0.06}))


def _as_panels(given: Any) -> NDArray[Any]:
    panels = np.asarray(given, object)
    if panels.size != len(MEANINGS):
        raise ValueError("axes must be six, such as plt.subplots(2, 3)[1]")
    for axes in panels.flat:
        as_axes(axes)
    return panels.reshape(_GRID)
