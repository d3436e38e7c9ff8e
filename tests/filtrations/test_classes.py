"""The builders as Python classes: their errors, their subclasses and their warnings."""

import copy
import inspect
import pickle
import re
import warnings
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
def test_an_index_in_another_order_gets_a_warning(make):
    column = pd.Series([1, 2, 2, 3], index=FRAME.index)
    with pytest.warns(UserWarning, match="index is in another order") as caught:
        by_position = make(column.set_axis(list("srqp")))
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert by_position.diagram() == make(column).diagram() == make(column.reset_index(drop=True)).diagram()
