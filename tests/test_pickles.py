"""What each release pickled still loads and works."""

import pickle
from pathlib import Path

import pytest
import stored

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_l

pytestmark = pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")


@pytest.fixture(params=sorted((Path(__file__).parent / "pickles").iterdir()), ids=lambda path: path.stem)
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
