"""Many small complexes as one, so that they share the fixed costs of the engine. See "Batches" in docs/algorithm.md."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..algebra.domains import ring_of
from ..diagrams.table import BarTable
from ..engine.arithmetic import Arithmetic
from ..engine.cells import Cells, starts_of
from ..engine.deaths import CellPairs
from ..engine.free import FreeReduction
from ..engine.simplices import Simplices
from ..engine.torsion import Torsion
from ..runtime.compiler import COMPILER, Int32
from ..runtime.workers import Workers
from .barcode import Barcode, Part, free_parts

TORSION = 0  # as the prime of a bar, which is its copy's own


class SideBySide(NamedTuple):
    """The disjoint union of some *copies*: complexes, each with its levels at one prime.

    The cells of each copy are in the order of its filtration, but the values of the whole need not be.
    """

    cells: Cells
    levels: list[Int32]  # by dimension
    owners: list[Int32]  # the copy of each cell

    @staticmethod
    def of(copies: Sequence[tuple[Cells, list[Int32]]]) -> "SideBySide":
        """The levels are those of all dimensions. No face is a zero."""
        values, faces, levels, owners = [], [], [], []
        firsts = np.zeros(len(copies), np.int32)  # in the dimension below
        for k in range(max(cells.dimension for cells, _ in copies) + 1):
            reaching = [copy for copy in copies if copy[0].dimension >= k]
            counts = np.array([cells.count(k) for cells, _ in copies], np.int32)
            owners.append(np.repeat(np.arange(len(copies), dtype=np.int32), counts))
            values.append(np.concatenate([cells.values[k] for cells, _ in reaching]))
            levels.append(np.concatenate([own[k] for _, own in reaching]))
            faces.append(np.concatenate([cells.table(k) for cells, _ in reaching]) + firsts.take(owners[k])[:, None])
            firsts = starts_of(counts)
        return SideBySide(Cells(values, faces), levels, owners)

    @staticmethod
    def of_union(union: Simplices, levels: Sequence[Int32], kind: str) -> "SideBySide":
        """Its points are those of each copy in turn, and have these levels."""
        owner_of_point = np.repeat(np.arange(len(levels), dtype=np.int32), list(map(len, levels)))
        owner_of_vertex = owner_of_point.take(union.points)
        vertex_levels = np.concatenate(levels).take(union.points)
        owners = [
            owner_of_vertex.take(last[: len(values)]) for last, values in zip(union.last, union.values, strict=False)
        ]
        return SideBySide(union, union.spread(vertex_levels, union.dimension, add=kind == "product"), owners)

    def bars(
        self, dimensions: range, least: float, arithmetic: Arithmetic | None, workers: Workers
    ) -> tuple[BarTable, Int32]:
        """Those longer than `least`, and the copy of each. With no arithmetic there are only the free ones."""
        COMPILER.expect(self.cells.size, passes=2)
        free = FreeReduction(self.cells)
        present = [k for k in range(self.cells.dimension + 1) if k in dimensions]
        parts = free_parts(free, present, workers)
        for k in present:
            if arithmetic and self.cells.count(k + 1):
                parts[Part(k, TORSION)] = Torsion(free, k, workers).bars(self.levels, arithmetic, workers)
        barcode = Barcode(self.cells, ring_of(None), False, [], parts, dimensions, min_persistence=least)
        shown = list(barcode.shown())
        owners = [self.owners[part.birth_dimension].take(pairs.births) for part, pairs, _ in shown]
        return BarTable.join([table for _, _, table in shown]), np.concatenate([np.empty(0, np.int32), *owners])


def torsion_at_once(
    cells: Cells, levels: list[list[Int32]], dimensions: list[int], arithmetic: Arithmetic, workers: Workers
) -> dict[Part, CellPairs]:
    """That of one complex at the primes with these levels, from a copy for each."""
    copies = SideBySide.of([(cells, own) for own in levels])
    free = FreeReduction(copies.cells)
    parts: dict[Part, CellPairs] = {}
    for k in dimensions:
        pairs = Torsion(free, k, workers).bars(copies.levels, arithmetic, workers)
        owners = copies.owners[k + 1].take(pairs.births)
        firsts = owners * np.int32(cells.count(k + 1))
        pairs = CellPairs(pairs.births - firsts, np.maximum(pairs.deaths - firsts, -1), pairs.copies)
        parts |= {Part(k, prime): pairs.take(owners == prime) for prime in range(len(levels))}
    return parts
