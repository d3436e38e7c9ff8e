"""Homology groups with generators and coordinates, and homomorphisms between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..arguments import Simplex
from ..errors import printable
from ..pickling import recorded
from .matrices import SparseMatrix, matrix_of, vectors_of
from .modules import Module, module_of
from .ring import Element, Ring
from .smith import Smith, Vector, multiply

Generators = tuple[tuple[tuple[Simplex, Any], ...], ...]  # chains, each as the items of its dict


@recorded("ModuleMap", "source target _matrix _source_generators _target_generators")
@dataclass(frozen=True, repr=False)
class ModuleMap:
    """A homomorphism from the module `source` to the module `target`.

    Each has one generator for each summand, in the order in which it prints: the free ones, then one for each
    invariant factor.

    >>> from gudhi_weighted.examples import filtration_l
    >>> eta = filtration_l().persistence_map(1, 1, 3)
    >>> eta
    ModuleMap: Z → Z/2
    >>> eta.image(), eta.kernel(), eta.cokernel()
    (Z/2, Z, 0)
    """

    source: Module
    target: Module
    _matrix: SparseMatrix
    _source_generators: Generators
    _target_generators: Generators

    @property
    def matrix(self) -> Any:
        """A SymPy matrix. Column j is the image of the source's generator j, on the target's generators.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence_map(1, 1, 3).matrix
        Matrix([[1]])
        """
        return self._matrix.to_sympy().as_immutable()

    @property
    def source_generators(self) -> list[dict[Simplex, Any]]:
        """The generators of the source, as cycles.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence_map(1, 1, 3).source_generators
        [{(0, 2): 1, (0, 3): -1, (2, 3): 1}]
        """
        return list(map(dict, self._source_generators))

    @property
    def target_generators(self) -> list[dict[Simplex, Any]]:
        """The generators of the target, as cycles.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence_map(1, 1, 3).target_generators
        [{(0, 2): 1, (0, 3): -1, (2, 3): 1}]
        """
        return list(map(dict, self._target_generators))

    def cokernel(self) -> Module:
        """The target modulo the image.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence_map(1, 0, 3).cokernel()
        Z/2
        """
        return self._presented(len(self._matrix.rows), self._with_relations())

    def image(self) -> Module:
        """The image, a submodule of the target.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence_map(0, 0, 1).image()
        Z^2
        """
        count = len(self._matrix.columns)
        kernel = self._with_relations().kernel()
        vanishing = [{j: c for j, c in vector.items() if j < count} for vector in kernel]  # the source's part of each
        return self._presented(count, Smith(self.source._ring, vanishing))

    def kernel(self) -> Module:
        """The kernel, a submodule of the source.

        >>> from gudhi_weighted.examples import filtration_l
        >>> filtration_l().persistence_map(0, 0, 3).kernel()
        Z^3
        """
        ring = self.source._ring
        images = vectors_of(self._matrix)
        target_orders = _orders(self.target)
        smith = self._with_relations()  # its kernel is the free module of the vectors whose image is a relation

        # A relation of the source lies in that kernel, once it is joined by the relations that undo its image.
        relations = []
        for j, order in _orders(self.source).items():
            relation = {j: order}
            for i, coefficient in images[j].items():
                column = len(images) + i - self.target.rank  # that of the target's relation for its generator i
                relation[column] = -ring.quotient(order * coefficient, target_orders[i])
            relations.append(relation)
        return self._presented(len(smith.null_columns()), Smith(ring, smith.kernel_coordinates(relations)))

    def __matmul__(self, first: "ModuleMap") -> "ModuleMap":
        if not isinstance(first, ModuleMap):
            return NotImplemented
        if (first.target, first._target_generators) != (self.source, self._source_generators):
            raise ValueError("g @ f needs the target of f to be the source of g: the same homology of the same complex")
        outer = vectors_of(self._matrix)
        images = [multiply(outer, vector) for vector in vectors_of(first._matrix)]
        return map_of(first.source, self.target, images, first._source_generators, self._target_generators)

    def __repr__(self) -> str:
        return printable(f"ModuleMap: {self.source} → {self.target}")

    def _repr_latex_(self) -> str:
        source = self.source._repr_latex_().strip("$")
        target = self.target._repr_latex_().strip("$")
        return rf"${source} \longrightarrow {target}$"

    def _with_relations(self) -> Smith:
        """The Smith form of the matrix with a further column for each relation of the target."""
        relations = [{i: order} for i, order in _orders(self.target).items()]
        return Smith(self.source._ring, vectors_of(self._matrix) + relations)

    def _presented(self, generators: int, relations: Smith) -> Module:
        return module_of(self.source._ring, generators - len(relations.pivots), relations.diagonal)


def _orders(module: Module) -> dict[int, Element]:
    """The order of each torsion generator, by its place among all the generators."""
    return {i: module._ring.convert(order) for i, order in enumerate(module.torsion, module.rank)}


def map_of(
    source: Module, target: Module, images: Sequence[Vector], before: Generators, after: Generators
) -> ModuleMap:
    """The map with these images of the generators. They are reduced, so that equal maps have equal matrices."""
    ring = source._ring
    orders = _orders(target)
    vectors = []
    for image in images:
        reduced = {i: ring.residue(c, orders[i]) if i in orders else c for i, c in image.items()}
        vectors.append({i: c for i, c in reduced.items() if c})
    matrix = matrix_of(ring, range(len(after)), range(len(before)), vectors)
    return ModuleMap(source, target, matrix, before, after)


class Subquotient:
    """ker(`boundary`) / im(`coming`), where both are lists of columns. The free generators come first."""

    def __init__(
        self, ring: Ring, boundary: Sequence[Vector], coming: Sequence[Vector], pause: Callable[[], None]
    ) -> None:
        self._boundaries = Smith(ring, coming, pause)
        self._torsion = [pivot for pivot in self._boundaries.pivots if not ring.is_unit(pivot.entry)]
        # The rows without a pivot span a complement of the chains that have a multiple which bounds.
        self._rest = self._boundaries.null_rows(len(boundary))
        complement = self._boundaries.row_basis(self._rest)
        self._cycles = Smith(ring, [multiply(boundary, chain) for chain in complement], pause)
        free = [multiply(complement, vector) for vector in self._cycles.kernel()]
        self.generators = free + self._boundaries.row_basis(pivot.row for pivot in self._torsion)
        self.module: Module = module_of(ring, len(free), [pivot.entry for pivot in self._torsion])

    def coordinates(self, cycles: Sequence[Vector]) -> list[Vector]:
        """The classes of some cycles, on the generators."""
        changed = self._boundaries.row_coordinates(cycles)
        in_complement = {row: index for index, row in enumerate(self._rest)}
        among_generators = {pivot.row: index for index, pivot in enumerate(self._torsion, self.module.rank)}
        free_parts = self._cycles.kernel_coordinates([_renumbered(vector, in_complement) for vector in changed])
        torsion_parts = [_renumbered(vector, among_generators) for vector in changed]
        return [free | torsion for free, torsion in zip(free_parts, torsion_parts, strict=True)]


def _renumbered(vector: Vector, place: dict[int, int]) -> Vector:
    """The entries that have a place, each moved there."""
    return {place[index]: entry for index, entry in vector.items() if index in place}
