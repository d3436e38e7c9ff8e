"""Programs written for GUDHI's classes run on ours."""

import inspect
import re
from pathlib import Path

import gudhi
import numpy as np
import pytest
import sympy
from helpers.samples import cloud, tree_on

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_l

MANUAL = (Path(__file__).parent.parent / "docs" / "trees.md").read_text(encoding="utf-8")
LEFT_OUT = {
    name
    for names, _reason in re.findall(r"^\| (`.*`) \| (.+) \|$", MANUAL.split("## Left out")[1].split("\n#")[0], re.M)
    for name in re.findall(r"`(\w+)`", names)
}


def argument_names(function):
    """Compiled methods give their signature in the docstring."""
    if written := re.match(r"\w+\((.*)\) -> ", function.__doc__ or ""):
        return re.findall(r"(?:^|, )(\w+): ", written[1])
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [p.name for p in parameters if p.name != "self" and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (gudhi.SimplexTree, gw.WeightedSimplexTree),
        (gudhi.RipsComplex, gw.RipsComplex),
        (gudhi.AlphaComplex, gw.AlphaComplex),
    ],
)
def test_every_method_and_argument_is_taken_or_listed_with_a_reason(theirs, ours):
    missing, seen = [], 0
    methods = [name for name, member in inspect.getmembers(theirs) if name[0] != "_" and not inspect.isclass(member)]
    for name in ["__init__", *methods]:
        if hasattr(ours, name):
            seen += len(arguments := argument_names(getattr(theirs, name)))
            missing += set(arguments) - set(inspect.signature(getattr(ours, name)).parameters)
        else:
            missing.append(name)
    assert set(missing) - LEFT_OUT == set()
    assert seen >= 5


def test_extend_filtration_from_the_vertices_alone():
    plain = tree_on([(0, 1), (1, 2), (2, 3), (0, 3)]).to_simplex_tree()
    ours = gw.WeightedSimplexTree(plain, [1, 2, 3, 1])
    for tree in (plain, ours):
        for vertex, value in enumerate([1, 5, 2, 4]):
            tree.assign_filtration([vertex], value)
        tree.extend_filtration()
    assert list(ours.get_filtration()) == list(plain.get_filtration())
    assert ours.to_simplex_tree().extended_persistence() == plain.extended_persistence()
    assert ours.weight([1, 2, 4]) == 6


def test_create_from_array():
    values = np.fmax(matrix := cloud(5, 5), matrix.T) * (1 - np.eye(5))
    assert gw.WeightedSimplexTree.create_from_array(
        values, 0.8
    ).to_simplex_tree() == gudhi.SimplexTree.create_from_array(values, 0.8)
    with pytest.raises(gw.FiltrationError, match=r"\[0, 0\] is NaN"):
        gw.WeightedSimplexTree.create_from_array([[np.nan]])


def test_a_tree_from_a_weighted_tree():
    tree = filtration_l()
    for copied in (gw.WeightedSimplexTree(tree), gw.WeightedSimplexTree(other=tree)):
        assert copied == tree
        copied.insert([9])
    assert tree == filtration_l()
    assert gw.WeightedSimplexTree(tree, 1).homology(1) == gw.Module()
    with pytest.raises(ValueError, match="give the weights too"):
        gw.WeightedSimplexTree(tree, ring=sympy.QQ)


@pytest.mark.parametrize("dimension", [1, 2, 4])
def test_set_dimension_and_reversed_betti_numbers(dimension):
    plain = gudhi.RipsComplex(points=cloud(12), max_edge_length=0.6).create_simplex_tree(1)
    ours = gw.WeightedSimplexTree(plain)
    for tree in (plain, ours):
        tree.set_dimension(dimension)
    assert sorted(ours.persistence()) == sorted(plain.persistence())
    assert ours.dimension() == dimension
    assert ours.upper_bound_dimension() == dimension
    assert ours.betti_numbers() == plain.betti_numbers()
    assert ours.persistent_betti_numbers(0.5, 0.3) == plain.persistent_betti_numbers(0.5, 0.3)
    ours.prune_above_dimension(0)
    assert ours.dimension() == 0


def test_gudhis_names_and_errors():
    tree = filtration_l()
    assert tree.get_cofaces([0], dimension=1) == tree.get_cofaces([0], codimension=1) == tree.get_cofaces([0], 1) != []
    for vertex in (-1, 2):
        with pytest.raises(IndexError, match="numbered from 0"):
            gw.AlphaComplex([[0], [1]]).get_point(vertex)
    for simplex in ([], [1, 2]):
        with pytest.raises(RuntimeError):
            tree.get_boundaries(simplex)
