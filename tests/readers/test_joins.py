from pathlib import Path

import pytest

import gudhi_weighted as gw

KINDS = ["oak", "elm", "ash", "fir", "yew"]
NAMES = ["S-1", "S-2", "S-3", "T4", "T5"]
ORDER = [3, 0, 4, 2, 1]
MATRIX = "--distance-matrix"


def points(heading, names):
    return f"{heading},x,y\n" + "".join(f"{name},{i}.5,{i * i}.25\n" for i, name in enumerate(names))


def data(heading, names, order=ORDER):
    return f"{heading},kind\n" + "".join(f"{names[i]},{KINDS[i]}\n" for i in order)


def beside(content, column="--label-column=kind"):
    Path("data.csv").write_text(content)
    return "--point-data", "data.csv", column


@pytest.mark.parametrize(
    ("own", "other", "names"),
    [
        ("barcode", "Barcode", NAMES),
        ("", "cell", NAMES),
        ("tree", "specimen code", NAMES),
        ("id", "ID", [1, 2, 3, 4, 5]),
        ("label", "label", [4, 9, 10, 31, 7]),
        ("cell_id", "ObjectNumber", [4, 9, 10, 31, 7]),
        ("plot", "plot", [4, 9, 10, 31, 7]),
        ("", "", [0, 1, 2, 3, 4]),
        ("TreeID", "Tree ID", [1, 2, 3, 4, 5]),
    ],
)
def test_rows_are_matched_by_name(load, own, other, names):
    table = load(points(own, names), *beside(data(other, names)))
    assert table.labels == KINDS
    assert any("by the names in column" in note for note in table.notes)


def test_names_beat_row_numbers(load):
    own = ",barcode,id,x,y\n" + "".join(f"{i},{name},{i},{i}.5,1\n" for i, name in enumerate(NAMES))
    other = ",id,kind,cell\n" + "".join(f"{k},{k},{KINDS[i]},{NAMES[i]}\n" for k, i in enumerate(ORDER))
    assert load(own, *beside(other)).labels == KINDS


@pytest.mark.parametrize("heading", ["CellID", "cell_id", "ObjectNumber"])
def test_ids_beat_the_index_of_a_filtered_frame(load, heading):
    own = f",{heading},x,y\n" + "".join(f"{i},{i + 1},{i}.5,1\n" for i in (1, 2, 4))
    table = load(own, *beside(data("cell_id", range(1, 6), range(5))))
    assert table.labels == ["elm", "ash", "yew"]


@pytest.mark.parametrize("heading", ["fov", "FOV name", "image"])
def test_ids_within_samples_beat_row_numbers(load, heading):
    own = ",fov,cell_ID,x,y\n0,1,1,0,0\n2,2,1,50,0\n3,2,2,51,1\n"
    other = f",{heading},cell_ID,kind\n0,2,1,ash\n1,2,2,fir\n2,1,1,oak\n3,1,2,elm\n"
    assert load(own, *beside(other)).labels == ["oak", "ash", "fir"]


@pytest.mark.parametrize(
    ("own", "start", "options", "labels"),
    [
        (points("cell_id", [3, 1, 2, 5, 4]), 1, [], ["ash", "oak", "elm", "yew", "fir"]),
        (points("cell_id", [2, 3, 5]), 1, [], ["elm", "ash", "yew"]),
        (points("", ORDER), 0, [], [KINDS[i] for i in ORDER]),
        (",2,3,1\n2,0,1.5,2\n3,1.5,0,3\n1,2,3,0\n", 1, [MATRIX], ["elm", "ash", "oak"]),
    ],
)
def test_a_count_of_the_rows_beside_ids_needs_join_on(load, refuse, own, start, options, labels):
    counted = beside(data("", range(start, start + 5), range(5)))
    assert all(words in refuse(own, *counted, *options) for words in ("only counts the rows", "--join-on"))
    assert load(own, *counted, *options, "--join-on=1").labels == labels


