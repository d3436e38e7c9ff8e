"""Threads, Ctrl-C, the progress bar and the compilation."""

import io
import os
import signal
import subprocess
import sys
import threading
import zipfile
from itertools import count
from pathlib import Path

import joblib
import pytest
from helpers.samples import alpha_tree

from gudhi_weighted.examples import filtration_l
from gudhi_weighted.runtime import compiler, progress, workers


def test_any_number_of_threads_gives_one_result(compiled):
    tree = alpha_tree(1_500, range(1, 12))
    results = [
        (t.persistence(n_jobs=n), t.persistence_pairs(), t.homology(1, 0.004, n_jobs=n))
        for n in (1, 2, 5, -1)
        for t in [tree.copy()]
    ]
    assert results.count(results[0]) == 4


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("n_jobs", [1, 3])
@pytest.mark.parametrize("method", ["diagram", "remnants"])
def test_ctrl_c_stops_every_thread_and_the_tree_still_works(method, n_jobs, compiled, monkeypatch):
    tree = alpha_tree(1_500, range(1, 30))
    expected, threads, pauses, pause = (
        getattr(tree.copy(), method)(),
        threading.active_count(),
        count(),
        workers.Workers.pause,
    )

    def interrupt_once(self):
        if next(pauses) == 25:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        pause(self)

    monkeypatch.setattr(workers.Workers, "pause", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        getattr(tree, method)(n_jobs=n_jobs)
    assert threading.active_count() <= threads
    assert getattr(tree, method)(n_jobs=n_jobs) == expected


def test_a_failing_job_stops_the_others():
    pool = workers.Workers(2)

    def job(index):
        while index:
            pool.pause()
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        pool.map(job, [1, 0, 1], simplices=10**6)


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_threads_do_not_multiply_in_a_joblib_worker(backend):
    assert joblib.Parallel(2, backend)(joblib.delayed(progress._threads)(None) for _ in range(2)) == [1, 1]


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "asked", "long", "shown"),
    [
        (Terminal, None, True, True),
        (Terminal, None, False, False),
        (Terminal, False, True, False),
        (io.StringIO, None, True, False),
        (io.StringIO, True, False, True),
    ],
)
def test_progress_shows_on_long_watched_work(stream, asked, long, shown, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress, "_LONG", 0 if long else 10**6)
    filtration_l().diagram(progress=asked)
    assert ("weighted homology" in sys.stderr.getvalue()) == shown


def run(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True)


def test_a_small_input_compiles_nothing(tmp_path):
    result = run(
        "from gudhi_weighted.examples import *; print(filtration_l().homology(1).torsion)",
        NUMBA_CACHE_DIR=str(tmp_path),
    )
    assert result.stdout == "(2,)\n"
    assert result.stderr == ""
    assert list(tmp_path.iterdir()) == []


ONE_KERNEL = """
import numpy as np
from gudhi_weighted.runtime import compiler
from gudhi_weighted.engine import graphs
compiler.COMPILER.expect(10**6)
print(graphs.elder_pairs(graphs.Graph(np.array([[0, 1]], "i4"), 2), np.array([0], "i4"), np.array([1, 0], "i4"))[1])
"""


def test_the_compilation_is_announced_once_and_cached_for_the_kernels_in_use(tmp_path):
    assert run(ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)).stderr.count("compiling the engine") == 1
    assert run(ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)).stderr == ""
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


