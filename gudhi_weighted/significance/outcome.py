"""What the test found for one label."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagrams.bar import Bar
from ..diagrams.contents import Contents
from ..diagrams.diagram import WeightedDiagram, contents_of

LEVEL = 0.05

_TIE = 1e-9  # of a length: on a grid, rounding must not turn a tie with a shuffle into a win


@dataclass(frozen=True)
class Outcome:
    diagram: WeightedDiagram
    dimension: int
    prime: Any
    null: tuple[float, ...]  # the longest length under each shuffle

    @property
    def contents(self) -> Contents:
        return contents_of(self.diagram)

    @cached_property
    def lengths(self) -> NDArray[np.float64]:
        """Of the observed bars, the longest first."""
        return self.contents.ranked_lengths(self.contents.select(self.dimension, "torsion", self.prime))

    def pvalues(self, lengths: NDArray[np.float64]) -> NDArray[np.float64]:
        shorter = np.sort(self.null).searchsorted(lengths * (1 - _TIE))
        return np.asarray((1 + len(self.null) - shorter) / (1 + len(self.null)))

    @property
    def pvalue(self) -> float:
        return float(self.pvalues(self.lengths[:1]).min(initial=1))

    def count(self, alpha: float = LEVEL) -> int:
        return int(np.count_nonzero(self.pvalues(self.lengths) <= alpha))

    def longest(self, count: int) -> list[Bar]:
        return self.contents.ranked(self.contents.select(self.dimension, "torsion", self.prime), count)

    def critical_length(self, alpha: float) -> float:
        """The length that a bar must exceed to pass; that of the longest shuffle if no bar can."""
        allowed = sum(rank / (1 + len(self.null)) <= alpha for rank in range(1, len(self.null) + 1))
        return float(np.sort(self.null)[-max(allowed, 1)])
