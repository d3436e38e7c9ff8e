"""The transformer reduces small samples together, and each has the bars that it has alone."""

import random
import subprocess
import sys
from math import inf

import gudhi
import joblib
import numpy as np
import polars as pl
import pytest
import scipy.sparse
from gudhi.representations import DimensionSelector, Landscape
from helpers import awkward
from helpers.clouds import projective_distances
from helpers.images import CONSTRUCTIONS, VERTICES
from helpers.large import as_if_large
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline, make_union

import gudhi_weighted as gw
from gudhi_weighted.filtrations import batches
from gudhi_weighted.filtrations.weighted import WeightedFiltration
from gudhi_weighted.sklearn import WeightedPersistence

ELEMENTS = ["C", "H", "N", "O"]
KINDS = [
    "rips",
    "cech",
    "alpha",
    "full distance matrix",
    "lower distance matrix",
    "distance coo_matrix",
    *CONSTRUCTIONS,
]
BUILDERS = {"rips": gw.RipsComplex, "cech": gw.CechComplex, "alpha": gw.AlphaComplex}


def random_table(rng, kind, count):
    if kind in CONSTRUCTIONS:
        shape = [(count + 1,), (count // 3 + 1, 5), (count // 6 + 1, 3, 4)][rng.integers(3)]
        return rng.integers(5, size=shape).astype(np.uint8) if rng.random() < 0.5 else rng.random(shape)
    points = rng.random((count, 3))
    if rng.random() < 0.3:
        points[:, 2] = 0.5  # flat
    if rng.random() < 0.3 and kind != "alpha":
        points = np.round(3 * points) / 4  # with ties and repeated points
    if kind in BUILDERS:
        return points
    distances = cdist(points, points)
    if kind == "distance coo_matrix":
        return scipy.sparse.coo_matrix(np.tril(np.where(distances < 0.6, distances, 0)))
    return distances if kind.startswith("full") else [row[:place].tolist() for place, row in enumerate(distances)]


def random_samples(kind, seed, choices=ELEMENTS, counts=(12, 1, 20, 2, 0, 15, 3, 9, 18, 14)):
    rng = np.random.default_rng(seed)
    samples = []
    for count in counts:
        table = random_table(rng, kind, count)
        own = choices[: rng.integers(1, len(choices) + 1)] if rng.random() < 0.4 else choices
        samples.append((table, rng.choice(own, table.shape if kind in CONSTRUCTIONS else count)))
    return samples


def transformer(kind, *arguments, **options):
    chosen = {"complex": kind} if kind in BUILDERS else {"input_type": kind}
    return WeightedPersistence(*arguments, **chosen, **options)


def builder(kind, table, **options):
    if kind in CONSTRUCTIONS:
        weights = options.pop("vertex_weights", None)
        return gw.CubicalComplex(**{kind: table}, weights=weights, **options)
    if kind in BUILDERS:
        return BUILDERS[kind](points=table, **options)
    return gw.RipsComplex(distance_matrix=table, **options)


def as_lists(results):
    return [[array.tolist() for array in arrays] for arrays in results]


def by_label(built, dimensions, bars, labels=ELEMENTS):
    diagram = built.diagram(max(dimensions))
    arrays = [diagram.free(k) for k in dimensions]
    for label in labels:
        for k in dimensions:
            if label not in built.labels:
                arrays.append(np.empty((0, 2)))
            elif bars == "marked":
                arrays.append(built.remnants(k, through=True).marked(label=label))
            else:
                arrays.append(diagram.torsion(k, label=label))
    return arrays


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("dimensions", [[0, 1], [2, 0], [0]])
@pytest.mark.parametrize("bars", ["by_label", "marked"])
@pytest.mark.parametrize("seed", range(2))
def test_each_labels_arrays_are_those_of_a_single_call(kind, dimensions, bars, seed, compiled):
    samples = random_samples(kind, seed)
    found = transformer(kind, dimensions, bars=bars).fit_transform(samples)
    with as_if_large(kind != "cech"):  # whose holes may round another way
        expected = [by_label(builder(kind, table, labels=labels), dimensions, bars) for table, labels in samples]
    assert as_lists(found) == as_lists(expected)
    assert all(array.shape[1] == 2 for arrays in found for array in arrays)
    assert any(len(array) for arrays in found for array in arrays[len(dimensions) :])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weighting", ["lcm", "product"])
@pytest.mark.parametrize("bars", ["all", "free", "torsion", 2])
def test_integer_weights_give_the_bars_of_a_single_call(kind, weighting, bars, compiled):
    if kind == "top_dimensional_cells":
        weighting = "lcm"
    samples = random_samples(kind, 5, [4, 1, 1, 6, 2, -3, 1, 1, 0])
    found = transformer(kind, [0, 1], bars=bars, weighting=weighting, min_persistence=0.01).fit_transform(samples)
    for (table, weights), arrays in zip(samples, found, strict=True):
        with as_if_large(kind != "cech"):
            diagram = builder(kind, table, vertex_weights=weights, weighting=weighting).diagram(min_persistence=0.01)
        for k, array in enumerate(arrays):
            expected = {
                "all": [list(bar) for dimension, bar in diagram.to_gudhi() if dimension == k],
                "free": diagram.free(k).tolist(),
                "torsion": diagram.torsion(k).tolist(),
                2: diagram.torsion(k, prime=2).tolist(),
            }
            assert array.tolist() == expected[bars]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{"label": "H"}, {"bars": "by_label"}, {"bars": "marked"}, {"threshold": 0.5}])
