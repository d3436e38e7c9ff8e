"""Exact answers to two questions about a simplex and a query point, in the plane and in space.

Both are signs of determinants in the corners' positions as seen from the query. Floats decide where their error cannot
change the sign, and long integers decide the rest. See "Predicates" in docs/algorithm.md.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import Floats, Matrix, Table, Words, helper, outlined_helper
from . import long_integers
from .long_integers import add_float, add_product, carry, sign_of, unit_of

_RELATIVE_ERROR = 2.0**-48  # of the sum of the terms' sizes: 32 roundings, where no term has more than 20
_UNDERFLOW = 1e-300
_OFFSET = 3  # where it begins in `query`
_MINORS = 16  # the first of the long integers that are minors; those before are the entries of a 4 × 4 matrix
_NONE = 4  # no corner


class Probe(NamedTuple):
    """Points, and a query to hold against their simplices."""

    points: Matrix
    query: Floats  # a point, and then an offset. The query is their exact sum
    numbers: Words  # room for long integers
    scale: float  # a power of two that brings the points' distances near 1

    @staticmethod
    def of(points: Matrix, scale: float) -> "Probe":
        numbers = np.empty((2 * _MINORS, long_integers.WIDTH), np.int64)
        return Probe(points, np.zeros(2 * _OFFSET), numbers, scale)


@helper
def aim(query: Floats, points: Matrix, point: int) -> None:
    for axis in range(points.shape[1]):
        query[axis] = points[point, axis]
        query[_OFFSET + axis] = 0.0


@helper
def shift(query: Floats, offsets: Matrix, row: int) -> None:
    """Move the query by a row of offsets, without rounding. Only `is_beyond` takes such a query."""
    for axis in range(offsets.shape[1]):
        query[_OFFSET + axis] = offsets[row, axis]


@helper
def _step(probe: Probe, point: int, axis: int) -> float:
    return (probe.points[point, axis] - probe.query[axis]) * probe.scale


@helper
def _shifted_step(probe: Probe, point: int, axis: int) -> tuple[float, float]:
    """The step from the shifted query, and the size to which its error is proportional."""
    step = _step(probe, point, axis)
    offset = probe.query[_OFFSET + axis] * probe.scale
    return step - offset, abs(step) + abs(offset)


@helper
def is_beyond(probe: Probe, vertices: Table, simplex: int, facet: int) -> bool:
    """Whether the query lies strictly on the far side of the facet that is opposite a corner."""
    a = vertices[simplex, 1 if facet < 1 else 0] + 0
    b = vertices[simplex, 2 if facet < 2 else 1] + 0
    ax, size_ax = _shifted_step(probe, a, 0)
    ay, size_ay = _shifted_step(probe, a, 1)
    bx, size_bx = _shifted_step(probe, b, 0)
    by, size_by = _shifted_step(probe, b, 1)
    volume = ax * by - ay * bx
    size = size_ax * size_by + size_ay * size_bx
    growth = 1.0 + size_ax + size_ay + size_bx + size_by  # of what underflows
    if probe.points.shape[1] == 3:
        c = vertices[simplex, 3 if facet < 3 else 2] + 0
        az, size_az = _shifted_step(probe, a, 2)
        bz, size_bz = _shifted_step(probe, b, 2)
        cx, size_cx = _shifted_step(probe, c, 0)
        cy, size_cy = _shifted_step(probe, c, 1)
        cz, size_cz = _shifted_step(probe, c, 2)
        volume = cz * volume + az * (bx * cy - by * cx) + bz * (cx * ay - cy * ax)
        size *= size_cz
        size += size_az * (size_bx * size_cy + size_by * size_cx)
        size += size_bz * (size_cx * size_ay + size_cy * size_ax)
        growth += size_az + size_bz + size_cx + size_cy + size_cz
    if not abs(volume) > _RELATIVE_ERROR * size + _UNDERFLOW * growth * growth:  # also after an overflow
        volume = _exact_sign(probe.points, probe.query, probe.numbers, vertices, simplex, facet)
    return volume > 0 if facet & 1 else volume < 0


@helper
def _cross(ax: float, ay: float, bx: float, by: float) -> tuple[float, float]:
    """A 2 × 2 determinant, and the sum of its terms' sizes."""
    return ax * by - ay * bx, abs(ax * by) + abs(ay * bx)


@helper
def _power_in_plane(probe: Probe, a: int, b: int, c: int) -> tuple[float, float]:
    """A number that is positive inside the circle, and a bound on its error."""
    ax, ay = _step(probe, a, 0), _step(probe, a, 1)
    bx, by = _step(probe, b, 0), _step(probe, b, 1)
    cx, cy = _step(probe, c, 0), _step(probe, c, 1)
    ab, size_ab = _cross(ax, ay, bx, by)
    ac, size_ac = _cross(ax, ay, cx, cy)
    bc, size_bc = _cross(bx, by, cx, cy)
    lift_a = ax * ax + ay * ay
    lift_b = bx * bx + by * by
    lift_c = cx * cx + cy * cy
    power = lift_a * bc - lift_b * ac + lift_c * ab
    size = lift_a * size_bc + lift_b * size_ac + lift_c * size_ab
    growth = 1.0 + lift_a + lift_b + lift_c
    return power, _RELATIVE_ERROR * size + _UNDERFLOW * growth * growth


