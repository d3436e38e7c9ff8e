"""All that reads the pickles of releases 0.1.0 to 0.3.0, which name private classes and hold their fields.

They also name these, which must stay where they are with the fields that they have: `algebra.domains.ring_described`,
`geometry.edges.Edges`, `phrases.Phrase`, `readers.text.TableError`, `runtime.memory.TooLarge`,
`significance.outcome.Outcome`, `weights.listing.Listing`, `weights.rules.ByVertex` and `Constant`, and the two classes
of `weights.weightings`.
"""

import sys
from dataclasses import replace
from math import inf
from types import SimpleNamespace
from typing import Any

import numpy as np

from .algebra.ring import Ring
from .files.archive import Record
from .filtrations.alpha import AlphaFiltration, NoSuchPoint
from .filtrations.builder import Builder, weighted_filtration_of
from .filtrations.cech import CechComplex, CechFiltration
from .filtrations.duplicates import DuplicatePoints
from .filtrations.interface import Filtration
from .filtrations.metric import Metric
from .filtrations.rips import RipsFiltration
from .filtrations.tree.filtration import weighted_by_vertices
from .filtrations.tree.simplex_tree import WeightedSimplexTree, state_of
from .filtrations.tree.state import NoSuchSimplex
from .filtrations.weighted import WeightedFiltration
from .pickling import Fields, restore
from .regions.inputs import Inputs, LabelRow
from .runtime.memory import TooLarge
from .weights.listing import Listing
from .weights.point_weights import PointWeights
from .weights.rules import ByVertex, Constant, Rule, restored_rule
from .weights.weightings import SpecialPointWeighting, VertexWeighting

# A public function or class is pickled by its module in every release. So one that moves adds its former module here.
FORMER_MODULES = """
    algebra.reduction builders builders.alpha builders.builder builders.cech builders.duplicates builders.metric
    builders.rips clouds clouds.alpha clouds.cech clouds.duplicates clouds.rips clouds.tree comparing complexes
    complexes.edits complexes.listing complexes.maps complexes.persistence complexes.queries complexes.rules
    complexes.state complexes.tree complexes.weightings diagrams.comparison diagrams.cycles diagrams.sixpack labels
    memory regions.survey standins standins.metric
""".split()  # noqa: SIM905


class _FirstVertexWeighting:
    """Release 0.1.0 called the kind a rule."""

    def __setstate__(self, fields: Fields) -> None:
        vars(self).update(kind=fields["rule"], weights=fields["weights"], vertices=fields["vertices"])
        self.__class__ = VertexWeighting  # type: ignore[assignment]


_KEPT = [Builder, ByVertex, Constant, DuplicatePoints, LabelRow, Listing, Metric, NoSuchPoint, NoSuchSimplex]
_KEPT += [SpecialPointWeighting, TooLarge]
_PRIVATE_NAMES = {
    **{kept.__name__: kept for kept in _KEPT},
    **dict.fromkeys(["AlphaCloud", "CechCloud", "RipsCloud", "TreeCloud"], SimpleNamespace),
    **dict.fromkeys(["Edits", "Persistence", "Queries"], WeightedSimplexTree),
    "Survey": Inputs,
    "VertexWeighting": _FirstVertexWeighting,
}


def former_name(name: str) -> Any:
    """What a name in any of the former modules stands for."""
    package = sys.modules[str(__package__)]
    if name in package.__all__:
        return getattr(package, name)
    if name in _PRIVATE_NAMES:
        return _PRIVATE_NAMES[name]
    raise AttributeError(name)


def unpickled_diagram(data: bytes, labels: dict[Any, int] | None) -> Any:
    return restore("WeightedDiagram", 1, {"data": data, "labels": labels})


def unpickled_rule(ring: Ring, facts: Fields, arrays: Fields) -> Rule:
    return restored_rule(ring, Record({"weighting": facts}, arrays))


def upgrade_builder(builder: Builder, fields: Fields) -> None:
    """Replace the fields that were ours, among those of a user's subclass."""
    if "_cloud" in fields:
        cloud = fields.pop("_cloud")
    else:  # before 0.3.0 the builder held them itself
        names = ["points", "shifts", "precision", "first"] if "_points" in fields else ["metric", "threshold", "sparse"]
        own = {name: fields.pop(f"_{name}") for name in ["rule", *names]}
        cloud = SimpleNamespace(**{"threshold": inf, **own}, labels=fields.pop("_labels", None))
        if isinstance(builder, CechComplex):
            del cloud.sparse
    fields["_weighted"] = _weighted_filtration(cloud)


def upgrade_test(fields: Fields) -> None:
    if "_builder" in fields:  # release 0.2.0
        fields["_weighted"] = weighted_filtration_of(fields.pop("_builder"))
        fields["_stratified"] = False
    if "_cloud" in fields:
        fields["_weighted"] = _weighted_filtration(fields.pop("_cloud"))


def _weighted_filtration(cloud: SimpleNamespace) -> WeightedFiltration[Any]:
    if hasattr(cloud, "tree"):
        return weighted_by_vertices(state_of(cloud.tree))
    filtration: Filtration
    if hasattr(cloud, "points"):
        filtration = AlphaFiltration(cloud.threshold, cloud.points, cloud.shifts, cloud.precision)
    elif hasattr(cloud, "sparse"):
        filtration = RipsFiltration(cloud.threshold, cloud.metric, cloud.sparse)
    else:
        filtration = CechFiltration(cloud.threshold, cloud.metric)
    return WeightedFiltration(filtration, _point_weights(cloud.rule, filtration.count), cloud.labels)


def _point_weights(rule: Rule, count: int) -> PointWeights:
    ones = PointWeights.of(count, None, "lcm", rule.ring)
    if not isinstance(rule, ByVertex):
        return ones
    vertices, listed = rule.listing.layers[0]
    codes = np.zeros(count, np.int32)
    codes[vertices[:, 0]] = listed
    return replace(ones, kind=rule.kind, table=rule.listing.table, codes=codes, were_given=True)