def test_ids_that_pandas_wrote_as_floats(load):
    assert load(points("id", range(1, 6)), *beside(data("id", [1.0, 2.0, 3.0, 4.0, 5.0]))).labels == KINDS


def test_ids_that_count_under_two_headings_may_stop_early(load):
    options = beside(data("Cell", range(1, 6), range(3)))
    assert load(points("cell_id", range(1, 6)), *options, "--missing-labels=drop").labels == KINDS[:3]


@pytest.mark.parametrize(
    ("names", "form"),
    [
        (["AAC-1", "CGT-1", "GTA-1", "TTG-1", "ACA-1"], "P1_T_{}"),
        (["AAC-1", "CGT-1", "GTA-1", "TTG-1", "ACA-1"], "{}_1_1"),
        ([4, 9, 10, 31, 7], "cell_{}"),
        ([1, 2, 3, 4, 5], "c_1_1_{}"),
    ],
)
def test_names_with_further_parts_are_refused_in_another_order(load, refuse, names, form):
    longer = [form.format(name) for name in names]
    assert repr(longer[3]) in refuse(points("cell_id", names), *beside(data("", longer)))
    assert load(points("cell_id", names), *beside(data("", longer, range(5)))).labels == KINDS


def test_a_shared_column_in_another_order_speaks_against_position(load, refuse):
    own = points("punch", "AAABB")
    assert "column 'punch' does not have the order" in refuse(own, *beside(data("punch", "AAABB")))
    assert load(own, *beside(data("punch", "AAABB", range(5)))).labels == KINDS
    assert load(points("kind", KINDS[:2] * 2), *beside("kind\nelm\nelm\noak\noak\n")).labels[0] == "elm"


def test_the_data_of_a_cohort_for_the_points_of_one_sample(load):
    other = data("image,cell_id", ["A,1", "A,2", "A,3", "B,1", "B,2"])
    assert load(points("cell_id", [1, 2]), *beside(other), "--sample=B").labels == KINDS[3:]


def test_rows_with_the_same_coordinates_are_matched(load):
    other = "kind,x\n" + "".join(f"{KINDS[i]},{i}.5\n" for i in ORDER)
    assert load(points("note", ["a"] * 5), *beside(other)).labels == KINDS


@pytest.mark.parametrize(
    ("own", "other"),
    [
        (points("barcode", NAMES), data("site", list("abcde"), range(5))),
        (points("id", range(5)), data("cell", range(1, 6), range(5))),
        (points("", range(1, 6)), data("cell", [1, 2, 4, 5, 7], range(5))),
        (points("id", [f"a-{i}" for i in range(5)]), data("id", [f"a.{i}" for i in range(5)], range(5))),
        (points("id", range(1, 6)), "kind,rank\noak,2\nelm,1\nash,5\nfir,3\nyew,4\n"),
    ],
)
def test_a_match_by_position_says_so(load, own, other):
    table = load(own, *beside(other))
    assert table.labels == KINDS
    assert any("by position" in note and "--join-on" in note for note in table.notes)


def test_weights_are_no_names(load):
    assert load(points("id", [1, 2, 3]), *beside("w\n3\n1\n2\n", "--weight-column=w")).weights == [3, 1, 2]


def test_points_without_a_row_follow_missing_labels(load, refuse):
    own = points("barcode", NAMES)
    options = beside(data("barcode", NAMES, [4, 0, 2, 3]))
    assert all(words in refuse(own, *options) for words in ("1 of 5", "'S-2'", "--missing-labels drop"))
    assert "'S-2'" in refuse(own, *options, "--missing-labels=error")
    assert load(own, *options, "--missing-labels=keep").labels == ["oak", None, "ash", "fir", "yew"]
    dropped = load(own, *options, "--missing-labels=drop")
    assert dropped.labels == ["oak", "ash", "fir", "yew"]
    assert dropped.points[:, 0].tolist() == [0.5, 2.5, 3.5, 4.5]
    assert dropped.lines == [2, 4, 5, 6]
    assert dropped.ids == ["S-1", "S-3", "T4", "T5"]
    assert "lacks 1 of 5 points ('S-2'). They were dropped" in dropped.notes[-2]


