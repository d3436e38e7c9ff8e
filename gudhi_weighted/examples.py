"""Small inputs to try: the two filtrations of Ren, Wu and Wu, which only the weights tell apart, and a test."""

from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING

import gudhi
import numpy as np

from .filtrations.tree.simplex_tree import WeightedSimplexTree
from .weights.weightings import special_point_weighting

if TYPE_CHECKING:  # the paper's filtrations should not wait for these imports
    from .locations.result import Locations
    from .regions.result import Regions
    from .significance.result import PermutationTest

__all__ = ["filtration_k", "filtration_l", "found_nest", "tested_core"]


def filtration_k() -> WeightedSimplexTree:
    """A loop that avoids the special point 2 appears at 1, and is filled at 3.

    >>> filtration_k().persistent_homology(1, 1, 3)
    0
    """
    return _loop_and_tail(loop=[0, 1, 3], tail=[2, 3])


def filtration_l() -> WeightedSimplexTree:
    """A loop through the special point 2 appears at 1, and is filled at 3.

    >>> filtration_l().persistent_homology(1, 1, 3)
    Z/2
    """
    return _loop_and_tail(loop=[0, 2, 3], tail=[0, 1])


@cache
def tested_core() -> "PermutationTest":
    """A test of 150 random points in a square, labelled "core" in a disc in its middle and "rim" elsewhere.

    >>> len(tested_core().bars("core"))
    1
    """
    from .filtrations.cech import CechComplex
    from .significance.shuffles import permutation_test

    points = np.random.default_rng(0).random((150, 2))
    from_the_middle = np.linalg.norm(points - 0.5, axis=1)
    labels = np.where(from_the_middle < 0.25, "core", "rim")
    cech = CechComplex(points=points, labels=labels)
    return permutation_test(cech, n_permutations=19, seed=0)


@cache
def found_nest() -> "Regions":
    """The regions of 600 random points in a square. Four in five are "nest" in a disc in its middle, and few elsewhere.

    >>> [region.label for region in found_nest().regions]
    ['nest']
    """
    from .regions.finding import find_regions

    random = np.random.default_rng(0)
    points = random.random((600, 2))
    share = np.where(np.linalg.norm(points - 0.5, axis=1) < 0.25, 0.8, 0.05)
    labels = np.where(random.random(600) < share, "nest", "stroma")
    return find_regions(points, labels, only="nest", n_permutations=99, seed=0)


@cache
def located_rings() -> "Locations":
    """The two rings of a hexagon of four "C" and two "N", and a square of three "C" and an "O". All sides are 1.

    >>> [len(ring.points) for ring in located_rings()]
    [6, 4]
    """
    from .filtrations.rips import RipsComplex
    from .locations.locating import locate

    angles = np.arange(6) * np.pi / 3
    hexagon = np.column_stack([np.cos(angles), np.sin(angles)])
    square = [[5, 0], [6, 0], [6, 1], [5, 1]]
    return locate(RipsComplex(points=np.vstack([hexagon, square]), labels=list("CNCNCCCCCO")), min_persistence=0.1)


def _loop_and_tail(loop: list[int], tail: list[int]) -> WeightedSimplexTree:
    """Four vertices at 0, the three edges of the loop at 1, the tail at 2, and the loop's triangle at 3."""
    tree = gudhi.SimplexTree()
    for vertex in range(4):
        tree.insert([vertex], 0)
    for edge in combinations(loop, 2):
        tree.insert(list(edge), 1)
    tree.insert(tail, 2)
    tree.insert(loop, 3)
    return WeightedSimplexTree(tree, special_point_weighting([2], dimension=1))
