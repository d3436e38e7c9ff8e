"""Any label is shown as one short line of plain text, and is kept whole in tables and files."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers.samples import cloud

import gudhi_weighted as gw
from gudhi_weighted.cli import main
from gudhi_weighted.files.exports import write_rows

POINTS = cloud(120, 2)
IS_CORE = np.hypot(*(POINTS - 0.5).T) < 0.3
NAMES = ["a\x1b[31mb\x01", "two\nlines", r"\(x\) \[y\] $z$", "long" * 750, "\u202eright\ufffe"]


@pytest.fixture(scope="module", params=NAMES, ids=["control", "newline", "mathematics", "long", "direction"])
def name(request):
    return request.param


@pytest.fixture(scope="module")
def results(name):
    labels = [name if inside else "rim" for inside in IS_CORE]
    cech = gw.CechComplex(points=POINTS, labels=labels)
    options = {"n_permutations": 19, "seed": 0}
    regions = gw.find_regions(POINTS, labels, samples=[name] * 120, only=name, n_neighbors=5, **options)
    return {
        "labels": labels,
        "tree": cech.create_simplex_tree(1),
        "diagram": cech.diagram(),
        "comparison": gw.compare(cech, names=(name, "plain")),
        "test": gw.permutation_test(cech, **options),
        "pairs": gw.permutation_test(cech, pairs=True, **options),
        "sixpack": cech.sixpack(name),
        "remnants": cech.remnants(),
        "regions": regions,
        "region": regions.regions[0],
    }


def assert_is_plain(text):
    for line in text.split("\n"):
        assert line.isprintable()
        assert len(line) < 400
        assert not line.startswith("lines")


@pytest.mark.parametrize(
    "kind", ["tree", "diagram", "comparison", "test", "pairs", "sixpack", "remnants", "regions", "region"]
)
def test_summaries(results, kind):
    assert_is_plain(repr(results[kind]))
    if kind != "region":
        markup = results[kind]._repr_html_()
        pieces = list(ElementTree.fromstring(f"<div>{markup}</div>").itertext())
        assert not [piece for piece in pieces if re.search(r"\\[(\[]|\$.*\$", piece)]
        assert_is_plain("\n".join(pieces))


def test_pictures(results, name):
    pictures = [results[kind].plot() for kind in ("diagram", "comparison", "test", "pairs", "sixpack", "regions")]
    pictures += [results["diagram"].plot_barcode(), results["regions"].plot_samples({name: name})]
    pictures += [results["remnants"].plot(), results["remnants"].plot_barcode()]
    pictures += [gw.plot_cycle(POINTS, [], labels=results["labels"])]
    for axes in pictures:
        figure = np.ravel(axes)[0].figure
        file = io.BytesIO()
        figure.savefig(file, format="svg", bbox_inches="tight")
        assert float(ElementTree.fromstring(file.getvalue()).get("width").removesuffix("pt")) < 25 * 72


def test_tables_and_files_keep_the_label(results, name):
    assert name in results["diagram"].to_pandas()["labels"].tolist()
    assert results["test"].to_pandas()["label"].isin([name]).any()
    results["diagram"].save("bars.gwd")
    assert name in gw.load("bars.gwd").labels


def test_an_error_lists_the_labels_briefly(results):
    with pytest.raises(ValueError, match="there is no label") as caught:
        results["diagram"].torsion(1, label="other")
    assert_is_plain(str(caught.value))


@pytest.mark.parametrize("label", NAMES[2:4], ids=["mathematics", "long"])
def test_the_command(label, capsys):
    rows = [[*point, label if inside else "rim"] for point, inside in zip(POINTS.tolist(), IS_CORE, strict=True)]
    write_rows("cells.csv", ["x", "y", "kind"], rows)
    options = "--label-column kind --complex cech --weighting lcm --permutations 19 --seed 0 --plot-cycles out.svg"
    assert main(["cells.csv", *options.split()]) == 0
    assert_is_plain(capsys.readouterr().out)
    assert float(ElementTree.parse("out.svg").getroot().get("width").removesuffix("pt")) < 25 * 72
