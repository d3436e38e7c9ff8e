from math import inf

import numpy as np
import pytest
from helpers.samples import cloud
from scipy.spatial.distance import pdist

import gudhi_weighted as gw
from gudhi_weighted.filtrations.kinds import build
from gudhi_weighted.runtime.workers import Workers

POINTS = cloud(12)
LABELS = list("abc") * 4
_, PRIMES = gw.label_weights(LABELS)


@pytest.mark.parametrize(("name", "kind"), [("rips", gw.RipsComplex), ("cech", gw.CechComplex)])
@pytest.mark.parametrize(("form", "data"), [("points", POINTS), ("distance_matrix", pdist(POINTS))])
def test_a_name_makes_the_filtration_of_its_builder(name, kind, form, data):
    found = build(name, form, data, None, LABELS, 0.7).diagram(1, None, 0, Workers())
    expected = kind(**{form: data}, labels=LABELS, max_edge_length=0.7).diagram()
    assert found == expected
    assert found.labels == PRIMES
    assert found.threshold == 0.7


def test_alpha_by_name_has_a_threshold_and_merges():
    twice = np.vstack([POINTS[:-1], POINTS[:1]])
    found = build("alpha", "points", twice, None, LABELS, 0.1, merge_duplicates="lcm").diagram(2, None, 0, Workers())
    tree = gw.AlphaComplex(twice, labels=LABELS, merge_duplicates="lcm").create_simplex_tree(0.1)
    assert found == tree.diagram(persistence_dim_max=True)


def test_the_bound_on_the_full_size_is_exact():
    rips = build("rips", "points", POINTS, None, None, inf)
    rips.filtration.check_full_size(2, 12 + 66 + 220)
    with pytest.raises(ValueError, match="298 simplices, above max_simplices=297"):
        rips.filtration.check_full_size(2, 297)
