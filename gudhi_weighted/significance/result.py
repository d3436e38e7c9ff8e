"""What `permutation_test` returns."""

import warnings
from dataclasses import dataclass, field
from functools import partial
from math import inf, nan
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_real
from ..diagrams.bar import Bar
from ..diagrams.diagram import contents_of
from ..diagrams.display import Summarised, Summary, interval_text, list_labels, prime_of
from ..diagrams.summary import OWN_TORSION
from ..errors import shown
from ..filtrations.weighted import WeightedFiltration
from ..homology.chains import Chain
from ..phrases import Spelling, in_python, spelt
from ..pickling import old_pickles, recorded
from ..plots.significance import Finding, Findings, Tail, draw_test
from ..plots.styles import primes_as_labels, styles_of
from ..runtime.progress import on_workers
from . import statistics
from .criterion import STATISTICS, Criterion
from .outcome import LEVEL, Outcome
from .trials import sites_of

if TYPE_CHECKING:
    from ..plots.canvas import Axes

Pair = tuple[Any, Any]  # a label, and in a test of pairs the other label; or else None


def primes_by_label(weighted: WeightedFiltration[Any]) -> dict[Any, Any]:
    """Of all labels, tested or not. Without labels, each prime stands for itself."""
    if weighted.labels:
        return weighted.labels
    primes = [weighted.weights.ring.export(prime.element) for prime in weighted.weights.primes]
    return {prime: prime for prime in primes}


