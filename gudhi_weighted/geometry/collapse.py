"""Edge collapses in which only harmless vertices dominate. See "Edge collapse" in docs/algorithm.md."""

from typing import NamedTuple

import numpy as np

from ..engine.cells import positions
from ..runtime.compiler import Int32, Int64, Kernel, Table, Words, helper, lowest_bit, slices
from ..runtime.workers import Workers
from .edges import Edges, as_bits, closed_neighbourhoods, toggle

_NEVER = 2**31 - 1


class Harm(NamedTuple):
    """v is harmless for ab if at each prime its level is at most what a or b allows."""

    classes: Int32  # of each vertex
    levels: Table  # by class and prime
    allowed: Table

    @staticmethod
    def of(count: int, levels: list[Int32], kind: str) -> "Harm":
        """From the levels of the vertices at some primes, under the "lcm" or the "product" weighting."""
        classes, examples = np.zeros(count, np.int64), np.zeros(min(count, 1), np.int64)
        for level in levels:
            _, examples, classes = np.unique((classes << 32) + level, return_index=True, return_inverse=True)
        table = np.zeros((len(examples), len(levels)), np.int32)
        for prime, level in enumerate(levels):
            table[:, prime] = level[examples]
        return Harm(classes.astype(np.int32), table, table if kind == "lcm" else np.zeros_like(table))

    @property
    def spares_none(self) -> bool:
        return not (self.levels <= self.allowed.max(axis=0, initial=0)).all(axis=1).any()


def trimmed(edges: Edges, harm: Harm, workers: Workers, least_share: float = 0) -> Edges:
    """A dense graph without the edges that one vertex dominates for good.

    It goes from the latest edge to the earliest, and stops where less than `least_share` of them go.
    """
    # Candidates are tried by number. In a spatial order the first ones would all lie in one far corner.
    shuffled = np.random.default_rng(0).permutation(edges.vertices).astype(np.int32)
    ends, classes = positions(shuffled, edges.vertices)[edges.ends], harm.classes[shuffled]
    harmless = np.array([as_bits((harm.levels <= row).all(axis=1)[classes]) for row in harm.allowed])
    present = closed_neighbourhoods(edges._replace(ends=ends))
    sets = _Sets(present, present.copy(), harmless, *np.zeros((2, edges.words), np.int64))
    kept = np.ones(edges.size, np.int32)
    for start, stop in reversed(slices(edges.size, max(8 * edges.words, 1_000))):
        _trim(ends, start, stop, classes, sets, kept)
        workers.pause()
        if stop < edges.size and 1 - kept[start:stop].mean() < least_share:
            break
    return edges.take(np.flatnonzero(kept))


class _Sets(NamedTuple):
    present: Words  # the closed neighbourhoods, without the edges that went
    early: Words  # the same, with only the edges before the one at hand
    harmless: Words  # for each class, the vertices that are harmless for all its edges
    common: Int64
    candidates: Int64


@Kernel
def _trim(ends: Table, start: int, stop: int, classes: Int32, sets: _Sets, kept: Int32) -> None:
    present, early, harmless, common, candidates = sets
    words = len(common)
    for edge in range(stop - 1, start - 1, -1):
        a, b = ends[edge, 0] + 0, ends[edge, 1] + 0
        toggle(early, a, b)
        of_a, of_b = classes[a], classes[b]
        for i in range(words):
            common[i] = present[a, i] & present[b, i]
        for i in range(words):
            candidates[i] = early[a, i] & early[b, i] & (harmless[of_a, i] | harmless[of_b, i])
        word = 0
        while word < words:
            if not candidates[word]:
                word += 1
                continue
            v, i = 64 * word + lowest_bit(candidates[word]), 0
            while i < words and not common[i] & ~early[v, i]:
                i += 1
            if i == words:
                toggle(present, a, b)
                kept[edge] = 0
                break
            missed = 64 * i + lowest_bit(common[i] & ~early[v, i])  # whatever dominates must be joined to it
            for i in range(words):
                candidates[i] &= early[missed, i]


