"""Reading a `gudhi.SimplexTree` in bulk, from the bytes that it gives to pickle.

    state  = header block
    header = int16 1, int32 1          from GUDHI 3.13; nothing before
    block  = int32 n;  n × (int32 vertex, float64 value);  n × block, the children of each

GUDHI promises nothing about this. So the layout is first tried on a known tree, no read goes unchecked, and
`read_slowly` takes over where the bytes are not as expected.
"""

import struct
from functools import cache
from typing import Any

import gudhi
import numpy as np
from numpy.typing import NDArray

from ..engine.trie import Trie
from ..runtime.compiler import COMPILER, Int32, Int64, Kernel

_HEADERS = {0: b"", 6: struct.pack("=hi", 1, 1)}
_DEEPEST = 64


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
        return isinstance(state, np.ndarray) and read(state) == read_slowly(tree) == read_slowly(rebuilt(state))
    except (TypeError, ValueError, AttributeError):
        return False


def read(state: NDArray[Any]) -> Trie | None:
    """The trie in the bytes, or None if they do not follow the layout."""
    header = (state.nbytes - 4) % 16
    if state.itemsize != 1 or state.nbytes < 4 or state[:header].tobytes() != _HEADERS.get(header):
        return None
    words = state[header:].copy().view(np.int32)
    size = len(words) // 4
    if size >= 2**31 - 1:
        raise ValueError(f"the tree has {size:,} simplices, and the engine numbers at most 2**31 - 2")
    COMPILER.expect(size)
    counts, nothing = np.zeros(_DEEPEST + 1, np.int64), np.empty(0, np.int32)
    if not _walk(words, counts, np.zeros_like(counts), np.zeros_like(counts), nothing, nothing, nothing):
        return None
    ends = np.cumsum(counts)
    last, values, children = np.empty(size, np.int32), np.empty(size), np.empty(size, np.int32)
    _walk(words, ends - counts, np.zeros_like(counts), ends - counts, last, values.view(np.int32), children)
    spans = [slice(end - count, end) for end, count in zip(ends, counts, strict=True) if count]
    starts = [np.zeros(count + 1, np.int32) for count in [1, *counts][: len(spans)]]
    blocks: list[NDArray[Any]] = [counts[:1], *(children[span] for span in spans)]
    for start, sizes in zip(starts, blocks, strict=False):
        np.cumsum(sizes, out=start[1:])
    return Trie([last[span] for span in spans], [values[span] for span in spans], starts)


@Kernel
def _walk(
    words: Int32, filled: Int64, pending: Int64, visited: Int64, last: Int32, values: Int32, children: Int32
) -> bool:
    """Count the simplices of each dimension in `filled`, and copy them too if `last` has room.

    For each dimension, `pending` counts the simplices of the current block whose children are still to come, and
    `visited` is the next of them. Returns whether the words were one well-formed block.
    """
    cursor, k = 0, 0
    while k >= 0:
        count = words[cursor] + 0 if cursor < len(words) else -1
        if count < 0 or cursor + 1 + 3 * count > len(words) or k >= _DEEPEST:
            return False
        if k and len(last):
            children[visited[k - 1]] = count
            visited[k - 1] += 1
        for i in range(count):
            entry = cursor + 1 + 3 * i
            if i and words[entry] <= words[entry - 3]:
                return False
            if len(last):
                simplex = filled[k] + i
                last[simplex] = words[entry]
                values[2 * simplex], values[2 * simplex + 1] = words[entry + 1], words[entry + 2]
        cursor += 1 + 3 * count
        filled[k] += count
        pending[k] = count
        while k >= 0 and not pending[k]:
            k -= 1
        if k >= 0:
            pending[k] -= 1
            k += 1
    return cursor == len(words)


def read_slowly(tree: Any) -> Trie:
    """The trie, through GUDHI's public methods alone."""
    layers: dict[int, tuple[list[list[int]], list[float]]] = {}
    for simplex, value in tree.get_simplices():
        simplices, values = layers.setdefault(len(simplex), ([], []))
        simplices.append(sorted(simplex))
        values.append(value)
    ordered = [layers[size] for size in sorted(layers)]
    return Trie.of([np.array(rows, np.int32) for rows, _ in ordered], [np.array(values) for _, values in ordered])
