"""What `progress=` and `n_jobs=` mean."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba

from ..arguments import as_integer
from .workers import Workers

_Result = TypeVar("_Result")

_LONG = 2.0  # seconds
_MOST_THREADS = 8  # by default, since each thread holds a reduction in memory


@contextmanager
def working(progress: bool | None, n_jobs: int | None) -> Iterator[Workers]:
    """The workers of one call, with a progress bar if that is asked for, or if the work is long and watched."""
    threads = _threads(n_jobs)
    shows_bar = _is_watched() if progress is None else progress
    if not shows_bar:
        yield Workers(threads)
        return
    bar = _DelayedBar(delay=0 if progress else _LONG)
    try:
        bar.report(0, 0)
        yield Workers(threads, bar.report)
    finally:
        bar.close()


def on_workers(
    work: Callable[[Workers], _Result], progress: bool | None, n_jobs: int | None, is_quick: bool = False
) -> _Result:
    """For work that may be deaf to Ctrl-C, which runs on a thread of its own unless it is known to be quick."""
    with working(progress, n_jobs) as workers:
        return work(workers) if is_quick else workers.call(lambda: work(workers))


class _DelayedBar:
    """A progress bar that appears at the first report after some seconds."""

    def __init__(self, delay: float) -> None:
        self._due = time.monotonic() + delay
        self._bar: Any = None

    def report(self, done: int, total: int) -> None:
        if time.monotonic() < self._due:
            return
        if self._bar is None:
            self._bar = _new_bar()
        self._bar.total = max(total, 1)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _new_bar() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without ipywidgets tqdm complains, and then draws a good text bar
        from tqdm.auto import tqdm
    # The steps differ too much in length for a rate or a time left to mean anything.
    shape = "{desc} {bar} {n_fmt}/{total_fmt} steps [{elapsed}]"
    return tqdm(desc="weighted homology", total=1, leave=False, miniters=0, bar_format=shape)


def _is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    return (in_notebook or in_terminal) and not _in_worker()


def _in_worker() -> bool:
    """Whether joblib or Dask runs this, and so has shared out the cores already."""
    dask = sys.modules.get("distributed.worker")
    if dask is not None and hasattr(dask.thread_state, "key"):
        return True
    joblib = sys.modules.get("joblib.parallel")
    if joblib is None:
        return False
    backend, _ = joblib.get_active_backend()
    return bool(backend.nesting_level)


def _threads(n_jobs: int | None) -> int | Callable[[], int]:
    """Their number, or how to find it: counting the cores takes longer than a small job."""
    if n_jobs is None:
        return 1 if _in_worker() else lambda: min(_cores(), _MOST_THREADS)
    count = as_integer(n_jobs, "n_jobs")
    if count == 0:
        raise ValueError("n_jobs cannot be 0; give a number of threads, -1 for all cores, or None")
    if count < 0:  # as in joblib, −1 is all cores and −2 all but one
        return lambda: max(1, _cores() + 1 + count)
    return count


def _cores() -> int:
    import joblib  # which knows a container's quota

    return int(min(numba.config.NUMBA_NUM_THREADS, joblib.cpu_count()))
