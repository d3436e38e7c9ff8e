"""Reading a `gudhi.SimplexTree` in bulk, from the bytes that it gives to pickle.

    state  = header block
    header = int16 1, int32 1          from GUDHI 3.13; nothing before
    block  = int32 n;  n × (int32 vertex, float64 value);  n × block, the children of each

GUDHI promises nothing about this. So the layout is first tried on a known tree, no read goes unchecked, and
`read_slowly` takes over where the bytes are not as expected.
"""

import struct
from functools import cache
from typing import Any, NamedTuple

import gudhi
import numpy as np
from numpy.typing import NDArray

from ...engine.trie import Trie
from ...runtime.compiler import COMPILER, Int32, Int64, Kernel

_HEADERS = {0: b"", 6: struct.pack("=hi", 1, 1)}  # by length
_WORD_BYTES = 4
_ENTRY_WORDS = 3  # a vertex and its value
_SIMPLEX_BYTES = _WORD_BYTES * (_ENTRY_WORDS + 1)  # with the number of its children
_DEEPEST = 64  # dimensions


def pickled(tree: Any) -> NDArray[Any]:
    return gudhi.SimplexTree.__getstate__(tree)


def rebuilt(state: NDArray[Any]) -> Any:
    tree = gudhi.SimplexTree.__new__(gudhi.SimplexTree)
    tree.__setstate__(state)
    return tree


@cache
def layout_is_known() -> bool:
    tree = gudhi.SimplexTree()
    for simplex, value in [([-7], -0.1), ([3, 70_000], 0.3), ([-7, 3, 70_000], 1e300), ([5], np.inf)]:
        tree.insert(simplex, value)
    try:
        state = pickled(tree)
        if not isinstance(state, np.ndarray):
            return False
        expected = read_slowly(tree)
        return read(state) == expected and read_slowly(rebuilt(state)) == expected
    except (TypeError, ValueError, AttributeError):
        return False


class _Entries(NamedTuple):
    """The simplices of all dimensions, one dimension after another."""

    last: Int32
    value_words: Int32  # each value as two words, since GUDHI does not align them
    children: Int32  # how many each has

    @staticmethod
    def empty(size: int) -> "_Entries":
        return _Entries(np.empty(size, np.int32), np.empty(size).view(np.int32), np.empty(size, np.int32))


class _Cursors(NamedTuple):
    """How far a walk has come, in each dimension."""

    filled: Int64  # the place of the next simplex
    pending: Int64  # how many simplices of the current block have children that are still to come
    visited: Int64  # the place of the first of them

    @staticmethod
    def at(firsts: Int64) -> "_Cursors":
        return _Cursors(firsts.copy(), np.zeros_like(firsts), firsts.copy())


def read(state: NDArray[Any]) -> Trie | None:
    """The trie in the bytes, or None if they do not follow the layout."""
    words = _words(state)
    if words is None:
        return None
    size = words.nbytes // _SIMPLEX_BYTES
    if size >= 2**31 - 1:
        raise ValueError(f"the tree has {size:,} simplices, and the engine numbers at most 2**31 - 2")
    COMPILER.expect(size)

    # One walk counts the simplices of each dimension, and a second copies them to their places.
    counting = _Cursors.at(np.zeros(_DEEPEST + 1, np.int64))
    if not _walk(words, counting, _Entries.empty(0)):
        return None
    counts = counting.filled
    simplices = _Entries.empty(size)
    _walk(words, _Cursors.at(np.cumsum(counts) - counts), simplices)
    return _as_trie(simplices, counts[counts > 0])


def vertex_values(state: NDArray[Any]) -> NDArray[np.float64]:
    """Those in the first block. There are none if the bytes do not follow the layout."""
    words = _words(state)
    if words is None or not 0 <= _ENTRY_WORDS * int(words[0]) < len(words):
        return np.empty(0)
    entries = words[1 : 1 + _ENTRY_WORDS * words[0]].reshape(-1, _ENTRY_WORDS)
    return entries[:, 1:].copy().view(np.float64).ravel()


def _words(state: NDArray[Any]) -> Int32 | None:
    """The block after the header, if the header is a known one."""
    if state.itemsize != 1 or state.nbytes < _WORD_BYTES:
        return None
    header_bytes = (state.nbytes - _WORD_BYTES) % _SIMPLEX_BYTES
    if state[:header_bytes].tobytes() != _HEADERS.get(header_bytes):
        return None
    return state[header_bytes:].copy().view(np.int32)


def _as_trie(simplices: _Entries, counts: Int64) -> Trie:
    values = simplices.value_words.view(np.float64)
    trie = Trie([], [], [])
    children = counts[:1]  # the vertices are those of the empty simplex
    for count, end in zip(counts, np.cumsum(counts), strict=True):
        span = slice(end - count, end)
        trie = trie.extended(children, simplices.last[span], values[span])
        children = simplices.children[span]
    return trie


@Kernel
def _walk(words: Int32, cursors: _Cursors, simplices: _Entries) -> bool:
    """Go through the blocks, and copy the simplices if there is room. Returns whether the words were one block."""
    filled, pending, visited = cursors
    copying = len(simplices.last) > 0
    block = 0  # the word at which it begins
    k = 0  # the dimension of its simplices
    while k >= 0:
        if block >= len(words) or k >= _DEEPEST:
            return False
        count = words[block] + 0
        next_block = block + 1 + _ENTRY_WORDS * count
        if count < 0 or next_block > len(words):
            return False
        if copying and k > 0:
            simplices.children[visited[k - 1]] = count
            visited[k - 1] += 1
        for i in range(count):
            entry = block + 1 + _ENTRY_WORDS * i
            if i > 0 and words[entry] <= words[entry - _ENTRY_WORDS]:  # the vertices must increase
                return False
            if copying:
                simplex = filled[k] + i
                simplices.last[simplex] = words[entry]
                simplices.value_words[2 * simplex] = words[entry + 1]
                simplices.value_words[2 * simplex + 1] = words[entry + 2]
        block = next_block
        filled[k] += count
        pending[k] = count
        # The next block belongs to the deepest simplex that still waits for its children.
        while k >= 0 and not pending[k]:
            k -= 1
        if k >= 0:
            pending[k] -= 1
            k += 1
    return block == len(words)


def read_slowly(tree: Any) -> Trie:
    """The trie, through GUDHI's public methods alone."""
    simplices: dict[int, list[list[int]]] = {}  # both by the number of vertices
    values: dict[int, list[float]] = {}
    for simplex, value in tree.get_simplices():
        simplices.setdefault(len(simplex), []).append(sorted(simplex))
        values.setdefault(len(simplex), []).append(value)
    sizes = sorted(simplices)
    return Trie.of([np.array(simplices[size], np.int32) for size in sizes], [np.array(values[size]) for size in sizes])
