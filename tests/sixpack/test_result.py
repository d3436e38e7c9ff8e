"""What a `SixPack` offers."""

import dataclasses
import pickle

import gudhi.hera
import matplotlib.pyplot as plt
import numpy as np
import pytest
from gudhi.representations import Landscape
from helpers.pictures import render
from helpers.ranks import NAMES
from helpers.samples import cloud

import gudhi_weighted as gw

LABELS = np.random.default_rng(0).choice(["a", "a", "$b$", "c"], 60)


def sixpack(subset=("a", "$b$"), **options):
    return gw.CechComplex(points=cloud(60, 2), labels=LABELS, **options).sixpack(subset)


def cut_line(subset):
    """Two clusters of the subset that another point joins, and a far point outside it."""
    return gw.RipsComplex(points=[[0], [1], [2], [9]], max_edge_length=1.5).sixpack(subset)


def test_it_is_a_value():
    ours = sixpack()
    stored = pickle.loads(pickle.dumps(ours))
    assert stored == ours
    assert hash(stored) == hash(ours)
    assert repr(stored) == repr(ours)
    assert ours == sixpack(LABELS != "c") != sixpack("a")
    assert isinstance(ours, gw.SixPack)
    with pytest.raises(dataclasses.FrozenInstanceError):
        ours.kernel = ours.image


def test_its_diagrams_go_into_gudhi():
    ours = sixpack()
    for name in NAMES:
        diagram = getattr(ours, name)
        assert gudhi.hera.bottleneck_distance(diagram.free(1), ours.kernel.free(1), 0) < 1
        assert Landscape(resolution=5).fit_transform([diagram.free(1)]).any()
        assert diagram.to_gudhi() == [(bar.dimension, bar[1:3]) for bar in diagram.bars]
    assert gw.compare(ours.domain, ours.image).first == ours.domain


def test_the_table_has_every_bar():
    ours = sixpack()
    table = ours.to_pandas()
    assert list(table) == ["diagram", "dimension", "birth", "death", "length"]
    rows = [(name, *bar[:3]) for name in NAMES for bar in getattr(ours, name).bars]
    assert list(table.iloc[:, :4].itertuples(index=False, name=None)) == rows
    empty = gw.WeightedSimplexTree().sixpack([]).to_pandas()
    assert list(empty) == list(table)
    assert len(empty) == 0


def test_the_summary():
    lines = repr(sixpack()).splitlines()
    assert lines[0] == f"Six-pack over GF(11) of {np.count_nonzero(LABELS != 'c')} of 60 points (a, $b$)"
    assert [line.split()[0] for line in lines[2:8]] == NAMES
    assert lines[8:] == ["Dimensions above 1 were not computed."]
    assert "<td>kernel</td>" in sixpack()._repr_html_()
    sixpack().relative.save("relative.gwd")
    for diagram in (sixpack().relative, gw.load("relative.gwd")):
        with pytest.raises(RuntimeError, match=r"dimension 2 was not computed; call sixpack\(subset, max_homology_dim"):
            diagram.free(2)


def test_a_threshold_cuts_off_all_but_the_eldest_component():
    ours = cut_line([True, False, True, False])
    alive = ours.to_pandas().query("death == inf")
    assert alive.groupby("diagram")["cut_off"].agg(list).to_dict() == {
        "domain": [False, True],
        "codomain": [False, True],
        "kernel": [True],
        "image": [False],
        "cokernel": [True],
        "relative": [True, True],
    }
    assert "cut off 6 of the bars" in repr(ours)
    ours.kernel.save("kernel.gwd")
    for kernel in (ours.kernel, gw.load("kernel.gwd"), pickle.loads(pickle.dumps(ours)).kernel):
        assert kernel.threshold == 1.5
        assert "[1, >1.5)" in repr(kernel)
    nothing = cut_line([])
    assert repr(nothing.cokernel) == repr(nothing.relative) == repr(nothing.codomain)


def test_the_plot_has_six_titled_panels_on_one_scale():
    ours = sixpack()
    panels = ours.plot()
    names = [axes.get_title().split()[0].lower() for axes in panels.flat]
    assert names == ["kernel", "relative", "cokernel", "domain", "image", "codomain"]
    assert len({(axes.get_xlim(), axes.get_ylim()) for axes in panels.flat}) == 1
    for name, axes in zip(names, panels.flat, strict=True):
        render(axes)
        dots = np.concatenate([line.get_xydata() for line in axes.lines if line.get_marker() == "o"])
        finite = {bar[1:3] for bar in getattr(ours, name).bars if bar.death < np.inf}
        assert finite <= set(map(tuple, dots.tolist()))


def test_the_plot_takes_axes_a_dimension_and_limits():
    _, given = plt.subplots(1, 6)
    panels = sixpack().plot(given, dimension=1, limits=(0, 2))
    assert list(panels.flat) == list(given)
    assert all(render(axes) == ["dimension 1 (loops)"] and axes.get_xlim()[1] > 2 for axes in given)
    with pytest.raises(ValueError, match="axes must be six"):
        sixpack().plot(given[0])
    with pytest.raises(TypeError, match="axes must be Matplotlib axes"):
        sixpack().plot([1] * 6)


def test_empty_panels_say_so():
    assert [bool(axes.texts) for axes in sixpack([]).plot().flat] == [True, False, False, True, True, False]


def test_a_sliver_does_not_shrink_the_rest_but_a_sparse_subset_is_shown():
    points = np.concatenate([cloud(200, 2), [[0, -0.01], [1, -0.01], [0.5, -0.00999]]])
    far_apart = np.isin(np.arange(203), [200, 201])
    slivers = gw.AlphaComplex(points).sixpack((np.arange(203) % 5 > 0) & (np.arange(203) < 200) | far_apart)
    assert slivers.kernel.free(1)[:, 0].max() > 1_000
    kernel = slivers.plot()[0, 0]
    assert kernel.get_xlim()[1] < 10
    assert any("beyond the edge" in text for text in render(kernel))
    line = gw.RipsComplex(points=np.arange(200)[:, None]).sixpack(np.arange(200) % 99 == 0)
    assert line.plot()[0, 0].get_xlim()[1] > 99


@pytest.mark.parametrize("again", [lambda same: same, lambda same: pickle.loads(pickle.dumps(same))])
def test_a_cokernels_bar_does_not_get_the_cycles_of_the_whole_complex(again):
    squares = [[left + a, b] for left in (0, 5) for a in (0, 1) for b in (0, 1)]
    rips = gw.RipsComplex(points=squares, labels=list("aaaaaaab"))
    six = again(rips.sixpack("a"))
    bar = again(six.cokernel.longest(1))
    assert bar == six.codomain.longest(1)
    for source in (rips, rips.create_simplex_tree(2)):
        with pytest.raises(ValueError, match="is from a six-pack"):
            source.representative_cycles(bar)
        assert len(source.representative_cycles(six.codomain.longest(1))) == 2
