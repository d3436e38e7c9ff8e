"""Any input may be read-only, as the large arrays are that joblib hands to its processes."""

import pickle

import joblib
import numpy as np
import pytest
from helpers.samples import cloud
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import gudhi_weighted as gw

POINTS = cloud(20, 2)
SQUARE = squareform(pdist(POINTS))
LABELS = np.arange(20) % 3


def frozen(value):
    """A copy in which every array is read-only."""
    buffers = []
    data = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(data, buffers=[bytes(buffer.raw()) for buffer in buffers])


def answers(builder):
    diagram = builder.diagram()
    tree = builder.create_simplex_tree(2)
    test = gw.permutation_test(builder, 0, n_permutations=3, seed=0, pairs=True)
    cycles = builder.representative_cycles(diagram.longest(0, "torsion"))
    return diagram, builder.homology(1, at=0.3), cycles, tree, tree.diagram(), test


@pytest.mark.parametrize(
    ("kind", "source"),
    [
        (gw.AlphaComplex, {"points": POINTS, "weights": POINTS[:, 0] / 1e4}),
        (gw.CechComplex, {"points": POINTS}),
        (gw.CechComplex, {"distance_matrix": SQUARE}),
        (gw.RipsComplex, {"points": POINTS}),
        (gw.RipsComplex, {"distance_matrix": pdist(POINTS)}),
        *[
            (gw.RipsComplex, {"distance_matrix": sparse.coo_array(SQUARE).asformat(form)})
            for form in ("coo", "csr", "bsr")
        ],
    ],
)
def test_read_only_inputs_and_builders(kind, source, either_way):
    assert not frozen(POINTS).flags.writeable
    arguments = source | {"labels": LABELS}
    expected = answers(kind(**arguments))
    assert answers(kind(**frozen(arguments))) == expected
    assert answers(frozen(kind(**arguments))) == expected


def test_read_only_trees_and_diagrams(either_way):
    tree = gw.RipsComplex(points=POINTS, labels=LABELS).create_simplex_tree(2)
    diagram = frozen(tree).diagram()
    assert diagram == tree.diagram() == frozen(diagram)
    assert frozen(tree).homology(1, at=0.3) == tree.homology(1, at=0.3)


def rips_on_160_000_edges():
    count = 40_000
    rows = np.repeat(np.arange(count), 4)
    columns = (rows + np.tile([1, 2, 3, 4], count)) % count
    matrix = sparse.coo_array((np.random.default_rng(0).random(len(rows)), (rows, columns)))
    return gw.RipsComplex(distance_matrix=matrix, labels=np.arange(count) % 2)


def cech_on_a_matrix_of_400():
    square = squareform(pdist(cloud(400, 2)))
    return gw.CechComplex(distance_matrix=square, labels=np.arange(400) % 2, max_edge_length=0.2)


@pytest.mark.parametrize("make", [rips_on_160_000_edges, cech_on_a_matrix_of_400])
def test_processes_give_what_threads_give(make, compiled):
    builder = make()
    on_threads = gw.permutation_test(builder, n_permutations=2, seed=0)
    with joblib.parallel_config(backend="loky", n_jobs=2):
        on_processes = gw.permutation_test(builder, n_permutations=2, seed=0)
    assert on_processes == on_threads
    assert on_processes.null(0).tolist() == on_threads.null(0).tolist() != [0, 0]
