"""`--regions` against `find_regions`."""

import csv
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from helpers.tissues import even, nested, within
from matplotlib.colors import to_hex

import gudhi_weighted as gw
from gudhi_weighted.cli import main, options, regions_job
from gudhi_weighted.plots.styles import styles_of

NEST = "=nest, dense"
ONE = even(400)
LABELS = np.where(nested(within(ONE, 0.5, 0.25)) == "nest", NEST, "007").tolist()
# Two samples over each other, and one of three points.
POINTS = np.concatenate([ONE, ONE[:, ::-1], ONE[:3]])
COHORT_LABELS = LABELS + LABELS + ["007", "007", "stray"]
SAMPLES = ["01"] * 400 + ["Mar-3"] * 400 + ["tiny"] * 3
IDS = ["=cmd", *map(str, range(1, 803))]

SINGLE = "one.csv --label-column kind --regions --permutations 59 --seed 0"
COHORT = "cohort.csv --label-column kind --sample-column image --regions --permutations 59 --seed 0"
READ = "gudhi-weighted: read 400 points; coordinates: x, y; 2 labels\n"


def write(name, **columns):
    pd.DataFrame(columns).to_csv(name, index=False)


@pytest.fixture(autouse=True)
def _tables(_scratch_folder):
    write("one.csv", x=ONE[:, 0], y=ONE[:, 1], kind=LABELS)
    write("cohort.csv", cell_id=IDS, image=SAMPLES, x=POINTS[:, 0], y=POINTS[:, 1], kind=COHORT_LABELS)


@pytest.fixture(scope="module")
def cohort():
    found = gw.find_regions(POINTS, COHORT_LABELS, samples=SAMPLES, n_permutations=59, seed=0)
    assert {region.sample for region in found.regions if region.label == NEST} == {"01", "Mar-3"}
    return found


@pytest.fixture
def _no_work(monkeypatch):
    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    monkeypatch.setattr(regions_job, "search_regions", interrupt)


def run(command, *more):
    return main([*command.split(), *more])


def rows_in(name):
    assert Path(name).read_bytes().startswith(b"\xef\xbb\xbf")
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def strict_json(name):
    return json.loads(Path(name).read_text(), parse_constant=pytest.fail)


