"""Weights that are listed simplex by simplex, held as arrays."""

import array
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.ring import Element, Ring
from ..arguments import Simplex, as_simplex
from ..columns import distinct_numbers
from ..engine.trie import Trie
from ..errors import WeightError
from ..files.archive import Record
from ..phrases import Phrase
from ..runtime.compiler import Int32, Table
from .cell_weights import Codebook, recoded

UNLISTED = -1  # in place of a code


def encode_values(ring: Ring, values: Any, owner: Callable[[int], str]) -> tuple[list[Element], Int32]:
    """The distinct elements among users' values, and the code of each value. `owner(i)` names the i-th in errors."""
    distinct, places = _distinct(values)

    def description(place: int) -> str:
        first_with_value = int(np.argmax(places == place))
        return f"the weight of {owner(first_with_value)}"

    elements = (ring.convert(value, partial(description, place)) for place, value in enumerate(distinct))
    book = Codebook()  # distinct values can be one element
    codes = recoded(places, book.codes(elements)).astype(np.int32, copy=False)
    return book.elements, codes


def refuse_mask(ring: Ring, table: list[Element], noun: str, to_leave_out: str) -> None:
    """`table` has the distinct weights that a user gave to each point or pixel, which is the `noun`."""
    if ring.domain.is_ZZ and len(table) == 2 and set(table) in ({0, 1}, {0, 255}, {0, 65535}):
        template = (
            "the weights are only 0 and {}, as in a mask, and a {} of weight 0 is left out. Give the special ones the "
            "weight 2 and the others 1, or give the mask as {as_labels}. To leave the others out, {}"
        )
        raise WeightError(Phrase(template, max(table), noun, to_leave_out))


def _distinct(values: Any) -> tuple[Any, NDArray[np.intp]]:
    """The distinct values, and the place of each value among them."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        return distinct_numbers(values)
    try:
        place_of = {value: place for place, value in enumerate(dict.fromkeys(values))}
    except TypeError:  # something unhashable, which the conversion will name
        return values, np.arange(len(values))
    return list(place_of), np.fromiter(map(place_of.__getitem__, values), np.intp, len(values))


@dataclass(frozen=True, eq=False)
class Listing:
    table: list[Element]  # the distinct weights
    layers: dict[int, tuple[Table, Int32]]  # by dimension: rows of sorted labels, and their codes

    @staticmethod
    def of(ring: Ring, weights: Mapping[Any, Any]) -> "Listing":
        keys = list(weights)
        sizes, labels = _flatten(keys)
        table, codes = encode_values(ring, list(weights.values()), lambda i: str(list(as_simplex(keys[i]))))
        starts = np.cumsum(sizes) - sizes
        layers = {}
        for size in np.flatnonzero(np.bincount(sizes)).tolist():
            chosen = np.flatnonzero(sizes == size)
            simplices = labels[starts[chosen, None] + np.arange(size)]
            layers[size - 1] = np.sort(simplices, axis=1), codes[chosen]
        return Listing(table, layers)

    @cached_property
    def weights(self) -> dict[Simplex, Element]:
        return {
            tuple(simplex): self.table[code]
            for simplices, codes in self.layers.values()
            for simplex, code in zip(simplices.tolist(), codes.tolist(), strict=True)
        }

    def codes_on(self, trie: Trie) -> list[Int32]:
        """The code of each simplex of the trie, or UNLISTED."""
        listed = [np.full(len(last), UNLISTED, np.int32) for last in trie.last]
        for k, (simplices, codes) in self.layers.items():
            if k < len(listed):
                found = trie.find(simplices)
                is_present = found >= 0
                listed[k][found[is_present]] = codes[is_present]
        return listed

    def check_against(self, trie: Trie) -> None:
        """Each listed simplex must be in the trie, and have one weight."""
        for k, (simplices, codes) in self.layers.items():
            found = trie.find(simplices)
            is_absent = found < 0
            if is_absent.any():
                raise WeightError(
                    f"there is a weight for {simplices[is_absent][0].tolist()}, which is not in the tree; "
                    "drop the weight, or insert the simplex first"
                )
            last_code = np.empty(len(trie.last[k]), np.int32)
            last_code[found] = codes  # of two entries for one simplex, the later stays
            differs = last_code[found] != codes
            if differs.any():
                raise WeightError(f"{simplices[differs][0].tolist()} is listed twice, with different weights; keep one")

    def record(self, ring: Ring, name: str) -> Record:
        arrays: dict[str, NDArray[Any]] = {}
        for k, (simplices, codes) in self.layers.items():
            arrays[f"{name}.simplices.{k}"] = simplices
            arrays[f"{name}.codes.{k}"] = codes
        return Record({"table": list(map(ring.encode, self.table)), "dimensions": list(self.layers)}, arrays)

    @staticmethod
    def restored(ring: Ring, name: str, record: Record) -> "Listing":
        facts = record.facts[name]
        book = Codebook()  # a file may repeat a weight
        new_codes = book.codes(map(ring.decode, facts["table"]))
        layers = {}
        for k in facts["dimensions"]:
            simplices = record.array(f"{name}.simplices.{k}", np.int32, None, k + 1)
            codes = record.array(f"{name}.codes.{k}", np.int32, len(simplices))
            if k < 0 or (codes < 0).any():
                raise ValueError("a weight has a negative code or dimension")
            layers[k] = simplices, new_codes[codes]
        return Listing(book.elements, layers)


def _flatten(keys: list[Any]) -> tuple[NDArray[Any], Int32]:
    """The sizes of some simplices, and all their labels in one array."""
    try:
        sizes = np.fromiter(map(len, keys), np.intp, len(keys))
        labels = array.array("i", list(chain.from_iterable(keys)))  # unlike NumPy, it takes only integers that fit
        if sizes.all():
            return sizes, np.array(labels, np.int32)
    except (TypeError, OverflowError):
        pass
    # Some key is not a plain tuple of vertices, so check each on its own.
    for key in keys:
        if hasattr(key, "__index__"):
            raise TypeError(
                f"the weights have the key {key}, which is a vertex and not a simplex such as ({key},); "
                "for vertex weights use product_weighting or lcm_weighting"
            )
    return _flatten(list(map(as_simplex, keys)))
