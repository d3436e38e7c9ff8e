"""Edge collapses in which only harmless vertices dominate. See "Edge collapse" in docs/algorithm.md."""

from typing import NamedTuple

import numpy as np

from ..engine.cells import positions
from ..engine.trie import place_among
from ..runtime.compiler import Int32, Int64, Kernel, Table, Words, helper, lowest_bit, outlined_helper, slices
from ..runtime.workers import Workers
from .edges import WORD_BITS, Edges, as_bits, closed_neighbourhoods, edge_keys, toggle

_NEVER = 2**31 - 1  # as a time
_LARGE_LINK = 16  # vertices; in a smaller link it is quicker to try each than to rule some out
_HUB = 256  # edges at a vertex, from which one of them can be looked up
_LOOK_UP_STEPS = 16

# About how many steps an edge takes.
_TRIM_STEPS_PER_WORD = 8
_LEAST_TRIM_STEPS = 1_000
_COLLAPSE_STEPS_PER_NEIGHBOUR = 20


class Harm(NamedTuple):
    """v is harmless for ab if at each prime its level is at most what a or b allows."""

    classes: Int32  # of each vertex; those of one class have the same levels
    levels: Table  # by class and prime
    allowed: Table  # by class and prime

    @staticmethod
    def of(count: int, levels: list[Int32], kind: str) -> "Harm":
        """From the levels of the vertices at some primes, under the "lcm" or the "product" weighting."""
        classes = np.zeros(count, np.int64)
        examples = np.zeros(min(count, 1), np.int64)  # a vertex of each class
        for level in levels:  # each prime splits the classes further
            class_and_level = (classes << 32) + level
            _, examples, classes = np.unique(class_and_level, return_index=True, return_inverse=True)
        table = np.zeros((len(examples), len(levels)), np.int32)
        for prime, level in enumerate(levels):
            table[:, prime] = level[examples]
        allowed = table if kind == "lcm" else np.zeros_like(table)
        return Harm(classes.astype(np.int32), table, allowed)

    @property
    def spares_none(self) -> bool:
        """Whether no vertex is harmless for any edge."""
        most_allowed = self.allowed.max(axis=0, initial=0)
        may_be_harmless = (self.levels <= most_allowed).all(axis=1)
        return not may_be_harmless.any()


def trimmed(edges: Edges, harm: Harm, workers: Workers, least_share: float = 0) -> Edges:
    """A dense graph without the edges that one vertex dominates for good.

    It goes from the latest edge to the earliest, and stops where less than `least_share` of them go.
    """
    # Candidates are tried by number. In a spatial order the first ones would all lie in one far corner.
    shuffled = np.random.default_rng(0).permutation(edges.vertices).astype(np.int32)
    ends = positions(shuffled, edges.vertices)[edges.ends]
    classes = harm.classes[shuffled]
    neighbourhoods = closed_neighbourhoods(edges._replace(ends=ends))
    sets = _Sets(
        present=neighbourhoods,
        early=neighbourhoods.copy(),
        harmless=np.array([_harmless_vertices(harm, allowed, classes) for allowed in harm.allowed]),
        common=np.zeros(edges.words, np.int64),
        candidates=np.zeros(edges.words, np.int64),
    )
    kept = np.ones(edges.size, np.int32)
    cost = max(_TRIM_STEPS_PER_WORD * edges.words, _LEAST_TRIM_STEPS)
    for start, stop in reversed(slices(edges.size, cost)):
        _trim(ends, start, stop, classes, sets, kept)
        workers.pause()
        is_first_slice = stop == edges.size  # which may be too short to judge by
        share_gone = 1 - kept[start:stop].mean()
        if share_gone < least_share and not is_first_slice:
            break
    return edges.take(np.flatnonzero(kept))


def _harmless_vertices(harm: Harm, allowed: Int32, classes: Int32) -> Int64:
    """The set of the vertices whose level at each prime is within what is allowed."""
    is_harmless = np.all(harm.levels <= allowed, axis=1)
    return as_bits(is_harmless[classes])


class _Sets(NamedTuple):
    present: Words  # the closed neighbourhoods, without the edges that went
    early: Words  # the same, with only the edges before the one at hand
    harmless: Words  # for each class, the vertices that are harmless for all its edges
    common: Int64  # the common neighbours of the ends of the edge at hand
    candidates: Int64  # those of them that may dominate it


