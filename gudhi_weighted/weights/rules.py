"""A tree's weighting, in its ring: the weight of one simplex, of a new simplex, and of all simplices at once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from itertools import combinations
from typing import Any

import numpy as np

from ..algebra.ring import Element, Ring
from ..arguments import Simplex, as_integer, as_vertex
from ..columns import refuse_wrappers
from ..engine.simplices import Simplices
from ..engine.trie import Trie
from ..errors import WeightError, brief
from ..files.archive import Record
from ..pickling import old_pickles
from ..runtime.compiler import Int32
from .cell_weights import CellWeights, Codebook
from .labels import is_missing, label_weights
from .listing import UNLISTED, Listing, encode_values, refuse_mask
from .weightings import SpecialPointWeighting, VertexWeighting, check_kind, is_column, vertex_weighting

Weigh = Callable[[Simplex], Element]


@dataclass(frozen=True, eq=False)
class Rule(ABC):
    ring: Ring

    may_not_divide = False

    @abstractmethod
    def weight(self, simplex: Simplex) -> Element:
        """The weight of a simplex of the tree that has not been assigned another."""

    def extend(self, simplex: Simplex, current: Weigh) -> Element:
        """The weight of a new simplex, given the current weights of its faces."""
        return self.weight(simplex)

    @abstractmethod
    def on(self, trie: Trie, cells: Simplices, orders: list[Int32]) -> CellWeights:
        """`weight`, for all cells. `orders` has the index of each cell in the trie."""

    @abstractmethod
    def record(self) -> Record:
        """The rule, for a file."""

    def _lcm_of_faces(self, simplex: Simplex, weigh: Weigh) -> Element:
        faces = combinations(simplex, len(simplex) - 1)
        return reduce(self.ring.lcm, map(weigh, faces))


@dataclass(frozen=True, eq=False)
class Constant(Rule):
    value: Element

    def weight(self, simplex: Simplex) -> Element:
        return self.value

    def on(self, trie: Trie, cells: Simplices, orders: list[Int32]) -> CellWeights:
        codes = [np.zeros(len(order), np.int32) for order in orders]
        return CellWeights(self.ring, cells, [self.value], codes)

    def record(self) -> Record:
        return Record({"kind": "constant", "weight": self.ring.encode(self.value)}, {})

    def __str__(self) -> str:
        return f"constant {brief(self.ring.export(self.value))}"


@dataclass(frozen=True, eq=False)
class ByVertex(Rule):
    """The product or the lcm of the weights of a simplex's vertices.

    A vertex that came later with a weight of its own counts as 1 here; the tree holds its weight.
    """

    kind: str  # "product" or "lcm"
    listing: Listing

    def weight(self, simplex: Simplex) -> Element:
        weights = [self.listing.weights.get((vertex,), self.ring.one) for vertex in simplex]
        return reduce(self.ring.lcm, weights) if self.kind == "lcm" else self.ring.product(weights)

    def extend(self, simplex: Simplex, current: Weigh) -> Element:
        if len(simplex) == 1:
            if simplex not in self.listing.weights:
                raise WeightError(f"vertex {simplex[0]} has no weight; first call insert([{simplex[0]}], weight=...)")
            return self.listing.weights[simplex]
        if self.kind == "lcm":
            return self._lcm_of_faces(simplex, current)
        return self.ring.product(current((vertex,)) for vertex in simplex)

    def on(self, trie: Trie, cells: Simplices, orders: list[Int32]) -> CellWeights:
        book = Codebook(self.listing.table)
        codes = self.codes_on(trie)[orders[0]]
        codes[codes == UNLISTED] = book.codes([self.ring.one])
        return CellWeights(self.ring, cells, book.elements, [codes], self.kind)

    def codes_on(self, trie: Trie) -> Int32:
        """The code of each vertex of the trie, or UNLISTED."""
        return self.listing.codes_on(trie.skeleton(0))[0]

    def record(self) -> Record:
        facts, arrays = self.listing.record(self.ring, "weighting")
        return Record({"kind": self.kind, **facts}, arrays)

    def __str__(self) -> str:
        return self.kind


@dataclass(frozen=True, eq=False)
class SpecialPoints(Rule):
    """`value` for the simplices above `dimension` that hold one of `vertices`, and 1 for all others."""

    vertices: frozenset[int]
    dimension: int
    value: Element

    def weight(self, simplex: Simplex) -> Element:
        special = len(simplex) - 1 > self.dimension and not self.vertices.isdisjoint(simplex)
        return self.value if special else self.ring.one

    def on(self, trie: Trie, cells: Simplices, orders: list[Int32]) -> CellWeights:
        book = Codebook([self.ring.one])  # so 1 has the code 0, and the maximum over vertices finds a special one
        (special_code,) = book.codes([self.value])
        vertex_codes = np.zeros(len(cells.points), np.int32)
        vertex_codes[np.isin(cells.points, list(self.vertices))] = special_code
        codes = cells.spread(vertex_codes, cells.dimension, add=False)
        for low in codes[: self.dimension + 1]:
            low[:] = 0
        return CellWeights(self.ring, cells, book.elements, codes)

    def record(self) -> Record:
        facts = {"kind": "special", "dimension": self.dimension, "weight": self.ring.encode(self.value)}
        return Record(facts, {"weighting.vertices": np.array(sorted(self.vertices), np.int32)})

    def __str__(self) -> str:
        return f"special points above dimension {self.dimension}"


@dataclass(frozen=True, eq=False)
class Listed(Rule):
    """A mapping; or a function, with its values on the tree as it was."""

    listing: Listing
    function: Callable[[Simplex], Any] | None = None

    may_not_divide = True

    @cached_property
    def _derived(self) -> dict[Simplex, Element]:
        """The weights found so far. Without them, a simplex would visit each face once for every path to it."""
        return {}

    def weight(self, simplex: Simplex) -> Element:
        if simplex not in self._derived:
            self._derived[simplex] = self._listed_or_lcm(simplex, self.weight)
        return self._derived[simplex]

    def extend(self, simplex: Simplex, current: Weigh) -> Element:
        if self.function:
            return self.ring.convert(self.function(simplex), f"the weight of {list(simplex)}")
        return self._listed_or_lcm(simplex, current)

    def _listed_or_lcm(self, simplex: Simplex, weigh: Weigh) -> Element:
        if simplex in self.listing.weights:
            return self.listing.weights[simplex]
        if len(simplex) == 1:
            return self.ring.one
        return self._lcm_of_faces(simplex, weigh)

    def on(self, trie: Trie, cells: Simplices, orders: list[Int32]) -> CellWeights:
        book = Codebook(self.listing.table)
        codes = [listed[order] for listed, order in zip(self.listing.codes_on(trie), orders, strict=True)]
        codes[0][codes[0] == UNLISTED] = book.codes([self.ring.one])
        lcm_of_codes = partial(book.combine, self.ring.lcm)
        for k in range(1, len(codes)):
            unlisted = codes[k] == UNLISTED
            face_codes = codes[k - 1][cells.faces[k][unlisted]]
            codes[k][unlisted] = reduce(lcm_of_codes, face_codes.T)
        return CellWeights(self.ring, cells, book.elements, codes)

    def record(self) -> Record:
        facts, arrays = self.listing.record(self.ring, "weighting")
        return Record({"kind": "mapping", **facts}, arrays)

    def __str__(self) -> str:
        return "function" if self.function else "mapping"


def rule_for(weights: Any, ring: Ring, trie: Callable[[], Trie]) -> Rule:
    """The rule for any form of `weights`, checked against the complex, which is read only if need be."""
    refuse_wrappers(weights, "the weights")
    if is_column(weights):
        weights = vertex_weighting("product", weights)
    if isinstance(weights, VertexWeighting):
        rule = vertex_rule(weights, ring)
        _check_vertices(rule, weights, trie(), "weight", f"{weights.kind}_weighting({{}})")
        return rule
    if isinstance(weights, SpecialPointWeighting):
        return _special_rule(weights, ring, trie().vertices)
    if is_ring_element(weights):
        return Constant(ring, ring.convert(weights))
    if isinstance(weights, Mapping):
        listing = Listing.of(ring, weights)
        listing.check_against(trie())
        return Listed(ring, listing)
    if callable(weights):
        values = {simplex: weights(simplex) for simplex in trie()}
        return Listed(ring, Listing.of(ring, values), function=weights)
    if isinstance(weights, np.ndarray):  # of no dimensions, since it is no column
        weights = weights[()]
    return Constant(ring, ring.convert(weights))


def rule_for_labels(labels: Any, ring: Ring, trie: Trie) -> tuple[ByVertex, dict[Any, int]]:
    """The lcm weighting by a sequence or a mapping of labels, checked against the complex, and each label's prime."""
    if not ring.domain.is_ZZ:
        raise ValueError(f"labels get integer primes, so leave ring out; over {ring.domain} give weights")
    vertices = None
    if isinstance(labels, Mapping):
        vertices = tuple(map(as_vertex, labels))
        labels = list(labels.values())
        for vertex, label in zip(vertices, labels, strict=True):
            if isinstance(label, Hashable) and is_missing(label):
                raise WeightError(f"the label of vertex {vertex} is missing ({label}); give each vertex one")
    weights, primes = label_weights(labels)
    weighting = VertexWeighting("lcm", weights, vertices)
    rule = vertex_rule(weighting, ring)
    _check_vertices(rule, weighting, trie, "label", "labels={}")
    return rule, primes


