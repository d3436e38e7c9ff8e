"""Exact weighted persistent homology, after Ren, Wu and Wu, for GUDHI.

The public interface is the names below, `gudhi_weighted.sklearn` and `gudhi_weighted.examples`.
"""

from .algebra.matrices import SparseMatrix
from .algebra.module_maps import ModuleMap
from .algebra.modules import Module
from .algebra.reduction import SmithForm, SmithSteps
from .builders.alpha import AlphaComplex
from .builders.rips import CechComplex, RipsComplex
from .complexes.maps import WeightedSimplicialMap
from .complexes.tree import WeightedSimplexTree
from .complexes.weightings import lcm_weighting, product_weighting, special_point_weighting
from .diagrams.bar import Bar
from .diagrams.diagram import WeightedDiagram
from .errors import FiltrationError, WeightError
from .labels import label_weights, quantize_weights
from .storage import load

__version__ = "0.1.0"
