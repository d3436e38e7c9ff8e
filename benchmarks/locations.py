"""The figures for `locate`. Each includes the table, and so the cycle of every bar and the labels that it needs."""

import gudhi
import numpy as np
from cases import alpha, cube, draw, uniform_alpha
from remnants import rows
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree
from timing import THREADS, gudhi_call, in_turns, print_table, run_python, seconds

import gudhi_weighted as gw

HEADER = ["Input", "Ratio", "Our time"]
MILLION = """
import resource, gudhi, numpy as np, gudhi_weighted as gw
random = np.random.default_rng(0)
tree = gudhi.AlphaComplex(points=random.random((1_000_000, 3))).create_simplex_tree()
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)
gw.locate(gw.WeightedSimplexTree(tree, labels=random.integers(4, size=1_000_000)), n_jobs=2).to_pandas()
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)
"""


def located(make, *arguments, then=lambda found: None, **options):
    def call():
        found = gw.locate(make(), *arguments, n_jobs=THREADS, **options)
        found.to_pandas()
        then(found)

    return lambda: seconds(call)


def of_tree(tree, labels, *arguments, **options):
    return located(lambda: gw.WeightedSimplexTree(tree, labels=labels), *arguments, **options)


def neighbours(points, count):
    """Labels of neighbouring points, as residues are."""
    return KDTree(points[:count]).query(points)[1]


def warm_up():
    points, labels = cube(5_000), draw(5_000, 4)
    for k in (1, 2):
        gw.locate(gw.AlphaComplex(points, labels=labels), k, values=points[:, 0]).to_pandas()
    gw.locate(gw.CechComplex(points=points, labels=labels), 2, bars="torsion", label=0)
    gw.locate(gw.RipsComplex(points=points[:300], labels=labels[:300]))


def tree_rows():
    count = 100_000
    tree, labels = uniform_alpha(count), draw(count, 4)
    measured = np.random.default_rng(2).random(count)
    contestants = {
        "An alpha tree of 100,000 points, 4 labels, H_1, over GUDHI's": of_tree(tree, labels),
        "The same in H_2": of_tree(tree, labels, 2),
        "H_1 with 5,000 labels of neighbours, and incidence": of_tree(
            tree, neighbours(cube(count), 5_000), then=lambda found: found.incidence("needs_to_fill")
        ),
        "H_1 with 4 labels, and values that all differ": of_tree(tree, labels, values=measured),
    }
    yield from rows(contestants, gudhi_call(tree), contestants.values())


def other_rows():
    from ripser import ripser

    points = cube(1_000)
    yield from rows(
        ["Rips, cube, 1,000 points, 3 labels, over ripser.py's"],
        lambda: seconds(lambda: ripser(points, 1)),
        [located(lambda: gw.RipsComplex(points=points, labels=draw(1_000, 3)))],
    )
    volume = gaussian_filter(np.random.default_rng(0).random((80, 80, 80)), 1.5) > 0.5
    yield from rows(
        ["A binary volume of 80³, 1,300 equal bars, over GUDHI's"],
        lambda: seconds(lambda: gudhi.CubicalComplex(top_dimensional_cells=volume).compute_persistence()),
        [located(lambda: gw.CubicalComplex(top_dimensional_cells=volume))],
    )
    cloud = {"points": cube(20_000), "labels": draw(20_000, 2, [0.8, 0.2])}
    yield from rows(
        ["Torsion bars, Čech, 20,000 points, a fifth special, H_2, over diagram(2)"],
        lambda: seconds(lambda: gw.CechComplex(**cloud).diagram(2, n_jobs=THREADS)),
        [located(lambda: gw.CechComplex(**cloud), 2, bars="torsion", label=1)],
    )
    small, large = in_turns([of_tree(alpha(cube(count)), draw(count, 4)) for count in (10_000, 100_000)])
    yield "The first row, over that of 10,000 points", f"{large / small:.1f}", f"{large:.2f} s"


def locations():
    warm_up()
    print_table("Locations", HEADER, [*tree_rows(), *other_rows()])


def located_million():
    peaks = [f"{float(peak):.1f} GiB" for peak in run_python(MILLION).split()]
    print_table("Peak memory for a million points", ["To build GUDHI's tree", "And to locate its bars"], [peaks])
