"""What the territories of all labels share in one sample: its neighbourhoods, and which points adjoin."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..engine.cells import Mask, indices
from ..geometry.edges import edge_keys
from ..runtime.compiler import Floats, Int32, Matrix, Table
from ..runtime.workers import Workers
from .gaps import Spaces
from .neighbourhoods import Members


def varying_axes(points: Matrix) -> Int32:
    return indices(np.ptp(points, axis=0) > 0)


class SampleLayout(NamedTuple):
    spaces: Spaces
    axes: Int32  # along which the points vary
    members: Members
    tissue: Table  # the simplices that are no gap
    links: Table  # their edges, in order, with the smaller site first
    spacing: float  # the median length of those, or 0

    @staticmethod
    def of(points: Matrix, n_neighbors: int, gap: float | None, workers: Workers) -> "SampleLayout | None":
        """None for a sample that is flat, or no larger than a neighbourhood."""
        axes = varying_axes(points)
        spaces = Spaces.of(points[:, axes], gap, workers) if len(axes) >= 2 and len(points) > n_neighbors else None
        if spaces is None:
            return None
        tissue = spaces.simplices[~spaces.is_gap]
        pairs = combinations(np.sort(tissue, axis=1).T, 2)
        count = len(spaces.framed.points)
        keys = np.unique(np.concatenate([edge_keys(smaller, larger, count) for smaller, larger in pairs]))
        links = np.column_stack(np.divmod(keys, count)).astype(np.int32)
        starts, ends = spaces.framed.points[links.T]
        spacing = float(np.median(np.hypot.reduce(ends - starts, axis=1))) if len(links) else 0.0
        return SampleLayout(spaces, axes, Members.of(spaces.framed, n_neighbors), tissue, links, spacing)

    @property
    def places(self) -> Matrix:
        """Of the sites."""
        return self.spaces.framed.points

    def density(self, has_label: Mask) -> Floats:
        """By row: the label's share of the neighbourhood, averaged once more over that."""
        rows = self.spaces.framed.rows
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
        scale = self.spaces.framed.scale  # or their squares might underflow
        middles = KDTree(scale * self.places[crossing].mean(axis=1), balanced_tree=False, compact_nodes=False)
        distances, _ = middles.query(scale * self.places)
        return np.asarray(np.where(is_inside, -distances, distances) / scale)