def test_the_neighbours_of_a_sample_change_nothing(kind, options, monkeypatch, compiled):
    samples = random_samples(kind, 3)
    fitted = transformer(kind, [0, 1], weighting="lcm", **options).fit(samples)
    expected = as_lists(fitted.transform([sample])[0] for sample in samples)
    assert as_lists(fitted.transform(samples)) == expected
    assert as_lists(fitted.transform(samples[::-1])) == expected[::-1]
    monkeypatch.setattr(batches, "_PASS", 150)  # so that the labels of one sample part
    assert as_lists(fitted.transform(samples)) == expected


@pytest.mark.parametrize("kind", ["rips", "cech", "alpha"])
def test_a_large_sample_among_small_ones(kind, compiled):
    samples = random_samples(kind, 0, counts=(10, 400, 12))
    found = transformer(kind, [0, 1], bars="by_label", threshold=0.3).fit(samples)
    whole = transformer(kind, [0, 1], bars="by_label").fit_transform(samples)
    expected = [
        by_label(builder(kind, points, labels=own), [0, 1], "by_label", found.labels_) for points, own in samples
    ]
    assert as_lists(whole) == as_lists(expected)
    for cut, arrays in zip(found.transform(samples), whole, strict=True):
        for array, bars in zip(cut, arrays, strict=True):
            alive = [(birth, death if death <= 0.3 else inf) for birth, death in bars if birth <= 0.3]
            assert np.array(sorted(map(tuple, array))) == pytest.approx(np.array(sorted(alive)), rel=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_small_awkward_clouds_have_the_bars_of_their_full_complex(seed, compiled):
    awkward.assert_agrees_with_the_full_complex(seed)


def test_torsion_of_a_samples_own_stays_with_it(compiled):
    samples = random_samples("full distance matrix", 0, [1, 2, 3])
    plane = projective_distances(random.Random(0))
    samples.insert(4, (plane, np.ones(len(plane), int)))
    found = transformer("full distance matrix", 1, bars="torsion", weighting="lcm").fit_transform(samples)
    with as_if_large():
        for (distances, weights), array in zip(samples, found, strict=True):
            expected = gw.RipsComplex(distance_matrix=distances, vertex_weights=weights, weighting="lcm").diagram()
            assert array.tolist() == expected.torsion(1).tolist()
    assert len(found[4])
    (of_label,) = transformer("full distance matrix", 1, label=1, weighting="lcm").fit_transform(samples[4:5])
    assert not len(of_label)


def test_small_samples_share_a_pass_and_pay_only_for_their_labels(monkeypatch):
    passes = []
    one_pass = batches._one_pass
    monkeypatch.setattr(batches, "_one_pass", lambda *given: passes.append(len(given[1])) or one_pass(*given))
    monkeypatch.setattr(WeightedFiltration, "diagram", None)
    points = np.random.default_rng(0).random((4, 3))
    samples = [(points, list("CCNN")), (points, list("CCCO")), (points, list("CHNO"))]
    transformer("rips", 1, bars="by_label").fit_transform(samples)
    transformer("rips", 1, label="N", weighting="lcm").fit_transform(samples)
    assert passes == [2 + 2 + 4, 2]


def test_an_error_names_its_sample_in_any_batch():
    samples = random_samples("rips", 0, counts=[3] * 300)
    samples[290] = (samples[290][0], ["C", "N"])
    with pytest.raises(ValueError, match="in sample 290: there are 2 labels for 3 points"):
        transformer("rips", 0, bars="by_label").fit_transform(samples)


@pytest.mark.parametrize("backend", ["threading", "loky", "multiprocessing"])
def test_batches_spread_over_any_backend(backend):
    samples = random_samples("rips", 0, counts=[5] * 20)
    spread = transformer("rips", [0, 1], bars="by_label", n_jobs=2).fit(samples)
    with joblib.parallel_config(backend=backend):
        found = spread.transform(samples)
    assert as_lists(found) == as_lists(spread.set_params(n_jobs=None).transform(samples))


def test_long_work_shows_progress(monkeypatch, capsys):
    from gudhi_weighted.runtime import progress

    monkeypatch.setattr(progress, "_is_watched", lambda: True)
    monkeypatch.setattr(progress, "_LONG", 0)
    transformer("rips", 0, bars="by_label").fit_transform(random_samples("rips", 0, counts=[3] * 7))
    assert "weighted homology" in capsys.readouterr().err


LINE = [[0], [1], [2]]


def test_the_columns_are_fixed_by_fit():
    fitted = transformer("rips", [0, 1], bars="by_label").fit([(LINE, list("CNC")), (LINE, list("OCC"))])
    assert fitted.get_feature_names_out().tolist() == ["H0", "H1", "H0_C", "H1_C", "H0_N", "H1_N", "H0_O", "H1_O"]
    (with_stranger,) = as_lists(fitted.transform([(LINE, list("BNB"))]))
    assert with_stranger[2:] == [[], [], [[1, 2]], [], [], []]
    assert fitted.labels_ == {"C": 2, "N": 3, "O": 5}


def test_a_list_of_labels_gives_the_columns_in_its_order():
    listed = transformer("rips", 0, bars="by_label", label=[7, 0])
    assert listed.get_feature_names_out().tolist() == ["H0", "H0_7", "H0_0"]
    assert as_lists(listed.transform([(LINE, [0, 7, 0])]))[0][1:] == [[[1, 2]], []]
    with pytest.warns(UserWarning, match="its arrays are empty, since there is no label 7"):
        assert as_lists(listed.fit_transform([(LINE, [1, 0, 1])]))[0][1:] == [[], [[1, 2]]]
    assert transformer("rips", 0, bars="marked", label=[1, "1"]).get_feature_names_out()[1:].tolist() == [
        "H0_1",
        "H0_'1'",
    ]


def test_what_is_refused():
    samples = [(LINE, list("CNC"))]
    with pytest.raises(NotFittedError, match="call fit first"):
        transformer("rips", bars="by_label").transform(samples)
    with pytest.raises(TypeError, match="give X as a list"):
        transformer("rips", bars="marked").fit(iter(samples))
    with pytest.raises(ValueError, match="a list of labels needs bars='by_label'"):
        transformer("rips", label=["C", "N"]).fit(samples)
    with pytest.raises(ValueError, match="listed twice"):
        transformer("rips", bars="by_label", label=["C", "C"]).fit(samples)
    with pytest.raises(ValueError, match="there is no label 'c'"):
        transformer("rips", bars="by_label", label=["c", "n"]).fit(samples)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_has_a_column_for_each_array(library):
    framed = clone(transformer("rips", 0, bars="by_label").set_output(transform=library))
    frame = framed.fit_transform([(LINE, list("CNC"))])
    assert list(frame.columns) == ["H0", "H0_C", "H0_N"]
    assert frame["H0_N"][0].tolist() == [[1, 2]]


def test_a_grid_search_finds_which_label_lies_in_the_middle():
    rng = np.random.default_rng(0)
    classes = np.arange(12) % 2
    samples = [(LINE + 0.1 * rng.random((3, 1)), list("CNC" if is_inside else "NCC")) for is_inside in classes]
    vectors = [make_pipeline(DimensionSelector(i), Landscape(1, 5, sample_range=[0, 3])) for i in range(3)]
    pipeline = make_pipeline(transformer("rips", 0, infinity=3), make_union(*vectors), LogisticRegression(C=100))
    grid = {"weightedpersistence__bars": ["by_label"], "weightedpersistence__complex": ["rips", "cech"]}
    assert GridSearchCV(pipeline, grid, cv=3, error_score="raise").fit(samples, classes).best_score_ == 1


def shuffled_sources():
    rng = np.random.default_rng(0)
    points, labels = rng.random((14, 3)), rng.choice(ELEMENTS[:3], 14)
    plane = projective_distances(random.Random(0))
    yield gw.RipsComplex(points=points, labels=labels, max_edge_length=0.7)
    yield gw.RipsComplex(points=points, vertex_weights=rng.choice([0, 1, 2, 12], 14))
    yield gw.RipsComplex(distance_matrix=plane, vertex_weights=rng.choice([1, 2], len(plane)))
    yield gw.CechComplex(points=points, labels=labels)
    yield gw.AlphaComplex(points, labels=labels)
    yield gw.WeightedSimplexTree(gudhi.AlphaComplex(points=points).create_simplex_tree(), labels=labels)


@pytest.mark.parametrize("place", range(6))
@pytest.mark.parametrize("statistic", ["longest", "total"])
def test_shuffles_in_batches_have_the_same_statistics(place, statistic, compiled):
    def nulls(k):
        source = list(shuffled_sources())[place]
        try:
            test = gw.permutation_test(source, k, n_permutations=35, statistic=statistic, seed=0, n_jobs=1)
        except ValueError as error:  # all shuffles tie, which both ways must find
            assert "can tell nothing" in str(error)
            return str(error)
        return [test.null(name).tolist() for name in test.to_pandas().iloc[:, 0]]

    for k in (0, 1):
        together = nulls(k)
        with as_if_large():
            assert together == nulls(k)


def test_a_loop_of_small_calls_reaches_compiled_code_and_the_papers_example_does_not():
    program = """if True:
        import numpy as np, gudhi_weighted as gw
        from gudhi_weighted.examples import filtration_l
        from gudhi_weighted.runtime.compiler import COMPILER
        COMPILER.patience = 3000
        for _ in range(300):
            filtration_l().diagram()
        assert not COMPILER.active
        COMPILER.activate = lambda: exit(7)
        for _ in range(300):
            gw.RipsComplex(points=np.random.default_rng(0).random((12, 3)), labels=list("CNO") * 4).diagram()
    """
    assert subprocess.run([sys.executable, "-c", program], timeout=100).returncode == 7


def test_an_empty_sample_may_be_two_empty_lists():
    _, empty = transformer("rips", 0, bars="by_label").fit_transform([(LINE, list("CNC")), ([], [])])
    assert [array.shape for array in empty] == [(0, 2)] * 3


def test_a_coordinate_that_is_read_as_labels_is_refused():
    with pytest.raises(gw.WeightError, match="such as a measurement or a coordinate"):
        transformer("rips", 0, bars="by_label").fit([np.random.default_rng(0).random((5, 3))])


def test_any_collection_but_a_tuple_lists_labels():
    for label in (range(2), {0: "", 1: ""}.keys(), np.arange(2), pl.Series([0, 1])):
        assert len(transformer("rips", 0, bars="by_label", label=label).get_feature_names_out()) == 3


def test_a_bar_that_is_born_at_an_infinite_pixel_is_kept():
    (bars,) = transformer(VERTICES, 0, label="N").fit_transform([([0, inf, 0], list("CNC"))])
    assert bars.tolist() == [[inf, inf]]
