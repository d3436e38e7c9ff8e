"""A *cavity* is a connected set of special sites, and its *rim* is their ordinary neighbours."""

from typing import NamedTuple

import numpy as np

from ..geometry.triangulation import Adjacency
from ..runtime.compiler import Floats, Int32, Int64, helper

ORDINARY, WAITING, IN_CAVITY, DONE, _ON_RIM = range(5)  # the states of a site
SITES, RIM = range(2)  # the sizes


class Cavity(NamedTuple):
    """The one at hand."""

    states: Int32  # of all sites
    sites: Int32
    rim: Int32
    rim_ranks: Floats
    sizes: Int64

    @staticmethod
    def empty(count: int) -> "Cavity":
        """For a cloud of so many sites, all ordinary."""
        sites, rim = np.empty((2, count), np.int32)
        return Cavity(np.zeros(count, np.int32), sites, rim, np.empty(count), np.zeros(2, np.int64))


@helper
def gather(cavity: Cavity, adjacency: Adjacency, seed: int) -> float:
    """The waiting sites that hang together with one. Returns a bound on the distance from each to an ordinary one."""
    states = cavity.states
    cavity.sites[0] = seed
    states[seed] = IN_CAVITY
    count = 1
    place = 0
    reach = 0.0
    while place < count:
        site = cavity.sites[place]
        place += 1
        nearest = np.inf
        for entry in range(adjacency.starts[site], adjacency.starts[site + 1]):
            neighbour = adjacency.neighbours[entry]
            if states[neighbour] == ORDINARY:
                nearest = min(nearest, adjacency.lengths[entry])
            elif states[neighbour] == WAITING:
                states[neighbour] = IN_CAVITY
                cavity.sites[count] = neighbour
                count += 1
        reach = max(reach, nearest)
    cavity.sizes[SITES] = count
    return reach


@helper
def gather_rim(cavity: Cavity, adjacency: Adjacency, ranks: Int32) -> None:
    """In the order of the `ranks` in which the whole cloud was inserted."""
    states = cavity.states
    count = 0
    for place in range(cavity.sizes[SITES]):
        site = cavity.sites[place]
        for entry in range(adjacency.starts[site], adjacency.starts[site + 1]):
            neighbour = adjacency.neighbours[entry]
            if states[neighbour] == ORDINARY:
                states[neighbour] = _ON_RIM
                cavity.rim[count] = neighbour
                cavity.rim_ranks[count] = ranks[neighbour]
                count += 1
    for place in range(count):
        states[cavity.rim[place]] = ORDINARY
    cavity.sizes[RIM] = count
    sort_together(cavity.rim_ranks, cavity.rim, count)


@helper
def sort_together(keys: Floats, items: Int32, count: int) -> None:
    """Shell's sort, which needs no room, and is a plain insertion sort for the many small cavities."""
    gap = 1
    while 6 * gap < count:
        gap = 9 * gap // 4 + 2
    while gap:
        for i in range(gap, count):
            key = keys[i]
            item = items[i]
            place = i
            while place >= gap and keys[place - gap] > key:
                keys[place] = keys[place - gap]
                items[place] = items[place - gap]
                place -= gap
            keys[place] = key
            items[place] = item
        gap = (4 * gap - 4) // 9  # the one before, and 0 after 1
