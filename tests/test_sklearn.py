import pickle
import warnings

import joblib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sklearn
from distributed import Client, LocalCluster, get_task_stream
from gudhi.representations import BettiCurve, Landscape
from helpers.samples import cloud
from scipy.sparse import coo_matrix
from scipy.spatial.distance import pdist, squareform
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import gudhi_weighted as gw
from gudhi_weighted.runtime import memory
from gudhi_weighted.sklearn import WeightedPersistence

WEIGHTS = np.arange(14) % 3 + 1
SAMPLES = [np.column_stack([cloud(14, 2, seed), WEIGHTS]) for seed in range(6)]


def as_lists(results):
    return [as_lists(result) if isinstance(result, list) else result.tolist() for result in results]


@pytest.mark.parametrize(
    ("kind", "builder", "top"),
    [("alpha", gw.AlphaComplex, ()), ("rips", gw.RipsComplex, [2]), ("cech", gw.CechComplex, [2])],
)
def test_the_bars_are_the_diagrams(kind, builder, top):
    tree = builder(points=cloud(14, 2), vertex_weights=WEIGHTS, weighting="lcm").create_simplex_tree(*top)
    diagram, every = tree.diagram(), tree.compute_persistence().persistence_intervals_in_dimension
    for bars, part in [
        ("all", every),
        ("free", diagram.free),
        ("torsion", diagram.torsion),
        (3, lambda k: diagram.torsion(k, 3)),
    ]:
        transformer = WeightedPersistence([1, 0], complex=kind, weighting="lcm", bars=bars)
        assert as_lists(transformer.fit_transform(SAMPLES[:1])) == as_lists([[part(1), part(0)]])


def test_forms_of_sample():
    forms = [
        SAMPLES[0],
        pd.DataFrame(SAMPLES[0]),
        SAMPLES[0].tolist(),
        (cloud(14, 2), WEIGHTS),
        [cloud(14, 2).tolist(), WEIGHTS],
    ]
    results = as_lists(WeightedPersistence(1).transform(forms))
    assert results == [results[0]] * 5
    huge = [[0.0, 1], [1.0, 3**40], [2.0, 1]]
    assert len(WeightedPersistence(0, bars=3).transform([huge])[0]) == 40


