import pytest

from gudhi_weighted.runtime.compiler import COMPILER


@pytest.fixture
def compiled():
    COMPILER.activate()


@pytest.fixture(params=["interpreted", "compiled"])
def either_way(request, monkeypatch):
    if request.param == "compiled":
        COMPILER.activate()
    else:
        monkeypatch.setattr(COMPILER, "active", False)
        monkeypatch.setattr(COMPILER, "patience", float("inf"))
