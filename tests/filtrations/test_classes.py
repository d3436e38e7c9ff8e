"""The builders as Python classes: their errors, their subclasses and their warnings."""

import copy
import inspect
import pickle
import re
from pathlib import Path

import pandas as pd
import pytest
from helpers import answered
from helpers.samples import cloud
from scipy.spatial.distance import pdist, squareform

import gudhi_weighted as gw
from gudhi_weighted import examples

PUBLIC = {name: getattr(module, name) for module in (gw, examples) for name in module.__all__}
PICKLES = sorted((Path(__file__).parents[1] / "pickles" / "answered").glob("*.pickle"))


def callables_of(public):
    """Itself, and those of its methods that we wrote."""
    found = [public]
    if inspect.isclass(public):
        for name, member in inspect.getmembers(public, inspect.isroutine):
            if not name.startswith("_") and str(getattr(member, "__module__", "")).startswith("gudhi_weighted"):
                found.append(member)
    return found


@pytest.mark.parametrize("name", PUBLIC)
def test_a_wrong_keyword_names_no_private_class(name):
    for function in callables_of(PUBLIC[name]):
        with pytest.raises(TypeError, match="keyword") as refusal:
            function(no_such_keyword=1)
        assert re.match(r"\w+", str(refusal.value))[0] == name


class MyRips(gw.RipsComplex):
    def __init__(self, name, **arguments):
        super().__init__(**arguments)
        self.name = name


class MyCech(gw.CechComplex):
    __slots__ = ("name",)

    def __init__(self, name, **arguments):
        super().__init__(**arguments)
        self.name = name


class MyAlpha(gw.AlphaComplex):
    def __init__(self, name, **arguments):
        self.name = name
        super().__init__(**arguments)


SUBCLASSES = {"RipsComplex": MyRips, "CechComplex": MyCech, "AlphaComplex": MyAlpha}


@pytest.mark.parametrize("base", SUBCLASSES)
@pytest.mark.parametrize("again", [copy.copy, copy.deepcopy, lambda builder: pickle.loads(pickle.dumps(builder))])
def test_a_users_subclass_survives_a_pickle(base, again):
    arguments = {"points": cloud(9, 2), "labels": list("abc") * 3}
    expected = PUBLIC[base](**arguments).diagram()
    builder = SUBCLASSES[base]("mine", **arguments)
    assert builder.diagram() == expected  # what that leaves behind must not hinder the pickle
    loaded = again(builder)
    assert type(loaded) is SUBCLASSES[base]
    assert loaded.name == "mine"
    assert loaded.diagram() == expected
    assert loaded.labels == expected.labels


class AsSubclasses(pickle.Unpickler):
    """Reads a release's builders as if they had been a user's."""

    def find_class(self, module, name):
        return SUBCLASSES.get(name) or super().find_class(module, name)


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: path.stem)
def test_a_subclass_that_a_release_pickled(path):
    with path.open("rb") as file:
        builders = AsSubclasses(file).load()["builders"].values()
    assert {type(builder) for builder, _ in builders} == set(SUBCLASSES.values())
    for builder, answers in builders:
        assert answered.answers_of_builder(builder) == answers


FRAME = pd.DataFrame(cloud(4, 2), index=list("pqrs"))
DISTANCES = pd.DataFrame(squareform(pdist(FRAME)), index=FRAME.index, columns=FRAME.index)


@pytest.mark.parametrize(
    "make",
    [
        lambda column: gw.RipsComplex(points=FRAME, labels=column),
        lambda column: gw.RipsComplex(distance_matrix=DISTANCES, labels=column),
        lambda column: gw.CechComplex(distance_matrix=DISTANCES, labels=column),
        lambda column: gw.CechComplex(distance_matrix=DISTANCES, vertex_weights=column),
        lambda column: gw.AlphaComplex(FRAME, vertex_weights=column),
        lambda column: gw.AlphaComplex(FRAME, weights=column / 1e6),
    ],
)
def test_another_index_is_refused(make):
    column = pd.Series([1, 2, 2, 3], index=FRAME.index)
    for other in (column.set_axis(list("srqp")), column.reset_index(drop=True)):
        with pytest.raises(ValueError, match=r"different indexes.*\.loc\[points\.index\].*\.to_numpy\(\)"):
            make(other)
    assert make(column).diagram() == make(column.to_numpy()).diagram()


def test_a_column_beside_a_plain_array_goes_by_position():
    labels = pd.Series(list("abbc"), index=[3, 2, 1, 0])
    found = gw.RipsComplex(points=FRAME.to_numpy(), labels=labels).diagram()
    assert found == gw.RipsComplex(points=FRAME, labels=list("abbc")).diagram()


def test_a_later_column_needs_the_index_of_the_points():
    rips = gw.RipsComplex(points=FRAME, labels=list("abbc"))
    mask = pd.Series([True, False, False, False], index=FRAME.index)
    assert rips.sixpack(mask) == rips.sixpack("a")
    with pytest.raises(ValueError, match="the points and the subset have different indexes"):
        rips.sixpack(mask[::-1])
    with pytest.raises(ValueError, match="the points and the strata have different indexes"):
        gw.permutation_test(rips, 0, strata=mask[::-1])
    with pytest.raises(ValueError, match="the labels and the samples have different indexes"):
        gw.find_regions(FRAME.to_numpy(), mask, samples=mask[::-1])