@Kernel
def _trim(ends: Table, start: int, stop: int, classes: Int32, sets: _Sets, kept: Int32) -> None:
    present, early, harmless, common, candidates = sets
    for edge in range(stop - 1, start - 1, -1):
        a, b = ends[edge, 0] + 0, ends[edge, 1] + 0
        class_a, class_b = classes[a], classes[b]
        toggle(early, a, b)
        for i in range(len(common)):
            common[i] = present[a, i] & present[b, i]
        for i in range(len(common)):
            candidates[i] = early[a, i] & early[b, i] & (harmless[class_a, i] | harmless[class_b, i])
        if _is_dominated(sets):
            toggle(present, a, b)
            kept[edge] = 0


@helper
def _is_dominated(sets: _Sets) -> bool:
    """Whether early edges join some candidate to all the common neighbours. The candidates are used up."""
    early, common, candidates = sets.early, sets.common, sets.candidates
    words = len(common)
    for word in range(words):
        while candidates[word]:
            v = WORD_BITS * word + lowest_bit(candidates[word])
            i = 0
            while i < words and not common[i] & ~early[v, i]:
                i += 1
            if i == words:
                return True
            # Whatever dominates must be joined to the vertex that v missed. That rules out v too.
            missed = WORD_BITS * i + lowest_bit(common[i] & ~early[v, i])
            for i in range(words):
                candidates[i] &= early[missed, i]
    return False


def collapsed(edges: Edges, harm: Harm, workers: Workers) -> Edges:
    """Glisse and Pritam's backward algorithm: each edge is put off for as long as some vertex dominates it."""
    degrees = np.bincount(edges.ends.ravel(), minlength=edges.vertices)
    starts = np.cumsum(degrees) - degrees
    times = np.arange(edges.size, dtype=np.int32)
    at_ends = degrees.take(edges.ends.T)
    at_hubs = np.flatnonzero(np.maximum(*at_ends) > _HUB).astype(np.int32)
    keys = edge_keys(edges.ends[at_hubs, 0], edges.ends[at_hubs, 1], edges.vertices)
    by_key = np.argsort(keys)
    lists = _Neighbours(
        starts=starts,
        unvisited=starts.copy(),
        stops=starts + degrees,
        entries=np.empty((2 * edges.size, 2), np.int32),
        times=times,
        hub_keys=keys[by_key],
        hub_edges=at_hubs[by_key],
    )
    _list_all(edges.ends, lists)
    vertices, link_times, joined, ruled_out = np.zeros((4, degrees.max(initial=0)), np.int32)
    link = _Link(np.full(edges.vertices, _NEVER, np.int32), vertices, link_times, joined, ruled_out)
    usual_degree = int(np.minimum(*at_ends).sum()) // max(edges.size, 1)
    for start, stop in reversed(slices(edges.size, _COLLAPSE_STEPS_PER_NEIGHBOUR * usual_degree)):
        _put_off(edges.ends, start, stop, harm, lists, link)
        workers.pause()
    kept = np.flatnonzero(times != _NEVER)
    kept = kept[np.argsort(times[kept], kind="stable")]
    return edges.take(kept)._replace(values=edges.values[times[kept]])


_NEIGHBOUR, _TIME = range(2)  # the columns of `_Neighbours.entries`


class _Neighbours(NamedTuple):
    """The edges at each vertex: first those still to be visited, in order, and then the others that are left."""

    starts: Int64
    unvisited: Int64  # where the first kind ends
    stops: Int64
    entries: Table  # the neighbour, and the time of the edge: the rank of the edge whose value it has
    times: Int32  # by edge
    hub_keys: Int64  # of the edges at hubs, in order
    hub_edges: Int32


class _Link(NamedTuple):
    """The common neighbours of one edge."""

    marks: Int32  # by vertex of the graph: never, but for a moment
    vertices: Int32
    times: Int32  # when each becomes a common neighbour
    joined: Int32  # when each is joined to the vertex that was last asked about
    ruled_out: Int32  # until when each cannot dominate


@Kernel
def _list_all(ends: Table, lists: _Neighbours) -> None:
    for edge in range(len(ends)):
        for side in range(2):
            vertex = ends[edge, side]
            entry = lists.unvisited[vertex]
            lists.entries[entry, _NEIGHBOUR] = ends[edge, 1 - side]
            lists.entries[entry, _TIME] = edge
            lists.unvisited[vertex] += 1


