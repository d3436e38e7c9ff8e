"""What the territories of all labels share in one sample: its neighbourhoods, and which points adjoin."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..engine.cells import Mask, indices
from ..geometry.balls import noise_of
from ..geometry.edges import edge_keys
from ..geometry.triangulation import Triangulation
from ..holes.cached_triangulation import CachedTriangulation
from ..runtime.compiler import Floats, Int32, Matrix, Table
from ..runtime.workers import Workers
from .gaps import gaps_of
from .neighbourhoods import Members


def varying_axes(points: Matrix) -> Int32:
    return indices(np.ptp(points, axis=0) > 0)


def triangulation_along(axes: Int32, points: Matrix) -> CachedTriangulation:
    """The one that a sample's regions and its territories both rest on."""
    return CachedTriangulation(np.ascontiguousarray(points[:, axes]), np.inf, noise_of(points))


class SampleLayout(NamedTuple):
    """A *site* is a vertex of the triangulation, which stands for all copies of a point."""

    triangulation: Triangulation
    axes: Int32  # along which the points vary
    members: Members
    tissue: Table  # the simplices that are no gap
    links: Table  # their edges, in order, with the smaller site first
    spacing: float  # the median length of those, or 0

    @staticmethod
    def of(points: Matrix, n_neighbors: int, gap: float | None, workers: Workers) -> "SampleLayout | None":
        """None for a sample that is flat, or no larger than a neighbourhood."""
        axes = varying_axes(points)
        if len(axes) < 2 or len(points) <= n_neighbors:
            return None
        triangulation = triangulation_along(axes, points).triangulation(workers)
        if not triangulation.is_inner.any():
            return None
        tissue = triangulation.simplices[~gaps_of(triangulation, gap)]
        pairs = combinations(np.sort(tissue, axis=1).T, 2)
        count = len(triangulation.sites.points)
        keys = np.unique(np.concatenate([edge_keys(smaller, larger, count) for smaller, larger in pairs]))
        links = np.column_stack(np.divmod(keys, count)).astype(np.int32)
        starts, ends = triangulation.sites.points[links.T]
        spacing = float(np.median(np.hypot.reduce(ends - starts, axis=1))) if len(links) else 0.0
        members = Members.of(triangulation.framed, n_neighbors)
        return SampleLayout(triangulation, axes, members, tissue, links, spacing)

    @property
    def places(self) -> Matrix:
        """Of the sites."""
        return self.triangulation.sites.points

    @property
    def site_of_row(self) -> Int32:
        return self.triangulation.sites.twins[self.triangulation.vertices]

    def density(self, has_label: Mask) -> Floats:
        """By row: the label's share of the neighbourhood, averaged once more over that."""
        rows = self.triangulation.framed.rows
        density = np.empty(len(rows))
        density[rows] = self.members.means(self.members.means(has_label[rows]))
        return density

    def components(self, is_inside: Mask) -> Int32:
        """By site: a number for each connected set of those inside, and −1 outside."""
        from scipy.sparse import csgraph, csr_array

        first, second = self.links[is_inside[self.links].all(axis=1)].T
        graph = csr_array((np.ones(len(first), bool), (first, second)), shape=(len(is_inside),) * 2)
        _, numbers = csgraph.connected_components(graph, directed=False)
        return np.where(is_inside, numbers, -1)

    def are_linked(self, first: Int32, second: Int32) -> Mask:
        count = len(self.places)
        keys = np.append(edge_keys(self.links[:, 0], self.links[:, 1], count), np.iinfo(np.int64).max)
        wanted = edge_keys(np.minimum(first, second), np.maximum(first, second), count)
        return np.asarray(keys[keys.searchsorted(wanted)] == wanted)

    def distances(self, is_inside: Mask) -> Floats:
        """By site: from the nearest middle of a link across the border, negative inside; NaN without a border."""
        from scipy.spatial import KDTree

        crossing = self.links[is_inside[self.links[:, 0]] != is_inside[self.links[:, 1]]]
        if not len(crossing):
            return np.full(len(is_inside), np.nan)
        scale = self.triangulation.framed.scale  # or their squares might underflow
        middles = KDTree(scale * self.places[crossing].mean(axis=1), balanced_tree=False, compact_nodes=False)
        distances, _ = middles.query(scale * self.places)
        return np.asarray(np.where(is_inside, -distances, distances) / scale)
