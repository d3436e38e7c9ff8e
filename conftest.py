"""What the examples in docstrings take for granted."""

import gudhi
import matplotlib.pyplot as plt
import pytest

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_k, filtration_l

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def _scratch_folder(doctest_namespace, tmp_path, monkeypatch):
    doctest_namespace.update(gudhi=gudhi, gw=gw, filtration_k=filtration_k, filtration_l=filtration_l)
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")
