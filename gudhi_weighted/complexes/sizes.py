"""Refusing a flag complex before it is built."""

from typing import NamedTuple

from ..engine.trie import Trie
from ..geometry.cliques import clique_bounds
from ..runtime import memory
from ..runtime.workers import Workers

MAX_SIMPLICES = 200_000_000
TREE_BYTES = 72  # for each simplex: GUDHI's tree, and reading it


class Limit(NamedTuple):
    """What a complex must stay within, and what a user can do about one that does not."""

    bytes_each: int
    remedy: str
    max_simplices: int | None = None

    @property
    def simplices(self) -> int:
        room = memory.available() // self.bytes_each if self.bytes_each else 2**62
        return room if self.max_simplices is None else min(room, self.max_simplices)

    def allows(self, count: int) -> bool:
        return (self.max_simplices is None or count <= self.max_simplices) and memory.fits(count * self.bytes_each)

    def check(self, least: int, most: int | None = None, *, estimated: bool = False) -> None:
        size = memory.count_text(least, estimated)
        if most is not None and most > least:
            size = f"at least {size} and at most {memory.count_text(most, estimated)}"
        if self.max_simplices is not None and least > self.max_simplices:
            raise memory.TooLarge(
                f"the complex would have {size} simplices, above max_simplices={self.max_simplices:,}; lower "
                "max_edge_length or max_dimension, or raise max_simplices if there is the memory for it"
            )
        memory.require(least * self.bytes_each, f"the complex would have {size} simplices, which", self.remedy)

    def check_flags(self, graph: Trie, top: int, workers: Workers) -> int:
        """Refuse too many cliques up to dimension `top`, or return a bound on their number."""
        most = clique_bounds(graph, top, 2**62, workers)[1]
        if self.max_simplices is not None and self.max_simplices < most and self.max_simplices <= MAX_SIMPLICES:
            least, most = clique_bounds(graph, top, self.max_simplices, workers)
            self.check(least, most)
        if not self.allows(most):
            least, most = clique_bounds(graph, top, self.simplices, workers)
            self.check(least, most)
        return most
