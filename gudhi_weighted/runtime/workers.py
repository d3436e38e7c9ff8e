"""Independent jobs on threads, which stop together."""

import atexit
import ctypes
import queue
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cached_property
from typing import TypeVar

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")
_Endings = queue.SimpleQueue[BaseException | None]  # how each thread ended: None if well

_WORTH_THREADS = 20_000  # simplices
_NAME = "gudhi_weighted"
_GRACE = 0.3  # seconds that a failed call waits for its threads
_POLL = 0.1  # seconds between two pauses of a caller that waits


@atexit.register
def _park_threads() -> None:
    """Let a thread that was left behind in C++ sleep, as it would from Python 3.14 on, and not abort the process.

    Python ends a thread that comes back while it shuts down. Under glibc that unwinds its stack, and C++ terminates.
    """
    if sys.platform == "linux" and any(thread.name == _NAME for thread in threading.enumerate()):
        with suppress(OSError, AttributeError):
            set_terminate = ctypes.CDLL("libstdc++.so.6")["_ZSt13set_terminatePFvvE"]  # std::set_terminate
            set_terminate(ctypes.CDLL(None).pause)


class Workers:
    """The threads of one call. `report(done, total)` hears how many jobs are finished, on the caller's thread."""

    def __init__(self, threads: int | Callable[[], int] = 1, report: Callable[[int, int], None] | None = None) -> None:
        self._threads = threads
        self._report = report
        self._caller = threading.current_thread()
        self._spreading = False
        self._local = threading.local()
        self._done = 0
        self._total = 0

    @cached_property
    def threads(self) -> int:
        return self._threads() if callable(self._threads) else self._threads

    def pause(self) -> None:
        """Long loops call this every so often."""
        if any(event.is_set() for event in self._stops()):
            raise CancelledError
        if self._report and threading.current_thread() is self._caller:
            self._report(self._done, self._total)

    def expect(self, jobs: int) -> None:
        self._total += jobs

    def slows_down(self, cause: str, steps: int) -> None:
        """Say why the work will be slow, and expect so many more steps."""
        warnings.warn(cause, RuntimeWarning, stacklevel=1)
        self.expect(steps)

    def finished(self, jobs: int) -> None:
        self._done += jobs
        self.pause()

    def map(
        self, function: Callable[[_Job], _Result], jobs: Sequence[_Job], simplices: int, at_once: int | None = None
    ) -> list[_Result]:
        """The results in order. Within a job that has a thread of its own, a further `map` takes its jobs in turn."""

        def counted(job: _Job) -> _Result:
            result = function(job)
            self.finished(1)
            return result

        self.expect(len(jobs))
        threads = 1
        if simplices >= _WORTH_THREADS and not self._spreading:
            threads = min(self.threads, len(jobs), at_once or len(jobs))
        if threads <= 1:
            return list(map(counted, jobs))
        self._spreading = True
        try:
            return self._spread(counted, jobs, threads)
        finally:
            self._spreading = False

    def call(self, work: Callable[[], _Result]) -> _Result:
        """Do work that may be deaf to Ctrl-C for long, such as GUDHI's, on a thread that can be left behind."""
        (result,) = self._spread(lambda _: work(), [None], 1)
        return result

    def _stops(self) -> tuple[threading.Event, ...]:
        """The events that tell the current thread to stop: one for each `_spread` that it runs under."""
        return getattr(self._local, "stops", ())

    def _spread(self, function: Callable[[_Job], _Result], jobs: Sequence[_Job], count: int) -> list[_Result]:
        """Do the jobs on `count` new threads. The first failure, or Ctrl-C, stops them all."""
        waiting = iter(list(enumerate(jobs)))  # a list's iterator is safe to share
        results: dict[int, _Result] = {}
        endings: _Endings = queue.SimpleQueue()
        stop = threading.Event()
        stops = (*self._stops(), stop)
        all_listed = threading.Event()  # so that Ctrl-C cannot find a thread at work that is not yet in `threads`

        def serve() -> None:
            self._local.stops = stops
            all_listed.wait()
            try:
                for index, job in waiting:
                    self.pause()
                    results[index] = function(job)
                endings.put(None)
            except BaseException as error:
                endings.put(error)

        threads: list[threading.Thread] = []
        try:
            with suppress(RuntimeError):  # no thread starts once the interpreter winds down, or under a tight limit
                for _ in range(count):
                    thread = threading.Thread(target=serve, name=_NAME, daemon=True)
                    thread.start()
                    threads.append(thread)
            if not threads:
                return list(map(function, jobs))
            all_listed.set()
            self._wait_for(len(threads), endings)
            return [results[index] for index in range(len(jobs))]
        finally:
            stop.set()
            all_listed.set()
            _join_briefly(threads)

    def _wait_for(self, running: int, endings: _Endings) -> None:
        while running:
            try:
                failure = endings.get(timeout=_POLL)
            except queue.Empty:
                self.pause()
                continue
            if failure is not None:
                raise failure
            running -= 1


def _join_briefly(threads: list[threading.Thread]) -> None:
    deadline = time.monotonic() + _GRACE
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
