"""GUDHI's extended persistence, on the way through a weighted tree."""

import copy
import pickle

import pytest
from helpers.samples import closure, plain_tree

import gudhi_weighted as gw

pytestmark = pytest.mark.filterwarnings("error")


def lower_star():
    heights = [3.0, 7.0, 1.0, 5.0, 4.0]
    simplices = closure([(0, 1), (1, 2), (2, 3), (0, 3), (3, 4)])
    return plain_tree({simplex: (max(heights[vertex] for vertex in simplex), 1) for simplex in simplices})


def extended():
    tree = lower_star()
    tree.extend_filtration()
    return tree


def extended_by_us():
    tree = gw.WeightedSimplexTree(lower_star())
    tree.extend_filtration()
    return tree


@pytest.mark.parametrize("make", [lambda: gw.WeightedSimplexTree(extended(), [1, 2, 1, 1, 1, 1]), extended_by_us])
@pytest.mark.parametrize("again", [lambda tree: tree, copy.deepcopy, lambda tree: gw.WeightedSimplexTree(tree, 2)])
def test_it_is_gudhis(make, again):
    expected = extended().extended_persistence()
    assert any(expected)
    tree = again(make())
    tree.diagram()
    assert tree.to_simplex_tree().extended_persistence() == expected


def saved(tree):
    tree.save("tree.gwt")
    return gw.load("tree.gwt")


@pytest.mark.parametrize("again", [saved, lambda tree: pickle.loads(pickle.dumps(tree)).copy()])
def test_where_it_is_lost_a_warning_has_the_remedy(again):
    with pytest.warns(UserWarning, match=r"call extend_filtration\(\) afterwards"):
        again(extended_by_us()).to_simplex_tree()
    tree = again(gw.WeightedSimplexTree(lower_star()))
    tree.extend_filtration()
    assert tree.to_simplex_tree().extended_persistence() == extended().extended_persistence()


def test_another_tree_with_a_vertex_at_minus_three_gets_none():
    tree = lower_star()
    tree.insert([9], -3)
    assert saved(gw.WeightedSimplexTree(tree)).to_simplex_tree() == tree
