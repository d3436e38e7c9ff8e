"""Regular lines are split many at once, and short decimals parsed many at once. Neither may change a reading."""

import random

import numpy as np
import pytest

from gudhi_weighted.readers import rows
from gudhi_weighted.readers.columns import plain_numbers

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
    one_by_one = outcome(load, content)
    monkeypatch.setattr(rows, "_ROWS_ABOVE_RUNS", 55)
    monkeypatch.setattr(rows, "_RUN_LINES", rng.choice([1, 2, 7]))
    assert outcome(load, content) == one_by_one


def test_a_long_file(load, refuse):
    points = np.random.default_rng(0).normal(size=(3000, 2)).round(4)
    body = "".join(f"{i + 1} {x} {y} {'ab'[i % 2]}\n" for i, (x, y) in enumerate(points))
    table = load("x y kind\n" + body, "--label-column=kind")  # as R writes row numbers
    assert table.points.tolist() == points.tolist()
    assert table.labels == ["a", "b"] * 1500
    assert table.lines == list(range(2, 3002))
    assert "row 2501, column 'x'" in refuse("x y kind\n" + body.replace("\n2500 ", "\n2500 ?"))


def test_short_decimals_are_rounded_as_by_float():
    rng = random.Random(0)
    cells = ["5.", ".5", "-.5", "007", "999999999999999", ".00000000000001"]
    for _ in range(20_000):
        digits = str(rng.randrange(10 ** rng.randrange(1, 14)))
        place = rng.randrange(len(digits) + 1)
        cells.append(f"{rng.choice(['', '-'])}{digits[:place]}.{digits[place:]}")
    for more in ([], ["9007199254740993"], ["0.1234567890123456789"], ["1e-3"]):
        assert plain_numbers("\0".join(cells + more), ".").tolist() == [float(cell) for cell in cells + more]


@pytest.mark.parametrize("cell", ["1.2.3", ".-5", "1-2", "-", ".", "-.", "--1", "1 2", "5.-"])
@pytest.mark.parametrize("place", range(3))
def test_what_is_no_number_is_not_plain(cell, place):
    cells = ["1.5", "2"]
    cells.insert(place, cell)
    assert plain_numbers("\0".join(cells), ".") is None


def test_a_title_may_be_long(load):
    table = load("three plain words\n" * 1500 + "x y kind\n" + "1.5 2.5 a\n" * 1500)
    assert table.coordinates == ("x", "y")
    assert len(table.points) == 1500
