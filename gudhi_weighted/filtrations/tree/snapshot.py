"""A private copy of a simplex tree, held in whichever form is needed: GUDHI's bytes, a trie, or a GUDHI tree."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import gudhi
import numpy as np
from numpy.typing import NDArray

from ...arguments import first_true
from ...engine.cells import Mask, NamedCells
from ...engine.simplices import Simplices
from ...engine.trie import NotFiltered, Trie
from ...errors import FiltrationError
from ...runtime.compiler import COMPILER, Int32
from ...runtime.workers import Workers
from . import gudhi_bytes

_APEX_VALUE = -3  # of the vertex that `extend_filtration` adds; all other values then lie from −2 to −1 or from 1 to 2


class Snapshot:
    def __init__(self, tree: Any = None, trie: Trie | None = None) -> None:
        """Take over a tree that nobody else holds, or a trie that is a valid filtration."""
        self._tree = tree
        self._trie = trie
        self._bytes: NDArray[Any] | None = None
        self._is_rebuilt = tree is None and trie is not None  # and so knows only simplices and values
        self._closed = False  # whether every face is known to be there

    @staticmethod
    def of(tree: Any) -> "Snapshot":
        """A copy of a user's tree. Its bytes are taken many times faster than a copy is made."""
        snapshot = Snapshot()
        if gudhi_bytes.layout_is_known():
            snapshot._bytes = gudhi_bytes.pickled(tree)
        # The bytes lack what `extended_persistence` needs.
        if snapshot._bytes is None or _APEX_VALUE in gudhi_bytes.vertex_values(snapshot._bytes):
            return Snapshot(gudhi.SimplexTree(tree))
        return snapshot

    @staticmethod
    def of_cells(cells: NamedCells, kept: list[Mask]) -> "Snapshot":
        simplices, values = [], []
        for k, mask in enumerate(kept):
            vertices = cells.points_of(k, np.flatnonzero(mask))
            simplices.append(cells.points[vertices])
            values.append(cells.values[k][mask])
        return Snapshot(trie=Trie.of(simplices, values))

    def copy(self) -> "Snapshot":
        snapshot = Snapshot(trie=self._trie)  # a trie and the bytes never change, so they can be shared
        snapshot._bytes = self._bytes
        snapshot._is_rebuilt = self._is_rebuilt
        snapshot._closed = self._closed
        if self._tree is not None:
            snapshot._tree = gudhi.SimplexTree(self._tree)
        return snapshot

    @property
    def tree(self) -> Any:
        """The GUDHI tree, for reading. After a change to it, call `changed`."""
        if self._tree is not None:
            return self._tree
        if self._bytes is not None:
            self._tree = gudhi_bytes.rebuilt(self._bytes)
            self._bytes = None
        else:
            self._tree = Workers().call(lambda: _inserted(self.trie))
        return self._tree

    @property
    def trie(self) -> Trie:
        if self._trie is None:
            self._trie = self._read_quickly()
        if self._trie is None:
            self._trie = gudhi_bytes.read_slowly(self.tree)
        return self._trie

    def _read_quickly(self) -> Trie | None:
        if self._bytes is not None:
            return gudhi_bytes.read(self._bytes)
        if gudhi_bytes.layout_is_known():
            return gudhi_bytes.read(gudhi_bytes.pickled(self._tree))
        return None

    @property
    def has_lost_its_extension(self) -> bool:
        """Whether it has the values of an extended filtration, but not the range from which GUDHI scaled them."""
        if not self._is_rebuilt or self.trie.size < 2 or self.trie.values[0][-1] != _APEX_VALUE:
            return False
        sizes = np.abs(np.concatenate([self.trie.values[0][:-1], *self.trie.values[1:]]))
        return bool(((sizes >= 1) & (sizes <= 2)).all())

    def changed(self, may_lack_faces: bool = False) -> None:
        self._trie = None
        if may_lack_faces:
            self._closed = False

    def closed_tree(self) -> Any:
        """The tree, for those of GUDHI's methods that crash on a missing face."""
        self.require_faces()
        return self.tree

    def require_faces(self) -> None:
        if not self._closed and self.trie.size:
            with _naming_simplices():
                self.trie.faces()
        self._closed = True

    def require_numbers(self) -> None:
        for k, values in enumerate(self.trie.values):
            if bad := first_true(np.isnan(values)):
                simplex = self.trie.simplices(k, np.array(bad))[0].tolist()
                raise FiltrationError(
                    f"the filtration value of {simplex} is NaN; assign one, or build the complex with its values"
                )

    def cells(self, workers: Workers) -> tuple[Simplices, list[Int32]]:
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
    """Turn the engine's complaint about a face into an error for the user."""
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