def test_points_without_a_row_of_weights(load):
    options = beside("barcode,w\nT5,6\nS-1,4\nS-3,9\n", "--weight-column=w")
    assert load(points("barcode", NAMES), *options, "--missing-labels=keep").weights == [4, 1, 9, 1, 6]
    assert load(points("barcode", NAMES), *options, "--missing-labels=drop").weights == [4, 9, 6]


def test_spare_rows_are_noted(load):
    table = load(points("barcode", NAMES[:3]), *beside(data("barcode", NAMES)))
    assert table.labels == KINDS[:3] and "'T4', 'T5'; 2 of 5" in table.notes[-1]


@pytest.mark.parametrize("missing", [[], ["--missing-labels=drop"]])
@pytest.mark.parametrize(
    ("heading", "names", "shown"),
    [
        ("barcode", ["S-1", "S-2", "S.3", "T4", "T5"], ["'S.3'", "'S-3'"]),
        ("cell", ["S.1", "S.2", "S.3", "T4", "T5"], ["'S.1'", "'S-1'"]),
        ("cell", ["s_1", "s_2", "s_3", "t4", "t5"], ["'t4'", "'S-1'"]),
        ("cell", [f"left_{name}" for name in NAMES], ["'left_T4'", "'S-1'"]),
        ("cell", [f"{name}-1" for name in NAMES], ["'T4-1'", "'S-1'"]),
        ("cell", [f"s{i % 2}_{name}-1" for i, name in enumerate(NAMES)], ["'s1_T4-1'", "'S-1'"]),
        ("barcode", ["a", "b", "c", "d", "e"], ["'d'", "'S-1'"]),
        ("barcode", ["S-1", "S-2", "S-2", "T4", "T5"], ["has 'T4', 'S-1', 'T5'"]),
    ],
)
def test_names_that_almost_match_are_shown(refuse, heading, names, shown, missing):
    message = refuse(points("barcode", NAMES), *beside(data(heading, names)), *missing)
    assert all(words in message for words in [*shown, "--join-on"]), message


@pytest.mark.parametrize("heading", ["id", "tree"])
def test_odd_names_on_both_sides_are_shown(refuse, heading):
    message = refuse(points(heading, [11, 12, 13, 14, 15]), *beside(data(heading, [11, 12, 13, 14, 51])))
    assert "'15'" in message and "'51'" in message


def test_names_that_lost_a_part_are_shown_unless_they_line_up(load, refuse):
    own = points("barcode", [f"left_{name}-1" for name in NAMES])
    assert "'left_S-1-1'" in refuse(own, *beside(data("cell", NAMES)))
    assert load(own, *beside(data("cell", NAMES, range(5)))).labels == KINDS


def test_numbers_under_any_one_heading_match_with_rows_to_spare_or_missing(load):
    numbers = [4, 9, 10, 31, 7]
    assert load(points("tree", numbers[:4]), *beside(data("tree", numbers))).labels == KINDS[:4]
    table = load(points("tree", numbers), *beside(data("tree", numbers, [3, 0, 2, 1])), "--missing-labels=keep")
    assert table.labels == [*KINDS[:4], None]


def test_a_measurement_that_was_corrected_is_no_name(load):
    table = load(points("area", [40, 90, 15, 31, 70]), *beside(data("area", [40, 90, 16, 31, 70], range(5))))
    assert table.labels == KINDS and "by position" in table.notes[-1]


def test_ids_that_each_sample_counts_anew(load):
    cells = [("A", 1), ("A", 2), ("A", 3), ("B", 1), ("B", 2)]
    own = points("image,cell_id", [f"{image},{number}" for image, number in cells])
    other = data("image,cell_id", [f"{image},{number}" for image, number in cells])
    assert load(own, *beside(other), "--sample-column=image").labels == KINDS
    assert load(own, *beside(other), "--sample=B").labels == KINDS[3:]
    assert load(own, *beside("cell_id,kind\n2,yew\n1,fir\n"), "--sample=B").labels == KINDS[3:]


