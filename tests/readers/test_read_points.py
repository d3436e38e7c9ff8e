import copy
import inspect
import pickle
from pathlib import Path

import numpy as np
import pytest

import gudhi_weighted as gw
from gudhi_weighted.readers import formats, reading
from gudhi_weighted.readers.request import Request
from gudhi_weighted.readers.tables import PointTable, read_points

MEMBERS = ["box", "coordinates", "distances", "labels", "notes", "points", "samples", "strata", "weights"]
CELLS = "x,y,kind,w,image,zone\n0,0,B cells,2,1,in\n4,0,007,6,1,out\n0,3,B cells,1,2,in\n4,3,,5,2,in\n"
ALL = {"label_column": "kind", "weight_column": "w", "sample_column": "image", "strata_column": "zone"}


def read(content=CELLS, **options):
    Path("cells.csv").write_text(content)
    return read_points(Path("cells.csv"), **options)


def test_the_members():
    cells = read(**ALL, missing_labels="keep")
    assert [name for name in dir(cells) if not name.startswith("_")] == MEMBERS
    assert cells.points.tolist() == [[0, 0], [4, 0], [0, 3], [4, 3]]
    assert cells.coordinates == ("x", "y")
    assert cells.labels.tolist() == ["B cells", "007", "B cells", None]
    assert cells.weights.tolist() == [2, 6, 1, 5]
    assert (cells.labels == "B cells").tolist() == [True, False, True, False]
    assert cells.samples.tolist() == ["1", "1", "2", "2"]
    assert cells.strata.tolist() == ["in", "out", "in", "in"]
    assert repr(cells) == "<PointTable of 4 points; coordinates: x, y; weights; 2 labels; 2 samples; 2 strata; 1 note>"


def test_what_the_file_lacks_is_none():
    matrix = read("0,2\n2,0\n", distance_matrix=True)
    assert [name for name in MEMBERS if getattr(matrix, name) is not None] == ["distances", "notes"]
    assert repr(matrix) == "<PointTable of 2 points; a distance matrix>"
    assert [name for name in MEMBERS if getattr(read(), name) is not None] == ["coordinates", "notes", "points"]


def test_it_takes_every_option_of_the_command():
    assert list(inspect.signature(read_points).parameters) == list(Request._fields)


def test_the_members_go_straight_into_a_builder():
    cells = read(**ALL, missing_labels="drop")
    points = [[0, 0], [4, 0], [0, 3]]
    expected = gw.CechComplex(points=points, labels=["B cells", "007", "B cells"]).diagram()
    assert gw.CechComplex(points=cells.points, labels=cells.labels).diagram() == expected
    expected = gw.AlphaComplex(points, vertex_weights=[2, 6, 1]).diagram()
    assert gw.AlphaComplex(cells.points, vertex_weights=cells.weights).diagram() == expected


def test_large_weights_stay_exact():
    assert read(f"x,w\n0.5,{2**63 + 1}\n1,3\n", weight_column="w").weights.tolist() == [2**63 + 1, 3]


@pytest.mark.parametrize("clone", [lambda cells: cells, copy.deepcopy, lambda cells: pickle.loads(pickle.dumps(cells))])
def test_it_is_an_immutable_value(clone):
    original = read(**ALL, missing_labels="keep")
    cells = clone(original)
    assert cells == original
    assert hash(cells) == hash(original)
    assert cells.notes == original.notes
    for name in ("points", "labels", "weights", "samples", "strata"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(cells, name)[0] = 1
    for name in ("points", "other"):
        with pytest.raises(AttributeError):
            setattr(cells, name, None)
    with pytest.raises(TypeError, match="read_points"):
        PointTable()


@pytest.mark.parametrize(
    ("old", "new"), [("4,3", "4,9"), ("007", "7"), (",6,", ",3,"), ("2,in", "3,in"), ("out", "in")]
)
def test_tables_that_differ_are_unequal(old, new):
    cells = read(**ALL, missing_labels="keep")
    assert cells != read(CELLS.replace(old, new), **ALL, missing_labels="keep")
    assert cells != read() and cells != "cells"


def test_columns_and_samples_by_number():
    assert read(coordinates=[2, 1], label_column=6, sample=2) == read(
        coordinates="y,x", label_column="zone", sample="2"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"label_column": "kind"}, "give missing_labels='drop' or missing_labels='keep'"),
        ({"label_column": "{--sample}"}, "label_column: no column '{--sample}'"),
        ({"weight_column": "kind"}, "for labels give label_column"),
        ({"label_column": "zone", "point_data": "absent.csv"}, "point_data: cannot read"),
        ({"distance_matrix": True, "coordinates": "x"}, "coordinates does not go with distance_matrix"),
        ({"missing_labels": "skip"}, "missing_labels 'skip' should be"),
    ],
)
def test_messages_name_arguments(options, message):
    with pytest.raises(ValueError) as caught:
        read(**options)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "options", [{"label_column": [["kind"]]}, {"weight_column": ["w"]}, {"coordinates": 2}, {"point_data": np.ones(4)}]
)
def test_arguments_of_the_wrong_type(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        read(**options)


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        ("a,b,c,d\n1.5,2,3,4\n5,6,7,8\n", "coordinates='a,b'"),
        ("x,y,slide\n" + "".join(f"{i},{i % 3},{i % 2}\n" for i in range(20)), "as sample_column"),
    ],
)
def test_doubts_are_refused(content, remedy):
    with pytest.raises(ValueError, match=remedy):
        read(content)


def test_notes_are_plain_text():
    assert {type(note) for note in read().notes} == {str}


def test_the_command_makes_the_request_that_read_points_makes(load, monkeypatch):
    requests = []
    monkeypatch.setattr(reading, "table_of", lambda own, *rest: requests.append(own) or formats.table_of(own, *rest))
    options = {**ALL, "coordinates": "y,x", "sample": 1, "missing_labels": "keep", "decimal": "."}
    del options["weight_column"]
    read(**options)
    load(CELLS, *(f"--{name.replace('_', '-')}={value}" for name, value in options.items()))
    first, second = (own._replace(path="") for own in requests)
    assert first == second
    assert (first.coordinates, first.sample, first.label_column) == (["y", "x"], "1", ["kind"])


def test_a_box_and_a_label_from_a_list():
    atoms = read('1\nLattice="2 0 0 0 3 0 0 0 4"\nO 0 0 0\n')
    assert np.array_equal(atoms.box, np.diag([2, 3, 4])) and not atoms.box.flags.writeable
    assert repr(atoms) == "<PointTable of 1 point; coordinates: x, y, z; a box; 1 label>"
    assert pickle.loads(pickle.dumps(atoms)) == atoms != read("1\n\nO 0 0 0\n")
    assert read(label_column=["zone", 5]).labels.tolist() == ["in/1", "out/1", "in/2", "in/2"]
