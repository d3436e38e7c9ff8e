"""Independent jobs on threads, which stop together."""

import atexit
import ctypes
import queue
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, TypeVar

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_WORTH_THREADS = 20_000  # simplices
_NAME = "gudhi_weighted"
_GRACE = 0.3  # seconds that a failed call waits for its threads


@atexit.register
def _park_threads() -> None:
    """Let a thread that was left behind in C++ sleep, as it would from Python 3.14 on, and not abort the process.

    Python ends a thread that comes back while it shuts down. Under glibc that unwinds its stack, and C++ terminates.
    """
    if sys.platform == "linux" and any(thread.name == _NAME for thread in threading.enumerate()):
        with suppress(OSError, AttributeError):
            set_terminate = ctypes.CDLL("libstdc++.so.6")["_ZSt13set_terminatePFvvE"]
            set_terminate(ctypes.CDLL(None).pause)


class Workers:
    """The threads of one call. `report(done, total)` hears how many jobs are finished, on the caller's thread."""

    def __init__(self, threads: int = 1, report: Callable[[int, int], None] | None = None) -> None:
        self.threads = threads
        self._report = report
        self._caller = threading.current_thread()
        self._spreading = False
        self._local = threading.local()  # for a thread of ours, the events that tell it to stop
        self._done = self._total = 0

    def pause(self) -> None:
        """Long loops call this every so often."""
        if any(event.is_set() for event in getattr(self._local, "stops", ())):
            raise CancelledError
        if self._report and threading.current_thread() is self._caller:
            self._report(self._done, self._total)

    def expect(self, jobs: int) -> None:
        self._total += jobs

    def finished_one(self) -> None:
        self._done += 1
        self.pause()

    def map(
        self, function: Callable[[_Job], _Result], jobs: Sequence[_Job], simplices: int, at_once: int | None = None
    ) -> list[_Result]:
        """The results in order. Within a job that has a thread of its own, a further `map` takes its jobs in turn."""

        def counted(job: _Job) -> _Result:
            result = function(job)
            self.finished_one()
            return result

        self.expect(len(jobs))
        threads = min(self.threads, len(jobs), self.threads if at_once is None else at_once)
        if threads <= 1 or simplices < _WORTH_THREADS or self._spreading:
            return list(map(counted, jobs))
        self._spreading = True
        try:
            return self._spread(counted, jobs, threads)
        finally:
            self._spreading = False

    def call(self, work: Callable[[], _Result]) -> _Result:
        """Do work that may be deaf to Ctrl-C for long, such as GUDHI's, on a thread that can be left behind."""
        return self._spread(lambda _: work(), [None], 1)[0]

    def _spread(self, function: Callable[[_Job], _Result], jobs: Sequence[_Job], count: int) -> list[_Result]:
        waiting, results = iter(list(enumerate(jobs))), {}
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        stops = (*getattr(self._local, "stops", ()), stop := threading.Event())

        started = threading.Event()  # so that Ctrl-C cannot find a thread at work that is not yet listed

        def serve() -> None:
            self._local.stops = stops
            started.wait()
            try:
                for index, job in waiting:
                    self.pause()
                    results[index] = function(job)
                ended.put(None)
            except BaseException as error:
                ended.put(error)

        threads: list[threading.Thread] = []
        try:
            with suppress(RuntimeError):  # no thread starts once the interpreter winds down, or under a tight limit
                for thread in (threading.Thread(target=serve, name=_NAME, daemon=True) for _ in range(count)):
                    thread.start()
                    threads.append(thread)
            started.set()
            running = len(threads)
            while running:
                try:
                    failure = ended.get(timeout=0.1)
                except queue.Empty:
                    self.pause()
                    continue
                if failure is not None:
                    raise failure
                running -= 1
            return [results[index] if threads else function(job) for index, job in enumerate(jobs)]
        finally:
            stop.set()
            started.set()
            deadline = time.monotonic() + _GRACE
            for thread in threads:
                thread.join(max(deadline - time.monotonic(), 0))
