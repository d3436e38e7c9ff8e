"""P-values, enrichment and q-values, on plain arrays."""

from math import inf, nan

import numpy as np
import pytest
from scipy.stats import false_discovery_control

from gudhi_weighted.significance import statistics

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("count", [1, 2, 27, 210])
def test_qvalues_are_scipys(count):
    rng = np.random.default_rng(count)
    for pvalues in (rng.random(count) ** 3, rng.integers(1, 21, count) / 20):
        assert statistics.qvalues(pvalues) == pytest.approx(false_discovery_control(pvalues), rel=1e-15)


def test_a_nan_is_no_test():
    assert statistics.qvalues([nan, 0.04, nan, 0.01]) == pytest.approx([nan, 0.04, nan, 0.02], nan_ok=True)
    assert statistics.qvalues([]).shape == (0,)


def test_labels_that_all_just_pass_still_pass_together():
    assert {q for count in range(1, 60) for q in statistics.qvalues([0.05] * count)} == {0.05}


@pytest.mark.parametrize(
    ("longest", "null", "expected"),
    [(6, [0, 4], 3), (0, [0, 4], 0), (6, [0, 0], inf), (0, [0, 0], nan), (6, [1, inf], 0), (inf, [1, inf], nan)],
)
def test_enrichment_follows_arithmetic_without_a_warning(longest, null, expected):
    assert float(statistics.enrichment(longest, null)) == pytest.approx(expected, nan_ok=True)


def test_a_tie_is_no_win_even_after_rounding():
    assert statistics.pvalues([0.1 + 0.2, 0.31, inf], [0.3, 0.3, inf]).tolist() == [1, 0.5, 0.5]


@pytest.mark.parametrize("alpha", [0.05, 0.1, 0.37, 0.95])
def test_just_the_bars_beyond_the_critical_length_pass(alpha):
    null = np.random.default_rng(0).random(19)
    critical = statistics.critical_length(null, alpha)
    at, beyond = statistics.pvalues([critical, critical + 1e-6], null)
    assert beyond <= alpha < at
