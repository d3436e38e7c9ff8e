"""Exact weighted persistent homology, after Ren, Wu and Wu, for GUDHI.

The public interface is the names below, `gudhi_weighted.sklearn` and `gudhi_weighted.examples`.
"""

from contextlib import suppress as _suppress
from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from . import pickling  # since an old pickle may be the first to ask for a module

# joblib, SciPy and pandas are imported late and need these, which cannot be imported once the main thread has ended.
with _suppress(RuntimeError):
    _import_module("concurrent.futures.thread")
    _import_module("concurrent.futures.process")

__version__ = "0.4.0"

# A module is imported when one of its names is first used, so that a small job starts quickly.
_NAMES = {
    ".algebra.algorithm1": ["SmithForm", "SmithSteps"],
    ".algebra.matrices": ["SparseMatrix"],
    ".algebra.module_maps": ["ModuleMap"],
    ".algebra.modules": ["Module"],
    ".comparison": ["Comparison", "ComparisonRow", "compare"],
    ".diagrams.bar": ["Bar"],
    ".diagrams.cycle_plot": ["plot_cycle"],
    ".diagrams.diagram": ["WeightedDiagram"],
    ".diagrams.location": ["Location"],
    ".errors": ["FiltrationError", "WeightError"],
    ".filtrations.alpha": ["AlphaComplex"],
    ".filtrations.cech": ["CechComplex"],
    ".filtrations.cubical.complexes": ["CubicalComplex", "PeriodicCubicalComplex"],
    ".filtrations.rips": ["RipsComplex"],
    ".filtrations.tree.maps": ["WeightedSimplicialMap"],
    ".filtrations.tree.simplex_tree": ["WeightedSimplexTree"],
    ".locations.locating": ["locate"],
    ".locations.result": ["Locations"],
    ".readers.tables": ["PointTable", "read_points"],
    ".regions.finding": ["find_regions"],
    ".regions.region": ["Region"],
    ".regions.result": ["Regions"],
    ".regions.territory": ["Territory"],
    ".remnants.result": ["Remnants"],
    ".remnants.table": ["Remnant"],
    ".significance.result": ["PermutationTest"],
    ".significance.shuffles": ["permutation_test"],
    ".sixpack.result": ["SixPack"],
    ".storage": ["load"],
    ".weights.labels": ["label_weights", "quantize_weights"],
    ".weights.weightings": ["lcm_weighting", "product_weighting", "special_point_weighting"],
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}

__all__ = sorted(_MODULES)

if TYPE_CHECKING:
    from .algebra.algorithm1 import SmithForm, SmithSteps
    from .algebra.matrices import SparseMatrix
    from .algebra.module_maps import ModuleMap
    from .algebra.modules import Module
    from .comparison import Comparison, ComparisonRow, compare
    from .diagrams.bar import Bar
    from .diagrams.cycle_plot import plot_cycle
    from .diagrams.diagram import WeightedDiagram
    from .diagrams.location import Location
    from .errors import FiltrationError, WeightError
    from .filtrations.alpha import AlphaComplex
    from .filtrations.cech import CechComplex
    from .filtrations.cubical.complexes import CubicalComplex, PeriodicCubicalComplex
    from .filtrations.rips import RipsComplex
    from .filtrations.tree.maps import WeightedSimplicialMap
    from .filtrations.tree.simplex_tree import WeightedSimplexTree
    from .locations.locating import locate
    from .locations.result import Locations
    from .readers.tables import PointTable, read_points
    from .regions.finding import find_regions
    from .regions.region import Region
    from .regions.result import Regions
    from .regions.territory import Territory
    from .remnants.result import Remnants
    from .remnants.table import Remnant
    from .significance.result import PermutationTest
    from .significance.shuffles import permutation_test
    from .sixpack.result import SixPack
    from .storage import load
    from .weights.labels import label_weights, quantize_weights
    from .weights.weightings import lcm_weighting, product_weighting, special_point_weighting
else:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(_import_module(_MODULES[name], __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_MODULES})
