"""Exact weighted persistent homology, after Ren, Wu and Wu, for GUDHI.

The public interface is the names below, `gudhi_weighted.sklearn` and `gudhi_weighted.examples`.
"""

from .algebra.algorithm1 import SmithForm, SmithSteps
from .algebra.matrices import SparseMatrix
from .algebra.module_maps import ModuleMap
from .algebra.modules import Module
from .comparison import Comparison, ComparisonRow, compare
from .diagrams.bar import Bar
from .diagrams.cycle_plot import plot_cycle
from .diagrams.diagram import WeightedDiagram
from .errors import FiltrationError, WeightError
from .filtrations.alpha import AlphaComplex
from .filtrations.cech import CechComplex
from .filtrations.rips import RipsComplex
from .filtrations.tree.maps import WeightedSimplicialMap
from .filtrations.tree.simplex_tree import WeightedSimplexTree
from .readers.tables import PointTable, read_points
from .regions.finding import find_regions
from .regions.region import Region
from .regions.result import Regions
from .significance.result import PermutationTest
from .significance.shuffles import permutation_test
from .sixpack.result import SixPack
from .storage import load
from .weights.labels import label_weights, quantize_weights
from .weights.weightings import lcm_weighting, product_weighting, special_point_weighting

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
