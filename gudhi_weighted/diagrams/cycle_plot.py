"""`plot_cycle`, which checks what a user gives and hands it to `plots`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ..arguments import Simplex, as_points, as_simplex
from ..columns import warn_of_other_order
from ..plots.clouds import Cycle, Scatter, draw_cycles
from ..weights.labels import Names, as_names, label_weights
from .display import check_labels, primes_of

if TYPE_CHECKING:
    from ..plots.canvas import Axes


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
    label: one label, or a list of them, to bring out. The other points turn grey, and the cycle takes the colour of
        the label if there is only one.
    zoom: show only the cycle and what is round it.

    >>> import gudhi_weighted as gw
    >>> points, labels = [[0, 0], [8, 0], [4, 8], [4, 3]], ["rim", "rim", "rim", "core"]
    >>> cech = gw.CechComplex(points=points, labels=labels)
    >>> cycles = cech.representative_cycles(cech.diagram().longest(1, label="core"))
    >>> plot_cycle(points, cycles, labels=labels, zoom=True).name
    'rectilinear'
    """
    scatter = as_scatter(points, vertex_weights, labels)
    for column in (labels, vertex_weights):
        warn_of_other_order(points, column, stacklevel=2)
    simplices = simplices_of(cycle)
    for simplex in simplices:
        _check_simplex(simplex, len(scatter.points))
    chosen = None if label is None else primes_of(label, scatter.labels)
    prime = chosen[0] if chosen and len(chosen) == 1 else None
    return draw_cycles(scatter, [Cycle(simplices, prime)], axes, chosen, zoom)


def as_scatter(points: Any, vertex_weights: Any, labels: Any) -> Scatter:
    """The points and what colours them, from the arguments of `plot_cycle`."""
    cloud = as_points(points)
    if not len(cloud):
        raise ValueError("there are no points to draw")
    if cloud.shape[1] not in (2, 3):
        raise ValueError(f"the points have {cloud.shape[1]} coordinates; project them to 2 or 3 to draw them")

    what = "vertex weights"
    if labels is not None and not isinstance(labels, Mapping):
        if vertex_weights is not None:
            raise ValueError("give a label for each point, or vertex_weights with labels={label: prime}; not both")
        what = "labels"
        vertex_weights, labels = label_weights(labels)
    check_labels(labels)
    if vertex_weights is None:
        return Scatter(cloud, None, labels or {})

    weights = _as_weights(vertex_weights)
    if len(weights.codes) != len(cloud):
        raise ValueError(f"there are {len(weights.codes)} {what} for {len(cloud)} points; give one for each point")
    return Scatter(cloud, weights, labels or {})


def _as_weights(vertex_weights: Any) -> Names:
    """A picture only tells weights apart, so they may be of any ring."""
    if isinstance(vertex_weights, Mapping):
        vertex_weights = [vertex_weights.get(vertex) for vertex in range(len(vertex_weights))]
    return as_names(vertex_weights, "vertex_weights", "weight")


def simplices_of(cycle: Any) -> list[Simplex]:
    """The simplices of a chain or a list of chains, each once."""
    chains = [cycle] if isinstance(cycle, Mapping) else cycle
    if not isinstance(chains, Sequence) or not all(isinstance(chain, Mapping) for chain in chains):
        raise TypeError("cycle must be a chain or a list of chains, as representative_cycles(bar) returns")
    return sorted({as_simplex(simplex) for chain in chains for simplex in chain})


def _check_simplex(simplex: Simplex, count: int) -> None:
    if len(simplex) > 3:
        raise ValueError(f"{list(simplex)} has dimension {len(simplex) - 1}; only 0, 1 and 2 can be drawn")
    if simplex[0] < 0 or simplex[-1] >= count:
        raise ValueError(f"{list(simplex)} has a vertex that is not among the {count} points")
