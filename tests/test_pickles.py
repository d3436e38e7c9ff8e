"""What each release pickled still loads and works."""

import importlib
import inspect
import io
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import answered, stored

import gudhi_weighted as gw
from gudhi_weighted import examples, pickling, sklearn
from gudhi_weighted.examples import filtration_l

FOLDER = Path(__file__).parent / "pickles"
LATER = sorted(FOLDER.glob("records/*.pickle"))  # each version of the records after that of 0.4.0

pytestmark = pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")


@pytest.fixture(params=[*sorted(FOLDER.glob("*.pickle")), *LATER], ids=lambda path: path.stem)
def loaded(request):
    return pickle.loads(request.param.read_bytes())


def test_results_are_equal_and_can_be_stored_again(loaded):
    old, new = loaded[0], stored.results()
    assert old == new == pickle.loads(pickle.dumps(old))
    assert old["tree"].diagram() == old["diagram"]
    assert old["module map"].image() == old["module"]
    assert old["simplicial map"].induced_map(1).cokernel() == gw.Module(0, [2])
    assert "torsion at 2 (special)" in repr(old["comparison"])
    assert [axes.get_title() for axes in old["comparison"].plot()] == ["weighted", "unweighted"]
    assert repr(old["steps"]) == repr(new["steps"])


def test_tools_work(loaded):
    old, new = loaded[1], stored.tools()
    for before, now in zip(old["builders"], new["builders"], strict=True):
        assert before.create_simplex_tree(2) == now.create_simplex_tree(2)
    plain = filtration_l().to_simplex_tree()
    for before, now in zip(old["weightings"], new["weightings"], strict=True):
        assert gw.WeightedSimplexTree(plain, before) == gw.WeightedSimplexTree(plain, now)
    samples = [(stored.POINTS, stored.WEIGHTS)]
    assert old["transformer"].get_params() == new["transformer"].get_params()
    assert repr(old["transformer"].transform(samples)) == repr(new["transformer"].transform(samples))
    assert isinstance(old["error"], gw.WeightError)


def since(release):
    def version(name):
        return tuple(map(int, name.split(".")))

    return [path for path in sorted(FOLDER.glob("*.pickle")) if version(path.stem) >= version(release)] + LATER


@pytest.mark.parametrize("path", since("0.2.0"), ids=lambda path: path.stem)
def test_labels_and_tests_since_0_2(path):
    results, builders, transformer = pickle.loads(path.read_bytes())[2]
    new_results, new_builders, new_transformer = stored.since_0_2()
    assert results[:4] == new_results[:4]
    for before, now in zip(results[:3] + builders, new_results[:3] + new_builders, strict=True):
        assert before.labels == now.labels
    assert [builder.diagram() for builder in builders] == [builder.diagram() for builder in new_builders]
    single, pairs = results[4:]
    for test, around in [(single, None), (pairs, "a")]:
        (bar,) = test.bars(("b", 1), 1, around=around)
        assert set(*test.representative_cycles(bar, ("b", 1), around=around)) == {(0, 1), (0, 2), (1, 2)}
    assert len(single.null("a")) == 3
    assert transformer.labels_ == new_transformer.labels_


@pytest.mark.parametrize("path", since("0.3.0"), ids=lambda path: path.stem)
def test_trees_regions_and_tables_since_0_3(path):
    old, new = pickle.loads(path.read_bytes())[3], stored.since_0_3()
    for again in (old, pickle.loads(pickle.dumps(old))):
        assert again == new
        assert repr(again | {"points": None}) == repr(new | {"points": None})  # a table keeps the notes of its release
        assert repr(again["points"]).startswith("<PointTable of 2 points; coordinates: x, y; 2 labels; 2 samples; ")
        assert again["points"].box is None
    assert old["labelled tree"].labels == {"a": 2, ("b", 1): 3}
    assert old["labelled tree"].sixpack("a", homology_coeff_field=0) == old["six-pack of a tree"]
    assert old["six-pack with a threshold"].to_pandas().equals(new["six-pack with a threshold"].to_pandas())
    (bar,) = old["test with strata"].bars("b", 1)
    assert set(*old["test with strata"].representative_cycles(bar, "b")) == {(0, 1), (0, 2), (1, 2)}
    assert "Column 'n' was left out" in old["points"].notes[0]

    cohort = old["regions of a cohort"]
    assert cohort.by_label()["regions"].tolist() == [1, 0]
    assert cohort.__geo_interface__ == new["regions of a cohort"].__geo_interface__
    assert cohort.membership("nest").tolist() == new["regions of a cohort"].membership("nest").tolist()
    assert cohort.plot(sample="large").get_legend() and old["regions in space"].plot().get_legend()


