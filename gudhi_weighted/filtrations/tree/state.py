"""What a weighted tree is made of: a snapshot, a rule, and the weights that were assigned over the rule.

docs/storage.md defines its record in a file.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ...algebra.domains import describe, ring_described
from ...algebra.ring import Element, Ring
from ...arguments import Simplex, as_real, as_simplex
from ...diagrams.display import Summary
from ...engine.cells import NamedCells
from ...engine.trie import Trie
from ...errors import listed, shown
from ...files.archive import Record
from ...homology.barcode import Barcode
from ...homology.chains import ChainComplex
from ...homology.persistent import CELL_BYTES, LabelPrimes, PersistentHomology, as_field
from ...pickling import recorded
from ...runtime import memory
from ...runtime.compiler import Int32
from ...runtime.workers import Workers
from ...weights.cell_weights import CellWeights, Codebook
from ...weights.listing import UNLISTED, Listing
from ...weights.rules import Constant, Rule, Weigh, restored_rule
from .snapshot import Snapshot

_TRIE_BYTES = 30  # the part of CELL_BYTES that a snapshot holds already
_LABELS_SHOWN = 12


@recorded("NoSuchSimplex", "args")
class NoSuchSimplex(ValueError, RuntimeError):
    """GUDHI raises the second."""


class BarRequest(NamedTuple):
    """Which bars of a tree are wanted."""

    field: int | None
    least: float
    with_top: bool  # GUDHI's `persistence_dim_max`
    top: int | None = None  # or else the last dimension
    label_field: int | None = None  # in place of `field`, for the labels' bars too

    @staticmethod
    def of(ring: Ring, field: Any, min_persistence: Any, persistence_dim_max: Any) -> "BarRequest":
        return BarRequest(as_field(field, ring), as_real(min_persistence, "min_persistence"), bool(persistence_dim_max))


@dataclass(eq=False)
class State:
    """A tree, and the results that are known for it. `edits` changes it."""

    snapshot: Snapshot
    rule: Rule
    assigned: dict[Simplex, Element] = field(default_factory=dict)
    labels: dict[Any, int] | None = None
    threshold: float = inf  # where a builder or a pruning cut the filtration off
    declared: int | None = None  # the dimension that set_dimension() gave, if it is not the true one
    latest: Barcode | None = None  # what compute_persistence() left
    _view: tuple[Any, Barcode] | None = None  # the last request and its bars, so that reading it again sorts nothing
    _weights: CellWeights | None = None
    _homology: PersistentHomology | None = None

    @property
    def ring(self) -> Ring:
        return self.rule.ring

    @property
    def dimension(self) -> int:
        if self.declared is not None:
            return self.declared
        return len(self.snapshot.trie.last) - 1

    def copy(self) -> "State":
        return State(self.snapshot.copy(), self.rule, dict(self.assigned), self.labels, self.threshold, self.declared)

    def unweighted(self) -> "State":
        """All weights 1, on the same snapshot: for reading only."""
        ones = Constant(self.ring, self.ring.one)
        return State(self.snapshot, ones, threshold=self.threshold, declared=self.declared)

    def outside_ideal(self, generators: Iterable[Any]) -> "State":
        elements = [self.ring.convert(generator, "a generator") for generator in generators]
        ideal = self.ring.ideal(elements)
        weights = self.weights(Workers())
        snapshot = Snapshot.of_cells(weights.cells, weights.outside(ideal))
        part = State(snapshot, self.rule, self.assigned, self.labels, self.threshold)
        part.forget_absent()
        return part

    def same_as(self, other: "State") -> bool:
        trie = self.snapshot.trie
        if self.ring is not other.ring or trie != other.snapshot.trie:
            return False
        if self.rule is other.rule:
            return self.assigned == other.assigned
        return all(self.weight(simplex) == other.weight(simplex) for simplex in trie)

    def present(self, vertices: Iterable[int]) -> Simplex:
        """The simplex on a user's vertices, which must be in the tree."""
        simplex = as_simplex(vertices)
        if not self.snapshot.tree.find(simplex):
            raise NoSuchSimplex(f"{list(simplex)} is not in the tree; insert it first")
        return simplex

    def cells(self, workers: Workers) -> NamedCells:
        """All cells, once the filtration is checked. The weights need not divide."""
        weighed = self.unweighted() if self._weights is None else self
        return weighed.weights(workers).cells

    def summary(self) -> Summary:
        trie = self.snapshot.trie
        title = f"WeightedSimplexTree over {self.ring.domain}: {trie.size:,} simplices; weighting: {self.rule}"
        if self.labels:
            title += f"; labels: {listed(list(map(shown, self.labels)), _LABELS_SHOWN)}"
        rows = [
            [k, f"{len(values):,}", f"{values.min():.4g}", f"{values.max():.4g}"]
            for k, values in enumerate(trie.values)
        ]
        note = f"{len(self.assigned):,} weights were assigned over the weighting." if self.assigned else ""
        return Summary(title, ["dimension", "simplices", "first value", "last value"], rows, note)

    # Weights.

    def weight(self, simplex: Simplex) -> Element:
        if simplex in self.assigned:
            return self.assigned[simplex]
        return self.rule.weight(simplex)

    def new_weight(self, simplex: Simplex, current: Weigh) -> Element:
        """The weight that a simplex would get if it were inserted, given the current weights of its faces."""
        if self.labels is not None and len(simplex) == 1:  # a vertex that was given no label is ordinary
            return self.rule.weight(simplex)
        return self.rule.extend(simplex, current)

    def assign(self, weights: Mapping[Simplex, Element]) -> None:
        for simplex, weight in weights.items():
            if weight == self.rule.weight(simplex):
                self.assigned.pop(simplex, None)
            else:
                self.assigned[simplex] = weight
        self.forget_results()

    def forget_absent(self) -> None:
        """Drop the weights that were assigned to simplices which have left the tree."""
        self.assigned = {
            simplex: weight for simplex, weight in self.assigned.items() if self.snapshot.tree.find(simplex)
        }

    def weights(self, workers: Workers) -> CellWeights:
        """All cells with their weights, once the filtration and divisibility are checked."""
        if self._weights is None:
            self._weights = self._weigh_cells(workers)
        return self._weights

    def _weigh_cells(self, workers: Workers) -> CellWeights:
        size = self.snapshot.trie.size
        remedy = "prune the tree, or call diagram() on a builder, which needs no tree"
        memory.require(size * (CELL_BYTES - _TRIE_BYTES), f"the homology of {size:,} simplices", remedy)
        cells, orders = self.snapshot.cells(workers)
        if not cells.size:
            return CellWeights(self.ring, cells, [], [])
        weights = self.rule.on(self.snapshot.trie, cells, orders)
        if self.assigned:
            weights = self._with_assigned(weights.multiplied_out(), orders)
        if self.assigned or self.rule.may_not_divide:
            weights.check_divisibility()
        return weights

    def _with_assigned(self, weights: CellWeights, orders: list[Int32]) -> CellWeights:
        """The rule's weights, whose codes are used up, with the assigned ones over them."""
        listing = Listing.of(self.ring, self.assigned)
        book = Codebook(weights.table)
        recoded = book.codes(listing.table)
        for codes, in_trie, order in zip(weights.codes, listing.codes_on(self.snapshot.trie), orders, strict=True):
            in_order = in_trie[order]
            is_assigned = in_order != UNLISTED
            codes[is_assigned] = recoded[in_order[is_assigned]]
        return CellWeights(self.ring, weights.cells, book.elements, weights.codes)

    # Results.

    def forget_results(self) -> None:
        """Call this after any change to the tree."""
        self.latest = None
        self._view = None
        self._weights = None
        self._homology = None

    def homology(self, workers: Workers) -> PersistentHomology:
        self.ring.require_principal()
        if self._homology is None:
            self._homology = PersistentHomology(self.weights(workers).without_zeros(), LabelPrimes.of(self.labels))
        return self._homology

    def barcode(self, request: BarRequest, workers: Workers) -> Barcode:
        if self._view is None or self._view[0] != (request, self.declared):
            self._view = (request, self.declared), self._barcode(request, workers)
        return self._view[1]

    def _barcode(self, request: BarRequest, workers: Workers) -> Barcode:
        homology = self.homology(workers)
        if request.label_field is not None:
            homology = PersistentHomology(homology.weights, LabelPrimes.of(self.labels, request.label_field))
        highest = homology.cells.dimension
        if request.top is not None:
            first_left_out = min(request.top, highest) + 1
        else:
            first_left_out = (highest if self.declared is None else self.declared) + request.with_top
        barcode = homology.barcode(request.field, range(first_left_out), workers)

        origin: dict[str, Any] = {
            "labels": self.labels,
            "label_field": request.label_field,
            "threshold": self.threshold,
        }
        if first_left_out < highest or (first_left_out == highest and barcode.leaves_cycles_in(highest)):
            origin |= {"left_out": first_left_out} if request.top is None else {"top": request.top}
        return replace(barcode, min_persistence=request.least, origin=origin)

    def computed(self, method: str) -> Barcode:
        """The bars of `compute_persistence`, for the method that reads them."""
        if self.latest is None:
            raise RuntimeError(f"compute_persistence() must be called before {method}(), and again after a change")
        return self.latest

    def chains(self, at: float, workers: Workers) -> ChainComplex:
        return ChainComplex(self.weights(workers), as_real(at, "at"), workers)


