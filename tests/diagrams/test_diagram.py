import warnings
from math import inf

import gudhi
import gudhi.hera
import matplotlib as mpl
import numpy as np
import pytest
import sympy
from gudhi import representations
from helpers.samples import alpha_tree, tree_on, x

import gudhi_weighted as gw

HOSTILE = {"<b>$\\frac$ & _x</b>": 2}


def path(weight, ring=None):
    return tree_on([(0, 1), (1, 2)], [1, weight, 1], ring).diagram()


def test_an_order_counts_once_for_each_prime_factor():
    diagram = path(12)
    assert [bar for bar in diagram.bars if bar.order] == [gw.Bar(0, 0, inf, 12)]
    assert [len(diagram.torsion(0, prime)) for prime in (None, 2, 3, 5)] == [3, 2, 1, 0]
    assert diagram.primes == (2, 3)
    assert diagram.to_gudhi() == [(0, (0, inf))] * 4
    assert diagram.free(3).shape == (0, 2)
    assert diagram.free(3).dtype == np.float64
    assert diagram.longest(3) is None
    assert path(x**3 - x**2, sympy.QQ[x]).torsion(0, 2 * x).shape == (2, 2)
    assert set(path(10, sympy.ZZ_I).primes) == {1 + sympy.I, 2 + sympy.I, 1 + 2 * sympy.I}
    with pytest.raises(ValueError, match="4 is not a prime"):
        diagram.torsion(0, 4)


def test_diagrams_are_immutable_values():
    diagram = path(12)
    diagram.torsion(0)[:] = 7
    assert diagram == path(-12) != path(6)
    assert len({diagram, path(12), path(6)}) == 2
    with pytest.raises(AttributeError):
        diagram.bars = ()


def test_pandas_keeps_huge_orders_and_labels():
    frame = path(3 * 2**70).to_pandas(labels={"a": 2, "b": 3, "c": 5})
    assert frame[["kind", "order", "labels"]].to_numpy().tolist() == [["free", 0, ""], ["torsion", 3 * 2**70, "a, b"]]
    assert list(gw.WeightedSimplexTree().diagram().to_pandas()) == list(frame)[:-1]


def test_html_is_short_and_labels_stay_text():
    tree = alpha_tree(200)
    for result in (tree, tree.diagram(), gw.compare(tree, labels=HOSTILE)):
        assert "<table>" in result._repr_html_()
        assert len(result._repr_html_()) < 3_000
    assert "&lt;b&gt;<span>$</span>\\frac<span>$</span> &amp; _x" in result._repr_html_()


def test_gudhis_tools_take_the_output():
    tree = alpha_tree(40)
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of LaTeX, which GUDHI looks for
        assert gudhi.plot_persistence_diagram(tree.persistence()).get_ylim()[1] > tree.diagram().free(1).max()
        assert len(gudhi.plot_persistence_barcode(tree.persistence()).patches) == len(tree.persistence())
    bars = tree.diagram().torsion(1)
    assert (
        gudhi.hera.wasserstein_distance(bars, bars + 0.001) > 0 == pytest.approx(gudhi.bottleneck_distance(bars, bars))
    )
    finite = representations.DiagramSelector(use=True).fit_transform([bars])
    for vectoriser in (representations.Landscape(), representations.PersistenceImage(), representations.Silhouette()):
        assert vectoriser.fit_transform(finite).max() > 0


def test_a_frame_with_a_huge_order_prints():
    frame = path(10**5000).to_pandas()
    assert ("1000" in str(frame), f",1{'0' * 5000}" in frame.to_csv(), frame["order"][1] == 10**5000) == (True,) * 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda d: d.plot(1), "Matplotlib axes"),
        (lambda d: d.plot_barcode(limits=3), "pair"),
        (lambda d: d.plot(kind="finite"), "'all', 'free' or 'torsion'"),
        (lambda d: d.to_pandas(labels={2: "special"}), "from label to prime"),
        (lambda d: d.torsion(0, "special"), "not the label"),
        (lambda d: gw.compare(d, d, names=["one"]), "pair"),
        (lambda d: gw.plot_cycle([[0, 0]], d.bars[0]), "representative_cycles"),
    ],
)
def test_mistakes_with_a_diagram(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call(path(2))


def test_a_finite_bar_is_finite_at_both_ends():
    diagram = gw.compare([(0, (-inf, 1)), (0, (0, inf)), (0, (2, 3))], []).first
    assert diagram.longest(0, finite=True) == (0, 2, 3, 0)
