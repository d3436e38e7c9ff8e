"""Exact weighted persistent homology, after Ren, Wu and Wu, for GUDHI.

The public interface is the names below, `gudhi_weighted.sklearn` and `gudhi_weighted.examples`.
"""

from .algebra.matrices import SparseMatrix
from .algebra.module_maps import ModuleMap
from .algebra.modules import Module
from .algebra.reduction import SmithForm, SmithSteps
from .builders.alpha import AlphaComplex
from .builders.rips import CechComplex, RipsComplex
from .comparing import compare
from .complexes.maps import WeightedSimplicialMap
from .complexes.tree import WeightedSimplexTree
from .complexes.weightings import lcm_weighting, product_weighting, special_point_weighting
from .diagrams.bar import Bar
from .diagrams.comparison import Comparison, ComparisonRow
from .diagrams.cycles import plot_cycle
from .diagrams.diagram import WeightedDiagram
from .errors import FiltrationError, WeightError
from .labels import label_weights, quantize_weights
from .storage import load

__version__ = "0.1.0"

__all__ = [
    "AlphaComplex",
    "Bar",
    "CechComplex",
    "Comparison",
    "ComparisonRow",
    "FiltrationError",
    "Module",
    "ModuleMap",
    "RipsComplex",
    "SmithForm",
    "SmithSteps",
    "SparseMatrix",
    "WeightError",
    "WeightedDiagram",
    "WeightedSimplexTree",
    "WeightedSimplicialMap",
    "compare",
    "label_weights",
    "lcm_weighting",
    "load",
    "plot_cycle",
    "product_weighting",
    "quantize_weights",
    "special_point_weighting",
]
