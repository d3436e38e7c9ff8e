"""A picture of a cycle over its cloud."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arguments import Simplex, as_points, as_simplex
from ..errors import brief, import_extra
from ..weights.labels import label_weights
from .display import label_of
from .drawing import axes_or_new
from .label_plots import GREY, Look, add_legend, looks_of, primes_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_cycle(
    points: ArrayLike,
    cycle: Mapping[Any, Any] | Sequence[Mapping[Any, Any]],
    axes: "Axes | None" = None,
    *,
    vertex_weights: Any = None,
    labels: Any = None,
    label: Any = None,
    zoom: bool = False,
) -> "Axes":
    """Draw a chain of dimension 0, 1 or 2, or a list of them, over a cloud in the plane or in space.

    labels: one for each point, which then has its label's colour. With `vertex_weights` the points are coloured by
        weight instead, and `labels={label: prime}` names the weights.
    label: one label, or a list of them, to bring out. The other points turn grey.
    zoom: show only the cycle and what is round it.

    >>> import gudhi_weighted as gw
    >>> points, labels = [[0, 0], [8, 0], [4, 8], [4, 3]], ["rim", "rim", "rim", "core"]
    >>> cech = gw.CechComplex(points=points, labels=labels)
    >>> cycles = cech.representative_cycles(cech.diagram().longest(1, label="core"))
    >>> plot_cycle(points, cycles, labels=labels, zoom=True).name
    'rectilinear'
    """
    cloud = as_points(points)
    if not len(cloud):
        raise ValueError("there are no points to draw")
    if cloud.shape[1] not in (2, 3):
        raise ValueError(f"the points have {cloud.shape[1]} coordinates; project them to 2 or 3 to draw them")
    simplices = _simplices(cycle, len(cloud))
    groups = _groups(len(cloud), vertex_weights, labels, label)
    spatial = cloud.shape[1] == 3
    target = axes_or_new(axes, 8 if len(groups) > 1 else 6, 6, "3d" if spatial else None)
    if (target.name == "3d") != spatial:
        raise ValueError("points in space need axes with projection='3d', and points in the plane need plain axes")

    shown = np.ones(len(cloud), bool)
    if zoom and simplices:
        corners = cloud[sorted({vertex for simplex in simplices for vertex in simplex})]
        centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
        reach = 0.8 * np.ptp(corners, axis=0).max() or 0.05 * np.ptp(cloud, axis=0).max() or 1
        shown = (np.abs(cloud - centre) <= reach).all(axis=1)
        target.set(
            **{f"{name}lim": (middle - reach, middle + reach) for name, middle in zip("xyz", centre, strict=False)}
        )
    count, side = int(shown.sum()), min(target.bbox.size) * 72 / target.figure.dpi
    size = float(np.clip(0.55 * side / np.sqrt(max(count, 1)), 0.6, 8))
    for look, members in groups:
        layer = 1 if look.colour == GREY else 1 + 1 / (1 + len(members))  # the rarer a label, the higher it lies
        style: dict[str, Any] = {
            "markersize": size * look.scale,
            "markeredgewidth": 0,
            "rasterized": count > 2_000,
            "zorder": layer,
        }
        if (
            count > 1_000 and label is None and len(groups) > 2
        ):  # in a crowd, one common label must not drown the rare ones
            style |= {"alpha": 0.45} if 2 * len(members) > len(cloud) else {"markersize": 1.3 * size * look.scale}
        target.plot(*cloud[members[shown[members]]].T, linestyle="none", marker=look.marker, color=look.colour, **style)
    add_legend(target, [look for look, members in groups if look.name and len(members)])
    for k in {len(simplex) - 1 for simplex in simplices}:
        _draw_simplices(target, cloud[[simplex for simplex in simplices if len(simplex) == k + 1]], k, size)
    target.set_aspect("equal")
    return target


def _simplices(cycle: Any, count: int) -> list[Simplex]:
    chains = [cycle] if isinstance(cycle, Mapping) else cycle
    if not isinstance(chains, Sequence) or not all(isinstance(chain, Mapping) for chain in chains):
        raise TypeError("cycle must be a chain or a list of chains, as representative_cycles(bar) returns")
    simplices = sorted({as_simplex(simplex) for chain in chains for simplex in chain})
    for simplex in simplices:
        if len(simplex) > 3:
            raise ValueError(f"{list(simplex)} has dimension {len(simplex) - 1}; only 0, 1 and 2 can be drawn")
        if simplex[0] < 0 or simplex[-1] >= count:
            raise ValueError(f"{list(simplex)} has a vertex that is not among the {count} points")
    return simplices


def _groups(count: int, weights: Any, labels: Any, label: Any) -> list[tuple[Look, NDArray[np.intp]]]:
    """The points of each look. Those of weight 1, and those that are not brought out, are grey and come first."""
    what = "vertex weights"
    if labels is not None and not isinstance(labels, Mapping):
        if weights is not None:
            raise ValueError("give a label for each point, or vertex_weights with labels={label: prime}; not both")
        what, (weights, labels) = "labels", label_weights(labels)
    chosen = None if label is None else primes_of(label, labels)
    if weights is None:
        return [(Look("", GREY, "o"), np.arange(count))]
    if len(weights) != count:
        raise ValueError(f"there are {len(weights)} {what} for {count} points; give one for each point")
    members: dict[Any, list[int]] = {1: []}
    for point, weight in weights.items() if isinstance(weights, Mapping) else enumerate(weights):
        members.setdefault(weight if chosen is None or weight in chosen else 1, []).append(point)
    unnamed = {f"weight {brief(weight)}": weight for weight in members if not label_of(weight, labels) and weight != 1}
    looks = {1: Look("weight 1" if chosen is None else "others", GREY, "o")} | looks_of({**(labels or {}), **unnamed})
    return [(look, np.array(members[weight], np.intp)) for weight, look in looks.items() if members.get(weight)]


def _draw_simplices(axes: Any, corners: Any, k: int, size: float) -> None:
    if k == 0:
        ring = {"markersize": 14, "markerfacecolor": "none", "markeredgecolor": "black", "markeredgewidth": 2}
        axes.plot(*corners[:, 0].T, "o", zorder=5, **ring)
    elif k == 1:
        gaps, width = np.full_like(corners[:, :1], np.nan), float(np.clip(size / 2, 1.4, 2))
        casing = import_extra("matplotlib.patheffects", "plot").withStroke(linewidth=width + 1.6, foreground="white")
        style = {"color": "black", "linewidth": width, "solid_capstyle": "round", "path_effects": [casing]}
        axes.plot(*np.hstack([corners, gaps]).reshape(-1, corners.shape[2]).T, zorder=5, **style)
    elif axes.name == "3d":
        surface = import_extra("mpl_toolkits.mplot3d.art3d", "plot").Poly3DCollection
        axes.add_collection3d(surface(corners, facecolor=(0, 0, 0, 0.08), edgecolor="black", linewidth=0.8, zorder=5))
    else:
        surface = import_extra("matplotlib.collections", "plot").PolyCollection
        axes.add_collection(surface(corners, facecolor=(0, 0, 0, 0.08), edgecolor="black", zorder=5))
