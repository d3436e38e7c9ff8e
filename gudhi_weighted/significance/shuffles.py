"""The permutation test. See "Significance" in docs/theory.md."""

import warnings
from itertools import combinations
from typing import Any, NamedTuple

import gudhi
import numpy as np
from numpy.typing import NDArray

from ..arguments import as_dimension, as_integer
from ..builders.builder import Builder, cloud_of
from ..clouds.cloud import Cloud
from ..clouds.tree import TreeCloud
from ..complexes.tree import WeightedSimplexTree
from ..errors import type_name
from ..phrases import Phrase
from ..runtime.progress import working
from ..runtime.workers import Workers
from .choices import chosen_labels, strata_of, strata_of_vertices
from .machine import entropy_of, run_trials
from .outcome import Outcome
from .result import PermutationTest, pair_of
from .trials import CloudTrial

_LIKELY_SHUFFLES = 8  # a dimension above this was most likely meant as their number


def permutation_test(
    builder: Builder | WeightedSimplexTree,
    dimension: int = 1,
    *,
    n_permutations: int = 99,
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
    strata: a name for each point, such as its tissue core. Labels are then shuffled only within a stratum. For a tree
        it is a sequence indexed by vertex, or a mapping.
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
    cloud = _as_cloud(builder)
    if doubt := futility(cloud, as_dimension(dimension)):
        warnings.warn(doubt, stacklevel=2)
    return run_test(
        cloud,
        dimension,
        n_permutations=n_permutations,
        pairs=pairs,
        strata=strata,
        only=only,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
    )


def _as_cloud(source: Any) -> Cloud:
    if isinstance(source, Builder):
        return cloud_of(source)
    if isinstance(source, WeightedSimplexTree):
        return TreeCloud.of(source, Workers())
    message = "builder must be a CechComplex, RipsComplex or AlphaComplex, or a WeightedSimplexTree"
    message += f", not {type_name(source)}"
    if isinstance(source, gudhi.SimplexTree):
        message += "; give it labels with WeightedSimplexTree(tree, labels=...)"
    raise TypeError(message)


def futility(cloud: Cloud, dimension: int) -> str:
    """Why a test in this dimension can show nothing, with the remedy; or "" if it can."""
    if cloud.has_finite_torsion(dimension):
        return ""
    if isinstance(cloud, TreeCloud):
        return (
            f"in dimension {dimension} this tree can have no torsion bar that ends, also in each shuffle, so the test "
            f"can tell nothing: it has no cycle of dimension {dimension + 1}. Expand a graph first, and for points in "
            "the plane or in space use CechComplex"
        )
    return Phrase(
        "in dimension {} every torsion bar of this alpha complex is infinite, also in each shuffle, so the test can "
        "tell nothing; use {complex:cech} with {weighting:lcm}",
        dimension,
    )


def run_test(
    cloud: Cloud,
    dimension: int,
    *,
    n_permutations: int,
    pairs: bool = False,
    strata: Any = None,
    only: Any = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PermutationTest:
    count = as_integer(n_permutations, "n_permutations", 1)
    k = min(as_dimension(dimension), len(cloud.sites.rows))
    if dimension > _LIKELY_SHUFFLES:
        warnings.warn(f"testing dimension {dimension}; the number of shuffles is n_permutations=", stacklevel=3)
    primes = primes_to_test(cloud, pairs)
    chosen = chosen_labels(only, primes)
    stratum = _strata_in(cloud, strata)
    entropy = entropy_of(seed)

    groups = _pairs(primes, chosen) if pairs else [_Group(0, None, [(label, None) for label in chosen])]
    trials = []
    for group in groups:
        pair = None if group.primes is None else pair_of(cloud.sites, *group.primes)
        taking_part = (pair or cloud.sites).without_zeros().rows
        own_strata = None if stratum is None else stratum[cloud.weights.rows.searchsorted(taking_part)]
        tested = [primes[label] for label, _ in group.tested]
        trials.append(CloudTrial((entropy, group.number), own_strata, cloud, pair, k, tested))
    with working(progress, n_jobs) as workers:
        results = run_trials(trials, count, workers, n_jobs)

    outcomes: dict[tuple[Any, Any], Outcome] = {}
    for group, result in zip(groups, results, strict=True):
        outcomes.update(zip(group.tested, result, strict=True))
    place = {label: index for index, label in enumerate(primes)}
    in_order = sorted(outcomes, key=lambda names: [place.get(name, 0) for name in names])
    return PermutationTest(
        int(dimension), count, {names: outcomes[names] for names in in_order}, cloud, strata is not None
    )


def _strata_in(cloud: Cloud, strata: Any) -> NDArray[np.int32] | None:
    if strata is not None and isinstance(cloud, TreeCloud):
        return strata_of_vertices(strata, cloud.weights.rows)
    return strata_of(strata, cloud.count)


class _Group(NamedTuple):
    """The points of one trial, and what is tested on them."""

    number: int  # which gives it shuffles of its own, whatever else is tested
    primes: tuple[int, int] | None  # of a pair
    tested: list[tuple[Any, Any]]  # each a label, and the label around it or None


def _pairs(primes: dict[Any, int], chosen: list[Any]) -> list[_Group]:
    groups = []
    for number, (first, second) in enumerate(combinations(primes, 2)):
        tested = [(label, around) for label, around in [(first, second), (second, first)] if label in chosen]
        if tested:
            groups.append(_Group(number, (primes[first], primes[second]), tested))
    return groups


def primes_to_test(cloud: Cloud, pairs: bool) -> dict[Any, Any]:
    """By label. Without labels, each prime is its own."""
    primes = cloud.labels
    if not primes:
        exported = [cloud.rule.ring.export(prime.element) for prime in cloud.sites.primes]
        primes = {prime: prime for prime in exported}
    if not primes and isinstance(cloud, TreeCloud):
        raise ValueError("there is nothing to test: give the tree labels=, or vertex weights that are not all units")
    if not primes:
        raise ValueError(Phrase("there is nothing to test: give {labels_or_weights} are not all units"))
    if pairs and len(cloud.labels or ()) < 2:
        raise ValueError(Phrase("{pairs_need} at least two labels"))
    return primes
