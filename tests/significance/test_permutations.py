import pickle
from math import inf

import joblib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from distributed import Client, LocalCluster, get_task_stream
from helpers.clouds import share_of_chance_findings
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.runtime import progress

POINTS = cloud(500, 2)
RADII = np.hypot(*(POINTS - 0.5).T)
LABELS = np.where(RADII < 0.2, "core", np.where(cloud(500, 1, 1)[:, 0] < 0.15, "stray", "rim"))


def planted(builder=gw.CechComplex, **options):
    return builder(points=POINTS, labels=LABELS, **options)


@pytest.mark.parametrize("builder", [gw.CechComplex, gw.RipsComplex])
def test_a_planted_core_is_found_where_it_is(builder, compiled):
    test = gw.permutation_test(planted(builder), n_permutations=19, seed=0)
    frame = test.to_pandas().set_index("label")
    assert list(frame) == ["birth", "death", "pvalue", "significant", "enrichment", "qvalue", "statistic"]
    assert frame.pvalue["core"] == 0.05
    assert frame.pvalue["stray"] > 0.05
    (bar,) = test.bars("core")
    assert bar == planted(builder).diagram().longest(1, label="core")
    (cycle,) = test.representative_cycles(bar, "core")
    assert 0.2 <= RADII[np.ravel(list(cycle))].min() <= RADII[np.ravel(list(cycle))].max() < 0.33
    for label in frame.index:
        bars, null = test.bars(label, 1), test.null(label)
        pvalues = [(1 + (null >= bar.death - bar.birth).sum()) / 20 for bar in bars]
        assert len(bars) == len(planted(builder).diagram().torsion(1, label=label))
        assert pvalues[0] == frame.pvalue[label]
        assert sum(p <= 0.05 for p in pvalues) == frame.significant[label]
        assert test.bars(label, 0.5) == [bar for bar, p in zip(bars, pvalues, strict=True) if p <= 0.5]


def test_the_ordered_pair_is_found_and_its_reverse_is_not(compiled):
    test = gw.permutation_test(planted(), n_permutations=19, pairs=True, seed=0)
    pvalues = test.to_pandas().set_index(["label", "around"]).pvalue
    assert len(pvalues) == 6
    assert pvalues["core", "rim"] == 0.05
    assert pvalues["rim", "core"] > 0.5
    bar = test.bars("core", around="rim")[0]
    kept = LABELS != "stray"
    assert bar[:3] == gw.CechComplex(points=POINTS[kept], labels=LABELS[kept]).diagram().longest(1, label="core")[:3]
    assert set(LABELS[np.ravel(list(test.representative_cycles(bar, "core", around="rim")[0]))]) == {"rim"}
    assert [text.get_text() for text in test.plot().get_xticklabels()] == ["core", "rim", "stray"]
    assert "only the points of the two labels" in repr(test)


def test_random_labels_pass_about_once_in_twenty(compiled):
    # Over 120 independent tests, a count outside 1 … 13 has a chance below 1 in 200.
    assert 1 / 120 <= share_of_chance_findings(range(120), points=40) <= 13 / 120


def test_the_null_holds_the_longest_bars_of_true_shuffles():
    points, weights = [[0], [1], [3], [7], [20]], [1, 2, 1, 1, 0]
    test = gw.permutation_test(gw.RipsComplex(points=points, vertex_weights=weights), 0, n_permutations=40, seed=1)
    rips = [gw.RipsComplex(points=points[:4], vertex_weights=1 + np.eye(4, dtype=int)[i]) for i in range(4)]
    assert set(test.null(2)) == {np.diff(each.diagram().torsion(0)).max(initial=0) for each in rips}


def test_one_seed_gives_one_result_wherever_it_runs():
    def run(**options):
        return gw.permutation_test(
            gw.CechComplex(points=POINTS[:30], labels=LABELS[:30]), n_permutations=6, **{"seed": 3} | options
        )

    expected = run(n_jobs=1)
    assert run(n_jobs=2) == expected == pickle.loads(pickle.dumps(expected)) != run(seed=4)
    for backend in ("loky", "multiprocessing"):
        with joblib.parallel_config(backend=backend, n_jobs=2):
            assert run() == expected
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client, get_task_stream() as tasks, joblib.parallel_config(backend="dask"):
        assert run() == expected
        assert client.submit(progress._threads, None).result() == 1
    assert any("_measured_when_shuffled" in str(task["key"]) for task in tasks.data)


