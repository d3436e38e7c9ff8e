import gzip
import io
import random
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from gudhi_weighted.readers import delimited, limits

POINTS = [[0.1, -1.25, 3.0], [1 / 3, 4.5, 1e-7], [2.0, 6.0, 8.5]]
VERTICES = "".join(" ".join(map(repr, point)) + "\n" for point in POINTS)
COLUMNS = {
    **dict(zip("xyz", map(list, zip(*POINTS, strict=True)), strict=True)),
    "w": [2, 6, 1],
    "kind": ["é", "007", "é"],
}


def npy(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


def parquet(columns=COLUMNS, metadata=None):
    arrow, writer = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    writer.write_table(arrow.table(columns, metadata=metadata), file := io.BytesIO(), row_group_size=2)
    return file.getvalue()


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in (sheets or {"cells": [list(COLUMNS), *zip(*COLUMNS.values(), strict=True)]}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def structured():
    return npy(np.rec.fromarrays(list(COLUMNS.values()), names=list(COLUMNS)))


def text():
    return "\n".join(",".join(map(str, row)) for row in [COLUMNS, *zip(*COLUMNS.values(), strict=True)]).encode()


TABLES = [text, parquet, workbook, structured]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("make", TABLES)
def test_a_table_in_any_format(load, make, pack):
    table = load(pack(make()), "--label-column", "kind")
    assert table.points.tolist() == POINTS
    assert table.coordinates == ("x", "y", "z")
    assert table.labels == COLUMNS["kind"]
    assert load(pack(make()), "--weight-column", "w").weights == COLUMNS["w"]


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_LINES", "MAX_CELLS", "MAX_COLUMNS"])
@pytest.mark.parametrize("make", TABLES)
def test_limits_hold_in_any_format(refuse, monkeypatch, make, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert " than " in refuse(make())


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(b"1,2\n" * 50_000),
        lambda: workbook(cells=[["a" * 100, 1]] * 1000),
        lambda: gzip.compress(npy(np.zeros((9999, 2)))),
    ],
)
def test_the_limit_on_bytes_holds_after_unpacking(refuse, monkeypatch, make):
    monkeypatch.setattr(limits, "MAX_BYTES", 50_000)
    assert len(content := make()) < 50_000 and "larger" in refuse(content)


@pytest.mark.parametrize("make", [parquet, workbook, structured, lambda: gzip.compress(text())])
def test_damaged_files_give_a_table_or_one_line(load, refuse, make):
    content, rng = make(), random.Random(0)
    refuse(content[: len(content) // 2])
    for _ in range(100):
        data = bytearray(content)
        data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            assert np.isfinite(load(bytes(data), "--label-column", "kind").points).all()
        except ValueError as error:
            assert len(str(error).splitlines()) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r\r\n", "\r"])
def test_the_size_of_blocks_does_not_matter(load, monkeypatch, encoding, end):
    content = end.join(["x,kind", *(f"{i}.5,{'é' * (i % 5 + 1)}" for i in range(300)), "\x1a"]).encode(encoding)
    monkeypatch.setattr(delimited, "_BLOCK", 8)
    table = load(content, "--label-column", "kind")
    assert table.points[:, 0].tolist() == [i + 0.5 for i in range(300)]
    step = 2 if end == "\r\r\n" else 1  # a spreadsheet shows those with blank rows between them
    assert table.lines == list(range(1 + step, 1 + 301 * step, step))
    assert table.labels == ["é" * (i % 5 + 1) for i in range(300)]


def test_a_long_preamble_loses_no_rows(refuse, monkeypatch):
    monkeypatch.setattr(delimited, "_HEAD", 1)
    assert refuse("some words\n" * 90 + "1.5,2.5\n" * 80).startswith("row 91, column 2")


def test_workbook_as_people_keep_it(load, refuse):
    rows = [["Inputs"], [], [None, "x", "y", "kind"], [None, 1.125, "2,5", 7], [None, 3, 4, None], ["# checked"]]
    content = workbook(cover=[["Made in", 2024]], cells=rows)
    table = load(content, "--decimal", ",", "--label-column", "kind", "--missing-labels", "keep")
    assert table.points.tolist() == [[1.125, 2.5], [3, 4]]
    assert table.labels == ["7", None]
    assert table.lines == [4, 5]
    assert "only 'cells'" in table.notes[0]
    assert "row 3, column 'y'" in refuse(workbook(cells=[["x", "y"], [1, 2], [3, "#DIV/0!"]]))


def test_an_archive_is_no_workbook(refuse):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("points.csv", "1,2\n")
    assert "unpack" in refuse(file.getvalue())


def test_types_in_parquet(load, refuse):
    columns = {"a": np.float32([0.1, 2]), "b": [5, 7], "w": [2**62 + 1, 1], "outline": [[1], [2]], "id": [b"p", None]}
    table = load(parquet(columns | {"__index_level_0__": [4, 9]}), "--weight-column", "w")
    assert table.points.tolist() == [[float(np.float32(0.1)), 5], [2, 7]]
    assert table.weights == [2**62 + 1, 1]
    assert load(parquet(columns), "--coordinates=a,b", "--label-column", "id", "--missing-labels", "keep").labels == [
        "p",
        None,
    ]
    assert refuse(parquet({"x": [1, None], "y": [2, 3]})).startswith("row 2, column 'x'")


def test_arrays(load, refuse):
    assert load(npy(np.asfortranarray(POINTS))).points.tolist() == POINTS
    assert load(npy([4, 2])).points.tolist() == [[4], [2]]
    assert load(npy([[0.5, 6.0], [1.5, 2.0]]), "--weight-column", "2").weights == [6, 2]
    assert "cannot be read" in refuse(npy(np.zeros((2, 2))).replace(b"(2, 2), }    ", b"(9999, 2), } "))
    assert load(npy(np.array(POINTS, ">f8"))).points.tolist() == POINTS
    assert load(npy(np.float16([[0.5, 2], [1, 3]])), "--label-column=2").labels == ["2", "3"]
    assert "Object arrays" in refuse(npy(np.array([{}, {}]), allow_pickle=True))
    assert "shape (2, 2, 2)" in refuse(npy(np.zeros((2, 2, 2))))
    assert "complex" in refuse(npy([1j]))
    assert "no rows" in refuse(npy(np.zeros((0, 2))))
    assert refuse(npy([[1, 2], [3, np.nan]])).startswith("row 2, column 2")


@pytest.mark.parametrize(("make", "module"), [(workbook, "openpyxl"), (parquet, "pyarrow.parquet")])
def test_a_missing_library_names_the_extra(load, monkeypatch, make, module):
    content = make()
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match="'formats' extra"):
        load(content)


def test_text_needs_no_optional_library():
    Path("a.csv").write_text("x,y\n1,2\n")
    code = "import sys, gudhi_weighted.readers.tables as t; t.read_points('a.csv'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"openpyxl", "gemmi", "anndata", "h5py"} & set(loaded)


@pytest.mark.parametrize(
    "content",
    [
        f"OFF\n3 1 0\n{VERTICES}3 0 1 2\n",
        f"# a mesh\nOFF 3 0 0\n\n{VERTICES}",
        f"OFF3 0 0\n{VERTICES}",
        f"nOFF\n3 3 0 0\n{VERTICES}",
        f"nOFF\n3 # dimension\n3 0 0\n{VERTICES}",
        "NOFF\n3 0 0\n" + VERTICES.replace("\n", " 0 0 1\n"),
        "COFF\n3 0 0\n" + VERTICES.replace("\n", " 255 0 0 # red\n", 1),
    ],
)
def test_off(load, content):
    assert load(content).points.tolist() == POINTS


def test_off_in_other_dimensions(load):
    assert load("4OFF\n3 0 0\n0 1 2 3\n1 5 6 7\n2 9 8 7\n").points[:, 0].tolist() == [0, 1, 2]
    assert load("nOFF\n2\n2 0 0\n1 2\n3 4\n").points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("OFF\n", "should follow OFF"),
        ("OFF BINARY\n", "as text"),
        (f"OFF\n4 0 0\n{VERTICES}", "counts 4 vertices"),
        ("OFF\n2 0 0\n1 2 3\n4 5\n", "row 4, column 3"),
    ],
)
def test_bad_off(refuse, content, cause):
    assert cause in refuse(content, name="mesh.off")


