"""Pickles name private modules. Here is where each name that a release wrote has gone since."""

import sys
from importlib import import_module
from types import ModuleType

_MOVED = {
    "algebra.reduction": {"algebra.algorithm1": ["SmithForm", "SmithSteps"]},
    "builders.rips": {"builders.cech": ["CechComplex"]},
    "comparing": {"comparison": ["compare"]},
    "complexes.listing": {"weights.listing": ["Listing"]},
    "complexes.rules": {"weights.rules": ["ByVertex", "Constant"]},
    "complexes.weightings": {
        "weights.weightings": [
            *["SpecialPointWeighting", "VertexWeighting"],
            *["lcm_weighting", "product_weighting", "special_point_weighting"],
        ]
    },
    "diagrams.comparison": {"comparison": ["Comparison", "ComparisonRow"]},
    "diagrams.cycles": {"diagrams.cycle_plot": ["plot_cycle"]},
    "labels": {"weights.labels": ["label_weights", "quantize_weights"]},
}


def keep_former_names() -> None:
    for former, homes in _MOVED.items():
        path = f"{__package__}.{former}"
        module = sys.modules.setdefault(path, ModuleType(path))
        for home, names in homes.items():
            vars(module).update({name: getattr(import_module(f"{__package__}.{home}"), name) for name in names})
