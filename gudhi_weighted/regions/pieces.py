"""A label's territory in one sample. See "Territories" in docs/regions.md."""

from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engine.cells import Mask, positions
from ..runtime.compiler import Floats, Int32
from .inputs import places_by_owner
from .layout import SampleLayout
from .shapes import Shape, boundary_of, polygon_of, rings_of, volumes_of

_TIE = 1e-12  # a density is a ratio of small integers, and its rounding must not lift it over a share that it equals
_FARTHEST = 1 / 3  # of the way across a gap, that an outline reaches


class SamplePieces(NamedTuple):
    threshold: float
    membership: NDArray[np.intp]  # by row
    distance: Floats
    shapes: list[Shape]  # by piece, the one with most points first. Outlines are in coordinates

    @staticmethod
    def none(count: int) -> "SamplePieces":
        return SamplePieces(nan, np.full(count, -1), np.full(count, nan), [])


def pieces_in(layout: SampleLayout, has_label: Mask, in_regions: Mask, share: float | None) -> SamplePieces:
    density = layout.density(has_label)
    threshold = _threshold(density, in_regions) if share is None else share
    sites = layout.spaces.site_of_row
    is_inside = np.zeros(len(layout.places), bool)
    is_inside[sites] = density > threshold + _TIE
    components = layout.components(is_inside)

    of_rows = components[sites]
    kept = np.unique(of_rows if share is not None else of_rows[in_regions])
    kept = kept[kept >= 0]
    pieces = positions(kept[_largest_first(layout, of_rows, kept)], len(components) + 1)[components]
    shapes = _polygons(layout, pieces) if len(layout.axes) == 2 else _solids(layout, pieces)
    return SamplePieces(threshold, pieces[sites].astype(np.intp), layout.distances(pieces >= 0)[sites], shapes)


def _largest_first(layout: SampleLayout, of_rows: Int32, kept: Int32) -> NDArray[np.intp]:
    """The order of some components. Those with equal counts go by their leftmost points."""
    rows = np.flatnonzero(np.isin(of_rows, kept))
    rows = rows[np.lexsort(layout.places[layout.spaces.site_of_row[rows]].T[::-1])]
    _, firsts, counts = np.unique(of_rows[rows], return_index=True, return_counts=True)
    return np.lexsort((firsts, -counts))


def _threshold(density: Floats, is_inside: Mask) -> float:
    """Midway between the means inside and outside. A higher one leads to no lower one, so the steps come to rest."""
    threshold = nan
    while is_inside.any() and not is_inside.all():
        threshold = float(density[is_inside].mean() + density[~is_inside].mean()) / 2
        is_above = density > threshold + _TIE
        if np.array_equal(is_above, is_inside):
            break
        is_inside = is_above
    return threshold


def _polygons(layout: SampleLayout, pieces: Int32) -> list[Shape]:
    """An outline crosses each edge that leaves its piece: a link in the middle, and a gap near its own end.

    So it has all the piece's sites strictly inside, and all others outside.
    """
    triangles = layout.spaces.simplices
    triangles = triangles[(pieces[triangles] >= 0).any(axis=1)]
    following = np.roll(triangles, -1, axis=1)
    is_link = layout.are_linked(triangles, following)
    holds_on = is_link & (pieces[triangles] == pieces[following])  # from each corner to the next

    # In a triangle, the outline runs from the edge after a run of corners to the edge before it.
    triangle, last = np.nonzero((pieces[triangles] >= 0) & ~holds_on)
    first = last
    for _ in range(2):
        first = np.where(holds_on[triangle, first - 1], (first - 1) % 3, first)
    inner = triangles[triangle[:, None], np.column_stack([last, first])]
    outer = triangles[triangle[:, None], np.column_stack([(last + 1) % 3, first - 1])]
    _, segments = np.unique(inner.astype(np.int64) << 32 | outer, return_inverse=True)
    segments = segments.reshape(-1, 2)

    # Each crossing begins one segment.
    starts = layout.places[inner[:, 0]]
    steps = layout.places[outer[:, 0]] - starts
    spacing = layout.spacing
    into_gap = np.minimum(_FARTHEST, spacing / 2 / np.hypot(*steps.T)) if spacing else _FARTHEST / 1000
    crossings = np.empty((len(segments), 2))
    crossings[segments[:, 0]] = starts + np.where(is_link[triangle, last], 0.5, into_gap)[:, None] * steps

    shapes = []
    for own in places_by_owner(pieces[inner[:, 0]], pieces.max() + 1):
        rings = [crossings[ring] for ring in rings_of(segments[own]) if len(ring) > 3]  # a shorter one has no area
        shapes.append(polygon_of(rings))
    return shapes


def _solids(layout: SampleLayout, pieces: Int32) -> list[Shape]:
    """Each corner has a quarter of a tetrahedron. The outline is that of those which lie wholly in the piece."""
    count = pieces.max() + 1
    tissue = layout.tissue
    scale = layout.spaces.framed.scale
    quarters = np.repeat(volumes_of(layout.places[tissue], 1 / scale) / 4, 4)
    volumes = np.bincount(tissue.ravel(), quarters, len(pieces))
    whole = tissue[(pieces[tissue] >= 0).all(axis=1)]
    inside = np.flatnonzero(pieces >= 0)
    shapes = []
    by_piece = zip(places_by_owner(pieces[inside], count), places_by_owner(pieces[whole[:, 0]], count), strict=True)
    for own_sites, own_tetrahedra in by_piece:
        sites = inside[own_sites]
        centre = np.average(layout.places[sites], axis=0, weights=volumes[sites] if volumes[sites].any() else None)
        size = float(volumes[sites].sum()) / scale / scale / scale
        shapes.append(Shape(size, centre, [layout.places[boundary_of(whole[own_tetrahedra])]]))
    return shapes
