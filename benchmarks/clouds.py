"""The figures for the builders' direct methods. Both sides start from the points."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from cases import alpha, cube, draw, grid, noisy_torus
from scipy.sparse import csgraph
from scipy.spatial import KDTree
from timing import THREADS, in_turns, print_table, run_python, seconds

import gudhi_weighted as gw

PEAK = 'print(int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024)'


def special(count, share):
    return {"vertex_weights": draw(count, [1, 2], [1 - share, share]), "weighting": "lcm"}


def labelled(count, labels, shares=None):
    return {"labels": draw(count, labels, shares)}


def direct(builder, top, **options):
    return lambda: seconds(lambda: builder(**options).diagram(top, n_jobs=THREADS))


def warm_up():
    for builder in (gw.CechComplex, gw.RipsComplex):
        for top, count, threshold in [(1, 200, np.inf), (2, 200, np.inf), (1, 20_000, 0.03)]:
            weights = {"vertex_weights": draw(count, [1, 2, 3, 4]), "weighting": "lcm"}
            builder(points=cube(count), max_edge_length=threshold, **weights).diagram(top)
    gw.CechComplex(points=cube(2_000, 2), **labelled(2_000, 3)).diagram()
    gw.find_regions(cube(2_000, 2), draw(2_000, 3), n_permutations=99)
    gw.AlphaComplex(cube(200), **labelled(200, 3)).diagram(2)


def cech_row(name, points, top, options):
    peer, ours = in_turns(
        [
            lambda: seconds(lambda: alpha(points).compute_persistence()),
            direct(gw.CechComplex, top, points=points, **options),
        ]
    )
    return [name, f"{ours / peer:.2f}", f"{ours:.2f} s"]


def levels(count, steps):
    return {"vertex_weights": 2 ** draw(count, steps), "weighting": "lcm"}


CECH_HEADER = ["Cloud", "Time over GUDHI's", "Our time"]


def cech():
    plane, space = cube(100_000, 2), cube(20_000)
    cases = [
        ("Plane, 100,000 points, H_1, 20% of weight 2", plane, 1, special(100_000, 0.2)),
        *((f"The same, {labels} labels", plane, 1, labelled(100_000, labels)) for labels in (6, 30, 300)),
        ("The same, 10 levels of one prime", plane, 1, levels(100_000, 10)),
        ("A grid of 300 × 300, 6 labels", np.indices((300, 300), float).reshape(2, -1).T, 1, labelled(90_000, 6)),
        ("Space, 20,000 points, H_2, 20% of weight 2", space, 2, special(20_000, 0.2)),
        ("The same, 6 labels", space, 2, labelled(20_000, 6)),
    ]
    print_table("Čech, over GUDHI's alpha", CECH_HEADER, (cech_row(*case) for case in cases))


def other_cech():
    count, random = 100_000, np.random.default_rng(0)
    plane = cube(count, 2)
    cluster = random.integers(40, size=count)
    clustered = cube(40, 2)[cluster] + random.normal(scale=0.02, size=(count, 2))
    own = np.where(random.random(count) < 0.9, cluster % 4, random.integers(4, size=count))
    unequal = 1 / np.arange(1, 31) ** 2
    lattice = np.indices((300, 300)).reshape(2, -1).T / 10 + 171619.25
    directions = random.normal(size=(20_000, 3))
    shell = directions / np.linalg.norm(directions, axis=1, keepdims=True) * random.uniform(0.95, 1, (20_000, 1))
    cases = [
        ("Plane, 100,000 points in 40 clusters, 4 labels that follow them", clustered, 1, {"labels": own}),
        ("Plane, 100,000 points, 30 labels from 62% to 0.07%", plane, 1, labelled(count, 30, unequal / unequal.sum())),
        ("The same, 6 labels of which one has 95%", plane, 1, labelled(count, 6, [0.95] + [0.01] * 5)),
        ("A grid of 300 × 300 tenths far from the origin, 6 labels", lattice, 1, labelled(90_000, 6)),
        ("A shell in space, 20,000 points, H_2, 20% of weight 2", shell, 2, special(20_000, 0.2)),
        ("Space, 20,000 points, H_2, 3 levels of one prime", cube(20_000), 2, levels(20_000, 3)),
    ]
    print_table("Čech, other clouds", CECH_HEADER, (cech_row(*case) for case in cases))


CHALC = """
import json, sys, time, chalc, numpy as np
points, colours = np.load(sys.argv[1]).values()
start = time.perf_counter()
filtration = chalc.chromatic.delaunay_cech(points.T, colours.tolist())
sixpack = chalc.morphisms.SubChromaticInclusion(filtration, [[0]]).sixpack(1)
bars = [[list(map(float, bar)) for bar in sixpack.kernel.intervals(k)] for k in (0, 1)]
print(json.dumps([time.perf_counter() - start, bars]))
"""


def chalc():
    """chalc 15 needs Python 3.13, so it runs in the interpreter that CHALC_PYTHON names."""
    if "CHALC_PYTHON" not in os.environ:
        return print("\nchalc is left out: set CHALC_PYTHON to a Python that has it")
    points, options, found = cube(20_000, 2), special(20_000, 0.2), []
    with tempfile.TemporaryDirectory() as folder:
        np.savez(file := Path(folder, "cloud.npz"), points, options["vertex_weights"] - 1)

        def theirs():
            found[:] = json.loads(subprocess.check_output([os.environ["CHALC_PYTHON"], "-c", CHALC, file]))
            return found[0]

        peer, ours = in_turns([theirs, direct(gw.CechComplex, 1, points=points, **options)])
    diagram = gw.CechComplex(points=points, **options).diagram()
    mine, other = np.concatenate([diagram.torsion(0), diagram.torsion(1)]), 2 * np.concatenate(found[1])
    mine, other = (np.sort(bars[bars[:, 1] - bars[:, 0] > 1e-9], axis=0) for bars in (mine, other))
    same = mine.shape == other.shape and np.allclose(mine, other, rtol=0, atol=1e-9)
    return print_table(
        "chalc",
        ["Bars", "The same", "Times faster"],
        [[f"{len(mine):,}", "yes" if same else "NO", f"{peer / ours:.0f}"]],
    )


def millions():
    script = f"""
