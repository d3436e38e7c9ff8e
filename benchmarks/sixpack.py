"""The figures for the six-pack and for shuffles on a tree. The bars are held against Oineus's and chalc's."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from cases import alpha, cube, draw, rips
from timing import THREADS, in_turns, print_table, seconds

import gudhi_weighted as gw

NAMES = ["domain", "codomain", "kernel", "image", "cokernel", "relative"]
ROUNDING = 1e-9


def subset(count, share=0.8):
    return draw(count, [True, False], [share, 1 - share])


def direct(builder, points, mask, top=1):
    return lambda: seconds(lambda: builder(points=points).sixpack(mask, top, n_jobs=THREADS))


def same_bars(ours, theirs):
    """Two arrays of rows (birth, death), apart from bars that are no more than rounding."""

    def summary(bars):
        births, deaths = np.reshape(bars, (-1, 2)).T
        return np.sort(np.array([births, deaths, deaths - births])[:, deaths - births > ROUNDING], axis=1)

    ours, theirs = summary(ours), summary(theirs)
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=0, atol=ROUNDING)


def verdict(sixpack, theirs):
    """`theirs` has, by name, the bars in dimensions 0 and 1. Returns the number of ours, and whether they agree."""
    ours = {name: [getattr(sixpack, name).free(k) for k in (0, 1)] for name in NAMES}
    count = sum(len(bars) for own in ours.values() for bars in own)
    differing = [name for name in NAMES if not all(map(same_bars, ours[name], theirs[name]))]
    return [f"{count:,}", f"NO: {', '.join(differing)}" if differing else "yes"]


def sixpack_cech():
    def row(name, builder, points, top):
        def theirs():
            return seconds(lambda: alpha(points).compute_persistence())

        peer, ours = in_turns([theirs, direct(builder, points, subset(len(points)), top)])
        return [name, f"{ours / peer:.2f}", f"{ours:.2f} s"]

    cases = [
        ("Čech, plane, 20,000 points, H_1", gw.CechComplex, cube(20_000, 2), 1),
        ("Čech, plane, 100,000 points, H_1", gw.CechComplex, cube(100_000, 2), 1),
        ("Čech, space, 20,000 points, H_2", gw.CechComplex, cube(20_000), 2),
        ("Alpha, plane, 20,000 points, H_1", gw.AlphaComplex, cube(20_000, 2), 1),
    ]
    header = ["Cloud", "Time over GUDHI's", "Our time"]
    print_table("The six-pack of 80% of the points, over GUDHI's alpha", header, (row(*case) for case in cases))


def sixpack_rips():
    from ripser import ripser

    points = cube(2_000)
    shares = [0.95, 0.8, 0.5, 0.2]
    contestants = [direct(gw.RipsComplex, points, subset(len(points), share)) for share in shares]
    peer, *ours = in_turns([lambda: seconds(lambda: ripser(points, 1)), *contestants])
    header = ["Cloud", *(f"{share:.0%} in the subset" for share in shares), "ripser.py's time"]
    row = ["Cube, 2,000 points, H_1", *(f"{measure / peer:.2f}" for measure in ours), f"{peer:.2f} s"]
    print_table("The six-pack of a Rips complex, over ripser.py's time", header, [row])


def oineus_row(name, tree, mask):
    """Oineus 0.9's `compute_relative_diagrams` raises an error, so it is given the complex with a cone instead."""
    import oineus

    def filtration(entries):
        return oineus.list_to_filtration([(i, *entry) for i, entry in enumerate(entries)])

    entries = list(tree.get_filtration())
    chosen = [(simplex, value) for simplex, value in entries if mask[simplex].all()]
    apex = len(mask)
    cone = [([apex], -1.0), *(([*simplex, apex], value) for simplex, value in chosen)]
    whole, part, coned = filtration(entries), filtration(chosen), filtration(entries + cone)
    found = {}

    def theirs():
        options = oineus.KICRParams(codomain=True, kernel=True, image=True, cokernel=True, n_threads=THREADS)
        reduced = oineus.compute_kernel_image_cokernel_reduction(whole, part, options)
        found.update({name: getattr(reduced, f"{name}_diagrams")() for name in NAMES[:5]})
        decomposition = oineus.Decomposition(coned, True)
        decomposition.reduce(oineus.ReductionParams(n_threads=THREADS))
        found["relative"] = decomposition.diagram(coned)

    def ours():
        return gw.WeightedSimplexTree(tree).sixpack(mask, homology_coeff_field=2, n_jobs=THREADS)

    peer, measure = in_turns([lambda: seconds(theirs), lambda: seconds(ours)])
    bars = {name: [diagrams.in_dimension(k) for k in (0, 1)] for name, diagrams in found.items()}
    components = bars["relative"][0]
    bars["relative"][0] = components[components[:, 0] >= 0]  # without the apex's own
    return [name, *verdict(ours(), bars), f"{peer / measure:.0f}"]


