"""The figures for many labels."""

import gudhi
import numpy as np
from cases import alpha, cube
from images import smooth
from scipy.spatial import KDTree
from timing import ROUNDS, THREADS, gudhi_call, in_turns, print_table, seconds

import gudhi_weighted as gw

SHUFFLES = 199


def at_random(points, count):
    return np.random.default_rng(1).integers(count, size=len(points))


def by_place(points, count):
    """The label of the nearest among some random places, and the distance to it."""
    places = np.random.default_rng(1).random((count, points.shape[1])) * points.max(axis=0)
    distances, nearest = KDTree(places).query(points)
    return nearest, distances


def over(peer, calls, rounds=ROUNDS):
    their_time, *ours = in_turns([peer, *(lambda call=call: seconds(call) for call in calls.values())], rounds)
    return [[name, f"{own / their_time:.3g}", f"{own:.2f} s"] for name, own in zip(calls, ours, strict=True)]


def on_a_tree():
    points = cube(100_000)
    tree = alpha(points)

    def diagram(given):
        return lambda: gw.WeightedSimplexTree(tree, labels=given).diagram(n_jobs=THREADS)

    def test():
        rare = gw.WeightedSimplexTree(tree, labels=at_random(points, 100) == 0)
        gw.permutation_test(rare, 1, only=True, n_permutations=SHUFFLES, seed=0, n_jobs=THREADS)

    calls = {"An alpha tree of 100,000 points, 100 labels at random": diagram(at_random(points, 100))}
    for count in (1000, 5000):
        calls[f"The same, {count:,} labels of neighbouring points"] = diagram(by_place(points, count)[0])
    yield from over(gudhi_call(tree), calls)
    peer, whole = in_turns([gudhi_call(tree), lambda: seconds(test) / SHUFFLES])
    yield [
        f"One of {SHUFFLES} shuffles there, of a label with 1% of the points",
        f"{whole / peer:.3g}",
        f"{whole:.3f} s",
    ]


def in_space():
    points = cube(20_000)

    def diagram(count):
        return lambda: gw.CechComplex(points=points, labels=at_random(points, count)).diagram(2, n_jobs=THREADS)

    calls = {f"Čech, 20,000 points in space, {count} labels": diagram(count) for count in (30, 300)}
    return over(lambda: seconds(lambda: alpha(points).compute_persistence()), calls, rounds=1)


def on_an_image():
    image = smooth((1024, 1024), 0)
    nearest, distances = by_place(np.indices(image.shape).reshape(2, -1).T, 3000)
    mask = np.where(distances < np.median(distances), nearest + 1, 0).reshape(image.shape)

    def ours():
        gw.CubicalComplex(top_dimensional_cells=image, labels=mask).diagram(n_jobs=THREADS)

    def peer():
        return seconds(lambda: gudhi.CubicalComplex(top_dimensional_cells=image).compute_persistence())

    return over(peer, {"A smooth image of 1024², 3,000 instances": ours})


def labels():
    rows = (row for part in (on_a_tree, in_space, on_an_image) for row in part())
    print_table("Many labels, over GUDHI's unweighted call", ["Input", "Ratio", "Our time"], rows)
