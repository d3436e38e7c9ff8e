import csv
import json
import re
import subprocess
import sys
from collections import Counter
from math import inf
from pathlib import Path

import gudhi
import numpy as np
import pytest
from helpers.samples import cloud
from scipy.spatial.distance import pdist, squareform

import gudhi_weighted as gw
from gudhi_weighted.cli import main

POINTS, WEIGHTS = cloud(15), np.arange(15) % 4 + 1
LABELS = ["=1+1", "é<b>", "$\\frac$"] * 5


@pytest.fixture(autouse=True)
def _table(_scratch_folder):
    with open("points.csv", "w", newline="", encoding="utf-8") as file:
        rows = [[*point, weight, label] for point, weight, label in zip(POINTS.tolist(), WEIGHTS, LABELS, strict=True)]
        csv.writer(file).writerows([["x", "y", "z", "w", "kind"], *rows])


def alpha(points=POINTS, weights=WEIGHTS, **options):
    return gw.AlphaComplex(points, vertex_weights=weights, **options).create_simplex_tree()


def test_the_module_runs_and_writes_pers():
    command = [sys.executable, "-m", "gudhi_weighted", "points.csv", "--weight-column", "w", "--output", "out.pers"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "coordinates: x, y, z" in result.stdout
    assert (repr(alpha().diagram()) in result.stdout, result.stderr) == (True, "")
    read = gudhi.read_persistence_intervals_grouped_by_dimension(persistence_file="out.pers")
    assert Counter((k, bar) for k, bars in read.items() for bar in bars) == Counter(alpha().persistence())


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--weighting lcm --coordinates z,1", lambda: alpha(POINTS[:, [2, 0]], weighting="lcm").diagram()),
        ("--min-persistence 0.01 --jobs 2", lambda: alpha().diagram(min_persistence=0.01)),
        (
            "--complex rips",
            lambda: gw.RipsComplex(points=POINTS, vertex_weights=WEIGHTS).create_simplex_tree(2).diagram(),
        ),
        (
            "--complex cech --threshold 0.9 --max-dimension 2",
            lambda: (
                gw.CechComplex(points=POINTS, vertex_weights=WEIGHTS, max_edge_length=0.9)
                .create_simplex_tree(3)
                .diagram()
            ),
        ),
    ],
)
def test_options(options, expected):
    assert main(f"points.csv --weight-column w --output out.gwd {options}".split()) == 0
    assert gw.load("out.gwd") == expected()


def test_the_largest_dimension_keeps_its_torsion():
    main(["points.csv", "--weight-column", "w", "--max-dimension", "1", "--output", "out.gwd"])
    assert gw.load("out.gwd").bars == tuple(bar for bar in alpha().diagram().bars if bar.dimension < 2)