@pytest.mark.parametrize("names", [["b", "a", "d", "c"], [1, 2, 3, 4], [30, 10, 20, 45]])
@pytest.mark.parametrize("form", ["square", "as R prints it"])
def test_the_names_of_a_matrix(load, names, form):
    a, b, c, d = names
    content = {
        "square": f",{a},{b},{c},{d}\n{a},0,1.5,2,7\n{b},1.5,0,3,4\n{c},2,3,0,5\n{d},7,4,5,0\n",
        "as R prints it": f"   {a} {b} {c}\n{b} 1.5\n{c} 2 3\n{d} 7 4 5\n",
    }[form]
    table = load(content, MATRIX, *beside(data("site", names, [2, 0, 3, 1])))
    assert table.labels == KINDS[:4]
    assert table.distances[0].tolist() == [0, 1.5, 2, 7]
    table = load(content, MATRIX, *beside(data("site", names, [2, 0, 3])), "--missing-labels=drop")
    assert table.labels == ["oak", "ash", "fir"]
    assert table.distances[0].tolist() == [0, 2, 7]


@pytest.mark.parametrize(
    ("content", "id_name", "ids"),
    [
        (",x,y,Cell ID\n0,1.5,2,007\n1,3,4,12\n", "Cell ID", ["007", "12"]),
        ("tree,x,y\noak,1.5,2\nelm,3,4\n", "tree", ["oak", "elm"]),
        (",x,y\n4,1.5,2\n9,3,4\n", "id", ["4", "9"]),
        ("cluster_id,x,y\n4,1.5,2\n4,3,4\n", None, None),
        ("x,y,area\n1.5,2,7\n3,4,8\n", None, None),
        ("2\n\nO 0 0 0\nH 1 0 0\n", None, None),
    ],
)
def test_ids(load, content, id_name, ids):
    table = load(content)
    assert table.id_name == id_name
    assert table.ids == ids


LONG = [4108221700040100001 + 3 * i for i in range(5)]


@pytest.mark.parametrize("order", [ORDER, range(5)])
@pytest.mark.parametrize("row_numbers", [False, True])
@pytest.mark.parametrize(
    ("heading", "own", "other"),
    [
        ("cell_ID", [1, 2, 3, 1, 2], ["c_1_1_1", "c_1_1_2", "c_1_1_3", "c_1_2_1", "c_1_2_2"]),
        ("EntityID", LONG, [float(name) for name in LONG]),
        ("barcode", NAMES, ["a", "a", "b", "c", "d"]),
        ("tree", NAMES, [f"left_{name}" for name in NAMES]),
    ],
)
def test_one_heading_over_other_names_is_an_error(refuse, heading, own, other, order, row_numbers):
    files = [points(heading, own), data(heading, other, order)]
    if row_numbers:
        files = ["".join(f"{i or ''},{line}\n" for i, line in enumerate(file.splitlines())) for file in files]
    message = refuse(files[0], *beside(files[1]))
    assert repr(heading) in message
    assert "--join-on" in message


def test_ids_that_count_from_0_and_from_1_are_an_error(refuse):
    message = refuse(points("id", range(5)), *beside(data("id", range(1, 6), range(5))))
    assert "has '1', '2', '3', '4', '5' where the points have '0', '1', '2', '3', '4'" in message


def test_join_on_two_headings(load):
    numbers = [101, 102, 103, 104, 105]
    own = "u,v,TrackID\n" + "".join(f"{i}.5,1,{number}\n" for i, number in enumerate(numbers))
    table = load(own, *beside(data("track", numbers)), "--join-on", "TrackID=track")
    assert table.labels == KINDS
    assert table.coordinates == ("u", "v")
    assert "column 'track', which the points have in column 'TrackID'; see --join-on" in table.notes[-1]


def test_join_on_several_columns_keeps_their_cells_apart(load):
    names = ["a/b,c", "a,b/c", "a,1", "b,1", "b,2"]
    options = beside(data("plot,stem", names))
    assert load(points("plot,tree", names), *options, "--join-on=plot", "--join-on=tree=stem").labels == KINDS


