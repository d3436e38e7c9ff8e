"""What a diagram holds. The rest of the package reads this, and users read `WeightedDiagram`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise, repeat
from math import inf
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from ..algebra.domains import describe, ring_described
from ..algebra.ring import Element, Ring
from ..arguments import as_dimension
from ..errors import brief
from ..files.archive import Record
from .bar import Bar, BarOfSubset, is_component
from .display import Labels, check_labels, label_of, prime_of
from .table import FREE, NO_BARS, TYPES, BarTable, lengths, run_starts

Factors = tuple[tuple[int, int], ...]  # of an order: the index of each prime, and its exponent

_MOST_COPIES = 2**31  # a file that claims so many is damaged


@dataclass(frozen=True, eq=False)
class Contents:
    """Bars, with the primes that their rows point to, and what is known of their origin."""

    unsorted: BarTable
    primes: Sequence[Element]
    ring: Ring
    over_fractions: bool
    labels: dict[Any, int] | None = None
    label_field: int | None = None  # the characteristic of the coefficients, if labels were given with a field
    unit: str = ""  # what the values are, if that is known
    threshold: float = np.inf  # where the filtration was cut off
    left_out: int | None = None  # the top dimension of a tree, if it was not computed
    top: int | None = None  # the last dimension that was computed, if there may be bars above it
    has_eldest: bool = True  # whether the first free bar of dimension 0 is a component, which nothing can end
    of_sixpack: str = ""  # which of its diagrams this is
    endless: int | None = None  # the dimension of an image in which no torsion bar can end
    # At the primes of labels, the bars less those of the label. So a bar that only the label has counts negative.
    own_torsion: BarTable = NO_BARS

    @staticmethod
    def join(parts: list["Contents"]) -> "Contents":
        """All their bars, with one list of primes. The rest is as in the first."""
        first = parts[0]
        primes = sorted({prime for part in parts for prime in part.primes}, key=first.ring.prime_order)
        parts = [part._on_primes(primes) for part in parts]
        own_torsion = BarTable.join([part.own_torsion for part in parts])
        return replace(parts[0], unsorted=BarTable.join([part.unsorted for part in parts]), own_torsion=own_torsion)

    def _on_primes(self, primes: Sequence[Element]) -> "Contents":
        """With another list, which has all the primes that are in use."""
        place = {prime: index for index, prime in enumerate(primes)}
        places = [place.get(prime, FREE) for prime in self.primes]
        own_torsion = self.own_torsion.renumbered(places)
        return replace(self, unsorted=self.unsorted.renumbered(places), primes=primes, own_torsion=own_torsion)

    @property
    def has_own_torsion(self) -> bool:
        return len(self.own_torsion.birth) > 0

    @property
    def by_label(self) -> "Contents":
        """With each label's bars in place of those at its prime. Whatever is asked by label reads this."""
        return self._without_own_torsion if self.has_own_torsion else self

    @cached_property
    def _without_own_torsion(self) -> "Contents":
        return replace(self, unsorted=self.unsorted.less(self.own_torsion), own_torsion=NO_BARS)

    def with_own_torsion_at(self, labels: dict[Any, int], rows: BarTable) -> "Contents":
        """These rows belong to no label, though some may be at the prime of one."""
        places = [place for place, prime in enumerate(self.primes) if prime in labels.values()]
        return replace(self, own_torsion=rows.take(np.isin(rows.prime, places)))

    @cached_property
    def table(self) -> BarTable:
        return self.unsorted.merged()

    @property
    def dimensions(self) -> list[int]:
        return np.unique(self.unsorted.dimension).tolist()

    @property
    def exported_primes(self) -> tuple[Any, ...]:
        """The primes as users see them."""
        return tuple(map(self.ring.export, self.primes))

    def with_used_primes(self) -> "Contents":
        """Without the primes that no bar has."""
        column = np.concatenate([self.unsorted.prime, self.own_torsion.prime])
        used = np.flatnonzero(np.bincount(column[column != FREE]))
        return self._on_primes(tuple(self.primes[index] for index in used.tolist()))

    def relabelled(self, labels: dict[Any, int]) -> "Contents":
        """With the primes that another dictionary gives to the same labels. Other torsion stays at its prime."""
        new_for_old = {prime: labels[label] for label, prime in (self.labels or {}).items()}
        renamed: list[Element] = [new_for_old.get(prime, prime) for prime in self.primes]
        primes = sorted({*renamed, *self.primes})
        table = self.by_label.unsorted
        moves = np.array([*(prime in new_for_old for prime in self.primes), True])[table.prime]  # FREE finds the last
        moved = table.take(moves).renumbered([primes.index(prime) for prime in renamed])
        staying = BarTable.join([table.take(~moves), self.own_torsion.take(self.own_torsion.copies > 0)])
        staying = staying.renumbered([primes.index(prime) for prime in self.primes])
        joined = replace(self, unsorted=BarTable.join([moved, staying]), primes=primes, labels=labels)
        return joined.with_own_torsion_at(labels, staying)

    def where(self, test: Callable[[BarTable], NDArray[np.bool_]]) -> "Contents":
        """The rows that pass."""
        own_torsion = self.own_torsion.take(test(self.own_torsion))
        return replace(self, unsorted=self.unsorted.take(test(self.unsorted)), own_torsion=own_torsion)

    def longer_than(self, least: float) -> "Contents":
        """A bar that never dies is always kept."""
        return self.where(lambda table: (lengths(table.birth, table.death) > least) | (table.death == np.inf))

    def select(self, dimension: int, kind: str = "all", prime: Any = None) -> BarTable:
        """The rows of a dimension and kind. With a prime, only its torsion, with its exponents as the copies."""
        if kind not in ("all", "free", "torsion"):
            advice = "; give it as label=" if isinstance(kind, str) and kind in (self.labels or ()) else ""
            raise ValueError(f"kind must be 'all', 'free' or 'torsion', not {kind!r}{advice}")
        wanted = self.table.dimension == as_dimension(dimension)
        if kind == "free":
            wanted &= self.table.prime == FREE
        elif kind == "torsion":
            wanted &= self.table.prime != FREE
        table = self.table.take(wanted)
        if prime is None:
            return table
        exponents = np.array([*self.exponents(prime), 0])  # FREE is −1, and so finds the 0
        copies = table.copies * exponents[table.prime]
        return table._replace(copies=copies).take(copies > 0)

    def intervals(self, dimension: int, kind: str = "all", prime: Any = None) -> NDArray[np.float64]:
        return self.select(dimension, kind, prime).intervals()

    def exponents(self, prime: Any) -> list[int]:
        """The exponent of `prime` in each of our primes, of which a large one may be composite."""
        if isinstance(prime, str):
            raise TypeError(f"prime must be a prime, not the label {prime!r}; give it as label=")
        element = self.ring.convert(prime, "prime")
        if not self.primes and self.ring.domain != sympy.ZZ:
            return []
        if not self._is_prime(element):
            raise ValueError(f"{brief(prime)} is not a prime of {self.ring.domain}; see the diagram's .primes")
        return [self.ring.split(ours, element)[0] for ours in self.primes]

    def _is_prime(self, element: Element) -> bool:
        normal = self.ring.normal(element)
        if normal in self.primes:
            return True
        if not element:
            return False
        return normal in [factor.element for factor in self.ring.primes([element])]

    @property
    def last_dimension(self) -> float:
        """Above it, having no bars means nothing."""
        return min(inf if self.top is None else self.top, inf if self.left_out is None else self.left_out - 1)

    def require_computed(self, dimension: int | None) -> None:
        if dimension is None or as_dimension(dimension) <= self.last_dimension:
            return
        argument = f"max_homology_dimension={dimension}"
        remedy = f"call sixpack(subset, {argument})" if self.of_sixpack else f"call diagram({argument})"
        if self.left_out is not None:
            remedy = f"build the tree up to dimension {dimension + 1}, or for the bars of the tree as it is {remedy}"
        raise RuntimeError(f"dimension {dimension} was not computed; {remedy}")

    def chosen(self, prime: Any, label: Any) -> tuple["Contents", Any]:
        """The bars to read for a prime or a label, and the prime at which to read them."""
        if label is None:
            return self, prime
        if prime is not None:
            raise ValueError("give prime or label, not both")
        return self.by_label, prime_of(label, self.labels)

    def cut_off(self, bars: Sequence[Bar]) -> list[bool]:
        """Which of all the bars a threshold cut off: those that are alive there, except the eldest component."""
        cut = [self.threshold < np.inf and bar.death == np.inf for bar in bars]
        for place, bar in enumerate(bars):
            if self.has_eldest and is_component(bar):
                cut[place] = False
                break
        return cut

    def longest(self, dimension: int, kind: str, finite: bool, prime: Any) -> Bar | None:
        table = self.select(dimension, kind, prime)
        if finite:
            table = table.take(np.isfinite(table.birth) & np.isfinite(table.death))
        if prime is None and len(table.birth):  # the first in GUDHI's order, where a bar that was cut off is infinite
            table = table.take((table.birth == table.birth[0]) & (table.death == table.death[0]))
        return self.longest_among(table)

    def longest_among(self, table: BarTable) -> Bar | None:
        bars = self.ranked(table, 1)
        return bars[0] if bars else None

    def lengths(self, table: BarTable) -> NDArray[np.float64]:
        """A bar that the threshold cut off counts up to it."""
        latest = np.maximum(self.threshold, table.birth)
        return lengths(table.birth, np.minimum(table.death, latest))

    def longest_first(self, table: BarTable) -> BarTable:
        return table.take(np.argsort(-self.lengths(table), kind="stable"))

    def ranked_lengths(self, table: BarTable) -> NDArray[np.float64]:
        """The lengths of the bars that `ranked` gives."""
        return self.lengths(self.longest_first(table.distinct()))

    def ranked(self, table: BarTable, count: int) -> list[Bar]:
        """The longest bars among some rows of one dimension and kind, each once and with only the rows' primes."""
        chosen = self.longest_first(table.distinct()).take(slice(count))
        if not len(chosen.birth):
            return []
        kind = "free" if chosen.prime[0] == FREE else "torsion"
        all_rows = self.select(int(chosen.dimension[0]), kind)
        may_belong = np.isin(all_rows.birth, chosen.birth) & np.isin(all_rows.death, chosen.death)
        may_belong &= np.isin(all_rows.prime, table.prime)
        by_ends = {(bar.birth, bar.death): bar for bar in self.bars(all_rows.take(may_belong))}
        return [by_ends[ends] for ends in zip(chosen.birth.tolist(), chosen.death.tolist(), strict=True)]

    def bars(self, table: BarTable) -> list[Bar]:
        """The bars of some rows, which are in order."""
        return [bar for bar, _ in self._bars_and_factors(table)]

    def labelled_bars(self, labels: Labels) -> tuple[list[Bar], list[str]]:
        """All bars, and for each the labels that have it. A bar that only a label has follows, with the order 1."""
        check_labels(labels)
        names = [label_of(prime, labels) for prime in self.exported_primes]
        torsion = self.by_label.table.take(self.by_label.table.prime != FREE)
        names_by_ends = {
            bar[:3]: ", ".join(names[index] for index, _ in factors if names[index])
            for bar, factors in self._bars_and_factors(torsion)
        }
        bars = self.bars(self.table)
        texts = [names_by_ends.pop(bar[:3], "") if bar.order else "" for bar in bars]
        bars += [Bar(*ends, order=1) for ends in names_by_ends]
        return bars, texts + list(names_by_ends.values())

    def _bars_and_factors(self, table: BarTable) -> Iterator[tuple[Bar, Factors]]:
        """A free bar comes once for each copy. The rows of one torsion bar follow each other, and make one bar."""
        starts = run_starts(table.dimension, table.birth, table.death, table.prime == FREE)
        runs = pairwise([*starts.tolist(), len(table.birth)])
        first_rows = table.take(starts)
        places = zip(first_rows.dimension.tolist(), first_rows.birth.tolist(), first_rows.death.tolist(), strict=True)
        primes = table.prime.tolist()
        copies = table.copies.tolist()
        free_bar = Bar if self.of_sixpack in ("", "codomain") else BarOfSubset
        order_of = cache(self.order_of)  # many bars share few orders
        for (start, end), (k, birth, death) in zip(runs, places, strict=True):
            if primes[start] == FREE:
                yield from repeat((free_bar(k, birth, death), ()), copies[start])
            else:
                factors = tuple(zip(primes[start:end], copies[start:end], strict=True))
                yield Bar(k, birth, death, order_of(factors)), factors

    def order_of(self, factors: Factors) -> Any:
        product = self.ring.product(self.primes[index] ** exponent for index, exponent in factors)
        return self.ring.export(self.ring.normal(product))

    def record(self) -> Record:
        facts = {
            "kind": "diagram",
            "ring": describe(self.ring.domain),
            "fractions": self.over_fractions,
            "primes": [self.ring.encode(prime) for prime in self.primes],
            "left_out": self.left_out,
            "top": self.top,
        }
        if not self.has_eldest:
            facts["has_eldest"] = False
        if self.of_sixpack:
            facts["of_sixpack"] = self.of_sixpack
        if self.label_field is not None:
            facts["label_field"] = hex(self.label_field)
        if self.unit:
            facts["unit"] = self.unit
        if self.endless is not None:
            facts["endless"] = self.endless
        arrays = self.table._asdict()
        if self.has_own_torsion:
            arrays |= {f"own.{name}": column for name, column in self.own_torsion._asdict().items()}
        return Record(facts, arrays).with_origin(self.labels, self.threshold)

    @staticmethod
    def restored(record: Record) -> "Contents":
        ring = ring_described(record.facts["ring"])
        ring.require_principal()
        primes = [ring.decode(prime) for prime in record.facts["primes"]]
        table = _stored_table(record, "")
        own_torsion = _stored_table(record, "own.") if "own.birth" in record.arrays else NO_BARS
        of_labels = table.less(own_torsion) if len(own_torsion.birth) else NO_BARS
        has_false_prime = any(not prime or ring.is_unit(prime) for prime in primes)
        if has_false_prime or not _is_sound(BarTable.join([table, of_labels]), len(primes)):
            raise ValueError("it holds a bar that cannot be")
        return Contents(
            table,
            primes,
            ring,
            over_fractions=bool(record.facts["fractions"]),
            labels=record.labels,
            threshold=record.threshold,
            left_out=_stored_dimension(record, "left_out"),
            top=_stored_dimension(record, "top"),
            has_eldest=bool(record.facts.get("has_eldest", True)),
            of_sixpack=str(record.facts.get("of_sixpack", "")),
            label_field=int(record.facts["label_field"], 16) if "label_field" in record.facts else None,
            unit=str(record.facts.get("unit", "")),
            endless=_stored_dimension(record, "endless"),
            own_torsion=own_torsion,
        )


def _stored_table(record: Record, prefix: str) -> BarTable:
    count = len(record.array(f"{prefix}dimension", np.int32, None))
    columns = [record.array(prefix + name, dtype, count) for name, dtype in zip(BarTable._fields, TYPES, strict=True)]
    return BarTable(*columns)


def _stored_dimension(record: Record, name: str) -> int | None:
    dimension = record.facts.get(name)
    return None if dimension is None else as_dimension(dimension)


def _is_sound(table: BarTable, prime_count: int) -> bool:
    sound = (table.dimension >= 0) & (table.birth <= table.death)
    sound &= (table.prime >= FREE) & (table.prime < prime_count)
    sound &= (table.copies > 0) & (table.copies < _MOST_COPIES)
    return bool(sound.all())
