"""Several samples, untidy ones, and where the work runs."""

import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, get_task_stream
from helpers.tissues import even, nested, within

import gudhi_weighted as gw

pytestmark = pytest.mark.usefixtures("compiled")


def sample(name, count, seed, radius=0.25):
    points = even(count, seed=seed)
    labels = nested(within(points, [0.5, 0.5], radius), seed=seed)
    return pd.DataFrame({"x": points[:, 0], "y": points[:, 1], "z": seed, "type": labels, "sample": name})


def cohort():
    """Its rows are interleaved."""
    parts = [sample("big", 1_600, 0), *(sample(f"small {seed}", 400, seed) for seed in range(1, 7))]
    parts[1].loc[7, "type"] = "lone"
    parts += [
        sample("three", 4, 7)[:3].assign(type=["nest", "stroma", "stroma"]),
        sample("pure", 100, 8).assign(type="stroma"),
    ]
    parts += [sample("line", 100, 9).assign(y=0), sample("tilted", 100, 10).assign(y=lambda cells: 2 * cells.x)]
    parts += [sample("mostly", 900, 11, radius=0.08)]
    return pd.concat(parts).sample(frac=1, random_state=0).reset_index(drop=True)


CELLS = cohort()


def search(cells=CELLS, **options):
    options = {"samples": cells["sample"], "n_permutations": 59, "seed": 0} | options
    return gw.find_regions(cells[["x", "y", "z"]], cells["type"], **options)


def test_each_untidy_sample_says_so_and_the_others_go_on():
    found = search()
    rows = found.by_label().set_index(["sample", "label"])
    assert len(rows) == 12 * 3
    assert found.labels == {"lone": 2, "nest": 3, "stroma": 5}
    assert rows["count"].tolist() == pd.crosstab(CELLS["sample"], CELLS["type"]).stack().tolist()
    for name, words in [("three", "no more points"), ("pure", "one label"), ("line", "line"), ("tilted", "line")]:
        assert words in rows.note[name, "stroma"]
    assert "lacks" in rows.note["big", "lone"]
    figures = rows[["longest", "pvalue", "qvalue", "inside"]]
    assert figures[rows.note != ""].isna().all().all()
    assert figures[rows.note == ""].notna().all().all()
    assert rows.share["mostly", "stroma"] > 0.94
    assert rows.pvalue["small 1", "lone"] > 0.05
    assert {region.sample for region in found.regions if region.label == "nest"} >= {"big", "small 1", "small 6"}
    for region in found.regions:
        assert set(CELLS["sample"][region.points]) == {region.sample}
        assert len(region.centre) == 2
    assert "In 2 samples nothing was tested: the points lie on a line" in repr(found)


@pytest.mark.parametrize("stratified", [False, True])
def test_a_sample_gives_alone_what_it_gives_in_the_cohort(stratified):
    strata = CELLS["sample"] + (CELLS.x > 0.1).astype(str)
    whole = search(strata=strata if stratified else None)
    for name in ("big", "small 2"):
        own = CELLS["sample"] == name
        alone = search(CELLS[own], samples=None, strata=strata[own] if stratified else None)
        rows = whole.by_label().query("sample == @name and count > 0").reset_index(drop=True)
        assert rows.drop(columns="sample").equals(alone.by_label().drop(columns="sample"))
        regions = [region for region in whole.regions if region.sample == name]
        assert [(r.bar[:3], r.pvalue, r.size, r.points.tolist()) for r in regions] == [
            (r.bar[:3], r.pvalue, r.size, np.flatnonzero(own)[r.points].tolist()) for r in alone.regions
        ]
        assert regions


def test_a_flat_sample_may_lie_among_solid_ones():
    solid = pd.DataFrame(even(216, 3), columns=list("xyz")).assign(type=["nest", "stroma"] * 108, sample="solid")
    found = search(pd.concat([sample("flat", 400, 5), solid], ignore_index=True), only="nest")
    assert found.regions[0].bar.dimension == 1
    assert found.regions[0].centre[2] == 5


def test_one_seed_gives_one_result_wherever_it_runs():
    expected = search(n_jobs=1)
    assert search(n_jobs=2) == expected
    with joblib.parallel_config(backend="loky", n_jobs=2):
        assert search() == expected
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster), get_task_stream() as tasks, joblib.parallel_config(backend="dask"):
        assert search() == expected
    for job in ("_whole_trial", "_measured_when_shuffled"):
        assert any(job in str(task["key"]) for task in tasks.data)


def test_only_tests_some_labels():
    whole, part = search(), search(only=["nest"])
    assert part.by_label().pvalue.equals(whole.by_label().query("label == 'nest'").pvalue.reset_index(drop=True))
    assert part.labels == whole.labels
    assert set(part.weights) == {1, 3}
    with pytest.raises(ValueError, match="not tested"):
        part.membership("stroma")
    with pytest.raises(ValueError, match="the labels are"):
        part.membership("nests")


@pytest.mark.parametrize(("shuffles", "words"), [(9, "no label can pass"), (19, "only if others do")])
def test_too_few_shuffles_are_named_before_the_work(shuffles, words, monkeypatch):
    monkeypatch.setattr("gudhi_weighted.regions.finding.run_trials", lambda *_: 1 / 0)
    with pytest.warns(UserWarning, match=f"{words}.*n_permutations of at least 59"), pytest.raises(ZeroDivisionError):
        search(n_permutations=shuffles)


def test_nothing_found_gives_empty_tables():
    found = search(CELLS[CELLS["sample"] == "three"], samples=None)
    assert found.regions == ()
    assert set(found.weights) == {1}
    assert set(found.membership("stroma")) == {-1}
    assert list(found.to_pandas()) == list(search().to_pandas())
    assert found.__geo_interface__["features"] == []
    assert "Nothing was tested" in repr(found)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"points": np.eye(5, 4)}, "4 coordinates that vary"),
        ({"points": np.eye(5, 1)}, "1 coordinate"),
        ({"points": [], "labels": []}, "no points"),
        ({"labels": list("abab")}, "labels has 4 names for 5 points"),
        ({"labels": ["a", None, "a", "b", "a"]}, "label in row 1 is missing"),
        ({"samples": [1, 1, 2, 2, np.nan]}, "sample in row 4 is missing"),
        ({"samples": [1]}, "samples has 1 names"),
        ({"samples": "image"}, "samples is 'image'; give the column itself, with one sample for each point"),
        ({"labels": None}, "labels is None"),
        ({"strata": [1] * 6}, "strata has 6 names"),
        ({"only": "c"}, "the labels are 'a', 'b'"),
        ({"n_neighbors": 0}, "at least 1"),
        ({"n_permutations": 0}, "at least 1"),
        ({"gap": 0}, "positive length"),
        ({"alpha": 5}, "between 0 and 1"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*points repeat the place")
def test_mistakes(changes, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        gw.find_regions(**{"points": np.eye(5, 2), "labels": list("ababa")} | changes)


def test_neighbourhoods_that_would_not_fit_are_refused(monkeypatch):
    monkeypatch.setattr("gudhi_weighted.runtime.memory.available", lambda: 10**8)
    with pytest.raises(MemoryError, match=r"neighbourhoods of 2,000 points .* lower n_neighbors"):
        search(sample("big", 3_600, 0), n_neighbors=2_000)
