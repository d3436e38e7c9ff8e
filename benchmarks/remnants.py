"""The figures for remnants."""

from cases import alpha, cube, draw, uniform_alpha
from timing import THREADS, gudhi_call, in_turns, print_table, seconds

import gudhi_weighted as gw


def warm_up():
    tree = gw.WeightedSimplexTree(alpha(cube(500)), 2 ** draw(500, 6))
    for through in (False, True):
        tree.remnants(1, through=through)


def of_tree(tree, through):
    labels = draw(tree.num_vertices(), 4, [0.63, 0.17, 0.19, 0.01])

    def both_dimensions():
        weighted = gw.WeightedSimplexTree(tree, labels=labels)
        return [weighted.remnants(k, through=through, n_jobs=THREADS) for k in (1, 2)]

    return lambda: seconds(both_dimensions)


def of_builder(builder, points, labels, through=False):
    options = {"points": points, "labels": draw(len(points), labels)}
    return lambda: seconds(lambda: builder(**options).remnants(1, through=through, n_jobs=THREADS))


def rows(names, peer, contestants):
    theirs, *ours = in_turns([peer, *contestants])
    return [[name, f"{own / theirs:.2f}", f"{own:.2f} s"] for name, own in zip(names, ours, strict=True)]


def remnants():
    from ripser import ripser

    def all_rows():
        tree, plane, space = uniform_alpha(100_000), cube(100_000, 2), cube(2_000)
        yield from rows(
            ["An alpha tree of 100,000 points, 4 labels, H_1 and H_2, through, over GUDHI's", "The same, not through"],
            gudhi_call(tree),
            [of_tree(tree, through=True), of_tree(tree, through=False)],
        )
        yield from rows(
            ["Čech, plane, 100,000 points, 6 labels, H_1, over GUDHI's alpha"],
            lambda: seconds(lambda: alpha(plane).compute_persistence()),
            [of_builder(gw.CechComplex, plane, 6)],
        )
        yield from rows(
            ["Rips, cube, 2,000 points, 3 labels, H_1, over ripser.py's", "The same, through"],
            lambda: seconds(lambda: ripser(space, 1)),
            [of_builder(gw.RipsComplex, space, 3), of_builder(gw.RipsComplex, space, 3, through=True)],
        )

    warm_up()
    print_table("Remnants", ["Input", "Ratio", "Our time"], all_rows())