def test_labels_stay_text_in_every_output(capsys):
    weights, primes = gw.label_weights(LABELS)
    for name in ("out.csv", "out.json"):
        assert main(["points.csv", "--label-column", "kind", "--output", name, "--plot", "out.png"]) == 0
    expected = list(alpha(weights=weights).diagram().bars)
    with open("out.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(int(r["dimension"]), float(r["birth"]), float(r["death"]), int(r["order"])) for r in rows] == expected
    assert {row["labels"] for row in rows if row["order"] == str(primes["=1+1"])} == {"'=1+1"}
    written = json.loads(Path("out.json").read_text())
    assert [(b["dimension"], b["birth"], b["death"] or inf, int(b["order"])) for b in written["bars"]] == expected
    assert written["primes"] == primes
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    assert "'é<b>' 5" in capsys.readouterr().out


def test_an_xyz_file_needs_no_option(capsys):
    Path("water.xyz").write_text("3\nwater\nO 0 0 0\nH 0.76 0.59 0\nH -0.76 0.59 0\n")
    assert main(["water.xyz"]) == 0
    assert "primes: 'H' 2, 'O' 3" in capsys.readouterr().out


def test_huge_orders_are_written_in_full():
    Path("huge.csv").write_text(f"x,w\n0,1\n1,1{'0' * 5000}\n2,1\n")
    assert main(["huge.csv", "--weight-column", "w", "--output", "out.csv"]) == 0
    assert f",1{'0' * 5000}," in Path("out.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("absent.csv --weight-column w", "absent.csv"),
        ("points.csv --weight-column mass", "mass"),
        ("points.csv --weight-column x", "row 2"),
        ("points.csv --weight-column w --output points.csv", "overwrite the input"),
        ("points.csv --weight-column w --output out.xls", "must end in"),
        ("points.csv --weight-column w --plot nowhere/out.png", "does not exist"),
        ("points.csv --weight-column w --threshold nan", "--threshold"),
        ("points.csv --weight-column w --max-dimension -1", "--max-dimension"),
        ("points.csv --weight-column w --complex rips --max-simplices 99", "lower --threshold or --max-dimension"),
        ("points.csv --weight-column w --jobs 0", "--jobs"),
        ("points.csv --pairs", "--permutations N"),
        ("points.csv --permutations 9", "give --label-column"),
        ("points.csv --distance-matrix --complex alpha", "needs points"),
        ("points.csv --coordinates x --plot-cycles out.png", "2 or 3 coordinates"),
        ("points.csv --plot out.png --plot-cycles out.png", "overwrite the file of --plot"),
        ("far.csv --weight-column w", "row 3, column 'x'"),
        ("twice.csv --weight-column w", "rows 2 and 4 are the same point"),
    ],
)
def test_a_mistake_gets_one_line(arguments, cause, capsys):
    Path("far.csv").write_text("x,w\n0.5,2\n1e200,1\n")
    Path("twice.csv").write_text("x,y,w\n0.5,0,2\n1.5,1,1\n0.5,0,3\n")
    assert main(arguments.split()) == 1
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
    assert cause in output.err


def test_labels_meet_the_defaults_and_the_cech_complex(capsys):
    advice = "--complex cech --weighting lcm gives the bars that are easiest to read"
    main(["points.csv", "--label-column", "kind"])
    assert advice in capsys.readouterr().out
    main(["points.csv", "--label-column", "kind", "--complex", "cech", "--weighting", "lcm", "--output", "out.gwd"])
    expected, printed = gw.CechComplex(points=POINTS, labels=LABELS).diagram(), capsys.readouterr().out
    assert (gw.load("out.gwd"), gw.load("out.gwd").labels) == (expected, expected.labels)
    assert (repr(expected) in printed, advice in printed) == (True, False)


def test_no_weights_and_ordinary_points():
    main(["points.csv", "--output", "out.gwd", "--plot-cycles", "out.png"])
    assert gw.load("out.gwd") == alpha(weights=None).diagram()
    Path("gaps.csv").write_text("x,kind\n0,\n1,a\n2,\n")
    main(["gaps.csv", "--label-column", "kind", "--missing-labels", "keep", "--output", "out.gwd"])
    assert (gw.load("out.gwd").labels, gw.load("out.gwd").primes) == ({"a": 2}, (2,))


def test_a_distance_matrix_with_its_point_data():
    np.savetxt("matrix.txt", squareform(pdist(POINTS)))
    assert (
        main(["matrix.txt", "--distance-matrix", "--point-data=points.csv", "--weight-column=w", "--output=out.gwd"])
        == 0
    )
    assert gw.load("out.gwd") == gw.RipsComplex(points=POINTS, vertex_weights=WEIGHTS).diagram()


@pytest.mark.parametrize("pairs", [False, True])
def test_the_permutation_test_reaches_every_output(pairs, capsys):
    test = gw.permutation_test(gw.CechComplex(points=POINTS, labels=LABELS), n_permutations=19, seed=1, pairs=pairs)
    arguments = (
        "points.csv --label-column kind --complex cech --weighting lcm --permutations 19 --seed 1" + " --pairs" * pairs
    )
    assert main(f"{arguments} --output out.json --plot out.svg --plot-cycles cycles.png".split()) == 0
    assert main(f"{arguments} --output out.csv".split()) == 0
    assert repr(test) in capsys.readouterr().out
    results = json.loads(Path("out.json").read_text())["test"]["results"]
    assert [row["pvalue"] for row in results] == test.to_pandas().pvalue.tolist()
    with open("out.csv", encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["pvalue"]]
    assert {row["kind"] for row in rows} == {"pair" if pairs else "torsion"}
    assert min(float(row["pvalue"]) for row in rows) == min(row["pvalue"] for row in results)
    assert Path("cycles.png").read_bytes().startswith(b"\x89PNG")


