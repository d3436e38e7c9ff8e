"""No row of data is taken for a comment, and no comment for a row."""

import io
from pathlib import Path

import numpy as np
import pytest

KIND = "--label-column=kind"
SIGNED = ["#B03060", "#fff", "#1", "#metoo", "% CD45", "%CD4", "//shared", "##a"]


def saved(rows, form):
    if form != "workbook":
        return "".join(form.join(map(str, row)) + "\n" for row in rows)
    book = pytest.importorskip("openpyxl").Workbook()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("form", [",", ";", "\t", "workbook"])
@pytest.mark.parametrize("places", [[0], [3], [6], [0, 1, 2], range(7)], ids=str)
@pytest.mark.parametrize("area", [7.5, ""])
@pytest.mark.parametrize("label", SIGNED)
def test_a_label_may_begin_with_a_comments_sign(load, label, area, places, form):
    labels = [label if i in places else "grey" for i in range(7)]
    rows = [[own, i + 0.5, 2 * i, area if i in places else 7.5] for i, own in enumerate(labels)]
    table = load(saved([["kind", "x", "y", "area"], *rows], form), KIND)
    assert table.labels == labels
    assert table.lines == list(range(2, 9))


@pytest.mark.parametrize("form", [",", " "])
@pytest.mark.parametrize("place", [0, 2, 400, 9000])
def test_such_a_label_anywhere_without_a_header(load, form, place):
    labels = ["#B03060" if i == place else "grey" for i in range(9001)]
    assert load(saved([[own, 0.5, i] for i, own in enumerate(labels)], form), "--label-column=1").labels == labels


def test_colours_among_the_numbers_of_clusters(load):
    assert load("kind,x,y\n1,0.5,1\n2,1.5,1\n#B03060,2,2\n#2,3,3\n1,4,4\n", KIND).labels == ["1", "2", "#B03060", "1"]


@pytest.mark.parametrize("form", [",", "workbook"])
@pytest.mark.parametrize("row", [["#B03060", "oops", 4], ["#B03060", 3], ["#N/A", 3, 4], ["%a", "", 4]])
def test_a_faulty_row_does_not_vanish_as_a_comment(refuse, row, form):
    assert refuse(saved([["kind", "x", "y"], ["oak", 1, 2], row, ["oak", 5, 6]], form), KIND).startswith(
        "row 3, column"
    )


@pytest.mark.parametrize(
    "comment", ["# checked", "#checked", "# oak,3,4", "# Total,3,4", "#Total,3,4", "// a, b, c", "% in 2024", '# "a']
)
def test_comments_are_skipped(load, comment):
    table = load(f"kind,x,y\noak,1,2\n{comment}\noak,5,6\nelm,7,8\n", KIND)
    assert table.labels == ["oak", "oak", "elm"]
    assert table.lines == [2, 4, 5]


@pytest.mark.parametrize("comment", ["#3,4", "# 3,4", "%3.5,4", "# step 5", "#"])
@pytest.mark.parametrize("delimiter", ", ")
def test_rows_of_numbers_can_be_put_aside(load, comment, delimiter):
    assert load(f"x,y\n1,2\n{comment}\n5,6\n".replace(",", delimiter)).points.tolist() == [[1, 2], [5, 6]]


@pytest.mark.parametrize(
    ("firsts", "first"),
    [("oak oak elm", "#oak"), ("oak oak elm", "# ash"), ("P1 P2 P4", "#P3"), ("Oslo Bern Riga", "#Rome")],
)
def test_a_row_that_may_be_either_is_refused(load, refuse, firsts, first):
    top = "kind,x,y\n" + "".join(f"{own},1,2\n" for own in firsts.split())
    assert refuse(f"{top}{first},3,4\n").startswith(f"row 5, column 1: {first!r} may be a label or begin a comment")
    assert load(f'{top}"{first}",3,4\n', KIND).labels[-1] == first


@pytest.mark.parametrize("content", ["kind\n#fff\ngrey\n# checked\n#B03060\n", "kind,n\n#fff,a\ngrey,b\n#B03060,b\n"])
def test_such_labels_in_point_data(load, content):
    Path("data.csv").write_text(content)
    assert load("x,y\n1,2\n3,4\n5,6\n", "--point-data=data.csv", KIND).labels == ["#fff", "grey", "#B03060"]


@pytest.mark.parametrize("content", [",a,b,#1\na,0,1,2\nb,1,0,3\n#1,2,3,0\n", "a,0\nb,1,0\n# a remark\n#1,2,3,0\n"])
def test_such_names_in_a_matrix(load, content):
    table = load(content, "--distance-matrix")
    assert np.array_equal(table.distances, [[0, 1, 2], [1, 0, 3], [2, 3, 0]])
    assert table.ids == ["a", "b", "#1"]


@pytest.mark.parametrize("rows", ['1,2,"\n3,4,"\n5,6,a\n', '1,2,"a\n3,4,b\n5,6,"c"\n', '1,2,"a\n' + "3,4,b\n" * 40_000])
def test_a_stray_quotation_mark_takes_in_no_row(refuse, rows):
    assert refuse("x,y,kind\n0,0,a\n" + rows, KIND).startswith("row 3: a quotation mark")


def test_a_quoted_cell_may_hold_a_line_like_a_comment(load):
    assert load('x,y,kind\n1,2,"a\n# b"\n3,4,c\n', KIND).labels == ["a\n# b", "c"]
