"""The weighted chain complex, with its weights multiplied out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.algorithm1 import Algorithm1
from ..algebra.matrices import SparseMatrix, matrix_of
from ..algebra.module_maps import Generators, ModuleMap, map_of
from ..algebra.ring import Element, Ring
from ..algebra.smith import Smith, Vector, add_multiple, multiply
from ..algebra.subquotients import Subquotient
from ..arguments import Simplex, as_simplex
from ..errors import WeightError
from ..runtime.workers import Workers
from ..weights.cell_weights import CellWeights

Chain = dict[Simplex, Any]

SMITH_LIMIT = 2_000


def boundary_columns(weights: CellWeights, k: int, simplices: NDArray[Any]) -> list[Vector]:
    """The boundaries of some k-simplices, by the faces' ranks in the filtration."""
    if not k or not len(simplices):
        return [{} for _ in simplices]
    faces, quotient = weights.cells.faces[k][simplices], weights.ring.quotient
    below = iter(weights.of(k - 1, faces.ravel()))
    return [
        {face: quotient(-weight if i & 1 else weight, next(below)) for i, face in enumerate(row)}
        for row, weight in zip(faces.tolist(), weights.of(k, simplices), strict=True)
    ]


def orientation(vertices: Sequence[int]) -> int:
    """The sign of the permutation that sorts distinct vertices."""
    return -1 if sum(a > b for a, b in combinations(vertices, 2)) & 1 else 1


def boundary_of(chain: Mapping[Any, Any], ring: Ring, weigh: Callable[[Simplex], Element]) -> Chain:
    """The boundary of a user's chain. Vertices out of order mean the orientation that they spell."""
    if not isinstance(chain, Mapping):
        raise TypeError(f"a chain is a dict from simplex to coefficient, such as {{(0, 1): 1}}; not {chain!r}")
    total: Chain = {}
    for vertices, value in chain.items():
        simplex = as_simplex(vertices)
        if len(simplex) != len(vertices):
            raise ValueError(f"{list(vertices)} repeats a vertex, and so is not a simplex")
        if not (weight := weigh(simplex)):
            raise WeightError(f"{list(simplex)} has weight 0, so it is not in the chain groups; leave it out")
        coefficient = ring.convert(value, f"the coefficient of {list(simplex)}") * orientation(list(vertices))
        faces = [simplex[:i] + simplex[i + 1 :] for i in range(len(simplex))] if len(simplex) > 1 else []
        column = {face: ring.quotient(-weight if i & 1 else weight, weigh(face)) for i, face in enumerate(faces)}
        add_multiple(total, column, coefficient)
    return {simplex: ring.export(total[simplex]) for simplex in sorted(total)}


class ChainComplex:
    """The chain complex at one filtration value. Each basis is in lexicographic order."""

    def __init__(self, weights: CellWeights, at: float, workers: Workers) -> None:
        weights.ring.require_integral()
        self.ring, self._weights, self._at, self._pause = weights.ring, weights.without_zeros(), at, workers.pause
        self._bases: dict[int, dict[Simplex, int]] = {}

    def count(self, k: int) -> int:
        return self._weights.cells.count(k, self._at)

    def basis(self, k: int) -> dict[Simplex, int]:
        """Each simplex, with its rank in the filtration."""
        if k not in self._bases:
            simplices = self._weights.cells.named(k, np.arange(self.count(k))) if self.count(k) else []
            self._bases[k] = dict(sorted((simplex, rank) for rank, simplex in enumerate(simplices)))
        return self._bases[k]

    def columns(self, k: int) -> list[Vector]:
        place = {rank: index for index, rank in enumerate(self.basis(k - 1).values())}
        columns = boundary_columns(self._weights, k, np.array(list(self.basis(k).values()), np.intp))
        return [{place[face]: entry for face, entry in column.items()} for column in columns]

    def matrix(self, k: int) -> SparseMatrix:
        return matrix_of(self.ring, list(self.basis(k - 1)), list(self.basis(k)), self.columns(k))

    def chains(self, k: int, vectors: Iterable[Vector]) -> list[Chain]:
        simplices = list(self.basis(k))
        return [{simplices[i]: self.ring.export(vector[i]) for i in sorted(vector)} for vector in vectors]

    def cycles(self, k: int) -> list[Chain]:
        self.ring.require_principal()
        return self.chains(k, Smith(self.ring, self.columns(k), self._pause).kernel())

    def boundaries(self, k: int) -> list[Chain]:
        self.ring.require_principal()
        return self.chains(k, Smith(self.ring, self.columns(k + 1), self._pause).image())

    def map_to(self, target: "ChainComplex", k: int, images: Sequence[Vector]) -> ModuleMap:
        """The map on H_k of the chain map with these columns."""
        self.ring.require_principal()
        (before, sources), (after, targets) = self._homology(k), target._homology(k)
        classes = after.coordinates([multiply(images, generator) for generator in before.generators])
        return map_of(before.module, after.module, classes, sources, targets)

    def _homology(self, k: int) -> tuple[Subquotient, Generators]:
        homology = Subquotient(self.ring, self.columns(k), self.columns(k + 1), self._pause)
        return homology, tuple(tuple(chain.items()) for chain in self.chains(k, homology.generators))

    def include_in(self, later: "ChainComplex", k: int) -> ModuleMap:
        place = {simplex: index for index, simplex in enumerate(later.basis(k))}
        return self.map_to(later, k, [{place[simplex]: self.ring.one} for simplex in self.basis(k)])

    def algorithm_1(self, later: "ChainComplex", k: int) -> Algorithm1:
        self.ring.require_principal()
        size = self.count(k - 1) + later.count(k) + later.count(k + 1)
        if size > SMITH_LIMIT:
            raise ValueError(
                f"the matrices of Algorithm 1 would have {size:,} simplices, and it takes at most {SMITH_LIMIT:,}; "
                "persistent_homology with the default method='auto' gives the same group at any size"
            )
        return Algorithm1(self.matrix(k), later.matrix(k + 1), self._pause)
