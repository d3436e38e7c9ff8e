import os
import subprocess
import sys
from itertools import combinations, product
from math import comb, inf, nan

import gudhi
import numpy as np
import pandas as pd
import pytest
import sympy
from helpers.samples import cloud, described, facets

import gudhi_weighted as gw

BUILDERS = [gw.RipsComplex, gw.CechComplex, gw.AlphaComplex]


def distances(points):
    return np.linalg.norm(points[:, None] - points, axis=2)


def build(builder, points, **options):
    return builder(points=points, **options).create_simplex_tree(*([] if builder is gw.AlphaComplex else [2]))


def test_builders_are_gudhis():
    points, weights, shifts = cloud(20), np.arange(20) % 4, cloud(20)[:, 0] / 1000
    options = {"points": points, "max_edge_length": 0.6}
    ours = gw.RipsComplex(**options, vertex_weights=weights, weighting="lcm").create_simplex_tree(max_dimension=2)
    assert ours == gw.WeightedSimplexTree(
        gudhi.RipsComplex(**options).create_simplex_tree(2), gw.lcm_weighting(weights)
    )
    ours = gw.AlphaComplex(points, shifts, vertex_weights=weights, ring=sympy.QQ).create_simplex_tree(0.1)
    plain = gudhi.AlphaComplex(points=points, weights=shifts).create_simplex_tree(0.1)
    assert ours == gw.WeightedSimplexTree(plain, weights, ring=sympy.QQ)
    assert gw.RipsComplex(points=points, sparse=0.5).create_simplex_tree(2).homology(0) == gw.Module(1)


@pytest.mark.parametrize("builder", BUILDERS[:2])
def test_forms_of_distance_matrix(builder):
    square = distances(cloud(7))
    expected = described(build(builder, cloud(7)))
    lower, with_diagonal = ([row[: i + extra] for i, row in enumerate(square.tolist())] for extra in (0, 1))
    for matrix in (square, square.tolist(), pd.DataFrame(square), lower, with_diagonal):
        found = described(builder(distance_matrix=matrix).create_simplex_tree(2))
        assert [found[s][0] for s in expected] == pytest.approx([value for value, _ in expected.values()])


@pytest.mark.parametrize("builder", BUILDERS)
def test_unusual_clouds(builder):
    assert build(builder, []).is_empty()
    assert build(builder, np.empty((0, 3)), vertex_weights=[]).is_empty()
    assert build(builder, [[1, 2]], vertex_weights=[5]).homology(0) == gw.Module(1)
    line = build(builder, [[0, 0, 0], [1, 1, 1], [2, 2, 2]], vertex_weights=[1, 6, 1])
    assert line.diagram().longest(0, "torsion").order == 6
    points = cloud(9).astype("f4")
    expected = build(builder, points.tolist())
    for form in (points, pd.DataFrame(points), np.asfortranarray(points), points.repeat(2, axis=1)[:, ::2]):
        assert build(builder, form) == expected


@pytest.mark.parametrize("builder", BUILDERS)
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"points": [[0, 0], [1, nan]]}, "row 1 has nan in column 1"),
        ({"points": [[0, inf], [1, 0]]}, "row 0 has inf"),
        ({"points": np.ma.masked_equal([[0, 0], [1, 9]], 9)}, "row 1"),
        ({"points": [[0, 0], [1]]}, "rows of one length"),
        ({"points": [["a", "b"]]}, "real numbers"),
        ({"points": np.array([[1j]])}, "complex"),
        ({"points": [0, 1, 2]}, "shape"),
        ({"points": [[0], [1]], "vertex_weights": [1]}, "1 vertex weights for 2 points"),
        ({"points": [[0], [1]], "vertex_weights": [1, 2, 3]}, "3 vertex weights for 2 points"),
        ({"points": [[0], [1]], "vertex_weights": {0: 1, 5: 1}}, "vertex 5"),
        ({"points": [[0], [1]], "vertex_weights": [1, 0.5]}, "quantize_weights"),
        ({"points": [[0], [1]], "weighting": "sum"}, "'product' or 'lcm'"),
    ],
)
def test_bad_clouds(builder, options, cause):
    with pytest.raises(ValueError, match=cause):
        builder(**options)


@pytest.mark.parametrize("builder", BUILDERS[:2])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"distance_matrix": [[0, -1], [-1, 0]]}, "from 0 to 1 is -1.0"),
        ({"distance_matrix": [[], [nan]]}, "is nan"),
        ({"distance_matrix": np.ones((2, 3))}, "not square"),
        ({"distance_matrix": [[0, 1], [2, 0]]}, "not symmetric"),
        ({"distance_matrix": [[0]], "points": [[0]]}, "not both"),
        ({"points": [[0]], "max_edge_length": nan}, "NaN"),
        ({"points": [[0]], "sparse": 0}, "positive"),
    ],
)
def test_bad_distances(builder, options, cause):
    with pytest.raises(ValueError, match=cause):
        builder(**options)


def test_cech_needs_euclidean_distances():
    with pytest.raises(ValueError, match="no Euclidean points"):
        gw.CechComplex(distance_matrix=[[], [1], [1, 5]])