def test_join_on_overrules_what_would_be_found(load):
    own = points("barcode,old", [f"{name},{i}" for i, name in enumerate(NAMES)])
    other = data("barcode,old", [f"{name},{4 - i}" for i, name in enumerate(NAMES)])
    assert load(own, *beside(other)).labels == KINDS
    assert load(own, *beside(other), "--join-on=old").labels == KINDS[::-1]


def test_points_may_share_a_chosen_row(load):
    table = load(points("cluster", [2, 0, 2, 1]), *beside(data("cluster", range(5))), "--join-on=cluster")
    assert table.labels == ["ash", "oak", "ash", "elm"]


def test_join_on_the_names_of_a_matrix(load):
    matrix = ",b,a,c\nb,0,1.5,2\na,1.5,0,3\nc,2,3,0\n"
    table = load(matrix, MATRIX, *beside(data("site", "abc", range(3))), "--join-on=site")
    assert table.labels == ["elm", "oak", "ash"]


@pytest.mark.parametrize(
    ("other", "column", "cause"),
    [
        (data("tree", "abcde"), "stem", "no column 'stem'; the columns are 'tree', 'x', 'y'"),
        (data("stem", "abcde"), "tree", "--point-data: --join-on: no column 'tree'"),
        (data("tree", "abcdd"), "tree", "'d' stands 2 times in column 'tree'"),
        (data("tree", "vwxyz"), "tree", "where the points have 'a'"),
        (data("tree", "abcdz"), "tree", "lacks 1 of 5 points ('e')"),
    ],
)
def test_a_chosen_join_never_falls_back_on_position(refuse, other, column, cause):
    message = refuse(points("tree", "abcde"), *beside(other), "--join-on", column)
    assert cause in message
    assert "--join-on" in message


def test_join_on_in_python(refuse):
    Path("points.csv").write_text(points("a", NAMES))
    Path("data.csv").write_text(data("b", NAMES))
    for join_on in ("a=b", ["a=b"], "1=1"):
        table = gw.read_points("points.csv", point_data="data.csv", label_column="kind", join_on=join_on)
        assert table.labels.tolist() == KINDS
    with pytest.raises(TypeError, match="join_on must be a name"):
        gw.read_points("points.csv", point_data="data.csv", label_column="kind", join_on={"a": "b"})
    assert refuse(Path("points.csv"), "--join-on=a") == "--join-on needs --point-data"


@pytest.mark.parametrize("options", [[], ["--join-on=id"]])
@pytest.mark.parametrize(
    ("own", "other"),
    [([2**53 + 1, 5, 9], [2**53, 5, 9]), ([2**53, 5, 9], [f"{2**53}.0", 5.0, 9.0]), (["1.10", 5, 9], ["1.1", 5, 9])],
)
def test_ids_that_are_equal_only_as_floats_do_not_match(refuse, own, other, options):
    assert "--join-on" in refuse(points("id", own), *beside(data("id", other, range(3))), *options)


@pytest.mark.parametrize("names", [("X", "Y"), ("pos_x", "pos_y")])
def test_a_join_on_the_coordinates_leaves_them_the_coordinates(load, names):
    header = ",".join(names)
    options = beside(f"{header},kind\n3,4.5,elm\n1,2,oak\n")
    table = load(f"{header},area,dapi\n1,2,30,7\n3,4.5,50,8\n", *options, *(f"--join-on={name}" for name in names))
    assert table.coordinates == names
    assert table.points.tolist() == [[1, 2], [3, 4.5]]
    assert table.labels == ["oak", "elm"]


def test_a_point_without_a_row_rounds_no_other_weight(load):
    options = beside(f"barcode,w\nT5,{2**62 + 1}\nS-1,4\nS-3,9\n", "--weight-column=w")
    assert load(points("barcode", NAMES), *options, "--missing-labels=keep").weights == [4, 1, 9, 1, 2**62 + 1]