def test_further_numbers_in_off_are_noted(load):
    longer = VERTICES.replace("\n", " 7.5 9\n")
    table = load(f"OFF\n3 0 0\n{longer}")
    assert table.points.tolist() == POINTS and "3 of 3 vertices have more than 3 numbers" in table.notes[0]
    assert load(f"STOFF\n3 0 0\n{longer}").notes == ()


def float_weights(form, weights):
    columns = {"x": [0.5] * len(weights), "w": weights}
    if form == "parquet":
        return parquet(columns)
    return npy(np.rec.fromarrays(list(columns.values()), names=list(columns)))


@pytest.mark.parametrize("form", ["parquet", "npy"])
def test_float_weights_follow_the_library(load, refuse, form):
    exact = [6, 2**53, 2**60, -(2**200)]
    assert load(float_weights(form, np.float64(exact)), "--weight-column", "w").weights == exact
    assert load(float_weights(form, np.float32([2**24, 2**70])), "--weight-column", "w").weights == [2**24, 2**70]
    for rounded in (np.float64([2, 3**40]), np.float64([2, 2**53 + 2]), np.float32([2, 3**16])):
        message = refuse(float_weights(form, rounded), "--weight-column", "w")
        assert message.startswith("row 2, column 'w'") and "rounded" in message