def smallest_diameter(points):
    """Of all balls whose centre is equidistant from some of the points and in their span, the least that holds all."""
    best = inf
    for size in range(1, len(points) + 1):
        for first, *others in combinations(points, size):
            edges = np.reshape(others, (-1, len(first))) - first
            centre = first + np.linalg.pinv(edges) @ (np.square(edges).sum(axis=1) / 2) if others else first
            best = min(best, 2 * np.linalg.norm(points - centre, axis=1).max())
    return best


CLOUDS = {
    "plane": cloud(7, 2),
    "six dimensions": cloud(6, 6),
    "collinear": np.outer([0, 1, 3, 4, 9], [0.1, 0.2, 0.7]),
    "cocircular in space": np.array([[np.cos(a), np.sin(a), 0] for a in np.arange(7) * 2 * np.pi / 7]),
    "cube": np.array(list(product([0.0, 0.1], repeat=3)))[:7],
    "duplicates": cloud(3)[[0, 1, 1, 2, 0, 0]],
    "tiny and far": cloud(6) * 1e-3 + 100,
}


@pytest.mark.parametrize("name", CLOUDS)
def test_cech_values_are_the_smallest_balls_and_monotone(name):
    points = CLOUDS[name]
    values = {s: value for s, (value, _) in described(gw.CechComplex(points=points).create_simplex_tree(4)).items()}
    assert len(values) == sum(comb(len(points), size) for size in range(1, 6))
    for simplex, value in values.items():
        assert value == pytest.approx(smallest_diameter(points[list(simplex)]), rel=1e-8, abs=1e-15)
        assert all(values[face] <= value for face in facets(simplex))
    threshold = float(np.median(list(values.values())))
    kept = described(gw.CechComplex(points=points, max_edge_length=threshold).create_simplex_tree(4))
    assert set(kept) == {simplex for simplex, value in values.items() if value <= threshold}


def test_cech_has_the_ranks_of_alpha_and_no_bars_from_rounding():
    cech, alpha = (build(builder, cloud(25, 2)).diagram().free(1) for builder in BUILDERS[1:])
    assert np.sort(cech, axis=0) == pytest.approx(np.sort(2 * np.sqrt(alpha), axis=0))
    assert len(build(gw.CechComplex, [[0, 0], [0.3, 0], [0, 0.7]]).diagram().free(1)) == 0


def test_duplicate_points_in_an_alpha_complex():
    points = [[0, 0], [1, 0], [2, 0], [1, -0.0]]
    assert build(gw.AlphaComplex, points, vertex_weights=[1, 4, 1, 4]).homology(0).torsion == (4,)
    with pytest.raises(gw.WeightError, match=r"rows 1 and 3 .* 4 and 6.*merge_duplicates"):
        gw.AlphaComplex(points, vertex_weights=[1, 4, 1, 6])
    for how, weight in [("lcm", 12), ("product", 24), ("first", 4)]:
        tree = build(gw.AlphaComplex, points, vertex_weights=[1, 4, 1, 6], merge_duplicates=how)
        assert tree.homology(0).torsion == (weight,)


def test_duplicates_that_other_complexes_drop_are_reported():
    points, weights = [[0], [1], [1], [2]], [1, 2, 3, 1]
    with pytest.raises(ValueError, match="sparse= approximates the free bars only"):
        gw.RipsComplex(points=points, sparse=0.5, vertex_weights=weights)
    with pytest.raises(gw.WeightError, match="not in the tree"):
        gw.WeightedSimplexTree(gudhi.AlphaComplex(points=points).create_simplex_tree(), weights)


def test_points_that_gudhis_weights_hide_are_reported():
    alpha = gw.AlphaComplex([[0], [1], [2]], weights=[9, 0, 9], vertex_weights=[1, 2, 1])
    with pytest.warns(UserWarning, match="row 1"):
        assert alpha.create_simplex_tree().num_vertices() == 2


@pytest.mark.parametrize(("threshold", "top"), [(inf, 3), (9, 2), (0.5, 1), (0.5, 2), (0.6, 4), (0.7, 30), (0.5, 0)])
def test_the_limit_is_exact(threshold, top, either_way):
    for source in ({"points": cloud(25)}, {"distance_matrix": distances(cloud(25))}):
        rips = gw.RipsComplex(**source, max_edge_length=threshold)
        size = rips.create_simplex_tree(top).num_simplices()
        assert rips.create_simplex_tree(top, max_simplices=size).num_simplices() == size
        with pytest.raises(ValueError, match=f"{size:,} .*max_simplices={size - 1:,}; lower max_edge_length"):
            rips.create_simplex_tree(top, max_simplices=size - 1)


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_huge_complexes_are_refused_under_a_cap_of_4_gb(compiled):
    code = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
import numpy as np, gudhi_weighted as gw
for builder, threshold in [(gw.RipsComplex, np.inf), (gw.CechComplex, np.inf), (gw.RipsComplex, 0.5)]:
    try:
        builder(points=np.random.default_rng(0).random((3000, 3)), max_edge_length=threshold).create_simplex_tree(4)
    except ValueError as error:
        print(error)
"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    lines = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env=environment
    ).stdout.splitlines()
    assert [f"{sum(comb(3000, size) for size in range(1, 6)):,}" in line for line in lines] == [True, True, False]
    assert "at least 200," in lines[2]
