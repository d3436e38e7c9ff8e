"""The bars in dimension 0 of a cloud in the plane, from spanning trees. See "Holes" in docs/algorithm.md."""

from typing import NamedTuple

import numpy as np

from ..engine.cells import all_but, indices
from ..engine.graphs import Forest, Graph, elder_pairs, exchanges
from ..engine.trie import sorted_values
from ..geometry.edges import rows_of
from ..geometry.triangulation import Intervals, Sites, Triangulation
from ..runtime.compiler import Floats, Int32, Kernel, Table
from .search import Holes


class SpanningTree(NamedTuple):
    """A least spanning tree of all sites, and the other Delaunay edges that may enter when some sites leave."""

    sites: Sites
    edges: Table  # in the order of the triangulation, which spares the cache
    lengths: Floats
    spare_edges: Table
    spare_lengths: Floats

    @staticmethod
    def of(triangulation: Triangulation) -> "SpanningTree":
        edges = triangulation.edges
        lengths = triangulation.lengths
        count = len(triangulation.sites.points)
        # The longest edge of a triangle is needed only if the third corner leaves, and then that one's rim has it.
        candidates = indices(~triangulation.is_longest)
        by_length, _ = sorted_values(lengths[candidates])
        tree, _ = elder_pairs(Graph(edges, count), candidates[by_length], np.arange(count, dtype=np.int32))
        tree.sort()
        spare = all_but(len(edges), np.concatenate([tree, indices(triangulation.is_longest)]))
        return SpanningTree(
            triangulation.sites, rows_of(edges, tree), lengths[tree], rows_of(edges, spare), lengths[spare]
        )

    def free_bars(self) -> Intervals:
        return Intervals(np.zeros(len(self.lengths) + 1), np.append(self.lengths, np.inf))

    def torsion_bars(self, special: Int32, holes: Holes) -> Intervals:
        """Without the special sites the tree falls into pieces, and an edge that joins two ends a bar."""
        is_special = _special_sites(self.sites, special)
        pieces = np.arange(len(is_special), dtype=np.int32)
        is_cut = np.zeros(len(self.edges), np.int32)
        count = _cut_into_pieces(self.edges, is_special, pieces, is_cut)
        cut = np.flatnonzero(is_cut)
        tree, births = _between_pieces(pieces, rows_of(self.edges, cut), self.lengths[cut])

        is_ordinary = ~is_special[self.spare_edges].view(np.int64).ravel().astype(bool)  # both ends at once
        spare = np.flatnonzero(is_ordinary)
        ends = np.concatenate([rows_of(self.spare_edges, spare), holes.edges])
        others, deaths = _between_pieces(pieces, ends, np.concatenate([self.spare_lengths[spare], holes.lengths]))

        numbers = np.arange(len(tree) + len(others), dtype=np.int32)
        forest = Forest(numbers[: len(tree)], numbers[len(tree) :])
        levels = (numbers < len(tree)).astype(np.int32)
        expelled, expellers = exchanges(Graph(np.concatenate([tree, others]), count), forest, levels, 0)
        return Intervals(births[expelled], deaths[expellers - len(tree)])


def _special_sites(sites: Sites, special: Int32) -> Int32:
    """1 where all copies of a point are special."""
    found, tallies = np.unique(sites.twins[special], return_counts=True)
    is_special = np.zeros(len(sites.twins), np.int32)
    is_special[found[tallies == sites.copies[found]]] = 1
    return is_special


def _between_pieces(pieces: Int32, edges: Table, lengths: Floats) -> tuple[Table, Floats]:
    """The edges that join two pieces, as edges on the pieces, by increasing length."""
    ends = pieces[edges]
    joining = np.flatnonzero(ends[:, 0] != ends[:, 1])
    order, lengths = sorted_values(lengths[joining])
    return rows_of(ends, joining[order]), lengths


@Kernel
def _cut_into_pieces(edges: Table, is_special: Int32, pieces: Int32, is_cut: Int32) -> int:
    """Number the components that are left without the edges at special sites, and return how many there are."""
    for edge in range(len(edges)):
        a = edges[edge, 0] + 0
        b = edges[edge, 1] + 0
        if is_special[a] or is_special[b]:
            is_cut[edge] = 1
            continue
        while pieces[a] != pieces[b]:  # Rem's union-find, in which each parent is a lower number
            if pieces[a] < pieces[b]:
                a, b = b, a
            parent = pieces[a] + 0
            pieces[a] = pieces[b]
            a = parent
    count = 0
    for site in range(len(pieces)):
        if pieces[site] == site:
            pieces[site] = count
            count += 1
        else:
            pieces[site] = pieces[pieces[site]]
    return count
