"""All that reads the pickles of earlier releases.

Those of 0.4.0 hold records of version 1. Those up to 0.3.0 name private classes and hold their fields. They also name
these, which must stay where they are with the fields that they have: `algebra.domains.ring_described`,
`geometry.edges.Edges`, `phrases.Phrase`, `readers.text.TableError`, `runtime.memory.TooLarge`,
`significance.outcome.Outcome`, `weights.listing.Listing`, `weights.rules.ByVertex` and `Constant`, and the two classes
of `weights.weightings`.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf
from types import SimpleNamespace
from typing import Any

import numpy as np

from .algebra.ring import Ring
from .diagrams.image_cycles import CONSTRUCTIONS
from .files.archive import Record
from .filtrations.alpha import AlphaFiltration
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
from .pickling import RESTORERS, Fields, restore, with_fields
from .readers.text import TableError
from .regions.inputs import Inputs, LabelRow
from .runtime.memory import TooLarge
from .weights.listing import Listing
from .weights.point_weights import PointWeights
from .weights.rules import ByVertex, Constant, Rule, restored_rule
from .weights.weightings import SpecialPointWeighting, VertexWeighting


def _without(*names: str) -> Callable[[Fields], Fields]:
    return lambda record: {name: field for name, field in record.items() if name not in names}


def _transformer_of_0_4(record: Fields) -> Fields:
    """Its defaults are spelt out as they acted, since a model behind it was trained on those features."""
    record = {"label": None, "input_type": "point cloud", **record}
    if record["weighting"] is None:
        takes_lcm = record["input_type"] in CONSTRUCTIONS or record["bars"] in ("by_label", "marked")
        record["weighting"] = "lcm" if takes_lcm else "product"
    if record["input_type"] != "point cloud" and record["complex"] == "alpha":
        record["complex"] = None
    return record


def _remnants_of_0_4(record: Fields) -> Fields:
    """Labels always need `through` for marks. Of other weights the record does not say, so those stay as they were."""
    table = record["_unsorted"].less(record["_own_torsion"])
    are_marks = record["through"] or not record["labels"]
    return record | {"_marks": table.as_bars() if are_marks else None}


# By version, and then by kind: the step that brings a record to the next version.
UPGRADES: dict[int, dict[str, Callable[[Fields], Fields]]] = {
    1: {
        "AlphaFiltration": _without("in_full"),
        "CechFiltration": _without("in_full"),
        "CubicalFiltration": _without("in_full", "ones_up_to"),
        "RipsFiltration": lambda record: _without("in_full", "keeps_edges")(record) | {"whole_graph": None},
        "Remnants": _remnants_of_0_4,
        "TreeFiltration": _without("in_full"),
        "WeightedFiltration": lambda record: _without("only_labels", "fixed")(record) | {"advice": ""},
        "WeightedPersistence": _transformer_of_0_4,
    },
    2: {"AlphaFiltration": lambda record: record | {"is_squared": True}},
    3: {"PointTable": lambda record: record | {"box": None}},
}

# The kinds that are no longer written.
RESTORERS["NoSuchPoint"] = partial(with_fields, IndexError)
RESTORERS["_WrongEncoding"] = partial(with_fields, TableError)
RESTORERS["Unsaid"] = lambda _: None  # a default that the user did not give

# Python pickles a public class or function by its module, so one that moves adds its former place here.
FORMER_MODULES = {
    "algebra.reduction": "SmithForm SmithSteps",
    "builders": "",
    "builders.alpha": "AlphaComplex NoSuchPoint",
    "builders.builder": "Builder",
    "builders.cech": "CechComplex",
    "builders.duplicates": "DuplicatePoints",
    "builders.metric": "Metric",
    "builders.rips": "CechComplex RipsComplex",
    "clouds": "",
    "clouds.alpha": "AlphaCloud",
    "clouds.cech": "CechCloud",
    "clouds.duplicates": "DuplicatePoints",
    "clouds.rips": "RipsCloud",
    "clouds.tree": "TreeCloud",
    "comparing": "compare",
    "complexes": "",
    "complexes.edits": "Edits",
    "complexes.listing": "Listing",
    "complexes.maps": "WeightedSimplicialMap",
    "complexes.persistence": "Persistence",
    "complexes.queries": "Queries",
    "complexes.rules": "ByVertex Constant",
    "complexes.state": "NoSuchSimplex",
    "complexes.tree": "WeightedSimplexTree",
    "complexes.weightings": (
        "SpecialPointWeighting VertexWeighting lcm_weighting product_weighting special_point_weighting"
    ),
    "diagrams.comparison": "Comparison ComparisonRow",
    "diagrams.cycles": "plot_cycle",
    "diagrams.sixpack": "SixPack",
    "labels": "label_weights quantize_weights",
    "memory": "TooLarge",
    "readers.streams": "_WrongEncoding",
    "regions.survey": "LabelRow Survey",
    "standins": "",
    "standins.metric": "Metric",
}


class _FirstVertexWeighting:
    """Release 0.1.0 called the kind a rule."""

    def __setstate__(self, fields: Fields) -> None:
        vars(self).update(kind=fields["rule"], weights=fields["weights"], vertices=fields["vertices"])
        self.__class__ = VertexWeighting  # type: ignore[assignment]


_KEPT = [Builder, ByVertex, Constant, DuplicatePoints, LabelRow, Listing, Metric, NoSuchSimplex]
_KEPT += [SpecialPointWeighting, TooLarge]
_PRIVATE_NAMES = {
    **{kept.__name__: kept for kept in _KEPT},
    **dict.fromkeys(["AlphaCloud", "CechCloud", "RipsCloud", "TreeCloud"], SimpleNamespace),
    **dict.fromkeys(["Edits", "Persistence", "Queries"], WeightedSimplexTree),
    "NoSuchPoint": IndexError,
    "_WrongEncoding": TableError,
    "Survey": Inputs,
    "VertexWeighting": _FirstVertexWeighting,
}


def former_names(module: str) -> dict[str, Any]:
    """What each name in a former module stands for."""
    package = sys.modules[str(__package__)]
    return {name: _PRIVATE_NAMES.get(name) or getattr(package, name) for name in FORMER_MODULES[module].split()}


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
