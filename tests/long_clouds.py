"""The long comparison for clouds: python tests/long_clouds.py [COUNT [FIRST_SEED [PART ...]]]

cech, rips: COUNT small inputs of each against their full complexes.
awkward: COUNT clouds with ties and odd scales, in the same way.
holes: COUNT larger such clouds, whose holes are held against the incremental complex.
levels: how often the test and the regions pass, on half as many clouds with random labels.
"""

import sys
from unittest.mock import patch

from helpers import awkward, clouds, tissues
from helpers.large import as_if_large
from scipy.stats import binomtest

from gudhi_weighted.filtrations.cech import CechFiltration
from gudhi_weighted.geometry.edges import Edges
from gudhi_weighted.runtime.compiler import COMPILER


def compare_cech(seed):
    COMPILER.active = seed % 3 > 0
    # Small inputs would never take the mosaics in four dimensions.
    with patch.object(CechFiltration, "_full_is_below", return_value=seed % 5 == 0), as_if_large(seed % 7 > 2):
        clouds.assert_stands_for_the_full_complex(*clouds.random_cech(seed), seed)


def compare_rips(seed):
    COMPILER.active = seed % 3 > 0
    # Nor would they take the way of sparse graphs.
    with patch.object(Edges, "is_dense", Edges.is_dense if seed % 4 else False), as_if_large(seed % 7 > 2):
        clouds.assert_stands_for_the_full_complex(*clouds.random_rips(seed), seed)
        clouds.assert_collapse_keeps_the_homology(*clouds.random_rips(seed)[:2], seed)


def compare_awkward(seed):
    with as_if_large(seed % 2):
        awkward.assert_agrees_with_the_full_complex(seed)


COMPARISONS = {
    "cech": compare_cech,
    "rips": compare_rips,
    "awkward": compare_awkward,
    "holes": awkward.assert_holes_agree_with_the_incremental_complex,
}


def compare(part, seeds):
    for seed in seeds:
        try:
            COMPARISONS[part](seed)
        except Exception:
            print(f"{part}: seed {seed} fails")
            raise
    print(f"{part}: {len(seeds)} inputs agree", flush=True)


def check_levels(seeds):
    shares = {
        "the test": clouds.share_of_chance_findings(seeds, points=200),
        "regions": tissues.share_of_chance_regions(seeds, stratified=False),
        "regions with strata": tissues.share_of_chance_regions(seeds, stratified=True),
    }
    for name, share in shares.items():
        print(f"{name}: {share:.1%} of {len(seeds)} clouds with random labels pass at 0.05", flush=True)
        assert binomtest(round(share * len(seeds)), len(seeds), 0.05).pvalue > 0.01


def main(count=2_000, first=1_000, *parts):
    seeds = range(int(first), int(first) + int(count))
    for part in parts or [*COMPARISONS, "levels"]:
        COMPILER.activate()
        if part == "levels":
            check_levels(seeds[: len(seeds) // 2])
        else:
            compare(part, seeds)


if __name__ == "__main__":
    main(*sys.argv[1:])
