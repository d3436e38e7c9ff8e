"""Compare many random complexes with the definitions: python tests/long_comparison.py [COUNT [FIRST_SEED]]

The first tenth of the seeds also compares the remnants, found in both ways.
"""

import sys
from unittest.mock import patch

from helpers.large import as_if_large
from helpers.remnants import assert_remnants_follow_definitions
from helpers.samples import (
    RINGS,
    assert_cycles_represent,
    assert_follows_definitions,
    at_extreme_values,
    buried_plane,
    crowded_plane,
    huge_weights,
    random_complex,
    wound_discs,
)

from gudhi_weighted.engine import remnants
from gudhi_weighted.runtime.compiler import COMPILER


def complexes(seed):
    """Each seed has a plain complex, and every other seed a harder one too."""
    ring = "ZZ" if seed % 10 else list(RINGS)[seed // 10 % len(RINGS)]
    plain = crowded_plane(seed) if seed % 10 == 5 else random_complex(seed, ring)
    yield "plain", ring, plain
    if seed % 10 in (0, 5):
        yield "at extreme values", ring, at_extreme_values(plain, seed)
    ring = "ZZ_I" if seed // 10 % 20 == 0 else "ZZ"
    if seed % 10 == 1:
        yield "huge weights", ring, huge_weights(seed, ring)
    if seed % 10 == 2:
        yield "huge weights at extreme values", ring, at_extreme_values(huge_weights(seed, ring), seed)
    if seed % 20 == 3:
        yield "wound discs", "ZZ", wound_discs(seed)
    if seed % 20 == 13:
        ring = ["ZZ_I", "GF(2)[x]", "GF(3)[x]"][seed // 100 % 3] if seed % 100 == 13 else "ZZ"
        yield "buried plane", ring, buried_plane(seed, ring)


def main(count=20_000, first=1_000):
    COMPILER.activate()
    for seed in range(first, first + count):
        COMPILER.active = seed % 3 > 0
        for kind, ring, simplices in complexes(seed):
            try:
                with as_if_large(seed % 7 > 2):
                    assert_follows_definitions(simplices, ring)
                assert_cycles_represent(simplices, ring)
                if seed < first + count // 10:
                    assert_remnants_follow_definitions(simplices, ring)
                    with patch.object(remnants, "_by_steps", return_value=None):
                        assert_remnants_follow_definitions(simplices, ring)
            except Exception:
                print(f"seed {seed} ({kind}) over {ring} fails")
                raise
        if (seed + 1 - first) % 1_000 == 0 or seed + 1 == first + count:
            print(f"{seed + 1 - first} seeds agree", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
