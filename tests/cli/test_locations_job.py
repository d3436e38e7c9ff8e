import json
from pathlib import Path

import pandas as pd
import pytest
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.cli import main

POINTS = cloud(40)
LABELS = ["C", "N", "=O", "C"] * 10


@pytest.fixture(autouse=True)
def _table(_scratch_folder):
    pd.DataFrame(POINTS, columns=list("xyz")).assign(kind=LABELS).to_csv("points.csv", index=False)


@pytest.mark.parametrize(("options", "kind"), [("", gw.AlphaComplex), ("--complex rips", gw.RipsComplex)])
def test_the_summary_and_the_files_are_the_librarys(options, kind, capsys):
    expected = gw.locate(kind(points=POINTS, labels=LABELS), min_persistence=0.001, slack=0.02)
    job = f"points.csv --label-column kind --locate 1 --min-persistence 0.001 --slack 0.02 {options}".split()
    assert main([*job, "--output", "out.csv", "--plot", "out.png"]) == 0
    assert capsys.readouterr().out.endswith(f"\n\n{expected}\n")
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    table, written = expected.to_pandas(), pd.read_csv("out.csv", float_precision="round_trip")
    rows = [[point + 2 for point in own.points] for own in expected]  # the header is row 1
    assert list(written) == [*table, "rows"]
    assert written["death"].equals(table["death"])
    assert written["composition"].tolist() == [f"'{text}" if text[0] == "=" else text for text in table["composition"]]
    assert [list(map(int, text.split())) for text in written["rows"]] == rows

    assert main([*job, "--output", "out.json"]) == 0
    document = json.loads(Path("out.json").read_text())
    assert (document["dimension"], document["slack"]) == (1, 0.02)
    assert document["bars"] == table.assign(rows=rows).to_dict("records")


def test_without_labels(capsys):
    assert main("points.csv --coordinates x,y,z --locate 0 --plot out.png --output out.json".split()) == 0  # noqa: SIM905
    assert "40 bars in dimension 0" in capsys.readouterr().out
    assert json.loads(Path("out.json").read_text())["bars"][0]["death"] is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--slack 1", "--slack needs --locate K"),
        ("--locate -1", "--locate must be at least 0"),
        ("--locate 3", "no bars in dimension 3"),
        ("--locate 1 --slack -1", "--slack must be at least 0"),
        ("--locate 1 --min-persistence -1", "--min-persistence must be at least 0"),
        ("--locate 1 --remnants 1", "--locate takes no --remnants"),
        ("--locate 1 --permutations 9", "--locate takes no --permutations"),
        ("--locate 1 --regions", "--regions takes no --locate"),
        ("--locate 1 --output out.pers", "must end in one of .csv, .json"),
    ],
)
def test_refusals(options, message, capsys):
    assert main(["points.csv", "--label-column", "kind", *options.split()]) == 1
    assert message in capsys.readouterr().err