def test_large_floats_as_weights_in_workbooks_and_text(load):
    assert load(workbook(a=[["x", "w"], [0.5, 2.0**60], [1, 1e20]]), "--weight-column", "w").weights == [2**60, 10**20]
    table = load(f"x,w\n0.5,{2.0**60}\n", "--weight-column", "w")
    assert table.weights == [1152921504606847000] and "rounded" in table.notes[0]
    assert load("x,w\n0.5,1.5e30\n", "--weight-column", "w").notes == ()


def with_saved_value(content, cell, computed):
    """A workbook whose formulas end in `cell`, as other programs save them."""
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name in source.namelist():
            member = re.sub(rb'(<c r="\w+")><f>([^<]*)</f><v ?(?:/>|></v>)', cell, source.read(name))
            target.writestr(name, member.replace(b' fullCalcOnLoad="1"', b"") if computed else member)
    return file.getvalue()


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([["x", "y"], [1, 2], ["=A2+1", "=B2+1"], [5, 6]], "row 3, column 'x'"),
        ([["=1", "=2"], [3, 4], [5, 6]], "row 1, column 1"),
        ([["x", "y"], ["=1", "=2"], ["=3", "=4"]], "row 2, column 'x'"),
        ([["c1", "c2", "c3"], [1, 2, "=A2"], [5, 6, "=A3"]], "row 2, column 'c3'"),
    ],
)
def test_formulas_without_values_are_refused(refuse, rows, place):
    content = workbook(cells=rows)
    assert refuse(content).startswith(f"{place}: the formula")
    zeros = with_saved_value(content, rb"\1><f>\2</f><v>0</v>", computed=False)
    assert refuse(zeros).startswith(f"{place}: the formula")


def test_formulas_as_labels_and_distances(refuse):
    content = workbook(cells=[["x", "y", "kind"], [1, 2, "oak"], [3, 4, "=C2"]])
    assert "row 3, column 'kind': the formula" in refuse(content, "--label-column", "kind", "--missing-labels", "drop")
    assert "formula" in refuse(workbook(cells=[[0, "=A2"], [5, 0]]), "--distance-matrix")


def test_formulas_that_do_no_harm(load):
    content = workbook(cells=[["x", "y", "sum"], [1, 2, "=A2+B2"], [3, 4, "=A3+B3"]])
    assert load(content).points.tolist() == [[1, 2], [3, 4]]
    content = workbook(cells=[["x", "y"], [1, 2], ["=1-1", "=2-2"], [5, 6]])
    zeros = with_saved_value(content, rb"\1><f>\2</f><v>0</v>", computed=True)
    assert load(zeros).points.tolist() == [[1, 2], [0, 0], [5, 6]]
    blanks = with_saved_value(content, rb'\1 t="str"><f>\2</f><v></v>', computed=True)
    assert load(blanks).points.tolist() == [[1, 2], [5, 6]]


@pytest.mark.parametrize(("name", "metadata"), [("geometry", None), ("cell", {"geo": '{"columns": {"cell": {}}}'})])
def test_a_radius_beside_geometry_is_no_coordinate(load, refuse, name, metadata):
    columns = {name: [b"\1\1\0\0\0" + np.array(point).tobytes() for point in [(0.1, 0.2), (0.3, 0.7)]], "r": [1.5, 2]}
    assert f"the geometry in column {name!r} is not read" in refuse(parquet(columns, metadata))
    assert load(parquet(columns | {"x": [1, 2], "y": [3, 4]}, metadata)).coordinates == ("x", "y")