@pytest.mark.parametrize("path", since("0.4.0"), ids=lambda path: path.stem)
def test_remnants_images_networks_and_territories_since_0_4(path):
    old, builders, transformer = pickle.loads(path.read_bytes())[4]
    new, new_builders, new_transformer = stored.since_0_4()
    for again in (old, pickle.loads(pickle.dumps(old))):
        assert again == new
        assert repr(again) == repr(new)
    assert old["marks"].marked(label="stained").tolist() == [[0, 7]]
    assert old["marks"].by_bar().equals(new["marks"].by_bar())
    assert gw.plot_cycle(builders["image"].top_dimensional_cells(), old["cycles of an image"]).get_images()
    assert old["diagram with torsion of its own"].torsion(1).tolist() == [[3, float("inf")]]
    assert old["diagram with torsion of its own"].torsion(1, label="a").tolist() == []
    assert old["regions"].territory("nest") == old["territory"]
    assert old["territory"].__geo_interface__ == new["territory"].__geo_interface__

    for name, builder in builders.items():
        assert builder.diagram() == new_builders[name].diagram(), name
        assert builder.remnants(1, through=True) == new_builders[name].remnants(1, through=True), name
    assert builders["image"].betti_numbers() == [1, 0, 0]
    assert list(builders["network"].nodes) == list("pqrs")
    samples = [(stored.POINTS, list("aabab"))]
    assert repr(transformer.transform(samples)) == repr(new_transformer.transform(samples))


@pytest.fixture(params=sorted(FOLDER.glob("answered/*.pickle")), ids=lambda path: path.stem)
def with_answers(request):
    return pickle.loads(request.param.read_bytes())


def test_builders_give_what_their_release_gave(with_answers):
    fresh = answered.builders()
    for name, (builder, answers) in with_answers["builders"].items():
        assert answered.answers_of_builder(builder) == answers, name
        assert pickle.loads(pickle.dumps(builder)).diagram() == fresh[name].diagram(), name


def test_permutation_tests_give_what_their_release_gave(with_answers):
    fresh = answered.tests()
    for name, (test, answers) in with_answers["tests"].items():
        assert answered.answers_of_test(test) == answers == answered.answers_of_test(fresh[name]), name
        assert answered.answers_of_test(pickle.loads(pickle.dumps(test))) == answers, name
        assert test == fresh[name], name
        assert repr(test) == repr(fresh[name]), name
        test.plot()


def test_errors_and_public_names_are_todays(with_answers):
    for (error, message), (fresh, _) in zip(with_answers["errors"], answered.errors(), strict=True):
        assert str(error) == message
        is_plain_value_error = type(error) is ValueError  # as `get_point` raised in 0.1.0; it raises GUDHI's now
        assert isinstance(fresh, IndexError if is_plain_value_error and "no vertex" in message else type(error))
    today = answered.public_names()
    for name, stored_name in with_answers["names"].items():
        assert inspect.unwrap(stored_name) is inspect.unwrap(today[name]), name
    assert pickle.loads(pickle.dumps(today)) == today


class OnlyPublicNames(pickle.Unpickler):
    def find_class(self, module, name):
        found = super().find_class(module, name)
        if module.startswith("gudhi_weighted") and found is not pickling.restore:
            assert any(getattr(home, name.partition(".")[0], None) for home in (gw, examples, sklearn)), name
        return found


def errors_of_files():
    Path("bad.csv").write_bytes(b"x,y\n1,2\n3,\xc3\xa9\n\xff,4\n")
    caught = []
    for options in ({}, {"label_column": "absent"}, {"encoding": "ascii"}):
        with pytest.raises(ValueError) as error:
            gw.read_points("bad.csv", **options)
        caught.append(error.value)
    return caught


def test_new_pickles_hold_no_private_class():
    everything = [stored.results(), stored.tools(), stored.since_0_2(), stored.since_0_3(), errors_of_files()]
    everything += [
        answered.builders(),
        answered.tests(),
        answered.errors(),
        stored.since_0_4(),
        stored.since_records_2(),
        stored.since_records_3(),
        stored.since_records_4(),
    ]
    again = OnlyPublicNames(io.BytesIO(pickle.dumps(everything))).load()
    assert again[0] == everything[0]
    for before, now in zip(again[4], everything[4], strict=True):
        assert type(before) is type(now)
        assert str(before) == str(now)


