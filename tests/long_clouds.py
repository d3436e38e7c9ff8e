"""The long comparison for clouds: python tests/long_clouds.py [COUNT [FIRST_SEED]]

COUNT each of Čech, awkward Čech and Rips inputs against their full complexes; the holes of COUNT larger awkward clouds
against the incremental complex; and the levels of the test and of the regions on half as many clouds.
"""

import sys
from unittest.mock import patch

from helpers import awkward, clouds, tissues
from scipy.stats import binomtest

from gudhi_weighted.geometry.edges import Edges
from gudhi_weighted.runtime.compiler import COMPILER
from gudhi_weighted.standins.cech import CechStandIns


def main(count=2_000, first=1_000):
    for seed in range(first, first + count):
        COMPILER.active = seed % 3 > 0
        # Small inputs would never take the mosaics in four dimensions, nor the way of sparse graphs.
        sparse = patch.object(Edges, "is_dense", Edges.is_dense if seed % 4 else False)
        try:
            with patch.object(CechStandIns, "_full_is_below", return_value=seed % 5 == 0), sparse:
                clouds.assert_stands_for_the_full_complex(*clouds.random_cech(seed), seed)
                clouds.assert_stands_for_the_full_complex(*clouds.random_rips(seed), seed)
                awkward.assert_agrees_with_the_full_complex(seed)
                clouds.assert_collapse_keeps_the_homology(*clouds.random_rips(seed)[:2], seed)
            COMPILER.activate()
            awkward.assert_holes_agree_with_the_incremental_complex(seed)
        except Exception:
            print(f"seed {seed} fails")
            raise
    print(f"{count} inputs of each kind agree", flush=True)
    COMPILER.activate()
    tests = count // 2
    share = clouds.share_of_chance_findings(range(first, first + tests), points=200)
    print(f"{share:.1%} of {tests} clouds with random labels have p <= 0.05")
    assert binomtest(round(share * tests), tests, 0.05).pvalue > 0.01
    for stratified in (False, True):
        share = tissues.share_of_chance_regions(range(first, first + tests), stratified)
        print(f"{share:.1%} of {tests} clouds with random labels have a region; with strata: {stratified}")
        assert binomtest(round(share * tests), tests, 0.05).pvalue > 0.01


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
