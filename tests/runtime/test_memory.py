import sys

import pytest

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
