"""What `progress=` and `n_jobs=` mean."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numba

from ..arguments import as_integer
from .workers import Workers

_LONG = 2.0  # seconds


@contextmanager
def working(progress: bool | None, n_jobs: int | None) -> Iterator[Workers]:
    """The workers of one call, with a progress bar if that is asked for, or if the work is long and watched."""
    threads = _threads(n_jobs)
    if not (_is_watched() if progress is None else progress):
        yield Workers(threads)
        return
    due = time.monotonic() + (0 if progress else _LONG)
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if time.monotonic() >= due:
            bar = _new_bar() if bar is None else bar
            bar.total = max(total, 1)
            bar.update(done - bar.n)

    try:
        report(0, 0)
        yield Workers(threads, report)
    finally:
        if bar is not None:
            bar.close()


def _new_bar() -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # without ipywidgets tqdm complains, and then draws a good text bar
        from tqdm.auto import tqdm
    # The steps differ too much in length for a rate or a time left to mean anything.
    shape = "{desc} {bar} {n_fmt}/{total_fmt} steps [{elapsed}]"
    return tqdm(desc="weighted homology", total=1, leave=False, miniters=0, bar_format=shape)


def _is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return (in_notebook or (sys.stderr is not None and sys.stderr.isatty())) and not _in_worker()


def _in_worker() -> bool:
    """Whether joblib or Dask runs this, and so has shared out the cores already."""
    parallel, dask = sys.modules.get("joblib.parallel"), sys.modules.get("distributed.worker")
    in_dask = dask is not None and hasattr(dask.thread_state, "key")
    return in_dask or bool(parallel and parallel.get_active_backend()[0].nesting_level)


def _threads(n_jobs: int | None) -> int:
    cores = int(numba.config.NUMBA_NUM_THREADS)
    if n_jobs is None:
        return 1 if _in_worker() else min(cores, 8)  # each thread holds a reduction in memory
    if as_integer(n_jobs, "n_jobs") == 0:
        raise ValueError("n_jobs cannot be 0; give a number of threads, -1 for all cores, or None")
    return int(n_jobs) if n_jobs > 0 else max(1, cores + 1 + int(n_jobs))