def test_a_bar_that_is_cut_off_counts_up_to_the_threshold(compiled):
    test = gw.permutation_test(planted(max_edge_length=0.3), n_permutations=19, seed=0)
    assert test.bars("core")[0].death == inf
    assert test.null("rim").max() < 0.3
    assert test.to_pandas().cut_off[0]
    for words in ("counts up to 0.3", ", >0.3)", "least p that 19 shuffles can give is 0.05", "Null model"):
        assert words in repr(test)


def test_a_label_without_bars():
    line = gw.CechComplex(points=[[0], [1], [2]], labels=list("aab"))
    test = gw.permutation_test(line, 0, n_permutations=9, seed=0)
    with pytest.warns(UserWarning, match="with 9 shuffles no bar can"):
        test.bars("a")
    assert test.to_pandas().pvalue.tolist() == [1, 1]
    assert test.bars("a", 1) == []
    assert test.to_pandas().birth.isna().all()
    assert test.plot(axes := plt.subplots()[1]) is axes


def test_shuffles_with_infinite_bars():
    twice = np.r_[0, :40]
    test = gw.permutation_test(gw.AlphaComplex(POINTS[twice], labels=LABELS[twice]), 0, n_permutations=9, seed=0)
    assert "infinite bars" in test._repr_html_()
    test.plot().figure.canvas.draw()


@pytest.mark.parametrize(
    ("kind", "dimension", "options", "cause"),
    [
        (gw.AlphaComplex, 1, {}, "every torsion bar of this alpha complex is infinite.*CechComplex"),
        (gw.AlphaComplex, 2, {"statistic": "total"}, "no bars in dimension 2"),
        (gw.CechComplex, 2, {}, "no bars in dimension 2"),
        (gw.CechComplex, 999, {}, "for 999 shuffles give n_permutations=999"),
        (gw.RipsComplex, 19, {}, "for 19 shuffles give n_permutations=19"),
        (gw.CechComplex, 0, {"strata": LABELS}, "each label has the statistic of the data"),
    ],
)
def test_a_test_that_can_tell_nothing_is_refused(kind, dimension, options, cause):
    with pytest.raises(ValueError, match=cause):
        gw.permutation_test(kind(points=POINTS, labels=LABELS), dimension, **options)


@pytest.mark.parametrize(
    ("count", "options", "shuffles"),
    [
        (2, {}, 99),
        (8, {}, 159),
        (8, {"only": 0}, 99),
        (3, {"pairs": True}, 119),
        (3, {"alternative": "two-sided"}, 119),
    ],
)
def test_the_default_number_of_shuffles(count, options, shuffles):
    cech = gw.CechComplex(points=cloud(40, 2), labels=np.arange(40) % count)
    assert gw.permutation_test(cech, 0, **options).n_permutations == shuffles


def test_by_default_one_of_eight_labels_passes_on_its_own(compiled):
    points = cloud(600, 2)
    labels = np.where(np.hypot(*(points - 0.5).T) < 0.2, 7, np.arange(600) % 7)
    table = gw.permutation_test(gw.CechComplex(points=points, labels=labels), seed=0).to_pandas()
    assert table.query("qvalue <= 0.05")["label"].tolist() == [7]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda test, cech: gw.permutation_test(cech.diagram()), "must be a CechComplex"),
        (lambda test, cech: gw.permutation_test(cech, n_permutations=0), "at least 1"),
        (lambda test, cech: gw.permutation_test(gw.CechComplex(points=[[0]])), "nothing to test"),
        (lambda test, cech: gw.permutation_test(gw.CechComplex(points=[[0]], labels=[0]), pairs=True), "two labels"),
        (lambda test, cech: gw.permutation_test(cech, 0, n_permutations=1, pairs=True).null("a"), "give around="),
        (lambda test, cech: test.bars("c"), "the labels are 'a', 'b'"),
        (lambda test, cech: test.bars("a", around="b"), "pairs=True"),
        (lambda test, cech: test.bars("a", 5), "between 0 and 1"),
        (lambda test, cech: test.representative_cycles(gw.Bar(1, 0, 1, 2), "a"), "not a bar of 'a'"),
    ],
)
def test_mistakes(call, cause):
    cech = gw.CechComplex(points=[[0], [1], [2]], labels=list("aba"))
    with pytest.raises((TypeError, ValueError), match=cause):
        call(gw.permutation_test(cech, 0, n_permutations=1), cech)


