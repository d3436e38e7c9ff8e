"""The weightings that users ask for by name. They know no ring or tree yet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..arguments import as_integer, as_items, as_vertex
from ..columns import refuse_wrappers, to_numpy
from ..errors import WeightError, brief, type_name
from ..pickling import recorded


@recorded("VertexWeighting", "kind weights vertices")
@dataclass(frozen=True, eq=False, repr=False)
class VertexWeighting:
    kind: str
    weights: Any  # a 1-D array, or a list
    vertices: tuple[int, ...] | None  # None if the weights are indexed by vertex

    def __repr__(self) -> str:
        return f"{self.kind}_weighting({len(self.weights)} vertex weights)"


@recorded("SpecialPointWeighting", "vertices dimension weight")
@dataclass(frozen=True, repr=False)
class SpecialPointWeighting:
    vertices: tuple[int, ...]
    dimension: int
    weight: Any

    def __repr__(self) -> str:
        return f"special_point_weighting({len(self.vertices)} vertices, {self.dimension}, {brief(self.weight)})"


def product_weighting(vertex_weights: Any) -> VertexWeighting:
    """Weigh a simplex by the product of its vertices' weights: a sequence, or a mapping from vertex to weight.

    >>> import gudhi, gudhi_weighted as gw
    >>> tree = gudhi.RipsComplex(points=[[0], [1]]).create_simplex_tree(1)
    >>> gw.WeightedSimplexTree(tree, gw.product_weighting([4, 6])).weight([0, 1])
    24
    """
    return vertex_weighting("product", vertex_weights)


def lcm_weighting(vertex_weights: Any) -> VertexWeighting:
    """Weigh a simplex by the lcm of its vertices' weights: a sequence, or a mapping from vertex to weight.

    >>> import gudhi, gudhi_weighted as gw
    >>> tree = gudhi.RipsComplex(points=[[0], [1]]).create_simplex_tree(1)
    >>> gw.WeightedSimplexTree(tree, gw.lcm_weighting({0: 4, 1: 6})).weight([0, 1])
    12
    """
    return vertex_weighting("lcm", vertex_weights)


def special_point_weighting(vertices: Iterable[int], dimension: int, weight: Any = 2) -> SpecialPointWeighting:
    """Give `weight` to the simplices above `dimension` that hold one of `vertices`, and 1 to all others.

    Torsion in that dimension then shows the cycles that only such simplices fill.

    >>> import gudhi, gudhi_weighted as gw
    >>> tree = gudhi.RipsComplex(points=[[0], [1], [2]]).create_simplex_tree(2)
    >>> weighted = gw.WeightedSimplexTree(tree, gw.special_point_weighting([2], dimension=1))
    >>> weighted.weight([1, 2]), weighted.weight([0, 1, 2])
    (1, 2)
    """
    refuse_wrappers(vertices, "vertices")
    if not isinstance(vertices, Iterable):
        raise TypeError(f"vertices must be a list of the special vertices, such as [{vertices}]")
    listed = [as_vertex(vertex) for vertex in as_items(vertices, "vertices")]
    special = tuple(sorted(set(listed)))
    if len(listed) > 2 and set(special) <= {0, 1}:
        raise ValueError("vertices looks like a mask of 0 and 1; give the vertices themselves, np.flatnonzero(mask)")
    return SpecialPointWeighting(special, as_integer(dimension, "dimension", -1), weight)


def check_kind(kind: str) -> None:
    if kind not in ("product", "lcm"):
        raise ValueError(f"weighting must be 'product' or 'lcm', not {kind!r}")


def vertex_weighting(kind: str, weights: Any) -> VertexWeighting:
    check_kind(kind)
    if isinstance(weights, Mapping):
        return VertexWeighting(kind, list(weights.values()), tuple(map(as_vertex, weights)))
    if isinstance(weights, VertexWeighting):
        raise TypeError(f"give the plain vertex weights here, with weighting={weights.kind!r} for a builder")
    if isinstance(weights, tuple) and len(weights) == 2 and type(weights[1]) is dict:
        raise TypeError("label_weights returns a pair; unpack it as `weights, primes`, and give the weights")
    if getattr(getattr(weights, "index", None), "nlevels", 1) > 1:
        raise TypeError("a column is read as vertex weights by position; for weights of simplices give its to_dict()")
    if not is_column(weights):
        refuse_wrappers(weights, "the vertex weights")
        raise TypeError(f"vertex weights must be a sequence, an array or a mapping, not {type_name(weights)}")
    if isinstance(weights, list | tuple):  # a list is quicker to go through than an array of objects
        return VertexWeighting(kind, list(weights), None)
    array = to_numpy(weights, "the vertex weights")
    if array.ndim != 1:
        raise WeightError(f"the vertex weights have shape {array.shape}; give one weight for each vertex")
    return VertexWeighting(kind, array.copy(), None)


def is_column(weights: Any) -> bool:
    if isinstance(weights, str | bytes):
        return False
    if isinstance(weights, Sequence):
        return True
    return hasattr(weights, "__array__") and getattr(weights, "ndim", 1) > 0
