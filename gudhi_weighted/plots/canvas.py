"""Figures and axes. Matplotlib is optional, so it is imported only when a picture is drawn."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import import_extra, type_name
from ..files.atomic import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CROWDED = 2_000  # more marks than this are drawn as pixels, which keeps a PDF small
LEGEND_WIDTH = 2.2  # inches that a new figure has for a legend beside its axes

_LONGEST_SIDE = 60  # inches: a figure that grows with the labels must still fit in memory
_DOTS_PER_INCH = 150
_POINTS_PER_INCH = 72


def require_matplotlib() -> None:
    """Say how to install it now, and not after a long computation."""
    import_extra("matplotlib", "plot")


def matplotlib(module: str) -> Any:
    return import_extra(f"matplotlib.{module}", "plot")


def new_figure(width: float, height: float) -> Any:
    """A figure that pyplot knows, and so a notebook shows. Sizes are in inches."""
    # With axes of a fixed aspect, the constrained layout would push a legend off the figure.
    return matplotlib("pyplot").figure(figsize=_bounded(width, height), layout="compressed")


def new_page(width: float, height: float) -> Any:
    """A figure for a file. It needs no screen."""
    return matplotlib("figure").Figure(figsize=_bounded(width, height), layout="constrained")


def _bounded(width: float, height: float) -> tuple[float, float]:
    return min(width, _LONGEST_SIDE), min(height, _LONGEST_SIDE)


def draw_legend(owner: Any, handles: Sequence[Any], names: Sequence[str], **options: Any) -> None:
    """On axes or a figure. Matplotlib before 3.10 would drop a name that begins with an underscore."""
    legend = owner.legend(handles, [""] * len(names), **options)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)


def save(page: Any, path: Path) -> None:
    picture = io.BytesIO()
    ending = path.suffix.removeprefix(".").lower()
    page.savefig(picture, format=ending, dpi=_DOTS_PER_INCH, bbox_inches="tight")
    write_atomically(path, [picture.getvalue()])


def as_axes(axes: Any) -> "Axes":
    if not isinstance(axes, matplotlib("axes").Axes):
        raise TypeError(f"axes must be Matplotlib axes or None, not {type_name(axes)}; name the other arguments")
    return axes


def axes_or_new(axes: Any, width: float, height: float, projection: str | None = None) -> Any:
    if axes is None:
        return new_figure(width, height).add_subplot(projection=projection)
    return as_axes(axes)


def has_room_beside(axes: Any) -> bool:
    """Only a layout engine makes room for a legend outside the axes."""
    whole_figure = axes.figure.figure  # the axes may lie in a subfigure
    return whole_figure.get_layout_engine() is not None


def widen_for_legends(figure: Any) -> None:
    """Long legends must not squeeze the axes. Only for figures that are ours."""
    legends = [axes.get_legend() for axes in figure.axes if axes.get_legend()]
    width = sum(legend.get_window_extent().width for legend in legends) / figure.dpi
    if width > LEGEND_WIDTH:
        figure.set_figwidth(figure.get_figwidth() + width - LEGEND_WIDTH)


def size_in_points(axes: Any) -> tuple[float, float]:
    width, height = axes.bbox.size * _POINTS_PER_INCH / axes.figure.dpi
    return width, height


def plain(text: str) -> str:
    """Text that Matplotlib will not set as mathematics."""
    return text.replace("$", r"\$")