@helper
def _power_in_space(probe: Probe, a: int, b: int, c: int, d: int) -> tuple[float, float]:
    """A number that is positive inside the sphere, and a bound on its error."""
    ax, ay, az = _step(probe, a, 0), _step(probe, a, 1), _step(probe, a, 2)
    bx, by, bz = _step(probe, b, 0), _step(probe, b, 1), _step(probe, b, 2)
    cx, cy, cz = _step(probe, c, 0), _step(probe, c, 1), _step(probe, c, 2)
    dx, dy, dz = _step(probe, d, 0), _step(probe, d, 1), _step(probe, d, 2)
    ab, size_ab = _cross(ax, ay, bx, by)
    ac, size_ac = _cross(ax, ay, cx, cy)
    ad, size_ad = _cross(ax, ay, dx, dy)
    bc, size_bc = _cross(bx, by, cx, cy)
    bd, size_bd = _cross(bx, by, dx, dy)
    cd, size_cd = _cross(cx, cy, dx, dy)
    lift_a = ax * ax + ay * ay + az * az
    lift_b = bx * bx + by * by + bz * bz
    lift_c = cx * cx + cy * cy + cz * cz
    lift_d = dx * dx + dy * dy + dz * dz
    power = lift_a * (bz * cd - cz * bd + dz * bc)
    power -= lift_b * (az * cd - cz * ad + dz * ac)
    power += lift_c * (az * bd - bz * ad + dz * ab)
    power -= lift_d * (az * bc - bz * ac + cz * ab)
    size = lift_a * (abs(bz) * size_cd + abs(cz) * size_bd + abs(dz) * size_bc)
    size += lift_b * (abs(az) * size_cd + abs(cz) * size_ad + abs(dz) * size_ac)
    size += lift_c * (abs(az) * size_bd + abs(bz) * size_ad + abs(dz) * size_ab)
    size += lift_d * (abs(az) * size_bc + abs(bz) * size_ac + abs(cz) * size_ab)
    growth = 1.0 + lift_a + lift_b + lift_c + lift_d
    return power, _RELATIVE_ERROR * size + _UNDERFLOW * growth * growth


@helper
def conflicts(probe: Probe, vertices: Table, simplex: int) -> bool:
    """Whether the query lies strictly inside the circumsphere of a positively oriented simplex."""
    a = vertices[simplex, 0] + 0
    b = vertices[simplex, 1] + 0
    c = vertices[simplex, 2] + 0
    if probe.points.shape[1] == 2:
        power, error = _power_in_plane(probe, a, b, c)
    else:
        power, error = _power_in_space(probe, a, b, c, vertices[simplex, 3] + 0)
    if abs(power) > error:  # false after an overflow
        return power > 0
    return _exact_sign(probe.points, probe.query, probe.numbers, vertices, simplex, _NONE) > 0


@outlined_helper
def _exact_sign(points: Matrix, query: Floats, numbers: Words, vertices: Table, simplex: int, left_out: int) -> int:
    """Of the determinant with a row for each corner: its squared distance from the query, and its step from there.

    If a corner is left out, the first column is too.
    """
    _write_rows(points, query, numbers, vertices, simplex)
    corners = vertices.shape[1]
    wanted = (2**corners - 1) & ~(1 << left_out)
    # For each set of rows, as bits, the minor on as many of the last columns.
    numbers[_MINORS, 0] = 1
    numbers[_MINORS, 1] = 1
    for rows in range(1, wanted + 1):
        if rows & ~wanted:
            continue
        column = corners
        for row in range(corners):
            column -= (rows >> row) & 1
        numbers[_MINORS + rows, 0] = 0
        sign = 1
        for row in range(corners):
            if (rows >> row) & 1:
                add_product(numbers, _MINORS + rows, 4 * row + column, _MINORS + rows - (1 << row), sign)
                sign = -sign
        carry(numbers, _MINORS + rows)
    return sign_of(numbers, _MINORS + wanted)


@helper
def _write_rows(points: Matrix, query: Floats, numbers: Words, vertices: Table, simplex: int) -> None:
    """As integers, in a unit that divides every coordinate concerned."""
    unit = long_integers.NO_UNIT
    for axis in range(points.shape[1]):
        unit = min(unit, unit_of(query[axis]), unit_of(query[_OFFSET + axis]))
        for row in range(vertices.shape[1]):
            unit = min(unit, unit_of(points[vertices[simplex, row], axis]))
    for row in range(vertices.shape[1]):
        lift = 4 * row
        numbers[lift, 0] = 0
        for axis in range(points.shape[1]):
            step = lift + 1 + axis
            numbers[step, 0] = 0
            add_float(numbers, step, points[vertices[simplex, row], axis], unit)
            add_float(numbers, step, -query[axis], unit)
            add_float(numbers, step, -query[_OFFSET + axis], unit)
            carry(numbers, step)
            add_product(numbers, lift, step, step, 1)
        carry(numbers, lift)
