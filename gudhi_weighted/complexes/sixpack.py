"""The six-pack of a tree. It takes the simplices and their values, and of the weights only the vertices' labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..diagrams.sixpack import SixPack, sixpack_of
from ..engine.cells import Mask
from ..homology.sixpack import Question, six_tables
from ..runtime.workers import Workers
from ..weights.rules import ByVertex
from .by_vertex import from_column, from_mapping
from .state import State
from .subsets import ByLabel, as_mask, as_subset, described


def tree_sixpack(state: State, subset: Any, question: Question, workers: Workers) -> SixPack:
    vertices = state.snapshot.trie.vertices
    given: ByLabel | Mask
    if isinstance(subset, Mapping):
        given = chosen = as_mask(from_mapping(subset, vertices, "the subset"))
    else:
        given = as_subset(subset, state.labels, len(vertices))
        chosen = _by_label(given, state) if isinstance(given, ByLabel) else from_column(given, vertices, "the mask")

    cells = state.cells(workers)
    tables = six_tables(cells, chosen[vertices.searchsorted(cells.points)], question, workers)
    template = question.without_bars(state.threshold, highest=cells.dimension)
    return sixpack_of(tables, template, described(given, chosen))


def _by_label(subset: ByLabel, state: State) -> Mask:
    """A vertex keeps the label that it was given. A later one has that of the weight which it was inserted with."""
    given = state.rule.listing.weights if isinstance(state.rule, ByVertex) else {}
    vertices = [(vertex,) for vertex in state.snapshot.trie.vertices.tolist()]
    weights = [given[vertex] if vertex in given else state.weight(vertex) for vertex in vertices]
    holds = {weight: subset.holds(weight) for weight in set(weights)}
    return np.array([holds[weight] for weight in weights], bool)
