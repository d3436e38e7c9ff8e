"""A complex that is given, and stands for itself under any weights."""

from collections.abc import Hashable
from dataclasses import dataclass

from ..engine.cells import NamedCells
from ..homology.persistent import SharedReduction
from ..homology.primewise import Plan, StandIns
from ..runtime.compiler import Int32
from ..runtime.workers import Workers


@dataclass(eq=False)
class Fixed(StandIns):
    """The weights must not be 0, since that would take simplices away."""

    cells: NamedCells
    reduction: SharedReduction

    def key(self, levels: Int32) -> Hashable:
        return None

    def plan(self, levels: list[Int32], top: int, workers: Workers) -> Plan:
        return Plan(lambda _: self.cells, self.cells.size)

    def shared_reduction(self) -> SharedReduction:
        return self.reduction
