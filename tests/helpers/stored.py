"""One object of each kind that users can pickle.

`python -m helpers.stored FILE`, in the folder `tests`, pickles them with whichever release is installed.
"""

import pickle
import sys
import tempfile
from pathlib import Path

import gudhi
import numpy as np
import pandas
import scipy.sparse
import sympy

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_k, filtration_l
from gudhi_weighted.sklearn import WeightedPersistence

POINTS, WEIGHTS = [[0, 0], [4, 0], [2, 3], [2, 1], [9, 9]], [1, 1, 1, 6, 5]
_KIND_AND_CORE = {"label_column": "kind", "sample_column": "core", "missing_labels": "label"}


def results():
    x, tree = sympy.Symbol("x"), filtration_l()
    line = gw.AlphaComplex([[0], [1], [2]], vertex_weights=[1, x**2 - 1, 1], ring=sympy.QQ[x]).create_simplex_tree()
    steps, comparison = tree.smith_steps(1, 1, 3), gw.compare(tree, labels={"special": 2})
    return {
        "tree": tree,
        "tree over polynomials": line,
        "module": tree.homology(1),
        "module over polynomials": line.homology(0),
        "bar": tree.diagram().bars[0],
        "diagram": tree.diagram(),
        "diagram over polynomials": line.diagram(),
        "matrix": tree.boundary_matrix(2),
        "steps": steps,
        "form": steps.step2,
        "simplicial map": gw.WeightedSimplicialMap(filtration_k(), tree, [0, 0, 0, 0]),
        "module map": tree.persistence_map(1, 1, 3),
        "comparison": comparison,
        "comparison row": comparison.rows[-1],
        "functions": [getattr(gw, name) for name in _FUNCTIONS],
    }


def tools():
    distances = [[], [3], [4, 5]]
    try:
        gw.AlphaComplex([[0], [0]], vertex_weights=[2, 3])
    except gw.WeightError as caught:
        error = caught
    return {
        "builders": [
            gw.RipsComplex(points=POINTS, vertex_weights=WEIGHTS, max_edge_length=5),
            gw.RipsComplex(distance_matrix=distances),
            gw.CechComplex(points=POINTS, vertex_weights=WEIGHTS, weighting="lcm"),
            gw.CechComplex(distance_matrix=distances, vertex_weights=[1, 2, 1]),
            gw.AlphaComplex(POINTS, vertex_weights=WEIGHTS),
        ],
        "weightings": [gw.lcm_weighting([1, 2, 3, 4]), gw.special_point_weighting([2], 1)],
        "transformer": WeightedPersistence([0, 1], complex="cech", weighting="lcm", infinity=20.0).fit([]),
        "error": error,
    }


def since_0_2():
    labelled = {"points": POINTS, "labels": ["a", "a", "a", ("b", 1), 7]}
    cech = gw.CechComplex(**labelled, max_edge_length=4.5)
    results = [cech.diagram(), cech.create_simplex_tree(2), gw.compare(cech), gw.permutation_test]
    results += [gw.permutation_test(cech, n_permutations=3, pairs=pairs, seed=0) for pairs in (False, True)]
    matrix = scipy.sparse.coo_matrix([[0, 1, 0], [0, 0, 2], [0, 0, 0]])
    builders = [cech, gw.AlphaComplex(**labelled), gw.RipsComplex(distance_matrix=matrix, labels=list("aba"))]
    return results, builders, WeightedPersistence(label="a").fit([(POINTS, list("aaabb"))])


def since_0_3():
    tree = gw.WeightedSimplexTree(filtration_l().to_simplex_tree(), labels={0: "a", 1: "a", 2: ("b", 1), 3: "a"})
    tree.insert([2, 9], 4.0)
    tree.insert([0, 3, 8], 5.0)
    cech = gw.CechComplex(points=POINTS, labels=list("aaabb"), max_edge_length=4.2)
    return {
        "labelled tree": tree,
        "test of a tree": gw.permutation_test(tree, 0, n_permutations=3, seed=0),
        "six-pack of a tree": tree.sixpack("a", homology_coeff_field=0),
        "six-pack with a threshold": cech.sixpack("a"),
        "test with strata": gw.permutation_test(cech, n_permutations=3, strata=[0, 0, 1, 1, 0], only="b", seed=0),
        "regions of a cohort": _cohort(),
        "regions in space": _ball(),
        "points": _read("x,y,n,kind,core\n0,1,5,a,I\n2,3.5,6,NA,II\n", **_KIND_AND_CORE),
        "distances": _read("0 1 2\n1 0 3\n2 3 0\n", distance_matrix=True),
    }


