"""The colours and markers of labels, and their legends."""

import matplotlib.pyplot as plt
import numpy as np
from helpers.pictures import colours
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