def _special_rule(weighting: SpecialPointWeighting, ring: Ring, vertices: Int32) -> SpecialPoints:
    absent = np.setdiff1d(weighting.vertices, vertices)
    if len(absent) and len(vertices):
        raise WeightError(f"the special vertex {absent[0]} is not in the tree; drop it, or insert it first")
    return SpecialPoints(ring, frozenset(weighting.vertices), weighting.dimension, ring.convert(weighting.weight))


def is_ring_element(value: Any) -> bool:
    """SymPy's polynomials are dictionaries, and can be called too."""
    return type(value).__module__.startswith("sympy.")


def vertex_rule(weighting: VertexWeighting, ring: Ring) -> ByVertex:
    if weighting.vertices is None:
        vertices = np.arange(len(weighting.weights), dtype=np.int32)
    else:
        vertices = np.array(weighting.vertices, np.int32)
    table, codes = encode_values(ring, weighting.weights, lambda i: f"vertex {vertices[i]}")
    refuse_mask(ring, table, "point", "drop them first")
    return ByVertex(ring, weighting.kind, Listing(table, {0: (vertices[:, None], codes)}))


def _check_vertices(rule: ByVertex, weighting: VertexWeighting, trie: Trie, noun: str, as_mapping: str) -> None:
    """Each vertex needs a weight. A sequence with more weights than vertices may not line up with them.

    The user gave a `noun` for each, and would write a mapping of them in the place of the {} of `as_mapping`.
    """
    vertices = trie.vertices
    count = len(weighting.weights)
    if not len(vertices):
        return
    absent = vertices[rule.codes_on(trie) == UNLISTED]
    if len(absent):
        mapping = as_mapping.format(f"{{vertex: {noun}}}")
        remedy = f"; if they are not 0, 1, 2, …, use {mapping}"
        if weighting.vertices is not None:
            remedy = ", such as 'other' for the rest" if noun == "label" else ", such as 1 for the rest"
        raise WeightError(
            f"vertex {absent[0]} has no {noun}: there are {count} {noun}s for {len(vertices)} vertices. "
            f"Give one for each{remedy}"
        )
    if weighting.vertices is not None:
        return
    remedy = as_mapping.format(f"dict(enumerate({noun}s))")
    if count > vertices[-1] + 1:
        raise WeightError(
            f"there are {count} {noun}s, but the last vertex is {vertices[-1]}. If the tree left out points, "
            f"as an alpha complex does with duplicates, use {remedy}"
        )
    if count > len(vertices) and len(rule.listing.table) > 1:
        raise WeightError(
            f"{count - len(vertices)} of the {noun}s are for points that are not in the tree, the first for point "
            f"{np.setdiff1d(np.arange(count), vertices)[0]}. Of duplicate points an alpha complex keeps an arbitrary "
            f"one: use gudhi_weighted.AlphaComplex, which checks their {noun}s. To drop these {noun}s, use {remedy}"
        )


def restored_rule(ring: Ring, record: Record) -> Rule:
    facts = record.facts["weighting"]
    kind = facts["kind"]
    if kind == "constant":
        return Constant(ring, ring.decode(facts["weight"]))
    if kind == "special":
        vertices = record.array("weighting.vertices", np.int32, None)
        dimension = as_integer(facts["dimension"], "dimension", -1)
        return SpecialPoints(ring, frozenset(vertices.tolist()), dimension, ring.decode(facts["weight"]))
    listing = Listing.restored(ring, "weighting", record)
    if kind == "mapping":
        return Listed(ring, listing)
    check_kind(kind)
    return ByVertex(ring, kind, listing)


def _unpickled(*arguments: Any) -> Any:
    """Pickles of release 0.3.0 name this."""
    return old_pickles().unpickled_rule(*arguments)
