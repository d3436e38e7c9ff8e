"""What a diagram holds. The rest of the package reads this, and users read `WeightedDiagram`."""

import warnings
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
from .display import Labels, label_of, prime_of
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
    top: int | None = None  # the last dimension that a builder computed, if there may be bars above it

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
        return self.select(dimension, kind, prime).intervals()

    def _exponents(self, prime: Any) -> list[int]:
        """The exponent of `prime` in each of our primes, of which a large one may be composite."""
        ring = self.ring
        if isinstance(prime, str):
            raise TypeError(f"prime must be a prime, not the label {prime!r}; give it as label=")
        element = ring.convert(prime, "prime")
        if not self.primes and ring.domain != sympy.ZZ:
            return []
        if ring.normal(element) not in self.primes:
            factors = [factor.element for factor in ring.primes([element])] if element else []
            if ring.normal(element) not in factors:
                raise ValueError(f"{brief(prime)} is not a prime of {ring.domain}; see the diagram's .primes")
        return [ring.split(factor, element)[0] for factor in self.primes]

    def computed(self, dimension: int) -> int:
        """The dimension, with a warning if having no bars there would mean nothing."""
        if self.top is not None and as_dimension(dimension) > self.top:
            warnings.warn(f"dimension {dimension} was not computed; call diagram({dimension})", stacklevel=3)
        return dimension

    def chosen_prime(self, prime: Any, label: Any) -> Any:
        if label is not None and prime is not None:
            raise ValueError("give prime or label, not both")
        return prime if label is None else prime_of(label, self.labels)

    def cut_off(self, bars: Sequence[Bar]) -> list[bool]:
        """Which of all the bars a threshold cut off: those that are alive there, except the eldest component."""
        cut = [bar.death == np.inf > self.threshold for bar in bars]
        if (eldest := next((i for i, bar in enumerate(bars) if not bar.dimension and not bar.order), None)) is not None:
            cut[eldest] = False
        return cut

    def longest(self, dimension: int, kind: str, finite: bool, prime: Any) -> Bar | None:
        table = self.select(dimension, kind, prime)
        if finite:
            table = table.take(np.isfinite(table.birth) & np.isfinite(table.death))
        # Without a prime, release 0.1.0 gave the first bar, also under a threshold.
        return next(iter(self.ranked(table if prime is not None else table.take(slice(1)), 1)), None)

    def lengths(self, table: BarTable) -> NDArray[np.float64]:
        """A bar that the threshold cut off counts up to it."""
        return lengths(table.birth, np.minimum(table.death, np.maximum(self.threshold, table.birth)))

    def ranked_lengths(self, table: BarTable) -> NDArray[np.float64]:
        """The lengths of the bars that `ranked` gives."""
        return -np.sort(-self.lengths(table.take(run_starts(table.birth, table.death))))

    def ranked(self, table: BarTable, count: int) -> list[Bar]:
        """The longest bars among some rows of one dimension and kind, each once and with its whole order."""
        table = table.take(run_starts(table.birth, table.death))
        table = table.take(np.argsort(-self.lengths(table), kind="stable")[:count])
        if not len(table.birth):
            return []
        whole = self.select(int(table.dimension[0]), "free" if table.prime[0] == FREE else "torsion")
        whole = whole.take(np.isin(whole.birth, table.birth) & np.isin(whole.death, table.death))
        by_ends = {(bar.birth, bar.death): bar for bar in self.bars(whole)[0]}
        return [by_ends[ends] for ends in zip(table.birth.tolist(), table.death.tolist(), strict=True)]

    def relabelled(self, labels: dict[Any, int]) -> "Contents":
        """With the primes that another dictionary gives to the same labels."""
        renamed = {prime: labels[label] for label, prime in (self.labels or {}).items()}
        moved: list[Element] = [renamed.get(prime, prime) for prime in self.primes]
        primes = sorted(set(moved))
        places = np.array([*map(primes.index, moved), FREE], np.int32)
        return replace(
            self, unsorted=self.unsorted._replace(prime=places[self.unsorted.prime]), primes=primes, labels=labels
        )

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
        record = Record({"kind": "diagram", **facts, "left_out": self.left_out, "top": self.top}, self.table._asdict())
        return record.with_origin(self.labels, self.threshold)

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
        left_out, top = (None if k is None else as_dimension(k) for k in map(record.facts.get, ("left_out", "top")))
        return Contents(
            table, primes, ring, bool(record.facts["fractions"]), record.labels, record.threshold, left_out, top
        )
