"""The permutation test. See docs/significance.md."""

import warnings
from itertools import combinations
from math import inf
from typing import Any, NamedTuple

import gudhi

from ..arguments import as_dimension, as_integer
from ..diagrams.display import chosen_labels
from ..errors import type_name
from ..filtrations.builder import Builder, weighted_filtration_of
from ..filtrations.tree.filtration import weighted_by_vertices
from ..filtrations.tree.simplex_tree import WeightedSimplexTree, state_of
from ..filtrations.weighted import WeightedFiltration
from ..phrases import Phrase, joined
from ..runtime.progress import working
from .criterion import Criterion
from .doubled import refuse_doubled_rows
from .outcome import LEVEL, Outcome
from .result import PermutationTest, primes_by_label
from .scheduler import entropy_of, run_trials
from .statistics import enough_shuffles
from .trials import WeightTrial, in_pair

_SHUFFLES = 99
_MANY_SHUFFLES = 9_999
_NO_CHANCE = 19  # shuffles; fewer may all tie by chance
_LIKELY_SHUFFLES = 8  # a dimension above this was most likely meant as their number


def permutation_test(
    builder: Builder | WeightedSimplexTree,
    dimension: int = 1,
    *,
    n_permutations: int | None = None,
    statistic: str = "longest",
    alternative: str = "greater",
    pairs: bool = False,
    strata: Any = None,
    only: Any = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PermutationTest:
    """Test each label's torsion bars against its longest bar when the labels are shuffled over the points.

    Without labels the vertex weights are shuffled, and each prime is tested. With `pairs=True` each two labels are
    tested on their own points, for whether they are mixed at random.

    builder: a builder, or a `WeightedSimplexTree` with labels or with the lcm or product weighting. A tree's simplices
        stay, and its vertices are the points.
    n_permutations: by default 99, or as many as one label or pair needs to have q ≤ 0.05 on its own.
    statistic: "longest", or "total" for the sum of the lengths of a label's bars. In a total, a bar that never dies
        counts up to the threshold, or else up to the last value.
    alternative: "greater", "less" or "two-sided": whether a small p means more torsion than chance, less, or either.
        Only with both defaults does each bar have a p of its own.
    strata: a name for each point, such as its tissue core. Labels are then shuffled only within a stratum. For a tree
        it is a sequence indexed by vertex, or a mapping; for a network it may be a mapping from node.
    only: the labels to test. The other points stay. With `pairs=True`, these are tested against every other label.

    The shuffles go through joblib: on threads by default, or on whatever `joblib.parallel_config` names, such as a
    Dask cluster. One `seed` gives one result wherever they run.

    >>> import numpy as np, gudhi_weighted as gw
    >>> points = np.random.default_rng(0).random((150, 2))
    >>> labels = np.where(np.hypot(*(points - 0.5).T) < 0.25, "core", "rim")
    >>> test = permutation_test(gw.CechComplex(points=points, labels=labels), n_permutations=19, seed=0)
    >>> len(test.bars("core")), len(test.bars("rim"))
    (1, 0)
    """
    weighted = _as_weighted(builder)
    criterion = Criterion.of(statistic, alternative)
    return run_test(weighted, dimension, n_permutations, criterion, pairs, strata, only, seed, n_jobs, progress)


def _as_weighted(source: Any) -> WeightedFiltration[Any]:
    if isinstance(source, Builder):
        weighted = weighted_filtration_of(source)
        if weighted.filtration.against_shuffles:
            raise TypeError(weighted.filtration.against_shuffles)
        return weighted
    if isinstance(source, WeightedSimplexTree):
        return weighted_by_vertices(state_of(source))
    message = "builder must be a CechComplex, RipsComplex or AlphaComplex, or a WeightedSimplexTree"
    message += f", not {type_name(source)}"
    if isinstance(source, gudhi.SimplexTree):
        message += "; give it labels with WeightedSimplexTree(tree, labels=...)"
    raise TypeError(message)


def run_test(
    weighted: WeightedFiltration[Any],
    dimension: int,
    n_permutations: int | None,
    criterion: Criterion,
    pairs: bool,
    strata: Any,
    only: Any,
    seed: Any,
    n_jobs: int | None,
    progress: bool | None = None,
) -> PermutationTest:
    k = as_dimension(dimension)
    primes = primes_to_test(weighted, pairs)
    chosen = chosen_labels(only, primes)
    sites = weighted.sites()
    if not isinstance(strata, str):
        strata = weighted.by_row(strata, "strata")
    stratum = None if strata is None else weighted.filtration.strata(strata)
    entropy = entropy_of(seed)

    groups = _pairs(primes, chosen) if pairs else [_TestedSet(0, None, [(label, None) for label in chosen])]
    count = _shuffles(n_permutations, sum(len(group.tested) for group in groups), criterion, k)
    _require_bars(sites, k, criterion)
    trials = []
    for group in groups:
        taking_part = sites.weights.rows[in_pair(sites.weights, group.primes) & sites.weights.where(bool)]
        own_strata = None if stratum is None else stratum[weighted.weights.rows.searchsorted(taking_part)]
        tested = [primes[label] for label, _ in group.tested]
        trials.append(WeightTrial((entropy, group.number), own_strata, weighted, group.primes, k, tested, criterion))
    with working(progress, n_jobs) as workers:
        results = run_trials(trials, count, workers, n_jobs)

    outcomes: dict[tuple[Any, Any], Outcome] = {}
    for group, result in zip(groups, results, strict=True):
        outcomes.update(zip(group.tested, result, strict=True))
    _require_differences(list(outcomes.values()), weighted)
    place = {label: index for index, label in enumerate(primes)}
    in_order = sorted(outcomes, key=lambda names: [place.get(name, 0) for name in names])
    return PermutationTest(k, count, {names: outcomes[names] for names in in_order}, weighted, strata is not None)


def _shuffles(given: int | None, tests: int, criterion: Criterion, k: int) -> int:
    if given is not None:
        return as_integer(given, "n_permutations", 1)
    if k > _LIKELY_SHUFFLES:
        raise ValueError(f"the second argument is the dimension; for {k} shuffles give n_permutations={k}")
    count = max(_SHUFFLES, enough_shuffles(tests * criterion.tails, LEVEL))
    if count > _MANY_SHUFFLES:
        warnings.warn(f"{tests:,} tests take {count:,} shuffles; to wait less, choose labels with only=", stacklevel=4)
    return count


def _require_bars(sites: WeightedFiltration[Any], k: int, criterion: Criterion) -> None:
    """Refuse before the work what can be seen to tell nothing. Bars that never die tie, but have a total."""
    if k > sites.highest_dimension():
        raise ValueError(f"this complex has no bars in dimension {k}, so the test can tell nothing; take a lower one")
    if not criterion.is_total and (reason := sites.filtration.futility(k, sites.weights.ring)):
        raise ValueError(reason)
    if (points := sites.filtration.places) is not None:
        refuse_doubled_rows(points, sites.weights.codes, "the points")


def _require_differences(outcomes: list[Outcome], weighted: WeightedFiltration[Any]) -> None:
    """Otherwise every p is 1, whatever the labels are."""
    if not any(outcome.statistic or any(outcome.null) for outcome in outcomes):
        cause, remedy = "no label has a torsion bar of any length, as in the data", "Try another dimension."
    elif all(min(outcome.null) == inf and outcome.pvalue == 1 for outcome in outcomes):
        cause, remedy = "each label has a bar that never dies", weighted.filtration.remedy_for_infinite_bars()
    elif all(set(outcome.null) == {outcome.statistic} and len(outcome.null) >= _NO_CHANCE for outcome in outcomes):
        cause, remedy = "each label has the statistic of the data", "Try another dimension, or fewer strata."
    else:
        return
    template = "in each shuffle {}, so the test can tell nothing. {}"
    raise ValueError(Phrase(template, cause, joined(" ", list(filter(None, [weighted.advice, remedy])))))


class _TestedSet(NamedTuple):
    """The points of one trial, and what is tested on them."""

    number: int  # which gives it shuffles of its own, whatever else is tested
    primes: tuple[int, int] | None  # of a pair
    tested: list[tuple[Any, Any]]  # each a label, and the label around it or None


def _pairs(primes: dict[Any, int], chosen: list[Any]) -> list[_TestedSet]:
    groups = []
    for number, (first, second) in enumerate(combinations(primes, 2)):
        tested = [(label, around) for label, around in [(first, second), (second, first)] if label in chosen]
        if tested:
            groups.append(_TestedSet(number, (primes[first], primes[second]), tested))
    return groups


def primes_to_test(weighted: WeightedFiltration[Any], pairs: bool) -> dict[Any, Any]:
    primes = primes_by_label(weighted)
    if not primes:
        template = (
            "there is nothing to test: give {labels_or_weights:" + weighted.filtration.owner + "} are not all units"
        )
        raise ValueError(Phrase(template))
    if pairs and len(weighted.labels or ()) < 2:
        raise ValueError(Phrase("{pairs_need} at least two labels"))
    return primes
