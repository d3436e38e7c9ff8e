from math import inf

import numpy as np
import pytest
from helpers.samples import cloud
from scipy.spatial.distance import pdist

import gudhi_weighted as gw
from gudhi_weighted.builders.answers import cloud_diagram
from gudhi_weighted.clouds.recipes import Recipe, check_full_size

POINTS = cloud(12)
LABELS = list("abc") * 4
WEIGHTS, PRIMES = gw.label_weights(LABELS)


@pytest.mark.parametrize(("name", "kind"), [("rips", gw.RipsComplex), ("cech", gw.CechComplex)])
@pytest.mark.parametrize(("points", "distances"), [(POINTS, None), (None, pdist(POINTS))])
def test_a_recipe_makes_the_cloud_of_its_builder(name, kind, points, distances):
    found = cloud_diagram(Recipe(name, "lcm", 0.7, None).cloud(points, distances, WEIGHTS, PRIMES), 1)
    expected = kind(points=points, distance_matrix=distances, labels=LABELS, max_edge_length=0.7).diagram()
    assert (found, found.labels, found.threshold) == (expected, PRIMES, 0.7)


def test_an_alpha_recipe_has_a_threshold_and_merges():
    twice = np.vstack([POINTS[:-1], POINTS[:1]])
    found = cloud_diagram(Recipe("alpha", "lcm", 0.1, "lcm").cloud(twice, None, WEIGHTS, PRIMES), 2)
    tree = gw.AlphaComplex(twice, labels=LABELS, merge_duplicates="lcm").create_simplex_tree(0.1)
    assert found == tree.diagram(persistence_dim_max=True)


def test_the_bound_on_the_full_size_is_exact():
    rips = Recipe("rips", "lcm", inf, None).cloud(POINTS, None, None, None)
    check_full_size(rips, 2, 12 + 66 + 220)
    with pytest.raises(ValueError, match="298 simplices, above max_simplices=297"):
        check_full_size(rips, 2, 297)
