"""`plot_cycle`, which checks what a user gives and hands it to `plots`."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arguments import Simplex, as_points, as_simplex
from ..columns import is_mask, require_one_index, to_image
from ..errors import brief
from ..networks import as_network, by_node, places_of
from ..plots.clouds import Colouring, Cycle, Scatter, draw_cycles, vertices_of
from ..plots.images import draw_on_image
from ..weights.labels import Names, as_names, label_weights
from .display import check_labels, primes_of
from .image_cycles import is_on_image, picture_and_cubes
from .location import Location

if TYPE_CHECKING:
    from ..plots.canvas import Axes


def plot_cycle(
    points: ArrayLike | Mapping[Any, Any],
    cycle: Mapping[Any, Any] | Location | Iterable[Mapping[Any, Any] | Location],
    axes: "Axes | None" = None,
    *,
    vertex_weights: Any = None,
    labels: Any = None,
    label: Any = None,
    zoom: bool = False,
    graph: Any = None,
    weights: Any = None,
    construction: str | None = None,
) -> "Axes":
    """Draw a cycle of dimension 0, 1 or 2, or several, over a cloud in the plane or in space, or over an image.

    points: an array, or a mapping from node to position, as networkx's layouts give it. With a mapping the chain is on
        the nodes, and labels and weights may be given by node too. For a cycle of a `CubicalComplex`, an image of its
        shape, which may be in colour.
    cycle: a `Location`, `Locations`, a chain, or a list of chains. The points inside a torsion bar are drawn larger.
    labels: one for each point, which then has its label's colour. Among more than 12 labels, only those on the cycle or
        inside it have one. With `vertex_weights` the points are coloured by weight instead, and `labels={label: prime}`
        names the weights.
    label: one label, or a list of them, to bring out. The other points turn grey, and the cycle takes the colour of
        the label if there is only one.
    zoom: show only the cycle and what is round it.
    graph: a networkx graph or an adjacency matrix, whose edges are drawn in grey.
    weights: those of an image, whose special pixels are then tinted. Or give its `labels`.
    construction: "top_dimensional_cells" or "vertices", for a chain of cubes that you made yourself.

    >>> import gudhi_weighted as gw
    >>> points, labels = [[0, 0], [8, 0], [4, 8], [4, 3]], ["rim", "rim", "rim", "core"]
    >>> cech = gw.CechComplex(points=points, labels=labels)
    >>> cycles = cech.representative_cycles(cech.diagram().longest(1, label="core"))
    >>> plot_cycle(points, cycles, labels=labels, zoom=True).name
    'rectilinear'
    """
    if weights is not None and vertex_weights is not None:
        raise ValueError("give weights or vertex_weights, not both")
    vertex_weights = vertex_weights if weights is None else weights
    chains, inside = _chains_and_inside(cycle)
    if is_on_image(chains, construction):
        picture, boxes = picture_and_cubes(points, chains, construction)
        is_there = ~np.isnan(picture if picture.ndim == boxes.shape[2] else picture[..., 0])
        colouring = _colouring_of_pixels(is_there, vertex_weights, labels)
        chosen = _chosen(label, colouring)
        if label is None:
            touched = np.concatenate([np.floor(boxes), np.ceil(boxes)]).reshape(-1, is_there.ndim).astype(int)
            colouring, chosen = colouring.near(np.ravel_multi_index(tuple(touched.T), is_there.shape, "clip"))
        return draw_on_image(picture, boxes, colouring, axes, chosen, zoom)
    if graph is None and not isinstance(points, Mapping):
        require_one_index(points=points, labels=labels, weights=vertex_weights)
        scatter, places = as_scatter(points, vertex_weights, labels), None
    else:
        scatter, places = _scatter_of_nodes(points, vertex_weights, labels, graph)
    simplices = simplices_of(chains, places)
    guests = simplices_of([dict.fromkeys(zip(inside))], places)
    for simplex in simplices + guests:
        _check_simplex(simplex, len(scatter.points))
    chosen = _chosen(label, scatter.colouring)
    prime = chosen[0] if chosen and len(chosen) == 1 else None
    cycles = [Cycle(simplices, prime, guests)]
    if label is None:
        colouring, chosen = scatter.colouring.near(vertices_of(cycles))
        scatter = scatter._replace(colouring=colouring)
    return draw_cycles(scatter, cycles, axes, chosen, zoom)


def _chosen(label: Any, colouring: Colouring) -> list[Any] | None:
    return None if label is None else primes_of(label, colouring.labels)


def _scatter_of_nodes(points: Any, vertex_weights: Any, labels: Any, graph: Any) -> tuple[Scatter, dict[Any, int]]:
    """With the place of each node among its points."""
    nodes, edges, attributes = (list(points), None, None) if graph is None else as_network(graph)[:3]
    if vertex_weights is None:  # or else the labels name the primes
        labels = by_node(labels, nodes, attributes, "labels")
    vertex_weights = by_node(vertex_weights, nodes, attributes, "vertex_weights")
    scatter = as_scatter(by_node(points, nodes, attributes, "points"), vertex_weights, labels)
    if len(scatter.points) != len(nodes):
        raise ValueError(f"there are {len(scatter.points)} points for {len(nodes)} nodes; give one for each")
    return scatter._replace(edges=edges), places_of(nodes)


def as_scatter(points: Any, vertex_weights: Any, labels: Any) -> Scatter:
    """The points and what colours them, from the arguments of `plot_cycle`."""
    cloud = as_points(points)
    if not len(cloud):
        raise ValueError("there are no points to draw")
    if cloud.shape[1] not in (2, 3):
        raise ValueError(
            f"the points have {cloud.shape[1]} coordinates; project them to 2 or 3 to draw them. If they are an image, "
            "give construction="
        )

    return Scatter(cloud, _colouring(len(cloud), vertex_weights, labels))


def _colouring(count: int, vertex_weights: Any, labels: Any) -> Colouring:
    what = "vertex weights"
    if labels is not None and not isinstance(labels, Mapping):
        if vertex_weights is not None:
            raise ValueError("give a label for each point, or vertex_weights with labels={label: prime}; not both")
        what = "labels"
        vertex_weights, labels = label_weights(labels)
    check_labels(labels)
    if vertex_weights is None:
        return Colouring(None, labels or {})

    weights = _as_weights(vertex_weights)
    if len(weights.codes) != count:
        raise ValueError(f"there are {len(weights.codes)} {what} for {count} points; give one for each point")
    return Colouring(weights, labels or {})


def _colouring_of_pixels(is_there: NDArray[np.bool_], weights: Any, labels: Any) -> Colouring:
    """A pixel that is masked has the code −1."""

    def column(given: Any, name: str) -> Any:
        if given is None or isinstance(given, Mapping):
            return given
        return to_image(given, is_there.shape, name)[is_there]

    if is_mask(weights):
        weights = np.where(weights, 2, 1)
    colouring = _colouring(int(is_there.sum()), column(weights, "weights"), column(labels, "labels"))
    if colouring.weights is None:
        return colouring
    codes = np.full(is_there.size, -1, np.int32)
    codes[is_there.ravel()] = colouring.weights.codes
    return colouring._replace(weights=colouring.weights._replace(codes=codes))


def _as_weights(vertex_weights: Any) -> Names:
    """A picture only tells weights apart, so they may be of any ring."""
    if isinstance(vertex_weights, Mapping):
        vertex_weights = [vertex_weights.get(vertex) for vertex in range(len(vertex_weights))]
    return as_names(vertex_weights, "vertex_weights", "weight")


def _chains_and_inside(cycle: Any) -> tuple[list[Mapping[Any, Any]], list[Any]]:
    """With the points inside any located torsion bars."""
    is_several = isinstance(cycle, Iterable) and not isinstance(cycle, Mapping)
    cycles = list(cycle) if is_several else [cycle]
    if not all(isinstance(own, Mapping | Location) for own in cycles):
        raise TypeError(
            "cycle must be a chain or a list of chains, as representative_cycles(bar) returns, or from locate"
        )
    inside = [point for own in cycles if isinstance(own, Location) for point in own.inside]
    return [own.cycle if isinstance(own, Location) else own for own in cycles], inside


def simplices_of(chains: Iterable[Mapping[Any, Any]], places: Mapping[Any, int] | None = None) -> list[Simplex]:
    """The simplices of some chains, each once. Chains on nodes need the `places` of those."""
    cells = [cell for chain in chains for cell in chain]
    if places is not None:
        cells = [_on_places(cell, places) for cell in cells]
    return sorted(set(map(as_simplex, cells)))


def _on_places(cell: Any, places: Mapping[Any, int]) -> list[int]:
    if not isinstance(cell, tuple) or not all(node in places for node in cell):
        raise ValueError(f"the chain has {brief(cell)}, which is no tuple of nodes that have positions")
    return [places[node] for node in cell]


def _check_simplex(simplex: Simplex, count: int) -> None:
    if len(simplex) > 3:
        raise ValueError(f"{list(simplex)} has dimension {len(simplex) - 1}; only 0, 1 and 2 can be drawn")
    if simplex[0] < 0 or simplex[-1] >= count:
        raise ValueError(f"{list(simplex)} has a vertex that is not among the {count} points")
