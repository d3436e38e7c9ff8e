"""A picture of a cycle over its cloud."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import as_points, as_simplex
from ..errors import brief, import_extra
from .display import Labels, label_of
from .drawing import axes_or_new, colour, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHADES = ["0.65", "#e69f00", "#7b3294", "#009e73", "#cc79a7", "#8c510a", "#56b4e9", "0.1"]


def plot_cycle(
    points: ArrayLike,
    cycle: Mapping[Any, Any] | Sequence[Mapping[Any, Any]],
    axes: "Axes | None" = None,
    *,
    vertex_weights: Any = None,
    labels: Labels = None,
) -> "Axes":
    """Draw a chain of dimension 0, 1 or 2, or a list of them, over a cloud in the plane or in space.

    With `vertex_weights` the points are coloured by weight, and `labels={label: prime}` names the weights.

    >>> from gudhi_weighted.examples import filtration_l
    >>> tree = filtration_l()
    >>> cycles = tree.representative_cycles(tree.diagram().bars[0])
    >>> plot_cycle([[0, 1], [0, 0], [1, 0], [1, 1]], cycles, vertex_weights=[1, 1, 2, 1]).name
    'rectilinear'
    """
    cloud = as_points(points)
    if cloud.shape[1] not in (2, 3):
        raise ValueError(f"the points have {cloud.shape[1]} coordinates; project them to 2 or 3 to draw them")
    chains = [cycle] if isinstance(cycle, Mapping) else cycle
    if not isinstance(chains, Sequence) or not all(isinstance(chain, Mapping) for chain in chains):
        raise TypeError("cycle must be a chain or a list of chains, as the tree's representative_cycles(bar) returns")
    simplices = sorted({as_simplex(simplex) for chain in chains for simplex in chain})
    for simplex in simplices:
        if len(simplex) > 3:
            raise ValueError(f"{list(simplex)} has dimension {len(simplex) - 1}; only 0, 1 and 2 can be drawn")
        if simplex[0] < 0 or simplex[-1] >= len(cloud):
            raise ValueError(f"{list(simplex)} has a vertex that is not among the {len(cloud)} points")
    groups = _groups(len(cloud), vertex_weights, labels)
    spatial = cloud.shape[1] == 3
    target = axes_or_new(axes, 5.5, 5, "3d" if spatial else None)
    if (target.name == "3d") != spatial:
        raise ValueError("points in space need axes with projection='3d', and points in the plane need plain axes")

    size = float(np.clip(100 / np.sqrt(len(cloud)), 0.7, 5))
    for index, (_, members) in enumerate(groups):
        shade = _SHADES[index % len(_SHADES)]
        style = {"markersize": size * (1.3 if index else 1), "markeredgewidth": 0, "rasterized": len(cloud) > 2_000}
        target.plot(*cloud[members].T, "o", color=shade, zorder=3 + bool(index), **style)
    if vertex_weights is not None and len(cloud) and len(groups) <= len(_SHADES):
        lines = zip(target.lines[-len(groups) :], groups, strict=True)
        entries = [(line, plain(name)) for line, (name, members) in lines if members]
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        target.legend(*zip(*entries, strict=True), fontsize="small", markerscale=5 / size, **beside)
    for k in {len(simplex) - 1 for simplex in simplices}:
        _draw_simplices(target, cloud[[simplex for simplex in simplices if len(simplex) == k + 1]], k)
    target.set_aspect("equal")
    return target


def _groups(count: int, vertex_weights: Any, labels: Labels) -> list[tuple[str, list[int]]]:
    """The points of each weight, with a name for the legend. Weight 1 comes first, to be grey."""
    if vertex_weights is None:
        return [("", list(range(count)))]
    if len(vertex_weights) != count:
        raise ValueError(f"there are {len(vertex_weights)} vertex weights for {count} points; give one for each point")
    members: dict[Any, list[int]] = {1: []}
    for point, weight in vertex_weights.items() if isinstance(vertex_weights, Mapping) else enumerate(vertex_weights):
        members.setdefault(weight, []).append(point)
    ordered = sorted(members.items(), key=lambda group: (group[0] != 1, len(brief(group[0])), brief(group[0])))
    return [(label_of(weight, labels) or f"weight {brief(weight)}", points) for weight, points in ordered]


def _draw_simplices(axes: Any, corners: Any, k: int) -> None:
    ink = colour(k)
    if k == 0:
        axes.plot(*corners[:, 0].T, "o", markersize=12, markerfacecolor="none", markeredgecolor=ink, markeredgewidth=2)
    elif k == 1:
        gaps = np.full_like(corners[:, :1], np.nan)
        axes.plot(*np.hstack([corners, gaps]).reshape(-1, corners.shape[2]).T, color=ink, linewidth=2, zorder=2)
    elif axes.name == "3d":
        surface = import_extra("mpl_toolkits.mplot3d.art3d", "plot").Poly3DCollection
        axes.add_collection3d(surface(corners, facecolor=ink, edgecolor=ink, alpha=0.25))
    else:
        surface = import_extra("matplotlib.collections", "plot").PolyCollection
        axes.add_collection(surface(corners, facecolor=ink, edgecolor=ink, alpha=0.25))