@pytest.mark.parametrize(("dimension", "k"), [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
def test_the_null_is_that_of_each_shuffles_own_diagram(dimension, k, compiled):
    points = cloud(60, dimension)[np.r_[:60, :9]]
    weights = np.random.default_rng(0).choice([0, 1, 1, 2, 4, 6, 9], 69)
    options = {"points": points, "weighting": "lcm", "max_edge_length": 0.6}
    test = gw.permutation_test(gw.CechComplex(**options, vertex_weights=weights), k, n_permutations=4, seed=5)
    entropy = int(np.random.default_rng(5).integers(2**63))
    for shuffle in range(4):
        moved = weights.copy()
        moved[weights > 0] = np.random.default_rng((entropy, 0, shuffle)).permutation(weights[weights > 0])
        diagram = gw.CechComplex(**options, vertex_weights=moved).diagram(k)
        for prime in (2, 3):
            assert test.null(prime)[shuffle] == np.diff(np.minimum(diagram.torsion(k, prime), 0.6)).max(initial=0)


@pytest.mark.parametrize("builder", [gw.CechComplex, gw.RipsComplex])
@pytest.mark.parametrize("pairs", [False, True])
def test_only_gives_a_part_of_the_whole_test(builder, pairs, compiled):
    made = builder(points=POINTS[:120], labels=LABELS[:120])
    whole = gw.permutation_test(made, n_permutations=5, pairs=pairs, seed=0).to_pandas().drop(columns="qvalue")
    for only, labels in [("stray", ["stray"]), (np.array(["stray", "core", "core"]), ["core", "stray"])]:
        part = gw.permutation_test(made, n_permutations=5, pairs=pairs, only=only, seed=0).to_pandas()
        assert part.drop(columns="qvalue").equals(whole[whole.label.isin(labels)].reset_index(drop=True))


def test_labels_move_only_within_their_stratum():
    points, weights, strata = [[0], [1], [3], [7], [12], [20], [30]], [1, 2, 1, 0, 1, 1, 1], list("abbbbca")
    rips = gw.RipsComplex(points=points, vertex_weights=weights)
    test = gw.permutation_test(rips, 0, n_permutations=40, strata=strata, seed=1)
    # The special point can be at 1, 3 or 12, and then its bar is as long as the shorter step from it.
    assert set(test.null(2)) == {1, 2, 8}
    assert "within" in repr(test)


def test_strata_keep_cores_of_different_shares_from_passing(compiled):
    points = np.vstack([POINTS[:250], POINTS[250:] + 2])
    core = np.arange(500) // 250
    cech = gw.CechComplex(points=points, labels=cloud(500, 1, 2)[:, 0] < np.where(core, 0.8, 0.05))
    pvalues = [
        gw.permutation_test(cech, n_permutations=39, only=True, strata=strata, seed=0).to_pandas().pvalue[0]
        for strata in (None, core)
    ]
    assert pvalues[0] <= 0.05 < pvalues[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"only": "c"}, "the labels are 'a', 'b'"),
        ({"only": []}, "only names no label"),
        ({"strata": [0, 1]}, "2 names for 3 points"),
        ({"strata": [0, None, 1]}, "stratum in row 1 is missing"),
    ],
)
def test_mistaken_choices(options, cause):
    with pytest.raises(ValueError, match=cause):
        gw.permutation_test(gw.CechComplex(points=[[0], [1], [2]], labels=list("aba")), **options)
