"""Figures and axes. Matplotlib is optional, so it is imported only when a picture is drawn."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import import_extra
from ..files.atomic import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CROWDED = 2_000  # more marks than this are drawn as pixels, which keeps a PDF small

_DOTS_PER_INCH = 150


def require_matplotlib() -> None:
    """Say how to install it now, and not after a long computation."""
    import_extra("matplotlib", "plot")


def matplotlib(module: str) -> Any:
    return import_extra(f"matplotlib.{module}", "plot")


def new_figure(width: float, height: float) -> Any:
    """A figure that pyplot knows, and so a notebook shows. Sizes are in inches."""
    return matplotlib("pyplot").figure(figsize=(width, height), layout="constrained")


def new_page(width: float, height: float) -> Any:
    """A figure for a file. It needs no screen."""
    return matplotlib("figure").Figure(figsize=(width, height), layout="constrained")


def save(page: Any, path: Path) -> None:
    picture = io.BytesIO()
    ending = path.suffix.removeprefix(".").lower()
    page.savefig(picture, format=ending, dpi=_DOTS_PER_INCH, bbox_inches="tight")
    write_atomically(path, [picture.getvalue()])


def as_axes(axes: Any) -> "Axes":
    if not isinstance(axes, matplotlib("axes").Axes):
        raise TypeError(f"axes must be Matplotlib axes or None, not {type(axes).__name__}; name the other arguments")
    return axes


def axes_or_new(axes: Any, width: float, height: float, projection: str | None = None) -> Any:
    if axes is None:
        return new_figure(width, height).add_subplot(projection=projection)
    return as_axes(axes)


def has_room_beside(axes: Any) -> bool:
    """Only a layout engine makes room for a legend outside the axes."""
    whole_figure = axes.figure.figure  # the axes may lie in a subfigure
    return whole_figure.get_layout_engine() is not None


def plain(text: str) -> str:
    """Text that Matplotlib will not set as mathematics."""
    return text.replace("$", r"\$")
