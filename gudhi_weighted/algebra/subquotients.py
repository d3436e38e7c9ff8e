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
        place = {row: index for index, row in enumerate(self._rest)}
        classes = self._cycles.kernel_coordinates([{place[i]: c for i, c in v.items() if i in place} for v in changed])
        place = {pivot.row: index for index, pivot in enumerate(self._torsion, self.module.rank)}
        for coordinates, vector in zip(classes, changed, strict=True):
            coordinates.update({place[i]: c for i, c in vector.items() if i in place})
        return classes
