"""What a weighted tree is made of: a snapshot, a rule, and the weights that were assigned over the rule."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Any

import gudhi
import numpy as np

from ..algebra.domains import describe, ring_described
from ..algebra.ring import Element, Ring
from ..arguments import Simplex, as_real, as_simplex
from ..diagrams.display import Summary
from ..engine.cells import Cells
from ..engine.trie import Trie
from ..files.archive import Record
from ..homology.barcode import Barcode
from ..homology.chains import ChainComplex
from ..homology.persistent import CELL_BYTES, PersistentHomology, as_field
from ..runtime import memory
from ..runtime.workers import Workers
from ..weights.cell_weights import CellWeights, Codebook
from ..weights.listing import Listing
from ..weights.rules import Constant, Listed, Rule, restored_rule
from .snapshot import Snapshot


class NoSuchSimplex(ValueError, RuntimeError):
    """GUDHI raises the second."""


@dataclass(eq=False)
class State:
    snapshot: Snapshot
    rule: Rule
    assigned: dict[Simplex, Element] = field(default_factory=dict)
    labels: dict[Any, int] | None = None
    threshold: float = inf  # where a builder or a pruning cut the filtration off
    declared: int | None = None  # the dimension that set_dimension() gave, if it is not the true one
    latest: Barcode | None = None  # what compute_persistence() left
    _weights: CellWeights | None = None
    _homology: PersistentHomology | None = None

    @property
    def ring(self) -> Ring:
        return self.rule.ring

    def copy(self) -> "State":
        return State(self.snapshot.copy(), self.rule, dict(self.assigned), self.labels, self.threshold, self.declared)

    def unweighted(self) -> "State":
        """All weights 1, on the same snapshot: for reading only."""
        return State(
            self.snapshot, Constant(self.ring, self.ring.one), threshold=self.threshold, declared=self.declared
        )

    def present(self, vertices: Iterable[int]) -> Simplex:
        simplex = as_simplex(vertices)
        if not self.snapshot.tree.find(simplex):
            raise NoSuchSimplex(f"{list(simplex)} is not in the tree; insert it first")
        return simplex

    @property
    def dimension(self) -> int:
        return len(self.snapshot.trie.last) - 1 if self.declared is None else self.declared

    def weight(self, simplex: Simplex) -> Element:
        return self.assigned[simplex] if simplex in self.assigned else self.rule.weight(simplex)

    def weights(self, workers: Workers) -> CellWeights:
        """All cells with their weights, once the filtration and divisibility are checked."""
        if self._weights is None:
            size = self.snapshot.trie.size
            remedy = "prune the tree, or call diagram() on a builder, which needs no tree"
            memory.require(size * (CELL_BYTES - 30), f"the homology of {size:,} simplices", remedy)  # the trie is there
            cells, orders = self.snapshot.cells(workers)
            self._weights = self._weigh(cells, orders) if orders else CellWeights(self.ring, cells, [], [])
        return self._weights

    def _weigh(self, cells: Cells, orders: list[Any]) -> CellWeights:
        weights = self.rule.on(self.snapshot.trie, cells, orders)
        if self.assigned:
            weights, listing = weights.multiplied_out(), Listing.of(self.ring, self.assigned)
            book = Codebook(weights.table)
            recoded = book.codes(listing.table)
            for codes, listed, order in zip(weights.codes, listing.codes_on(self.snapshot.trie), orders, strict=True):
                chosen = listed[order] >= 0
                codes[chosen] = recoded[listed[order][chosen]]
            weights = CellWeights(self.ring, cells, book.elements, weights.codes)
        if self.assigned or self.rule.may_not_divide:
            weights.check_divisibility()
        return weights

    def homology(self, workers: Workers) -> PersistentHomology:
        self.ring.require_principal()
        if self._homology is None:
            self._homology = PersistentHomology(self.weights(workers).without_zeros())
        return self._homology

    def barcode(self, field: int | None, min_persistence: float, with_top: bool, workers: Workers) -> Barcode:
        field, least = as_field(field, self.ring), as_real(min_persistence, "min_persistence")
        homology = self.homology(workers)
        top = homology.cells.dimension if self.declared is None else self.declared
        barcode = homology.barcode(field, range(top + bool(with_top)), workers)
        left_out = top if not with_top and barcode.leaves_cycles_in(top) else None
        return barcode.shown_as(least, self.labels, self.threshold, left_out)

    def computed(self, method: str) -> Barcode:
        if self.latest is None:
            raise RuntimeError(f"compute_persistence() must be called before {method}(), and again after a change")
        return self.latest

    def chains(self, at: float, workers: Workers) -> ChainComplex:
        return ChainComplex(self.weights(workers), as_real(at, "at"), workers)

    def outside_ideal(self, generators: Iterable[Any]) -> "State":
        ideal = self.ring.ideal([self.ring.convert(generator, "a generator") for generator in generators])
        weights = self.weights(Workers())
        part = State(
            Snapshot.of_cells(weights.cells, weights.outside(ideal)),
            self.rule,
            self.assigned,
            self.labels,
            self.threshold,
        )
        part.forget_absent()
        return part

    def summary(self) -> Summary:
        trie = self.snapshot.trie
        title = f"WeightedSimplexTree over {self.ring.domain}: {trie.size:,} simplices; weighting: {self.rule}"
        title += (
            "; labels: " + ", ".join(map(str, list(self.labels)[:12])) + ", ..." * (len(self.labels) > 12)
            if self.labels
            else ""
        )
        rows = [[k, f"{len(v):,}", f"{v.min():.4g}", f"{v.max():.4g}"] for k, v in enumerate(trie.values)]
        note = f"{len(self.assigned):,} weights were assigned over the weighting." if self.assigned else ""
        return Summary(title, ["dimension", "simplices", "first value", "last value"], rows, note)

    def assign(self, weights: Mapping[Simplex, Element]) -> None:
        """Set weights, and drop every result. Call this after any change to the tree too."""
        for simplex, weight in weights.items():
            if weight == self.rule.weight(simplex):
                self.assigned.pop(simplex, None)
            else:
                self.assigned[simplex] = weight
        self.latest = self._weights = self._homology = None

    def extension(self, new: Iterable[Simplex], given: Mapping[Simplex, Element]) -> dict[Simplex, Element]:
        """The weights that new simplices would get, with the `given` ones. Nothing is changed."""
        weights = dict(given)

        def current(face: Simplex) -> Element:
            return weights[face] if face in weights else self.weight(face)

        for simplex in sorted(new, key=len):
            if simplex not in weights:
                weights[simplex] = self.rule.extend(simplex, current)
        return weights

    def change(self, edit: Callable[[Any], Any], weights: Mapping[Simplex, Element] | None = None) -> Any:
        """Make an edit that cannot fail half-way, in place."""
        result = edit(self.snapshot.tree)
        self.snapshot.changed()
        self.threshold = inf
        self.assign(weights or {})
        return result

    def remove(self, maximal: Simplex) -> None:
        self.change(lambda tree: tree.remove_maximal_simplex(maximal))
        self.assigned.pop(maximal, None)
        self.declared = None

    def prune(self, edit: Callable[[Any], Any], threshold: float = inf) -> Any:
        before, result = self.threshold, self.change(edit)
        self.threshold, self.declared = min(before, threshold) if result else before, None
        self.snapshot.changed(may_lack_faces=True)
        self.forget_absent()
        return result

    def forget_absent(self) -> None:
        self.assigned = {simplex: w for simplex, w in self.assigned.items() if self.snapshot.tree.find(simplex)}

    def grow(self, edit: Callable[[Any], Any], given: Mapping[Simplex, Element] | None = None) -> None:
        """Make an edit that adds many simplices, on a copy, so that a failure leaves the tree as it was."""
        before = self.snapshot.closed_tree()
        after = gudhi.SimplexTree(before)
        Workers().call(lambda: edit(after))
        # Unless something overrides the rule, it covers every new simplex whose vertices it covers.
        overridden = self.assigned or given or (isinstance(self.rule, Listed) and self.rule.function)
        candidates = after.get_simplices() if overridden else after.get_skeleton(0)
        weights = self.extension([tuple(simplex) for simplex, _ in candidates if not before.find(simplex)], given or {})
        self.snapshot, self.threshold, self.declared = Snapshot(after), inf, None
        self.assign(weights)

    def same_as(self, other: "State") -> bool:
        trie = self.snapshot.trie
        if self.ring is not other.ring or trie != other.snapshot.trie:
            return False
        if self.rule is other.rule:
            return self.assigned == other.assigned
        return all(self.weight(simplex) == other.weight(simplex) for simplex in trie)

    def record(self) -> Record:
        if self._weights is None:
            self.snapshot.cells(Workers())  # a broken filtration could not be rebuilt as it is
        trie = self.snapshot.trie
        weighting, assigned = self.rule.record(), Listing.of(self.ring, self.assigned).record(self.ring, "assigned")
        arrays = weighting.arrays | assigned.arrays
        for k, values in enumerate(trie.values):
            arrays |= {f"simplices.{k}": trie.simplices(k), f"values.{k}": values}
        facts = {"kind": "tree", "ring": describe(self.ring.domain), "dimension": len(trie.last) - 1}
        record = Record(facts | {"weighting": weighting.facts, "assigned": assigned.facts}, arrays)
        return record.with_origin(self.labels, self.threshold)

    @staticmethod
    def restored(record: Record) -> "State":
        ring, simplices, values = ring_described(record.facts["ring"]), [], []
        for k in range(record.facts["dimension"] + 1):
            simplices.append(record.array(f"simplices.{k}", np.int32, None, k + 1))
            values.append(record.array(f"values.{k}", np.float64, len(simplices[k])))
            if not len(simplices[k]) or (simplices[k] == -1).any():
                raise ValueError(f"dimension {k} is empty, or has the reserved vertex -1")
        snapshot = Snapshot(trie=Trie.of(simplices, values))
        snapshot.cells(Workers())
        assigned = Listing.restored(ring, "assigned", record)
        assigned.codes_on(snapshot.trie, strict=True)
        return State(snapshot, restored_rule(ring, record), assigned.weights, record.labels, record.threshold)