@recorded("PermutationTest", "dimension n_permutations _outcomes _weighted _stratified")
@dataclass(frozen=True, repr=False)
class PermutationTest(Summarised):
    """The bars of one `dimension` against `n_permutations` shuffles. Without labels, a prime stands for a label.

    A bar's p is (1 + the number of shuffles in which its label has a bar at least as long) / (1 + n_permutations).
    That corrects for the number of bars. Benjamini and Hochberg's q also corrects for the number of labels or pairs.

    With another `statistic` or `alternative`, a label has one p, and its bars have none.

    A small p says that the labels are not placed at random, and for a pair that the two are not mixed at random. A
    clump of either can cause that. For what encloses a region, see `around` in the table of `find_regions`.

    >>> from gudhi_weighted.examples import tested_core
    >>> tested_core()
    Permutation test in dimension 1, with 19 shuffles
    label  longest bar  length  longest shuffled  p     bars with p <= 0.05  enrichment  q
    core   [0.1...
    """

    dimension: int
    n_permutations: int
    _outcomes: dict[Pair, Outcome] = field(hash=False)
    _weighted: WeightedFiltration[Any] = field(compare=False)
    _stratified: bool

    def __setstate__(self, fields: dict[str, Any]) -> None:
        old_pickles().upgrade_test(fields)
        vars(self).update(fields)

    def to_pandas(self) -> Any:
        """A row for each label, or ordered pair: its longest bar, that bar's p, and how many bars have p ≤ 0.05.

        `statistic` is that bar's length, or the total, and `enrichment` is it over its mean in the shuffles. `qvalue`
        is the p adjusted over the rows. Where bars have no p, that is the label's, and `significant` is NaN.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().to_pandas()[["label", "pvalue", "significant"]].head(1)
          label  pvalue  significant
        0  core    0.05            1
        """
        import pandas

        return pandas.DataFrame(rows_of(self))

    def bars(self, label: Any, alpha: float = LEVEL, *, around: Any = None) -> list[Bar]:
        """The label's bars with p ≤ alpha, the longest first. In a test of pairs, `around` is the other label.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().bars("core")
        [Bar(dimension=1, birth=0.1..., death=0.5..., order=2)]
        """
        outcome = self._outcome(label, around)
        if not judges_bars(self):
            raise ValueError("single bars have a p only with statistic='longest' and alternative='greater'")
        if _as_level(alpha) < statistics.least_pvalue(self.n_permutations):
            warnings.warn(f"with {self.n_permutations} shuffles no bar can have p <= {alpha}; take more", stacklevel=2)
        return outcome.longest(outcome.count(alpha))

    def null(self, label: Any, *, around: Any = None) -> NDArray[np.float64]:
        """The length of the label's longest bar, or its total, under each shuffle; 0 where it had no bar.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().null("core").shape
        (19,)
        """
        return np.array(self._outcome(label, around).null)

    def representative_cycles(
        self, bar: Bar, label: Any, *, around: Any = None, progress: bool | None = None, n_jobs: int | None = None
    ) -> list[Chain]:
        """The cycles of one of the label's bars, on the numbers of the builder's points or the tree's vertices.

        >>> from gudhi_weighted.examples import tested_core
        >>> test = tested_core()
        >>> len(test.representative_cycles(test.bars("core")[0], "core"))
        1
        """
        outcome = self._outcome(label, around)
        if bar not in outcome.longest(len(outcome.lengths)):
            raise ValueError(f"{bar} is not a bar of {label!r} in this test; take one from its bars()")
        weighted = self._weighted
        if around is not None:
            weighted = sites_of(weighted, (outcome.prime, self._primes[around]))
        return on_workers(partial(weighted.cycles, bar, False), progress, n_jobs)

    def plot(self, axes: "Axes | None" = None, *, alpha: float = LEVEL) -> "Axes":
        """Draw each label's bars against the band that shuffles reach. A test of pairs is drawn as a heat map.

        With another statistic or alternative, it draws each label's statistic among those of the shuffles.

        >>> from gudhi_weighted.examples import tested_core
        >>> tested_core().plot().get_xlabel()
        'Length of a bar in dimension 1'
        """
        return draw_test(findings_of(self, _as_level(alpha)), axes)

    @property
    def _primes(self) -> dict[Any, Any]:
        return primes_by_label(self._weighted)

    @property
    def _criterion(self) -> Criterion:
        return next((outcome.criterion for outcome in self._outcomes.values()), Criterion())

    @property
    def _qvalues(self) -> dict[Pair, float]:
        qvalues = statistics.qvalues([outcome.pvalue for outcome in self._outcomes.values()])
        return dict(zip(self._outcomes, qvalues.tolist(), strict=True))

    def _outcome(self, label: Any, around: Any) -> Outcome:
        if is_of_pairs(self) and around is None:
            raise ValueError("this is a test of pairs: give around=, the pair's other label")
        if not is_of_pairs(self) and around is not None:
            raise ValueError("this is a test of single labels: around= needs pairs=True")
        prime = prime_of(label, self._primes)
        if is_of_pairs(self) and prime_of(around, self._primes) == prime:
            raise ValueError(f"label and around must be two labels, not both {label!r}")
        if (label, around) not in self._outcomes:
            tested = dict.fromkeys(name for name, _ in self._outcomes)
            raise ValueError(f"{label!r} was not tested; only= chose {list_labels(tested)}")
        return self._outcomes[label, around]

    def _summary(self, spelling: Spelling = in_python) -> Summary:
        title = f"Permutation test in dimension {self.dimension}, with {self.n_permutations:,} shuffles"
        names = ["label", "around"] if is_of_pairs(self) else [self._subject]
        header = [*names, "longest bar", "length", "longest shuffled", "p", f"bars with p <= {LEVEL}"]
        if not judges_bars(self):
            header = [*names, self._criterion.statistic, "mean of the shuffles", "p"]
        header += ["enrichment", "q"]
        qvalues = self._qvalues
        rows = []
        for (label, around), outcome in self._outcomes.items():
            row: list[Any] = [shown(label), shown(around)] if is_of_pairs(self) else [shown(label)]
            row += self._cells(outcome)
            row += [f"{outcome.enrichment:.3g}", f"{qvalues[label, around]:.3g}"]
            rows.append(row)
        return Summary(title, header, rows, "\n".join(self._notes(spelling)))

    @property
    def _subject(self) -> str:
        """What one row is about."""
        if is_of_pairs(self):
            return "pair"
        return "label" if self._weighted.labels else "prime"

    def _cells(self, outcome: Outcome) -> list[Any]:
        if not judges_bars(self):
            return [f"{outcome.statistic:.4g}", f"{np.mean(outcome.null):.4g}", f"{outcome.pvalue:.3g}"]
        bar = outcome.longest_bar
        if bar is None:
            interval = length = ""
        else:
            interval = interval_text(bar.birth, bar.death, self._weighted.filtration.threshold)
            length = f"{outcome.longest_length:.4g}"
        return [interval, length, f"{max(outcome.null):.4g}", f"{outcome.pvalue:.3g}", outcome.count()]

    def _notes(self, spelling: Spelling) -> list[str]:
        notes = [f"Null model: {self._null_model()}.", *self._notes_on_p()]
        if any(contents_of(outcome.diagram).has_own_torsion for outcome in self._outcomes.values()):
            notes.append(OWN_TORSION)
        if is_of_pairs(self):
            notes.append("A small p says that the two labels are not mixed at random; a clump of either can cause it.")
            notes.append("For what encloses a region, see the column 'around' in the table of find_regions.")
        if self._weighted.filtration.threshold < inf:
            notes.append(f"A bar that the threshold cut off counts up to {self._weighted.filtration.threshold:.4g}.")
        elif self._criterion.is_total:
            notes.append("A bar that never dies counts up to the last value.")
        elif any(inf in outcome.null for outcome in self._outcomes.values()):
            remedy = spelt(self._weighted.filtration.remedy_for_infinite_bars(), spelling)
            notes.append(f"Shuffles have infinite bars, which no bar can beat. {remedy}")
        return notes

    def _notes_on_p(self) -> list[str]:
        criterion = self._criterion
        least = min(criterion.least_pvalue(self.n_permutations), 1)
        of_least = f"The least p that {self.n_permutations:,} shuffles can give is {least:.3g}."
        if criterion.judges_bars:
            of_p = f"{of_least} A p is corrected for the number of bars, but not for the number of {self._subject}s."
            of_q = "A q is corrected for both. Enrichment is the length over the mean of the shuffles' longest."
        else:
            of_p = (
                f"The alternative is {criterion.alternative!r}: a small p says that the {self._subject} has "
                f"{criterion.meaning}. It says nothing of single bars.\n{of_least}"
            )
            of_q = (
                f"A q is corrected for the number of {self._subject}s. "
                f"Enrichment is the {criterion.statistic} over its mean."
            )
        return [of_p, of_q]

    def _null_model(self) -> str:
        if is_of_pairs(self):
            model = "only the points of the two labels are kept, and these labels are shuffled over them"
        elif self._weighted.labels:
            model = "the points stay, and the labels are shuffled over them"
        else:
            model = "the points stay, and the weights are shuffled over them"
        if self._stratified:
            model += ", but move only within a stratum"
        return model


