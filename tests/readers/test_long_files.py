"""Regular lines go to pandas as they are, and others are split first. That must not change a reading."""

import random

import numpy as np
import pytest

from gudhi_weighted.readers import delimited

ODD_LINES = ["", ",,", " , , ", "# 1,2,a", "  // so", "1,2", "1,2,a,b", "1,2,a,", "1,2,", "1,,a", "#N/A,2,a", "1,2,3"]
ODD_LINES += ['1,2,"a,b"', '1,2,"a\nb"', '1,2,"a""b"', '1,2,"', '1,2,""', '"1", "2", "a"', '1,2,a"b', "1,2,a\n1"]
ODD_LINES += ["1,2\n3,4,a,5", " 1 , 2 , a ", "1,2,a/b", '"","",""', '1,2,"a" ', "1,2,\xa0"]


def outcome(load, content):
    try:
        table = load(content, "--label-column=kind", "--missing-labels=keep")
    except ValueError as error:
        return str(error)
    return table.points.tolist(), table.labels, table.lines, table.notes


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
@pytest.mark.parametrize("form", ["{},{},{}", '{},{},"{}"', '"{}","{}","{}"'])
@pytest.mark.parametrize("odd", ODD_LINES)
def test_lines_at_once_are_lines_one_by_one(load, monkeypatch, odd, form, delimiter):
    rng = random.Random(odd + form)
    lines = [form.format(i / 4, rng.randrange(99), rng.choice("abc")) for i in range(130)]
    lines.insert(rng.choice([rng.randrange(60, 130), 130]), odd)
    content = "\n".join(["x,y,kind", *lines, ""]).replace(",", delimiter)
    monkeypatch.setattr(delimited, "_BLOCK", rng.choice([1, 20, 70]))
    at_once = outcome(load, content)
    monkeypatch.setattr(delimited, "_count_if_regular", lambda block, layout: 0)
    assert outcome(load, content) == at_once


def test_a_long_file(load, refuse):
    points = np.random.default_rng(0).normal(size=(3000, 2)).round(4)
    body = "".join(f"{i + 1} {x} {y} {'ab'[i % 2]}\n" for i, (x, y) in enumerate(points))
    table = load("x y kind\n" + body, "--label-column=kind")  # as R writes row numbers
    assert table.points.tolist() == points.tolist()
    assert table.labels == ["a", "b"] * 1500
    assert table.lines == list(range(2, 3002))
    assert "row 2501, column 'x'" in refuse("x y kind\n" + body.replace("\n2500 ", "\n2500 ?"))


def test_decimals_are_rounded_as_by_float(load):
    rng = random.Random(0)
    cells = [
        "5.",
        ".5",
        "-.5",
        "007",
        "999999999999999",
        ".00000000000001",
        "9007199254740993",
        "0.1234567890123456789",
    ]
    for _ in range(20_000):
        digits = str(rng.randrange(10 ** rng.randrange(1, 20)))
        place = rng.randrange(len(digits) + 1)
        cells.append(f"{rng.choice(['', '-'])}{digits[:place]}.{digits[place:]}")
    assert load("x,y\n" + "".join(f"{cell},0\n" for cell in cells)).points[:, 0].tolist() == list(map(float, cells))


@pytest.mark.parametrize("cell", ["1.2.3", ".-5", "1-2", "-", ".", "-.", "--1", "1 2", "5.-", "True", "0x1", "1e"])
@pytest.mark.parametrize("place", range(3))
def test_what_is_no_number_is_refused(refuse, cell, place):
    cells = ["1.5", "2"]
    cells.insert(place, cell)
    assert refuse("x,y\n" + "".join(f"{cell},0\n" for cell in cells)).startswith(f"row {place + 2}, column 'x'")


def test_a_title_may_be_long(load):
    table = load("three plain words\n" * 1500 + "x y kind\n" + "1.5 2.5 a\n" * 1500)
    assert table.coordinates == ("x", "y")
    assert len(table.points) == 1500


def test_a_quotation_mark_that_is_never_closed_is_refused_with_its_row(refuse):
    assert refuse("x,y,kind\n" + "3,4,b\n" * 500 + '1,2,"a\n' + "3,4,b\n" * 30_000).startswith("row 502: a quotation")


def test_labels_may_be_absent_for_longer_than_pandas_reads_at_once(load):
    table = load("x,y,kind\n" + "1,2,\n" * 300_000 + "3,4,007\n", "--label-column", "kind", "--missing-labels", "drop")
    assert (table.labels, table.lines) == (["007"], [300_002])
