import random
from pathlib import Path

import numpy as np
import pytest

from gudhi_weighted.readers import limits
from gudhi_weighted.readers.text import TableError

CLEAN = "name,x,y,w\nZoë,0.5,-1.25,2\nCôte d’Or,3.0,4.5,30\n007,1e-3,6.75,1\n"
POINTS = [[0.5, -1.25], [3.0, 4.5], [0.001, 6.75]]
WATER = "3\nwater, 1 molecule\nO 0.0 0.0 0.117\nH 0.0 0.757 -0.469\nH 0.0 -0.757 -0.469\n"


def flags(options):
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]


@pytest.fixture
def read(load):
    return lambda content, name="points.csv", **options: load(content, *flags(options), name=name)


@pytest.fixture
def refusal(refuse):
    return lambda content, name="points.csv", **options: refuse(content, *flags(options), name=name)


SAVED_AS = {
    "clean": CLEAN,
    **{name: ("\ufeff" + CLEAN).encode(name) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")},
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "code page": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace("Côte d’Or", '"Côte d’Or"').replace(",", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Survey of 2024\n\n" + CLEAN,
    "padded title": "Inputs,,,\nRun,7,,\n,,,\n" + CLEAN,
    "title as wide as the table": "Sites, north, south, east\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "comments": "#####\n" + CLEAN.replace("\n", '\n# 5" apart, or so\n'),
    "commented header": "# " + CLEAN,
    "header in another case": CLEAN.replace("name,x,y,w", " Name , X,Y ,W"),
    "weights as floats": CLEAN.replace(",2\n", ",2.0\n").replace(",30\n", ",3e1\n"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "all quoted": "\n".join('"' + line.replace(",", '" , "') + '"' for line in CLEAN.splitlines()),
    "minus sign": CLEAN.replace("-", "−"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_saved_forms_give_the_clean_result(read, form):
    table = read(SAVED_AS[form], label_column="name")
    assert table.points.dtype == np.float64
    assert table.points.tolist() == POINTS
    assert [name.lower() for name in table.coordinates] == ["x", "y"]
    assert read(SAVED_AS[form], weight_column="w").weights == [2, 30, 1]
    assert table.labels == ["Zoë", "Côte d’Or", "007"]


@pytest.mark.parametrize(
    ("header", "row", "note"),
    [
        ("", "{a},{b}", None),
        ("", " {a} \t {b}", None),
        ("My three points\n", "{a} {b}", "title"),
        ("Points\n", "{a},{b}", "title"),
        ("# x y\n", "{a} {b}", None),
        ("a,b,kind\n", "{a},{b},oak 1234567", "'kind' was left out as text"),
        ("a,b,day\n", "{a},{b},01.02.2024", "'day' was left out as text"),
        ("y,mass,x\n", "{b},7,{a}", "'mass' was left out"),
        (",a,b\n", "{i},{a},{b}", "index"),
        (",0,1\n", "{i},{a},{b}", "index"),
        ("#,a,b\n", "{i},{a},{b}", "index"),
        ("Unnamed: 0,a,b\n", "{i}0,{a},{b}", "index"),
        ("a,b,ID\n", "{a},{b},{i}7", "index"),
        ("X,x,y\n", "{i},{a},{b}", "'X' was left out"),
        ("a b\n", "{i} {a} {b}", "index"),
        ('"a","b"\n', '"{i}5",{a},{b}', "index"),
        ("", "{i},{a},{b}", "index"),
    ],
)
def test_default_coordinates(read, header, row, note):
    table = read(header + "\n".join(row.format(i=i, a=a, b=b) for i, (a, b) in enumerate(POINTS, 1)))
    assert table.points.tolist() == POINTS
    assert table.weights is None and table.labels is None
    assert note in table.notes[0] if note else not table.notes


@pytest.mark.parametrize(
    ("content", "options", "points"),
    [
        ("1,5 2,5\n3,5 4\n", {}, [[1.5, 2.5], [3.5, 4]]),
        ("1,5\t2,5\n3,5\t4\n", {}, [[1.5, 2.5], [3.5, 4]]),
        ('x,y\n"1,5","2,5"\n', {}, [[1.5, 2.5]]),
        ("5\t\t2\n300\t4\n", {}, [[5, 2], [300, 4]]),
        ("100,200,300\n400,500,600\n", {}, [[100, 200, 300], [400, 500, 600]]),
        ("100 200 300\n400 500 600\n", {}, [[100, 200, 300], [400, 500, 600]]),
        ("\u200bEast End,b\n5,2\n", {"coordinates": "east_end"}, [[5]]),
        ("1.5D+01 2d0\n", {}, [[15, 2]]),
        ("x\n0\n1\n2\n", {}, [[0], [1], [2]]),
        ("x\n1,5\n3,5\n", {"decimal": ","}, [[1.5], [3.5]]),
        ("x\ty\n1,234\t5\n", {"decimal": ","}, [[1.234, 5]]),
        ("x\ty\n1,234\t5\n", {"decimal": "."}, [[1234, 5]]),
        ("x;y\n1.234,5;5\n", {"decimal": ","}, [[1234.5, 5]]),
        ("5:2\n3:4\n", {"delimiter": ":"}, [[5, 2], [3, 4]]),
        ("5\t2\n3\t4\n", {"delimiter": "tab"}, [[5, 2], [3, 4]]),
        ("0,5\n1,7\n2,4\n", {"coordinates": "2,1"}, [[5, 0], [7, 1], [4, 2]]),
        ("a,b,c\n5,,3\n6,oops,4\n", {"coordinates": " C,1"}, [[3, 5], [4, 6]]),
    ],
)
def test_marks_and_options(read, content, options, points):
    assert read(content, **options).points.tolist() == points


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        ("", ["no rows"]),
        ("x,y\n", ["no rows"]),
        ("x,y\n1,2\n3\n4,5\n", ["row 3, column 2", "expected 2 cells"]),
        ("x,y\n1,2\n3,4,5\n", ["row 3, column 3"]),
        ("5,2\n3,4,5\n6,7,8\n", ["row 1"]),
        ("5;2;3\n3,4,5\n6,7,8\n", ["row 1"]),
        ("New York City 1.5 2.5\nOslo 3 4\nRome 5 6\n", ["row 1"]),
        (",0,1\n5,2,3\n4,7,6\n", ["row 1, column 1", "empty"]),
        ("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n", ["row 4", "totals"]),
        ("a,b\nfoo,bar\n5,2\n", ["row 2", "not a number"]),
        ("NaN,NaN\n5,2\n", ["row 1", "finite"]),
        ("x,y\n5,2,3\n4,5,6\n", ["row 1", "expected 3 cells"]),
        ("x,y\n1,1e999\n", ["row 2, column 'y'", "too large"]),
        ("x,x,y\n1,2,3\n", ["both named", "--coordinates"]),
        ("a,b\n5,1.5 mm\n7,2.5 mm\n", ["row 2, column 'b'"]),
        ("0,5\n1,7\n2,4\n", ["index", "--coordinates 2 or --coordinates 1,2"]),
        ("0,1\n0.5,0.25\n0.75,1.5\n", ["row 1", "column numbers"]),
        ("x\n1,5\n3,5\n", ["row 2", "--decimal"]),
        ("x\ty\n1,234\t5\n", ["row 2, column 'x'", "--decimal"]),
        ("x;y\n1.234;5\n17;6\n", ["row 2, column 'x'", "--decimal"]),
        ("x;y\n1,5;2,5\n3.5;4,5\n", ["row 3, column 'x'", "--decimal"]),
        ('x,y,name\n1,2,"a\n3,4,b\n', ["row 2", "quotation mark"]),
        ("x,y,name\n1,2,é\n".encode() + b"3,4,\xe9\n", ["row 3", "--encoding"]),
        (b"PK\x03\x04", ["save the table as CSV"]),
        (bytes(range(9, 128)) + bytes(9), ["binary"]),
        ("1," * 60_000, ["row 1", "characters"]),
        ("1," * 5_000, ["more than 4,096 columns"]),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_refusals(refusal, content, parts):
    message = refusal(content)
    assert all(part in message for part in parts), message


@pytest.mark.parametrize("bad", ["", "NaN", "-inf", "oops", "1.2.3", "1_0", "#N/A", "####"])
@pytest.mark.parametrize("header", ["", "c1,c2,c3\n", "Title\nx,y,z\n"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_one_bad_cell_is_an_error_wherever_it_is(refusal, bad, header, delimiter):
    for row, column in np.ndindex(3, 3):
        cells = [["5.5", "2", "3"], ["4", "7.25", "6"], ["9", "8", "1.5"]]
        cells[row][column] = bad
        content = (header + "\n".join(map(",".join, cells))).replace(",", delimiter)
        assert refusal(content).startswith(f"row {header.count(chr(10)) + row + 1}, column ")


@pytest.mark.parametrize(
    ("option", "value"),
    [("weight_column", "mass"), ("label_column", "9"), ("encoding", "hex"), ("delimiter", "ab")],
)
def test_bad_options_are_named(refusal, option, value):
    assert "--" + option.replace("_", "-") in refusal(CLEAN, **{option: value})


def test_lines_count_everything_in_the_file(read):
    table = read('Title\n\nx,y,name\n1,2,"a,\nb"\n# remark\n3,4,"#c"\n', label_column="name")
    assert table.lines == [4, 7]
    assert table.labels == ["a,\nb", "#c"]


def test_code_page_is_noted_and_can_be_given(read):
    content = "x,y,name\n1,2,Москва\n".encode("cp1251")
    assert "--encoding" in read(content).notes[0]
    assert read(content, label_column="name", encoding="cp1251").labels == ["Москва"]


def test_weights_are_exact(read):
    cells = ["9007199254740993", "9007199254740993,0", "1e30", "1,5e1", "-4", "0", "1" + "0" * 5000]
    table = read("x;w\n" + "".join(f"0,5;{cell}\n" for cell in cells), weight_column="2")
    assert table.weights == [2**53 + 1, 2**53 + 1, 10**30, 15, -4, 0, 10**5000]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("0.5", "quantize_weights"),
        ("1." + "0" * 40 + "1", "quantize_weights"),
        ("1e999999999", "exponent"),
        ("", "empty"),
    ],
)
def test_bad_weights(refusal, cell, cause):
    message = refusal(f"x,w\n1,2\n3,{cell}\n", weight_column="w")
    assert message.startswith("row 3, column 'w'") and cause in message


@pytest.mark.parametrize("name", ["water.xyz", "water.txt"])
@pytest.mark.parametrize("comment", ["water", "", "1 2 3 4", '"', "Properties=species:S:1:pos:R:3"])
def test_xyz(read, name, comment):
    table = read(WATER.replace("water, 1 molecule", comment), name, weight_column="atomic_number")
    assert table.points.tolist() == [[0, 0, 0.117], [0, 0.757, -0.469], [0, -0.757, -0.469]]
    assert table.labels == ["O", "H", "H"]
    assert table.weights == [8, 1, 1]
    assert table.lines == [3, 4, 5]


def test_xyz_with_further_columns(read):
    table = read("2\n\nOg 1 2 3 0.5\n17 4 5 6 0.5\n", "a.xyz", weight_column="atomic_number")
    assert table.points.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert table.weights == [118, 17]
    assert table.labels == ["Og", "Cl"]


def test_plain_table_named_xyz(read):
    table = read("5 2 3\n4 5 6\n", "scan.xyz")
    assert table.points.tolist() == [[5, 2, 3], [4, 5, 6]]
    assert table.labels is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (WATER * 2, "row 6: a second frame"),
        ("4" + WATER[1:], "row 1: the atom count is 4"),
        ("2" + WATER[1:], "row 1: the atom count is 2"),
        ("9" * 20 + WATER, "more than 5,000,000"),
        (WATER.replace("O ", "Qq "), "row 3, column 'element'"),
        (WATER.replace("0.117", "nan"), "row 3, column 'z'"),
        (WATER.replace("water", "Properties=pos:R:3:species:S:1"), "row 3, column 'x'"),
        (WATER.replace("water", "Properties=species:S:1:vel:R:3"), "row 2"),
    ],
)
def test_bad_xyz(refusal, content, cause):
    assert cause in refusal(content, "a.xyz", weight_column="atomic_number")


def test_paths_that_are_not_files(refusal, tmp_path):
    assert "directory" in refusal(tmp_path)
    assert "cannot read" in refusal(Path("absent.csv"))


@pytest.mark.parametrize(("limit", "cause"), [("MAX_BYTES", "larger"), ("MAX_LINES", "lines"), ("MAX_CELLS", "cells")])
def test_size_limits(refusal, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 3)
    assert cause in refusal(CLEAN)


def test_mutated_files_give_a_table_or_a_table_error(read):
    rng = random.Random(0)
    samples = [form if isinstance(form, bytes) else form.encode() for form in SAVED_AS.values()]
    samples += [WATER.encode(), b"0 1.5 2\n1 3 4.5\n2 5 6\n", b"a\n1\n"] * 6
    pieces = [b"", b"\xff", b"\0", b"nan", b"e999", "²".encode(), *(bytes([byte]) for byte in b'\n\r\t ,;."#-01x')]
    choices = [{}, {"weight_column": "2"}, {"weight_column": "atomic_number"}, {"label_column": "1"}, {"decimal": ","}]
    for _ in range(2000):
        data = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 5)):
            at = rng.randint(0, len(data))
            data[at : at + rng.choice([0, 1, 1, 20])] = rng.choice(pieces)
        try:
            table = read(bytes(data), rng.choice(["a.csv", "a.xyz"]), **rng.choice(choices))
        except TableError as error:
            assert len(str(error).splitlines()) == 1
        else:
            assert table.points.shape == (len(table.lines), len(table.coordinates))
            assert table.points.size and np.isfinite(table.points).all()


@pytest.mark.parametrize("blank", ["", "\n", ",,\n"])
def test_a_blank_row_does_not_make_an_index_a_coordinate(load, refuse, blank):
    assert load(f"0,1.5,2.5\n1,3.5,4.5\n2,5.5,6.5\n{blank}").points.tolist() == [[1.5, 2.5], [3.5, 4.5], [5.5, 6.5]]
    assert "may be an index" in refuse(f"0,1,2\n1,3,4\n2,5,6\n{blank}")


def test_a_file_that_ends_inside_quotation_marks_is_refused(refuse):
    assert refuse('x,y,kind\n1,2,"T cell"\n3,4,"T c').startswith("row 3: a quotation mark is never closed")


@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_sign_before_a_quotation_mark_begins_a_comment(load, delimiter):
    content = 'kind,x,y\n"T-cell",1,2\n#"B-cell",3,4\n"T-cell",5,6\n'.replace(",", delimiter)
    assert load(content, "--label-column", "kind").labels == ["T-cell", "T-cell"]


def test_long_cells_may_lie_across_the_end_of_the_first_rows(load):
    assert len(load("x,y,note\n" + '1,2,"a 1\nb 2\nc 3"\n' * 200).points) == 200