def record_of(state: State) -> Record:
    if state._weights is None:  # or else the filtration was checked for them
        state.snapshot.cells(Workers())  # a broken one could not be rebuilt as it is
    trie = state.snapshot.trie
    weighting = state.rule.record()
    assigned = Listing.of(state.ring, state.assigned).record(state.ring, "assigned")
    facts = {
        "kind": "tree",
        "ring": describe(state.ring.domain),
        "dimension": len(trie.last) - 1,
        "weighting": weighting.facts,
        "assigned": assigned.facts,
    }
    arrays = weighting.arrays | assigned.arrays
    for k, values in enumerate(trie.values):
        arrays[f"simplices.{k}"] = trie.simplices(k)
        arrays[f"values.{k}"] = values
    return Record(facts, arrays).with_origin(state.labels, state.threshold)


def restored_state(record: Record) -> State:
    """The inverse of `record_of`. A file may hold anything, so all of it is checked."""
    ring = ring_described(record.facts["ring"])
    snapshot = Snapshot(trie=_restored_trie(record))
    snapshot.cells(Workers())  # checks the filtration
    assigned = Listing.restored(ring, "assigned", record)
    assigned.check_against(snapshot.trie)
    return State(snapshot, restored_rule(ring, record), assigned.weights, record.labels, record.threshold)


def _restored_trie(record: Record) -> Trie:
    simplices, values = [], []
    for k in range(record.facts["dimension"] + 1):
        rows = record.array(f"simplices.{k}", np.int32, None, k + 1)
        simplices.append(rows)
        values.append(record.array(f"values.{k}", np.float64, len(rows)))
        if not len(rows) or (rows == -1).any():
            raise ValueError(f"dimension {k} is empty, or has the reserved vertex -1")
    return Trie.of(simplices, values)
