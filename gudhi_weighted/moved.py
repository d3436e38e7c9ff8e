"""Pickles name private modules. Here is where each name that a release wrote has gone since."""

import sys
from importlib import import_module
from types import ModuleType

# By former module: each former name, and the module and name that it has today.
_MOVED = {
    "algebra.reduction": {
        "SmithForm": "algebra.algorithm1.SmithForm",
        "SmithSteps": "algebra.algorithm1.SmithSteps",
    },
    "builders.duplicates": {"DuplicatePoints": "clouds.duplicates.DuplicatePoints"},
    "builders.metric": {"Metric": "standins.metric.Metric"},
    "builders.rips": {"CechComplex": "builders.cech.CechComplex"},
    "comparing": {"compare": "comparison.compare"},
    "complexes.edits": {"Edits": "complexes.tree.WeightedSimplexTree"},
    "complexes.listing": {"Listing": "weights.listing.Listing"},
    "complexes.persistence": {"Persistence": "complexes.tree.WeightedSimplexTree"},
    "complexes.queries": {"Queries": "complexes.tree.WeightedSimplexTree"},
    "complexes.rules": {
        "ByVertex": "weights.rules.ByVertex",
        "Constant": "weights.rules.Constant",
    },
    "complexes.weightings": {
        "SpecialPointWeighting": "weights.weightings.SpecialPointWeighting",
        "VertexWeighting": "weights.weightings.VertexWeighting",
        "lcm_weighting": "weights.weightings.lcm_weighting",
        "product_weighting": "weights.weightings.product_weighting",
        "special_point_weighting": "weights.weightings.special_point_weighting",
    },
    "diagrams.comparison": {
        "Comparison": "comparison.Comparison",
        "ComparisonRow": "comparison.ComparisonRow",
    },
    "diagrams.cycles": {"plot_cycle": "diagrams.cycle_plot.plot_cycle"},
    "labels": {
        "label_weights": "weights.labels.label_weights",
        "quantize_weights": "weights.labels.quantize_weights",
    },
    "memory": {"TooLarge": "runtime.memory.TooLarge"},
}


def keep_former_names() -> None:
    """Put each name back into its former module. A module that is gone gets an empty stand-in."""
    for former_module, names in _MOVED.items():
        path = f"{__package__}.{former_module}"
        module = sys.modules.setdefault(path, ModuleType(path))
        for former_name, today in names.items():
            setattr(module, former_name, _find(today))


def _find(dotted_name: str) -> object:
    module, _, name = dotted_name.rpartition(".")
    return getattr(import_module(f"{__package__}.{module}"), name)
