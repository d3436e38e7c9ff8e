import sys
from types import SimpleNamespace

import psutil
import pytest
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.runtime import memory


@pytest.mark.skipif(sys.platform != "linux", reason="control groups")
@pytest.mark.parametrize("file", ["memory.max", "memory/memory.limit_in_bytes"])
def test_a_containers_limit_counts(file, tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    (tmp_path / "memory").mkdir()
    (tmp_path / file).write_text("max\n")
    assert memory.available() > 0
    (tmp_path / file).write_text("1000\n")
    with pytest.raises(ValueError, match=r"this would take about 2.0 GB of memory, and 0.0 GB can be had; do less"):
        memory.require(2 * 10**9, "this", "do less")


MB = 10**6
# The folder of each version of control groups, its files, and its statistics for a cache of 2 × {half} bytes.
VERSIONS = {
    1: (
        "memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        "total_rss 7\ntotal_shmem 90000000\nactive_file 5\ntotal_active_file {half}\ntotal_inactive_file {half}\n",
    ),
    2: ("", "memory.max", "memory.current", "anon 7\nshmem 90000000\nactive_file {half}\ninactive_file {half}\n"),
}


@pytest.fixture(params=VERSIONS, ids="version {}".format)
def container(request, tmp_path, monkeypatch):
    """Writes a control group's files, on a machine that has plenty."""
    if sys.platform != "linux":
        pytest.skip("control groups")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_left_by_ulimit", list)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=10**12))
    root, limit_file, usage_file, statistics = VERSIONS[request.param]
    (tmp_path / "own").write_text(f"3:cpu:/other\n0:{root}:/job/step\n")

    def write(limit, usage, cache=0, group=""):
        folder = tmp_path / root / group
        folder.mkdir(parents=True, exist_ok=True)
        (folder / limit_file).write_text(f"{limit}\n")
        (folder / usage_file).write_text(f"{usage}\n")
        (folder / "memory.stat").write_text(statistics.format(half=cache // 2))

    return write


def test_what_other_processes_hold_is_not_free(container):
    container(2_000 * MB, usage=1_900 * MB)
    assert memory.available() == 100 * MB
    with pytest.raises(MemoryError, match=r"and 0\.1 GB can be had"):
        gw.RipsComplex(points=cloud(400)).create_simplex_tree(2)


def test_the_reclaimable_cache_is_free(container):
    container(2_000 * MB, usage=1_900 * MB, cache=1_500 * MB)
    assert memory.available() == 1_600 * MB


def test_a_container_over_its_limit_has_nothing(container):
    container(2_000 * MB, usage=2_001 * MB)
    assert memory.available() == 0


def test_the_tightest_group_above_the_process_counts(container):
    container(9_000 * MB, usage=100 * MB, group="job/step")
    container(2_000 * MB, usage=1_700 * MB, group="job")
    container(1 * MB, usage=0, group="other")
    assert memory.available() == 300 * MB


@pytest.mark.parametrize("container", [2], indirect=True)
def test_the_bound_above_which_a_container_is_slowed_counts(container, tmp_path):
    container("max", usage=100 * MB)
    (tmp_path / "memory.high").write_text(f"{500 * MB}\n")
    assert memory.available() == 400 * MB