def test_the_declared_index_of_a_frame_is_no_coordinate(load, refuse):
    columns = {"u": [1.5, 2], "v": [3.5, 4], "track": [17, 4]}
    assert load(parquet(columns, {"pandas": '{"index_columns": ["track"]}'})).coordinates == ("u", "v")
    assert "'u', 'v', 'track'" in refuse(parquet(columns, {"pandas": "no JSON"}))


@pytest.mark.parametrize("form", ["npy", "parquet"])
def test_narrow_floats_keep_their_names(load, form):
    rows = np.array([(0.1, 1, -0.04), (2, 3, 0.16)], [(name, np.float32) for name in ("x", "y", "depth")])
    content = npy(rows) if form == "npy" else parquet({name: rows[name] for name in rows.dtype.names})
    table = load(content, "--label-column=depth")
    assert table.labels == ["-0.04", "0.16"]
    assert table.points[0, 0] == float(np.float32(0.1))


def test_hidden_rows_are_read(load):
    book = pytest.importorskip("openpyxl").load_workbook(io.BytesIO(workbook()))
    for row in (3, 4, 9):
        book["cells"].row_dimensions[row].hidden = True
    book.save(file := io.BytesIO())
    table = load(file.getvalue())
    assert table.points.tolist() == POINTS


@pytest.mark.parametrize("options", [[], ["--coordinates=3,4,5"], ["--distance-matrix"]])
@pytest.mark.parametrize(
    ("content", "kind", "library"),
    [
        ("ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS id type x y z\n1 1 0.5 1 2\n", "LAMMPS dump", "ASE"),
        ("water\n\n3 atoms\n2 atom types\n\n0.0 9.0 xlo xhi\n", "LAMMPS data", "ASE"),
        ("water\n    1\n    1SOL     OW    1   0.126  -1.624   1.679\n   1.8   1.8   1.8\n", "GROMACS", "ASE"),
        ("water\n\n\n  1  0  0  0  0  0  0  0  0  0999 V2000\n    0.0    0.0    0.0 O\n", "SDF", "ASE"),
        ("Si\n1.0\n5 0 0\n0 5 0\n0 0 5\nSi\n1\nDirect\n0 0 0\n", "VASP", "ASE"),
        ("# water\n@<TRIPOS>MOLECULE\nwater\n3 2\n", "MOL2", "MDAnalysis"),
        (b"T\0\0\0CORD\1\0\0\0", "DCD", "MDAnalysis"),
        (b"\0\0\x07\xcb\0\0\0\3", "GROMACS trajectory", "MDAnalysis"),
    ],
)
def test_a_format_that_is_not_read_is_named(refuse, content, kind, library, options):
    message = refuse(content, *options)
    assert kind in message
    assert f"convert it with {library}" in message


@pytest.mark.parametrize("word", ["direct", "Cartesian", "of V2000"])
def test_labels_are_not_taken_for_the_signs_of_another_format(load, word):
    Path("kinds.txt").write_text("kind\n" + f"{word}\n" * 12)
    table = load("x,y\n" + "1.5,2\n" * 12, "--point-data=kinds.txt", "--label-column=kind")
    assert table.labels == [word] * 12


@pytest.mark.parametrize(
    "labels", [[b"\xff", b"\xfe"], [b"\0\1", b"\1\0"], [b"a\0b", b"a\0c"], [b"\t", b"\n"], [b"a", b"a\0"]]
)
def test_distinct_binary_labels_stay_distinct(load, labels):
    first, second, third = load(parquet(COLUMNS | {"kind": [*labels, labels[0]]}), "--label-column=kind").labels
    assert first == third != second


@pytest.mark.parametrize(("kind", "large"), [(np.float64, 2**53), (np.float64, 2**60), (np.float32, 2**24 + 2)])
def test_ids_that_may_have_been_rounded_do_not_match(load, refuse, kind, large):
    options = ("--point-data=data", "--label-column=kind", "--join-on=id")
    Path("data").write_bytes(parquet({"id": kind([large, 7]), "kind": ["a", "b"]}))
    assert "--join-on" in refuse(f"id,x,y\n7,1,2\n{large},3,4\n", *options)
    assert load("id,x,y\n7,1,2\n", *options).labels == ["b"]