import time, numpy as np, gudhi_weighted as gw
random = np.random.default_rng(0)
gw.CechComplex(points=random.random((10_000, 2)), labels=random.integers(6, size=10_000)).diagram()
points, labels = random.random(({{0}}, 2)), random.integers(30, size={{0}})
start = time.time(); gw.CechComplex(points=points, labels=labels).diagram(n_jobs={THREADS}); print(time.time() - start)
{PEAK}
"""
    measured = {count: list(map(float, run_python(script.format(count)).split())) for count in (100_000, 5_000_000)}
    rows = [
        [f"{n:,}", f"{time:.1f} s", f"{time / n * 1e6:.1f} µs", f"{peak / 2**30:.1f} GiB"]
        for n, (time, peak) in measured.items()
    ]
    print_table("Čech in the plane with 30 labels, one run", ["Points", "Time", "For each point", "Peak memory"], rows)


def rips_row(name, top, weightings, **source):
    from ripser import ripser

    def theirs():
        if "max_edge_length" in source:
            tree, reach = KDTree(source["points"]), source["max_edge_length"]
            return ripser(
                tree.sparse_distance_matrix(tree, reach, output_type="coo_matrix"), top, reach, distance_matrix=True
            )
        (data,) = source.values()
        return ripser(data, top, distance_matrix="distance_matrix" in source)

    peer, *ours = in_turns([lambda: seconds(theirs), *(direct(gw.RipsComplex, top, **source, **w) for w in weightings)])
    return [name, *(f"{measure / peer:.{2 if measure > peer / 100 else 3}f}" for measure in ours), f"{peer:.2f} s"]


def three_weightings(name, top, **source):
    count = len(next(iter(source.values())))
    return rips_row(
        name, top, [special(count, 0.05), labelled(count, 3), {"vertex_weights": draw(count, [1, 2, 3])}], **source
    )


HEADER = ["Cloud", "5% of weight 2, lcm", "3 labels", "{1, 2, 3}, product", "ripser.py's time"]


def rips():
    reach = (30 / 100_000 / (4 * np.pi / 3)) ** (1 / 3)
    cases = [
        ("Cube, 2,000 points, H_1", 1, {"points": cube(2_000)}),
        ("Cube, 5,000 points, H_1", 1, {"points": cube(5_000)}),
        ("Noisy torus, 2,000 points, H_1", 1, {"points": noisy_torus(2_000)}),
        (
            "Gaussian in 20 dimensions, 1,000 points, H_1",
            1,
            {"points": np.random.default_rng(0).normal(size=(1_000, 20))},
        ),
        ("Cube, 400 points, H_2", 2, {"points": cube(400)}),
        ("Cube, 100,000 points, 30 neighbours each, H_1", 1, {"points": cube(100_000), "max_edge_length": reach}),
    ]
    print_table(
        "Rips, over ripser.py's time", HEADER, (three_weightings(name, top, **source) for name, top, source in cases)
    )
    script = "import numpy as np; points = np.random.default_rng(0).random((5_000, 3))\n{}\n" + PEAK
    ours = "import gudhi_weighted as gw\n"
    ours += f"gw.RipsComplex(points=points, labels=np.arange(5_000) % 3).diagram(n_jobs={THREADS})"
    peer, peak = (int(run_python(script.format(call))) for call in ("from ripser import ripser; ripser(points)", ours))
    row = [f"{peer / 1e6:.0f} MB", f"{peak / 1e6:.0f} MB", f"{peak / peer:.2f}"]
    print_table("Peak memory on 5,000 points with 3 labels", ["ripser.py", "Ours", "Ratio"], [row])


def other_rips():
    random = np.random.default_rng(0)
    angles = 2 * np.pi * random.random(200)
    circle = np.pad(np.column_stack([np.cos(angles), np.sin(angles)]), [(0, 0), (0, 98)]) + random.normal(
        0, 0.05, (200, 100)
    )
    links = np.eye(300, k=1) + np.eye(300, k=2) + (random.random((300, 300)) < 1 / 300)
    cases = [
        ("Noisy circle, 200 points in 100 dimensions, H_1", 1, {"points": circle}),
        ("The same, H_2", 2, {"points": circle}),
        ("12 × 12 × 12 grid, H_1", 1, {"points": grid(12)}),
        (
            "Shortest paths in a network of 300 nodes, H_1",
            1,
            {"distance_matrix": csgraph.shortest_path(links, directed=False, unweighted=True)},
        ),
        ("Gaussian in 20 dimensions, 200 points, H_2", 2, {"points": random.normal(size=(200, 20))}),
    ]
    print_table("Rips, other clouds", HEADER, (three_weightings(name, top, **source) for name, top, source in cases))
    points = cube(2_000)
    clump = {"vertex_weights": 1 + (np.linalg.norm(points - 0.5, axis=1) < 0.3), "weighting": "lcm"}
    row = rips_row("Cube, 2,000 points, H_1", 1, [clump, labelled(2_000, 10)], points=points)
    print_table("Rips, other weights", ["Cloud", "A clump of special points", "10 labels", "ripser.py's time"], [row])
