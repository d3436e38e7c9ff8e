"""A private copy of a simplex tree, held in whichever form is needed: GUDHI's bytes, a trie, or a GUDHI tree."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import gudhi
import numpy as np
from numpy.typing import NDArray

from ..arguments import first_true
from ..engine.cells import Cells, Mask
from ..engine.trie import NotFiltered, Trie
from ..errors import FiltrationError
from ..runtime.compiler import COMPILER, Int32
from ..runtime.workers import Workers
from . import gudhi_bytes


class Snapshot:
    def __init__(self, tree: Any = None, trie: Trie | None = None) -> None:
        """Take over a tree that nobody else holds, or a trie that is a valid filtration."""
        self._tree, self._trie = tree, trie
        self._state: NDArray[Any] | None = None
        self._closed = False

    @staticmethod
    def of(tree: Any) -> "Snapshot":
        """A copy of a user's tree. Its bytes are taken many times faster than a copy is made."""
        if not gudhi_bytes.layout_is_known():
            return Snapshot(gudhi.SimplexTree(tree))
        snapshot = Snapshot()
        snapshot._state = gudhi_bytes.pickled(tree)
        return snapshot

    @staticmethod
    def of_cells(cells: Cells, kept: list[Mask]) -> "Snapshot":
        simplices = [cells.labels[cells.vertices(k, np.flatnonzero(mask))] for k, mask in enumerate(kept)]
        return Snapshot(trie=Trie.of(simplices, [v[mask] for v, mask in zip(cells.values, kept, strict=True)]))

    def copy(self) -> "Snapshot":
        snapshot = Snapshot(None if self._tree is None else gudhi.SimplexTree(self._tree), self._trie)
        snapshot._state, snapshot._closed = self._state, self._closed
        return snapshot

    @property
    def tree(self) -> Any:
        """The GUDHI tree, for reading. After a change to it, call `changed`."""
        if self._tree is None and self._state is not None:
            self._tree, self._state = gudhi_bytes.rebuilt(self._state), None
        elif self._tree is None:
            self._tree = Workers().call(lambda: _inserted(self.trie))
        return self._tree

    @property
    def trie(self) -> Trie:
        if self._trie is None:
            if self._state is not None:
                self._trie = gudhi_bytes.read(self._state)
            elif gudhi_bytes.layout_is_known():
                self._trie = gudhi_bytes.read(gudhi_bytes.pickled(self._tree))
            self._trie = self._trie or gudhi_bytes.read_slowly(self.tree)
        return self._trie

    def changed(self, may_lack_faces: bool = False) -> None:
        self._trie = None
        self._closed &= not may_lack_faces

    def closed_tree(self) -> Any:
        """The tree, for those of GUDHI's methods that crash on a missing face."""
        if not self._closed and self.trie.last:
            with _naming_simplices():
                self.trie.faces()
        self._closed = True
        return self.tree

    def require_numbers(self) -> None:
        for k, values in enumerate(self.trie.values):
            if bad := first_true(np.isnan(values)):
                simplex = self.trie.simplices(k, np.array(bad))[0].tolist()
                raise FiltrationError(
                    f"the filtration value of {simplex} is NaN; assign one, or build the complex with its values"
                )

    def cells(self, workers: Workers) -> tuple[Cells, list[Int32]]:
        """The checked cells, and the index of each in the trie."""
        COMPILER.expect(self.trie.size)
        self.require_numbers()
        with _naming_simplices():
            return self.trie.cells(workers)


def _inserted(trie: Trie) -> Any:
    tree = gudhi.SimplexTree()
    for k, values in enumerate(trie.values):
        tree.insert_batch(np.ascontiguousarray(trie.simplices(k).T), values)
    return tree


@contextmanager
def _naming_simplices() -> Iterator[None]:
    try:
        yield
    except NotFiltered as failure:
        simplex, value, face, face_value = failure.args
        if face_value is None:
            message = f"the face {list(face)} of {list(simplex)} is missing; insert it, or remove the simplex"
        else:
            message = (
                f"the face {list(face)} enters at {face_value}, later than its simplex {list(simplex)} at {value}; "
                "mend the values, or call make_filtration_non_decreasing()"
            )
        raise FiltrationError(message) from None
