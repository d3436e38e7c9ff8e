"""What users call the points and cells of a complex, which the package knows by numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .pickling import Fields, recorded


@recorded("Naming", "")
@dataclass(frozen=True)
class Naming:
    """A point is its number, and a simplex a tuple of those."""

    def points(self, numbers: NDArray[Any]) -> list[Any]:
        return list(numbers.tolist())

    def cell(self, numbers: tuple[int, ...]) -> tuple[Any, ...]:
        return numbers

    def chain(self, terms: Mapping[tuple[int, ...], Any]) -> dict[Any, Any]:
        return {self.cell(numbers): coefficient for numbers, coefficient in terms.items()}


@recorded("ByNode", "nodes")
@dataclass(frozen=True)
class ByNode(Naming):
    """A simplex keeps the order of its vertices, and so its sign."""

    nodes: Sequence[Any]

    def points(self, numbers: NDArray[Any]) -> list[Any]:
        return [self.nodes[number] for number in numbers.tolist()]

    def cell(self, numbers: tuple[int, ...]) -> tuple[Any, ...]:
        return tuple(self.nodes[number] for number in numbers)


@recorded("ByPixel", "shape on_vertices")
@dataclass(frozen=True)
class ByPixel(Naming):
    """A pixel is its index in the image, and a cube its index among all cells."""

    shape: tuple[int, ...]
    on_vertices: bool

    def points(self, numbers: NDArray[Any]) -> list[Any]:
        return list(zip(*(axis.tolist() for axis in np.unravel_index(numbers, self.shape)), strict=True))

    def chain(self, terms: Mapping[tuple[int, ...], Any]) -> dict[Any, Any]:
        return ImageChain(terms, self.shape, self.on_vertices)


@recorded("ImageChain", "terms shape on_vertices")
class ImageChain(dict[tuple[int, ...], Any]):
    """A chain that remembers its image. Neither cubes nor an array of two axes can be told from edges and points."""

    def __init__(self, terms: Mapping[Any, Any], shape: tuple[int, ...], on_vertices: bool) -> None:
        super().__init__(terms)
        self.image = ByPixel(shape, on_vertices)

    def _record(self) -> Fields:
        return {"terms": dict(self), "shape": self.image.shape, "on_vertices": self.image.on_vertices}

    @staticmethod
    def _restored(record: Fields) -> "ImageChain":
        return ImageChain(**record)
