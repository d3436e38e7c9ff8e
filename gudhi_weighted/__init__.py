"""Exact weighted persistent homology, after Ren, Wu and Wu, for GUDHI.

The public interface is the names below, `gudhi_weighted.sklearn` and `gudhi_weighted.examples`.
"""

from .algebra.algorithm1 import SmithForm, SmithSteps
from .algebra.matrices import SparseMatrix
from .algebra.module_maps import ModuleMap
from .algebra.modules import Module
from .builders.alpha import AlphaComplex
from .builders.cech import CechComplex
from .builders.rips import RipsComplex
from .comparison import Comparison, ComparisonRow, compare
from .complexes.maps import WeightedSimplicialMap
from .complexes.tree import WeightedSimplexTree
from .diagrams.bar import Bar
from .diagrams.cycle_plot import plot_cycle
from .diagrams.diagram import WeightedDiagram
from .diagrams.sixpack import SixPack
from .errors import FiltrationError, WeightError
from .moved import keep_former_names as _keep_former_names
from .readers.tables import PointTable, read_points
from .regions.finding import find_regions
from .regions.region import Region
from .regions.result import Regions
from .significance.result import PermutationTest
from .significance.shuffles import permutation_test
from .storage import load
from .weights.labels import label_weights, quantize_weights
from .weights.weightings import lcm_weighting, product_weighting, special_point_weighting

_keep_former_names()

__version__ = "0.3.0"

__all__ = [
    "AlphaComplex",
    "Bar",
    "CechComplex",
    "Comparison",
    "ComparisonRow",
    "FiltrationError",
    "Module",
    "ModuleMap",
    "PermutationTest",
    "PointTable",
    "Region",
    "Regions",
    "RipsComplex",
    "SixPack",
    "SmithForm",
    "SmithSteps",
    "SparseMatrix",
    "WeightError",
    "WeightedDiagram",
    "WeightedSimplexTree",
    "WeightedSimplicialMap",
    "compare",
    "find_regions",
    "label_weights",
    "lcm_weighting",
    "load",
    "permutation_test",
    "plot_cycle",
    "product_weighting",
    "quantize_weights",
    "read_points",
    "special_point_weighting",
]
