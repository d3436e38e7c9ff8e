import gzip
from pathlib import Path

import numpy as np
import pytest

MATRIX = "--distance-matrix"
D = np.array([[0, 1.5, 2, 7], [1.5, 0, 3.25, 4], [2, 3.25, 0, 5], [7, 4, 5, 0]])
SQUARE = "0,1.5,2,7\n1.5,0,3.25,4\n2,3.25,0,5\n7,4,5,0\n"
LOWER = "1.5\n2,3.25\n7,4,5\n"


def named(names, rows=SQUARE):
    return "".join(f"{name},{row}\n" for name, row in zip(names, rows.splitlines(), strict=True))


FORMS = {
    "square": SQUARE,
    "lower": LOWER,
    "lower with closing delimiters": "\n" + LOWER.replace("\n", ",\n"),
    "lower with diagonal": "0\n1.5,0\n2,3.25,0\n7,4,5,0\n",
    "lower among NA": "NA,NA,NA,NA\n1.5,NA,NA,NA\n2,3.25,NA,NA\n7,4,5,NA\n",
    "lower with names": "a\n" + named("bcd", LOWER),
    "as R prints a dist": "a,b,c\n" + named("bcd", LOWER),
    "as R prints a dist with numbers": "1,2,3\n" + named("234", LOWER),
    "header": "a,b,c,d\n" + SQUARE,
    "header of numbers": "0,1,2,3\n" + SQUARE,
    "row names": named("abcd"),
    "row numbers": named("0123"),
    "R's table": '"1","2","3","4"\n' + named("1234"),
    "title and corner": "Distances\nid,10,20,30,40\n" + named([10, 20, 30, 40]),
}
WITH_EMPTY_CELLS = {
    "pandas": ",0,1,2,3\n" + named("0123"),
    "pandas with names": ",a,b,c,d\n" + named("abcd"),
    "pandas with a lower triangle": ",0,1,2,3\n0,0,,,\n1,1.5,0,,\n2,2,3.25,0,\n3,7,4,5,0\n",
    "R's csv": '"","1","2","3","4"\n' + named([f'"{i}"' for i in range(1, 5)]),
    "empty diagonal": SQUARE.replace("0", ""),
    "upper": "0,1.5,2,7\n,0,3.25,4\n,,0,5\n,,,0\n",
    "upper without diagonal": ",1.5,2,7\n,,3.25,4\n,,,5\n,,,\n",
}


@pytest.mark.parametrize(
    ("form", "delimiter"),
    [(form, d) for form in FORMS for d in ", \t;"] + [(form, d) for form in WITH_EMPTY_CELLS for d in ",\t;"],
)
def test_forms(load, form, delimiter):
    content = (FORMS | WITH_EMPTY_CELLS)[form].replace(",", delimiter)
    table = load(content.replace(".", ",") if delimiter == ";" else content, MATRIX)
    assert table.distances.tolist() == D.tolist()
    assert table.points is None
    assert table.coordinates is None
    assert table.weights is None
    assert table.labels is None
    assert len(table.lines) == 4


def test_binary_forms(load):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("pyarrow"), pytest.importorskip("openpyxl")
    np.save("d.npy", D)
    Path("d.gz").write_bytes(gzip.compress(LOWER.encode()))
    pandas.DataFrame(D, index=[*"abcd"], columns=[*"abcd"]).to_parquet("d.parquet")
    pandas.DataFrame(D).to_excel("d.xlsx")
    for name in ("d.npy", "d.gz", "d.parquet", "d.xlsx"):
        assert load(Path(name), MATRIX).distances.tolist() == D.tolist(), name


@pytest.mark.parametrize(
    "content",
    [
        ",c,a,b\na,2,0,1\nb,3,1,0\nc,0,2,3\n",
        "c,a,b\na,2,0,1\nb,3,1,0\nc,0,2,3\n",
        "c,b,a,\n2,1,0,a\n3,0,1,b\n0,3,2,c\n",
        ",a,b,c,remark\na,0,1,2,checked\nb,1,0,3,\nc,2,3,0,new\n",
        "group,name,a,b,c\nleft,a,0,1,2\nleft,b,1,0,3\nright,c,2,3,0\n",
    ],
)
def test_columns_are_found_by_the_names_of_the_rows(load, content):
    table = load(content, "--distance-matrix")
    assert table.distances.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    assert table.ids == ["a", "b", "c"]


def test_times_may_name_the_points(load):
    assert load(",0.5,1.5\n0.5,0,7\n1.5,7,0\n", "--distance-matrix").distances.tolist() == [[0, 7], [7, 0]]


def test_infinite_distances(load):
    assert load("0,Inf,1\ninf,0,2\n1,2,0\n", MATRIX).distances[:2, :2].tolist() == [[0, np.inf], [np.inf, 0]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1.5,2\n3,4\n5,6\n7,8\n", "4 rows of 2"),
        (SQUARE.replace("7,4,5,0\n", ""), "3 rows of 4"),
        (SQUARE.replace("0,3.25", "0,"), "row 2, column 3: the distance is missing"),
        ("1.5\n2,3.25\n7,,5\n", "row 3, column 2"),
        (SQUARE.replace("0,5", "0,far"), "row 3, column 4"),
        (SQUARE.replace("1.5,2", "far,2"), "3 rows of 4"),
        (",a,b,c,d\n" + named("abcd", SQUARE.replace("1.5,2", "far,2")), "row 2, column 3"),
        (",a,b,c,d\n" + named("abdc"), "row 4, column 5: the diagonal is not 0"),
        (",a,b,c,d\n" + named("abc", SQUARE.replace("7,4,5,0\n", "")), "3 rows of 4"),
        (",3.5,1.5,2.5\n3.5,0,2,1\n1.5,2,0,1\n2.5,1,1,0\n", "row 1, column 1: the row may hold names or distances"),
        ("about 0,3.5,1.5,2.5\n3.5,0,2,1\n1.5,2,0,1\n2.5,1,1,0\n", "row 1, column 1"),
        (";a;b\na;0,0;1 333,09\nb;1 333,09;0,0\n", "'1 333,09' parts thousands"),
        ("a,b\n", "no rows"),
    ],
)
def test_bad_matrices(refuse, content, cause):
    assert cause in refuse(content, MATRIX)


