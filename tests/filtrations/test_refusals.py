"""What cannot fit is refused before it is built, with a remedy."""

import os
import subprocess
import sys

import numpy as np
import pytest
from helpers.samples import cloud
from scipy.spatial.distance import pdist

import gudhi_weighted as gw
from gudhi_weighted.runtime import memory

CROSS = np.kron(np.eye(2), np.linspace(-1, 1, 3_000)[:, None])  # a simplex for each pair of points
SKEW = np.column_stack([CROSS, CROSS[:, 0] == 0])
INWARDS = [1] * 3_000 + [2 ** (1_500 - abs(step)) for step in range(-1_500, 1_500)]  # each nearer than the last
TWO = np.arange(400) % 2 + 1


def graph():
    return gw.RipsComplex(points=cloud(400)).create_simplex_tree()


@pytest.mark.parametrize(
    ("work", "remedy"),
    [
        (lambda: gw.CechComplex(points=cloud(400), vertex_weights=TWO).diagram(), "use weighting='lcm'"),
        (lambda: gw.CechComplex(distance_matrix=pdist(cloud(400)), labels=TWO).diagram(), "give the points"),
        (lambda: gw.CechComplex(points=cloud(400)).diagram(min_persistence=-1), "min_persistence >= 0"),
        (lambda: gw.CechComplex(points=cloud(400, 12), labels=TWO).diagram(), "use RipsComplex"),
        (lambda: gw.AlphaComplex(cloud(400, 12)).diagram(), "use RipsComplex"),
        (lambda: gw.RipsComplex(points=cloud(1_500), vertex_weights=[2] * 1_500).diagram(), "divides every weight"),
        (lambda: gw.RipsComplex(points=cloud(10_000)).diagram(), "edges .* lower max_edge_length"),
        (
            lambda: gw.RipsComplex(points=cloud(400)).create_simplex_tree(2),
            r"10,667,000 simplices.*0.8 GB.*call diagram\(\)",
        ),
        (lambda: gw.RipsComplex(points=cloud(400), max_edge_length=0.9).create_simplex_tree(2), "at least"),
        (lambda: gw.CechComplex(points=CROSS, vertex_weights=INWARDS, weighting="lcm").homology(1), "or levels"),
        (lambda: gw.CechComplex(points=SKEW, labels=CROSS[:, 0] == 0).diagram(), "take fewer points"),
        (lambda: graph().expansion(2), "collapse_edges"),
        (lambda: graph().expansion_with_blocker(2, bool), "collapse_edges"),
        (lambda: gw.RipsComplex(points=cloud(235)).create_simplex_tree(2).diagram(), "prune the tree"),
    ],
)
def test_each_refusal_names_a_change(work, remedy, monkeypatch, compiled):
    monkeypatch.setattr(memory, "available", lambda: 170_000_000)
    with pytest.raises(ValueError, match=remedy):
        work()


def test_few_points_or_flat_ones_in_many_dimensions_are_not_refused(monkeypatch, compiled):
    monkeypatch.setattr(memory, "available", lambda: 170_000_000)
    assert gw.AlphaComplex(cloud(8, 30)).homology(0) == gw.Module(1)
    flat = np.pad(cloud(100, 2), [(0, 0), (0, 18)])
    assert gw.AlphaComplex(flat).create_simplex_tree().dimension() == 2
    assert gw.CechComplex(points=cloud(40, 30), labels=TWO[:40]).homology(0) == gw.Module(1)


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_a_limit_on_the_address_space_counts():
    code = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
import numpy as np, gudhi_weighted as gw
random = np.random.default_rng(0).random
for builder in gw.RipsComplex(points=random((900, 3))), gw.AlphaComplex(random((500, 20))):
    try:
        builder.create_simplex_tree(2)
    except ValueError as error:
        print(error)
"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    rips, alpha = subprocess.check_output(
        [sys.executable, "-c", code], text=True, env=environment, timeout=100
    ).splitlines()
    assert "8.7 GB of memory" in rips
    assert "use RipsComplex" in alpha
