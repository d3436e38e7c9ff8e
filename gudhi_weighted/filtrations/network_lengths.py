"""The lengths of a network's edges, or of its shortest paths."""

from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import as_real, first_true
from ..diagrams.table import run_starts
from ..errors import FiltrationError, brief
from ..geometry.balls import ROUNDING
from ..geometry.edges import Edges
from ..networks import WEIGHT, Network
from ..phrases import Phrase
from ..runtime import memory
from ..runtime.compiler import Floats

Nodes = NDArray[np.intp]

_BLOCK = 2**18  # distances
_PATH_BYTES = 64  # while they are sorted
_HELD_BYTES = 16  # of those, while they are found
_LIKE_DATES = 1.25
_NARROW_DIGITS = 6  # that a 32-bit float keeps
_DIGITS = 8  # of a short decimal
_EXACT_POWER = 22  # the last power of ten that is a float


def network_edges(network: Network, edge_length: Any) -> Edges:
    """An infinite length is no edge."""
    lengths = _lengths(network, edge_length)
    if bad := first_true(~(lengths >= 0)):
        raise FiltrationError(
            f"{network.edge_name(bad[0])} has the length {lengths[bad]}; edge_length must not be negative or NaN"
        )
    is_finite = lengths < np.inf
    return Edges.of(len(network.nodes), network.ends[is_finite], lengths[is_finite] + 0.0)  # so that there is no −0


def _lengths(network: Network, edge_length: Any) -> Floats:
    if isinstance(edge_length, str):
        values = _weights(network) if edge_length == WEIGHT else network.edge_attribute(edge_length)
        return _as_numbers(network, values, f"attribute {edge_length!r}")
    if callable(edge_length):
        return _as_numbers(network, _applied(edge_length, network), "length from edge_length")
    if edge_length is not None:
        return np.full(len(network.ends), as_real(edge_length, "edge_length"))
    weights = _weights(network)
    if any(weight != weights[0] for weight in weights):
        has_zeros = network.entries is not None and not network.entries.all()
        of_zeros = ". A stored 0 is an edge too, until you call eliminate_zeros()" if has_zeros else ""
        raise ValueError(
            f"the edges' weights differ, and may be lengths or strengths. Give edge_length={WEIGHT!r} for lengths, "
            f"a function such as lambda w: 1 / w for strengths, or 1 to ignore them{of_zeros}"
        )
    return np.ones(len(network.ends))


def _applied(function: Callable[[Any], Any], network: Network) -> list[Any]:
    """To floats, since NumPy's functions round what they make of an integer. A strength of 0 may give ∞."""
    if len(network.ends) and all(weight is None for weight in network.edge_attribute(WEIGHT)):
        raise ValueError(
            f"edge_length is a function of an edge's {WEIGHT!r}, and no edge has that attribute. Give the name of the "
            "attribute that holds the lengths, or copy the strengths to that one"
        )
    weights = [np.float64(weight) if isinstance(weight, Real) else weight for weight in _weights(network)]
    try:
        with np.errstate(divide="ignore"):
            return list(map(function, weights))
    except TypeError as error:
        raise TypeError(f"edge_length gets one number, the edge's weight, as lambda w: 1 / w does: {error}") from error


def _weights(network: Network) -> list[Any]:
    """As in networkx, an edge without a weight has 1."""
    return [1 if weight is None else weight for weight in network.edge_attribute(WEIGHT)]


def _as_numbers(network: Network, values: list[Any], what: str) -> Floats:
    if not all(issubclass(kind, Real) for kind in set(map(type, values))):
        edge, value = next((edge, value) for edge, value in enumerate(values) if not isinstance(value, Real))
        if value is None:
            raise ValueError(f"{network.edge_name(edge)} has no {what}; give each edge one")
        raise TypeError(f"{network.edge_name(edge)} has {brief(value)} as its {what}; a length is a real number")
    return np.array(values, np.float64)


def advice_on_paths(edges: Edges) -> str:
    """Too few edges may have no cycle. Lengths that differ only a little are more likely dates, which do not add up."""
    has_few = not edges.size or edges.size < np.count_nonzero(np.bincount(edges.ends.ravel()))
    if has_few or edges.values[0] < edges.values[-1] < _LIKE_DATES * edges.values[0]:
        return ""
    return "If the edges' values are lengths that add up along a path, paths=True fills every cycle."


