"""The colours and markers of labels, and their legends."""

import matplotlib.pyplot as plt
import numpy as np
from helpers.pictures import colours, render
from helpers.samples import cloud
from matplotlib.colors import to_hex

import gudhi_weighted as gw

POINTS = cloud(60, 2)
LABELS = np.array(["b", "a", "$c$"] * 20)


def test_a_label_has_one_colour_in_every_picture():
    builder = gw.CechComplex(points=POINTS, labels=LABELS)
    diagram, test = builder.diagram(), gw.permutation_test(builder, n_permutations=2, seed=0)
    assert [axes.get_title() for axes in diagram.plot().figure.axes] == ["Dimension 0", "Dimension 1"]
    expected = colours(diagram.plot())
    assert len({expected[name] for name in (r"\$c\$", "a", "b")}) == 3
    cycles = builder.representative_cycles(diagram.longest(1, label="b"))
    pictures = [
        diagram.plot(label="b"),
        diagram.plot(plt.subplots()[1], label=["a", "b"]),
        gw.compare(builder).plot()[1],
    ]
    pictures += [gw.plot_cycle(POINTS, cycles, labels=LABELS, label=label) for label in (None, "b")]
    assert {colours(axes)["b"] for axes in pictures} == {expected["b"]}
    assert "a" not in colours(pictures[0])
    assert to_hex(diagram.plot_barcode(label="b").collections[-1].get_color()[0]) == expected["b"]
    assert to_hex(test.plot().collections[-2].get_facecolor()[0]) == expected["b"]


def test_weights_without_a_label_leave_the_labels_their_colours():
    labels = {"a": 2, "b": 5}
    mixed = colours(gw.plot_cycle(POINTS[:3], [], vertex_weights=[2, 4, 5], labels=labels))
    assert mixed["b"] == colours(gw.plot_cycle(POINTS[:2], [], vertex_weights=[2, 5], labels=labels))["b"]
    assert len(set(mixed.values())) == 3


def test_27_labels_have_27_colours_in_a_legend_that_fits():
    names = [f"cells of a kind with the long name {number}" for number in range(27)]
    # Each label's point lies between two ordinary ones, and so has a bar.
    weights, labels = gw.label_weights(names)
    row = np.column_stack([np.ones(27, int), weights]).ravel().tolist()
    rips = gw.RipsComplex(points=np.arange(55)[:, None], vertex_weights=[*row, 1], weighting="lcm")
    pictures = [
        gw.plot_cycle(cloud(27, 2), [], labels=names),
        rips.diagram(0).plot(labels=labels),
        gw.compare(rips, labels=labels).plot(dimension=0)[1],
    ]
    for axes in pictures:
        legend = colours(axes)
        assert len({legend[name] for name in names}) == 27
        box = axes.get_legend().get_window_extent()
        assert axes.bbox.x1 < box.x0 < box.x1 <= axes.figure.bbox.x1
        assert 0 <= box.y0 < box.y1 <= axes.figure.bbox.y1


def test_a_legend_counts_the_labels_that_it_cannot_hold():
    assert render(gw.plot_cycle(cloud(100, 2), [], labels=range(100)))[-2:] == ["59", "and 40 more"]
