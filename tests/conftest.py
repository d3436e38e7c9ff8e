import pytest
from helpers.large import as_if_large

from gudhi_weighted.runtime.compiler import COMPILER


@pytest.fixture
def compiled():
    COMPILER.activate()


@pytest.fixture(params=["interpreted", "compiled"])
def either_way(request, monkeypatch):
    """In the interpreter as a small input, and compiled as a large one."""
    if request.param == "compiled":
        COMPILER.activate()
    else:
        monkeypatch.setattr(COMPILER, "active", False)
        monkeypatch.setattr(COMPILER, "patience", float("inf"))
    with as_if_large(request.param == "compiled"):
        yield


@pytest.fixture
def large():
    with as_if_large():
        yield