def shortest_paths(edges: Edges, threshold: float) -> Edges:
    """An edge for each two vertices that a path within the threshold joins."""
    from scipy.sparse import csgraph, csr_array

    count = edges.vertices
    if not edges.size or threshold < 0:
        return edges
    both_ways = np.concatenate([edges.ends, edges.ends[:, ::-1]])
    matrix = csr_array((np.tile(_as_written(edges.values), 2), tuple(both_ways.T)), shape=(count, count))
    if threshold == np.inf:
        sizes = np.bincount(csgraph.connected_components(matrix, directed=False)[1])
        _require_room(int(sizes @ (sizes - 1)))
    all_keys = []
    all_lengths = []
    found = 0
    every = np.arange(count)
    for sources, targets, lengths in _paths_from(every, every, matrix, threshold * (1 + ROUNDING)):
        all_keys.append(np.minimum(sources, targets) * count + np.maximum(sources, targets))
        all_lengths.append(lengths)
        found += len(lengths)
        _require_room(found, held=_HELD_BYTES * found)

    # A path's sum may round differently from its two ends. The less counts, so that the nodes' order does not.
    keys, lengths = np.concatenate(all_keys), np.concatenate(all_lengths)
    del all_keys, all_lengths
    order = np.argsort(keys)
    keys = keys[order]
    firsts = run_starts(keys)
    lengths = np.minimum.reduceat(lengths[order], firsts)
    paths = Edges.of(count, np.column_stack(np.divmod(keys[firsts], count)).astype(np.int32), lengths)
    return paths._replace(values=np.minimum(_without_rounding(paths.values), threshold))


def _paths_from(sources: Nodes, nodes: Nodes, matrix: Any, limit: float) -> Iterator[tuple[Nodes, Nodes, Floats]]:
    """The ends and lengths of the paths from some places among the nodes of a matrix.

    SciPy gives a distance for every pair. So each half of the sources goes on with only the nodes that it reaches.
    """
    from scipy.sparse.csgraph import dijkstra

    if len(sources) == 1 or len(sources) * len(nodes) <= _BLOCK:
        block = dijkstra(matrix, indices=sources, limit=limit)
        block[np.arange(len(sources)), sources] = np.inf
        rows, columns = np.nonzero(block < np.inf)
        yield nodes[sources[rows]], nodes[columns], block[rows, columns]
        return
    for half in np.array_split(sources, 2):
        reached = np.flatnonzero(dijkstra(matrix, indices=half, limit=limit, min_only=True) < np.inf)
        part = matrix if len(reached) == len(nodes) else matrix[reached][:, reached]
        yield from _paths_from(reached.searchsorted(half), nodes[reached], part, limit)


def _require_room(paths: int, held: int = 0) -> None:
    """A path is found from both its ends."""
    what = f"the paths between {memory.count_text(paths // 2, estimated=True)} pairs of nodes"
    memory.require(_PATH_BYTES * paths - held, what, Phrase("lower {max_edge_length}, or leave paths out"))


def _without_rounding(sums: Floats) -> Floats:
    """Of sums in order, those that only rounding parts get one value: a short decimal, or else the least of them.

    >>> _without_rounding(np.array([0.1 + 0.2, 1 / 3, 0.1 + 0.7, 0.8])).tolist() == [0.3, 1 / 3, 0.8, 0.8]
    True
    """
    starts = np.flatnonzero(np.diff(sums, prepend=-np.inf) > ROUNDING * sums)
    least = sums[starts]
    short = _rounded(least, _DIGITS)
    values = np.where(np.abs(short - least) <= ROUNDING * least, short, least)
    return np.repeat(values, np.diff(starts, append=len(sums)))


def _as_written(lengths: Floats) -> Floats:
    """Short decimals that have all been through 32 bits get their 64-bit values back."""
    short = _rounded(lengths, _NARROW_DIGITS)
    with np.errstate(over="ignore"):
        were_narrow = np.array_equal(short.astype(np.float32), lengths)
    return short if were_narrow else lengths


def _rounded(values: Floats, digits: int) -> Floats:
    """To so many significant digits, but not beyond whole numbers."""
    with np.errstate(divide="ignore"):
        decimals = np.clip(digits - 1 - np.floor(np.log10(values)), 0, _EXACT_POWER)
    return np.asarray(np.round(values * 10**decimals) / 10**decimals)
