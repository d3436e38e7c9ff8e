"""The test's other statistic and tails, against shuffles that are made here."""

import json
import pickle
from functools import cache
from itertools import permutations
from math import inf
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from helpers.pictures import render
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.cli import main
from gudhi_weighted.significance.criterion import Criterion

OTHERS = [
    ("total", "greater"),
    ("total", "less"),
    ("total", "two-sided"),
    ("longest", "less"),
    ("longest", "two-sided"),
]
# A ring round a centre, and a far point that gives the last value.
POINTS = np.array([[0, 0], [2, 0], [1, 2], [-1, 2], [-2, 0], [-1, -2], [1, -2], [7, 1]]) / 4 + cloud(8, 2) / 20
GRAPH = nx.Graph([*((*edge, {"weight": 9 - min(edge)}) for edge in nx.wheel_graph(7).edges), (1, 7, {"weight": 20})])
SOURCES = {
    "rips": lambda **options: gw.RipsComplex(points=POINTS, **options),
    "cut off": lambda **options: gw.RipsComplex(points=POINTS, max_edge_length=0.7, **options),
    "graph": lambda **options: gw.RipsComplex(graph=GRAPH, edge_length="weight", **options),
    "cech": lambda **options: gw.CechComplex(points=POINTS, **options),
    "alpha": lambda **options: gw.AlphaComplex(POINTS, **options),
    "tree": lambda **options: gw.AlphaComplex(POINTS, **options).create_simplex_tree(),
}


def total_in_the_full_tree(source, dimension):
    tree = source
    if not isinstance(source, gw.WeightedSimplexTree):
        tree = source.create_simplex_tree(*[dimension + 1] * (not isinstance(source, gw.AlphaComplex)))
    diagram = tree.diagram()
    end = diagram.threshold if diagram.threshold < inf else max(value for _, value in tree.get_simplices())
    births, deaths = diagram.torsion(dimension, prime=2).T
    return (np.minimum(deaths, end) - births).sum()


@pytest.mark.parametrize("dimension", [0, 1])
@pytest.mark.parametrize(("low", "weighting"), [(1, "lcm"), (2, "product")])
@pytest.mark.parametrize("name", SOURCES)
def test_totals_are_those_of_true_shuffles(name, low, weighting, dimension, compiled):
    def source(weights):
        return SOURCES[name](vertex_weights=list(weights), weighting=weighting)

    weights = [4, *[low] * 6, 4]
    possible = np.array([total_in_the_full_tree(source(own), dimension) for own in set(permutations(weights))])
    test = gw.permutation_test(source(weights), dimension, n_permutations=15, statistic="total", seed=0)
    assert test.to_pandas()["statistic"].tolist() == pytest.approx([total_in_the_full_tree(source(weights), dimension)])
    assert possible.any()
    assert np.isclose(test.null(2)[:, None], possible).any(axis=1).all()


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
@pytest.mark.parametrize("observed", [0.0, 1.0, 2.5, 3.0, 9.0])
def test_each_tail_is_scipys(observed, alternative):
    null = (0.0, 1.0, 1.0, 2.0, 3.0, 4.0, 5.0)
    theirs = scipy.stats.monte_carlo_test(
        [observed], lambda size: np.reshape(null, size), np.mean, n_resamples=len(null), alternative=alternative
    )
    assert Criterion("total", alternative).pvalue(observed, null) == pytest.approx(theirs.pvalue)


def test_rounding_and_infinity_tie():
    for observed, shuffled in [(0.1 + 0.2, 0.3), (0.3, 0.1 + 0.2), (inf, inf), (0, 0)]:
        for alternative in ("greater", "less", "two-sided"):
            assert Criterion("total", alternative).pvalue(observed, (shuffled,) * 9) == 1


@cache
def under_random_labels(statistic):
    """The statistic and its shuffles, for 400 labellings of one cloud."""
    points, random = cloud(60, 2), np.random.default_rng(0)
    tree = gw.AlphaComplex(points).create_simplex_tree()
    tree.prune_above_filtration(0.03)
    found = []
    for seed in range(400):
        labelled = gw.WeightedSimplexTree(tree, labels=random.permutation(60) < 20)
        test = gw.permutation_test(labelled, 0, n_permutations=9, statistic=statistic, only=True, seed=seed, n_jobs=1)
        found.append((test.to_pandas()["statistic"][0], tuple(test.null(True))))
    return found


