import warnings
from math import inf

import gudhi
import gudhi.hera
import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy
from gudhi import representations
from helpers.samples import alpha_tree, cloud, tree_on, x

import gudhi_weighted as gw
from gudhi_weighted.examples import filtration_k, filtration_l

HOSTILE = {"<b>$\\frac$ & _x</b>": 2}


def path(weight, ring=None):
    return tree_on([(0, 1), (1, 2)], [1, weight, 1], ring).diagram()


def test_an_order_counts_once_for_each_prime_factor():
    diagram = path(12)
    assert [bar for bar in diagram.bars if bar.order] == [gw.Bar(0, 0, inf, 12)]
    assert [len(diagram.torsion(0, prime)) for prime in (None, 2, 3, 5)] == [3, 2, 1, 0]
    assert (diagram.primes, diagram.to_gudhi()) == ((2, 3), [(0, (0, inf))] * 4)
    assert (diagram.free(3).shape, diagram.free(3).dtype, diagram.longest(3)) == ((0, 2), np.float64, None)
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


def render(axes):
    axes.figure.canvas.draw()
    return [text.get_text() for text in axes.get_legend().get_texts()] if axes.get_legend() else []


@pytest.mark.parametrize("method", ["plot", "plot_barcode"])
def test_plots_take_axes_and_change_no_setting(method):
    settings, axes = dict(mpl.rcParams), plt.subplots()[1]
    assert getattr(alpha_tree(30).diagram(), method)(axes, labels=HOSTILE) is axes
    assert render(axes)[3:6] == ["free", "torsion at 2 (<b>\\$\\frac\\$ & _x</b>)", "torsion at 3"]
    assert dict(mpl.rcParams) == settings
    assert render(getattr(gw.WeightedSimplexTree().diagram(), method)()) == []
    assert render(getattr(path(2), method)(kind="torsion")) == ["dimension 0", "torsion at 2"]
    assert render(getattr(filtration_l().diagram(), method)(limits=(0, 2)))[-1] == "2 beyond the edge"


def test_colour_is_dimension_and_marker_is_prime():
    lines = [line for line in alpha_tree(30).diagram().plot(dimension=1).lines if line.get_marker() != "None"]
    assert [line.get_marker() for line in lines] == ["o", "^", "s"]
    assert mpl.colors.same_color(lines[0].get_markerfacecolor(), mpl.colormaps["Set1"].colors[1])
    assert np.isfinite(np.concatenate([line.get_xydata() for line in lines])).all()


def test_slivers_do_not_set_the_scale_unless_asked():
    diagram = alpha_tree(60, dimension=2).diagram()
    latest = max(bar.birth for bar in diagram.bars)
    assert diagram.plot().get_xlim()[1] < 0.5 < 2 < latest < diagram.plot(limits=(0, latest)).get_xlim()[1]


def test_plots_cope_with_100_000_bars():
    births = cloud(100_000, 1)[:, 0]
    diagram = gw.compare([(1, (birth, 2 * birth)) for birth in births.tolist()], []).first
    assert render(diagram.plot()) == ["dimension 1", "free"]
    assert diagram.plot_barcode().get_title().startswith("200 of 100,000 bars")


@pytest.mark.parametrize("dimension", [2, 3])
def test_cycles_are_drawn_over_the_cloud(dimension):
    points, tree = cloud(30, dimension), alpha_tree(30, dimension=dimension)
    for k in range(dimension):
        cycles = tree.representative_cycles(tree.diagram().longest(k, "free", finite=True))
        axes = gw.plot_cycle(points, cycles, vertex_weights=[1] * 10 + [2] * 20, labels={"special": 2})
        assert render(axes) == ["weight 1", "special"]
        assert len(axes.lines) + len(axes.collections) == 3
    with pytest.raises(ValueError, match="not among the 2 points"):
        gw.plot_cycle(points[:2], cycles)
    with pytest.raises(ValueError, match="2 or 3"):
        gw.plot_cycle(cloud(30, 4), cycles)


