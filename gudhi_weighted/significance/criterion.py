"""What a test measures of a label's bars, and in which tail of the shuffles it looks."""

from typing import Any, NamedTuple

from ..errors import brief
from ..pickling import recorded
from . import statistics

STATISTICS = {"longest": "Length of the longest bar", "total": "Total length of the bars"}
ALTERNATIVES = {"greater": "more", "less": "less", "two-sided": "more or less"}


@recorded("Criterion", "statistic alternative")
class Criterion(NamedTuple):
    statistic: str = "longest"
    alternative: str = "greater"

    @staticmethod
    def of(statistic: Any, alternative: Any) -> "Criterion":
        for name, given, choices in [("statistic", statistic, STATISTICS), ("alternative", alternative, ALTERNATIVES)]:
            if not isinstance(given, str) or given not in choices:
                raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; not {brief(given)}")
        return Criterion(statistic, alternative)

    @property
    def is_total(self) -> bool:
        return self.statistic == "total"

    @property
    def judges_bars(self) -> bool:
        """Whether each bar has a p of its own. Otherwise only a label has one."""
        return self == Criterion()

    @property
    def meaning(self) -> str:
        """Of a small p."""
        return f"{ALTERNATIVES[self.alternative]} torsion than chance"

    def pvalue(self, observed: float, null: tuple[float, ...]) -> float:
        """Two-sided, it is twice the smaller of the two tails, as in SciPy."""
        greater = float(statistics.pvalues(observed, null))
        less = statistics.lower_pvalue(observed, null)
        return {"greater": greater, "less": less, "two-sided": min(2 * greater, 2 * less, 1.0)}[self.alternative]

    @property
    def tails(self) -> int:
        return 2 if self.alternative == "two-sided" else 1

    def least_pvalue(self, n_permutations: int) -> float:
        return statistics.least_pvalue(n_permutations) * self.tails
