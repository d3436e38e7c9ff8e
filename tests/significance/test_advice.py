"""Where shuffles have infinite bars, the advice can be followed."""

import networkx
import numpy as np
import pytest

import gudhi_weighted as gw
from gudhi_weighted.cli import main

WHEEL = networkx.to_scipy_sparse_array(networkx.wheel_graph(6))
LABELS = list("abbbbb")


def summary(source):
    return repr(gw.permutation_test(source, n_permutations=30, seed=0))


@pytest.mark.parametrize("matrix", [WHEEL, np.where(WHEEL.toarray(), 1, np.inf)], ids=["sparse", "dense"])
def test_on_a_matrix(matrix):
    advised = summary(gw.RipsComplex(distance_matrix=matrix, labels=LABELS))
    assert "Shuffles have infinite bars, which no bar can beat. Give max_edge_length" in advised
    assert "Čech" not in advised
    assert "infinite bars" not in summary(gw.RipsComplex(distance_matrix=matrix, labels=LABELS, max_edge_length=2))


def test_on_a_tree():
    tree = gw.RipsComplex(distance_matrix=WHEEL, labels=LABELS).create_simplex_tree(2)
    tree.insert([1, 2, 3, 4], 5.0)
    tree.insert([1, 5, 6], 6.0)
    assert "Cut the tree off with prune_above_filtration()" in summary(tree)
    tree.prune_above_filtration(5.5)
    assert "infinite bars" not in summary(tree)


def test_the_command_names_its_flag(capsys):
    np.savetxt("wheel.txt", np.where(WHEEL.toarray() + np.eye(6), WHEEL.toarray(), np.inf))
    np.savetxt("labels.csv", LABELS, "%s", header="kind", comments="")
    options = "--distance-matrix --point-data labels.csv --label-column kind --weighting lcm --permutations 30 --seed 0"
    assert main(["wheel.txt", *options.split()]) == 0
    assert "no bar can beat. Give --threshold" in capsys.readouterr().out
