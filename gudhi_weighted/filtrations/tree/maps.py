"""Morphisms of weighted complexes."""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np

from ...algebra.matrices import SparseMatrix, matrix_of
from ...algebra.module_maps import ModuleMap
from ...algebra.ring import Element
from ...algebra.smith import Vector
from ...arguments import Simplex, as_dimension, as_items, as_vertex
from ...columns import refuse_wrappers
from ...engine.simplices import orientation
from ...errors import WeightError, brief, printable, type_name
from ...homology.chains import ChainComplex
from ...runtime.progress import working
from ...runtime.workers import Workers
from ...weights.weightings import is_column
from .simplex_tree import WeightedSimplexTree, state_of


class WeightedSimplicialMap:
    """A simplicial map under which the weight of each image divides that of its simplex.

    `vertex_map` is a mapping, a sequence indexed by vertex, or a function. The map holds snapshots of both trees, and
    pays no heed to their filtrations.

    >>> import gudhi_weighted as gw
    >>> from gudhi_weighted.examples import filtration_l
    >>> weighted = filtration_l()
    >>> plain = gw.WeightedSimplexTree(weighted.to_simplex_tree())
    >>> f = WeightedSimplicialMap(weighted, plain, [0, 1, 2, 3])
    >>> f.induced_map(1)
    ModuleMap: Z/2 → 0
    >>> f @ WeightedSimplicialMap(weighted, weighted, lambda vertex: vertex) == f
    True
    """

    __slots__ = ("_source", "_source_weights", "_target", "_target_weights", "_vertex_map")

    def __init__(self, source: WeightedSimplexTree, target: WeightedSimplexTree, vertex_map: Any) -> None:
        if not isinstance(source, WeightedSimplexTree) or not isinstance(target, WeightedSimplexTree):
            raise TypeError("source and target must be WeightedSimplexTrees; wrap a GUDHI tree in one")
        if source.ring != target.ring:
            raise ValueError(f"the source is over {source.ring} and the target over {target.ring}; use one ring")
        self._source = source.copy()
        self._target = target.copy()
        self._source_weights = _all_weights(self._source)
        self._target_weights = _all_weights(self._target)
        self._vertex_map = _as_dict(vertex_map, state_of(source).snapshot.trie.vertices.tolist())
        self._check_morphism()

    def _check_morphism(self) -> None:
        ring = state_of(self._source).ring
        for simplex, weight in self._source_weights.items():
            image = tuple(sorted({self._vertex_map[vertex] for vertex in simplex}))
            if image not in self._target_weights:
                raise ValueError(f"the map is not simplicial: {list(simplex)} goes to {list(image)}, not in the target")
            if not ring.divides(self._target_weights[image], weight):
                raise WeightError(
                    f"the map is not a morphism: {list(simplex)} goes to {list(image)}, whose weight "
                    f"{brief(ring.export(self._target_weights[image]))} does not divide {brief(ring.export(weight))}"
                )

    @property
    def source(self) -> WeightedSimplexTree:
        """A copy of the source.

        >>> from gudhi_weighted.examples import filtration_l
        >>> WeightedSimplicialMap(filtration_l(), filtration_l(), range(4)).source == filtration_l()
        True
        """
        return self._source.copy()

    @property
    def target(self) -> WeightedSimplexTree:
        """A copy of the target.

        >>> from gudhi_weighted.examples import filtration_k, filtration_l
        >>> WeightedSimplicialMap(filtration_k(), filtration_l(), [0, 0, 0, 0]).target == filtration_l()
        True
        """
        return self._target.copy()

    @property
    def vertex_map(self) -> dict[int, int]:
        """The image of each vertex.

        >>> from gudhi_weighted.examples import filtration_l
        >>> WeightedSimplicialMap(filtration_l(), filtration_l(), [0, 1, 3, 2]).vertex_map
        {0: 0, 1: 1, 2: 3, 3: 2}
        """
        return dict(self._vertex_map)

    def chain_map(self, dimension: int, *, progress: bool | None = None, n_jobs: int | None = None) -> SparseMatrix:
        """The matrix of σ ↦ ± w(σ)/w(f(σ)) · f(σ). The sign is that of the permutation that sorts the image.

        >>> from gudhi_weighted.examples import filtration_l
        >>> WeightedSimplicialMap(filtration_l(), filtration_l(), [0, 1, 3, 2]).chain_map(2).to_sympy()
        Matrix([[-1]])
        """
        with working(progress, n_jobs) as workers:
            k = as_dimension(dimension)
            source, target = self._chain_complexes(workers)
            columns = self._columns(k, source, target)
            return matrix_of(source.ring, list(target.basis(k)), list(source.basis(k)), columns)

    def induced_map(self, dimension: int, *, progress: bool | None = None, n_jobs: int | None = None) -> ModuleMap:
        """The map on homology.

        >>> from gudhi_weighted.examples import filtration_k, filtration_l
        >>> WeightedSimplicialMap(filtration_k(), filtration_l(), [0, 0, 0, 0]).induced_map(1).cokernel()
        Z/2
        """
        with working(progress, n_jobs) as workers:
            k = as_dimension(dimension)
            source, target = self._chain_complexes(workers)
            return source.map_to(target, k, self._columns(k, source, target))

    def _chain_complexes(self, workers: Workers) -> tuple[ChainComplex, ChainComplex]:
        return state_of(self._source).chains(inf, workers), state_of(self._target).chains(inf, workers)

    def _columns(self, k: int, source: ChainComplex, target: ChainComplex) -> list[Vector]:
        place = {simplex: index for index, simplex in enumerate(target.basis(k))}
        columns: list[Vector] = []
        for simplex in source.basis(k):
            vertices = [self._vertex_map[vertex] for vertex in simplex]
            image = tuple(sorted(set(vertices)))
            if len(image) < len(simplex):  # two vertices merge
                columns.append({})
                continue
            ratio = source.ring.quotient(self._source_weights[simplex], self._target_weights[image])
            columns.append({place[image]: ratio * orientation(vertices)})
        return columns

    def __matmul__(self, first: "WeightedSimplicialMap") -> "WeightedSimplicialMap":
        if not isinstance(first, WeightedSimplicialMap):
            return NotImplemented
        if first._source.ring != self._source.ring or first._target_weights != self._source_weights:
            raise ValueError("g @ f needs the target of f to be the source of g, with the same weights")
        composite = {vertex: self._vertex_map[image] for vertex, image in first._vertex_map.items()}
        return WeightedSimplicialMap(first._source, self._target, composite)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WeightedSimplicialMap):
            return NotImplemented
        return (self._vertex_map, self._source, self._target) == (other._vertex_map, other._source, other._target)

    def __hash__(self) -> int:
        return hash(tuple(self._vertex_map.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return WeightedSimplicialMap, (self._source, self._target, self._vertex_map)

    def __repr__(self) -> str:
        sizes = f"{len(self._source_weights):,} → {len(self._target_weights):,} simplices"
        return printable(f"<WeightedSimplicialMap over {self._source.ring}: {sizes}>")


def _all_weights(tree: WeightedSimplexTree) -> dict[Simplex, Element]:
    weights = state_of(tree).weights(Workers())
    found: dict[Simplex, Element] = {}
    for k, values in enumerate(weights.cells.values):
        simplices = np.arange(len(values))
        found.update(zip(weights.cells.named(k, simplices), weights.of(k, simplices), strict=True))
    return found


def _as_dict(vertex_map: Any, vertices: list[int]) -> dict[int, int]:
    refuse_wrappers(vertex_map, "vertex_map")
    if is_column(vertex_map):
        vertex_map = dict(enumerate(as_items(vertex_map, "vertex_map")))
    elif callable(vertex_map):
        vertex_map = {vertex: vertex_map(vertex) for vertex in vertices}
    if not isinstance(vertex_map, Mapping):
        raise TypeError(f"vertex_map must be a mapping, a sequence or a function, not {type_name(vertex_map)}")
    for vertex in vertices:
        if vertex not in vertex_map:
            raise ValueError(f"vertex {vertex} has no image; give one for each vertex of the source")
    return {vertex: as_vertex(vertex_map[vertex]) for vertex in vertices}