def is_of_pairs(test: PermutationTest) -> bool:
    return any(around is not None for _, around in test._outcomes)


def judges_bars(test: PermutationTest) -> bool:
    return test._criterion.judges_bars


def outcomes_of(test: PermutationTest) -> dict[Pair, Outcome]:
    return test._outcomes


def summary_text(test: PermutationTest, spelling: Spelling) -> str:
    return test._summary(spelling).text()


def rows_of(test: PermutationTest) -> list[dict[str, Any]]:
    """The rows of `to_pandas`, for which no pandas is needed."""
    qvalues = test._qvalues
    rows = []
    for (label, around), outcome in test._outcomes.items():
        row = {"label": label}
        if around is not None:
            row["around"] = around
        bar = outcome.longest_bar or Bar(test.dimension, nan, nan)
        significant = outcome.count() if judges_bars(test) else nan
        row.update(birth=bar.birth, death=bar.death, pvalue=outcome.pvalue, significant=significant)
        if test._weighted.filtration.threshold < inf:
            row["cut_off"] = bar.death == inf
        row.update(enrichment=outcome.enrichment, qvalue=qvalues[label, around], statistic=outcome.statistic)
        rows.append(row)
    return rows


def labels_to_draw(test: PermutationTest) -> dict[Any, Any]:
    return test._weighted.labels or primes_as_labels(test._primes)


def findings_of(test: PermutationTest, alpha: float) -> Findings:
    """The test as its pictures take it."""
    primes = test._primes
    styles = styles_of(labels_to_draw(test))
    rows = [
        Finding(
            style=styles[primes[label]],
            around=None if around is None else styles[primes[around]],
            lengths=outcome.lengths if judges_bars(test) else np.array([outcome.statistic]),
            null=np.array(outcome.null),
            critical_length=outcome.critical_length(alpha),
            pvalue=outcome.pvalue,
            passing=outcome.count(alpha) if judges_bars(test) else int(outcome.pvalue <= alpha),
        )
        for (label, around), outcome in test._outcomes.items()
    ]
    criterion = test._criterion
    tail = None if criterion.judges_bars else Tail(STATISTICS[criterion.statistic], criterion.meaning)
    return Findings(rows, list(styles.values()), test.dimension, test.n_permutations, alpha, tail)


def _as_level(alpha: Any) -> float:
    level = as_real(alpha, "alpha")
    if not 0 <= level <= 1:
        raise ValueError(f"alpha must lie between 0 and 1, not {alpha}")
    return level
