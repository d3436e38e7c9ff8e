"""What `permutation_test` returns."""

import warnings
from collections.abc import Hashable
from dataclasses import dataclass, field
from math import inf, nan
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_real
from ..builders.builder import cloud_of
from ..clouds.cloud import Cloud
from ..diagrams.bar import Bar
from ..diagrams.display import Summary, interval_text, prime_of
from ..errors import import_extra
from ..homology.chains import Chain
from ..runtime.progress import working
from ..weights.point_weights import PointWeights
from . import plots
from .outcome import LEVEL, Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def pair_of(weights: PointWeights, first: int, second: int) -> PointWeights:
    return weights.take(weights.where(lambda weight: weight in (first, second)))


@dataclass(frozen=True, repr=False)
class PermutationTest:
    """The bars of one `dimension` against `n_permutations` shuffles. Without labels, a prime stands for a label.

    A bar's p is (1 + the number of shuffles in which its label has a bar at least as long) / (1 + n_permutations).
    That allows for the number of bars, but not for the number of labels or pairs.

    >>> from gudhi_weighted.examples import tested_core
    >>> tested_core()
    Permutation test in dimension 1, with 19 shuffles
    label  longest bar  length  longest shuffled  p     bars with p <= 0.05
    core   [0.1...
    """

    dimension: int
    n_permutations: int
    _outcomes: dict[tuple[Any, Any], Outcome] = field(hash=False)  # by label, and by the label around it or None
    _cloud: Cloud = field(compare=False)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(fields)
        if "_builder" in fields:  # as release 0.2.0 pickled it
            vars(self)["_cloud"] = cloud_of(vars(self).pop("_builder"))

    def to_pandas(self) -> Any:
        """A row for each label, or ordered pair: its longest bar, that bar's p, and how many bars have p ≤ 0.05.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().to_pandas()[["label", "pvalue", "significant"]].head(1)
          label  pvalue  significant
        0  core    0.05            1
        """
        return import_extra("pandas", "pandas").DataFrame(rows_of(self))

    def bars(self, label: Any, alpha: float = LEVEL, *, around: Any = None) -> list[Bar]:
        """The label's bars with p ≤ alpha, the longest first. In a test of pairs, the holes among `around`.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().bars("core")
        [Bar(dimension=1, birth=0.1..., death=0.5..., order=2)]
        """
        outcome = self._outcome(label, around)
        if _as_level(alpha) < 1 / (1 + self.n_permutations):
            warnings.warn(f"with {self.n_permutations} shuffles no bar can have p <= {alpha}; take more", stacklevel=2)
        return outcome.longest(outcome.count(alpha))

    def null(self, label: Any, *, around: Any = None) -> NDArray[np.float64]:
        """The length of the label's longest bar under each shuffle; 0 where it had none.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().null("core").shape
        (19,)
        """
        return np.array(self._outcome(label, around).null)

    def representative_cycles(
        self, bar: Bar, label: Any, *, around: Any = None, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """The cycles of one of the label's bars, on the numbers of the builder's points.

        >>> from gudhi_weighted.examples import tested_core
        >>> test = tested_core()
        >>> len(test.representative_cycles(test.bars("core")[0], "core"))
        1
        """
        outcome = self._outcome(label, around)
        if bar not in outcome.longest(len(outcome.lengths)):
            raise ValueError(f"{bar} is not a bar of {label!r} in this test; take one from its bars()")
        homology = self._cloud.homology
        if around is not None:
            weights = pair_of(self._cloud.sites, outcome.prime, self._outcome(around, label).prime)
            homology = self._cloud.homology_with(weights)
        with working(progress, n_jobs) as workers:
            return workers.call(lambda: homology.cycles(bar, workers))

    def plot(self, axes: "Axes | None" = None, *, alpha: float = LEVEL) -> "Axes":
        """Draw each label's bars against the band that shuffles reach. A test of pairs is drawn as a heat map.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().plot().get_xlabel()
        'Length of a bar in dimension 1'
        """
        draw = plots.draw_pairs if self._of_pairs else plots.draw_labels
        return draw(self._outcomes, axes, _as_level(alpha))

    @property
    def _of_pairs(self) -> bool:
        return any(around is not None for _, around in self._outcomes)

    def _outcome(self, label: Any, around: Any) -> Outcome:
        if self._of_pairs == (around is None):
            remedy = (
                "give around=, the label among which the holes lie" if self._of_pairs else "around= needs pairs=True"
            )
            raise ValueError(f"this is a test of {'pairs' if self._of_pairs else 'single labels'}: {remedy}")
        known = {name: outcome.prime for (name, _), outcome in self._outcomes.items()}
        for name in (label, around) if self._of_pairs else (label,):
            prime_of(name, known)
        if isinstance(label, Hashable) and (label, around) not in self._outcomes:
            raise ValueError(f"label and around must be two labels, not both {label!r}")
        return self._outcomes[label, around]

    def _summary(self) -> Summary:
        rows, threshold, count = [], self._cloud.threshold, self.n_permutations
        for (label, around), outcome in self._outcomes.items():
            longest = [
                [interval_text(bar.birth, bar.death, threshold), f"{outcome.lengths[0]:.4g}"]
                for bar in outcome.longest(1)
            ]
            names = [label, around] if self._of_pairs else [label]
            rows.append(
                [
                    *names,
                    *(longest or [["", ""]])[0],
                    f"{max(outcome.null):.4g}",
                    f"{outcome.pvalue:.3g}",
                    outcome.count(),
                ]
            )
        what, each = ("labels", "label") if self._cloud.labels else ("weights", "prime")
        moved = (
            "only the points of the two labels are kept, and these labels are"
            if self._of_pairs
            else f"the points stay, and the {what} are"
        )
        notes = [
            f"Null model: {moved} shuffled over them.",
            f"The least p that {count:,} shuffles can give is {1 / (1 + count):.3g}. A p allows for the number of "
            f"bars, not for the number of {'pair' if self._of_pairs else each}s.",
        ]
        if threshold < inf:
            notes.append(f"A bar that the threshold cut off counts up to {threshold:.4g}.")
        elif any(inf in outcome.null for outcome in self._outcomes.values()):
            notes.append("Shuffles have infinite bars, which no bar can beat. Čech with the lcm weighting has none.")
        header = [
            each,
            *["around"] * self._of_pairs,
            "longest bar",
            "length",
            "longest shuffled",
            "p",
            f"bars with p <= {LEVEL}",
        ]
        return Summary(
            f"Permutation test in dimension {self.dimension}, with {count:,} shuffles", header, rows, "\n".join(notes)
        )

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def outcomes_of(test: PermutationTest) -> dict[tuple[Any, Any], Outcome]:
    return test._outcomes


def rows_of(test: PermutationTest) -> list[dict[str, Any]]:
    rows = []
    for (label, around), outcome in test._outcomes.items():
        bar = next(iter(outcome.longest(1)), Bar(test.dimension, nan, nan))
        names = {"label": label} if around is None else {"label": label, "around": around}
        rows.append(
            names | {"birth": bar.birth, "death": bar.death, "pvalue": outcome.pvalue, "significant": outcome.count()}
        )
        if test._cloud.threshold < inf:
            rows[-1]["cut_off"] = bar.death == inf
    return rows


def _as_level(alpha: Any) -> float:
    if not 0 <= (level := as_real(alpha, "alpha")) <= 1:
        raise ValueError(f"alpha must lie between 0 and 1, not {alpha}")
    return level
