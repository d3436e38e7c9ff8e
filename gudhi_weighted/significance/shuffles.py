"""The permutation test. See "Significance" in docs/theory.md."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from ..arguments import as_dimension, as_integer
from ..builders.builder import Builder, cloud_of
from ..clouds.cloud import Cloud
from ..diagrams.contents import Contents
from ..diagrams.diagram import diagram_of
from ..homology.primewise import Primewise
from ..phrases import Phrase
from ..runtime import memory
from ..runtime.progress import working
from ..runtime.workers import Workers
from ..weights.point_weights import PointWeights
from .outcome import Outcome
from .result import PermutationTest, pair_of


def permutation_test(
    builder: Builder,
    dimension: int = 1,
    *,
    n_permutations: int = 99,
    pairs: bool = False,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PermutationTest:
    """Test each label's torsion bars against its longest bar when the labels are shuffled over the points.

    Without labels the vertex weights are shuffled, and each prime is tested. With `pairs=True` each two labels are
    tested on their own points, for the holes among one that the other fills.

    The shuffles go through joblib: on threads by default, or on whatever `joblib.parallel_config` names, such as a
    Dask cluster. One `seed` gives one result wherever they run.

    >>> import gudhi_weighted as gw
    >>> points = np.random.default_rng(0).random((150, 2))
    >>> labels = np.where(np.hypot(*(points - 0.5).T) < 0.25, "core", "rim")
    >>> test = permutation_test(gw.CechComplex(points=points, labels=labels), n_permutations=19, seed=0)
    >>> len(test.bars("core")), len(test.bars("rim"))
    (1, 0)
    """
    if not isinstance(builder, Builder):
        raise TypeError(f"builder must be a CechComplex, RipsComplex or AlphaComplex, not {type(builder).__name__}")
    cloud = cloud_of(builder)
    if doubt := futility(cloud, as_dimension(dimension)):
        warnings.warn(doubt, stacklevel=2)
    return run_test(
        cloud, dimension, n_permutations=n_permutations, pairs=pairs, seed=seed, n_jobs=n_jobs, progress=progress
    )


def futility(cloud: Cloud, dimension: int) -> str:
    """Why a test in this dimension can show nothing, with the remedy; or "" if it can."""
    if cloud.has_finite_torsion(dimension):
        return ""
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
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PermutationTest:
    count, sites, labels = as_integer(n_permutations, "n_permutations", 1), cloud.sites, cloud.labels
    k = min(as_dimension(dimension), len(sites.rows))
    if dimension > 8:
        warnings.warn(f"testing dimension {dimension}; the number of shuffles is n_permutations=", stacklevel=2)
    primes = labels or {(prime := sites.ring.export(found.element)): prime for found in sites.primes}
    if not primes:
        raise ValueError(Phrase("there is nothing to test: give {labels_or_weights} are not all units"))
    if pairs and len(labels or ()) < 2:
        raise ValueError(Phrase("{pairs_need} at least two labels"))
    entropy = int(np.random.default_rng(seed).integers(2**63))
    groups: list[tuple[Any, ...]] = list(combinations(primes, 2)) if pairs else [tuple(primes)]
    weights = [pair_of(sites, *(primes[label] for label in group)) if pairs else sites for group in groups]
    tested = [[primes[label] for label in group] for group in groups]

    with working(progress, n_jobs) as workers:

        def observe(own: PointWeights) -> tuple[Contents, int]:
            homology = cloud.homology_with(own) if pairs else cloud.homology
            return _bars(homology, k, cloud, workers)

        # The largest goes first and alone, and shows how many fit.
        order = sorted(range(len(groups)), key=lambda g: -len(weights[g].rows))
        first, largest = observe(weights[order[0]])
        at_once = memory.how_many_fit(largest)
        others = workers.map(lambda g: observe(weights[g])[0], order[1:], 30 * len(sites.rows), at_once)
        observed = dict(zip(order, [first, *others], strict=True))
        tasks = [(cloud, weights[g], tested[g], k, (entropy, g, i)) for g in range(len(groups)) for i in range(count)]
        workers.expect(len(tasks))
        found = []
        for lengths in _in_parallel(tasks, min(workers.threads, at_once), n_jobs):
            found.append(lengths)
            workers.finished_one()

    outcomes = {}
    for g, group in enumerate(groups):
        diagram, nulls = diagram_of(observed[g]), zip(*found[g * count : (g + 1) * count], strict=True)
        for label, around, null in zip(group, group[::-1] if pairs else [None] * len(group), nulls, strict=True):
            outcomes[label, around] = Outcome(diagram, k, primes[label], null)
    place = {label: index for index, label in enumerate(primes)}
    ordered = sorted(outcomes.items(), key=lambda entry: [place.get(label, 0) for label in entry[0]])
    return PermutationTest(int(dimension), count, dict(ordered), cloud)


def _bars(homology: Primewise, k: int, cloud: Cloud, workers: Workers) -> tuple[Contents, int]:
    bars = workers.call(lambda: homology.bars(None, range(k, k + 1), 0, workers))
    return cloud.named(bars.contents), bars.bytes_each


def _in_parallel(tasks: list[tuple[Any, ...]], threads: int, n_jobs: int | None) -> Iterable[list[float]]:
    import joblib

    backend, configured = (
        joblib.parallel.get_active_backend(prefer="threads")[0],
        joblib.parallel.get_active_backend()[1],
    )
    if not getattr(backend, "supports_sharedmem", False):  # elsewhere, this machine's cores and memory say nothing
        threads = n_jobs or configured or -1
    elif n_jobs is None and configured:
        threads = configured
    as_they_come = "generator" if backend.supports_return_generator else "list"
    jobs: Iterator[Any] = (joblib.delayed(_longest_when_shuffled)(*task) for task in tasks)
    return joblib.Parallel(threads, prefer="threads", return_as=as_they_come)(jobs)


def _longest_when_shuffled(
    cloud: Cloud, weights: PointWeights, primes: list[Any], k: int, seed: tuple[int, ...]
) -> list[float]:
    codes, moving = weights.codes.copy(), np.array(list(map(bool, weights.table)), bool)[weights.codes]
    codes[moving] = np.random.default_rng(seed).permutation(codes[moving])  # a point of weight 0 is not there
    contents, _ = _bars(cloud.homology_with(replace(weights, codes=codes)), k, cloud, Workers())
    torsion = replace(contents, unsorted=contents.unsorted.take(contents.unsorted.prime >= 0))
    return [float(torsion.lengths(torsion.select(k, "torsion", prime)).max(initial=0)) for prime in primes]