def test_a_damaged_cache_is_mended_and_earlier_versions_are_dropped(tmp_path):
    run(ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path))
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"")
    (stale := index.with_name("rows._transpose_0123456789ab-70.py311.1.nbc")).write_bytes(b"old")
    (foreign := index.with_name("other.function-3.py311.nbi")).write_bytes(b"not ours")
    assert run(ONE_KERNEL, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "[1]\n"
    assert index.stat().st_size > 0
    assert not stale.exists()
    assert foreign.exists()


def test_the_package_runs_from_a_zip_file(tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "package.zip", "w") as file:
        for path in (package := Path(progress.__file__).parent.parent).rglob("*.py"):
            file.write(path, path.relative_to(package.parent))
    result = run(ONE_KERNEL + "print(graphs.__file__)", PYTHONPATH=str(archive), XDG_CACHE_HOME=str(tmp_path))
    assert result.stdout.startswith(f"[1]\n{archive}")


RIPS = """
import numpy as np, gudhi_weighted as gw
def work():
    points, weights = np.random.default_rng(0).random((80, 3)), np.arange(80) // 70 + 1
    rips = gw.RipsComplex(points=points, vertex_weights=weights)
    print(rips.create_simplex_tree(2).diagram(n_jobs=2).to_gudhi())
"""
OUTLIVING = "import threading; threading.Thread(target=lambda: (threading.main_thread().join(), work())).start()"


def test_the_same_bars_without_the_compiler_and_in_a_thread_that_outlives_the_main_one():
    expected = run(RIPS + "work()").stdout
    assert expected.startswith("[(1, ")
    assert run(RIPS + "work()", NUMBA_DISABLE_JIT="1").stdout == run(RIPS + OUTLIVING).stdout == expected


def test_a_thread_that_outlives_the_main_one_can_make_the_late_imports():
    code = """
import numpy as np, gudhi_weighted as gw
def work():
    points, labels = np.random.default_rng(0).random((300, 2)), np.arange(300) % 2
    test = gw.permutation_test(gw.CechComplex(points=points, labels=labels), n_permutations=3, seed=0)
    print(len(test.to_pandas()), len(gw.find_regions(points, labels, n_permutations=39).by_label()))
"""
    assert run(code + OUTLIVING).stdout == "2 2\n"


def test_jobs_run_in_turn_where_no_thread_can_start(monkeypatch):
    def refuse(_):
        raise RuntimeError

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert workers.Workers(2).map(abs, [-1, -2, 3], simplices=10**6) == [1, 2, 3]


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_leaves_deaf_work_behind():
    released = threading.Event()

    def deaf():
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        released.wait()

    with pytest.raises(KeyboardInterrupt):
        workers.Workers().call(deaf)
    released.set()


def test_kernels_work_where_no_cache_can_be_written(monkeypatch):
    def double(values: compiler.Int64) -> int:
        return 2 * values[0]

    def read_only(*_, **__):
        raise PermissionError

    monkeypatch.setattr("tempfile.TemporaryFile", read_only)
    kernel = compiler.Kernel(double)
    kernel.compile("test")
    assert kernel.dispatcher(compiler.np.array([21])) == 42
    assert kernel.dispatcher.stats.cache_path is None


@pytest.mark.skipif(sys.platform != "linux", reason="only glibc unwinds such a thread")
def test_gudhi_may_come_back_while_python_shuts_down():
    code = """
import os, signal, threading, time, numpy as np, gudhi, gudhi_weighted.runtime.workers as workers
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(1)
def work(points=np.random.default_rng(0).random((5_000, 3))):
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    while True:
        gudhi.AlphaComplex(points=points)
signal.signal(signal.SIGINT, signal.default_int_handler)
workers.slow = Slow()
try:
    workers.Workers().call(work)
except KeyboardInterrupt:
    print("heard")
"""
    assert run(code).stdout == "heard\n"


@pytest.mark.parametrize(("n_jobs", "threads"), [(None, 3), (-1, 3), (-2, 2), (5, 5)])
def test_a_containers_quota_of_cores_counts(n_jobs, threads, monkeypatch):
    monkeypatch.setattr(progress.numba.config, "NUMBA_NUM_THREADS", 64)
    monkeypatch.setattr(joblib, "cpu_count", lambda: 3)
    with progress.working(False, n_jobs) as pool:
        assert pool.threads == threads


REDUCTION = """
import gudhi_weighted as gw
from gudhi_weighted.engine import echelon
from gudhi_weighted.runtime import compiler, linking
{}
compiler.COMPILER.activate()
rows = echelon.Rows.empty(4, 8, narrow := echelon.Arithmetic(limit=99))
rows.append({{0: 2, 1: 3}}, 0)
print(echelon.Echelon(rows, compiler.np.arange(2, dtype="i4"), compiler.np.array([0, -1], "i4"), narrow).null_vector(1))
print(echelon._substitute.dispatcher is not None, linking.can_link_once())
"""


@pytest.mark.parametrize(
    ("change", "links_once"),
    [
        ("", True),
        ("linking._own_library = lambda state: state.no_such_field", False),
        ("linking._KernelPipeline.compile_extra = lambda *_: 1 / 0", False),
    ],
)
def test_a_numba_whose_private_parts_have_changed_compiles_in_its_own_way(change, links_once, tmp_path):
    result = run(REDUCTION.format(change), NUMBA_CACHE_DIR=str(tmp_path))
    assert result.stdout == f"{{0: -3, 1: 2}}\nTrue {links_once}\n"