def records(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def as_cells(frame):
    guarded = {name: f"'{name}" for name in (NEST, "007", "01", "Mar-3")}
    return [
        {column: "" if value is None else guarded.get(value, str(value)) for column, value in row.items()}
        for row in records(frame)
    ]


def test_a_file_and_its_label_column_give_the_answer_without_any_extra():
    program = (
        "import sys; sys.modules.update(matplotlib=None, shapely=None);"
        "from gudhi_weighted.cli import main; sys.exit(main())"
    )
    arguments = "one.csv --label-column kind --regions --output a.geojson --output-labels b.csv --output-points c.csv"
    result = subprocess.run([sys.executable, "-c", program, *arguments.split()], capture_output=True, text=True)
    told = re.sub("gudhi_weighted: compiling the engine.*\n", "", result.stderr)  # if the cache is cold
    assert result.returncode == 0
    assert told == READ
    seed = int(re.search(r"The seed was (\d+)\.", result.stdout)[1])
    found = gw.find_regions(ONE, LABELS, seed=seed)
    assert result.stdout == f"400 points; coordinates: x, y\n\n{found}\nThe seed was {seed}.\n"


def test_the_defaults_are_the_librarys():
    defaults = {name: each.default for name, each in inspect.signature(gw.find_regions).parameters.items()}
    ours = {"n_neighbors": options.NEIGHBORS, "alpha": options.ALPHA}
    assert ours.items() <= defaults.items()


@pytest.mark.parametrize(
    ("more", "keywords"),
    [
        ("--neighbors 12 --jobs 2", {"n_neighbors": 12}),
        ("--gap 0.075", {"gap": 0.075}),
        ("--gap inf", {"gap": np.inf}),
        ("--only 007", {"only": "007"}),
        ("--strata-column side", {"strata": np.where(ONE[:, 0] < 0.4, "left", "right")}),
    ],
)
def test_options_reach_the_search(more, keywords):
    write("one.csv", x=ONE[:, 0], y=ONE[:, 1], kind=LABELS, side=np.where(ONE[:, 0] < 0.4, "left", "right"))
    assert run(f"{SINGLE} {more} --output out.json") == 0
    found = gw.find_regions(ONE, LABELS, n_permutations=59, seed=0, **keywords)
    assert strict_json("out.json")["labels"] == records(found.by_label())
    assert found != gw.find_regions(ONE, LABELS, n_permutations=59, seed=0)


@pytest.mark.parametrize(
    ("values", "tested"),
    [
        ([NEST], [NEST]),
        (["stray, 007"], ["007", "stray"]),
        (["stray", NEST, "stray"], [NEST, "stray"]),
    ],
)
def test_only_takes_lists_and_whole_labels(values, tested):
    assert run(f"{COHORT} --output out.json", *(f"--only={value}" for value in values)) == 0
    assert [row["label"] for row in strict_json("out.json")["labels"]] == tested * 3


def test_the_tables(cohort):
    assert run(f"{COHORT} --output regions.csv --output-labels labels.csv") == 0
    assert rows_in("regions.csv") == as_cells(cohort.to_pandas())
    assert rows_in("labels.csv") == as_cells(cohort.by_label())


def test_the_json(cohort):
    assert run(f"{COHORT} --output out.json") == 0
    assert strict_json("out.json") == {
        "coordinates": ["x", "y"],
        "strata": None,
        "neighbors": 30,
        "gap": None,
        "alpha": 0.05,
        "permutations": 59,
        "seed": 0,
        "primes": cohort.labels,
        "labels": records(cohort.by_label()),
        "regions": records(cohort.to_pandas()),
    }


def test_the_points(cohort):
    assert run(f"{COHORT} --output-points points.csv") == 0
    expected = {"cell_id": ["'=cmd", *IDS[1:]], "row": range(2, 805), "sample": SAMPLES, "label": COHORT_LABELS}
    for label in sorted({region.label for region in cohort.regions}):
        expected[f"region_{label}"] = cohort.membership(label)
    rows = rows_in("points.csv")
    assert list(rows[0]) == list(expected)
    for row, name in zip(rows, expected.pop("cell_id"), strict=True):
        assert row.pop("cell_id") == name
    assert rows == as_cells(pd.DataFrame(expected))


def test_ids_under_the_heading_of_another_column():
    write("one.csv", row=np.arange(400) + 1000, x=ONE[:, 0], y=ONE[:, 1], kind=LABELS)
    assert run(f"{SINGLE} --output-points points.csv") == 0
    assert list(rows_in("points.csv")[0].items())[:2] == [("id", "1000"), ("row", "2")]


def test_the_geojson_is_for_qupath_and_shapely(cohort):
    assert run(f"{COHORT} --output out.geojson") == 0
    collection = strict_json("out.geojson")
    assert collection["type"] == "FeatureCollection"
    styles = styles_of(cohort.labels)
    for number, (feature, region) in enumerate(zip(collection["features"], cohort.regions, strict=True)):
        polygon = shapely.geometry.shape(feature["geometry"])
        assert polygon.is_valid and polygon.area == pytest.approx(region.size)
        properties = feature["properties"]
        assert properties["objectType"] == "annotation"
        assert properties["sample"] == region.sample
        assert properties["name"] == f"region {number} in {region.sample}"
        assert properties["classification"]["name"] == region.label
        colour = to_hex(np.array(properties["classification"]["color"]) / 255)
        assert colour == styles[cohort.labels[region.label]].colour
        assert properties["measurements"]["pvalue"] == region.pvalue


def test_a_pixel_size_scales_the_polygons_alone():
    assert run(f"{SINGLE} --output plain.geojson") == run(f"{SINGLE} --output pixels.geojson --pixel-size 0.25") == 0
    plain, in_pixels = (strict_json(name)["features"][0] for name in ("plain.geojson", "pixels.geojson"))
    assert in_pixels["geometry"]["coordinates"][0] == (4 * np.array(plain["geometry"]["coordinates"][0])).tolist()
    assert in_pixels["properties"] == plain["properties"]


@pytest.mark.parametrize("share", [None, 0.5])
def test_territories_reach_the_table_of_points_and_the_map(cohort, share, capsys):
    more = "--territories" + (f" --share {share}" if share else "")
    assert run(f"{COHORT} {more} --output-points points.csv --plot cohort.png") == 0
    assert run(f"{SINGLE} {more} --plot one.svg") == 0
    printed = capsys.readouterr()
    assert "warning" not in printed.err
    assert str(cohort.territory(NEST, share=share)) in printed.out
    assert "territory" in Path("one.svg").read_text()
    points = pd.read_csv("points.csv", float_precision="round_trip")
    territory = cohort.territory(NEST, share=share)
    assert points[f"territory_{NEST}"].tolist() == territory.membership.tolist()
    assert np.array_equal(points[f"distance_{NEST}"], territory.distance, equal_nan=True)


def test_one_sample_gives_what_it_gives_in_the_cohort(cohort, capsys):
    assert run(f"{COHORT} --sample Mar-3 --output out.json --output-points points.csv") == 0
    assert "enrichment" in capsys.readouterr().out  # the table of one sample, and not a cohort's counts
    regions = [(row["sample"], row["size"], row["pvalue"]) for row in strict_json("out.json")["regions"]]
    assert regions == [(each.sample, each.size, each.pvalue) for each in cohort.regions if each.sample == "Mar-3"]
    assert [row["row"] for row in rows_in("points.csv")] == [str(row) for row in range(402, 802)]


def test_points_without_a_label_stay_and_are_not_tested():
    labels = [label if label == NEST else "" for label in LABELS]
    write("one.csv", x=ONE[:, 0], y=ONE[:, 1], kind=labels)
    assert run(f"{SINGLE} --missing-labels keep --output out.json --output-points points.csv --plot map.png") == 0
    found = gw.find_regions(ONE, LABELS, only=NEST, n_permutations=59, seed=0)
    written = strict_json("out.json")
    assert written["primes"] == {NEST: 2}
    assert written["labels"] == records(found.by_label())
    assert [row["around"] for row in written["regions"]] == [None]
    assert {row["label"] for row in rows_in("points.csv")} == {"", f"'{NEST}"}


def test_no_region_still_gives_every_file():
    write("one.csv", x=ONE[:9, 0], y=ONE[:9, 1], kind=list("abcabcabc"))
    assert run(f"{SINGLE} --output out.geojson --output-points points.csv --plot map.svg") == 0
    assert run(f"{SINGLE} --output out.csv") == 0
    assert strict_json("out.geojson")["features"] == []
    assert rows_in("out.csv") == []
    assert rows_in("points.csv")[0] == {"row": "2", "sample": "", "label": "a"}
    assert "<svg" in Path("map.svg").read_text()


@pytest.mark.parametrize("command", [SINGLE, COHORT])
def test_the_map(command):
    assert run(f"{command} --plot map.png") == 0
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")


def test_a_constant_z_is_the_plane():
    write("one.csv", x=ONE[:, 0], y=ONE[:, 1], z=7, kind=LABELS)
    assert run(f"{SINGLE} --output out.geojson") == 0
    assert np.shape(strict_json("out.geojson")["features"][0]["geometry"]["coordinates"][0])[1] == 2


@pytest.mark.usefixtures("_no_work")
def test_too_few_shuffles_are_named_before_the_work(capsys):
    assert run(f"{SINGLE} --permutations 9") == 130
    warning = "with 9 shuffles no label can pass, since p is at least 0.1; give --permutations of at least 39"
    assert capsys.readouterr() == ("", f"{READ}gudhi-weighted: warning: {warning}\n")


@pytest.mark.parametrize(
    "option",
    [
        "--weight-column w",
        "--distance-matrix",
        "--complex cech",
        "--weighting lcm",
        "--threshold inf",
        "--max-dimension 0",
        "--min-persistence 0",
        "--merge-duplicates lcm",
        "--max-simplices 9",
        "--pairs",
        "--plot-cycles a.png",
    ],
)
def test_the_diagrams_options_are_refused(option, capsys):
    assert run(f"one.csv --regions {option}") == 1
    message = f"--regions takes no {option.split()[0]}, which only the diagram uses"
    assert capsys.readouterr() == ("", f"gudhi-weighted: error: {message}\n")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--neighbors 0", "--neighbors must be at least 1"),
        ("--territories", "--territories adds to --plot and to --output-points; give one of them"),
        ("--share 0.5", "--share is the threshold of the territories; give --territories too"),
        ("--territories --plot a.png --share 1", "--share must be at least 0 and below 1"),
        ("--pixel-size 0", "--pixel-size must be a positive length"),
        ("--pixel-size 2 --output a.csv", "--pixel-size scales the polygons; give --output a .geojson"),
        ("--permutations 0", "--permutations must be at least 1"),
        ("--output a.pers", "the name for --output must end in one of .csv, .json, .geojson; not 'a.pers'"),
        ("--output-labels a.json", "the name for --output-labels must end in .csv; not 'a.json'"),
        ("--output-labels nowhere/a.csv", "the folder nowhere for --output-labels does not exist"),
        ("--output-points one.csv", "--output-points would overwrite the input; give another name"),
        (
            "--output a.csv --output-labels a.csv",
            "--output-labels would overwrite the file of --output; give another name",
        ),
    ],
)
def test_refusals_before_the_reading(more, message, capsys):
    assert run(f"{SINGLE} {more}") == 1
    assert capsys.readouterr() == ("", f"gudhi-weighted: error: {message}\n")


