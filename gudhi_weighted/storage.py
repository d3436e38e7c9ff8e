"""Opening what `save` wrote."""

import os

from .diagrams.contents import Contents
from .diagrams.diagram import WeightedDiagram, diagram_of
from .files.archive import MALFORMED, Record, read, unpack
from .files.atomic import PathLike
from .filtrations.tree.simplex_tree import WeightedSimplexTree, tree_of
from .filtrations.tree.state import restored_state


def load(path: PathLike) -> WeightedSimplexTree | WeightedDiagram:
    """Read a tree or a diagram that was saved by this or any earlier release. Nothing in the file is executed.

    >>> from gudhi_weighted.examples import filtration_l
    >>> filtration_l().save("l.gwt")
    >>> load("l.gwt").homology(1)
    Z/2
    """
    data = read(path)
    try:
        record = unpack(data)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)} {error}") from None
    try:
        return _restored(record)
    except MALFORMED as error:
        raise ValueError(f"{os.fspath(path)} is damaged: {error}") from None


def _restored(record: Record) -> WeightedSimplexTree | WeightedDiagram:
    kind = record.facts["kind"]
    if kind == "tree":
        return tree_of(restored_state(record))
    if kind == "diagram":
        return diagram_of(Contents.restored(record))
    raise ValueError("it holds neither a tree nor a diagram")
