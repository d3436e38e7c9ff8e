from pathlib import Path

import numpy as np
import pytest

CLOUD = np.random.default_rng(5).random((600, 2)) * 100
HALVES = np.arange(600) % 2
SMALL = "x,y,kind,Image ID,donor,zone\n1,2,oak,a,7,low\n3,4,elm,b,7,high\n5,6,,b,7,\n7,8,ash,a,7,low\n"


def table_of(points, **columns):
    rows = zip(*points.T, *columns.values(), strict=True)
    return "".join(",".join(map(str, row)) + "\n" for row in [["x", "y", *columns], *rows])


@pytest.mark.parametrize(
    "name",
    [
        *("sample", "imageid", "Patient ID", "slide_name", "ROI", "ImageNumber", "fov", "region", "TMA core"),
        *("biopsy_code", "Image File Name", "FileName_DAPI", "slide_ID_numeric", "source_file", "Analysis Region"),
    ],
)
def test_samples_that_lie_over_each_other(load, refuse, name):
    content = table_of(CLOUD, **{name: HALVES})
    assert all(words in refuse(content) for words in (repr(name), "2 groups", "--sample-column", "--sample;"))
    for option in ("--sample-column", "--label-column", "--strata-column"):
        assert len(load(content, option, name).points) == 600


def tiles(overlap):
    corners = np.repeat([(i, j) for i in range(3) for j in range(2)], 100, axis=0)
    return CLOUD + corners * (100 - overlap), np.repeat(range(6), 100)


OVERLAID = {
    "the same grid": (np.tile(list(np.ndindex(10, 10)), (2, 1)), np.repeat([1, 2], 100)),
    "a small one in a large one": (np.vstack([CLOUD, CLOUD[:30] / 4 + 0.1]), [1] * 600 + [2] * 30),
    "shifted": (CLOUD + 30 * HALVES[:, None], HALVES),
    "two of many": (np.vstack([tiles(0)[0], CLOUD[200:300]]), [*tiles(0)[1], *[9] * 100]),
}
APART = {
    "side by side": tiles(0),
    "with shared edges": tiles(15),
    "a core and its rim": (CLOUD, np.hypot(*(CLOUD - 50).T) < 30),
    "either side of a diagonal": (CLOUD, CLOUD[:, 0] > CLOUD[:, 1]),
    "one for each point": (CLOUD, range(600)),
    "just one": (CLOUD, [1] * 600),
}


@pytest.mark.parametrize("case", OVERLAID | APART)
def test_only_shared_ground_is_refused(load, refuse, case):
    points, groups = (OVERLAID | APART)[case]
    if case in OVERLAID:
        assert "lie over each other" in refuse(table_of(points, roi=groups))
    else:
        assert len(load(table_of(points, roi=groups)).points) == len(points)


def test_other_columns_that_mingle_are_no_samples(load):
    names = ["cluster", "phase", "image_quality", "in_roi", "distance_to_core", "bright_field", "cells_per_image"]
    assert len(load(table_of(CLOUD, **dict.fromkeys(names, HALVES))).points) == 600


def test_sections_at_different_depths_are_one_sample(load):
    assert len(load(table_of(CLOUD, z=HALVES * 5, section=HALVES)).points) == 600


def test_images_of_one_patient(load, refuse):
    content = table_of(CLOUD, patient=HALVES, image=np.arange(600) % 4)
    assert "'image'" in refuse(content)
    assert "'image'" in refuse(content, "--sample-column", "patient")
    assert "'image'" in refuse(content, "--sample-column", "patient", "--sample", "1")
    assert len(load(content, "--sample-column", "image").points) == 600


def test_samples_in_the_point_data(load, refuse):
    Path("data.csv").write_text("kind,slide\n" + "".join(f"oak,{half}\n" for half in HALVES))
    options = (table_of(CLOUD), "--point-data", "data.csv", "--label-column", "kind")
    assert "'slide'" in refuse(*options)
    assert load(*options, "--sample", "1").points.tolist() == CLOUD[1::2].tolist()


@pytest.mark.parametrize("column", [[], ["--sample-column", "image id"], ["--sample-column", "4"]])
def test_one_sample_is_read_without_the_faults_of_others(load, column):
    table = load(SMALL, "--label-column", "kind", "--strata-column", "zone", "--sample", "a", *column)
    assert table.points.tolist() == [[1, 2], [7, 8]]
    assert table.lines == [2, 5]
    assert table.labels == ["oak", "ash"]
    assert table.samples == ["a", "a"]
    assert table.strata == ["low", "low"]
    assert "2 of 4 points" in table.notes[-1]


def test_samples_and_strata_follow_dropped_points(load):
    table = load(SMALL, "--label-column=kind", "--missing-labels=drop", "--sample-column=4", "--strata-column=zone")
    assert table.samples == ["a", "b", "a"]
    assert table.strata == ["low", "high", "low"]


def test_samples_and_strata_are_no_coordinates(load):
    content = "u,v,image,zone\n1.5,2,7,1\n3,4,8,1\n"
    assert load(content, "--sample-column", "image", "--strata-column", "zone").coordinates == ("u", "v")
    assert load(content, "--sample", "8", "--label-column", "zone").points.tolist() == [[3, 4]]


def test_point_data_just_for_the_sample(load):
    Path("data.csv").write_text("slide,remark\na,torn\nb,\n")
    assert load("x,y\n1,2\n3,4\n", "--point-data=data.csv", "--sample=b").points.tolist() == [[3, 4]]


def test_a_sample_of_a_matrix(load):
    Path("data.csv").write_text("sample\na\nb\na\n")
    table = load("3\n4 5\n", "--distance-matrix", "--point-data=data.csv", "--sample-column=sample", "--sample=a")
    assert table.distances.tolist() == [[0, 4], [4, 0]]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (SMALL, "--sample c --sample-column 4", "no sample 'c' in column 'Image ID', which has 'a', 'b'"),
        (SMALL.replace(",7,", ",a,"), "--sample a", "'Image ID', 'donor': give --sample-column"),
        ("x,y\n1,2\n", "--sample a", "give --sample-column"),
        (SMALL, "--sample-column slide", "--sample-column: no column 'slide'"),
        (SMALL, "--strata-column zone", "row 4, column 'zone': the stratum is empty"),
        (SMALL, "--sample-column zone", "row 4, column 'zone': the sample is empty"),
        ("3\n4 5\n", "--distance-matrix --sample a", "--point-data"),
    ],
)
def test_mistakes(refuse, content, options, cause):
    assert cause in refuse(content, *options.split())


@pytest.mark.parametrize("slip", ["LEFT", "left."])
@pytest.mark.parametrize("option", ["--sample-column", "--strata-column", "--label-column"])
def test_a_slip_in_a_name_is_noted(load, slip, option):
    table = load(table_of(CLOUD[:3], side=["left", slip, "right"]), option, "side")
    assert (table.samples or table.strata or table.labels) == ["left", slip, "right"]
    (note,) = table.notes
    assert note.startswith(f"In column 'side', 'left', {slip!r} differ only in case or a full stop")