def sixpack_oineus():
    cases = [
        ("Alpha, plane, 20,000 points", alpha(cube(20_000, 2)), subset(20_000)),
        ("Rips to triangles, 80 points", rips(cube(80), 2), subset(80)),
    ]
    header = ["Tree", "Bars", "The same", "Times faster"]
    print_table("Oineus's six diagrams", header, (oineus_row(*case) for case in cases))


CHALC = """
import json, sys, time, chalc, numpy as np
points, colours = np.load(sys.argv[1]).values()
start = time.perf_counter()
filtration = chalc.chromatic.delaunay_cech(points.T, colours.tolist())
sixpack = chalc.morphisms.SubChromaticInclusion(filtration, [[0]]).sixpack(1)
elapsed = time.perf_counter() - start
bars = {name: [[list(map(float, bar)) for bar in module.intervals(k)] for k in (0, 1)] for name, module in sixpack}
print(json.dumps([elapsed, bars]))
"""


def sixpack_chalc():
    """chalc 15 needs Python 3.13, so it runs in the interpreter that CHALC_PYTHON names. Its values are radii."""
    if "CHALC_PYTHON" not in os.environ:
        print("\nchalc is left out: set CHALC_PYTHON to a Python that has it")
        return
    points, mask, found = cube(20_000, 2), subset(20_000), {}

    def ours():
        return gw.CechComplex(points=points).sixpack(mask, homology_coeff_field=2, n_jobs=THREADS)

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "cloud.npz")
        np.savez(file, points, np.where(mask, 0, 1))

        def theirs():
            elapsed, bars = json.loads(subprocess.check_output([os.environ["CHALC_PYTHON"], "-c", CHALC, file]))
            found.update(bars)
            return elapsed

        peer, measure = in_turns([theirs, lambda: seconds(ours)])
    diameters = {name: [2 * np.array(bars) for bars in own] for name, own in found.items()}
    row = [*verdict(ours(), diameters), f"{peer / measure:.0f}"]
    print_table("chalc's six-pack of 20,000 points in the plane", ["Bars", "The same", "Times faster"], [row])


def tree_shuffles():
    def row(name, tree, labels):
        def labelled():
            return gw.WeightedSimplexTree(tree, labels=draw(tree.num_vertices(), labels))

        def test():
            # On an alpha tree the longest bars never die, and so cannot be tested.
            options = {"statistic": "total", "n_permutations": 19, "seed": 0, "n_jobs": THREADS}
            return seconds(lambda: gw.permutation_test(labelled(), **options))

        one, ours = in_turns([lambda: seconds(lambda: labelled().diagram(n_jobs=THREADS)), test])
        return [name, f"{ours / 19 / one:.2f}"]

    cases = [
        ("Alpha, space, 20,000 points, 2 labels", alpha(cube(20_000)), 2),
        ("The same, 6 labels", alpha(cube(20_000)), 6),
        ("Rips to triangles, 150 points, 3 labels", rips(cube(150), 2), 3),
    ]
    header = ["Tree", "Time for each shuffle, over that of one diagram"]
    print_table("A test on a tree, with 19 shuffles", header, (row(*case) for case in cases))
