"""Weights that are listed simplex by simplex, held as arrays."""

import array
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Ring
from ..arguments import Simplex, as_simplex
from ..engine.trie import Trie
from ..errors import WeightError
from ..files.archive import Record
from ..runtime.compiler import Int32, Table
from .cell_weights import Codebook


def encode_values(ring: Ring, values: Any, owner: Callable[[int], str]) -> tuple[list[Element], Int32]:
    """The distinct elements among users' values, and the code of each value. `owner(i)` names the i-th in errors."""
    distinct: Any
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        distinct, inverse = np.unique(values, return_inverse=True)
    else:
        try:
            places = {value: place for place, value in enumerate(dict.fromkeys(values))}
            distinct, inverse = list(places), np.fromiter(map(places.__getitem__, values), np.intp, len(values))
        except TypeError:  # something unhashable, which the conversion will name
            distinct, inverse = values, np.arange(len(values))

    def convert(place: int) -> Element:
        return ring.convert(distinct[place], lambda: f"the weight of {owner(int(np.argmax(inverse == place)))}")

    book = Codebook()
    codes = book.codes(map(convert, range(len(distinct))))[inverse]
    return book.elements, codes


@dataclass(frozen=True, eq=False)
class Listing:
    table: list[Element]
    layers: dict[int, tuple[Table, Int32]]  # by dimension: rows of sorted labels, and their codes

    @staticmethod
    def of(ring: Ring, weights: Mapping[Any, Any]) -> "Listing":
        keys = list(weights)
        sizes, labels = _flatten(keys)
        table, codes = encode_values(ring, list(weights.values()), lambda i: str(list(as_simplex(keys[i]))))
        starts, layers = np.cumsum(sizes) - sizes, {}
        for size in np.flatnonzero(np.bincount(sizes)).tolist():
            chosen = np.flatnonzero(sizes == size)
            layers[size - 1] = np.sort(labels[starts[chosen, None] + np.arange(size)], axis=1), codes[chosen]
        return Listing(table, layers)

    @cached_property
    def weights(self) -> dict[Simplex, Element]:
        return {
            tuple(simplex): self.table[code]
            for simplices, codes in self.layers.values()
            for simplex, code in zip(simplices.tolist(), codes.tolist(), strict=True)
        }

    def codes_on(self, trie: Trie, strict: bool = False) -> list[Int32]:
        """The code of each simplex of the trie, or −1. If `strict`, each entry must be used."""
        listed = [np.full(len(last), -1, np.int32) for last in trie.last]
        for k, (simplices, codes) in self.layers.items():
            found = trie.find(simplices)
            if strict and (found < 0).any():
                raise WeightError(
                    f"there is a weight for {simplices[found < 0][0].tolist()}, which is not in the tree; "
                    "drop the weight, or insert the simplex first"
                )
            if k < len(listed):
                listed[k][found[found >= 0]] = codes[found >= 0]
            if strict and (twice := listed[k][found] != codes).any():
                raise WeightError(f"{simplices[twice][0].tolist()} is listed twice, with different weights; keep one")
        return listed

    def record(self, ring: Ring, name: str) -> Record:
        arrays: dict[str, NDArray[Any]] = {}
        for k, (simplices, codes) in self.layers.items():
            arrays |= {f"{name}.simplices.{k}": simplices, f"{name}.codes.{k}": codes}
        return Record({"table": list(map(ring.encode, self.table)), "dimensions": list(self.layers)}, arrays)

    @staticmethod
    def restored(ring: Ring, name: str, record: Record) -> "Listing":
        book = Codebook()
        recoded, layers = book.codes(map(ring.decode, record.facts[name]["table"])), {}
        for k in record.facts[name]["dimensions"]:
            simplices = record.array(f"{name}.simplices.{k}", np.int32, None, k + 1)
            codes = record.array(f"{name}.codes.{k}", np.int32, len(simplices))
            if k < 0 or (codes < 0).any():
                raise ValueError("a weight has a negative code or dimension")
            layers[k] = simplices, recoded[codes]
        return Listing(book.elements, layers)


def _flatten(keys: list[Any]) -> tuple[NDArray[Any], Int32]:
    """The sizes of some simplices, and all their labels in one array."""
    try:
        sizes = np.fromiter(map(len, keys), np.intp, len(keys))
        labels = np.array(array.array("i", list(chain.from_iterable(keys))), np.int32)
        if sizes.all():
            return sizes, labels
    except (TypeError, OverflowError):
        pass
    for key in keys:
        if hasattr(key, "__index__"):
            raise TypeError(
                f"the weights have the key {key}, which is a vertex and not a simplex such as ({key},); "
                "for vertex weights use product_weighting or lcm_weighting"
            )
    return _flatten(list(map(as_simplex, keys)))
