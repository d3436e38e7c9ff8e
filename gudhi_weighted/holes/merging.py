"""The components of a cavity's dual graph, from the largest value down, and the bars that they give."""

from typing import NamedTuple

import numpy as np

from ..geometry.balls import MOST_NOISE, ROUNDING
from ..runtime.compiler import Floats, Int32, Int64, Matrix, Table, helper
from .cavities import sort_together

GROUND = 0  # the node for all that lies outside the cavity. A simplex's node is its row in the mesh + 1


class Nodes(NamedTuple):
    depths: Floats
    parents: Int32  # of the union-find
    absorbers: Int32  # the deepest node of the component that took this one's in

    @staticmethod
    def empty(count: int) -> "Nodes":
        return Nodes(np.empty(count), np.empty(count, np.int32), np.empty(count, np.int32))


class Links(NamedTuple):
    values: Floats
    order: Int32
    ends: Table
    filled: Int64  # one number

    @staticmethod
    def empty(count: int) -> "Links":
        return Links(np.empty(count), np.empty(count, np.int32), np.empty((count, 2), np.int32), np.zeros(1, np.int64))


class BarBuffer(NamedTuple):
    """Room for the bars, or none if only the longest is wanted."""

    ends: Matrix  # birth and death
    sources: Table  # a site of the bar's cavity, and its deepest node
    filled: Int64  # one number
    threshold: float  # a bar counts up to here
    noise: float  # a bar that is no longer may be rounding of the coordinates


@helper
def add_link(links: Links, first: int, second: int, value: float) -> None:
    link = links.filled[0]
    links.filled[0] += 1
    links.values[link] = value
    links.order[link] = link
    links.ends[link, 0] = first
    links.ends[link, 1] = second


@helper
def _root(parents: Int32, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node] + 0
    return node


@helper
def merge(nodes: Nodes, links: Links, seed: int, bars: BarBuffer) -> float:
    """Of two components that meet, the shallower is a hole from there to its depth. Returns the greatest length."""
    sort_together(links.values, links.order, links.filled[0])
    longest = 0.0
    for place in range(links.filled[0] - 1, -1, -1):
        link = links.order[place]
        elder = _root(nodes.parents, links.ends[link, 0] + 0)
        younger = _root(nodes.parents, links.ends[link, 1] + 0)
        if elder == younger:
            continue
        if nodes.depths[younger] > nodes.depths[elder]:
            elder, younger = younger, elder
        nodes.parents[younger] = elder
        nodes.absorbers[younger] = elder
        birth = links.values[place]
        death = nodes.depths[younger]
        rounding = min(max(bars.noise, ROUNDING * birth), MOST_NOISE * birth)
        if death - birth <= rounding and death <= bars.threshold:
            continue
        longest = max(longest, min(death, bars.threshold) - birth)
        if len(bars.ends):
            bar = bars.filled[0]
            bars.filled[0] += 1
            bars.ends[bar, 0] = birth
            bars.ends[bar, 1] = death
            bars.sources[bar, 0] = seed
            bars.sources[bar, 1] = younger
    return longest