def test_each_kind_of_record_is_found_from_a_fresh_process():
    code = """
import importlib, pkgutil, gudhi_weighted as gw
gw.pickling.restore("Phrase", gw.pickling.VERSION, {"template": "", "parts": ()})
found = set(gw.pickling.RESTORERS)
for module in pkgutil.walk_packages(gw.__path__, "gudhi_weighted."):
    if not module.name.endswith(("__main__", "old_pickles")):
        importlib.import_module(module.name)
assert found == set(gw.pickling.RESTORERS)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("path", sorted(FOLDER.rglob("*.pickle")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_pickle_needs_no_import_before_it(path):
    subprocess.run([sys.executable, "-c", f"import pickle; pickle.load(open({str(path)!r}, 'rb'))"], check=True)


@pytest.mark.parametrize(("kind", "version"), [("Module", pickling.VERSION + 1), ("Unheard", pickling.VERSION)])
def test_a_pickle_of_a_later_release_says_so(kind, version):
    with pytest.raises(ValueError, match="from a later release; upgrade"):
        pickling.restore(kind, version, {})


def test_a_former_module_has_only_the_names_that_it_had():
    former = importlib.import_module("gudhi_weighted.comparing")
    assert former.compare is gw.compare
    assert not hasattr(former, "RipsComplex")


def fields_by_kind(data, monkeypatch):
    found, restore = {}, pickling.restore

    def noting(kind, version, record):
        found.setdefault((kind, version), set()).update(record)
        return restore(kind, version, record)

    with monkeypatch.context() as patch:
        patch.setattr(pickling, "restore", noting)
        pickle.loads(data)
    return found


def test_the_kinds_and_fields_are_those_of_this_versions_fixture(monkeypatch):
    fresh = pickle.dumps([part() for part in stored.PARTS])
    fixture = (FOLDER / "records" / f"{pickling.VERSION}.pickle").read_bytes()
    assert fields_by_kind(fresh, monkeypatch) == fields_by_kind(fixture, monkeypatch)


def test_fields_marks_and_defaults_since_records_2():
    old, network, transformer = pickle.loads((FOLDER / "records" / "2.pickle").read_bytes())[5]
    new, new_network, _ = stored.since_records_2()
    assert old == new
    assert repr(old) == repr(new)
    assert type(old["bar of a cokernel"]) is type(new["bar of a cokernel"]) is not gw.Bar
    assert gw.compare(network) == gw.compare(new_network)
    assert (transformer.complex, transformer.weighting, transformer.complex_) == (None, None, "cech")


def test_locations_and_radii_since_records_3():
    old, radii = pickle.loads((FOLDER / "records" / "3.pickle").read_bytes())[6]
    new, new_radii = stored.since_records_3()
    assert old == new
    assert list(old["locations on nodes"]) == list(new["locations on nodes"])
    assert old["locations"].to_pandas(points=True).equals(new["locations"].to_pandas(points=True))
    assert radii.diagram() == new_radii.diagram()


def test_a_box_since_records_4():
    old = pickle.loads((FOLDER / "records" / "4.pickle").read_bytes())[7]
    assert old == stored.since_records_4()
    assert old.box.tolist() == [[4, 0, 0], [0, 5, 0], [1, 0, 6]]


@pytest.mark.parametrize("release", ["0.3.0", "0.4.0"])
def test_errors_of_files_keep_their_words(release):
    """The fixture is what `errors_of_files` gave in that release, each error with its text."""
    stored_errors = pickle.loads((FOLDER / "errors" / f"{release}.pickle").read_bytes())
    for (error, message), fresh in zip(stored_errors, errors_of_files(), strict=True):
        assert type(error) is type(fresh)
        assert str(error) == str(pickle.loads(pickle.dumps(error))) == message


@pytest.mark.parametrize("path", [path for path in since("0.2.0") if path not in LATER], ids=lambda path: path.stem)
def test_a_transformer_keeps_the_defaults_that_it_was_pickled_with(path):
    *_, transformer = pickle.loads(path.read_bytes())[2]
    samples = [(stored.POINTS, list("bbbab"))]
    former = sklearn.WeightedPersistence(label="a", complex="alpha", weighting="product")
    assert pickle.loads(pickle.dumps(transformer)).get_params() == former.get_params()
    assert transformer.transform(samples)[0].tolist() == [[6.25, float("inf")]]