def test_a_threshold_keeps_the_loops_that_nothing_fills():
    square = [[0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
    assert as_lists(WeightedPersistence(1, complex="rips", threshold=1.2).transform([square])) == [[[1, np.inf]]]
    assert as_lists(WeightedPersistence(1, threshold=0.3, infinity=2).transform([square])) == [[[0.25, 2]]]


def test_bars_of_length_zero_on_request():
    assert as_lists(WeightedPersistence(0, complex="rips", min_persistence=-1).transform([[[0, 1], [0, 1]]])) == [
        [[0, np.inf], [0, 0]]
    ]


def test_infinite_bars_can_be_capped_for_vectorisers():
    features = make_pipeline(WeightedPersistence(1, bars="torsion", infinity=1), Landscape()).fit_transform(SAMPLES)
    assert np.isfinite(features).all()
    assert features.max() > 0


def test_clone_pickle_and_grid_search():
    ring = np.array([[np.cos(a), np.sin(a)] for a in np.linspace(0, 6, 10)] + [[0, 0]])
    labels = [0, 1] * 4
    samples = [(ring + cloud(11, 2, seed) / 50, [1] * 10 + [1 + label]) for seed, label in enumerate(labels)]
    grid = BettiCurve(predefined_grid=np.linspace(0, 1, 9))
    pipeline = make_pipeline(WeightedPersistence(1, weighting="lcm"), grid, LogisticRegression())
    search = GridSearchCV(clone(pipeline), {"weightedpersistence__bars": ["free", "torsion"]}, cv=2).fit(
        samples, labels
    )
    assert search.best_params_ == {"weightedpersistence__bars": "torsion"}
    assert search.best_score_ == 1
    assert pickle.loads(pickle.dumps(search)).predict(samples).tolist() == labels


@pytest.mark.parametrize(
    ("options", "samples", "cause"),
    [
        ({"complex": "cubical"}, [], "'alpha', 'rips' or 'cech'"),
        ({"bars": 4}, [], "or a prime"),
        ({"homology_dimensions": -1}, [], "at least 0"),
        ({}, [SAMPLES[0], cloud(5)], "sample 1: .*quantize_weights"),
        ({}, SAMPLES[0], "list of samples"),
    ],
)
def test_mistakes(options, samples, cause):
    with pytest.raises(ValueError, match=cause):
        WeightedPersistence(**options).fit_transform(samples)


def test_samples_spread_over_a_dask_cluster():
    expected = as_lists(WeightedPersistence([0, 1]).transform(SAMPLES))
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster), get_task_stream() as tasks, joblib.parallel_config(backend="dask"):
        assert as_lists(WeightedPersistence([0, 1], n_jobs=-1).transform(SAMPLES)) == expected
    assert any("_bars_of" in str(task["key"]) for task in tasks.data)


@pytest.mark.parametrize(
    ("input_type", "form"),
    [
        ("full distance matrix", np.array),
        ("lower distance matrix", lambda square: [row[:i] for i, row in enumerate(square)]),
        ("distance coo_matrix", coo_matrix),
    ],
)
def test_distance_matrices(input_type, form):
    samples = [(form(squareform(pdist(sample[:, :2]))), WEIGHTS) for sample in SAMPLES]
    expected = WeightedPersistence([0, 1], complex="rips").fit_transform(SAMPLES)
    assert as_lists(WeightedPersistence([0, 1], input_type=input_type).fit_transform(samples)) == as_lists(expected)


def test_a_label_has_one_prime_in_all_samples():
    points, columns = cloud(14, 2), [np.array(list(names))[np.arange(14) % len(names)] for names in ("abc", "bc", "a")]
    samples = [(points, columns[0]), pd.DataFrame(points).assign(kind=columns[1]), (points, columns[2].tolist())]
    expected = [
        gw.CechComplex(points=points, labels=column).diagram().torsion(0, label="b").tolist() for column in columns[:2]
    ]
    for choice in ({"label": "b"}, {"bars": 3}):
        transformer = WeightedPersistence(0, complex="cech", weighting="lcm", **choice).fit(samples)
        assert transformer.labels_ == {"a": 2, "b": 3, "c": 5}
        assert as_lists(transformer.transform(samples[1:])) == [expected[1], []] != [[], []]
    with pytest.raises(ValueError, match="the labels are 'a', 'b', 'c'"):
        WeightedPersistence(label="d").fit(samples)


def test_set_output_and_tags():
    transformer = clone(make_pipeline(WeightedPersistence([0, 1])).set_output(transform="pandas"))
    frame = transformer.fit_transform(SAMPLES)
    assert list(frame) == ["H0", "H1"]
    assert as_lists(frame["H1"]) == as_lists(WeightedPersistence(1).transform(iter(SAMPLES)))
    with sklearn.config_context(transform_output="pandas"):
        assert isinstance(WeightedPersistence().fit_transform(SAMPLES), list)
    if hasattr(sklearn.utils, "get_tags"):
        assert not sklearn.utils.get_tags(WeightedPersistence()).requires_fit
    else:  # before scikit-learn 1.6
        assert not WeightedPersistence()._get_tags()["requires_fit"]


LABELLED = [(cloud(14, 2, seed), ["rim", "core"] * 7) for seed in range(2)]


@pytest.mark.parametrize(
    "run",
    [
        lambda transformer: transformer.transform(LABELLED),
        lambda transformer: transformer.fit_transform(iter(LABELLED)),
        lambda transformer: transformer.fit(iter(LABELLED)).transform(LABELLED),
        lambda transformer: (
            transformer.set_params(label="rim").fit(LABELLED).set_params(label="rin").transform(LABELLED)
        ),
    ],
)
def test_a_misspelt_label_gets_a_warning_where_fit_cannot_refuse_it(run):
    with pytest.warns(UserWarning, match="there is no label 'rin'; the labels are 'core', 'rim'"):
        assert as_lists(run(WeightedPersistence(0, label="rin"))) == [[], []]


def test_a_label_among_samples_without_any():
    with pytest.warns(UserWarning, match="there is no label 'rim', nor any other"):
        assert as_lists(WeightedPersistence(0, label="rim").fit_transform([(cloud(5), None)])) == [[]]


@pytest.mark.filterwarnings("error")
def test_a_label_that_fit_saw_may_be_absent():
    transformer = WeightedPersistence(0, weighting="product", label="core").fit(LABELLED)
    assert as_lists(transformer.transform([(cloud(3), ["rim"] * 3)])) == [[]]
    assert WeightedPersistence(0, label="core").transform([]) == []


def test_new_labels_get_further_primes():
    transformer = WeightedPersistence(0, complex="rips", weighting="lcm", bars=5).fit(LABELLED)
    assert as_lists(transformer.transform([([[0], [1], [2]], ["rim", "a", "rim"])])) == [[[1, 2]]]
    assert transformer.labels_ == {"core": 2, "rim": 3}


@pytest.mark.parametrize("input_type", ["point cloud", "full distance matrix"])
def test_a_pair_whose_index_is_in_another_order_gets_one_warning(input_type):
    table = pd.DataFrame(squareform(pdist(cloud(3))))
    transformer = WeightedPersistence(0, complex="rips", input_type=input_type)
    with pytest.warns(UserWarning, match="index is in another order") as caught:
        found = transformer.fit_transform([(table, pd.Series([1, 2, 3], index=[2, 1, 0]))])
    assert len(caught) == 1
    assert as_lists(found) == as_lists(transformer.transform([(table, [1, 2, 3])]))


@pytest.mark.parametrize(
    "column",
    [
        pd.Series,
        lambda samples: pl.Series([sample.tolist() for sample in samples]),
        lambda samples: pl.Series([pl.DataFrame(sample) for sample in samples], dtype=pl.Object),
        lambda samples: pa.array([sample.tolist() for sample in samples]),
        np.array,
    ],
)
def test_a_column_of_samples(column):
    assert as_lists(WeightedPersistence().fit_transform(column(SAMPLES))) == as_lists(
        WeightedPersistence().transform(SAMPLES)
    )


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize("count", [0, 1, 3])
def test_frames_as_output(library, count):
    frame = WeightedPersistence([1, 0]).set_output(transform=library).fit_transform(SAMPLES[:count])
    assert type(frame).__module__.startswith(library)
    assert list(frame.columns) == ["H1", "H0"]
    assert as_lists(frame["H0"]) == as_lists(WeightedPersistence(0).transform(SAMPLES[:count]))


def test_errors_name_the_transformers_parameters_and_leave_a_users_words_alone(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 10**8)
    with pytest.raises(MemoryError, match=r"in sample 0: .* lower threshold, or take fewer points"):
        WeightedPersistence(complex="rips").transform([(cloud(10_000), None)])
    with pytest.raises(ValueError, match=r"in sample 0: .*'max_edge_length'"):
        WeightedPersistence().transform([[["max_edge_length", 1]]])


def test_samples_go_to_other_processes():
    samples = [pl.DataFrame(points).with_columns(kind=pl.Series(labels)) for points, labels in LABELLED]
    expected = as_lists(WeightedPersistence(0, label="core").fit_transform(LABELLED))
    assert as_lists(WeightedPersistence(0, label="core", n_jobs=2).fit_transform(samples)) == expected != [[], []]


@pytest.mark.parametrize("method", ["__init__", "fit", "transform", "set_output", "get_feature_names_out"])
def test_a_wrong_keyword_names_the_transformer(method):
    with pytest.raises(TypeError, match=rf"^WeightedPersistence\.{method}\(\) got an unexpected keyword"):
        getattr(WeightedPersistence(), method)(no_such_keyword=1)


TWO_LABELS = [(cloud(14, 2), list("ab") * 7)]


@pytest.mark.parametrize("again", [lambda same: same, clone, lambda same: pickle.loads(pickle.dumps(same))])
def test_labels_with_no_weighting_get_the_product_and_a_warning(again):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        product = again(WeightedPersistence(complex="cech", weighting="product")).fit_transform(TWO_LABELS)
        lcm = again(WeightedPersistence(complex="cech").set_params(weighting="lcm")).fit_transform(TWO_LABELS)
        again(WeightedPersistence(complex="cech")).fit_transform(SAMPLES[:1])
        again(WeightedPersistence(complex="cech", bars="free")).fit_transform(TWO_LABELS)
    with pytest.warns(UserWarning, match="give weighting='lcm', or weighting='product' to keep it"):
        unsaid = again(WeightedPersistence(complex="cech")).fit_transform(TWO_LABELS)
    assert as_lists(unsaid) == as_lists(product) != as_lists(lcm)


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_zeros_that_were_meant_as_no_edge_get_one_warning(n_jobs):
    path = [[0, 1, 0], [1, 0, 2], [0, 2, 0]]
    samples = [(1 - np.eye(3), [1, 2, 1]), (path, [1, 2, 1]), (path, [1, 2, 1])]
    with pytest.warns(UserWarning, match="in 2 samples, first in sample 1: the points 0 and 2 are at") as caught:
        WeightedPersistence(input_type="full distance matrix", n_jobs=n_jobs).transform(samples)
    assert len(caught) == 1


@pytest.mark.parametrize("column", [[1, 2, 1], list("aba")])
def test_a_swapped_pair_is_named(column):
    with pytest.raises(ValueError, match="in sample 0: the second of the pair is a table"):
        WeightedPersistence().fit_transform([(column, [[0, 0], [1, 0], [0, 1]])])


@pytest.mark.parametrize("n_jobs", ["2", 0])
def test_a_bad_number_of_jobs_is_named(n_jobs):
    with pytest.raises(ValueError, match="n_jobs must be a number of jobs"):
        WeightedPersistence(n_jobs=n_jobs).fit([])
