"""Volumes and spheres, in Python's fractions."""

from fractions import Fraction


def determinant(rows):
    if len(rows) == 1:
        return rows[0][0]
    minors = ([other[1:] for other in rows[:i] + rows[i + 1 :]] for i in range(len(rows)))
    return sum((-1) ** i * row[0] * determinant(minor) for i, (row, minor) in enumerate(zip(rows, minors, strict=True)))


def exact(points):
    return [[Fraction(float(x)) for x in point] for point in points]


def volume(corners, replaced=None, point=None, offset=None):
    """Signed, and d! times too large. One corner may be replaced by a point with an offset."""
    corners = exact(corners)
    if replaced is not None:
        corners[replaced] = [a + b for a, b in zip(*exact([point, offset]), strict=True)]
    return determinant([[1, *corner] for corner in corners])


def power(corners, point):
    """Positive if the point is inside the sphere of a simplex of positive volume: it is lifted below their plane."""
    return -determinant([[1, *row, sum(x * x for x in row)] for row in exact([*corners, point])])
