"""What the test found for one label."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagrams.bar import Bar
from ..diagrams.contents import Contents
from ..diagrams.diagram import WeightedDiagram, contents_of
from ..diagrams.table import BarTable
from ..pickling import recorded
from . import statistics
from .criterion import Criterion

LEVEL = 0.05


@recorded("Outcome", "diagram dimension prime null criterion total")
@dataclass(frozen=True)
class Outcome:
    """A label's bars are the diagram's torsion in one dimension, at the label's prime."""

    diagram: WeightedDiagram
    dimension: int
    prime: Any
    null: tuple[float, ...]  # the statistic under each shuffle
    criterion: Criterion = field(default=Criterion())
    total: float | None = None  # of the observed bars, if that is the statistic

    @property
    def contents(self) -> Contents:
        return contents_of(self.diagram).by_label

    @property
    def _table(self) -> BarTable:
        return self.contents.select(self.dimension, "torsion", self.prime)

    @cached_property
    def lengths(self) -> NDArray[np.float64]:
        """Of the observed bars, the longest first."""
        return self.contents.ranked_lengths(self._table)

    def longest(self, count: int) -> list[Bar]:
        return self.contents.ranked(self._table, count)

    @property
    def longest_bar(self) -> Bar | None:
        return self.contents.longest_among(self._table)

    @property
    def longest_length(self) -> float:
        """0 if there is no bar, as in `null`."""
        return float(self.lengths.max(initial=0))

    @property
    def statistic(self) -> float:
        return self.longest_length if self.total is None else self.total

    def pvalues(self, lengths: NDArray[np.float64]) -> NDArray[np.float64]:
        return statistics.pvalues(lengths, self.null)

    @property
    def pvalue(self) -> float:
        return self.criterion.pvalue(self.statistic, self.null)

    @property
    def enrichment(self) -> float:
        return float(statistics.enrichment(self.statistic, self.null))

    def count(self, alpha: float = LEVEL) -> int:
        """The number of bars that pass."""
        return int(np.count_nonzero(self.pvalues(self.lengths) <= alpha))

    def critical_length(self, alpha: float) -> float:
        return statistics.critical_length(self.null, alpha)
