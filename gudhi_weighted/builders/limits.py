"""Counting the simplices of a flag complex before GUDHI is asked to build it."""

from collections import Counter
from collections.abc import Callable, Iterable
from math import comb, log10
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..engine.compiler import COMPILER, Int32, Int64, Kernel

MAX_SIMPLICES = 200_000_000


def check_size(points: int, neighbours: Callable[[], Iterable[NDArray[Any]]] | None, top: int, limit: int) -> None:
    """Refuse more than `limit` simplices. `neighbours()` gives each point's later ones; None means all of them."""
    complete = sum(comb(points, size) for size in range(1, min(top + 1, points) + 1))
    if complete <= limit:
        return
    if neighbours is None or not top:
        raise _refusal(_text(complete), limit)
    degrees: list[int] = []
    least = points
    for later in neighbours():
        degrees.append(len(later))
        if (least := least + len(later)) > limit and len(degrees) < points:
            raise _refusal(f"at least {_text(least)} and at most {_text(complete)}", limit)
    most = sum(count * comb(d, size) for d, count in Counter(degrees).items() for size in range(min(top, d) + 1))
    if most <= limit:
        return
    if top == 1 or least == points + comb(points, 2):
        raise _refusal(_text(most), limit)
    starts, adjacent = np.zeros(points + 1, np.int64), np.empty(least - points, np.int32)
    np.cumsum(degrees, out=starts[1:])
    for point, later in enumerate(neighbours()):
        adjacent[starts[point] : starts[point + 1]] = later
    COMPILER.expect(min(most, limit))
    depth = min(top, max(degrees))
    marks, path, cursors = np.zeros(points, np.int32), np.zeros(depth + 1, np.int32), np.zeros(depth + 1, np.int64)
    count = 0
    for point in range(points):
        count += _count_cliques(starts, adjacent, point, depth, limit - count, marks, path, cursors)
        if count > limit:
            raise _refusal(f"at least {_text(count)} and at most {_text(most)}", limit)


def _text(count: int) -> str:
    return f"{count:,}" if count < 10**18 else f"about 10^{log10(count):.0f}"


def _refusal(size: str, limit: int) -> ValueError:
    return ValueError(
        f"the complex would have {size} simplices, above max_simplices={limit:,}; lower max_edge_length or "
        "max_dimension, or raise max_simplices if there is the memory for it"
    )


@Kernel
def _count_cliques(
    starts: Int64, adjacent: Int32, first: int, top: int, enough: int, marks: Int32, path: Int32, cursors: Int64
) -> int:
    """The cliques of at most top + 1 points that begin with `first`, or some number above `enough`.

    The mark of a point is the number of points on the path, from its beginning, that all have it as a neighbour.
    """
    count, depth, point = 1, 0, first
    while count <= enough:
        if point >= 0:  # step down to it
            for entry in range(starts[point], starts[point + 1]):
                if marks[adjacent[entry]] == depth:
                    count += 1
                    if depth + 1 < top:
                        marks[adjacent[entry]] = depth + 1
            if depth + 1 < top:
                path[depth], cursors[depth] = point, starts[point]
                depth += 1
        point, parent = -1, path[depth - 1] if depth else -1
        if not depth:
            break
        while point < 0 and cursors[depth - 1] < starts[parent + 1]:
            candidate = adjacent[cursors[depth - 1]] + 0
            cursors[depth - 1] += 1
            point = candidate if marks[candidate] == depth else -1
        if point < 0:  # step back
            for entry in range(starts[parent], starts[parent + 1]):
                if marks[adjacent[entry]] == depth:
                    marks[adjacent[entry]] = depth - 1
            depth -= 1
    return count
