"""The figures for the permutation test and for regions."""

import numpy as np
from cases import alpha, cube, draw
from clouds import PEAK, direct, labelled
from timing import THREADS, in_turns, print_table, run_python, seconds

import gudhi_weighted as gw


def run_test(builder, count, pairs=False, **options):
    gw.permutation_test(builder(**options), n_permutations=count, pairs=pairs, seed=0, n_jobs=THREADS)


def shuffles():
    def row(name, count, clouds, work):
        def peer():
            return seconds(lambda: [alpha(points).compute_persistence() for points in clouds])

        theirs, ours = in_turns([peer, lambda: seconds(work)])
        return [name, f"{ours / count / theirs:.3f}", f"{ours:.0f} s"]

    def of_test(labels):
        plane, options = cube(100_000, 2), labelled(100_000, labels)
        name = f"`permutation_test`, 99 shuffles, 100,000 points, {labels} labels"
        return row(name, 99, [plane], lambda: run_test(gw.CechComplex, 99, points=plane, **options))

    def of_regions(name, samples, size, labels):
        points, names = cube(samples * size, 2), draw(samples * size, labels)
        options = {"samples": np.arange(len(points)) // size, "seed": 0, "n_jobs": THREADS}
        name = f"`find_regions`, 999 shuffles, {name}, {labels} labels"
        return row(name, 999, np.split(points, samples), lambda: gw.find_regions(points, names, **options))

    def rows():
        yield of_test(6)
        yield of_test(30)
        yield of_regions("80,000 points", 1, 80_000, 27)
        yield of_regions("120 samples of 2,000 points", 120, 2_000, 16)

    print_table("Shuffles in the plane", ["Call", "One shuffle over GUDHI's time", "The whole call"], rows())


def other_shuffles():
    def row(name, builder, pairs, points, labels):
        options = {"points": points, **labelled(len(points), labels)}
        one, ours = in_turns(
            [direct(builder, 1, **options), lambda: seconds(lambda: run_test(builder, 19, pairs, **options))]
        )
        return [name, f"{ours / one:.1f}"]

    cases = [
        ("Čech, 10,000 points in the plane, 6 labels", gw.CechComplex, False, cube(10_000, 2), 6),
        ("The same, each pair", gw.CechComplex, True, cube(10_000, 2), 6),
        ("Čech, 3,000 points in space, 3 labels", gw.CechComplex, False, cube(3_000), 3),
        ("Rips, 1,000 points, 3 labels", gw.RipsComplex, False, cube(1_000), 3),
    ]
    header = ["Cloud", "Time over that of one diagram"]
    print_table("A test in dimension 1 with 19 shuffles", header, (row(*case) for case in cases))
    script = f"""
import numpy as np, gudhi_weighted as gw
points = np.random.default_rng(0).random((10_000, 2))
gw.permutation_test(gw.CechComplex(points=points, labels=np.arange(10_000) % 6), n_permutations={{}})
{PEAK}
"""
    peaks = [f"{int(run_python(script.format(count))) / 1e6:.0f} MB" for count in (19, 1_999)]
    print_table("Peak memory of the first of these", ["19 shuffles", "1,999 shuffles"], [peaks])