def test_compare_with_the_unweighted_self():
    tree = alpha_tree(40)
    comparison = gw.compare(tree)
    for row in comparison.rows:
        if row.prime is None:
            assert (row.bars[0], row.bottleneck, row.wasserstein, row.only_first) == (row.bars[1], 0, 0, ())
            continue
        bars = tree.diagram().torsion(row.dimension, row.prime)
        lengths = np.diff(bars[np.isfinite(bars[:, 1])]).ravel()
        assert (row.bars, row.infinite_bars) == ((len(bars), 0), (len(bars) - len(lengths), 0))
        assert (row.bottleneck, row.wasserstein) == pytest.approx((lengths.max(initial=0) / 2, lengths.sum() / 2))
        assert (row.only_first[0], row.only_second) == (tuple(bars[0]), ())
    left, right = comparison.plot()
    assert left.get_xlim() == right.get_xlim()
    assert len(comparison.to_pandas()) == len(comparison.rows) > 3


def test_compare_is_right_where_gudhis_bottleneck_is_not():
    first = [(0, bar) for bar in [(5, 6), (3, 4), (3, 5), (1, 1), (0, inf)]]
    second = [(0, bar) for bar in [(4.85, 5.31), (3.09, 3.13), (3.09, 3.13), (2.45, 3.92), (2.45, 4.44)]]
    (row,) = gw.compare(first, second).rows
    assert (row.bottleneck, row.infinite_bars, row.only_first[0]) == (pytest.approx(0.56), (1, 0), (0, inf))
    assert row.wasserstein == pytest.approx(0.56 + 0.55 + 0.69 + 0.04, rel=0.01)


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1, 1e12, 1e307])
def test_distances_hold_at_every_scale(scale):
    (row,) = gw.compare([(0, (0, 8 * scale)), (0, (scale, 2 * scale))], [(0, (scale, 8 * scale))]).rows
    assert (row.bottleneck / scale, row.wasserstein / scale) == (pytest.approx(1), pytest.approx(1.5, rel=0.01))


def test_compare_computes_both_sides_to_one_dimension():
    hollow = tree_on([(0, 1), (1, 2), (0, 2)])
    filled = hollow.copy()
    filled.insert([0, 1, 2], 3)
    for second in (filled, filled.persistence()):
        row = gw.compare(hollow, second).rows[-1]
        assert (row.dimension, row.only_first, row.only_second) == (1, ((0, inf),), ((0, 3),))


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


def test_compare_can_leave_out_short_bars():
    (row,) = gw.compare([(0, (0, 1)), (0, (0, 5))], [(0, (0, 4))], min_persistence=1).rows
    assert (row.bars, row.only_first) == ((1, 1), ((0, 5),))


def test_compare_takes_every_kind_of_side():
    plain = filtration_k().to_simplex_tree()
    sides = [filtration_k(), filtration_k().diagram(), plain, plain.copy().persistence()]
    assert {gw.compare(filtration_l(), side).rows for side in sides} == {gw.compare(filtration_l()).rows}
    with pytest.raises(TypeError, match="second diagram"):
        gw.compare(filtration_l().diagram())
    with pytest.raises(TypeError, match="lists of"):
        gw.compare(filtration_l(), np.ones((2, 2)))
    with pytest.raises(ValueError, match="cannot be compared"):
        gw.compare(path(2), path(2, sympy.ZZ_I))


@pytest.mark.parametrize("far", [1e9, 1e16, 1e200])
def test_a_long_bar_does_not_blur_the_short_ones(far):
    (row,) = gw.compare([(0, (0, far)), (0, (0, 1))], [(0, (0, far))]).rows
    assert (row.bottleneck, row.wasserstein) == (0.5, 0.5)
    (row,) = gw.compare([(0, (0, far)), (0, (0, 4))], [(0, (0.25, far)), (0, (0, 3))]).rows
    assert (row.bottleneck, row.wasserstein) == (1, pytest.approx(1.25, rel=0.01))


def test_a_comparison_splits_a_composite_by_the_other_sides_primes():
    p, q = sympy.nextprime(10**30), sympy.nextprime(2 * 10**30)
    comparison = gw.compare(path(p * q), tree_on([(0, 1), (1, 2), (2, 3), (3, 4)], [1, p, 1, q, 1]).diagram())
    assert [(row.prime, row.bars) for row in comparison.rows] == [(None, (1, 1)), (p, (1, 1)), (q, (1, 1))]
    left, right = map(render, comparison.plot())
    assert left == right == ["dimension 0", "free", f"torsion at {p}", f"torsion at {q}"]


def test_a_finite_bar_is_finite_at_both_ends():
    diagram = gw.compare([(0, (-inf, 1)), (0, (0, inf)), (0, (2, 3))], []).first
    assert diagram.longest(0, finite=True) == (0, 2, 3, 0)