@helper
def _find_joined(vertex: int, size: int, lists: _Neighbours, link: _Link) -> None:
    """Fill `link.joined`. A hub has too many edges to go through, so the few that matter are looked up."""
    start, stop = lists.starts[vertex], lists.stops[vertex]
    if stop - start > _HUB + _LOOK_UP_STEPS * size:
        for place in range(size):
            link.joined[place] = _time_at_hub(vertex, link.vertices[place] + 0, lists)
        return
    link.marks[vertex] = 0
    for entry in range(start, stop):
        link.marks[lists.entries[entry, _NEIGHBOUR]] = lists.entries[entry, _TIME]
    for place in range(size):
        link.joined[place] = link.marks[link.vertices[place]]
    link.marks[vertex] = _NEVER
    for entry in range(start, stop):
        link.marks[lists.entries[entry, _NEIGHBOUR]] = _NEVER


@outlined_helper
def _time_at_hub(hub: int, vertex: int, lists: _Neighbours) -> int:
    if vertex == hub:
        return 0
    key = min(hub, vertex) * len(lists.starts) + max(hub, vertex)
    place = place_among(lists.hub_keys, 0, len(lists.hub_keys) - 1, key)
    return lists.times[lists.hub_edges[place]] if place >= 0 else _NEVER


@helper
def _is_harmless(harm: Harm, v: int, a: int, b: int) -> bool:
    for prime in range(harm.levels.shape[1]):
        allowed = max(harm.allowed[harm.classes[a], prime], harm.allowed[harm.classes[b], prime])
        if harm.levels[harm.classes[v], prime] > allowed:
            return False
    return True


@Kernel
def _put_off(ends: Table, start: int, stop: int, harm: Harm, lists: _Neighbours, link: _Link) -> None:
    """Give each edge the first time, from its own on, at which no harmless vertex dominates it."""
    for edge in range(stop - 1, start - 1, -1):
        size = _find_link(ends[edge, 0] + 0, ends[edge, 1] + 0, harm, lists, link)
        now = edge
        place = 0
        while place < size and now != _NEVER:
            if link.ruled_out[place] > now:
                place += 1
                continue
            until = _dominates_until(place, now, size, lists, link)
            if until > now:  # then any vertex may take over
                now = until
                place = 0
        lists.times[edge] = now
        for side in range(2):
            _settle_latest_edge(lists, ends[edge, side], now)


@helper
def _find_link(a: int, b: int, harm: Harm, lists: _Neighbours, link: _Link) -> int:
    """Fill `link` with the common neighbours of a and b, and return their number."""
    if lists.stops[b] - lists.starts[b] > _HUB + lists.stops[a] - lists.starts[a]:
        a, b = b, a
    first = lists.starts[b]
    degree = lists.stops[b] - first
    for place in range(degree):
        link.vertices[place] = lists.entries[first + place, _NEIGHBOUR]
    _find_joined(a, degree, lists, link)
    size = 0
    for place in range(degree):
        v = link.vertices[place] + 0
        if link.joined[place] != _NEVER and v != a:
            link.vertices[size] = v
            link.times[size] = max(link.joined[place], lists.entries[first + place, _TIME])
            link.ruled_out[size] = link.times[size] if _is_harmless(harm, v, a, b) else _NEVER
            size += 1
    return size


@helper
def _dominates_until(place: int, now: int, size: int, lists: _Neighbours, link: _Link) -> int:
    """The first time from `now` on at which one vertex of the link misses another. It is ruled out until they join."""
    until = _NEVER
    missed = -1
    _find_joined(link.vertices[place] + 0, size, lists, link)
    for other in range(size):
        time = max(link.times[other] + 0, now)
        if time < until and link.joined[other] > time:
            until = time
            missed = other
    if missed >= 0:
        link.ruled_out[place] = link.joined[missed]

    if until == now and size > _LARGE_LINK:  # whatever dominates must be joined to the vertex that was missed
        _find_joined(link.vertices[missed] + 0, size, lists, link)
        for other in range(size):
            link.ruled_out[other] = max(link.ruled_out[other], link.joined[other])
    return until


@helper
def _settle_latest_edge(lists: _Neighbours, vertex: int, time: int) -> None:
    """Give its new time to the latest edge at a vertex that was not visited. One that never enters leaves the list."""
    lists.unvisited[vertex] -= 1
    entry = lists.unvisited[vertex]
    lists.entries[entry, _TIME] = time
    if time == _NEVER:
        lists.stops[vertex] -= 1
        last = lists.stops[vertex]
        lists.entries[entry, _NEIGHBOUR] = lists.entries[last, _NEIGHBOUR]
        lists.entries[entry, _TIME] = lists.entries[last, _TIME]
