"""The permutation test. See docs/significance.md."""

import warnings
from itertools import combinations
from typing import Any, NamedTuple

import gudhi

from ..arguments import as_dimension, as_integer
from ..diagrams.display import chosen_labels
from ..errors import type_name
from ..filtrations.builder import Builder, weighted_filtration_of
from ..filtrations.tree.filtration import weighted_by_vertices
from ..filtrations.tree.simplex_tree import WeightedSimplexTree, state_of
from ..filtrations.weighted import WeightedFiltration
from ..networks import by_node
from ..phrases import Phrase
from ..runtime.progress import working
from .criterion import Criterion
from .outcome import Outcome
from .result import PermutationTest, primes_by_label
from .scheduler import entropy_of, run_trials
from .trials import WeightTrial, in_pair

_LIKELY_SHUFFLES = 8  # a dimension above this was most likely meant as their number


def permutation_test(
    builder: Builder | WeightedSimplexTree,
    dimension: int = 1,
    *,
    n_permutations: int = 99,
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
    if reason := futility(weighted, as_dimension(dimension), criterion):
        warnings.warn(reason, stacklevel=2)
    return run_test(weighted, dimension, n_permutations, criterion, pairs, strata, only, seed, n_jobs, progress)


def futility(weighted: WeightedFiltration[Any], dimension: int, criterion: Criterion) -> str:
    """Why the test can show nothing; or "". Bars that never die tie as the longest, but have a total."""
    return "" if criterion.is_total else weighted.present.filtration.futility(dimension, weighted.weights.ring)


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
    n_permutations: int,
    criterion: Criterion,
    pairs: bool,
    strata: Any,
    only: Any,
    seed: Any,
    n_jobs: int | None,
    progress: bool | None = None,
) -> PermutationTest:
    count = as_integer(n_permutations, "n_permutations", 1)
    sites = weighted.sites()
    k = min(as_dimension(dimension), sites.filtration.count)
    if dimension > _LIKELY_SHUFFLES:
        warnings.warn(f"testing dimension {dimension}; the number of shuffles is n_permutations=", stacklevel=3)
    primes = primes_to_test(weighted, pairs)
    chosen = chosen_labels(only, primes)
    if weighted.nodes is not None and not isinstance(strata, str):
        strata = by_node(strata, weighted.nodes, None, "strata")
    stratum = None if strata is None else weighted.filtration.strata(strata)
    entropy = entropy_of(seed)

    groups = _pairs(primes, chosen) if pairs else [_TestedSet(0, None, [(label, None) for label in chosen])]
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
    if criterion.is_total and outcomes and not any(own.total or any(own.null) for own in outcomes.values()):
        warnings.warn(
            "every total is 0, also in each shuffle, so the test can tell nothing. Try another dimension. On a network "
            "whose edges have one length, give paths=True",
            stacklevel=3,
        )
    place = {label: index for index, label in enumerate(primes)}
    in_order = sorted(outcomes, key=lambda names: [place.get(name, 0) for name in names])
    return PermutationTest(
        int(dimension), count, {names: outcomes[names] for names in in_order}, weighted, strata is not None
    )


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
