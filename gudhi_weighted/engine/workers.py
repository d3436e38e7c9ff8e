"""Independent jobs on threads, which stop together."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from typing import TypeVar

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_WORTH_THREADS = 20_000  # simplices


class Workers:
    """The threads of one call. `report(done, total)` hears how many jobs are finished, on the caller's thread."""

    def __init__(self, threads: int = 1, report: Callable[[int, int], None] | None = None) -> None:
        self._threads = threads
        self._report = report
        self._caller = threading.current_thread()
        self._stopping = False
        self._done = self._total = 0

    def pause(self) -> None:
        """Long loops call this every so often."""
        if self._stopping:
            raise CancelledError
        if self._report and threading.current_thread() is self._caller:
            self._report(self._done, self._total)

    def map(self, function: Callable[[_Job], _Result], jobs: Sequence[_Job], simplices: int) -> list[_Result]:
        self._total += len(jobs)
        if min(self._threads, len(jobs)) > 1 and simplices >= _WORTH_THREADS:
            return self._spread(function, jobs)
        results = []
        for job in jobs:
            results.append(function(job))
            self._done += 1
            self.pause()
        return results

    def _spread(self, function: Callable[[_Job], _Result], jobs: Sequence[_Job]) -> list[_Result]:
        pool = ThreadPoolExecutor(self._threads)
        try:
            futures = [pool.submit(function, job) for job in jobs]
            waiting = set(futures)
            while waiting:
                finished, waiting = wait(waiting, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                self._done += len(finished)
                self.pause()
            return [future.result() for future in futures]
        except BaseException:
            self._stopping = True
            raise
        finally:
            pool.shutdown(cancel_futures=True)
            self._stopping = False