def since_0_4():
    """Results, and then the builders that have no equality of their own."""
    image = np.zeros((5, 9))
    image[1:4, 1:4], image[1:4, 5:8] = 7, 9
    classes = np.where(np.arange(45).reshape(5, 9) == 20, "stained", "plain")
    network = np.array([[0, 1, 0, 2], [1, 0, 1, 0], [0, 1, 0, 1], [2, 0, 1, 0]])
    builders = {
        "image": gw.CubicalComplex(top_dimensional_cells=image, labels=classes),
        "masked image": gw.CubicalComplex(vertices=np.ma.masked_equal(image, 9), weights=1 + (image == 7)),
        "periodic image": gw.PeriodicCubicalComplex(
            top_dimensional_cells=image, periodic_dimensions=[True, False], labels=classes
        ),
        "network": gw.RipsComplex(
            graph=pandas.DataFrame(network, columns=list("pqrs")), edge_length="weight", paths=True, labels=list("aaab")
        ),
    }
    builders["image"].compute_persistence()
    marks = builders["image"].remnants(1, through=True)
    plane = gw.WeightedSimplexTree(_projective_plane(), labels=list("mmmmmma"))
    cohort = _cohort()
    total = {"statistic": "total", "alternative": "less", "n_permutations": 3, "seed": 0}
    results = {
        "remnants": filtration_l().remnants(1),
        "remnant": filtration_l().remnants(1).longest(),
        "marks": marks,
        "marks under a threshold": gw.RipsComplex(points=POINTS, labels=list("aaabb"), max_edge_length=3.7).remnants(),
        "diagram of an image": builders["image"].diagram(),
        "cycles of an image": builders["image"].representative_cycles(marks.longest(label="stained"), through=True),
        "diagram with torsion of its own": plane.diagram(persistence_dim_max=True),
        "remnants with torsion of their own": plane.remnants(1),
        "test of a total": gw.permutation_test(builders["network"], 0, **total),
        "regions": cohort,
        "territory": cohort.territory("nest"),
        "territory in space": _ball().territory(True, share=0.5),
    }
    transformer = WeightedPersistence([0, 1], complex="rips", bars="by_label").fit([(POINTS, list("aaabb"))])
    return results, builders, transformer


def since_records_2():
    """Results, and then what has no equality of its own."""
    labelled = gw.RipsComplex(points=POINTS, labels=list("aaabb"))
    ring = np.roll(np.eye(6), 1, axis=0)
    results = {
        "labels over a field": labelled.diagram(homology_coeff_field=2),
        "bar of a cokernel": labelled.sixpack("a").cokernel.longest(0),
        "remnants that are no marks": labelled.remnants(1),
    }
    network = gw.RipsComplex(graph=ring + ring.T, paths=True, vertex_weights=[1, 2, 1, 1, 1, 0])
    return results, network, WeightedPersistence().fit([(POINTS, list("aaabb"))])


def since_records_3():
    """Results, and then a builder."""
    _, builders, _ = since_0_4()
    radii = gw.AlphaComplex(POINTS, labels=list("aaabb"), output_squared_values=False)
    results = {
        "locations": gw.locate(radii, 0, values=[5, 4, 3, 2, 1]),
        "locations of torsion": gw.locate(radii, bars="torsion", label="b"),
        "locations on nodes": gw.locate(builders["network"]),
        "locations in an image": gw.locate(builders["image"]),
        "location": gw.locate(builders["image"])[0],
    }
    return results, radii


def since_records_4():
    return _read('2\nLattice="4 0 0 0 5 0 1 0 6"\nSi 0 0 0\nO 1 1.5 0\n')


def _projective_plane():
    """On the vertices 0 to 5, beside a lone vertex."""
    tree = gudhi.SimplexTree()
    for triangle in ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135", "6"]:
        tree.insert([int(vertex) for vertex in triangle], len(triangle))
    tree.make_filtration_non_decreasing()
    return tree


def _cohort():
    """A nest in one sample, and another sample that is too small to be tested."""
    points = np.random.default_rng(0).random((153, 2))
    labels = np.where(np.hypot(*(points - 0.5).T) < 0.3, "nest", "stroma")
    samples = ["large"] * 150 + ["small"] * 3
    options = {"only": "nest", "n_neighbors": 5, "n_permutations": 19, "seed": 0}
    return gw.find_regions(points, labels, samples=samples, strata=points[:, 0] < 0.5, **options)


def _ball():
    points = np.random.default_rng(0).random((200, 3))
    is_inside = np.linalg.norm(points - 0.5, axis=1) < 0.4
    return gw.find_regions(points, is_inside, only=True, n_neighbors=1, gap=np.inf, n_permutations=19, seed=0)


def _read(text, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        path.write_text(text)
        return gw.read_points(path, **options)


_FUNCTIONS = ["compare", "label_weights", "lcm_weighting", "load", "plot_cycle", "product_weighting"]
_FUNCTIONS += ["quantize_weights", "special_point_weighting"]
PARTS = [results, tools, since_0_2, since_0_3, since_0_4, since_records_2, since_records_3, since_records_4]

if __name__ == "__main__":
    with open(sys.argv[1], "xb") as file:
        pickle.dump(tuple(part() for part in PARTS), file, protocol=4)
