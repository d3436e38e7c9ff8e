import csv
import json
import os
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
from gudhi_weighted.cli import diagram_job, main, pictures

POINTS, WEIGHTS = cloud(15), np.arange(15) % 4 + 1
LABELS = ["=1+1", "é<b>", "$\\frac$"] * 5


def said(*lines):
    return "".join(f"gudhi-weighted: {line}\n" for line in lines)


def reading(contents, left_out):
    """What the command says of points.csv before the work."""
    axes = contents.partition(";")[0]
    return said(
        f"read 15 points; coordinates: {contents}", f"note: {left_out} left out beside {axes}; see --coordinates."
    )


PLAIN = reading("x, y, z", "Columns 'w', 'kind' were")
WEIGHTED = reading("x, y, z; weights", "Column 'kind' was")
FLAT = said("read 15 points; coordinates: x, y")
FLAT_WITH_LABELS = said("read 15 points; coordinates: x, y; 3 labels")


@pytest.fixture(autouse=True)
def _table(_scratch_folder):
    with open("points.csv", "w", newline="", encoding="utf-8") as file:
        rows = [[*point, weight, label] for point, weight, label in zip(POINTS.tolist(), WEIGHTS, LABELS, strict=True)]
        csv.writer(file).writerows([["x", "y", "z", "w", "kind"], *rows])


def alpha(points=POINTS, weights=WEIGHTS, **options):
    return gw.AlphaComplex(points, vertex_weights=weights, **options).create_simplex_tree()


def test_the_module_runs_and_writes_pers():
    command = [sys.executable, "-m", "gudhi_weighted", "points.csv", "--weight-column", "w", "--output", "out.pers"]
    command += ["--complex", "alpha"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "coordinates: x, y, z" in result.stdout
    assert repr(alpha().diagram()) in result.stdout
    assert result.stderr == WEIGHTED
    read = gudhi.read_persistence_intervals_grouped_by_dimension(persistence_file="out.pers")
    assert Counter((k, bar) for k, bars in read.items() for bar in bars) == Counter(alpha().persistence())


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            "--complex alpha --weighting lcm --coordinates z,1",
            lambda: alpha(POINTS[:, [2, 0]], weighting="lcm").diagram(),
        ),
        ("--complex alpha --min-persistence 0.01 --jobs 2", lambda: alpha().diagram(min_persistence=0.01)),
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
    main(["points.csv", "--weight-column", "w", "--complex", "alpha", "--max-dimension", "1", "--output", "out.gwd"])
    assert gw.load("out.gwd").bars == tuple(bar for bar in alpha().diagram().bars if bar.dimension < 2)


def test_labels_stay_text_in_every_output(capsys):
    weights, primes = gw.label_weights(LABELS)
    for name in ("out.csv", "out.json"):
        assert main(["points.csv", "--label-column", "kind", "--output", name, "--plot", "out.png"]) == 0
    expected = list(gw.CechComplex(points=POINTS, vertex_weights=weights, weighting="lcm").diagram(2).bars)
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
        ("points.csv --weight-column x --coordinates y,z", "row 2"),
        ("points.csv --weight-column w --output points.csv", "overwrite the input"),
        ("points.csv --weight-column w --output out.xls", "must end in"),
        ("points.csv --weight-column w --plot nowhere/out.png", "does not exist"),
        ("points.csv --weight-column w --threshold nan", "--threshold"),
        ("points.csv --weight-column w --max-dimension -1", "--max-dimension"),
        ("points.csv --weight-column w --jobs 0", "--jobs"),
        ("points.csv --pairs", "--permutations N"),
        ("points.csv --distance-matrix --complex alpha", "or be 'cech' or 'rips'"),
        ("points.csv --plot out.png --plot-cycles out.png", "overwrite the file of --plot"),
        ("far.csv --weight-column w", "row 3, column 'x'"),
    ],
)
def test_a_mistake_gets_one_line(arguments, cause, capsys):
    Path("far.csv").write_text("x,w\n0.5,2\n1e200,1\n")
    assert main(arguments.split()) == 1
    output = capsys.readouterr()
    assert output.out == ""
    assert output.err.count("\n") == 1
    assert cause in output.err


