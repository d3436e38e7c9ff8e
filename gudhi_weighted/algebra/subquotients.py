"""The homology of two composable matrices, with generators and coordinates."""

from collections.abc import Callable, Sequence

from .modules import Module, module_of
from .ring import Ring
from .smith import Smith, Vector, multiply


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