def test_a_refused_matrix_of_points_names_the_option(capsys):
    np.savetxt("matrix.txt", squareform(pdist(cloud(60))))
    assert main(["matrix.txt"]) == 1
    assert "--distance-matrix" in capsys.readouterr().err


IN_THE_PLANE = "points.csv --label-column kind --coordinates x,y --permutations 3"
FUTILE = (
    "gudhi-weighted: in dimension 1 every torsion bar of this alpha complex is infinite, also in each shuffle, so the "
    "test can tell nothing; use --complex cech with --weighting lcm\n"
)


def test_a_futile_test_is_announced_before_any_work(capsys, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(gudhi, "AlphaComplex", interrupt)
    assert main(IN_THE_PLANE.split()) == 130
    assert capsys.readouterr() == ("", FUTILE)


@pytest.mark.parametrize("more", ["", "--pairs", "--weighting lcm", "--complex alpha"])
def test_a_futile_test_still_runs(more, capsys):
    assert main(f"{IN_THE_PLANE} {more}".split()) == 0
    output = capsys.readouterr()
    assert output.err == FUTILE
    assert "with 3 shuffles" in output.out


@pytest.mark.parametrize(
    "more", ["--complex cech --weighting lcm", "--threshold 0.1", "--max-dimension 0", "--coordinates x,y,z"]
)
def test_a_test_that_can_tell_is_not_announced(more, capsys):
    assert main(f"{IN_THE_PLANE} {more}".split()) == 0
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--threshold -1", "--threshold must be a number, and at least 0"),
        ("--min-persistence nan", "--min-persistence must be a number"),
        ("--permutations 0", "--permutations must be at least 1"),
        ("--permutations 1 --seed -1", "--seed must be at least 0"),
        ("--seed 0", "--pairs and --seed belong to the test; give --permutations N too"),
        (
            "--complex rips --merge-duplicates lcm",
            "--merge-duplicates is for the alpha complex; the others keep every point",
        ),
        ("--distance-matrix --plot-cycles a.png", "--plot-cycles needs points, and not --distance-matrix"),
        ("--weight-column w --permutations 1 --pairs", "--pairs needs at least two labels"),
        (
            "--coordinates x,y --permutations 1",
            "there is nothing to test: give --label-column, or a --weight-column whose weights are not all units",
        ),
        (
            "--complex cech --max-simplices 9",
            "the complex would have 575 simplices, above --max-simplices=9; lower --threshold or --max-dimension, or "
            "raise --max-simplices if there is the memory for it",
        ),
    ],
)
def test_refusals_name_flags(arguments, message, capsys):
    assert main(["points.csv", *arguments.split()]) == 1
    assert capsys.readouterr() == ("", f"gudhi-weighted: error: {message}\n")


def test_a_link_to_the_input_is_not_overwritten(capsys):
    Path("link.csv").hardlink_to("points.csv")
    assert main(["points.csv", "--output", "link.csv"]) == 1
    assert "would overwrite the input" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("more", "advice"),
    [
        ("", ["--weighting lcm"]),
        ("--weighting product", ["--weighting lcm"]),
        ("--weighting lcm", []),
        ("--complex rips --weighting product", []),
    ],
)
def test_the_advice_for_labels_on_a_matrix(more, advice, capsys):
    np.savetxt("matrix.txt", squareform(pdist(POINTS)))
    assert main(f"matrix.txt --distance-matrix --point-data points.csv --label-column kind {more}".split()) == 0
    assert re.findall("With labels, (.*) gives", capsys.readouterr().out) == advice