@pytest.mark.parametrize(
    ("arguments", "before", "cause"),
    [
        (
            "points.csv --weight-column w --complex rips --max-simplices 99",
            WEIGHTED,
            "lower --threshold or --max-dimension",
        ),
        ("points.csv --permutations 9", PLAIN, "give --label-column"),
        (
            "points.csv --coordinates x --plot-cycles out.png",
            said("read 15 points; coordinates: x"),
            "2 or 3 coordinates",
        ),
        (
            "twice.csv --weight-column w --complex alpha",
            said("read 3 points; coordinates: x, y; weights"),
            "rows 2 and 4 are the same point",
        ),
    ],
)
def test_a_mistake_that_shows_after_the_reading_gets_one_last_line(arguments, before, cause, capsys):
    Path("twice.csv").write_text("x,y,w\n0.5,0,2\n1.5,1,1\n0.5,0,3\n")
    assert main(arguments.split()) == 1
    output = capsys.readouterr()
    *lines, last = output.err.splitlines(keepends=True)
    assert output.out == ""
    assert "".join(lines) == before
    assert last.startswith("gudhi-weighted: error: ") and cause in last


@pytest.mark.parametrize(
    ("options", "builder", "top"),
    [
        ("--label-column kind", gw.CechComplex(points=POINTS, labels=LABELS), 2),
        ("--label-column kind --complex cech", gw.CechComplex(points=POINTS, labels=LABELS), 2),
        ("--label-column kind --coordinates x,y", gw.CechComplex(points=POINTS[:, :2], labels=LABELS), 1),
        ("--label-column kind --coordinates x,y,z,w", gw.RipsComplex(points=np.c_[POINTS, WEIGHTS], labels=LABELS), 1),
        (
            "--label-column kind --weighting product",
            gw.RipsComplex(points=POINTS, labels=LABELS, weighting="product"),
            1,
        ),
        ("--weight-column w", gw.RipsComplex(points=POINTS, vertex_weights=WEIGHTS), 1),
        (
            "--weight-column w --weighting lcm",
            gw.CechComplex(points=POINTS, vertex_weights=WEIGHTS, weighting="lcm"),
            2,
        ),
        ("--weight-column w --complex cech", gw.CechComplex(points=POINTS, vertex_weights=WEIGHTS), 1),
        ("", gw.AlphaComplex(POINTS), 2),
    ],
)
def test_the_default_complex_weighting_and_dimension(options, builder, top, capsys):
    assert main(f"points.csv {options} --output out.gwd".split()) == 0
    expected, printed = builder.diagram(top), capsys.readouterr()
    assert gw.load("out.gwd") == expected
    assert gw.load("out.gwd").labels == expected.labels
    assert repr(expected) in printed.out
    assert "warning" not in printed.err


def test_the_example_tissue_shows_its_three_nests_with_no_other_option(capsys):
    tissue = Path(__file__).parents[2] / "examples" / "tissue.csv"
    options = "--label-column type --permutations 19 --seed 0 --output out.json"
    assert main([str(tissue), *options.split()]) == 0
    results = json.loads(Path("out.json").read_text())["test"]["results"]
    assert {row["label"]: row["significant"] for row in results if row["significant"]} == {"tumour": 3, "lymphocyte": 1}


@pytest.mark.parametrize("pairs", ["", "--permutations 3 --pairs --seed 0 --max-dimension 0"])
def test_a_bar_that_the_threshold_cut_off_says_so(pairs):
    for name in ("out.csv", "out.json"):
        assert (
            main(f"points.csv --label-column kind --complex rips --threshold 0.4 {pairs} --output {name}".split()) == 0
        )
    expected = (
        gw.RipsComplex(points=POINTS, labels=LABELS, max_edge_length=0.4)
        .diagram(0 if pairs else 1)
        .to_pandas()["cut_off"]
    )
    with open("out.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert expected.any()
    assert [row["cut_off"] for row in rows[: len(expected)]] == list(map(str, expected))
    assert all(row["cut_off"] == str(row["death"] == "inf") for row in rows[len(expected) :])
    bars = json.loads(Path("out.json").read_text())["bars"]
    assert [str(bar["cut_off"]) for bar in bars] == [row["cut_off"] for row in rows]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--weight-column m", "only 0 and 1, as in a mask.*give the mask as --label-column"),
        ("--weight-column c", "a weight is 0.*give them as --label-column; if they are weights, give --weighting"),
        ("--label-column size", "6 different numbers for 6 points"),
        ("--label-column size --regions", "6 different numbers for 6 points"),
    ],
)
def test_a_mask_is_no_weights_and_a_measurement_no_labels(options, cause, capsys):
    Path("cells.csv").write_text("x,y,c,m,size\n" + "".join(f"{i},{i * i},{i % 3},{i % 2},{i}.25\n" for i in range(6)))
    assert main(["cells.csv", *options.split()]) == 1
    assert re.search(cause, capsys.readouterr().err)


