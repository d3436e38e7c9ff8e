"""Compare many random complexes with the definitions: python tests/long_comparison.py [COUNT [FIRST_SEED]]"""

import sys

from samples import RINGS, assert_cycles_represent, assert_follows_definitions, crowded_plane, random_complex

from gudhi_weighted.engine.compiler import COMPILER


def main(count=20_000, first=1_000):
    COMPILER.activate()
    for seed in range(first, first + count):
        ring = "ZZ" if seed % 10 else list(RINGS)[seed // 10 % len(RINGS)]
        COMPILER.active = seed % 3 > 0
        simplices = crowded_plane(seed) if seed % 10 == 5 else random_complex(seed, ring)
        try:
            assert_follows_definitions(simplices, ring)
            assert_cycles_represent(simplices, ring)
        except Exception:
            print(f"seed {seed} over {ring} fails")
            raise
        if (seed + 1 - first) % 1_000 == 0 or seed + 1 == first + count:
            print(f"{seed + 1 - first} complexes agree", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