def test_samples_that_lie_over_each_other_are_refused(capsys):
    assert run("cohort.csv --label-column kind --regions") == 1
    assert "3 groups of points that lie over each other: give it as --sample-column" in capsys.readouterr().err


@pytest.mark.usefixtures("_no_work")
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("one.csv", "--regions needs labels: give --label-column"),
        ("blank.csv --label-column kind --missing-labels keep", "every one is missing"),
        ("wide.csv --coordinates a,b,c --label-column kind --output a.geojson", "GeoJSON is for points in the plane"),
        (
            "wide.csv --coordinates a,b,c,d --label-column kind",
            "4 coordinates that vary; give two or three --coordinates",
        ),
        ("wide.csv --coordinates a --label-column kind", "have 1 coordinate"),
        ("one.csv --label-column kind --gap 0", "--gap must be a positive length, or inf for no walls"),
        ("one.csv --label-column kind --gap nan", "gap is NaN"),
        ("one.csv --label-column kind --only 07", "'07' is not among '007', '=nest, dense'; the closest is '007'"),
        ("one.csv --label-column kind --only 007,=nest,dense", "a label with a comma needs an --only of its own"),
        ("one.csv --label-column kind --only=", "'' is not among"),
    ],
)
def test_refusals_before_the_work(arguments, cause, capsys):
    a, b, c, d = np.random.default_rng(0).random((4, 400))
    write("wide.csv", a=a, b=b, c=c, d=d, kind=np.where(a < 0.5, "left", "right"))
    write("blank.csv", x=a, y=b, kind="NA")
    assert run(f"{arguments} --regions") == 1
    output = capsys.readouterr()
    first, *notes, last = output.err.splitlines()
    assert output.out == ""
    assert first.split()[1] == "read"
    assert {note.split()[1] for note in notes} - {"note:"} == set()
    assert last.startswith("gudhi-weighted: error: ") and cause in last
