"""A test's table and summary, also when it holds only some labels."""

import json
import pickle
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from helpers.samples import cloud
from scipy.stats import false_discovery_control

import gudhi_weighted as gw
from gudhi_weighted.cli import main
from gudhi_weighted.significance.result import outcomes_of

POINTS = cloud(90, 2)
LABELS = np.where(np.linalg.norm(POINTS - 0.5, axis=1) < 0.25, "core", ["rim", "rim", "stray"] * 30)
PICKLES = Path(__file__).parent.parent / "pickles"


@cache
def whole_test(pairs):
    return gw.permutation_test(gw.CechComplex(points=POINTS, labels=LABELS), n_permutations=9, pairs=pairs, seed=0)


def with_only(test, *labels):
    outcomes = {pair: outcome for pair, outcome in outcomes_of(test).items() if pair[0] in labels}
    return replace(test, _outcomes=outcomes)


@pytest.mark.parametrize("pairs", [False, True])
def test_enrichment_q_and_the_statistic_are_the_last_columns(pairs):
    test = whole_test(pairs)
    frame = test.to_pandas()
    assert list(frame)[-3:] == ["enrichment", "qvalue", "statistic"]
    assert frame.qvalue.tolist() == pytest.approx(false_discovery_control(frame.pvalue))
    _, header, *lines = repr(test).splitlines()
    assert header.split()[-2:] == ["enrichment", "q"]
    for row, line in zip(frame.to_dict("records"), lines, strict=False):
        length = np.nan_to_num(row["death"] - row["birth"])
        assert row["enrichment"] == pytest.approx(length / test.null(row["label"], around=row.get("around")).mean())
        assert line.split()[-2:] == [f"{row['enrichment']:.3g}", f"{row['qvalue']:.3g}"]


@pytest.mark.filterwarnings("error")
def test_stored_tests_gain_the_columns_and_have_no_strata():
    stored = pickle.loads((PICKLES / "answered" / "0.2.0.pickle").read_bytes())["tests"]
    for test, _ in stored.values():
        frame = test.to_pandas()
        assert list(frame)[-3:] == ["enrichment", "qvalue", "statistic"]
        assert frame.qvalue.tolist() == pytest.approx(false_discovery_control(frame.pvalue))
        assert "stratum" not in repr(test)


@pytest.mark.parametrize("pairs", [False, True])
def test_the_null_model_names_strata(pairs):
    stratified = pickle.loads(pickle.dumps(replace(whole_test(pairs), _stratified=True)))
    assert "only within a stratum" in repr(stratified)
    assert stratified != whole_test(pairs)


def test_a_test_of_pairs_claims_no_enclosure():
    assert "not mixed at random" in repr(whole_test(True))
    assert "'around' in the table of find_regions" in repr(whole_test(True))


@pytest.mark.parametrize("around", [None, "rim"])
def test_a_test_of_some_labels_answers_for_those(around):
    whole = whole_test(around is not None)
    test = with_only(whole, "core")
    bar = test.bars("core", 1, around=around)[0]
    cycles = test.representative_cycles(bar, "core", around=around)
    assert cycles == whole.representative_cycles(bar, "core", around=around)
    frame = test.to_pandas()
    assert frame.qvalue.tolist() == pytest.approx(false_discovery_control(frame.pvalue))
    with pytest.raises(ValueError, match="'stray' was not tested; only= chose 'core'"):
        test.null("stray", around=around)
    with pytest.raises(ValueError, match="no label 'typo'; the labels are 'core', 'rim', 'stray'"):
        test.null("typo", around=around)


def test_a_pair_needs_two_known_labels():
    test = with_only(whole_test(True), "core")
    with pytest.raises(ValueError, match="not both 'core'"):
        test.null("core", around="core")
    with pytest.raises(ValueError, match="no label 'typo'"):
        test.null("core", around="typo")


def test_a_test_of_some_primes_knows_the_others():
    rips = gw.RipsComplex(points=[[0], [1], [3]], vertex_weights=[1, 2, 3])
    test = with_only(gw.permutation_test(rips, 0, n_permutations=2, seed=0), 3)
    with pytest.raises(ValueError, match="2 was not tested; only= chose 3"):
        test.null(2)


def test_pictures_of_some_labels_keep_their_colours_and_all_partners():
    alone = with_only(whole_test(False), "stray").plot().collections[0]
    among_all = whole_test(False).plot().collections[-2]
    assert alone.get_facecolor().tolist() == among_all.get_facecolor().tolist()
    axes = with_only(whole_test(True), "rim").plot()
    assert [text.get_text() for text in axes.get_yticklabels()] == ["rim"]
    assert [text.get_text() for text in axes.get_xticklabels()] == ["core", "stray"]


def test_an_enrichment_that_is_no_number_is_null_in_json():
    Path("row.csv").write_text("x,y,kind,core\n0,0,a,I\n1,0,b,II\n2,0,a,I\n")
    command = "row.csv --label-column kind --max-dimension 0 --strata-column core --permutations 3 --output out.json"
    assert main(command.split()) == 0
    results = json.loads(Path("out.json").read_text())["test"]["results"]
    assert [(row["enrichment"], row["qvalue"]) for row in results] == [(None, 1), (1, 1)]
