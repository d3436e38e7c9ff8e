"""What a diagram holds. The rest of the package reads this, and users read `WeightedDiagram`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from ..algebra.domains import describe, ring_described
from ..algebra.ring import Element, Ring
from ..arguments import as_dimension
from ..errors import brief
from ..files.archive import Record
from .bar import Bar
from .display import Labels, label_of
from .table import FREE, TYPES, BarTable, lengths, run_starts


@dataclass(frozen=True, eq=False)
class Contents:
    unsorted: BarTable
    primes: Sequence[Element]
    ring: Ring
    over_fractions: bool
    labels: dict[Any, int] | None = None
    threshold: float = np.inf  # where the filtration was cut off
    left_out: int | None = None  # the top dimension of a tree, if it was not computed

    @cached_property
    def table(self) -> BarTable:
        return self.unsorted.merged()

    @property
    def dimensions(self) -> list[int]:
        return np.unique(self.unsorted.dimension).tolist()

    def with_used_primes(self) -> "Contents":
        used = np.flatnonzero(np.bincount(self.unsorted.prime + 1)[1:])
        renumbered = np.full(len(self.primes) + 1, FREE, np.int32)
        renumbered[used] = np.arange(len(used))
        table = self.unsorted._replace(prime=renumbered[self.unsorted.prime])
        return replace(self, unsorted=table, primes=tuple(self.primes[index] for index in used.tolist()))

    def longer_than(self, least: float) -> "Contents":
        table = self.unsorted
        return replace(self, unsorted=table.take((lengths(table.birth, table.death) > least) | (table.death == np.inf)))

    def select(self, dimension: int, kind: str = "all", prime: Any = None) -> BarTable:
        """The rows of a dimension and kind. With a prime, only its torsion, with its exponents as the copies."""
        if kind not in ("all", "free", "torsion"):
            raise ValueError(f"kind must be 'all', 'free' or 'torsion', not {kind!r}")
        table = self.table
        rows = table.dimension == as_dimension(dimension)
        table = table.take(rows if kind == "all" else rows & ((table.prime == FREE) == (kind == "free")))
        if prime is None:
            return table
        copies = table.copies * np.array([*self._exponents(prime), 0])[table.prime]
        return table._replace(copies=copies).take(copies > 0)

    def intervals(self, dimension: int, kind: str = "all", prime: Any = None) -> NDArray[np.float64]:
        table = self.select(dimension, kind, prime)
        return np.repeat(np.column_stack([table.birth, table.death]), table.copies, axis=0)

    def _exponents(self, prime: Any) -> list[int]:
        """The exponent of `prime` in each of our primes, of which a large one may be composite."""
        ring = self.ring
        if isinstance(prime, str):
            raise TypeError(f"prime must be a prime, not the label {prime!r}; look it up in label_weights' dictionary")
        element = ring.convert(prime, "prime")
        if not self.primes and ring.domain != sympy.ZZ:
            return []
        if ring.normal(element) not in self.primes:
            factors = [factor.element for factor in ring.primes([element])] if element else []
            if ring.normal(element) not in factors:
                raise ValueError(f"{brief(prime)} is not a prime of {ring.domain}; see the diagram's .primes")
        return [ring.split(factor, element)[0] for factor in self.primes]

    def longest(self, dimension: int, kind: str, finite: bool) -> Bar | None:
        table = self.select(dimension, kind)
        if finite:
            table = table.take(np.isfinite(table.birth) & np.isfinite(table.death))
        bars, _ = self.bars(table.take((table.birth == table.birth[:1]) & (table.death == table.death[:1])))
        return bars[0] if bars else None

    def bars(self, table: BarTable) -> tuple[list[Bar], list[list[int]]]:
        """The bars of some rows, and the indices of each one's primes."""
        starts = run_starts(table.dimension, table.birth, table.death, table.prime == FREE)
        primes, copies, ring = table.prime.tolist(), table.copies.tolist(), self.ring
        orders: dict[tuple[tuple[int, int], ...], Any] = {}
        bars: list[Bar] = []
        factors: list[list[int]] = []
        ends, heads = [*starts[1:].tolist(), len(primes)], table.take(starts)
        places = heads.dimension.tolist(), heads.birth.tolist(), heads.death.tolist()
        for start, end, k, birth, death in zip(starts.tolist(), ends, *places, strict=False):
            if primes[start] == FREE:
                bars += [Bar(k, birth, death)] * copies[start]
                factors += [[]] * copies[start]
                continue
            if (key := tuple(zip(primes[start:end], copies[start:end], strict=True))) not in orders:
                orders[key] = ring.export(ring.normal(ring.product(self.primes[i] ** e for i, e in key)))
            bars.append(Bar(k, birth, death, orders[key]))
            factors.append(primes[start:end])
        return bars, factors

    def labelled_bars(self, labels: Labels) -> tuple[list[Bar], list[str]]:
        bars, factors = self.bars(self.table)
        names = [label_of(self.ring.export(prime), labels) for prime in self.primes]
        return bars, [", ".join(filter(None, (names[i] for i in indices))) for indices in factors]

    def record(self) -> Record:
        primes = list(map(self.ring.encode, self.primes))
        facts = {"ring": describe(self.ring.domain), "fractions": self.over_fractions, "primes": primes}
        return Record({"kind": "diagram", **facts}, self.table._asdict())

    @staticmethod
    def restored(record: Record) -> "Contents":
        ring = ring_described(record.facts["ring"])
        ring.require_principal()
        primes = list(map(ring.decode, record.facts["primes"]))
        count = len(record.array("dimension", np.int32, None))
        table = BarTable(
            *(record.array(name, dtype, count) for name, dtype in zip(BarTable._fields, TYPES, strict=True))
        )
        sound = (
            (table.dimension >= 0) & (table.birth <= table.death) & (table.prime >= FREE) & (table.prime < len(primes))
        )
        if not (sound & (table.copies > 0) & (table.copies < 2**31)).all() or any(
            not p or ring.is_unit(p) for p in primes
        ):
            raise ValueError("it holds a bar that cannot be")
        return Contents(table, primes, ring, bool(record.facts["fractions"]))
