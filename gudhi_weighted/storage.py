"""Opening what `save` wrote."""

import os

from .complexes.state import State
from .complexes.tree import WeightedSimplexTree, tree_of
from .diagrams.contents import Contents
from .diagrams.diagram import WeightedDiagram, diagram_of
from .files.archive import MALFORMED, read, unpack
from .files.atomic import PathLike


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
        if record.facts["kind"] not in ("tree", "diagram"):
            raise ValueError("it holds neither a tree nor a diagram")
        return (
            tree_of(State.restored(record)) if record.facts["kind"] == "tree" else diagram_of(Contents.restored(record))
        )
    except MALFORMED as error:
        raise ValueError(f"{os.fspath(path)} is damaged: {error}") from None