def collapsed(edges: Edges, harm: Harm, workers: Workers) -> Edges:
    """Glisse and Pritam's backward algorithm: each edge is put off for as long as some vertex dominates it."""
    count, degrees = edges.vertices, np.bincount(edges.ends.ravel(), minlength=edges.vertices)
    starts = np.cumsum(degrees) - degrees
    lists = _Lists(starts, starts.copy(), starts + degrees, np.empty((2 * edges.size, 2), np.int32))
    _list_all(edges.ends, lists)
    width = int(degrees.max(initial=0))
    link = _Link(np.full(count, _NEVER, np.int32), *np.zeros((3, width), np.int32))
    times = np.arange(edges.size, dtype=np.int32)
    for start, stop in reversed(slices(edges.size, 20 * width)):
        _put_off(edges.ends, start, stop, harm, lists, link, times)
        workers.pause()
    kept = np.flatnonzero(times != _NEVER)
    kept = kept[np.argsort(times[kept], kind="stable")]
    return edges.take(kept)._replace(values=edges.values[times[kept]])


class _Lists(NamedTuple):
    """The edges at each vertex: first those still to be visited, in order, and then the others that are left."""

    starts: Int64
    unvisited: Int64  # where the first kind ends
    stops: Int64
    entries: Table  # the neighbour, and the time of the edge: the rank of the edge whose value it has


class _Link(NamedTuple):
    """The common neighbours of one edge."""

    joined: Int32  # by vertex: when it is joined to the vertex at hand
    vertices: Int32
    times: Int32
    ruled_out: Int32  # until when each cannot dominate


@Kernel
def _list_all(ends: Table, lists: _Lists) -> None:
    for edge in range(len(ends)):
        for side in range(2):
            vertex = ends[edge, side]
            entry = lists.unvisited[vertex]
            lists.entries[entry, 0], lists.entries[entry, 1] = ends[edge, 1 - side], edge
            lists.unvisited[vertex] += 1


@helper
def _mark(lists: _Lists, vertex: int, joined: Int32) -> None:
    joined[vertex] = 0
    for entry in range(lists.starts[vertex], lists.stops[vertex]):
        joined[lists.entries[entry, 0]] = lists.entries[entry, 1]


@helper
def _unmark(lists: _Lists, vertex: int, joined: Int32) -> None:
    joined[vertex] = _NEVER
    for entry in range(lists.starts[vertex], lists.stops[vertex]):
        joined[lists.entries[entry, 0]] = _NEVER


@helper
def _is_harmless(harm: Harm, v: int, a: int, b: int) -> bool:
    for prime in range(harm.levels.shape[1]):
        allowed = max(harm.allowed[harm.classes[a], prime], harm.allowed[harm.classes[b], prime])
        if harm.levels[harm.classes[v], prime] > allowed:
            return False
    return True


@Kernel
def _put_off(ends: Table, start: int, stop: int, harm: Harm, lists: _Lists, link: _Link, times: Int32) -> None:
    entries, joined = lists.entries, link.joined
    for edge in range(stop - 1, start - 1, -1):
        a, b, size = ends[edge, 0] + 0, ends[edge, 1] + 0, 0
        _mark(lists, a, joined)
        for entry in range(lists.starts[b], lists.stops[b]):
            v = entries[entry, 0] + 0
            if joined[v] != _NEVER and v != a:
                link.vertices[size], link.times[size] = v, max(joined[v], entries[entry, 1])
                link.ruled_out[size] = link.times[size] if _is_harmless(harm, v, a, b) else _NEVER
                size += 1
        _unmark(lists, a, joined)

        now, place = edge, 0
        while place < size and now != _NEVER:
            if link.ruled_out[place] > now:
                place += 1
                continue
            v, until, missed = link.vertices[place] + 0, _NEVER, -1
            _mark(lists, v, joined)
            for other in range(size):
                time = max(link.times[other] + 0, now)
                if time < until and joined[link.vertices[other]] > time:
                    until, missed = time, other
            if missed >= 0:
                link.ruled_out[place] = joined[link.vertices[missed]]
            _unmark(lists, v, joined)
            if until > now:
                now, place = until, 0
            elif size > 16:  # whatever dominates must be joined to the vertex that v missed
                _mark(lists, link.vertices[missed] + 0, joined)
                for other in range(size):
                    link.ruled_out[other] = max(link.ruled_out[other], joined[link.vertices[other]])
                _unmark(lists, link.vertices[missed] + 0, joined)

        times[edge] = now
        for side in range(2):
            vertex = ends[edge, side]
            lists.unvisited[vertex] -= 1
            entry = lists.unvisited[vertex]
            entries[entry, 1] = now
            if now == _NEVER:
                lists.stops[vertex] -= 1
                last = lists.stops[vertex]
                entries[entry, 0], entries[entry, 1] = entries[last, 0], entries[last, 1]
