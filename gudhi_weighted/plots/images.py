"""Cycles of cubes over their image."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .canvas import axes_or_new, matplotlib, widen_for_legends
from .clouds import Colouring, draw_edges, draw_polygons, draw_vertices
from .styles import LabelStyle, add_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Boxes = NDArray[np.float64]  # for each cube its two far corners, as places in the image's array

_TINT = 0.4
_MARGIN = 4  # pixels round a cycle, at least
_MOST_VOXELS = 3_000  # of a label, that are drawn


def draw_on_image(
    picture: NDArray[np.float64],
    boxes: Boxes,
    colouring: Colouring,
    given: "Axes | None",
    chosen: list[Any] | None,
    zoom: bool,
) -> "Axes":
    """The special pixels are tinted, or only those of the `chosen` primes. An image's last axis runs to the right."""
    if boxes.shape[2] == 1:
        picture = picture[None]
        boxes = np.concatenate([np.zeros_like(boxes), boxes], axis=2)
    shape = picture.shape[: boxes.shape[2]]
    is_volume = len(shape) == 3
    tinted = colouring.special(chosen)
    axes = axes_or_new(given, 8 if tinted else 6, 6, "3d" if is_volume else None)
    if (axes.name == "3d") != is_volume:
        raise ValueError("a volume needs axes with projection='3d', and a flat image needs plain axes")

    window = _window(shape, boxes if zoom else boxes[:0])
    codes = np.zeros(shape, int) if colouring.weights is None else colouring.weights.codes.reshape(shape)
    if is_volume:
        _draw_volume(axes, picture, codes, tinted, window, boxes)
    else:
        _draw_flat(axes, picture, codes, tinted, window)
    add_legend(axes, list(tinted.values()))
    styles = colouring.styles()
    _draw_cubes(axes, boxes[:, :, ::-1], styles[chosen[0]].colour if chosen and len(chosen) == 1 else "black")
    if given is None:
        widen_for_legends(axes.figure)
    return axes


def _window(shape: tuple[int, ...], boxes: Boxes) -> list[slice]:
    """The pixels round some cubes, or else all."""
    if not len(boxes):
        return [slice(0, size) for size in shape]
    low, high = boxes.min(axis=(0, 1)), boxes.max(axis=(0, 1))
    reach = 0.8 * (high - low).max() + _MARGIN
    centre = (low + high) / 2
    return [slice(max(int(c - reach), 0), min(int(c + reach) + 1, size)) for c, size in zip(centre, shape, strict=True)]


def _limits(part: slice) -> tuple[float, float]:
    return part.start - 0.5, part.stop - 0.5


def _draw_flat(
    axes: Any, picture: NDArray[np.float64], codes: NDArray[Any], tinted: dict[int, LabelStyle], window: list[slice]
) -> None:
    if picture.ndim == 3:  # colours run to 1, or else to 255 or the brightest
        brightest = np.nanmax(picture, initial=0)
        picture = np.clip(np.nan_to_num(picture) / (max(brightest, 255) if brightest > 1 else 1), 0, 1)
    axes.imshow(picture, cmap="gray")
    if tinted:
        colours = np.zeros((codes.max() + 2, 4))  # the last is for the code −1
        for code, style in tinted.items():
            colours[code] = matplotlib("colors").to_rgba(style.colour, _TINT)
        axes.imshow(colours[codes], interpolation="nearest")
    rows, columns = window
    axes.set(xlim=_limits(columns), ylim=_limits(rows)[::-1])


def _draw_volume(
    axes: Any,
    volume: NDArray[np.float64],
    codes: NDArray[Any],
    tinted: dict[int, LabelStyle],
    window: list[slice],
    boxes: Boxes,
) -> None:
    """The slice through the middle of the cycle lies on the floor, and the special voxels are dots."""
    slices, rows, columns = window
    middle = int(np.clip(boxes[:, :, 0].mean() if len(boxes) else len(volume) / 2, 0, len(volume) - 1))
    floor = np.ma.masked_invalid(volume[middle, rows, columns])
    if min(floor.shape) > 1 and floor.count():
        x, y = np.meshgrid(np.r_[columns], np.r_[rows])
        axes.contourf(x, y, floor, 20, cmap="gray", alpha=_TINT, offset=slices.start - 0.5, zorder=0)
        axes.set_title(f"on the floor: slice {middle}", fontsize="small")
    axes.computed_zorder = False
    for code, style in tinted.items():
        voxels = np.argwhere(codes[slices, rows, columns] == code) + [part.start for part in window]
        voxels = np.random.default_rng(0).permutation(voxels)[:_MOST_VOXELS]
        size = float(np.clip(120 / max(codes[slices, rows, columns].shape), 2, 9))
        axes.plot(*voxels.T[::-1], "o", color=style.colour, alpha=0.6, markersize=size, markeredgewidth=0)
    axes.set(xlim=_limits(columns), ylim=_limits(rows), zlim=_limits(slices))
    axes.set_aspect("equal")


def _draw_cubes(axes: Any, boxes: Boxes, colour: str) -> None:
    """The boxes are in the axes' coordinates."""
    extends = boxes[:, 1] > boxes[:, 0]
    dimensions = extends.sum(axis=1)
    if (dimensions > 2).any():
        raise ValueError("the chain has cubes of dimension 3; only 0, 1 and 2 can be drawn")
    if (dimensions == 0).any():
        draw_vertices(axes, boxes[dimensions == 0, 0], colour)
    if (dimensions == 1).any():
        draw_edges(axes, boxes[dimensions == 1], colour, width=1.4)
    if (dimensions == 2).any():
        low, high = boxes[dimensions == 2].swapaxes(0, 1)
        first_axis = np.eye(boxes.shape[2])[extends[dimensions == 2].argmax(axis=1)]
        draw_polygons(axes, np.stack([low, low + first_axis, high, high - first_axis], axis=1), colour, width=0.3)