@pytest.mark.parametrize(("statistic", "alternative"), OTHERS)
def test_each_keeps_its_level(statistic, alternative, compiled):
    criterion = Criterion(statistic, alternative)
    passing = sum(criterion.pvalue(*own) <= 0.2 for own in under_random_labels(statistic))
    assert 0 < passing <= scipy.stats.binom.ppf(0.999, 400, 0.2)


def halves():
    """A label that mostly keeps to its own half fills few holes among the others."""
    points = cloud(150, 2)
    return points, np.where((points[:, 0] < 0.5) != (np.arange(150) < 10), "left", "right")


def of_halves(**options):
    points, labels = halves()
    return gw.permutation_test(gw.RipsComplex(points=points, labels=labels), n_permutations=39, seed=0, **options)


@pytest.mark.parametrize(
    ("alternative", "pvalue", "meaning"),
    [("less", 0.025, "less"), ("two-sided", 0.05, "more or less"), ("greater", 1, "more")],
)
def test_a_community_has_less_torsion_than_chance(alternative, pvalue, meaning, compiled):
    test = of_halves(statistic="total", alternative=alternative)
    table = test.to_pandas()
    assert table["pvalue"].tolist() == [pvalue] * 2
    assert table["significant"].isna().all()
    assert table["enrichment"][0] == table["statistic"][0] / test.null("left").mean() < 0.5
    assert f"a small p says that the label has {meaning} torsion than chance" in repr(test)
    assert pickle.loads(pickle.dumps(test)) == test != of_halves(statistic="total", alternative="less", only="left")

    axes = test.plot()
    assert axes.get_title().endswith(f"p ≤ 0.05: {meaning} torsion than chance")
    assert axes.get_xlabel() == "Total length of the bars in dimension 1"
    shuffles, failing, passing = (points.get_offsets()[:, 0].tolist() for points in axes.collections[:3])
    assert shuffles == test.null("left").tolist()
    assert (passing if pvalue < 1 else failing) == [table["statistic"][0]]
    with pytest.raises(ValueError, match="single bars have a p only with"):
        test.bars("left")


def test_the_longest_bar_in_the_other_tail(compiled):
    default, less = of_halves(), of_halves(alternative="less")
    assert less.null("left").tolist() == default.null("left").tolist()
    table = default.to_pandas()
    assert table["statistic"].tolist() == (table["death"] - table["birth"]).tolist()
    assert less.to_pandas()["pvalue"][0] == (1 + (less.null("left") <= table["statistic"][0]).sum()) / 40


def test_pairs_get_a_row_each(compiled):
    axes = of_halves(statistic="total", pairs=True).plot()
    render(axes)
    assert [name.get_text() for name in axes.get_yticklabels()] == ["left with right", "right with left"]


@pytest.mark.parametrize("options", [{"statistic": "sum"}, {"statistic": sum}, {"alternative": ["less"]}])
def test_unknown_choices(options):
    with pytest.raises(ValueError, match="must be one of '"):
        of_halves(**options)


@pytest.mark.parametrize("pairs", [[], ["--pairs"]])
def test_the_command(pairs, capsys, compiled):
    points, labels = halves()
    pd.DataFrame(points, columns=["x", "y"]).assign(side=labels).to_csv("halves.csv", index=False)
    job = ["halves.csv", "--label-column", "side", "--complex", "rips", "--weighting", "lcm"]
    test = ["--permutations", "39", "--seed", "0", "--statistic", "total", "--alternative", "less", *pairs]
    assert main([*job, *test, "--output", "out.json", "--plot", "out.png", "--plot-cycles", "cycles.png"]) == 0
    assert "less torsion than chance" in capsys.readouterr().out
    document = json.loads(Path("out.json").read_text())
    expected = of_halves(statistic="total", alternative="less", pairs=bool(pairs)).to_pandas()
    assert (document["statistic"], document["alternative"]) == ("total", "less")
    assert [row["statistic"] for row in document["test"]["results"]] == pytest.approx(expected["statistic"].tolist())
    assert {row["significant"] for row in document["test"]["results"]} == {None}
    assert {bar["pvalue"] for bar in document["bars"]} == {None}

    for others, message in [([], "give --permutations N too"), (["--remnants", "1"], "takes no --statistic")]:
        assert main([*job, "--statistic", "total", *others]) != 0
        assert message in capsys.readouterr().err
