"""Trials and their shuffles, spread through joblib. One seed gives one result, wherever the work runs."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import ceil
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..runtime import memory
from ..runtime.workers import Workers

_Observed = TypeVar("_Observed")
_Result = TypeVar("_Result")

Lengths = NDArray[np.float64]

_BATCHES_EACH = 2  # for each process, which must prepare the trial again for a batch
_SHARED_BATCHES_EACH = 16  # for each thread, so that the progress bar moves


def entropy_of(seed: Any) -> int:
    """One number, from which each shuffle's own seed is made."""
    return int(np.random.default_rng(seed).integers(2**63))


@dataclass(frozen=True, eq=False)
class Trial(ABC, Generic[_Observed, _Result]):
    """Points whose labels are shuffled. What a trial computes on the way is kept, but is not pickled."""

    seed: tuple[int, ...]
    strata: NDArray[np.int32] | None  # of the points that take part

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of points."""

    @abstractmethod
    def observe(self, workers: Workers) -> tuple[_Observed, int]:
        """What the labels give as they are, and about how many bytes one shuffle will take."""

    @abstractmethod
    def measures(self, shuffles: range) -> Iterator[Lengths]:
        """For each of these shuffles, each tested label's statistic."""

    @abstractmethod
    def conclude(self, observed: _Observed, null: Lengths) -> _Result:
        """`null` has a row for each shuffle."""

    def shuffled(self, codes: NDArray[np.int32], shuffle: int) -> NDArray[np.int32]:
        """The codes of the points that take part, each moved within its stratum."""
        random = np.random.default_rng((*self.seed, shuffle))
        if self.strata is None:
            return random.permutation(codes)
        strata, places = self._by_stratum
        sources = random.permutation(len(codes))
        sources = sources[np.argsort(strata[sources], kind="stable")]
        moved = np.empty_like(codes)
        moved[places] = codes[sources]
        return moved

    @cached_property
    def _by_stratum(self) -> tuple[NDArray[Any], NDArray[np.intp]]:
        """The strata in a type that NumPy sorts fastest, and the points in their order."""
        assert self.strata is not None
        strata = self.strata.astype(np.min_scalar_type(self.strata.max(initial=0)))
        return strata, np.argsort(strata, kind="stable")

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def run_trials(
    trials: Sequence[Trial[Any, _Result]], count: int, workers: Workers, n_jobs: int | None
) -> list[_Result]:
    """Each trial with `count` shuffles. A small trial is one job, and the shuffles of a large one are spread."""
    pool = _Pool.of(workers, n_jobs)
    workers.expect(len(trials) * count)
    total = sum(trial.size for trial in trials)
    largest_first = sorted(range(len(trials)), key=lambda index: -trials[index].size)
    results: dict[int, _Result] = {}
    small = []
    try:
        for index in largest_first:
            # The largest is always spread, since it shows how many fit the memory.
            if results and trials[index].size * _BATCHES_EACH * pool.width < total:
                small.append(index)
                continue
            trial = replace(trials[index])  # a copy, so that what it keeps goes with it
            observed, bytes_each = trial.observe(workers)
            pool = pool.within(bytes_each)
            results[index] = trial.conclude(observed, _spread(trial, count, pool, workers))
        whole = pool.run(_whole_trial, [(trials[index], count) for index in small])
        for index, result in zip(small, whole, strict=True):
            results[index] = result
            workers.finished(count)
    finally:
        pool.stop()
    return [results[index] for index in range(len(trials))]


class _Pool(NamedTuple):
    """Whichever backend joblib has been told to use; threads by default."""

    n_jobs: int
    width: int  # how many work at once
    streams: bool  # whether results come as they are ready
    stopped: threading.Event | None  # for threads, which Ctrl-C does not reach

    @staticmethod
    def of(workers: Workers, n_jobs: int | None) -> "_Pool":
        import joblib

        backend, _ = joblib.parallel.get_active_backend(prefer="threads")
        _, configured = joblib.parallel.get_active_backend()
        streams = bool(backend.supports_return_generator)
        if getattr(backend, "supports_sharedmem", False):
            threads = configured if n_jobs is None and configured else workers.threads
            threads = max(backend.effective_n_jobs(threads), 1)
            return _Pool(threads, threads, streams, threading.Event())
        jobs = n_jobs or configured or -1  # elsewhere, this machine's cores and memory say nothing
        return _Pool(jobs, max(joblib.effective_n_jobs(jobs), 1), streams, None)

    def within(self, bytes_each: int) -> "_Pool":
        if self.stopped is None:
            return self
        threads = min(self.width, memory.how_many_fit(bytes_each))
        return self._replace(n_jobs=threads, width=threads)

    def batches(self, count: int) -> list[range]:
        each = _BATCHES_EACH if self.stopped is None else _SHARED_BATCHES_EACH
        size = ceil(count / (each * self.width))
        return [range(start, min(start + size, count)) for start in range(0, count, size)]

    def run(self, function: Callable[..., Any], tasks: list[tuple[Any, ...]]) -> Iterable[Any]:
        import joblib

        if not tasks:
            return []
        jobs = (joblib.delayed(function)(*task, self.stopped) for task in tasks)
        parallel = joblib.Parallel(self.n_jobs, prefer="threads", return_as="generator" if self.streams else "list")
        results: Iterable[Any] = parallel(jobs)
        return results

    def stop(self) -> None:
        if self.stopped is not None:
            self.stopped.set()


def _spread(trial: Trial[Any, Any], count: int, pool: _Pool, workers: Workers) -> Lengths:
    parts = []
    for part in pool.run(_measured_when_shuffled, [(trial, batch) for batch in pool.batches(count)]):
        parts.append(part)
        workers.finished(len(part))
    return np.concatenate(parts)


# joblib's Dask backend hangs on a private method, so the jobs are functions of the module.


def _measured_when_shuffled(trial: Trial[Any, Any], shuffles: range, stopped: threading.Event | None) -> Lengths:
    rows = []
    for lengths in trial.measures(shuffles):
        if stopped is not None and stopped.is_set():
            raise CancelledError
        rows.append(lengths)
    return np.array(rows)


def _whole_trial(trial: Trial[Any, _Result], count: int, stopped: threading.Event | None) -> _Result:
    trial = replace(trial)
    observed, _ = trial.observe(Workers())
    return trial.conclude(observed, _measured_when_shuffled(trial, range(count), stopped))
