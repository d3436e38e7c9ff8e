from pathlib import Path

import numpy as np
import pytest

MATRIX = "--distance-matrix"
D = np.abs(np.subtract.outer(*[np.array([0, 1.5, 4, 9.25, 20])] * 2))
PARTS = {
    "square": lambda i: D[i],
    "lower": lambda i: D[i, :i],
    "lower with diagonal": lambda i: D[i, : i + 1],
    "upper": lambda i: D[i, i + 1 :],
    "upper with diagonal": lambda i: D[i, i:],
}
NAMES = {
    "words": ["Cow", "Mouse", "B", "Gibbon", "Gorilla"],
    "numbers": ["11", "7", "30", "4", "5"],
    "spaces": ["Bos taurus", "Mus m", "Pan", "Hy lar", "Go go"],
    "words and numbers": ["Strain 1", "Strain 2", "Strain 12", "Wild", "Strain 40"],
    "with bars": [f"sp|P{i}|A" for i in range(5)],
    "with semicolons": [f"Otu{i};n=3" for i in range(5)],
    "long": [f"GCA_00000140{i}.15" for i in range(5)],
}


def phylip(part, names, per_line=9, gap=" "):
    text = "    5\n"
    for i, name in enumerate(names):
        cells = [f"{distance:.4f}" for distance in PARTS[part](i)]
        lines = [" ".join(cells[k : k + per_line]) for k in range(0, len(cells), per_line)]
        text += f"{name:10}{gap}" + "\n ".join(lines) + "\n"
    return text


@pytest.mark.parametrize("per_line", [2, 9])
@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("part", PARTS)
def test_squares_and_triangles(load, part, names, per_line):
    table = load(phylip(part, NAMES[names], per_line), MATRIX)
    assert table.distances.tolist() == D.tolist()
    assert table.ids == NAMES[names]


@pytest.mark.parametrize("part", PARTS)
def test_a_distance_may_follow_a_name_of_ten_characters_at_once(load, part):
    names = [f"Chimpanze{letter}" for letter in "abcde"]
    table = load(phylip(part, names, gap=""), MATRIX)
    assert table.distances.tolist() == D.tolist()
    assert table.ids == names


@pytest.mark.parametrize("delimiter", ["\t", ",", ";", " "])
@pytest.mark.parametrize("names", [NAMES["words"], None])
@pytest.mark.parametrize("part", ["square", "lower with diagonal", "lower"])
def test_the_count_is_no_point(load, part, names, delimiter):
    rows = [[*(names or ())[i : i + 1], *map(str, PARTS[part](i))] for i in range(5)]
    content = "5\n" + "".join(delimiter.join(row) + "\n" for row in rows)
    assert load(content, MATRIX).distances.tolist() == D.tolist()


def test_whole_distances_under_a_count_are_no_names(load):
    assert load("3\n0\n2 0\n4 3 0\n", MATRIX).distances.tolist() == [[0, 2, 4], [2, 0, 3], [4, 3, 0]]


@pytest.mark.parametrize("content", ["3\n4 5\n", "2\n3 4\n5 6 7\n", "3\n1 2\n4 5 6\n7 8 9 2\n"])
def test_the_tip_of_a_triangle_is_no_count(load, content):
    distances = load(content, MATRIX).distances
    assert len(distances) == content.count("\n") + 1
    assert distances[1, 0] == float(content.split()[0])


@pytest.mark.parametrize(
    "content",
    [
        phylip("square", NAMES["words"]).replace("5\n", "6\n", 1),
        phylip("lower", NAMES["words"]).replace("5\n", "4\n", 1),
        phylip("square", NAMES["words"]) * 2,
        "3\nA 1\nB 2 3\nC 4 5 6\n",
    ],
)
def test_a_count_that_does_not_fit(refuse, content):
    assert refuse(content, MATRIX).startswith("row 1: the count is")


def test_the_names_match_the_point_data(load):
    Path("data.csv").write_text("taxon,kind\nGorilla,ape\nB,other\nCow,other\nGibbon,ape\nMouse,rodent\n")
    table = load(phylip("lower", NAMES["words"]), MATRIX, "--point-data", "data.csv", "--label-column", "kind")
    assert table.labels == ["other", "rodent", "other", "ape", "ape"]


@pytest.mark.parametrize("content", ["3\nwolf 0 1 2\nfox 1 0 3\ndog 2 3 0\n", "  3\nwolf\nfox 1\ndog 2 3\n"])
def test_a_matrix_that_is_read_as_points_names_the_option(refuse, content):
    assert "--distance-matrix" in refuse(content)
