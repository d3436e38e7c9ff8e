"""`find_regions`. See docs/regions.md."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arguments import as_integer, as_points, as_real
from ..columns import is_categorical, require_one_index
from ..diagrams.display import chosen_labels
from ..phrases import Phrase
from ..runtime.progress import working
from ..significance.scheduler import entropy_of, run_trials
from ..weights.labels import Names, names_of_points, primes_for, refuse_measurement
from .cohort import ABSENT, joined_samples, much_wall
from .input_checks import check_samples, shuffles_for, warning_before
from .inputs import Inputs
from .result import Regions, cohort_of
from .trial import SampleResult, SampleTrial, Settings


def find_regions(
    points: ArrayLike,
    labels: Any,
    *,
    samples: Any = None,
    strata: Any = None,
    only: Any = None,
    n_neighbors: int = 30,
    gap: float | None = None,
    alpha: float = 0.05,
    n_permutations: int | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Regions:
    """Find where each label forms regions that shuffled labels rarely do, in the plane or in space.

    A point is special for a label if the label is over-represented among its `n_neighbors` nearest points. A region is
    a hole among the other points that these fill. Its bar has p ≤ `alpha`, and its label has q ≤ `alpha`.

    samples: a name for each point. Each sample is a cloud of its own.
    strata: a name for each point. Labels are shuffled only within a stratum.
    only: the labels to test. The other points stay.
    gap: a point beside an empty space wider than this is never special, so the sample's edge can bound a region. By
        default it is four times the median width of the spaces between points; with `inf` there are no such walls.
    n_permutations: by default 999, or as many as one label needs to pass on its own.

    Samples and shuffles go through joblib: on threads by default, or on whatever `joblib.parallel_config` names, such
    as a Dask cluster. One `seed` gives one result wherever they run.

    >>> random = np.random.default_rng(0)
    >>> points = random.random((600, 2))
    >>> share = np.where(np.hypot(*(points - 0.5).T) < 0.25, 0.8, 0.05)
    >>> labels = np.where(random.random(600) < share, "nest", "stroma")
    >>> find_regions(points, labels, only="nest", n_permutations=19, seed=0).regions
    (<Region of 'nest': ... points, ...>,)
    """
    coordinates = as_points(points)
    require_one_index(points=points, labels=labels, samples=samples, strata=strata)
    names = names_of_points(labels, len(coordinates), "labels", "label")
    if not is_categorical(labels):
        refuse_measurement(names.distinct, len(coordinates))
    inputs = inputs_for(coordinates, names, samples)
    settings = settings_for(inputs, only, n_neighbors, gap, alpha)
    shuffles = shuffles_for(inputs, settings, n_permutations)
    if warning := warning_before(inputs, settings, shuffles):
        warnings.warn(warning, stacklevel=2)
    found = search_regions(inputs, settings, strata, shuffles, seed=seed, n_jobs=n_jobs, progress=progress)
    if warning := much_wall(cohort_of(found).rows):
        warnings.warn(warning, stacklevel=2)
    return found


def inputs_for(points: NDArray[np.float64], labels: Names, samples: Any) -> Inputs:
    """A label's code may be one beyond the last, for a point that has none."""
    if not len(points):
        raise ValueError("there are no points to search for regions")
    names = Names([None], np.zeros(len(points), np.int32))
    if samples is not None:
        names = names_of_points(samples, len(points), "samples", "sample")
    inputs = Inputs(points, tuple(labels.distinct), labels.codes, tuple(names.distinct), names.codes)
    return inputs._replace(points=np.ascontiguousarray(points[:, _axes_that_count(inputs)]))


def _axes_that_count(inputs: Inputs) -> list[int]:
    """Those that vary within some sample, and at least two."""
    columns = inputs.points.shape[1]
    varies = np.any([np.ptp(inputs.points[rows], axis=0) > 0 for rows in inputs.rows_by_sample()], axis=0)
    if columns < 2 or varies.sum() > 3:
        count = "1 coordinate" if columns < 2 else f"{varies.sum()} coordinates that vary"
        template = "regions lie in the plane or in space, and the points have {}; give two or three {coordinates}"
        raise ValueError(Phrase(template, count))
    varying_first = np.argsort(~varies, kind="stable")
    return sorted(varying_first[: max(varies.sum(), 2)].tolist())


def settings_for(inputs: Inputs, only: Any, n_neighbors: int, gap: float | None, alpha: float) -> Settings:
    primes = primes_for(list(inputs.labels))
    chosen = chosen_labels(only, primes)
    is_chosen = np.array([*(label in chosen for label in primes), False])
    if gap is not None:
        gap = as_real(gap, "gap")
        if gap <= 0:
            raise ValueError(Phrase("{gap} must be a positive length, or inf for no walls; not {}", gap))
    level = as_real(alpha, "alpha")
    if not 0 < level < 1:
        raise ValueError(f"alpha must lie between 0 and 1, not {alpha}")
    settings = Settings(list(primes.values()), is_chosen, as_integer(n_neighbors, "n_neighbors", 1), gap, level)
    check_samples(inputs, settings)
    return settings


def search_regions(
    inputs: Inputs,
    settings: Settings,
    strata: Any,
    shuffles: int,
    *,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Regions:
    stratum = None if strata is None else names_of_points(strata, len(inputs.points), "strata", "stratum").codes
    # All samples have the same seed, so that a sample gives alone what it gives in any cohort.
    trial_seed = entropy_of(seed), 0
    results: dict[int, SampleResult] = {}
    trials = {}
    for sample, rows in enumerate(inputs.rows_by_sample()):
        codes = inputs.codes[rows]
        if reason := _obstacle(codes, settings):
            results[sample] = SampleResult.untested(settings, reason)
            continue
        own_strata = None
        if stratum is not None:
            own_strata = np.unique(stratum[rows], return_inverse=True)[1].astype(np.int32)
        trials[sample] = SampleTrial(trial_seed, own_strata, inputs.points[rows], codes, settings)
    with working(progress, n_jobs) as workers:
        results.update(zip(trials, run_trials(list(trials.values()), shuffles, workers, n_jobs), strict=True))
    regions, weights, rows_of_labels = joined_samples(inputs, settings, [results[sample] for sample in sorted(results)])
    of_test = settings.alpha, shuffles, strata is not None
    return Regions(regions, weights, inputs, rows_of_labels, *of_test, settings.n_neighbors, settings.gap)


def _obstacle(codes: NDArray[np.int32], settings: Settings) -> str:
    """Why a sample with these labels cannot be tested, or ""."""
    if len(codes) <= settings.n_neighbors:
        return "there are no more points than one neighbourhood holds"
    if codes.min() == codes.max():
        return "all points have one label"
    if not settings.chosen[codes].any():
        return ABSENT
    return ""