def test_no_weights_and_ordinary_points():
    main(["points.csv", "--output", "out.gwd", "--plot-cycles", "out.png"])
    assert gw.load("out.gwd") == alpha(weights=None).diagram()
    Path("gaps.csv").write_text("x,kind\n0,\n1,a\n2,\n")
    main(["gaps.csv", "--label-column", "kind", "--missing-labels", "keep", "--output", "out.gwd"])
    assert gw.load("out.gwd").labels == {"a": 2}
    assert gw.load("out.gwd").primes == (2,)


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
    assert str(test) in capsys.readouterr().out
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
    "gudhi-weighted: error: in dimension 1 every torsion bar of this alpha complex is infinite, also in each shuffle, "
    "so the test can tell nothing; use --complex cech with --weighting lcm\n"
)


def interrupt(*arguments, **options):
    raise KeyboardInterrupt


@pytest.mark.parametrize("more", ["", "--pairs", "--weighting product"])
def test_a_futile_test_is_refused_before_any_work(more, capsys, monkeypatch):
    monkeypatch.setattr(gudhi, "AlphaComplex", interrupt)
    assert main(f"{IN_THE_PLANE} --complex alpha {more}".split()) == 1
    assert capsys.readouterr() == ("", FLAT_WITH_LABELS + FUTILE)


@pytest.mark.parametrize("more", ["", "--complex alpha --threshold 0.1", "--complex alpha --max-dimension 0"])
def test_a_test_that_can_tell_is_run(more, capsys):
    assert main(f"{IN_THE_PLANE} --seed 0 {more}".split()) == 0
    assert capsys.readouterr().err == FLAT_WITH_LABELS


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--threshold -1", "--threshold must be at least 0"),
        ("--min-persistence nan", "--min-persistence must be a number"),
        ("--permutations 0", "--permutations must be at least 1"),
        ("--permutations 1 --seed -1", "--seed must be at least 0"),
        ("--seed 0", "--pairs and --seed belong to the test; give --permutations N too"),
        (
            "--threshold 1",
            "--threshold is a squared radius for alpha, a diameter for cech and an edge's length for rips, so it needs "
            "--complex",
        ),
        ("--distance-matrix --plot-cycles a.png", "--plot-cycles needs points, and not --distance-matrix"),
        ("--only a", "--only belongs to a test; give --permutations N or --regions too"),
        (
            "--sample-column w",
            "a diagram would lay the samples over each other: with --sample-column give --sample NAME, or --regions",
        ),
        ("--neighbors 5", "--neighbors needs --regions"),
        ("--gap 0", "--gap needs --regions"),
        ("--output-labels a.csv", "--output-labels needs --regions"),
        ("--output-points a.csv", "--output-points needs --regions"),
        (
            "--output a.geojson",
            "the name for --output must end in one of .pers, .csv, .json, .gwd; not 'a.geojson', which needs --regions",
        ),
    ],
)
def test_refusals_name_flags(arguments, message, capsys):
    assert main(["points.csv", *arguments.split()]) == 1
    assert capsys.readouterr() == ("", said(f"error: {message}"))


@pytest.mark.parametrize(
    ("arguments", "before", "message"),
    [
        ("--weight-column w --permutations 1 --pairs", WEIGHTED, "--pairs needs at least two labels"),
        ("--weight-column w --permutations 1 --only 5", WEIGHTED, "--only: '5' is not among '2', '3'"),
        (
            "--coordinates x,y --permutations 1",
            FLAT,
            "there is nothing to test: give --label-column, or a --weight-column whose weights are not all units",
        ),
        (
            "--weight-column w --merge-duplicates lcm",
            WEIGHTED,
            "--merge-duplicates is for --complex alpha; the rips complex keeps every point",
        ),
        (
            "--complex cech --max-dimension 1 --max-simplices 9",
            PLAIN,
            "the complex would have 575 simplices, above --max-simplices=9; lower --threshold or --max-dimension, or "
            "raise --max-simplices if there is the memory for it",
        ),
    ],
)
def test_refusals_after_the_reading_name_flags(arguments, before, message, capsys, monkeypatch):
    monkeypatch.setattr(diagram_job, "on_workers", interrupt)  # they come before the work
    assert main(["points.csv", *arguments.split()]) == 1
    assert capsys.readouterr() == ("", before + said(f"error: {message}"))


def test_unmarked_coordinates_are_refused_with_the_option_to_copy(capsys):
    np.savetxt("cells.csv", cloud(6, 4), delimiter=",", header="area,mean,solidity,extent", comments="")
    assert main(["cells.csv"]) == 1
    option = capsys.readouterr().err.split()[-2:]
    assert option == ["--coordinates", "area,mean"]
    assert main(["cells.csv", *option]) == 0
    assert capsys.readouterr().out.startswith("6 points; coordinates: area, mean\n")


