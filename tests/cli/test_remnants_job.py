import csv
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.cli import main

POINTS = cloud(20)
LABELS = ["C", "N", "=O", "C"] * 5
JOB = "points.csv --label-column kind --weighting lcm --remnants 1"


@pytest.fixture(autouse=True)
def _table(_scratch_folder):
    pd.DataFrame(POINTS, columns=list("xyz")).assign(kind=LABELS).to_csv("points.csv", index=False)


@pytest.mark.parametrize("through", [False, True])
@pytest.mark.parametrize(("name", "kind"), [("alpha", gw.AlphaComplex), ("rips", gw.RipsComplex)])
def test_the_summary_and_the_files_are_the_librarys(name, kind, through, capsys):
    expected = kind(points=POINTS, labels=LABELS).remnants(1, through=through)
    job = [*JOB.split(), "--complex", name, *["--through"] * through]
    assert main([*job, "--output", "out.csv", "--plot", "out.png"]) == 0
    assert capsys.readouterr().out.endswith(f"\n\n{expected}\n".replace("through=True", "--through"))
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    with open("out.csv", encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    table = expected.to_pandas()
    assert header == list(table)
    assert [list(map(float, row[:5])) for row in rows] == table.values[:, :5].tolist()
    assert [row[5] for row in rows] == [f"'{text}" if text[0] == "=" else text for text in table["labels"]]

    assert main([*job, "--output", "out.json"]) == 0
    document = json.loads(Path("out.json").read_text())
    assert document["through"] == through
    assert document["primes"] == expected.labels
    assert [row["death"] or np.inf for row in document["remnants"]] == table["death"].tolist()
    assert [row["order"] for row in document["remnants"]] == list(map(str, table["order"]))
    if through:
        assert [row["labels"] for row in document["bars"]] == expected.by_bar()["labels"].tolist()
    else:
        assert "bars" not in document


@pytest.mark.parametrize(("through", "kind"), [(True, gw.AlphaComplex), (False, gw.CechComplex)])
def test_marks_are_on_the_alpha_complex_and_torsion_on_the_cech_complex(through, kind):
    job = ["points.csv", "--label-column", "kind", "--remnants", "1", *["--through"] * through]
    assert main([*job, "--output", "out.csv"]) == 0
    expected = kind(points=POINTS, labels=LABELS).remnants(1, through=through).to_pandas()
    assert pd.read_csv("out.csv", float_precision="round_trip")["filled"].tolist() == expected["filled"].tolist()


def test_dimension_0_and_a_threshold(capsys):
    assert (
        main([*JOB.replace("1", "0").split(), "--complex", "alpha", "--threshold", "0.03", "--output", "out.csv"]) == 0
    )
    assert "Remnants in dimension 0" in capsys.readouterr().out
    assert pd.read_csv("out.csv")["cut_off"].any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("points.csv --through", "--through needs --remnants K"),
        ("points.csv --remnants -1", "at least 0"),
        (f"{JOB} --permutations 9 --max-dimension 0", "--remnants takes no --max-dimension and no --permutations"),
        (f"{JOB} --plot-cycles out.png", "--remnants takes no --plot-cycles"),
        (f"{JOB} --output out.gwd", "must end in one of .csv, .json"),
        ("points.csv --label-column kind --regions --remnants 0", "--regions takes no --remnants"),
        (f"{JOB} --complex cech --through --max-simplices 9", "above --max-simplices=9"),
    ],
)
def test_mistakes(arguments, message, capsys):
    assert main(arguments.split()) == 1
    assert message in capsys.readouterr().err


def test_the_refusal_of_cech_names_the_alpha_complex(capsys, monkeypatch):
    monkeypatch.setattr("gudhi_weighted.runtime.memory.fits", lambda needed: needed < 10**4)
    assert main([*JOB.split(), "--complex", "cech", "--through"]) == 1
    assert "use --complex alpha" in capsys.readouterr().err


def test_without_weights_the_advice_names_the_options(capsys):
    assert main(["points.csv", "--coordinates", "x,y,z", "--remnants", "1"]) == 0
    assert "Give --label-column, or a --weight-column" in capsys.readouterr().out