def test_a_matrix_given_as_points_is_refused(load, refuse):
    for content in (SQUARE, FORMS["header"], WITH_EMPTY_CELLS["pandas"], LOWER, "0 1 2\n1 0 1\n2 1 0\n"):
        assert MATRIX in refuse(content)
    assert load(SQUARE, "--coordinates=1,2,3,4").points.tolist() == D.tolist()
    assert load("5,1.5,2\n1.5,6,3\n2,3,7\n").points.shape == (3, 3)
    assert load("x,y,z\n0,1,1\n1,0,1\n1,1,0\n").points.shape == (3, 3)


@pytest.mark.parametrize(
    "content",
    [
        "1,0.5,0.2\n0.5,1,-0.3\n0.2,-0.3,1\n",
        "0,1,2\n1.0,0.5,0.2\n0.5,1.0,0.3\n0.2,0.3,1.0\n",
        "1\n0.5,1\n0.2,0.3,1\n",
        "1,0.5,0.2\n,1,0.3\n,,1\n",
        ",a,b\na,4.5,1\nb,1,2.5\n",
    ],
)
def test_similarities_are_no_distances(refuse, content):
    assert "the diagonal is not 0" in refuse(content, MATRIX)


def test_ones_beside_the_diagonal_are_distances(load):
    assert load("1\n2,1\n3,2,1\n", MATRIX).distances[3].tolist() == [3, 2, 1, 0]
    assert load("1\n1,1\n", MATRIX).distances.tolist() == [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    assert load("1e-9,2\n2,0\n", MATRIX).distances.tolist() == [[0, 2], [2, 0]]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("kind\nT cell\nB\nB\nT cell\n", "kind"),
        ("T cell\nB\nB\nT cell\n", "1"),
        ("site;Kind\nu;T cell\nv;B\nw;B\nx;T cell\n", "kind"),
        ("Sites\nx,y,kind\n1,2,T cell\n3,4,B\n5,6,B\n7,8,T cell\n", "kind"),
        ("# x,y,kind\n1,2,T cell\n3,4,B\n5,6,B\n7,8,T cell\n", "kind"),
        ('"kind"\n"1" "T cell"\n"2" "B"\n"3" "B"\n"4" "T cell"\n', "kind"),
        ("site,kind\nb,B\nd,T cell\na,T cell\nc,B\n", "kind"),
    ],
)
def test_point_data(load, content, column):
    Path("data.csv").write_text(content)
    table = load(WITH_EMPTY_CELLS["pandas with names"], MATRIX, "--point-data", "data.csv", "--label-column", column)
    assert table.labels == ["T cell", "B", "B", "T cell"]


@pytest.mark.parametrize(
    "content", ["id,kind\n1,oak\n2,\n3,elm\n4,oak\n", "kind\noak\n\nelm\noak\n", 'kind\noak\n""\nelm\noak\n']
)
def test_a_dropped_point_takes_its_row_and_column(load, content):
    Path("data.csv").write_text(content)
    table = load(SQUARE, MATRIX, "--point-data", "data.csv", "--label-column", "kind", "--missing-labels", "drop")
    assert table.distances.tolist() == [[0, 2, 7], [2, 0, 5], [7, 5, 0]]
    assert table.labels == ["oak", "elm", "oak"]
    assert table.lines == [1, 3, 4]


def test_an_empty_last_label_in_a_single_column(load):
    Path("data.csv").write_text('kind\noak\nelm\noak\n""\n')
    table = load(SQUARE, MATRIX, "--point-data", "data.csv", "--label-column", "kind", "--missing-labels", "keep")
    assert table.labels == ["oak", "elm", "oak", None]


def test_point_data_beside_points(load):
    Path("data.csv").write_text("w\n6\n1\n")
    table = load("x,y\n1,2\n3,4\n", "--point-data", "data.csv", "--weight-column", "w")
    assert table.points.tolist() == [[1, 2], [3, 4]]
    assert table.weights == [6, 1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--label-column w", "--point-data"),
        ("--coordinates 1,2", "does not go with"),
        ("--point-data data.csv", "needs --label-column"),
        ("--point-data data.csv --weight-column w", "--point-data: it has 3 rows of data, but there are 4 points"),
        ("--point-data four.csv --weight-column mass", "no column 'mass'"),
        ("--point-data absent.csv --weight-column w", "absent.csv"),
    ],
)
def test_options_that_do_not_fit(refuse, options, cause):
    Path("data.csv").write_text("w\n2\n3\n5\n")
    Path("four.csv").write_text("w\n2\n3\n5\n7\n")
    assert cause in refuse(SQUARE, MATRIX, *options.split())