@pytest.mark.parametrize("job", [[], ["--locate", "1"], ["--remnants", "1"]])
def test_groups_over_each_other_are_one_sample_as_strata(job, capsys):
    rows = [f"{x},{y},{'ab'[i % 2]},{i % 3}\n" for i, (x, y) in enumerate(cloud(60, 2))]
    Path("cells.csv").write_text("x,y,kind,batch\n" + "".join(rows))
    assert main(["cells.csv", "--label-column", "kind", *job]) == 1
    assert "--strata-column" in capsys.readouterr().err
    assert main(["cells.csv", "--label-column", "kind", "--strata-column", "batch", *job]) == 0
    assert capsys.readouterr().out.startswith("60 points; ")


def test_a_closed_standard_error_leaves_the_output_alone(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["points.csv"]) == 0
    assert capsys.readouterr().out.startswith("15 points; ")


@pytest.mark.parametrize("pairs", [False, True])
def test_only_and_strata_serve_the_permutation_test(pairs, capsys):
    builder = gw.CechComplex(points=POINTS, labels=LABELS)
    test = gw.permutation_test(builder, n_permutations=19, seed=1, pairs=pairs, only="é<b>", strata=WEIGHTS)
    arguments = "points.csv --label-column kind --complex cech --weighting lcm --permutations 19 --seed 1"
    arguments += " --only é<b> --strata-column w"
    if pairs:
        arguments += " --pairs"
    assert main(f"{arguments} --output out.json --plot out.png --plot-cycles cycles.png".split()) == 0
    assert str(test) in capsys.readouterr().out
    written = json.loads(Path("out.json").read_text())
    results = written["test"]["results"]
    assert written["strata"] == "w"
    assert {row["label"] for row in results} == {"é<b>"}
    assert [row["null"] for row in results] == [test.null("é<b>", around=row.get("around")).tolist() for row in results]
    tested = [bar["labels"] for bar in written["bars"] if bar["pvalue"] is not None]
    assert tested and all("é<b>" in labels for labels in tested)
    assert all(Path(name).read_bytes().startswith(b"\x89PNG") for name in ("out.png", "cycles.png"))


def test_without_labels_only_names_primes():
    arguments = "points.csv --weight-column w --complex cech --weighting lcm --permutations 19 --seed 1 --only 3"
    assert main(f"{arguments} --output out.json --plot out.png --plot-cycles cycles.png".split()) == 0
    assert [row["label"] for row in json.loads(Path("out.json").read_text())["test"]["results"]] == [3]


@pytest.mark.filterwarnings("error")
def test_cycles_after_few_shuffles_bring_no_warning_of_pythons():
    assert main(f"{IN_THE_PLANE} --complex cech --weighting lcm --plot-cycles cycles.png".split()) == 0


def test_a_picture_says_no_p_of_a_label_that_was_not_tested(monkeypatch):
    pages = []
    monkeypatch.setattr(pictures, "save", lambda page, path: pages.append(page))
    arguments = "points.csv --label-column kind --complex cech --weighting lcm --permutations 19 --seed 1 --only é<b>"
    assert main(f"{arguments} --plot-cycles cycles.png".split()) == 0
    whole, close_up = pages[0].axes
    assert whole.get_title() == "The longest torsion bar of each tested label; none has p ≤ 0.05"
    assert close_up.get_title().startswith("(1) é<b>")


def test_a_place_that_cannot_be_written_is_refused_at_once(capsys, monkeypatch):
    Path("folder.csv").mkdir()
    assert main(["points.csv", "--output", "folder.csv"]) == 1
    assert capsys.readouterr().err == said("error: folder.csv is a folder; give --output the name of a file")
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    assert main(["points.csv", "--output", "out.csv"]) == 1
    assert capsys.readouterr().err == said(f"error: the folder {Path.cwd()} for --output cannot be written to")


def test_a_link_to_the_input_is_not_overwritten(capsys):
    Path("link.csv").hardlink_to("points.csv")
    assert main(["points.csv", "--output", "link.csv"]) == 1
    assert "would overwrite the input" in capsys.readouterr().err


def test_labels_on_a_matrix_get_the_lcm_and_a_threshold_needs_no_complex():
    np.savetxt("matrix.txt", squareform(pdist(POINTS)))
    options = "--distance-matrix --point-data points.csv --label-column kind --threshold 0.6 --output out.gwd"
    assert main(["matrix.txt", *options.split()]) == 0
    assert gw.load("out.gwd") == gw.RipsComplex(points=POINTS, labels=LABELS, max_edge_length=0.6).diagram()


def test_zeros_that_were_meant_as_no_edge_are_refused(capsys):
    np.savetxt("path.txt", [[0, 1, 0], [1, 0, 2], [0, 2, 0]])
    assert main(["path.txt", "--distance-matrix"]) == 1
    assert "error: 1 of 3 pairs of points are at the distance 0" in capsys.readouterr().err
