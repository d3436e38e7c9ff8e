"""Pictures of a test with many labels."""

from itertools import combinations, permutations

import matplotlib.pyplot as plt
import numpy as np
import pytest

from gudhi_weighted import examples
from gudhi_weighted.plots import pages
from gudhi_weighted.plots.bars import DiagramBars
from gudhi_weighted.plots.significance import Finding, Findings, draw_test
from gudhi_weighted.plots.styles import styles_of

LOOKS = list(styles_of({f"cells of the kind {number}": number for number in range(15)}).values())
PASSING = {"lengths": np.arange(12.0, 0, -1), "null": np.zeros(999), "critical_length": 0.5, "pvalue": 0.001}
PAIRS = Findings([Finding(*pair, **PASSING, passing=12) for pair in permutations(LOOKS, 2)], LOOKS, 1, 999, 0.05)
NO_BARS = DiagramBars([], np.inf, "", {}, has_own_labels=False, dimension=None, picks_labels=False)


def overlap(texts):
    boxes = [text.get_window_extent() for text in texts]
    return any(first.overlaps(second) for first, second in combinations(boxes, 2))


@pytest.mark.parametrize("on_a_page", [False, True])
def test_the_heat_map_is_readable_at_15_labels(on_a_page):
    axes = pages.tested_page(NO_BARS, PAIRS).axes[1] if on_a_page else draw_test(PAIRS, None)
    axes.figure.figure.draw_without_rendering()
    assert [text.get_text() for text in axes.texts] == ["0.001\n12 bars"] * 210
    assert min(text.get_fontsize() for text in axes.texts) >= 8
    assert not overlap(axes.texts)
    assert not overlap(axes.get_yticklabels())


def test_cells_that_are_too_small_for_text_keep_their_frames():
    axes = draw_test(PAIRS, plt.subplots(figsize=(4, 4))[1])
    assert len(axes.texts) == 0
    assert len(axes.patches) == 210


def test_the_title_says_how_to_read_the_band():
    assert examples.tested_core().plot().get_title() == "Bars beyond the grey band have p ≤ 0.05 in 19 shuffles"
