"""The weighted chain complex, with its weights multiplied out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.algorithm1 import Algorithm1
from ..algebra.matrices import SparseMatrix, matrix_of
from ..algebra.module_maps import Generators, ModuleMap, Subquotient, map_of
from ..algebra.ring import Element, Ring
from ..algebra.smith import Smith, Vector, add_multiple, multiply
from ..arguments import Simplex, as_simplex
from ..engine.cells import face_sign
from ..engine.simplices import orientation
from ..errors import WeightError
from ..runtime.workers import Workers
from ..weights.cell_weights import CellWeights

Chain = dict[Simplex, Any]

SMITH_LIMIT = 2_000  # simplices


def boundary_columns(weights: CellWeights, k: int, simplices: NDArray[Any]) -> list[Vector]:
    """The boundaries of some k-simplices, by the faces' ranks in the filtration."""
    if k == 0 or not len(simplices):
        return [{} for _ in simplices]
    faces = weights.cells.table(k)[simplices]
    face_weights = iter(weights.of(k - 1, faces.ravel()))  # in the order in which the loop meets the faces
    columns = []
    for row, weight in zip(faces.tolist(), weights.of(k, simplices), strict=True):
        columns.append({face: _entry(weights.ring, i, weight, next(face_weights)) for i, face in enumerate(row)})
    return columns


def _entry(ring: Ring, i: int, weight: Element, face_weight: Element) -> Element:
    """The coefficient in ∂σ of the face in place i: ± w(σ) / w(face)."""
    return ring.quotient(weight * face_sign(i), face_weight)


def boundary_of(chain: Mapping[Any, Any], ring: Ring, weigh: Callable[[Simplex], Element]) -> Chain:
    """The boundary of a user's chain. Vertices out of order mean the orientation that they spell."""
    if not isinstance(chain, Mapping):
        raise TypeError(f"a chain is a dict from simplex to coefficient, such as {{(0, 1): 1}}; not {chain!r}")
    total: Chain = {}
    for vertices, value in chain.items():
        simplex = as_simplex(vertices)
        if len(simplex) != len(vertices):
            raise ValueError(f"{list(vertices)} repeats a vertex, and so is not a simplex")
        weight = weigh(simplex)
        if not weight:
            raise WeightError(f"{list(simplex)} has weight 0, so it is not in the chain groups; leave it out")
        coefficient = ring.convert(value, f"the coefficient of {list(simplex)}") * orientation(map(int, vertices))
        if len(simplex) == 1:
            continue
        faces = [simplex[:i] + simplex[i + 1 :] for i in range(len(simplex))]
        column = {face: _entry(ring, i, weight, weigh(face)) for i, face in enumerate(faces)}
        add_multiple(total, column, coefficient)
    return {simplex: ring.export(total[simplex]) for simplex in sorted(total)}


class ChainComplex:
    """The chain complex at one filtration value. Each basis is in lexicographic order."""

    def __init__(self, weights: CellWeights, at: float, workers: Workers) -> None:
        weights.ring.require_integral()
        self.ring = weights.ring
        self._weights = weights.without_zeros()
        self._at = at
        self._pause = workers.pause
        self._bases: dict[int, dict[Simplex, int]] = {}

    def count(self, k: int) -> int:
        return self._weights.cells.count(k, self._at)

    def basis(self, k: int) -> dict[Simplex, int]:
        """Each simplex, with its rank in the filtration."""
        if k not in self._bases:
            count = self.count(k)
            simplices = self._weights.cells.named(k, np.arange(count)) if count else []
            ranks = {simplex: rank for rank, simplex in enumerate(simplices)}
            self._bases[k] = dict(sorted(ranks.items()))
        return self._bases[k]

    def columns(self, k: int) -> list[Vector]:
        """The boundary of each k-simplex, by places in the basis below."""
        place = {rank: index for index, rank in enumerate(self.basis(k - 1).values())}
        ranks = np.array(list(self.basis(k).values()), np.intp)
        columns = boundary_columns(self._weights, k, ranks)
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
        before = self._homology(k)
        after = target._homology(k)
        classes = after.coordinates([multiply(images, generator) for generator in before.generators])
        return map_of(before.module, after.module, classes, self._generators(k, before), target._generators(k, after))

    def _homology(self, k: int) -> Subquotient:
        return Subquotient(self.ring, self.columns(k), self.columns(k + 1), self._pause)

    def _generators(self, k: int, homology: Subquotient) -> Generators:
        return tuple(tuple(chain.items()) for chain in self.chains(k, homology.generators))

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
