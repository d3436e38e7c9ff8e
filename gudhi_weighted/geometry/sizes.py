"""Refusing a flag complex before it is built."""

from typing import NamedTuple

from ..engine.trie import Trie
from ..phrases import Phrase
from ..runtime import memory
from ..runtime.workers import Workers
from .cliques import clique_bounds

MAX_SIMPLICES = 200_000_000
TREE_BYTES = 72  # for each simplex: GUDHI's tree, and reading it

_NO_BOUND = 2**62


class Limit(NamedTuple):
    """What a complex must stay within, and what a user can do about one that does not."""

    bytes_each: int
    remedy: str
    max_simplices: int | None = None

    @property
    def simplices(self) -> int:
        room = memory.available() // self.bytes_each if self.bytes_each else _NO_BOUND
        return room if self.max_simplices is None else min(room, self.max_simplices)

    def allows(self, count: int) -> bool:
        if self.max_simplices is not None and count > self.max_simplices:
            return False
        return memory.fits(count * self.bytes_each)

    def check(self, least: int, most: int | None = None, *, estimated: bool = False) -> None:
        size = memory.count_text(least, estimated)
        if most is not None and most > least:
            size = f"at least {size} and at most {memory.count_text(most, estimated)}"
        if self.max_simplices is not None and least > self.max_simplices:
            template = (
                "the complex would have {} simplices, above {max_simplices}={}; lower {max_edge_length} or "
                "{max_dimension}, or raise {max_simplices} if there is the memory for it"
            )
            raise memory.TooLarge(Phrase(template, size, f"{self.max_simplices:,}"))
        memory.require(least * self.bytes_each, f"the complex would have {size} simplices, which", self.remedy)

    def check_flags(self, graph: Trie, top: int, workers: Workers) -> int:
        """Refuse too many cliques up to dimension `top`, or return a bound on their number."""
        _, most = clique_bounds(graph, top, _NO_BOUND, workers)
        # The user's own bound is the one to name, unless counting up to it would take too long.
        if self.max_simplices is not None and self.max_simplices < most and self.max_simplices <= MAX_SIMPLICES:
            least, most = clique_bounds(graph, top, self.max_simplices, workers)
            self.check(least, most)
        if not self.allows(most):
            least, most = clique_bounds(graph, top, self.simplices, workers)
            self.check(least, most)
        return most
