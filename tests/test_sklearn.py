import json
import pickle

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
    assert as_lists(WeightedPersistence(1, complex="alpha", threshold=0.3, infinity=2).transform([square])) == [
        [[0.25, 2]]
    ]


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
    pipeline = make_pipeline(WeightedPersistence(1, complex="alpha", weighting="lcm"), grid, LogisticRegression())
    search = GridSearchCV(clone(pipeline), {"weightedpersistence__bars": ["free", "torsion"]}, cv=2).fit(
        samples, labels
    )
    assert search.best_params_ == {"weightedpersistence__bars": "torsion"}
    assert search.best_score_ == 1
    assert pickle.loads(pickle.dumps(search)).predict(samples).tolist() == labels


@pytest.mark.parametrize(
    ("options", "samples", "cause"),
    [
        ({"complex": "cubical"}, [], "'alpha', 'cech' or 'rips'"),
        ({"complex": "alpha", "input_type": "full distance matrix"}, [], "'cech' or 'rips' for this input"),
        ({"threshold": 1}, [], "so it needs complex"),
        ({}, [(cloud(4), [0, 1, 2, 1])], "sample 0: a weight is 0.*categorical"),
        ({"input_type": "vertices"}, [([5, 6, 7], [0, 1, 2])], "sample 0: a weight is 0"),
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
def test_a_pair_with_two_indexes_is_refused(input_type):
    table = pd.DataFrame(squareform(pdist(cloud(3))))
    transformer = WeightedPersistence(0, complex="rips", input_type=input_type)
    with pytest.raises(ValueError, match=r"in sample 0: .* have different indexes"):
        transformer.fit_transform([(table, pd.Series([1, 2, 3], index=[2, 1, 0]))])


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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("again", [lambda same: same, clone, lambda same: pickle.loads(pickle.dumps(same))])
@pytest.mark.parametrize(
    ("options", "coordinates", "column", "kind", "weighting"),
    [
        ({}, 3, list("ab") * 7, "cech", "lcm"),
        ({"bars": "by_label"}, 2, list("ab") * 7, "cech", "lcm"),
        ({"label": 2}, 2, WEIGHTS, "cech", "lcm"),
        ({}, 4, list("ab") * 7, "rips", "lcm"),
        ({"weighting": "product"}, 2, list("ab") * 7, "rips", "product"),
        ({}, 2, WEIGHTS, "rips", "product"),
        ({"weighting": "lcm"}, 2, WEIGHTS - 1, "cech", "lcm"),
        ({"bars": "marked"}, 2, list("ab") * 7, "alpha", "lcm"),
        ({"bars": "free"}, 2, WEIGHTS, "alpha", "product"),
        ({}, 2, None, "alpha", "product"),
    ],
)
def test_the_default_complex_and_weighting(options, coordinates, column, kind, weighting, again):
    samples = [(cloud(14, coordinates), column)]
    expected = WeightedPersistence([0, 1], **options | {"complex": kind, "weighting": weighting}).fit_transform(samples)
    transformer = again(WeightedPersistence([0, 1], **options))
    assert as_lists(transformer.fit_transform(samples)) == as_lists(expected)
    assert transformer.complex_ == kind
    assert as_lists(
        WeightedPersistence(**json.loads(json.dumps(transformer.get_params()))).fit_transform(samples)
    ) == as_lists(expected)


def test_all_samples_get_one_complex_and_keep_that_of_fit():
    plain, flat, wide = (cloud(14, 2), None), TWO_LABELS[0], (cloud(14, 4), list("ab") * 7)
    rips = WeightedPersistence(complex="rips").transform([plain, flat, wide])
    assert as_lists(WeightedPersistence().transform([plain, flat, wide])) == as_lists(rips)
    assert as_lists(WeightedPersistence().fit([wide]).transform([flat])) == as_lists(rips[1:2])
    with pytest.raises(ValueError, match="fit chose complex='cech', and these samples need 'rips'"):
        WeightedPersistence().fit([flat]).transform([wide])


@pytest.mark.parametrize("options", [{}, {"bars": "by_label"}, {"bars": "marked"}, {"label": "a"}])
@pytest.mark.parametrize("column", [list("AB") * 7, WEIGHTS, None])
def test_samples_without_any_fitted_label_are_refused(options, column):
    fitted = WeightedPersistence(**options).fit(TWO_LABELS)
    with pytest.raises(ValueError, match="no sample has any of the labels that fit met, which are 'a', 'b'"):
        fitted.transform([(cloud(14, 2), column)])
    assert len(fitted.transform([(cloud(14, 2), list("AB") * 7), *TWO_LABELS])) == 2


def test_a_masked_pixel_is_no_cluster_0():
    image = np.ma.masked_equal([5, 0, 7], 0)
    found = WeightedPersistence(0, input_type="vertices").transform([(image, [2, 1, 2])])
    assert as_lists(found) == [[[5, np.inf], [7, np.inf]]]


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_zeros_that_were_meant_as_no_edge_are_refused(n_jobs):
    samples = [(1 - np.eye(3), [1, 2, 1]), ([[0, 1, 0], [1, 0, 2], [0, 2, 0]], [1, 2, 1])]
    with pytest.raises(ValueError, match="in sample 1: 1 of 3 pairs of points are at the distance 0"):
        WeightedPersistence(input_type="full distance matrix", n_jobs=n_jobs).transform(samples)


@pytest.mark.parametrize("column", [[1, 2, 1], list("aba")])
def test_a_swapped_pair_is_named(column):
    with pytest.raises(ValueError, match="in sample 0: the second of the pair is a table"):
        WeightedPersistence().fit_transform([(column, [[0, 0], [1, 0], [0, 1]])])


@pytest.mark.parametrize("n_jobs", ["2", 0])
def test_a_bad_number_of_jobs_is_named(n_jobs):
    with pytest.raises(ValueError, match="n_jobs must be a number of jobs"):
        WeightedPersistence(n_jobs=n_jobs).fit([])


def test_a_label_that_is_absent_beside_a_new_one_gets_a_warning():
    fitted = WeightedPersistence(0, label="core").fit(LABELLED)
    with pytest.warns(UserWarning, match="there is no label 'core'; the labels are 'Core', 'rim'"):
        assert as_lists(fitted.transform([(cloud(14, 2), ["rim", "Core"] * 7)])) == [[]]


def test_free_bars_are_alphas_whatever_fit_chose_for_torsion():
    transformer = WeightedPersistence(bars="torsion").fit(LABELLED).set_params(bars="free")
    assert as_lists(transformer.transform(LABELLED)) == as_lists(WeightedPersistence(bars="free").transform(LABELLED))
