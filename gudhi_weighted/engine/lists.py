"""Many short lists in two flat arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..pickling import recorded
from .cells import Mask
from .chains import Chains, ends_of


@recorded("Lists", "starts items")
class Lists(NamedTuple):
    """List i is items[starts[i] : starts[i + 1]]. An item may be a row."""

    starts: NDArray[np.int64]
    items: NDArray[Any]

    @staticmethod
    def empty(total: int) -> "Lists":
        return Lists(np.zeros(total + 1, np.int64), np.empty(0, np.int32))

    @staticmethod
    def of_pairs(owners: NDArray[Any], items: NDArray[Any], total: int) -> "Lists":
        """Each list in increasing order, and with no item twice."""
        keys = np.sort(owners.astype(np.int64) << 32 | items)
        keys = keys[np.diff(keys, prepend=-1) > 0]
        return Lists(ends_of(np.bincount(keys >> 32, minlength=total)), keys.astype(np.int32))

    @staticmethod
    def of_rows(rows: NDArray[Any]) -> "Lists":
        """Likewise, from the rows of a table in which −1 is no item."""
        rows = np.sort(rows, axis=1).astype(np.int32, copy=False)
        is_new = np.diff(rows, axis=1, prepend=-1) > 0
        return Lists(ends_of(is_new.sum(axis=1)), rows[is_new])

    @property
    def total(self) -> int:
        return len(self.starts) - 1

    @property
    def sizes(self) -> NDArray[np.int64]:
        return np.diff(self.starts)

    @property
    def owners(self) -> NDArray[np.int32]:
        """The list of each item."""
        return np.repeat(np.arange(self.total, dtype=np.int32), self.sizes)

    def of(self, place: int) -> NDArray[Any]:
        return self.items[self.starts[place] : self.starts[place + 1]]

    def take(self, places: NDArray[Any]) -> "Lists":
        sizes = self.sizes[places]
        starts = ends_of(sizes)
        return Lists(starts, self.items[np.repeat(self.starts[places] - starts[:-1], sizes) + np.arange(starts[-1])])

    def between(self, first: int, stop: int) -> "Lists":
        starts = self.starts[first : stop + 1]
        return Lists(starts - starts[0], self.items[starts[0] : starts[-1]])

    def transposed(self) -> "Lists":
        """For each number up to the greatest item, the lists that have it."""
        chains = Chains(self.starts, self.items, np.zeros(len(self.items), np.int64))
        starts, items, _ = chains.transposed(int(self.items.max(initial=-1)) + 1)
        return Lists(starts, items)

    def where(self, is_kept: Mask) -> "Lists":
        """Each with only some of its items."""
        return Lists(ends_of(is_kept)[self.starts], self.items[is_kept])

    def greatest(self, numbers: NDArray[np.int32]) -> NDArray[np.int32]:
        """For each list, the greatest of the numbers at its items, or −1."""
        return Chains(self.starts, numbers[self.items], self.items).latest

    def having(self, item: int) -> Mask:
        return np.diff(ends_of(self.items == item)[self.starts]) > 0

    def through(self, lists: "Lists") -> "Lists":
        """With each item replaced by all of its own list."""
        found = lists.take(self.items)
        return Lists(found.starts[self.starts], found.items)

    def distinct(self) -> "Lists":
        """Each with an item only where it first stands."""
        keys = self.owners.astype(np.int64) << 32 | self.items
        _, firsts = np.unique(keys, return_index=True)
        is_first = np.zeros(len(keys), bool)
        is_first[firsts] = True
        return self.where(is_first)
