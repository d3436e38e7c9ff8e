"""Builders, tests, errors and public names, each beside the answers that its release gave.

`python -m helpers.answered FILE`, in the folder `tests`, pickles them with whichever release is installed.
"""

import pickle
import sys
import warnings

import numpy as np
import scipy.sparse
import sympy
from scipy.spatial.distance import pdist

import gudhi_weighted as gw
from gudhi_weighted import examples

POINTS = np.random.default_rng(0).random((14, 2))
WEIGHTS = [1, 2, 1, 3, 0, 4, 1] * 2
LABELS = list("aabacab") * 2


def answers_of_builder(builder):
    tree = builder.create_simplex_tree() if isinstance(builder, gw.AlphaComplex) else builder.create_simplex_tree(2)
    return [(bar.dimension, round(bar.birth, 9), round(bar.death, 9), str(bar.order)) for bar in tree.diagram().bars]


def answers_of_test(test):
    answers = []
    for row in test.to_pandas().to_dict("records"):
        label, around = row["label"], row.get("around")
        bars = test.bars(label, 1, around=around)
        cycles = [len(test.representative_cycles(bar, label, around=around)) for bar in bars]
        answers.append((label, around, row["pvalue"], bars, cycles, test.null(label, around=around).tolist()))
    return answers


def builders():
    twice = POINTS[[*range(13), 1]]
    return {
        "rips over the rationals": gw.RipsComplex(points=POINTS, vertex_weights=WEIGHTS, ring=sympy.QQ),
        "rips by a mapping": gw.RipsComplex(points=POINTS, vertex_weights=dict(reversed(list(enumerate(WEIGHTS))))),
        "sparse rips": gw.RipsComplex(points=POINTS, sparse=0.001),
        "empty rips": gw.RipsComplex(points=[]),
        "cech under a threshold": gw.CechComplex(points=POINTS, vertex_weights=WEIGHTS, max_edge_length=0.5),
        "cech without weights": gw.CechComplex(points=POINTS),
        "shifted alpha": gw.AlphaComplex(POINTS, POINTS[:, 0] / 1000, "exact", vertex_weights=WEIGHTS, weighting="lcm"),
        "merged alpha": gw.AlphaComplex(twice, vertex_weights=WEIGHTS, merge_duplicates="product"),
    }


def tests():
    """Release 0.1.0 had none."""
    if not hasattr(gw, "permutation_test"):
        return {}
    labelled = {"points": POINTS, "labels": LABELS}
    network = scipy.sparse.coo_matrix(np.triu(np.abs(POINTS[:, :1] - POINTS[:, 1]), 1))
    tested = {
        "cech": (gw.CechComplex(**labelled), 0, False),
        "cech pairs": (gw.CechComplex(**labelled), 1, True),
        "cech under a threshold": (gw.CechComplex(**labelled, max_edge_length=0.45), 1, False),
        "cech on distances": (gw.CechComplex(distance_matrix=pdist(POINTS), labels=LABELS), 0, True),
        "cech with weights": (gw.CechComplex(points=POINTS, vertex_weights=WEIGHTS, weighting="lcm"), 0, False),
        "rips on a network": (gw.RipsComplex(distance_matrix=network, labels=LABELS), 0, True),
        "alpha": (gw.AlphaComplex(**labelled), 0, True),
    }
    return {
        name: gw.permutation_test(builder, dimension, n_permutations=5, pairs=pairs, seed=0)
        for name, (builder, dimension, pairs) in tested.items()
    }


def errors():
    mistakes = [
        lambda: gw.RipsComplex(points=POINTS).create_simplex_tree(2, max_simplices=5),
        lambda: gw.AlphaComplex(POINTS).get_point(99),
        lambda: gw.AlphaComplex([[0], [0]], vertex_weights=[2, 3]),
        lambda: examples.filtration_l().weight([7]),
        lambda: examples.filtration_l().insert([0], float("nan")),
    ]
    caught = []
    for mistake in mistakes:
        try:
            mistake()
        except (ValueError, IndexError) as error:
            caught.append((error, str(error)))
    return caught


def public_names():
    """Functions and classes are pickled by their module, and so are the methods of a class."""
    names = {name: getattr(gw, name) for name in gw.__all__}
    for name, public in list(names.items()):
        for member in dir(public) if isinstance(public, type) and not issubclass(public, Exception | tuple) else []:
            if not member.startswith("_") and callable(getattr(public, member)):
                names[f"{name}.{member}"] = getattr(public, member)
    return names | {f"examples.{name}": getattr(examples, name) for name in examples.__all__}


if __name__ == "__main__":
    warnings.simplefilter("error")
    stored = {
        "builders": {name: (builder, answers_of_builder(builder)) for name, builder in builders().items()},
        "tests": {name: (test, answers_of_test(test)) for name, test in tests().items()},
        "errors": errors(),
        "names": public_names(),
    }
    with open(sys.argv[1], "xb") as file:
        pickle.dump(stored, file, protocol=4)
