"""A tree as the record that a file or a pickle holds. docs/storage.md defines it."""

import numpy as np

from ...algebra.domains import describe, ring_described
from ...engine.trie import Trie
from ...files.archive import Record
from ...runtime.workers import Workers
from ...weights.listing import Listing
from ...weights.rules import restored_rule
from .snapshot import Snapshot
from .state import State


def record_of(state: State) -> Record:
    state.check_filtration()  # a broken one could not be rebuilt as it is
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
